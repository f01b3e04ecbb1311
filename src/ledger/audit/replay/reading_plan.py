"""Where in the log a replay must read, found by the log's own indexes.

A replay reads every commit from the first movement in scope up to the commit asked about. Of the
commits before that, it reads only those with a row that it needs. For example:

    commit 1   memberships               read by itself
    commit 2   trades of an old quarter  not read
    commit 3   the action is announced   read by itself
    commit 4   the first trade in scope  read, with every commit after it

If that first movement is older than the last expiry, the unbroken run starts after that expiry
instead. Each earlier commit with a movement in scope is then read by itself. See `expiry_history`.

The rows that are looked up here only say where to read. `VerifiedLogReader` reads them again, and
checks them against the hashes.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from datetime import date

from ....adapters.store import log_search
from ....adapters.store.log import Log
from ....domain.actions.lifecycle import ActionEvent, action_stream, predecessor_named_by
from ....domain.calendar import ONE_DAY
from ....domain.contracts import EVERY_UNDERLYING, EXPIRY_YEARS, RATE_NAMES, parse, stamp
from ....domain.facts.advice_events import AdviceRecorded
from ....domain.facts.allocations import allocation_id_prefix
from ....domain.facts.prices import PriceRecorded
from ....domain.facts.rates import Rate, rate_id
from ....domain.governance.settings import MARKET
from ....domain.recorded_calendar import streams_of_year, years_around
from .action_index import distant_from, indexed_actions
from .expiry_history import ExpiryHistory, ids_of_movements_before
from .scope import LONGEST_CLOSURE, replay_scope
from .stored_lines import text_field

# "closure:" has the declared openings too.
_STREAMS_OF_EVERY_REPLAY = ("membership:", "closure:", MARKET)


class ReadingPlan:
    """Which commits and rows hold a day's scope, as known at a commit.

    *Supporting* rows are those that it needs beside the movements and prices in scope: actions,
    memberships, settings and so on.

    Attributes:
        scope: The contracts that the day depends on.
        expiring_stamp: The day as a code spells it, such as "16MAR22". None if nothing expires.
        named_streams: The streams of the actions and rates to read, and perhaps of one price out of
            scope.
        distant_actions: The actions that are not among those, and that `action_index` calls
            distant. Which of them are needed is known only once the movements have been read.
        first_commit: Every commit from this one to `commit_number` is read.
        earlier_commits: The commits before that which are read, each by itself.
        later_calendar_commits: The commits after `commit_number` that first recorded a year of the
            calendar around the day. A first record also counts for the commits before it.
        estimated_rows: About how many rows the run of commits has, with earlier movements in scope.
    """

    def __init__(
        self, log: Log, day: date, commit_number: int, close_ids: Sequence[int] = ()
    ) -> None:
        """`close_ids` are the ids of the rows that closed the day."""
        self.commit_number = commit_number
        self._log = log
        self._day = day
        self._last_id = log.last_id(commit_number)

        # What is in scope.
        actions = indexed_actions(log, self._last_id)
        self.distant_actions = distant_from(day, actions)
        distant = set(self.distant_actions)
        near_actions = {action.stream: action for action in actions if action not in distant}
        histories = {stream: action.events() for stream, action in near_actions.items()}
        expiries = ExpiryHistory(log, self._last_id)
        self.scope = replay_scope(day, histories.values(), expiries.expired_through)

        # Where the unbroken run of commits starts. Storage format 1 has no index of each contract's
        # first movement, so all its log is read.
        is_indexed = log.head.format > 1
        prefixes = list(self._contract_prefixes()) if is_indexed else []
        first_id = 1
        earlier_movement_ids: list[int] = []
        if is_indexed:
            first_recent_id = min([expiries.first_recent_id(day), *close_ids])
            first_id, earlier_movement_ids = self._start_of_the_run(prefixes, first_recent_id)
        first_id = min(first_id, self._last_id)
        self.estimated_rows = self._last_id - first_id + len(earlier_movement_ids)
        self.first_commit = (
            log_search.commit_holding(log.session, first_id)[0] if commit_number else 0
        )

        # Something expires on the day if a contract whose code starts with it has ever moved. No
        # code can spell a day in another century, so that gets "none", which starts no code.
        day_stamp = stamp(day) if day.year in EXPIRY_YEARS else "none"
        has_expiry = not is_indexed or day_stamp in prefixes
        self.expiring_stamp = day_stamp if has_expiry else None

        # The supporting rows, and the earlier commits that hold them or a price in scope.
        self.named_streams = self._action_streams_to_read(histories)
        supporting_ids = [
            row.id for stream in self.named_streams for row in near_actions[stream].rows
        ]
        supporting_ids += self._ids_of_reference_data(histories)
        for stream in self._rate_streams():
            self.named_streams.add(stream)
            supporting_ids += self._ids_in(stream)
        supporting_ids += filter(None, (expiries.first_row_reaching(day), expiries.row_in_force))
        if other_price := self._price_out_of_scope(prefixes):
            self.named_streams.add(other_price)
            supporting_ids += self._ids_in(other_price)
        # Every declaration of an expiry is picked up from the commits that are read. But only the
        # needed ones, which are in `supporting_ids`, make an earlier commit be read.
        self._supporting_ids = sorted([*supporting_ids, *expiries.dates_by_row_id])

        price_ids = [id for prefix in prefixes for id in self._ids_in(f"price:{prefix}")]
        needed_ids = [*supporting_ids, *price_ids, *earlier_movement_ids]
        self.earlier_commits = tuple(self._earlier_commits_holding(needed_ids))
        self.later_calendar_commits = self._later_commits_with_first_calendar_records()

    def has_supporting_rows_in(self, ids: range) -> bool:
        supporting = self._supporting_ids
        return bisect_left(supporting, ids.start) < bisect_left(supporting, ids.stop)

    def _ids_in(self, stream_prefix: str) -> list[int]:
        return log_search.ids(self._log.session, stream_prefix, self._last_id)

    def _start_of_the_run(self, prefixes: list[str], first_recent_id: int) -> tuple[int, list[int]]:
        """Return the id at which the run starts, and those of the movements in scope before it."""
        first_ids = {
            prefix: first_id
            for prefix in prefixes
            if (first_id := log_search.first_opening(self._log.session, prefix))
        }
        long_lived = [prefix for prefix, id in first_ids.items() if id < first_recent_id]
        if not long_lived:
            return min(first_ids.values(), default=self._last_id), []
        earlier_ids = ids_of_movements_before(self._log, long_lived, first_recent_id)
        return first_recent_id, list(earlier_ids)

    def _contract_prefixes(self) -> Iterator[str]:
        """Yield how the codes in scope start: "16MAR22" for a whole expiry, or "15JUN22 AGL"."""
        first_expiries = self.scope.first_expiries
        for code in log_search.expiries(self._log.session):  # One contract for each expiry date.
            expiry = parse(code).expiry
            if expiry == self._day or expiry >= first_expiries.get(EVERY_UNDERLYING, date.max):
                prefixes = [stamp(expiry)]
            else:
                prefixes = [
                    f"{stamp(expiry)} {underlying}"
                    for underlying, first_expiry in first_expiries.items()
                    if expiry >= first_expiry
                ]
            if prefixes and self._had_been_opened(expiry):
                yield from prefixes

    def _had_been_opened(self, expiry: date) -> bool:
        """Tell whether an expiry had any position yet. Later commits must not change the plan."""
        if self.commit_number == self._log.head.commit:
            return True
        first_id = log_search.first_opening(self._log.session, stamp(expiry))
        return first_id is not None and first_id <= self._last_id

    def _action_streams_to_read(self, histories: dict[str, list[ActionEvent]]) -> set[str]:
        if self.expiring_stamp:  # Any action may have changed the size of a contract that expires.
            return set(histories)
        return {
            stream
            for stream, history in histories.items()
            if any(self.scope.is_affected_by(event.action) for event in history)
        }

    def _ids_of_reference_data(self, histories: dict[str, list[ActionEvent]]) -> list[int]:
        stream_prefixes = list(_STREAMS_OF_EVERY_REPLAY)
        # The findings look at the previous day's funding, and at dividends on former Ex-dates.
        distribution_days = {self._day, *self._days_before(), *self._other_ex_dates(histories)}
        stream_prefixes += [f"distribution:{day}:" for day in sorted(distribution_days)]
        stream_prefixes += map(streams_of_year, years_around([self._day]))
        for history in histories.values():
            action = history[-1].action
            if action.ex_date == self._day:
                stream_prefixes.append(f"allocation:{allocation_id_prefix(action.id)}")
        ids = [id for prefix in stream_prefixes for id in self._ids_in(prefix)]
        if self.expiring_stamp or self.scope.early_expiries:
            ids += self._ids_of_abandonments()
        return ids

    def _days_before(self) -> list[date]:
        """Return the days that the previous business day may be. The calendar is not read yet."""
        return [self._day - count * ONE_DAY for count in range(1, LONGEST_CLOSURE.days + 1)]

    def _other_ex_dates(self, histories: dict[str, list[ActionEvent]]) -> set[date]:
        """Return every Ex-date of the day's actions, and of the actions that they replaced."""
        waiting = [
            stream
            for stream, history in histories.items()
            if any(event.action.ex_date == self._day for event in history)
        ]
        unread = dict(histories)
        ex_dates = set()
        while waiting:
            for event in unread.pop(waiting.pop(), ()):
                ex_dates.add(event.action.ex_date)
                if predecessor := predecessor_named_by(event):
                    waiting.append(action_stream(predecessor))
        return ex_dates

    def _rate_streams(self) -> Iterator[str]:
        """Yield the streams of each rate's first row, which starts funding, and of recent days."""
        for name in RATE_NAMES:
            first_row = log_search.first_stream_ending_in(
                self._log.session, AdviceRecorded.TOPIC, f"{Rate.kind}:{name}:", self._last_id
            )
            if first_row:
                yield first_row
                yield from (f"{Rate.kind}:{rate_id(name, day)}" for day in self._days_before())

    def _later_commits_with_first_calendar_records(self) -> list[int]:
        log = self._log
        if self.commit_number == log.head.commit:
            return []
        end_of_log = log.last_id(log.head.commit)
        commit_numbers = set()
        for year in years_around([self._day]):
            for row in log_search.rows(log.session, streams_of_year(year), end_of_log):
                if row.originator_version == 1 and row.id > self._last_id:
                    commit_number, _ = log_search.commit_holding(log.session, row.id)
                    commit_numbers.add(commit_number)
        return sorted(commit_numbers)

    def _ids_of_abandonments(self) -> list[int]:
        """Return the rows of each abandonment that has been of an option that may still be live."""
        first_expiry = min([self._day - LONGEST_CLOSURE, *self.scope.first_expiries.values()])
        rows = log_search.rows(self._log.session, "abandonment:", self._last_id)
        streams = {
            row.originator_id
            for row in rows
            if parse(text_field(row.state, "contract") or "").expiry >= first_expiry
        }
        return [row.id for row in rows if row.originator_id in streams]

    def _price_out_of_scope(self, prefixes: list[str]) -> str | None:
        """Return the stream of some current price, if no contract in scope has one.

        The controls ask for prices only in a ledger that has any. They must see that this one has.
        """
        if any(self._current_price_among(f"price:{prefix}") for prefix in prefixes):
            return None
        return self._current_price_among("price:")

    def _current_price_among(self, stream_prefix: str) -> str | None:
        """Return some stream with this prefix whose last event records a price, not removes it."""
        session = self._log.session
        return log_search.first_stream_ending_in(
            session, PriceRecorded.TOPIC, stream_prefix, self._last_id
        )

    def _earlier_commits_holding(self, ids: list[int]) -> Iterator[int]:
        """Yield each commit before `first_commit` that holds one of these rows."""
        last_earlier_id = self._log.last_id(max(self.first_commit - 1, 0))
        earlier_ids = (id for id in ids if id <= last_earlier_id)
        return log_search.commits_holding(self._log.session, earlier_ids)
