"""A business day in parts of a few shares each, so that memory stays level in any market.

The database reads the book once, in its own order. It adds the positions up by contract, and sorts
the day's movements by share.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from operator import attrgetter

from ...adapters.store.log import Log
from ...domain.calendar import ONE_DAY, Calendar
from ...domain.contracts import EVERY_SHARE, parse
from ...domain.findings.day import FLAT, ContractDay, Day
from ...domain.positions import Leg
from ...projections import actions, holdings, movements, registers, scope
from ...projections.actions import Listed
from ...projections.scope import Scope, contracts_on
from .days import marks_of, yardsticks

SHARES_AT_ONCE = 20


@contextmanager
def day_in_parts(
    log: Log, known: int, calendar: Calendar, day: date, shares: Collection[str] | None = None
) -> Iterator[Iterator[Day]]:
    """Named shares make one part, with any that pass positions to them or take theirs that day."""
    session, previous = log.session, calendar.before(day)
    today = actions.applied_between(log.session, previous, day, known)
    if shares is None or EVERY_SHARE in (shares := with_linked(shares, today)):
        within, parts = Scope(), _parts(scope.shares(session), today)
    else:
        first = min(previous, registers.expired_through(session, known)[1]) + ONE_DAY
        codes = [code for share in shares for code in contracts_on(session, share, first)]
        within, parts = Scope(contracts=codes), [sorted(shares)]
    opening, closing = holdings.sides(session, within, (previous, day), known)
    held = defaultdict(list)
    for code in opening:
        held[parse(code).underlying].append(code)

    def load(part: Sequence[str], moved: Iterable[Leg]) -> Day:
        legs: dict[str, list[Leg]] = {code: [] for share in part for code in held[share]}
        for leg in sorted(moved, key=attrgetter("reference", "account", "quantity")):
            legs.setdefault(leg.contract, []).append(leg)
        contracts = {
            code: ContractDay(
                parse(code), opening.get(code, FLAT), closing.get(code, FLAT), legs[code], marks
            )
            for code, marks in marks_of(log, sorted(legs), previous, day, known).items()
        }
        futures = {its.contract.future for its in contracts.values() if its.contract.strike}
        applied = (its for its in today if its.underlying in (*part, EVERY_SHARE))
        return Day(
            date=day,
            previous=previous,
            market=calendar.market,
            contracts=contracts,
            futures=yardsticks(log, futures, day, known),
            applied=[log.applied(its.id, its.version) for its in applied],
        )

    with movements.by_share(session, within, known, previous + ONE_DAY, day) as moved:
        yield (load(part, legs) for part, legs in _dealt(moved, parts))


def day_of(log: Log, known: int, calendar: Calendar, day: date, shares: Collection[str]) -> Day:
    with day_in_parts(log, known, calendar, day, shares) as (whole,):
        return whole


def with_linked(shares: Collection[str], today: Sequence[Listed]) -> set[str]:
    linked = set(shares)
    for its in [*today, *reversed(today)]:
        if {its.underlying, its.new_underlying} & linked:
            linked |= {its.underlying, its.new_underlying} - {""}
    return linked


def _parts(shares: Sequence[str], today: Sequence[Listed]) -> list[list[str]]:
    """The shares of the day's actions go together, as they may pass positions to each other."""
    adjusted = {share for its in today for share in (its.underlying, its.new_underlying) if share}
    if len(shares) <= SHARES_AT_ONCE or EVERY_SHARE in adjusted:
        return [sorted({*shares, *adjusted})]
    rest = [share for share in shares if share not in adjusted]
    parts = [rest[n : n + SHARES_AT_ONCE] for n in range(0, len(rest), SHARES_AT_ONCE)]
    return [*parts, sorted(adjusted)] if adjusted else parts


def _dealt(
    moved: Iterator[tuple[str, list[Leg]]], parts: Iterable[list[str]]
) -> Iterator[tuple[list[str], list[Leg]]]:
    """Each part with its legs. `moved` is read only as far as the part's last share."""
    waiting, reached = dict[str, list[Leg]](), ""
    for part in parts:
        while reached < max(part, default="") and (found := next(moved, None)):
            reached, legs = found
            waiting[reached] = legs
        yield part, [leg for share in part for leg in waiting.pop(share, ())]
