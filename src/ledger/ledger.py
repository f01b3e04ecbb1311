"""The `Ledger`: every use case, each in one transaction."""

import os
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Literal, Self, Unpack

from .. import results
from ..adapters.store.database import Database, Target, new_file
from ..domain import values
from ..domain.actions import Action
from ..domain.allocation import Allocation
from ..domain.calendar import business_date
from ..domain.commits import SourceFile
from ..domain.errors import DamageError, ExdateError, Faults
from ..results import Rows
from . import (
    corporate_actions,
    end_of_day,
    expiring,
    history,
    integrity,
    queries,
    recording,
    replaying,
)
from .committing import REHEARSED_ROWS, Committer, Signature, with_reason
from .integrity import Progress
from .recording import Record
from .unit import Unit
from .view import Day, Filters, KnownAt, View, view_of

File = str | os.PathLike[str]
Figure = Decimal | int | str


class Ledger:
    """A position ledger. It keeps no state between calls, so threads can share one."""

    def __init__(
        self, database: Database, actor: str | None, clock: Callable[[], datetime]
    ) -> None:
        self._database, self._clock = database, clock
        self._commit = Committer(database, actor, clock).commit

    @classmethod
    def open(
        cls,
        target: Target,
        *,
        actor: str | None = None,
        timeout: float = 30,
        create: bool = True,
        clock: Callable[[], datetime] = lambda: datetime.now(UTC),
    ) -> Self:
        """Open a SQLite path, a URL, or the host's SQLAlchemy Engine or Connection.

        On a Connection, writes join the host's transaction, and the host commits them.
        The first write creates the ledger, and until then it reads as empty; with `create`
        false, a missing ledger is refused instead. A writer waits `timeout` seconds for the lock.
        """
        return cls(Database(target, timeout=timeout, create=create), actor, clock)

    def close(self) -> None:
        """Close our own connections. A host's stay open."""
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    # Writes

    def record(
        self, records: Iterable[Record], *, amend: bool = False, **signature: Unpack[Signature]
    ) -> results.Recording:
        """Record trades, balances, transfers, exercises, memberships and prices, all or none."""

        def work(unit: Unit) -> results.Recording:
            return recording.record(unit, recording.numbered(records), Faults(), amend=amend)

        small = isinstance(records, Collection) and len(records) <= REHEARSED_ROWS
        return self._commit("record" + " --amend" * amend, work, (), small, **signature)

    def import_files(
        self,
        *paths: File,
        kind: str | None = None,
        amend: bool = False,
        date_order: Literal["dmy", "mdy", "ymd"] | None = None,
        decimal_mark: Literal["point", "comma"] | None = None,
        progress: Progress | None = None,
        **signature: Unpack[Signature],
    ) -> results.Recording:
        """Record tables from CSV files or workbooks, all in one commit or not at all."""
        from ..adapters.files.tables import Tables

        with closing(Tables(paths, kind, date_order, decimal_mark)) as tables:

            def work(unit: Unit) -> results.Recording:
                faults = Faults()
                unit.warnings += tables.warnings
                return recording.record(unit, tables.records(faults, progress), faults, amend=amend)

            small = tables.rows <= REHEARSED_ROWS
            return self._commit(
                "import" + " --amend" * amend, work, tables.files, small, **signature
            )

    def cancel(
        self, id: str, *, kind: str | None = None, **signature: Unpack[Signature]
    ) -> results.Cancellation:
        """Cancel a trade, transfer or exercise. It needs a reason."""
        id = with_reason("cancel", id, signature)
        return self._commit(
            f"cancel {id}", lambda unit: recording.cancel(unit, id, kind), **signature
        )

    def announce(
        self, action: Action, *, amend: bool = False, **signature: Unpack[Signature]
    ) -> results.Announcement:
        """Record an action's terms. No position moves until `apply`."""
        if not isinstance(action, Action):
            raise ExdateError("announce takes an Action, from read_action or Action.from_terms.")
        # Stored terms must read back, even if someone built them by dataclasses.replace.
        action = replace(Action.from_terms(action.to_terms()), document=action.document)
        files = [SourceFile(d.name, d.sha256) for d in [action.document] if d]
        return self._commit(
            f"announce {action.id}" + " --amend" * amend,
            lambda unit: corporate_actions.announce(unit, action, amend=amend),
            files,
            **signature,
        )

    def apply(
        self,
        id: str,
        *,
        close: Figure | None = None,
        fx: Figure | None = None,
        factor: Figure | Fraction | None = None,
        strike_factor: Figure | Fraction | None = None,
        allocation: Allocation = "nearest",
        insist: bool = False,
        **signature: Unpack[Signature],
    ) -> results.Application:
        """Adjust every position for an announced action.

        `close` and `fx` are LDT's, in rand. `factor` and `strike_factor` are the exchange's, if
        it publishes them. `insist` accepts a close or rate that is far from the notice's example.
        """
        id = values.name(id, "the id")
        inputs = corporate_actions.checked_inputs(close, fx, factor, strike_factor, allocation)
        return self._commit(
            f"apply {id}",
            lambda unit: corporate_actions.apply(unit, id, inputs, insist=insist),
            **signature,
        )

    def reverse(self, id: str, **signature: Unpack[Signature]) -> results.Receipt:
        """Undo an applied action, which may then be amended and applied anew. It needs a reason."""
        id = with_reason("reverse", id, signature)
        return self._commit(
            f"reverse {id}", lambda unit: corporate_actions.reverse(unit, id), **signature
        )

    def expire(
        self, through: Day, *, amend: bool = False, **signature: Unpack[Signature]
    ) -> results.Expiry:
        """Close what is left in the contracts that expire up to a date; `amend` moves it back."""
        day, today = values.day(through, "the date"), business_date(self._clock())
        return self._commit(
            f"expire {day}" + " --amend" * amend,
            lambda unit: expiring.expire(unit, day, today, amend=amend),
            **signature,
        )

    # Queries. `as_of` is a business date; `known_at` is a commit number or a time.

    def positions(
        self, *, as_of: Day | None = None, known_at: KnownAt = None, **filters: Unpack[Filters]
    ) -> Rows[results.Holding]:
        """The positions that are not flat, by account and contract."""
        with self._view(known_at, as_of, filters) as view:
            return queries.positions(view)

    def open_interest(
        self,
        *,
        by: Literal["contract", "member"] = "contract",
        as_of: Day | None = None,
        known_at: KnownAt = None,
        **filters: Unpack[Filters],
    ) -> Rows[results.OpenInterest]:
        """Long, short and net for each contract, or for each member's part of each."""
        with self._view(known_at, as_of, filters) as view:
            return queries.open_interest(view, by)

    def end_of_day(
        self, date: Day, *, known_at: KnownAt = None, **filters: Unpack[Filters]
    ) -> Rows[results.DailyPosition]:
        """The daily record of every position that was held or moved."""
        day = values.day(date, "the date")
        with self._view(known_at, day, filters) as view:
            return end_of_day.end_of_day(view, day)

    def reconcile(
        self,
        statement: File | Iterable[results.Holding],
        *,
        as_of: Day | None = None,
        known_at: KnownAt = None,
        decimal_mark: Literal["point", "comma"] | None = None,
        **filters: Unpack[Filters],
    ) -> Rows[results.Break]:
        """The breaks between a statement and the ledger. The filters apply to both."""
        from . import reconciling

        lines = reconciling.read(statement, decimal_mark)
        with self._view(known_at, as_of, filters) as view:
            return reconciling.reconcile(view, lines)

    def history(
        self, *, account: str, contract: str, as_of: Day | None = None, known_at: KnownAt = None
    ) -> Rows[results.HistoryLine]:
        """Every movement of one position, followed through its old and new strikes."""
        position = Filters(
            account=values.name(account, "account"), contract=values.name(contract, "contract")
        )
        with self._view(known_at, as_of, position) as view:
            return history.history(view)

    def actions(
        self,
        id: str | None = None,
        *,
        underlying: str | None = None,
        as_of: Day | None = None,
        known_at: KnownAt = None,
    ) -> Rows[results.ActionRecord]:
        """The corporate actions by Ex-date, each with its history."""
        with self._view(known_at, as_of, Filters(underlying=underlying)) as view:
            return corporate_actions.records(view, id)

    def allocation(
        self, id: str, *, known_at: KnownAt = None, **filters: Unpack[Filters]
    ) -> Rows[results.AccountShare]:
        """Each account's exact share in an applied action, and its rounded result."""
        with self._view(known_at) as view:
            return corporate_actions.allocation(view, id, filters)

    def status(self, *, known_at: KnownAt = None) -> results.Status:
        with self._view(known_at) as view:
            return queries.status(view)

    def commits(self, *, limit: int = 20, known_at: KnownAt = None) -> Rows[results.Commit]:
        """The latest commits, oldest first, without their events."""
        with self._view(known_at) as view:
            return queries.commits(view, limit)

    def feed(self, *, after: int = 0, limit: int = 100) -> list[results.Commit]:
        """The next whole commits, with their events. Resume after the last number handled."""
        with self._database.read() as log:
            return queries.feed(log, after or 0, limit)

    # Audit and operations

    def replay(self, ex_date: Day, *, known_at: KnownAt = None) -> results.Replay:
        """Recompute a day's adjustments and expiries from the log alone, and compare."""
        with self._view(known_at) as view:
            return replaying.replay(view.log, values.day(ex_date, "the date"), view.known)

    def report(self, ex_date: Day, output: File, *, known_at: KnownAt = None) -> results.Replay:
        """Write the Ex-date report, as .html or .xlsx, and return the replay that it shows."""
        from .reporting import writer_for

        write = writer_for(Path(output))
        replay = self.replay(ex_date, known_at=known_at)
        write(replay)
        return replay

    def verify(
        self, *, head: str | None = None, progress: Progress | None = None
    ) -> results.Verification:
        """Check the chain, the versions and the read tables; and that `head` is in the chain."""
        try:
            with self._database.read() as log:
                return integrity.verify(log, head, progress)
        except DamageError as error:
            return results.Verification(False, 0, "", 0, None, str(error))

    def rebuild(
        self, *, progress: Progress | None = None, dry_run: bool = False
    ) -> results.Verification:
        """Recreate every read table from the log. A damaged log is refused."""
        with self._database.write(keep=not dry_run) as log:
            return integrity.rebuild(log, progress)

    def backup(self, path: File, *, progress: Progress | None = None) -> results.Verification:
        """Copy the ledger as it stands to a new SQLite file. Writers can go on meanwhile."""
        with self._database.read() as log, new_file(Path(path)) as target:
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
                if target.head.commit and target.head != log.head:
                    raise ExdateError(f"{self._database.name} already holds another ledger.")
                if not target.head.commit:
                    integrity.copy(log, target, progress)
        return sound

    @contextmanager
    def _view(
        self, known_at: KnownAt, as_of: Day | None = None, filters: Filters | None = None
    ) -> Iterator[View]:
        with self._database.read() as log:
            yield view_of(log, known_at, as_of, **(filters or {}))
