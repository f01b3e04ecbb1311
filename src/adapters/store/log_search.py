"""Finds rows of the log through its own indexes, without using a read table.

An audit does so because it must not trust the read tables. Other callers want events that no read
table holds, such as proposals.

`after` and `through` are ids in the log: a row matches if `after < id <= through`. Streams and
contracts are looked up by a prefix of their names, which both databases sort as bytes.
"""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from datetime import date

import sqlalchemy as sa
from eventsourcing.persistence import Notification

from ...domain.commits import STREAM, Sealed
from ...domain.errors import DamageError
from ...domain.facts.prices import PriceRecorded
from ...sql import INTEGER, PAGE, TEXT, Row, among, as_bytes, joined, last_part
from ...sql.session import Session
from .schema import OPENS_A_POSITION, events

_STREAMS_AT_ONCE = 500
_LARGEST_ID = 2**63 - 1

_event = events.c
_ONE: sa.ColumnElement[int] = sa.literal_column("1")
# Adding zero hides the primary key from the planner, which would use it to walk the whole log.
_UNINDEXED_ID = _event.id + sa.literal_column("0")
_BETWEEN_IDS = (_event.id > sa.bindparam("after"), _event.id <= sa.bindparam("through"))
_LOW = sa.bindparam("low", type_=TEXT)
_HIGH = sa.bindparam("high", type_=TEXT)
_IN_STREAMS = (
    _event.originator_id >= _LOW,
    _event.originator_id < _HIGH,
    sa.bindparam("through", type_=INTEGER) >= _UNINDEXED_ID,
)
_CONTRACT = last_part(_event.originator_id)

_LINE: sa.ColumnElement[str] = sa.literal_column(
    "originator_id || '\t' || originator_version || '\t' || topic || '\t' || state || '\n'"
)
_HASHED_LINES = sa.select(joined(_LINE, _event.id)).where(*_BETWEEN_IDS)
_ALL_WITHOUT_AN_INDEX = sa.select(
    _event.id, _event.originator_id, _event.originator_version, as_bytes(_LINE)
).order_by(_UNINDEXED_ID)
_STREAMS = sa.select(_event.originator_id).distinct().where(*_BETWEEN_IDS)
_IDS_OF_STREAMS = sa.select(_event.id).where(*_IN_STREAMS)
_later = events.alias("later").c
_IS_LAST_OF_ITS_STREAM = ~sa.exists().where(
    _later.originator_id == _event.originator_id,
    _later.originator_version > _event.originator_version,
    _later.id <= sa.bindparam("through"),
)
_STREAM_ENDING_IN_TOPIC = (
    sa.select(_event.originator_id)
    .where(*_IN_STREAMS, _event.topic == sa.bindparam("topic"), _IS_LAST_OF_ITS_STREAM)
    .order_by(_event.originator_id)
    .limit(_ONE)
)
_EVENT_ROWS = sa.select(
    _event.originator_id, _event.originator_version, _event.topic, as_bytes(_event.state), _event.id
)
_PAGE = _EVENT_ROWS.where(*_BETWEEN_IDS).order_by(_event.id)
_LATER_VERSIONS = _PAGE.where(_event.originator_version > _ONE, among(_event.topic, "topics"))
_IS_NO_LATER_PRICE = sa.or_(
    _event.topic != PriceRecorded.TOPIC,
    # A price's stream is named "price:CONTRACT:DATE".
    last_part(_event.originator_id) <= sa.bindparam("day", type_=TEXT),
)
_OF_TOPICS = _PAGE.where(among(_event.topic, "topics"), _IS_NO_LATER_PRICE)
_STREAMS_BEGUN = sa.select(_event.originator_id).where(
    among(_event.originator_id, "streams"),
    _event.originator_version == _ONE,
    sa.bindparam("through", type_=INTEGER) >= _UNINDEXED_ID,
)
_ROWS_OF_STREAMS = _EVENT_ROWS.where(*_IN_STREAMS).order_by(
    _event.originator_id, _event.originator_version
)
_ROWS_WITH_TOPIC = _ROWS_OF_STREAMS.where(_event.topic == sa.bindparam("topic"))
_ROWS_LIKE = _EVENT_ROWS.where(*_IN_STREAMS, _event.state.like(sa.bindparam("pattern")))
_IN_NAMED_STREAMS = (
    among(_event.originator_id, "streams"),
    sa.bindparam("through", type_=INTEGER) >= _UNINDEXED_ID,
)
_ROWS_OF_NAMED_STREAMS = _EVENT_ROWS.where(*_IN_NAMED_STREAMS)
_IDS_OF_NAMED_STREAMS = sa.select(_event.id).where(*_IN_NAMED_STREAMS)
_LAST_PRICE_WITH_A_SIZE = (
    _EVENT_ROWS.where(*_IN_STREAMS, _event.topic == PriceRecorded.TOPIC, _IS_LAST_OF_ITS_STREAM)
    .where(_event.state.like(sa.bindparam("pattern")))
    .order_by(_event.originator_id.desc())
    .limit(_ONE)
)
_TOPICS = (
    sa.select(_event.originator_version, _event.topic, _event.id)
    .where(*_IN_STREAMS)
    .order_by(_event.originator_id, _event.originator_version)
)
_BEGINNING = sa.select(
    sa.func.substr(_event.state, _ONE, sa.cast(sa.bindparam("length"), sa.Integer))
).where(_event.id == sa.bindparam("id"))
_ANY_ROW_LIKE = (
    sa.select(_event.id)
    .where(*_BETWEEN_IDS, _event.state.like(sa.bindparam("pattern")))
    .limit(_ONE)
)
_NEXT_SEAL = (
    sa.select(_event.originator_version, _event.id)
    .where(_event.id >= sa.bindparam("id"), _event.topic == Sealed.TOPIC)
    .order_by(_event.id)
    .limit(_ONE)
)
_SEALS_LIKE = _EVENT_ROWS.where(
    _event.originator_id == sa.bindparam("seals"),
    _event.originator_version >= sa.bindparam("first"),
    _event.state.like(sa.bindparam("pattern")),
)
_NEXT_CONTRACT = (
    sa.select(_CONTRACT)
    .where(sa.text(OPENS_A_POSITION), _CONTRACT > _LOW)
    .order_by(_CONTRACT)
    .limit(_ONE)
)
_NEXT_STREAM = (
    sa.select(_event.originator_id)
    .where(_event.originator_id >= _LOW, _event.originator_id < _HIGH)
    .order_by(_event.originator_id)
    .limit(_ONE)
)
_OPENINGS = (sa.text(OPENS_A_POSITION), _CONTRACT >= _LOW, _CONTRACT < _HIGH)
_FIRST_OPENING = sa.select(sa.func.min(_UNINDEXED_ID)).where(*_OPENINGS)
_POSITIONS_OPENED = sa.select(_event.originator_id).where(
    *_OPENINGS, sa.bindparam("through", type_=INTEGER) >= _UNINDEXED_ID
)


def blocks(after: int, through: int) -> Iterator[range]:
    """Split the ids with `after < id <= through` into ranges of one page each."""
    ids = range(after + 1, through + 1)
    return (ids[start : start + PAGE] for start in range(0, len(ids), PAGE))


def text(session: Session, ids: range) -> bytes:
    """Return the rows with these ids, as exactly the lines that the commit hashes cover."""
    lines: bytes | str = session.value(_HASHED_LINES, after=ids[0] - 1, through=ids[-1]) or b""
    return lines.encode() if isinstance(lines, str) else lines


def page(session: Session, ids: range) -> list[Row]:
    """Return the rows with these ids, each as (stream, version, topic, state, id)."""
    return session.rows(_PAGE, after=ids[0] - 1, through=ids[-1])


def all_without_an_index(session: Session) -> AbstractContextManager[Iterable[Row]]:
    """Stream the whole log in order, each row as (id, stream, version, its line for the hash).

    The database has to sort it. This is for a log whose indexes cannot be trusted.
    """
    return session.stream(_ALL_WITHOUT_AN_INDEX)


def streams_between(session: Session, after: int, through: int) -> Iterator[str]:
    """Yield the name of each stream that has a row between two ids.

    Use the names up before running another statement in the session.
    """
    return (stream for (stream,) in session.run(_STREAMS, after=after, through=through))


def _prefix_bounds(prefix: str) -> dict[str, str]:
    """Return the bounds `:low` and `:high` of the names that start with a prefix.

    A prefix that ends in a separator is exact: "action:" gives "action:" up to "action;".

    After a prefix that ends in a letter or digit, the next character must sort before ";". A space,
    a colon and a digit do, and a letter does not. So, among contract codes, "15JUN22 AG" matches
    "15JUN22 AG PHY" and not "15JUN22 AGL". It also matches "15JUN22 AG1", which a caller must allow
    for. The same holds for the names of streams.
    """
    # Every separator is ASCII. The character after any other may not be in the database's encoding.
    if prefix[-1].isalnum() or not prefix[-1].isascii():
        return {"low": prefix, "high": f"{prefix};"}
    next_character = chr(ord(prefix[-1]) + 1)
    return {"low": prefix, "high": prefix[:-1] + next_character}


def ids(session: Session, stream_prefix: str, through: int) -> list[int]:
    """Return the ids, in no order, of the rows whose stream's name has a prefix."""
    return [
        id
        for (id,) in session.run(_IDS_OF_STREAMS, through=through, **_prefix_bounds(stream_prefix))
    ]


def rows(session: Session, stream_prefix: str, through: int, first: str = "") -> list[Notification]:
    """Return the rows whose stream's name has a prefix, by stream and then by version.

    If `first` is given, it must have the prefix too. Streams that sort before it are left out.
    """
    names = _prefix_bounds(stream_prefix) | {"low": first or stream_prefix}
    return [Notification(*row) for row in session.run(_ROWS_OF_STREAMS, through=through, **names)]


def rows_with_topic(
    session: Session, stream_prefix: str, topic: str, through: int
) -> list[Notification]:
    """Return those of `rows` that have one topic."""
    bounds = _prefix_bounds(stream_prefix)
    found = session.run(_ROWS_WITH_TOPIC, topic=topic, through=through, **bounds)
    return [Notification(*row) for row in found]


def rows_containing(
    session: Session, stream_prefix: str, stored_text: str, through: int
) -> list[Notification]:
    """Return, in log order, those of `rows` whose stored JSON matches some text, by SQL's LIKE."""
    bounds = _prefix_bounds(stream_prefix)
    found = session.run(_ROWS_LIKE, pattern=f"%{stored_text}%", through=through, **bounds)
    return sorted((Notification(*row) for row in found), key=lambda row: row.id)


def rows_of_streams(
    session: Session, streams: Iterable[str], through: int = _LARGEST_ID
) -> list[Notification]:
    """Return the rows of the streams with exactly these names, in log order."""
    found = _run_for_streams(session, _ROWS_OF_NAMED_STREAMS, streams, through)
    return sorted((Notification(*row) for row in found), key=lambda row: row.id)


def ids_of_streams(session: Session, streams: Iterable[str], through: int) -> list[int]:
    """Return the ids, in no order, of the rows of the streams with exactly these names."""
    return [id for (id,) in _run_for_streams(session, _IDS_OF_NAMED_STREAMS, streams, through)]


def _run_for_streams(
    session: Session, statement: sa.Executable, streams: Iterable[str], through: int
) -> Iterator[Row]:
    """Run a statement for a few streams at a time. Given many, PostgreSQL scans the whole log."""
    names = sorted(streams)
    for start in range(0, len(names), _STREAMS_AT_ONCE):
        some_names = names[start : start + _STREAMS_AT_ONCE]
        yield from session.rows(statement, streams=some_names, through=through)


def last_price_with_a_size(
    session: Session, contract: str, day: date, through: int
) -> Notification | None:
    """Return the row of a contract's last current price up to a day that gives a size, or None."""
    # A price's stream is named "price:CONTRACT:DATE", and "!" sorts before the rest of a date.
    bounds = {"low": f"price:{contract}:", "high": f"price:{contract}:{day}!"}
    found = session.rows(_LAST_PRICE_WITH_A_SIZE, pattern='%"size":"%', through=through, **bounds)
    return Notification(*found[0]) if found else None


def topics(session: Session, stream_prefix: str, through: int) -> list[Row]:
    """Return some streams' rows as (version, topic, id), by stream and then by version."""
    return session.rows(_TOPICS, through=through, **_prefix_bounds(stream_prefix))


def beginning(session: Session, id: int, length: int) -> str:
    """Return the first characters of a row's state."""
    characters: str = session.value(_BEGINNING, id=id, length=length)
    return characters


def any_row_containing(session: Session, stored_text: str, after: int, through: int) -> bool:
    """Tell whether the stored JSON of any row between two ids matches some text, by SQL's LIKE."""
    return bool(
        session.rows(_ANY_ROW_LIKE, pattern=f"%{stored_text}%", after=after, through=through)
    )


def later_versions(
    session: Session, topics: list[str], after: int, through: int
) -> list[Notification]:
    """Return the rows between two ids that have one of these topics and a version above 1.

    Version 1 first records a thing, such as a price. These rows therefore change earlier records.
    """
    found = session.run(_LATER_VERSIONS, topics=topics, after=after, through=through)
    return [Notification(*row) for row in found]


def with_topics(
    session: Session, topics: list[str], after: int, through: int, *, prices_up_to: date
) -> Iterator[Notification]:
    """Yield the rows between two ids that have one of these topics. It reads a page at a time.

    Prices are the most numerous by far, so those dated after `prices_up_to` are left out.
    """
    wanted = {"topics": topics, "day": prices_up_to.isoformat()}
    for block in blocks(after, through):
        found = session.rows(_OF_TOPICS, after=block[0] - 1, through=block[-1], **wanted)
        yield from (Notification(*row) for row in found)


def streams_begun(session: Session, streams: list[str], through: int) -> set[str]:
    """Return those of the named streams that have a row up to an id."""
    return {stream for (stream,) in session.run(_STREAMS_BEGUN, streams=streams, through=through)}


def first_stream_ending_in(
    session: Session, topic: str, stream_prefix: str, through: int
) -> str | None:
    """Return the name of the first stream with a prefix whose last event has `topic`, or None."""
    found: str | None = session.value(
        _STREAM_ENDING_IN_TOPIC, topic=topic, through=through, **_prefix_bounds(stream_prefix)
    )
    return found


def commit_holding(session: Session, id: int) -> tuple[int, int]:
    """Return the number of the commit that holds a row, and the id of that commit's seal."""
    seals = session.rows(_NEXT_SEAL, id=id)
    if not seals:
        raise DamageError(f"event {id} has no seal.")
    commit_number, seal_id = seals[0]
    return commit_number, seal_id


def with_commits(
    session: Session, rows_in_order: Iterable[Notification]
) -> Iterator[tuple[int, Notification]]:
    """Yield each row with the number of the commit that holds it. The ids must be rising."""
    commit_number = 0
    seal_id = 0
    for row in rows_in_order:
        if row.id > seal_id:
            commit_number, seal_id = commit_holding(session, row.id)
        yield commit_number, row


def commits_holding(session: Session, ids: Iterable[int]) -> Iterator[int]:
    """Yield, once each and in order, the numbers of the commits that hold some rows."""
    seal_id = 0
    for id in sorted(ids):
        if id > seal_id:
            commit_number, seal_id = commit_holding(session, id)
            yield commit_number


def expiries(session: Session) -> Iterator[str]:
    """Yield one contract's code for each expiry in which a position was ever opened.

    Each costs one seek in an index. A ledger in stored format 1 lacks that index, and is slower.
    """
    low = ""
    while code := session.value(_NEXT_CONTRACT, low=low):
        yield code
        # "!" follows the space, so "15JUN22!" is past every code that starts "15JUN22 ".
        expiry_stamp = code.split()[0]
        low = f"{expiry_stamp}!"


def first_words(session: Session, stream_prefix: str) -> Iterator[str]:
    """Yield the first word of the names of the streams with a prefix, such as "price:15JUN22".

    Each word is given once, and costs one seek in an index.
    """
    bounds = _prefix_bounds(stream_prefix)
    while stream := session.value(_NEXT_STREAM, **bounds):
        first_word = stream.split()[0]
        yield first_word
        bounds["low"] = f"{first_word}!"  # "!" is the character after the space.


def first_opening(session: Session, code_prefix: str) -> int | None:
    """Return the id of the first movement in any contract whose code has a prefix, or None."""
    id: int | None = session.value(_FIRST_OPENING, **_prefix_bounds(code_prefix))
    return id


def positions_opened(session: Session, code_prefix: str, through: int) -> list[str]:
    """Return the streams of the positions opened up to an id, in contracts with a prefix."""
    found = session.run(_POSITIONS_OPENED, through=through, **_prefix_bounds(code_prefix))
    return [stream for (stream,) in found]


def seals_containing(session: Session, stored_text: str, first_commit: int) -> list[Notification]:
    """Return the seals, from a commit on, whose stored JSON contains some text.

    The match is by SQL's LIKE, in any field, so it can find too many. The caller must check each.
    """
    found = session.run(_SEALS_LIKE, seals=STREAM, first=first_commit, pattern=f"%{stored_text}%")
    return [Notification(*row) for row in found]
