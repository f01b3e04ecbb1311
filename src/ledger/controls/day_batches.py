"""A business day in parts of a few shares each, so that memory stays level in any market.

The database adds the closing positions up by contract, and sorts the day's movements by share.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from itertools import groupby
from operator import attrgetter

from ...adapters.store.log import Log
from ...domain.calendar import Calendar
from ...domain.contracts import EVERY_SHARE, parse
from ...domain.controls.business_day import BusinessDay, ContractDay
from ...domain.positions.book import Moved
from ...projections.by_session import actions
from ...projections.by_session.actions import ActionRow
from ...projections.scope import Scope
from ..view.by_log.positions import Positions, Stored
from ..view.by_log.valuation import marks_of, reference_prices

SHARES_AT_ONCE = 20
_UNMOVED = Moved("", (), {})
_BY_ID = attrgetter("reference", "account", "quantity")


@contextmanager
def day_in_parts(
    log: Log,
    known: int,
    calendar: Calendar,
    day: date,
    shares: Collection[str] | None = None,
    positions: Positions | None = None,
) -> Iterator[Iterator[BusinessDay]]:
    """Named shares make one part, with any that pass positions to them or take theirs that day."""
    previous, positions = calendar.before(day), positions or Stored(log.session, known)
    today = actions.applied_between(log.session, previous, day, known)
    within = Scope(underlyings=None if shares is None else with_linked(shares, today))
    closing, codes = positions.sides(within, previous, day), defaultdict(list)
    for code in closing:
        codes[parse(code).underlying].append(code)
    marks = marks_of(log, closing, previous, day, known)

    def load(part: Sequence[str], moved: Mapping[str, Moved]) -> BusinessDay:
        contracts = {}
        for code in sorted(code for share in part for code in codes[share]):
            _, legs, movers = moved.get(code, _UNMOVED)
            if legs or any(closing[code]):
                legs = sorted(legs, key=_BY_ID)
                contracts[code] = ContractDay(parse(code), closing[code], legs, movers, marks[code])
        futures = {its.contract.future for its in contracts.values() if its.contract.strike}
        applied = (its for its in today if its.underlying in (*part, EVERY_SHARE))
        return BusinessDay(
            date=day,
            previous=previous,
            market=calendar.market,
            contracts=contracts,
            futures=reference_prices(log, futures, day, known),
            applied=[log.applied(its.id, its.version) for its in applied],
        )

    named = within.underlyings
    parts = _parts(sorted(codes), today) if named is None else [sorted(named)]
    with positions.moved(within, previous, day) as moved:
        yield (load(part, its) for part, its in _group_by_batch(moved, parts))


def day_of(
    log: Log, known: int, calendar: Calendar, day: date, shares: Collection[str]
) -> BusinessDay:
    with day_in_parts(log, known, calendar, day, shares) as (whole,):
        return whole


def with_linked(shares: Collection[str], today: Sequence[ActionRow]) -> set[str]:
    linked = set(shares)
    for its in [*today, *reversed(today)]:
        if {its.underlying, its.new_underlying} & linked:
            linked |= {its.underlying, its.new_underlying} - {""}
    return linked


def _parts(shares: Sequence[str], today: Sequence[ActionRow]) -> list[list[str]]:
    """The shares of the day's actions go together, as they may pass positions to each other."""
    adjusted = {share for its in today for share in (its.underlying, its.new_underlying) if share}
    if len(shares) <= SHARES_AT_ONCE or EVERY_SHARE in adjusted:
        return [sorted({*shares, *adjusted})]
    rest = [share for share in shares if share not in adjusted]
    parts = [rest[n : n + SHARES_AT_ONCE] for n in range(0, len(rest), SHARES_AT_ONCE)]
    return [*parts, sorted(adjusted)] if adjusted else parts


def _group_by_batch(
    moved: Iterator[Moved], parts: Iterable[list[str]]
) -> Iterator[tuple[list[str], dict[str, Moved]]]:
    """Each part with what moved in it. `moved` is read only as far as the part's last share."""
    by_share = groupby(moved, lambda its: parse(its.contract).underlying)
    waiting, reached = dict[str, list[Moved]](), ""
    for part in parts:
        while reached < max(part, default="") and (found := next(by_share, None)):
            reached, own = found
            waiting[reached] = list(own)
        yield part, {its.contract: its for share in part for its in waiting.pop(share, ())}
