"""The read tables.

Dates are ISO text and prices are decimal text, on both databases, so no float can touch them.
A row with `known_from` and `known_until` was the truth for the commits from the first up to, but
not including, the second. `known_until` is OPEN_ENDED while the row is still the truth. An absent
text is empty, not NULL, which Python's SQLite driver is slow to bind.
"""

from decimal import Decimal
from functools import lru_cache
from typing import Any

import sqlalchemy as sa

from ..domain.positions.movements import HISTORY_DEPENDENT
from ..sql import INTEGER, TEXT, partial_index

OPEN_ENDED = 2**47 - 1  # Later than any commit.

metadata = sa.MetaData()


def _table(name: str, key: dict[str, Any], *rest: Any, **options: Any) -> sa.Table:
    columns = [sa.Column(column, type_, primary_key=True) for column, type_ in key.items()]
    return sa.Table(name, metadata, *columns, *rest, sqlite_with_rowid=False, **options)


def _known() -> list[sa.Column[int]]:
    return [sa.Column(name, INTEGER, nullable=False) for name in ("known_from", "known_until")]


def known_at(table: sa.Table, commit: str = "known") -> sa.ColumnElement[bool]:
    """The rows that were the truth at the commit `:known`."""
    known = sa.bindparam(commit, type_=INTEGER)
    return sa.and_(table.c.known_from <= known, table.c.known_until > known)


def ended_by(known_until: int) -> int | None:
    """Return the commit that ended a row, or None if the row is still the truth."""
    return None if known_until == OPEN_ENDED else known_until


@lru_cache(maxsize=4096)
def figure(text: str) -> Decimal | None:
    """A price or a size, as a column holds it."""
    return Decimal(text) if text else None


positions = _table(
    "exdate_positions",
    {"account": TEXT, "contract": TEXT},
    sa.Column("underlying", TEXT, nullable=False),
    sa.Column("expiry", TEXT, nullable=False),
    sa.Column("quantity", INTEGER, nullable=False),
    sa.Column("version", INTEGER, nullable=False),
    sa.Column("last_date", TEXT, nullable=False),
    sa.Column("last_commit", INTEGER, nullable=False),
    sa.Index("exdate_positions_by_contract", "underlying", "contract"),
    sa.Index("exdate_positions_by_expiry", "account", "expiry"),
    info={"often_updated": True},
)

IS_HISTORY_DEPENDENT = "({})".format(" OR ".join(f"cause = '{c.verb}'" for c in HISTORY_DEPENDENT))

movements = _table(
    "exdate_movements",
    {"account": TEXT, "contract": TEXT, "date": TEXT, "version": INTEGER},
    sa.Column("cause", TEXT, nullable=False),
    sa.Column("quantity", INTEGER, nullable=False),
    sa.Column("price", TEXT, nullable=False),
    sa.Column("reference", TEXT, nullable=False),
    sa.Column("counterpart", TEXT, nullable=False),
    *_known(),  # A correction ends the movement that it undoes, and itself.
    sa.Index("exdate_movements_by_reference", "reference", "contract"),
    partial_index("exdate_movements_dependent", "account", "date", where=IS_HISTORY_DEPENDENT),
)

actions = _table(
    "exdate_actions",
    {"id": TEXT, "version": INTEGER},
    sa.Column("step", TEXT, nullable=False),
    sa.Column("underlying", TEXT, nullable=False),
    sa.Column("new_underlying", TEXT, nullable=False),
    sa.Column("ex_date", TEXT, nullable=False),
    *_known(),
    sa.Index("exdate_actions_by_underlying", "underlying", "ex_date"),
)

memberships = _table(
    "exdate_memberships",
    {"account": TEXT, "start": TEXT, "version": INTEGER},  # "" starts before any date.
    sa.Column("member", TEXT, nullable=False),
    sa.Column("clearing_member", TEXT, nullable=False),
    *_known(),
)

prices = _table(
    "exdate_prices",
    {"contract": TEXT, "date": TEXT, "version": INTEGER},
    sa.Column("price", TEXT, nullable=False),
    sa.Column("size", TEXT, nullable=False),
    *_known(),
)

expiries = _table(
    "exdate_expiries",
    {"version": INTEGER},
    sa.Column("through", TEXT, nullable=False),
    *_known(),
)

corrections = _table(
    "exdate_corrections",
    {"report": TEXT, "kind": TEXT, "version": INTEGER},
    sa.Column("id", TEXT, nullable=False),
    sa.Column("digest", TEXT, nullable=False),
    sa.Column("known_from", INTEGER, nullable=False),
    info={"format": 2},
)

closes = _table(
    "exdate_closes",
    {"date": TEXT},
    sa.Column("version", INTEGER, nullable=False),
    sa.Column("previous", TEXT, nullable=False),
    sa.Column("overrode", INTEGER, nullable=False),  # How many findings.
    sa.Column("known_from", INTEGER, nullable=False),
    info={"format": 2},
)

# The column `withdrawn` of `closures` holds these two flags.
WITHDRAWN = 1
OPENS = 2  # The declaration is of an opening.

closures = _table(
    "exdate_closures",
    {"date": TEXT, "version": INTEGER},
    sa.Column("withdrawn", INTEGER, nullable=False),
    *_known(),
    info={"format": 2},
)


settings = _table(
    "exdate_settings",
    {"version": INTEGER},
    sa.Column("market", TEXT, nullable=False),  # As JSON.
    *_known(),
    info={"format": 3},
)

open_interest = _table(
    "exdate_open_interest",
    {"date": TEXT, "contract": TEXT, "version": INTEGER},  # That of the price which gave it.
    sa.Column("quantity", INTEGER, nullable=False),
    *_known(),
    info={"format": 3},
)

acknowledgements = _table(
    "exdate_acknowledgements",
    {"id": TEXT, "version": INTEGER},
    sa.Column("withdrawn", INTEGER, nullable=False),
    *_known(),
    info={"format": 3},
)

statements = _table(
    "exdate_statements",
    {"date": TEXT, "version": INTEGER},
    sa.Column("known_from", INTEGER, nullable=False),
    info={"format": 3},
)
advices = _table(
    "exdate_advices",
    {"kind": TEXT, "id": TEXT, "version": INTEGER},
    sa.Column("date", TEXT, nullable=False),
    sa.Column("subject", TEXT, nullable=False),  # Its action, account or contract.
    sa.Column("cancelled", INTEGER, nullable=False),
    sa.Column("fields", TEXT, nullable=False),  # As JSON.
    *_known(),
    sa.Index("exdate_advices_by_date", "kind", "date"),
    sa.Index("exdate_advices_by_subject", "kind", "subject"),
    info={"format": 3},
)

days = _table(  # It takes over from `closes`, in which a day could close only once.
    "exdate_days",
    {"version": INTEGER},
    sa.Column("date", TEXT, nullable=False),
    sa.Column("previous", TEXT, nullable=False),  # Empty where the close is undone.
    sa.Column("overrode", INTEGER, nullable=False),
    sa.Column("known_from", INTEGER, nullable=False),
    sa.Index("exdate_days_by_date", "date"),
    info={"format": 3},
)


def in_format(format: int) -> list[sa.Table]:
    """A table that a later format added holds only that format's events, so it reads as empty."""
    return [table for table in metadata.tables.values() if first_format_with(table) <= format]


def first_format_with(table: sa.Table) -> int:
    return int(table.info.get("format", 1))
