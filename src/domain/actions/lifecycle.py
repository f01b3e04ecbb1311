"""A corporate action's life: announced, amended, applied, reversed, withdrawn.

Every event carries the terms in force. `Applied` adds the inputs and the working, so that it
alone is enough to recompute the adjustment.

A revision is made of those same steps. If it gives the action another id, the old action is
withdrawn with `replaced_by`, and the new one is announced with `replaces`.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal, Self

from ..aggregate import Aggregate, Event
from ..calendar import Calendar
from ..errors import ExdateError, LedgerWarning
from .factors import Inputs, Working, work_out
from .input_checks import refuse_far_from_example
from .notice_checks import notice_warnings
from .terms import Action, Document
from .twins import duplicate_warnings


def action_stream(action_id: str) -> str:
    return f"action:{action_id}"


@dataclass(frozen=True, slots=True)
class ActionEvent(Event):
    """A step in the life of a corporate action.

    Attributes:
        action: The terms in force after this step.
    """

    action: Action

    @property
    def originator_id(self) -> str:
        """The name of the action's stream."""
        return action_stream(self.action.id)


@dataclass(frozen=True, slots=True)
class Announced(ActionEvent):
    """An action's terms are recorded, for the first time or after it was withdrawn.

    No position changes until it is applied.

    Attributes:
        action: The terms.
        replaces: The id of the action that this one takes the place of, if `revise` announced it.
    """

    TOPIC = "exdate.action.announced"

    replaces: str | None = None


@dataclass(frozen=True, slots=True)
class TermsAmended(ActionEvent):
    """The terms of an action that is not applied are replaced.

    Attributes:
        action: The new terms, in full.
        replaces: The id of another action that this one takes the place of from now on, if any.
    """

    TOPIC = "exdate.action.amended"

    replaces: str | None = None


@dataclass(frozen=True, slots=True)
class Applied(ActionEvent):
    """An action is applied, with effect from its Ex-date. Its movements are separate events.

    Attributes:
        action: The terms that were applied.
        inputs: What the operator gave, such as the closing price.
        working: The factors, and the prices that they came from.
        insisted: Whether the operator waived the checks that the inputs are plausible.
        rounding_account: The account that takes the odd contracts, as the market's settings had it
            when the action was applied. None if nobody does.
    """

    TOPIC = "exdate.action.applied"

    inputs: Inputs
    working: Working
    insisted: bool
    rounding_account: str | None = None


class ActionReversed(ActionEvent):
    """An applied action is taken back. It can then be amended, withdrawn or applied again.

    Attributes:
        action: The terms that had been applied.
    """

    TOPIC = "exdate.action.reversed"


@dataclass(frozen=True, slots=True)
class ActionWithdrawn(ActionEvent):
    """An action that is not applied is called off, and so is no longer due on its Ex-date.

    Attributes:
        action: The terms that it had.
        replaced_by: The id of the action that takes its place, if `revise` withdrew it.
    """

    TOPIC = "exdate.action.withdrawn"

    replaced_by: str | None = None


ActionStatus = Literal["announced", "applied", "reversed", "withdrawn"]

STATUS_AFTER: dict[type[ActionEvent], ActionStatus] = {
    Announced: "announced",
    TermsAmended: "announced",
    Applied: "applied",
    ActionReversed: "reversed",
    ActionWithdrawn: "withdrawn",
}


def status_after(event: ActionEvent) -> ActionStatus:
    """Return the status of an action whose latest event is this one."""
    return STATUS_AFTER[type(event)]


def predecessor_named_by(event: ActionEvent) -> str | None:
    """Return the id of the action that an event says its own action replaces, if any."""
    return event.replaces if isinstance(event, Announced | TermsAmended) else None


def successor_named_by(event: ActionEvent) -> str | None:
    """Return the id of the action that an event says its own action is replaced by, if any."""
    return event.replaced_by if isinstance(event, ActionWithdrawn) else None


class CorporateAction(Aggregate[ActionEvent], events=[ActionEvent]):
    """One corporate action. A verb that would change nothing makes no event, so it can be repeated.

    announced --> applied --> reversed --> applied again, or amended and so announced again
    announced or reversed --> withdrawn --> announced again
    """

    def __init__(self, action_id: str) -> None:
        super().__init__(action_stream(action_id))
        self.status: ActionStatus | None = None  # None until it is first announced.
        self.applied: Applied | None = None  # The event that applied it, while it is applied.
        self.history: list[ActionEvent] = []
        self.replaces: str | None = None  # The id of the last action whose place it took.
        self.replaced_by: str | None = None  # The id of the action that has taken its place.

    @classmethod
    def before(cls, first_event: ActionEvent) -> Self:
        return cls(first_event.action.id)

    def apply(self, event: ActionEvent) -> None:
        self.history.append(event)
        self.status = status_after(event)
        self.applied = event if isinstance(event, Applied) else None
        self.replaces = predecessor_named_by(event) or self.replaces
        self.replaced_by = successor_named_by(event)

    @property
    def action(self) -> Action:
        """The terms in force."""
        return self.history[-1].action

    def announce(self, action: Action, *, amend: bool) -> None:
        """Record an action's terms. Replacing other terms needs `amend`."""
        if self.status is None:
            if amend:
                raise ExdateError(
                    f"there is no action {action.id} to amend. Leave out --amend.", "unknown_action"
                )
            self.trigger_event(Announced, action)
        elif self.replaced_by:
            if not self._is_repeat(action, amend=False):
                raise ExdateError(
                    f"{action.id} was replaced by {self.replaced_by}. To change the terms again, "
                    f"run: revise {self.replaced_by} FILE",
                    "action_withdrawn",
                )
        elif self.status == "withdrawn":
            self.trigger_event(Announced, action)
        elif not self._is_repeat(action, amend=amend):
            changes = describe_changes(self.action, action)
            if self.applied:
                raise ExdateError(
                    f"{action.id} is already applied, with other terms ({changes}). "
                    f"To reverse it and apply the new terms, run: revise {action.id} FILE",
                    "action_applied",
                )
            if not amend:
                raise ExdateError(
                    f"{action.id} is already announced, with other terms ({changes}). "
                    "To replace them, add --amend.",
                    "terms_changed",
                )
            self.trigger_event(TermsAmended, action)

    def announce_from_a_list(self, action: Action, *, amend: bool) -> None:
        """Record terms that came with those of other actions, in a list that may be sent again.

        Here `amend` also allows a new action. Without it, a withdrawn action is not brought back by
        the terms that it had.
        """
        if self.status == "withdrawn" and not amend and self._is_repeat(action, amend=False):
            return
        self.announce(action, amend=amend and self.status is not None)

    def revise(self, action: Action, *, replaces: str | None = None) -> None:
        """Record new terms, whatever the action had. If it is applied, reverse it first.

        `replaces` is the id of another action, whose place this one takes.
        """
        if self.applied:
            raise ExdateError(f"{action.id} is applied. First reverse it.", "action_applied")
        if self.status in (None, "withdrawn"):
            self.trigger_event(Announced, action, replaces)
        elif replaces or action != self.action:
            self.trigger_event(TermsAmended, action, replaces)

    def _is_repeat(self, action: Action, *, amend: bool) -> bool:
        """Tell whether these terms are the ones in force.

        Terms that state no LDT take it from the calendar, so the same file gives another LDT once
        a closure is declared. That is still a repeat, unless the operator asks to amend an action
        that is not applied.
        """
        if action == self.action:
            return True
        if action._gives_its_ldt or action.ex_date != self.action.ex_date:
            return False
        if amend and not self.applied:
            return False
        return replace(action, ldt=self.action.ldt) == self.action

    def apply_to_positions(
        self, inputs: Inputs, *, insist: bool, rounding_account: str | None = None
    ) -> Applied:
        """Work out the factors, and record all that is needed to adjust the positions.

        No position moves here. The caller gives the event that is returned to `adjustment.adjust`.
        `rounding_account` is the market's setting. A repeat keeps the one that it was applied with.
        """
        if applied := self.applied:
            if applied.inputs != inputs:
                raise ExdateError(
                    f"{self.action.id} is already applied with {applied.inputs}, not {inputs}. "
                    "To change that, reverse it and apply it again.",
                    "action_applied",
                )
            return applied
        if self.replaced_by:
            raise ExdateError(
                f"{self.action.id} was replaced by {self.replaced_by}. Apply that instead.",
                "action_withdrawn",
            )
        if self.status == "withdrawn":
            raise ExdateError(
                f"{self.action.id} was withdrawn. To apply it, announce it again.",
                "action_withdrawn",
            )
        notice = self.notice()
        if notice and not insist:
            refuse_far_from_example(self.action, notice, inputs)
        working = work_out(self.action, inputs)
        return self.trigger_event(Applied, self.action, inputs, working, insist, rounding_account)

    def reverse(self) -> None:
        if self.applied:
            self.trigger_event(ActionReversed, self.action)
        elif self.status != "reversed":
            raise ExdateError(
                f"{self.action.id} is not applied, so there is nothing to reverse.",
                "action_not_applied",
            )

    def withdraw(self) -> None:
        if self.applied:
            raise ExdateError(
                f"{self.action.id} is applied. First reverse it, then withdraw it.",
                "action_applied",
            )
        if self.status != "withdrawn":
            self.trigger_event(ActionWithdrawn, self.action)

    def end_in_favour_of(self, successor_id: str) -> None:
        """Withdraw the action, even a withdrawn one, and name the one that takes its place."""
        if self.applied:
            raise ExdateError(f"{self.action.id} is applied. First reverse it.", "action_applied")
        if self.replaced_by != successor_id:
            self.trigger_event(ActionWithdrawn, self.action, successor_id)

    def notice(self) -> Document | None:
        """Return the latest document with a worked example for the action's present underlying.

        Earlier terms are searched too, so that amending a notice with a terms file, which has no
        example, does not switch off the check of the inputs.
        """
        for event in reversed(self.history):
            document = event.action.document
            is_same_underlying = event.action.underlying == self.action.underlying
            if is_same_underlying and document and document.example_close:
                return document
        return None


def is_overdue(last_step: str, due_date: date, day: date) -> bool:
    """Tell whether an action should have been applied by `day`, and is not.

    `last_step` is the `verb` of the action's latest event.
    """
    is_pending = last_step not in (Applied.verb, ActionWithdrawn.verb)
    return is_pending and due_date <= day


def when_due(action: Action) -> str:
    """Say when an overdue action was due, in words that can follow its id."""
    if action.due_date == action.ex_date:
        return f"had its Ex-date on {action.ex_date}"
    return f"was due on its last day to trade, {action.due_date},"


def describe_changes(old: Action, new: Action) -> str:
    """List the terms that differ, as in "source was 1, now 2"."""
    before = old.to_terms()
    after = new.to_terms()
    changed = [key for key in before | after if before.get(key) != after.get(key)]
    return "; ".join(f"{key} was {before.get(key)}, now {after.get(key)}" for key in changed)


def terms_warnings(
    action: Action, others: Iterable[Action], calendar: Calendar
) -> Iterator[LedgerWarning]:
    """Yield what looks wrong in an action's terms, though they are allowed.

    `others` are the ledger's live actions on the same underlying.
    """
    yield from notice_warnings(action)
    for warning in action.terms_warnings():
        yield LedgerWarning(f"{action.id}: {warning}", "doubtful_terms")
    yield from _calendar_warnings(action, calendar)
    yield from duplicate_warnings(action, others)


def _calendar_warnings(action: Action, calendar: Calendar) -> Iterator[LedgerWarning]:
    usual_ldt = calendar.before(action.ex_date)
    if usual_ldt > action.ldt:
        if action.due_date == action.ldt:
            consequence = "Only what is held at the close of LDT expires."
        else:
            consequence = "Every entry dated before the Ex-date is adjusted."
        yield LedgerWarning(
            f"{action.id}: the business day {usual_ldt} lies between LDT {action.ldt} and the "
            f"Ex-date {action.ex_date}. {consequence}",
            "doubtful_terms",
        )
    if not calendar.is_business_day(action.ex_date):
        yield LedgerWarning(
            f"{action.id}: {calendar.market.name} is closed on the Ex-date, {action.ex_date}.",
            "market_closed",
        )
