"""The cash dividend that an action owes to the holders of CFDs and dividend-neutral futures.

    amount for each share = cash dividend * the exchange rate on the last day to trade, unrounded

The formula is ours, and not the JSE's. The amount is paid as a distribution: shorts pay it to
longs, on what they held at the close before the Ex-date.

A computed dividend is never stored. It is worked out from the applied action whenever the day is
valued. So it follows late trades, reversals and new Ex-dates, in whatever order those arrive.
"""

import datetime
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import ClassVar

from ..actions import Action
from ..actions.factors import described
from ..actions.kinds import NameChange, OrdinaryDividend, Payout
from ..actions.lifecycle import Applied
from ..arithmetic import product
from ..contracts import Contract
from ..errors import ExdateError
from ..facts.cash import DIVIDEND, Distribution
from ..market import Market
from ..values import ZERO


@dataclass(frozen=True, slots=True)
class CashDividend:
    """One applied action's cash dividend on one contract.

    Attributes:
        date: The Ex-date.
        contract: The contract's code at the close before the Ex-date.
        action: The action's id.
        declared: The cash dividend for each share, in `currency`, as the terms give it.
        fx: The market's currency for one unit of `currency`. None if they are the same.
        lacks_fx: Whether the currency is foreign, and no exchange rate was given. `amount` then
            means nothing. That is possible only with a published factor and a recorded dividend.
    """

    type: ClassVar[str] = DIVIDEND

    date: datetime.date
    contract: str
    action: str
    declared: Decimal
    currency: str
    fx: Decimal | None
    lacks_fx: bool

    @property
    def amount(self) -> Decimal:
        """The amount for each share, in the market's currency."""
        return product(self.declared, self.fx or 1)

    @property
    def working(self) -> str:
        """How `amount` follows from the terms, for a person to check."""
        declared = f"cash dividend {self.currency} {self.declared:f}"
        return f"{declared} * exchange rate {self.fx:f}" if self.fx else declared

    def __str__(self) -> str:
        return f"{self.action}'s dividend of {self.amount:f} a share on {self.contract}"


def dividend_to_distribute(action: Action) -> Decimal:
    """Return the cash dividend that an adjustment leaves to be paid, in the terms' currency.

    The method "subtract" leaves none, because it takes the dividend off each contract's price.
    """
    if isinstance(action, OrdinaryDividend | Payout) and action.method != "subtract":
        return action.cash_dividend
    return ZERO


def computes_its_dividend(action: Action, market_when_applied: Market) -> bool:
    """Tell whether the ledger pays an action's cash dividend without a recorded distribution."""
    return isinstance(action, OrdinaryDividend) or market_when_applied.dividends == "computed"


def refuse_without_exchange_rate(applied: Applied, market: Market) -> None:
    """Refuse to compute a foreign dividend with no exchange rate.

    An action can get this far without one if it has a published factor, which needs no rate.
    """
    action = applied.action
    is_computed = dividend_to_distribute(action) and computes_its_dividend(action, market)
    if is_computed and _lacks_fx(applied):
        raise ExdateError(
            f"{action.id} needs {described('fx', action)}, to compute its cash dividend.",
            "missing_input",
        )


def _lacks_fx(applied: Applied) -> bool:
    return "fx" in applied.action.needs and applied.inputs.fx is None


def dividends_owed(contract: Contract, days_actions: Sequence[Applied]) -> list[CashDividend]:
    """Return the cash dividends that a day's actions owe on a contract, computed or not."""
    if not contract.is_owed_dividends:
        return []
    names = _old_and_new_names(contract, days_actions)
    owed = []
    for applied in days_actions:
        action = applied.action
        if not isinstance(action, OrdinaryDividend | Payout):
            continue
        if dividend_to_distribute(action) and any(map(action.covers, names)):
            dividend = CashDividend(
                date=action.ex_date,
                contract=contract.code,
                action=action.id,
                declared=action.cash_dividend,
                currency=action.currency,
                fx=applied.inputs.fx,
                lacks_fx=_lacks_fx(applied),
            )
            owed.append(dividend)
    return owed


def _old_and_new_names(contract: Contract, days_actions: Sequence[Applied]) -> list[Contract]:
    """A share that is renamed on its Ex-date may have its dividend announced under either name."""
    names = [contract]
    for applied in days_actions:
        action = applied.action
        if isinstance(action, NameChange) and action.covers(names[-1]):
            names.append(contract.changed(contract.expiry, action.into, strike=None))
    return names


def computed_dividends(
    contract: Contract,
    days_actions: Sequence[Applied],
    computing: Collection[str],
    recorded: Sequence[Distribution],
) -> list[CashDividend]:
    """Return the dividends that the ledger pays on a contract by itself.

    Args:
        computing: The ids of the day's actions for which `computes_its_dividend` is true.
        recorded: The contract's recorded distributions for the day. One of the type "dividend"
            takes precedence over all computed dividends.
    """
    if any(distribution.type == DIVIDEND for distribution in recorded):
        return []
    owed = dividends_owed(contract, days_actions)
    return [dividend for dividend in owed if dividend.action in computing and not dividend.lacks_fx]
