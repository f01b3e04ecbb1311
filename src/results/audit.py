"""The log's state, and the outcome of checking it."""

import datetime
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

from ..domain.aggregate import Event
from ..domain.commits import SourceFile
from ..domain.controls.finding import Finding
from ..domain.errors import LedgerWarning
from ..domain.json_form import JsonForm, warnings_as_json
from ..domain.market import Market
from ..domain.valuation.dues import AccountDue
from .actions import ActionRecord, Adjustment, TermsChange
from .arrow_tables import arrow_table
from .audit_trail import Decision, LaterChange, LoosenedControl, ReplayedClose, SummaryLine
from .money import DueLine
from .proposals import ProposalLine, ProposalTotal
from .receipts import ExpiredContract

__all__ = [
    "Amendment",
    "Checkpoint",
    "Commit",
    "Difference",
    "Export",
    "ExportedTable",
    "FoundName",
    "LaterMovement",
    "Payment",
    "Proposal",
    "Replay",
    "SignedHead",
    "Status",
    "Verification",
]


@dataclass(frozen=True, slots=True)
class FoundName(JsonForm):
    """A name that a search found.

    Attributes:
        kind: "id", "account" or "contract".
        name: As it was recorded, and as a query's filter takes it.
    """

    kind: str
    name: str


@dataclass(frozen=True, slots=True)
class Commit(JsonForm):
    """One write, as the log holds it.

    Attributes:
        commit: Its number. The first is 1, and there are no gaps.
        time: When it was made, in UTC.
        actor: Who made it. For an approved proposal, this is the proposer.
        reason: The reason given for it, if any.
        command: What was asked for, as the command line spells it.
        files: The name and hash of each file that it read.
        hash: Its SHA-256 hash in hexadecimal, which depends on every earlier commit.
        events: Its events in order. Only `Ledger.feed` fills them in.
        approver: Who approved it, if it was a proposal.
    """

    commit: int
    time: datetime.datetime
    actor: str
    reason: str | None
    command: str
    files: tuple[SourceFile, ...]
    hash: str
    events: tuple[Event, ...] = field(default=(), repr=False)
    approver: str | None = None

    def _json_fields(self) -> dict[str, Any]:
        fields = JsonForm._json_fields(self)  # `super()` fails in a dataclass that has slots.
        if self.events:  # Every commit has some, so this one came from the feed.
            fields["events"] = [event.to_dict() for event in self.events]
        return fields


@dataclass(frozen=True, slots=True)
class Status(JsonForm):
    """The ledger's state in a few figures.

    Attributes:
        commit: The number of the commit that this shows. It is 0 for an empty ledger.
        hash: That commit's hash.
        time: When that commit was made, in UTC. None for an empty ledger.
        format_version: The version of the format in which the ledger is stored.
        open_positions: How many positions are not flat.
        not_applied: The ids of the actions that wait for `apply`.
        expired_through: The date up to which contracts have been expired, if any.
        findings: How many findings `check` lists.
        closed_through: The last closed day, if any.
        warnings: A `not_durable` warning for each database setting that could lose commits.
    """

    commit: int
    hash: str
    time: datetime.datetime | None
    format_version: int
    open_positions: int
    not_applied: tuple[str, ...]
    expired_through: datetime.date | None
    findings: int = 0
    closed_through: datetime.date | None = None
    warnings: tuple[LedgerWarning, ...] = field(default=(), repr=False, compare=False)

    def to_arrow(self) -> Any:
        """Return this as a `pyarrow.Table` of one row. See `Rows.to_arrow`."""
        return arrow_table([self], Status)


@dataclass(frozen=True, slots=True)
class Difference(JsonForm):
    """One point on which a replay disagrees with the log.

    Attributes:
        reference: What it belongs to, such as an action's id or an expiry's date.
        recorded: What the log has, in words. None if it is missing from the log.
        recomputed: What the replay worked out. None if it should not be in the log.
    """

    reference: str
    recorded: str | None
    recomputed: str | None


@dataclass(frozen=True, slots=True)
class LaterMovement(JsonForm):
    """A later commit's change to what a replayed day started from, or to what it did.

    Attributes:
        commit: The number of the later commit.
        actor: Who made it.
        reason: The reason given for it, if any.
        reference: The id of the entry or action that the movement belongs to, or an expiry's date.
        account: The account.
        contract: The contract's code.
        cause: Why the position moved, such as "traded" or "restated".
        movement: The change in the position, in contracts. Positive makes it longer.
        date: The movement's business date.
        price: The movement's price, if it has one, in the market's currency.
        time: When the commit was made, in UTC.
    """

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
class Payment(JsonForm):
    """A closed day's dues, worked out again from what was known at its close.

    Attributes:
        commit: The number of the commit that closed the day.
        dues: Each account's due. One that is split between members has a row for each.
        distributions: What each distribution paid to each account at that close, with the working
            of those that the ledger computed. They are part of the dues' `cash`.
    """

    commit: int
    dues: tuple[AccountDue, ...]
    distributions: tuple[DueLine, ...] = ()


@dataclass(frozen=True, slots=True)
class SignedHead(JsonForm):
    """The signed checkpoint at which a replay stopped, and what the ledger has beyond the replay.

    Attributes:
        commit: The number of the commit that was signed. The chain was checked up to it.
        hash: That commit's hash.
        signer: Who signed, as the file of signers names them.
        later_commits: How many commits follow the one that was replayed. They were not searched
            for changes to the day, so `later_changes` and `restatements` have nothing from them.
        changed_in: Those of them that recorded a correction of the day, if it is closed. This is a
            pointer, which is not checked against the hashes. A member's report leaves it empty.
    """

    commit: int
    hash: str
    signer: str
    later_commits: int
    changed_in: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Replay(JsonForm):
    """A day's adjustments, expiries and dues, worked out again from the log, with the verdict.

    Attributes:
        ok: Whether the commits that were checked are sound, and what is recorded follows from them.
        ex_date: The day that was replayed.
        commit: The number of the commit at which it was replayed.
        hash: That commit's hash.
        compared: How many recorded movements were compared.
        actions: Every action with this Ex-date, applied or not.
        adjustments: The recomputed adjustments, in the order in which they were applied.
        expiries: The contracts that expired on the day.
        restatements: Later changes to the holdings on the last day to trade, or to the day's
            adjustments or expiries. Each is one movement, unlike a receipt's `Restatement`.
        differences: Where the log and the replay disagree.
        passed: Whether it is `ok`, and also no action is due and not applied.
        findings: The day's findings on the replayed underlyings, and on that of any overdue action.
        checked_from: The hash chain was checked from this commit up to `commit`.
        checked_alone: The other commits that were read, each checked against its own hash. Damage
            in a commit that neither field names is left for `verify` to find.
        damage: What is not as it was written, if anything.
        payment: The recomputed dues, if the day is closed and they were asked for.
        advisories: The same as `findings`, for what is only unusual.
        summary: What was checked, what agrees and what an auditor should look at, in words.
        close: Who closed the day, and the findings that were left open. None if the day is open.
        decisions: Each override, acknowledgement, given allocation and approval that concerns the
            day, oldest first. They do not affect `ok` or `passed`.
        later_changes: What each commit since the day's close changed about the day.
        corrections_paid: The changes to earlier days that this day's close paid. They have the
            money, and no records: those are in the replay of the day that was changed.
        settings: The settings in force at the day's close, or at `commit` if the day is open.
        loosened: Each control that was made weaker between the previous close and then.
        currency: The currency of the amounts. None if the log is damaged.
        party: Whose accounts a report was narrowed to, such as "member M1". None for all.
        warnings: `no_match`, if a report was narrowed to a member that has no account.
        terms_changes: Each revision of an action whose old or new Ex-date is the day.
        distributions: What each distribution pays to each account on the underlyings of the day's
            actions, as known at `commit`. Dividends and funding are computed again.
        checkpoint: The signed checkpoint at which the replay stopped, if one was given.
        checkpoint_problem: Why a checkpoint was not accepted. Nothing was then replayed, and
            `damage` is set too.
    """

    ok: bool
    ex_date: datetime.date
    commit: int
    hash: str
    compared: int
    actions: tuple[ActionRecord, ...]
    adjustments: tuple[Adjustment, ...]
    expiries: tuple[ExpiredContract, ...]
    restatements: tuple[LaterMovement, ...]
    differences: tuple[Difference, ...]
    passed: bool = False
    findings: tuple[Finding, ...] = ()
    checked_from: int = field(default=0, compare=False)
    checked_alone: tuple[int, ...] = field(default=(), compare=False)
    damage: str | None = None
    payment: Payment | None = None
    advisories: tuple[Finding, ...] = ()
    summary: tuple[SummaryLine, ...] = field(default=(), compare=False)
    close: ReplayedClose | None = None
    decisions: tuple[Decision, ...] = ()
    later_changes: tuple[LaterChange, ...] = ()
    corrections_paid: tuple[LaterChange, ...] = ()
    settings: Market | None = None
    loosened: tuple[LoosenedControl, ...] = ()
    currency: str | None = None
    party: str | None = None
    warnings: tuple[LedgerWarning, ...] = field(default=(), repr=False, compare=False)
    terms_changes: tuple[TermsChange, ...] = ()
    distributions: tuple[DueLine, ...] = ()
    checkpoint: SignedHead | None = None
    checkpoint_problem: str | None = None

    def to_arrow(self) -> Any:
        """Return the `differences` as a `pyarrow.Table`. See `Rows.to_arrow`.

        A replay can fail with no difference, so look at `passed` too.
        """
        return arrow_table(self.differences, Difference)


@dataclass(frozen=True, slots=True)
class Verification(JsonForm):
    """The outcome of checking, rebuilding or copying a whole log.

    Attributes:
        ok: Whether nothing wrong was found.
        commit: The number of the last commit that was found sound.
        hash: That commit's hash.
        events: How many events were checked.
        bad_commit: The commit at which something is wrong, if one can be named.
        problem: What is wrong, in words. None if it is `ok`.
        anchored: The commit that has the hash given as `head` or in a checkpoint. It is 0 for the
            hash of an empty ledger, which every ledger starts from, and so proves nothing.
        unanchored: How many commits came after that one.
        signer: Who signed the checkpoint, if one was given.
        new_only: Whether only the hashes of the commits after the checkpoint were checked.
        checked: What a `verify` that passed has checked, in words.
    """

    ok: bool
    commit: int
    hash: str
    events: int
    bad_commit: int | None = None
    problem: str | None = None
    anchored: int | None = field(default=None, compare=False)
    unanchored: int | None = field(default=None, compare=False)
    signer: str | None = field(default=None, compare=False)
    new_only: bool = False
    checked: tuple[str, ...] = field(default=(), compare=False)

    def to_arrow(self) -> Any:
        """Return this as a `pyarrow.Table` of one row. See `Rows.to_arrow`."""
        return arrow_table([self], Verification)


@dataclass(frozen=True, slots=True)
class ExportedTable(JsonForm):
    """How many rows one table of an export has.

    Attributes:
        table: Its name, such as "movements".
        rows_added: How many this run added.
        rows: How many it now has.
    """

    table: str
    rows_added: int
    rows: int


@dataclass(frozen=True, slots=True)
class Export(JsonForm):
    """What a folder holds after an export.

    Attributes:
        folder: The folder.
        commit: The number of the last commit that it holds.
        hash: That commit's hash.
        commits_added: How many commits this run added.
        tables: Each table's number of rows.
        warnings: `inexact_figure`, if this run or an earlier one rounded a figure.
    """

    folder: str
    commit: int
    hash: str
    commits_added: int
    tables: tuple[ExportedTable, ...]
    warnings: tuple[LedgerWarning, ...] = ()

    def _json_fields(self) -> dict[str, Any]:
        return JsonForm._json_fields(self) | {"warnings": warnings_as_json(self.warnings)}


@dataclass(frozen=True, slots=True)
class Checkpoint(JsonForm):
    """The head of the log, as it was signed.

    Attributes:
        commit: The number of the latest commit.
        hash: That commit's hash.
        time: When it was signed, in UTC.
    """

    commit: int
    hash: str
    time: datetime.datetime


@dataclass(frozen=True, slots=True)
class Proposal(JsonForm):
    """A write that was put forward for a second person to approve.

    Attributes:
        proposal: Its number, which is that of the commit that proposed it.
        status: "waiting", "approved" or "rejected".
        command: The write, as the command line spells it.
        time: When it was proposed, in UTC.
        actor: Who proposed it.
        reason: The proposer's reason, if any.
        decided_by: Who approved or rejected it. None while it waits.
        decided_in: The number of the commit that decided it. None while it waits.
        would_do: What the write would do, in words. It has `totals` and `largest`, and says how
            many lines it leaves out.
        receipt: The write's whole receipt as JSON, from when it was proposed.
        lines: How many lines `Ledger.proposal` lists for it: its records, and its receipt's rows.
        totals: Those lines added up, for each kind and change.
        largest: The lines that stand out in each of those groups, by quantity, value or price. If
            there are at most 50 lines, it has them all.
        summary: `would_do` as separate statements. The first has the receipt's own figures, and
            the rest put `totals` and `largest` in words.
    """

    proposal: int
    status: Literal["waiting", "approved", "rejected"]
    command: str
    time: datetime.datetime
    actor: str
    reason: str | None
    decided_by: str | None
    decided_in: int | None
    would_do: str
    receipt: str
    lines: int = 0
    totals: tuple[ProposalTotal, ...] = ()
    largest: tuple[ProposalLine, ...] = ()
    summary: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Amendment(JsonForm):
    """A record that was changed or taken back, or that was first made for a closed day.

    Attributes:
        date: The record's business date, if it has one.
        kind: The kind of record, such as "trade" or "price".
        id: The record's id. A price's is its contract, and a membership's is its account.
        old: The record before, in words. None if it was first made for a day that was already
            closed. Only `amendments(late=True)` gives such a row.
        new: The record afterwards. None if it was taken back.
        commit: The number of the commit that changed it.
        time: When that commit was made, in UTC.
        actor: Who made that commit.
        reason: The reason given for it, if any.
        approver: Who approved that commit, if it was a proposal.
    """

    date: datetime.date | None
    kind: str
    id: str
    old: str | None
    new: str | None
    commit: int
    time: datetime.datetime
    actor: str
    reason: str | None
    approver: str | None

    @property
    def change(self) -> str:
        """The old and new text and the reason, as one line for a reader."""
        why = f" Reason: {self.reason}" if self.reason else ""
        if self.old is None:
            return f"Recorded late: {self.new}.{why}"
        return f"Was: {self.old}. Now: {self.new or 'taken back'}.{why}"
