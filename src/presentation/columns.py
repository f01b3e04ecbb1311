"""`Column`, which says how one field of a row is shown, and the columns that tables share."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Any

from .cells import CellKind, attributes_text, label_for


@dataclass(frozen=True, slots=True)
class Column:
    """One column of a table for people."""

    field: str  # The attribute of a row that holds the value.
    heading: str = ""  # By default, the field's name in words.
    kind: CellKind = "plain"
    hidden_while_empty: bool = False  # It is left out if no row has a value.
    short_heading: str | None = None  # For a terminal, which has little room.
    is_pinned: bool = False  # A page makes it stand out when a row is shown as a block.
    read: Callable[[Any], object] | None = None  # For a value that is no attribute of the row.

    def __post_init__(self) -> None:
        if not self.heading:
            object.__setattr__(self, "heading", label_for(self.field))

    def headed(self, heading: str) -> "Column":
        """Return this column under another heading."""
        return replace(self, heading=heading, short_heading=None)

    def optional(self) -> "Column":
        """Return this column, to be left out while it is empty."""
        return replace(self, hidden_while_empty=True)

    def pinned(self) -> "Column":
        """Return this column, to stand out where a narrow page shows each row as a block."""
        return replace(self, is_pinned=True)

    def values_in(self, rows: Sequence[object]) -> list[Any]:
        """Return this column's value in each row."""
        return list(map(self.read or attrgetter(self.field), rows))


def shown_columns(
    columns: Sequence[Column], rows: Sequence[object]
) -> Iterator[tuple[Column, list[Any]]]:
    """Yield each column with its values, except an optional one in which all values are None."""
    for column in columns:
        values = column.values_in(rows)
        if column.hidden_while_empty and all(value is None for value in values):
            continue
        yield column, values


def _proposal_line_in_words(line: Any) -> str:
    """Return what a line of a proposal says, with any attributes, and what it replaces."""
    paragraphs = [line.details]
    if line.attributes:
        paragraphs.append(f"Attributes: {attributes_text(line.attributes)}")
    if line.before:
        paragraphs.append(f"It was: {line.before}")
    return "\n".join(paragraphs)


# Whose it is
ACCOUNT = Column("account")
MEMBER = Column("member")
CLEARING_MEMBER = Column("clearing_member")
COUNTERPARTY = Column("counterparty", short_heading="With")

# What it is about
ID = Column("id")
DATE = Column("date")
KIND = Column("kind", kind="words")
REPLACES = Column("replaces")
REPLACED_BY = Column("replaced_by")
STATUS = Column("status", kind="words")
CAUSE = Column("cause", kind="words")
REFERENCE = Column("reference")
UNDERLYING = Column("underlying")
CONTRACT = Column("contract")
NEW_CONTRACT = Column("new_contract", short_heading="Becomes")
EXPIRY = Column("expiry")
STRIKE = Column("strike")
OPTION_TYPE = Column("option_type", short_heading="Type")
ATTRIBUTES = Column(
    "attributes",
    kind="prose",
    hidden_while_empty=True,
    read=lambda row: attributes_text(row.attributes),
)

# Contracts
QUANTITY = Column("quantity")
OPENING = Column("opening")
MOVEMENT = Column("movement", short_heading="Move")
BEFORE = Column("before")
AFTER = Column("after")
LONG = Column("long")
SHORT = Column("short")
SIZE = Column("size")

# Money
PRICE = Column("price", kind="money")
VALUE = Column("value", kind="money")
AMOUNT = Column("amount", kind="money")
VARIATION = Column("variation", kind="money")
CASH = Column("cash", kind="money")
WORKING = Column("working", kind="prose")
CORRECTION = Column("correction", kind="money")
DUE = Column("due", kind="money")
PAYABLE = Column("payable", kind="money")

# Corporate actions
ACTION_ID = Column("id", "Action")
LDT = Column("ldt", "LDT")
EX_DATE = Column("ex_date", "Ex-date")
FACTOR = Column("factor")
STRIKE_FACTOR = Column("strike_factor")

# Findings
CODE = Column("code")  # As it is spelled in the manual and in JSON.
FINDING = Column("code", "Finding", kind="words")
MESSAGE = Column("message", kind="prose")

# Who recorded it
COMMIT = Column("commit")
TIME = Column("time")
ACTOR = Column("actor")
APPROVER = Column("approver")
REASON = Column("reason", kind="prose")
APPROVER_REASON = Column("approver_reason", "Approver's reason", kind="prose")
UNDONE_BY = Column("undone_by", short_heading="Undone")

# The columns of a type of row that is shown in several places
OF_A_BREAK = (  # A position on which the ledger and someone else's statement differ.
    ACCOUNT,
    CONTRACT,
    Column("ledger"),
    Column("statement"),
    Column("difference"),
    Column("explanation", kind="prose", hidden_while_empty=True),
)
OF_A_CONTRACTS_CODE = (UNDERLYING, EXPIRY, STRIKE, OPTION_TYPE)
OF_AN_EXPIRED_CONTRACT = (CONTRACT, PRICE, LONG, SHORT)
OF_A_PROPOSAL_LINE = (
    Column("line"),
    KIND,
    Column("change"),
    ID.optional(),
    QUANTITY.optional(),
    PRICE.optional(),
    Column("usual_price", kind="money").optional(),
    VALUE.optional(),
    Column("details", kind="prose", read=_proposal_line_in_words),
)
