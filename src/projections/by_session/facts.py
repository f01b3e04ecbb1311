"""The advices, of every kind, in one table. Only format 3 has it."""

import json
from collections.abc import Collection, Iterator
from dataclasses import fields
from datetime import date
from typing import TypeVar

import sqlalchemy as sa

from ...domain.facts.abandonments import Abandonment
from ...domain.facts.advice_events import KINDS, Advice
from ...domain.facts.allocations import GivenAllocation
from ...domain.facts.cash import Cash
from ...domain.facts.versioning import FactState
from ...sql import Row, among
from ...sql.session import Session
from ..tables import advices, known_at
from .versions import Version

A = TypeVar("A", bound=Advice)

_a = advices.c
_OF_KIND = _a.kind == sa.bindparam("kind")
_STANDING = sa.select(_a.fields).where(_OF_KIND, known_at(advices), _a.cancelled == 0)
_DATED = _STANDING.where(_a.date > sa.bindparam("after"), _a.date <= sa.bindparam("last"))
_ABOUT = _STANDING.where(among(_a.subject, "subjects"))
_VERSIONS = (
    sa.select(_a.id, _a.version, _a.fields, _a.cancelled, _a.known_from, _a.known_until)
    .where(_OF_KIND, among(_a.id, "ids"))
    .order_by(_a.version)
)


def row_of(advice: Advice, *, is_cancelled: bool) -> Row:
    text = json.dumps({its.name: str(getattr(advice, its.name)) for its in fields(advice)})
    if isinstance(advice, GivenAllocation):
        return "", advice.action, int(is_cancelled), text
    subject = advice.account if isinstance(advice, Cash) else advice.contract
    return advice.date.isoformat(), subject, int(is_cancelled), text


def dated(session: Session, kind: type[A], after: date, last: date, known: int) -> list[A]:
    days = {"after": after.isoformat(), "last": last.isoformat()}
    return _built(kind, session.rows(_DATED, kind=kind.kind, known=known, **days))


def given_in(session: Session, action: str, known: int) -> list[GivenAllocation]:
    rows = session.rows(_ABOUT, kind=GivenAllocation.kind, subjects=[action], known=known)
    return _built(GivenAllocation, rows)


def abandoned_in(session: Session, codes: Collection[str], known: int) -> list[Abandonment]:
    rows = session.rows(_ABOUT, kind=Abandonment.kind, subjects=codes, known=known)
    return _built(Abandonment, rows)


def _built(kind: type[A], rows: list[Row]) -> list[A]:
    built: list[A] = [kind(**json.loads(text)) for (text,) in rows]
    return sorted(built, key=lambda advice: advice.id)


def versions(
    session: Session, kind: str, ids: Collection[str]
) -> Iterator[tuple[str, Version[FactState]]]:
    for id, number, text, cancelled, commit, ended in session.rows(_VERSIONS, kind=kind, ids=ids):
        state = FactState(KINDS[kind](**json.loads(text)), bool(cancelled))
        yield id, Version(number, state, commit, ended)
