"""The console's words for each phrase in which a message speaks of the command line or of HTTP.

The ledger's messages are shared with the command, and some are stored, so they are reworded only
where a page shows them. Each pattern includes the ledger's own words around a flag. A flag alone
is never replaced, because it may be part of a name or a reason that a user typed.

The patterns are tried in order, so a particular phrase comes before a general one. When a new
message mentions a flag, tests/server/test_console_words.py fails until it has a line here.
"""

import re
from collections.abc import Callable

from ...operations import WRITES
from ...presentation.cells import label_for
from .filter_faults import filter_label
from .form_wording import field_label, input_label

ConsoleWords = str | Callable[[re.Match[str]], str]
"""A template as for `re.sub`, or a function of the match."""

_Phrases = tuple[tuple[str, ConsoleWords], ...]

# The options that a message may list, and that have the same label on every form.
_OPTION = r"--(allocation|close|date-order|decimal-mark|factor|fx|strike-factor)(?![\w-])"


def _field(form_name: str, key: str) -> str:
    """Return the label of a form's field, in quotation marks."""
    write = WRITES[form_name]
    (parameter,) = (parameter for parameter in write.parameters if parameter.key == key)
    return f"“{field_label(write, parameter)}”"


def _with_labels(phrase: re.Match[str]) -> str:
    """Return a phrase with each option in it replaced by the label of its field."""
    text = re.sub(_OPTION, lambda flag: f"“{input_label(flag[1].replace('-', '_'))}”", phrase[0])
    return text.replace("--insist", _INSIST_ON_ACTION)


def _label_of_filter(name: re.Match[str]) -> str:
    """Return the label of the filter whose value a message refuses."""
    return f"“{filter_label(re.sub('[ -]', '_', name[0]))}”"


def _with_filters_in_words(command: re.Match[str]) -> str:
    """Return the command of an acknowledgement with its filters in words."""
    text = command[0].replace("--code", "the code").replace("--underlying", "on")
    return text.replace("--as-of", "as of")


def _with_codes_in_words(refusal: re.Match[str]) -> str:
    """Return a refused close with the code that starts each finding's line in words."""
    return re.sub(r"(?m)(?<=^  )[a-z_]+(?=: )", lambda code: label_for(code[0]), refusal[0])


_AMEND_EXPIRY = _field("expire", "amend")
_AMEND_RECORDS = _field("import", "amend")
_AMEND_TERMS = _field("announce", "amend")
_EXERCISE = _field("expire", "exercise")
_INSIST_ON_ACTION = _field("apply", "insist")
_INSIST_ON_CLOSE = _field("close-day", "insist")

_OVERRIDES: _Phrases = (
    (r"cannot be closed yet:(\n  .*)+", _with_codes_in_words),
    (r"add --insist and a --reason", f"tick {_INSIST_ON_CLOSE} and give a reason"),
    (r", add --insist", f", tick {_INSIST_ON_ACTION}"),
    (r"(closed|applied|first close) with --insist", r"\1 with an override"),
    (r"(overridden|waived) \(--insist\)", r"\1"),
    (r"\bclose-day --insist ", "a close with an override "),
    (r"Give a --reason", "Give a reason"),
    (r"\. Add --propose", ". Propose it instead"),
    (r"must run: exdate approve (\S+)", r"must approve proposal \1."),
    (r"To list all: exdate proposal (\S+)", r"The page of proposal \1 lists them all."),
)

_CORRECTIONS: _Phrases = (
    (r",? with import --amend", f" by an import with {_AMEND_RECORDS} ticked"),
    (r"again with --amend and a --reason", f"again, with {_AMEND_RECORDS} and a reason"),
    (r", use expire --amend", f", expire an earlier date with {_AMEND_EXPIRY} ticked"),
    (r"earlier date with --amend", f"earlier date with {_AMEND_EXPIRY} ticked"),
    (r"right terms with --amend", f"right terms with {_AMEND_TERMS} ticked"),
    (r"(To replace them|To announce it again), add --amend", rf"\1, tick {_AMEND_TERMS}"),
    (r", add --amend", f", tick {_AMEND_RECORDS}"),
    (r"Leave out --amend", f"Do not tick {_AMEND_TERMS}"),
    (r'run: cancel (".*?") --reason TEXT', r"cancel \1, with a reason"),
    (r"run: acknowledge \S+ --reason TEXT", "acknowledge it, with a reason."),
    (r"run: expire (\S+) --exercise", rf"expire \1 with {_EXERCISE} ticked"),
    (r"Run: expire ", "Expire the contracts up to "),
    (r"later statement with reconcile --record", "later statement on the form “Reconcile”"),
    (r"run declare-(\w+) (\S+) --withdraw", r"withdraw the \1 of \2"),
    (
        r"declare-(\w+) (\S+), with or without --withdraw",
        r"declare the \1 of \2 again, or withdraw it",
    ),
    (r"say so with declare-(closure|opening) ", r"declare the \1 of "),
    (r"run declare-(closure|opening) ", r"declare the \1 of "),
)

_ACTIONS: _Phrases = (
    (r"--close, the share's", "the share's"),
    (r"--fx, the exchange rate", "the exchange rate"),
    (r"--factor, as the exchange", "the factor, as the exchange"),
    (r"--close(?= \S+ is far from)", "the closing price"),
    (r"--fx(?= \S+ is far from)", "the exchange rate"),
    (r"(takes no|terms or) --fx", r"\1 exchange rate"),
    (r"Leave out --factor and --strike-factor", "Leave both factors empty"),
    (r"Give --close too", "Give the closing price too"),
    (r"with --allocation balanced", "with balanced rounding"),
    (r"give --allocation (\w+)", r"choose the rounding “\1”"),
    (r"To try another, give --(close|fx)", _with_labels),
    (r"(does not use|the earlier application:) --[a-z-]+(, --[a-z-]+)*", _with_labels),
    (r"run: revise (.+?) FILE", r"revise \1"),
    (r"Run: revise (.+?) FILE", r"Revise \1 with it."),
    (r"run revise (.+?) FILE with it", r"revise \1 with it"),
    (r"run revise with the old id and the new notice", "revise the old one with the new notice"),
    (r"Run revise again", "Revise it again"),
    (r"Run revise for that", "Revise that"),
    (r"Run revise, with", "Revise it, with"),
    (r"run revise,", "revise this action,"),
    (r"again, run revise ", "again, revise "),
    (r"Correct its terms with revise", "Revise its terms"),
    (r"Or run apply,", "Or apply it,"),
    (r"(?m)Run: apply (\S+)$", r"Apply \1."),
    (r"Run: apply ", "Apply "),
    (r", run: (apply|cancel) ", r", \1 "),
    (r"run: actions (.+?) --known-at (\S+?)(?=\.?$|\.?\s)", r"open \1 as known at commit \2"),
    (r"had one: add --known-at ", "had one: see the action as known at commit "),
    (r"not yet closed by expire", "still open"),
)

_FILES: _Phrases = (
    (r"and give it as --layout", "and upload it as the “Layout”"),
    (r"(Say which|say so|Choose) with --kind", r"\1 in the field “Kind”"),
    (r"another kind, give --kind", "another kind, choose a “Kind”"),
    (r"\(--(date-order|decimal-mark) \w+\)", _with_labels),
    (r"\)\. Give that option", "). Choose one in that field"),
)

_OTHER_PAGES: _Phrases = (
    (r"Run check --all, with the same --as-of", "See all the findings, as of the same date"),
    (r"(Run|See) check --all", "See all the findings"),
    (r"Run check\.", "See the findings."),
    (r"as check shows it", "as the list of findings shows it"),
    (r"findings with --code, --underlying or --as-of", "findings by code, underlying or date"),
    (r"or else --code and --underlying", "or else a code and an underlying"),
    (r"Run proposals( --all)?\.", "See the list of proposals."),
    (r"Run amendments --late", "See the amendments, with late records"),
    (r"Run amendments\.", "See the amendments."),
    (
        r"See (explain|rates|allocation), or amendments --id",
        r"See \1, or the amendments of that id",
    ),
    (r"See explain,", "See an account's due,"),
    (r"See amendments --id", "See the amendments of that id"),
    (r"See journal --account", "Put it in the filter “Account”"),
    (r"See journal --contract, or prices --contract", "Put it in the filter “Contract”"),
    (r"See statement, or journal --from and --to", "See its statement, or fill in “From” and “To”"),
    (r"see explain (\S+) --account ", r"see the due on \1 of "),
    (r"see history --account (.+?) --contract ", r"see the history of \1 in "),
    (r"See --known-at ", "See it as known at commit "),
    (r"give --known-at a commit, not a time", "give “Known at” a commit, not a time"),
    (r"run: exdate statement (\S+) --by clearing-member", r"see the statement for \1."),
    (r"statement --by clearing-member", "statement by clearing member"),
    (r"date as --as-of", "date"),
    (r"Give --as-of", "Fill in “As of”"),
    (r'^(known-at|to|close|fx|factor|strike factor|share|name)(?= ")', _label_of_filter),
    (r"if this passes: verify --head ", "if the ledger is verified against the hash "),
    (r"Run verify, and then rebuild", "Verify the ledger, and then have its tables rebuilt"),
    (r"The command verify finds it", "Verifying the ledger finds it"),
    (r"Run verify", "Verify the ledger"),
    (r"newer, run verify", "newer, verify the ledger"),
    (r"Run rebuild", "Ask the ledger's operator to rebuild its tables"),
    (r"(,| or| so| and) run rebuild", r"\1 rebuild the tables"),
)

# A commit's or a proposal's command, such as "close-day 2022-03-16 --insist". A flag that the
# ledger added is at its end, whether the command stands alone or inside a sentence.
_END = r"(?=$|[,.:;](\s|$))"
_COMMANDS: _Phrases = (
    (rf"\b(close-day \S+) --insist{_END}", r"\1 (overriding)"),
    (rf"\b(expire \S+) --exercise --amend{_END}", r"\1 (exercising, amending)"),
    (rf"\b(expire \S+) --exercise{_END}", r"\1 (exercising)"),
    (rf"\b((?:import|record|announce|expire)\b.*?) --amend{_END}", r"\1 (amending)"),
    (rf"\b(declare-\w+ \S+) --withdraw{_END}", r"\1 (withdrawing)"),
    (rf"\brecord --batch{_END}", "record (several calls together)"),
    (rf"--as-of (\S+) --record{_END}", r"as of \1"),
    (r"\b(acknowledge|matches)( --(code|underlying|as-of) \S+)+", _with_filters_in_words),
)

_HTTP: _Phrases = (
    (
        r"Repeat the request (with the same Idempotency-Key )?after `Retry-After`[.:] .*`commit`.*",
        "Look at the latest commits before you try again.",
    ),
    (r"Repeat the request after `Retry-After`", "Try again in a moment"),
    (r"give a token, as: Authorization: Bearer TOKEN", "sign in first."),
    (r"no such page or route", "no such page"),
    (r"this route does not take that method", "this page cannot be opened in that way"),
    (r"^the body (is past the limit|cannot be read)", r"the upload \1"),
    (r"^a parameter is given twice", "a filter is given twice in the address"),
)

REWORDINGS = tuple(
    (re.compile(pattern), replacement)
    for phrases in (_OVERRIDES, _CORRECTIONS, _ACTIONS, _FILES, _OTHER_PAGES, _COMMANDS, _HTTP)
    for pattern, replacement in phrases
)
