"""The methods of `Ledger` that answer questions.

`as_of` is a business date. `known_at` is a commit number or a time.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Literal, Unpack, overload

from ... import results
from ...domain import values
from ...domain.errors import LedgerWarning
from ...results import Rows, Stream
from ..actions import queries
from ..argument_types import DateLike, KnownAt, Output
from ..controls.check import check, list_findings
from ..reporting import commits, history, position_report, positions
from ..settlement import deliveries, end_of_day, explain, statement
from ..view.by_log.calendar import calendar_of, market_of
from ..view.query_context import Filters, QueryContext
from .viewer import Viewer


class Queries(Viewer):
    def positions(
        self, *, as_of: DateLike | None = None, known_at: KnownAt = None, **filters: Unpack[Filters]
    ) -> Rows[results.Holding]:
        """The positions that are not flat, by account and contract."""
        return self._ask(positions.positions, known_at, as_of, filters)

    def open_interest(
        self,
        *,
        by: Literal["contract", "member"] = "contract",
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        **filters: Unpack[Filters],
    ) -> Rows[results.OpenInterest]:
        """Long, short and net for each contract, or for each member's part of each."""
        return self._ask(lambda view: positions.open_interest(view, by), known_at, as_of, filters)

    @overload
    def end_of_day(
        self,
        date: DateLike,
        *,
        to: None = None,
        known_at: KnownAt = None,
        **filters: Unpack[Filters],
    ) -> Rows[results.DailyPosition]: ...
    @overload
    def end_of_day(
        self, date: DateLike, *, to: DateLike, known_at: KnownAt = None, **filters: Unpack[Filters]
    ) -> Stream[results.DailyPosition]: ...
    def end_of_day(
        self,
        date: DateLike,
        *,
        to: DateLike | None = None,
        known_at: KnownAt = None,
        **filters: Unpack[Filters],
    ) -> Rows[results.DailyPosition] | Stream[results.DailyPosition]:
        """The daily record of every position that was held or moved; with `to`, day after day."""
        first, last = self._date_range(self._day(date), to)
        if to is None:
            return self._ask(end_of_day.end_of_day, known_at, first, filters)
        pinned = self._pin(known_at, first, filters)
        calendar = pinned.ask(lambda view: calendar_of(view.log, view.known))

        def parts() -> Iterator[Rows[results.DailyPosition]]:
            days = calendar.between(first, last)
            yield from (replace(pinned, as_of=day).ask(end_of_day.end_of_day) for day in days)
            if not days:
                closed = f"{calendar.market.name} is closed from {first} to {last}."
                yield Rows(warnings=[LedgerWarning(closed, "market_closed")])

        return Stream(parts, last, pinned.known)

    def position_report(
        self,
        date: DateLike,
        output: Output,
        *,
        known_at: KnownAt = None,
        **filters: Unpack[Filters],
    ) -> Rows[results.PositionReport]:
        """Write a FIX PositionReport for each position, as FIXML (.xml) or tag=value (.fix)."""
        from ...adapters.fix.writer import PositionReportBatch, writer_for

        day, write = self._day(date), writer_for(Path(output))

        def batch(view: QueryContext) -> tuple[PositionReportBatch, Rows[results.PositionReport]]:
            rows = position_report.position_report(view, day)
            time = view.log.seal(view.known).time if view.known else self._now()
            return PositionReportBatch(
                day, rows.commit, time, market_of(view.log, view.known).currency, rows
            ), rows

        reports, rows = self._ask(batch, known_at, day, filters)
        write(reports)
        return rows

    def statement(
        self,
        date: DateLike,
        *,
        to: DateLike | None = None,
        by: Literal["account", "member", "clearing-member", "clearing_member"] = "account",
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
    ) -> results.Statement:
        """What is due for a day, or each day of a period. A closed day's never changes."""
        day, last = self._day(date), None if to is None else self._day(to, "the last date")
        only = {"account": account, "member": member, "clearing_member": clearing_member}
        return self._ask(lambda view: statement.statement(view, day, last, by, only), known_at, day)

    def explain(
        self,
        date: DateLike,
        *,
        account: str,
        member: str | None = None,
        clearing_member: str | None = None,
        known_at: KnownAt = None,
    ) -> Rows[results.DueLine]:
        """The lines of an account's due. For a closed day, they are as known at that close."""
        day, name = self._day(date), values.name(account, "account")
        only = {"account": name, "member": member, "clearing_member": clearing_member}
        return self._ask(lambda view: explain.explain(view, day, only), known_at, day)

    def deliveries(
        self,
        date: DateLike,
        *,
        by: Literal["account", "member", "clearing-member", "clearing_member"] = "account",
        known_at: KnownAt = None,
        **filters: Unpack[Filters],
    ) -> Rows[results.Delivery]:
        """The shares and cash of the physically settled futures that expire on a day."""
        day = self._day(date)
        return self._ask(lambda view: deliveries.deliveries(view, by), known_at, day, filters)

    def check(
        self, *, as_of: DateLike | None = None, known_at: KnownAt = None, all: bool = False
    ) -> Rows[results.Finding]:
        """The findings that stand; with `all`, the acknowledged ones too.

        The default date is the latest with a trade or a price.
        """
        return self._ask(
            lambda query: list_findings(query, self._now(), acknowledged_too=all), known_at, as_of
        )

    def market(self, *, known_at: KnownAt = None) -> results.Market:
        """The market's settings."""
        return self._ask(lambda view: market_of(view.log, view.known), known_at)

    def history(
        self,
        *,
        account: str,
        contract: str,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
    ) -> Rows[results.HistoryLine]:
        """Every movement of one position, followed through its old and new strikes."""
        position = Filters(
            account=values.name(account, "account"), contract=values.name(contract, "contract")
        )
        return self._ask(history.history, known_at, as_of, position)

    def actions(
        self,
        id: str | None = None,
        *,
        underlying: str | None = None,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
    ) -> Rows[results.ActionRecord]:
        """The corporate actions by Ex-date, each with its history."""
        return self._ask(
            lambda view: queries.records(view, id), known_at, as_of, Filters(underlying=underlying)
        )

    def allocation(
        self, id: str, *, known_at: KnownAt = None, **filters: Unpack[Filters]
    ) -> Rows[results.AccountShare]:
        """Each account's exact share in an applied action, and its rounded result."""
        return self._ask(lambda view: queries.allocation(view, id, filters), known_at)

    def status(self, *, known_at: KnownAt = None) -> results.Status:

        def status(view: QueryContext) -> results.Status:
            return commits.status(view, check(view.view, None, self._now())[1])

        return self._ask(status, known_at)

    def commits(self, *, limit: int = 20, known_at: KnownAt = None) -> Rows[results.Commit]:
        """The latest commits, oldest first, without their events."""
        return self._ask(lambda view: commits.commits(view, limit), known_at)

    def feed(
        self, *, after: int = 0, limit: int = 100, hash: str | None = None
    ) -> list[results.Commit]:
        """The next whole commits, with their events. Resume after the last number handled.

        Give that commit's `hash` too. A ledger that was restored from a backup reuses numbers.
        """
        return self._database.read(lambda log: commits.feed(log, after or 0, limit, hash))
