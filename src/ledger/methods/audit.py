"""The methods of `Ledger` that prove the log, and look after it."""

from pathlib import Path

from ... import results
from ...adapters.store.target import Target
from ...domain.errors import ExdateError
from ..argument_types import DateLike, KnownAt, Output, Progress
from ..audit.backup import back_up, rebuild_read_tables, restore
from ..audit.replay.replay_day import replay_day
from ..audit.report import write_report
from ..audit.signing import sign_head
from ..audit.verify import verify_against_checkpoint, verify_ledger
from ..commit.base import Base


class Audit(Base):
    def replay(
        self, ex_date: DateLike, *, known_at: KnownAt = None, no_dues: bool = False
    ) -> results.Replay:
        """Work a day's adjustments, expiries and dues out again from the log alone, and compare.

        The commits that it reads are checked against their hashes. Damage or a disagreement
        raises nothing: the result's `ok` is false, and `damage` or `differences` says why.

        Args:
            ex_date: An Ex-date, an expiry date or a closed day.
            known_at: A commit number or a time. The default is the latest commit.
            no_dues: Leave out a closed day's dues, which take the whole log up to its close.

        Raises:
            ExdateError: `no_match`, if the day has nothing to replay.
        """
        day = self._day(ex_date)
        return self._database.read(
            lambda log: replay_day(log, day, known_at, with_dues=not no_dues)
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
        """Write the report of a day's replay, and return the replay as the report shows it.

        Args:
            ex_date: An Ex-date, an expiry date or a closed day.
            output: The file to write. Its name ends in .html or .xlsx.
            known_at: A commit number or a time. The default is the latest commit.
            member: Show only the verdict, the terms, and this member's own shares and dues.
            clearing_member: The same, for a clearing member.

        Raises:
            ExdateError: `invalid_argument` if `output` has another ending, and `no_match` if the
                day has nothing to replay.
        """
        return write_report(
            self._database,
            self._day(ex_date),
            known_at,
            Path(output),
            member=member,
            clearing_member=clearing_member,
        )

    def checkpoint(self, *, key: Output, output: Output) -> results.Checkpoint:
        """Check the hash chain, and sign its head. `verify` can later prove the log against it.

        Args:
            key: The path of an SSH key, for OpenSSH's `ssh-keygen -Y sign`.
            output: The checkpoint file to write. The signature goes beside it, with .sig added.

        Raises:
            ExdateError: `signing_failed`, or `no_match` if the ledger is empty.
            DamageError: The log is not as it was written.
        """
        return sign_head(self._database, Path(key), Path(output), self._now)

    def verify(
        self,
        *,
        head: str | None = None,
        checkpoint: Output | None = None,
        signers: Output | None = None,
        new_only: bool = False,
        progress: Progress | None = None,
    ) -> results.Verification:
        """Check the hash chain, each stream's versions, and the read tables against the log.

        Damage raises nothing: the result's `ok` is false, and `problem` says why.

        Args:
            head: A commit's hash that was kept elsewhere. It must be in the chain.
            checkpoint: A file from `checkpoint()`, whose hash is used in place of `head`.
            signers: OpenSSH's file of allowed signers, one of whom must have signed that.
            new_only: Check only the hashes of the commits after the checkpoint.
            progress: Called now and then with the events done and the events in all.

        Raises:
            ExdateError: `no_ledger`, or `invalid_argument` for options that do not go together.
        """
        if checkpoint is None and signers is None and not new_only:
            return verify_ledger(self._database, head, progress)
        if checkpoint is None or signers is None or head:
            raise ExdateError(
                "--checkpoint needs --signers, and no --head. --new-only needs both.",
                "invalid_argument",
            )
        return verify_against_checkpoint(
            self._database, checkpoint, signers, new_only=new_only, progress=progress
        )

    def rebuild(
        self, *, progress: Progress | None = None, dry_run: bool = False
    ) -> results.Verification:
        """Recreate every read table from the log. Writers wait until it is done.

        Args:
            progress: Called now and then with the events done and the events in all.
            dry_run: Do all the work, and then roll it back.

        Raises:
            DamageError: The log is not as it was written. Nothing is changed.
        """
        return rebuild_read_tables(self._database, progress, dry_run=dry_run)

    def backup(self, path: Output, *, progress: Progress | None = None) -> results.Verification:
        """Copy the ledger, as at its latest commit, to a new SQLite file. Writers go on meanwhile.

        Args:
            path: The file to create. It appears only once it is complete.
            progress: Called now and then with the events done and the events in all.

        Raises:
            ExdateError: `no_ledger`, or `unwritable_file` if the file exists already.
            DamageError: The log is not as it was written.
        """
        return back_up(self._database, Path(path), progress)

    def restore(
        self, backup: Target, *, progress: Progress | None = None, dry_run: bool = False
    ) -> results.Verification:
        """Load another ledger, such as a backup, into this empty one. Every hash stays the same.

        Args:
            backup: The ledger to copy, as anything that `Ledger.open` takes.
            progress: Called now and then with the events done and the events in all.
            dry_run: Do all the work, and then roll it back.

        Raises:
            ExdateError: `no_ledger` if there is no such backup, and `ledger_not_empty` if this
                ledger holds anything other than that backup.
            DamageError: The backup's log is not as it was written.
        """
        return restore(self._database, backup, progress, dry_run=dry_run)
