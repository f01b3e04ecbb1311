"""Walking the whole log: to verify it, to rebuild its read tables, or to copy it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import zip_longest

import sqlalchemy as sa
from eventsourcing.persistence import Notification

from ...adapters.store import schema
from ...adapters.store.chain import Link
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
from ...sql.dialect import Row
from ...sql.session import Session
from ..base import Progress


class _Broken(DamageError):
    def __init__(self, sound: Verification, cause: object, commit: int | None = None) -> None:
        bad = commit or sound.commit + 1
        super().__init__(f"commit {bad} is damaged: {cause}")
        self.verdict = replace(sound, ok=False, bad_commit=bad, problem=str(self))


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
    """Check ids, versions and hashes. Also says which commit has the wanted hash."""
    sound, seal = Verification(True, 0, schema.GENESIS, 0), None
    link, versions, count = Link(sound.hash), dict[object, int](), 0
    found = 0 if wanted in (None, sound.hash) else None
    try:
        for row in (row for page in log.pages(through=log.end()) for row in page):
            count += 1
            version = versions[row.originator_id] = versions.get(row.originator_id, 0) + 1
            _check_row(row, count, version)
            if row.topic != Sealed.TOPIC:
                link.add(row)
                continue
            digest, resealed = link.close(row)
            if resealed.state != row.state:
                raise DamageError("its events do not give its hash.")
            sound, seal = Verification(True, sound.commit + 1, digest, count), row
            link, found = Link(digest), sound.commit if digest == wanted else found
        last = MAPPER.to_domain_event(seal) if seal else None
    except DamageError as error:
        raise _Broken(sound, error) from None
    if count > sound.events:
        raise _Broken(sound, "the log ends in events that have no seal.")
    if log.head.commit > sound.commit:
        raise _Broken(sound, f"it is missing. The head is at commit {log.head.commit}.")
    time = last.time.isoformat() if isinstance(last, Sealed) else None
    if (log.head.commit, log.head.hash, log.head.time) != (sound.commit, sound.hash, time):
        raise _Broken(sound, "exdate_head does not match it.", sound.commit)
    return sound, found


def _check_row(row: Notification, id: int, version: int) -> None:
    if row.id != id:
        raise DamageError(f"event {id} is missing; the next is {row.id}.")
    if row.originator_version != version:
        raise DamageError(
            f"event {id} should be version {version} of {quoted(row.originator_id)}, "
            f"not {row.originator_version}."
        )


def _project(log: Log, session: Session, progress: Progress | None) -> None:
    """Fold every event into a session's empty read tables."""
    projector, total = fold.Projector(session), log.end()
    sound = Verification(True, 0, schema.GENESIS, 0)
    for page in log.pages(through=log.end()):
        events: list[Event] = []
        commit = sound.commit + 1
        for row in page:
            try:
                event = MAPPER.to_domain_event(row)
                if (event.originator_id, event.version) != (
                    row.originator_id,
                    row.originator_version,
                ):
                    raise DamageError(f"the state of event {row.id} belongs to another row.")
                if isinstance(event, Movement):
                    contracts.parse(event.contract)
            except ExdateError as error:
                raise _Broken(sound, error) from None
            events.append(event)
            if isinstance(event, Sealed):
                sound = Verification(True, event.version, event.hash, row.id)
        projector.take(events, commit)
        if progress:
            with hosts_own_errors():
                progress(page[-1].id, total)
    projector.finish()


def _mismatches(stored: Log, fresh: Session) -> Iterator[tuple[str, int | None]]:
    for table in tables.in_format(stored.head.format):
        with stored.session.scan(table) as found, fresh.scan(table) as due:
            later = range(stored.head.commit + 1, stored.latest_commit() + 1)
            pairs = _before(later, table, found, due) if later else zip_longest(found, due)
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
