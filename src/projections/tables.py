"""Defines the read tables, which are derived from the log and can be rebuilt from it.

`known_from` and `known_until` are commit numbers. A row was current from the first up to, but not
including, the second. For example, a price that commit 5 recorded and commit 9 replaced has 5 and
9, so a query as of commit 8 still sees it. `known_until` is OPEN_ENDED while the row is current.

A row's `version` is that of the event which made it: the event's number, from 1, in its stream. A
stream is all the events about one thing, such as one position or one action.

Dates are ISO text and prices are decimal text, on both databases, so no float can touch them. An
absent text is empty, not NULL, which Python's SQLite driver is slow to bind.

The *stored format* is the number of a ledger's schema. An older ledger keeps its number until its
next commit or rebuild upgrades it. A table's `info["format"]` is the format that introduced it, if
that is later than 1. An index has one too, if it came later than its table.
"""

from decimal import Decimal
from functools import lru_cache
from typing import Any

import sqlalchemy as sa

from ..domain.positions.movements import HISTORY_DEPENDENT
from ..sql import INTEGER, TEXT, as_date, partial_index

OPEN_ENDED = 2**47 - 1  # Later than any commit.

metadata = sa.MetaData()


def _table(name: str, key: dict[str, Any], *rest: Any, **options: Any) -> sa.Table:
    """Define a table. `key` maps each column of its primary key to that column's type."""
    columns = [sa.Column(column, type_, primary_key=True) for column, type_ in key.items()]
    return sa.Table(name, metadata, *columns, *rest, sqlite_with_rowid=False, **options)


def _commit_range_columns() -> list[sa.Column[int]]:
    return [sa.Column(name, INTEGER, nullable=False) for name in ("known_from", "known_until")]


def known_at(table: sa.Table, commit: str = "known") -> sa.ColumnElement[bool]:
    """Return the condition for the rows that were current at a commit.

    `commit` is the name of the query parameter that holds the commit's number.
    """
    commit_number = sa.bindparam(commit, type_=INTEGER)
    return sa.and_(table.c.known_from <= commit_number, table.c.known_until > commit_number)


def ended_by(known_until: int) -> int | None:
    """Return the commit that ended a row, or None if the row is still current."""
    return None if known_until == OPEN_ENDED else known_until


@lru_cache(maxsize=4096)
def figure(text: str) -> Decimal | None:
    """Convert a column that holds a price or a size. Empty text gives None."""
    return Decimal(text) if text else None


# Each position's total over all of its movements, whatever their dates. Long is positive.
# `last_date` and `last_commit` are the latest among those movements, even corrected ones.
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
    sa.Index("exdate_positions_by_expiry", "account", "expiry", info={"format": 2}),
    info={"often_updated": True},  # `Session.create` tunes such a table for updates.
)

# The SQL condition for a movement that depends on what was held before it. It is literal text, so
# that a query's condition matches that of the partial index below. Those movements are starting
# balances, give-ups, and "reductions": transfers out, exercises and assignments. A give-up passes a
# trade to another account. Only the giving side is included, since it needs that trade to exist.
IS_HISTORY_DEPENDENT = "({})".format(
    " OR ".join(f"cause = '{cause.verb}'" for cause in HISTORY_DEPENDENT)
)

# Every change to a position. `reference` is the id of the entry (a trade, a transfer and so on) or
# action that caused it, or the date of an expiry. `counterpart` is the account, contract or trade
# at the other end, if any.
movements = _table(
    "exdate_movements",
    {"account": TEXT, "contract": TEXT, "date": TEXT, "version": INTEGER},
    sa.Column("cause", TEXT, nullable=False),
    sa.Column("quantity", INTEGER, nullable=False),
    sa.Column("price", TEXT, nullable=False),
    sa.Column("reference", TEXT, nullable=False),
    sa.Column("counterpart", TEXT, nullable=False),
    *_commit_range_columns(),  # A correction ends the movement that it undoes, and itself.
    sa.Index("exdate_movements_by_reference", "reference", "contract"),
    partial_index(
        "exdate_movements_dependent", "account", "date", where=IS_HISTORY_DEPENDENT, format=2
    ),
)

# Each step in the life of a corporate action. Its full terms are in the log.
actions = _table(
    "exdate_actions",
    {"id": TEXT, "version": INTEGER},
    sa.Column("step", TEXT, nullable=False),
    sa.Column("underlying", TEXT, nullable=False),
    sa.Column("new_underlying", TEXT, nullable=False),
    sa.Column("ex_date", TEXT, nullable=False),
    *_commit_range_columns(),
    sa.Index("exdate_actions_by_underlying", "underlying", "ex_date"),
)

# Each account's trading member, and the member that clears for it, from a start date.
memberships = _table(
    "exdate_memberships",
    {"account": TEXT, "start": TEXT, "version": INTEGER},  # "" starts before any date.
    sa.Column("member", TEXT, nullable=False),
    sa.Column("clearing_member", TEXT, nullable=False),
    *_commit_range_columns(),
)

# Each contract's settlement price and contract size on a date.
prices = _table(
    "exdate_prices",
    {"contract": TEXT, "date": TEXT, "version": INTEGER},
    sa.Column("price", TEXT, nullable=False),
    sa.Column("size", TEXT, nullable=False),
    *_commit_range_columns(),
)

# The date through which contracts are declared expired. A later version may move it back.
expiries = _table(
    "exdate_expiries",
    {"version": INTEGER},
    sa.Column("through", TEXT, nullable=False),
    *_commit_range_columns(),
)

# The amendments and cancellations that were carried out, so that one sent again is recognised.
# `report` is the correction's own id, or else its place in a file. `kind` and `id` name the record
# that it corrected, and `digest` is a hash of what it said.
corrections = _table(
    "exdate_corrections",
    {"report": TEXT, "kind": TEXT, "version": INTEGER},
    sa.Column("id", TEXT, nullable=False),
    sa.Column("digest", TEXT, nullable=False),
    sa.Column("known_from", INTEGER, nullable=False),
    info={"format": 2},
)

# The days that were closed in format 2. Later closes are in `days`.
closes = _table(
    "exdate_closes",
    {"date": TEXT},
    sa.Column("version", INTEGER, nullable=False),
    sa.Column("previous", TEXT, nullable=False),  # The business day before.
    sa.Column("overrode", INTEGER, nullable=False),  # How many blocking findings were overridden.
    sa.Column("known_from", INTEGER, nullable=False),
    info={"format": 2},
)

# The column `withdrawn` of `closures` holds these two flags.
WITHDRAWN = 1
OPENS = 2  # The declaration is of an opening.

# The dates on which the market was declared closed, or open, despite its calendar.
closures = _table(
    "exdate_closures",
    {"date": TEXT, "version": INTEGER},
    sa.Column("withdrawn", INTEGER, nullable=False),
    *_commit_range_columns(),
    info={"format": 2},
)


# Each version of the market's settings.
settings = _table(
    "exdate_settings",
    {"version": INTEGER},
    sa.Column("market", TEXT, nullable=False),  # As JSON.
    *_commit_range_columns(),
    info={"format": 3},
)

# The open interest that was published with a settlement price.
open_interest = _table(
    "exdate_open_interest",
    {"date": TEXT, "contract": TEXT, "version": INTEGER},  # That of the price which gave it.
    sa.Column("quantity", INTEGER, nullable=False),
    *_commit_range_columns(),
    info={"format": 3},
)

# The findings (problems that a control reported) that were acknowledged, by the finding's id.
acknowledgements = _table(
    "exdate_acknowledgements",
    {"id": TEXT, "version": INTEGER},
    sa.Column("withdrawn", INTEGER, nullable=False),
    *_commit_range_columns(),
    info={"format": 3},
)

# The dates for which a position statement was recorded. Its lines are in the log.
statements = _table(
    "exdate_statements",
    {"date": TEXT, "version": INTEGER},
    sa.Column("known_from", INTEGER, nullable=False),
    info={"format": 3},
)

# Records that move no position: cash entries, distributions, rates, given allocations and
# abandonments. "Advice" is the stored name for any of them. `facts.FactReader` reads them.
advices = _table(
    "exdate_advices",
    {"kind": TEXT, "id": TEXT, "version": INTEGER},
    sa.Column("date", TEXT, nullable=False),
    sa.Column("subject", TEXT, nullable=False),  # Its action, account or contract.
    sa.Column("cancelled", INTEGER, nullable=False),
    sa.Column("fields", TEXT, nullable=False),  # As JSON.
    *_commit_range_columns(),
    sa.Index("exdate_advices_by_date", "kind", "date"),
    sa.Index("exdate_advices_by_subject", "kind", "subject"),
    info={"format": 3},
)

# Each close of a day, and each undoing of one. It replaces `closes`, where a day closed only once.
days = _table(
    "exdate_days",
    {"version": INTEGER},
    sa.Column("date", TEXT, nullable=False),
    sa.Column("previous", TEXT, nullable=False),  # The business day before. Empty for an undoing.
    sa.Column("overrode", INTEGER, nullable=False),
    sa.Column("known_from", INTEGER, nullable=False),
    sa.Index("exdate_days_by_date", "date"),
    info={"format": 3},
)

# Each record of a year of the market's calendar. Version 1 also counts before its `known_from`.
calendars = _table(
    "exdate_calendars",
    {"calendar": TEXT, "year": INTEGER, "version": INTEGER},
    sa.Column("days", TEXT, nullable=False),  # As JSON.
    sa.Column("known_from", INTEGER, nullable=False),
    info={"format": 4},
)


# The day on which a price said that its contract will expire, where that is not the code's date.
actual_expiries = _table(
    "exdate_actual_expiries",
    {"contract": TEXT, "date": TEXT, "version": INTEGER},  # Those of the price which gave it.
    sa.Column("actual_expiry", TEXT, nullable=False),
    *_commit_range_columns(),
    info={"format": 4},
)


# The attributes of each side of a trade that has any, under the key of its `Traded` movement.
trade_attributes = _table(
    "exdate_trade_attributes",
    {"account": TEXT, "contract": TEXT, "version": INTEGER},
    sa.Column("attributes", TEXT, nullable=False),  # As `attributes_as_json` writes them.
    sa.Column("known_from", INTEGER, nullable=False),
    info={"format": 4},
)

# The next three tables exist for the published views, which are in `data_model`. Those that are
# marked `backfilled` also have rows for the events of earlier formats, which the upgrade adds.

# What the code says of each contract in which a position was ever opened.
contracts = _table(
    "exdate_contracts",
    {"contract": TEXT},
    sa.Column("underlying", TEXT, nullable=False),
    sa.Column("expiry", TEXT, nullable=False),
    sa.Column("strike", TEXT, nullable=False),
    sa.Column("option_type", TEXT, nullable=False),
    sa.Column("known_from", INTEGER, nullable=False),
    info={"format": 4, "backfilled": True},
)

# What each close fixed for each account and party. `version` is that of the close.
dues = _table(
    "exdate_dues",
    {"account": TEXT, "date": TEXT, "version": INTEGER, "member": TEXT, "clearing_member": TEXT},
    sa.Column("variation", TEXT, nullable=False),
    sa.Column("cash", TEXT, nullable=False),
    sa.Column("correction", TEXT, nullable=False),
    sa.Column("due", TEXT, nullable=False),
    sa.Column("payable", TEXT, nullable=False),
    sa.Column("known_from", INTEGER, nullable=False),
    info={"format": 4, "backfilled": True},
)

# The dividends and funding that the ledger computed for closed days. The latest row holds.
computed_distributions = _table(
    "exdate_computed_distributions",
    {"date": TEXT, "contract": TEXT, "type": TEXT, "known_from": INTEGER},
    sa.Column("amount", TEXT, nullable=False),
    sa.Column("removed", INTEGER, nullable=False),
    info={"format": 4},
)

# These let a query of a view find one day's rows. The ledger's own queries do not use them.
sa.Index("exdate_movements_by_day", as_date(movements.c.date), info={"format": 4})
sa.Index("exdate_prices_by_day", as_date(prices.c.date), info={"format": 4})
sa.Index("exdate_dues_by_day", as_date(dues.c.date))
sa.Index("exdate_computed_distributions_by_day", as_date(computed_distributions.c.date))
partial_index(
    "exdate_advices_by_day",
    as_date(advices.c.date),
    where="(kind = 'cash' OR kind = 'distribution')",
    format=4,
)


def in_format(format: int) -> list[sa.Table]:
    """Return the read tables that a stored format has.

    A table that a later format added holds only that format's events, unless it is `backfilled`.
    In an older ledger, it can therefore be read as empty.
    """
    return [table for table in metadata.tables.values() if first_format_with(table) <= format]


def first_format_with(table: sa.Table) -> int:
    """Return the number of the stored format that introduced a table."""
    return int(table.info.get("format", 1))
