"""The log's corporate actions, sorted into those that a day needs and the rest, without decoding.

A ledger gathers actions for as long as it lives, and most have no bearing on a given day. A few
fields of each are therefore read straight from the stored text, and only the needed ones are
decoded.

An action is *distant* from a day if all of these are true:

- it is applied or withdrawn, and it is no part of a revision to another id;
- it keeps positions on its underlying and their expiry, as a split or a dividend does;
- its terms have always named the same underlying, and have never had a last day to trade or an
  Ex-date within 30 days of the day;
- its Ex-date is not within 30 days of that of another action on its underlying. The controls
  compare actions that are so close together.

A distant action can matter only to a contract that was held or priced by its Ex-date. For example,
a split of AGL in 2019 plays no part in a replay of 2022 if every AGL contract is from 2021 on.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from itertools import groupby, pairwise

from eventsourcing.persistence import Notification

from ....adapters.store import log_search
from ....adapters.store.log import Log
from ....adapters.store.mapper import MAPPER
from ....domain.actions.kinds import ExpiryChange
from ....domain.actions.lifecycle import ActionEvent, ActionWithdrawn, Applied
from ....domain.actions.terms import KINDS, Action
from ....domain.actions.twins import REISSUE_DAYS
from ....domain.errors import DamageError, quoted
from .stored_lines import date_field, text_field

_NEAR = timedelta(days=REISSUE_DAYS)


class IndexedAction:
    """One action's rows, oldest first, with a few fields of its latest terms."""

    def __init__(self, rows: list[Notification]) -> None:
        latest = rows[-1]
        self.rows = rows
        self.stream = str(latest.originator_id)
        self.is_applied = latest.topic == Applied.TOPIC
        self.kind = text_field(latest.state, "kind")
        self.underlying = text_field(latest.state, "underlying") or ""
        self.ex_date = date_field(latest.state, "ex_date")

    @property
    def ldt(self) -> date:
        """The last day to trade."""
        return date_field(self.rows[-1].state, "ldt")

    def events(self) -> list[ActionEvent]:
        """Decode the rows. This does not check them against the hashes."""
        events = map(MAPPER.to_domain_event, self.rows)
        return [event for event in events if isinstance(event, ActionEvent)]


def indexed_actions(log: Log, last_id: int) -> list[IndexedAction]:
    """Return every action as it was known at a row of the log, sorted by the action's id.

    Raise `DamageError` if an action lacks one of its earlier rows.
    """
    rows = log_search.rows(log.session, "action:", last_id)
    by_stream = groupby(rows, key=lambda row: row.originator_id)
    actions = [IndexedAction(list(rows_of_one)) for _, rows_of_one in by_stream]
    for action in actions:
        if action.rows[-1].originator_version != len(action.rows):
            raise DamageError(f"a version of {quoted(action.stream)} is missing.")
    return actions


def distant_from(day: date, actions: list[IndexedAction]) -> list[IndexedAction]:
    """Return the actions that are distant from a day, as this module's introduction defines it."""
    with_a_neighbour = set(_near_another(actions))
    return [
        action
        for action in actions
        if action.rows[-1].topic in (Applied.TOPIC, ActionWithdrawn.TOPIC)
        and action not in with_a_neighbour
        and all(_is_a_distant_step(day, action, row.state) for row in action.rows)
    ]


def _is_a_distant_step(day: date, action: IndexedAction, state: bytes) -> bool:
    """Tell whether one of an action's events, given as its stored text, lets it be distant."""
    is_a_revision = text_field(state, "replaces") or text_field(state, "replaced_by")
    return (
        not is_a_revision
        and _keeps_underlying_and_expiry(text_field(state, "kind"))
        and text_field(state, "underlying") == action.underlying
        and not date_field(state, "ldt") - _NEAR <= day <= date_field(state, "ex_date") + _NEAR
    )


def _keeps_underlying_and_expiry(kind: str | None) -> bool:
    action_class = KINDS.get(kind or "")
    if action_class is None or issubclass(action_class, ExpiryChange):
        return False
    # A kind that moves positions to another underlying, or ends them, overrides this property.
    return action_class.new_underlying is Action.new_underlying


def _near_another(actions: Iterable[IndexedAction]) -> Iterator[IndexedAction]:
    by_underlying = defaultdict(list)
    for action in actions:
        by_underlying[action.underlying].append(action)
    for on_one_underlying in by_underlying.values():
        on_one_underlying.sort(key=lambda action: action.ex_date)
        for earlier, later in pairwise(on_one_underlying):
            if later.ex_date - earlier.ex_date <= _NEAR:
                yield from (earlier, later)
