"""The methods of `Ledger` that prove the log, and look after it."""

from contextlib import closing
from pathlib import Path

from ... import results
from ...adapters.store.address import Target
from ...adapters.store.database import Database, new_file
from ...domain.errors import DamageError, ExdateError
from ..base import Base, Day, Output, Progress
from ..queries.view import KnownAt
from . import integrity, replay


class Audit(Base):
    def replay(self, ex_date: Day, *, known_at: KnownAt = None) -> results.Replay:
        """Recompute a day's adjustments and expiries from the log alone, checking its chain."""
        with self._database.read() as log:
            return replay.replay(log, self._day(ex_date), known_at)

    def report(self, ex_date: Day, output: Output, *, known_at: KnownAt = None) -> results.Replay:
        """Write the Ex-date report, as .html or .xlsx, and return the replay that it shows."""
        from .report import writer_for

        self._database.refuse_as_output(Path(output))
        write = writer_for(Path(output))
        replayed = self.replay(ex_date, known_at=known_at)
        write(replayed)
        return replayed

    def verify(
        self, *, head: str | None = None, progress: Progress | None = None
    ) -> results.Verification:
        """Check the chain, the versions and the read tables; and that `head` is in the chain."""
        try:
            with self._database.read(must_exist=True) as log:
                return integrity.verify(log, head, progress)
        except DamageError as error:
            return results.Verification(False, 0, "", 0, None, str(error))

    def rebuild(
        self, *, progress: Progress | None = None, dry_run: bool = False
    ) -> results.Verification:
        """Recreate every read table from the log. A damaged log is refused."""
        with self._database.write(keep=not dry_run) as log:
            return integrity.rebuild(log, progress)

    def backup(self, path: Output, *, progress: Progress | None = None) -> results.Verification:
        """Copy the ledger as it stands to a new SQLite file. Writers can go on meanwhile."""
        with self._database.read(must_exist=True) as log, new_file(Path(path)) as target:
            sound, _ = integrity.check_chain(log)
            integrity.copy(log, target, progress)
        return sound

    def restore(
        self, backup: Target, *, progress: Progress | None = None, dry_run: bool = False
    ) -> results.Verification:
        """Load another ledger, such as a backup, into this empty one. The head stays the same."""
        with closing(Database(backup, create=False)) as source, source.read() as log:
            sound, _ = integrity.check_chain(log)
            with self._database.write(keep=not dry_run) as target:
                if target.head.commit and target.head.hash != log.head.hash:
                    raise ExdateError(
                        f"{self._database.name} already holds another ledger.", "ledger_not_empty"
                    )
                if not target.head.commit:
                    integrity.copy(log, target, progress)
        return sound
