"""`--output FILE`, which saves a query's answer in the form that the file's suffix names.

A query that makes a file of its own kind, such as `report`, has an `--output` of its own instead.
"""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, TextIO, get_args, get_type_hints

from ..adapters.files.json_and_csv import write_csv, write_json
from ..adapters.files.output_files import replacing
from ..adapters.files.parquet_writer import import_parquet, write_parquet
from ..domain.errors import ExdateError, LedgerWarning
from ..domain.json_form import as_json
from ..operations.operation import Parameter, Query
from ..presentation.cells import counted
from ..presentation.description import Arguments, Block, Description
from ..results import Stream

OUTPUT = Parameter("output", "FILE", "Save the answer: an .xlsx, .parquet, .csv or .json file.")
_SUFFIXES = (".xlsx", ".parquet", ".csv", ".json")


class SavedAnswer(NamedTuple):
    """What was written to a file."""

    path: Path
    rows: int
    warnings: list[LedgerWarning]  # About the file, and not about the answer.


def answer_path(name: str) -> Path:
    """Return the path that `--output` gave. Refuse a kind of file that cannot be written."""
    path = Path(name)
    suffix = path.suffix.lower()
    if suffix not in _SUFFIXES:
        raise ExdateError(
            f'--output "{name}": the name must end in .xlsx, .parquet, .csv or .json.',
            "invalid_argument",
        )
    if suffix == ".parquet":
        import_parquet()  # If the extra is missing, refuse before the query is run.
    return path


def save_answer(query: Query, given: Arguments, result: Any, path: Path) -> SavedAnswer:
    """Write a query's result to `path`, whole or not at all."""
    try:
        return _write_answer(query, given, result, path)
    except ExdateError as error:
        if query.writes(given) and not given.get("dry_run"):  # As `reconcile --record` does.
            error.add_note(
                f"Only the file failed: the ledger has this request, as of commit {result.commit}."
            )
        raise


def describe_saving(description: Description, result: Any, saved: SavedAnswer) -> Description:
    """Return what to say about a result that is now in a file.

    Its rows are not shown again. A result that is no list, such as a verification, is still shown,
    because its verdict may be in none of its rows.
    """
    blocks: list[Block]
    if isinstance(result, list | Stream):
        # As with CSV on standard output, only the notes that go with the rows are left to say.
        blocks = [*description.beside_csv, f"Wrote {counted(saved.rows, 'row')} to {saved.path}."]
    else:
        blocks = [*description.blocks, f"Wrote {saved.path}."]
    return Description(blocks, description.beside_csv, [*description.warnings, *saved.warnings])


def _write_answer(query: Query, given: Arguments, result: Any, path: Path) -> SavedAnswer:
    rows = _CountedRows(query.csv_rows(result))
    fields = query.csv_columns(given)
    warnings = []
    with replacing(path) as draft:
        match path.suffix.lower():
            case ".csv":
                with _open_text(draft) as file:
                    write_csv(rows, fields, file)
            case ".json":
                with _open_text(draft) as file:
                    _write_as_json(result, rows, file)
            case ".parquet":
                write_parquet(rows, _row_type(query, result), draft)
            case ".xlsx":
                from ..adapters.files.answer_workbook import write_answer_workbook  # Slow to load.

                warnings = write_answer_workbook(
                    draft,
                    query.name,
                    fields,
                    rows,
                    commit_number=getattr(result, "commit", None),
                    # A `Stream` has all its warnings only once its rows have been read.
                    answer_warnings=lambda: getattr(result, "warnings", ()),
                )
    return SavedAnswer(path, rows.count, warnings)


class _CountedRows:
    """Rows that are counted as they are read. A `Stream` has no length."""

    def __init__(self, rows: Iterable[object]) -> None:
        self._rows = rows
        self.count = 0

    def __iter__(self) -> Iterator[object]:
        for row in self._rows:
            self.count += 1
            yield row


def _open_text(path: Path) -> TextIO:
    return path.open("w", encoding="utf-8", errors="replace", newline="")


def _write_as_json(result: Any, rows: Iterable[object], file: TextIO) -> None:
    if isinstance(result, list | Stream):
        write_json(rows, file)
    else:
        file.write(as_json(result) + "\n")


def _row_type(query: Query, result: Any) -> Any:
    """Return the class of the rows that `csv_rows` gives, such as a replay's differences."""
    if query.csv_rows_field:
        tuple_of_rows = get_type_hints(query.row)[query.csv_rows_field]
        return get_args(tuple_of_rows)[0]
    return getattr(result, "row_type", None) or query.row
