"""Reading the tokens file, and adding a token to it.

The file is TOML, with one line for each token. It holds a token's hash, and never the token.
"""

import hashlib
import json
import os
import secrets
import time
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import lru_cache, partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ..adapters.files.source import MB, read_toml, refuse_a_ledger
from ..domain import values
from ..domain.errors import ExdateError, located, quoted, unknown
from ..operations import QUERIES, WRITES

_OPERATIONS = (*QUERIES, *WRITES, "records", "feed", "metrics")
ROLES = ("reader", "writer")
_MAX_FILE = 4 * MB  # Room for about 25,000 tokens.
_BLOCK = 2**16
_MAX_SECONDS_BETWEEN_READINGS = 1
_TIMESTAMP_PRECISION_SECONDS = 1  # That of the coarsest file systems in common use.
_REQUIRED_KEYS = {"sha256", "role"}
_ALLOWED_KEYS = {*_REQUIRED_KEYS, "member", "clearing_member", "expires", "allow"}


@dataclass(frozen=True, slots=True, kw_only=True)
class Caller:
    """The holder of a token, and what the token permits.

    Attributes:
        name: Recorded as the actor of the caller's writes.
        role: "reader" or "writer".
        member: If given, the token sees only this member's accounts.
        clearing_member: If given, the token sees only this clearing member's accounts.
        expires: The last day on which the token is valid, in UTC.
        allow: If not empty, the only operations that the token may call.
    """

    name: str
    role: str = "reader"
    member: str | None = None
    clearing_member: str | None = None
    expires: date | None = None
    allow: Sequence[str] = ()

    def __post_init__(self) -> None:
        values.check_name_fields(self, "name", *self.member_filter)
        if self.role not in ROLES:
            raise ExdateError(
                f"role {quoted(self.role)} must be reader or writer.", "invalid_argument"
            )
        if self.expires is not None and type(self.expires) is not date:
            raise ExdateError("expires must be a date, with no quotes.", "invalid_argument")
        if not isinstance(self.allow, list | tuple):
            raise ExdateError('allow must be a list, such as ["records"].', "invalid_argument")
        for name in self.allow:
            if name not in _OPERATIONS:
                raise ExdateError(unknown("operation", name, _OPERATIONS), "invalid_argument")
        names_both = len(self.member_filter) > 1
        if names_both or (self.member_filter and self.role == "writer"):
            raise ExdateError(
                "a token is for one member or one clearing member, and is then a reader: a write "
                "cannot be narrowed to its accounts.",
                "invalid_argument",
            )

    @property
    def has_expired(self) -> bool:
        return self.expires is not None and self.expires < datetime.now(UTC).date()

    def allows(self, name: str) -> bool:
        """Return whether `allow` lets the token use an operation, or a page of the console.

        The pages of a day and a correction are not operations. Each needs every query it shows.
        """
        if not self.allow:
            return True
        # A member's replay comes from its report, and its expiries from its journal.
        replay = () if self.member_filter else ("replay",)
        expiries = ("journal",) if self.member_filter else ()
        queries_of_page = {
            "day": ("report", "statement", "actions", "deliveries", *replay, *expiries),
            "correction": ("report", *replay),
        }
        return all(needed in self.allow for needed in queries_of_page.get(name, (name,)))

    @property
    def member_filter(self) -> dict[str, str]:
        """The filter that is added to every query. It is empty if the caller may see everything."""
        both = {"member": self.member, "clearing_member": self.clearing_member}
        return {key: name for key, name in both.items() if name is not None}


def digest(token: str) -> str:
    """Return a token's hash. A token is 256 random bits, so it needs no salt and no slow hash."""
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


class _TokensReading(NamedTuple):
    callers: dict[str, Caller]
    file_version: tuple[int, ...] | None  # From `_version_of`, just before the file was read.
    read_at: float  # By the monotonic clock.


class TokensFile:
    """A server's tokens file, which is read again as soon as it has changed.

    A file that cannot be read, or that has a wrong entry, is refused when this is made.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._reading = self._read()

    def callers(self) -> dict[str, Caller]:
        """Map each token's hash to its caller, as the file is now."""
        reading = self._reading
        # A network file system may report an old version until the file is opened again.
        is_recent = time.monotonic() - reading.read_at < _MAX_SECONDS_BETWEEN_READINGS
        version = _version_of(self._path)
        if not (is_recent and version and version == reading.file_version):
            reading = self._reading = self._read()
        return reading.callers

    def _read(self) -> _TokensReading:
        version = _version_of(self._path)
        return _TokensReading(read_callers(self._path), version, time.monotonic())


def _version_of(path: Path) -> tuple[int, ...] | None:
    """Return numbers that any change to a file will alter, or None if there are none to trust."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    # A file that has only just changed could change again, and keep the same timestamps.
    if time.time() - max(status.st_mtime, status.st_ctime) <= _TIMESTAMP_PRECISION_SECONDS:
        return None
    return (status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


def read_callers(path: Path) -> dict[str, Caller]:
    """Read the file, and map each token's hash to its caller."""
    refuse_a_ledger(path)
    try:
        with open(path, "rb") as file:
            # Asking for the limit at once would allocate it, for each request.
            blocks = iter(partial(file.read, _BLOCK), b"")
            content = b"".join(islice(blocks, _MAX_FILE // _BLOCK + 1))
        if len(content) > _MAX_FILE:
            problem = f"it is larger than the limit of {_MAX_FILE // MB} MB."
            raise ExdateError(problem, "limit_exceeded")
        return _parse_callers(content)
    except OSError as error:
        raise ExdateError(f"{path}: {error.strerror}.", "unreadable_file") from None
    except ExdateError as error:
        raise located(str(path), error) from None


@lru_cache(maxsize=4)
def _parse_callers(content: bytes) -> dict[str, Caller]:
    callers: dict[str, Caller] = {}
    for name, entry in read_toml(content.decode("utf-8-sig", "replace")).items():
        if not (isinstance(entry, dict) and _REQUIRED_KEYS <= entry.keys() <= _ALLOWED_KEYS):
            raise ExdateError(
                f"{quoted(name)} must have a sha256 and a role, and may have a member or a "
                "clearing_member, expires and allow.",
                "invalid_value",
            )
        hashed = str(entry.pop("sha256"))
        if hashed in callers:
            raise ExdateError(f"{quoted(name)} has another entry's hash.", "invalid_value")
        callers[hashed] = Caller(name=name, **entry)
    return callers


def issue(path: Path, caller: Caller) -> str:
    """Add a new token to the file, and return it."""
    if path.exists() and caller.name in {other.name for other in read_callers(path).values()}:
        raise ExdateError(
            f"{path} has a token named {quoted(caller.name)}. To replace it, remove its line "
            f"first.",
            "id_reused",
        )
    token = f"exdate_{secrets.token_urlsafe(32)}"
    entry = {
        "role": caller.role,
        **caller.member_filter,
        "expires": caller.expires,
        "allow": caller.allow,
    }
    entry |= {"sha256": digest(token)}
    fields = ", ".join(f"{key} = {_toml(value)}" for key, value in entry.items() if value)
    try:
        with open(path, "a+b", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.seek(0)
            missing_newline = "" if file.read()[-1:] in (b"", b"\n") else "\n"
            file.write(f"{missing_newline}{_toml(caller.name)} = {{ {fields} }}\n".encode())
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        raise ExdateError(
            f"{path} cannot be written: {error.strerror}.", "unwritable_file"
        ) from None
    return token


def _toml(value: object) -> str:
    return value.isoformat() if isinstance(value, date) else json.dumps(value, ensure_ascii=False)
