"""Finding rows of the log by its own indexes, with no read table."""

from collections.abc import Iterator

import sqlalchemy as sa
from eventsourcing.persistence import Notification

from ...domain.commits import STREAM, Sealed
from ...domain.errors import DamageError
from ...sql import INTEGER, PAGE, TEXT, Row, among, as_bytes, joined, last_part
from ...sql.session import Session
from .schema import OPENS_A_POSITION, events

_e = events.c
_ONE: sa.ColumnElement[int] = sa.literal_column("1")
_ID = _e.id + sa.literal_column("0")  # Or a planner would walk the whole log in the order of ids.
_BETWEEN_IDS = (_e.id > sa.bindparam("after"), _e.id <= sa.bindparam("through"))
_LOW, _HIGH = sa.bindparam("low", type_=TEXT), sa.bindparam("high", type_=TEXT)
_IN_STREAMS = (
    _e.originator_id >= _LOW,
    _e.originator_id < _HIGH,
    sa.bindparam("through", type_=INTEGER) >= _ID,
)
_CONTRACT = last_part(_e.originator_id)

_LINE: sa.ColumnElement[str] = sa.literal_column(
    "originator_id || '\t' || originator_version || '\t' || topic || '\t' || state || '\n'"
)
_TEXT = sa.select(joined(_LINE, _e.id)).where(*_BETWEEN_IDS)
_STREAMS = sa.select(_e.originator_id).distinct().where(*_BETWEEN_IDS)
_IDS = sa.select(_e.id).where(*_IN_STREAMS)
_later = events.alias("later").c
_ENDING_IN = (
    sa.select(_e.originator_id)
    .where(*_IN_STREAMS, _e.topic == sa.bindparam("topic"))
    .where(
        ~sa.exists().where(
            _later.originator_id == _e.originator_id,
            _later.originator_version > _e.originator_version,
            _later.id <= sa.bindparam("through"),
        )
    )
    .order_by(_e.originator_id)
    .limit(_ONE)
)
_ALL = sa.select(_e.originator_id, _e.originator_version, _e.topic, as_bytes(_e.state), _e.id)
_PAGE = _ALL.where(*_BETWEEN_IDS).order_by(_e.id)
_LATER = _PAGE.where(_e.originator_version > _ONE, among(_e.topic, "topics"))
_ROWS = _ALL.where(*_IN_STREAMS).order_by(_e.originator_id, _e.originator_version)
_NEXT_SEAL = (
    sa.select(_e.originator_version, _e.id)
    .where(_e.id >= sa.bindparam("id"), _e.topic == Sealed.TOPIC)
    .order_by(_e.id)
    .limit(_ONE)
)
_SEALS_LIKE = _ALL.where(
    _e.originator_id == sa.bindparam("seals"),
    _e.originator_version >= sa.bindparam("first"),
    _e.state.like(sa.bindparam("pattern")),
)
_NEXT_CONTRACT = (
    sa.select(_CONTRACT)
    .where(sa.text(OPENS_A_POSITION), _CONTRACT > _LOW)
    .order_by(_CONTRACT)
    .limit(_ONE)
)
_FIRST_OPENING = sa.select(sa.func.min(_ID)).where(
    sa.text(OPENS_A_POSITION), _CONTRACT >= _LOW, _CONTRACT < _HIGH
)


def blocks(after: int, through: int) -> Iterator[range]:
    """The ids after one, up to another, a page at a time."""
    ids = range(after + 1, through + 1)
    return (ids[start : start + PAGE] for start in range(0, len(ids), PAGE))


def text(session: Session, ids: range) -> bytes:
    """These rows, as the very lines that the hashes cover."""
    lines: bytes | str = session.value(_TEXT, after=ids[0] - 1, through=ids[-1]) or b""
    return lines.encode() if isinstance(lines, str) else lines


def page(session: Session, ids: range) -> list[Row]:
    """Stream, version, topic, state and id."""
    return session.rows(_PAGE, after=ids[0] - 1, through=ids[-1])


def streams_between(session: Session, after: int, through: int) -> Iterator[str]:
    return (stream for (stream,) in session.run(_STREAMS, after=after, through=through))


# Streams and codes are looked up by their first words. Both databases sort them as bytes.


def _starting(words: str) -> dict[str, str]:
    """A range for all that starts with these words. It may take in a longer last word too."""
    return {"low": words, "high": f"{words};"} if words[-1].isalnum() else _within(words)


def _within(prefix: str) -> dict[str, str]:
    return {"low": prefix, "high": prefix[:-1] + chr(ord(prefix[-1]) + 1)}


def ids(session: Session, streams: str, through: int) -> list[int]:
    return [id for (id,) in session.run(_IDS, through=through, **_starting(streams))]


def rows(session: Session, streams: str, through: int, first: str = "") -> list[Notification]:
    """Of the streams whose names start so, from the `first` on."""
    names = _starting(streams) | {"low": first or streams}
    return [Notification(*row) for row in session.run(_ROWS, through=through, **names)]


def later_versions(
    session: Session, topics: list[str], after: int, through: int
) -> list[Notification]:
    """Those of these topics that are not the first in their stream, between two ids."""
    found = session.run(_LATER, topics=topics, after=after, through=through)
    return [Notification(*row) for row in found]


def one_ending_in(session: Session, topic: str, streams: str, through: int) -> str | None:
    """Some stream whose last event, up to an id, has this topic."""
    found: str | None = session.value(
        _ENDING_IN, topic=topic, through=through, **_starting(streams)
    )
    return found


def seal_after(session: Session, id: int) -> tuple[int, int]:
    """The commit that holds a row, and the id of its seal."""
    for commit, seal in session.rows(_NEXT_SEAL, id=id):
        return commit, seal
    raise DamageError(f"event {id} has no seal.")


def expiries(session: Session) -> Iterator[str]:
    """One contract for each expiry in which a position was ever opened. Format 1 has no index."""
    code = ""
    while code := session.value(_NEXT_CONTRACT, low=code and code.split()[0] + "!"):
        yield code


def first_opening(session: Session, contracts: str) -> int | None:
    """The id of the first movement in any contract whose code starts so."""
    id: int | None = session.value(_FIRST_OPENING, **_starting(contracts))
    return id


def seals_containing(session: Session, stored_text: str, first_commit: int) -> list[Notification]:
    """Return the seals, from a commit on, whose stored JSON may hold some text."""
    found = session.run(_SEALS_LIKE, seals=STREAM, first=first_commit, pattern=f"%{stored_text}%")
    return [Notification(*row) for row in found]
