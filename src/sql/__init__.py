"""Running SQL. All that differs between the two databases is in `sqlite` and `postgresql`."""

from .expressions import (
    INTEGER,
    TEXT,
    among,
    as_bytes,
    as_line,
    distinct,
    each,
    each_pair,
    joined,
    last_part,
    once,
    partial_index,
)
from .statements import PAGE, Row

__all__ = [
    "INTEGER",
    "PAGE",
    "TEXT",
    "Row",
    "among",
    "as_bytes",
    "as_line",
    "distinct",
    "each",
    "each_pair",
    "joined",
    "last_part",
    "once",
    "partial_index",
]
