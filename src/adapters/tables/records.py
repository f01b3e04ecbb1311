"""What a row of each kind of table becomes."""

from collections.abc import Callable
from datetime import date
from typing import Any, NamedTuple

from ...domain import contracts, values
from ...domain.facts.abandonments import Abandonment
from ...domain.facts.allocations import GivenAllocation
from ...domain.facts.cash import Cash, Distribution
from ...domain.facts.memberships import Membership
from ...domain.facts.prices import Price
from ...domain.positions.entries import Balance, Exercise, Trade, Transfer
from ..files.layout import STATEMENT


class Held(NamedTuple):
    """A line of a statement."""

    account: str
    contract: str
    quantity: int
    dates: frozenset[date] = frozenset()  # Each date that its cell could be.


def held(account: str, contract: str, quantity: int, date: frozenset[date] | None = None) -> Held:
    return Held(
        values.name(account, "account"),
        contracts.checked(contract).code,
        values.whole(quantity, "quantity"),
        date or frozenset(),
    )


class MembershipRow(NamedTuple):
    """A membership, with the date on which its row says that it ends."""

    membership: Membership
    ends: frozenset[date] | None


def _membership(**named: Any) -> MembershipRow:
    start, ends = named.pop("from", None), named.pop("to", None)
    return MembershipRow(Membership(start=start, **named), ends)


def _trade(*, account: str | None = None, **trade: Any) -> Trade:
    if account is not None:
        trade["buyer" if trade["quantity"] > 0 else "seller"] = account
        trade["quantity"] = abs(trade["quantity"])
    return Trade(**trade)


def _price(**named: Any) -> Price | None:
    gives = any(named.get(figure) is not None for figure in ("price", "size", "open_interest"))
    return Price(**named) if gives else None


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
    STATEMENT: held,
}
