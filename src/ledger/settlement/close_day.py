"""Closing a day: checking it, and fixing what each account is due for it."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import ClassVar

from ...domain import values
from ...domain.arithmetic import difference, total
from ...domain.calendar import Calendar
from ...domain.closing import DayClosed, describe_days_left_out, refuse_out_of_turn
from ...domain.codes import WarningCode
from ...domain.controls.finding import Finding, as_warnings
from ...domain.errors import FAULTS_SHOWN, ExdateError, Fault, LedgerWarning
from ...domain.valuation.computed_distributions import changes_to_record
from ...domain.valuation.dues import by_party
from ...domain.values import set_frozen_fields
from ...projections.position_scope import Scope
from ...results import ClearerTotal, DayClose
from ...results.money import FIGURES
from ..commit.command import Command, handler_of
from ..commit.completion import complete
from ..commit.unit_of_work import UnitOfWork
from ..controls.open_findings import (
    check_clock,
    open_findings,
    without_acknowledged,
    without_repeated_advisories,
)
from ..view.dues import VariationAccumulator, close_event, dues_of
from .first_close import check_skipped_days


@dataclass(frozen=True)
class CloseDay(Command[DayClose]):
    name: ClassVar[str] = "close-day"
    result_type: ClassVar = DayClose
    flags_in_text: ClassVar = ("insist",)

    date: datetime.date
    insist: bool = False  # Close it despite findings.

    def __post_init__(self) -> None:
        set_frozen_fields(self, date=values.day(self.date, "the date"))

    @property
    def reason_needed_for(self) -> str | None:
        return "close-day --insist" if self.insist else None


@handler_of(CloseDay)
def close_day(unit_of_work: UnitOfWork, command: CloseDay) -> DayClose:
    view = unit_of_work.view
    calendar = view.calendar()
    if command.date in calendar.closed:  # A repeat gets the figures that were fixed.
        close = close_event(view, view.closes.of(command.date))
    else:
        close = _close(unit_of_work, command, calendar)
    return complete(unit_of_work).receipt(
        DayClose,
        date=close.date,
        accounts=len(close.dues),
        **{name: total(getattr(due, name) for due in close.dues) for name in FIGURES},
        overridden=close.overridden,
        clearing_members=tuple(_totals_by_clearing_member(close)),
    )


def _close(unit_of_work: UnitOfWork, command: CloseDay, calendar: Calendar) -> DayClosed:
    day = command.date
    view = unit_of_work.view
    refuse_out_of_turn(day, calendar, unit_of_work.today)  # Before the work of checking it.
    if not calendar.closed:
        _check_first_close(unit_of_work, command, calendar)

    # One pass over the day both checks it and adds its variation up.
    variation = VariationAccumulator(view)
    now = unit_of_work.now
    found = open_findings(
        view,
        calendar,
        day,
        through=day,
        now=now,
        is_being_closed=True,
        on_batch=variation.add_batch,
    )
    # `check_clock` reads the time in a commit's seal. This commit has none yet, so use the last.
    clock_findings = check_clock(unit_of_work.view_before, now)
    findings = without_acknowledged(view, calendar, [*found, *clock_findings], advisories_too=True)
    findings = without_repeated_advisories(view, calendar, findings)
    stopping = [finding for finding in findings if finding.stops_close]
    if stopping and not command.insist:
        raise _refusal(day, stopping)

    dues = dues_of(view, calendar, Scope(), day, variation.finish(day))
    closes = unit_of_work.closes.get()
    # The day has some on record only if it was closed before, and that close was undone.
    computed = changes_to_record(view.computed_distributions.on(day), variation.computed)
    close = closes.close(day, calendar, unit_of_work.today, dues, findings, computed)
    unit_of_work.save(closes)

    if stopping:
        # To insist is to accept these findings, so it needs any approval that `acknowledge` needs.
        unit_of_work.amounts_to.add("acknowledge")
    if not calendar.closed:
        skipped = check_skipped_days(unit_of_work.view_before, calendar, day)
        if skipped:
            unit_of_work.warn(skipped)
    if not (close.dues or calendar.closed):
        empty = f"nothing is held or moved on {day}, yet all later closes follow on from it."
        unit_of_work.warn(LedgerWarning(empty, "doubtful_date"))
    unit_of_work.warn(*(_warning_of(finding) for finding in findings if not finding.advisory))
    unit_of_work.warn(*as_warnings(close.advisories))
    return close


def _warning_of(finding: Finding) -> LedgerWarning:
    code: WarningCode = "finding_overridden" if finding.stops_close else "finding_open"
    return LedgerWarning(f"{finding.code}: {finding.message}", code)


def _check_first_close(unit_of_work: UnitOfWork, command: CloseDay, calendar: Calendar) -> None:
    """The first close should be of the business day after the starting balances."""
    balance_date = unit_of_work.view.movements.last_balance_date(command.date)
    problem = describe_days_left_out(command.date, balance_date, calendar)
    if not problem:
        return
    if unit_of_work.market.strict and not command.insist:
        advice = "If another system paid them, add --insist and a --reason."
        raise ExdateError(f"{problem} {advice}", "close_out_of_order")
    unit_of_work.warn(LedgerWarning(problem, "doubtful_date"))


def _totals_by_clearing_member(close: DayClosed) -> Iterator[ClearerTotal]:
    """Add a close up. A correction counts for the clearing member that had the account then."""
    payables: dict[str, list[Decimal]] = defaultdict(list)
    for due in by_party(close.dues, close.former):
        # `payable` is the due in whole cents. A close in storage format 2 has only the exact due.
        payable = due.due if due.payable is None else due.payable
        payables[due.clearing_member or ""].append(payable)
    for name, amounts in sorted(payables.items()):
        net = total(amounts)
        gains = total(amount for amount in amounts if amount > 0)
        yield ClearerTotal(
            clearing_member=name or None,
            accounts=len(amounts),
            gains=gains,
            losses=difference(gains, net),
            payable=net,
        )


def _refusal(day: datetime.date, stopping: Sequence[Finding]) -> ExdateError:
    faults = [
        Fault(
            finding.action or finding.contract,
            "open_findings",
            f"{finding.code}: {finding.message}",
        )
        for finding in stopping
    ]
    lines = [f"{day} cannot be closed yet:"]
    lines += [f"  {fault.message}" for fault in faults[:FAULTS_SHOWN]]
    if len(faults) > FAULTS_SHOWN:
        lines.append(f"  ... and {len(faults) - FAULTS_SHOWN} more.")
    lines.append("Correct these, or add --insist and a --reason.")
    return ExdateError("\n".join(lines), "open_findings", faults)
