"""The notices and terms files that actions were announced from, kept in the log."""

import binascii
from base64 import b64decode, b64encode
from dataclasses import dataclass
from hashlib import sha256

from ..aggregate import Event
from ..errors import DamageError


def stream_of(digest: str) -> str:
    """Return the name of the stream that keeps the file with this SHA-256."""
    return f"document:{digest}"


@dataclass(frozen=True, slots=True)
class DocumentKept(Event):
    """A notice or terms file is stored in the log: once, however many announcements use it.

    Attributes:
        sha256: The file's SHA-256, in hexadecimal. An action's `Document` names the file by it.
        base64: The file's bytes, in Base64.
    """

    TOPIC = "exdate.document.kept"

    sha256: str
    base64: str

    @property
    def originator_id(self) -> str:
        """The name of the document's stream, which comes from its hash."""
        return stream_of(self.sha256)

    @property
    def content(self) -> bytes:
        """The file's bytes. Raises `DamageError` if they no longer match `sha256`."""
        try:
            content = b64decode(self.base64, validate=True)
        except (binascii.Error, ValueError):
            content = b""  # Reported below, as any other damage is.
        if sha256(content).hexdigest() != self.sha256:
            raise DamageError(f"the kept file does not give its hash, {self.sha256}. Run verify.")
        return content


def kept(content: bytes) -> DocumentKept:
    """Return the event that stores a file. It is the only event of its stream."""
    return DocumentKept(1, sha256(content).hexdigest(), b64encode(content).decode())
