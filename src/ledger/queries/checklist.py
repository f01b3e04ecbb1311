"""The next day to close, and how far each of its steps has come."""

from datetime import date, datetime
from typing import Literal, NamedTuple

from ...domain.calendar import ONE_DAY
from ...domain.errors import some
from ...domain.findings.day import Day
from ...domain.findings.finding import Finding
from ...domain.positions import Traded
from ...projections import actions, holdings, registers
from ...results import Status
from ..loading.check import check, latest_day
from ..loading.market import calendar_of
from .commits import status
from .view import View


class Step(NamedTuple):
    name: str
    state: Literal["done", "to do", "waiting", "none"]
    detail: str
    page: str | None = None  # Where to go on, and with what.
    given: tuple[tuple[str, object], ...] = ()


class Checklist(NamedTuple):
    day: date
    steps: list[Step]
    findings: list[Finding]
    status: Status  # It counts these findings.


def checklist(view: View, now: datetime) -> Checklist:
    log, session, known = view.log, view.session, view.known
    calendar = calendar_of(log, known)
    today = calendar.market.date_of(now if known == log.head.commit else log.seal(known or 1).time)
    next_day = calendar.after(max(calendar.closed)) if calendar.closed else None
    counts = list[int]()
    judged, findings = check(log, known, next_day, now, see=lambda x: counts.append(_trades(x)))
    day, trades = calendar.after((judged or today) - ONE_DAY), sum(counts)
    lacking = sum(its.code in ("missing_price", "missing_size") for its in findings)
    prices = registers.prices_by_day(session, registers.priced_contracts(session), day, day, known)
    listed = [its for its in actions.listed(session, known) if its.ex_date <= max(day, today)]
    due = [its for its in listed if not its.is_applied]
    through = registers.expired_through(session, known)[1]
    expiring = holdings.contracts_expiring(session, through + ONE_DAY, day) if through < day else []
    stopping = sum(its.stops_close for its in findings)

    steps = [
        Step("Action", "to do", f"{x.id} is due, from {x.ex_date}.", "apply", (("id", x.id),))
        for x in due
    ]
    if not due:
        applied = some(its.id for its in listed if its.ex_date == day)
        steps.append(Step("Actions", "done" if applied else "none", applied or "None is due."))
    missing = f" Missing: {lacking:,}." if lacking else ""
    steps += [
        Step("Trades", "done" if trades else "to do", f"Imported: {trades:,}.", "import"),
        Step(
            "Prices",
            "to do" if lacking or not prices else "done",
            f"Imported: {prices.get(day, 0):,}.{missing}",
            "import",
        ),
        Step("Expiry", "to do", f"{some(expiring, 2)} must expire.", "expire", (("date", day),))
        if expiring
        else Step("Expiry", "done" if through == day else "none", "Nothing is left to expire."),
        Step(
            "Findings",
            "to do" if findings else "done",
            f"Open: {len(findings):,}. Stopping the close: {stopping:,}." if findings else "None.",
            "check",
            (("as_of", day),),
        ),
    ]
    why = "The day has not come." if day > today else "Findings stop it." if stopping else ""
    why = why if judged else "Import the first day."
    ready = Step("Close", "to do", f"{day} can be closed.", "close-day", (("date", day),))
    steps.append(ready._replace(state="waiting", detail=why) if why else ready)
    if next_day and (latest := latest_day(log, known, calendar) or day) > day:
        later = f"Open too, up to {latest}. Their findings are not counted here."
        steps.append(Step("Later days", "to do", later, "check"))
    return Checklist(day, steps, findings, status(view, findings))


def _trades(part: Day) -> int:
    return len({leg.reference for leg in part.legs() if leg.cause is Traded})


def usual_day(view: View) -> date | None:
    """For a question that names none: the last that is closed, or else the latest."""
    calendar = calendar_of(view.log, view.known)
    return max(calendar.closed, default=None) or latest_day(view.log, view.known, calendar)
