"""Verifying the whole log: its hash chain, its versions and its read tables."""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from ...adapters.store import schema, search
from ...adapters.store.callbacks import hosts_own_errors
from ...adapters.store.chain import ChainCheck
from ...adapters.store.database import in_scratch
from ...adapters.store.log import Log
from ...adapters.store.mapper import MAPPER
from ...domain import contracts
from ...domain.aggregate import Event
from ...domain.commits import Sealed
from ...domain.errors import DamageError, ExdateError, quoted
from ...domain.positions.movements import Movement
from ...projections import projector as projections_projector
from ...projections import tables
from ...projections.fingerprint import Fingerprint
from ...results import Verification
from ...sql import Row
from ...sql.session import Session
from ..argument_types import Progress
from .mismatches import Mismatch, mismatches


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
            cause = (
                f".{lag}" if (lag := log.if_it_lags()) else ": the log was rewritten or cut short."
            )
            problem = f"no commit has the hash {wanted}{cause}"
            return replace(sound, ok=False, problem=problem)
        if wanted:
            sound = replace(sound, anchored=found, unanchored=sound.commit - found)
        if mismatch := _first_mismatch(log, progress, Fingerprint()):
            problem, commit = mismatch
            return replace(sound, ok=False, bad_commit=commit, problem=problem)
    except _Broken as broken:
        return broken.verdict
    return sound


def verify_since(log: Log, commit: int, hash: str) -> Verification:
    """Only that the later commits follow from this one, and that it has this hash."""
    head = log.head
    try:
        if commit > head.commit or log.hash_of(commit) != hash:
            lost = f"commit {commit} is not that of the checkpoint: the log was rewritten or cut."
            return Verification(False, 0, schema.GENESIS, 0, None, lost, new_only=True)
        if check_commits(log, commit + 1, head.commit) != head.hash or log.end() != log.last_id(
            head.commit
        ):
            raise _Broken(log, head.commit, "exdate_head does not match it.")
    except _Broken as broken:
        return replace(broken.verdict, new_only=True)
    events, later = log.end() - log.last_id(commit), head.commit - commit
    sound = Verification(True, head.commit, head.hash, events, new_only=True)
    return replace(sound, anchored=commit, unanchored=later)


def check_commits(log: Log, first: int, last: int) -> str:
    """Returns the hash of the last."""
    chain = ChainCheck(first, log.hash_of(first - 1))
    for ids in search.blocks(log.last_id(first - 1), log.last_id(last)):
        deque(chain.pieces(search.text(log.session, ids)), maxlen=0)
    if chain.damaged or chain.commit != last + 1:
        raise _Broken(log, chain.damaged or last, "its events do not give its hash.")
    return chain.hash


def _first_mismatch(
    log: Log, progress: Progress | None, movements: Fingerprint | None
) -> Mismatch | None:
    """The movements are copied only if their fingerprint fails, to find the row."""

    def compare(fresh: Log) -> list[Mismatch] | None:
        schema.drop_read_indexes(fresh.session)
        project_log(log, fresh.session, progress, movements)
        if movements and not movements.matches(log.session):
            return None
        found = mismatches(log, fresh.session, but=tables.movements if movements else None)
        return list(islice(found, 1))

    found = in_scratch(compare)
    return _first_mismatch(log, progress, None) if found is None else next(iter(found), None)


def check_chain(log: Log, wanted: str | None = None) -> tuple[Verification, int | None]:
    """Check the ids and the hashes. Also says which commit has the wanted hash."""
    chain, end = ChainCheck(1, schema.GENESIS), log.end()
    found, rows = 0 if wanted in (None, chain.hash) else None, 0
    if log.recorder.select_notifications(None, 1, stop=0):
        raise _Broken(log, 1, "the log has a row before event 1.")
    for ids in search.blocks(0, end):
        for piece in chain.pieces(search.text(log.session, ids)):
            rows += piece.count(b"\n")
            if wanted and piece.endswith(f'"hash":"{wanted}"}}\n'.encode()):
                found = found or chain.commit
        if chain.damaged:
            raise _Broken(log, chain.damaged, "its events do not give its hash.")
        if rows != ids[-1]:
            raise _Broken(log, _commit_of_a_gap(log, ids), "its events are not numbered in turn.")
    last = chain.commit - 1
    if log.last_id(last) != end:
        raise _Broken(log, last + 1, "the log ends in events that have no seal.")
    if log.head.commit > last:
        raise _Broken(log, last + 1, f"it is missing. The head is at commit {log.head.commit}.")
    time = log.seal(last).time.isoformat() if last else None
    if (log.head.commit, log.head.hash, log.head.time) != (last, chain.hash, time):
        raise _Broken(log, last, "exdate_head does not match it.", sound=last)
    return Verification(True, last, chain.hash, end), found


def _commit_of_a_gap(log: Log, ids: range) -> int:
    there = {id for *_, id in search.page(log.session, ids)}
    gap = next((id for id in ids if id not in there), ids[0])
    try:
        return search.seal_after(log.session, gap)[0]
    except DamageError:
        return log.head.commit + 1


class _EventDecoder:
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


def project_log(
    log: Log, session: Session, progress: Progress | None, instead: Fingerprint | None = None
) -> None:
    """Fold every event into a session's empty read tables."""
    projector, reader, total = projections_projector.Projector(session), _EventDecoder(), log.end()
    for ids in search.blocks(0, total):
        rows = search.page(log.session, ids)
        try:
            folded = projector.fold(reader.events(rows), reader.commit)
        except ExdateError as error:
            raise _Broken(log, reader.commit, error) from None
        projector.write(instead.take_from(folded) if instead else folded)
        if progress:
            with hosts_own_errors():
                progress(ids[-1], total)
    projector.finish()
