"""What a replay of one day is about, and in which commits that stands."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from functools import partial

from ....adapters.store import search
from ....adapters.store.log import Log
from ....adapters.store.mapper import MAPPER
from ....domain.actions import Action
from ....domain.actions.kinds import ExpiryChange
from ....domain.actions.lifecycle import ActionEvent, Applied, is_overdue
from ....domain.calendar import ONE_DAY
from ....domain.contracts import EVERY_SHARE, Contract, parse, stamp
from ....domain.facts.allocations import allocations_of
from ....domain.facts.prices import PriceRecorded
from ....domain.governance.settings import MARKET
from ....domain.valuation.expiry import EXPIRIES_STREAM, ExpiryDeclared

_LONGEST_CLOSURE = 10 * ONE_DAY  # A day's findings look back to the business day before.
_YEARS = range(2000, 2100)  # In which a contract can expire.


class ReplayScope:
    """The rows that it looks up only say where to read. `Evidence` reads them again, checked."""

    def __init__(self, log: Log, day: date, known: int) -> None:
        self.day, self.known = day, known
        self.expiry = stamp(day) if day.year in _YEARS else "none"
        self.shares: dict[str, date] = {}  # Each with the first expiry that matters.
        self.streams: set[str] = set()  # Of actions, and of one price.
        self._log, self._session, self._end = log, log.session, log.last_id(known)
        self._ids: list[int] = []  # Of the rows that matter and are no movements or prices.
        self._declarations: list[int] = []

        lives: dict[str, list[ActionEvent]] = defaultdict(list)
        ids: dict[str, list[int]] = defaultdict(list)
        for row in search.rows(self._session, "action:", self._end):
            if isinstance(event := MAPPER.to_domain_event(row), ActionEvent):
                lives[event.originator_id].append(event)
                ids[event.originator_id].append(row.id)
        self._choose_shares(list(lives.values()), self._first_unexpired())

        actions = [step.action for life in lives.values() for step in life]
        renaming = [its for its in actions if its.new_underlying not in (None, its.underlying)]
        self.together = {
            *self.shares,
            *(s for a in renaming for s in (a.underlying, a.new_underlying) if s),
        }

        is_indexed = log.head.format > 1
        families = list(self._families()) if is_indexed else []
        openings = {words: search.first_opening(self._session, words) for words in families}
        self.expires = bool(not is_indexed or openings.get(self.expiry))
        for stream, life in lives.items():
            if self.expires or any(self._is_on_a_share(step.action) for step in life):
                self.streams.add(stream)
                self._ids += ids[stream]
        today = (life[-1].action for life in lives.values() if life[-1].action.ex_date == day)
        advices = [f"allocation:{allocations_of(action.id)}" for action in today]
        advices += [f"distribution:{day}:", *(["abandonment:"] if self.expires else [])]
        for register in ("membership:", "closure:", "finding:", MARKET, *advices):
            self._ids += search.ids(self._session, register, self._end)
        self._prices = self._find_prices(families)
        self._others = sorted([*self._ids, *self._declarations])
        first = min(filter(None, openings.values()), default=self._end) if is_indexed else 1
        self.rows = self._end - min(first, self._end)  # About how many it reads.
        self.first = search.seal_after(self._session, min(first, self._end))[0] if known else 0

    def includes(self, contract: Contract) -> bool:
        first = min(self.shares.get(its, date.max) for its in (contract.underlying, EVERY_SHARE))
        return contract.expiry == self.day or contract.expiry >= first

    def is_apart(self, contract: Contract) -> bool:
        """Can its share be worked out with no other? None of the day's actions rests on it."""
        return self.together.isdisjoint((contract.underlying, EVERY_SHARE))

    def has_others_in(self, ids: range) -> bool:
        """Does a row matter here that is neither a movement nor a price of its contracts?"""
        return bisect_left(self._others, ids.start) < bisect_left(self._others, ids.stop)

    def earlier_commits(self) -> Iterator[int]:
        """Those before the first movement that hold a row which matters."""
        reached, start = 0, self._log.last_id(max(self.first - 1, 0))
        for id in sorted([*self._ids, *self._prices]):
            if reached < id <= start:
                commit, reached = search.seal_after(self._session, id)
                yield commit

    def _first_unexpired(self) -> date:
        """The first expiry in which something may be held or move on the day."""
        ids, through = [], date.min
        for row in search.rows(self._session, EXPIRIES_STREAM, self._end):
            if isinstance(event := MAPPER.to_domain_event(row), ExpiryDeclared):
                through = event.through
                if through >= self.day and not self._ids:
                    self._ids.append(row.id)
                ids = [row.id]
                self._declarations += ids
        self._ids += ids
        return min(through + ONE_DAY, self.day - _LONGEST_CLOSURE)

    def _choose_shares(self, lives: list[list[ActionEvent]], first: date) -> None:
        """Those of the day's actions and of any overdue, and those that their series came from."""
        for life in lives:
            latest = life[-1].action
            for action in (step.action for step in life if step.action.ex_date == self.day):
                self._add([action.underlying, action.new_underlying], first)
            if is_overdue(life[-1].verb, latest.ex_date, self.day - ONE_DAY):
                self._add([latest.underlying], min(first, latest.ex_date))
        applied = [life[-1].action for life in lives if isinstance(life[-1], Applied)]
        chosen = None
        while chosen != self.shares:
            chosen = dict(self.shares)
            for action in (action for action in applied if action.ex_date <= self.day):
                since = self.shares.get(action.new_underlying or "", self.shares.get(EVERY_SHARE))
                if isinstance(action, ExpiryChange) and action.new_expiry >= (since or self.day):
                    self._add([action.underlying], min(first, action.expiry))
                elif since:
                    self._add([action.underlying], since)

    def _add(self, shares: Iterable[str | None], first: date) -> None:
        for share in filter(None, shares):
            self.shares[share] = min(first, self.shares.get(share, first))

    def _is_on_a_share(self, action: Action) -> bool:
        shares = {action.underlying, action.new_underlying}
        return EVERY_SHARE in {*shares, *self.shares} or not shares.isdisjoint(self.shares)

    def _families(self) -> Iterator[str]:
        """The first words of the contracts that matter."""
        for expiry in (parse(code).expiry for code in search.expiries(self._session)):
            if expiry == self.day or expiry >= self.shares.get(EVERY_SHARE, date.max):
                yield stamp(expiry)
            else:
                yield from (f"{stamp(expiry)} {s}" for s in self.shares if expiry >= self.shares[s])

    def _find_prices(self, families: list[str]) -> list[int]:
        session, end = self._session, self._end
        prices = [id for words in families for id in search.ids(session, f"price:{words}", end)]
        standing = partial(search.one_ending_in, session, PriceRecorded.TOPIC, through=end)
        if not any(standing(f"price:{words}") for words in families) and (
            other := standing("price:")
        ):
            self.streams.add(other)  # A ledger that keeps prices is expected to have these.
            self._ids += search.ids(session, other, end)
        return prices
