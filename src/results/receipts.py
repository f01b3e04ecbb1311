"""What each write returns."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from ..domain.actions import Action
from ..domain.controls.finding import Finding
from ..domain.errors import LedgerWarning
from ..domain.market import Market
from ..domain.valuation.dues import MoneyMoved
from .actions import Adjustment
from .positions import Break
from .rows import Reading, Rows

__all__ = [
    "Acknowledgement",
    "Announcement",
    "Application",
    "Cancellation",
    "Configuration",
    "ExpiredContract",
    "Expiry",
    "PreviewedEffect",
    "Receipt",
    "Reconciliation",
    "Recording",
    "Repeat",
    "Restatement",
    "TakenBack",
    "Tally",
    "Undoing",
    "Undone",
]


@dataclass(frozen=True, slots=True)
class Restatement:
    """A position on which an earlier adjustment or expiry now comes out differently."""

    date: datetime.date
    reference: str  # The action's id, or "expiry".
    account: str
    contract: str
    movement_before: int  # What the adjustment or expiry moved.
    movement_after: int
    price_before: Decimal | None
    price_after: Decimal | None
    quantity_before: int  # The position at that day's close.
    quantity_after: int


@dataclass(frozen=True, kw_only=True)
class Receipt:
    commit: int | None  # None where nothing was stored: a repeat, or a dry run.
    changed: bool  # Whether the command changed the ledger, or in a dry run would.
    restated: tuple[Restatement, ...]
    warnings: tuple[LedgerWarning, ...]
    # On closed days. In JSON it follows each kind of receipt's own fields, which are older.
    money_moved: tuple[MoneyMoved, ...] = field(default=(), metadata={"last": True})
    proposal: int | None = field(default=None, metadata={"last": True})  # It awaits approval.


@dataclass(frozen=True, kw_only=True)
class Repeat(Receipt):
    """The request id is known, and nothing was done. `commit` is that of its first time.

    It is also of the type that its write declares, with the first result's own fields.
    """

    reply: Mapping[str, Any] = field(repr=False)  # The first result, as its JSON has it.


@dataclass(frozen=True, slots=True)
class Tally:
    """What became of the input of one kind. A trade counts once, however many rows it has."""

    kind: str
    recorded: int = 0
    amended: int = 0
    unchanged: int = 0
    cancelled: int = 0  # By this write, or earlier and still so.


@dataclass(frozen=True, kw_only=True)
class Recording(Receipt):
    tallies: tuple[Tally, ...]
    readings: tuple[Reading, ...] = ()


@dataclass(frozen=True, slots=True)
class Undone:
    """A movement that a cancellation took back."""

    date: datetime.date
    account: str
    contract: str
    quantity: int


@dataclass(frozen=True, kw_only=True)
class Cancellation(Receipt):
    id: str
    kind: str
    undone: tuple[Undone, ...]


@dataclass(frozen=True, slots=True)
class TakenBack:
    kind: str
    name: str  # An entry's id; the subject and date of a price or membership.
    now: str  # "removed" or "restored".


@dataclass(frozen=True, kw_only=True)
class Undoing(Receipt):
    undone_commit: int
    command: str  # That commit's.
    taken_back: tuple[TakenBack, ...]


@dataclass(frozen=True, kw_only=True)
class Announcement(Receipt):
    id: str
    action: Action
    needs: tuple[str, ...]  # The arguments that `apply` will need.


@dataclass(frozen=True, kw_only=True)
class Application(Adjustment, Receipt):
    pass


@dataclass(frozen=True, slots=True)
class ExpiredContract:
    contract: str
    price: Decimal | None
    long: int
    short: int
    exercised: bool = False


@dataclass(frozen=True, kw_only=True)
class Expiry(Receipt):
    through: datetime.date
    contracts: tuple[ExpiredContract, ...]


@dataclass(frozen=True, kw_only=True)
class Configuration(Receipt):
    market: Market  # All the settings, as they now are.
    changed_keys: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Acknowledgement(Receipt):
    findings: tuple[Finding, ...]  # Those that were not acknowledged before.


@dataclass(frozen=True, kw_only=True)
class Reconciliation(Receipt):
    """The receipt for a statement of positions that is kept in the log."""

    breaks: Rows[Break]


@dataclass
class PreviewedEffect:
    """What a dry run did, to hold the real write to. See `Ledger.expecting_preview`."""

    digest: str | None = None  # None until a write has been made with it.
