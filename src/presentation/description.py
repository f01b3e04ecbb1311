"""A result as a person reads it, before any medium has laid it out.

A description is a run of blocks: sentences, labelled values, tables, and summaries of how files
were read.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ..results import Reading
from .cells import CellKind
from .columns import Column

Arguments = Mapping[str, Any]
"""What an operation was asked, by the names of its parameters."""


class LabelledValue(NamedTuple):
    """One value and its label. The value keeps its type, so a workbook can store a number."""

    label: str
    value: object
    kind: CellKind = "plain"


class ValueList(NamedTuple):
    """Labelled values, one below the other."""

    values: Sequence[LabelledValue]
    title: str = ""


class RowTable(NamedTuple):
    """Rows of one type, and the columns to show. A table with no rows is not shown at all."""

    rows: Sequence[Any]
    columns: Sequence[Column]
    title: str = ""
    group_by: Sequence[Column] = ()  # A terminal turns these into sub-headings, to make room.


class WrappedText(NamedTuple):
    """Statements that each start on a new line, and may be too long for one."""

    statements: Sequence[str]


class FileReadings(NamedTuple):
    """What became of the rows and columns of the files that were given."""

    readings: Sequence[Reading]


Block = str | ValueList | RowTable | WrappedText | FileReadings
"""One paragraph of a description. An empty one is not shown."""


class Description(NamedTuple):
    """All that a person is told about one result."""

    blocks: Iterable[Block]  # A long answer yields its tables as its rows are fetched.
    beside_csv: Sequence[Block] = ()  # With CSV output, what is still said on standard error.
    warnings: Sequence[str] = ()  # Beyond the result's own.


Describe = Callable[[Any, Arguments], Description]
"""A function from an operation's result, and what it was asked, to the result's description."""


def with_a_value(values: Iterable[LabelledValue]) -> list[LabelledValue]:
    """Leave out each label whose value is None."""
    return [labelled for labelled in values if labelled.value is not None]
