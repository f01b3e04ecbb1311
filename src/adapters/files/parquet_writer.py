"""Writes a query's rows as one Parquet file, with the columns and types that `to_arrow` gives."""

from collections.abc import Iterable
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ...results.arrow_tables import arrow_parts
from ...results.optional_arrow import import_pyarrow


def import_parquet() -> Any:
    """Return the module `pyarrow.parquet`, or refuse with the command that installs it."""
    return import_pyarrow("a .parquet file", "pyarrow.parquet")


def write_parquet(rows: Iterable[object], row_type: Any, path: Path) -> None:
    """Write rows to `path`, without holding them all in memory.

    A file has one schema, but a late row may need more decimal places than the first ones did.
    So each run of batches with one schema goes to a temporary file, a *piece*. The pieces are then
    joined under the last schema, which holds them all.
    """
    parquet = import_parquet()
    with TemporaryDirectory(dir=path.parent) as folder:
        pieces: list[Path] = []
        for schema, batches in groupby(arrow_parts(rows, row_type), lambda batch: batch.schema):
            piece = Path(folder, str(len(pieces)))
            pieces.append(piece)
            with piece.open("wb") as file, parquet.ParquetWriter(file, schema) as writer:
                for batch in batches:
                    writer.write_table(batch)
        if len(pieces) == 1:
            pieces[0].replace(path)
        else:
            _join(pieces, schema, path)


def _join(pieces: Iterable[Path], schema: Any, path: Path) -> None:
    parquet = import_parquet()
    with path.open("wb") as file, parquet.ParquetWriter(file, schema) as writer:
        for piece in pieces:
            with piece.open("rb") as piece_file:
                reader = parquet.ParquetFile(piece_file)
                for number in range(reader.num_row_groups):
                    writer.write_table(reader.read_row_group(number).cast(schema))
