"""Running SQL on SQLite or PostgreSQL.

Queries are built from SQLAlchemy Core and the portable `expressions`, and a `session` runs them.
All that differs between the two databases is behind a `dialect`, which has one part for each job:

    driver        making engines and cursors
    bulk          inserting, updating and streaming many rows
    ddl           finding the ledger's tables; triggers, grants and storage options
    indexes       checking indexes against their tables, and removing damaged ones
    transactions  beginning, committing and rolling back
    locks         taking the write lock, and bounding the wait for it
    durability    journal settings, checkpoints and standbys
    failures      turning the driver's errors into an operator's words

The module of each name here declares the job. The modules of the same name in `sqlite/` and
`postgresql/` do it. `timing` reports each statement to a host that has asked to see them.

These words are used throughout:

    host          the application that embeds exdate, and may lend it an engine or a connection
    log           the append-only table `exdate_events`, which is the ledger's record
    head          the table `exdate_head`, whose one row has the latest commit's number and hash
    read tables   the tables that queries read, which can be rebuilt from the log
"""

from .bulk import PAGE
from .driver import Row
from .expressions import (
    INTEGER,
    TEXT,
    among,
    as_bytes,
    as_date,
    as_figure,
    as_line,
    as_time,
    distinct,
    each,
    each_pair,
    is_readable_json,
    joined,
    json_value,
    last_part,
    likely,
    negated_figure,
    once,
    partial_index,
)

__all__ = [
    "INTEGER",
    "PAGE",
    "TEXT",
    "Row",
    "among",
    "as_bytes",
    "as_date",
    "as_figure",
    "as_line",
    "as_time",
    "distinct",
    "each",
    "each_pair",
    "is_readable_json",
    "joined",
    "json_value",
    "last_part",
    "likely",
    "negated_figure",
    "once",
    "partial_index",
]
