"""The next day to close, and how far each of its steps has come."""

from collections.abc import Sequence
from datetime import date, datetime

from ...domain.actions.kinds import OrdinaryDividend
from ...domain.calendar import ONE_DAY, Calendar
from ...domain.controls.business_day import BusinessDay
from ...domain.controls.finding import Finding
from ...domain.errors import abbreviate_list
from ...domain.positions.movements import Traded
from ...projections.actions import ActionRow
from ...projections.position_scope import Scope
from ...results import Checklist, ChecklistStep
from ..controls.check import check, latest_day
from ..governance.proposals import list_proposals
from ..view.early_expiries import due_date_of
from ..view.ledger_view import LedgerView
from ..view.overdue_actions import covered_holdings
from .status import status_with_findings


def checklist(view: LedgerView, now: datetime) -> Checklist:
    """List the steps of the day after the last close, or else of the latest day with data."""
    calendar = view.calendar()
    today = _today(view, calendar, now)
    day_after_last_close = calendar.after(max(calendar.closed)) if calendar.closed else None

    # The controls load the day's movements anyway, so the trades are counted as they go by.
    # `on_batch` sees only the checked day. That day is None if the ledger has no entry or price.
    trade_counts: list[int] = []
    checked_day, findings = check(
        view,
        day_after_last_close,
        now,
        on_batch=lambda batch: trade_counts.append(_count_trades(batch)),
    )
    day = calendar.on_or_after(checked_day or today)

    steps = [
        *_proposal_steps(view),
        *_action_steps(view, day, today),
        _trades_step(sum(trade_counts)),
        _prices_step(view, day, findings),
        _expiry_step(view, day),
        _findings_step(day, findings),
        _close_step(day, today, findings, has_data=checked_day is not None),
    ]
    if calendar.closed:
        steps += _later_days_steps(view, calendar, day)
    return Checklist(day, tuple(steps), tuple(findings), status_with_findings(view, len(findings)))


def default_date(view: LedgerView) -> date | None:
    """Return the last closed day, or else the latest day with data, or None if there is none."""
    calendar = view.calendar()
    return max(calendar.closed, default=None) or latest_day(view, calendar)


def _today(view: LedgerView, calendar: Calendar, now: datetime) -> date:
    """Return the market's date now or, for a view of an earlier commit, when that was made.

    Commit 0 has no time of its own, so it takes that of commit 1.
    """
    if not view.is_at_head:
        now = view.log.seal(max(view.commit_number, 1)).time
    return calendar.market.date_of(now)


def _count_trades(batch: BusinessDay) -> int:
    return len({leg.reference for leg in batch.legs() if leg.cause is Traded})


def _proposal_steps(view: LedgerView) -> list[ChecklistStep]:
    """Return a step for the proposals that wait for approval at the view's commit, if any do."""
    commit_number = view.commit_number
    # A proposal's number is that of the commit that made it.
    commands = [
        proposal.command
        for proposal in list_proposals(view.log, with_ended=not view.is_at_head)
        if proposal.proposal <= commit_number
        and (proposal.decided_in is None or proposal.decided_in > commit_number)
    ]
    if not commands:
        return []
    detail = f"To approve: {abbreviate_list(commands)}."
    return [ChecklistStep("Proposals", "to do", detail, "proposals")]


def _action_steps(view: LedgerView, day: date, today: date) -> list[ChecklistStep]:
    """Return a step for each action that is due, or else one step which says that none is.

    An action is due once its Ex-date has come, even if the day to close is an earlier one. An early
    expiry is due from its last day to trade. An ordinary dividend that nobody is owed has no step.
    """
    due_dates = {row: due_date_of(view, row) for row in view.actions.listed()}
    actions = [row for row, due_date in due_dates.items() if due_date <= max(day, today)]
    due = [row for row in actions if not row.is_applied and not _is_owed_to_nobody(view, row)]
    if due:
        return [
            ChecklistStep(
                "Action",
                "to do",
                f"{row.id} is due, from {due_dates[row]}.",
                "apply",
                {"id": row.id},
            )
            for row in due
        ]
    applied_that_day = [row.id for row in actions if row.is_applied and due_dates[row] == day]
    if applied_that_day:
        return [ChecklistStep("Actions", "done", abbreviate_list(applied_that_day))]
    return [ChecklistStep("Actions", "none", "None is due.")]


def _is_owed_to_nobody(view: LedgerView, row: ActionRow) -> bool:
    """Tell whether an action is an ordinary dividend on which nobody holds a contract."""
    action = view.action(row).action
    return isinstance(action, OrdinaryDividend) and not covered_holdings(view, action, Scope())


def _trades_step(trades: int) -> ChecklistStep:
    return ChecklistStep(
        "Trades", "done" if trades else "to do", f"Imported: {trades:,}.", "import"
    )


def _prices_step(view: LedgerView, day: date, findings: Sequence[Finding]) -> ChecklistStep:
    imported = view.prices.counts_by_day(view.prices.contracts(), day, day).get(day, 0)
    missing_figures = ("missing_price", "missing_size", "missing_rate")
    missing = sum(finding.code in missing_figures for finding in findings)
    detail = f"Imported: {imported:,}."
    if missing:
        detail += f" Missing: {missing:,}."
    return ChecklistStep(
        "Prices", "done" if imported and not missing else "to do", detail, "import"
    )


def _expiry_step(view: LedgerView, day: date) -> ChecklistStep:
    expired_through = view.expired_through()
    if expired_through < day:
        expiring = view.positions.contracts_expiring(expired_through + ONE_DAY, day)
        if expiring:
            detail = f"{abbreviate_list(expiring, 2)} must expire."
            return ChecklistStep("Expiry", "to do", detail, "expire", {"date": day})
    return ChecklistStep(
        "Expiry", "done" if expired_through == day else "none", "Nothing is left to expire."
    )


def _findings_step(day: date, findings: Sequence[Finding]) -> ChecklistStep:
    if not findings:
        return ChecklistStep("Findings", "done", "None.", "check", {"as_of": day})
    stopping = sum(finding.stops_close for finding in findings)
    detail = f"Open: {len(findings):,}. Stopping the close: {stopping:,}."
    return ChecklistStep("Findings", "to do", detail, "check", {"as_of": day})


def _close_step(
    day: date, today: date, findings: Sequence[Finding], *, has_data: bool
) -> ChecklistStep:
    if not has_data:
        obstacle = "Import the first day."
    elif day > today:
        obstacle = "The day has not come."
    elif any(finding.stops_close for finding in findings):
        obstacle = "Findings stop it."
    else:
        return ChecklistStep("Close", "to do", f"{day} can be closed.", "close-day", {"date": day})
    return ChecklistStep("Close", "waiting", obstacle, "close-day", {"date": day})


def _later_days_steps(view: LedgerView, calendar: Calendar, day: date) -> list[ChecklistStep]:
    latest = latest_day(view, calendar)
    if latest is None or latest <= day:
        return []
    detail = f"Later days are open too, up to {latest}. Their findings are not counted here."
    return [ChecklistStep("Later days", "to do", detail, "check")]
