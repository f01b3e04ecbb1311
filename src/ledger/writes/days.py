"""Closing a day, and declaring that the market is closed on one."""

from datetime import date

from ...domain import closing
from ...domain.closing import DayClosed
from ...domain.errors import FAULTS_SHOWN, ExdateError, Fault, LedgerWarning
from ...domain.findings.finding import Finding
from ...domain.valuation import total
from ...projections import days, registers
from ...projections.scope import Scope
from ...results import DayClose, Receipt
from ..commit.completion import complete
from ..commit.unit import Unit
from ..loading.days import close_event, moved_since, position_days
from ..loading.market import calendar_of, closes
from ..loading.standing import of_the_clock, settled, standing


def close_day(unit: Unit, day: date, *, insist: bool) -> DayClose:
    log, known = unit.log, unit.number
    calendar = calendar_of(log, known)
    if day in calendar.closed:
        close = close_event(log, closes(log, known, day)[0])
    else:
        closing.refuse_out_of_turn(day, calendar, unit.today)
        previous = calendar.before(day)
        moved = moved_since(log, previous, known) if previous in calendar.closed else []
        found = [
            *standing(log, known, calendar, day, through=day, now=unit.now, closing=True),
            *of_the_clock(log, known - 1, unit.now),
        ]
        found = settled(log, known, calendar, found)
        stopping = tuple(finding for finding in found if finding.stops_close)
        if stopping and not insist:
            raise _refusal(day, stopping)
        positions = position_days(log, Scope(), previous, day, known)
        dues = closing.dues(positions, moved, registers.members_on(unit.session, day, known))
        left_open = tuple(finding for finding in found if not finding.stops_close)
        close = DayClosed(len(calendar.closed) + 1, day, previous, tuple(dues), stopping, left_open)
        unit.add([close])
        if not (positions or calendar.closed):
            empty = f"nothing is held or moved on {day}, yet all later closes follow on from it."
            unit.warn(LedgerWarning(empty, "doubtful_date"))
        unit.warn(
            *[
                LedgerWarning(
                    f"{f.code}: {f.message}",
                    "finding_overridden" if f.stops_close else "finding_open",
                )
                for f in found
            ]
        )
    variation = total(due.variation for due in close.dues)
    correction = total(due.correction for due in close.dues)
    return complete(unit).receipt(
        DayClose,
        date=day,
        accounts=len(close.dues),
        variation=variation,
        correction=correction,
        due=total([variation, correction]),
        overridden=close.overridden,
    )


def _refusal(day: date, stopping: tuple[Finding, ...]) -> ExdateError:
    lines = [f"  {finding.code}: {finding.message}" for finding in stopping[:FAULTS_SHOWN]]
    if len(stopping) > FAULTS_SHOWN:
        lines.append(f"  ... and {len(stopping) - FAULTS_SHOWN} more.")
    return ExdateError(
        "\n".join(
            [f"{day} cannot be closed yet:", *lines, "Mend these, or add --insist and a --reason."]
        ),
        "open_findings",
        (
            Fault(f.action or f.contract, "open_findings", f"{f.code}: {f.message}")
            for f in stopping
        ),
    )


def declare_closure(unit: Unit, day: date, *, withdraw: bool) -> Receipt:
    latest = {its.date: its for its in days.declared(unit.session, unit.number)}.get(day)
    unit.add(closing.declared(day, latest, calendar_of(unit.log, unit.number), withdraw=withdraw))
    return complete(unit).receipt(Receipt)
