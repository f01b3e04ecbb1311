"""The hash chain. docs/corrections-and-audit.md gives auditors the same recipe.

A commit's hash is the SHA-256 of the previous hash and a newline, then a line for each of its
rows in log order: originator_id, originator_version, topic and state, with tabs between.
The last row is the seal, which is hashed with its own "hash" value empty.
"""

from collections.abc import Iterator
from hashlib import sha256

from eventsourcing.persistence import StoredEvent

from ...domain.commits import Sealed

_SEAL = f"\t{Sealed.TOPIC}\t".encode()
_OPEN_END = b'"hash":""}'


class Link:
    """The hash of one commit, as its rows go by."""

    def __init__(self, previous: str) -> None:
        self._digest = sha256(f"{previous}\n".encode())

    def add(self, row: StoredEvent) -> StoredEvent:
        heading = f"{row.originator_id}\t{row.originator_version}\t{row.topic}\t"
        self._digest.update(b"%b%b\n" % (heading.encode(), row.state))
        return row

    def close(self, seal: StoredEvent) -> tuple[str, StoredEvent]:
        """The commit's hash, and its seal with that hash in place of any that it held."""
        fields = seal.state.rpartition(b'"hash":')[0]
        heading = (seal.originator_id, seal.originator_version, seal.topic)
        self.add(StoredEvent(*heading, fields + _OPEN_END))
        digest = self._digest.hexdigest()
        return digest, StoredEvent(*heading, fields + b'"hash":"%b"}' % digest.encode())


class Stretch:
    """Checks a run of commits as their lines go by. It notes the first that is damaged."""

    def __init__(self, first: int, previous: str) -> None:
        self.commit = first  # The one that is going by.
        self.damaged: int | None = None
        self._digest = sha256(f"{previous}\n".encode())

    def pieces(self, lines: bytes) -> Iterator[bytes]:
        """The same lines, cut after each seal."""
        start = 0
        while (seal := lines.find(_SEAL, start)) >= 0:
            end = lines.index(b"\n", seal) + 1
            yield (piece := lines[start:end])
            hashed, _, given = piece.rpartition(b'"hash":"')
            self._digest.update(b"%b%b\n" % (hashed, _OPEN_END))
            if given != b'%b"}\n' % self._digest.hexdigest().encode():
                self.damaged = self.damaged or self.commit
            self._digest = sha256(given[:64] + b"\n")
            self.commit, start = self.commit + 1, end
        if rest := lines[start:]:
            yield rest
            self._digest.update(rest)
