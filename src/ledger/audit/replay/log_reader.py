"""Reading what a replay needs out of the same text that is checked against the hashes."""

from collections import deque
from collections.abc import Callable, Iterator
from functools import cache
from typing import IO

from eventsourcing.persistence import StoredEvent

from ....adapters.store import search
from ....adapters.store.chain import ChainCheck
from ....adapters.store.log import Log
from ....adapters.store.mapper import MAPPER
from ....domain.aggregate import Event
from ....domain.closing import CLOSES
from ....domain.commits import STREAM, Sealed
from ....domain.contracts import EVERY_SHARE, parse
from ....domain.errors import DamageError, quoted
from ....domain.governance.settings import MARKET
from ....domain.positions.movements import DERIVED, Movement
from ....domain.valuation.expiry import EXPIRIES_STREAM
from .scope import ReplayScope
from .spill_files import SpillFiles

_DERIVED = {cause.TOPIC for cause in DERIVED}
_ALWAYS = (
    "abandonment",
    "allocation",
    "distribution",
    "membership",
    "closure",
    "finding",
    MARKET,
    EXPIRIES_STREAM,
)
_DATE = b'"date":"'


class VerifiedLogReader:
    def __init__(self, log: Log, subject: ReplayScope, aside: SpillFiles, by_time: bool) -> None:
        """Where a time chose the commit, the next one's time is evidence too."""
        self._log, self._subject, self._aside = log, subject, aside
        self._file_for: Callable[[bytes], IO[bytes] | None] = cache(self._where_to_keep)
        self._day = subject.day.isoformat().encode()
        self._versions: dict[str, int] = {}
        self._seals: dict[int, bytes] = {}
        self._used = 0  # The last commit that had a row which matters.
        self._earlier = tuple(subject.earlier_commits())
        self._next = (subject.known + 1,) if by_time and subject.known < log.head.commit else ()
        self.alone = self._earlier + self._next
        self._broken: str | None = None  # The first commit that fails its hash.
        self._gap: str | None = None

        # Nearly every line is passed over without being taken apart.
        self._signs = [_DATE + self._day, *(f" {share}".encode() for share in subject.shares)]
        self._signs += [f":{subject.expiry} ".encode()] if subject.expires else []
        self._signs += [b"position:", b"price:"] if EVERY_SHARE in subject.shares else []
        self._other_signs = [b"action:", b"membership:", b"closure:", b"expiries\t"]
        self._other_signs += [b"finding:", b"market\t", b"allocation:", b"abandonment:"]
        self._other_signs += [name.encode() for name in subject.streams if name.startswith("price")]

    @property
    def damage(self) -> str | None:
        """A hash that fails says more than a gap in a stream, which is seen first."""
        return self._broken or self._gap

    def events(self) -> Iterator[tuple[int, Event]]:
        """Each with its commit, in log order. What only expires waits for `parts`."""
        for commit in self._earlier:
            yield from self._read(commit, commit)
        if self._subject.known:
            yield from self._read(self._subject.first, self._subject.known)
        for commit in self._next:
            self._file_for = lambda _: None
            deque(self._read(commit, commit), maxlen=0)
        log, head = self._log, self._log.head
        is_last = (head.hash, log.end()) == (log.hash_of(head.commit), log.last_id(head.commit))
        if self._subject.known == head.commit and not is_last:
            self._break(head.commit, "exdate_head does not match it")

    def parts(self) -> Iterator[tuple[set[str], list[tuple[int, Movement]]]]:
        """A few shares at a time, the movements in what expires."""
        for shares, lines in self._aside:
            self._versions.clear()
            yield shares, list(map(self._take_up, lines))

    def seal(self, commit: int) -> Sealed:
        """Of a commit in which an event was read."""
        seal = MAPPER.to_domain_event(_row(self._seals[commit])) if commit in self._seals else None
        if not isinstance(seal, Sealed):
            raise DamageError(f"commit {commit} has no seal.")
        return seal

    def _read(self, first: int, last: int) -> Iterator[tuple[int, Event]]:
        log = self._log
        chain, self._used = ChainCheck(first, log.hash_of(first - 1)), 0
        for ids in search.blocks(log.last_id(first - 1), log.last_id(last)):
            yield from self._sift(chain, ids, search.text(log.session, ids))
        if chain.commit != last + 1:
            self._gap = f"a seal is missing or out of place between commits {first} and {last}."

    def _sift(self, chain: ChainCheck, ids: range, text: bytes) -> Iterator[tuple[int, Event]]:
        signs = self._signs + (self._other_signs if self._subject.has_others_in(ids) else [])
        for piece in chain.pieces(text):
            for line in _lines_with(signs, piece):
                if line.startswith(b"position:") and (
                    file := self._file_for(line.partition(b"\t")[0].rpartition(b":")[2])
                ):
                    self._used = chain.commit
                    file.write(b"%d\t%b\n" % (chain.commit, line))
                elif self._matters(row := _row(line)):
                    self._used = chain.commit
                    yield chain.commit, MAPPER.to_domain_event(row)
            if self._used == chain.commit:
                self._seals[chain.commit] = piece[piece.rfind(b"\n", 0, -1) + 1 : -1]
        if chain.damaged:
            self._break(chain.damaged, "its events do not give its hash")

    def _where_to_keep(self, code: bytes) -> IO[bytes] | None:
        contract = parse(code.decode(errors="replace"))
        is_apart = contract.expiry == self._subject.day and self._subject.is_apart(contract)
        return self._aside.file_for(contract.underlying) if is_apart else None

    def _take_up(self, kept: bytes) -> tuple[int, Movement]:
        commit, _, line = kept.partition(b"\t")
        stream, version, topic, state = _fields(line[:-1])
        self._count(stream, version)
        if not isinstance(event := MAPPER.decode(stream, version, topic, state), Movement):
            raise DamageError(f"version {version} of {quoted(stream)} is no movement.")
        return int(commit), event

    def _matters(self, row: StoredEvent) -> bool:
        stream, subject = str(row.originator_id), self._subject
        kind, _, name = stream.partition(":")
        if kind == "position":
            at = row.state.find(_DATE) + len(_DATE)
            day = row.state[at : at + len(self._day)]
            if not subject.includes(parse(name.rpartition(":")[2])):
                return day == self._day and row.topic in _DERIVED
            self._count(stream, row.originator_version)
            return day <= self._day
        if kind == "price" and subject.includes(parse(code := name.partition(":")[0])):
            self._file_for(code.encode())  # Its share has a turn, even if nobody holds it.
            return True
        if kind == CLOSES:
            return _DATE + self._day in row.state[:100]
        return kind != STREAM and (kind in _ALWAYS or stream in subject.streams)

    def _count(self, stream: str, version: int) -> None:
        if version != self._versions.get(stream, 0) + 1:
            self._gap = f"version {version} of {quoted(stream)} does not follow the one before."
        self._versions[stream] = version

    def _break(self, commit: int, cause: str) -> None:
        self._broken = self._broken or f"commit {commit} is damaged: {cause}."


def _lines_with(signs: list[bytes], lines: bytes) -> Iterator[bytes]:
    found: dict[int, int] = {}
    for sign in signs:
        end = 0
        while (at := lines.find(sign, end)) >= 0:
            end = found[lines.rfind(b"\n", 0, at) + 1] = lines.index(b"\n", at)
    return (lines[start:end] for start, end in sorted(found.items()))


def _row(line: bytes) -> StoredEvent:
    return StoredEvent(*_fields(line))


def _fields(line: bytes) -> tuple[str, int, str, bytes]:
    try:
        stream, version, topic, state = line.split(b"\t", 3)
        return stream.decode(), int(version), topic.decode(), state
    except ValueError:
        raise DamageError(f"the row {quoted(line)} cannot be read.") from None
