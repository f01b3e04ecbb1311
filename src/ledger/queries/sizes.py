"""Loading what contract sizes follow from."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from decimal import Decimal
from functools import cache

from ...adapters.store.log import Log
from ...domain.actions.lifecycle import Applied
from ...domain.calendar import ONE_DAY
from ...domain.contracts import parse
from ...domain.sizes import Reopening, Sizes
from ...projections import actions, movements, registers
from ...projections.actions import Listed


def sizes_on(log: Log, contracts: Iterable[str], days: Collection[date], known: int) -> Sizes:
    session = log.session
    given: dict[str, dict[date, Decimal]] = defaultdict(dict)
    reopenings: dict[str, list[Reopening]] = {}
    applied = actions.applied(session, known)

    @cache
    def resizing(action: Listed) -> Applied | None:
        event = log.applied(action.id, action.version)
        return event if event.action.method == "size" else None

    wanted = [(code, day) for code in contracts for day in days]
    while wanted:
        code, on = wanted.pop()
        own, contract = registers.size_on(session, code, on, known), parse(code)
        given[code] |= own
        if (own and not contract.mark) or code in reopenings:
            continue
        reopenings[code] = []
        for action in applied:
            if action.new_underlying == contract.underlying and action.ex_date <= max(days):
                for old in movements.reopened_from(session, action.id, code, known):
                    reopenings[code].append(Reopening(action.turn, old, resizing(action)))
                    wanted += [(old, action.ex_date), (old, action.ex_date - ONE_DAY)]
    return Sizes(given, reopenings)
