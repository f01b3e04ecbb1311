"""What the `Ledger`'s methods return. The command line's JSON has the same fields.

Quantities are whole contracts, negative for a short. `long` and `short` totals are both sizes.
Prices and money are Decimals in rand. Factors are fractions that print as decimals where they can.
"""

import datetime
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TypeVar

from .domain.actions import Action, Document, Rounding
from .domain.actions.adjustment import Series
from .domain.closing import MoneyMoved
from .domain.commits import SourceFile
from .domain.errors import Caution, Fault
from .domain.exact import Exact
from .domain.findings import Finding
from .domain.streams import Event

__all__ = [
    "AccountShare",
    "ActionRecord",
    "Adjustment",
    "Announcement",
    "Application",
    "Break",
    "Cancellation",
    "Caution",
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
    "LaterMovement",
    "MoneyMoved",
    "OpenInterest",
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
    "TakenBack",
    "Tally",
    "Totals",
    "Undoing",
    "Undone",
    "Verification",
]

T = TypeVar("T")


class Rows(list[T]):
    """A query's rows, with the date and the commit that they show."""

    def __init__(
        self,
        rows: Iterable[T] = (),
        as_of: datetime.date | None = None,
        commit: int = 0,
        warnings: Iterable[Caution] = (),
        readings: Iterable["Reading"] = (),
    ) -> None:
        super().__init__(rows)
        self.as_of = as_of  # None: all dates.
        self.commit = commit
        self.warnings = tuple(warnings)
        self.readings = tuple(readings)  # Of the statement that `reconcile` was given.


# Positions


@dataclass(frozen=True, slots=True)
class Holding:
    account: str
    contract: str
    quantity: int


@dataclass(frozen=True, slots=True)
class OpenInterest:
    member: str | None  # None for the whole market, and for accounts with no member.
    contract: str
    long: int
    short: int
    net: int


@dataclass(frozen=True, slots=True)
class DailyPosition:
    clearing_member: str | None
    account: str
    contract: str
    opening: int
    quantity: int
    price: Decimal | None  # None wherever a price or a size is missing.
    size: Decimal | None
    value: Decimal | None
    variation: Decimal | None


@dataclass(frozen=True, slots=True)
class Break:
    account: str
    contract: str
    ledger: int
    statement: int
    difference: int  # Ledger less statement.
    explanation: str | None


@dataclass(frozen=True, slots=True)
class HistoryLine:
    date: datetime.date
    cause: str
    reference: str
    contract: str
    counterpart: str | None
    movement: int
    price: Decimal | None
    quantity: int  # Running, in this line's contract.
    commit: int
    actor: str
    reason: str | None


# Corporate actions


@dataclass(frozen=True, slots=True)
class Step:
    """One event in an action's life. Only "applied" has inputs and factors."""

    step: str
    commit: int
    time: datetime.datetime
    actor: str
    reason: str | None
    action: Action
    close: Decimal | None = None
    fx: Decimal | None = None
    allocation: str | None = None
    factor: Exact | None = None
    strike_factor: Exact | None = None


@dataclass(frozen=True, slots=True)
class ActionRecord:
    id: str
    kind: str
    underlying: str
    ldt: datetime.date
    ex_date: datetime.date
    status: str  # "announced", "applied", "reversed" or "withdrawn".
    factor: Exact | None
    strike_factor: Exact | None
    action: Action
    history: tuple[Step, ...]


@dataclass(frozen=True, slots=True)
class Totals:
    contract: str
    new_contract: str | None
    long_before: int
    short_before: int
    long_after: int
    short_after: int
    size_before: Decimal | None = None  # Only the size method has them.
    size_after: Decimal | None = None


@dataclass(frozen=True, slots=True)
class AccountShare:
    """One account's part in an adjustment."""

    contract: str
    new_contract: str | None
    account: str
    member: str | None
    before: int
    exact: Exact  # before * factor
    after: int
    rounding: Exact  # after - exact


@dataclass(frozen=True, kw_only=True)
class Adjustment:
    """An applied action's working, and what it did to each contract."""

    id: str
    action: Action
    close: Decimal | None
    fx: Decimal | None
    allocation: str
    spot: Exact | None
    adjusted: Exact | None
    computed_factor: Exact | None
    computed_strike_factor: Exact | None
    factor: Exact | None  # The one used. A takeover has none.
    strike_factor: Exact | None
    totals: tuple[Totals, ...]
    _series: list[Series] = field(repr=False, compare=False)
    _members: dict[str, str] = field(repr=False, compare=False)

    def shares(self) -> Iterator[AccountShare]:
        """Each account's exact share and its rounded result."""
        factor = 1 if self.action.method == "size" else self.factor or 0
        for series in self._series:
            for account, before in sorted(series.before.items()):
                exact, after = Exact(before * factor), series.after[account]
                yield AccountShare(
                    contract=series.contract.code,
                    new_contract=series.successor,
                    account=account,
                    member=self._members.get(account),
                    before=before,
                    exact=exact,
                    after=after,
                    rounding=Exact(after - exact),
                )


# Writes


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
    warnings: tuple[Caution, ...]
    # On closed days. In JSON it follows each kind of receipt's own fields, which are older.
    money_moved: tuple[MoneyMoved, ...] = field(default=(), metadata={"last": True})


@dataclass(frozen=True, slots=True)
class Tally:
    """What became of the input of one kind. A trade counts once, however many rows it has."""

    kind: str
    recorded: int = 0
    amended: int = 0
    unchanged: int = 0
    cancelled: int = 0  # By this write, or earlier and still so.


@dataclass(frozen=True, slots=True)
class ColumnUse:
    column: str
    field: str | None  # None: it is ignored.


@dataclass(frozen=True, slots=True)
class Skipped:
    place: str
    reason: str


@dataclass(frozen=True, slots=True)
class Reading:
    """What became of one table's rows and columns. The header and blank lines are not rows."""

    source: str
    kind: str
    read: int  # Always used + repeated + skipped.
    used: int
    repeated: int  # The same as an earlier row in every cell.
    skipped: int
    columns: tuple[ColumnUse, ...]
    skips: tuple[Skipped, ...]  # The first hundred.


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


# Money, in rand. Positive is paid to the account.


@dataclass(frozen=True, slots=True)
class Due:
    account: str | None  # None in a row that adds up several.
    member: str | None
    clearing_member: str | None
    variation: Decimal
    correction: Decimal
    due: Decimal
    provisional: bool  # The day is not closed.
    corrections: tuple[MoneyMoved, ...]  # They add up to `correction`.


class Statement(Rows[Due]):
    total: Due
    provisional: bool


@dataclass(frozen=True, kw_only=True)
class DayClose(Receipt):
    date: datetime.date
    accounts: int
    variation: Decimal  # In all.
    correction: Decimal
    due: Decimal
    overridden: tuple[Finding, ...]


# Audit and operations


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
