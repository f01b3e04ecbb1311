"""Each position's day, by what moved it."""

from collections import Counter
from datetime import date

from ...domain.contracts import parse
from ...domain.positions.movements import (
    ADJUSTMENTS,
    Assigned,
    Delivered,
    Exercised,
    Expired,
    Leg,
    Traded,
)
from ...projections.by_session import memberships
from ...results import PositionReport, Rows
from ..view.answer_warnings import warnings_about_a_day
from ..view.by_log.calendar import calendar_of
from ..view.by_log.valuation import position_days
from ..view.query_context import QueryContext

_FIGURES: dict[str, type | tuple[type, ...]] = {
    "corporate_actions": ADJUSTMENTS,
    "trades": Traded,
    "exercised": Exercised,
    "assigned": Assigned,
    "expired": Expired,
}
_ALL = (*_FIGURES, "transfers", "from_exercises", "from_assignments")


def position_report(view: QueryContext, day: date) -> Rows[PositionReport]:
    calendar, rows = calendar_of(view.log, view.known), []
    members = memberships.members_on(view.session, day, view.known)
    positions = position_days(view.log, view.scope, calendar.before(day), day, view.known)
    for p in positions:
        moved, membership = Counter[str](), members.get(p.account)
        for leg in p.legs:
            moved[_figure(leg)] += leg.quantity
        rows.append(
            PositionReport(
                account=p.account,
                contract=p.contract,
                member=membership.member if membership else None,
                clearing_member=membership.clearing_member if membership else None,
                price=p.marks.today.price,
                opening=p.opening,
                closing=p.quantity,
                **{figure: moved[figure] for figure in _ALL},
            )
        )
    return Rows(rows, day, view.known, warnings_about_a_day(view, calendar, positions))


def _figure(leg: Leg) -> str:
    if issubclass(leg.cause, Delivered):
        is_the_holders = (leg.quantity > 0) == parse(leg.counterpart or "").is_call
        return "from_exercises" if is_the_holders else "from_assignments"
    return next((name for name, its in _FIGURES.items() if issubclass(leg.cause, its)), "transfers")
