"""Applying a corporate action: working out its factors, and adjusting every position for it.

The handler records that the action is applied, and invalidates the contracts that it covers. The
movements then come from `Derivation`, as they do whenever a later write restates them.
"""

from dataclasses import dataclass, fields
from datetime import date
from fractions import Fraction
from typing import ClassVar

from ...domain import values
from ...domain.actions import Action
from ...domain.actions.adjustment import Series, refuse_shared_series
from ...domain.actions.estimates import follows_the_close
from ...domain.actions.factors import Inputs, checked_inputs, used_inputs
from ...domain.actions.input_checks import (
    factor_warnings,
    recent_since,
    refuse_far_from_futures,
    strike_warnings,
)
from ...domain.actions.kinds import EarlyExpiry, NameChange
from ...domain.actions.lifecycle import Applied
from ...domain.calendar import ONE_DAY, Calendar, EffectiveOrder
from ...domain.contracts import parse
from ...domain.controls import input_warnings
from ...domain.errors import LedgerWarning
from ...domain.facts.prices import Price
from ...domain.market import Allocation
from ...domain.positions.movements import Leg, Traded
from ...domain.valuation.dividends import refuse_without_exchange_rate
from ...domain.values import set_frozen_fields
from ...projections.position_scope import Scope
from ...results import Adjustment, Application
from ..argument_types import FigureLike
from ..commit.command import Command, handler_of
from ..commit.completion import Completed, complete
from ..commit.derivation import Derivation
from ..commit.unit_of_work import UnitOfWork
from ..controls.distribution_checks import check_computed_dividend
from ..controls.factors import check_factors_on
from ..controls.write_warnings import (
    check_exercises_and_transfers,
    warnings_of,
)
from ..view.adjustments import adjustment_of, describe_adjustment, members_on_ldt
from ..view.closed_series import warn_of_trades_in_closed_series
from ..view.ledger_view import LedgerView
from ..view.renamings import names_of_the_underlying, warn_of_order_with_a_renaming
from .announce import warn_of_terms
from .expiry_summary import ExpirySummary


@dataclass(frozen=True)
class ApplyAction(Command[Application]):
    name: ClassVar[str] = "apply"
    result_type: ClassVar = Application

    id: str
    close: FigureLike | None = None  # The underlying's closing price on the LDT.
    fx: FigureLike | None = None  # The exchange rate on the LDT, for terms in another currency.
    # The position factor and the strike factor, as the exchange published them.
    factor: FigureLike | Fraction | None = None
    strike_factor: FigureLike | Fraction | None = None
    allocation: Allocation | None = None  # None: the market's.
    insist: bool = False  # Waives the checks that the inputs are plausible.

    def __post_init__(self) -> None:
        set_frozen_fields(self, id=values.name(self.id, "the id"))
        # This checks and converts the figures. Any default allocation would do, as it is not kept.
        inputs = self.inputs("nearest")
        set_frozen_fields(
            self,
            close=inputs.close,
            fx=inputs.fx,
            factor=inputs.factor,
            strike_factor=inputs.strike_factor,
        )

    def inputs(self, default_allocation: Allocation) -> Inputs:
        allocation = self.allocation or default_allocation
        return checked_inputs(self.close, self.fx, self.factor, self.strike_factor, allocation)


@handler_of(ApplyAction)
def apply_action(
    unit_of_work: UnitOfWork, command: ApplyAction, derivation: Derivation | None = None
) -> Application:
    """Apply an action. `revise` passes the `derivation` with which it took the old terms back."""
    view = unit_of_work.view
    row = view.find_action(command.id)
    corporate_action = unit_of_work.actions.get(command.id)
    action = corporate_action.action
    # A repeat means the same inputs, whatever the market's default has become since.
    market = view.at(row.commit).market() if row.is_applied else unit_of_work.market
    inputs = used_inputs(action, command.inputs(market.allocation))
    applied = corporate_action.apply_to_positions(
        inputs, insist=command.insist, rounding_account=market.rounding_account
    )
    unit_of_work.warn(*warn_of_unused_close(action, command, inputs))
    if row.is_applied:  # A repeat. With other inputs, `apply_to_positions` would have refused.
        return _receipt(Completed(unit_of_work), adjustment_of(view, row, applied))

    refuse_without_exchange_rate(applied, unit_of_work.market)
    if not command.insist:
        refuse_far_from_futures(action, inputs, recent_futures_prices(view, action))
    unit_of_work.save(corporate_action)
    calendar = view.calendar()
    _warn_of_inputs(unit_of_work, applied, calendar)
    legs_since = _legs_after_the_holdings_date(unit_of_work, action)
    trades_since = [leg for leg in legs_since if leg.cause is Traded]
    # Some brokers book their own adjustment as a trade at zero, which would then count twice.
    at_zero = [leg for leg in trades_since if leg.date == action.ex_date and not leg.price]
    unit_of_work.warn(*input_warnings.own_adjustments(action.id, at_zero))

    covered = view.positions.contracts_on(action.underlying, action.ex_date)
    order = EffectiveOrder(action.ex_date, unit_of_work.commit_number)
    unit_of_work.changes.invalidate(covered, order)
    derivation = derivation or Derivation(unit_of_work)
    completed = complete(unit_of_work, derivation)

    refuse_resizing_held_series(view, action, derivation.adjusted)
    _warn_of_the_outcome(unit_of_work, action, calendar, legs_since)
    if isinstance(action, EarlyExpiry):
        summary = ExpirySummary(view)
        summary.add(derivation.expired_early)
        unit_of_work.warn(*summary.warnings())
        return _receipt(completed, adjustment_of(view, view.find_action(action.id), applied))
    members = members_on_ldt(view, applied)
    return _receipt(completed, describe_adjustment(applied, derivation.adjusted, members))


def warn_of_unused_close(
    action: Action, command: ApplyAction, inputs: Inputs
) -> list[LedgerWarning]:
    """Return a warning if a command gives a close that is not among the inputs that are used."""
    if not command.close or inputs.close:
        return []
    unused = f"{action.id}: a {action.kind} needs no close, so it is not used."
    return [LedgerWarning(unused, "input_not_used")]


def recent_futures_prices(view: LedgerView, action: Action) -> list[Price]:
    """Return the settlement prices with which an action's close can be compared."""
    names = names_of_the_underlying(view, action)
    applied = view.actions.applied(names)
    a_month_before = recent_since(action, ())
    recent = (
        view.applied(row).action
        for row in applied
        if a_month_before < row.ex_date <= action.ex_date
    )
    adjusted_on = (
        other.ex_date
        for other in recent
        if other.is_an_adjustment and not _is_a_renaming_on(action.ex_date, other)
    )
    first = recent_since(action, adjusted_on)
    prices = view.prices
    priced = (parse(code) for name in names for code in prices.contracts_on(name, first))
    futures = [contract.code for contract in priced if follows_the_close(contract)]
    return [
        Price(date=row.date, contract=row.contract, price=row.price)
        for row in prices.between(futures, first, action.ldt)
    ]


def _is_a_renaming_on(day: date, action: Action) -> bool:
    return isinstance(action, NameChange) and action.ex_date == day


def _warn_of_inputs(unit_of_work: UnitOfWork, applied: Applied, calendar: Calendar) -> None:
    action = applied.action
    warn_of_terms(unit_of_work, action, calendar)
    unit_of_work.warn(*factor_warnings(action, applied.inputs, applied.working))
    unit_of_work.warn(*strike_warnings(action, applied.working))
    if unit_of_work.today < action.ldt:
        early = f"its LDT, {action.ldt}, has not come, so its close cannot be known yet."
        unit_of_work.warn(LedgerWarning(f"{action.id}: {early}", "before_ldt"))


def _legs_after_the_holdings_date(unit_of_work: UnitOfWork, action: Action) -> list[Leg]:
    scope = Scope(underlyings={action.underlying, action.new_underlying or action.underlying})
    movements = unit_of_work.view.movements.between(scope, first=action.holdings_date + ONE_DAY)
    return [movement.leg for movement in movements]


def refuse_resizing_held_series(view: LedgerView, action: Action, adjusted: list[Series]) -> None:
    """Positions that move to another underlying must not change the size of a contract there."""
    if action.moves_sizes and action.new_underlying != action.underlying:
        successors = Scope(contracts=[series.successor for series in adjusted if series.successor])
        held = view.positions.held(successors, action.ex_date - ONE_DAY)
        refuse_shared_series(action, {code for _, code, _ in held})


def _warn_of_the_outcome(
    unit_of_work: UnitOfWork, action: Action, calendar: Calendar, legs_since: list[Leg]
) -> None:
    view = unit_of_work.view
    trades_since = (leg for leg in legs_since if leg.cause is Traded)
    one_in_each = {leg.contract: leg for leg in trades_since if action.covers(parse(leg.contract))}
    applied = unit_of_work.actions.applied_on([action.underlying])
    unit_of_work.warn(*warn_of_trades_in_closed_series(view, applied, one_in_each.values()))
    unit_of_work.warn(*warn_of_order_with_a_renaming(view, action))
    on_the_ex_date = [leg for leg in legs_since if leg.date == action.ex_date]
    found = [
        *check_factors_on(view, calendar, action.ex_date, action.underlying),
        *check_exercises_and_transfers(view, on_the_ex_date),
        *check_computed_dividend(view, calendar, action),
    ]
    unit_of_work.warn(*warnings_of(view, found))


def _receipt(completed: Completed, adjustment: Adjustment) -> Application:
    """An application is an adjustment and a receipt in one."""
    own_fields = {field.name: getattr(adjustment, field.name) for field in fields(Adjustment)}
    return completed.receipt(Application, **own_fields)
