"""Exporting the published data model as Parquet, from the log alone.

Each run adds the commits that the folder lacks, in parts. A *part* is a run of commits, with one
file for each table that they add rows to.

The export decodes the very bytes that it hashes, and a part is published only once its commits have
given their hashes. So damage never reaches the folder.
"""

import json
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from ...adapters.files.export_folder import ExportFolder, Manifest, local_folder, locked_folder
from ...adapters.files.parquet_tables import InexactFigure, TableWriter
from ...adapters.store import log_search, schema
from ...adapters.store.callbacks import hosts_own_errors
from ...adapters.store.database import Database
from ...adapters.store.log import Log
from ...adapters.store.mapper import MAPPER
from ...domain.aggregate import Event
from ...domain.errors import DamageError, ExdateError, LedgerWarning
from ...domain.positions.movements import Movement
from ...projections.data_model import definition as model
from ...projections.data_model.event_rows import TOPICS_THAT_REPLACE, movement_row, other_rows
from ...results import Export, ExportedTable
from ...results.optional_arrow import import_pyarrow
from ..argument_types import Output, Progress
from .log_checks import DamagedCommitError, check_head, checked_text
from .replay.stored_lines import split_line

EVENTS_IN_A_PART = 2_000_000
"""A part ends with the commit that takes it to this many events. A killed run loses one part."""

# `commits` is published last, so a reader that finds a commit there has all of its rows.
_TABLES = (model.INEXACT_FIGURES, *model.MODEL_TABLES)


def export(database: Database, name: Output, progress: Progress | None, *, insist: bool) -> Export:
    """Bring a folder up to the ledger's latest commit."""
    import_pyarrow("export")
    path = local_folder(name)

    def export_log(log: Log) -> Export:
        empty = Manifest(model.MODEL, 0, schema.GENESIS)
        with locked_folder(path, empty, [table.name for table in _TABLES]) as folder:
            before = folder.manifest
            _refuse_another_chain(log, folder)
            check_head(log)
            folder.recover()
            _Run(log, folder, progress, insist=insist).add_new_commits()
            return _result(path, before, folder.manifest)

    return database.read(export_log, must_exist=True)


def _refuse_another_chain(log: Log, folder: ExportFolder) -> None:
    exported = folder.manifest
    log.refuse_if_ahead(exported.commit)  # A standby that is merely behind is told so.
    if exported.commit > log.head.commit:
        problem = f"has commit {exported.commit}, and this ledger ends at {log.head.commit}"
    elif log.hash_of(exported.commit) != exported.hash:
        problem = f"has another commit {exported.commit} than this ledger has"
    else:
        return
    raise ExdateError(
        f"{folder.path} {problem}. It is the export of another ledger, or this one was restored or "
        "rewritten since. Export to a new folder.",
        "cursor_not_in_chain",
    )


class _Run:
    """One run of the export, over one snapshot of the log."""

    def __init__(
        self, log: Log, folder: ExportFolder, progress: Progress | None, *, insist: bool
    ) -> None:
        self._log = log
        self._folder = folder
        self._progress = progress
        self._insist = insist
        self._events_done = 0
        self._events_in_all = log.last_id(log.head.commit) - log.last_id(folder.manifest.commit)
        # Those of the part that is being written.
        self._writers: dict[model.ModelTable, TableWriter] = {}

    def add_new_commits(self) -> None:
        if not self._folder.manifest.files:
            self._add_empty_files()
        for commits in self._parts():
            self._add_part(commits)

    def _add_empty_files(self) -> None:
        """Give each table a file with no rows. Most engines refuse to read an empty folder."""
        with self._open_writers():
            for table in model.MODEL_TABLES:
                self._writers[table].create_file()
        no_rows = {table.name: 0 for table in model.MODEL_TABLES}
        only_commit_zero = range(1)
        self._folder.add_part(only_commit_zero, schema.GENESIS, no_rows)

    def _parts(self) -> Iterator[range]:
        log = self._log
        done = self._folder.manifest.commit
        end_of_log = log.last_id(log.head.commit)
        while done < log.head.commit:
            id_to_reach = min(log.last_id(done) + EVENTS_IN_A_PART, end_of_log)
            last, _ = log_search.commit_holding(log.session, id_to_reach)
            if not done < last <= log.head.commit:
                raise DamagedCommitError(log, done + 1, "a seal is out of place.")
            yield range(done + 1, last + 1)
            done = last

    def _add_part(self, commits: range) -> None:
        with self._open_writers():
            self._write_rows_of(commits)
            # The inexact figures come last, because writing any other table may find more.
            for table in (*model.MODEL_TABLES, model.INEXACT_FIGURES):
                self._writers[table].write_rows()
        rows_by_table = {
            table.name: writer.rows_written
            for table, writer in self._writers.items()
            if writer.rows_written
        }
        self._folder.add_part(commits, self._log.hash_of(commits[-1]), rows_by_table)

    def _open_writers(self) -> ExitStack:
        closers = ExitStack()
        for table in _TABLES:
            writer = TableWriter(table, self._folder.draft_of(table.name), self._note_inexact)
            closers.callback(writer.close)
            self._writers[table] = writer
        return closers

    def _write_rows_of(self, commits: range) -> None:
        around = _EventsInTheLog(self._log, commits)
        for commit_number, text in checked_text(self._log, commits[0], commits[-1]):
            lines = text.split(b"\n")[:-1]  # Nothing follows the last line's newline.
            try:
                self._take_rows(lines, commit_number, around)
            except DamagedCommitError:
                raise
            except ExdateError as error:
                raise DamagedCommitError(self._log, commit_number, error) from None
            for writer in self._writers.values():
                writer.write_if_full()
            self._report_progress(len(lines))

    def _take_rows(self, lines: list[bytes], commit_number: int, around: "_EventsInTheLog") -> None:
        movement_rows = self._writers[model.MOVEMENTS].rows
        for line in lines:
            event = MAPPER.decode(*split_line(line))
            if isinstance(event, Movement):
                movement_rows.append(movement_row(event, commit_number))
            else:
                for table, row in other_rows(event, commit_number, around):
                    self._writers[table].rows.append(row)

    def _report_progress(self, more_events: int) -> None:
        self._events_done += more_events
        if self._progress:
            with hosts_own_errors():
                self._progress(self._events_done, self._events_in_all)

    def _note_inexact(self, figure: InexactFigure) -> None:
        table = figure.table
        cells = {column.name: cell for column, cell in zip(table.columns, figure.row, strict=True)}
        commit_number = cells["commit_number"]
        exact = f"{figure.exact:f}"
        if not self._insist:
            places = model.DECIMAL_PLACES[figure.column.type]
            raise ExdateError(
                f"commit {commit_number} has the {figure.column.name} {exact} in {table.name}. "
                f"That column holds {model.DECIMAL_DIGITS - places} digits before the point and "
                f"{places} after it. Add --insist to round such figures, and list them in "
                f"{model.INEXACT_FIGURES.name}.",
                "limit_exceeded",
            )
        whole_row = json.dumps(cells, default=str, ensure_ascii=False)
        written = None if figure.written is None else f"{figure.written:f}"
        row = (table.name, figure.column.name, exact, written, whole_row, commit_number)
        self._writers[model.INEXACT_FIGURES].rows.append(row)


class _EventsInTheLog:
    """Finds the neighbours of the events of one part. It is an `event_rows.EventsAround`."""

    def __init__(self, log: Log, commits: range) -> None:
        self._log = log
        self._checked_commits: set[int] = set()
        # The hashes of this part's own commits are checked before it is published.
        self._id_before_part = log.last_id(commits[0] - 1)
        # By the stream and version of each event that a later one replaces, the later one's commit.
        self._replaced_in: dict[tuple[str, int], int] = {}
        for ids in log_search.blocks(self._id_before_part, log.last_id(commits[-1])):
            rows = log_search.later_versions(log.session, TOPICS_THAT_REPLACE, ids[0] - 1, ids[-1])
            for commit_number, row in log_search.with_commits(log.session, rows):
                replaced = (str(row.originator_id), row.originator_version - 1)
                self._replaced_in[replaced] = commit_number

    def is_replaced_in_its_commit(self, event: Event, commit_number: int) -> bool:
        return self._replaced_in.get((event.originator_id, event.version)) == commit_number

    def before(self, event: Event) -> Event:
        row = self._log.recorder.select_event(event.originator_id, event.version - 1)
        if row is None:
            raise DamageError(f"version {event.version - 1} of {event.originator_id} is missing.")
        if row.id <= self._id_before_part:
            self._check_commit_holding(row.id)
        return MAPPER.to_domain_event(row)

    def _check_commit_holding(self, id: int) -> None:
        """Hash an earlier commit again, in case it was changed since it was exported."""
        commit_number, _ = log_search.commit_holding(self._log.session, id)
        if commit_number not in self._checked_commits:
            for _ in checked_text(self._log, commit_number, commit_number):
                pass  # Only the hash matters.
            self._checked_commits.add(commit_number)


def _result(path: Path, before: Manifest, after: Manifest) -> Export:
    tables = []
    for table in model.MODEL_TABLES:
        rows = after.rows_of(table.name)
        tables.append(ExportedTable(table.name, rows - before.rows_of(table.name), rows))
    warnings = []
    if inexact := after.rows_of(model.INEXACT_FIGURES.name):
        warnings.append(
            LedgerWarning(
                f"figures in this export that did not fit their columns: {inexact:,}. Each is "
                f"rounded or null, and is listed in {path / model.INEXACT_FIGURES.name}.",
                "inexact_figure",
            )
        )
    return Export(
        folder=str(path),
        commit=after.commit,
        hash=after.hash,
        commits_added=after.commit - before.commit,
        tables=tuple(tables),
        warnings=tuple(warnings),
    )
