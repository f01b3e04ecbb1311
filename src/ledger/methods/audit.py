"""The methods of `Ledger` that prove the log, and look after it."""

from contextlib import closing
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import cast

from ... import results
from ...adapters.files import checkpoints
from ...adapters.store.database import Database, in_new_file
from ...adapters.store.log import Log
from ...adapters.store.target import Target
from ...domain.errors import DamageError, ExdateError
from ..argument_types import DateLike, KnownAt, Output, Progress
from ..audit import backup as audit_backup
from ..audit import verify
from ..audit.replay import replay_day
from ..audit.replay.payments import for_one_party
from ..commit.base import Base
from ..settlement.statement import named
from ..view.query_context import Filters, query_context


class Audit(Base):
    def replay(
        self, ex_date: DateLike, *, known_at: KnownAt = None, no_dues: bool = False
    ) -> results.Replay:
        """Recompute a day's adjustments, expiries and dues from the log alone, checking its chain.

        A closed day's dues take the whole log up to its close. `no_dues` leaves them out.
        """
        day = self._day(ex_date)
        return self._database.read(
            lambda log: replay_day.replay(log, day, known_at, with_payment=not no_dues)
        )

    def report(
        self,
        ex_date: DateLike,
        output: Output,
        *,
        known_at: KnownAt = None,
        member: str | None = None,
        clearing_member: str | None = None,
    ) -> results.Replay:
        """Write a day's report, as .html or .xlsx, and return the replay that it shows."""
        from ..audit.report import writer_for

        write = writer_for(Path(output))
        replayed = self.replay(ex_date, known_at=known_at)
        if party := named({"member": member, "clearing_member": clearing_member}):

            def accounts(log: Log) -> dict[date, set[str]]:
                days = (its.action.ldt for its in replayed.adjustments)
                views = {day: query_context(log, None, day, cast(Filters, party)) for day in days}
                return {day: {*(view.scope.accounts or ())} for day, view in views.items()}

            replayed = for_one_party(replayed, party, self._database.read(accounts))
        write(replayed)
        return replayed

    def checkpoint(self, *, key: Output, output: Output) -> results.Checkpoint:
        """Check the chain, and sign its head with an SSH key. The signature goes in OUTPUT.sig."""
        sound, _ = self._database.read(verify.check_chain, must_exist=True)
        if not sound.commit:
            raise ExdateError("the ledger is empty, so there is nothing to sign.", "no_match")
        head = results.Checkpoint(sound.commit, sound.hash, self._now().replace(microsecond=0))
        checkpoints.write(head, Path(key), Path(output))
        return head

    def verify(
        self,
        *,
        head: str | None = None,
        checkpoint: Output | None = None,
        signers: Output | None = None,
        new_only: bool = False,
        progress: Progress | None = None,
    ) -> results.Verification:
        """Check the chain, the versions and the read tables; and that `head` is in the chain.

        A signed `checkpoint` may give the head. `new_only` then checks only the later hashes.
        """
        if (checkpoint is None) != (signers is None) or (head if checkpoint else new_only):
            raise ExdateError(
                "--checkpoint needs --signers, and no --head. --new-only needs both.",
                "invalid_argument",
            )
        signed = (
            checkpoints.read(Path(checkpoint), Path(signers)) if checkpoint and signers else None
        )
        if checkpoint is not None and not signed:
            problem = f"{checkpoint} was changed, or none of the listed signers has signed it."
            return results.Verification(False, 0, "", 0, None, problem)

        def check(log: Log) -> results.Verification:
            if signed and new_only:
                return verify.verify_since(log, signed[0].commit, signed[0].hash)
            return verify.verify(log, signed[0].hash if signed else head, progress)

        try:
            verdict = self._database.read(check, must_exist=True)
        except DamageError as error:
            return results.Verification(False, 0, "", 0, None, str(error))
        return replace(verdict, signer=signed[1] if signed else None)

    def rebuild(
        self, *, progress: Progress | None = None, dry_run: bool = False
    ) -> results.Verification:
        """Recreate every read table from the log. A damaged log is refused."""
        return self._database.write(
            lambda log: audit_backup.rebuild(log, progress), keep=not dry_run
        )

    def backup(self, path: Output, *, progress: Progress | None = None) -> results.Verification:
        """Copy the ledger as it stands to a new SQLite file. Writers can go on meanwhile."""

        def copy(log: Log, target: Log) -> results.Verification:
            sound, _ = verify.check_chain(log)
            audit_backup.copy(log, target, progress)
            return sound

        return self._database.read(
            lambda log: in_new_file(Path(path), partial(copy, log)), must_exist=True
        )

    def restore(
        self, backup: Target, *, progress: Progress | None = None, dry_run: bool = False
    ) -> results.Verification:
        """Load another ledger, such as a backup, into this empty one. The head stays the same."""

        def load(log: Log, target: Log) -> None:
            if not target.head.commit:
                audit_backup.copy(log, target, progress)
            elif target.head.hash != log.head.hash:
                raise ExdateError(
                    f"{self._database.name} already holds another ledger.", "ledger_not_empty"
                )

        def check_and_load(log: Log) -> results.Verification:
            sound, _ = verify.check_chain(log)
            self._database.write(partial(load, log), keep=not dry_run)
            return sound

        with closing(Database(backup, create=False)) as source:
            return source.read(check_and_load)
