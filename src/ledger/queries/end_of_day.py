"""The daily position record: opening and closing quantity, price, value and variation."""

from collections import defaultdict
from datetime import date

from ...domain.calendar import ONE_DAY, is_business_day, previous_business_day
from ...domain.errors import Caution, some
from ...domain.positions import Leg
from ...domain.valuation import worth
from ...projections import holdings, movements, registers
from ...results import DailyPosition, Rows
from .doubts import unapplied
from .sizes import sizes_on
from .view import View


def end_of_day(view: View, day: date) -> Rows[DailyPosition]:
    session, known, eve = view.session, view.known, previous_business_day(day)
    openings = holdings.quantities(session, view.scope, eve, known)
    moves: dict[tuple[str, str], list[Leg]] = defaultdict(list)
    for leg, *_ in movements.between(session, view.scope, known, eve + ONE_DAY, day):
        moves[leg.account, leg.contract].append(leg)
    keys = sorted(openings.keys() | moves.keys())
    codes = {code for _, code in keys}
    prices = registers.prices_on(session, codes, (eve, day), known)
    loaded = sizes_on(session, codes, day, known)
    sizes = {code: loaded.on(code, day) for code in codes}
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
        rows.append(
            DailyPosition(
                clearing_member=members[account].clearing_member if account in members else None,
                account=account,
                contract=code,
                opening=opening,
                quantity=quantity,
                price=price,
                size=size,
                value=worth([(quantity, price)], size),
                variation=variation,
            )
        )

    warnings = [
        Caution(
            f"no {what} for {some(sorted(codes))}: the figures that need it are left empty.",
            "missing_size" if what == "contract size" else "missing_price",
        )
        for what, codes in sorted(missing.items())
    ]
    if not is_business_day(day):
        warnings.append(Caution(f"the JSE is closed on {day}.", "market_closed"))
    return Rows(rows, day, known, [*warnings, *unapplied(view.log, known, day, codes)])
