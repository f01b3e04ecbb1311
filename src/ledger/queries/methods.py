"""The methods of `Ledger` that answer questions.

`as_of` is a business date. `known_at` is a commit number or a time.
"""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Literal, Unpack, overload

from ... import results
from ...domain import values
from ...domain.errors import LedgerWarning
from ...results import Rows, Stream
from ..base import Day, File, Layout, Output
from ..loading.market import calendar_of, market_of
from . import actions, check, commits, end_of_day, history, position_report, positions, statement
from .view import Filters, KnownAt
from .viewer import Viewer


class Queries(Viewer):
    def positions(
        self, *, as_of: Day | None = None, known_at: KnownAt = None, **filters: Unpack[Filters]
    ) -> Rows[results.Holding]:
        """The positions that are not flat, by account and contract."""
        with self._view(known_at, as_of, filters) as view:
            return positions.positions(view)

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
            return positions.open_interest(view, by)

    @overload
    def end_of_day(
        self, date: Day, *, to: None = None, known_at: KnownAt = None, **filters: Unpack[Filters]
    ) -> Rows[results.DailyPosition]: ...
    @overload
    def end_of_day(
        self, date: Day, *, to: Day, known_at: KnownAt = None, **filters: Unpack[Filters]
    ) -> Stream[results.DailyPosition]: ...
    def end_of_day(
        self,
        date: Day,
        *,
        to: Day | None = None,
        known_at: KnownAt = None,
        **filters: Unpack[Filters],
    ) -> Rows[results.DailyPosition] | Stream[results.DailyPosition]:
        """The daily record of every position that was held or moved; with `to`, day after day."""
        first, last = self._date_range(self._day(date), to)
        with self._view(known_at, first, filters) as view:
            if to is None:
                return end_of_day.end_of_day(view, first)
            calendar, reopen = calendar_of(view.log, view.known), self._again(view)
        days = calendar.between(first, last)

        def parts() -> Iterator[Rows[results.DailyPosition]]:
            for day in days:
                with reopen(day, filters) as view:
                    part = end_of_day.end_of_day(view, day)
                yield part
            if not days:
                closed = f"{calendar.market.name} is closed from {first} to {last}."
                yield Rows(warnings=[LedgerWarning(closed, "market_closed")])

        return Stream(parts, last, view.known)

    def position_report(
        self, date: Day, output: Output, *, known_at: KnownAt = None, **filters: Unpack[Filters]
    ) -> Rows[results.PositionReport]:
        """Write a FIX PositionReport for each position, as FIXML (.xml) or tag=value (.fix)."""
        from ...adapters.fix.writer import Batch, writer_for

        day, write = self._day(date), writer_for(Path(output))
        self._database.refuse_as_output(Path(output))
        with self._view(known_at, day, filters) as view:
            rows = position_report.position_report(view, day)
            time = view.log.seal(view.known).time if view.known else self._now()
            currency = market_of(view.log, view.known).currency
        write(Batch(day, rows.commit, time, currency, rows))
        return rows

    def statement(
        self,
        date: Day,
        *,
        by: Literal["account", "member", "clearing-member", "clearing_member"] = "account",
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
    ) -> results.Statement:
        """What is due for a day. Once the day is closed, this never changes."""
        day = self._day(date)
        only = {"account": account, "member": member, "clearing_member": clearing_member}
        with self._view(known_at, day) as view:
            return statement.statement(view, day, by, only)

    def check(self, *, as_of: Day | None = None, known_at: KnownAt = None) -> Rows[results.Finding]:
        """The findings. The default date is the latest with a trade or a price."""
        with self._view(known_at, as_of) as view:
            return check.check(view, self._now())

    def reconcile(
        self,
        statement: File | Iterable[results.Holding],
        *,
        as_of: Day | None = None,
        known_at: KnownAt = None,
        decimal_mark: Literal["point", "comma"] | None = None,
        layout: Layout = None,
        **filters: Unpack[Filters],
    ) -> Rows[results.Break]:
        """The breaks between a statement and the ledger. The filters apply to both."""
        from . import reconcile

        lines = reconcile.read(statement, decimal_mark, layout, self._market())
        with self._view(known_at, as_of, filters) as view:
            return reconcile.reconcile(view, lines)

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
            return actions.records(view, id)

    def allocation(
        self, id: str, *, known_at: KnownAt = None, **filters: Unpack[Filters]
    ) -> Rows[results.AccountShare]:
        """Each account's exact share in an applied action, and its rounded result."""
        with self._view(known_at) as view:
            return actions.allocation(view, id, filters)

    def status(self, *, known_at: KnownAt = None) -> results.Status:
        with self._view(known_at) as view:
            return commits.status(view, self._now())

    def commits(self, *, limit: int = 20, known_at: KnownAt = None) -> Rows[results.Commit]:
        """The latest commits, oldest first, without their events."""
        with self._view(known_at) as view:
            return commits.commits(view, limit)

    def feed(
        self, *, after: int = 0, limit: int = 100, hash: str | None = None
    ) -> list[results.Commit]:
        """The next whole commits, with their events. Resume after the last number handled.

        Give that commit's `hash` too. A ledger that was restored from a backup reuses numbers.
        """
        with self._database.read() as log:
            return commits.feed(log, after or 0, limit, hash)
