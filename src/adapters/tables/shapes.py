"""The kinds of table: the fields of each, and the terms that may fill them.

A *field* is something that a record needs, such as `quantity`. A *term* is what a heading means,
however it is spelt: "Qty" and "Quantity" are one term. One field may accept several terms.

A few fields do not explain themselves:

    original_id             the id of the entry that a row amends or cancels
    right                   call or put, or else a type of instrument such as "future"
    name, rate              an interest rate's name, such as RODI, and its percentage for a year
    gives_up                the id of the trade that a transfer gives up to another account
    from, to                the dates on which an account's membership starts and ends
    action, before, after   a corporate action's id, and a holding before and after that action
"""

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
_POSITION_TERMS = {
    "quantity": ("quantity", "position", "other_position", "volume", "balance"),
    "long": ("long",),
    "short": ("short",),
}
_TERMS_BY_KIND: dict[str, Mapping[str, tuple[str, ...]]] = {
    "balances": _POSITION_TERMS,
    STATEMENT: _POSITION_TERMS | {"date": ("date", "other_date")},
    "prices": {"price": ("settlement_price", "close", "price")},
}


@dataclass(frozen=True, slots=True)
class Shape:
    """One set of columns that makes a table of some kind. Each list is separated by spaces.

    Attributes:
        kind: Such as "trades". A kind may have several shapes.
        required: The fields that need a column or a constant. An id, if there is one, is first.
        optional: The fields that are read if they are there.
        unlike: Terms which suggest that the table is of another kind. With one of them, the shape
            is chosen only if the user gives the kind, or a heading names the shape's own id.
            Cash and abandonments list "account", which they also require. So they are never
            guessed: they always need the kind or their own id.
    """

    kind: str
    required: str
    optional: str = ""
    unlike: str = ""

    @property
    def id_field(self) -> str | None:
        first = self.required.split()[0]
        return first if first.endswith("_id") else None

    def needs_cell(self, field: str) -> bool:
        """Return whether every row must fill this field.

        A list of prices may have gaps. A transfer with only one account is "ported": the position
        enters or leaves the ledger.
        """
        if (self.kind, field) == ("prices", "price"):
            return False
        return field in self.required.split() and not field.endswith("_account")

    def takes(self, field: str) -> bool:
        return field in f"{self.required} {self.optional}".split()

    def terms(self, field: str) -> tuple[str, ...]:
        """Return the terms that may fill `field`, best first."""
        return _TERMS_BY_KIND.get(self.kind, {}).get(field) or _TERMS.get(field, (field,))


_CONTRACT = "underlying expiry settlement strike right"
_SIGN = "side long short"
_CORRECTION = "status original_id"
_TRADE = "trade_id trade_date contract quantity price"
_SUGGESTS_TRADES = "trade_id trade_date buyer seller side"
_UNLIKE_DISTRIBUTIONS = "account buyer seller quantity price settlement_price close cash_id"
_UNLIKE_ONE_ACCOUNT_TRANSFERS = "account buyer seller"
UNLIKE_RATES = ("account", "contract", "underlying")
"""Every other kind of table needs one of these terms."""
SHAPES = (  # Of two shapes for one kind, the first that fits is used.
    Shape("trades", f"{_TRADE} buyer seller", f"{_CONTRACT} {_CORRECTION} currency"),
    Shape(
        "trades",
        f"{_TRADE} account",
        f"{_CONTRACT} {_SIGN} {_CORRECTION} currency",
        "exercise_id transfer_id",
    ),
    Shape(
        "balances",
        "date account contract quantity",
        f"{_CONTRACT} {_SIGN} status price currency",
        f"{_SUGGESTS_TRADES} fill_id exercise_id transfer_id abandonment_id",
    ),
    *(
        Shape(
            "transfers",
            f"transfer_id date contract quantity {accounts}",
            f"{_CONTRACT} {_SIGN} {_CORRECTION} price currency gives_up",
            unlike,
        )
        for accounts, unlike in (
            ("from_account to_account", ""),
            ("from_account", _UNLIKE_ONE_ACCOUNT_TRANSFERS),
            ("to_account", _UNLIKE_ONE_ACCOUNT_TRANSFERS),
        )
    ),
    Shape(
        "exercises",
        "exercise_id date account contract quantity",
        f"{_CONTRACT} {_SIGN} {_CORRECTION}",
        _SUGGESTS_TRADES,
    ),
    Shape("accounts", "account member clearing_member", "from to", "contract"),
    Shape(
        "prices",
        "date contract price",
        f"{_CONTRACT} status size currency open_interest actual_expiry",
        "trade_id fill_id quantity position balance long short account buyer seller",
    ),
    Shape("cash", "cash_id date account amount type", f"{_CORRECTION} currency", "account"),
    Shape(
        "distributions", "date contract amount type", f"{_CONTRACT} currency", _UNLIKE_DISTRIBUTIONS
    ),
    Shape("allocations", "action account contract before after", _CONTRACT, "quantity price"),
    Shape(
        "abandonments",
        "abandonment_id date account contract quantity",
        f"{_CONTRACT} {_CORRECTION}",
        "account",
    ),
    Shape("rates", "date name rate", unlike=" ".join(UNLIKE_RATES)),
    Shape(STATEMENT, "account contract quantity", f"{_CONTRACT} {_SIGN} status date"),
)
