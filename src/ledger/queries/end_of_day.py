"""The daily position record: opening and closing quantity, price, value and variation."""

from datetime import date

from ...domain.errors import Caution
from ...projections import registers
from ...results import DailyPosition, Rows
from .days import calendar_of, position_days
from .doubts import about_positions, lacking
from .view import View


def end_of_day(view: View, day: date) -> Rows[DailyPosition]:
    calendar = calendar_of(view.log, view.known)
    positions = position_days(view.log, view.scope, calendar.before(day), day, view.known)
    members = registers.members_on(view.session, day, view.known)
    rows = [
        DailyPosition(
            clearing_member=members[p.account].clearing_member if p.account in members else None,
            account=p.account,
            contract=p.contract,
            opening=p.opening,
            quantity=p.quantity,
            price=p.today.price,
            size=p.today.size,
            value=p.value,
            variation=p.variation,
            date=day,
            member=members[p.account].member if p.account in members else None,
            commit=view.known,
        )
        for p in positions
    ]
    warnings = lacking(positions, "the figures that need it are left empty")
    if not calendar.is_business_day(day):
        warnings.append(Caution(f"the JSE is closed on {day}.", "market_closed"))
    warnings += about_positions(view, {p.contract for p in positions if p.quantity})
    return Rows(rows, day, view.known, warnings)
