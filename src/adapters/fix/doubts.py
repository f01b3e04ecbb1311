"""Finds the reasons to doubt that a report means what its main fields say.

A *qualifier* is a field that the ledger does not record, but that can change what a report means.
Some say that it is not an ordinary, final trade, as TrdType 45 does for an option's exercise.
Others say that a figure has another unit, as a StrikeMultiplier of 0.01 does.

Neither has one right reading. A member may well want an exercise booked as a trade, and a venue may
have applied the multiplier already. So such a report is ambiguous input: a strict ledger refuses
it, and any other reads it as an ordinary one, with a warning. A layout settles each doubt:

    strike_multiplier = "apply"    # or "ignore"
    ignore = ["968"]               # the figures are right, whatever this tag says
    [words.status]
    "828=45" = "skip"              # or "new", to book it

The values here are those of FIX 5.0 SP2 and its extension packs, which include FIX 4.4's.
"""

from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from ...domain import values
from ...domain.arithmetic import product
from ...domain.errors import ExdateError, quoted
from ..files.layout import Hint, Layout, LayoutNeeded
from . import tags
from .message import Fields, Message, read_number, require

CONTRACTS = "1"  # A value of QtyType.
_MOST_DOUBTS_PER_REPORT = 5

# Some feeds have these in nearly every report, so they are passed over before any other work.
_USUAL_QUALIFIERS = {(tags.TRD_TYPE, "0"), (tags.MATCH_STATUS, "0"), (tags.POS_REQ_TYPE, "0")}

# The standard's other trade types, such as block, EFP and late, say only how a trade was agreed or
# published. A value beyond the standard's is the venue's own, and could mean anything.
_LAST_STANDARD_TRADE_TYPE = 66
_STANDARD_TRADE_TYPES = frozenset(str(value) for value in range(_LAST_STANDARD_TRADE_TYPE + 1))
_UNUSUAL_TRADE_TYPES = {
    "3": "a transfer",
    "19": "an interim trade",
    "24": "a trade made in error",
    "41": "a change of name",
    "42": "a portfolio's transfer",
    "43": "a deferral of settlement",
    "44": "a deferral of settlement",
    "45": "an option's exercise",
    "47": "a financing transaction",
    "53": "a repurchase agreement",
    "57": "the net of other trades",
    "59": "a credit event",
    "60": "a succession event",
    "61": "a give-up",
    "63": "a technical trade",
}
# A subtype only refines the type. So one that is not listed, even a venue's own, is ordinary.
_UNUSUAL_TRADE_SUBTYPES = {
    "0": "an assignment to another clearing member",
    "1": "an internal transfer or adjustment",
    "2": "an external transfer",
    "3": "a rejection",
    "4": "an advisory for the other side",
    "5": "an offset from an allocation",
    "6": "an onset from an allocation",
    "9": "the result of an exercise",
    "10": "the result of an assignment",
    "11": "an account's transfer",
    "17": "a late correction",
    "23": "a notification of a protected transaction",
    "24": "the reversal of an earlier trade",
    "25": "a notification of a worked principal agreement",
    "27": "the result of an exercise",
    "31": "a notification of a worked principal agreement",
    "44": "a credit event",
    "45": "a credit event",
    "46": "the result of a merger",
    "47": "the result of a spin-off",
    "48": "a compression",
    "50": "a balancing entry",
    "54": "a compression",
}
_FAILED_RISK_CHECKS = ("1", "4", "6", "8", "11", "14")
_PENDING_RISK_CHECKS = ("2", "9", "12")

# For each tag, what its unusual values say that the report is.
_UNUSUAL_STATUSES = {
    **dict.fromkeys(tags.TRADE_TYPES, _UNUSUAL_TRADE_TYPES),
    tags.TRD_SUB_TYPE: _UNUSUAL_TRADE_SUBTYPES,
    tags.MATCH_STATUS: {"1": "unmatched", "2": "an advisory or an alert", "3": "mismatched"},
    tags.CLEARED_INDICATOR: {"3": "rejected by the clearing house"},
    tags.RISK_LIMIT_CHECK_STATUS: {
        **dict.fromkeys(_FAILED_RISK_CHECKS, "rejected by a risk check"),
        **dict.fromkeys(_PENDING_RISK_CHECKS, "waiting for a risk check"),
    },
    tags.TRADE_PRICE_CONDITION: {"17": "waiting for its price", "18": "without a price"},
    tags.HISTORICAL_REPORT_INDICATOR: {"Y": "a past trade that is no longer active"},
    tags.OFFSET_INSTRUCTION: {"0": "an offset", "1": "an onset"},
    tags.POS_QTY_STATUS: {"2": "rejected"},
    tags.POS_REQ_TYPE: {"5": "a backout", "6": "a change in a position"},
    tags.POS_REPORT_ACTION: {"3": "a cancellation", "4": "a reversal"},
}


# The values that a report gives for each tag with which other qualifiers are compared.
_ValuesByTag = dict[str, set[Decimal | str]]


class Doubt(NamedTuple):
    """One reason to doubt a report, and the line of a layout that would settle it."""

    problem: str  # Such as 'MatchStatus (573, MtchStat) "1" says that it is unmatched'.
    hint: Hint


class DoubtFinder:
    """Finds the doubts about each report that the layout has not settled."""

    def __init__(self, layout: Layout) -> None:
        self._ignored_tags = frozenset(layout.ignore)
        self._statuses = layout.words.get("status", {})
        self._strike_multiplier_is_settled = bool(
            layout.strike_multiplier or tags.STRIKE_MULTIPLIER in layout.ignore
        )

    def doubts(self, message: Message) -> list[Doubt]:
        """Return the first few doubts about a report. An ordinary report has none."""
        may_have_a_multiplier = message.legs or tags.STRIKE_MULTIPLIER in message.fields
        if not may_have_a_multiplier and _USUAL_QUALIFIERS.issuperset(message.qualifiers):
            return []
        doubts: list[Doubt] = []
        values_by_tag = _values_by_tag(message)
        for tag, value in dict.fromkeys(message.qualifiers):
            if len(doubts) == _MOST_DOUBTS_PER_REPORT:
                break
            if tag in self._ignored_tags or not value:
                continue
            if doubt := self._status_doubt(tag, value) or _unit_doubt(tag, value, values_by_tag):
                doubts.append(doubt)
        if not self._strike_multiplier_is_settled:
            for instrument in (message.fields, *message.legs):
                if _has_a_strike_multiplier(instrument):
                    doubts.append(_strike_multiplier_doubt(instrument))
        doubt_by_problem = {doubt.problem: doubt for doubt in doubts}  # Legs may share one.
        return list(doubt_by_problem.values())[:_MOST_DOUBTS_PER_REPORT]

    def _status_doubt(self, tag: str, value: str) -> Doubt | None:
        status_key = f"{tag}={value}"
        if status_key in self._statuses:
            return None
        if meaning := _unusual_status(tag, value):
            return Doubt(
                f"{tags.label(tag)} {quoted(value)} says that it is {meaning}",
                Hint("words.status", status_key, "", "skip, or new to read it as any other"),
            )
        return None


def _unusual_status(tag: str, value: str) -> str | None:
    """Return what this qualifier says that a report is, unless that is an ordinary, final one."""
    if meaning := _UNUSUAL_STATUSES.get(tag, {}).get(value):
        return meaning
    if tag in tags.TRADE_TYPES and value not in _STANDARD_TRADE_TYPES:
        return "of a type that is the venue's own"
    if tag == tags.MATCH_STATUS and value != "0":
        return "in a state that is the venue's own"
    if tag == tags.TRADE_REPORT_REJECT_REASON and value != "0":
        return "rejected"
    if tag == tags.TRADE_CONTINUATION:
        return "a later event in a trade's life, such as a novation or an exercise"
    return None


def _unit_doubt(tag: str, value: str, values_by_tag: _ValuesByTag) -> Doubt | None:
    if problem := _other_unit(tag, value, values_by_tag):
        return Doubt(
            f"{tags.label(tag)} {quoted(value)} suggests that {problem}",
            Hint("", "ignore", [tag], "only if the contract and the figures are right as they are"),
        )
    return None


def _other_unit(tag: str, value: str, values_by_tag: _ValuesByTag) -> str | None:
    """Return how this qualifier may change a figure or the contract, or None if it does not."""
    match tag:
        case tags.STRIKE_VALUE if _differs_from(tags.CONTRACT_MULTIPLIER, value, values_by_tag):
            return "its strike is for another number of shares than its price is"
        case tags.STRIKE_UNIT_OF_MEASURE if _differs_from(
            tags.UNIT_OF_MEASURE, value, values_by_tag
        ):
            return "its strike is in another unit than its contract"
        case tags.PRICE_UNIT_OF_MEASURE if _differs_from(
            tags.UNIT_OF_MEASURE, value, values_by_tag
        ):
            return "its price is in another unit than its contract"
        case tags.PRICE_UNIT_OF_MEASURE_QTY if _number_or_text(value) != 1:
            return "its price is not for one unit"
        case tags.PRICE_QUOTE_METHOD if value in ("INT", "PCTPAR"):
            return "its price is a rate or a percentage"
        case tags.SIDE_CLEARING_TRADE_PRICE_TYPE if value != "0":
            return "it is cleared at another price than LastPx"
        # Only a leg's PriceType and QtyType are qualifiers. `trade_terms` checks a report's own.
        case tags.PRICE_TYPE if not is_price_for_one_unit(value):
            return "a leg's price is not for one unit"
        case tags.QTY_TYPE if value != CONTRACTS:
            return "a leg's quantity is not in contracts"
        case tags.POS_QTY_UNIT_OF_MEASURE:
            return "its quantity is not in contracts"
        case tags.OPT_ATTRIBUTE if value.isdigit() and value != "0":
            return "its contract is a version that a corporate action has adjusted"
        case tags.STRIKE_PRICE_DETERMINATION_METHOD if value != "1":
            return "its strike is not fixed"
        case tags.OPT_PAYOUT_TYPE if value != "1":
            return "it is not a plain option"
    return None


def is_price_for_one_unit(price_type: str) -> bool:
    """Return whether a PriceType is PerUnit, FixedAmount, or a venue's own value of 100 or more."""
    is_the_venues_own = len(price_type) >= len("100")
    return price_type in ("2", "3") or is_the_venues_own


def _differs_from(other_tag: str, value: str, values_by_tag: _ValuesByTag) -> bool:
    """Return whether the report gives `other_tag`, and never with this value."""
    other_values = values_by_tag.get(other_tag)
    return other_values is not None and _number_or_text(value) not in other_values


def _values_by_tag(message: Message) -> _ValuesByTag:
    values_by_tag: _ValuesByTag = {}
    for tag, text in message.qualifiers:
        if text and tag in (tags.CONTRACT_MULTIPLIER, tags.UNIT_OF_MEASURE):
            values_by_tag.setdefault(tag, set()).add(_number_or_text(text))
    return values_by_tag


def _has_a_strike_multiplier(instrument: Fields) -> bool:
    """Return whether an instrument has a StrikeMultiplier that could change its strike."""
    text = instrument.get(tags.STRIKE_MULTIPLIER)
    if not text:
        return False
    multiplier = _number_or_text(text)
    # Some venues fill in a future's strike and its multiplier with zeros, which mean nothing.
    has_strike = _number_or_text(instrument.get(tags.STRIKE_PRICE) or "0") != 0
    if multiplier == 0 and not has_strike:
        return False
    return multiplier != 1


def _strike_multiplier_doubt(instrument: Fields) -> Doubt:
    text = instrument[tags.STRIKE_MULTIPLIER]
    return Doubt(
        f"{tags.label(tags.STRIKE_MULTIPLIER)} {quoted(text)} suggests that its strike is not "
        f"{tags.label(tags.STRIKE_PRICE)} as it stands",
        Hint("", "strike_multiplier", "", "apply, to multiply the strike by it, or ignore"),
    )


@lru_cache(maxsize=1024)  # A feed repeats a few values.
def _number_or_text(text: str) -> Decimal | str:
    """Return a number's value, so that "100" equals "100.00". Other text is returned as it is."""
    with suppress(ExdateError):
        return values.number(text, "a qualifier")
    return text


def apply_strike_multiplier(message: Message) -> None:
    """Multiply the strike of a report's instrument, and of each leg, by its StrikeMultiplier."""
    for instrument in (message.fields, *message.legs):
        if not _has_a_strike_multiplier(instrument) or _is_said_to_be_a_future(instrument):
            continue
        require(instrument, tags.STRIKE_PRICE)
        multiplier = values.positive(
            instrument[tags.STRIKE_MULTIPLIER], tags.label(tags.STRIKE_MULTIPLIER)
        )
        strike = product(read_number(instrument, tags.STRIKE_PRICE), multiplier)
        instrument[tags.STRIKE_PRICE] = f"{strike:f}"


def _is_said_to_be_a_future(instrument: Fields) -> bool:
    cfi_code = instrument.get(tags.CFI_CODE, "")
    return instrument.get(tags.SECURITY_TYPE) == "FUT" or cfi_code.startswith("F")


def warning_for(doubt: Doubt) -> str:
    """Return what to say, after a report's place, if the report was read despite this doubt."""
    hint = doubt.hint
    if hint.table:
        line = f"{quoted(hint.key)} under [{hint.table}]"
    elif hint.value:  # A list of one tag, as in `ignore = ["968"]`.
        line = f"{hint.key} = [{quoted(hint.value[0])}]"
    else:
        line = hint.key
    return (
        f"was read as an ordinary report, although {doubt.problem}. "
        f"A layout can settle this with {line} ({hint.comment})"
    )


def refusal_for(doubts: Sequence[Doubt], fault: ExdateError | None = None) -> LayoutNeeded:
    """Return the refusal of a doubtful report, joined to any other fault that it has.

    An exercise often has no price, for example. Its type then shows that the fix is to skip it.
    """
    hints = [doubt.hint for doubt in doubts]
    problems = ", and ".join(doubt.problem for doubt in doubts)
    if fault is None:
        return LayoutNeeded(f"{problems}.", "ambiguous_value", *hints)
    return LayoutNeeded(
        f"{fault} And {problems}.", fault.code, *getattr(fault, "hints", ()), *hints
    )
