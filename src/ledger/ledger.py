"""`Ledger`: the one public class. Each method checks its arguments, and calls one use case.

A write builds a command and hands it to the committer. A query opens a read transaction and calls
a function with a view of the ledger. No rule is here.
"""

import copy
import dataclasses
import datetime
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Literal, Self, TypeVar, overload

from .. import results
from ..adapters.store.callbacks import hosts_own_errors
from ..adapters.store.database import Database
from ..adapters.store.target import Target
from ..domain import values
from ..domain.actions import Action
from ..domain.errors import ExdateError
from ..domain.facts.abandonments import Abandonment
from ..domain.facts.cash import Cash
from ..domain.market import Allocation, TimestampedDate
from ..results import Rows, Stream
from .actions.announce import AnnounceAction
from .actions.apply import ApplyAction
from .actions.expire import ExpireContracts
from .actions.freeze import FreezeAllocation
from .actions.queries import allocation, kept_document, list_actions, save_document
from .actions.reverse import ReverseAction, WithdrawAction
from .argument_types import (
    DateLike,
    FigureLike,
    File,
    GroupBy,
    KnownAt,
    LayoutLike,
    Output,
    Progress,
)
from .audit.backup import back_up, rebuild_read_tables, restore
from .audit.replay.replay_day import replay_day
from .audit.report import write_report
from .audit.signing import sign_head
from .audit.verify import verify_against_checkpoint, verify_ledger
from .commit.committer import CommitObserver, Committer, WriteOptions
from .controls.acknowledge import AcknowledgeFindings
from .controls.check import list_findings
from .controls.reconcile import own_date, read_statement, reconcile
from .controls.record_statement import RecordStatement
from .governance.approve import approve, reject
from .governance.configure import ConfigureMarket
from .governance.proposals import list_proposals
from .recording.cancel import CancelById
from .recording.import_files import execute_and_close, open_files, open_messages
from .recording.record import Record, RecordAll
from .recording.undo import UndoCommit
from .reporting.amendments import amendments
from .reporting.checklist import checklist, default_date
from .reporting.commits import feed, latest_commits
from .reporting.daily_positions import daily_positions
from .reporting.facts import find_facts
from .reporting.history import history
from .reporting.journal import JournalFilter, journal
from .reporting.memberships import list_memberships
from .reporting.position_report import write_position_report
from .reporting.positions import changes_since, large_positions, open_interest, open_positions
from .reporting.prices import settlement_prices
from .reporting.status import status
from .settlement import deliveries, end_of_day, explain, statement
from .settlement.close_day import CloseDay
from .settlement.declare import DeclareClosure, DeclareOpening
from .view.period import Period
from .view.query_context import Filters, QueryContext, query_context

_Reply = TypeVar("_Reply")


def _system_clock() -> datetime.datetime:
    return datetime.datetime.now(datetime.UTC)


def _read_clock(clock: Callable[[], datetime.datetime]) -> datetime.datetime:
    with hosts_own_errors():
        return clock().astimezone(datetime.UTC)


class Ledger:
    """A position ledger. Get one from `Ledger.open`. Threads can share it.

    Each write is one commit, which is stored whole or not at all. Each takes these options:

        actor: Who is writing. The default is the ledger's, or else the login name.
        reason: Why, for the auditor. Taking anything back, or changing a closed day, needs one.
        dry_run: Do all the work and return the receipt, but store nothing.
        propose: Store only what the write would do, for someone else to `approve`.
        request_id: Any id of your own. If the same request comes again with it, nothing is done,
            and the result is the first one's, as a `results.Repeat` too.

    Each query is as known at one commit: `known_at` is its number or a time, by default the latest.
    `as_of` is a business date. The filters `account`, `member`, `clearing_member`, `underlying` and
    `contract` must all hold, where they are given.
    """

    def __init__(
        self,
        database: Database | None = None,
        actor: str | None = None,
        clock: Callable[[], datetime.datetime] = _system_clock,
        **_: object,
    ) -> None:
        if not isinstance(database, Database):
            raise TypeError('Ledger is not called directly. Use Ledger.open("x.db").')
        self._database = database
        self._now = partial(_read_clock, clock)
        self._committer = Committer(database, actor, self._now)

    @classmethod
    def open(
        cls,
        target: Target,
        *,
        actor: str | None = None,
        timeout: float = 30,
        create: bool = True,
        clock: Callable[[], datetime.datetime] = _system_clock,
    ) -> Self:
        """Open a ledger. The first write creates it, and until then it reads as empty.

        Args:
            target: A SQLite path, a URL, or the host's SQLAlchemy Engine or Connection, or its
                psycopg connection. On a connection, writes join the host's transaction, and the
                host commits them.
            actor: Who makes the writes that name nobody. The default is the login name.
            timeout: How many seconds to wait for the database, at most.
            create: If false, a ledger that does not exist is refused with `no_ledger`.
            clock: Gives the present time, with a zone.
        """
        return cls(Database(target, timeout=timeout, create=create), actor, clock)

    def close(self) -> None:
        """Close the connections that the ledger made. A host's stay open."""
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    # Recording

    def record(
        self,
        records: Iterable[Record],
        *,
        amend: bool = False,
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        propose: bool = False,
        request_id: str | None = None,
    ) -> results.Recording:
        """Record entries and facts, all or none. An `Amend` or `Cancel` is carried out in its turn.

        Args:
            records: Trades, balances, transfers, exercises, memberships, prices, cash entries,
                distributions, given allocations and abandonments.
            amend: Let other details replace the recorded ones, where they would be refused.
        """
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        return self._committer.execute(RecordAll.of(records, options, amend=amend), options)

    def import_files(
        self,
        *paths: File,
        kind: str | None = None,
        amend: bool = False,
        date_order: Literal["dmy", "mdy", "ymd"] | None = None,
        decimal_mark: Literal["point", "comma"] | None = None,
        progress: Progress | None = None,
        layout: LayoutLike = None,
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        propose: bool = False,
        request_id: str | None = None,
    ) -> results.Recording:
        """Record CSV files, workbooks and FIX trade reports, all in one commit or not at all."""
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        command = open_files(
            paths,
            self.market(),
            kind=kind,
            date_order=date_order,
            decimal_mark=decimal_mark,
            layout=layout,
            amend=amend,
            progress=progress,
        )
        return execute_and_close(self._committer, command, options)

    def import_messages(
        self,
        messages: Iterable[str | bytes],
        *,
        layout: LayoutLike = None,
        amend: bool = False,
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        propose: bool = False,
        request_id: str | None = None,
    ) -> results.Recording:
        """Record the TradeCaptureReports among messages that your FIX engine received."""
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        command = open_messages(messages, self.market(), options, layout=layout, amend=amend)
        return execute_and_close(self._committer, command, options)

    def cancel(
        self,
        id: str,
        *,
        kind: str | None = None,
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        propose: bool = False,
        request_id: str | None = None,
    ) -> results.Cancellation:
        """Cancel a trade, transfer, exercise, cash entry, abandonment or distribution.

        It needs a reason. A distribution's id is DATE:CONTRACT:TYPE. `kind` is needed only where
        records of several kinds have the id.
        """
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        return self._committer.execute(CancelById(id, kind), options)

    def undo(
        self,
        commit: int,
        *,
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        propose: bool = False,
        request_id: str | None = None,
    ) -> results.Undoing:
        """Take back all that one import, record or cancel did. It needs a reason."""
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        return self._committer.execute(UndoCommit(commit), options)

    # Corporate actions and expiry

    def announce(
        self,
        action: Action,
        *,
        amend: bool = False,
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        propose: bool = False,
        request_id: str | None = None,
    ) -> results.Announcement:
        """Record an action's terms. No position moves until `apply`."""
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        return self._committer.execute(AnnounceAction(action, amend), options)

    def apply(
        self,
        id: str,
        *,
        close: FigureLike | None = None,
        fx: FigureLike | None = None,
        factor: FigureLike | Fraction | None = None,
        strike_factor: FigureLike | Fraction | None = None,
        allocation: Allocation | None = None,
        insist: bool = False,
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        propose: bool = False,
        request_id: str | None = None,
    ) -> results.Application:
        """Adjust every position for an announced action.

        Args:
            id: The action's id.
            close: The share's closing price on the last day to trade.
            fx: The exchange rate on that day, for an amount in another currency.
            factor: The position factor, if the exchange publishes it.
            strike_factor: The strike factor, if the exchange publishes it.
            allocation: How holdings are rounded to whole contracts. The default is the market's.
            insist: Accept a close or rate that is far from the notice's example, or from the
                ledger's own futures prices.
        """
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        command = ApplyAction(id, close, fx, factor, strike_factor, allocation, insist)
        return self._committer.execute(command, options)

    def reverse(
        self,
        id: str,
        *,
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        propose: bool = False,
        request_id: str | None = None,
    ) -> results.Receipt:
        """Undo an applied action, which may then be amended and applied anew. It needs a reason."""
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        return self._committer.execute(ReverseAction(id), options)

    def withdraw(
        self,
        id: str,
        *,
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        propose: bool = False,
        request_id: str | None = None,
    ) -> results.Receipt:
        """End an action that is not applied, until it is announced again. It needs a reason."""
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        return self._committer.execute(WithdrawAction(id), options)

    def freeze(
        self,
        id: str,
        *,
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        propose: bool = False,
        request_id: str | None = None,
    ) -> results.Recording:
        """Record an action's present allocation as given, so that no late entry moves it."""
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        return self._committer.execute(FreezeAllocation(id), options)

    def expire(
        self,
        through: DateLike,
        *,
        amend: bool = False,
        exercise: bool = False,
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        propose: bool = False,
        request_id: str | None = None,
    ) -> results.Expiry:
        """Close what is left in the contracts that expire up to a date.

        Args:
            through: The last expiry date. Whatever arrives later for those contracts expires too.
            amend: Move that date back.
            exercise: First exercise and assign the options that are in the money.
        """
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        command = ExpireContracts(self._day(through), exercise=exercise, amend=amend)
        return self._committer.execute(command, options)

    # The daily close

    def close_day(
        self,
        date: DateLike,
        *,
        insist: bool = False,
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        propose: bool = False,
        request_id: str | None = None,
    ) -> results.DayClose:
        """Fix what is due for a day. `insist` goes ahead despite findings, and needs a reason."""
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        return self._committer.execute(CloseDay(self._day(date), insist), options)

    def declare_closure(
        self,
        date: DateLike,
        *,
        withdraw: bool = False,
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        propose: bool = False,
        request_id: str | None = None,
    ) -> results.Receipt:
        """Record that the market is closed on a day, or `withdraw` that."""
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        return self._committer.execute(DeclareClosure(self._day(date), withdraw), options)

    def declare_opening(
        self,
        date: DateLike,
        *,
        withdraw: bool = False,
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        propose: bool = False,
        request_id: str | None = None,
    ) -> results.Receipt:
        """Record that the market has a session on a weekend or a holiday, or `withdraw` that."""
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        return self._committer.execute(DeclareOpening(self._day(date), withdraw), options)

    def statement(
        self,
        date: DateLike,
        *,
        to: DateLike | None = None,
        by: GroupBy = "account",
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
        by: GroupBy = "account",
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
        underlying: str | None = None,
        contract: str | None = None,
    ) -> Rows[results.Delivery]:
        """The shares and cash of the physically settled futures that expire on a day."""
        filters = _filters(account, member, clearing_member, underlying, contract)
        day = self._day(date)
        return self._ask(lambda view: deliveries.deliveries(view, by), known_at, day, filters)

    @overload
    def end_of_day(
        self,
        date: DateLike,
        *,
        to: None = None,
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
        underlying: str | None = None,
        contract: str | None = None,
    ) -> Rows[results.DailyPosition]: ...

    @overload
    def end_of_day(
        self,
        date: DateLike,
        *,
        to: DateLike,
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
        underlying: str | None = None,
        contract: str | None = None,
    ) -> Stream[results.DailyPosition]: ...

    def end_of_day(
        self,
        date: DateLike,
        *,
        to: DateLike | None = None,
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
        underlying: str | None = None,
        contract: str | None = None,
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
        filters = _filters(account, member, clearing_member, underlying, contract)
        period = self._period(self._day(date), to)
        if to is None:
            return self._ask(end_of_day.end_of_day, known_at, period.first, filters)
        return daily_positions(self._database, known_at, period, filters)

    def checklist(self, *, known_at: KnownAt = None) -> results.Checklist:
        """Return the next day to close, and how far each of its steps has come.

        That is the business day after the last close. Before the first close, it is the latest
        day with a trade or a price. Each step names the command that takes it further.

        Args:
            known_at: A commit number or a time. An earlier commit is judged at its own time.
        """
        return self._ask(lambda query: checklist(query.view, self._now()), known_at)

    # Controls

    def check(
        self, *, as_of: DateLike | None = None, known_at: KnownAt = None, all: bool = False
    ) -> Rows[results.Finding]:
        """The findings that stand; with `all`, the acknowledged ones too.

        The default date is the latest with a trade or a price.
        """
        return self._ask(
            lambda query: list_findings(query, self._now(), acknowledged_too=all), known_at, as_of
        )

    def acknowledge(
        self,
        *ids: str | Iterable[str],
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        propose: bool = False,
        request_id: str | None = None,
    ) -> results.Acknowledgement:
        """Accept findings by their ids, with their present figures. It needs a reason."""
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        return self._committer.execute(AcknowledgeFindings.of(ids), options)

    def reconcile(
        self,
        statement: File | Iterable[results.Holding],
        *,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        decimal_mark: Literal["point", "comma"] | None = None,
        layout: LayoutLike = None,
        record: bool = False,
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        request_id: str | None = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
        underlying: str | None = None,
        contract: str | None = None,
    ) -> Rows[results.Break]:
        """Return the breaks between a statement of positions and the ledger.

        The filters apply to both. With `record`, the statement is kept in the log, and each break
        is a finding until it is fixed.
        """
        filters = _filters(account, member, clearing_member, underlying, contract)
        given = read_statement(statement, decimal_mark, layout, self.market())
        compare = partial(reconcile, statement=given)
        if not record:
            return self._ask(compare, known_at, as_of, filters)
        if known_at is not None:
            raise ExdateError("--record takes no --known-at: it is now.", "invalid_argument")
        day = own_date(given) if as_of is None else self._day(as_of)
        options = WriteOptions(actor, reason, dry_run, request_id=request_id)
        receipt = self._committer.execute(RecordStatement(given, day, filters), options)
        if isinstance(receipt, results.Repeat):  # The stored reply has the rows, and no warnings.
            return self._ask(compare, receipt.commit, day, filters)
        receipt.breaks.commit = receipt.commit or receipt.breaks.commit
        return receipt.breaks

    def record_statement(
        self,
        statement: File | Iterable[results.Holding],
        as_of: DateLike,
        *,
        decimal_mark: Literal["point", "comma"] | None = None,
        layout: LayoutLike = None,
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        propose: bool = False,
        request_id: str | None = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
        underlying: str | None = None,
        contract: str | None = None,
    ) -> results.Reconciliation:
        """Do what `reconcile(record=True)` does, and return a receipt like any other write."""
        filters = _filters(account, member, clearing_member, underlying, contract)
        if propose:
            raise ExdateError("a statement cannot be proposed.", "invalid_argument")
        given = read_statement(statement, decimal_mark, layout, self.market())
        options = WriteOptions(actor, reason, dry_run, request_id=request_id)
        return self._committer.execute(RecordStatement(given, self._day(as_of), filters), options)

    # Settings and approvals

    def market(self, *, known_at: KnownAt = None) -> results.Market:
        """Return the market's settings, as they were at a commit or a time, or as they are now."""
        return self._ask(lambda query: query.view.market(), known_at)

    def configure(
        self,
        preset: File | Mapping[str, object] | None = None,
        file: File | Mapping[str, object] | None = None,
        *,
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        propose: bool = False,
        request_id: str | None = None,
    ) -> results.Configuration:
        """Record the market's settings: a preset's, a TOML file's, or a file's over a preset's.

        A mapping may stand for the file. A file alone changes only the keys that it gives.
        """
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        return self._committer.execute(ConfigureMarket.of(preset, file), options)

    def proposals(self, *, all: bool = False) -> Rows[results.Proposal]:
        """Return the proposals that wait. With `all`, those that have ended come too."""
        return self._database.read(lambda log: list_proposals(log, with_ended=all))

    def approve(
        self,
        proposal: int,
        *,
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        propose: bool = False,
        request_id: str | None = None,
    ) -> results.Receipt:
        """Carry out someone else's proposal, if it would still do what was shown.

        The result is that of the write itself, whose commit has the proposer as its actor.
        """
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        return approve(self._committer, proposal, options)

    def reject(
        self,
        proposal: int,
        *,
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        propose: bool = False,
        request_id: str | None = None,
    ) -> results.Receipt:
        """End a proposal without carrying it out. You may reject your own."""
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        return reject(self._committer, proposal, options)

    # Queries

    def positions(
        self,
        *,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
        underlying: str | None = None,
        contract: str | None = None,
    ) -> Rows[results.Holding]:
        """Return the positions that are not flat, by account and then by contract.

        A quantity is in contracts, and is negative for a short.

        Args:
            as_of: The business date at whose close to take them. The default is all dates.
            known_at: A commit number or a time. The default is the latest commit.

        Raises:
            ExdateError: `unknown_commit`, if the ledger has no commit `known_at`.
        """
        filters = _filters(account, member, clearing_member, underlying, contract)
        return self._ask(open_positions, known_at, as_of, filters)

    def open_interest(
        self,
        *,
        by: Literal["contract", "member"] = "contract",
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
        underlying: str | None = None,
        contract: str | None = None,
    ) -> Rows[results.OpenInterest]:
        """Return the long, short and net number of contracts that are held in each contract.

        Args:
            by: "member" gives a row for each member's part of each contract.
            as_of: The business date at whose close to take them. The default is all dates.
            known_at: A commit number or a time. The default is the latest commit.
        """
        filters = _filters(account, member, clearing_member, underlying, contract)
        return self._ask(lambda query: open_interest(query, by), known_at, as_of, filters)

    def position_report(
        self,
        date: DateLike,
        output: Output,
        *,
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
        underlying: str | None = None,
        contract: str | None = None,
    ) -> Rows[results.PositionReport]:
        """Write a FIX PositionReport for each position of a day, and return what was written.

        Args:
            date: The business date.
            output: The file to write. A name in .xml gives FIXML, and one in .fix tag=value.
            known_at: A commit number or a time. The default is the latest commit.

        Raises:
            ExdateError: `invalid_argument`, if `output` has another ending.
        """
        filters = _filters(account, member, clearing_member, underlying, contract)
        day = self._day(date)
        return write_position_report(
            self._database, known_at, day, filters, Path(output), self._now
        )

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
        self,
        id: str,
        *,
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
        underlying: str | None = None,
        contract: str | None = None,
    ) -> Rows[results.AccountShare]:
        """Return each account's exact share in an applied action, and its rounded result.

        `member` and `clearing_member` go by the memberships on the action's last day to trade.

        Args:
            id: The action's id.
            known_at: A commit number or a time. The default is the latest commit.

        Raises:
            ExdateError: `unknown_action`, or `action_not_applied`.
        """
        filters = _filters(account, member, clearing_member, underlying, contract)
        return self._ask(lambda query: allocation(query.view, id, filters), known_at)

    def status(self, *, known_at: KnownAt = None) -> results.Status:
        """Return the ledger's state in a few figures: its head, and what is open or left to do.

        It runs the controls to count the findings, so it takes about as long as `check`.

        Args:
            known_at: A commit number or a time. The default is the latest commit.
        """
        return self._ask(lambda query: status(query.view, self._now()), known_at)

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

    def journal(
        self,
        *,
        from_: DateLike | None = None,
        to: DateLike | None = None,
        cause: str | None = None,
        actor: str | None = None,
        commit: int | None = None,
        back_dated: bool = False,
        id: str | None = None,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
        underlying: str | None = None,
        contract: str | None = None,
    ) -> Stream[results.JournalLine]:
        """Return every movement and every correction, by business date and then by commit.

        The lines are read as you iterate, and all show the same commit. `member` and
        `clearing_member` go by the account's membership on each line's own date.

        Args:
            from_: The first business date, which is included.
            to: The last business date, which is included. `as_of` means the same.
            cause: Only lines with this cause, such as "traded" or "closed_out".
            actor: Only lines of the commits that this actor made.
            commit: Only lines of this commit.
            back_dated: Only lines dated earlier than a trade that was already recorded, and
                still current, when their commit was made.
            id: Only lines of the trade, transfer, exercise or action with this id.
            known_at: A commit number or a time. The default is the latest commit.

        Raises:
            ExdateError: `invalid_argument` for an unknown cause or a period that ends before it
                starts, and `unknown_commit`.
        """
        filters = _filters(account, member, clearing_member, underlying, contract)
        wanted = JournalFilter(
            period=self._period(from_, to, as_of),
            commit=commit,
            cause=cause,
            actor=actor,
            back_dated=back_dated,
            member=filters.pop("member", None),
            clearing_member=filters.pop("clearing_member", None),
            id=id,
        )
        return journal(self._database, known_at, filters, wanted)

    def changes(
        self,
        since: KnownAt,
        *,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
        underlying: str | None = None,
        contract: str | None = None,
    ) -> Rows[results.Change]:
        """Return the positions whose quantity differs from what was known at an earlier commit.

        Args:
            since: The earlier commit's number, or a time.
            as_of: The business date at which both quantities are taken. The default is all dates.
            known_at: The later commit's number, or a time. The default is the latest commit.

        Raises:
            ExdateError: `invalid_argument` if `since` is later than `known_at`, and
                `unknown_commit`.
        """
        filters = _filters(account, member, clearing_member, underlying, contract)
        if since is None:
            raise ExdateError("since must be a commit number or a time.", "invalid_argument")
        return self._ask(
            lambda query: changes_since(query, since, as_of, filters), known_at, as_of, filters
        )

    def amendments(
        self,
        *,
        from_: DateLike | None = None,
        to: DateLike | None = None,
        id: str | None = None,
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
        underlying: str | None = None,
        contract: str | None = None,
    ) -> Rows[results.Amendment]:
        """Return every record that was changed or taken back, with its old and new text.

        It covers every kind: trades, prices, cash, memberships, actions, settings and the rest.

        Args:
            from_: The first business date of the records, whenever they were changed.
            to: Their last business date, which is included.
            id: Only the record with this id. A price's is its contract, and a membership's is
                its account.
            known_at: A commit number or a time. The default is the latest commit.
        """
        filters = _filters(account, member, clearing_member, underlying, contract)
        period = self._period(from_, to)
        return self._ask(
            lambda query: amendments(query, period, id, filters), known_at, to, filters
        )

    def large_positions(
        self,
        share: FigureLike = 5,
        *,
        by: GroupBy = "account",
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
        underlying: str | None = None,
        contract: str | None = None,
    ) -> Rows[results.LargePosition]:
        """Return each holder whose net position is a large share of a contract's open interest.

        The open interest is that of the whole book, whatever accounts the filters name.

        Args:
            share: The least share that is listed, in percent, from 0 to 100.
            by: Whether a holder is an account, a member or a clearing member.
            as_of: A business date. The default is all dates.
            known_at: A commit number or a time. The default is the latest commit.
        """
        filters = _filters(account, member, clearing_member, underlying, contract)
        return self._ask(lambda query: large_positions(query, share, by), known_at, as_of, filters)

    def prices(
        self,
        *,
        from_: DateLike | None = None,
        to: DateLike | None = None,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        underlying: str | None = None,
        contract: str | None = None,
    ) -> Stream[results.PriceLine]:
        """Return the current settlement prices, by date and contract, with who recorded each.

        The lines are read as you iterate, and all show the same commit.

        Args:
            from_: The first business date, which is included.
            to: The last business date, which is included. `as_of` means the same.
            known_at: A commit number or a time. The default is the latest commit.
        """
        period = self._period(from_, to, as_of)
        filters = Filters(underlying=underlying, contract=contract)
        return settlement_prices(self._database, known_at, period, filters)

    def accounts(
        self,
        *,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
    ) -> Rows[results.AccountLine]:
        """Return each account's memberships, by account and then by start, with who recorded each.

        With no filter, it warns of accounts that hold positions and have no member.

        Args:
            as_of: Only the memberships in force on this date. The default is all of them.
            known_at: A commit number or a time. The default is the latest commit.
        """
        names = {"account": account, "member": member, "clearing_member": clearing_member}
        return self._ask(lambda query: list_memberships(query, names), known_at, as_of)

    def document(
        self, id: str, output: Output | None = None, *, known_at: KnownAt = None
    ) -> results.KeptDocument:
        """Return the notice or terms file that an action was announced from, byte for byte.

        Args:
            id: The action's id.
            output: A path at which to write a copy.
            known_at: A commit number or a time, for the file of terms that were amended since.

        Raises:
            ExdateError: `unknown_action`, or `no_document` if the ledger has no file for it.
        """
        document = self._ask(lambda query: kept_document(query.view, id), known_at)
        if output is not None:
            save_document(document, Path(output))
        return document

    # The audit

    def replay(
        self, ex_date: DateLike, *, known_at: KnownAt = None, no_dues: bool = False
    ) -> results.Replay:
        """Work a day's adjustments, expiries and dues out again from the log alone, and compare.

        The commits that it reads are checked against their hashes. Damage or a disagreement
        raises nothing: the result's `ok` is false, and `damage` or `differences` says why.

        Args:
            ex_date: An Ex-date, an expiry date or a closed day.
            known_at: A commit number or a time. The default is the latest commit.
            no_dues: Leave out a closed day's dues, which take the whole log up to its close.

        Raises:
            ExdateError: `no_match`, if the day has nothing to replay.
        """
        day = self._day(ex_date)
        return self._database.read(
            lambda log: replay_day(log, day, known_at, with_dues=not no_dues)
        )

    def report(
        self,
        ex_date: DateLike,
        output: Output,
        *,
        known_at: KnownAt = None,
        member: str | None = None,
        clearing_member: str | None = None,
    ) -> results.Replay:
        """Write the report of a day's replay, and return the replay as the report shows it.

        Args:
            ex_date: An Ex-date, an expiry date or a closed day.
            output: The file to write. Its name ends in .html or .xlsx.
            known_at: A commit number or a time. The default is the latest commit.
            member: Show only the verdict, the terms, and this member's own shares and dues.
            clearing_member: The same, for a clearing member.

        Raises:
            ExdateError: `invalid_argument` if `output` has another ending, and `no_match` if the
                day has nothing to replay.
        """
        return write_report(
            self._database,
            self._day(ex_date),
            known_at,
            Path(output),
            member=member,
            clearing_member=clearing_member,
        )

    def checkpoint(self, *, key: Output, output: Output) -> results.Checkpoint:
        """Check the hash chain, and sign its head. `verify` can later prove the log against it.

        Args:
            key: The path of an SSH key, for OpenSSH's `ssh-keygen -Y sign`.
            output: The checkpoint file to write. The signature goes beside it, with .sig added.

        Raises:
            ExdateError: `signing_failed`, or `no_match` if the ledger is empty.
            DamageError: The log is not as it was written.
        """
        return sign_head(self._database, Path(key), Path(output), self._now)

    def verify(
        self,
        *,
        head: str | None = None,
        checkpoint: Output | None = None,
        signers: Output | None = None,
        new_only: bool = False,
        progress: Progress | None = None,
    ) -> results.Verification:
        """Check the hash chain, each stream's versions, and the read tables against the log.

        Damage raises nothing: the result's `ok` is false, and `problem` says why.

        Args:
            head: A commit's hash that was kept elsewhere. It must be in the chain.
            checkpoint: A file from `checkpoint()`, whose hash is used in place of `head`.
            signers: OpenSSH's file of allowed signers, one of whom must have signed that.
            new_only: Check only the hashes of the commits after the checkpoint.
            progress: Called now and then with the events done and the events in all.

        Raises:
            ExdateError: `no_ledger`, or `invalid_argument` for options that do not go together.
        """
        if checkpoint is None and signers is None and not new_only:
            return verify_ledger(self._database, head, progress)
        if checkpoint is None or signers is None or head:
            raise ExdateError(
                "--checkpoint needs --signers, and no --head. --new-only needs both.",
                "invalid_argument",
            )
        return verify_against_checkpoint(
            self._database, checkpoint, signers, new_only=new_only, progress=progress
        )

    def rebuild(
        self, *, progress: Progress | None = None, dry_run: bool = False
    ) -> results.Verification:
        """Recreate every read table from the log. Writers wait until it is done.

        Args:
            progress: Called now and then with the events done and the events in all.
            dry_run: Do all the work, and then roll it back.

        Raises:
            DamageError: The log is not as it was written. Nothing is changed.
        """
        return rebuild_read_tables(self._database, progress, dry_run=dry_run)

    def backup(self, path: Output, *, progress: Progress | None = None) -> results.Verification:
        """Copy the ledger, as at its latest commit, to a new SQLite file. Writers go on meanwhile.

        Args:
            path: The file to create. It appears only once it is complete.
            progress: Called now and then with the events done and the events in all.

        Raises:
            ExdateError: `no_ledger`, or `unwritable_file` if the file exists already.
            DamageError: The log is not as it was written.
        """
        return back_up(self._database, Path(path), progress)

    def restore(
        self, backup: Target, *, progress: Progress | None = None, dry_run: bool = False
    ) -> results.Verification:
        """Load another ledger, such as a backup, into this empty one. Every hash stays the same.

        Args:
            backup: The ledger to copy, as anything that `Ledger.open` takes.
            progress: Called now and then with the events done and the events in all.
            dry_run: Do all the work, and then roll it back.

        Raises:
            ExdateError: `no_ledger` if there is no such backup, and `ledger_not_empty` if this
                ledger holds anything other than that backup.
            DamageError: The backup's log is not as it was written.
        """
        return restore(self._database, backup, progress, dry_run=dry_run)

    # For a host that serves the ledger to others

    def today(self) -> datetime.date:
        """Return today's date in the market's zone, by the ledger's clock."""
        return self.market().date_of(self._now())

    def business_date(self, when: DateLike) -> datetime.date:
        """Return the date that the ledger takes a date, a time or the ISO text of either for."""
        return self._day(when)

    @property
    def is_demoted(self) -> bool:
        """Whether the database used to take writes, and has been found read-only since."""
        return self._database.is_demoted

    def observe_commits(self, observer: CommitObserver) -> None:
        """Call `observer(seconds_waited, seconds_worked)` after each commit that this makes."""
        self._committer.observers.append(observer)

    def expecting_preview(self, preview: results.PreviewedEffect) -> Self:
        """Return this ledger, with a check that a write does just what its dry run showed.

        Make the dry run and then the real write through it, with one new `PreviewedEffect()`. If
        other commits have changed what the write does, it is refused with `proposal_outdated`.
        """
        checking = copy.copy(self)
        checking._committer = dataclasses.replace(self._committer, preview=preview)
        return checking

    # What the methods share

    def _ask(
        self,
        question: Callable[[QueryContext], _Reply],
        known_at: KnownAt,
        as_of: DateLike | None = None,
        filters: Filters | None = None,
    ) -> _Reply:
        """Answer a question in one read transaction, once its clocks and filters are resolved."""
        return self._database.read(
            lambda log: question(query_context(log, known_at, as_of, filters))
        )

    def _period(self, from_: DateLike | None, *ends: DateLike | None) -> Period:
        """Return the period from a date to the earliest of the ends that are given."""
        first = datetime.date.min if from_ is None else self._day(from_, "the first date")
        last_days = [self._day(end, "the last date") for end in ends if end is not None]
        return Period(first, min(last_days, default=None))

    def _day(self, given: DateLike, what: str = "the date") -> datetime.date:
        day = values.day(given, what)
        return self.market().date_of(day) if isinstance(day, TimestampedDate) else day


def _filters(
    account: str | None,
    member: str | None,
    clearing_member: str | None,
    underlying: str | None,
    contract: str | None,
) -> Filters:
    return Filters(
        account=account,
        member=member,
        clearing_member=clearing_member,
        underlying=underlying,
        contract=contract,
    )
