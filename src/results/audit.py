"""The log's state, and the outcome of checking it."""

import datetime
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from ..domain.aggregate import Event
from ..domain.commits import SourceFile
from ..domain.controls.finding import Finding
from ..domain.errors import LedgerWarning
from ..domain.valuation.dues import AccountDue
from .actions import ActionRecord, Adjustment
from .receipts import ExpiredContract

__all__ = [
    "Amendment",
    "Checkpoint",
    "Commit",
    "Difference",
    "LaterMovement",
    "Payment",
    "Proposal",
    "Replay",
    "Status",
    "Verification",
]


@dataclass(frozen=True, slots=True)
class Commit:
    commit: int
    time: datetime.datetime
    actor: str
    reason: str | None
    command: str
    files: tuple[SourceFile, ...]
    hash: str
    events: tuple[Event, ...] = field(default=(), repr=False)  # Only `feed` fills them.
    approver: str | None = None


@dataclass(frozen=True, slots=True)
class Status:
    commit: int
    hash: str
    time: datetime.datetime | None
    format_version: int
    open_positions: int
    not_applied: tuple[str, ...]  # The ids of actions that await `apply`.
    expired_through: datetime.date | None
    findings: int = 0  # As many as `check` lists.
    closed_through: datetime.date | None = None
    warnings: tuple[LedgerWarning, ...] = field(default=(), repr=False, compare=False)


@dataclass(frozen=True, slots=True)
class Difference:
    reference: str
    recorded: str | None  # None: it is missing from the log.
    recomputed: str | None  # None: it should not be there.


@dataclass(frozen=True, slots=True)
class LaterMovement:
    """A later commit's change to the LDT holdings, or to the day's adjustments or expiries."""

    commit: int
    actor: str
    reason: str | None
    reference: str
    account: str
    contract: str
    cause: str
    movement: int
    date: datetime.date | None = None
    price: Decimal | None = None
    time: datetime.datetime | None = None


@dataclass(frozen=True, slots=True)
class Payment:
    """A closed day's dues, worked out again as known at its close."""

    commit: int  # Of the close.
    dues: tuple[AccountDue, ...]  # Each party's part of each account's.


@dataclass(frozen=True, slots=True)
class Replay:
    ok: bool  # The commits that were checked are sound, and the record follows from them.
    ex_date: datetime.date
    commit: int
    hash: str
    compared: int  # How many recorded movements were compared.
    actions: tuple[ActionRecord, ...]  # All with this Ex-date, applied or not.
    adjustments: tuple[Adjustment, ...]  # Recomputed, in the order applied.
    expiries: tuple[ExpiredContract, ...]
    restatements: tuple[LaterMovement, ...]
    differences: tuple[Difference, ...]
    passed: bool = False  # It is ok, and no action is due and not applied.
    findings: tuple[Finding, ...] = ()  # The day's, on those shares and on any overdue action's.
    # The chain was checked from this commit up to `commit`, and some others each by itself.
    checked_from: int = field(default=0, compare=False)
    checked_alone: tuple[int, ...] = field(default=(), compare=False)
    damage: str | None = None
    payment: Payment | None = None


@dataclass(frozen=True, slots=True)
class Verification:
    """The outcome of checking, rebuilding or copying a whole log."""

    ok: bool
    commit: int  # The last commit found sound, and its hash.
    hash: str
    events: int
    bad_commit: int | None = None
    problem: str | None = None
    # The commit that has the hash given as `head`, and how many came after it. 0 anchors nothing.
    anchored: int | None = field(default=None, compare=False)
    unanchored: int | None = field(default=None, compare=False)
    signer: str | None = field(default=None, compare=False)  # Of the checkpoint.
    new_only: bool = False  # Only the hashes of the commits after the checkpoint were checked.


@dataclass(frozen=True, slots=True)
class Checkpoint:
    commit: int
    hash: str
    time: datetime.datetime


@dataclass(frozen=True, slots=True)
class Proposal:
    proposal: int
    status: Literal["waiting", "approved", "rejected"]
    command: str
    time: datetime.datetime
    actor: str
    reason: str | None
    decided_by: str | None
    decided_in: int | None
    would_do: str  # In short.
    receipt: str  # In full, as JSON.


@dataclass(frozen=True, slots=True)
class Amendment:
    """A fact that was changed or taken back."""

    date: datetime.date | None  # Its business date, if it has one.
    kind: str
    id: str
    old: str
    new: str | None  # None: it was taken back.
    commit: int
    time: datetime.datetime
    actor: str
    reason: str | None
    approver: str | None

    @property
    def change(self) -> str:
        why = f" Reason: {self.reason}" if self.reason else ""
        return f"Was: {self.old}. Now: {self.new or 'taken back'}.{why}"
