"""The methods of `Ledger` that answer questions.

`as_of` is a business date. `known_at` is a commit number or a time.
"""

import datetime
from pathlib import Path
from typing import Literal, Unpack, overload

from ... import results
from ...domain import values
from ...domain.errors import ExdateError
from ...domain.facts.abandonments import Abandonment
from ...domain.facts.cash import Cash
from ...results import Rows, Stream
from ..actions.queries import allocation, list_actions
from ..argument_types import DateLike, KnownAt, Output
from ..controls.check import list_findings
from ..reporting.checklist import checklist, default_date
from ..reporting.commits import feed, latest_commits
from ..reporting.daily_positions import daily_positions
from ..reporting.facts import find_facts
from ..reporting.history import history
from ..reporting.position_report import write_position_report
from ..reporting.positions import open_interest, open_positions
from ..reporting.status import status
from ..settlement import deliveries, end_of_day, explain, statement
from ..view.query_context import Filters
from .viewer import Viewer


class Queries(Viewer):
    def positions(
        self, *, as_of: DateLike | None = None, known_at: KnownAt = None, **filters: Unpack[Filters]
    ) -> Rows[results.Holding]:
        """Return the positions that are not flat, by account and then by contract.

        A quantity is in contracts, and is negative for a short.

        Args:
            as_of: The business date at whose close to take them. The default is all dates.
            known_at: A commit number or a time. The default is the latest commit.

        Raises:
            ExdateError: `unknown_commit`, if the ledger has no commit `known_at`.
        """
        return self._ask(open_positions, known_at, as_of, filters)

    def open_interest(
        self,
        *,
        by: Literal["contract", "member"] = "contract",
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        **filters: Unpack[Filters],
    ) -> Rows[results.OpenInterest]:
        """Return the long, short and net number of contracts that are held in each contract.

        Args:
            by: "member" gives a row for each member's part of each contract.
            as_of: The business date at whose close to take them. The default is all dates.
            known_at: A commit number or a time. The default is the latest commit.
        """
        return self._ask(lambda query: open_interest(query, by), known_at, as_of, filters)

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
        """Return the daily record of each position that was held or moved on a day.

        A row has the opening and closing quantity, the price, the value and the variation. A
        figure whose price or size is missing is None, and the answer has a warning.

        Args:
            date: The business date.
            to: A last date. The answer then covers each business day from `date` to this one,
                and is read a day at a time as you iterate.
            known_at: A commit number or a time. The default is the latest commit.
        """
        period = self._period(self._day(date), to)
        if to is None:
            return self._ask(end_of_day.end_of_day, known_at, period.first, filters)
        return daily_positions(self._database, known_at, period, filters)

    def position_report(
        self,
        date: DateLike,
        output: Output,
        *,
        known_at: KnownAt = None,
        **filters: Unpack[Filters],
    ) -> Rows[results.PositionReport]:
        """Write a FIX PositionReport for each position of a day, and return what was written.

        Args:
            date: The business date.
            output: The file to write. A name in .xml gives FIXML, and one in .fix tag=value.
            known_at: A commit number or a time. The default is the latest commit.

        Raises:
            ExdateError: `invalid_argument`, if `output` has another ending.
        """
        day = self._day(date)
        return write_position_report(
            self._database, known_at, day, filters, Path(output), self._now
        )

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
        """Return the market's settings, as they were at a commit or a time, or as they are now."""
        return self._ask(lambda query: query.view.market(), known_at)

    def history(
        self,
        *,
        account: str,
        contract: str,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
    ) -> Rows[results.HistoryLine]:
        """Return every movement of one position, corrections included, with a running quantity.

        Where an action closed the position out and reopened it under another code, the history
        follows it, both backwards and forwards.

        Args:
            account: The position's account.
            contract: Any of the codes that the position has had.
            as_of: The last business date. The default is all dates.
            known_at: A commit number or a time. The default is the latest commit.

        Raises:
            ExdateError: `no_match`, if the account has never had a movement in the contract.
        """
        position = Filters(
            account=values.name(account, "account"), contract=values.name(contract, "contract")
        )
        return self._ask(history, known_at, as_of, position)

    def actions(
        self,
        id: str | None = None,
        *,
        underlying: str | None = None,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
    ) -> Rows[results.ActionRecord]:
        """Return the corporate actions by Ex-date, withdrawn ones too, each with its history.

        Args:
            id: Only the action with this id.
            underlying: Only the actions on this underlying.
            as_of: The last Ex-date. The default is all dates.
            known_at: A commit number or a time. The default is the latest commit.

        Raises:
            ExdateError: `unknown_action`, if no action has the `id`.
        """
        filters = Filters(underlying=underlying)
        return self._ask(lambda query: list_actions(query, id), known_at, as_of, filters)

    def allocation(
        self, id: str, *, known_at: KnownAt = None, **filters: Unpack[Filters]
    ) -> Rows[results.AccountShare]:
        """Return each account's exact share in an applied action, and its rounded result.

        `member` and `clearing_member` go by the memberships on the action's last day to trade.

        Args:
            id: The action's id.
            known_at: A commit number or a time. The default is the latest commit.

        Raises:
            ExdateError: `unknown_action`, or `action_not_applied`.
        """
        return self._ask(lambda query: allocation(query.view, id, filters), known_at)

    def status(self, *, known_at: KnownAt = None) -> results.Status:
        """Return the ledger's state in a few figures: its head, and what is open or left to do.

        It runs the controls to count the findings, so it takes about as long as `check`.

        Args:
            known_at: A commit number or a time. The default is the latest commit.
        """
        return self._ask(lambda query: status(query.view, self._now()), known_at)

    def checklist(self, *, known_at: KnownAt = None) -> results.Checklist:
        """Return the next day to close, and how far each of its steps has come.

        That is the business day after the last close. Before the first close, it is the latest
        day with a trade or a price. Each step names the command that takes it further.

        Args:
            known_at: A commit number or a time. An earlier commit is judged at its own time.
        """
        return self._ask(lambda query: checklist(query.view, self._now()), known_at)

    def default_date(self, *, known_at: KnownAt = None) -> datetime.date | None:
        """Return the business date to show to someone who has named none.

        That is the last closed day. Before the first close, it is the latest day with a trade or
        a price, or else with any entry. It is None if the ledger has no such day.

        Args:
            known_at: A commit number or a time. The default is the latest commit.
        """
        return self._ask(lambda query: default_date(query.view), known_at)

    def find_facts(self, id: str, *, known_at: KnownAt = None) -> Rows[Cash | Abandonment]:
        """Return the cash entry and the abandonment that have an id, as they were last amended.

        Cancelled ones are left out. For a trade, a transfer or an exercise, use `journal(id=...)`.

        Args:
            id: The exact id. Text that no record has gives no rows.
            known_at: A commit number or a time. The default is the latest commit.
        """
        if not isinstance(id, str):
            raise ExdateError(f"id must be text, not {type(id).__name__}.", "invalid_value")
        return self._ask(lambda query: find_facts(query.view, id), known_at)

    def commits(self, *, limit: int = 20, known_at: KnownAt = None) -> Rows[results.Commit]:
        """Return the latest commits, oldest first, without their events.

        Args:
            limit: How many to return at most, from 1.
            known_at: The last commit's number, or a time. The default is the latest commit.
        """
        return self._ask(lambda query: latest_commits(query.view, limit), known_at)

    def feed(
        self, *, after: int = 0, limit: int = 100, hash: str | None = None
    ) -> list[results.Commit]:
        """Return the next whole commits, oldest first, with their events.

        Args:
            after: The number of the last commit that you have handled. 0 starts at the first.
            limit: How many commits to return at most, from 1.
            hash: The hash of commit `after`. Give it, because a ledger that was restored from a
                backup uses the same numbers again for other commits.

        Raises:
            ExdateError: `cursor_not_in_chain` if this ledger has no such commit with that
                `hash`, and `unknown_commit` if no `hash` is given and `after` is past the head.
        """
        return self._database.read(lambda log: feed(log, after or 0, limit, hash))
