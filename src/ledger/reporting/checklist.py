"""The next day to close, and how far each of its steps has come."""

from datetime import date, datetime
from typing import Literal, NamedTuple

from ...domain.calendar import ONE_DAY
from ...domain.controls.business_day import BusinessDay
from ...domain.controls.finding import Finding
from ...domain.errors import abbreviate_list
from ...domain.positions.movements import Traded
from ...projections.by_session import actions, expiries, positions
from ...projections.by_session import prices as projections_prices
from ...results import Status
from ..controls.check import check, latest_day
from ..view.by_log.calendar import calendar_of
from ..view.query_context import QueryContext
from .commits import status


class ChecklistStep(NamedTuple):
    name: str
    state: Literal["done", "to do", "waiting", "none"]
    detail: str
    page: str | None = None  # Where to go on, and with what.
    given: tuple[tuple[str, object], ...] = ()


class Checklist(NamedTuple):
    day: date
    steps: list[ChecklistStep]
    findings: list[Finding]
    status: Status  # It counts these findings.


def checklist(view: QueryContext, now: datetime) -> Checklist:
    log, session, known = view.log, view.session, view.known
    calendar = calendar_of(log, known)
    today = calendar.market.date_of(now if known == log.head.commit else log.seal(known or 1).time)
    next_day = calendar.after(max(calendar.closed)) if calendar.closed else None
    counts = list[int]()
    judged, findings = check(view.view, next_day, now, on_batch=lambda x: counts.append(_trades(x)))
    day, trades = calendar.after((judged or today) - ONE_DAY), sum(counts)
    lacking = sum(its.code in ("missing_price", "missing_size") for its in findings)
    prices = projections_prices.prices_by_day(
        session, projections_prices.priced_contracts(session), day, day, known
    )
    listed = [its for its in actions.listed(session, known) if its.ex_date <= max(day, today)]
    due = [its for its in listed if not its.is_applied]
    through = expiries.expired_through(session, known)[1]
    expiring = (
        positions.contracts_expiring(session, through + ONE_DAY, day) if through < day else []
    )
    stopping = sum(its.stops_close for its in findings)

    steps = [
        ChecklistStep(
            "Action", "to do", f"{x.id} is due, from {x.ex_date}.", "apply", (("id", x.id),)
        )
        for x in due
    ]
    if not due:
        applied = abbreviate_list(its.id for its in listed if its.ex_date == day)
        steps.append(
            ChecklistStep("Actions", "done" if applied else "none", applied or "None is due.")
        )
    missing = f" Missing: {lacking:,}." if lacking else ""
    steps += [
        ChecklistStep("Trades", "done" if trades else "to do", f"Imported: {trades:,}.", "import"),
        ChecklistStep(
            "Prices",
            "to do" if lacking or not prices else "done",
            f"Imported: {prices.get(day, 0):,}.{missing}",
            "import",
        ),
        ChecklistStep(
            "Expiry",
            "to do",
            f"{abbreviate_list(expiring, 2)} must expire.",
            "expire",
            (("date", day),),
        )
        if expiring
        else ChecklistStep(
            "Expiry", "done" if through == day else "none", "Nothing is left to expire."
        ),
        ChecklistStep(
            "Findings",
            "to do" if findings else "done",
            f"Open: {len(findings):,}. Stopping the close: {stopping:,}." if findings else "None.",
            "check",
            (("as_of", day),),
        ),
    ]
    why = "The day has not come." if day > today else "Findings stop it." if stopping else ""
    why = why if judged else "Import the first day."
    ready = ChecklistStep("Close", "to do", f"{day} can be closed.", "close-day", (("date", day),))
    steps.append(ready._replace(state="waiting", detail=why) if why else ready)
    if next_day and (latest := latest_day(view.view, calendar) or day) > day:
        later = f"Open too, up to {latest}. Their findings are not counted here."
        steps.append(ChecklistStep("Later days", "to do", later, "check"))
    return Checklist(day, steps, findings, status(view, findings))


def _trades(part: BusinessDay) -> int:
    return len({leg.reference for leg in part.legs() if leg.cause is Traded})


def usual_day(view: QueryContext) -> date | None:
    """For a question that names none: the last that is closed, or else the latest."""
    calendar = calendar_of(view.log, view.known)
    return max(calendar.closed, default=None) or latest_day(view.view, calendar)
