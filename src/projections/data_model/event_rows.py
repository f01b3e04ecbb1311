"""The rows that each event adds to the published data model.

A row has a value for each column of its table, in the order that `definition` gives them.
"""

import json
from collections.abc import Iterator
from dataclasses import asdict, replace
from functools import lru_cache
from typing import Any, Protocol

from ...domain import contracts
from ...domain.actions.lifecycle import (
    STATUS_AFTER,
    ActionEvent,
    ActionWithdrawn,
    Applied,
    status_after,
)
from ...domain.aggregate import Event
from ...domain.arithmetic import difference
from ...domain.closing import ClosedDaysCorrected, CloseUndone, DayClosed
from ...domain.commits import Sealed
from ...domain.facts.advice_events import (
    AdviceCancelled,
    AdviceEvent,
    AdviceRecorded,
    AdviceRemoved,
)
from ...domain.facts.cash import Cash, Distribution
from ...domain.facts.memberships import MembershipEvent, MembershipRecorded, MembershipRemoved
from ...domain.facts.prices import PriceEvent, PriceRecorded, PriceRemoved
from ...domain.positions.attributes import attributes_as_json
from ...domain.positions.movements import Movement, Traded
from ...domain.valuation.computed_distributions import ComputedDistribution
from ...domain.valuation.dues import PartyDue
from ...domain.values import ZERO
from ...sql import Row
from . import definition as model
from .definition import ModelTable

_EVENTS_THAT_REPLACE: list[type[Event]] = [
    PriceRecorded,
    PriceRemoved,
    MembershipRecorded,
    MembershipRemoved,
    AdviceRecorded,
    AdviceCancelled,
    AdviceRemoved,
    *STATUS_AFTER,
]
TOPICS_THAT_REPLACE = [event_class.TOPIC for event_class in _EVENTS_THAT_REPLACE]
"""The topics of the events that are a new version of a record, and so replace the one before."""


class EventsAround(Protocol):
    """What must be known about an event's neighbours in its stream, to give its rows."""

    def before(self, event: Event) -> Event:
        """Return the event that has the version before this one's."""

    def is_replaced_in_its_commit(self, event: Event, commit_number: int) -> bool:
        """Tell whether the next version is in the same commit, and is of `TOPICS_THAT_REPLACE`."""


def movement_row(movement: Movement, commit_number: int) -> Row:
    """Return a movement's one row. This is apart from `other_rows`, which is slower."""
    cause, account, contract, date, quantity, price, reference, counterpart = movement.leg
    attributes = movement.attributes if isinstance(movement, Traded) else None
    return (
        account,
        contract,
        *_parts_of_contract(contract),
        date,
        cause.verb,
        quantity,
        price,
        reference,
        counterpart,
        movement.version,
        attributes_as_json(attributes) if attributes else None,
        commit_number,
    )


@lru_cache(maxsize=65536)
def _parts_of_contract(code: str) -> Row:
    contract = contracts.parse(code)
    return contract.underlying, contract.expiry, contract.strike, contract.option_type


def other_rows(
    event: Event, commit_number: int, around: EventsAround
) -> Iterator[tuple[ModelTable, Row]]:
    """Yield the rows of an event that is not a movement, each with its table. Many have none."""
    if isinstance(event, Sealed):
        yield model.COMMITS, _commit_row(event)
        return
    if latest := _latest_version(event):
        rows = [] if around.is_replaced_in_its_commit(event, commit_number) else [latest]
    else:
        rows = list(_money_rows(event, around))
    for table, values in rows:
        yield table, (*values, commit_number)


def _commit_row(seal: Sealed) -> Row:
    files = _as_json([asdict(file) for file in seal.files])
    return (
        seal.version,
        seal.time,
        seal.actor,
        seal.approver,
        seal.reason,
        seal.command,
        files,
        seal.hash,
    )


def _latest_version(event: Event) -> tuple[ModelTable, Row] | None:
    """Return an event's row without its commit, if it is a version of a record that has a key."""
    match event:
        case PriceEvent(settlement=price):
            figures = (price.price, price.size, price.open_interest, price.actual_expiry)
            removed = isinstance(event, PriceRemoved)
            return model.PRICES, (price.date, price.contract, *figures, removed)
        case MembershipEvent(membership=membership):
            party = (membership.member, membership.clearing_member)
            removed = isinstance(event, MembershipRemoved)
            return model.MEMBERSHIPS, (membership.account, membership.start, *party, removed)
        case AdviceEvent(advice=Distribution() as distribution):
            key = (distribution.date, distribution.contract, distribution.type, "recorded")
            removed = not isinstance(event, AdviceRecorded)
            return model.DISTRIBUTIONS, (*key, distribution.amount, removed)
        case ActionEvent():
            return model.ACTIONS, _action_values(event)
    return None


def _action_values(event: ActionEvent) -> Row:
    action = event.action
    close = fx = factor = strike_factor = None
    if isinstance(event, Applied):
        close = event.inputs.close
        fx = event.inputs.fx
        factor = event.working.factor
        strike_factor = event.working.strike_factor
    return (
        action.id,
        action.kind,
        action.underlying,
        action.new_underlying,
        action.ldt,
        action.ex_date,
        status_after(event),
        close,
        fx,
        None if factor is None else str(factor),
        None if strike_factor is None else str(strike_factor),
        _as_json(action.to_terms()),
        isinstance(event, ActionWithdrawn),
    )


def _money_rows(event: Event, around: EventsAround) -> Iterator[tuple[ModelTable, Row]]:
    """Yield the rows, without their commit, of an event about cash or about a closed day."""
    match event:
        case AdviceEvent(advice=Cash() as cash):
            # An amendment, a cancellation and an undo all take back the recorded entry before.
            earlier = around.before(event) if event.version > 1 else None
            if isinstance(earlier, AdviceRecorded) and isinstance(earlier.advice, Cash):
                yield model.CASH, _cash_values(earlier.advice, is_correction=True)
            if isinstance(event, AdviceRecorded):
                yield model.CASH, _cash_values(cash, is_correction=False)
        case DayClosed():
            for due in event.dues_by_party():
                yield model.DUES, _due_values(due)
            for computed in event.computed:
                yield model.DISTRIBUTIONS, _computed_values(computed)
        case CloseUndone():
            for due in _close_undone_by(event, around).dues_by_party():
                yield model.DUES, _due_values(_opposite(due))
        case ClosedDaysCorrected():
            for computed in event.computed:
                yield model.DISTRIBUTIONS, _computed_values(computed)


def _cash_values(cash: Cash, *, is_correction: bool) -> Row:
    amount = difference(ZERO, cash.amount) if is_correction else cash.amount
    return cash.cash_id, cash.date, cash.account, cash.type, amount, is_correction


def _due_values(due: PartyDue) -> Row:
    return (
        due.business_date,
        due.account,
        due.member,
        due.clearing_member,
        due.variation,
        due.cash,
        due.correction,
        due.due,
        due.payable,
    )


def _opposite(due: PartyDue) -> PartyDue:
    """Return the due that cancels one of an undone close.

    A close can be undone only if nothing was due in it, so `due` and `payable` stay as they are.
    Its other figures may have offset each other, and are negated.
    """
    return replace(
        due,
        variation=difference(ZERO, due.variation),
        cash=difference(ZERO, due.cash),
        correction=difference(ZERO, due.correction),
    )


def _close_undone_by(undoing: CloseUndone, around: EventsAround) -> DayClosed:
    """Go back along the closes. Later days may have been closed and reopened meanwhile."""
    event = around.before(undoing)
    while not (isinstance(event, DayClosed) and event.date == undoing.date):
        event = around.before(event)
    return event


def _computed_values(computed: ComputedDistribution) -> Row:
    key = (computed.date, computed.contract, computed.type, "computed")
    return (*key, computed.amount, computed.removed)


def _as_json(value: Any) -> str:
    """Return JSON that is spelled as in the log, and so as in the views."""
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
