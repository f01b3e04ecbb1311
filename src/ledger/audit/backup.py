"""Rebuilding the read tables from the log, and copying the log."""

from ...adapters.store import schema
from ...adapters.store.callbacks import progress_to
from ...adapters.store.log import Log
from ...results import Verification
from ..argument_types import Progress
from .verify import check_chain, project_log


def rebuild(log: Log, progress: Progress | None) -> Verification:
    sound, _ = check_chain(log)
    schema.clear_read_tables(log.session, log.head)
    project_log(log, log.session, progress_to(log.session, progress))
    return sound


def copy(source: Log, target: Log, progress: Progress | None) -> None:
    """Copy a checked log into an empty ledger, row for row, so that the hashes stay the same."""
    for page in source.pages(through=source.end()):
        target.recorder.insert_events(page)
    project_log(source, target.session, progress_to(target.session, progress))
    schema.move_head(target.session, source.head._replace(format=target.head.format, stale=0))
