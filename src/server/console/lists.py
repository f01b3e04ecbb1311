"""What each of the console's tables shows."""

from typing import NamedTuple


class Listing(NamedTuple):
    title: str
    question: str
    columns: str  # "field", "field:Heading", or "field?" to leave it out while it is empty.
    nothing: str = "There are no rows."


_WHO = "commit time:Recorded? actor? reason?"

LISTINGS = {
    "positions": Listing(
        "Positions", "Who holds what?", "account contract quantity", "No position is open."
    ),
    "open-interest": Listing(
        "Open interest",
        "How much is long, and how much short?",
        "member? contract long short net",
        "No position is open.",
    ),
    "journal": Listing(
        "Journal",
        "What did a client do?",
        "date cause reference account member? contract quantity price counterparty? commit "
        "actor? reason? undone_by?",
        "Nothing moved.",
    ),
    "changes": Listing(
        "Changes",
        "What changed since we reported?",
        "account contract before after",
        "No position changed.",
    ),
    "large-positions": Listing(
        "Large positions",
        "Who held 5% or more?",
        "contract holder long short quantity:Net open_interest share:Share_%",
        "Nobody holds that much.",
    ),
    "end-of-day": Listing(
        "End of day",
        "How did a position build up?",
        "date member? account contract opening quantity:Closing price size value variation",
        "Nothing was held or moved.",
    ),
    "prices": Listing("Prices", "Which prices were used?", f"date contract price size {_WHO}"),
    "accounts": Listing(
        "Accounts",
        "Whose was each account?",
        f"account member clearing_member start:From end:To {_WHO}",
    ),
    "statement": Listing(
        "Statement",
        "What is due for a day?",
        "account? member? clearing_member? variation correction due",
        "Nothing is due.",
    ),
    "history": Listing(
        "History",
        "How did one position come about?",
        "date cause reference contract counterpart? movement price quantity:Held commit actor? "
        "reason?",
    ),
    "actions": Listing(
        "Corporate actions",
        "Which actions were there, and where is the notice?",
        "ex_date:Ex-date id:Action underlying kind ldt:LDT status factor strike_factor",
        "No action is announced.",
    ),
    "allocation": Listing(
        "Allocation",
        "What did an action do to each account?",
        "account member? contract new_contract:Becomes before exact after rounding",
    ),
    "check": Listing(
        "Findings",
        "What makes the answers doubtful?",
        "code:Finding message stops_close action?",
        "There are no findings.",
    ),
    "commits": Listing(
        "Commits",
        "Who did what, and when?",
        "commit time actor command reason",
        "Nothing has been recorded.",
    ),
}

QUESTIONS = (
    "journal",
    "changes",
    "large-positions",
    "open-interest",
    "end-of-day",
    "prices",
    "accounts",
)

ORDER = (
    *("since", "date", "from", "to", "as_of", "known_at", "id", "account", "member"),
    *("clearing_member", "underlying", "contract", "share", "by", "cause", "actor", "commit"),
    "back_dated",
)
"""Of a form's fields."""

LABELS = {
    "back_dated": "Back-dated",
    "as_of": "As of",
    "known_at": "Known at",
    "id": "Action",
    "share": "Share %",
}
EXAMPLES = dict.fromkeys(("from", "to", "as_of", "date"), "yyyy-mm-dd") | {
    "known_at": "commit or time",
    "since": "commit or time",
}
