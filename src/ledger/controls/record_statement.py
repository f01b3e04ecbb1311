"""Keeping someone else's statement of positions in the log, so that each break is a finding."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any, ClassVar, Self, cast

from ...adapters.store.log import Log
from ...domain.commits import SourceFile
from ...domain.controls.position_statements import RecordedStatements, StatementRecorded
from ...domain.governance.approvals import CORRECTIONS
from ...domain.positions.book import PositionKey
from ...projections.position_scope import Scope
from ...results import Break, Reconciliation, Repeat, ReplacedHolding, Rows
from ..commit.command import Command, handler_of, request_text
from ..commit.committer import Committer, WriteOptions
from ..commit.completion import complete
from ..commit.unit_of_work import UnitOfWork
from ..view.query_context import Filters, query_context
from .reconcile import PositionStatement, reconcile, totals


@dataclass(frozen=True)
class RecordStatement(Command[Reconciliation]):
    name: ClassVar[str] = "reconcile"
    result_type: ClassVar = Reconciliation

    statement: PositionStatement
    date: datetime.date
    filters: Filters

    @property
    def subject(self) -> str:
        return f"--as-of {self.date} --record"

    def source_files(self, result: Reconciliation) -> Sequence[SourceFile]:
        return self.statement.files

    def arguments(self) -> dict[str, Any]:
        return {"date": self.date, **self._lines_and_filters()}

    @classmethod
    def from_arguments(cls, arguments: Mapping[str, Any]) -> Self:
        from ...adapters.tables.records import Held  # The readers are slow to load.

        filters = dict(arguments)
        day = datetime.date.fromisoformat(filters.pop("date"))
        lines = [
            Held(account, contract, quantity, frozenset(map(datetime.date.fromisoformat, dates)))
            for account, contract, quantity, dates in filters.pop("lines")
        ]
        return cls(PositionStatement(lines), day, cast(Filters, filters))

    def request_text(self, propose: bool) -> str:
        # The digests that ledgers have stored cover the date only as part of the command's text.
        return request_text(self.text, propose, self._lines_and_filters())

    def equivalent_arguments(self, first_reply: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
        """Yield each form in which release 1.1.0 may have stored this request, to match a retry.

        That release also stored any filter that the caller had passed as None.
        """
        arguments = self._lines_and_filters()
        unused = [name for name in Filters.__annotations__ if name not in arguments]
        for count in range(1, len(unused) + 1):
            for names in combinations(unused, count):
                yield arguments | dict.fromkeys(names)

    def _lines_and_filters(self) -> dict[str, Any]:
        given = {name: value for name, value in self.filters.items() if value is not None}
        return {"lines": self.statement.lines, **given}


def record_and_list_breaks(
    committer: Committer, command: RecordStatement, options: WriteOptions
) -> Rows[Break]:
    """Record or propose a statement, and return its breaks as a query would, not as a receipt."""
    receipt = committer.execute(command, options)

    def compare_again(log: Log) -> Rows[Break]:
        query = query_context(log, receipt.commit, command.date, command.filters)
        return reconcile(query, command.statement)

    # The stored reply of a first request lacks the warnings, so a retry compares at its commit.
    is_a_retry = isinstance(receipt, Repeat)
    breaks = committer.database.read(compare_again) if is_a_retry else receipt.breaks
    if receipt.commit:  # If nothing was stored, the rows keep the commit that they compared.
        breaks.commit = receipt.commit
    breaks.proposal = receipt.proposal
    return breaks


@handler_of(RecordStatement)
def record_statement(unit_of_work: UnitOfWork, command: RecordStatement) -> Reconciliation:
    query = query_context(unit_of_work.log, None, command.date, command.filters)
    breaks = reconcile(query, command.statement)
    scope = query.scope
    statements = unit_of_work.log.replay(RecordedStatements(command.date))
    quantities = totals(scope, command.statement)
    replaced = tuple(_replaced_holdings(statements.history, scope, quantities))
    if replaced:
        unit_of_work.amounts_to.add(CORRECTIONS)
    statements.record(quantities, scope.accounts, scope.underlyings, scope.contracts)
    unit_of_work.save(statements)
    return complete(unit_of_work).receipt(Reconciliation, breaks=breaks, replaced=replaced)


def _replaced_holdings(
    earlier: Sequence[StatementRecorded], scope: Scope, quantities: Mapping[PositionKey, int]
) -> Iterator[ReplacedHolding]:
    """Yield each position on which a new statement differs from the last one that covered it."""
    if not earlier:
        return
    latest_first = [
        (_scope_of(statement), {(account, code): held for account, code, held in statement.held})
        for statement in reversed(earlier)
    ]
    positions = set(quantities)
    for _, stated in latest_first:
        positions.update(position for position in stated if scope.includes(*position))
    for position in sorted(positions):
        covering = (stated for covered, stated in latest_first if covered.includes(*position))
        last_stated = next(covering, None)
        if last_stated is None:
            continue
        before = last_stated.get(position, 0)
        after = quantities.get(position, 0)
        if before != after:
            yield ReplacedHolding(*position, before, after)


def _scope_of(statement: StatementRecorded) -> Scope:
    accounts = None if statement.accounts is None else set(statement.accounts)
    return Scope(accounts, statement.underlyings, statement.contracts)
