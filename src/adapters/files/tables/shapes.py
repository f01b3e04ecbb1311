"""The kinds of table: how each is recognised, and which of its columns fills which field."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ....domain.errors import quoted, some
from .. import words
from ..headers import plain, term_of
from ..layout import KINDS, STATEMENT, Hint, Layout, LayoutNeeded
from ..workbooks import column_letters
from .columns import text_of

# The terms that may fill a field, best first. Any other field takes only its own name.
# A term that is added goes last, so that a file is never read by other columns than before.
_TERMS = {
    "trade_id": ("trade_id", "id", "fill_id"),
    "transfer_id": ("transfer_id", "id"),
    "exercise_id": ("exercise_id", "id"),
    "trade_date": ("trade_date", "date", "other_date"),
    "date": ("date", "trade_date", "other_date"),
    "from": ("from", "start", "date"),
    "to": ("to", "end"),
    "quantity": ("quantity", "volume", "position", "balance", "filled"),
    "price": ("price", "settlement_price", "close"),
    "side": ("side", "long_short"),
    "long": ("long", "bought"),
    "short": ("short", "sold"),
    "from_account": ("from_account", "from"),
    "to_account": ("to_account", "to"),
}
_HELD = {
    "quantity": ("quantity", "position", "other_position", "volume", "balance"),
    "long": ("long",),
    "short": ("short",),
}
_OWN_TERMS: dict[str, Mapping[str, tuple[str, ...]]] = {
    "balances": _HELD,
    STATEMENT: _HELD | {"date": ("date", "other_date")},
    "prices": {"price": ("settlement_price", "close", "price")},
}
_IN_PARTS = {"contract": {"underlying", "expiry"}, "quantity": {"long", "short"}}
_OF_A_DEAL = re.compile(r"(?!trader|dealer)(trade|deal|ticket)|(order|confirm\w*)(id|no|num|ref)")


@dataclass(frozen=True, slots=True)
class Shape:
    kind: str
    required: str
    optional: str = ""
    unlike: str = ""  # Terms which suggest that the table is of another kind.

    @property
    def id_field(self) -> str | None:
        first = self.required.split()[0]
        return first if first.endswith("_id") else None

    def needs_cell(self, field: str) -> bool:
        """A transfer with only one account is ported in or out."""
        return field in self.required.split() and not field.endswith("_account")

    def takes(self, field: str) -> bool:
        return field in f"{self.required} {self.optional}".split()

    def terms(self, field: str) -> tuple[str, ...]:
        return _OWN_TERMS.get(self.kind, {}).get(field) or _TERMS.get(field, (field,))


_CONTRACT = "underlying expiry settlement strike right"
_SIGN = "side long short"
_LIFE = "status original_id"
_TRADE = "trade_id trade_date contract quantity price"
_OF_TRADES = "trade_id trade_date buyer seller side"
_NO_PORT = "account buyer seller"
_SHAPES = (  # Of two shapes for one kind, the first that fits is used.
    Shape("trades", f"{_TRADE} buyer seller", f"{_CONTRACT} {_LIFE} currency"),
    Shape(
        "trades",
        f"{_TRADE} account",
        f"{_CONTRACT} {_SIGN} {_LIFE} currency",
        "exercise_id transfer_id",
    ),
    Shape(
        "balances",
        "date account contract quantity",
        f"{_CONTRACT} {_SIGN} status price currency",
        f"{_OF_TRADES} fill_id exercise_id transfer_id",
    ),
    *(
        Shape(
            "transfers",
            f"transfer_id date contract quantity {accounts}",
            f"{_CONTRACT} {_SIGN} {_LIFE} price currency gives_up",
            unlike,
        )
        for accounts, unlike in (
            ("from_account to_account", ""),
            ("from_account", _NO_PORT),
            ("to_account", _NO_PORT),
        )
    ),
    Shape(
        "exercises",
        "exercise_id date account contract quantity",
        f"{_CONTRACT} {_SIGN} {_LIFE}",
        _OF_TRADES,
    ),
    Shape("accounts", "account member clearing_member", "from to", "contract"),
    Shape(
        "prices",
        "date contract price",
        f"{_CONTRACT} status size currency open_interest",
        "trade_id fill_id quantity position balance long short account buyer seller",
    ),
    Shape(STATEMENT, "account contract quantity", f"{_CONTRACT} {_SIGN} status date"),
)


class Headings:
    """A table's headings, each with the term that it stands for once the layout has spoken."""

    def __init__(self, names: list[str], sample: Sequence[Sequence[Any]], layout: Layout) -> None:
        self.names, self._layout = names, layout
        self.terms = [_term(name, [row[i] for row in sample]) for i, name in enumerate(names)]
        ignored = {plain(heading) for heading in layout.ignore}
        self.ignored = {index for index, name in enumerate(names) if plain(name) in ignored}
        self.ignored |= {i for i, name in enumerate(distinct(names)) if name in layout.ignore}
        self.chosen = {field: self._find(heading) for field, heading in layout.columns.items()}
        self.id = [self._find(heading) for heading in layout.id]
        if not (layout.market.strict or layout.market.book == "market"):  # It goes unchecked.
            self.terms = [None if term == "open_interest" else term for term in self.terms]
        for index in (*self.ignored, *self.chosen.values()):
            self.terms[index] = None

    def _find(self, heading: str) -> int:
        exact = [i for i, name in enumerate(self.names) if name == heading]
        found = exact or [i for i, name in enumerate(self.names) if plain(name) == plain(heading)]
        if len(found) != 1:
            raise LayoutNeeded(
                f"the layout names the column {quoted(heading)}, and this table has "
                f"{len(found) or 'none'}. Its columns are {some(self.names, 20)}.",
                "missing_column",
            )
        return found[0]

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

        candidates = [shape for shape in _SHAPES if shape.kind in ([kind] if kind else KINDS)]
        fitting = [shape for shape in candidates if not lacking(shape)]
        likely = list(filter(is_likely, fitting))
        kinds = " or ".join(dict.fromkeys(shape.kind for shape in likely))
        if kinds in (*KINDS, STATEMENT):
            return likely[0]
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
        choices = f"one of: {some(spare, 12)}" if spare else "or put it under [constants]"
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


def _term(name: str, cells: Sequence[Any]) -> str | None:
    """A heading's term, unless its cells say otherwise."""
    term = term_of(name)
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
