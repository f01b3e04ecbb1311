"""Which kind of column reads each field."""

import re
from collections.abc import Callable
from typing import Any

from ..files import words
from ..files.layout import STATEMENT, Layout
from . import columns
from .columns import ColumnReader
from .guessing.unmapped_columns import SECOND_QUANTITY

_BY_FIELD: dict[str, type[ColumnReader]] = {
    **dict.fromkeys(("trade_id", "transfer_id", "exercise_id"), columns.IdColumn),
    **dict.fromkeys(("trade_date", "date", "from", "expiry"), columns.Dates),
    **dict.fromkeys(("long", "short", "open_interest", SECOND_QUANTITY), columns.CountColumn),
    **dict.fromkeys(("quantity", "before", "after"), columns.Quantities),
    "amount": columns.Amounts,
    **dict.fromkeys(("price", "size"), columns.FigureColumn),
    "contract": columns.Contracts,
    "strike": columns.Strikes,
    "to": columns.LooseDates,
}
_ONLY_AS_SIDES = {"p": 1, "+": 1, "-": -1}  # Under any other heading they could mean anything.


def column_for(
    field: str, header: str, kind: str, layout: Layout, *, required: bool, only_checks: bool
) -> ColumnReader:
    """`only_checks` is for an expiry beside a full contract code."""
    if field in words.CHOICES:
        worded = columns.Words(field, header, layout, required)
        worded.meaning, worded.choices = _meaning(field, header, kind, layout), words.CHOICES[field]
        return worded
    if (field == "expiry" and only_checks) or (field == "date" and kind == STATEMENT):
        return columns.LooseDates(field, header, layout, required)
    usual = _BY_FIELD.get(field, ColumnReader)
    of_kind = columns.SettlementPrices if (kind, field) == ("prices", "price") else usual
    column = of_kind(field, header, layout, required)
    if isinstance(column, columns.Spelled):
        is_date = isinstance(column, columns.Dates)
        column.follow(layout.date_order if is_date else layout.decimal_mark)
    return column


def _meaning(field: str, header: str, kind: str, layout: Layout) -> Callable[[str], Any]:
    def status(text: str) -> str | None:
        word = words.plain(text)
        if word in words.PART_FILLED:
            return "part"
        if word == "open" and "order" in header.lower():  # It is not filled.
            return None
        meant = "skip" if word == "skip" else words.status(word)
        if meant in ("cancel", "dead"):  # A status is about its own row; an action, about another.
            if re.search("status|state", words.plain(header)):
                return "dead"
            return "cancel" if re.search("action|type|event", words.plain(header)) else meant
        return meant

    def currency(text: str) -> words.UnitOfMeasure | None:
        own = (
            words.UnitOfMeasure(layout.currency, False) if text.upper() == layout.currency else None
        )
        return words.unit(text) or own

    meanings: dict[str, Callable[[str], Any]] = {
        "side": lambda text: (
            _ONLY_AS_SIDES.get(text.lower()) or words.side(words.plain(text), kind)
        ),
        "status": status,
        "right": lambda text: words.RIGHTS.get(words.plain(text)),
        "settlement": lambda text: words.SETTLEMENTS.get(words.plain(text)),
        "currency": currency,
    }
    return meanings[field]
