"""The warnings that go with a query's answer."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date

from ...domain.calendar import Calendar
from ...domain.contracts import parse
from ...domain.errors import LedgerWarning, abbreviate_list
from ...domain.valuation.variation import MissingFigure, PositionDay, missing_among
from ...projections.position_scope import Scope
from .actual_expiries import warn_of_missing_actions
from .dues import money_moved_on
from .ledger_view import LedgerView
from .no_match import warn_of_no_position
from .overdue_actions import warn_of_overdue_actions
from .query_context import QueryContext

NO_MEMBER = LedgerWarning(
    "some accounts have no member on that date, and are shown together.", "missing_member"
)


def warnings_about_positions(
    query: QueryContext, contracts: Collection[str], default_day: date | None = None
) -> Iterator[LedgerWarning]:
    """Warn of what makes an answer that shows these contracts doubtful.

    If the query names no date, expiry is judged on `default_day`, or else not at all.
    With no `contracts`, it warns only of damaged read tables and of a date before the balances.
    """
    view = query.view
    if view.log.head.stale:
        yield LedgerWarning(
            "rows were deleted from a read table. Run rebuild.", "stale_read_tables"
        )
    if query.as_of and (balance := view.movements.balance_after(query.scope, query.as_of)):
        yield LedgerWarning(
            f"{query.as_of} is before the starting balances, such as {balance.account}'s on "
            f"{balance.date}. The ledger does not know what was held before those.",
            "before_balances",
        )
    day = query.as_of or default_day or date.min
    if past_expiry := sorted(code for code in contracts if parse(code).expiry < day):
        yield LedgerWarning(
            f"past their expiry, and not yet closed by expire: {abbreviate_list(past_expiry)}.",
            "not_expired",
        )
    if contracts:
        yield from warn_of_overdue_actions(view, query.day, set(contracts))
        yield from warn_of_missing_actions(view, set(contracts), query.day)


def warnings_about_a_day(
    query: QueryContext, calendar: Calendar, positions: list[PositionDay]
) -> Iterator[LedgerWarning]:
    """Warn of what makes an answer that shows these positions' day doubtful."""
    if not calendar.is_business_day(query.day):
        yield LedgerWarning(f"{calendar.market.name} is closed on {query.day}.", "market_closed")
    held = {position.contract for position in positions if position.quantity}
    yield from warnings_about_positions(query, held)
    if not positions:
        yield from warn_of_no_position(query.view, query.names)


def warn_of_missing_figures(
    positions: Iterable[PositionDay], consequence: str
) -> list[LedgerWarning]:
    """Return one warning for each missing price or size. Each ends by saying the `consequence`."""
    contracts_lacking: dict[MissingFigure, set[str]] = defaultdict(set)
    for position, missing in missing_among(positions):
        contracts_lacking[missing].add(position.contract)
    warnings = []
    for missing in sorted(contracts_lacking, key=lambda missing: missing.what):
        codes = abbreviate_list(sorted(contracts_lacking[missing]))
        warnings.append(
            LedgerWarning(f"no {missing.what} for {codes}: {consequence}.", missing.code)
        )
    return warnings


def warn_of_changes_since_close(
    view: LedgerView, closed_day: date, scope: Scope
) -> Iterator[LedgerWarning]:
    """Warn if a later commit corrected the money of a closed day, within a scope."""
    moves = money_moved_on(view, closed_day)
    if scope.underlyings is None and scope.contracts is None:  # Cash, with no contract, counts.
        moves = [move for move in moves if scope.accounts is None or move.account in scope.accounts]
    else:
        moves = [
            move for move in moves if move.contract and scope.includes(move.account, move.contract)
        ]
    if moves:
        commits = abbreviate_list(map(str, sorted({move.commit for move in moves})), 3)
        yield LedgerWarning(
            f"{closed_day} was changed after its close, in commit {commits}. Its statement stays "
            "as it was, end-of-day is as known now, and a later close pays the difference.",
            "closed_day_changed",
        )
