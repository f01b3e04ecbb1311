"""Column types and expressions for queries that must run on both databases.

The classes here are SQL functions, so they have lower-case names, as SQLAlchemy's own do. Each
database's `expressions` module says how they are written in its SQL.
"""

from typing import Any

import sqlalchemy as sa
from sqlalchemy.sql.functions import FunctionElement

# Both databases must sort alike, whatever the server's locale.
TEXT = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
INTEGER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


class among(FunctionElement[bool]):
    """`column IN (:name)`. The whole list is one parameter, so its length has no limit."""

    inherit_cache = True

    def __init__(self, column: sa.ColumnElement[Any], name: str) -> None:
        super().__init__(column, sa.bindparam(name))


class list_rows(FunctionElement[str]):
    """A table with one row for each text in a list parameter. Queries use it through `each`."""

    inherit_cache = True
    name = "each"


class as_bytes(FunctionElement[bytes]):
    """A text column's UTF-8 bytes, even where they are not valid text."""

    inherit_cache = True


class as_line(FunctionElement[str]):
    """Several columns as one text, with tabs between them.

    The text is empty if any value is not of its column's type.
    """

    inherit_cache = True


class joined(FunctionElement[str]):
    """`joined(text, key)` concatenates the texts of all the rows, in the order of the table's key.

    It lets a range of the log be hashed without fetching each row. SQLite returns it as bytes.
    """

    inherit_cache = True


class last_part(FunctionElement[str]):
    """The part of a text column that follows its last colon."""

    inherit_cache = True
    type = TEXT


class as_date(FunctionElement[Any]):
    """ISO text as a date, where the database has that type. Empty text gives NULL.

    An index can be made on it.
    """

    inherit_cache = True


class as_time(FunctionElement[Any]):
    """ISO text as a time with a zone, where the database has that type."""

    inherit_cache = True


class as_figure(FunctionElement[Any]):
    """Decimal text as an exact decimal, where the database has that type. Empty text gives NULL."""

    inherit_cache = True


class negated_figure(FunctionElement[Any]):
    """The opposite of `as_figure`, with no rounding."""

    inherit_cache = True


class likely(FunctionElement[Any]):
    """A condition that most rows meet. The hint makes SQLite choose its index by the others."""

    inherit_cache = True


class is_readable_json(FunctionElement[bool]):
    """Whether `json_value` can read a document. PostgreSQL in SQL_ASCII cannot read its escapes."""

    inherit_cache = True


class json_value(FunctionElement[str]):
    """What some keys lead to in JSON text. NULL if that is null, or is not there.

    A string is given without its quotes. An object or an array is given as JSON text.
    """

    inherit_cache = True

    def __init__(self, document: sa.ColumnElement[Any], *keys: str) -> None:
        super().__init__(document, *map(sa.literal_column, keys))


def each(name: str) -> sa.ColumnElement[str]:
    """Return the texts of the list parameter `:name`, as the one column of a table."""
    table = list_rows(sa.bindparam(name)).table_valued(sa.column("value", TEXT))
    return table.c.value


def each_pair(name: str) -> tuple[sa.ColumnElement[str], sa.ColumnElement[str]]:
    """Return the texts of the list parameter `:name` as two columns, split at the last colon.

    This passes a list of pairs as one parameter: "A1:15JUN22" gives "A1" and "15JUN22".
    """
    pair = each(name)
    one = sa.literal_column("1", INTEGER)
    length_of_first = sa.func.length(pair) - sa.func.length(last_part(pair)) - one
    return sa.func.substr(pair, one, length_of_first), last_part(pair)


def distinct(
    column: sa.ColumnElement[str], *where: sa.ColumnElement[bool], width: int | None = None
) -> sa.Select[Any]:
    """Select an indexed column's distinct values, with one seek for each value and no scan.

    With `width`, values that start with the same word of that many characters count as one, and
    only the first of them is selected. For example, a contract's code starts with its expiry, as in
    "15JUN22 AGL PHY", so a width of 7 selects one contract of each expiry.
    """
    # Start at the smallest value, and repeatedly seek the smallest one that is above the last.
    smallest = sa.select(sa.func.min(column).label("value")).where(*where)
    seen = smallest.cte("seen", recursive=True, nesting=True)
    previous: Any = seen.c.value
    if width:
        # "!" sorts just after a space. So "15JUN22!" is above every code that starts with
        # "15JUN22 ", and the next seek skips them all.
        previous = sa.literal_column(f"substr(seen.value, 1, {width}) || '!'")
    following = sa.select(sa.func.min(column)).where(*where, column > previous).scalar_subquery()
    seen = seen.union_all(sa.select(following).where(seen.c.value.is_not(None)))
    return sa.select(seen.c.value).where(seen.c.value.is_not(None))


def once(select: sa.Select[Any]) -> sa.Subquery:
    """Return a subquery whose columns are computed only once for each row.

    Without the OFFSET, a planner would compute a column again wherever the outer query uses it.
    """
    return select.offset(sa.literal_column("0")).subquery("once")


def partial_index(name: str, *columns: Any, where: str, format: int = 1) -> sa.Index:
    """Declare an index on the rows that meet a condition.

    SQLite uses such an index only for a query that repeats the condition literally. `Session`
    adds the condition when it creates the index, because SQLAlchemy's own option for it would load
    both databases' modules at every start. `format` is the stored format that introduced it.
    """
    return sa.Index(name, *columns, info={"where": where, "format": format})
