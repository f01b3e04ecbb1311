"""The market's settings, acknowledged findings and others' statements. Format 3 added them."""

import json
from collections.abc import Collection
from dataclasses import asdict
from datetime import date
from decimal import Decimal
from functools import lru_cache

import sqlalchemy as sa

from ...domain.market import DEFAULT_MARKET, Market, Rounding
from ...sql import among
from ...sql.session import Session
from ..tables import acknowledgements, known_at, settings, statements

_a, _s = acknowledgements.c, statements.c
_SETTINGS = sa.select(settings.c.version, settings.c.market).where(known_at(settings))
_ALL_ACKNOWLEDGED = sa.select(_a.id, _a.version, _a.withdrawn, _a.known_from).where(
    known_at(acknowledgements)
)
_ACKNOWLEDGED = _ALL_ACKNOWLEDGED.where(among(_a.id, "ids"))
_STATEMENTS = (
    sa.select(_s.date, sa.func.max(_s.version), sa.func.max(_s.known_from))
    .where(_s.known_from <= sa.bindparam("known"))
    .group_by(_s.date)
)


def as_json(market: Market) -> str:
    """Only what differs from the defaults, so that a new setting changes no stored row."""
    usual = asdict(DEFAULT_MARKET)
    return json.dumps({k: v for k, v in asdict(market).items() if v != usual[k]}, default=str)


@lru_cache(maxsize=64)
def _market(text: str) -> Market:
    given = json.loads(text)
    given["tolerance"] = Decimal(given.get("tolerance", DEFAULT_MARKET.tolerance))
    given["approval"] = tuple(given.get("approval", ()))
    places = given.get("rounding", {})
    tick = places.pop("strike_tick", None)
    given["rounding"] = Rounding(**places, strike_tick=tick and Decimal(tick))
    return Market(**given)


def market(session: Session, known: int) -> tuple[int, Market]:
    """With the version of its settings, which is 0 if it was never configured."""
    for version, text in session.rows(_SETTINGS, known=known):
        return version, _market(text)
    return 0, DEFAULT_MARKET


def acknowledged(
    session: Session, ids: Collection[str] | None, known: int
) -> dict[str, tuple[int, int | None]]:
    """The version of each of these that ever was, and its commit unless it was taken back."""
    rows = session.run(_ALL_ACKNOWLEDGED if ids is None else _ACKNOWLEDGED, ids=ids, known=known)
    return {id: (version, None if withdrawn else commit) for id, version, withdrawn, commit in rows}


def statement_days(session: Session, known: int) -> dict[date, tuple[int, int]]:
    """The version and the commit of each day's latest statement."""
    rows = session.run(_STATEMENTS, known=known)
    return {date.fromisoformat(day): (version, commit) for day, version, commit in rows}
