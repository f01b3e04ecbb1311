"""Looking through a write's input for what is allowed, and likely a mistake."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property
from itertools import pairwise
from operator import attrgetter

from ...domain.calendar import Calendar
from ...domain.contracts import parse
from ...domain.controls import distribution_advisories
from ...domain.controls import input_warnings as rules
from ...domain.errors import LedgerWarning, abbreviate_list
from ...domain.facts.abandonments import Abandonment
from ...domain.facts.allocations import GivenAllocation
from ...domain.facts.cash import Cash, Distribution
from ...domain.facts.memberships import Membership
from ...domain.facts.prices import Price
from ...domain.facts.rates import Rate
from ...domain.facts.versioning import Fact
from ...domain.positions.entries import KIND_OF
from ...domain.positions.movements import Leg, Traded, TransferredIn, TransferredOut
from ...projections.position_scope import Scope
from ..commit.unit_of_work import UnitOfWork
from ..view.closed_series import warn_of_trades_in_closed_series
from ..view.early_expiries import early_expiries_from

_CAUSE_CONTRACT_AND_DATE = attrgetter("cause", "contract", "date")


class InputWarnings:
    """Takes in a write's new legs and facts, batch by batch, and then warns of likely mistakes.

    Of ordinary input it keeps one example for each contract and date, to save memory.
    """

    def __init__(self, unit_of_work: UnitOfWork) -> None:
        self._unit_of_work = unit_of_work
        self._view = unit_of_work.view
        self._trades: dict[tuple[str, date], Leg] = {}  # One for each contract and date.
        self._one_name_by_date: dict[date, str] = {}  # What to call one record of each date.
        self._trades_at_zero: list[Leg] = []  # Or with no price. Only those on some Ex-date.
        self._self_trade_ids: list[str] = []
        self._one_sided_transfer_ids: list[str] = []  # Those into or out of the ledger.
        self._prices_of_zero: list[Price] = []
        self._accounts_with_memberships: set[str] = set()

    def add_legs(self, legs: Sequence[Leg]) -> None:
        """Take in new legs. Those of one entry must be next to each other."""
        one_of_each = dict(zip(map(_CAUSE_CONTRACT_AND_DATE, legs), legs, strict=True))
        for leg in one_of_each.values():
            self._one_name_by_date[leg.date] = f"{KIND_OF[leg.cause]} {leg.reference}"
            if leg.cause is Traded:
                self._trades[leg.contract, leg.date] = leg
        self._one_sided_transfer_ids += [
            leg.reference
            for leg in legs
            if leg.cause in (TransferredIn, TransferredOut) and not leg.counterpart
        ]
        at_zero = [leg for leg in legs if not leg.price and leg.cause is Traded]
        self._trades_at_zero += [leg for leg in at_zero if self._is_on_an_ex_date(leg)]
        self._self_trade_ids += [
            one.reference
            for one, other in pairwise(legs)
            if one.account == other.account
            and one.reference == other.reference
            and one.cause is other.cause
        ]

    def _is_on_an_ex_date(self, leg: Leg) -> bool:
        return (leg.date, parse(leg.contract).underlying) in self._ex_dates_and_underlyings

    @cached_property
    def _ex_dates_and_underlyings(self) -> set[tuple[date, str]]:
        return {
            (action.ex_date, underlying)
            for action in self._view.actions.listed()
            for underlying in (action.underlying, action.new_underlying)
        }

    def add_changed_entries(self, entries: Sequence[Sequence[Leg]]) -> None:
        """Look for self-trades among amended entries, each given with all its legs.

        `add_legs` sees only the new legs, so it misses a trade whose seller is amended to be its
        buyer.
        """
        for one, *others in entries:
            if one.cause is Traded and any(other.account == one.account for other in others):
                self._self_trade_ids.append(one.reference)

    def add_facts(self, facts: Sequence[Fact]) -> None:
        for fact in facts:
            if isinstance(fact, Membership):
                self._accounts_with_memberships.add(fact.account)
            elif isinstance(fact, Price):
                self._one_name_by_date[fact.date] = f"the price of {fact.contract}"
                if fact.price == 0:
                    self._prices_of_zero.append(fact)

    def about_new_names(self) -> Iterator[LedgerWarning]:
        """Warn of new accounts and members that look like known ones."""
        before = self._unit_of_work.view_before
        moved = self._unit_of_work.changes.accounts
        unmoved = self._accounts_with_memberships - moved.keys()
        first_moved = {account for account, had_a_position in moved.items() if not had_a_position}
        # This has a key for each account that has ever had a position. Its dates are not needed.
        ever_had_a_position = self._view.positions.last_dependent_dates(unmoved).keys()
        new_accounts = first_moved | (unmoved - ever_had_a_position)
        if new_accounts:
            with_members = before.memberships.latest().keys()
            # A large write has already written the snapshots of some of its own positions.
            known = (self._view.positions.accounts() - first_moved) | with_members
            yield from rules.similar_names("account", new_accounts - with_members, known)
        if self._accounts_with_memberships:
            old_memberships = before.memberships.with_commits()
            all_memberships = self._view.memberships.with_commits()
            for role in ("member", "clearing_member"):
                old = {getattr(membership, role) for membership in old_memberships}
                new = {getattr(membership, role) for membership in all_memberships} - old
                yield from rules.similar_names(role.replace("_", " "), new, old)

    def about_the_rest(self) -> Iterator[LedgerWarning]:
        """Warn of all but new names: odd dates, prices of zero, self-trades and the like."""
        unit_of_work = self._unit_of_work
        trades = [leg for _, leg in sorted(self._trades.items())]
        if trades:
            calendar = self._view.declared_calendar(unit_of_work.market)
            yield from rules.while_market_closed(trades, calendar)
        yield from rules.long_before_expiry(trades)
        yield from rules.with_itself(dict.fromkeys(self._self_trade_ids))
        yield from rules.ported(self._one_sided_transfer_ids)
        yield from rules.futures_at_zero(self._prices_of_zero)
        if self._one_name_by_date:
            yield from rules.in_the_future(self._one_name_by_date, unit_of_work.today)
        if self._trades_at_zero:
            yield from self._about_brokers_own_adjustments()
        if trades:
            latest = {trade.contract: trade for trade in trades}
            applied = unit_of_work.actions.applied_on(parse(code).underlying for code in latest)
            yield from warn_of_trades_in_closed_series(self._view, applied, latest.values())

    def _about_brokers_own_adjustments(self) -> Iterator[LedgerWarning]:
        """Warn of trades at zero on an Ex-date, which is how some brokers book an adjustment."""
        for action in self._view.actions.listed():
            on_its_ex_date = [
                leg
                for leg in self._trades_at_zero
                if leg.date == action.ex_date
                and parse(leg.contract).underlying in (action.underlying, action.new_underlying)
            ]
            yield from rules.own_adjustments(action.id, on_its_ex_date)


def warn_of_unused_facts(
    unit_of_work: UnitOfWork, facts: Sequence[Fact]
) -> Iterator[LedgerWarning]:
    """Warn of the facts that would now have no effect, are for an unknown account, or look odd."""
    if not facts:
        return
    view = unit_of_work.view
    calendar = view.calendar()
    underlying_of = {action.id: action.underlying for action in view.actions.listed()}
    accounts = view.positions.accounts() | view.memberships.latest().keys()
    facts_by_doubt: dict[str | None, list[Fact]] = defaultdict(list)
    for fact in facts:
        doubt = None
        if isinstance(fact, GivenAllocation):
            if underlying_of.get(fact.action) != parse(fact.contract).underlying:
                doubt = "there is no such action on that underlying"
        elif isinstance(fact, Rate):
            if not calendar.is_business_day(fact.date):
                doubt = "that is no business day, so no funding is computed from it"
        elif isinstance(fact, Cash | Distribution | Abandonment):
            if calendar.closed and fact.date <= calendar.before(min(calendar.closed)):
                doubt = "that is before the first close, so it is never paid"
            elif not isinstance(fact, Cash):
                doubt = _doubt_about_holdings(unit_of_work, calendar, fact)
            elif fact.account not in accounts:
                doubt = "the account has no position and no member"
        if doubt:
            facts_by_doubt[doubt].append(fact)
    for doubt, doubtful in facts_by_doubt.items():
        yield LedgerWarning(f"{abbreviate_list(map(str, doubtful), 3)}: {doubt}.", "input_not_used")
    yield from distribution_advisories.warn_of_unusual_facts(facts)


def _doubt_about_holdings(
    unit_of_work: UnitOfWork, calendar: Calendar, fact: Distribution | Abandonment
) -> str | None:
    positions = unit_of_work.view.positions
    if isinstance(fact, Distribution):
        day = calendar.before(fact.date)
        is_held = bool(positions.held(Scope(contracts=[fact.contract]), day))
        return None if is_held else f"none of it is held on {day}"
    scope = Scope(accounts=[fact.account], contracts=[fact.contract])
    held = positions.quantities(scope, fact.date)[fact.account, fact.contract]
    is_covered = held >= fact.quantity if fact.quantity > 0 else held <= fact.quantity
    has_expired = fact.date <= unit_of_work.context.expired_through  # Then nothing is held.
    has_expired = has_expired or any(
        action.ldt == fact.date and action.covers(parse(fact.contract))
        for action in early_expiries_from(unit_of_work.view, fact.date)
    )
    return (
        None if is_covered or has_expired else f"the account holds fewer than that on {fact.date}"
    )
