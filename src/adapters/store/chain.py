"""The hash chain. docs/corrections-and-audit.md gives auditors the same recipe.

A commit's hash is the SHA-256 of the previous hash and a newline, then a line for each of its
rows in log order: originator_id, originator_version, topic and state, with tabs between.
The last row is the seal, which is hashed with its own "hash" value empty.
"""

from hashlib import sha256

from eventsourcing.persistence import StoredEvent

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
