"""Where a ledger's closes should start, and what a later start would leave unpaid.

A ledger starts in one of two ways. If it starts with trades or cash, it must pay their day. If it
starts with balances, another system has paid their day, and this ledger pays from the day after.
"""

from datetime import date

from ...domain.calendar import ONE_DAY, Calendar
from ...domain.errors import LedgerWarning
from ...domain.facts.cash import Cash
from ...domain.positions.entries import KIND_OF
from ...domain.positions.movements import BroughtIn
from ...domain.skipped_days import MOST_DAYS_VALUED, SkippedDay, warn_of_skipped_days
from ...domain.valuation.dues import Earnings
from ...domain.valuation.variation import PositionDay, missing_among
from ...projections.position_scope import Scope
from ..controls.day_batches import day_in_batches
from ..view.dues import VariationAccumulator, dues_of
from ..view.ledger_view import LedgerView
from ..view.position_source import StoredPositions
from ..view.valuation import position_days_in

_CAUSES_OTHER_THAN_A_BALANCE = [cause for cause in KIND_OF if cause is not BroughtIn]


def first_day_to_close(view: LedgerView, calendar: Calendar) -> date | None:
    """Return the earliest day with dues, or None if the ledger has no entry and no cash."""
    first_active_day = _first_active_day(view, calendar)
    balance_day = _day_of_starting_balances(view, calendar, first_active_day)
    return calendar.after(balance_day) if balance_day else first_active_day


def check_skipped_days(
    view: LedgerView, calendar: Calendar, first_close: date
) -> LedgerWarning | None:
    """Return a warning if a first close of this day leaves earlier days' dues unpaid."""
    first_active_day = _first_active_day(view, calendar)
    balance_day = _day_of_starting_balances(view, calendar, first_active_day)
    # Trades and cash on the balances' own day are this ledger's alone, so that day then counts.
    if balance_day and balance_day != first_active_day:
        first_skipped = calendar.after(balance_day)
    elif first_active_day:
        first_skipped = first_active_day
    else:
        return None

    skipped = calendar.between(first_skipped, first_close - ONE_DAY)
    valued = []
    for day in skipped[-MOST_DAYS_VALUED:]:
        value_day = _value_without_balances if day == balance_day else _value
        earnings, lacks_a_figure = value_day(view, calendar, day)
        dues = dues_of(view, calendar, Scope(), day, earnings).accounts
        if dues:
            valued.append(SkippedDay.of(day, dues, lacks_a_figure=lacks_a_figure))
    not_valued = skipped[:-MOST_DAYS_VALUED]
    return warn_of_skipped_days(first_close, valued, not_valued, calendar.market.currency)


def _first_active_day(view: LedgerView, calendar: Calendar) -> date | None:
    """Return the first business day with a trade, a transfer, an exercise or cash."""
    dates = list(view.facts.counts_by_day(Cash, date.min, date.max, None))
    if first_entry := view.movements.first_day_of(_CAUSES_OTHER_THAN_A_BALANCE):
        dates.append(first_entry)
    return calendar.on_or_after(min(dates)) if dates else None


def _day_of_starting_balances(
    view: LedgerView, calendar: Calendar, first_active_day: date | None
) -> date | None:
    """Return the last business day with a balance, up to the first on which anything else happened.

    A balance that comes later, such as a new member's, does not move the ledger's start.
    """
    balance_date = view.movements.last_balance_date(first_active_day or date.max)
    return calendar.on_or_after(balance_date) if balance_date else None


def _value(view: LedgerView, calendar: Calendar, day: date) -> tuple[Earnings, bool]:
    """Return what a day's positions earned, and whether a figure was missing for that."""
    accumulator = VariationAccumulator(view)
    lacks_a_figure = False
    with day_in_batches(view, calendar, day) as batches:
        for batch in batches:
            accumulator.add_batch(batch)
            if not lacks_a_figure:
                doubtful = position_days_in(batch, batch.lacking_a_figure, StoredPositions(view))
                lacks_a_figure = any(missing_among(doubtful))
    return accumulator.finish(day), lacks_a_figure


def _value_without_balances(
    view: LedgerView, calendar: Calendar, day: date
) -> tuple[Earnings, bool]:
    """Return the same as `_value`, for only the day's trades, transfers and exercises."""
    earnings = Earnings()
    lacks_a_figure = False
    with day_in_batches(view, calendar, day) as batches:
        for batch in batches:
            # Each movement is valued as a position of its own, which opened the day flat.
            positions = [
                PositionDay(
                    leg.account,
                    leg.contract,
                    opening=0,
                    quantity=leg.quantity,
                    legs=[leg],
                    marks=contract_day.marks,
                )
                for contract_day in batch
                for leg in contract_day.legs
                if leg.cause in _CAUSES_OTHER_THAN_A_BALANCE
            ]
            earnings.add(positions)
            lacks_a_figure = lacks_a_figure or any(missing_among(positions))
    return earnings, lacks_a_figure
