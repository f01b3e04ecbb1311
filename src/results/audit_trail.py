"""What people did about a replayed day: their decisions, their later changes, and the settings.

Amounts are in the market's currency. In a member's report, nothing says who acted or why.
"""

import datetime
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from ..domain.controls.finding import Finding
from ..domain.json_form import JsonForm
from ..domain.valuation.dues import MoneyMoved

__all__ = [
    "Authorship",
    "ChangedRecord",
    "Decision",
    "LaterChange",
    "LoosenedControl",
    "ReplayedClose",
    "SummaryLine",
]

DecisionKind = Literal[
    "close_insisted", "apply_insisted", "acknowledgement", "given_allocation", "approval"
]


@dataclass(frozen=True, slots=True, kw_only=True)
class Authorship(JsonForm):
    """Who made a commit, when and why. Each of the audit trail's rows starts with these fields.

    Attributes:
        commit: The commit's number.
        time: When it was made, in UTC.
        command: What was asked for, as the command line spells it.
        actor: Who made it. For an approved proposal, this is the proposer.
        reason: That person's own reason, if any.
        approver: Who approved it, if it was a proposal.
        approver_reason: The approver's own reason, if any.
    """

    commit: int
    time: datetime.datetime
    command: str | None
    actor: str | None
    reason: str | None
    approver: str | None
    approver_reason: str | None


@dataclass(frozen=True, slots=True, kw_only=True)
class ReplayedClose(Authorship):
    """The close of the replayed day, as it was recorded.

    Attributes:
        previous: The business day before. The close covers what is dated after that.
        left_open: The findings that were open, and were not grave enough to stop the close. Those
            that it overrode are among the replay's `decisions`.
        advisories: The advisories that nobody had acknowledged by then.
    """

    previous: datetime.date
    left_open: tuple[Finding, ...]
    advisories: tuple[Finding, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Decision(Authorship):
    """A person's choice to override a control, to accept a figure, or to approve a write.

    Attributes:
        kind: One of these five.
            "close_insisted": `close-day --insist`. There is one for each finding that it overrode.
            "apply_insisted": `apply --insist`, which waives the checks on an action's inputs.
            "acknowledgement": a finding or an advisory was accepted as right.
            "given_allocation": an account's new quantity was given, in place of the computed one.
            "approval": a second person approved a proposed write.
        subject: The id of the finding or the action, the proposal's number, or else the day.
        description: What was decided, in words.
        amount: The money at stake. It is never negative, and None where there is no figure.
        contracts: The contracts at stake, where the decision is about quantities.
        finding: The finding that was overridden or acknowledged, as it was then.
        account: The account that a given allocation is for.
        undone_by: The commit that later took the decision back or replaced it, if any.
        undoing: Who made that commit, when and why. A member's report leaves it out.
    """

    kind: DecisionKind
    subject: str
    description: str
    amount: Decimal | None = None
    contracts: int | None = None
    finding: Finding | None = None
    account: str | None = None
    undone_by: int | None = None
    undoing: Authorship | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class ChangedRecord(JsonForm):
    """One record that a commit added, changed or took back. A trade has one for each account.

    Attributes:
        kind: The kind of record, such as "trade", "price" or "membership".
        id: The record's id. A price's is its contract, and a membership's is its account.
        date: The record's business date, if it has one. If that was changed, this is the old one.
        account: The account that it is about, if any.
        contract: The code of the contract that it is about, if any.
        old: The record before, in words. None if the commit added it.
        new: The record afterwards. None if the commit took it back.
        moved_to: The record's new business date, if the commit changed that.
    """

    kind: str
    id: str
    date: datetime.date | None
    account: str | None
    contract: str | None
    old: str | None
    new: str | None
    moved_to: datetime.date | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class LaterChange(Authorship):
    """What one commit changed about a day that was already closed.

    Attributes:
        records: The records that it changed. One that is dated earlier is here if the commit
            changed the day's positions or money, as a late trade changes every day after its own.
        money_moved: Each figure of the day that changed, with the amount that this moves.
        paid_on: The day whose close paid that money. None if no money moved, or no close has
            followed yet.
        paid_in: The number of the commit that made that close.
    """

    records: tuple[ChangedRecord, ...]
    money_moved: tuple[MoneyMoved, ...]
    paid_on: datetime.date | None
    paid_in: int | None


@dataclass(frozen=True, slots=True, kw_only=True)
class LoosenedControl(Authorship):
    """A change of settings that made a control weaker.

    Attributes:
        setting: The setting's key, such as "tolerance".
        old: Its value before, as text.
        new: Its value afterwards.
    """

    setting: str
    old: str
    new: str


@dataclass(frozen=True, slots=True)
class SummaryLine(JsonForm):
    """One statement of a replay's summary.

    Attributes:
        topic: "checked" for what was checked, "agrees" for what was found right, and "look_at" for
            what an auditor should look at.
        text: The statement. It is for people, and its wording may change.
    """

    topic: Literal["checked", "agrees", "look_at"]
    text: str
