"""The daily position record: opening and closing quantity, price, value and variation."""

from datetime import date

from ...domain.frozen import builder
from ...projections import registers
from ...results import DailyPosition, Rows
from .days import calendar_of, position_days
from .doubts import about_a_day, lacking
from .view import View


def end_of_day(view: View, day: date) -> Rows[DailyPosition]:
    calendar = calendar_of(view.log, view.known)
    positions = position_days(view.log, view.scope, calendar.before(day), day, view.known)
    members = registers.members_on(view.session, day, view.known)
    names = {account: (m.member, m.clearing_member) for account, m in members.items()}
    rows, row, known = [], builder(DailyPosition), view.known
    for account, code, opening, closing, legs, marks in positions:
        member, clearer = names.get(account, (None, None))
        _, price, size = marks.today
        value, variation = marks.value(closing), marks.variation(opening, closing, legs)
        rows.append(
            row(
                clearer,
                account,
                code,
                opening,
                closing,
                price,
                size,
                value,
                variation,
                day,
                member,
                known,
            )
        )
    warnings = lacking(positions, "the figures that need it are left empty")
    return Rows(rows, day, known, [*warnings, *about_a_day(view, calendar, positions)])
