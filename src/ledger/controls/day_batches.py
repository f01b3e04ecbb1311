"""Loading a business day in batches of a few underlyings, so that memory stays level.

The database adds the closing positions up by contract, and streams the day's movements sorted by
underlying. Only one batch of those movements is held at a time.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from itertools import groupby
from operator import attrgetter

from ...domain.calendar import Calendar
from ...domain.contracts import EVERY_UNDERLYING, parse
from ...domain.controls.business_day import BusinessDay, ContractDay
from ...domain.positions.book import Moved
from ...projections.actions import ActionRow
from ...projections.position_scope import Scope
from ..view.ledger_view import LedgerView
from ..view.position_source import PositionSource, StoredPositions
from ..view.valuation import marks_of, reference_prices

UNDERLYINGS_IN_A_BATCH = 20
_NOTHING_MOVED = Moved("", (), {})
_BY_REFERENCE = attrgetter("reference", "account", "quantity")


@contextmanager
def day_in_batches(
    view: LedgerView,
    calendar: Calendar,
    day: date,
    underlyings: Collection[str] | None = None,
    positions: PositionSource | None = None,
) -> Iterator[Iterator[BusinessDay]]:
    """Give the batches of a day, one after another. Read them inside the `with` block.

    If `underlyings` are named, there is just one batch. It also has any underlying that an action
    links to them on that day.
    """
    positions = positions or StoredPositions(view)
    previous = calendar.before(day)
    days_actions = view.actions.applied_between(previous, day)
    scope = Scope()
    if underlyings is not None:
        scope = Scope(underlyings=with_linked_underlyings(underlyings, days_actions))
    closing_sides = positions.sides(scope, previous, day)
    marks = marks_of(view, closing_sides, previous, day)
    codes_by_underlying = defaultdict(list)
    for code in closing_sides:
        codes_by_underlying[parse(code).underlying].append(code)

    def load_batch(batch: Sequence[str], moved: Mapping[str, Moved]) -> BusinessDay:
        contracts = {}
        for code in sorted(code for name in batch for code in codes_by_underlying[name]):
            # `movers` has the closing quantity of each account that has one of these legs.
            _, legs, movers = moved.get(code, _NOTHING_MOVED)
            closing = closing_sides[code]
            if legs or any(closing):
                legs = sorted(legs, key=_BY_REFERENCE)
                contracts[code] = ContractDay(parse(code), closing, legs, movers, marks[code])
        options = (contract for contract in map(parse, contracts) if contract.strike)
        relevant_actions = (
            row for row in days_actions if row.underlying in (*batch, EVERY_UNDERLYING)
        )
        return BusinessDay(
            date=day,
            previous=previous,
            market=calendar.market,
            contracts=contracts,
            futures=reference_prices(view, {option.future for option in options}, day),
            applied=[view.applied(row) for row in relevant_actions],
        )

    if scope.underlyings is None:
        batches = _split_into_batches(sorted(codes_by_underlying), days_actions)
    else:
        batches = [sorted(scope.underlyings)]
    with positions.moved(scope, previous, day) as all_moved:
        yield (load_batch(batch, moved) for batch, moved in _group_by_batch(all_moved, batches))


def load_day(
    view: LedgerView, calendar: Calendar, day: date, underlyings: Collection[str]
) -> BusinessDay:
    """Load a day of a few underlyings whole."""
    with day_in_batches(view, calendar, day, underlyings) as (only_batch,):
        return only_batch


def with_linked_underlyings(
    underlyings: Collection[str], days_actions: Sequence[ActionRow]
) -> set[str]:
    """Add the underlyings that a day's actions move these ones' positions to, or from."""
    linked = set(underlyings)
    # Forwards to follow a chain such as A to B to C from its start, and back from its end.
    for action in [*days_actions, *reversed(days_actions)]:
        if action.underlying in linked or action.new_underlying in linked:
            linked |= _underlyings_of(action)
    return linked


def _underlyings_of(action: ActionRow) -> set[str]:
    """Return an action's old and new underlying. One that ends its positions has no new one."""
    return {name for name in (action.underlying, action.new_underlying) if name}


def _split_into_batches(
    underlyings: Sequence[str], days_actions: Sequence[ActionRow]
) -> list[list[str]]:
    """Divide sorted underlyings into batches.

    Those of the day's actions share the last batch, since positions may pass between them.
    """
    adjusted = {name for action in days_actions for name in _underlyings_of(action)}
    size = UNDERLYINGS_IN_A_BATCH
    if len(underlyings) <= size or EVERY_UNDERLYING in adjusted:
        return [sorted({*underlyings, *adjusted})]
    others = [name for name in underlyings if name not in adjusted]
    batches = [others[start : start + size] for start in range(0, len(others), size)]
    if adjusted:
        batches.append(sorted(adjusted))
    return batches


def _group_by_batch(
    all_moved: Iterator[Moved], batches: Iterable[list[str]]
) -> Iterator[tuple[list[str], dict[str, Moved]]]:
    """Yield each batch with its movements, by contract.

    The stream is read only as far as the batch's last underlying. What is passed on the way and
    belongs to a later batch waits in memory.
    """
    by_underlying = groupby(all_moved, lambda moved: parse(moved.contract).underlying)
    waiting: dict[str, list[Moved]] = {}
    last_read = ""
    for batch in batches:
        last_wanted = max(batch, default="")
        while last_read < last_wanted and (group := next(by_underlying, None)):
            last_read, moved_contracts = group
            waiting[last_read] = list(moved_contracts)
        yield batch, {moved.contract: moved for name in batch for moved in waiting.pop(name, ())}
