"""Running one command as one commit: the lock, the handler, the approval check and the seal."""

import getpass
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cache
from hashlib import sha256
from time import perf_counter
from typing import Generic, NamedTuple, TypeVar, cast

from ...adapters.store.database import Database
from ...adapters.store.log import Log
from ...adapters.store.schema import Head
from ...adapters.store.transactions import Deadline
from ...domain import values
from ...domain.errors import ExdateError, StorageError
from ...domain.governance.approvals import needing_approval, refuse_unapproved
from ...domain.published_calendar import PublishedYears
from ...results import PreviewedChange, PreviewedEffect, Receipt
from .command import Command, Result, handle
from .idempotency import Request, UsedRequestIds
from .proposing import Propose
from .unit_of_work import UnitOfWork

MOST_RECORDS_TRIED_FIRST = 10_000  # See `Committer._try_before_creating_the_file`.
_FEW_RECORDS = 8  # For so few, planning the SQL costs more than running it, so plans are reused.

T = TypeVar("T")

CommitObserver = Callable[[float, float], None]
"""Called after each commit, with the seconds that it waited for the lock and then worked."""


class ExpectedPreview(NamedTuple):
    """Where a dry run leaves its effect, which later writes must then match."""

    effect: PreviewedEffect
    # Finds the records that a write changes. It is given, because it belongs to a higher layer.
    find_changes: Callable[[UnitOfWork], tuple[PreviewedChange, ...]]


class WriteOptions(NamedTuple):
    """What every write takes. `Ledger` describes them."""

    actor: str | None = None
    reason: str | None = None
    dry_run: bool = False
    propose: bool = False
    request_id: str | None = None


@dataclass
class Committer:
    """The one way in which a command reaches a ledger's database."""

    database: Database
    default_actor: str | None
    clock: Callable[[], datetime]
    observers: list[CommitObserver] = field(default_factory=list)
    preview: ExpectedPreview | None = None
    published_years: PublishedYears = field(default_factory=PublishedYears)

    def execute(self, command: Command[Result], options: WriteOptions) -> Result:
        write = self.prepare(command, options)
        if options.propose:
            request = write.request
            if request and (first_result := self.look_up(request.first_result, options)):
                return first_result
            # The command is run and rolled back. What is committed is the proposal of it.
            write = self.database.write(write.as_proposal, keep=False)
        return self.commit(write)

    def prepare(self, command: Command[Result], options: WriteOptions) -> "PreparedWrite[Result]":
        """Do all that a write needs no database for: check its options, and hash its request."""
        options = self._checked(command, options)
        request = None
        if options.request_id is not None:
            sender = command.approver or str(options.actor)
            request = Request.of(
                options.request_id, command, propose=options.propose, sender=sender
            )
        return PreparedWrite(
            command, options, request, cache(self.clock), self.preview, self.published_years
        )

    def commit(
        self,
        write: "PreparedWrite[Result]",
        deadline: Deadline | None = None,
        replace_once_locked: "Callable[[], PreparedWrite[Result]] | None" = None,
    ) -> Result:
        """Take the lock, carry a write out, and return its result once that is durable.

        Args:
            deadline: When to stop waiting for the lock. The default is the ledger's time-out.
            replace_once_locked: Gives the write to carry out in this one's place. A group commit
                uses it to take along the calls that arrive while the lock is being taken.
        """
        self._try_before_creating_the_file(write)
        count = write.command.record_count
        is_small = count is not None and count <= _FEW_RECORDS
        started_at = perf_counter()

        def run(log: Log) -> Result:
            nonlocal write
            if replace_once_locked:
                write = replace_once_locked()
            return write.run(log)

        try:
            result = self.database.write(
                run, keep=not write.options.dry_run, is_small=is_small, deadline=deadline
            )
        except _NothingNew as nothing_new:
            if not write.options.dry_run:
                self.database.wait_for_standby(nothing_new.head)
            return cast(Result, nothing_new.result)
        except StorageError as error:
            if error.code != "outcome_unknown":
                raise
            raise StorageError(f"{error} {write.how_to_find_out()}", error.code) from None
        if write.seal:
            write.is_stored = True
            for observe in self.observers:
                observe(write.locked_at - started_at, perf_counter() - write.locked_at)
        return result

    def look_up(self, find: Callable[[Log], T], options: WriteOptions) -> T:
        """Read without the write lock. A receipt that is found is returned only once durable."""
        found, head = self.database.read_briefly(lambda log: (find(log), log.head))
        if isinstance(found, Receipt) and not options.dry_run:
            self.database.wait_for_standby(head)
        return found

    def actor_name(self, actor: str | None) -> str:
        return values.name(actor or self.default_actor or _login_name(), "actor")

    def _checked(self, command: Command[Result], options: WriteOptions) -> WriteOptions:
        if options.reason is None and (what := command.reason_needed_for):
            raise ExdateError(f"{what} needs a reason, for the auditor.", "reason_required")
        actor = self.actor_name(options.actor)
        reason = None if options.reason is None else values.sentence(options.reason, "reason")
        return WriteOptions(actor, reason, options.dry_run, options.propose, options.request_id)

    def _try_before_creating_the_file(self, write: "PreparedWrite[Result]") -> None:
        """Where it is cheap, try a ledger's first write on a scratch ledger.

        A refused first write should leave no file, and one cannot safely be removed afterwards:
        another writer may have opened it. While there is no file, `Database.write` uses a scratch
        ledger for any write that is not to be kept.
        """
        is_cheap = (write.command.record_count or 0) <= MOST_RECORDS_TRIED_FIRST
        if is_cheap and not write.options.dry_run and self.database.file_is_absent():
            try:
                self.database.write(lambda log: write.carry_out(write.begin(log)), keep=False)
            except ExdateError:
                # If another writer has made the file meanwhile, the real ledger may accept this.
                if self.database.file_is_absent():
                    raise


class _NothingNew(Exception):
    """Rolls back an upgrade of the stored format, where the write turned out to be a repeat."""

    def __init__(self, result: Receipt, head: Head) -> None:
        self.result = result
        self.head = head


class _CommitAndHash(NamedTuple):
    commit_number: int
    hash: str


@dataclass
class PreparedWrite(Generic[Result]):
    """A command with its options. Its methods run in a transaction that holds the write lock."""

    command: Command[Result]
    options: WriteOptions
    request: Request[Result] | None
    clock: Callable[[], datetime]  # It gives the same time each time.
    preview: ExpectedPreview | None
    published_years: PublishedYears
    locked_at: float = 0
    seal: _CommitAndHash | None = None
    is_stored: bool = False  # Its commit is durable, even if an observer then raises an error.

    def run(self, log: Log) -> Result:
        self.locked_at = perf_counter()
        used_ids = UsedRequestIds(log, [self.request.id] if self.request else [])
        if self.request and (first_result := used_ids.first_result(self.request)):
            if log.was_upgraded:
                raise _NothingNew(first_result, log.head)
            return first_result
        unit_of_work = self.begin(log)
        result = self.carry_out(unit_of_work)
        if not unit_of_work.has_events and log.was_upgraded:
            raise _NothingNew(result, log.head)
        if unit_of_work.has_events and (warnings := unit_of_work.record_calendar()):
            result = replace(result, warnings=(*result.warnings, *warnings))
        if not unit_of_work.has_events or self.options.dry_run:
            # Nothing is stored, so no proposal has got a number.
            return replace(result, proposal=None) if self.options.propose else result
        result = replace(result, commit=unit_of_work.commit_number)
        if self.request:
            unit_of_work.save(used_ids.note(self.request, unit_of_work.commit_number, result))
        self.command.note_requests(unit_of_work, result)
        self._seal(unit_of_work, result)
        return result

    def begin(self, log: Log) -> UnitOfWork:
        # A dry run is not refused for want of a reason where only its effect calls for one, unless
        # its caller wants to find that out.
        insists = self.preview is not None and self.preview.effect.insists_on_reason
        has_reason = self.options.reason is not None or (self.options.dry_run and not insists)
        return UnitOfWork(
            log,
            self.clock,
            self.published_years,
            has_reason=has_reason,
            is_proposal=self.options.propose,
        )

    def carry_out(self, unit_of_work: UnitOfWork) -> Result:
        """Run the handler, and refuse the write if the settings want it approved first."""
        is_checked = self.command.may_need_approval and not self.options.dry_run
        restricted_writes = unit_of_work.writes_needing_approval() if is_checked else ()
        if self.preview is None:
            result = handle(unit_of_work, self.command)
        else:
            result, _ = self._run_with_digest(unit_of_work)
        if restricted_writes and unit_of_work.has_events:
            refuse_unapproved(restricted_writes, self._kinds_of_write(unit_of_work))
        return result

    def _kinds_of_write(self, unit_of_work: UnitOfWork) -> set[str]:
        return {self.command.name, *unit_of_work.amounts_to}

    def as_proposal(self, log: Log) -> "PreparedWrite[Result]":
        """Do a dry run, and return the write that stores it as a proposal."""
        unit_of_work = self.begin(log)
        shown, effect = self._run_with_digest(unit_of_work)
        to_carry_out = unit_of_work.command_to_propose or self.command
        proposal = Propose(self.command, to_carry_out, shown, effect)
        return replace(self, command=proposal, preview=None)

    def _run_with_digest(self, unit_of_work: UnitOfWork) -> tuple[Result, str]:
        digest = unit_of_work.start_digest()
        result = handle(unit_of_work, self.command)
        effect = digest.with_result(result)
        if self.preview is not None:
            _require_same_as_preview(self.preview.effect, effect + _days_skipped(result))
            if self.options.dry_run and unit_of_work.has_events:
                self._describe_in(self.preview, unit_of_work)
        return result, effect

    def _describe_in(self, preview: ExpectedPreview, unit_of_work: UnitOfWork) -> None:
        """Note what someone who decides on a write must know, and its receipt does not say."""
        guarded_writes = needing_approval(
            unit_of_work.writes_needing_approval(), self._kinds_of_write(unit_of_work)
        )
        preview.effect.needs_approval = self.command.may_need_approval and bool(guarded_writes)
        preview.effect.dates = tuple(sorted(unit_of_work.changes.business_dates()))
        preview.effect.changes = preview.find_changes(unit_of_work)

    def _seal(self, unit_of_work: UnitOfWork, result: Result) -> None:
        unit_of_work.flush()
        if self.command.amends:
            unit_of_work.default_reason = "amended"
        commit_hash = unit_of_work.seal(
            actor=str(self.options.actor),
            reason=self.options.reason,
            command=self.command.text,
            files=self.command.source_files(result),
            approver=self.command.approver,
        )
        self.seal = _CommitAndHash(unit_of_work.commit_number, commit_hash)

    def how_to_find_out(self) -> str:
        """Say what to do when it is not known whether the commit was stored."""
        advice = "Repeating the command is safe, also after a failover."
        if self.seal is None:
            return advice
        commit_number, commit_hash = self.seal
        return f"{advice} It is commit {commit_number} if this passes: verify --head {commit_hash}"


def _days_skipped(result: Receipt) -> str:
    """Return a hash of any warning that a close leaves days unpaid, or else an empty text.

    Other warnings may differ from the dry run's. This one tells of money, which the user agreed to.
    """
    warnings = [warning for warning in result.warnings if warning.code == "days_skipped"]
    return sha256(" ".join(warnings).encode()).hexdigest() if warnings else ""


def _require_same_as_preview(preview: PreviewedEffect, effect: str) -> None:
    """Keep the first write's effect in `preview`, and refuse a later write that has another."""
    if preview.digest not in (None, effect):
        raise ExdateError(
            "the ledger has changed, and this would now do something other than what was shown.",
            "proposal_outdated",
        )
    preview.digest = effect


@cache
def _login_name() -> str:
    with suppress(OSError, KeyError):
        return getpass.getuser()
    return "unknown"
