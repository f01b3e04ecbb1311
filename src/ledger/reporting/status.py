"""The ledger's state in a few figures: its head, its open positions, and what is left to do."""

from datetime import date, datetime

from ...domain.errors import LedgerWarning
from ...projections.position_scope import Scope
from ...results import Status
from ..controls.check import check
from ..view.ledger_view import LedgerView


def status(view: LedgerView, now: datetime) -> Status:
    _, findings = check(view, None, now)
    return status_with_findings(view, len(findings))


def status_with_findings(view: LedgerView, open_findings: int) -> Status:
    """Return the status, for a caller that has already run the controls and counted findings."""
    log = view.log
    expired_through = view.expired_through()
    return Status(
        commit=view.commit_number,
        hash=log.hash_of(view.commit_number),
        time=log.seal(view.commit_number).time if view.commit_number else None,
        format_version=log.head.format,
        open_positions=view.positions.count_open(Scope()),
        not_applied=tuple(row.id for row in view.actions.listed() if not row.is_applied),
        expired_through=None if expired_through == date.min else expired_through,
        findings=open_findings,
        closed_through=max((close.date for close in view.closes.since()), default=None),
        warnings=tuple(map(_not_durable, log.session.unsafe_settings())),
    )


def _not_durable(setting: str) -> LedgerWarning:
    return LedgerWarning(
        f"the database has {setting}, so a crash can lose commits that were acknowledged.",
        "not_durable",
    )
