"""One position's movements, followed through every contract that actions have moved it to."""

from collections import Counter
from collections.abc import Mapping
from datetime import date
from functools import cache

from ...domain.errors import ExdateError
from ...domain.positions.movements import (
    ADJUSTMENTS,
    EXPIRIES,
    ClosedOut,
    Correction,
    Reopened,
    Restated,
    Reversed,
)
from ...projections.movements import RecordedMovement
from ...projections.position_scope import Scope
from ...results import HistoryLine, Rows
from ..view.query_context import QueryContext

# The order of a business day.
_ACTIONS_AT_THE_OPEN = 0
_ENTRIES = 1
_EXPIRY_AT_THE_CLOSE = 2


def history(query: QueryContext) -> Rows[HistoryLine]:
    """Return the history of the one account and contract that the query names."""
    view = query.view
    movements = _movements_in_linked_contracts(query)
    action_commits = {row.id: row.commit for row in view.actions.listed(withdrawn=True)}
    movements.sort(key=lambda movement: _place_in_history(movement, action_commits))

    seal_of = cache(view.log.seal)
    running_quantities = Counter[str]()
    lines = []
    for movement in movements:
        leg = movement.leg
        if leg.date > (query.as_of or date.max):
            break
        running_quantities[leg.contract] += leg.quantity
        seal = seal_of(movement.commit)
        lines.append(
            HistoryLine(
                date=leg.date,
                cause=leg.cause.verb,
                reference=leg.reference,
                contract=leg.contract,
                counterpart=leg.counterpart,
                movement=leg.quantity,
                price=leg.price,
                quantity=running_quantities[leg.contract],
                commit=movement.commit,
                actor=seal.actor,
                reason=seal.reason,
            )
        )
    return Rows(lines, query.as_of, view.commit_number)


def _movements_in_linked_contracts(query: QueryContext) -> list[RecordedMovement]:
    """Return the position's movements, with those of all that it came from or was reopened as."""
    view = query.view
    accounts = query.scope.accounts or ()
    to_read = set(query.scope.contracts or ())
    seen = set(to_read)
    movements = []
    while to_read:
        found = view.movements.between(Scope(accounts, contracts=to_read), with_corrections=True)
        movements += found
        linked = {  # The counterpart of such a movement is the contract at its other end.
            movement.leg.counterpart
            for movement in found
            if movement.leg.cause in (ClosedOut, Reopened) and movement.leg.counterpart
        }
        to_read = linked - seen
        seen |= linked
    if not movements:
        raise ExdateError(
            f"{', '.join(accounts)} has no history in {', '.join(seen)} at commit "
            f"{view.commit_number}.",
            "no_match",
        )
    return movements


def _place_in_history(
    movement: RecordedMovement, action_commits: Mapping[str, int]
) -> tuple[object, ...]:
    """Return a sort key: by date, then by part of the day, and then in the order recorded.

    `action_commits` maps each action's id to the commit of its latest event. Actions that share an
    Ex-date take effect in that order.
    """
    leg = movement.leg
    # A restatement or a reversal refers to an action's id, or else to an expiry's date.
    restates_an_expiry = leg.cause in (Restated, Reversed) and leg.reference not in action_commits
    order_in_commit: tuple[int, ...] = ()
    if leg.cause in EXPIRIES or restates_an_expiry:
        part_of_day = _EXPIRY_AT_THE_CLOSE
    elif leg.cause in (*ADJUSTMENTS, Restated, Reversed):
        part_of_day = _ACTIONS_AT_THE_OPEN
        # Corrections keep the empty tuple, and so come first. Then each action in its turn closes
        # out, and then reopens.
        if not issubclass(leg.cause, Correction):
            order_in_commit = (action_commits[leg.reference], leg.cause is Reopened)
    else:
        part_of_day = _ENTRIES
    return leg.date, part_of_day, movement.commit, order_in_commit, leg.contract, movement.version
