"""Looking up corporate actions: their steps, and each account's share in one."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...domain.actions import documents
from ...domain.actions.documents import DocumentKept
from ...domain.actions.lifecycle import ActionEvent, Applied, status_after
from ...domain.commits import Sealed
from ...domain.errors import ExdateError
from ...projections.by_session import actions
from ...results import AccountShare, ActionRecord, KeptDocument, Rows, Step
from ..view.by_log.actions import find
from ..view.by_log.adjustments import adjustment_of
from ..view.query_context import Filters, QueryContext, query_context


class Signed(NamedTuple):
    """A step in an action's life, with the seal of its commit."""

    event: ActionEvent
    seal: Sealed


def records(view: QueryContext, action_id: str | None) -> Rows[ActionRecord]:
    log, found = (
        view.log,
        actions.listed(view.session, view.known, view.scope.underlyings, withdrawn=True),
    )
    if action_id is not None:
        wanted = find(log, action_id, view.known)
        found = [listed for listed in found if listed == wanted]
    rows = []
    for listed in found:
        if view.as_of is None or listed.ex_date <= view.as_of:
            seals = map(log.seal, actions.commits(view.session, listed.id))
            events = log.action(listed.id, listed.version).history
            rows.append(record_of(list(map(Signed, events, seals))))
    return Rows(rows, view.as_of, view.known)


def record_of(life: Sequence[Signed]) -> ActionRecord:
    steps = tuple(map(_step, life))
    last = steps[-1]
    return ActionRecord(
        id=last.action.id,
        kind=last.action.kind,
        underlying=last.action.underlying,
        ldt=last.action.ldt,
        ex_date=last.action.ex_date,
        status=status_after(life[-1].event),
        factor=last.factor,
        strike_factor=last.strike_factor,
        action=last.action,
        history=steps,
    )


def _step(signed: Signed) -> Step:
    event, seal = signed
    step = Step(
        step=event.verb,
        commit=seal.version,
        time=seal.time,
        actor=seal.actor,
        reason=seal.reason,
        action=event.action,
    )
    if not isinstance(event, Applied):
        return step
    return replace(
        step,
        close=event.inputs.close,
        fx=event.inputs.fx,
        allocation=event.inputs.allocation,
        factor=event.working.factor,
        strike_factor=event.working.strike_factor,
    )


def allocation(view: QueryContext, action_id: str, filters: Filters) -> Rows[AccountShare]:
    listed = find(view.log, action_id, view.known)
    if not listed.is_applied:
        raise ExdateError(
            f"{listed.id} is not applied at commit {view.known}.", "action_not_applied"
        )
    adjustment = adjustment_of(view.log, listed, view.known)
    scope = query_context(view.log, view.known, adjustment.action.ldt, filters).scope
    shares = (
        share for share in adjustment.shares() if scope.includes(share.account, share.contract)
    )
    return Rows(shares, listed.ex_date, view.known)


def document(view: QueryContext, action_id: str) -> KeptDocument:
    listed = find(view.log, action_id, view.known)
    history = view.log.action(listed.id, listed.version).history
    if not ((named := history[-1].action.document) and named.sha256):
        steps = zip(actions.commits(view.session, listed.id), history, strict=False)
        had = [commit for commit, step in steps if (d := step.action.document) and d.sha256]
        hint = f" Its earlier terms had one: add --known-at {had[-1]}." if had else ""
        raise ExdateError(f"{listed.id} was not announced from a file.{hint}", "no_document")
    for kept in view.log.stream(DocumentKept, documents.stream_of(named.sha256)):
        content = replace(kept, sha256=named.sha256).content
        return KeptDocument(listed.id, named.name, named.sha256, len(content), content)
    raise ExdateError(
        f"only the hash of {named.name} was kept: SHA-256 {named.sha256}. That is so for an action "
        f"announced in format 1. If {listed.id} is newer, run verify.",
        "no_document",
    )
