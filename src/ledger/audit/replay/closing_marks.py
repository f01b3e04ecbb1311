"""Working out each contract's marks for a closed day, from the log as it was at the close.

A contract's *marks* are its price and size at both closes, with the day's distributions. The
ledger's own `marks_of` works them out from read tables. So the few events that it needs are looked
up by the names of their streams, checked against the hashes, and folded into a scratch ledger:

- the settings;
- the prices of the day and of the business day before;
- the day's recorded distributions and actions;
- for a CFD, its rate's first row, which starts funding, and the rate of the business day before;
- for a contract whose prices on those days give no size, the last price that gave one, and the
  actions that may have changed it since.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date
from decimal import Decimal

from eventsourcing.persistence import Notification

from ....adapters.store import log_search
from ....adapters.store.log import Log
from ....domain.actions.lifecycle import ActionEvent, action_stream
from ....domain.calendar import ONE_DAY
from ....domain.closing import DayClosed
from ....domain.contracts import parse
from ....domain.facts.advice_events import AdviceRecorded
from ....domain.facts.prices import PriceRecorded
from ....domain.facts.rates import Rate, rate_id
from ....domain.governance.settings import MARKET
from ....domain.positions.movements import Movement
from ....domain.valuation.variation import Marks
from ....projections.prices import PriceReader
from ....projections.projector import Projector
from ...view.ledger_view import LedgerView
from ...view.valuation import marks_of
from .action_index import IndexedAction
from .checked_commits import CheckedCommits
from .closed_book import ClosedBook


def marks_at_the_close(
    commits: CheckedCommits,
    close: DayClosed,
    close_commit: int,
    book: ClosedBook,
    actions: Collection[IndexedAction],
    scratch: Log,
) -> dict[str, Marks]:
    """Return the marks of each contract in a book. `scratch` is an empty ledger to work in."""
    last_id = commits.log.last_id(close_commit)
    contracts = book.contracts()
    reopenings = book.reopenings()
    Projector(scratch.session).take(reopenings, close_commit)
    _fold(commits, log_search.rows(commits.log.session, MARKET, last_id), scratch)
    _fold(commits, _latest_rows_of_facts(commits.log, close, contracts, last_id), scratch)

    view = LedgerView(scratch, close_commit)
    sizes = _SizesFromTheLog(view, commits, last_id, reopenings)
    view.prices = sizes

    # An early expiry takes effect on its last day to trade, which is before its Ex-date.
    unread = {action for action in actions if action.is_applied and action.ldt <= close.date}
    needed = {action for action in unread if action.ex_date > close.previous}
    # An action can show that a size is inherited from another contract, which has actions of its
    # own. So the marks are worked out again until they call for no further action.
    while True:
        unread -= needed
        _fold(commits, (row for action in needed for row in action.rows), scratch)
        marks = marks_of(view, contracts, close.previous, close.date)
        needed = set(filter(sizes.may_depend_on, unread))
        if not needed:
            return marks


def _latest_rows_of_facts(
    log: Log, close: DayClosed, contracts: Collection[str], last_id: int
) -> Iterable[Notification]:
    """Return the latest row of each price, rate and distribution that the day's marks need."""
    session = log.session
    streams = {f"price:{code}:{day}" for code in contracts for day in (close.previous, close.date)}
    for name in filter(None, {parse(code).rate_name for code in contracts}):
        # This is the stream of the earliest date whose rate has not been taken back.
        first_rate = log_search.first_stream_ending_in(
            session, AdviceRecorded.TOPIC, f"{Rate.kind}:{name}:", last_id
        )
        if first_rate:
            streams |= {first_rate, f"{Rate.kind}:{rate_id(name, close.previous)}"}
    rows = log_search.rows_of_streams(session, streams, last_id)
    for offset in range((close.date - close.previous).days):
        rows += log_search.rows(session, f"distribution:{close.date - offset * ONE_DAY}:", last_id)
    latest_by_stream = {row.originator_id: row for row in rows}  # A later row replaces the last.
    return latest_by_stream.values()


def _fold(commits: CheckedCommits, rows: Iterable[Notification], scratch: Log) -> None:
    """Check some rows against the hashes, and fold them into a scratch ledger."""
    rows_in_order = sorted(rows, key=lambda row: row.id)
    events_by_commit = defaultdict(list)
    for row in rows_in_order:
        commit_number, event = commits.committed(row)
        events_by_commit[commit_number].append(event)
        if isinstance(event, ActionEvent):  # Its read table points to the log.
            scratch.recorder.insert_events([row])
    for commit_number, events in events_by_commit.items():
        Projector(scratch.session).take(events, commit_number)


class _SizesFromTheLog(PriceReader):
    """Reads prices from a scratch ledger, but looks each contract's last size up in the log.

    A contract may have been priced every day for years. This spares reading all those prices.
    """

    def __init__(
        self,
        scratch: LedgerView,
        commits: CheckedCommits,
        last_id: int,
        reopenings: Iterable[Movement],
    ) -> None:
        super().__init__(scratch.log.session, scratch.commit_number, scratch.log.head.format)
        self._commits = commits
        self._last_id = last_id
        self._found: dict[tuple[str, date], tuple[date, Decimal] | None] = {}
        self._reopened_by: dict[str, dict[str, date]] = defaultdict(dict)  # Ex-dates by action.
        for movement in reopenings:
            self._reopened_by[movement.contract][movement.reference] = movement.date
        # For the contracts that were asked about: the actions that reopened them, and by underlying
        # the earliest day on which one got a size, either from a price or by being reopened.
        self._reopening_streams: set[str] = set()
        self._first_sized_on: dict[str, date] = {}

    def last_sizes(
        self, contracts: Collection[str], day: date
    ) -> Iterator[tuple[str, date, Decimal]]:
        """Yield each contract that was given a size up to a day, with the last date and size."""
        for code in contracts:
            if (code, day) not in self._found:
                self._found[code, day] = self._look_up(code, day)
            if date_and_size := self._found[code, day]:
                yield code, *date_and_size

    def may_depend_on(self, action: IndexedAction) -> bool:
        """Tell whether an action can have changed any of the sizes that were asked for so far."""
        first_sized_on = self._first_sized_on.get(action.underlying, date.max)
        return action.stream in self._reopening_streams or action.ex_date >= first_sized_on

    def _look_up(self, code: str, day: date) -> tuple[date, Decimal] | None:
        for action_id, ex_date in self._reopened_by[code].items():
            self._reopening_streams.add(action_stream(action_id))
            self._note_sized_on(code, ex_date)
        row = log_search.last_price_with_a_size(self._commits.log.session, code, day, self._last_id)
        event = self._commits.committed(row).event if row else None
        if not (isinstance(event, PriceRecorded) and event.settlement.size):
            return None
        self._note_sized_on(code, event.settlement.date)
        return event.settlement.date, event.settlement.size

    def _note_sized_on(self, code: str, day: date) -> None:
        underlying = parse(code).underlying
        self._first_sized_on[underlying] = min(day, self._first_sized_on.get(underlying, day))
