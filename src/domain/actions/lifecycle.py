"""A corporate action's life: announced, amended, applied, reversed, withdrawn.

Every event carries the terms in force. `Applied` adds the inputs and the working, so that it
alone is enough to recompute the adjustment.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal, Self

from ..aggregate import Aggregate, Event
from ..calendar import Calendar
from ..errors import ExdateError, LedgerWarning
from .factors import Inputs, Working, refuse_far_from_example, work_out
from .terms import Action, Document

REISSUE_DAYS = 30


def action_stream(action_id: str) -> str:
    return f"action:{action_id}"


@dataclass(frozen=True, slots=True)
class ActionEvent(Event):
    action: Action

    @property
    def originator_id(self) -> str:
        return action_stream(self.action.id)


class Announced(ActionEvent):
    TOPIC = "exdate.action.announced"


class TermsAmended(ActionEvent):
    TOPIC = "exdate.action.amended"


@dataclass(frozen=True, slots=True)
class Applied(ActionEvent):
    TOPIC = "exdate.action.applied"

    inputs: Inputs
    working: Working
    insisted: bool  # The operator waived the guard on the close and the rate.


class ActionReversed(ActionEvent):
    TOPIC = "exdate.action.reversed"


class ActionWithdrawn(ActionEvent):
    TOPIC = "exdate.action.withdrawn"


ActionStatus = Literal["announced", "applied", "reversed", "withdrawn"]

_STATUS_AFTER: dict[type[ActionEvent], ActionStatus] = {
    Announced: "announced",
    TermsAmended: "announced",
    Applied: "applied",
    ActionReversed: "reversed",
    ActionWithdrawn: "withdrawn",
}


def status_after(event: ActionEvent) -> ActionStatus:
    """Return the status of an action whose latest event is this one."""
    return _STATUS_AFTER[type(event)]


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

    @classmethod
    def before(cls, first_event: ActionEvent) -> Self:
        return cls(first_event.action.id)

    def apply(self, event: ActionEvent) -> None:
        self.history.append(event)
        self.status = status_after(event)
        self.applied = event if isinstance(event, Applied) else None

    @property
    def action(self) -> Action:
        """The terms in force."""
        return self.history[-1].action

    def announce(self, action: Action, *, amend: bool) -> None:
        if self.status is None:
            if amend:
                raise ExdateError(
                    f"there is no action {action.id} to amend. Leave out --amend.", "unknown_action"
                )
            self.trigger_event(Announced, action)
        elif self.status == "withdrawn":
            self.trigger_event(Announced, action)
        elif action != self.action and not self._only_lacks_the_ldt(action, amend=amend):
            changes = _changes(self.action, action)
            if self.applied:
                raise ExdateError(
                    f"{action.id} is already applied, with other terms ({changes}). "
                    "First reverse it, then announce with --amend and apply it again.",
                    "action_applied",
                )
            if not amend:
                raise ExdateError(
                    f"{action.id} is already announced, with other terms ({changes}). "
                    "To replace them, add --amend.",
                    "terms_changed",
                )
            self.trigger_event(TermsAmended, action)

    def _only_lacks_the_ldt(self, action: Action, *, amend: bool) -> bool:
        """Terms with no LDT are still a repeat after a closure has changed the calendar."""
        if action._gives_its_ldt or action.ex_date != self.action.ex_date:
            return False
        stands = bool(self.applied) or not amend
        return stands and replace(action, ldt=self.action.ldt) == self.action

    def apply_to_positions(self, inputs: Inputs, *, insist: bool) -> Applied:
        """Work out the factors, and record all that is needed to adjust the positions."""
        if applied := self.applied:
            if applied.inputs != inputs:
                raise ExdateError(
                    f"{self.action.id} is already applied with {applied.inputs}, not {inputs}. "
                    "To change that, reverse it and apply it again.",
                    "action_applied",
                )
            return applied
        if self.status == "withdrawn":
            raise ExdateError(
                f"{self.action.id} was withdrawn. To apply it, announce it again.",
                "action_withdrawn",
            )
        if not insist and (notice := self.notice()):
            refuse_far_from_example(notice, inputs)
        working = work_out(self.action, inputs)
        return self.trigger_event(Applied, self.action, inputs, working, insist)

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

    def notice(self) -> Document | None:
        """The latest worked example for this share. Amending by TOML does not lose its guard."""
        for event in reversed(self.history):
            document = event.action.document
            if (
                document
                and document.example_close
                and event.action.underlying == self.action.underlying
            ):
                return document
        return None


def is_overdue(last_step: str, ex_date: date, day: date) -> bool:
    """Due by that day, and not applied. It matters where it covers a holding on its LDT."""
    return last_step not in (Applied.verb, ActionWithdrawn.verb) and ex_date <= day


def _changes(old: Action, new: Action) -> str:
    before, after = old.to_terms(), new.to_terms()
    keys = [key for key in before | after if before.get(key) != after.get(key)]
    return "; ".join(f"{key} was {before.get(key)}, now {after.get(key)}" for key in keys)


def terms_warnings(
    action: Action, others: Iterable[Action], calendar: Calendar
) -> Iterator[LedgerWarning]:
    """`others` are the ledger's live actions on the same underlying."""
    for warning in action.document.warnings if action.document else ():
        yield LedgerWarning(f"{action.id}: {warning}", "doubtful_notice")
    for warning in action.terms_warnings():
        yield LedgerWarning(f"{action.id}: {warning}", "doubtful_terms")
    if (last := calendar.before(action.ex_date)) > action.ldt:
        yield LedgerWarning(
            f"{action.id}: the business day {last} lies between LDT {action.ldt} and the Ex-date "
            f"{action.ex_date}. All that is dated before the Ex-date is adjusted.",
            "doubtful_terms",
        )
    if not calendar.is_business_day(action.ex_date):
        yield LedgerWarning(
            f"{action.id}: {calendar.market.name} is closed on the Ex-date, {action.ex_date}.",
            "market_closed",
        )
    for other in others:
        is_alike = other.own_terms().get("expiry") == action.own_terms().get("expiry")
        is_alike = is_alike or other.kind != action.kind
        if (
            other.id != action.id
            and is_alike
            and (other.ex_date == action.ex_date or _is_reissue(action, other))
        ):
            shared = (
                f"terms, with Ex-date {other.ex_date}" if _is_reissue(action, other) else "Ex-date"
            )
            yield LedgerWarning(
                f"{action.id}: {other.id} has the same underlying and {shared}. If one notice "
                "revises the other, apply only one, and withdraw the other.",
                "duplicate_action",
            )


def _is_reissue(action: Action, other: Action) -> bool:
    same_terms = (other.kind, other.own_terms()) == (action.kind, action.own_terms())
    return same_terms and abs((other.ex_date - action.ex_date).days) <= REISSUE_DAYS
