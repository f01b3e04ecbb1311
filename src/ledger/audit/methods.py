"""The methods of `Ledger` that prove the log, and look after it."""

from contextlib import closing
from functools import partial
from pathlib import Path

from ... import results
from ...adapters.store.address import Target
from ...adapters.store.database import Database, in_new_file
from ...adapters.store.log import Log
from ...domain.errors import DamageError, ExdateError
from ..base import Base, Day, Output, Progress
from ..queries.view import KnownAt
from . import integrity, replay


class Audit(Base):
    def replay(self, ex_date: Day, *, known_at: KnownAt = None) -> results.Replay:
        """Recompute a day's adjustments and expiries from the log alone, checking its chain."""
        day = self._day(ex_date)
        return self._database.read(lambda log: replay.replay(log, day, known_at))

    def report(self, ex_date: Day, output: Output, *, known_at: KnownAt = None) -> results.Replay:
        """Write the Ex-date report, as .html or .xlsx, and return the replay that it shows."""
        from .report import writer_for

        write = writer_for(Path(output))
        replayed = self.replay(ex_date, known_at=known_at)
        write(replayed)
        return replayed

    def verify(
        self, *, head: str | None = None, progress: Progress | None = None
    ) -> results.Verification:
        """Check the chain, the versions and the read tables; and that `head` is in the chain."""
        try:
            return self._database.read(
                lambda log: integrity.verify(log, head, progress), must_exist=True
            )
        except DamageError as error:
            return results.Verification(False, 0, "", 0, None, str(error))

    def rebuild(
        self, *, progress: Progress | None = None, dry_run: bool = False
    ) -> results.Verification:
        """Recreate every read table from the log. A damaged log is refused."""
        return self._database.write(lambda log: integrity.rebuild(log, progress), keep=not dry_run)

    def backup(self, path: Output, *, progress: Progress | None = None) -> results.Verification:
        """Copy the ledger as it stands to a new SQLite file. Writers can go on meanwhile."""

        def copy(log: Log, target: Log) -> results.Verification:
            sound, _ = integrity.check_chain(log)
            integrity.copy(log, target, progress)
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
                integrity.copy(log, target, progress)
            elif target.head.hash != log.head.hash:
                raise ExdateError(
                    f"{self._database.name} already holds another ledger.", "ledger_not_empty"
                )

        def check_and_load(log: Log) -> results.Verification:
            sound, _ = integrity.check_chain(log)
            self._database.write(partial(load, log), keep=not dry_run)
            return sound

        with closing(Database(backup, create=False)) as source:
            return source.read(check_and_load)
