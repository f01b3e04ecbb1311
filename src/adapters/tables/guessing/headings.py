"""Which kind of table its headings make it, and which of its columns fills which field."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ....domain.errors import abbreviate_list, quoted
from ...files import words
from ...files.headers import plain, term_of
from ...files.layout import KINDS, SHEET, STATEMENT, Hint, Layout, LayoutNeeded
from ...files.markup import column_letters
from ..columns import text_of
from ..shapes import SHAPES, Shape

_IN_PARTS = {"contract": {"underlying", "expiry"}, "quantity": {"long", "short"}}
_BUSINESS_DATE = re.compile(r"(clearing)?(business|bus|biz|clearing|trading|session)(date|day|dt)")
_TIME_OF_DAY = re.compile(r"(?<![\d:+])(?!00:00(?!:(?!00)))\d\d?:\d\d|^\d{5}\.\d|^\d{8}T?\d{6}")
_ONLY_BY_NAME = ("amount", "type", "action", "before", "after")  # Too common to find a header by.
THE_SHEET = -1  # In place of a column's index.
_OF_A_DEAL = re.compile(r"(?!trader|dealer)(trade|deal|ticket)|(order|confirm\w*)(id|no|num|ref)")


class Headings:
    """A table's headings, each with the term that it stands for once the layout has spoken."""

    def __init__(self, names: list[str], sample: Sequence[Sequence[Any]], layout: Layout) -> None:
        self.names, self._layout = names, layout
        self.terms = [_term(name, [row[i] for row in sample]) for i, name in enumerate(names)]
        ignored = {plain(heading) for heading in layout.ignore}
        self.ignored = {index for index, name in enumerate(names) if plain(name) in ignored}
        self.ignored |= {i for i, name in enumerate(distinct(names)) if name in layout.ignore}
        self.chosen = {field: index_of(h, names) for field, h in layout.columns.items()}
        self.id = [THE_SHEET if h == SHEET else index_of(h, names) for h in layout.id]
        self._sample, self.superseded = sample, set[int]()
        if not (layout.market.strict or layout.market.book == "market"):  # It goes unchecked.
            self.terms = [None if term == "open_interest" else term for term in self.terms]
        for index in (*self.ignored, *self.chosen.values()):
            self.terms[index] = None

    def shape(self) -> Shape:
        kind, layout = self._layout.kind, self._layout
        terms = {*self.terms, *self.chosen, *layout.constants}
        unknown = (n for i, n in enumerate(self.names) if not term_of(n) and i not in self.ignored)
        if any(_OF_A_DEAL.match(plain(name)) for name in unknown):
            terms.add("side")  # Perhaps a trade id that we do not know: enough to doubt "balances".

        def lacking(shape: Shape) -> list[str]:
            return [
                field
                for field in shape.required.split()
                if terms.isdisjoint((field, *shape.terms(field)))
                and not (field == shape.id_field and self.id)
                and not (
                    field in _IN_PARTS
                    and all(terms & set(shape.terms(p)) for p in _IN_PARTS[field])
                )
            ]

        def is_likely(shape: Shape) -> bool:
            has_own_id = shape.id_field is not None and shape.id_field in terms
            return bool(kind) or has_own_id or terms.isdisjoint(shape.unlike.split())

        candidates = [shape for shape in SHAPES if shape.kind in ([kind] if kind else KINDS)]
        fitting = [shape for shape in candidates if not lacking(shape)]
        likely = list(filter(is_likely, fitting))
        kinds = " or ".join(dict.fromkeys(shape.kind for shape in likely))
        if kinds in (*KINDS, STATEMENT):
            in_shares = layout.quantity_unit == "shares" and likely[0].takes("quantity")
            return replace(likely[0], optional=likely[0].optional + " size" * in_shares)
        if kinds:
            problem = f"these columns could be {kinds}. Say which with --kind."
            raise LayoutNeeded(problem, "ambiguous_table", Hint("", "kind", "", kinds))
        nearest = min(
            (shape for shape in candidates if lacking(shape) and is_likely(shape)),
            key=lambda shape: len(lacking(shape)) / len(shape.required.split()),
        )
        problem = f"as {nearest.kind}, this table lacks a column for {', '.join(lacking(nearest))}."
        if not kind:
            others = " or ".join(dict.fromkeys(shape.kind for shape in fitting))
            problem += f" If it is {others or 'of another kind'}, say so with --kind."
        spare = [name for name, term in zip(self.names, self.terms, strict=True) if not term]
        choices = (
            f"one of: {abbreviate_list(spare, 12)}" if spare else "or put it under [constants]"
        )
        hints = (Hint("columns", field, "", choices) for field in lacking(nearest))
        raise LayoutNeeded(problem, "missing_column", Hint("", "kind", nearest.kind), *hints)

    def columns(self, shape: Shape) -> dict[str, int]:
        """The index of the column for each field that has one."""
        given = self._given(shape, self.chosen)
        constant = self._given(shape, dict.fromkeys(self._layout.constants, -1))
        columns = dict(given)
        for field in f"{shape.required} {shape.optional}".split():
            if field in given or (field == shape.id_field and self.id):
                continue
            index = self._business_date(shape, field)
            if index is None:
                index = self._by_term(shape, field, taken=set(columns.values()))
            if index is not None and field in constant:
                raise LayoutNeeded(
                    f"the layout gives a constant {field}, and {quoted(self.names[index])} gives "
                    "it too.",
                    "ambiguous_table",
                    Hint("", "ignore", [self.names[index]], "or take the constant out"),
                )
            if index is not None:
                columns[field] = index
        for part, other in (("long", "short"), ("short", "long")):
            if other not in columns:
                columns.pop(part, None)
        if (
            "long" in columns
            and "quantity" in columns
            and self.terms[columns["quantity"]] == "volume"
        ):
            del columns["quantity"]
        return columns

    def field_for(self, shape: Shape, named: str) -> str:
        """A layout may call either kind of date by either name."""
        twin = {"date": "trade_date", "trade_date": "date"}.get(named, "")
        if not (shape.takes(named) or shape.takes(twin)):
            raise LayoutNeeded(
                f"the layout gives {named}, which {shape.kind} do not have.", "invalid_layout"
            )
        return named if shape.takes(named) else twin

    def _given(self, shape: Shape, by_field: Mapping[str, int]) -> dict[str, int]:
        return {self.field_for(shape, field): index for field, index in by_field.items()}

    def _business_date(self, shape: Shape, field: str) -> int | None:
        """It goes before a time stamp, since an evening's trade may belong to the next day."""
        if field not in ("date", "trade_date") or shape.kind == STATEMENT:
            return None
        taken = {*self.ignored, *self.chosen.values()}
        cells = {
            index: [text for row in self._sample if (text := text_of(row[index]))]
            for index, name in enumerate(self.names)
            if index not in taken
            and (self.terms[index] in shape.terms(field) or _BUSINESS_DATE.fullmatch(plain(name)))
        }
        business = [i for i in cells if cells[i] and _BUSINESS_DATE.fullmatch(plain(self.names[i]))]
        stamps = {i for i in cells.keys() - business if any(map(_TIME_OF_DAY.search, cells[i]))}
        if len(business) != 1 or not stamps or cells.keys() - stamps - {*business}:
            return None
        self.superseded = stamps
        return business[0]

    def _by_term(self, shape: Shape, field: str, taken: set[int]) -> int | None:
        for term in shape.terms(field):
            found = [i for i, its in enumerate(self.terms) if its == term and i not in taken]
            exact = [i for i in found if plain(self.names[i]) == plain(term)]
            if len(exact or found) > 1 and field in _SEVERAL:
                return found[0]
            if len(exact or found) > 1:
                names = " and ".join(quoted(self.names[index]) for index in found)
                raise LayoutNeeded(
                    f"{names} could each be the {field}.",
                    "ambiguous_table",
                    Hint("columns", field, "", names.replace(" and ", " or ")),
                )
            if found:
                return (exact or found)[0]
        return None


_SEVERAL = ("status", "right", "currency", "underlying", "expiry", "settlement", "to")
"""A second column for one of these is judged with the extras."""


def index_of(heading: str, names: list[str]) -> int:
    """Of a column that a layout names."""
    exact = [i for i, name in enumerate(names) if name == heading]
    found = exact or [i for i, name in enumerate(names) if plain(name) == plain(heading)]
    if len(found) != 1:
        raise LayoutNeeded(
            f"the layout names the column {quoted(heading)}, and this table has "
            f"{len(found) or 'none'}. Its columns are {abbreviate_list(names, 20)}.",
            "missing_column",
        )
    return found[0]


def _term(name: str, cells: Sequence[Any]) -> str | None:
    """A heading's term, unless its cells say otherwise."""
    term = term_of(name) or (plain(name) if plain(name) in _ONLY_BY_NAME else None)
    if term not in ("side", "settlement_price", "long", "short"):
        return term
    said = {words.plain(text_of(cell)) for cell in set(cells)} - {"", "-", words.plain(name)}
    if term == "side" and said & (words.LONGS | {"short"}) and said <= words.LONGS | words.SHORTS:
        return "long_short"
    if term == "settlement_price" and said and said <= words.SETTLEMENTS.keys():
        return "settlement"
    return (
        None
        if term in ("long", "short") and not any(map(str.isdigit, "".join(said))) and said
        else term
    )


def distinct(names: list[str]) -> list[str]:
    """A column with no heading, or with another's, is known by its letter."""
    known: list[str] = []
    for number, name in enumerate((" ".join(name.split()) for name in names), 1):
        is_own = name and name not in known
        known.append(name if is_own else f"{name} (column {column_letters(number)})".strip())
    return known
