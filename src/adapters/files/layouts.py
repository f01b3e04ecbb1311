"""The kinds of table: their columns, how each is recognised, and what a row becomes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ...domain import contracts, values
from ...domain.entries import Balance, Exercise, Trade, Transfer
from ...domain.errors import ExdateError, quoted
from ...domain.registers import Membership, Price
from .headers import plain, term_of

STATEMENT = "statement"

# The headers that may fill a field, best first. Any other field takes only its own name.
_TERMS = {
    "trade_id": ("trade_id", "id"),
    "transfer_id": ("transfer_id", "id"),
    "exercise_id": ("exercise_id", "id"),
    "trade_date": ("trade_date", "date"),
    "date": ("date", "trade_date"),
    "start": ("from", "start", "date"),
    "quantity": ("quantity", "position"),
    "price": ("price", "settlement_price"),
    "from_account": ("from_account", "from"),
    "to_account": ("to_account", "to"),
}


@dataclass(frozen=True, slots=True)
class Layout:
    kind: str
    build: Callable[..., Any]
    required: str
    optional: str = ""
    unlike: str = ""  # Headers which suggest that the table is of another kind.


def statement_line(account: str, contract: str, quantity: int) -> tuple[str, str, int]:
    code = contracts.checked(contract).code
    return values.name(account, "account"), code, values.whole(quantity, "quantity")


def _one_side(*, account: str, quantity: int, **trade: Any) -> Trade:
    side: dict[str, Any] = {"buyer" if quantity > 0 else "seller": account}
    return Trade(quantity=abs(quantity), **side, **trade)


_TRADE = "trade_id trade_date contract quantity price"
_OF_TRADES = "trade_id trade_date buyer seller side"
_LAYOUTS = (  # Of two layouts for one kind, the first that fits is used.
    Layout("trades", Trade, f"{_TRADE} buyer seller"),
    Layout("trades", _one_side, f"{_TRADE} account", "side", "exercise_id transfer_id"),
    Layout(
        "balances",
        Balance,
        "date account contract quantity",
        "price side",
        f"{_OF_TRADES} exercise_id transfer_id",
    ),
    Layout(
        "transfers",
        Transfer,
        "transfer_id date contract quantity from_account to_account",
        "price side",
    ),
    Layout("exercises", Exercise, "exercise_id date account contract quantity", "side", _OF_TRADES),
    Layout("accounts", Membership, "account member clearing_member", "start", "contract"),
    Layout(
        "prices",
        Price,
        "date contract price",
        "size",
        "trade_id quantity position account buyer seller",
    ),
    Layout(STATEMENT, statement_line, "account contract quantity", "side"),
)
KINDS = tuple(dict.fromkeys(layout.kind for layout in _LAYOUTS if layout.kind != STATEMENT))


def recognise(header: list[str], kind: str | None) -> tuple[Layout, dict[str, int]]:
    """A table's layout, and the index of the column for each of its fields."""
    terms = {term_of(name) for name in header}
    if any(
        term_of(name) is None and plain(name).startswith(("trade", "deal", "ticket"))
        for name in header
    ):
        terms.add("side")  # Perhaps a trade id that we do not know: enough to doubt "balances".

    def lacking(layout: Layout) -> list[str]:
        return [f for f in layout.required.split() if terms.isdisjoint(_TERMS.get(f, (f,)))]

    def is_likely(layout: Layout) -> bool:
        own_id = layout.required.split()[0]
        return (own_id.endswith("_id") and own_id in terms) or terms.isdisjoint(
            layout.unlike.split()
        )

    candidates = [layout for layout in _LAYOUTS if layout.kind in ([kind] if kind else KINDS)]
    fitting = [layout for layout in candidates if not lacking(layout)]
    likely = [layout for layout in fitting if kind or is_likely(layout)]
    kinds = list(dict.fromkeys(layout.kind for layout in likely))
    if len(kinds) == 1:
        return likely[0], _columns(likely[0], header)
    if kinds:
        raise ExdateError(
            f"these columns could be {' or '.join(kinds)}. Say which with --kind.",
            "ambiguous_table",
        )
    nearest = min(
        (layout for layout in candidates if lacking(layout) and (kind or is_likely(layout))),
        key=lambda layout: len(lacking(layout)) / len(layout.required.split()),
    )
    problem = f"as {nearest.kind}, this table lacks a column for {', '.join(lacking(nearest))}."
    if kind:
        raise ExdateError(problem, "missing_column")
    others = " or ".join(dict.fromkeys(layout.kind for layout in fitting)) or "of another kind"
    raise ExdateError(f"{problem} If it is {others}, say so with --kind.", "missing_column")


def _columns(layout: Layout, header: list[str]) -> dict[str, int]:
    columns = {}
    for field in f"{layout.required} {layout.optional}".split():
        terms = _TERMS.get(field, (field,))
        if layout.kind == "prices" and field == "price":
            terms = terms[::-1]
        for term in terms:
            found = [index for index, name in enumerate(header) if term_of(name) == term]
            exact = [index for index in found if plain(header[index]) == plain(term)]
            if len(exact or found) > 1:
                names = " and ".join(quoted(header[index]) for index in found)
                raise ExdateError(
                    f"{names} could each be the {field}. Rename all but one.", "ambiguous_table"
                )
            if found:
                columns[field] = (exact or found)[0]
                break
    return columns
