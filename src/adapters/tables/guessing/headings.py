"""Which kind of table its headings make it, and which of its columns fills which field."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from ....domain.errors import abbreviate_list, quoted
from ...files import words
from ...files.headers import plain, rates_term_of, term_of
from ...files.layout import KINDS, SHEET, STATEMENT, Hint, Layout, LayoutNeeded
from ...files.markup import column_letters
from ...files.sheets import Sheet
from ..column_readers import text_of
from ..shapes import SHAPES, UNLIKE_RATES, Shape
from .missing_fields import SampledColumn, hints_for_missing_fields, hints_for_symbols

SHEET_NAME_INDEX = -1  # In place of a column's index: the sheet's name.

# A field that has no column of its own may be made up from these.
_COMPONENTS = {"contract": {"underlying", "expiry"}, "quantity": {"long", "short"}}
# These fields may have several columns. The first is taken, and the rest are judged as unmapped.
_MAY_HAVE_SEVERAL_COLUMNS = (
    "status",
    "right",
    "currency",
    "underlying",
    "expiry",
    "settlement",
    "to",
)
_USUAL_KINDS = ("trades", "balances", "prices", STATEMENT)
_FIELDS_OF_MANY_KINDS = ("date", "account", "contract", "quantity")
_MOST_SPARE_COLUMNS = 50  # How many columns a drafted layout chooses among.
_ROWS_FOR_A_DRAFT = 200
_ONLY_BY_NAME = ("amount", "type", "action", "before", "after")  # Too common to find a header by.
# As in "Business Date" or "Clearing Day", once spaces are removed.
_BUSINESS_DATE = re.compile(r"(clearing)?(business|bus|biz|clearing|trading|session)(date|day|dt)")
# A time other than midnight, as in "2022-03-14 17:05", "44634.71" or "20220314T170500".
_TIME_OF_DAY = re.compile(r"(?<![\d:+])(?!00:00(?!:(?!00)))\d\d?:\d\d|^\d{5}\.\d|^\d{8}T?\d{6}")
# As in "Ticket" or "Order Ref", but not "Trader".
_OF_A_DEAL = re.compile(r"(?!trader|dealer)(trade|deal|ticket)|(order|confirm\w*)(id|no|num|ref)")

_MOST_NAMED = 8  # Of the columns that could each fill one field.


class Headings:
    """Matches a table's headings to fields. What the layout says takes precedence.

    Attributes:
        terms: What each heading means. None if it is unknown, ignored or mapped by the layout.
        chosen: The index of the column that the layout gives for each field.
        ignored: The indexes of the columns that the layout says to ignore.
        id: The indexes of the columns that the layout joins into an id.
        superseded: The indexes of time stamps that give way to a business date. Set by `columns`.
    """

    def __init__(self, sheet: Sheet, sample: Sequence[Sequence[Any]], layout: Layout) -> None:
        self.names = names = sheet.header.names
        self._layout = layout
        self._sample = sample
        self.terms = [_term(name, [row[i] for row in sample]) for i, name in enumerate(names)]
        ignored = {plain(heading) for heading in layout.ignore}
        self.ignored = {index for index, name in enumerate(names) if plain(name) in ignored}
        as_written = set(layout.ignore)
        distinct_names = distinct(names, sheet.column_numbers)
        self.ignored |= {i for i, name in enumerate(distinct_names) if name in as_written}
        self.chosen = {field: index_of(heading, names) for field, heading in layout.columns.items()}
        self.id = [
            SHEET_NAME_INDEX if name == SHEET else index_of(name, names) for name in layout.id
        ]
        self.superseded: set[int] = set()
        # A ledger that does not check open interest reads it only where a layout names its column.
        checks_open_interest = layout.market.strict or layout.market.book == "market"
        if not checks_open_interest:
            self.terms = [None if term == "open_interest" else term for term in self.terms]
        if self._may_be_rates():
            for index, name in enumerate(names):
                self.terms[index] = self.terms[index] or rates_term_of(name)
        for index in (*self.ignored, *self.chosen.values()):
            self.terms[index] = None

    def _may_be_rates(self) -> bool:
        """Tell whether "Name" and "Rate" are fields. In any other table they are unknown words."""
        if self._layout.kind:
            return self._layout.kind == "rates"
        return {*self.terms, *self.chosen, *self._layout.constants}.isdisjoint(UNLIKE_RATES)

    def shape(self) -> Shape:
        """Return the shape that the headings fit. Refuse the table unless just one kind fits."""
        layout = self._layout
        terms = self._terms_present()
        allowed_kinds = [layout.kind] if layout.kind else KINDS
        candidates = [shape for shape in SHAPES if shape.kind in allowed_kinds]
        likely = [
            shape
            for shape in candidates
            if not self._missing_fields(shape, terms) and self._is_likely(shape, terms)
        ]
        if not likely:
            raise self._missing_column_refusal(candidates, terms)
        shape = likely[0]
        if any(other.kind != shape.kind for other in likely):
            kinds = _kinds_of(likely)
            problem = f"these columns could be {kinds}. Say which with --kind."
            raise LayoutNeeded(problem, "ambiguous_table", Hint("", "kind", "", kinds))
        if why_size_is_needed(shape, layout):
            return replace(shape, optional=f"{shape.optional} size")
        return shape

    def _terms_present(self) -> set[str | None]:
        """Return the terms that the headings and the layout supply, for choosing a shape."""
        terms = {*self.terms, *self.chosen, *self._layout.constants}
        for index, name in enumerate(self.names):
            if not term_of(name) and index not in self.ignored and _OF_A_DEAL.match(plain(name)):
                # It may be a trade id, but cannot fill one. It is counted as "side", a term that
                # suggests trades and that no shape requires.
                terms.add("side")
        return terms

    def _missing_fields(self, shape: Shape, terms: set[str | None]) -> list[str]:
        missing = []
        for field in shape.required.split():
            has_column = not terms.isdisjoint((field, *shape.terms(field)))
            has_joined_id = field == shape.id_field and self.id
            has_components = field in _COMPONENTS and all(
                terms.intersection(shape.terms(component)) for component in _COMPONENTS[field]
            )
            if not (has_column or has_joined_id or has_components):
                missing.append(field)
        return missing

    def _is_likely(self, shape: Shape, terms: set[str | None]) -> bool:
        """Return whether the kind was given, its own id is there, or nothing suggests another."""
        has_own_id = shape.id_field is not None and shape.id_field in terms
        return bool(self._layout.kind) or has_own_id or terms.isdisjoint(shape.unlike.split())

    def _missing_column_refusal(
        self, candidates: list[Shape], terms: set[str | None]
    ) -> LayoutNeeded:
        """Say which columns are missing from the shape that comes nearest to fitting."""
        missing = {shape: self._missing_fields(shape, terms) for shape in candidates}
        nearest = min(
            (shape for shape in candidates if missing[shape] and self._is_likely(shape, terms)),
            key=lambda shape: _distance(shape, missing[shape]),
        )
        problem = f"as {nearest.kind}, this table lacks a column for {', '.join(missing[nearest])}."
        if not self._layout.kind:
            others = _kinds_of([shape for shape in candidates if not missing[shape]])
            problem += f" If it is {others or 'of another kind'}, say so with --kind."
        hints = self.hints_for_missing(nearest, missing[nearest])
        comment = "" if self._layout.kind else "for a draft of another kind, give --kind"
        kind = Hint("", "kind", nearest.kind, comment)
        return LayoutNeeded(problem, "missing_column", kind, *hints)

    def hints_for_missing(self, shape: Shape, fields: list[str]) -> list[Hint]:
        """Return the lines of a layout that would give these fields, which have no column."""
        terms_in_use = {
            term
            for field in f"{shape.required} {shape.optional}".split()
            for term in shape.terms(field)
        }
        taken = {*self.chosen.values(), *self.ignored}
        if "contract" in fields:
            terms_in_use.remove("underlying")  # A column such as "Ticker" may hold symbols.
        spare_indexes = [
            index
            for index, name in enumerate(self.names)
            if name and index not in taken and self.terms[index] not in terms_in_use
        ]
        spare = list(map(self._sampled, spare_indexes[:_MOST_SPARE_COLUMNS]))
        present = self._terms_present()
        hints = hints_for_missing_fields(shape, fields, spare, self._layout, present)
        by_heading = self.terms.index("contract") if "contract" in self.terms else None
        if (contract_index := self.chosen.get("contract", by_heading)) is not None:
            hints += hints_for_symbols(self._sampled(contract_index), self._layout, present)
        return hints

    def _sampled(self, index: int) -> SampledColumn:
        name = self.names[index]
        return SampledColumn(
            heading=name,
            cells=[row[index] for row in self._sample[:_ROWS_FOR_A_DRAFT]],
            is_named_for_something=bool(self.terms[index] or _OF_A_DEAL.match(plain(name))),
        )

    def lacks_an_account(self) -> bool:
        """Return whether neither a heading nor the layout gives an account."""
        return "account" not in self._terms_present()

    def columns(self, shape: Shape) -> dict[str, int]:
        """Return the index of the column for each field that has one."""
        given = {self.field_for(shape, named): index for named, index in self.chosen.items()}
        constant_fields = {self.field_for(shape, named) for named in self._layout.constants}
        columns = dict(given)
        for field in f"{shape.required} {shape.optional}".split():
            if field in given or (field == shape.id_field and self.id):
                continue
            index = self._business_date(shape, field)
            if index is None:
                index = self._by_term(shape, field, taken=set(columns.values()))
            if index is not None and field in constant_fields:
                raise LayoutNeeded(
                    f"the layout gives a constant {field}, and {quoted(self.names[index])} gives "
                    "it too.",
                    "ambiguous_table",
                    Hint("", "ignore", [self.names[index]], "or take the constant out"),
                )
            if index is not None:
                columns[field] = index
        if ("long" in constant_fields) != ("short" in constant_fields):
            problem = "the layout must give both long and short as constants, or neither."
            raise LayoutNeeded(problem, "invalid_layout")
        if not ("long" in columns and "short" in columns):  # They are read only as a pair.
            columns.pop("long", None)
            columns.pop("short", None)
        elif "quantity" in columns and self.terms[columns["quantity"]] == "volume":
            del columns["quantity"]  # Beside long and short, a volume is the day's turnover.
        return columns

    def field_for(self, shape: Shape, named: str) -> str:
        """Return the field that a layout means by `named`. Either date may go by either name."""
        twin = {"date": "trade_date", "trade_date": "date"}.get(named, "")
        if not (shape.takes(named) or shape.takes(twin)):
            raise LayoutNeeded(
                f"the layout gives {named}, which {shape.kind} do not have.", "invalid_layout"
            )
        return named if shape.takes(named) else twin

    def _business_date(self, shape: Shape, field: str) -> int | None:
        """Return the index of a business date, if every other column of dates is a time stamp.

        It takes precedence, since an evening's trade may belong to the next business day.
        """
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
        """Return the index of the free column that has the best of the field's terms, if any."""
        for term in shape.terms(field):
            found = [i for i, meant in enumerate(self.terms) if meant == term and i not in taken]
            exact = [i for i in found if plain(self.names[i]) == plain(term)]
            is_ambiguous = len(exact or found) > 1
            if is_ambiguous and field in _MAY_HAVE_SEVERAL_COLUMNS:
                return found[0]
            if is_ambiguous:
                names = " and ".join(quoted(self.names[index]) for index in found[:_MOST_NAMED])
                others = f" and {len(found) - _MOST_NAMED:,} more" if found[_MOST_NAMED:] else ""
                raise LayoutNeeded(
                    f"{names}{others} could each be the {field}.",
                    "ambiguous_table",
                    Hint("columns", field, "", names.replace(" and ", " or ")),
                )
            if found:
                return (exact or found)[0]
        return None


def why_size_is_needed(shape: Shape, layout: Layout) -> str | None:
    """Return what the layout says that has this table's figures divided by a contract's size."""
    if layout.quantity_unit == "shares" and shape.takes("quantity"):
        return "quantities are in shares"
    if layout.price_per == "contract" and shape.takes("price"):
        return "prices are for a whole contract"
    return None


def index_of(heading: str, names: list[str]) -> int:
    """Return the index of the one column that a layout names, preferring an exact match."""
    exact = [i for i, name in enumerate(names) if name == heading]
    found = exact or [i for i, name in enumerate(names) if plain(name) == plain(heading)]
    if len(found) != 1:
        raise LayoutNeeded(
            f"the layout names the column {quoted(heading)}, and this table has "
            f"{len(found) or 'none'}. Its columns are {abbreviate_list(names, 20)}.",
            "missing_column",
        )
    return found[0]


def _distance(shape: Shape, missing: list[str]) -> tuple[bool, float, int, int]:
    """Return how far a table is from a shape. In a tie, the earlier kind is the nearer.

    A rarer kind, such as transfers, comes last unless the table has some field of that kind's own.
    """
    required = shape.required.split()
    has_an_own_field = bool(set(required) - {*missing, *_FIELDS_OF_MANY_KINDS})
    is_far_fetched = shape.kind not in _USUAL_KINDS and not has_an_own_field
    share_missing = len(missing) / len(required)
    return is_far_fetched, share_missing, (*KINDS, STATEMENT).index(shape.kind), len(missing)


def _kinds_of(shapes: list[Shape]) -> str:
    return " or ".join(dict.fromkeys(shape.kind for shape in shapes))


def _term(name: str, cells: Sequence[Any]) -> str | None:
    """Return what a heading means. For a few headings, the cells below it can change that."""
    term = term_of(name) or (plain(name) if plain(name) in _ONLY_BY_NAME else None)
    if term not in ("side", "settlement_price", "long", "short"):
        return term
    texts = {words.plain(text_of(cell)) for cell in set(cells)} - {"", "-", words.plain(name)}
    if not texts:
        return term
    if term == "side":
        names_a_position = texts & (words.LONGS | {"short"})
        return "long_short" if names_a_position and texts <= words.LONGS | words.SHORTS else term
    if term == "settlement_price":  # "Settlement" may head PHY and CSH.
        return "settlement" if texts <= words.SETTLEMENTS.keys() else term
    has_digits = any(map(str.isdigit, "".join(texts)))  # "Long" or "Short" may head a flag.
    return term if has_digits else None


def distinct(names: list[str], column_numbers: Sequence[int] = ()) -> list[str]:
    """Return a distinct name for each column. A blank or repeated heading gets its letter.

    `column_numbers` are the columns' places in their sheet, if those are not 1, 2, 3 and so on.
    """
    unique: list[str] = []
    taken: set[str] = set()
    for number, heading in zip(column_numbers or count(1), names, strict=False):
        name = " ".join(heading.split())
        if not name or name in taken:
            name = f"{name} (column {column_letters(number)})".strip()
        unique.append(name)
        taken.add(name)
    return unique
