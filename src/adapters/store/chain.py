"""The hash chain. docs/corrections-and-audit.md gives auditors the same recipe.

A commit's hash is the SHA-256 of the previous hash and a newline, then a line for each of its
rows in log order: originator_id, originator_version, topic and state, with tabs between.
The last row is the seal, which is hashed with its own "hash" value empty.
"""

from collections.abc import Iterable, Iterator
from hashlib import sha256

from ...domain.commits import Sealed
from ...sql import Row

_SEAL = f"\t{Sealed.TOPIC}\t".encode()
_OPEN_END = b'"hash":""}'


class CommitHasher:
    """The hash of one commit, as its rows go by."""

    def __init__(self, previous: str) -> None:
        self._digest = sha256(f"{previous}\n".encode())

    def add(self, rows: Iterable[Row]) -> None:
        lines = [
            f"{stream}\t{version}\t{topic}\t{state}\n" for _, stream, version, topic, state in rows
        ]
        self._digest.update("".join(lines).encode())

    def close(self, seal: Row) -> tuple[str, Row]:
        """The commit's hash, and its seal with that hash in place of the empty one."""
        self.add([seal])
        digest, (*heading, state) = self._digest.hexdigest(), seal
        return digest, (*heading, f'{state[:-2]}{digest}"}}')


class ChainCheck:
    """Checks a run of commits as their lines go by. It notes the first that is damaged."""

    def __init__(self, first: int, previous: str) -> None:
        self.commit = first  # The one that is going by.
        self.damaged: int | None = None
        self.hash = previous  # Of the last sound one.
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
            elif not self.damaged:
                self.hash = given[:64].decode()
            self._digest = sha256(given[:64] + b"\n")
            self.commit, start = self.commit + 1, end
        if rest := lines[start:]:
            yield rest
            self._digest.update(rest)
