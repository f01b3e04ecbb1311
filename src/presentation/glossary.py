"""The words that the console and the manual use, each with its meaning.

The console's page /glossary shows these, and docs/glossary.md is generated from them. After a
change, run `python -m tests.promises.glossary_page`.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Term:
    """A word and its meaning. `also` has the other forms under which a page may use it."""

    name: str
    meaning: str
    also: tuple[str, ...] = ()

    @property
    def anchor(self) -> str:
        """The fragment of the term's address, such as "known-at"."""
        return self.name.lower().replace(" ", "-")


_MARKET = (
    Term("future", "An agreement to trade a share on an expiry date."),
    Term(
        "option",
        "The right to buy a future at a set price (a call), or to sell it (a put).",
    ),
    Term("strike", "The price at which an option's holder may buy or sell."),
    Term(
        "exercise",
        "The use of an option's right. A seller of that option is then assigned, and takes the "
        "other side.",
        also=("assignment",),
    ),
    Term(
        "CFD",
        "A contract for difference. It follows the share's price, so its holder must be paid the "
        "share's dividends in cash.",
    ),
    Term(
        "dividend-neutral",
        "A future that passes dividends on as a CFD does. Its code has DN.",
    ),
    Term("underlying", "The share or the index that a contract is on."),
    Term(
        "contract size",
        "The number of shares in one contract. NSE calls it the lot.",
        also=("size",),
    ),
    Term(
        "position",
        "What an account holds in one contract. A long position is positive, and a short one is "
        "negative.",
    ),
    Term(
        "series", "One contract with one code. Options with different strikes are different series."
    ),
    Term("open interest", "The number of contracts that are held long, added up over accounts."),
    Term("settlement price", "The exchange's official price at a day's end."),
    Term(
        "expiry",
        "The end of a contract. Its positions are closed, and may leave shares to deliver.",
    ),
    Term(
        "delivery",
        "The shares that change hands, against payment, when a physically settled future expires.",
        also=("deliveries",),
    ),
    Term("member", "The broker that an account belongs to.", also=("trading member",)),
    Term("clearing member", "The bank that pays the clearing house for a member's accounts."),
    Term(
        "membership",
        "The record of an account's member and clearing member, from a date. It is a row of the "
        "table of accounts.",
    ),
)

_CORPORATE_ACTIONS = (
    Term(
        "corporate action",
        "An event that changes a share's price, such as a special dividend or a split. The "
        "exchange adjusts every position, so that nobody gains or loses by it.",
        also=("action",),
    ),
    Term("notice", "The exchange's announcement of a corporate action's terms."),
    Term("LDT", "The last day to trade on the old terms.", also=("last day to trade",)),
    Term(
        "Ex-date",
        "The business day after the last day to trade. It starts with the adjustment of all that "
        "is dated before it.",
    ),
    Term(
        "factor",
        "What quantities are multiplied by. Strikes go the other way.",
        also=("position factor", "strike factor"),
    ),
    Term("allocation", "The rounding of adjusted quantities to whole contracts.", ("rounding",)),
    Term(
        "given allocation",
        "An account's adjusted quantity that was recorded, such as the clearing house's own "
        "figure. It takes precedence over the computed quantity.",
    ),
    Term(
        "preview",
        "What a corporate action would do to positions if it were applied. It stores nothing.",
    ),
    Term(
        "restate",
        "To work an adjustment out again, because an earlier entry came late. It is a new commit.",
        also=("restated", "restatement"),
    ),
)

_MONEY = (
    Term(
        "variation",
        "A day's gain or loss on a position, from the change in its price. It is paid when the day "
        "is closed.",
    ),
    Term("cash", "An amount that is recorded for an account, such as a fee.", also=("cash entry",)),
    Term(
        "distribution",
        "An amount that passes between a contract's longs and its shorts, such as a dividend.",
    ),
    Term("funding", "The interest that a CFD's longs pay to its shorts."),
    Term(
        "due",
        "What an account gets for a day: variation, cash and corrections. A negative due is paid "
        "by the account.",
    ),
    Term(
        "payable",
        "The amount that is really paid: the due and the earlier carry, rounded for payment.",
    ),
    Term(
        "carry",
        "The part of a cent that is left when a due is rounded for payment. It is added at the "
        "next close.",
    ),
    Term("statement", "The dues of a day or a period, by account, member or clearing member."),
    Term(
        "closed day",
        "A day whose dues are final. A later change to it is paid as a correction.",
        also=("closed", "close"),
    ),
    Term("provisional", "Not yet closed, so that the day's figures may still change."),
    Term(
        "correction",
        "The money that moves because a closed day was changed. It is paid at the next close, and "
        "what was paid for the closed day stays as it was.",
    ),
)

_LEDGER = (
    Term("entry", "A trade, a balance, a transfer or an exercise.", also=("entries",)),
    Term(
        "balance",
        "A position that is brought in from another system, as it stood at a day's close. It is "
        "also called a starting balance.",
    ),
    Term("transfer", "A move of contracts from one account to another, with no trade."),
    Term("give-up", "A transfer that passes a trade on to the account that it was meant for."),
    Term("abandonment", "An instruction to let options lapse at expiry, and not exercise them."),
    Term(
        "fact",
        "A record that is no entry: a price, a membership, a cash entry, a distribution, a rate, a "
        "given allocation or an abandonment.",
    ),
    Term(
        "movement",
        "An entry's or an adjustment's effect on one position. A trade has two, which are also "
        "called its legs.",
        also=("leg",),
    ),
    Term("journal", "The list of all movements, each with its cause and its commit."),
    Term(
        "commit",
        "All that one write stored. Commits are numbered, and never change.",
    ),
    Term("receipt", "What a write returns: its commit's number, what it did, and any warnings."),
    Term("log", "Every commit's events, in order. It is only ever added to."),
    Term("stream", "The events about one thing, such as one position or one corporate action."),
    Term("read table", "A table that answers queries. It can be made again from the log."),
    Term("seal", "A commit's last row: who made it, when and why, and its hash."),
    Term(
        "hash",
        "A fingerprint of a commit and of all the commits before it. The latest commit's hash is "
        "the head.",
        also=("head", "hash chain"),
    ),
    Term("as of", "The business date that an answer is about. It is one of the two clocks."),
    Term(
        "known at",
        "The commit at which a question is asked. It is the other clock: the answer leaves out all "
        "that was recorded later, and so never changes.",
    ),
    Term(
        "back-dated",
        "Recorded when its day was already closed. A movement is also back-dated if the ledger "
        "already had a trade with a later date.",
    ),
    Term(
        "amendment",
        "A new version of an entry or a fact. The ledger keeps the old version too.",
    ),
    Term("dry run", "A trial of a write. It shows the result, and stores nothing."),
)

_CONTROLS = (
    Term(
        "finding",
        "Something that makes an answer doubtful, such as a missing price. It is open until its "
        "cause is corrected, or it is acknowledged.",
    ),
    Term(
        "advisory",
        "Something unusual that a correct day can have. It does not stop a close, unless the "
        "market's settings say so.",
        also=("advisories",),
    ),
    Term(
        "acknowledge",
        "To accept a finding as right, with a reason. The auditor still sees it.",
        also=("acknowledged", "acknowledgement"),
    ),
    Term(
        "strict",
        "On a strict ledger every finding stops a day's close. Any other ledger is lenient: only a "
        "few do.",
        also=("lenient",),
    ),
    Term(
        "override",
        "To insist on a write that a check would stop. The auditor's report lists each one.",
        also=("insist", "overridden"),
    ),
    Term(
        "proposal",
        "A write that waits for a second person to approve it. Until then it changes nothing.",
        also=("approval",),
    ),
    Term(
        "reconcile",
        "To compare the ledger's positions with someone else's list of them. A difference is "
        "called a break.",
        also=("reconciliation", "break"),
    ),
    Term(
        "replay",
        "To work a day out again from the log alone, and compare that with what was recorded.",
    ),
    Term(
        "verify",
        "To check that no commit was changed, and that the tables which answer queries agree with "
        "the log.",
    ),
    Term(
        "checkpoint",
        "A signed copy of the head, kept outside the ledger. It shows later that nothing before it "
        "was rewritten.",
    ),
)

TERMS_BY_TOPIC = {
    "The market": _MARKET,
    "Corporate actions": _CORPORATE_ACTIONS,
    "Money": _MONEY,
    "The ledger": _LEDGER,
    "Controls and audit": _CONTROLS,
}

_TERM_BY_FORM = {
    form.lower().replace("-", " "): term
    for terms in TERMS_BY_TOPIC.values()
    for term in terms
    for form in (term.name, *term.also)
}


def term_for_label(label: str) -> Term | None:
    """Return the term that a column's heading or a filter's label is, if that is certain.

    "Close" may be a share's closing price, "Cash" the payment for a delivery, and "Statement"
    someone else's list of positions.
    """
    return None if label in ("Close", "Cash", "Statement") else term_for(label)


def term_for(words: str) -> Term | None:
    """Return the term that some words are a form of, in any letter case and in the plural too."""
    form = words.lower().replace("-", " ").replace("_", " ")
    return _TERM_BY_FORM.get(form) or _TERM_BY_FORM.get(form.removesuffix("s"))
