"""Drafts the lines of a layout for the fields that a table has no column for.

A *spare* column is one that fills no field. A field is offered under [columns] only if a spare
column has cells that could be its values. Otherwise it is offered under [constants], where a
constant makes sense. The user chooses: nothing here is booked.
"""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ....domain.errors import abbreviate_list
from ...files import number_and_date_formats, words
from ...files.formulas import names_a_total
from ...files.layout import Hint, Layout, UnreadSymbol, hint_for_symbol
from ...files.symbol_drafts import fits_a_usual_template
from ..column_readers import text_of
from ..shapes import Shape
from .titles_and_totals import holds_a_contract

_MOST_TEXTS = 20  # How many of a column's distinct texts are looked at.
_MOST_TEXTS_TRIED_AS_SYMBOLS = 3
_MOST_CHOICES_SHOWN = 12
_DATE_FIELDS = ("trade_date", "date", "expiry")
_FIGURE_FIELDS = ("quantity", "price", "size", "amount", "rate", "before", "after")
_NEVER_CONSTANT = ("quantity", "amount", "before", "after")
_SERIAL_DATE = re.compile(r"[345][0-9]{4}")  # A workbook's count of days, such as 44634.
_TEST_BY_KIND_OF_CELL: dict[str, Callable[[str], object]] = {
    "dates": number_and_date_formats.dates,
    "figures": number_and_date_formats.numbers,
    "sides": lambda text: len(text) > 1 and words.side(words.plain(text)),
}


@dataclass(frozen=True)
class SampledColumn:
    """A column's heading and its first cells.

    `is_named_for_something` says that its heading has a known meaning, as "Order No" has.
    """

    heading: str
    cells: Sequence[Any]
    is_named_for_something: bool

    @cached_property
    def texts(self) -> list[str]:
        """The first distinct texts."""
        return list(dict.fromkeys(filter(None, map(text_of, self.cells))))[:_MOST_TEXTS]

    @cached_property
    def kind(self) -> str:
        """Whether most of its texts are "dates", "figures", "sides" or "names"."""
        for kind, test in _TEST_BY_KIND_OF_CELL.items():
            passing = [text for text in self.texts if test(text)]
            if len(passing) > len(self.texts) / 2:
                return kind
        return "names"

    def has_usual_symbols(self, layout: Layout) -> bool:
        first_texts = self.texts[:_MOST_TEXTS_TRIED_AS_SYMBOLS]
        return self.kind == "names" and any(
            fits_a_usual_template(text, layout) for text in first_texts
        )

    def could_fill(self, field: str) -> bool:
        """Return whether its cells could be a field's values. With no rows, they could be any."""
        if not self.texts:
            return not self.cells
        are_digits = all(map(str.isdigit, self.texts))
        if field in _DATE_FIELDS:
            are_serials = all(_SERIAL_DATE.fullmatch(text) for text in self.texts)
            return self.kind == "dates" or are_serials
        if field in _FIGURE_FIELDS:
            return self.kind == "figures" or are_digits
        if field.endswith("_id"):
            filled = list(filter(None, map(text_of, self.cells)))
            return (self.kind == "names" or are_digits) and len(set(filled)) == len(filled)
        # An account or a contract may be a number, but a short one is more likely a quantity.
        are_long_numbers = are_digits and all(len(text) > 2 for text in self.texts)
        return (self.kind == "names" or are_long_numbers) and not self.is_named_for_something


def hints_for_missing_fields(
    shape: Shape,
    fields: list[str],
    spare: Sequence[SampledColumn],
    layout: Layout,
    present: Collection[str | None],
) -> list[Hint]:
    """Return lines that would give each of `fields`.

    `present` has what the headings and the layout do give, such as "underlying" or "settlement".
    """
    unclaimed = list(spare)
    hints = []
    if "contract" in fields and (contract_column := _column_of_contracts(spare, layout)):
        fields = [field for field in fields if field != "contract"]
        unclaimed.remove(contract_column)
        hints.append(Hint("columns", "contract", contract_column.heading))
        hints += hints_for_symbols(contract_column, layout, present)
    elif "contract" in fields and "underlying" in present:  # It is to be made from its parts.
        fields = ["expiry" if field == "contract" else field for field in fields]
        if "settlement" not in present:
            hints.append(Hint("constants", "settlement", "", "PHY or CSH"))
    # The contract comes first, since it has the first call on a column of names.
    for field in sorted(fields, key=lambda field: field != "contract"):
        choices = [column for column in unclaimed if column.could_fill(field)]
        if len(choices) == 1 and field != shape.id_field:  # It cannot be another field's too.
            unclaimed.remove(choices[0])
        hints.append(_hint_for(shape, field, [column.heading for column in choices]))
    return hints


def hints_for_symbols(
    column: SampledColumn, layout: Layout, present: Collection[str | None]
) -> list[Hint]:
    """Return a line for each text of a column of symbols, unless the layout may read it already."""
    if layout.symbols or not column.has_usual_symbols(layout):
        return []
    listed = layout.words.get("contract", {})
    return [
        hint_for_symbol(text, UnreadSymbol(text, is_settled="settlement" in present))
        for text in column.texts
        if text not in listed and not holds_a_contract([text]) and not names_a_total(text)
    ]


def _hint_for(shape: Shape, field: str, choices: list[str]) -> Hint:
    may_be_constant = field != shape.id_field and field not in _NEVER_CONSTANT
    if choices:
        comment = f"one of: {abbreviate_list(choices, _MOST_CHOICES_SHOWN)}"
        if may_be_constant:
            comment += ". Or, for one value, move it under [constants]"
        elif field == shape.id_field:
            comment += ". Or, for several, list them as id = [...] at the top"
        return Hint("columns", field, "", comment)
    if field == shape.id_field:
        return Hint("", "id", [""], "the headings that together tell one row from another")
    if (shape.kind, field) == ("prices", "price"):  # A dash is read as "no figure".
        return Hint("constants", field, "-", "only if the table gives other figures, and no price")
    if may_be_constant:
        return Hint("constants", field, "", "the value of every row")
    return Hint("columns", field, "", "its heading")


def _column_of_contracts(spare: Sequence[SampledColumn], layout: Layout) -> SampledColumn | None:
    """Return the column that has codes or symbols, if just one has."""
    listed = layout.words.get("contract", {})
    found = [
        column
        for column in spare
        if holds_a_contract(column.texts)
        or any(text in listed for text in column.texts)
        or column.has_usual_symbols(layout)
    ]
    return found[0] if len(found) == 1 else None
