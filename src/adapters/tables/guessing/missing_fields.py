"""Drafts the lines of a layout for the fields that a table has no column for.

A *spare* column is one that fills no field. A field is offered under [columns] only if a spare
column has cells that could be its values. Otherwise it is offered under [constants], where a
constant makes sense. The user chooses: nothing here is booked.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ....domain.errors import abbreviate_list
from ...files import number_and_date_formats, words
from ...files.layout import Hint, Layout, UnreadSymbol, hint_for_symbol
from ...files.symbol_drafts import fits_a_usual_template
from ..column_readers import text_of
from ..shapes import Shape
from .titles_and_totals import TOTAL, holds_a_contract

_MOST_SPARE_COLUMNS = 50
_MOST_TEXTS = 20  # How many of a column's distinct texts are looked at.
_MOST_CHOICES_SHOWN = 12
_DATE_FIELDS = ("trade_date", "date")
_FIGURE_FIELDS = ("quantity", "price", "size", "amount", "rate", "before", "after")
_NEVER_CONSTANT = ("quantity", "amount", "before", "after")


def hints_for_missing_fields(
    shape: Shape,
    fields: list[str],
    spare: Mapping[str, Sequence[Any]],
    layout: Layout,
    has_settlement: bool,
) -> list[Hint]:
    """Return lines that would give each of `fields`. `spare` has the cells of each spare column.

    `has_settlement` says whether a column or a constant gives PHY or CSH.
    """
    headings = list(spare)[:_MOST_SPARE_COLUMNS]
    texts_by_heading = {heading: _first_texts(spare[heading]) for heading in headings}
    hints = []
    if "contract" in fields and (heading := _column_of_contracts(texts_by_heading, layout)):
        fields = [field for field in fields if field != "contract"]
        hints.append(Hint("columns", "contract", heading))
        symbols = texts_by_heading.pop(heading)
        hints += _hints_for_symbols(symbols, layout, has_settlement)
    # The contract comes first, since it has the first call on a column of names.
    for field in sorted(fields, key=lambda field: field != "contract"):
        choices = [
            heading for heading, texts in texts_by_heading.items() if _could_fill(field, texts)
        ]
        if len(choices) == 1 and field != shape.id_field:  # It cannot be another field's too.
            del texts_by_heading[choices[0]]
        hints.append(_hint_for(shape, field, choices))
    return hints


def _hint_for(shape: Shape, field: str, choices: list[str]) -> Hint:
    may_be_constant = field != shape.id_field and field not in _NEVER_CONSTANT
    if choices:
        comment = f"one of: {abbreviate_list(choices, _MOST_CHOICES_SHOWN)}"
        if may_be_constant:
            comment += ". Or move this line under [constants], and give the value of every row"
        return Hint("columns", field, "", comment)
    if field == shape.id_field:
        return Hint("", "id", [""], "the headings that together tell one row from another")
    if (shape.kind, field) == ("prices", "price"):
        return Hint("constants", field, "-", "only if the table gives other figures, and no price")
    if may_be_constant:
        return Hint("constants", field, "", "the value of every row")
    return Hint("columns", field, "", "its heading")


def _first_texts(cells: Sequence[Any]) -> list[str]:
    distinct = dict.fromkeys(filter(None, map(text_of, cells)))
    return list(distinct)[:_MOST_TEXTS]


def _column_of_contracts(texts_by_heading: Mapping[str, list[str]], layout: Layout) -> str | None:
    """Return the heading of the column that has codes or symbols, if just one has."""
    listed = layout.words.get("contract", {})
    found = [
        heading
        for heading, texts in texts_by_heading.items()
        if holds_a_contract(texts)
        or any(text in listed for text in texts)
        or (
            _kind_of_cells(texts) == "names"
            and any(fits_a_usual_template(text, layout) for text in texts[:3])
        )
    ]
    return found[0] if len(found) == 1 else None


def _hints_for_symbols(texts: list[str], layout: Layout, has_settlement: bool) -> list[Hint]:
    """Return a line for each text that is no code, unless the layout may read it already."""
    if layout.symbols:
        return []
    listed = layout.words.get("contract", {})
    return [
        hint_for_symbol(text, UnreadSymbol(text, has_settlement))
        for text in texts
        if text not in listed and not holds_a_contract([text]) and not TOTAL.search(text)
    ]


def _kind_of_cells(texts: list[str]) -> str | None:
    """Return whether most of a column's texts are "dates", "figures", "sides" or "names"."""
    if not texts:
        return None
    tests: dict[str, Callable[[str], object]] = {
        "dates": number_and_date_formats.dates,
        "figures": number_and_date_formats.numbers,
        "sides": lambda text: words.side(words.plain(text)) and len(text) > 1,
    }
    for kind, test in tests.items():
        if 2 * sum(bool(test(text)) for text in texts) > len(texts):
            return kind
    return "names"


def _could_fill(field: str, texts: list[str]) -> bool:
    """Return whether a column with these texts could be a field's. An empty one could be any."""
    kind = _kind_of_cells(texts)
    if kind is None:
        return True
    are_digits = all(map(str.isdigit, texts))
    if field in _DATE_FIELDS:
        are_serials = are_digits and all(len(text) == len("44634") for text in texts)
        return kind == "dates" or are_serials
    if field in _FIGURE_FIELDS:
        return kind == "figures" or are_digits
    if field.endswith("_id"):
        return kind == "names" or are_digits
    # An account or a contract may be a number, but a short one is more likely to be a quantity.
    return kind == "names" or (are_digits and all(len(text) > 2 for text in texts))
