"""Importing files or FIX messages: reading them as records, and recording those."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

from ...adapters.store.callbacks import items_of, progress_to
from ...domain.commits import SourceFile
from ...domain.errors import ExdateError, Faults, Place, StorageError
from ...domain.market import Market
from ...results import Recording
from ..argument_types import File, LayoutLike, Progress
from ..commit.command import Command, handler_of
from ..commit.committer import Committer, WriteOptions
from ..commit.unit_of_work import UnitOfWork
from .correction_reports import corrections_with_prefix, entry_corrected_by
from .entry_history import entry_histories
from .record import Record, RecordAll, count_of, readable_again, record_placed

if TYPE_CHECKING:
    from ...adapters.input_files import InputFiles


@dataclass(frozen=True)
class ImportFiles(Command[Recording]):
    """Record what some files or FIX messages hold.

    This command has open files, so it cannot be stored. A proposal stores a `RecordAll` instead.
    """

    name: ClassVar[str] = "import"
    result_type: ClassVar = Recording
    flags_in_text: ClassVar = ("amend",)

    inputs: "InputFiles"
    identity: list[object]  # What tells this import from another: hashes, and how to read them.
    estimated_records: float  # Infinite if it is unknown.
    amend: bool
    progress: Progress | None = None

    @property
    def subject(self) -> None:
        return None

    @property
    def record_count(self) -> float:
        return self.estimated_records

    def source_files(self, result: Recording) -> Sequence[SourceFile]:
        return self.inputs.files

    def arguments(self) -> dict[str, Any]:
        return {"_asked": self.identity}  # Stored digests of requests cover this key: keep it.


def open_files(
    paths: Sequence[File],
    market: Market,
    *,
    kind: str | None,
    date_order: str | None,
    decimal_mark: str | None,
    layout: LayoutLike,
    amend: bool,
    progress: Progress | None,
) -> ImportFiles:
    from ...adapters.input_files import InputFiles  # The readers are slow to load.

    inputs = InputFiles(paths, kind, date_order, decimal_mark, layout, market=market)
    identity: list[object] = [file.sha256 for file in inputs.files]
    identity += [kind, date_order, decimal_mark]
    if isinstance(layout, Mapping):
        identity.append(layout)
    return ImportFiles(inputs, identity, inputs.rows, amend, progress)


def open_messages(
    messages: Iterable[str | bytes],
    market: Market,
    options: WriteOptions,
    *,
    layout: LayoutLike,
    amend: bool,
) -> ImportFiles:
    from ...adapters.input_files import InputFiles  # The readers are slow to load.

    if isinstance(messages, str | bytes):
        messages = [messages]
    messages = readable_again(messages, options)
    identity: list[object] = []  # Only a request id needs it, and making it reads every message.
    if options.request_id is not None:
        identity = [*map(repr, messages), layout if isinstance(layout, Mapping) else None]
    inputs = InputFiles((), layout=layout, messages=messages, market=market)
    return ImportFiles(inputs, identity, count_of(messages), amend)


def execute_and_close(
    committer: Committer, command: ImportFiles, options: WriteOptions
) -> Recording:
    """Carry an import out. A refusal that a layout would settle comes with a draft of one."""
    with closing(command.inputs), command.inputs.drafting():
        if "statement" in command.inputs.kinds:
            raise ExdateError(
                "a statement goes to reconcile. Import it as balances.", "invalid_argument"
            )
        return committer.execute(command, options)


@handler_of(ImportFiles)
def import_files(unit_of_work: UnitOfWork, command: ImportFiles) -> Recording:
    inputs = command.inputs
    session = unit_of_work.log.session
    if unit_of_work.market != inputs.market:
        raise StorageError(
            "the market's settings changed while the files were opened. Try again.",
            "write_conflict",
        )
    inputs.look_up_ids_with(
        lambda entry_id: bool(entry_histories(unit_of_work, [entry_id])),
        partial(_entries_by_fix_report, unit_of_work),
    )
    # An iterator of messages is the calling application's code, and runs inside our transaction.
    inputs.wrap_host_messages_with(partial(items_of, session))

    faults = Faults()
    placed: Iterable[tuple[Place, Record]]
    placed = inputs.records(faults, progress_to(session, command.progress))
    if unit_of_work.is_proposal:  # Its approval records these, and reads no file.
        placed = list(placed)
        unit_of_work.command_to_propose = RecordAll([item for _, item in placed], command.amend)
    recording = record_placed(
        unit_of_work, placed, faults, amend=command.amend, files_by_origin=inputs.files_by_origin
    )
    warnings = (*inputs.warnings, *recording.warnings)
    return replace(recording, warnings=warnings, readings=inputs.readings())


def _entries_by_fix_report(unit_of_work: UnitOfWork, report_id: str) -> dict[str, str]:
    """Map a FIX report's id to the trade that it corrected.

    The FIX reader writes an id as TAG=VALUE, such as "571=R7". With no value, as in "1003=", it
    asks for all the reports that are known by that tag.
    """
    if report_id.endswith("="):
        return corrections_with_prefix(unit_of_work, report_id)
    entry_id = entry_corrected_by(unit_of_work, report_id)
    return {} if entry_id is None else {report_id: entry_id}
