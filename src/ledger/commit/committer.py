"""Running one write command as one signed commit."""

import getpass
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import TypedDict, TypeVar, cast

from ...adapters.store.log import Log
from ...domain import values
from ...domain.commits import Command, SourceFile
from ...domain.errors import ExdateError, StorageError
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
                self._database.write(lambda log: work(begin(log)), keep=False)
            except ExdateError:
                if self._database.file_is_absent():
                    raise
        how_to_tell = ""

        def sealed(log: Log) -> R:
            nonlocal how_to_tell
            result = work(unit := begin(log))
            if not unit.changed and log.was_upgraded:
                raise _NothingNew(result)
            if not unit.changed or dry_run:
                return result
            digest = unit.seal(actor, reason, command, files)
            how_to_tell = f" It is commit {unit.number} if this passes: verify --head {digest}"
            return replace(result, commit=unit.number)

        try:
            return self._database.write(sealed, keep=not dry_run, little=rows <= _FEW_ROWS)
        except _NothingNew as repeat:
            return cast(R, repeat.args[0])
        except StorageError as error:
            if error.code != "outcome_unknown":
                raise
            again = "Repeating the command is safe, also after a failover."
            raise StorageError(f"{error} {again}{how_to_tell}", error.code) from None


def require_reason(command: str, signature: Signature) -> None:
    if signature.get("reason") is None:
        raise ExdateError(f"{command} needs a reason, for the auditor.", "reason_required")


@cache
def _user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "unknown"
