"""`Listing`, which says how a query's rows are shown as a table, on a page and on a terminal."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from ..results import Rows, Stream
from .columns import Column
from .description import Arguments, Block, Description, LabelledValue, RowTable, ValueList

ROWS_IN_A_TABLE = 10_000  # A streamed answer is shown as several tables, to bound the memory.

ChooseColumns = Callable[[Any, Arguments], Sequence[Column]]
"""A function from an answer's rows, and what was asked, to the columns that suit them."""


def dated_heading(title: str, rows: Rows[Any]) -> str:
    """Return the heading of an answer, with its business date and its commit."""
    dates = f"as of {rows.as_of}" if rows.as_of else "on all dates"
    heading = f"{title} {dates}, known at commit {rows.commit}"
    return heading if rows else f"{heading}: none."


@dataclass(frozen=True, kw_only=True)
class Listing:
    """An answer as a table for people. In the console it is a page, with a form."""

    title: str
    question: str  # What it answers, for someone who is choosing a page.
    columns: Sequence[Column]
    detail_columns: Sequence[Column] = ()  # Those that the flag `details` adds.
    nothing: str = "There are no rows."  # What a page says in place of an empty table.
    # From the whole answer, the figures that its rows follow from. They are shown above the table,
    # to members too.
    working: Callable[[Any], list[LabelledValue]] | None = None

    # The rest is for a terminal, which has less room, and no form to show what was asked.
    terminal_columns: Sequence[Column] | ChooseColumns | None = None  # By default, `columns`.
    group_by: Sequence[Column] = ()  # These may become sub-headings, to make room.
    subject: Callable[[Arguments], str] | None = None  # It follows the title: "of ALPHA".
    heading: Callable[[str, Rows[Any]], str] = dated_heading
    footer: Callable[[Any, Arguments], Iterable[Block]] | None = None

    def describe(self, rows: Rows[Any] | Stream[Any], given: Arguments) -> Description:
        """Return the heading, the table and the footer that a terminal shows for an answer."""
        return Description(self._blocks(rows, given))

    def with_details(self, columns: Sequence[Column], given: Arguments) -> Sequence[Column]:
        """Return some columns, followed by the details if they were asked for.

        A detail that is among the columns already is not repeated.
        """
        if not given.get("details"):
            return columns
        shown = {column.field for column in columns}
        return [*columns, *(column for column in self.detail_columns if column.field not in shown)]

    def _blocks(self, rows: Rows[Any] | Stream[Any], given: Arguments) -> Iterator[Block]:
        subject = self.subject(given) if self.subject else ""
        title = f"{self.title} {subject}" if subject else self.title
        columns = self.terminal_columns or self.columns
        if callable(columns):
            columns = columns(rows, given)
        columns = self.with_details(columns, given)

        if isinstance(rows, Stream):
            yield from self._streamed(title, columns, rows)
        else:
            yield self.heading(title, rows)
            if self.working and (working := self.working(rows)):
                yield ValueList(working)
            yield RowTable(rows, columns, group_by=self.group_by)
        if self.footer:
            yield from self.footer(rows, given)

    def _streamed(
        self, title: str, columns: Sequence[Column], rows: Stream[Any]
    ) -> Iterator[Block]:
        remaining = iter(rows)
        batch = list(islice(remaining, ROWS_IN_A_TABLE))
        heading = f"{title}, known at commit {rows.commit}"
        yield heading if batch else f"{heading}: none."
        while batch:
            yield RowTable(batch, columns, group_by=self.group_by)
            batch = list(islice(remaining, ROWS_IN_A_TABLE))
