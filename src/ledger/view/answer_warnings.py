"""The warnings that go with an answer."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date

from ...domain.calendar import Calendar
from ...domain.contracts import parse
from ...domain.errors import LedgerWarning, abbreviate_list
from ...domain.valuation.variation import MissingFigure, PositionDay, missing_among
from ...projections import movements
from ...projections import positions as projections_positions
from ...projections.scope import Scope
from .actions import not_adjusted
from .dues import moved_on
from .query_context import QueryContext

NO_MATCH = LedgerWarning(
    "these filters match no position, open or closed. Names are case-sensitive.", "no_match"
)


UNPLACED = LedgerWarning(
    "some accounts have no member on that date, and are shown together.", "missing_member"
)


def about_positions(
    view: QueryContext, contracts: Collection[str], on: date | None = None
) -> Iterator[LedgerWarning]:
    """For an answer that shows these contracts. `on` stands in for a date that was not given."""
    if view.log.head.stale:
        yield LedgerWarning(
            "rows were deleted from a read table. Run rebuild.", "stale_read_tables"
        )
    day = view.as_of
    if day and (balance := movements.later_balance(view.session, view.scope, day, view.known)):
        yield LedgerWarning(
            f"{day} is before the starting balances, such as {balance.account}'s on "
            f"{balance.date}. "
            "The ledger does not know what was held before those.",
            "before_balances",
        )
    if past := sorted(code for code in contracts if parse(code).expiry < (day or on or date.min)):
        yield LedgerWarning(
            f"past their expiry, and not yet closed by expire: {abbreviate_list(past)}.",
            "not_expired",
        )
    if contracts:
        yield from not_adjusted(view.log, view.known, view.day, set(contracts))


def about_a_day(
    view: QueryContext, calendar: Calendar, positions: list[PositionDay]
) -> Iterator[LedgerWarning]:
    if not calendar.is_business_day(view.day):
        yield LedgerWarning(f"{calendar.market.name} is closed on {view.day}.", "market_closed")
    yield from about_positions(view, {p.contract for p in positions if p.quantity})
    if not (positions or projections_positions.any_ever(view.session, view.scope, view.known)):
        yield NO_MATCH


def lacking(positions: Iterable[PositionDay], so: str) -> list[LedgerWarning]:
    codes: dict[MissingFigure, set[str]] = defaultdict(set)
    for position, lack in missing_among(positions):
        codes[lack].add(position.contract)
    return [
        LedgerWarning(
            f"no {lack.what} for {abbreviate_list(sorted(codes[lack]))}: {so}.", lack.code
        )
        for lack in sorted(codes, key=lambda lack: lack.what)
    ]


def changed_since_its_close(view: QueryContext, day: date, scope: Scope) -> Iterator[LedgerWarning]:
    moved = moved_on(view.log, day, view.known)
    if scope.underlyings is scope.contracts is None:
        ours = [x for x in moved if scope.accounts is None or x.account in scope.accounts]
    else:
        ours = [x for x in moved if x.contract and scope.includes(x.account, x.contract)]
    if commits := sorted({its.commit for its in ours}):
        yield LedgerWarning(
            f"{day} was changed after its close, in commit "
            f"{abbreviate_list(map(str, commits), 3)}. Its "
            "statement stays as it was, end-of-day is as known now, and a later close pays the "
            "difference.",
            "closed_day_changed",
        )
