"""Loading what each rule in `domain.findings` needs, for one day."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence, Set
from dataclasses import replace
from datetime import date
from itertools import starmap

from ...adapters.store.log import Log
from ...domain.advices import Cash
from ...domain.calendar import Calendar
from ...domain.contracts import EVERY_SHARE, parse
from ...domain.findings import actions as of_actions
from ...domain.findings import allocations, book, entries, missing, prices
from ...domain.findings.day import Book, Day, book_of
from ...domain.findings.finding import Finding
from ...domain.positions import Expired, GivenUp, Leg, Reopened
from ...domain.valuation import PositionDay
from ...projections import actions, holdings, movements, registers
from ...projections.scope import Scope
from ...projections.scope import shares as all_shares
from .actions import find, overdue
from .adjustments import adjust_contracts, expiry_declared
from .advices import abandoned_in, dated, given_in
from .closed_series import closers_of
from .days import contract_days, futures_prices, joined, position_days, yardsticks
from .market import closes, market_of
from .sizes import sizes_on

_SHARES_AT_ONCE = 20


class Inspection:
    """One day of the ledger, or of some of its shares."""

    def __init__(self, log: Log, known: int, calendar: Calendar, day: Day, scope: Scope) -> None:
        self._log, self._session, self._known = log, log.session, known
        self._calendar, self._day, self._scope = calendar, day, scope

    def positions(self) -> Iterator[PositionDay]:
        day = self._day
        held = holdings.held(
            self._session, Scope(contracts=day.contracts), day.previous, self._known
        )
        marks = {code: its.marks for code, its in day.contracts.items()}
        return joined(held, day.legs(), marks)

    def of_the_day(self, *, closing: bool = False) -> Iterator[Finding]:
        """These stand on later days, whatever happens then."""
        day = self._day
        yield from self._missing(closing)
        yield from self.of_prices()
        yield from self.of_factors()
        yield from entries.possible_duplicates(day)
        yield from self._give_ups()
        yield from self._allocations()
        yield from allocations.undistributed_dividends(day)
        yield from allocations.distributed_twice(day)
        yield from allocations.implausible_distributions(day)
        yield from lapses(self._log, self._known, [x for x in day.legs() if x.cause is Expired])
        if day.market.book == "market":
            yield from self._of_a_whole_market()

    def of_the_book(self) -> Iterator[Finding]:
        """These are about what is held at its close, and a later day may mend them."""
        session, known, day = self._session, self._known, self._day
        held = [its for its in day if any(its.closing)]
        yield from missing.not_expired(
            self._book([its.contract.code for its in held if its.contract.expiry <= day.date])
        )
        days = {its.contract.code: day.date for its in held}
        closers = closers_of(session, known, actions.applied(session, known), days)
        for code, holders in sorted(self._book(closers).items()):
            yield of_actions.closed_series_held(code, closers[code].action_id, holders)
        uneven = {its.contract.code: its for its in held if its.closing.long != its.closing.short}
        excused = book.one_sided(self._flows(uneven)) if day.market.book == "member" else set()
        yield from (book.unbalanced(day, uneven[code]) for code in sorted(uneven.keys() - excused))

    def shares_held(self) -> set[str]:
        return {its.contract.underlying for its in self._day if any(its.closing)}

    def of_prices(self) -> Iterator[Finding]:
        for rule in (prices.price_jumps, prices.size_conflicts, prices.implausible_prices):
            yield from rule(self._day)
        yield from entries.off_market_prices(self._day)

    def of_factors(self) -> Iterator[Finding]:
        """After another action of the same day, LDT's prices no longer tell what is right."""
        adjusted = set[str | None]()
        for applied in self._day.applied:
            action, known = applied.action, self._known
            on_ldt = futures_prices(self._log, action.underlying, action.ldt, known)
            notice = self._log.action(action.id, applied.version).notice()
            on_ldt = {} if action.underlying in adjusted else on_ldt
            yield from of_actions.implausible_factors(self._day, applied, notice, on_ldt)
            adjusted.add(action.new_underlying)

    def _missing(self, closing: bool) -> Iterator[Finding]:
        day = self._day
        if not self._calendar.is_business_day(day.date):
            return
        if registers.any_price(self._session, self._known):
            scope = Scope(contracts=missing.may_lack_a_figure(day))
            positions = position_days(self._log, scope, day.previous, day.date, self._known)
            yield from missing.missing_figures(day.date, positions)
            yield from missing.unjudged_trades(day) if day.market.strict else ()
        elif day.contracts and (closing or self._calendar.closed or day.market.strict):
            yield missing.no_prices(day.date)  # A book that keeps none, and pays none, needs none.

    def _allocations(self) -> Iterator[Finding]:
        log, known, day = self._log, self._known, self._day
        for applied in day.applied:
            listed, given = (
                find(log, applied.action.id, known),
                given_in(log, applied.action.id, known),
            )
            codes = {row.contract for row in given}
            adjusted = adjust_contracts(log, listed, applied, codes, known) if given else []
            yield from allocations.allocation_differs(day, applied, given, adjusted)
            if day.date in self._calendar.closed and (
                given or applied.inputs.allocation != "nearest"
            ):
                then = max(closes(log, known, day.date)[0].commit, listed.commit)
                codes = {its.contract.code for its in day if applied.action.covers(its.contract)}
                was, now = (adjust_contracts(log, listed, applied, codes, k) for k in (then, known))
                yield from allocations.reallocated(day, applied, was, now)

    def _give_ups(self) -> Iterator[Finding]:
        given_up = [leg for leg in self._day.legs() if leg.cause is GivenUp]
        if not given_up:
            return
        scope = Scope({leg.account for leg in given_up}, None, {leg.contract for leg in given_up})
        positions = defaultdict(list)
        for leg, *_ in movements.between(self._session, scope, self._known):
            positions[leg.account, leg.contract].append(leg)
        for leg in given_up:
            yield from entries.give_up_mismatch(
                self._day, leg, positions[leg.account, leg.contract]
            )

    def _of_a_whole_market(self) -> Iterator[Finding]:
        session, known, day, scope = self._session, self._known, self._day, self._scope
        yield from entries.unmatched_trades(day)
        for its in day:  # No later day can mend a contract that has gone.
            if not any(its.closing) and len(set(its.before_expiry())) > 1:
                yield book.unbalanced(day, its)
        nets = {its.contract.code: net for its in day if (net := book.net_variation(its))}
        yield from book.net_not_zero(day, nets, self._flows(nets))
        members = registers.members_on(session, day.date, known)
        cash = dated(self._log, Cash, day.previous, day.date, known)
        yield from book.paid_to_nobody(day, (its for its in cash if its.account not in members))
        strangers = holdings.accounts(session) - members.keys()
        moved = [(x.account, x.contract, x.quantity) for x in day.legs() if x.account in strangers]
        theirs = replace(scope, accounts=strangers)
        held = holdings.held(session, theirs, day.date, known) if strangers else []
        yield from book.no_clearer(day, book_of([*sorted(moved), *held]))
        published = registers.open_interest_on(session, day.date, known, scope.underlyings)
        yield from book.open_interest_differs(day, published)

    def _book(self, codes: Collection[str]) -> Book:
        scope = Scope(contracts=list(codes))
        return book_of(holdings.held(self._session, scope, self._day.date, self._known))

    def _flows(self, codes: Collection[str]) -> list[book.Flow]:
        """Those of these contracts, and of all that they may have come from."""
        shares = {parse(code).underlying for code in codes}
        for action in reversed(actions.applied(self._session, self._known) if codes else []):
            shares |= {action.underlying} if action.new_underlying in shares else set()
        flows, loaded = list[book.Flow](), date.max
        first = min((parse(code).expiry for code in codes), default=loaded)
        while first < loaded:  # An earlier expiry may have been moved to theirs.
            flows = movements.flows(self._session, shares, first, self._day.date, self._known)
            moved = (parse(flow.counterpart).expiry for flow in flows if flow.cause is Reopened)
            loaded, first = first, min(moved, default=first)
        return flows


def of_a_whole_day(
    log: Log,
    known: int,
    calendar: Calendar,
    day: date,
    *,
    only: Set[str] | None = None,
    and_the_book: bool = False,
    closing: bool = False,
    see: Callable[[Inspection], None] = lambda _: None,
) -> Iterator[Finding]:
    """It goes through a large market a few shares at a time, so that memory stays level."""
    held = set[str]()
    for some in _batches(log, known, calendar, day) if only is None else [only]:
        inspection = inspect(log, known, calendar, day, some)
        yield from inspection.of_the_day(closing=closing)
        yield from inspection.of_the_book() if and_the_book else ()
        held |= inspection.shares_held()
        see(inspection)
    if and_the_book:
        yield from starmap(missing.not_applied, overdue(log, known, day, Scope()))
        yield from duplicates(log, known, day, held)


def _batches(log: Log, known: int, calendar: Calendar, day: date) -> Iterator[Set[str] | None]:
    """Each share is in one. Those of the day's actions go together, as they may pass positions."""
    previous, every = calendar.before(day), all_shares(log.session)
    today = [its for its in actions.applied(log.session, known) if previous < its.ex_date <= day]
    adjusted = {share for its in today for share in (its.underlying, its.new_underlying) if share}
    if len(every) <= 2 * _SHARES_AT_ONCE or EVERY_SHARE in adjusted:
        yield None
        return
    rest = sorted({*every, *_published(log, day, known)} - adjusted)
    yield from [adjusted] if adjusted else ()
    yield from ({*rest[n : n + _SHARES_AT_ONCE]} for n in range(0, len(rest), _SHARES_AT_ONCE))


def _published(log: Log, day: date, known: int) -> set[str]:
    """The shares with some open interest."""
    published = registers.open_interest_on(log.session, day, known) if log.head.format > 2 else {}
    return {code.split()[1] for code, count in published.items() if count}


def inspect(
    log: Log, known: int, calendar: Calendar, day: date, shares: Collection[str] | None = None
) -> Inspection:
    """A share's positions may go to another's that day, so those two are seen together."""
    previous = calendar.before(day)
    today = [its for its in actions.applied(log.session, known) if previous < its.ex_date <= day]
    if shares is not None:
        for its in [*today, *reversed(today)]:
            if {its.underlying, its.new_underlying} & {*shares}:
                shares = {*shares, its.underlying, its.new_underlying} - {""}
        today = [its for its in today if its.underlying in (*shares, EVERY_SHARE)]
    scope = Scope(underlyings=shares)
    contracts = contract_days(log, scope, previous, day, known)
    options = {its.contract.future for its in contracts.values() if its.contract.strike}
    loaded = Day(
        date=day,
        previous=previous,
        market=calendar.market,
        contracts=contracts,
        futures=yardsticks(log, options, day, known),
        applied=[log.applied(its.id, its.version) for its in today],
    )
    return Inspection(log, known, calendar, loaded, scope)


def lapses(log: Log, known: int, expired: Sequence[Leg]) -> Iterator[Finding]:
    options = [c for c in map(parse, {leg.contract for leg in expired}) if c.strike is not None]
    if not options:
        return
    codes, days = {option.code for option in options}, {option.expiry for option in options}
    prices = registers.prices_on(log.session, codes | {o.future for o in options}, days, known)
    sizes, declared = sizes_on(log, codes, days, known), expiry_declared(log, known)
    wanted = (leg for leg in expired if leg.contract in codes and declared.exercises(leg.date))
    yield from missing.unjudged_options(wanted, prices)
    yield from missing.lapsed_in_the_money(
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
