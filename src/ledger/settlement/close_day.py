"""Closing a day."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from ...domain import closing
from ...domain.arithmetic import difference, total
from ...domain.calendar import Calendar
from ...domain.closing import CLOSES, DayClosed
from ...domain.controls.finding import Finding
from ...domain.errors import FAULTS_SHOWN, ExdateError, Fault, LedgerWarning
from ...domain.valuation.dues import by_party
from ...projections.by_session import movements
from ...projections.scope import Scope
from ...results import ClearerTotal, DayClose
from ...results.money import FIGURES
from ..commit.completion import complete
from ..commit.unit_of_work import UnitOfWork
from ..controls.open_findings import check_clock, open_findings, without_acknowledged
from ..view.by_log.calendar import calendar_of, closes
from ..view.by_log.dues import VariationAccumulator, close_event, dues_of
from ..view.ledger_view import LedgerView


def close_day(unit: UnitOfWork, day: date, *, insist: bool) -> DayClose:
    log, known = unit.log, unit.number
    calendar = calendar_of(log, known)
    if day in calendar.closed:
        close = close_event(log, closes(log, known, day)[0])
    else:
        closing.refuse_out_of_turn(day, calendar, unit.today)
        if not calendar.closed:
            _judge_the_first_day(unit, day, calendar, insist=insist)
        earning = VariationAccumulator(log, known)
        found = [
            *open_findings(
                LedgerView(log, known),
                calendar,
                day,
                through=day,
                now=unit.now,
                closing=True,
                on_batch=earning.see,
            ),
            *check_clock(LedgerView(log, known - 1), unit.now),
        ]
        found = without_acknowledged(LedgerView(log, known), calendar, found)
        stopping = tuple(finding for finding in found if finding.stops_close)
        if stopping and not insist:
            raise _refusal(day, stopping)
        earnings = earning.through(day)
        dues, former, carried = dues_of(log, calendar, Scope(), day, known, earnings)
        left_open = tuple(finding for finding in found if not finding.stops_close)
        close = DayClosed(
            log.next_version(CLOSES),
            day,
            calendar.before(day),
            dues,
            stopping,
            left_open,
            former,
            carried,
        )
        unit.add([close])
        unit.writes.update(["acknowledge"] if stopping else [])  # To insist is to accept them.
        if not (dues or calendar.closed):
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
    return complete(unit).receipt(
        DayClose,
        date=day,
        accounts=len(close.dues),
        **{name: total(getattr(due, name) for due in close.dues) for name in FIGURES},
        overridden=close.overridden,
        clearing_members=tuple(_by_clearer(close)),
    )


def _judge_the_first_day(unit: UnitOfWork, day: date, calendar: Calendar, *, insist: bool) -> None:
    balances = movements.last_balance(unit.session, day, unit.number)
    if doubt := closing.days_left_out(day, balances, calendar):
        if unit.market.strict and not insist:
            advice = "If another system paid them, add --insist and a --reason."
            raise ExdateError(f"{doubt} {advice}", "close_out_of_order")
        unit.warn(LedgerWarning(doubt, "doubtful_date"))


def _by_clearer(close: DayClosed) -> Iterator[ClearerTotal]:
    amounts = defaultdict(list)
    for due in by_party(close.dues, close.former):
        amounts[due.clearing_member or ""].append(due.due if due.payable is None else due.payable)
    for name, its in sorted(amounts.items()):
        net, gained = total(its), total(amount for amount in its if amount > 0)
        yield ClearerTotal(name or None, len(its), gained, difference(gained, net), net)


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
