"""Loading what contract sizes follow from."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal
from functools import cache

from ....adapters.store.log import Log
from ....domain.actions.lifecycle import Applied
from ....domain.actions.sizes import Reopening, Sizes, changes_every_lot
from ....domain.calendar import ONE_DAY
from ....domain.contracts import EVERY_SHARE, parse
from ....projections.by_session import actions, movements, prices
from ....projections.by_session.actions import ActionRow


def sizes_on(log: Log, contracts: Collection[str], days: Collection[date], known: int) -> Sizes:
    session = log.session
    given: dict[str, dict[date, Decimal]] = defaultdict(dict)
    reopenings: dict[str, list[Reopening]] = {}
    applied = cache(lambda: actions.applied(session, known))

    @cache
    def resizing(action: ActionRow) -> Applied | None:
        event = log.applied(action.id, action.version)
        return event if event.action.moves_sizes else None

    @cache
    def reaching(share: str) -> list[ActionRow]:
        last = max(days)
        return [
            a for a in applied() if a.new_underlying in (share, EVERY_SHARE) and a.ex_date <= last
        ]

    wanted = {day: set(contracts) for day in days}
    while wanted:
        on, codes = wanted.popitem()
        sized = {}
        for code, dated, size in prices.sizes_given(session, codes, on, known):
            given[code][dated], sized[code] = size, dated
        for contract in map(parse, codes - reopenings.keys()):
            code, actions_on = contract.code, reaching(contract.underlying)
            if code in sized and not contract.mark:
                later = (its for its in actions_on if sized[code] < its.ex_date <= on)
                if not any(map(resizing, later)):
                    continue
            its = reopenings[code] = []
            for action in actions_on:
                sources, event = (
                    movements.reopened_from(session, action.id, code, known),
                    resizing(action),
                )
                if not sources and event and changes_every_lot(event):
                    sources = [code]
                for old in sources:
                    its.append(Reopening(action.effective_order, old, event))
                    for day in (action.ex_date, action.ex_date - ONE_DAY):
                        wanted.setdefault(day, set()).add(old)
    return Sizes(given, reopenings)
