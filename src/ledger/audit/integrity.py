"""Walking the whole log: to verify it, to rebuild its read tables, or to copy it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice, zip_longest

import sqlalchemy as sa

from ...adapters.store import schema, search
from ...adapters.store.chain import Stretch
from ...adapters.store.database import scratch
from ...adapters.store.log import Log
from ...adapters.store.mapper import MAPPER
from ...adapters.store.transactions import hosts_own_errors
from ...domain import contracts
from ...domain.commits import Sealed
from ...domain.errors import DamageError, ExdateError, quoted
from ...domain.positions import Movement
from ...domain.streams import Event
from ...projections import fold, tables
from ...results import Verification
from ...sql.dialect import PAGE, Row
from ...sql.overlap import overlapped
from ...sql.session import Session
from ..base import Progress


class _Broken(DamageError):
    def __init__(self, log: Log, bad: int, cause: object, sound: int | None = None) -> None:
        super().__init__(f"commit {bad} is damaged: {cause}")
        sound = bad - 1 if sound is None else sound
        digest, events = log.hash_of(sound), log.last_id(sound)
        self.verdict = Verification(False, sound, digest, events, bad, str(self))


def verify(log: Log, head: str | None, progress: Progress | None) -> Verification:
    wanted = None if head is None else head.strip().lower()
    if wanted is not None and not re.fullmatch("[0-9a-f]{64}", wanted):
        raise ExdateError(
            f"head {quoted(head)} is not a hash of 64 hexadecimal digits.", "invalid_argument"
        )
    try:
        sound, found = check_chain(log, wanted)
        if found is None:
            problem = f"no commit has the hash {wanted}: the log was rewritten or cut short."
            return replace(sound, ok=False, problem=problem)
        if wanted:
            sound = replace(sound, anchored=found, unanchored=sound.commit - found)
        with scratch() as fresh:
            schema.drop_read_indexes(fresh.session)
            _project(log, fresh.session, progress)
            for problem, commit in _mismatches(log, fresh.session):
                return replace(sound, ok=False, bad_commit=commit, problem=problem)
    except _Broken as broken:
        return broken.verdict
    return sound


def rebuild(log: Log, progress: Progress | None) -> Verification:
    sound, _ = check_chain(log)
    schema.clear_read_tables(log.session, log.head)
    _project(log, log.session, progress)
    return sound


def copy(source: Log, target: Log, progress: Progress | None) -> None:
    """Copy a checked log into an empty ledger, row for row, so that the hashes stay the same."""
    for page in source.pages(through=source.end()):
        target.recorder.insert_events(page)
    _project(source, target.session, progress)
    schema.move_head(target.session, source.head._replace(format=target.head.format, stale=0))


def check_chain(log: Log, wanted: str | None = None) -> tuple[Verification, int | None]:
    """Check the ids and the hashes. Also says which commit has the wanted hash."""
    stretch, end = Stretch(1, schema.GENESIS), log.end()
    found, rows = 0 if wanted in (None, stretch.hash) else None, 0
    if log.recorder.select_notifications(None, 1, stop=0):
        raise _Broken(log, 1, "the log has a row before event 1.")
    for ids in search.blocks(0, end):
        for piece in stretch.pieces(search.text(log.session, ids)):
            rows += piece.count(b"\n")
            if wanted and piece.endswith(f'"hash":"{wanted}"}}\n'.encode()):
                found = found or stretch.commit
        if stretch.damaged:
            raise _Broken(log, stretch.damaged, "its events do not give its hash.")
        if rows != ids[-1]:
            raise _Broken(log, _commit_of_a_gap(log, ids), "its events are not numbered in turn.")
    last = stretch.commit - 1
    if log.last_id(last) != end:
        raise _Broken(log, last + 1, "the log ends in events that have no seal.")
    if log.head.commit > last:
        raise _Broken(log, last + 1, f"it is missing. The head is at commit {log.head.commit}.")
    time = log.seal(last).time.isoformat() if last else None
    if (log.head.commit, log.head.hash, log.head.time) != (last, stretch.hash, time):
        raise _Broken(log, last, "exdate_head does not match it.", sound=last)
    return Verification(True, last, stretch.hash, end), found


def _commit_of_a_gap(log: Log, ids: range) -> int:
    there = {id for *_, id in search.page(log.session, ids)}
    gap = next((id for id in ids if id not in there), ids[0])
    try:
        return search.seal_after(log.session, gap)[0]
    except DamageError:
        return log.head.commit + 1


class _Reader:
    """Decodes the log page by page, and checks each stream's versions."""

    def __init__(self) -> None:
        self.commit = 1  # The one that is being read.
        self._versions: dict[str, int] = {}

    def events(self, rows: list[Row]) -> Iterator[Event]:
        versions, decode = self._versions, MAPPER.decode
        for stream, version, topic, state, id in rows:
            due = versions[stream] = versions.get(stream, 0) + 1
            if version != due:
                raise DamageError(
                    f"event {id} should be version {due} of {quoted(stream)}, not {version}."
                )
            event = decode(stream, version, topic, state)
            if event.version != version or event.originator_id != stream:
                raise DamageError(f"the state of event {id} belongs to another row.")
            if version == 1 and isinstance(event, Movement):
                contracts.parse(event.contract)
            yield event
            if topic == Sealed.TOPIC:
                self.commit += 1


def _project(log: Log, session: Session, progress: Progress | None) -> None:
    """Fold every event into a session's empty read tables."""
    projector, reader, total = fold.Projector(session), _Reader(), log.end()
    pages = (search.page(log.session, ids) for ids in search.blocks(0, total))
    folding = overlapped(lambda rows: projector.fold(reader.events(rows), reader.commit), pages)
    for ids in search.blocks(0, total):
        try:
            folded = next(folding)
        except ExdateError as error:
            raise _Broken(log, reader.commit, error) from None
        projector.write(folded)
        if progress:
            with hosts_own_errors():
                progress(ids[-1], total)
    projector.finish()


def _mismatches(stored: Log, fresh: Session) -> Iterator[tuple[str, int | None]]:
    for table in tables.in_format(stored.head.format):
        with stored.session.scan(table) as found, fresh.scan(table) as due:
            later = range(stored.head.commit + 1, stored.latest_commit() + 1)
            pairs = _before(later, table, found, due) if later else _unlike(found, due)
            pair = next(((its, ours) for its, ours in pairs if its != ours), None)
        if pair:
            its, ours = pair
            row = dict(zip(table.columns.keys(), ours or (), strict=False))
            yield (
                f"the log is sound, but {table.name} has {its or 'no row'} where the log "
                f"gives {ours or 'none'}. Run rebuild.",
                row.get("known_from") or row.get("last_commit"),
            )
    if stored.head.stale:
        yield "the log is sound, but rows were deleted from a read table. Run rebuild.", None


def _unlike(found: Iterable[Row], due: Iterable[Row]) -> Iterator[tuple[Row | None, Row | None]]:
    """Pair the rows up, passing over whole pages that are equal."""
    found, due = iter(found), iter(due)
    while any(pages := (list(islice(found, PAGE)), list(islice(due, PAGE)))):
        if pages[0] != pages[1]:
            yield from zip_longest(*pages)


def _before(
    later: range, table: sa.Table, found: Iterable[Row], due: Iterable[Row]
) -> Iterator[tuple[Row | None, Row | None]]:
    """Pair the rows up, leaving out the work of the commits that came while we were checking.

    A position that they moved is passed over: answers for earlier commits do not use its row.
    """
    columns, width, expected = table.columns.keys(), len(table.primary_key), iter(due)
    ours = next(expected, None)
    for its in found:
        row = dict(zip(columns, its, strict=True))
        if row.get("known_from") in later:
            continue
        if row.get("last_commit") in later:
            if ours and ours[:width] == its[:width]:
                ours = next(expected, None)
            continue
        if row.get("known_until") in later:
            its = tuple((row | {"known_until": tables.STILL}).values())
        yield its, ours
        ours = next(expected, None)
    yield None, ours
