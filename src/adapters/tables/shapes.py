"""The kinds of table: the fields of each, and the terms that may fill them."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..files.layout import STATEMENT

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
        """A transfer with only one account is ported in or out. A list of prices may have gaps."""
        if (self.kind, field) == ("prices", "price"):
            return False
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
_NOT_PAID = "account buyer seller quantity price settlement_price close cash_id"
_NO_PORT = "account buyer seller"
SHAPES = (  # Of two shapes for one kind, the first that fits is used.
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
        f"{_OF_TRADES} fill_id exercise_id transfer_id abandonment_id",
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
    Shape("cash", "cash_id date account amount type", f"{_LIFE} currency", "account"),
    Shape("distributions", "date contract amount type", f"{_CONTRACT} currency", _NOT_PAID),
    Shape("allocations", "action account contract before after", _CONTRACT, "quantity price"),
    Shape(
        "abandonments",
        "abandonment_id date account contract quantity",
        f"{_CONTRACT} {_LIFE}",
        "account",
    ),
    Shape(STATEMENT, "account contract quantity", f"{_CONTRACT} {_SIGN} status date"),
)
