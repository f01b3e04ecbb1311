"""Rebuilding the read tables from the log, and copying the log out and in.

Each of these checks the log first, and refuses a damaged one. Read tables are never copied: they
are folded anew from the log.
"""

from contextlib import closing
from pathlib import Path

from ...adapters.store import schema
from ...adapters.store.callbacks import progress_to
from ...adapters.store.database import Database, in_new_file
from ...adapters.store.index_checks import IndexFault, check_indexes, repair_indexes
from ...adapters.store.log import Log
from ...adapters.store.target import Target
from ...domain.errors import ExdateError
from ...projections import tables
from ...results import Verification
from ..argument_types import Progress
from .log_checks import check_log
from .reprojection import project_log


def rebuild_read_tables(
    database: Database, progress: Progress | None, *, dry_run: bool
) -> Verification:
    """Repair any faulty index, and fold the read tables anew.

    A sound index is left alone, so that a role which does not own the tables can rebuild them.
    """

    def find_faults(log: Log) -> list[IndexFault]:
        all_tables = [schema.events, *tables.in_format(log.head.format)]
        return check_indexes(log.session, all_tables, log.head.format).faults

    faults = database.read(find_faults)

    def rebuild(log: Log) -> Verification:
        repair_indexes(log.session, faults)  # First, because the log is read through its indexes.
        verdict = check_log(log)
        schema.clear_read_tables(log.session, log.head)
        project_log(log, log.session, progress_to(log.session, progress))
        return verdict

    return database.write(rebuild, keep=not dry_run)


def back_up(database: Database, path: Path, progress: Progress | None) -> Verification:
    """Copy a ledger to a new SQLite file, which appears only once it is complete."""

    def check_and_copy(source: Log, target: Log) -> Verification:
        verdict = check_log(source)
        _copy(source, target, progress)
        return verdict

    def copy_to_new_file(source: Log) -> Verification:
        return in_new_file(path, lambda target: check_and_copy(source, target))

    return database.read(copy_to_new_file, must_exist=True)


def restore(
    database: Database, backup: Target, progress: Progress | None, *, dry_run: bool
) -> Verification:
    """Copy a backup into an empty ledger. Repeating it changes nothing."""

    def copy_if_empty(source: Log, target: Log) -> None:
        if not target.head.commit:
            _copy(source, target, progress)
        elif target.head.hash != source.head.hash:
            raise ExdateError(f"{database.name} already holds another ledger.", "ledger_not_empty")

    def check_and_load(source: Log) -> Verification:
        verdict = check_log(source)
        database.write(lambda target: copy_if_empty(source, target), keep=not dry_run)
        return verdict

    with closing(Database(backup, create=False)) as backup_database:
        return backup_database.read(check_and_load)


def _copy(source: Log, target: Log, progress: Progress | None) -> None:
    """Copy a checked log into an empty ledger, row for row, so that the hashes stay the same."""
    for page in source.pages(through=source.end()):
        target.recorder.insert_events(page)
    project_log(source, target.session, progress_to(target.session, progress))
    # The head names the source's last commit. But the tables are the target's own: they are in its
    # format, and were just folded, so they are not `stale` (missing rows) even if the source's are.
    schema.move_head(target.session, source.head._replace(format=target.head.format, stale=0))
