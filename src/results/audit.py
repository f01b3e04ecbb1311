"""The log's state, and the outcome of checking it."""

import datetime
from dataclasses import dataclass, field

from ..domain.commits import SourceFile
from ..domain.streams import Event
from .actions import ActionRecord, Adjustment
from .receipts import (
    ExpiredContract,
)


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


@dataclass(frozen=True, slots=True)
class Difference:
    reference: str
    recorded: str | None  # None: it is missing from the log.
    recomputed: str | None  # None: it should not be there.


@dataclass(frozen=True, slots=True)
class LaterMovement:
    """A movement that a later commit made in restating an applied action."""

    commit: int
    actor: str
    reason: str | None
    reference: str
    account: str
    contract: str
    cause: str
    movement: int


@dataclass(frozen=True, slots=True)
class Replay:
    ok: bool
    ex_date: datetime.date
    commit: int
    hash: str
    compared: int  # How many recorded movements were compared.
    actions: tuple[ActionRecord, ...]  # All with this Ex-date, applied or not.
    adjustments: tuple[Adjustment, ...]  # Recomputed, in the order applied.
    expiries: tuple[ExpiredContract, ...]
    restatements: tuple[LaterMovement, ...]
    differences: tuple[Difference, ...]


@dataclass(frozen=True, slots=True)
class Verification:
    """The outcome of checking, rebuilding or copying a whole log."""

    ok: bool
    commit: int  # The last commit found sound, and its hash.
    hash: str
    events: int
    bad_commit: int | None = None
    problem: str | None = None
