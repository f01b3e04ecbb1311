"""An index of the corporate actions. Their terms are read from the log."""

from collections.abc import Collection, Iterable
from datetime import date

import sqlalchemy as sa

from ...domain.actions.lifecycle import ActionWithdrawn
from ...domain.contracts import EVERY_SHARE
from ...sql import Row, among
from ...sql.session import Session
from ..actions import ActionRow as ActionRow
from ..tables import actions, known_at

_a = actions.c
_ALL = sa.select(
    _a.ex_date, _a.known_from, _a.id, _a.version, _a.step, _a.underlying, _a.new_underlying
).where(known_at(actions))
_ON = _ALL.where(among(_a.underlying, "underlyings"))
_BETWEEN = _ALL.where(_a.ex_date > sa.bindparam("after"), _a.ex_date <= sa.bindparam("last"))
_ONE = _ALL.where(_a.id == sa.bindparam("id"))
_COMMITS = sa.select(_a.known_from).where(_a.id == sa.bindparam("id")).order_by(_a.version)


def _in_turn(rows: Iterable[Row]) -> list[ActionRow]:
    return sorted(ActionRow(date.fromisoformat(day), *rest) for day, *rest in rows)


def listed(
    session: Session,
    known: int,
    underlyings: Collection[str] | None = None,
    *,
    withdrawn: bool = False,
) -> list[ActionRow]:
    """The live actions, and on request the withdrawn ones too."""
    underlyings = None if underlyings is None else [*underlyings, EVERY_SHARE]
    rows = session.run(_ALL if underlyings is None else _ON, known=known, underlyings=underlyings)
    return [action for action in _in_turn(rows) if withdrawn or action.step != ActionWithdrawn.verb]


def applied(
    session: Session, known: int, underlyings: Collection[str] | None = None
) -> list[ActionRow]:
    return [action for action in listed(session, known, underlyings) if action.is_applied]


def applied_between(session: Session, after: date, last: date, known: int) -> list[ActionRow]:
    rows = session.run(_BETWEEN, after=after.isoformat(), last=last.isoformat(), known=known)
    return [action for action in _in_turn(rows) if action.is_applied]


def find(session: Session, action_id: str, known: int) -> ActionRow | None:
    return next(iter(_in_turn(session.run(_ONE, id=action_id, known=known))), None)


def commits(session: Session, action_id: str) -> list[int]:
    """The commit of each of an action's steps."""
    return [commit for (commit,) in session.run(_COMMITS, id=action_id)]
