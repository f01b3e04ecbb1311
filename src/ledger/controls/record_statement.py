"""Keeping someone else's statement of positions in the log, so that each break is a finding."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any, ClassVar

from ...domain.commits import SourceFile
from ...domain.controls.position_statements import RecordedStatements
from ...results import Reconciliation
from ..commit.command import Command, handler_of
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
        given = {name: value for name, value in self.filters.items() if value is not None}
        return {"lines": self.statement.lines, **given}

    def equivalent_arguments(self, first_reply: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
        """Yield each form in which release 1.1.0 may have stored this request, to match a retry.

        That release also stored any filter that the caller had passed as None.
        """
        arguments = self.arguments()
        unused = [name for name in Filters.__annotations__ if name not in arguments]
        for count in range(1, len(unused) + 1):
            for names in combinations(unused, count):
                yield arguments | dict.fromkeys(names)


@handler_of(RecordStatement)
def record_statement(unit_of_work: UnitOfWork, command: RecordStatement) -> Reconciliation:
    query = query_context(unit_of_work.log, None, command.date, command.filters)
    breaks = reconcile(query, command.statement)
    scope = query.scope
    statements = unit_of_work.log.replay(RecordedStatements(command.date))
    quantities = totals(scope, command.statement)
    statements.record(quantities, scope.accounts, scope.underlyings, scope.contracts)
    unit_of_work.save(statements)
    return complete(unit_of_work).receipt(Reconciliation, breaks=breaks)
