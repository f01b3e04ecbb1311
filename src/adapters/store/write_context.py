"""Reads the few facts that every write needs first, in one statement to save round trips."""

from datetime import date
from typing import NamedTuple

import sqlalchemy as sa

from ...domain import commits
from ...domain.errors import DamageError
from ...domain.market import DEFAULT_MARKET, Market
from ...projections.settings import market_from_json
from ...projections.tables import closes, days, expiries, known_at, settings
from .log import Log
from .schema import events

_event = events.c
_SUBQUERIES = (
    sa.select(_event.id).where(
        _event.originator_id == sa.bindparam("seals"),
        _event.originator_version == sa.bindparam("head"),
    ),
    sa.select(settings.c.market).where(known_at(settings, "head")),
    sa.select(sa.func.max(expiries.c.through)).where(known_at(expiries)),
    sa.select(sa.func.max(closes.c.date)),
    sa.select(sa.func.max(days.c.date)),
)
_SELECT_CONTEXT = sa.select(*(query.scalar_subquery() for query in _SUBQUERIES))


class WriteContext(NamedTuple):
    """The state of the ledger that decides what a write must check.

    Attributes:
        last_id: The id of the head's seal, or 0 in an empty log.
        expired_through: The date through which expiry has been run, or `date.min`.
        last_closed: The latest day ever closed, even if that close was undone, or `date.min`.
            No later day is closed, but this one need not be. `CloseReader` says which days are.
        has_approvals: Whether the market's settings at the head have a rule for approvals.
        market_at_head: Those settings.
    """

    last_id: int
    expired_through: date
    last_closed: date
    has_approvals: bool
    market_at_head: Market


def read_write_context(log: Log) -> WriteContext:
    """Read the context of a write. Raise `DamageError` if the end of the log has been cut off.

    The dates take account of what this transaction has already written.
    """
    head = log.head.commit
    # `:known` is the commit that is being written, which is one past the head.
    (row,) = log.session.rows(_SELECT_CONTEXT, seals=commits.STREAM, head=head, known=head + 1)
    last_id, market_json, expired_through, last_in_closes, last_in_days = row
    if head and last_id is None:
        raise DamageError(f"commit {head} is missing from the log. Run verify.")
    market = DEFAULT_MARKET if market_json is None else market_from_json(market_json)
    return WriteContext(
        last_id=last_id or 0,
        expired_through=_date_or_min(expired_through),
        # Format 2 kept closed days in `closes`, and format 3 keeps them in `days`.
        last_closed=max(_date_or_min(last_in_closes), _date_or_min(last_in_days)),
        has_approvals=bool(market.approval),
        market_at_head=market,
    )


def _date_or_min(text: str | None) -> date:
    return date.fromisoformat(text) if text else date.min
