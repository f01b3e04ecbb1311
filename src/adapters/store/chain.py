"""The hash chain. docs/auditor/verify.md gives auditors the same recipe.

A commit's hash is the SHA-256 of the previous hash and a newline, then a line for each of its
rows in log order: originator_id, originator_version, topic and state, with tabs between.
The last row is the seal: the `Sealed` event, which stores the commit's hash. It is hashed with its
own "hash" value empty.
"""

from collections.abc import Iterable, Iterator
from hashlib import sha256

from ...domain.commits import Sealed
from ...sql import Row

_SEAL_TOPIC_FIELD = f"\t{Sealed.TOPIC}\t".encode()
# A seal's state ends in its hash, so these are its last bytes while it is being hashed.
_EMPTY_HASH_ENDING = b'"hash":""}'
_HASH_LENGTH = 64  # Hexadecimal digits.


class CommitHasher:
    """Computes the hash of one new commit. Give `add` its rows in order, then `close` its seal."""

    def __init__(self, previous: str) -> None:
        self._digest = sha256(f"{previous}\n".encode())

    def add(self, rows: Iterable[Row]) -> None:
        lines = [
            f"{stream}\t{version}\t{topic}\t{state}\n" for _, stream, version, topic, state in rows
        ]
        self._digest.update("".join(lines).encode())

    def close(self, seal: Row) -> tuple[str, Row]:
        """Return the commit's hash, and its seal with that hash in place of the empty one."""
        self.add([seal])
        commit_hash = self._digest.hexdigest()
        *other_columns, state = seal
        up_to_hash = state[:-2]  # Without the closing quote and brace.
        return commit_hash, (*other_columns, f'{up_to_hash}{commit_hash}"}}')


class ChainCheck:
    """Checks the hashes of consecutive stored commits, while the caller reads their lines.

    Attributes:
        commit: The number of the commit that is being read.
        damaged: The number of the first commit whose hash is wrong, or None so far.
        hash: The hash of the last commit before any damage.
    """

    def __init__(self, first: int, previous: str) -> None:
        """Start at the commit numbered `first`. `previous` is the hash of the one before it."""
        self.commit = first
        self.damaged: int | None = None
        self.hash = previous
        self._digest = sha256(f"{previous}\n".encode())

    def pieces(self, lines: bytes) -> Iterator[bytes]:
        """Yield the lines again, cut after each seal, so that each piece is of one commit.

        `lines` are whole rows in the form that is hashed, as `log_search.text` returns them.

        While the caller holds a piece, `commit` is the number of its commit. The piece is checked
        when the caller asks for the next, so the iterator must be read to its end. A commit may
        continue in the lines of the next call.
        """
        start = 0
        while (seal_offset := lines.find(_SEAL_TOPIC_FIELD, start)) >= 0:
            end = lines.index(b"\n", seal_offset) + 1
            piece = lines[start:end]
            yield piece
            self._finish_commit(piece)
            start = end
        if unsealed_lines := lines[start:]:
            yield unsealed_lines
            self._digest.update(unsealed_lines)

    def _finish_commit(self, last_piece: bytes) -> None:
        """Compare a commit's hash with the one in its seal, and begin the next commit."""
        before_hash, _, stored_ending = last_piece.rpartition(b'"hash":"')
        stored_hash = stored_ending[:_HASH_LENGTH]
        self._digest.update(b"%b%b\n" % (before_hash, _EMPTY_HASH_ENDING))
        expected_ending = b'%b"}\n' % self._digest.hexdigest().encode()
        if not self.damaged:
            if stored_ending == expected_ending:
                self.hash = stored_hash.decode()
            else:
                self.damaged = self.commit
        self._digest = sha256(stored_hash + b"\n")
        self.commit += 1
