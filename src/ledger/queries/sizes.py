"""Loading what contract sizes follow from."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from decimal import Decimal

from ...domain.contracts import parse
from ...domain.sizes import Reopening, Sizes
from ...projections import actions, movements, registers
from ...sql.session import Session


def sizes_on(
    session: Session, contracts: Iterable[str], days: Collection[date], known: int
) -> Sizes:
    given: dict[str, dict[date, Decimal]] = defaultdict(dict)
    reopenings: dict[str, list[Reopening]] = {}
    applied = actions.applied(session, known)
    wanted = [(code, day) for code in contracts for day in days]
    while wanted:
        code, on = wanted.pop()
        own = registers.size_on(session, code, on, known)
        given[code] |= own
        if own or code in reopenings:
            continue
        reopenings[code] = []
        for action in applied:
            if action.new_underlying == parse(code).underlying and action.ex_date <= max(days):
                for old in movements.reopened_from(session, action.id, code, known):
                    reopenings[code].append(Reopening(action.turn, old))
                    wanted.append((old, action.ex_date))
    return Sizes(given, reopenings)
