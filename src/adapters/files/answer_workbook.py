"""Writes a query's answer as a workbook, for `--output` and for the console's download."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from ...domain.errors import LedgerWarning
from ...presentation.columns import Column
from .json_and_csv import flattened
from .workbook_writer import new_workbook

_WARNING_COLUMNS = (Column("code", "code"), Column("message", "message", kind="prose"))


def write_answer_workbook(
    path: Path,
    query_name: str,
    fields: Sequence[str],
    rows: Iterable[object],
    *,
    commit_number: int | None,
    answer_warnings: Callable[[], Iterable[LedgerWarning]],
) -> list[LedgerWarning]:
    """Write these fields of each row, headed as in CSV. Return warnings about what did not fit.

    A workbook is passed on without the terminal or the page that it came from. So those warnings,
    and the answer's own, are also on a sheet after the rows.

    Args:
        answer_warnings: It is called after the rows are read, because reading them can add one.
    """
    columns = [Column(field, heading=field) for field in fields]
    cells = ([flattened(getattr(row, field)) for field in fields] for row in rows)
    title = f"{query_name}, known at commit {commit_number}" if commit_number else query_name
    with new_workbook(path, title=title) as workbook:
        workbook.add_table(query_name, columns, cells)
        warnings = [*answer_warnings(), *workbook.warnings]
        if warnings:
            warning_rows = [(warning.code, str(warning)) for warning in warnings]
            workbook.add_table("Warnings", _WARNING_COLUMNS, warning_rows)
    return workbook.warnings
