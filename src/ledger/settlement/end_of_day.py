"""The daily position record: opening and closing quantity, price, value and variation."""

from ...domain.valuation.variation import PositionDay
from ...projections.by_session import memberships
from ...results import DailyPosition, Rows
from ..view.answer_warnings import (
    warn_of_changes_since_close,
    warn_of_missing_figures,
    warnings_about_a_day,
)
from ..view.by_log.calendar import calendar_of
from ..view.by_log.valuation import each_position_day
from ..view.query_context import QueryContext


def end_of_day(view: QueryContext) -> Rows[DailyPosition]:
    calendar, known, day = calendar_of(view.log, view.known), view.known, view.day
    members = memberships.members_on(view.session, day, known)
    names = {account: (m.member, m.clearing_member) for account, m in members.items()}
    rows = []
    moved: list[PositionDay] = []
    unmoved: dict[str, PositionDay] = {}  # For the warnings, one stands for all in its contract.
    for position in each_position_day(view.log, view.scope, calendar.before(day), day, known):
        account, code, opening, closing, legs, marks = position
        member, clearer = names.get(account, (None, None))
        rows.append(
            DailyPosition(
                clearing_member=clearer,
                account=account,
                contract=code,
                opening=opening,
                quantity=closing,
                price=marks.today.price,
                size=marks.today.size,
                value=marks.value(closing),
                variation=position.variation,
                date=day,
                member=member,
                commit=known,
            )
        )
        if legs:
            moved.append(position)
        else:
            unmoved[code] = position
    positions = [*moved, *unmoved.values()]
    warnings = warn_of_missing_figures(positions, "the figures that need it are left empty")
    if day in calendar.closed:
        warnings += warn_of_changes_since_close(view.view, day, view.scope)
    return Rows(rows, day, known, [*warnings, *warnings_about_a_day(view, calendar, positions)])
