"""The steps of a day's work, in the runbook's order, and how far each has come."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from ...domain.actions.kinds import OrdinaryDividend
from ...domain.calendar import ONE_DAY
from ...domain.controls.finding import Finding
from ...domain.errors import abbreviate_list
from ...projections.actions import ActionRow
from ...projections.position_scope import Scope
from ...results import ChecklistStep
from ..view.early_expiries import due_date_of
from ..view.ledger_view import LedgerView
from ..view.overdue_actions import covered_holdings
from .waiting_proposals import WaitingProposals

_MISSING_FIGURES = ("missing_price", "missing_size", "missing_rate")
_AFTER_THE_DAY_BEGINS = "It comes after the day's trades and prices."


@dataclass(frozen=True)
class DayProgress:
    """What the ledger holds for the next day to close.

    Attributes:
        day: That day.
        has_begun: An entry or a price is dated on it, or later.
        checked_through: The last day that the controls looked at: `day`, or the one before.
        findings: The open findings up to `checked_through`.
        trades: How many trades the day has.
        prices: How many settlement prices it has.
        last_day_with_data: The latest day with an entry or a price.
    """

    day: date
    has_begun: bool
    checked_through: date
    findings: Sequence[Finding]
    trades: int
    prices: int
    last_day_with_data: date

    @property
    def is_checked(self) -> bool:
        return self.checked_through == self.day


def steps_of_an_empty_ledger(view: LedgerView, proposals: WaitingProposals) -> list[ChecklistStep]:
    """Return the steps that lead to a first day, for a ledger with no entry and no cash."""
    if view.is_configured():
        settings = ChecklistStep("Settings", "done", "The market's settings are recorded.")
    else:
        detail = "Choose the market's calendar, currency and controls."
        settings = ChecklistStep("Settings", "to do", detail, "configure")
    detail = "Import the accounts, and the first day's trades or the starting balances."
    first_day = ChecklistStep("First day", "to do", detail, "import")
    return [
        *_proposals_step(proposals),
        _unless_proposed(settings, proposals.to_configure()),
        _unless_proposed(first_day, proposals.to_record_anything()),
        ChecklistStep("Close", "waiting", "Import the first day."),
    ]


def steps_of_a_day(
    view: LedgerView, progress: DayProgress, proposals: WaitingProposals
) -> list[ChecklistStep]:
    day = progress.day
    return [
        *_proposals_step(proposals),
        *_action_steps(view, progress, proposals),
        _unless_proposed(_trades_step(progress), proposals.to_record_trades(day)),
        _unless_proposed(_prices_step(progress), proposals.to_record_prices(day)),
        _unless_proposed(_expiry_step(view, progress), proposals.to_expire(day)),
        _unless_proposed(_reconcile_step(view, progress), proposals.to_reconcile(day)),
        _findings_step(progress, proposals),
        _unless_proposed(_close_step(progress), proposals.to_close(day)),
        # These two are done outside the ledger, so it never learns that they are.
        ChecklistStep(
            "Pay", "waiting", "After the close, pay by the statement.", "statement", {"date": day}
        ),
        ChecklistStep(
            "Checkpoint", "waiting", "After the close, sign one for the auditor.", "checkpoint"
        ),
        *_later_days_step(progress),
    ]


def _unless_proposed(step: ChecklistStep, proposal: int | None) -> ChecklistStep:
    """Return a step as it is, or as waiting for approval if a proposal would carry it out."""
    if proposal is None:
        return step
    detail = f"{step.detail} Proposal {proposal} is waiting for approval."
    return ChecklistStep(step.name, "waiting", detail, "approve", {"proposal": proposal})


def _proposals_step(proposals: WaitingProposals) -> Iterator[ChecklistStep]:
    if proposals.descriptions:
        detail = f"To approve: {abbreviate_list(proposals.descriptions)}."
        yield ChecklistStep("Proposals", "to do", detail, "proposals")


def _action_steps(
    view: LedgerView, progress: DayProgress, proposals: WaitingProposals
) -> Iterator[ChecklistStep]:
    """Yield a step for each action that is due by the day, or else one which says that none is.

    An action is due from its Ex-date, and an early expiry from its last day to trade. An ordinary
    dividend that nobody is owed has no step.
    """
    day = progress.day
    due_dates = {row: due_date_of(view, row) for row in view.actions.listed()}
    actions = [row for row, due_date in due_dates.items() if due_date <= day]
    to_apply = [row for row in actions if not row.is_applied and not _is_owed_to_nobody(view, row)]
    for row in to_apply:
        detail = f"{row.id} is due, from {due_dates[row]}."
        step = ChecklistStep("Action", "to do", detail, "apply", {"id": row.id})
        # Only an early expiry is due before its Ex-date.
        expires_at_the_days_close = due_dates[row] == day and day < row.ex_date
        if expires_at_the_days_close and not progress.has_begun:
            step = ChecklistStep("Action", "waiting", f"{detail} {_AFTER_THE_DAY_BEGINS}")
        yield _unless_proposed(step, proposals.to_apply(row.id))

    applied_that_day = [row.id for row in actions if row.is_applied and due_dates[row] == day]
    if applied_that_day:
        yield ChecklistStep("Actions", "done", abbreviate_list(applied_that_day))
    elif not to_apply:
        yield ChecklistStep("Actions", "none", "None is due.")


def _is_owed_to_nobody(view: LedgerView, row: ActionRow) -> bool:
    """Tell whether an action is an ordinary dividend on which nobody holds a contract."""
    action = view.action(row).action
    return isinstance(action, OrdinaryDividend) and not covered_holdings(view, action, Scope())


def _trades_step(progress: DayProgress) -> ChecklistStep:
    detail = f"Imported: {progress.trades:,}."
    return ChecklistStep("Trades", "done" if progress.trades else "to do", detail, "import")


def _prices_step(progress: DayProgress) -> ChecklistStep:
    missing = sum(finding.code in _MISSING_FIGURES for finding in progress.findings)
    detail = f"Imported: {progress.prices:,}."
    if missing:
        detail += f" Missing: {missing:,}."
    is_done = progress.prices and not missing
    return ChecklistStep("Prices", "done" if is_done else "to do", detail, "import")


def _expiry_step(view: LedgerView, progress: DayProgress) -> ChecklistStep:
    day = progress.day
    expired_through = view.expired_through()
    expiring = []
    if expired_through < day:
        expiring = view.positions.contracts_expiring(expired_through + ONE_DAY, day)
    if not expiring:
        detail = "Nothing is left to expire."
        return ChecklistStep("Expiry", "done" if expired_through == day else "none", detail)

    detail = f"{abbreviate_list(expiring, 2)} must expire."
    # The day's prices say which options are in the money. A ledger may also keep no prices at all.
    awaits_prices = not progress.prices and view.prices.has_any()
    if awaits_prices or not progress.has_begun:
        return ChecklistStep("Expiry", "waiting", f"{detail} {_AFTER_THE_DAY_BEGINS}")
    return ChecklistStep("Expiry", "to do", detail, "expire", {"date": day})


def _reconcile_step(view: LedgerView, progress: DayProgress) -> ChecklistStep:
    day = progress.day
    if day in view.controls.statement_days():
        breaks = sum(
            finding.code == "statement_differs" and finding.date == day
            for finding in progress.findings
        )
        if breaks:
            detail = f"Positions that differ from the statement: {breaks:,}."
            return ChecklistStep("Reconcile", "to do", detail, "check", {"as_of": day})
        if progress.is_checked:
            return ChecklistStep("Reconcile", "done", "No break is open.")
    if not progress.has_begun:
        return ChecklistStep("Reconcile", "waiting", _AFTER_THE_DAY_BEGINS)
    detail = "Compare with the exchange's statement, if there is one."
    return ChecklistStep("Reconcile", "to do", detail, "reconcile", {"as_of": day})


def _findings_step(progress: DayProgress, proposals: WaitingProposals) -> ChecklistStep:
    findings = progress.findings
    arguments = {"as_of": progress.checked_through}
    if not findings:
        if progress.is_checked:
            return ChecklistStep("Findings", "done", "None.", "check", arguments)
        return ChecklistStep("Findings", "waiting", "None so far. The day has not begun.")

    if progress.is_checked:
        stopping = sum(finding.stops_close for finding in findings)
        detail = f"Open: {len(findings):,}. Stopping the close: {stopping:,}."
    else:
        detail = f"Open from earlier days: {len(findings):,}."
    step = ChecklistStep("Findings", "to do", detail, "check", arguments)
    return _unless_proposed(step, proposals.to_acknowledge())


def _close_step(progress: DayProgress) -> ChecklistStep:
    day = progress.day
    arguments = {"date": day}
    if not progress.is_checked:
        return ChecklistStep("Close", "waiting", _AFTER_THE_DAY_BEGINS, "close-day", arguments)
    if any(finding.stops_close for finding in progress.findings):
        return ChecklistStep("Close", "waiting", "Findings stop it.", "close-day", arguments)
    if progress.has_begun:
        detail = f"{day} can be closed."
    else:
        detail = f"Nothing is held or traded. {day} can be closed once it is over."
    return ChecklistStep("Close", "to do", detail, "close-day", arguments)


def _later_days_step(progress: DayProgress) -> Iterator[ChecklistStep]:
    latest = progress.last_day_with_data
    if latest > progress.day:
        detail = f"Open up to {latest}. Their findings are not counted here."
        yield ChecklistStep("Later days", "to do", detail, "check", {"as_of": latest})
