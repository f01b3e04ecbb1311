"""The index of corporate actions. It points into the log, which holds their terms."""

from collections.abc import Collection, Iterable
from datetime import date
from typing import NamedTuple

import sqlalchemy as sa

from ..domain.actions.lifecycle import ActionWithdrawn, Applied
from ..domain.calendar import EffectiveOrder
from ..domain.contracts import EVERY_UNDERLYING
from ..sql import Row, among
from .table_reader import TableReader
from .tables import actions, known_at

_action = actions.c
_ALL = sa.select(
    _action.ex_date,
    _action.known_from,
    _action.id,
    _action.version,
    _action.step,
    _action.underlying,
    _action.new_underlying,
).where(known_at(actions))
_ON_UNDERLYINGS = _ALL.where(among(_action.underlying, "underlyings"))
_BETWEEN = _ALL.where(
    _action.ex_date > sa.bindparam("after"), _action.ex_date <= sa.bindparam("last")
)
_EVER_BETWEEN = sa.select(_action.id).where(
    among(_action.underlying, "underlyings"),
    _action.ex_date > sa.bindparam("after"),
    _action.ex_date <= sa.bindparam("last"),
    _action.known_from <= sa.bindparam("known"),
)
_WITH_ID = _ALL.where(_action.id == sa.bindparam("id"))
_COMMITS = (
    sa.select(_action.known_from).where(_action.id == sa.bindparam("id")).order_by(_action.version)
)


class ActionRow(NamedTuple):
    """An action's latest event. Applied actions sort in the order in which they take effect."""

    ex_date: date
    commit: int  # The commit of that event.
    id: str
    version: int
    step: str  # That event's verb, such as "applied".
    underlying: str
    new_underlying: str  # What positions are on afterwards, often `underlying`. "" if they end.

    @property
    def is_applied(self) -> bool:
        return self.step == Applied.verb

    @property
    def effective_order(self) -> EffectiveOrder:
        return EffectiveOrder(self.ex_date, self.commit)


class ActionReader(TableReader):
    """Finds corporate actions. Each list is by Ex-date, and then by the latest event's commit.

    For applied actions, that is the order in which they take effect.
    """

    TABLE = actions

    def listed(
        self, underlyings: Collection[str] | None = None, *, withdrawn: bool = False
    ) -> list[ActionRow]:
        """Return the actions on these underlyings, or on any if `underlyings` is None.

        An action that applies to every underlying (it moves an expiry date for the whole market)
        is always included. A withdrawn action is included only if `withdrawn` is true.
        """
        if underlyings is None:
            rows = self._run(_ALL)
        else:
            rows = self._run(_ON_UNDERLYINGS, underlyings=[*underlyings, EVERY_UNDERLYING])
        return [row for row in _in_order(rows) if withdrawn or row.step != ActionWithdrawn.verb]

    def applied(self, underlyings: Collection[str] | None = None) -> list[ActionRow]:
        return [row for row in self.listed(underlyings) if row.is_applied]

    def applied_between(self, after: date, last: date) -> list[ActionRow]:
        """Return the applied actions whose Ex-date is later than `after`, up to `last`."""
        rows = self._run(_BETWEEN, after=after.isoformat(), last=last.isoformat())
        return [row for row in _in_order(rows) if row.is_applied]

    def ever_between(self, underlyings: Collection[str], after: date, last: date) -> set[str]:
        """Return the ids of the actions whose terms have, or once had, an Ex-date in a period."""
        period = {"after": after.isoformat(), "last": last.isoformat()}
        return {id for (id,) in self._run(_EVER_BETWEEN, underlyings=underlyings, **period)}

    def find(self, action_id: str) -> ActionRow | None:
        found = _in_order(self._run(_WITH_ID, id=action_id))
        return found[0] if found else None

    def commits_of(self, action_id: str) -> list[int]:
        """Return the commit of each of an action's events, even after the reader's commit."""
        return [commit for (commit,) in self._run(_COMMITS, id=action_id)]


def _in_order(rows: Iterable[Row]) -> list[ActionRow]:
    return sorted(ActionRow(date.fromisoformat(ex_date), *rest) for ex_date, *rest in rows)
