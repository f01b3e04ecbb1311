"""Loading what contract sizes follow from."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from ...domain.contracts import parse
from ...domain.positions import Reopened
from ...domain.sizes import Reopening, Sizes
from ...projections import actions, movements, registers
from ...sql.session import Session


def sizes_on(session: Session, contracts: Iterable[str], day: date, known: int) -> Sizes:
    given: dict[str, dict[date, Decimal]] = defaultdict(dict)
    reopenings: dict[str, list[Reopening]] = {}
    applied = actions.applied(session, known)
    wanted = [(code, day) for code in contracts]
    while wanted:
        code, on = wanted.pop()
        own = registers.size_on(session, code, on, known)
        given[code] |= own
        if own or code in reopenings:
            continue
        reopenings[code] = []
        for action in applied:
            if action.new_underlying == parse(code).underlying and action.ex_date <= day:
                leg = movements.one_standing(session, action.id, code, Reopened, known)
                if leg and leg.counterpart:
                    reopenings[code].append(Reopening(action.turn, leg.counterpart))
                    wanted.append((leg.counterpart, action.ex_date))
    return Sizes(given, reopenings)
