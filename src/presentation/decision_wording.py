"""How the rows of a day's audit trail read: decisions, later changes, and who made them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import UTC, date, datetime
from decimal import Decimal

from ..domain.actions import Action
from ..domain.actions.factors import Inputs
from ..domain.actions.lifecycle import (
    ActionEvent,
    Applied,
    predecessor_named_by,
    status_after,
    successor_named_by,
)
from ..domain.commits import Sealed
from ..domain.controls.finding import HOW_TO_ACKNOWLEDGE, Finding
from ..domain.errors import abbreviate_list
from ..domain.facts.allocations import GivenAllocation
from ..domain.money_format import format_money
from ..domain.valuation.dues import net_money_moved
from ..domain.valuation.expiry import ExpiryDeclared
from ..results import LaterMovement, Replay, Step
from ..results.audit_trail import Authorship, Decision, DecisionKind, LaterChange
from . import columns as col
from .action_in_words import what_happens
from .cells import cell_text, counted
from .columns import Column

DECISION_NAMES: dict[DecisionKind, str] = {
    "close_insisted": "Close overridden (--insist)",
    "apply_insisted": "Checks on an action waived (--insist)",
    "acknowledgement": "Finding acknowledged",
    "given_allocation": "Allocation given",
    "approval": "Approval",
}


def name_without_flags(decision: Decision) -> str:
    """Return a decision's name for a page, where there is no command line."""
    return DECISION_NAMES[decision.kind].removesuffix(" (--insist)")


def finding_as_history(finding: Finding) -> str:
    """Return a finding's kind and message, without the command that would acknowledge it."""
    message, _, _ = finding.message.partition(HOW_TO_ACKNOWLEDGE)
    return f"{_finding_name(finding)}: {message.strip()}"


def finding_for_a_member(finding: Finding, own_accounts: Sequence[str]) -> str:
    subject = ", ".join(filter(None, (finding.reference, finding.contract)))
    about = f" ({subject})" if subject else ""
    return f"{_finding_name(finding)}{about}, for {abbreviate_list(own_accounts)}."


def _finding_name(finding: Finding) -> str:
    return cell_text(finding.code, "words").capitalize()


def insisted_with_no_finding(*, is_first_close: bool) -> str:
    text = "The day was closed with --insist, though no finding stood in the way."
    if is_first_close:
        text += " A first close with --insist may also leave out the days since the balances."
    return text


def insisted_apply(action: Action, inputs: Inputs) -> str:
    text = (
        f"{action.id} was applied without the checks that its inputs are plausible. "
        f"It was given {_inputs_in_words(inputs)}."
    )
    notice = action.document
    if notice and notice.example_close and inputs.close:
        text += f" The notice's example has a close of {cell_text(notice.example_close, 'money')}."
    if notice and notice.example_fx and inputs.fx:
        text += f" Its example implies an exchange rate of {cell_text(notice.example_fx)}."
    return text


def _inputs_in_words(inputs: Inputs) -> str:
    figures = {
        "a close": cell_text(inputs.close, "money"),
        "an exchange rate": cell_text(inputs.fx),
        "a position factor": cell_text(inputs.factor),
        "a strike factor": cell_text(inputs.strike_factor),
    }
    given = [f"{name} of {text}" for name, text in figures.items() if text]
    return " and ".join(given) or "no figure"


def given_allocation(allocation: GivenAllocation, computed: int | None) -> str:
    text = (
        f"{allocation.account}'s {allocation.before} of {allocation.contract} "
        f"was given as becoming {allocation.after}."
    )
    if computed is None:
        return f"{text} It does not count now, as the action allocates no such holding."
    return f"{text} The ledger computes {computed}."


def approval(command: str, proposal_number: int, proposal: Sealed) -> str:
    """Say what was proposed and when. `proposal` is the seal of the commit that proposed it."""
    files = abbreviate_list([file.name for file in proposal.files])
    of_files = f", of {files}," if files else ""
    when = cell_text(proposal.time, zone=UTC)
    return f'"{command}"{of_files} was proposed in commit {proposal_number}, at {when}.'


def expiry_declared(event: ExpiryDeclared, day: date) -> str:
    """Return how far contracts have expired, and whether the options of `day` are exercised."""
    text = f"expired up to {event.through}"
    if event.exercises(day):
        text += f", exercising the options of {day} that are in the money"
    return text


def action_after(event: ActionEvent) -> str:
    """Return an action's state after one step of its life, with its terms."""
    state: str = status_after(event)
    if isinstance(event, Applied):
        state += f" with {_inputs_in_words(event.inputs)}"
    if successor := successor_named_by(event):
        state += f" and replaced by {successor}"
    if predecessor := predecessor_named_by(event):
        state += f" in place of {predecessor}"
    return f"{state}, for the Ex-date {event.action.ex_date}. {what_happens(event.action)}"


def who_and_why(row: Authorship) -> str:
    """Return a phrase such as 'done by ann in commit 5, with the reason "late"'."""
    if row.actor is None:  # It is a member's report.
        return f"done in commit {row.commit}"
    if row.approver is None:
        return f"done by {row.actor} in commit {row.commit}, {_with_reason(row.reason)}"
    return (
        f"proposed by {row.actor}, {_with_reason(row.reason)}, and approved by {row.approver} in "
        f"commit {row.commit}, {_with_reason(row.approver_reason)}"
    )


def undoing_of(decision: Decision) -> str | None:
    """Return a phrase on who took a decision back and why, or None if it is in force."""
    if decision.undoing:
        return who_and_why(decision.undoing)
    return f"done in commit {decision.undone_by}" if decision.undone_by else None


def _with_reason(reason: str | None) -> str:
    return f'with the reason "{reason}"' if reason else "with no reason"


def at_stake(decision: Decision, currency: str) -> str:
    """Return a decision's money and contracts, as in "ZAR 1,500.00, on 20 contracts"."""
    figures = []
    if decision.amount is not None:
        figures.append(format_money(decision.amount, currency))
    if decision.contracts is not None:
        figures.append(counted(decision.contracts, "contract"))
    return ", on ".join(figures) or "no figure"


def net_money_of(changes: Iterable[LaterChange]) -> Decimal:
    """Return the money that some changes move, once each account's gains and losses are netted."""
    return net_money_moved(move for change in changes for move in change.money_moved)


def money_and_payment(change: LaterChange, currency: str) -> str:
    """Return how much a later change moved on the day, and which close paid that."""
    if not any(move.amount for move in change.money_moved):
        return "none"
    amount = format_money(net_money_of([change]), currency)
    if change.paid_on is None:
        return f"{amount}, which the next close is to pay"
    return f"{amount}, paid at the close of {change.paid_on}, in commit {change.paid_in}"


class Reasons:
    """Keeps the proposer's reason and the approver's apart, for a step or a later movement.

    Those rows have one `reason`, from their commit's seal. For an approved commit it is both
    people's, and the replay's decisions have each by itself.

    Attributes:
        actor_reason_column: A column for such rows, with only the actor's or proposer's reason.
        approver_columns: The columns with the approver's name and reason, hidden if empty.
    """

    def __init__(self, replay: Replay) -> None:
        self._approvals = {
            decision.commit: decision
            for decision in replay.decisions
            if decision.kind == "approval"
        }
        self.actor_reason_column = self._from_the_authorship(col.REASON)
        self.approver_columns = [
            self._from_the_authorship(column).optional()
            for column in (col.APPROVER, col.APPROVER_REASON)
        ]

    def authorship_of(self, row: Step | LaterMovement) -> Authorship:
        if row.commit in self._approvals:
            return self._approvals[row.commit]
        return Authorship(
            commit=row.commit,
            time=row.time or datetime.min,  # A replay always gives it.
            command=None,
            actor=row.actor,
            reason=row.reason,
            approver=None,
            approver_reason=None,
        )

    def _from_the_authorship(self, column: Column) -> Column:
        return replace(column, read=lambda row: getattr(self.authorship_of(row), column.field))
