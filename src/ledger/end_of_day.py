"""The daily position record: opening and closing quantity, price, value and variation."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from ..domain.calendar import ONE_DAY, is_business_day, previous_business_day
from ..domain.contracts import parse
from ..domain.errors import some
from ..domain.positions import Leg, Reopened
from ..domain.valuation import worth
from ..projections import actions, holdings, movements, registers
from ..projections.actions import Listed
from ..results import DailyPosition, Rows
from .pending import unapplied
from .view import View


def end_of_day(view: View, day: date) -> Rows[DailyPosition]:
    session, known, eve = view.session, view.known, previous_business_day(day)
    openings = holdings.quantities(session, view.scope, eve, known)
    moves: dict[tuple[str, str], list[Leg]] = defaultdict(list)
    for leg, *_ in movements.between(session, view.scope, known, eve + ONE_DAY, day):
        moves[leg.account, leg.contract].append(leg)
    keys = sorted(openings.keys() | moves.keys())
    codes = {code for _, code in keys}
    recorded = registers.prices_on(session, codes, (eve, day), known)
    prices = {key: event.settlement.price for key, event in recorded.items()}
    applied = [action for action in actions.applied(session, known) if action.ex_date <= day]
    sizes = {code: _size(view, code, day, applied) for code in codes}
    members = registers.members_on(session, day, known)

    rows, missing = [], defaultdict[str, set[str]](set)
    for account, code in keys:
        opening, legs = openings[account, code], moves[account, code]
        quantity = opening + sum(leg.quantity for leg in legs)
        price, size = prices.get((code, day)), sizes[code]
        lots = {
            f"settlement price on {day}": [(quantity, price)],
            f"settlement price on {eve}": [(-opening, prices.get((code, eve)))],
            "price on a balance, transfer or expiry": [(-leg.quantity, leg.price) for leg in legs],
        }
        variation = worth((lot for some_lots in lots.values() for lot in some_lots), size)
        if variation is None:
            lacking = [what for what, its in lots.items() if any(q and p is None for q, p in its)]
            for what in lacking + ["contract size"] * (size is None):
                missing[what].add(code)
        clearer = members[account].clearing_member if account in members else None
        figures = (price, size, worth([(quantity, price)], size), variation)
        rows.append(DailyPosition(clearer, account, code, opening, quantity, *figures))

    warnings = [
        f"no {what} for {some(sorted(codes))}: the figures that need it are left empty."
        for what, codes in sorted(missing.items())
    ]
    if not is_business_day(day):
        warnings.append(f"the JSE is closed on {day}.")
    return Rows(rows, day, known, [*warnings, *unapplied(view.log, known, day, codes)])


def _size(view: View, code: str, day: date, applied: list[Listed]) -> Decimal | None:
    """A series with no size of its own has that of the series that it came from."""
    if size := registers.size_on(view.session, code, day, view.known):
        return size
    for index, action in reversed(list(enumerate(applied))):
        if action.new_underlying == parse(code).underlying:
            leg = movements.one_standing(view.session, action.id, code, Reopened, view.known)
            if leg and leg.counterpart:
                return _size(view, leg.counterpart, action.ex_date, applied[:index])
    return None
