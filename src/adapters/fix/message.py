"""A FIX message, by its tags, whichever form it came in."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache
from typing import NamedTuple

from ...domain import values
from ...domain.errors import ExdateError, quoted
from ..files.source import MB

MAX_MESSAGE = MB
TRADE_REPORT, POSITION_REPORT = "AE", "AP"

Fields = dict[str, str]

NAMES = {
    "1": "Account",
    "22": "SecurityIDSource",
    "31": "LastPx",
    "32": "LastQty",
    "48": "SecurityID",
    "54": "Side",
    "55": "Symbol",
    "75": "TradeDate",
    "107": "SecurityDesc",
    "150": "ExecType",
    "167": "SecurityType",
    "201": "PutOrCall",
    "202": "StrikePrice",
    "423": "PriceType",
    "442": "MultiLegReportingType",
    "461": "CFICode",
    "487": "TradeReportTransType",
    "541": "MaturityDate",
    "552": "NoSides",
    "571": "TradeReportID",
    "572": "TradeReportRefID",
    "624": "LegSide",
    "700": "ReversalIndicator",
    "703": "PosType",
    "704": "LongQty",
    "705": "ShortQty",
    "715": "ClearingBusinessDate",
    "854": "QtyType",
    "856": "TradeReportType",
    "939": "TrdRptStatus",
    "1003": "TradeID",
    "1009": "SideLastQty",
    "1193": "SettlMethod",
}

LEG_TAGS = {
    "600": "55",
    "602": "48",
    "603": "22",
    "620": "107",
    "609": "167",
    "608": "461",
    "611": "541",
    "612": "202",
    "1358": "201",
    "942": "947",
    "2192": "1193",
    "1528": "1524",
    "556": "15",
    "637": "31",
    "1418": "32",
    "687": "687",
    "624": "624",
    "623": "623",
}
"""A leg's fields are kept under the tags that they would have in a trade of their own."""


_IN_FIXML = {"541": "MatDt", "202": "StrkPx", "552": "RptSide", "75": "TrdDt", "939": "TrdRptStat"}


@cache
def named(tag: str) -> str:
    also = f", {_IN_FIXML[tag]}" if tag in _IN_FIXML else ""
    return f"{NAMES[tag]} ({tag}{also})" if tag in NAMES else f"tag {tag}"


class Side(NamedTuple):
    fields: Fields
    parties: list[Fields]


@dataclass(slots=True)
class Message:
    kind: str  # Tag 35, or the name of a FIXML element that we do not read.
    has_trade_ids: bool = True  # FIX 4.4 has none.
    fields: Fields = field(default_factory=dict)  # Those of its instrument too.
    parties: list[Fields] = field(default_factory=list)
    sides: list[Side] = field(default_factory=list)
    legs: list[Fields] = field(default_factory=list)
    quantities: list[Fields] = field(default_factory=list)


def required(fields: Fields, *tags: str) -> None:
    if not all(map(fields.get, tags)):
        missing = [named(tag) for tag in tags if not fields.get(tag)]
        raise ExdateError(f"it has no {' and no '.join(missing)}.", "missing_field")


def number(fields: Fields, tag: str) -> Decimal:
    return values.number(fields[tag], named(tag))


def day(fields: Fields, tag: str) -> date:
    if found := _day(fields[tag]):
        return found
    raise ExdateError(f"{named(tag)} {quoted(fields[tag])} is not a date.", "invalid_value")


@lru_cache(maxsize=4096)
def _day(text: str) -> date | None:
    """FIXML may add a zone, or midnight. Any other time could be on another day here."""
    digits = text.replace("-", "", 2) if text[4:5] == "-" else text
    digits, rest = digits[:8], digits[8:].removeprefix("T00:00:00")
    try:
        is_date = len(digits) == 8 and digits.isdigit() and rest[:1] in ("", "Z", "+", "-")
        return date.fromisoformat(digits) if is_date and (not rest or "-" in text[:5]) else None
    except ValueError:
        return None
