"""The notices and terms files that actions were announced from, kept in the log."""

import binascii
from base64 import b64decode, b64encode
from dataclasses import dataclass
from hashlib import sha256

from ..aggregate import Event
from ..errors import DamageError


def stream_of(digest: str) -> str:
    return f"document:{digest}"


@dataclass(frozen=True, slots=True)
class DocumentKept(Event):
    """A file is kept once, however many announcements use it."""

    TOPIC = "exdate.document.kept"
    sha256: str
    base64: str

    @property
    def originator_id(self) -> str:
        return stream_of(self.sha256)

    @property
    def content(self) -> bytes:
        try:
            content = b64decode(self.base64, validate=True)
        except (binascii.Error, ValueError):
            content = b""
        if sha256(content).hexdigest() != self.sha256:
            raise DamageError(f"the kept file does not give its hash, {self.sha256}. Run verify.")
        return content


def kept(content: bytes) -> DocumentKept:
    return DocumentKept(1, sha256(content).hexdigest(), b64encode(content).decode())
