"""Applying a corporate action."""

from dataclasses import fields, replace

from ...domain.actions import Action
from ...domain.actions.adjustment import refuse_shared_series
from ...domain.actions.factors import (
    Inputs,
    factor_warnings,
    recent_since,
    refuse_far_from_futures,
    strike_warnings,
    used_inputs,
)
from ...domain.calendar import ONE_DAY, EffectiveOrder
from ...domain.contracts import parse
from ...domain.controls import input_warnings
from ...domain.controls.finding import as_warning
from ...domain.errors import LedgerWarning
from ...domain.facts.prices import Price
from ...domain.market import Allocation
from ...domain.positions.movements import Traded
from ...projections.by_session import movements, positions
from ...projections.by_session import prices as projections_prices
from ...projections.scope import Scope, contracts_on
from ...results import Adjustment, Application
from ..commit.completion import Completed, complete
from ..commit.derivation import Derivation
from ..commit.unit_of_work import UnitOfWork
from ..controls import factors
from ..controls.open_findings import without_acknowledged
from ..view.by_log.actions import find
from ..view.by_log.adjustments import adjustment_of, described, members_on_ldt
from ..view.by_log.calendar import calendar_of, market_of
from ..view.by_log.closed_series import in_closed_series
from ..view.ledger_view import LedgerView
from .announce import warn_of_terms


def apply(
    unit: UnitOfWork, action_id: str, given: Inputs, allocation: Allocation | None, *, insist: bool
) -> Application:
    listed = find(unit.log, action_id, unit.number)
    aggregate = unit.log.action(listed.id, listed.version)
    action = aggregate.action
    usual = market_of(unit.log, listed.commit) if listed.is_applied else unit.market
    given = replace(given, allocation=allocation or usual.allocation)
    applied = aggregate.apply_to_positions(used_inputs(action, given), insist=insist)
    if given.close and not applied.inputs.close:
        unused = f"{action.id}: a {action.kind} needs no close, so it is not used."
        unit.warn(LedgerWarning(unused, "input_not_used"))
    if listed.is_applied:
        return _application(Completed(unit, (), ()), adjustment_of(unit.log, listed, unit.number))
    if not insist:
        refuse_far_from_futures(action, applied.inputs, _recent_futures_prices(unit, action))
    unit.add(aggregate.collect_events())
    warn_of_terms(unit, action, calendar := calendar_of(unit.log, unit.number))
    unit.warn(*factor_warnings(action, applied.inputs, applied.working))
    unit.warn(*strike_warnings(action, applied.working))
    if unit.today < action.ldt:
        early = (
            f"{action.id}: its LDT, {action.ldt}, has not come, so its close cannot be known yet."
        )
        unit.warn(LedgerWarning(early, "before_ldt"))
    unit.footprint.disturb(
        contracts_on(unit.session, action.underlying, action.ex_date),
        EffectiveOrder(action.ex_date, unit.number),
    )
    scope = Scope(underlyings={action.underlying, action.new_underlying or action.underlying})
    since = movements.between(unit.session, scope, unit.number, first=action.ex_date)
    traded = [posted.leg for posted in since if posted.leg.cause is Traded]
    at_zero = [leg for leg in traded if leg.date == action.ex_date and not leg.price]
    unit.warn(*input_warnings.own_adjustments(action.id, at_zero))
    trades = {t.contract: t for t in traded if action.covers(parse(t.contract))}
    derivation = Derivation(unit)
    completed = complete(unit, derivation)
    if action.moves_sizes and action.new_underlying != action.underlying:
        landing = Scope(contracts=[s.successor for s in derivation.adjusted if s.successor])
        held = positions.held(unit.session, landing, action.ex_date - ONE_DAY, unit.number)
        refuse_shared_series(action, {code for _, code, _ in held})
    unit.warn(
        *in_closed_series(
            unit.session, unit.number, unit.applied_on([action.underlying]), trades.values()
        )
    )
    view = LedgerView(unit.log, unit.number)
    found = factors.check_underlying(view, calendar, action.ex_date, action.underlying)
    unit.warn(*map(as_warning, without_acknowledged(view, calendar, found)))
    members = members_on_ldt(unit.log, applied, unit.number)
    return _application(completed, described(applied, derivation.adjusted, members))


def _recent_futures_prices(unit: UnitOfWork, action: Action) -> list[Price]:
    first = recent_since(action, (its.ex_date for its in unit.applied_on([action.underlying])))
    priced = map(parse, projections_prices.priced_on(unit.session, action.underlying, first))
    futures = [contract.code for contract in priced if contract.strike is None]
    prices = projections_prices.prices_between(
        unit.session, futures, first, action.ldt, unit.number
    )
    return [Price(date=day, contract=code, price=price) for day, code, price, *_ in prices]


def _application(completed: Completed, adjustment: Adjustment) -> Application:
    """An application is an adjustment and a receipt in one."""
    working = {field.name: getattr(adjustment, field.name) for field in fields(Adjustment)}
    return completed.receipt(Application, **working)
