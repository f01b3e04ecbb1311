"""`Ledger`: the one public class. Each method checks its arguments, and calls one use case.

A write builds a command and hands it to the committer. A query opens a read transaction and calls
a function with a view of the ledger. No rule is here.
"""

import copy
import dataclasses
import datetime
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Literal, Self, TypeVar, overload

from .. import results
from ..adapters.store.callbacks import hosts_own_errors
from ..adapters.store.database import Database
from ..adapters.store.target import Target
from ..domain import contracts, values
from ..domain.actions import Action
from ..domain.errors import ExdateError
from ..domain.facts.abandonments import Abandonment
from ..domain.facts.cash import Cash
from ..domain.market import Allocation, TimestampedDate
from ..results import Rows, Stream
from .actions.announce import AnnounceAction, actions_from
from .actions.apply import ApplyAction
from .actions.expire import ExpireContracts
from .actions.freeze import FreezeAllocation
from .actions.preview import preview
from .actions.queries import allocation, kept_document, list_actions, save_document
from .actions.reverse import ReverseAction, WithdrawAction
from .actions.revise import ReviseAction, terms_from
from .argument_types import (
    ContractLike,
    DateLike,
    FigureLike,
    File,
    GroupBy,
    KnownAt,
    LayoutLike,
    Output,
    Progress,
    SqlHook,
)
from .audit.backup import back_up, rebuild_read_tables, restore
from .audit.replay.replay_day import replay_day
from .audit.report import write_report
from .audit.signing import checkpoint_files, sign_head
from .audit.verify import verify_against_checkpoint, verify_ledger
from .commit.committer import CommitObserver, Committer, ExpectedPreview, WriteOptions
from .controls.acknowledge import AcknowledgeFindings
from .controls.check import list_findings
from .controls.reconcile import own_date, read_statement, reconcile
from .controls.record_statement import RecordStatement, record_and_list_breaks
from .governance.approve import approve, reject
from .governance.configure import ConfigureMarket
from .governance.proposals import list_proposal_lines, list_proposals
from .recording.call_queue import CallQueues
from .recording.cancel import CancelById
from .recording.group_commit import record_in_batch
from .recording.import_files import execute_and_close, open_files, open_messages
from .recording.record import Record, RecordAll
from .recording.undo import UndoCommit, may_undo
from .reporting.amendments import amendments, changes_in_the_making
from .reporting.cash_entries import cash_entries
from .reporting.checklist import checklist, current_day, default_date
from .reporting.commits import feed, latest_commits
from .reporting.contract_sizes import contract_sizes
from .reporting.daily_positions import daily_positions
from .reporting.facts import find_facts
from .reporting.history import history
from .reporting.journal import JournalFilter, journal
from .reporting.memberships import list_memberships
from .reporting.name_search import find_names
from .reporting.paid_distributions import distributions
from .reporting.position_report import write_position_report
from .reporting.positions import (
    changes_since,
    detailed_positions,
    large_positions,
    open_interest,
    open_positions,
)
from .reporting.prices import settlement_prices
from .reporting.rates import recorded_rates
from .reporting.status import status
from .row_types import with_row_types
from .settlement import deliveries, end_of_day, explain, statement
from .settlement.close_day import CloseDay
from .settlement.declare import DeclareClosure, DeclareOpening
from .view.period import Period
from .view.query_context import Filters, QueryContext, query_context

_Reply = TypeVar("_Reply")


def _system_clock() -> datetime.datetime:
    return datetime.datetime.now(datetime.UTC)


def _read_clock(clock: Callable[[], datetime.datetime]) -> datetime.datetime:
    """Return the time in UTC. An error from the host's own clock reaches the host unchanged."""
    with hosts_own_errors():
        return clock().astimezone(datetime.UTC)


@with_row_types
class Ledger:
    """A position ledger. Get one from `Ledger.open`. Threads can share it.

    These words are used throughout:
        entry: A trade, a starting balance, a transfer or an exercise.
        fact: A record that moves no position, such as a price, a membership or a cash entry.
        movement: One change to one position, from an entry, a corporate action or an expiry.
        due: The money that an account receives or pays for a day.
        finding: A problem that the ledger's checks, its controls, have found, such as a missing
            price. Some findings stop a day from being closed.
        host: The program that embeds the ledger.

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

    A file to read is given as a path, as bytes, as an open file, or with a name as an `Upload`.

    A refusal is an `ExdateError` with a `code`, and each method names the codes to expect from it.
    Besides those, a malformed argument gives `invalid_argument`, `invalid_value` or
    `invalid_contract`, and a write may give `approval_required`, `reason_required` or
    `request_id_reused`. Any method may raise `StorageError` if the database fails or is busy, and
    `DamageError` if what is stored is not as it was written.

    The example of each method goes on from this one.

    Example:
        >>> from exdate import Action, Ledger, Price, Trade
        >>> ledger = Ledger.open(":memory:", actor="alice")
        >>> future = "15JUN22 AGL PHY"
        >>> trade = Trade(trade_id="T1", trade_date="2022-03-14", contract=future,
        ...               quantity=5, price="779", buyer="A", seller="B")
        >>> price = Price(date="2022-03-14", contract=future, price="780", size=100)
        >>> ledger.record([trade, price]).commit
        1
    """

    def __init__(
        self,
        database: Database | None = None,
        actor: str | None = None,
        clock: Callable[[], datetime.datetime] = _system_clock,
        **_: object,
    ) -> None:
        # The signature is loose so that `Ledger()` and `Ledger("x.db", timeout=1)` get this advice.
        if not isinstance(database, Database):
            raise TypeError('Ledger is not called directly. Use Ledger.open("x.db").')
        self._database = database
        self._now = partial(_read_clock, clock)
        self._committer = Committer(database, actor, self._now)
        self._call_queues = CallQueues()

    @classmethod
    def open(
        cls,
        target: Target,
        *,
        actor: str | None = None,
        timeout: float = 30,
        create: bool = True,
        clock: Callable[[], datetime.datetime] = _system_clock,
        on_sql: SqlHook | None = None,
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
            on_sql: Called after each SQL statement, with its text and the seconds that it took.
                It is not given the parameters. It must not use the ledger or its connection. An
                error that it raises is logged to "exdate.sql", and changes no result.

        Returns:
            The ledger. Close it when you are done, or use it in a `with` statement.

        Raises:
            ExdateError: `no_ledger`, `unsupported_database` or `newer_format`, now or at first use.

        Example:
            >>> with Ledger.open("book.db", actor="clearing-batch") as book:
            ...     book.status().commit
            0
        """
        database = Database(target, timeout=timeout, create=create, on_sql=on_sql)
        return cls(database, actor, clock)

    def close(self) -> None:
        """Close the database connections that the ledger made. A host's own stay open."""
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
        batch: bool = False,
    ) -> results.Recording:
        """Record trades and other records, all in one commit or not at all.

        A record that the ledger already has changes nothing, so a call can be repeated.

        Args:
            records: Trades, balances, transfers, exercises, memberships, prices, cash entries,
                distributions, rates, allocations and abandonments. An `Amend` or a `Cancel` among
                them is carried out in its turn.
            amend: Let other details replace the recorded ones, where they would be refused.
            actor, reason: Who is writing, and why.
            dry_run, propose, request_id: Store nothing; wait for `approve`; make a retry safe.
            batch: Share a commit with other threads' calls that are waiting, and have the same
                actor and reason. The receipt is still this call's own, but `undo` takes back the
                whole commit. It cannot be used with `dry_run` or `propose`, or on a ledger that
                was opened on your own connection.

        Returns:
            The receipt, with a tally for each kind of record. Show its `warnings` to someone.

        Raises:
            ExdateError: `id_reused`, `id_cancelled` or `fact_differs` for a record that differs
                from the recorded one; `unknown_id` for a `Cancel` of nothing; `exceeds_position`,
                `exceeds_trade` or `counts_twice` for an entry that does not fit the positions;
                `reason_required` if it changes a closed day; and `several_faults` for a mixture.
                Its `faults` name each record.

        Example:
            >>> sale = Trade(trade_id="T2", trade_date="2022-03-14", contract="15JUN22 AGL PHY",
            ...              quantity=2, price="779.50", buyer="B", seller="A")
            >>> ledger.record([sale]).tallies[0].recorded
            1
            >>> ledger.record([sale]).changed
            False
        """
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        if batch:
            queue = self._call_queues.of_this_process()
            return record_in_batch(self._committer, queue, records, options, amend=amend)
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
        """Record CSV files, workbooks and FIX trade reports, all in one commit or not at all.

        Args:
            paths: The files. Importing a file again changes nothing.
            kind: What the tables hold, such as "trades" or "prices". By default their headers say.
            amend: Let other details replace the recorded ones, where they would be refused.
            date_order: "dmy", "mdy" or "ymd", for a file that leaves it in doubt.
            decimal_mark: "point" or "comma", for a file that leaves it in doubt.
            progress: Called now and then with the work done and the work in all.
            layout: How to read one source's files: a layout file, or its keys and values.
            actor, reason: Who is writing, and why.
            dry_run, propose, request_id: Store nothing; wait for `approve`; make a retry safe.

        Returns:
            The receipt, with a tally for each kind of record and a reading of each table.

        Raises:
            ExdateError: `unreadable_file`, `missing_column`, `column_not_read`, `ambiguous_table`,
                `ambiguous_value`, `invalid_value`, `invalid_layout`, `foreign_currency`,
                `total_disagrees`, `malformed_message`, `missing_field` or `limit_exceeded` for a
                file that cannot be read for certain, and any code of `record`. Its `faults` name
                each line.

        Example:
            >>> with open("prices.csv", "w") as file:
            ...     print("date,contract,price", file=file)
            ...     print("2022-03-15,15JUN22 AGL PHY,781", file=file)
            >>> receipt = ledger.import_files("prices.csv")
            >>> [(tally.kind, tally.recorded) for tally in receipt.tallies]
            [('price', 1)]
        """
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
        """Record the TradeCaptureReports among messages that your FIX engine received.

        Args:
            messages: Whole FIX messages. They are recorded in one commit, or not at all.
            layout: How to read one source's messages: a layout file, or its keys and values.
            amend: Let other details replace the recorded ones, where they would be refused.
            actor, reason: Who is writing, and why.
            dry_run, propose, request_id: Store nothing; wait for `approve`; make a retry safe.

        Returns:
            The receipt, with a tally for each kind of record.

        Raises:
            ExdateError: `malformed_message`, `missing_field`, `invalid_layout`, or any code of
                `record`.
        """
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
        """Cancel a trade, transfer, exercise, cash entry, abandonment, distribution or rate.

        Args:
            id: The record's id. A distribution's is DATE:CONTRACT:TYPE, and a rate's is NAME:DATE.
            kind: Its kind, such as "trade". It is needed only where several kinds have the id.
            actor, reason: Who is writing, and why. The reason is required.
            dry_run, propose, request_id: Store nothing; wait for `approve`; make a retry safe.

        Returns:
            The receipt, with the movements that were taken back.

        Raises:
            ExdateError: `reason_required`, `unknown_id`, or `ambiguous_id` if `kind` is needed.

        Example:
            >>> receipt = ledger.cancel("T1", reason="Booked in error")
            >>> [(movement.account, movement.quantity) for movement in receipt.undone]
            [('A', 5), ('B', -5)]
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
        """Take back all that one commit did. The log keeps both commits.

        It takes back an import, a record, a cancellation, an acknowledgement, or the latest close
        if nothing was due in it. For a corporate action, use `reverse` or `withdraw`.

        Args:
            commit: The number of the commit to take back.
            actor, reason: Who is writing, and why. The reason is required.
            dry_run, propose, request_id: Store nothing; wait for `approve`; make a retry safe.

        Returns:
            The receipt, with each record that was removed or restored.

        Raises:
            ExdateError: `reason_required`, `unknown_commit`, `not_undoable` for another kind of
                commit, or `changed_since` if a later commit changed the same records.

        Example:
            >>> receipt = ledger.undo(1, reason="Wrong file")
            >>> ledger.positions()
            []
        """
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        return self._committer.execute(UndoCommit(commit), options)

    def may_undo(self, commit: int) -> bool:
        """Tell whether a commit is of a kind that `undo` takes back, and is not yet undone.

        False means that `undo` would refuse, or has been done. After True it may still refuse, for
        example if a later commit has changed the same record. Only a dry run is certain. This
        method takes no lock, and writes nothing.

        Args:
            commit: The commit's number.
        """
        return self._ask(lambda query: may_undo(query.view, commit), None)

    # Corporate actions and expiry

    def announce(
        self,
        action: Action | Sequence[Action] | File,
        *,
        amend: bool = False,
        date_order: Literal["dmy", "mdy", "ymd"] | None = None,
        decimal_mark: Literal["point", "comma"] | None = None,
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        propose: bool = False,
        request_id: str | None = None,
    ) -> results.Announcement:
        """Record a corporate action's terms. No position moves until `apply`.

        Args:
            action: The terms, from `read_action` or `Action.from_terms`. A list of them, as from
                `read_actions`, is recorded in one commit, or not at all. So are the actions of a
                file, such as a notice or a table.
            amend: Replace the terms of the announced action that has this id. A list may also have
                new ids.
            date_order, decimal_mark: As for `read_actions`, where a table is given as a file.
            actor, reason: Who is writing, and why.
            dry_run, propose, request_id: Store nothing; wait for `approve`; make a retry safe.

        Returns:
            The receipt, whose `needs` names the arguments that `apply` will need.

        Raises:
            ExdateError: `terms_changed` if it has other terms and `amend` is false,
                `action_applied` if it is applied with other terms, `unknown_action` if there is
                nothing to amend, or a code of `read_actions` for a file that cannot be read.

        Example:
            >>> terms = {"id": "N1", "kind": "subdivision", "underlying": "AGL", "source": 1}
            >>> split = Action.from_terms(terms | {"resultant": 2, "ex_date": "2022-03-16"})
            >>> ledger.announce(split).needs
            ()
        """
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        terms = actions_from(action, date_order, decimal_mark)
        return self._committer.execute(AnnounceAction(terms, amend), options)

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
        """Adjust every position for an announced action. A late entry is adjusted as it arrives.

        Args:
            id: The action's id.
            close: The underlying's closing price on the last day to trade, in the market's
                currency.
            fx: For an amount in another currency, that day's price of one unit of it.
            factor: The position factor, if the exchange publishes it.
            strike_factor: The strike factor, if the exchange publishes it.
            allocation: How holdings are rounded to whole contracts. The default is the market's.
            insist: Accept a close or rate that is far from the notice's example, or from the
                ledger's own futures prices.
            actor, reason: Who is writing, and why.
            dry_run, propose, request_id: Store nothing; wait for `approve`; make a retry safe.

        Returns:
            The receipt, with the factors, their working, and each contract's totals.

        Raises:
            ExdateError: `unknown_action`, `action_withdrawn`, `action_applied` if it is applied
                with other inputs, `missing_input`, `implausible_input`, `action_impossible` if a
                held contract cannot be adjusted, or `reason_required` if it changes a closed day.

        Example:
            >>> terms = {"id": "N1", "kind": "subdivision", "underlying": "AGL", "source": 1}
            >>> split = Action.from_terms(terms | {"resultant": 2, "ex_date": "2022-03-16"})
            >>> announcement = ledger.announce(split)
            >>> print(ledger.apply("N1").factor)
            2
            >>> [holding.quantity for holding in ledger.positions()]
            [10, -10]
        """
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        command = ApplyAction(id, close, fx, factor, strike_factor, allocation, insist)
        return self._committer.execute(command, options)

    def revise(
        self,
        id: str,
        terms_or_file: Action | Mapping[str, object] | File,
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
    ) -> results.ActionRevision:
        """Replace an action's terms in one commit. An applied one is reversed and applied again.

        While the last day to trade stays the same, the earlier inputs are reused where they still
        hold. If one is needed and missing, the new terms are left announced, with the warning
        `left_announced`. An action that was not applied stays so.

        Args:
            id: The id of the action to revise.
            terms_or_file: The new terms: an `Action`, a mapping for `Action.from_terms`, or a file
                such as a notice. If they have another id, the old action is withdrawn, and each
                names the other.
            close, fx, factor, strike_factor, allocation, insist: As for `apply`. Each takes
                precedence over the earlier one.
            actor, reason: Who is writing, and why. An applied action needs the reason.
            dry_run, propose, request_id: Store nothing; wait for `approve`; make a retry safe.

        Returns:
            The receipt, with the new adjustment, the inputs that were reused, and any still needed.

        Raises:
            ExdateError: `unknown_action`, `reason_required`, `action_withdrawn` if another action
                has replaced it, `terms_changed` if the new id has other terms, `invalid_argument`
                if the notice replaces a different action, or any refusal of `apply`.

        Example:
            >>> terms = {"id": "N1", "kind": "subdivision", "underlying": "AGL", "source": 1}
            >>> terms["ex_date"] = "2022-03-16"
            >>> announcement = ledger.announce(Action.from_terms(terms | {"resultant": 2}))
            >>> application = ledger.apply("N1")
            >>> ledger.revise("N1", terms | {"resultant": 3}, reason="it is 3 for 1").status
            'applied'
            >>> [holding.quantity for holding in ledger.positions()]
            [15, -15]
        """
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        terms = terms_from(terms_or_file, id)
        command = ReviseAction(id, terms, close, fx, factor, strike_factor, allocation, insist)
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
        """Take back an applied action's adjustment. It may then be amended and applied again.

        Args:
            id: The action's id.
            actor, reason: Who is writing, and why. The reason is required.
            dry_run, propose, request_id: Store nothing; wait for `approve`; make a retry safe.

        Returns:
            The receipt, with any later adjustments and expiries that now come out differently.

        Raises:
            ExdateError: `reason_required`, `unknown_action` or `action_not_applied`.
        """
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
        """Call off an action that is not applied, until it is announced again.

        Args:
            id: The action's id.
            actor, reason: Who is writing, and why. The reason is required.
            dry_run, propose, request_id: Store nothing; wait for `approve`; make a retry safe.

        Returns:
            The receipt. `changed` is false if the action was withdrawn already.

        Raises:
            ExdateError: `reason_required`, `unknown_action`, or `action_applied` if it must be
                reversed first.
        """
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
        """Lock in the whole number of contracts that an applied action gave each account.

        They are recorded as given allocations, as if the clearing house had supplied them. A late
        entry then cannot change the rounding of the accounts that it does not touch.

        Args:
            id: The action's id.
            actor, reason: Who is writing, and why.
            dry_run, propose, request_id: Store nothing; wait for `approve`; make a retry safe.

        Returns:
            The receipt, with a tally of the allocations.

        Raises:
            ExdateError: `unknown_action`, `action_not_applied`, or `invalid_argument` if the action
                allocates no contracts.
        """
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
            actor, reason: Who is writing, and why.
            dry_run, propose, request_id: Store nothing; wait for `approve`; make a retry safe.

        Returns:
            The receipt, with each contract's closing price and what was held in it.

        Raises:
            ExdateError: `reason_required` if it changes a closed day.

        Example:
            >>> receipt = ledger.expire("2022-06-15")
            >>> [(expired.contract, expired.long) for expired in receipt.contracts]
            [('15JUN22 AGL PHY', 5)]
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
        """Run the controls for a day, and make final what each account is due for it.

        Days close in order. A later change to a closed day is paid as a correction in the next
        close. Closing a day again changes nothing, and returns the same figures.

        Nothing is ever paid for a day before a ledger's first close. If such days have dues, the
        receipt has the warning `days_skipped`. A dry run shows it in time.

        Args:
            date: The business date.
            insist: Close it despite findings that would stop it. This needs a reason.
            actor, reason: Who is writing, and why.
            dry_run, propose, request_id: Store nothing; wait for `approve`; make a retry safe.

        Returns:
            The receipt, with the day's totals and those of each clearing member.

        Raises:
            ExdateError: `open_findings` with a fault for each, `close_out_of_order`,
                `not_a_business_day`, `future_day` or `reason_required`.

        Example:
            >>> close = ledger.close_day("2022-03-14")
            >>> close.commit, close.accounts
            (2, 2)
        """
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
        """Record that the market is closed on a day that its calendar has as a business day.

        Args:
            date: The day.
            withdraw: Take back an earlier declaration for that day.
            actor, reason: Who is writing, and why.
            dry_run, propose, request_id: Store nothing; wait for `approve`; make a retry safe.

        Returns:
            The receipt. `changed` is false if the calendar had the closure already.

        Raises:
            ExdateError: `day_is_closed` if it is not after the last closed day, `no_match` if there
                is nothing to withdraw, `invalid_argument` if an opening is declared for it, or with
                the setting `strict`, `ambiguous_value` if the day has entries or prices.
        """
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
        """Record that the market has a session on a weekend or a holiday.

        Args:
            date: The day.
            withdraw: Take back an earlier declaration for that day.
            actor, reason: Who is writing, and why.
            dry_run, propose, request_id: Store nothing; wait for `approve`; make a retry safe.

        Returns:
            The receipt. `changed` is false if the calendar had the session already.

        Raises:
            ExdateError: `day_is_closed` if it is not after the last closed day, `no_match` if there
                is nothing to withdraw, `invalid_argument` if a closure is declared for it, or with
                the setting `strict`, `ambiguous_value` for withdrawing a day with entries or
                prices.
        """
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
        """Return what is due for a day, or for each day of a period.

        A closed day's figures never change. An open day's are provisional. Amounts are in the
        market's currency, and positive is paid to the account.

        Args:
            date: The business date, or the first of the period.
            to: The last date of the period, which is included.
            by: Whether a row is for an "account", a "member" or a "clearing_member".
            known_at: A commit number or a time. The default is the latest commit.
            account, member, clearing_member: Only the accounts that match all that are given.

        Raises:
            ExdateError: `not_a_business_day` for a single day on which the market is closed,
                `invalid_argument` if `to` is before `date`, or `unknown_commit`.

        Example:
            >>> [(due.account, int(due.due)) for due in ledger.statement("2022-03-14")]
            [('A', 500), ('B', -500)]
        """
        day = self._day(date)
        last = None if to is None else self._day(to, "the last date")
        parties = {"account": account, "member": member, "clearing_member": clearing_member}
        return self._ask(
            lambda query: statement.statement(query, day, last, by, parties), known_at, day
        )

    def explain(
        self,
        date: DateLike,
        *,
        account: str,
        member: str | None = None,
        clearing_member: str | None = None,
        known_at: KnownAt = None,
    ) -> Rows[results.DueLine]:
        """Return the lines that add up to one account's due for a day.

        For a closed day, they are as known at its close.

        Args:
            date: The business date.
            account: The account.
            member, clearing_member: Only the lines that belong to this party.
            known_at: A commit number or a time. The default is the latest commit.

        Raises:
            ExdateError: `not_a_business_day` or `unknown_commit`.

        Example:
            >>> (line,) = ledger.explain("2022-03-14", account="A")
            >>> print(line.cause, line.quantity, line.price, line.settlement, line.size)
            traded 5 779 780 100
        """
        day = self._day(date)
        name = values.name(account, "account")
        parties = {"account": name, "member": member, "clearing_member": clearing_member}
        return self._ask(lambda query: explain.explain(query, day, parties), known_at, day)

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
        contract: ContractLike | None = None,
    ) -> Rows[results.Delivery]:
        """Return the shares and cash to deliver for the physical futures that expire on a day.

        There is a row for each holder and underlying. Positive is received.

        Args:
            date: The expiry date.
            by: Whether a row is for an "account", a "member" or a "clearing_member".
            known_at: A commit number or a time. The default is the latest commit.
            account, member, clearing_member, underlying, contract: Only what matches all given.

        Raises:
            ExdateError: `invalid_argument` for another `by`, or `unknown_commit`.
        """
        filters = _filters(account, member, clearing_member, underlying, contract)
        day = self._day(date)
        return self._ask(lambda query: deliveries.deliveries(query, by), known_at, day, filters)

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
        contract: ContractLike | None = None,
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
        contract: ContractLike | None = None,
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
        contract: ContractLike | None = None,
    ) -> Rows[results.DailyPosition] | Stream[results.DailyPosition]:
        """Return the daily record of each position that was held or moved on a day.

        A row has the opening and closing quantity, the price, the value and the variation. A
        figure whose price or size is missing is None, and the answer has a warning.

        Args:
            date: The business date.
            to: A last date. The answer then covers each business day from `date` to this one,
                and is read a day at a time as you iterate.
            known_at: A commit number or a time. The default is the latest commit.
            account, member, clearing_member, underlying, contract: Only what matches all given.

        Raises:
            ExdateError: `invalid_argument` for a period that ends before it starts, or
                `unknown_commit`.

        Example:
            >>> (row,) = ledger.end_of_day("2022-03-14", account="A")
            >>> row.opening, row.quantity, int(row.variation)
            (0, 5, 500)
        """
        filters = _filters(account, member, clearing_member, underlying, contract)
        period = self._period(self._day(date), to)
        if to is None:
            return self._ask(end_of_day.end_of_day, known_at, period.first, filters)
        return daily_positions(self._database, known_at, period, filters)

    def cash(
        self,
        *,
        from_: DateLike | None = None,
        to: DateLike | None = None,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
    ) -> Stream[results.CashLine]:
        """Return the current cash entries, by day and account, with who recorded each.

        An entry is listed under the business day on which it is due, and `member` and
        `clearing_member` go by the membership on that day. The lines are read as you iterate, and
        all show the same commit.

        Args:
            from_: The first business date, which is included.
            to, as_of: The last business date, which is included. The earlier of the two counts.
            known_at: A commit number or a time. The default is the latest commit.
            account, member, clearing_member: Only the accounts that match all that are given.

        Raises:
            ExdateError: `invalid_argument` for a period that ends before it starts, or
                `unknown_commit`.

        Example:
            >>> from exdate import Cash
            >>> fee = Cash(cash_id="F1", date="2022-03-14", account="A", amount=-25, type="fee")
            >>> receipt = ledger.record([fee])
            >>> [(line.account, line.type, int(line.amount)) for line in ledger.cash()]
            [('A', 'fee', -25)]
        """
        period = self._period(from_, to, as_of)
        filters = Filters(account=account, member=member, clearing_member=clearing_member)
        return cash_entries(self._database, known_at, period, filters)

    def distributions(
        self,
        *,
        from_: DateLike | None = None,
        to: DateLike | None = None,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
        underlying: str | None = None,
        contract: ContractLike | None = None,
    ) -> Stream[results.DistributionLine]:
        """Return what each distribution pays to each account, by day, account and contract.

        It has the recorded distributions, and the dividends and funding that the ledger computes.
        With those of `cash`, a day's lines add up to its statement's `cash` as it is known now. The
        lines are read as you iterate, and all show the same commit.

        Args:
            from_: The first business date, which is included.
            to, as_of: The last business date, which is included. The earlier of the two counts.
                With neither, funding is listed up to the latest day with data.
            known_at: A commit number or a time. The default is the latest commit.
            account, member, clearing_member, underlying, contract: Only what matches all given.

        Raises:
            ExdateError: `invalid_argument` for a period that ends before it starts, or
                `unknown_commit`.

        Example:
            >>> from exdate import Distribution
            >>> paid = Distribution(date="2022-03-15", contract=future, amount=2, type="dividend")
            >>> receipt = ledger.record([paid])
            >>> [(line.account, int(line.amount)) for line in ledger.distributions()]
            [('A', 1000), ('B', -1000)]
        """
        period = self._period(from_, to, as_of)
        filters = _filters(account, member, clearing_member, underlying, contract)
        return distributions(self._database, known_at, period, filters)

    def sizes(
        self,
        date: DateLike,
        *,
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
        underlying: str | None = None,
        contract: ContractLike | None = None,
    ) -> Rows[results.ContractSize]:
        """Return the size of each contract that is held at a day's close, as valuation uses it.

        That is the last size given with a price, or else the one inherited through actions.

        Args:
            date: The business date.
            known_at: A commit number or a time. The default is the latest commit.
            account, member, clearing_member, underlying: Only what matches all given.
            contract: Only this contract. It is listed even if nobody holds it, unless an account,
                a member or a clearing member is given too.

        Raises:
            ExdateError: `unknown_commit`.

        Example:
            >>> (row,) = ledger.sizes("2022-03-16", contract="15JUN22 AGL PHY")
            >>> print(row.size)
            100
        """
        filters = _filters(account, member, clearing_member, underlying, contract)
        return self._ask(contract_sizes, known_at, self._day(date), filters)

    def calendar(self, *, known_at: KnownAt = None) -> results.BusinessCalendar:
        """Return the market's business days, with its declared closures and openings.

        Args:
            known_at: A commit number or a time. The default is the latest commit.

        Raises:
            ExdateError: `unknown_commit`.

        Example:
            >>> print(ledger.calendar().next_business_day("2022-03-18"))  # Monday is a holiday.
            2022-03-22
        """
        return self._ask(
            lambda query: results.BusinessCalendar(query.view.calendar(), query.view.commit_number),
            known_at,
        )

    def checklist(self, *, known_at: KnownAt = None) -> results.Checklist:
        """Return the next day to close, and how far each of its steps has come.

        That is the business day after the last close. Before the first close, it is the earliest
        day with dues: the first with a trade or cash, or the day after the starting balances. Each
        step names the command that takes it further.

        Args:
            known_at: A commit number or a time. The default is the latest commit.

        Raises:
            ExdateError: `unknown_commit`.
        """
        return self._ask(lambda query: checklist(query.view, self._now()), known_at)

    # Controls

    def check(
        self, *, as_of: DateLike | None = None, known_at: KnownAt = None, all: bool = False
    ) -> Rows[results.Finding]:
        """Run the controls, and return their open findings. A finding raises nothing.

        Args:
            as_of: The last business date to check. The default is the latest with a trade or a
                price.
            known_at: A commit number or a time. The default is the latest commit.
            all: Return the advisories and the acknowledged findings too.

        Raises:
            ExdateError: `unknown_commit`.

        Example:
            >>> ledger.check()
            []
            >>> [finding.code for finding in ledger.check(as_of="2022-03-15")]
            ['missing_price']
        """
        return self._ask(
            lambda query: list_findings(query, self._now(), acknowledged_too=all), known_at, as_of
        )

    def acknowledge(
        self,
        *ids: str | Iterable[str],
        code: str | None = None,
        underlying: str | None = None,
        as_of: DateLike | None = None,
        actor: str | None = None,
        reason: str | None = None,
        dry_run: bool = False,
        propose: bool = False,
        request_id: str | None = None,
    ) -> results.Acknowledgement:
        """Accept findings with their present figures. One whose figures change is open again.

        Args:
            ids: The findings' ids as `check` gives them, one by one or in lists.
            code, underlying, as_of: In place of ids, accept each open finding that `check` lists
                for `as_of`, with this code and on this underlying. An advisory is chosen only by
                its code. A finding that can only be corrected stays open, with a warning.
            actor, reason: Who is writing, and why. The reason is required.
            dry_run, propose, request_id: Store nothing; wait for `approve`; make a retry safe.

        Returns:
            The receipt, with the findings that had not been acknowledged before.

        Raises:
            ExdateError: `reason_required`, `missing_input` for no id and no filter, `unknown_id`,
                `invalid_argument` for an unknown code, `no_match` if the filters choose nothing,
                or `must_be_mended` for a finding that can only be corrected.
        """
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        command = AcknowledgeFindings.of(ids, code=code, underlying=underlying, as_of=as_of)
        return self._committer.execute(command, options)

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
        propose: bool = False,
        request_id: str | None = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
        underlying: str | None = None,
        contract: ContractLike | None = None,
    ) -> Rows[results.Break]:
        """Return the breaks between someone else's statement of positions and the ledger.

        Args:
            statement: A CSV file or a workbook, or the holdings themselves.
            as_of: The business date at whose close to compare. The default is all dates, or with
                `record` the statement's own date.
            known_at: A commit number or a time. The default is the latest commit. It cannot go with
                `record`.
            decimal_mark: "point" or "comma", for a file that leaves it in doubt.
            layout: How to read one source's files: a layout file, or its keys and values.
            record: Keep the statement in the log. Each break is then a finding while it lasts.
            actor, reason: With `record`, who is writing, and why.
            dry_run, request_id: With `record`, store nothing; make a retry safe.
            propose: With `record`, leave the statement for someone else to approve. The result's
                `proposal` is then its number.
            account, member, clearing_member, underlying, contract: Only what matches all given.
                They apply to both sides. A file that names no account is read as `account`'s.

        Raises:
            ExdateError: `no_match` if the filters match nothing on either side, `ambiguous_value`
                for a position on several dates, `missing_input` if `record` has no date,
                `unknown_commit`, or a code of `import_files` for a file that cannot be read.

        Example:
            >>> from exdate.results import Holding
            >>> breaks = ledger.reconcile([Holding("A", "15JUN22 AGL PHY", 4)], account="A")
            >>> [(row.ledger, row.statement, row.difference) for row in breaks]
            [(5, 4, 1)]
        """
        filters = _filters(account, member, clearing_member, underlying, contract)
        given = read_statement(statement, decimal_mark, layout, self.market(), account)
        if propose and not record:
            raise ExdateError("only a write can be proposed. Add --record.", "invalid_argument")
        if not record:
            return self._ask(partial(reconcile, statement=given), known_at, as_of, filters)
        if known_at is not None:
            raise ExdateError("--record takes no --known-at: it is now.", "invalid_argument")
        day = own_date(given) if as_of is None else self._day(as_of)
        command = RecordStatement(given, day, filters)
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        return record_and_list_breaks(self._committer, command, options)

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
        contract: ContractLike | None = None,
    ) -> results.Reconciliation:
        """Keep a statement of positions in the log, as `reconcile(record=True)` does.

        This is someone else's list of holdings. It is unrelated to `statement`, which gives dues.

        Args:
            statement: A CSV file or a workbook, or the holdings themselves.
            as_of: The business date at whose close to compare.
            decimal_mark: "point" or "comma", for a file that leaves it in doubt.
            layout: How to read one source's files: a layout file, or its keys and values.
            actor, reason: Who is writing, and why.
            dry_run, propose, request_id: Store nothing; store only a proposal; make a retry safe.
            account, member, clearing_member, underlying, contract: Only what matches all given.
                They apply to both sides. A file that names no account is read as `account`'s.

        Returns:
            A receipt like that of any other write, with the breaks.

        Raises:
            ExdateError: A code of `reconcile`.
        """
        filters = _filters(account, member, clearing_member, underlying, contract)
        given = read_statement(statement, decimal_mark, layout, self.market(), account)
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        return self._committer.execute(RecordStatement(given, self._day(as_of), filters), options)

    # Settings and approvals

    def market(self, *, known_at: KnownAt = None) -> results.Market:
        """Return the market's settings, such as its currency, calendar and time zone.

        Args:
            known_at: A commit number or a time. The default is the latest commit.

        Raises:
            ExdateError: `unknown_commit`.
        """
        # Some writes ask for this first, and must not wait behind other threads' long queries.
        return self._database.read_briefly(
            lambda log: query_context(log, known_at, None, None).view.market()
        )

    def is_configured(self, *, known_at: KnownAt = None) -> bool:
        """Tell whether any settings are recorded. Until they are, `market` gives the defaults.

        Args:
            known_at: A commit number or a time. The default is the latest commit.

        Raises:
            ExdateError: `unknown_commit`.
        """
        return self._ask(lambda query: query.view.is_configured(), known_at)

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

        Args:
            preset: A preset's name, such as "jse". A file alone may be given in its place.
            file: A TOML file of settings, or its keys and values. With no preset, it changes only
                the keys that it gives.
            actor, reason: Who is writing, and why.
            dry_run, propose, request_id: Store nothing; wait for `approve`; make a retry safe.

        Returns:
            The receipt, with all the settings and the names of those that changed.

        Raises:
            ExdateError: `missing_input` if neither is given, `unreadable_file`, `invalid_argument`
                for an unknown preset, key or value, `setting_is_fixed` for one that cannot change
                once the ledger is in use, or `reason_required` for loosening a control.

        Example:
            >>> ledger.configure({"strict": True}).changed_keys
            ('strict',)
        """
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        return self._committer.execute(ConfigureMarket.of(preset, file), options)

    def proposals(self, *, all: bool = False) -> Rows[results.Proposal]:
        """Return the proposed writes that wait for approval.

        Args:
            all: Return those that were approved or rejected too.
        """
        return self._database.read(lambda log: list_proposals(log, with_ended=all))

    def proposal(self, number: int, *, known_at: KnownAt = None) -> Rows[results.ProposalLine]:
        """Return all of one proposal: each record that it holds, and each row of its dry run.

        The proposal may be waiting, approved or rejected. Its lines never change.

        Args:
            number: Its number, from the proposer's receipt or from `proposals`.
            known_at: A commit number or a time. The default is the latest commit.

        Raises:
            ExdateError: `unknown_id` or `unknown_commit`.

        Example:
            >>> from exdate import Cancel
            >>> number = ledger.record([Cancel("T1")], propose=True).proposal
            >>> [(line.change, line.id, line.quantity) for line in ledger.proposal(number)]
            [('cancel', 'T1', 5)]
        """
        return self._ask(lambda query: list_proposal_lines(query.view, number), known_at)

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

        Args:
            proposal: Its number, from the proposer's receipt or from `proposals`.
            actor, reason: Who approves, and why.
            dry_run, request_id: Store nothing; make a retry safe.
            propose: It must be false, because a decision cannot be proposed.

        Returns:
            The receipt of the write itself, whose commit has the proposer as its actor.

        Raises:
            ExdateError: `unknown_id`, `proposal_ended`, `own_proposal`, `proposal_outdated`, or a
                code of the proposed write.

        Example:
            >>> ledger.cancel("T1", reason="Booked in error", propose=True).proposal
            2
            >>> ledger.approve(2, actor="bob").commit
            3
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
        """End a proposal without carrying it out. You may reject your own.

        Args:
            proposal: Its number, from the proposer's receipt or from `proposals`.
            actor, reason: Who rejects it, and why.
            dry_run, request_id: Store nothing; make a retry safe.
            propose: It must be false, because a decision cannot be proposed.

        Returns:
            The receipt, with the commit that ended the proposal.

        Raises:
            ExdateError: `unknown_id` or `proposal_ended`.
        """
        options = WriteOptions(actor, reason, dry_run, propose, request_id)
        return reject(self._committer, proposal, options)

    # Queries

    @overload
    def positions(
        self,
        *,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
        underlying: str | None = None,
        contract: ContractLike | None = None,
        details: Literal[True],
    ) -> Rows[results.DetailedHolding]: ...

    @overload
    def positions(
        self,
        *,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
        underlying: str | None = None,
        contract: ContractLike | None = None,
        details: bool = False,
    ) -> Rows[results.Holding]: ...

    def positions(
        self,
        *,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
        underlying: str | None = None,
        contract: ContractLike | None = None,
        details: bool = False,
    ) -> Rows[results.Holding] | Rows[results.DetailedHolding]:
        """Return the positions that are not flat, by account and then by contract.

        A quantity is in contracts, and is negative for a short.

        Args:
            as_of: The business date at whose close to take them. The default is all dates.
            known_at: A commit number or a time. The default is the latest commit.
            account, member, clearing_member, underlying, contract: Only what matches all given.
            details: Return each position as a `DetailedHolding`, which adds the member, clearing
                member, underlying, expiry, strike and option type. The members are those of
                `as_of`, or else of the day on which the commit was made.

        Raises:
            ExdateError: `unknown_commit`, if the ledger has no commit `known_at`.

        Example:
            >>> ledger.positions(account="B")
            [Holding(account='B', contract='15JUN22 AGL PHY', quantity=-5)]
            >>> ledger.positions(as_of="2022-03-11")
            []
        """
        filters = _filters(account, member, clearing_member, underlying, contract)
        if details:
            return self._ask(detailed_positions, known_at, as_of, filters)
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
        contract: ContractLike | None = None,
    ) -> Rows[results.OpenInterest]:
        """Return the long, short and net number of contracts that are held in each contract.

        Args:
            by: "member" gives a row for each member's part of each contract.
            as_of: The business date at whose close to take them. The default is all dates.
            known_at: A commit number or a time. The default is the latest commit.
            account, member, clearing_member, underlying, contract: Only what matches all given.

        Raises:
            ExdateError: `invalid_argument` for another `by`, or `unknown_commit`.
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
        contract: ContractLike | None = None,
    ) -> Rows[results.PositionReport]:
        """Write a FIX PositionReport for each position of a day, and return what was written.

        Args:
            date: The business date.
            output: The file to write. A name in .xml gives FIXML, and one in .fix tag=value.
            known_at: A commit number or a time. The default is the latest commit.
            account, member, clearing_member, underlying, contract: Only what matches all given.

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
        contract: ContractLike,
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

        Example:
            >>> receipt = ledger.cancel("T1", reason="Booked in error")
            >>> lines = ledger.history(account="A", contract="15JUN22 AGL PHY")
            >>> [(line.cause, line.movement, line.quantity) for line in lines]
            [('traded', 5, 5), ('cancelled', -5, 0)]
        """
        position = Filters(
            account=values.name(account, "account"), contract=contracts.checked(contract)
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
        contract: ContractLike | None = None,
    ) -> Rows[results.AccountShare]:
        """Return each account's exact share in an applied action, and its rounded result.

        `member` and `clearing_member` go by the memberships on the action's last day to trade.

        Args:
            id: The action's id.
            known_at: A commit number or a time. The default is the latest commit.
            account, member, clearing_member, underlying, contract: Only what matches all given.

        Raises:
            ExdateError: `unknown_action`, or `action_not_applied`.
        """
        filters = _filters(account, member, clearing_member, underlying, contract)
        return self._ask(lambda query: allocation(query.view, id, filters), known_at)

    def preview(
        self,
        id: str,
        *,
        close: FigureLike | None = None,
        fx: FigureLike | None = None,
        factor: FigureLike | Fraction | None = None,
        strike_factor: FigureLike | Fraction | None = None,
        allocation: Allocation | None = None,
        insist: bool = False,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
        underlying: str | None = None,
        contract: ContractLike | None = None,
    ) -> results.AllocationPreview:
        """Return the rows that `allocation` would give if an announced action were applied now.

        It writes nothing, and takes no lock. A `close` or an `fx` that is needed and not given is
        estimated, from the latest prices or else the notice's example. The answer then has the
        warning `estimated`. An earlier action that is not applied is left out, with the warning
        `action_not_applied`.

        `member` and `clearing_member` go by the memberships on the action's last day to trade.

        Args:
            id: The action's id.
            close, fx, factor, strike_factor, allocation, insist: As for `apply`.
            as_of: Start from the positions at the close of this date. The default is all that is
                dated before the Ex-date, and a later date means the same.
            known_at: A commit number or a time. The default is the latest commit.
            account, member, clearing_member, underlying, contract: Only what matches all given.

        Raises:
            ExdateError: `unknown_action`, `action_applied`, `action_withdrawn`, `missing_input` if
                there is nothing to estimate from, `implausible_input`, or `action_impossible`.

        Example:
            >>> terms = {"id": "N1", "kind": "subdivision", "underlying": "AGL", "source": 1}
            >>> split = Action.from_terms(terms | {"resultant": 2, "ex_date": "2022-03-16"})
            >>> announcement = ledger.announce(split)
            >>> [(share.before, share.after) for share in ledger.preview("N1")]
            [(5, 10), (-5, -10)]
        """
        command = ApplyAction(id, close, fx, factor, strike_factor, allocation, insist)
        filters = _filters(account, member, clearing_member, underlying, contract)
        return self._ask(lambda query: preview(query, command, filters), known_at, as_of)

    def status(self, *, known_at: KnownAt = None) -> results.Status:
        """Return the ledger's state in a few figures: its head, and what is open or left to do.

        It runs the controls to count the findings, so it takes about as long as `check`.

        Args:
            known_at: A commit number or a time. The default is the latest commit.

        Raises:
            ExdateError: `unknown_commit`.
        """
        return self._ask(lambda query: status(query.view, self._now()), known_at)

    def default_date(self, *, known_at: KnownAt = None) -> datetime.date | None:
        """Return the date to show by default, which is usually the last closed day.

        Before the first close, it is the latest day with a trade or a price, or else with any
        entry. It is None if the ledger has no such day.

        Args:
            known_at: A commit number or a time. The default is the latest commit.

        Raises:
            ExdateError: `unknown_commit`.
        """
        return self._ask(lambda query: default_date(query.view), known_at)

    def current_day(self, *, known_at: KnownAt = None) -> datetime.date | None:
        """Return the business date that the ledger has reached, whatever the clock says.

        That is the next day to close once it has an entry or a price, and until then the last
        closed day. It is the checklist's `checked_through`, found without running the controls.
        It is None if no day has been closed.

        Args:
            known_at: A commit number or a time. The default is the latest commit.

        Raises:
            ExdateError: `unknown_commit`.
        """
        return self._ask(lambda query: current_day(query.view), known_at)

    def find_facts(self, id: str, *, known_at: KnownAt = None) -> Rows[Cash | Abandonment]:
        """Return the cash entry and the abandonment that have an id, as they were last amended.

        Cancelled ones are left out. For a trade, a transfer or an exercise, use `journal(id=...)`.

        Args:
            id: The exact id. Text that no record has gives no rows.
            known_at: A commit number or a time. The default is the latest commit.

        Raises:
            ExdateError: `unknown_commit`.
        """
        if not isinstance(id, str):
            raise ExdateError(f"id must be text, not {type(id).__name__}.", "invalid_value")
        return self._ask(lambda query: find_facts(query.view, id), known_at)

    def find_names(self, text: str) -> Rows[results.FoundName]:
        """Return the ids, accounts and contracts that a text may mean, as they were recorded.

        Letter case is ignored. Names that are no longer in use are found too.

        Args:
            text: A whole id, a whole account, or an underlying with any other words of a
                contract's code, such as "agl phy". Text that means nothing gives no rows.
        """
        if not isinstance(text, str):
            raise ExdateError(f"text must be a str, not {type(text).__name__}.", "invalid_value")
        return self._ask(lambda query: find_names(query.view, text), None)

    def commits(self, *, limit: int = 20, known_at: KnownAt = None) -> Rows[results.Commit]:
        """Return the latest commits, oldest first, without their events.

        If there are earlier ones, the answer has the warning `rows_left_out`.

        Args:
            limit: How many to return at most, from 1.
            known_at: The last commit's number, or a time. The default is the latest commit.

        Raises:
            ExdateError: `invalid_argument` for a `limit` below 1, or `unknown_commit`.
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

        Example:
            >>> (commit,) = ledger.feed()
            >>> sorted({type(event).__name__ for event in commit.events})
            ['CalendarRecorded', 'PriceRecorded', 'Traded']
            >>> ledger.feed(after=commit.commit, hash=commit.hash)
            []
        """
        after = after or 0  # None starts at the first too. As a `KnownAt` it would mean the latest.
        return self._database.read(lambda log: feed(log, after, limit, hash))

    @overload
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
        contract: ContractLike | None = None,
        details: Literal[True],
    ) -> Stream[results.DetailedJournalLine]: ...

    @overload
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
        contract: ContractLike | None = None,
        details: bool = False,
    ) -> Stream[results.JournalLine]: ...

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
        contract: ContractLike | None = None,
        details: bool = False,
    ) -> Stream[results.JournalLine] | Stream[results.DetailedJournalLine]:
        """Return every movement and every correction, by business date and then by commit.

        The lines are read as you iterate, and all show the same commit. `member` and
        `clearing_member` go by the account's membership on each line's own date.

        Args:
            from_: The first business date, which is included.
            to, as_of: The last business date, which is included. The earlier of the two counts.
            cause: Only lines with this cause, such as "traded" or "closed_out".
            actor: Only lines of the commits that this actor made.
            commit: Only lines of this commit.
            back_dated: Only lines that, when their commit was made, were dated on or before the
                last closed day, or earlier than a trade that was already recorded and current.
            id: Only lines of the trade, transfer, exercise or action with this id.
            known_at: A commit number or a time. The default is the latest commit.
            account, member, clearing_member, underlying, contract: Only what matches all given.
            details: Return each line as a `DetailedJournalLine`, which adds the underlying, expiry,
                strike and option type. Every line has its member and clearing member anyway.

        Raises:
            ExdateError: `invalid_argument` for an unknown cause or a period that ends before it
                starts, and `unknown_commit`.

        Example:
            >>> [(line.account, line.cause, line.quantity) for line in ledger.journal(id="T1")]
            [('A', 'traded', 5), ('B', 'traded', -5)]
        """
        filters = _filters(account, member, clearing_member, underlying, contract)
        # `filters` chooses accounts once for the whole answer. The member and the clearing member
        # are moved out of it, because they are judged on each line's own date.
        wanted = JournalFilter(
            period=self._period(from_, to, as_of),
            commit=commit,
            cause=cause,
            actor=actor,
            back_dated=back_dated,
            member=filters.pop("member", None),
            clearing_member=filters.pop("clearing_member", None),
            id=id,
            details=details,
        )
        return journal(self._database, known_at, filters, wanted)

    def changes(
        self,
        since: int | DateLike,
        *,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
        underlying: str | None = None,
        contract: ContractLike | None = None,
    ) -> Rows[results.Change]:
        """Return the positions whose quantity differs from what was known at an earlier commit.

        Args:
            since: The earlier commit's number, or a time.
            as_of: The business date at which both quantities are taken. The default is all dates.
            known_at: The later commit's number, or a time. The default is the latest commit.
            account, member, clearing_member, underlying, contract: Only what matches all given.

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
        late: bool = False,
        known_at: KnownAt = None,
        account: str | None = None,
        member: str | None = None,
        clearing_member: str | None = None,
        underlying: str | None = None,
        contract: ContractLike | None = None,
    ) -> Rows[results.Amendment]:
        """Return every record that was changed or taken back, with its old and new text.

        It covers every kind: trades, prices, cash, memberships, actions, settings and the rest.
        `member` and `clearing_member` go by the account's membership on each record's own date.

        Args:
            from_: The first business date of the records, whenever they were changed.
            to: Their last business date, which is included.
            id: Only the record with this id. A price's is its contract, and a membership's is
                its account.
            late: Add the records that were first made for a day that was already closed, such as
                cash, prices and memberships. Their `old` is None. For late trades and other
                movements, use `journal(back_dated=True)`.
            known_at: A commit number or a time. The default is the latest commit.
            account, member, clearing_member, underlying, contract: Only what matches all given.

        Raises:
            ExdateError: `invalid_argument` for a period that ends before it starts, or
                `unknown_commit`.
        """
        filters = _filters(account, member, clearing_member, underlying, contract)
        period = self._period(from_, to)
        id = None if id is None else values.name(id, "id", values.MAX_SENTENCE)
        return self._ask(
            lambda query: amendments(query, period, id, late=late), known_at, to, filters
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
        contract: ContractLike | None = None,
    ) -> Rows[results.LargePosition]:
        """Return each holder whose net position is a large share of a contract's open interest.

        The open interest is that of the whole book, whatever accounts the filters name.

        Args:
            share: The least share that is listed, in percent, from 0 to 100.
            by: Whether a holder is an account, a member or a clearing member.
            as_of: A business date. The default is all dates.
            known_at: A commit number or a time. The default is the latest commit.
            account, member, clearing_member, underlying, contract: Only what matches all given.

        Raises:
            ExdateError: `invalid_argument` for another `by` or a `share` out of range, or
                `unknown_commit`.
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
        contract: ContractLike | None = None,
    ) -> Stream[results.PriceLine]:
        """Return the current settlement prices, by date and contract, with who recorded each.

        The lines are read as you iterate, and all show the same commit.

        Args:
            from_: The first business date, which is included.
            to, as_of: The last business date, which is included. The earlier of the two counts.
            known_at: A commit number or a time. The default is the latest commit.
            underlying, contract: Only what matches all given.

        Raises:
            ExdateError: `invalid_argument` for a period that ends before it starts, or
                `unknown_commit`.
        """
        period = self._period(from_, to, as_of)
        filters = Filters(underlying=underlying, contract=contract)
        return settlement_prices(self._database, known_at, period, filters)

    def rates(
        self,
        *,
        from_: DateLike | None = None,
        to: DateLike | None = None,
        as_of: DateLike | None = None,
        known_at: KnownAt = None,
        name: str | None = None,
    ) -> Rows[results.RateLine]:
        """Return the current interest rates of CFDs, by date and name, with who recorded each.

        Args:
            from_: The first business date, which is included.
            to, as_of: The last business date, which is included. The earlier of the two counts.
            known_at: A commit number or a time. The default is the latest commit.
            name: Only the rate with this name, such as "RODI".

        Raises:
            ExdateError: `invalid_argument` for a period that ends before it starts,
                `invalid_value` for a name that no CFD can have, or `unknown_commit`.
        """
        period = self._period(from_, to, as_of)
        return self._ask(lambda query: recorded_rates(query.view, period, name), known_at)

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
            account, member, clearing_member: Only what matches all given.

        Raises:
            ExdateError: `unknown_commit`.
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
        self,
        ex_date: DateLike,
        *,
        known_at: KnownAt = None,
        no_dues: bool = False,
        checkpoint: Output | None = None,
        signers: Output | None = None,
        signed_at: DateLike | None = None,
        revoked: Output | None = None,
    ) -> results.Replay:
        """Work a day's adjustments, expiries and dues out again from the log alone, and compare.

        The commits that it reads are checked against their hashes. Damage or a disagreement
        raises nothing: the result's `ok` is false, and `damage` or `differences` says why.

        The result also tells what people did: see its `summary`, `decisions` and `later_changes`.
        An override does not make `ok` false.

        Args:
            ex_date: An Ex-date, an expiry date or a closed day.
            known_at: A commit number or a time. The default is the latest commit.
            no_dues: Leave out a closed day's dues, which take every open position's history.
            checkpoint: A file from `checkpoint()`. The replay stops at its commit, which becomes
                the default of `known_at`, and hashes no later one. The result's `checkpoint` says
                how many later commits there are. If the file's signature or hash is not accepted,
                `ok` is false and `checkpoint_problem` says why.
            signers, signed_at, revoked: Whose signature is accepted, as for `verify`.

        Raises:
            ExdateError: `no_match`, if the day has nothing to replay. `unreadable_file`, or
                `invalid_argument` for a checkpoint that is older than `known_at` or, if that is not
                given, older than the day's close.

        Example:
            >>> close = ledger.close_day("2022-03-14")
            >>> replay = ledger.replay("2022-03-14")
            >>> replay.ok, replay.differences
            (True, ())
        """
        return replay_day(
            self._database,
            self._day(ex_date),
            known_at,
            with_dues=not no_dues,
            checkpoint_files=checkpoint_files(checkpoint, signers, revoked, signed_at),
        )

    def report(
        self,
        ex_date: DateLike,
        output: Output,
        *,
        known_at: KnownAt = None,
        member: str | None = None,
        clearing_member: str | None = None,
        checkpoint: Output | None = None,
        signers: Output | None = None,
        signed_at: DateLike | None = None,
        revoked: Output | None = None,
    ) -> results.Replay:
        """Write the report of a day's replay, and return the replay as the report shows it.

        Args:
            ex_date: An Ex-date, an expiry date or a closed day.
            output: The file to write. Its name ends in .html or .xlsx.
            known_at: A commit number or a time. The default is the latest commit.
            member: Show only the verdict, the terms, and what is about this member's accounts.
            clearing_member: The same, for a clearing member.
            checkpoint, signers, signed_at, revoked: A signed head to stop at, as for `replay`.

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
            checkpoint_files=checkpoint_files(checkpoint, signers, revoked, signed_at),
        )

    def checkpoint(self, *, key: Output, output: Output) -> results.Checkpoint:
        """Check the hash chain, and sign its head. `verify` can later prove the log against it.

        Args:
            key: The path of an SSH key, for OpenSSH's `ssh-keygen -Y sign`.
            output: The checkpoint file to write. The signature goes beside it, with .sig added.
                Each replaces only a file of its own kind, or an empty one.

        Returns:
            The commit and hash that were signed.

        Raises:
            ExdateError: `signing_failed`, `unwritable_file`, or `no_match` if the ledger is empty.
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
        signed_at: DateLike | None = None,
        revoked: Output | None = None,
    ) -> results.Verification:
        """Check the log, that no id is booked twice in it, the read tables and the indexes.

        Damage raises nothing: the result's `ok` is false, and `problem` says why.

        Args:
            head: A commit's hash that was kept elsewhere. It must be in the chain.
            checkpoint: A file from `checkpoint()`, whose hash is used in place of `head`.
            signers: OpenSSH's file of allowed signers, one of whom must have signed that.
            new_only: Check only the hashes of the commits after the checkpoint.
            progress: Called now and then with the events done and the events in all.
            signed_at: A time by which you know that the checkpoint was signed. Its key must have
                been valid then. The default is now. A time with no zone is in the market's, and a
                date alone means the end of that day.
            revoked: A file of keys that are never accepted: public keys, or OpenSSH's KRL.

        Raises:
            ExdateError: `no_ledger`, `unreadable_file`, or `invalid_argument` for options that do
                not go together.

        Example:
            >>> kept_elsewhere = ledger.status().hash
            >>> verification = ledger.verify(head=kept_elsewhere)
            >>> verification.ok, verification.anchored
            (True, 1)
        """
        checkpoint_options = (checkpoint, signers, signed_at, revoked)
        if all(option is None for option in checkpoint_options) and not new_only:
            return verify_ledger(self._database, head, progress)
        if checkpoint is None or signers is None or head:
            raise ExdateError(
                "--checkpoint needs --signers, and no --head. "
                "--new-only, --signed-at and --revoked need both.",
                "invalid_argument",
            )
        return verify_against_checkpoint(
            self._database,
            checkpoint,
            signers,
            revoked_file=revoked,
            signed_at=signed_at,
            new_only=new_only,
            progress=progress,
        )

    def rebuild(
        self, *, progress: Progress | None = None, dry_run: bool = False
    ) -> results.Verification:
        """Recreate every read table from the log, and repair any index. Writers wait meanwhile.

        Args:
            progress: Called now and then with the events done and the events in all.
            dry_run: Do all the work, and then roll it back.

        Returns:
            The last commit, its hash, and the number of events that were read.

        Raises:
            DamageError: The log is not as it was written. Nothing is changed.
        """
        return rebuild_read_tables(self._database, progress, dry_run=dry_run)

    def backup(self, path: Output, *, progress: Progress | None = None) -> results.Verification:
        """Copy the ledger, as at its latest commit, to a new SQLite file. Writers go on meanwhile.

        Args:
            path: The file to create. It appears only once it is complete.
            progress: Called now and then with the events done and the events in all.

        Returns:
            The last commit that was copied, its hash, and the number of events.

        Raises:
            ExdateError: `no_ledger`, or `unwritable_file` if the file exists already.
            DamageError: The log is not as it was written.

        Example:
            >>> ledger.backup("copy.db").commit
            1
        """
        return back_up(self._database, Path(path), progress)

    def export(
        self, folder: Output, *, insist: bool = False, progress: Progress | None = None
    ) -> results.Export:
        """Write the published data model as Parquet, with a folder for each table.

        It reads one snapshot of the log, and checks the chain as it goes. Run again, it adds only
        the new commits, or completes a run that was killed. It needs the extra `arrow`.

        Args:
            folder: A new folder, or one that holds an earlier export of this ledger. It is a path,
                and a URL is refused.
            insist: Round a figure that does not fit its column, and list it in the folder
                `inexact_figures`. Without this, such a figure is refused.
            progress: Called now and then with the events done and the events in all.

        Returns:
            The last commit that the folder holds, its hash, and each table's number of rows.

        Raises:
            ExdateError: `cursor_not_in_chain` if the folder is of another chain, `unwritable_file`
                if it holds something else or has lost a file, `busy` if another export is writing
                to it, and `limit_exceeded` for a figure that does not fit.
            DamageError: A commit is not as it was written. None of its rows is exported.

        Example:
            >>> ledger.export("warehouse").commit
            1
        """
        from .audit.export import export  # Few programs need it.

        return export(self._database, folder, progress, insist=insist)

    def restore(
        self, backup: Target, *, progress: Progress | None = None, dry_run: bool = False
    ) -> results.Verification:
        """Load another ledger, such as a backup, into this empty one. Every hash stays the same.

        Args:
            backup: The ledger to copy, as anything that `Ledger.open` takes.
            progress: Called now and then with the events done and the events in all.
            dry_run: Do all the work, and then roll it back.

        Returns:
            The last commit that was loaded, its hash, and the number of events.

        Raises:
            ExdateError: `no_ledger` if there is no such backup, and `ledger_not_empty` if this
                ledger holds anything other than that backup.
            DamageError: The backup's log is not as it was written.
        """
        return restore(self._database, backup, progress, dry_run=dry_run)

    # For a host that serves the ledger to others

    def today(self) -> datetime.date:
        """Return today's date in the market's time zone, by the ledger's clock."""
        return self.market().date_of(self._now())

    def business_date(self, when: DateLike) -> datetime.date:
        """Convert a date, a time or the text of either to a date in the market's time zone.

        Args:
            when: A date, a time, or the ISO text of either. A time with a zone is taken in the
                market's zone. The date is not moved off a weekend or a holiday.

        Raises:
            ExdateError: `invalid_value`.
        """
        return self._day(when)

    @property
    def is_demoted(self) -> bool:
        """Whether the database used to take writes, and is now read-only, as after a failover."""
        return self._database.is_demoted

    def is_standby_down(self) -> bool:
        """Ask the database whether writes are held up by its synchronous standby.

        Returns:
            True if too few of PostgreSQL's synchronous standbys are connected, or a commit has
            been waiting for one for over a second. False on SQLite, and on a standby itself.

        Raises:
            StorageError: The database cannot be reached.
        """
        return self._database.is_standby_down()

    def observe_commits(self, observer: CommitObserver) -> None:
        """Have a function called after each commit that this object makes, such as for metrics.

        Args:
            observer: Called with the seconds spent waiting for the lock, and the seconds of work.
        """
        self._committer.observers.append(observer)

    def expecting_preview(self, preview: results.PreviewedEffect) -> Self:
        """Return this ledger, with a check that a write does just what its dry run showed.

        Make the dry run and then the real write through it. If other commits have changed what the
        write does, it is refused with `proposal_outdated`. The dry run also notes in `preview` the
        dates that it touches, the records that it changes, and whether it must be proposed.

        Args:
            preview: A new `results.PreviewedEffect()`, or the one that the dry run filled in.
        """
        expected = ExpectedPreview(preview, changes_in_the_making)
        checking = copy.copy(self)
        checking._committer = dataclasses.replace(self._committer, preview=expected)
        return checking

    # What the methods share

    def _ask(
        self,
        question: Callable[[QueryContext], _Reply],
        known_at: KnownAt,
        as_of: DateLike | None = None,
        filters: Filters | None = None,
    ) -> _Reply:
        """Answer a question in one read transaction, at a commit and a date, within the filters."""
        return self._database.read(
            lambda log: question(query_context(log, known_at, as_of, filters))
        )

    def _period(self, from_: DateLike | None, *ends: DateLike | None) -> Period:
        """Return the period from a date to the earliest of the ends that are given."""
        first = datetime.date.min if from_ is None else self._day(from_, "the first date")
        last_days = [self._day(end, "the last date") for end in ends if end is not None]
        return Period(first, min(last_days, default=None))

    def _day(self, given: DateLike, what: str = "the date") -> datetime.date:
        """Return an argument as a date. A time with a zone is taken in the market's zone."""
        day = values.day(given, what)
        return self.market().date_of(day) if isinstance(day, TimestampedDate) else day


def _filters(
    account: str | None,
    member: str | None,
    clearing_member: str | None,
    underlying: str | None,
    contract: ContractLike | None,
) -> Filters:
    return Filters(
        account=account,
        member=member,
        clearing_member=clearing_member,
        underlying=underlying,
        contract=contract,
    )
