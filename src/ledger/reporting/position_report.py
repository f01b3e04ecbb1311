"""The FIX PositionReport: each position's day, broken down by what moved it."""

from collections import Counter
from collections.abc import Callable
from datetime import date, datetime
from pathlib import Path

from ...adapters.store.database import Database
from ...adapters.store.log import Log
from ...domain.contracts import parse
from ...domain.facts.memberships import Membership
from ...domain.positions.movements import (
    ADJUSTMENTS,
    Assigned,
    Delivered,
    Exercised,
    Expired,
    Leg,
    Traded,
)
from ...domain.valuation.variation import PositionDay
from ...results import PositionReport, Rows
from ..argument_types import KnownAt
from ..view.answer_warnings import warnings_about_a_day
from ..view.query_context import Filters, QueryContext, query_context
from ..view.valuation import position_days


def write_position_report(
    database: Database,
    known_at: KnownAt,
    day: date,
    filters: Filters,
    path: Path,
    clock: Callable[[], datetime],
) -> Rows[PositionReport]:
    """Write a day's reports to a file, and return them. The file is written after the read ends."""
    from ...adapters.fix.writer import PositionReportBatch, writer_for  # Slow to load.

    write = writer_for(path)  # A bad name is refused before any work is done.

    def read(log: Log) -> tuple[Rows[PositionReport], datetime, str]:
        query = query_context(log, known_at, day, filters)
        reports = _position_reports(query)
        time = log.seal(reports.commit).time if reports.commit else clock()
        return reports, time, query.view.market().currency

    reports, time, currency = database.read(read)
    write(PositionReportBatch(day, reports.commit, time, currency, reports))
    return reports


def _position_reports(query: QueryContext) -> Rows[PositionReport]:
    view = query.view
    day = query.day
    calendar = view.calendar()
    memberships = view.memberships.on(day)
    positions = position_days(view, query.scope, calendar.before(day), day)
    reports = [_report(position, memberships.get(position.account)) for position in positions]
    return Rows(reports, day, view.commit_number, warnings_about_a_day(query, calendar, positions))


def _report(position: PositionDay, membership: Membership | None) -> PositionReport:
    moved = Counter[str]()
    for leg in position.legs:
        moved[_field_for(leg)] += leg.quantity
    return PositionReport(
        account=position.account,
        contract=position.contract,
        member=membership.member if membership else None,
        clearing_member=membership.clearing_member if membership else None,
        price=position.marks.today.price,
        opening=position.opening,
        corporate_actions=moved["corporate_actions"],
        trades=moved["trades"],
        transfers=moved["transfers"],
        exercised=moved["exercised"],
        assigned=moved["assigned"],
        from_exercises=moved["from_exercises"],
        from_assignments=moved["from_assignments"],
        expired=moved["expired"],
        closing=position.quantity,
    )


def _field_for(leg: Leg) -> str:
    """Name the field of `PositionReport` that a movement counts towards."""
    cause = leg.cause
    if issubclass(cause, Traded):
        return "trades"
    if issubclass(cause, ADJUSTMENTS):
        return "corporate_actions"
    if issubclass(cause, Exercised):
        return "exercised"
    if issubclass(cause, Assigned):
        return "assigned"
    if issubclass(cause, Expired):
        return "expired"
    if issubclass(cause, Delivered):
        # Exercising a call buys the future, and exercising a put sells it. The assigned short
        # does the opposite. So the direction says which of the two this future went to.
        option = parse(leg.counterpart or "")
        went_to_the_holder = (leg.quantity > 0) == option.is_call
        return "from_exercises" if went_to_the_holder else "from_assignments"
    return "transfers"
