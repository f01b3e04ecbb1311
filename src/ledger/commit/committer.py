"""Running one write command as one signed commit."""

import getpass
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import TypedDict, TypeVar

from ...domain import values
from ...domain.commits import Command, SourceFile
from ...domain.errors import ExdateError
from ...results import Receipt
from ..base import Base
from .unit import Unit

R = TypeVar("R", bound=Receipt)

REHEARSED_ROWS = 10_000
_FEW_ROWS = 8


class Signature(TypedDict, total=False):
    """What every write takes."""

    actor: str | None  # By default the ledger's.
    reason: str | None
    dry_run: bool  # Do it all, then store nothing.


class _NothingNew(Exception):
    """Rolls back an upgrade of the format that a mere repeat began."""


class Committer(Base):
    def _commit(
        self,
        command: Command,
        work: Callable[[Unit], R],
        files: Sequence[SourceFile] = (),
        rows: float = REHEARSED_ROWS,
        /,
        *,
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
    ) -> R:
        """`rows` is how many are given, if that is known."""
        actor = values.name(actor or self._actor or _user(), "actor")
        reason = None if reason is None else values.sentence(reason, "reason")
        begin = partial(Unit, clock=cache(self._now), has_reason=dry_run or reason is not None)
        # A refused first write should leave no file, and one cannot safely be removed afterwards:
        # another writer may have opened it. So where it is cheap, we try it without a file first.
        if rows <= REHEARSED_ROWS and not dry_run and self._database.file_is_absent():
            try:
                with self._database.write(keep=False) as log:
                    work(begin(log))
            except ExdateError:
                if self._database.file_is_absent():
                    raise
        writing = self._database.write(keep=not dry_run, little=rows <= _FEW_ROWS)
        with suppress(_NothingNew), writing as log:
            unit = begin(log)
            result = work(unit)
            if unit.changed:
                unit.seal(actor, reason, command, files)
            elif log.was_upgraded:
                raise _NothingNew
        return replace(result, commit=unit.number) if unit.changed and not dry_run else result


def require_reason(command: str, signature: Signature) -> None:
    if signature.get("reason") is None:
        raise ExdateError(f"{command} needs a reason, for the auditor.", "reason_required")


@cache
def _user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "unknown"
