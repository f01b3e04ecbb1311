"""The next day to close, and how far each of its steps has come."""

from datetime import date, datetime
from typing import Literal, NamedTuple

from ...domain.calendar import ONE_DAY
from ...domain.errors import some
from ...domain.findings.finding import Finding
from ...domain.positions import Traded
from ...projections import actions, holdings, movements, registers
from ...projections.scope import Scope
from ..loading.check import check
from ..loading.market import calendar_of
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


def checklist(view: View, now: datetime) -> Checklist:
    log, session, known = view.log, view.session, view.known
    calendar = calendar_of(log, known)
    today = calendar.market.date_of(now if known == log.head.commit else log.seal(known or 1).time)
    next_day = calendar.after(max(calendar.closed)) if calendar.closed else None
    judged, findings = check(log, known, next_day, now)
    day = calendar.after((judged or today) - ONE_DAY)
    legs = movements.between(session, Scope(), known, calendar.before(day) + ONE_DAY, day)
    trades = len({leg.reference for leg, *_ in legs if leg.cause is Traded})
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
    missing = f" Figures that are missing: {lacking}." if lacking else ""
    steps += [
        Step("Trades", "done" if trades else "to do", f"{trades:,} are imported.", "import"),
        Step(
            "Prices",
            "to do" if lacking or not prices else "done",
            f"{prices.get(day, 0):,} are imported.{missing}",
            "import",
        ),
        Step("Expiry", "to do", f"{some(expiring, 2)} must expire.", "expire", (("date", day),))
        if expiring
        else Step("Expiry", "done" if through == day else "none", "Nothing is left to expire."),
        Step(
            "Findings",
            "to do" if findings else "done",
            f"{len(findings):,} stand, and {stopping:,} of them stop the close.",
            "check",
            (("as_of", day),),
        ),
    ]
    why = "The day has not come." if day > today else "Findings stop it." if stopping else ""
    ready = Step("Close", "to do", f"{day} can be closed.", "close-day", (("date", day),))
    steps.append(ready._replace(state="waiting", detail=why) if why else ready)
    return Checklist(day, steps, findings)
