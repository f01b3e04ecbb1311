"""Comparing someone else's position statement with the ledger.

A *break* is a position on which the two differ.

A line has a set of `dates`, because its cell may be read in more than one way: 03/04/2022 may be in
March or in April. The set is empty if the line gives no date.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from datetime import date
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple, cast

from ...adapters.files.uploads import is_a_file_argument
from ...domain import values
from ...domain.commits import SourceFile
from ...domain.controls import breaks
from ...domain.errors import ExdateError, Faults, LedgerWarning, abbreviate_list
from ...domain.market import Market
from ...domain.positions.book import PositionKey
from ...projections.position_scope import Scope
from ...results import Break, Holding, Reading, Rows
from ...results.positions import BreakRows
from ..argument_types import File, LayoutLike
from ..view.answer_warnings import warnings_about_positions
from ..view.overdue_actions import overdue_actions
from ..view.query_context import QueryContext

if TYPE_CHECKING:
    from ...adapters.tables.records import Held


class PositionStatement(NamedTuple):
    """Someone else's list of what is held. The last three fields tell how its file was read."""

    lines: list["Held"]
    warnings: Sequence[LedgerWarning] = ()
    readings: Sequence[Reading] = ()
    files: Sequence[SourceFile] = ()


class LastOfSeveralAccounts(str):
    """The last account of a command that gave `--account` several times, with different names.

    It filters as any account does. But it cannot say whose a statement is.
    """


def read_statement(
    statement: File | Iterable[Holding],
    decimal_mark: str | None,
    layout: LayoutLike,
    market: Market,
    account: str | None = None,
) -> PositionStatement:
    """Read a statement from a file, or take it from holdings. One faulty row refuses it all.

    A file that names no account is read as that of `account`, if that is given.
    """
    # The readers are slow to load, and most commands need none.
    from ...adapters.files.layout import STATEMENT
    from ...adapters.input_files import InputFiles
    from ...adapters.tables.records import held

    if not is_a_file_argument(statement):
        holdings = cast(Iterable[Holding], statement)
        lines = [held(holding.account, holding.contract, holding.quantity) for holding in holdings]
        return PositionStatement(lines)
    faults = Faults()
    default_account = None
    if account is not None and not isinstance(account, LastOfSeveralAccounts):
        default_account = values.name(account, "account")
    inputs = InputFiles(
        [statement],
        STATEMENT,
        None,
        decimal_mark,
        layout,
        market=market,
        default_account=default_account,
    )
    with closing(inputs), inputs.drafting():
        lines = [line for _, line in inputs.records(faults)]
        faults.refuse_if_any()
    return PositionStatement(lines, inputs.warnings, inputs.readings(), inputs.files)


def own_date(statement: PositionStatement) -> date:
    """Return the date that a statement's lines give. Refuse if they give none, or several."""
    dates = {day for line in statement.lines for day in line.dates}
    if len(dates) != 1:
        raise ExdateError("give the statement's date as --as-of, to record it.", "missing_input")
    return dates.pop()


def totals(scope: Scope, statement: PositionStatement) -> Counter[PositionKey]:
    """Add up a statement's lines within a scope, by account and contract."""
    stated: Counter[PositionKey] = Counter()
    for line in statement.lines:
        if scope.includes(line.account, line.contract):
            stated[line.account, line.contract] += line.quantity
    return stated


def reconcile(query: QueryContext, statement: PositionStatement) -> Rows[Break]:
    """Return the breaks within the query's filters, each with its likely cause if there is one."""
    view = query.view
    in_ledger = view.positions.quantities(query.scope, query.as_of)
    stated = totals(query.scope, statement)
    if not (stated or view.positions.any_ever(query.scope)):
        raise ExdateError(
            "the filters match nothing in the ledger or the statement. Names are case-sensitive.",
            "no_match",
        )
    _refuse_several_dates(statement.lines)
    rows = [
        Break(*key, in_ledger[key], stated[key], in_ledger[key] - stated[key], explanation)
        for key, explanation in _explain_breaks(query, in_ledger, stated).items()
    ]
    warnings = [
        *statement.warnings,
        *_warn_of_other_dates(query, statement.lines, in_ledger),
        *_warn_of_lines_added_up(statement.lines, stated),
        *_warn_of_lines_left_out(query, statement.lines),
        *warnings_about_positions(query, ()),
    ]
    return BreakRows(rows, query.as_of, view.commit_number, warnings, statement.readings)


def _explain_breaks(
    query: QueryContext, in_ledger: Counter[PositionKey], stated: Counter[PositionKey]
) -> dict[PositionKey, str | None]:
    differing = breaks.between(in_ledger, stated)
    scope = Scope(
        accounts={account for account, _ in differing}, contracts={code for _, code in differing}
    )
    movements = query.view.movements.between(scope, last=query.as_of or date.max)
    return breaks.explanations(
        in_ledger,
        stated,
        (movement.leg for movement in sorted(movements, key=attrgetter("version"))),
        overdue_actions(query.view, query.day, Scope(query.scope.accounts)),
        is_of_one_contract=bool(query.scope.contracts),
    )


def _refuse_several_dates(lines: list["Held"]) -> None:
    """Adding up one position's lines for different days would count it more than once."""
    dated = {(line.account, line.contract, line.dates) for line in lines if line.dates}
    date_counts = Counter(f"{account} {contract}" for account, contract, _ in dated)
    repeated = [position for position, count in date_counts.items() if count > 1]
    if repeated:
        raise ExdateError(
            f"the statement gives {abbreviate_list(repeated, 3)} on more than one date. "
            "Keep one day's rows, or if they are lots, have a layout ignore the date.",
            "ambiguous_value",
        )


def _warn_of_other_dates(
    query: QueryContext, lines: list["Held"], in_ledger: Counter[PositionKey]
) -> Iterator[LedgerWarning]:
    other_dates = sorted(
        {min(line.dates) for line in lines if line.dates and query.as_of not in line.dates}
    )
    if not other_dates:
        return
    if query.as_of:
        compared = f"as of {query.as_of}"
    elif in_ledger == query.view.positions.quantities(query.scope, other_dates[0]):
        return  # Nothing has moved since the statement's date, so the answer is the same.
    else:
        compared = "on all dates. Give --as-of"
    yield LedgerWarning(
        f"the statement is dated {abbreviate_list(map(str, other_dates), 3)}, "
        f"but is compared with the ledger {compared}.",
        "other_date",
    )


def _warn_of_lines_added_up(
    lines: list["Held"], stated: Counter[PositionKey]
) -> Iterator[LedgerWarning]:
    line_counts = Counter((line.account, line.contract) for line in lines)
    repeated = sorted(" ".join(key) for key in stated if line_counts[key] > 1)
    if repeated:
        yield LedgerWarning(
            f"the statement's lines were added up for {abbreviate_list(repeated)}.",
            "lines_added_up",
        )


def _warn_of_lines_left_out(query: QueryContext, lines: list["Held"]) -> Iterator[LedgerWarning]:
    """Whoever filters by a member does not name its accounts, so may not see what falls outside."""
    if not query.by_membership:
        return
    outside = sorted({line.account for line in lines}.difference(query.scope.accounts or ()))
    if outside:
        yield LedgerWarning(
            f"the lines for {abbreviate_list(outside)} are outside the filters, "
            "and are not compared.",
            "lines_left_out",
        )
