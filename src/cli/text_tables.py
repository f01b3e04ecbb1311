"""Plain text tables. One that is too wide is rearranged: a code or a figure is never cut."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from operator import attrgetter

WIDTH = 100
_GAP = 2
# The first such column may move below its row.
_PROSE = ("message", "reason", "explanation", "change", "would_do")
_MONEY = (
    "price",
    "value",
    "variation",
    *("cash", "payable", "gains", "losses", "settlement"),
    "price_before",
    "price_after",
    "correction",
    "due",
    "amount",
)


@dataclass(frozen=True, slots=True)
class TextTable:
    rows: Sequence[object]
    fields: str  # "name", "name:Heading", or "name?" to leave the column out while it is empty.
    title: str = ""
    groups: str = ""  # Columns that may become sub-headings, to make room.


@dataclass(frozen=True, slots=True)
class _Column:
    heading: str
    cells: list[str]
    is_numeric: bool
    width: int

    def padded(self) -> list[str]:
        pad = str.rjust if self.is_numeric else str.ljust
        return [pad(cell, self.width) for cell in (self.heading, *self.cells)]


def cell_text(field: str, value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M:%S}Z"
    text = "" if value is None else f"{value:f}" if isinstance(value, Decimal) else str(value)
    if field in _MONEY and text and "/" not in text:
        units, _, cents = text.partition(".")
        return f"{units}.{cents:0<2}"
    return text.replace("_", " ") if field in ("cause", "kind") else text


def lines_of(table: TextTable) -> Iterator[str]:
    columns = dict(_columns(table))
    moved: dict[str, _Column] = {}
    prose = next((field for field in columns if field in _PROSE), "")
    for field in [prose, *table.groups.split()]:
        room = WIDTH - _GAP if moved.keys() - {prose} else WIDTH
        if field in columns and sum(c.width + _GAP for c in columns.values()) - _GAP > room:
            moved[field] = columns.pop(field)
    note = moved.pop(prose, None)
    indent, group = " " * _GAP if moved else "", None
    heading, *rows = (
        indent + (" " * _GAP).join(cells).rstrip()
        for cells in zip(*(column.padded() for column in columns.values()), strict=True)
    )
    yield from [table.title, heading] if table.title else [heading]
    for index, row in enumerate(rows):
        if moved and group != (
            own := [f"{c.heading} {c.cells[index]}" for c in moved.values() if c.cells[index]]
        ):
            group = own
            yield ", ".join(group) or "-"
        yield row
        if note:
            inset = indent + " " * 4
            yield from textwrap.wrap(
                note.cells[index], WIDTH, initial_indent=inset, subsequent_indent=inset
            )


def _columns(table: TextTable) -> Iterator[tuple[str, _Column]]:
    for specification in table.fields.split():
        field, _, heading = specification.rstrip("?").partition(":")
        values = list(map(attrgetter(field), table.rows))
        if specification.endswith("?") and all(value is None for value in values):
            continue
        heading = (heading or field.capitalize()).replace("_", " ")
        cells = [cell_text(field, value) for value in values]
        is_numeric = any(
            isinstance(v, int | Decimal | Fraction) and not isinstance(v, bool) for v in values
        )
        yield field, _Column(heading, cells, is_numeric, max(map(len, (heading, *cells))))


def labelled(figures: Mapping[str, object]) -> str:
    """Labels and their values, a pair to a line. Those with no value are left out."""
    given = {label: value for label, value in figures.items() if value is not None}
    width = max(map(len, given), default=0)
    return "\n".join(
        f"  {label:<{width}}  {cell_text('', value)}" for label, value in given.items()
    )
