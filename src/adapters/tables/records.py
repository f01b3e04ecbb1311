"""The record that a row of each kind of table becomes. `BUILDERS` has a constructor for each."""

from collections.abc import Callable
from datetime import date
from typing import Any, NamedTuple

from ...domain import contracts, values
from ...domain.facts.abandonments import Abandonment
from ...domain.facts.allocations import GivenAllocation
from ...domain.facts.cash import Cash, Distribution
from ...domain.facts.memberships import Membership
from ...domain.facts.prices import Price
from ...domain.facts.rates import Rate
from ...domain.positions.entries import Balance, Exercise, Trade, Transfer
from ..files.layout import STATEMENT


class Held(NamedTuple):
    """A line of a statement: the position that someone else says an account holds."""

    account: str
    contract: str
    quantity: int
    dates: frozenset[date] = frozenset()  # Each date that its cell could be. Empty if undated.


def held(account: str, contract: str, quantity: int, date: frozenset[date] | None = None) -> Held:
    """Return a statement's line, having checked its account, contract and signed quantity."""
    return Held(
        values.name(account, "account"),
        contracts.checked(contract).code,
        values.whole(quantity, "quantity"),
        date or frozenset(),
    )


class MembershipRow(NamedTuple):
    """A membership, with the date on which its row says that it ends."""

    membership: Membership
    ends: frozenset[date] | None  # Each date that its cell could be. None if it is empty.


def _membership(**fields: Any) -> MembershipRow:
    start = fields.pop("from", None)
    ends = fields.pop("to", None)
    return MembershipRow(Membership(start=start, **fields), ends)


def _trade(*, account: str | None = None, **trade: Any) -> Trade:
    """Build a trade. With one `account`, the quantity's sign says whether it bought or sold."""
    if account is not None:
        trade["buyer" if trade["quantity"] > 0 else "seller"] = account
        trade["quantity"] = abs(trade["quantity"])
    return Trade(**trade)


def _price(**fields: Any) -> Price | None:
    """Build a price, or return None if the row gives no figure at all."""
    figures = ("price", "size", "open_interest", "actual_expiry")
    has_a_figure = any(fields.get(figure) is not None for figure in figures)
    return Price(**fields) if has_a_figure else None


BUILDERS: dict[str, Callable[..., Any]] = {
    "trades": _trade,
    "balances": Balance,
    "transfers": Transfer,
    "exercises": Exercise,
    "accounts": _membership,
    "prices": _price,
    "cash": Cash,
    "distributions": Distribution,
    "allocations": GivenAllocation,
    "abandonments": Abandonment,
    "rates": Rate,
    STATEMENT: held,
}
