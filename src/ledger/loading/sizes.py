"""Loading what contract sizes follow from."""

from collections import defaultdict
from collections.abc import Collection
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


def sizes_on(log: Log, contracts: Collection[str], days: Collection[date], known: int) -> Sizes:
    session = log.session
    given: dict[str, dict[date, Decimal]] = defaultdict(dict)
    reopenings: dict[str, list[Reopening]] = {}
    applied = cache(lambda: actions.applied(session, known))

    @cache
    def resizing(action: Listed) -> Applied | None:
        event = log.applied(action.id, action.version)
        return event if event.action.method == "size" else None

    wanted = {day: set(contracts) for day in days}
    while wanted:
        on, codes = wanted.popitem()
        sized = set()
        for code, dated, size in registers.sizes_given(session, codes, on, known):
            given[code][dated] = size
            sized.add(code)
        for contract in map(parse, codes - reopenings.keys()):
            if contract.code in sized and not contract.mark:
                continue
            its = reopenings[contract.code] = []
            for action in applied():
                if action.new_underlying == contract.underlying and action.ex_date <= max(days):
                    for old in movements.reopened_from(session, action.id, contract.code, known):
                        its.append(Reopening(action.turn, old, resizing(action)))
                        for day in (action.ex_date, action.ex_date - ONE_DAY):
                            wanted.setdefault(day, set()).add(old)
    return Sizes(given, reopenings)
