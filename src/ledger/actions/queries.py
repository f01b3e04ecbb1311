"""The queries about corporate actions: their histories, their allocations and their notices."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...adapters.files.output_files import replacing
from ...domain.actions import documents
from ...domain.actions.documents import DocumentKept
from ...domain.actions.lifecycle import (
    ActionEvent,
    Applied,
    predecessor_named_by,
    status_after,
    successor_named_by,
)
from ...domain.commits import Sealed
from ...domain.errors import ExdateError
from ...projections.actions import ActionRow
from ...results import AccountShare, ActionRecord, KeptDocument, Rows, Step
from ..view.adjustments import adjustment_of
from ..view.ledger_view import LedgerView
from ..view.no_match import warn_of_no_match
from ..view.query_context import Filters, QueryContext, query_context


def list_actions(query: QueryContext, action_id: str | None) -> Rows[ActionRecord]:
    """Return the actions with an Ex-date up to the query's date, or just the one with an id."""
    view = query.view
    rows = view.actions.listed(query.scope.underlyings, withdrawn=True)
    if action_id is not None:
        wanted = view.find_action(action_id)
        rows = [row for row in rows if row == wanted]
    if query.as_of is not None:
        rows = [row for row in rows if row.ex_date <= query.as_of]
    records = []
    for row in rows:
        history = [(event, view.log.seal(commit)) for event, commit in _history(view, row)]
        records.append(action_record(history))
    # An action on every underlying is listed whatever the filter, so rows do not show that it is
    # spelt rightly.
    warnings = warn_of_no_match(view, query.names, "action")
    return Rows(records, query.as_of, view.commit_number, warnings)


def _history(view: LedgerView, row: ActionRow) -> list[tuple[ActionEvent, int]]:
    """Return an action's events, oldest first, each with the number of its commit."""
    commits = view.actions.commits_of(row.id)  # It may go on past the view's commit.
    return list(zip(view.action(row).history, commits, strict=False))


def action_record(history: Sequence[tuple[ActionEvent, Sealed]]) -> ActionRecord:
    """Describe an action, given its events, oldest first, each with the seal of its commit."""
    steps = tuple(_step(event, seal) for event, seal in history)
    latest_event, _ = history[-1]
    action = latest_event.action
    predecessors = [step.replaces for step in steps if step.replaces]
    return ActionRecord(
        id=action.id,
        kind=action.kind,
        underlying=action.underlying,
        ldt=action.ldt,
        ex_date=action.ex_date,
        status=status_after(latest_event),
        factor=steps[-1].factor,
        strike_factor=steps[-1].strike_factor,
        action=action,
        history=steps,
        replaces=predecessors[-1] if predecessors else None,
        replaced_by=steps[-1].replaced_by,
    )


def _step(event: ActionEvent, seal: Sealed) -> Step:
    step = Step(
        step=event.verb,
        commit=seal.version,
        time=seal.time,
        actor=seal.actor,
        reason=seal.reason,
        action=event.action,
        replaces=predecessor_named_by(event),
        replaced_by=successor_named_by(event),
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
        rounding_account=event.rounding_account,
    )


def allocation(view: LedgerView, action_id: str, filters: Filters) -> Rows[AccountShare]:
    """Return each account's share in an applied action. Memberships are those on its LDT."""
    row = view.find_action(action_id)
    if not row.is_applied:
        raise ExdateError(
            f"{row.id} is not applied at commit {view.commit_number}.", "action_not_applied"
        )
    adjustment = adjustment_of(view, row, view.applied(row))
    query = query_context(view.log, view.commit_number, adjustment.action.ldt, filters)
    scope = query.scope
    shares = [
        share for share in adjustment.shares() if scope.includes(share.account, share.contract)
    ]
    warnings = [] if shares else warn_of_no_match(view, query.names, "holding")
    return Rows(shares, row.ex_date, view.commit_number, warnings)


def kept_document(view: LedgerView, action_id: str) -> KeptDocument:
    """Return the file that an action's current terms were announced from."""
    row = view.find_action(action_id)
    document = view.action(row).action.document
    if not (document and document.sha256):
        raise _not_announced_from_a_file(view, row)
    kept = view.log.stream(DocumentKept, documents.stream_of(document.sha256))
    if not kept:
        raise ExdateError(
            f"only the hash of {document.name} was kept: SHA-256 {document.sha256}. That is so "
            f"for an action announced in format 1. If {row.id} is newer, run verify.",
            "no_document",
        )
    # Reading `content` checks the bytes. Check them against the hash that the action names.
    content = replace(kept[0], sha256=document.sha256).content
    return KeptDocument(row.id, document.name, document.sha256, len(content), content)


def _not_announced_from_a_file(view: LedgerView, row: ActionRow) -> ExdateError:
    hint = ""
    for event, commit in _history(view, row):
        document = event.action.document
        if document and document.sha256:
            hint = f" Its earlier terms had one: add --known-at {commit}."
    return ExdateError(f"{row.id} was not announced from a file.{hint}", "no_document")


def save_document(document: KeptDocument, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_bytes(document.content)
