"""Announcing, applying, reversing and withdrawing corporate actions."""

from dataclasses import fields, replace

from ...domain import input_warnings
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
from ...domain.actions.lifecycle import CorporateAction, terms_warnings
from ...domain.calendar import ONE_DAY, Calendar, Turn
from ...domain.contracts import parse
from ...domain.documents import DocumentKept, kept
from ...domain.errors import LedgerWarning
from ...domain.findings.finding import as_warning
from ...domain.market import Allocation
from ...domain.positions import ADJUSTMENTS, Reversed, Traded
from ...domain.registers import Price
from ...projections import actions, holdings, movements, registers
from ...projections.scope import Scope, contracts_on
from ...results import Adjustment, Announcement, Application, Receipt
from ..commit.completion import Completed, complete
from ..commit.derivation import Derivation
from ..commit.unit import Unit
from ..loading import factors
from ..loading.actions import find
from ..loading.adjustments import adjustment_of, described, members_on_ldt
from ..loading.closed_series import in_closed_series
from ..loading.market import calendar_of, market_of
from ..loading.standing import settled


def announce(unit: Unit, action: Action, file: bytes | None, *, amend: bool) -> Announcement:
    """`file` is given only if the action is just what that file says."""
    calendar = calendar_of(unit.log, unit.number)
    action = action.in_market(calendar)
    listed = actions.find(unit.session, action.id, unit.number)
    aggregate = unit.log.action(action.id, listed.version) if listed else CorporateAction(action.id)
    earlier = [(step.action, step.action.document) for step in aggregate.history]
    if (
        action.document
        and action.document.sha256
        and not file
        and (action, action.document) not in earlier
    ):
        altered = (
            f"{action.id}: these terms are not shown to be those of {action.document.name}, so "
            "they are recorded without that file and its hash."
        )
        unit.warn(LedgerWarning(altered, "document_dropped"))
        action = replace(action, document=replace(action.document, sha256=""))
    aggregate.announce(action, amend=amend)
    if events := aggregate.collect_events():
        unit.add(events)
        if file and not unit.log.stream(DocumentKept, (new := kept(file)).originator_id):
            unit.add([new])
    action = replace(action, ldt=aggregate.action.ldt)
    _warn_of_terms(unit, action, calendar)
    return complete(unit).receipt(Announcement, id=action.id, action=action, needs=action.needs)


def apply(
    unit: Unit, action_id: str, given: Inputs, allocation: Allocation | None, *, insist: bool
) -> Application:
    listed = find(unit.log, action_id, unit.number)
    aggregate = unit.log.action(listed.id, listed.version)
    action = aggregate.action
    usual = market_of(unit.log, listed.commit) if listed.is_applied else unit.market
    given = replace(given, allocation=allocation or usual.allocation)
    applied = aggregate.apply(used_inputs(action, given), insist=insist)
    if given.close and not applied.inputs.close:
        unused = f"{action.id}: a {action.kind} needs no close, so it is not used."
        unit.warn(LedgerWarning(unused, "input_not_used"))
    if listed.is_applied:
        return _application(Completed(unit, (), ()), adjustment_of(unit.log, listed, unit.number))
    if not insist:
        refuse_far_from_futures(action, applied.inputs, _recent_futures_prices(unit, action))
    unit.add(aggregate.collect_events())
    _warn_of_terms(unit, action, calendar := calendar_of(unit.log, unit.number))
    unit.warn(*factor_warnings(action, applied.inputs, applied.working))
    unit.warn(*strike_warnings(action, applied.working))
    if unit.today < action.ldt:
        early = (
            f"{action.id}: its LDT, {action.ldt}, has not come, so its close cannot be known yet."
        )
        unit.warn(LedgerWarning(early, "before_ldt"))
    unit.footprint.disturb(
        contracts_on(unit.session, action.underlying, action.ex_date),
        Turn(action.ex_date, unit.number),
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
        held = holdings.held(unit.session, landing, action.ex_date - ONE_DAY, unit.number)
        refuse_shared_series(action, {code for _, code, _ in held})
    unit.warn(
        *in_closed_series(
            unit.session, unit.number, unit.applied_on([action.underlying]), trades.values()
        )
    )
    found = factors.of_a_share(unit.log, unit.number, calendar, action.ex_date, action.underlying)
    unit.warn(*map(as_warning, settled(unit.log, unit.number, calendar, found)))
    members = members_on_ldt(unit.log, applied, unit.number)
    return _application(completed, described(applied, derivation.adjusted, members))


def reverse(unit: Unit, action_id: str) -> Receipt:
    listed = find(unit.log, action_id, unit.number)
    aggregate = unit.log.action(listed.id, listed.version)
    aggregate.reverse()
    unit.add(aggregate.collect_events())
    made = movements.referring_to(unit.session, [listed.id])
    standing = [p for p in made if p.leg.cause in ADJUSTMENTS and p.stands]
    derivation = Derivation(unit)
    unit.footprint.resize((listed.underlying, listed.new_underlying), listed.ex_date)
    derivation.undo(sorted(standing, key=lambda p: -p.version), Reversed, listed.commit)
    return complete(unit, derivation).receipt(Receipt)


def withdraw(unit: Unit, action_id: str) -> Receipt:
    listed = find(unit.log, action_id, unit.number)
    aggregate = unit.log.action(listed.id, listed.version)
    aggregate.withdraw()
    unit.add(aggregate.collect_events())
    return complete(unit).receipt(Receipt)


def _recent_futures_prices(unit: Unit, action: Action) -> list[Price]:
    first = recent_since(action, (its.ex_date for its in unit.applied_on([action.underlying])))
    priced = map(parse, registers.priced_on(unit.session, action.underlying, first))
    futures = [contract.code for contract in priced if contract.strike is None]
    prices = registers.prices_between(unit.session, futures, first, action.ldt, unit.number)
    return [Price(date=day, contract=code, price=price) for day, code, price, *_ in prices]


def _application(completed: Completed, adjustment: Adjustment) -> Application:
    """An application is an adjustment and a receipt in one."""
    working = {field.name: getattr(adjustment, field.name) for field in fields(Adjustment)}
    return completed.receipt(Application, **working)


def _warn_of_terms(unit: Unit, action: Action, calendar: Calendar) -> None:
    listed = actions.listed(unit.session, unit.number, [action.underlying])
    others = (unit.log.action(other.id, other.version).action for other in listed)
    unit.warn(*terms_warnings(action, others, calendar))
