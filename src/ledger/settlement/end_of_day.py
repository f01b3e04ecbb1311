"""The daily position record: opening and closing quantity, price, value and variation."""

from ...domain.calendar import Calendar
from ...domain.errors import LedgerWarning
from ...domain.valuation.variation import PositionDay
from ...results import DailyPosition, Rows
from ..view.answer_warnings import (
    warn_of_changes_since_close,
    warn_of_missing_figures,
    warnings_about_a_day,
)
from ..view.query_context import QueryContext
from ..view.valuation import each_position_day


def end_of_day(query: QueryContext) -> Rows[DailyPosition]:
    """Return a row for each position that was held at the previous close, or has moved since."""
    view = query.view
    day = query.day
    calendar = view.calendar()
    parties = {
        account: (membership.member, membership.clearing_member)
        for account, membership in view.memberships.on(day).items()
    }
    rows = []
    moved: list[PositionDay] = []
    # The unmoved positions in a contract all give the same warnings, so one of them is kept.
    unmoved_by_contract: dict[str, PositionDay] = {}
    for position in each_position_day(view, query.scope, calendar.before(day), day):
        account, code, opening, closing, legs, marks = position
        member, clearing_member = parties.get(account, (None, None))
        rows.append(
            DailyPosition(
                clearing_member=clearing_member,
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
                commit=view.commit_number,
            )
        )
        if legs:
            moved.append(position)
        else:
            unmoved_by_contract[code] = position
    warnings = _warnings(query, calendar, [*moved, *unmoved_by_contract.values()])
    return Rows(rows, day, view.commit_number, warnings)


def _warnings(
    query: QueryContext, calendar: Calendar, positions: list[PositionDay]
) -> list[LedgerWarning]:
    warnings = warn_of_missing_figures(positions, "the figures that need it are left empty")
    if query.day in calendar.closed:
        warnings += warn_of_changes_since_close(query.view, query.day, query.scope)
    warnings += warnings_about_a_day(query, calendar, positions)
    return warnings
