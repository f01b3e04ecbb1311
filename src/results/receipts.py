"""What each write returns."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from ..domain.actions import Action
from ..domain.controls.finding import Finding
from ..domain.errors import LedgerWarning
from ..domain.json_form import JsonForm, warnings_as_json
from ..domain.market import Market
from ..domain.valuation.dues import MoneyMoved
from .actions import Adjustment
from .positions import Break
from .rows import Reading, Rows

__all__ = [
    "Acknowledgement",
    "ActionRevision",
    "AnnouncedAction",
    "Announcement",
    "Application",
    "Cancellation",
    "Configuration",
    "ExpiredContract",
    "Expiry",
    "PreviewedChange",
    "PreviewedEffect",
    "Receipt",
    "Reconciliation",
    "Recording",
    "Repeat",
    "ReplacedHolding",
    "Restatement",
    "TakenBack",
    "Tally",
    "Undoing",
    "Undone",
]


@dataclass(frozen=True, slots=True)
class Restatement(JsonForm):
    """A position on which an earlier adjustment or expiry now comes out differently.

    Quantities are contracts, negative for a short. Prices are in the market's currency.

    Attributes:
        date: The Ex-date or the expiry date.
        reference: The action's id, or "expiry".
        account: The account.
        contract: The contract's code.
        movement_before: What the adjustment or expiry had added to the position.
        movement_after: What it adds now.
        price_before: The price that the movement had, if any.
        price_after: The price that it has now, if any.
        quantity_before: What the position was at that day's close.
        quantity_after: What it is now, at that day's close.
    """

    date: datetime.date
    reference: str
    account: str
    contract: str
    movement_before: int
    movement_after: int
    price_before: Decimal | None
    price_after: Decimal | None
    quantity_before: int
    quantity_after: int


@dataclass(frozen=True, kw_only=True)
class Receipt(JsonForm):
    """What a write did. Every write returns one, or a subclass with more fields.

    Attributes:
        commit: The new commit's number. None if nothing was stored, as in a dry run.
        changed: Whether the write changed the ledger, or in a dry run would.
        restated: The earlier adjustments and expiries that now come out differently.
        warnings: What someone should look at. Each is text with a `code`.
        money_moved: What the write changes in the dues of closed days. The next close pays it.
        proposal: The proposal's number, if the write now waits for approval.
    """

    commit: int | None
    changed: bool
    restated: tuple[Restatement, ...]
    warnings: tuple[LedgerWarning, ...]
    # In JSON these two come after each subclass's own fields, which were released earlier.
    money_moved: tuple[MoneyMoved, ...] = field(default=(), metadata={"last": True})
    proposal: int | None = field(default=None, metadata={"last": True})

    def _json_fields(self) -> dict[str, Any]:
        return super()._json_fields() | {"warnings": warnings_as_json(self.warnings)}


@dataclass(frozen=True, kw_only=True)
class Repeat(Receipt):
    """The result of a request whose id was seen before. `commit` is that of the first time.

    Nothing was done. The result is also of the type that its write declares, and has the first
    result's own fields.

    Attributes:
        reply: The first result, as its JSON has it.
    """

    reply: Mapping[str, Any] = field(repr=False)

    def _json_fields(self) -> dict[str, Any]:
        return dict(self.reply)  # A repeated request gets the first one's reply again.


@dataclass(frozen=True, slots=True)
class Tally(JsonForm):
    """What became of the input of one kind. A trade counts once, however many rows it has.

    Attributes:
        kind: The kind of input, such as "trade" or "price".
        recorded: How many records were new.
        amended: How many were given new details.
        unchanged: How many the ledger had already.
        cancelled: How many were cancelled by this write, or were cancelled earlier and stay so.
    """

    kind: str
    recorded: int = 0
    amended: int = 0
    unchanged: int = 0
    cancelled: int = 0


@dataclass(frozen=True, kw_only=True)
class Recording(Receipt):
    """The receipt for recording or importing. See also `Receipt`.

    Attributes:
        tallies: The counts for each kind of input.
        readings: What became of the rows and columns of each table that was read.
    """

    tallies: tuple[Tally, ...]
    readings: tuple[Reading, ...] = ()


@dataclass(frozen=True, slots=True)
class Undone(JsonForm):
    """A movement that a cancellation took back.

    Attributes:
        date: The movement's business date.
        account: The account.
        contract: The contract's code.
        quantity: The contracts that the movement had added, negative for a sale.
    """

    date: datetime.date
    account: str
    contract: str
    quantity: int


@dataclass(frozen=True, kw_only=True)
class Cancellation(Receipt):
    """The receipt for cancelling a record. See also `Receipt`.

    Attributes:
        id: The record's id.
        kind: Its kind, such as "trade".
        undone: The movements that were taken back. A record that moves no position has none.
    """

    id: str
    kind: str
    undone: tuple[Undone, ...]


@dataclass(frozen=True, slots=True)
class TakenBack(JsonForm):
    """One record that an undo changed.

    Attributes:
        kind: The kind of record, such as "trade", "price" or "close".
        name: Its id, a close's date, or the subject and date of a price or a membership.
        now: "removed", or "restored" if it has its earlier details again.
    """

    kind: str
    name: str
    now: str


@dataclass(frozen=True, kw_only=True)
class Undoing(Receipt):
    """The receipt for undoing a commit. See also `Receipt`.

    Attributes:
        undone_commit: The number of the commit that was undone.
        command: That commit's command.
        taken_back: The records that were removed or restored.
    """

    undone_commit: int
    command: str
    taken_back: tuple[TakenBack, ...]


@dataclass(frozen=True, slots=True)
class AnnouncedAction(JsonForm):
    """What became of one of several actions that were announced together.

    Attributes:
        id: The action's id.
        kind: Its kind, such as "subdivision".
        underlying: The code of its underlying.
        ldt: The last day to trade on the old terms.
        ex_date: The first day on the new terms.
        terms: The terms of its kind, in words, such as "resultant 5, source 2".
        needs: The names of the arguments that `apply` will need, such as "close".
        change: "announced", "amended", "unchanged" or "stays withdrawn".
    """

    id: str
    kind: str
    underlying: str
    ldt: datetime.date
    ex_date: datetime.date
    terms: str
    needs: tuple[str, ...]
    change: str


@dataclass(frozen=True, kw_only=True)
class Announcement(Receipt):
    """The receipt for announcing a corporate action, or several. See also `Receipt`.

    If there were several, `id`, `action` and `needs` are those of the first.

    Attributes:
        id: The action's id.
        action: Its terms, as they were recorded.
        needs: The names of the arguments that `apply` will need, such as "close".
        actions: What became of each action of a table or a list. It is empty for a single action.
    """

    id: str
    action: Action
    needs: tuple[str, ...]
    actions: tuple[AnnouncedAction, ...] = field(default=(), metadata={"last": True})


@dataclass(frozen=True, kw_only=True)
class Application(Adjustment, Receipt):
    """The receipt for applying a corporate action. It is both an `Adjustment` and a `Receipt`."""


@dataclass(frozen=True, kw_only=True)
class ActionRevision(Adjustment, Receipt):
    """The receipt for revising a corporate action. It is both an `Adjustment` and a `Receipt`.

    Its `id` and `action` are those of the new terms. Unless they are applied, it has no factors and
    no totals.

    Attributes:
        status: The status of the new terms: "applied", "announced", or "reversed" if they are those
            of a reversed action, unchanged.
        replaces: The id of the old action, if the new terms have another.
        left_announced: True if the old terms were applied, and the new ones lack an input.
            Positions are then adjusted for neither.
        needs: The names of the inputs that the new terms still need, such as "close".
        reused: The names of the options that were taken from the earlier application.
    """

    status: str
    replaces: str | None
    left_announced: bool
    needs: tuple[str, ...]
    reused: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class ExpiredContract(JsonForm):
    """One contract that an expiry closed.

    Attributes:
        contract: The contract's code.
        price: The price at which it was closed, in the market's currency. None if that is not
            known.
        long: The contracts that were held long. Zero or more.
        short: The contracts that were held short. Also zero or more.
        exercised: Whether these are options that were exercised and assigned.
    """

    contract: str
    price: Decimal | None
    long: int
    short: int
    exercised: bool = False


@dataclass(frozen=True, kw_only=True)
class Expiry(Receipt):
    """The receipt for expiring contracts. See also `Receipt`.

    Attributes:
        through: The last expiry date that is covered.
        contracts: The contracts that were closed.
    """

    through: datetime.date
    contracts: tuple[ExpiredContract, ...]


@dataclass(frozen=True, kw_only=True)
class Configuration(Receipt):
    """The receipt for changing the market's settings. See also `Receipt`.

    Attributes:
        market: All the settings, as they now are.
        changed_keys: The names of those that changed.
    """

    market: Market
    changed_keys: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Acknowledgement(Receipt):
    """The receipt for acknowledging findings. See also `Receipt`.

    Attributes:
        findings: The findings that had not been acknowledged before.
    """

    findings: tuple[Finding, ...]


@dataclass(frozen=True, slots=True)
class ReplacedHolding(JsonForm):
    """A position for which a statement gives another quantity than an earlier one for that date.

    Quantities are contracts, negative for a short. A position that a statement covers and does not
    list is zero.

    Attributes:
        account: The account.
        contract: The contract's code.
        before: What the earlier statement said.
        after: What the new one says.
    """

    account: str
    contract: str
    before: int
    after: int


@dataclass(frozen=True, kw_only=True)
class Reconciliation(Receipt):
    """The receipt for keeping a statement of positions in the log. See also `Receipt`.

    Attributes:
        breaks: The positions on which the statement and the ledger differ.
        replaced: The positions on which it overrules a statement that was recorded earlier.
    """

    breaks: Rows[Break]
    replaced: tuple[ReplacedHolding, ...] = field(default=(), metadata={"last": True})


@dataclass(frozen=True, slots=True)
class PreviewedChange(JsonForm):
    """A record that a write would change or take back.

    Attributes:
        date: The record's business date before the change, if it has one.
        kind: Its kind, such as "trade" or "price".
        id: Its id. A price's is its contract.
        old: What it says now.
        new: What it would say. None if it would be taken back.
    """

    date: datetime.date | None
    kind: str
    id: str
    old: str
    new: str | None


@dataclass
class PreviewedEffect:
    """What a dry run did, so that the real write can be refused if it would do something else.

    See `Ledger.expecting_preview`.

    Attributes:
        digest: A hash of the write's effect. None until a write has been made with this object.
        insists_on_reason: Set this to have the dry run refused with `reason_required` wherever the
            real write would be. Otherwise a dry run may change a closed day without a reason.
        needs_approval: Whether the real write would be refused unless it is proposed.
        dates: The business dates of all that the write would record or take back, in order.
        changes: The records that it would change or take back, with their old and new details.
    """

    digest: str | None = None
    insists_on_reason: bool = False
    needs_approval: bool = False
    dates: tuple[datetime.date, ...] = ()
    changes: tuple[PreviewedChange, ...] = ()
