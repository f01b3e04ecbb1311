"""Announcing, applying and reversing corporate actions, and looking them up."""

from collections.abc import Sequence
from typing import get_args

from ..adapters.store.log import Log
from ..domain import values
from ..domain.actions import Action
from ..domain.allocation import Allocation
from ..domain.commits import Sealed
from ..domain.corporate_action import (
    ActionEvent,
    ActionReversed,
    Applied,
    CorporateAction,
    terms_warnings,
)
from ..domain.errors import ExdateError, quoted, some
from ..domain.exact import ratio
from ..domain.factors import Inputs, factor_warnings, used_inputs
from ..domain.positions import ADJUSTMENTS, Reversed, Traded
from ..projections import actions, holdings, movements
from ..projections.actions import Listed
from ..projections.holdings import Scope
from ..results import (
    AccountShare,
    ActionRecord,
    Adjustment,
    Announcement,
    Application,
    Receipt,
    Rows,
    Step,
)
from .adjusting import adjust_contracts, described, members_on_ldt
from .deriving import Derivation
from .settling import settle
from .unit import Unit
from .view import Filters, View, view_of


def announce(unit: Unit, action: Action, *, amend: bool) -> Announcement:
    listed = actions.find(unit.session, action.id, unit.number)
    aggregate = unit.log.action(action.id, listed.version) if listed else CorporateAction(action.id)
    aggregate.announce(action, amend=amend)
    unit.add(aggregate.collect_events())
    _warn_of_terms(unit, action)
    return Announcement(**vars(settle(unit)), id=action.id, action=action, needs=action.needs)


def checked_inputs(
    close: object, fx: object, factor: object, strike_factor: object, allocation: Allocation
) -> Inputs:
    if allocation not in get_args(Allocation):
        raise ExdateError(
            f"allocation {quoted(allocation)} must be one of {', '.join(get_args(Allocation))}."
        )
    return Inputs(
        None if close is None else values.positive(close, "close"),
        None if fx is None else values.positive(fx, "fx"),
        None if factor is None else ratio(factor, "factor"),
        None if strike_factor is None else ratio(strike_factor, "strike factor"),
        allocation,
    )


def apply(unit: Unit, action_id: str, given: Inputs, *, insist: bool) -> Application:
    listed = _find(unit.log, action_id, unit.number)
    aggregate = unit.log.action(listed.id, listed.version)
    action = aggregate.action
    applied = aggregate.apply(used_inputs(action, given), insist=insist)
    if given.close and not applied.inputs.close:
        unit.warnings.append(f"{action.id}: a {action.kind} needs no close, so it is not used.")
    if listed.is_applied:
        return Application(**vars(settle(unit)), **vars(_adjustment(unit.log, listed, unit.number)))
    unit.add(aggregate.collect_events())
    _warn_of_terms(unit, action)
    unit.warnings += factor_warnings(action, applied.inputs, applied.working)
    for code in holdings.contracts_on(unit.session, action.underlying):
        unit.disturb(code, (action.ex_date, unit.number))
    since = movements.between(
        unit.session, Scope(None, [action.underlying]), unit.number, action.ex_date
    )
    trades = {p.leg.contract: p.leg for p in since if p.leg.cause is Traded}
    derivation = Derivation(unit)
    receipt = settle(unit, derivation, trades.values())
    members = members_on_ldt(unit.log, applied, unit.number)
    return Application(**vars(receipt), **vars(described(applied, derivation.adjusted, members)))


def reverse(unit: Unit, action_id: str) -> Receipt:
    listed = _find(unit.log, action_id, unit.number)
    aggregate = unit.log.action(listed.id, listed.version)
    aggregate.reverse()
    unit.add(aggregate.collect_events())
    made = movements.referring_to(unit.session, [listed.id])
    standing = [p for p in made if p.leg.cause in ADJUSTMENTS and p.stands]
    derivation = Derivation(unit)
    derivation.undo(sorted(standing, key=lambda p: -p.version), Reversed, listed.commit)
    return settle(unit, derivation)


def allocation(view: View, action_id: str, filters: Filters) -> Rows[AccountShare]:
    listed = _find(view.log, action_id, view.known)
    if not listed.is_applied:
        raise ExdateError(f"{listed.id} is not applied at commit {view.known}.")
    adjustment = _adjustment(view.log, listed, view.known)
    scope = view_of(view.log, view.known, adjustment.action.ldt, **filters).scope
    shares = (
        share for share in adjustment.shares() if scope.includes(share.account, share.contract)
    )
    return Rows(shares, listed.ex_date, view.known)


def _adjustment(log: Log, listed: Listed, known: int) -> Adjustment:
    applied = log.applied(listed.id, listed.version)
    codes = holdings.contracts_on(log.session, listed.underlying)
    adjusted = adjust_contracts(log, listed, applied, codes, known)
    return described(applied, adjusted, members_on_ldt(log, applied, known))


def records(view: View, action_id: str | None) -> Rows[ActionRecord]:
    log, found = view.log, actions.listed(view.session, view.known, view.scope.underlyings)
    if action_id is not None:
        wanted = _find(log, action_id, view.known)
        found = [listed for listed in found if listed == wanted]
    rows = []
    for listed in found:
        if view.as_of is None or listed.ex_date <= view.as_of:
            seals = map(log.seal, actions.commits(view.session, listed.id))
            events = log.action(listed.id, listed.version).history
            rows.append(record_of(list(zip(events, seals, strict=False))))
    return Rows(rows, view.as_of, view.known)


def record_of(life: Sequence[tuple[ActionEvent, Sealed]]) -> ActionRecord:
    steps = tuple(_step(event, seal) for event, seal in life)
    last, action = steps[-1], steps[-1].action
    status = last.step if last.step in (Applied.verb, ActionReversed.verb) else "announced"
    heading = (action.id, action.kind, action.underlying, action.ldt, action.ex_date)
    return ActionRecord(*heading, status, last.factor, last.strike_factor, action, steps)


def _step(event: ActionEvent, seal: Sealed) -> Step:
    step = (event.verb, seal.version, seal.time, seal.actor, seal.reason, event.action)
    if not isinstance(event, Applied):
        return Step(*step)
    inputs, working = event.inputs, event.working
    return Step(
        *step, inputs.close, inputs.fx, inputs.allocation, working.factor, working.strike_factor
    )


def _find(log: Log, action_id: str, known: int) -> Listed:
    if listed := actions.find(log.session, values.name(action_id, "the action's id"), known):
        return listed
    latest = [listed.id for listed in reversed(actions.listed(log.session, known))]
    hint = f"Announced: {some(latest)}." if latest else "Announce it first."
    raise ExdateError(f"there is no action {quoted(action_id)}. {hint}")


def _warn_of_terms(unit: Unit, action: Action) -> None:
    others = actions.listed(unit.session, unit.number, [action.underlying])
    unit.warnings += terms_warnings(
        action, (unit.log.action(o.id, o.version).action for o in others)
    )
