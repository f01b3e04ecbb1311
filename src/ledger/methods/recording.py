"""The methods of `Ledger` that record entries and facts."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Literal, Unpack

from ... import results
from ...adapters.store.callbacks import hosts_own_errors, items_of, progress_to
from ...domain.commits import Command
from ...domain.errors import ExdateError, Faults, StorageError
from ..argument_types import File, LayoutLike, Progress
from ..commit.committer import Committer, WriteOptions
from ..commit.unit_of_work import UnitOfWork
from ..recording import record as recording_record
from ..recording.entry_history import histories, noted
from ..recording.record import Record

if TYPE_CHECKING:
    from ...adapters.input_files import InputFiles


class RecordingMethods(Committer):
    def record(
        self, records: Iterable[Record], *, amend: bool = False, **signature: Unpack[WriteOptions]
    ) -> results.Recording:
        """Record trades, balances, transfers, exercises, memberships and prices, all or none.

        An `Amend` or a `Cancel` among them is carried out in its turn.
        """
        if isinstance(records, Iterator) and _is_kept(signature):
            with hosts_own_errors():
                records = list(records)
        count = len(records) if isinstance(records, Collection) else math.inf

        def work(unit: UnitOfWork) -> results.Recording:
            return recording_record.record(
                unit, recording_record.numbered(records, unit), Faults(), amend=amend
            )

        kept = [*records] if isinstance(records, Iterable) and _is_kept(signature) else ()
        command = Command("record", amend=amend).given(first=[kept], amend=amend)
        return self._commit(command, work, (), count, **signature)

    def import_files(
        self,
        *paths: File,
        kind: str | None = None,
        amend: bool = False,
        date_order: Literal["dmy", "mdy", "ymd"] | None = None,
        decimal_mark: Literal["point", "comma"] | None = None,
        progress: Progress | None = None,
        layout: LayoutLike = None,
        **signature: Unpack[WriteOptions],
    ) -> results.Recording:
        """Record CSV files, workbooks and FIX trade reports, all in one commit or not at all."""
        from ...adapters.input_files import InputFiles

        inputs = InputFiles(paths, kind, date_order, decimal_mark, layout, market=self._market())
        asked = [*(file.sha256 for file in inputs.files), kind, date_order, decimal_mark]
        asked_with = [*asked, layout] if isinstance(layout, Mapping) else asked
        return self._import(inputs, amend, progress, inputs.rows, signature, asked_with)

    def import_messages(
        self,
        messages: Iterable[str | bytes],
        *,
        layout: LayoutLike = None,
        amend: bool = False,
        **signature: Unpack[WriteOptions],
    ) -> results.Recording:
        """Record the TradeCaptureReports among messages that your FIX engine received."""
        from ...adapters.input_files import InputFiles

        if isinstance(messages, str | bytes):
            messages = [messages]
        asked: list[object] = []
        if _is_kept(signature):
            messages = list(messages)
            asked = [*map(repr, messages), layout if isinstance(layout, Mapping) else None]
        count = len(messages) if isinstance(messages, Collection) else math.inf
        inputs = InputFiles((), layout=layout, messages=messages, market=self._market())
        return self._import(inputs, amend, None, count, signature, asked)

    def _import(
        self,
        inputs: "InputFiles",
        amend: bool,
        progress: Progress | None,
        count: float,
        signature: WriteOptions,
        asked: object,
    ) -> results.Recording:
        command = Command("import", amend=amend).given(_asked=asked)

        def work(unit: UnitOfWork) -> results.Recording:
            if unit.market != inputs.market:
                raise StorageError(
                    "the market's settings changed while the files were opened. Try again.",
                    "write_conflict",
                )
            faults = Faults()
            inputs.look_up_ids_with(
                lambda id: bool(histories(unit, [id])), lambda start: noted(unit, start)
            )
            inputs.guard_the_hosts_with(partial(items_of, unit.session))
            placed = inputs.records(faults, progress_to(unit.session, progress))
            if signature.get("propose"):  # Its approval records these, and reads no file.
                placed = iter(read := list(placed))
                command.given(first=[[record for _, record in read]], amend=amend)
            done = recording_record.record(unit, placed, faults, amend=amend)
            warnings = (*inputs.warnings, *done.warnings)
            return replace(done, warnings=warnings, readings=inputs.readings())

        with closing(inputs), inputs.drafting():
            if "statement" in inputs.kinds:
                raise ExdateError(
                    "a statement goes to reconcile. Import it as balances.", "invalid_argument"
                )
            return self._commit(command, work, inputs.files, count, **signature)


def _is_kept(signature: WriteOptions) -> bool:
    """Whether the request itself must be known, and not only carried out."""
    return bool(signature.get("propose") or signature.get("request_id") is not None)
