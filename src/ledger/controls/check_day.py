"""Loading what each rule in `domain.findings` needs, for one day."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence, Set
from datetime import date
from itertools import starmap

from ...adapters.store.log import Log
from ...domain.calendar import Calendar
from ...domain.contracts import EVERY_SHARE, parse
from ...domain.controls import action_rules as of_actions
from ...domain.controls import allocation_rules, book_rules, completeness_rules, entry_rules
from ...domain.controls import price_rules as prices
from ...domain.controls.business_day import BusinessDay, ContractDay
from ...domain.controls.finding import Finding
from ...domain.facts.cash import Cash
from ...domain.positions import book as positions_book
from ...domain.positions.book import Book, book_of
from ...domain.positions.movements import Expired, GivenUp, Leg, Reopened
from ...projections.by_session import actions, memberships, movements
from ...projections.by_session import prices as projections_prices
from ...projections.scope import Scope
from ..view.by_log.actions import find, overdue
from ..view.by_log.adjustments import adjust_contracts, expiry_declared
from ..view.by_log.calendar import closes, market_of
from ..view.by_log.closed_series import closers_of
from ..view.by_log.facts import abandoned_in, dated, given_in
from ..view.by_log.positions import Positions, Stored
from ..view.by_log.sizes import sizes_on
from ..view.by_log.valuation import position_days_in
from . import factors
from .day_batches import day_in_parts, day_of


class Inspection:
    """One day of the ledger, or of some of its shares."""

    def __init__(
        self, log: Log, known: int, calendar: Calendar, day: BusinessDay, positions: Positions
    ) -> None:
        self._log, self._session, self._known = log, log.session, known
        self._calendar, self._day, self._positions = calendar, day, positions

    def of_the_day(self, *, closing: bool = False) -> Iterator[Finding]:
        """These stand on later days, whatever happens then."""
        day = self._day
        yield from self._missing(closing)
        yield from self.of_prices()
        yield from factors.check_factors(
            self._log, self._known, day.market, day.applied, lambda: day
        )
        yield from entry_rules.possible_duplicates(day)
        yield from self._give_ups()
        yield from self._allocations()
        yield from allocation_rules.undistributed_dividends(day)
        yield from allocation_rules.distributed_twice(day)
        yield from allocation_rules.implausible_distributions(day)
        yield from lapses(self._log, self._known, [x for x in day.legs() if x.cause is Expired])

    def of_the_book(self) -> Iterator[Finding]:
        """These are about what is held at its close, and a later day may mend them."""
        session, known, day = self._session, self._known, self._day
        held = [its for its in day if any(its.closing)]
        yield from completeness_rules.not_expired(
            self._book([its.contract.code for its in held if its.contract.expiry <= day.date])
        )
        days = {its.contract.code: day.date for its in held}
        closers = closers_of(session, known, actions.applied(session, known), days)
        for code, holders in sorted(self._book(closers).items()):
            yield of_actions.closed_series_held(code, closers[code].action_id, holders)
        uneven = {its.contract.code: its for its in held if its.closing.long != its.closing.short}
        excused = (
            book_rules.one_sided(self._flows(uneven)) if day.market.book == "member" else set()
        )
        yield from (
            book_rules.unbalanced(day, uneven[code]) for code in sorted(uneven.keys() - excused)
        )

    def of_prices(self) -> Iterator[Finding]:
        for rule in (prices.price_jumps, prices.size_conflicts, prices.implausible_prices):
            yield from rule(self._day)
        yield from entry_rules.off_market_prices(self._day)

    def _missing(self, closing: bool) -> Iterator[Finding]:
        day = self._day
        if not self._calendar.is_business_day(day.date):
            return
        if projections_prices.any_price(self._session, self._known):
            positions = position_days_in(day, day.lacking, self._positions)
            yield from completeness_rules.missing_figures(day.date, positions)
            yield from completeness_rules.unjudged_trades(day) if day.market.strict else ()
        elif day.contracts and (closing or self._calendar.closed or day.market.strict):
            yield completeness_rules.no_prices(
                day.date
            )  # A book that keeps none, and pays none, needs none.

    def _allocations(self) -> Iterator[Finding]:
        log, known, day = self._log, self._known, self._day
        for applied in day.applied:
            listed, given = (
                find(log, applied.action.id, known),
                given_in(log, applied.action.id, known),
            )
            codes = {row.contract for row in given}
            adjusted = adjust_contracts(log, listed, applied, codes, known) if given else []
            yield from allocation_rules.allocation_differs(day, applied, given, adjusted)
            if day.date in self._calendar.closed and (
                given or applied.inputs.allocation != "nearest"
            ):
                then = max(closes(log, known, day.date)[0].commit, listed.commit)
                codes = {its.contract.code for its in day if applied.action.covers(its.contract)}
                was, now = (adjust_contracts(log, listed, applied, codes, k) for k in (then, known))
                yield from allocation_rules.reallocated(day, applied, was, now)

    def _give_ups(self) -> Iterator[Finding]:
        given_up = [leg for leg in self._day.legs() if leg.cause is GivenUp]
        if not given_up:
            return
        scope = Scope({leg.account for leg in given_up}, None, {leg.contract for leg in given_up})
        positions = defaultdict(list)
        for leg in self._positions.legs(scope):
            positions[leg.account, leg.contract].append(leg)
        for leg in given_up:
            yield from entry_rules.give_up_mismatch(
                self._day, leg, positions[leg.account, leg.contract]
            )

    def of_a_whole_market(self, published: dict[str, int]) -> Iterator[Finding]:
        """It takes its own contracts out of the open interest that was `published`."""
        day = self._day
        yield from entry_rules.unmatched_trades(day)
        for its in day:  # No later day can mend a contract that has gone.
            if not any(its.closing) and len(set(its.before_expiry())) > 1:
                yield book_rules.unbalanced(day, its)
        nets = {its.contract.code: net for its in day if (net := book_rules.net_variation(its))}
        yield from book_rules.net_not_zero(day, nets, self._flows(nets))
        own = {code: published.pop(code) for code in day.contracts if code in published}
        yield from book_rules.open_interest_differs(day.date, day.contracts, own)

    def active(self, accounts: Set[str]) -> Iterator[tuple[ContractDay, Mapping[str, int]]]:
        """What these accounts hold or have moved."""
        if accounts:
            day, scope = self._day, Scope(accounts, contracts=self._day.contracts)
            moved = [
                (x.account, x.contract, x.quantity) for x in day.legs() if x.account in accounts
            ]
            held = self._positions.held(scope, day.date)
            for code, holders in book_of([*sorted(moved), *held]).items():
                yield day.contracts[code], holders

    def _book(self, codes: Collection[str]) -> Book:
        return book_of(self._positions.held(Scope(contracts=list(codes)), self._day.date))

    def _flows(self, codes: Collection[str]) -> list[positions_book.Flow]:
        """Those of these contracts, and of all that they may have come from."""
        shares = {parse(code).underlying for code in codes}
        for action in reversed(actions.applied(self._session, self._known) if codes else []):
            shares |= {action.underlying} if action.new_underlying in shares else set()
        flows, loaded = list[positions_book.Flow](), date.max
        first = min((parse(code).expiry for code in codes), default=loaded)
        while first < loaded:  # An earlier expiry may have been moved to theirs.
            flows = self._positions.flows(shares, first, self._day.date)
            moved = (parse(flow.counterpart).expiry for flow in flows if flow.cause is Reopened)
            loaded, first = first, min(moved, default=first)
        return flows


def check_day(
    log: Log,
    known: int,
    calendar: Calendar,
    day: date,
    *,
    only: Set[str] | None = None,
    positions: Positions | None = None,
    and_the_book: bool = False,
    closing: bool = False,
    see: Callable[[BusinessDay], None] = lambda _: None,
) -> list[Finding]:
    """`see` is shown each part of it."""
    session, found, held = log.session, list[Finding](), set[str]()
    positions = positions or Stored(session, known)
    if is_market := calendar.market.book == "market":
        members = memberships.members_on(session, day, known)
        strangers = positions.accounts() - members.keys()
        uncleared = list[tuple[ContractDay, Mapping[str, int]]]()
        published = projections_prices.open_interest_on(session, day, known)
        if only is not None and EVERY_SHARE not in only:
            published = {code: n for code, n in published.items() if code.split()[1] in only}
        cash = dated(log, Cash, calendar.before(day), day, known)
        found += book_rules.paid_to_nobody(day, (its for its in cash if its.account not in members))
    with day_in_parts(log, known, calendar, day, only, positions) as parts:
        for part in parts:
            inspection = Inspection(log, known, calendar, part, positions)
            found += inspection.of_the_day(closing=closing)
            if is_market:
                found += inspection.of_a_whole_market(published)
                uncleared += inspection.active(strangers)
            found += inspection.of_the_book() if and_the_book else ()
            held |= {its.contract.underlying for its in part if any(its.closing)}
            see(part)
    if is_market:
        found += book_rules.no_clearer(day, uncleared)
        found += book_rules.open_interest_differs(
            day, {}, {c: n for c, n in published.items() if n}
        )
    if and_the_book:
        found += starmap(completeness_rules.not_applied, overdue(log, known, day, Scope()))
        found += duplicates(log, known, day, held)
    return found


def check_opening_balances(log: Log, known: int, calendar: Calendar, first: date) -> list[Finding]:
    """The day before the first close is never closed, but that close pays from its prices."""
    day = calendar.before(first)
    if (movements.last_balance(log.session, day, known) or date.min) <= calendar.before(day):
        return []
    with day_in_parts(log, known, calendar, day) as parts:
        return [finding for part in parts for finding in entry_rules.off_market_balances(part)]


def inspect(
    log: Log, known: int, calendar: Calendar, day: date, shares: Collection[str]
) -> Inspection:
    its = day_of(log, known, calendar, day, shares)
    return Inspection(log, known, calendar, its, Stored(log.session, known))


def lapses(log: Log, known: int, expired: Sequence[Leg]) -> Iterator[Finding]:
    options = [c for c in map(parse, {leg.contract for leg in expired}) if c.strike is not None]
    if not options:
        return
    codes, days = {option.code for option in options}, {option.expiry for option in options}
    prices = projections_prices.prices_on(
        log.session, codes | {o.future for o in options}, days, known
    )
    sizes, declared = sizes_on(log, codes, days, known), expiry_declared(log, known)
    wanted = (leg for leg in expired if leg.contract in codes and declared.exercises(leg.date))
    yield from completeness_rules.unjudged_options(wanted, prices)
    yield from completeness_rules.lapsed_in_the_money(
        expired,
        prices,
        {o.code: sizes.on(o.code, o.expiry) for o in options},
        abandoned_in(log, codes, known),
        market_of(log, known),
    )


def duplicates(log: Log, known: int, day: date, held: Collection[str]) -> Iterator[Finding]:
    """Once no contract on the share is held any more, a past pair no longer matters."""
    alike = defaultdict(list)
    for action in actions.listed(log.session, known):
        if action.ex_date >= day or action.underlying in held:
            alike[action.underlying, action.ex_date].append(action)
    for several in (its for its in alike.values() if len(its) > 1):
        yield from of_actions.duplicates([log.action(a.id, a.version).action for a in several])
