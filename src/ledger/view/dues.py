"""Loading what was fixed at each close, what has moved since, and what a day's dues depend on.

A *due* is the money that an account is paid, or pays, for a day. A close fixes it for good. A later
change to a closed day is stored as a correction (`MoneyMoved`), which the next close pays.

Say that Monday's price is amended after Wednesday's close. The correction is among
`money_moved_on(monday)` and `money_moved_after(wednesday)`, and Thursday's close pays it.
"""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from ...adapters.store import log_search
from ...adapters.store.mapper import MAPPER
from ...domain.calendar import Calendar
from ...domain.closing import CLOSES, MONEY, ClosedDaysCorrected, DayClosed, corrections_after
from ...domain.controls.business_day import BusinessDay
from ...domain.valuation.computed_distributions import ComputedDistribution, computed_in
from ...domain.valuation.dues import Cause, Dues, Earnings, MoneyMoved, dues
from ...domain.valuation.variation import Marks
from ...projections.closes import CloseRow
from ...projections.position_scope import Scope
from .ledger_view import LedgerView
from .position_source import StoredPositions
from .valuation import position_days_in


def close_event(view: LedgerView, close: CloseRow) -> DayClosed:
    return view.log.event(DayClosed, CLOSES, close.version)


def money_moved_after(view: LedgerView, closed_day: date) -> list[MoneyMoved]:
    """Return the corrections that were made between the close of a day and the next close."""
    events = view.log.stream(ClosedDaysCorrected, corrections_after(closed_day))
    return [move for event in events for move in event.moved if move.commit <= view.commit_number]


def money_moved_on(view: LedgerView, closed_day: date) -> list[MoneyMoved]:
    """Return every correction of one closed day, oldest first."""
    moves = _search_money_moved(view, closed_day, f'"date":"{closed_day}"')
    return [move for move in moves if move.date == closed_day]


def money_moved_by(view: LedgerView, cause: Cause, first: date) -> Iterator[MoneyMoved]:
    """Yield the corrections to one kind of figure, such as "cash", of the days from `first` on."""
    moves = _search_money_moved(view, first, f'"cause":"{cause}"')
    return (move for move in moves if move.cause == cause and move.date >= first)


def money_left_unknown(view: LedgerView) -> Iterator[MoneyMoved]:
    """Yield the corrections after which a closed day's variation lacked a price or a size."""
    moves = _search_money_moved(view, date.min, '"after":null')
    return (move for move in moves if move.after is None)


def _search_money_moved(view: LedgerView, first: date, stored_text: str) -> Iterator[MoneyMoved]:
    """Yield the corrections made since the close of `first`, from the events with `stored_text`.

    Looking for a piece of JSON in the stored bytes spares decoding the other events. One event has
    many corrections and all are yielded, so the caller must still pick the ones that it wants.
    """
    log = view.log
    last_id = log.last_id(min(view.commit_number, log.head.commit))
    # Each close has a stream of corrections, named `MONEY` and then its date, so they sort by date.
    for row in log_search.rows(log.session, MONEY, last_id, first=corrections_after(first)):
        if stored_text.encode() in row.state:
            event = MAPPER.to_domain_event(row)
            if isinstance(event, ClosedDaysCorrected):
                yield from event.moved


class VariationAccumulator:
    """Adds up a whole market's variation and distributions, without a list of its positions.

    It is given each batch of a day while the controls check it, and takes the movements and the
    marks from that. `finish` then streams the closing positions past those marks. `Earnings`
    shows why the two parts add up to the variation.
    """

    def __init__(self, view: LedgerView) -> None:
        self._view = view
        self._earnings = Earnings()
        self._marks: dict[str, Marks] = {}
        self.computed: list[ComputedDistribution] = []  # The dividends and funding in the batches.

    def add_batch(self, batch: BusinessDay) -> None:
        marks_of_paying = {
            contract_day.contract.code: contract_day.marks
            for contract_day in batch
            if contract_day.marks.pays_cash and any(contract_day.opening)
        }
        self.computed += computed_in(marks_of_paying)
        lacking = batch.lacking_a_figure
        complete = [
            contract_day for contract_day in batch if contract_day.contract.code not in lacking
        ]
        self._marks |= {contract_day.contract.code: contract_day.marks for contract_day in complete}
        self._earnings.add_moved(
            (contract_day.legs, contract_day.marks) for contract_day in complete
        )
        # Where a price or a size is missing, each position is worked out by itself.
        self._earnings.add(position_days_in(batch, lacking, StoredPositions(self._view)))

    def finish(self, day: date) -> Earnings:
        with self._view.positions.stream_held(day) as held:
            self._earnings.add_held(held, self._marks)
        return self._earnings


def dues_of(
    view: LedgerView, calendar: Calendar, scope: Scope, day: date, earnings: Earnings
) -> Dues:
    """Return the dues that closing a day would fix, for the accounts in a scope."""
    previous = calendar.before(day)
    corrections: list[MoneyMoved] = []
    carried: dict[str, Decimal] = {}  # By account, the part of a cent that the last close left.
    if previous in calendar.closed:
        corrections = money_moved_after(view, previous)
        carried = dict(close_event(view, view.closes.of(previous)).carried)
    if scope.accounts is not None:
        corrections = [move for move in corrections if move.account in scope.accounts]
    cash = view.facts.cash(previous, day, scope.accounts)
    return dues(earnings, cash, corrections, view.memberships.on(day), carried)
