"""What the `Ledger`'s methods return. The command line's JSON has the same fields.

Quantities are whole contracts, negative for a short. `long` and `short` totals are both sizes.
Prices and money are Decimals in rand. Factors are fractions that print as decimals where they can.
"""

from ..domain.actions import Document, Rounding
from ..domain.closing import MoneyMoved
from ..domain.commits import SourceFile
from ..domain.errors import Caution, Fault
from ..domain.exact import Exact
from ..domain.findings import Finding
from .actions import AccountShare, ActionRecord, Adjustment, Step, Totals
from .audit import Commit, Difference, LaterMovement, Replay, Status, Verification
from .money import DayClose, Due, Statement
from .positions import Break, DailyPosition, HistoryLine, Holding, OpenInterest, PositionReport
from .receipts import (
    Announcement,
    Application,
    Cancellation,
    ExpiredContract,
    Expiry,
    Receipt,
    Recording,
    Restatement,
    TakenBack,
    Tally,
    Undoing,
    Undone,
)
from .regulator import AccountLine, Change, JournalLine, KeptDocument, LargePosition, PriceLine
from .rows import ColumnUse, Reading, Rows, Skipped, Stream

__all__ = [
    "AccountLine",
    "AccountShare",
    "ActionRecord",
    "Adjustment",
    "Announcement",
    "Application",
    "Break",
    "Cancellation",
    "Caution",
    "Change",
    "ColumnUse",
    "Commit",
    "DailyPosition",
    "DayClose",
    "Difference",
    "Document",
    "Due",
    "Exact",
    "ExpiredContract",
    "Expiry",
    "Fault",
    "Finding",
    "HistoryLine",
    "Holding",
    "JournalLine",
    "KeptDocument",
    "LargePosition",
    "LaterMovement",
    "MoneyMoved",
    "OpenInterest",
    "PositionReport",
    "PriceLine",
    "Reading",
    "Receipt",
    "Recording",
    "Replay",
    "Restatement",
    "Rounding",
    "Rows",
    "Skipped",
    "SourceFile",
    "Statement",
    "Status",
    "Step",
    "Stream",
    "TakenBack",
    "Tally",
    "Totals",
    "Undoing",
    "Undone",
    "Verification",
]
