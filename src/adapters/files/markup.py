"""What a sheet's author sees but the cells' values do not show, and the names of columns.

That is: errors, formulas that were never calculated, and rows that are hidden or struck out. The
readers in `spreadsheets` find them. Rows and columns count from 1.
"""

from dataclasses import dataclass, field

MIN_VISIBLE_HEIGHT = 2  # Points. A row of less height looks like a line between two others.


@dataclass(frozen=True, slots=True)
class Unreadable:
    """Takes the place of a cell that has no value. `holds` says what it has instead."""

    row: int  # From 1.
    column: int
    holds: str

    def __str__(self) -> str:
        return f"cell {column_letters(self.column)}{self.row} holds {self.holds}"

    def __length_hint__(self) -> int:
        """Return how many characters it counts as in a file's limits. It may quote a formula."""
        return len(self.holds)


@dataclass(slots=True)
class Markup:
    """The marked rows of one sheet.

    Attributes:
        hidden: The numbers of the rows that are hidden, or too low to see.
        struck: The numbers of the rows in which any text is struck out.
        unknown: Under "hidden" or "struck", the reason why that set may be incomplete.
    """

    hidden: set[int] = field(default_factory=set)
    struck: set[int] = field(default_factory=set)
    unknown: dict[str, str] = field(default_factory=dict)

    def note_a_rule_that_strikes(self) -> None:
        """Note a conditional format that strikes text out. Its condition is not worked out."""
        self.unknown["struck"] = "a conditional format strikes rows out"


def column_number(letters: str) -> int:
    """Return the number of a column: 1 for "A" and 27 for "AA"."""
    number = 0
    for letter in letters:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


def column_letters(number: int) -> str:
    """Return the letters of a column: "A" for 1 and "AA" for 27."""
    before, last = divmod(number - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)
