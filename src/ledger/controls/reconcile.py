"""Comparing someone else's statement with the ledger."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from datetime import date
from os import PathLike
from typing import NamedTuple

from ...adapters.files.layout import STATEMENT
from ...adapters.files.source import Upload
from ...adapters.input_files import InputFiles
from ...adapters.tables.records import Held, held
from ...domain.commits import SourceFile
from ...domain.controls import breaks
from ...domain.errors import ExdateError, Faults, LedgerWarning, abbreviate_list
from ...domain.market import Market
from ...domain.positions.book import PositionKey
from ...projections.by_session import movements, positions
from ...projections.scope import Scope
from ...results import Break, Holding, Reading, Rows
from ..argument_types import File, LayoutLike
from ..view.answer_warnings import warnings_about_positions
from ..view.by_log.actions import overdue
from ..view.query_context import QueryContext


class PositionStatement(NamedTuple):
    lines: list[Held]
    warnings: Sequence[LedgerWarning] = ()
    readings: Sequence[Reading] = ()
    files: Sequence[SourceFile] = ()


def read(
    statement: File | Iterable[Holding],
    decimal_mark: str | None,
    layout: LayoutLike,
    market: Market,
) -> PositionStatement:
    if not isinstance(statement, str | PathLike | Upload):
        return PositionStatement([held(h.account, h.contract, h.quantity) for h in statement])
    faults, inputs = (
        Faults(),
        InputFiles([statement], STATEMENT, None, decimal_mark, layout, market=market),
    )
    with closing(inputs), inputs.drafting():
        lines = [line for _, line in inputs.records(faults)]
        faults.refuse_if_any()
    return PositionStatement(lines, inputs.warnings, inputs.readings(), inputs.files)


def own_date(statement: PositionStatement) -> date:
    dates = {day for line in statement.lines for day in line.dates}
    if len(dates) != 1:
        raise ExdateError("give the statement's date as --as-of, to record it.", "missing_input")
    return dates.pop()


def totals(scope: Scope, statement: PositionStatement) -> Counter[PositionKey]:
    theirs = Counter[PositionKey]()
    for line in statement.lines:
        if scope.includes(line.account, line.contract):
            theirs[line.account, line.contract] += line.quantity
    return theirs


def _date_warnings(
    view: QueryContext, lines: list[Held], ours: Counter[PositionKey]
) -> Iterator[LedgerWarning]:
    dated = {(line.account, line.contract, line.dates) for line in lines if line.dates}
    repeats = Counter((account, contract) for account, contract, _ in dated)
    if twice := [" ".join(key) for key, count in repeats.items() if count > 1]:
        raise ExdateError(
            f"the statement gives {abbreviate_list(twice, 3)} on more than one date. Keep one "
            "day's rows, or "
            "if they are lots, have a layout ignore the date.",
            "ambiguous_value",
        )
    others = sorted({min(dates) for _, _, dates in dated if view.as_of not in dates})
    if not others:
        return
    # With no date asked about, the statement's own is as good if nothing has moved since.
    if view.as_of or ours != positions.quantities(view.session, view.scope, others[0], view.known):
        asked = f"as of {view.as_of}" if view.as_of else "on all dates. Give --as-of"
        yield LedgerWarning(
            f"the statement is dated {abbreviate_list(map(str, others), 3)}, but is compared "
            "with the ledger "
            f"{asked}.",
            "other_date",
        )


def reconcile(view: QueryContext, statement: PositionStatement) -> Rows[Break]:
    ours = positions.quantities(view.session, view.scope, view.as_of, view.known)
    theirs = totals(view.scope, statement)
    lines = Counter(key for x in statement.lines if (key := (x.account, x.contract)) in theirs)
    if not (theirs or positions.any_ever(view.session, view.scope, view.known)):
        raise ExdateError(
            "the filters match nothing in the ledger or the statement. Names are case-sensitive.",
            "no_match",
        )
    broken = breaks.between(ours, theirs)
    scope = Scope({account for account, _ in broken}, None, {code for _, code in broken})
    posted = movements.between(view.session, scope, view.known, last=view.as_of or date.max)
    explained = breaks.explanations(
        ours,
        theirs,
        (p.leg for p in sorted(posted, key=lambda p: p.version)),
        overdue(view.log, view.known, view.day, Scope(view.scope.accounts)),
        is_of_one_contract=bool(view.scope.contracts),
    )
    rows = [
        Break(*key, ours[key], theirs[key], ours[key] - theirs[key], explained[key])
        for key in broken
    ]
    repeated = sorted(f"{account} {code}" for (account, code), n in lines.items() if n > 1)
    added_up = LedgerWarning(
        f"the statement's lines were added up for {abbreviate_list(repeated)}.", "lines_added_up"
    )
    warnings = [*statement.warnings, *_date_warnings(view, statement.lines, ours)]
    warnings += [added_up] if repeated else []
    # A member's accounts are not spelled out by whoever asks, so a line can fall outside unseen.
    if view.by_membership and (
        outside := sorted({x.account for x in statement.lines} - {*(view.scope.accounts or ())})
    ):
        left_out = (
            f"the lines for {abbreviate_list(outside)} are outside the filters, and are not "
            "compared."
        )
        warnings.append(LedgerWarning(left_out, "lines_left_out"))
    warnings += warnings_about_positions(view, ())
    return Rows(rows, view.as_of, view.known, warnings, statement.readings)
