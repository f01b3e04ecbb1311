"""Which kind of column reads each field."""

import re
from collections.abc import Callable
from typing import Any

from ..files import words
from ..files.layout import STATEMENT, Layout
from . import column_readers
from .column_readers import ColumnReader
from .guessing.unmapped_columns import SECOND_QUANTITY
from .symbol_columns import SymbolColumn

_BY_FIELD: dict[str, type[ColumnReader]] = {
    **dict.fromkeys(("trade_id", "transfer_id", "exercise_id"), column_readers.IdColumn),
    **dict.fromkeys(
        ("trade_date", "date", "from", "expiry", "actual_expiry"), column_readers.DateColumn
    ),
    **dict.fromkeys(
        ("long", "short", "open_interest", SECOND_QUANTITY), column_readers.CountColumn
    ),
    **dict.fromkeys(("quantity", "before", "after"), column_readers.QuantityColumn),
    "amount": column_readers.AmountColumn,
    "rate": column_readers.PercentColumn,
    "price": column_readers.PriceColumn,
    "size": column_readers.FigureColumn,
    "contract": column_readers.ContractColumn,
    "strike": column_readers.StrikeColumn,
    "to": column_readers.PossibleDatesColumn,
}
# 1 buys and -1 sells. "P" for purchase could also be a put, and "-" a blank, so these are sides
# only in a column that is already known to give the side.
_ONLY_AS_SIDES = {"p": 1, "+": 1, "-": -1}


def column_for(
    field: str, header: str, kind: str, layout: Layout, *, required: bool, has_contract_code: bool
) -> ColumnReader:
    """Return the reader for a field of a table of this `kind`.

    Where the table gives each contract's code, or a symbol that has the whole expiry, a column of
    expiries is only checked against it.
    """
    if field in words.CHOICES:
        word_column = column_readers.WordColumn(field, header, layout, required)
        word_column.meaning = _meaning(field, header, kind, layout)
        word_column.choices = words.CHOICES[field]
        return word_column
    if field == "contract" and layout.symbols:
        return SymbolColumn(field, header, layout, required)
    code_gives_expiry = has_contract_code and all(
        template.gives("expiry") for template in layout.symbols
    )
    if (field == "expiry" and code_gives_expiry) or (field == "date" and kind == STATEMENT):
        return column_readers.PossibleDatesColumn(field, header, layout, required)
    reader_type = _BY_FIELD.get(field, ColumnReader)
    if kind == "prices" and field == "price":
        reader_type = column_readers.SettlementPriceColumn
    column = reader_type(field, header, layout, required)
    if isinstance(column, column_readers.ConventionColumn):
        is_date = isinstance(column, column_readers.DateColumn)
        column.follow(layout.date_order if is_date else layout.decimal_mark)
    return column


def _meaning(field: str, header: str, kind: str, layout: Layout) -> Callable[[str], Any]:
    """Return a function that gives what a word means in this column, or None if it is unknown."""

    def status(text: str) -> str | None:
        word = words.plain(text)
        if word in words.PART_FILLED:
            return "part"
        if word == "open" and "order" in header.lower():  # An unfilled order, so it is refused.
            return None
        meant = "skip" if word == "skip" else words.status(word)
        if meant in ("cancel", "dead"):
            # The heading decides between the two. Under "Status", the word describes this row's
            # own entry ("dead"). Under "Action", it is an instruction to cancel one ("cancel").
            if re.search("status|state", words.plain(header)):
                return "dead"
            return "cancel" if re.search("action|type|event", words.plain(header)) else meant
        return meant

    def currency(text: str) -> words.UnitOfMeasure | None:
        if unit := words.unit(text):
            return unit
        if text.upper() == layout.currency:
            return words.UnitOfMeasure(layout.currency, False)
        return None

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
