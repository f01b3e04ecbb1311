"""Writes the rows of the published data model as Parquet, a batch at a time.

A decimal in Parquet has a fixed number of places, and the ledger's figures do not. So each figure
is checked here, and one that does not fit is handed to the caller. Nothing is rounded in silence.
"""

from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

from ...domain.arithmetic import to_places
from ...projections.data_model.definition import (
    DECIMAL_DIGITS,
    DECIMAL_PLACES,
    ColumnType,
    ModelColumn,
    ModelTable,
)
from ...results.optional_arrow import import_pyarrow
from ...sql import Row

ROWS_IN_A_GROUP = 65_536
"""How many rows are held in memory before they are written, as one of Parquet's row groups."""


class InexactFigure(NamedTuple):
    """A figure that its column's type cannot hold, and what would be written in its place."""

    table: ModelTable
    column: ModelColumn
    row: Row
    exact: Decimal
    written: Decimal | None  # Rounded. None if its whole part has too many digits.


class TableWriter:
    """Writes one table's rows to one file. Add them to `rows`, and call `write_if_full` often.

    The file is made with its first rows. `on_inexact` may raise, to refuse a figure.
    """

    def __init__(
        self, table: ModelTable, path: Path, on_inexact: Callable[[InexactFigure], None]
    ) -> None:
        self.rows: list[Row] = []  # Those that are not yet written.
        self.rows_written = 0
        self._table = table
        self._path = path
        self._on_inexact = on_inexact
        self._arrow = import_pyarrow("export")
        self._schema = arrow_schema(table)
        self._parquet_writer: Any = None

    def write_if_full(self) -> None:
        if len(self.rows) >= ROWS_IN_A_GROUP:
            self.write_rows()

    def write_rows(self) -> None:
        if not self.rows:
            return
        arrays = []
        columns = zip(*self.rows, strict=True)
        for column, field, values in zip(self._table.columns, self._schema, columns, strict=True):
            cells = (
                self._figures_to_write(column, values) if column.type in DECIMAL_PLACES else values
            )
            arrays.append(self._arrow.array(cells, field.type))
        self.create_file()
        self._parquet_writer.write_table(self._arrow.Table.from_arrays(arrays, schema=self._schema))
        self.rows_written += len(self.rows)
        self.rows.clear()

    def create_file(self) -> None:
        """Make the file if it is not made yet. Even with no rows, it has the columns."""
        if self._parquet_writer is None:
            parquet = import_pyarrow("export", "pyarrow.parquet")
            # Python opens it, because pyarrow would take some paths for the URLs of other stores.
            self._file = self._path.open("wb")
            self._parquet_writer = parquet.ParquetWriter(
                self._file, self._schema, compression="zstd", write_page_checksum=True
            )

    def close(self) -> None:
        if self._parquet_writer is not None:
            with self._file:
                self._parquet_writer.close()
            self._parquet_writer = None

    def _figures_to_write(
        self, column: ModelColumn, figures: Sequence[Decimal | None]
    ) -> Sequence[Decimal | None]:
        """Return a column's figures, with each that does not fit reported and then replaced."""
        places = DECIMAL_PLACES[column.type]
        distinct = {figure for figure in figures if figure is not None}
        replacements = {
            figure: _nearest_that_fits(figure, places)
            for figure in distinct
            if not _fits(figure, places)
        }
        if not replacements:
            return figures
        for row, figure in zip(self.rows, figures, strict=True):
            if figure is not None and figure in replacements:
                self._on_inexact(
                    InexactFigure(self._table, column, row, figure, replacements[figure])
                )
        return [
            figure if figure is None else replacements.get(figure, figure) for figure in figures
        ]


def _fits(figure: Decimal, places: int) -> bool:
    whole, _, fraction = f"{figure.copy_abs():f}".partition(".")
    return len(whole) <= DECIMAL_DIGITS - places and len(fraction.rstrip("0")) <= places


def _nearest_that_fits(figure: Decimal, places: int) -> Decimal | None:
    rounded = to_places(Fraction(figure), places)
    return rounded if _fits(rounded, places) else None


def arrow_schema(table: ModelTable) -> Any:
    """Return a table's columns as a `pyarrow.Schema`."""
    arrow = import_pyarrow("export")
    types = {
        ColumnType.TEXT: arrow.string(),
        ColumnType.INTEGER: arrow.int64(),
        ColumnType.BOOLEAN: arrow.bool_(),
        ColumnType.DATE: arrow.date32(),
        ColumnType.TIME: arrow.timestamp("us", tz="UTC"),
    }
    for figure_type, places in DECIMAL_PLACES.items():
        types[figure_type] = arrow.decimal128(DECIMAL_DIGITS, places)
    return arrow.schema([(column.name, types[column.type]) for column in table.columns])
