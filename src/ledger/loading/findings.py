"""Loading what each rule in `domain.findings` needs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import starmap

from ...adapters.store.log import Log
from ...domain import findings
from ...domain.calendar import Calendar
from ...domain.contracts import parse
from ...domain.findings import Book, Finding, Flow
from ...domain.positions import Expired, Leg, Reopened
from ...domain.valuation import PositionDay
from ...projections import actions, movements, registers
from ...projections.scope import Scope
from .actions import overdue
from .adjustments import expiry_declared
from .closed_series import closers_of
from .days import close_event, left_unknown, position_days
from .market import closes
from .sizes import sizes_on


def on_day(
    log: Log,
    known: int,
    calendar: Calendar,
    day: date,
    positions: Sequence[PositionDay],
    *,
    closing: bool,
) -> Iterator[Finding]:
    session, book = (
        log.session,
        findings.book_of((p.account, p.contract, p.quantity) for p in positions),
    )
    listed = actions.listed(session, known)
    yield from starmap(findings.not_applied, overdue(log, known, day, Scope()))
    if calendar.is_business_day(day) and registers.any_price(session, known):
        yield from findings.missing_figures(day, positions)
    elif calendar.is_business_day(day) and positions and (closing or calendar.closed):
        yield findings.no_prices(day)  # A book that keeps none, and pays no variation, needs none.
    yield from findings.not_expired(day, book)
    applied = [action for action in listed if action.is_applied]
    for code, closer in closers_of(
        session, known, applied, dict.fromkeys(sorted(book), day)
    ).items():
        yield findings.closed_series_held(code, closer.action_id, book[code])
    if uneven := [parse(code) for code, held in book.items() if sum(held.values())]:
        shares = {contract.underlying for contract in uneven}
        for action in reversed(applied):
            shares |= {action.underlying} if action.new_underlying in shares else set()
        yield from findings.unbalanced(
            book, _flows(log, known, shares, min(c.expiry for c in uneven), day)
        )
    today = [
        log.applied(a.id, a.version) for a in applied if calendar.before(day) < a.ex_date <= day
    ]
    marks = {p.contract: p.marks for p in positions}
    yield from findings.price_jumps({c: (m.previous, m.today) for c, m in marks.items()}, today)
    yield from lapses(
        log, known, [leg for p in positions for leg in p.legs if leg.cause is Expired]
    )
    yield from duplicates(log, known, day, book)


def _flows(log: Log, known: int, shares: set[str], expiry: date, day: date) -> list[Flow]:
    """From an expiry on, or from an earlier one that was moved to it."""
    flows = movements.flows(log.session, shares, expiry, day, known)
    first = min((parse(f.counterpart).expiry for f in flows if f.cause is Reopened), default=expiry)
    return _flows(log, known, shares, first, day) if first < expiry else flows


def lapses(log: Log, known: int, expired: Sequence[Leg]) -> Iterator[Finding]:
    options = [c for c in map(parse, {leg.contract for leg in expired}) if c.strike is not None]
    if not options:
        return
    codes, days = {option.code for option in options}, {option.expiry for option in options}
    prices = registers.prices_on(log.session, codes | {o.future for o in options}, days, known)
    sizes, declared = sizes_on(log, codes, days, known), expiry_declared(log, known)
    wanted = (leg for leg in expired if leg.contract in codes and declared.exercises(leg.date))
    yield from findings.unjudged(wanted, prices)
    yield from findings.lapsed_in_the_money(
        expired, prices, {o.code: sizes.on(o.code, o.expiry) for o in options}
    )


def duplicates(log: Log, known: int, day: date, book: Book) -> Iterator[Finding]:
    """Once no contract on the share is held any more, a past pair no longer matters."""
    held, alike = {parse(code).underlying for code in book}, defaultdict(list)
    for action in actions.listed(log.session, known):
        if action.ex_date >= day or action.underlying in held:
            alike[action.underlying, action.ex_date].append(action)
    for several in (its for its in alike.values() if len(its) > 1):
        yield from findings.duplicates([log.action(a.id, a.version).action for a in several])


def still_missing(log: Log, known: int, day: date, last: date) -> Iterator[Finding]:
    """The figures that other closed days went without, or came to lack. They stop no close."""
    closed = closes(log, known) if registers.any_price(log.session, known) else []
    lacking: dict[date, set[str | None]] = defaultdict(set)  # Contracts; None for all.
    for close in closed:
        for finding in close_event(log, close).overridden if close.overrode else ():
            if finding.code in ("missing_price", "missing_size"):
                lacking[close.date].add(finding.contract)
    for change in left_unknown(log, known) if closed else ():
        lacking[change.date].add(change.contract)
    for close in (close for close in closed if day != close.date <= last and close.date in lacking):
        codes = lacking[close.date]
        scope = Scope() if None in codes else Scope(contracts=set(filter(None, codes)))
        positions = position_days(log, scope, close.previous, close.date, known)
        for finding in findings.missing_figures(close.date, positions):
            yield replace(finding, stops_close=False)
