"""`reconcile`, the one question that may also write."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING, Any, Literal, Unpack, cast

from ... import results
from ...domain.commits import Command
from ...domain.controls.breaks import StatementRecorded, statements_of
from ...domain.errors import ExdateError
from ...results import Receipt, Rows
from ..argument_types import DateLike, File, KnownAt, LayoutLike
from ..commit.committer import Committer
from ..commit.completion import complete
from ..commit.unit_of_work import UnitOfWork
from ..view.query_context import Filters, query_context
from .viewer import Viewer

if TYPE_CHECKING:
    from ..controls.reconcile import PositionStatement


@dataclass(frozen=True, kw_only=True)
class _Recorded(Receipt):
    breaks: Rows[results.Break]


class Reconciling(Viewer, Committer):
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
        **filters: Unpack[Filters],
    ) -> Rows[results.Break]:
        """The breaks between a statement and the ledger. The filters apply to both.

        With `record`, the statement is kept in the log, and each break stands as a finding.
        """
        from ..controls import reconcile  # It loads the file readers.

        given = reconcile.read_statement(statement, decimal_mark, layout, self._market())
        if not record:
            return self._ask(
                lambda view: reconcile.reconcile(view, given), known_at, as_of, filters
            )
        if known_at is not None:
            raise ExdateError("--record takes no --known-at: it is now.", "invalid_argument")
        day = reconcile.own_date(given) if as_of is None else self._day(as_of)
        done = self._record_statement(
            given, day, filters, actor=actor, reason=reason, dry_run=dry_run, request_id=request_id
        )
        if isinstance(cast(object, done), results.Repeat):
            return self._ask(
                lambda view: reconcile.reconcile(view, given), done.commit, day, filters
            )
        done.breaks.commit = done.commit or done.breaks.commit
        return done.breaks

    def _record_statement(
        self, given: "PositionStatement", day: date, filters: Filters, **signature: Any
    ) -> _Recorded:
        return self._commit(
            Command("reconcile", f"--as-of {day}", record=True).given(lines=given.lines, **filters),
            lambda unit: _record(unit, given, day, filters),
            given.files,
            **signature,
        )


def _record(unit: UnitOfWork, given: "PositionStatement", day: date, filters: Filters) -> _Recorded:
    from ..controls import reconcile

    view = query_context(unit.log, None, day, filters)
    breaks, theirs = reconcile.reconcile(view, given), reconcile.totals(view.scope, given)
    accounts, underlyings, contracts = (
        None if names is None else tuple(sorted(names))
        for names in (view.scope.accounts, view.scope.underlyings, view.scope.contracts)
    )
    held = tuple((*key, quantity) for key, quantity in sorted(theirs.items()) if quantity)
    earlier = unit.log.stream(StatementRecorded, statements_of(day))
    new = StatementRecorded(len(earlier) + 1, day, accounts, underlyings, contracts, held)
    if not earlier or replace(earlier[-1], version=new.version) != new:
        unit.add([new])
    return complete(unit).receipt(_Recorded, breaks=breaks)
