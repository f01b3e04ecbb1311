"""Running one write command as one signed commit."""

import getpass
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from functools import cache, partial
from time import perf_counter
from typing import NamedTuple, Self, TypedDict, TypeVar, cast

from ...adapters.store.log import Log
from ...domain import values
from ...domain.commits import Command, RequestNoted, SourceFile
from ...domain.errors import ExdateError, StorageError
from ...domain.governance.approvals import ProposalEnded, Proposed, refuse_unapproved
from ...results import Receipt
from .base import Base
from .idempotency import EffectDigest, Request, encode_arguments, reply_of, waiting
from .unit_of_work import UnitOfWork

R = TypeVar("R", bound=Receipt)

REHEARSED_ROWS = 10_000
_FEW_ROWS = 8


class WriteOptions(TypedDict, total=False):
    """What every write takes."""

    actor: str | None  # By default the ledger's.
    reason: str | None
    dry_run: bool  # Do it all, then store nothing.
    propose: bool  # Store only what it would do, for someone else to approve.
    request_id: str | None  # If it comes again, nothing is done, and the result is a `Repeat`.


class Approval(NamedTuple):
    proposal: Proposed
    approver: str


class _NothingNew(Exception):
    """Rolls back an upgrade of the format that a mere repeat began."""


class Committer(Base):
    _approval: Approval | None = None  # Only in the copy that `approve` works through.
    _shown: list[str] | None = None  # Only in a copy that `_held_to` made.
    _observe: Callable[[float, float], None] | None = None  # Seconds waited, and seconds worked.

    def _commit(
        self,
        command: Command,
        work: Callable[[UnitOfWork], R],
        files: Sequence[SourceFile] = (),
        rows: float = REHEARSED_ROWS,
        /,
        *,
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        propose: bool = False,
        request_id: str | None = None,
    ) -> R:
        """`rows` is how many are given, if that is known."""
        actor = self._named(actor)
        reason = None if reason is None else values.sentence(reason, "reason")
        begin = partial(
            UnitOfWork, clock=cache(self._now), has_reason=dry_run or reason is not None
        )
        name, approver = str(command), None
        request = None if request_id is None else self._request(request_id, command, propose)
        work = work if self._shown is None else partial(_require_same_as_preview, self._shown, work)
        if approval := self._approval:
            work, approver = partial(_approved, approval.proposal, work), approval.approver
            name, files = approval.proposal.command, approval.proposal.files
        elif propose:
            if request and (repeat := self._database.read(request.repeat_in)):
                return cast(R, repeat)
            shown = self._database.write(lambda log: _run_with_digest(work, begin(log)), keep=False)
            work, name = partial(_proposed, command, files, *shown), f"propose {name}"
        elif not dry_run:
            work = partial(_unless_guarded, command, work)
        # A refused first write should leave no file, and one cannot safely be removed afterwards:
        # another writer may have opened it. So where it is cheap, we try it without a file first.
        if rows <= REHEARSED_ROWS and not dry_run and self._database.file_is_absent():
            try:
                self._database.write(lambda log: work(begin(log)), keep=False)
            except ExdateError:
                if self._database.file_is_absent():
                    raise
        how_to_tell, times = "", [perf_counter()]

        def sealed(log: Log) -> R:
            nonlocal how_to_tell
            times[1:] = [perf_counter()]
            if request and (repeat := request.repeat_in(log)):
                return cast(R, repeat)
            result = work(unit := begin(log))
            if not unit.changed and log.was_upgraded:
                raise _NothingNew(result)
            if not unit.changed or dry_run:
                return replace(result, proposal=None) if propose else result
            result = replace(result, commit=unit.number)
            if request:
                unit.add([RequestNoted(1, *request, unit.number, reply_of(result))])
                unit.flush()
            if command.amends:
                unit.suggest_reason("amended")
            digest = unit.seal(actor, reason, name, files, approver)
            how_to_tell = f" It is commit {unit.number} if this passes: verify --head {digest}"
            return result

        try:
            result = self._database.write(sealed, keep=not dry_run, little=rows <= _FEW_ROWS)
        except _NothingNew as repeat:
            return cast(R, repeat.args[0])
        except StorageError as error:
            if error.code != "outcome_unknown":
                raise
            again = "Repeating the command is safe, also after a failover."
            raise StorageError(f"{error} {again}{how_to_tell}", error.code) from None
        if self._observe and how_to_tell:
            self._observe(times[1] - times[0], perf_counter() - times[1])
        return result

    def _held_to(self, shown: list[str]) -> Self:
        """Its write notes its effect in an empty list, and must have the effect in a filled one."""
        held = copy(self)
        held._shown = shown
        return held

    def _named(self, actor: str | None) -> str:
        return values.name(actor or self._actor or _user(), "actor")

    def _request(self, id: str, command: Command, propose: bool) -> Request:
        if self._approval:
            return Request.of(id, f"approve {self._approval.proposal.proposal}")
        return Request.of(id, f"{command} {propose} {encode_arguments(command.arguments)}")


def _unless_guarded(command: Command, work: Callable[[UnitOfWork], R], unit: UnitOfWork) -> R:
    guarded, result = unit.guarded, work(unit)
    refuse_unapproved(guarded if unit.changed else (), {command.name, *unit.writes})
    return result


def _run_with_digest(work: Callable[[UnitOfWork], R], unit: UnitOfWork) -> tuple[R, str]:
    unit.effects.append(EffectDigest())
    result = work(unit)
    return result, unit.effects.pop().with_its(result)


def _require_same_as_preview(
    shown: list[str], work: Callable[[UnitOfWork], R], unit: UnitOfWork
) -> R:
    result, effect = _run_with_digest(work, unit)
    if shown not in ([], [effect]):
        raise ExdateError("it would now do something else than was shown.", "proposal_outdated")
    shown[:] = [effect]
    return result


def _proposed(
    command: Command, files: Sequence[SourceFile], shown: R, effect: str, unit: UnitOfWork
) -> R:
    if not shown.changed:
        return shown
    method = "record" if command.name == "import" else command.name.replace("-", "_")
    arguments = encode_arguments(
        {k: v for k, v in command.arguments.items() if not k.startswith("_")}
    )
    what = str(command), method, arguments, tuple(files), reply_of(shown), effect
    unit.add([Proposed(1, unit.number, *what)])
    unit.flush()
    return replace(shown, proposal=unit.number)


def _approved(proposal: Proposed, work: Callable[[UnitOfWork], R], unit: UnitOfWork) -> R:
    number = proposal.proposal
    waiting(unit.log, number)
    result, effect = _run_with_digest(work, unit)
    if effect != proposal.effect:
        raise ExdateError(
            f"proposal {number} would now do something else than was shown. Reject it, and "
            "propose it again.",
            "proposal_outdated",
        )
    unit.add([ProposalEnded(2, number, approved=True, commit=unit.number)])
    unit.flush()
    return result


def require_reason(command: str, signature: WriteOptions) -> None:
    if signature.get("reason") is None:
        raise ExdateError(f"{command} needs a reason, for the auditor.", "reason_required")


@cache
def _user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "unknown"
