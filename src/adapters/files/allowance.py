"""How much a file may expand to while it is read, in proportion to its own size.

A few bytes can stand for a great deal: compressed text, a row that is "repeated 90,000 times", or
one long string that every cell refers to. So each file that is given has an allowance of each thing
that costs time or memory. A reader spends from it before it does the work, and the file is refused
when any of it runs out. The files in an archive share the archive's allowance.

Each allowance is a fixed amount, which takes a second or two to read, plus an amount for each byte
of the file. The second is well above what real tables need, however large they are, because rows
that differ from each other cannot be compressed to nothing.
"""

from collections import Counter
from typing import NamedTuple

from ...domain.errors import ExdateError


class Expense(NamedTuple):
    """One thing that costs time or memory, and how much of it a file may have."""

    noun: str  # In the plural, for messages.
    fixed: int
    per_byte: float


UNPACKED_BYTES = Expense("bytes once it is unpacked", 32_000_000, 300)
CHARACTERS = Expense("characters in its cells", 32_000_000, 300)
LINES = Expense("lines", 2_000_000, 3)  # Blank ones too. A spreadsheet may export a million.
ROWS = Expense("rows", 50_000, 3)
# Titles, totals, footers and bad rows take much longer to judge than a good row takes to read.
OTHER_LINES = Expense("lines that are not good rows", 5_000, 0.2)
COLUMNS = Expense("columns", 20_000, 0.5)  # Of all its tables together.
CELLS = Expense("cells", 2_000_000, 50)  # Empty ones too, within a table's rows and columns.
REPEATED_CELLS = Expense("repeated cells", 500_000, 10)
SHEETS = Expense("sheets", 250, 0.02)
TAGS = Expense("XML tags or binary records", 1_000_000, 20)
FIX_FIELDS = Expense("FIX fields", 300_000, 15)
FIX_ELEMENTS = Expense("FIX messages or FIXML tags", 50_000, 3)


class Allowance:
    """What is left for reading one file of `size` bytes, and any files inside it."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._spent = Counter[Expense]()

    def covers(self, expense: Expense, amount: int) -> bool:
        """Return whether this much more could be spent."""
        return self._spent[expense] + amount <= self._limit(expense)

    def spend(self, expense: Expense, amount: int, place: str) -> None:
        """Count work that is about to be done at `place`, or refuse it with `limit_exceeded`."""
        self.require(expense, amount, place)
        self._spent[expense] += amount

    def require(self, expense: Expense, amount: int, place: str) -> None:
        """Refuse the file unless this much more could be spent. Nothing is counted."""
        if not self.covers(expense, amount):
            raise ExdateError(
                f"{place}: the file has more than {self._limit(expense):,} {expense.noun}, which "
                f"is the limit for a file of {self.size:,} bytes. Take out what is empty or "
                "repeated, or give it as a CSV or FIX file that is not compressed.",
                "limit_exceeded",
            )

    def _limit(self, expense: Expense) -> int:
        return expense.fixed + int(expense.per_byte * self.size)
