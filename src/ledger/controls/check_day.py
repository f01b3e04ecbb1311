"""Running the rules of `domain.controls` over one business day, and loading what they need.

There are three groups of rules:

- Those about the day's events: its prices, entries and actions. No later day clears their findings.
- Those about the book at the day's close. A later day may clear their findings, so they are run
  only for the day that is asked about.
- Those that hold only where the ledger keeps a whole market, and so both sides of everything.

*The book* is what all accounts hold. The setting `Market.book` says whose book that is: a whole
"market", or one "member".

A *batch* is a `BusinessDay` with a few of the day's underlyings. Iterating over it gives a
`ContractDay` for each contract, whose `closing` is the long total and the short total at the close.
So `any(contract_day.closing)` means that somebody holds the contract.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence, Set
from datetime import date
from functools import cache, partial

from ...domain.actions.lifecycle import Applied
from ...domain.calendar import Calendar
from ...domain.contracts import parse
from ...domain.controls import (
    action_rules,
    allocation_rules,
    book_rules,
    completeness_rules,
    entry_advisories,
    entry_rules,
    price_rules,
)
from ...domain.controls.business_day import BusinessDay
from ...domain.controls.finding import Finding
from ...domain.positions.book import Book, book_of
from ...domain.positions.movements import Expired, GivenUp, Leg
from ...domain.valuation.expiry import Expiries
from ...projections.actions import ActionRow
from ...projections.position_scope import Scope
from ..view.actual_expiries import check_actual_expiries
from ..view.adjustments import adjust_contracts
from ..view.closed_series import closing_actions
from ..view.early_expiries import load_expiries
from ..view.ledger_view import LedgerView
from ..view.overdue_actions import overdue_actions
from ..view.position_source import PositionSource, StoredPositions
from ..view.sizes import load_sizes
from ..view.valuation import position_days_in
from .day_batches import day_in_batches, load_day
from .distribution_checks import DistributionChecks
from .factors import actions_a_day_away, check_factors
from .twin_actions import twins_of
from .whole_market_checks import WholeMarketChecks, flows_into

OnBatch = Callable[[BusinessDay], None]
"""Is given each batch of a day once it is checked, so that a caller need not load it again."""


def ignore_batch(batch: BusinessDay) -> None:
    """The `OnBatch` of a caller that wants only the findings."""


def check_day(
    view: LedgerView,
    calendar: Calendar,
    day: date,
    *,
    only: Set[str] | None = None,
    positions: PositionSource | None = None,
    and_the_book: bool = False,
    is_being_closed: bool = False,
    on_batch: OnBatch = ignore_batch,
) -> list[Finding]:
    """Return one day's findings, acknowledged or not.

    Args:
        only: The underlyings to check. None means all.
        positions: Where to find positions, if not in the read tables.
        and_the_book: Also run the rules about what is held at the day's close.
        is_being_closed: The day then needs prices, even if the ledger has never had any.
    """
    positions = positions or StoredPositions(view)
    found: list[Finding] = []
    whole_market = None
    if calendar.market.book == "market":
        whole_market = WholeMarketChecks(view, positions, day, only)
        found += whole_market.check_cash(view.facts.cash(calendar.before(day), day))
    distribution_checks = DistributionChecks(view, calendar, day, only)
    held_underlyings: set[str] = set()
    with day_in_batches(view, calendar, day, only, positions) as batches:
        for batch in batches:
            found += _check_events(
                view, calendar, batch, positions, is_being_closed=is_being_closed
            )
            found += distribution_checks.check_batch(batch)
            if whole_market:
                found += whole_market.check_batch(batch)
            if and_the_book:
                found += _check_book(view, batch, positions)
            held_underlyings |= {
                contract_day.contract.underlying
                for contract_day in batch
                if any(contract_day.closing)
            }
            on_batch(batch)
    found += distribution_checks.finish()
    if whole_market:
        found += whole_market.finish()
    if and_the_book:
        found += check_overdue_actions(view, day)
        found += check_duplicate_actions(view, day, held_underlyings)
    return found


# Checks that are also run by themselves


def check_prices(
    view: LedgerView, calendar: Calendar, day: date, underlyings: Collection[str]
) -> Iterator[Finding]:
    """Check some underlyings' settlement prices and sizes, and the prices of their entries."""
    return _check_prices(view, calendar, load_day(view, calendar, day, underlyings))


def check_opening_balances(
    view: LedgerView, calendar: Calendar, first_close: date
) -> list[Finding]:
    """Check the prices of the balances that are dated the day before the first close.

    That day is never closed or checked itself, but the first close pays from its prices.
    """
    day = calendar.before(first_close)
    last_balance = view.movements.last_balance_date(day)
    if last_balance is None or last_balance <= calendar.before(day):
        return []
    with day_in_batches(view, calendar, day) as batches:
        return [finding for batch in batches for finding in entry_rules.off_market_balances(batch)]


def check_lapsed_options(view: LedgerView, expired_legs: Sequence[Leg]) -> Iterator[Finding]:
    """Check that the options among these expired positions had no value."""
    option_codes = {code for code in {leg.contract for leg in expired_legs} if parse(code).strike}
    if not option_codes:
        return
    lapsed_by_day = defaultdict(list)
    for leg in expired_legs:
        if leg.contract in option_codes:
            lapsed_by_day[leg.date].append(leg)
    underlyings = {parse(code).underlying for code in option_codes}
    expiries = load_expiries(view, view.actions.applied(underlyings))
    for day, lapsed in sorted(lapsed_by_day.items()):
        yield from _check_options_lapsed_on(view, expiries, day, lapsed)


def _check_options_lapsed_on(
    view: LedgerView, expiries: Expiries, day: date, lapsed: Sequence[Leg]
) -> Iterator[Finding]:
    codes = {leg.contract for leg in lapsed}
    options = list(map(parse, codes))
    # An option's own price is ignored on the day of an early expiry.
    with_own_price = {option.code for option in options if not expiries.expires_early(option, day)}
    prices = view.prices.on(with_own_price | {option.future for option in options}, [day])

    to_exercise = {option.code for option in options if expiries.exercises(option, day)}
    to_be_exercised = (leg for leg in lapsed if leg.contract in to_exercise)
    yield from completeness_rules.lapsed_without_future_price(to_be_exercised, prices)

    sizes = load_sizes(view, codes, [day])
    abandonments = view.facts.abandonments_of(codes)
    yield from completeness_rules.lapsed_in_the_money(
        day,
        lapsed,
        prices,
        {code: sizes.on(code, day) for code in codes},
        [abandonment for abandonment in abandonments if expiries.day_of(abandonment) == day],
        view.market(),
    )


def check_overdue_actions(view: LedgerView, day: date) -> Iterator[Finding]:
    for action, held_on_ldt in overdue_actions(view, day, Scope()):
        yield completeness_rules.not_applied(action, held_on_ldt, twins_of(view, action))


def check_duplicate_actions(
    view: LedgerView, day: date, held_underlyings: Collection[str]
) -> Iterator[Finding]:
    """Look for an action announced twice. A past one matters while its underlying is held."""
    by_underlying_and_ex_date = defaultdict(list)
    for row in view.actions.listed():
        if row.ex_date >= day or row.underlying in held_underlyings:
            by_underlying_and_ex_date[row.underlying, row.ex_date].append(row)
    for rows in by_underlying_and_ex_date.values():
        if len(rows) > 1:
            yield from action_rules.duplicate_actions([view.action(row).action for row in rows])


# The day's events


def _check_events(
    view: LedgerView,
    calendar: Calendar,
    batch: BusinessDay,
    positions: PositionSource,
    *,
    is_being_closed: bool,
) -> Iterator[Finding]:
    if calendar.is_business_day(batch.date):
        needs_prices = is_being_closed or bool(calendar.closed) or batch.market.strict
        yield from _check_missing_figures(view, batch, positions, needs_prices=needs_prices)
    yield from _check_prices(view, calendar, batch)
    yield from check_factors(view, batch.market, batch.applied, lambda: batch)
    yield from entry_rules.possible_duplicates(batch)
    yield from _check_give_ups(batch, positions)
    for applied in batch.applied:
        yield from _check_allocation(view, calendar, batch, applied)
    yield from check_lapsed_options(view, [leg for leg in batch.legs() if leg.cause is Expired])


def _check_missing_figures(
    view: LedgerView, batch: BusinessDay, positions: PositionSource, *, needs_prices: bool
) -> Iterator[Finding]:
    """Report missing prices and sizes.

    A ledger may keep positions alone. So one with no price at all is passed, unless `needs_prices`.
    """
    if view.prices.has_any():
        doubtful = position_days_in(batch, batch.lacking_a_figure, positions)
        yield from completeness_rules.missing_figures(batch.date, doubtful)
        if batch.market.strict:
            yield from completeness_rules.trades_without_settlement_price(batch)
    elif batch.contracts and needs_prices:
        yield completeness_rules.no_prices(batch.date)


def _check_prices(view: LedgerView, calendar: Calendar, batch: BusinessDay) -> Iterator[Finding]:
    nearby_actions = cache(partial(actions_a_day_away, view, calendar, batch.date))
    yield from price_rules.price_jumps(batch, nearby_actions)
    yield from price_rules.size_conflicts(batch)
    yield from price_rules.implausible_prices(batch)
    yield from entry_rules.off_market_prices(batch)
    yield from entry_advisories.unusual_exercises(batch)
    yield from entry_advisories.unadjusted_transfer_prices(batch)


def _check_give_ups(batch: BusinessDay, positions: PositionSource) -> Iterator[Finding]:
    give_ups = [leg for leg in batch.legs() if leg.cause is GivenUp]
    if not give_ups:
        return
    scope = Scope(
        accounts={leg.account for leg in give_ups}, contracts={leg.contract for leg in give_ups}
    )
    legs_by_position = defaultdict(list)
    for leg in positions.legs(scope):
        legs_by_position[leg.account, leg.contract].append(leg)
    for give_up in give_ups:
        position_legs = legs_by_position[give_up.account, give_up.contract]
        yield from entry_rules.give_up_mismatch(batch, give_up, position_legs)


def _check_allocation(
    view: LedgerView, calendar: Calendar, batch: BusinessDay, applied: Applied
) -> Iterator[Finding]:
    row = view.find_action(applied.action.id)
    given = view.facts.given_allocations(applied.action.id)
    if given:
        codes = {allocation.contract for allocation in given}
        adjusted = adjust_contracts(view, row, applied, codes)
        yield from allocation_rules.allocation_differs(batch, applied, given, adjusted)
    # With plain rounding to the nearest, no account's result depends on another's.
    depends_on_others = given or applied.inputs.allocation != "nearest"
    if depends_on_others and batch.date in calendar.closed:
        yield from _check_reallocation(view, batch, row, applied)


def _check_reallocation(
    view: LedgerView, batch: BusinessDay, row: ActionRow, applied: Applied
) -> Iterator[Finding]:
    """Compare what an action gives each account now with what it gave when the day was closed."""
    codes = {
        contract_day.contract.code
        for contract_day in batch
        if applied.action.covers(contract_day.contract)
    }
    # The action may have been applied only after the close.
    earlier_view = view.at(max(view.closes.of(batch.date).commit, row.commit))
    at_the_close = adjust_contracts(earlier_view, row, applied, codes)
    now = adjust_contracts(view, row, applied, codes)
    return allocation_rules.reallocated(batch, applied, at_the_close, now)


# The book at the day's close


def _check_book(
    view: LedgerView, batch: BusinessDay, positions: PositionSource
) -> Iterator[Finding]:
    def holders_of(codes: Collection[str]) -> Book:
        return book_of(positions.held(Scope(contracts=list(codes)), batch.date))

    held = {
        code: contract_day
        for code, contract_day in batch.contracts.items()
        if any(contract_day.closing)
    }

    past_expiry = [code for code in held if held[code].contract.expiry <= batch.date]
    yield from completeness_rules.not_expired(holders_of(past_expiry))
    # A contract that ends the day flat counts too, since the day's variation in it may be wrong.
    yield from check_actual_expiries(view, positions, batch.contracts.keys(), batch.date)

    closed_by = closing_actions(view, view.actions.applied(), dict.fromkeys(held, batch.date))
    for code, holders in sorted(holders_of(closed_by).items()):
        yield action_rules.closed_series_held(code, closed_by[code].action_id, holders)

    unbalanced = {code for code in held if held[code].closing.long != held[code].closing.short}
    if batch.market.book == "member":  # It need balance only where it has both sides of each entry.
        unbalanced -= book_rules.one_sided_contracts(
            flows_into(view, positions, unbalanced, batch.date)
        )
    for code in sorted(unbalanced):
        yield book_rules.unbalanced(batch, held[code])
