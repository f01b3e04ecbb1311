"""What a TradeCaptureReport asks for: a new trade, an amendment, a cancellation or nothing.

Several fields can say so, and venues differ in which they use. Where they disagree, skipping takes
precedence over cancelling, that over amending, and that over booking a new trade.

A qualifier, such as TrdType, asks for something only if the layout gives its value a meaning.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial
from typing import NamedTuple

from ...domain.errors import ExdateError, unknown
from ..files.layout import Hint, Layout, LayoutNeeded
from . import tags
from .message import Message, Qualifier

# These are also the words of a layout's [words.status].
SKIP = "skip"
CANCEL = "cancel"
AMEND = "amend"
NEW = "new"
_ACTIONS_BY_PRECEDENCE = (SKIP, CANCEL, AMEND, NEW)

# NEW has the lowest precedence, so here it means only that this field does not object to booking.
_ACTION_BY_TAG_AND_VALUE = {
    tags.TRADE_REPORT_TRANS_TYPE: {
        "0": NEW,  # New
        "1": CANCEL,  # Cancel
        "2": AMEND,  # Replace
        "5": CANCEL,  # CancelDueToBackOutOfTrade
        # FIX 4.3 had letters.
        "N": NEW,
        "C": CANCEL,
        "R": AMEND,
    },
    tags.EXEC_TYPE: {
        "0": NEW,  # New
        "F": NEW,  # Trade
        "5": AMEND,  # Replaced
        "G": AMEND,  # TradeCorrect
        "4": CANCEL,  # Canceled
        "H": CANCEL,  # TradeCancel
        "6": SKIP,  # PendingCancel
        "8": SKIP,  # Rejected
        "A": SKIP,  # PendingNew
        "E": SKIP,  # PendingReplace
    },
    tags.TRADE_REPORT_TYPE: {
        "0": NEW,  # Submit
        "2": NEW,  # Accept
        "16": NEW,  # Verify
        "5": AMEND,  # No/Was
        "18": AMEND,  # NonMaterialUpdate
        "6": CANCEL,  # TradeReportCancel
        "7": CANCEL,  # LockedIn trade break
        "1": SKIP,  # Alleged
        "3": SKIP,  # Decline
        "10": SKIP,  # Pended
        "11": SKIP,  # AllegedNew
        "12": SKIP,  # AllegedAddendum
        "13": SKIP,  # Alleged No/Was
        "14": SKIP,  # AllegedTradeReportCancel
        "15": SKIP,  # AllegedTradeBreak
    },
    tags.TRD_RPT_STATUS: {
        "0": NEW,  # Accepted
        "3": NEW,  # AcceptedWithErrors
        "9": NEW,  # DeemedVerified
        "10": NEW,  # Verified
        "2": CANCEL,  # Cancelled
        "1": SKIP,  # Rejected
        "4": SKIP,  # PendingNew
        "5": SKIP,  # PendingCancel
        "6": SKIP,  # PendingReplace
    },
    tags.REVERSAL_INDICATOR: {"N": NEW},
    # These are listed so that a layout can skip one of the two ways of reporting a spread.
    tags.MULTI_LEG_REPORTING_TYPE: {
        "1": NEW,  # SingleSecurity
        "2": NEW,  # IndividualLegOfAMultiLegSecurity
        "3": NEW,  # MultiLegSecurity
    },
}


class ReportMeaning(NamedTuple):
    action: str  # SKIP, CANCEL, AMEND or NEW.
    deciding_tag: str  # The field that says so. It is empty if the report has none of the fields.
    deciding_value: str


def meaning_reader(layout: Layout) -> Callable[[Message], ReportMeaning]:
    """Return a function that gives the meaning of a report, under this layout."""
    # A feed has few combinations of these fields, so each is worked out once.
    cached_meaning = lru_cache(maxsize=256)(partial(_meaning, layout))
    layout_actions = layout.words.get("status", {})

    def meaning_of(message: Message) -> ReportMeaning:
        status_values = tuple(map(message.fields.get, _ACTION_BY_TAG_AND_VALUE))
        if not (layout_actions and message.qualifiers):
            return cached_meaning(status_values)
        qualifiers = [pair for pair in message.qualifiers if "=".join(pair) in layout_actions]
        # A venue may mark a cancellation as unmatched, since it undoes the match. A layout that
        # skips unmatched reports must not leave the cancelled trade booked.
        others = [(tag, value) for tag, value in qualifiers if tag != tags.MATCH_STATUS]
        with suppress(
            LayoutNeeded
        ):  # A status of the venue's own does not matter if it is skipped.
            if (meaning := cached_meaning(status_values, *others)).action == CANCEL:
                return meaning
        return cached_meaning(status_values, *qualifiers)

    return meaning_of


def _meaning(
    layout: Layout, status_values: tuple[str | None, ...], *qualifiers: Qualifier
) -> ReportMeaning:
    """Work out a meaning from the value of each tag in `_ACTION_BY_TAG_AND_VALUE`, in its order.

    `qualifiers` are those of the report to which the layout gives a meaning.
    """
    layout_actions = layout.words.get("status", {})  # Its keys are such as "939=100".
    deciding_fields = {NEW: ("", "")}
    unknown_field = None
    for tag, value in (*zip(_ACTION_BY_TAG_AND_VALUE, status_values, strict=True), *qualifiers):
        if value is None:
            continue
        action = layout_actions.get(f"{tag}={value}") or _ACTION_BY_TAG_AND_VALUE[tag].get(value)
        if action in _ACTIONS_BY_PRECEDENCE:
            deciding_fields[action] = (tag, value)
        elif action is not None:
            problem = unknown("meaning in [words.status]", action, _ACTIONS_BY_PRECEDENCE)
            raise ExdateError(problem, "invalid_layout")
        elif not _names_a_kind_of_feed(tag, value):
            unknown_field = (tag, value[:20])
    if unknown_field and SKIP not in deciding_fields:
        raise _unknown_status(*unknown_field)
    action = next(action for action in _ACTIONS_BY_PRECEDENCE if action in deciding_fields)
    return ReportMeaning(action, *deciding_fields[action])


def _names_a_kind_of_feed(tag: str, value: str) -> bool:
    """Return whether this is a TradeReportType of 100 or more.

    Venues use those values to label their feeds. They say nothing about the trade.
    """
    return tag == tags.TRADE_REPORT_TYPE and len(value) > 2 and value.isdigit()


def _unknown_status(tag: str, value: str) -> ExdateError:
    return LayoutNeeded(
        f"{tags.label(tag)} is {value}, whose meaning is the venue's own: it may not be a trade "
        "yet.",
        "ambiguous_value",
        Hint("words.status", f"{tag}={value}", "", "new, amend, cancel or skip"),
    )
