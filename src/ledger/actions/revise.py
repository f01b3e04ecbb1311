"""Revising a corporate action: replacing its terms, and adjusting positions anew, in one commit.

A revision has no event of its own. It takes the steps that an operator would otherwise take one by
one, and so gives the same positions and dues:

    the action is          the new terms have its id      they have another id
    applied                reverse, amend, apply          reverse, withdraw, announce, apply
    announced or reversed  amend                          withdraw, announce
    withdrawn              announce                       announce

Later actions, expiries, limits and closed days are worked out once, at the end. So nothing is
judged by the state between two steps, and no money moves there and back. Each step adds its own
command's name to `amounts_to`, so that a revision needs approval if that command would.

If the new terms need an input that is neither given nor reused, the last step is left out. The new
terms are then *left announced*.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar

from ...domain.actions import Action
from ...domain.actions.factors import Inputs, Working, described, used_inputs
from ...domain.actions.lifecycle import ActionReversed, Applied, CorporateAction
from ...domain.actions.revision import (
    RevisedInputs,
    dropped_allocation_warnings,
    dropped_factor_warnings,
    revised_inputs,
)
from ...domain.commits import SourceFile
from ...domain.errors import ExdateError, LedgerWarning, abbreviate_list
from ...domain.market import Allocation
from ...domain.valuation.dividends import computes_its_dividend, dividend_to_distribute
from ...domain.values import set_frozen_fields
from ...results import ActionRevision, Adjustment
from ..argument_types import FigureLike, File
from ..commit.command import Command, handler_of
from ..commit.completion import Completed, complete
from ..commit.derivation import Derivation
from ..commit.unit_of_work import UnitOfWork
from ..view.adjustments import adjustment_of, describe_adjustment
from ..view.ledger_view import LedgerView
from .announce import warn_of_terms
from .apply import ApplyAction, apply_action
from .reverse import take_back_action
from .revision_checks import (
    changed_setting_warnings,
    check_terms_are_meant_for,
    given_allocation_warnings,
    leftover_dividend_warnings,
    order_warnings,
    refuse_to_lose_an_adjustment,
    refuse_unrelated_successor,
)
from .source_files import ProvenFiles, as_first_read, files_named_by

_FIGURES = ("close", "fx", "factor", "strike_factor")


@dataclass(frozen=True)
class ReviseAction(Command[ActionRevision]):
    name: ClassVar[str] = "revise"
    result_type: ClassVar = ActionRevision

    id: str  # The action whose terms are replaced.
    action: Action  # The new terms. The fields after this one are those of `ApplyAction`.
    close: FigureLike | None = None
    fx: FigureLike | None = None
    factor: FigureLike | Fraction | None = None
    strike_factor: FigureLike | Fraction | None = None
    allocation: Allocation | None = None
    insist: bool = False

    def __post_init__(self) -> None:
        checked = {name: getattr(self.options, name) for name in ("id", *_FIGURES)}
        set_frozen_fields(self, **checked)
        _ = self.files  # Reading a notice is slow, so it is done before the lock is taken.

    @cached_property
    def options(self) -> ApplyAction:
        """The options as `apply` checks and converts them."""
        return ApplyAction(
            self.id, self.close, self.fx, self.factor, self.strike_factor, self.allocation
        )

    @cached_property
    def files(self) -> ProvenFiles:
        return ProvenFiles([self.action])

    @property
    def amends(self) -> bool:
        return True

    def source_files(self, result: ActionRevision) -> Sequence[SourceFile]:
        return files_named_by([result.action])

    def equivalent_arguments(self, first_reply: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
        """Yield this request with its file's name and warnings as the first request had them."""
        (action,) = as_first_read([self.action], first_reply)
        yield self.arguments() | {"action": action}


def terms_from(terms_or_file: Action | Mapping[str, object] | File, action_id: str) -> Action:
    """Return an action's new terms, from any of the forms that `Ledger.revise` takes."""
    from ...adapters.notices.reader import read_new_terms  # The readers are slow to load.

    if isinstance(terms_or_file, Action):
        return terms_or_file
    if isinstance(terms_or_file, Mapping):
        return Action.from_terms(terms_or_file)
    return read_new_terms(terms_or_file, action_id)


@handler_of(ReviseAction)
def revise_action(unit_of_work: UnitOfWork, command: ReviseAction) -> ActionRevision:
    return _Reviser(unit_of_work, command).revise()


class _Reviser:
    """Carries out one revision. `_old` and `_new` are one object if the id stays the same."""

    def __init__(self, unit_of_work: UnitOfWork, command: ReviseAction) -> None:
        self._unit_of_work = unit_of_work
        self._view = unit_of_work.view
        self._command = command
        self._derivation = Derivation(unit_of_work)

        terms = command.action.in_market(self._view.calendar())
        self._old = unit_of_work.actions.get(command.id)
        self._new = self._old
        if terms.id != command.id:
            self._new = unit_of_work.actions.get_or_new(terms.id)
        if self._old.replaced_by:
            self._refuse_unless_repeat(terms)
            self._old = self._new  # The old action has ended, so only the options can be new.
        else:
            named_ids = command.files.ids_replaced_by(command.action)
            unit_of_work.warn(
                *check_terms_are_meant_for(self._view, self._old.action, terms, named_ids)
            )
            if self._new is not self._old:
                refuse_unrelated_successor(command.id, self._new, terms)
        self._terms = command.files.with_proven_document(
            unit_of_work, self._new, terms, given=command.action
        )
        self._has_new_terms = (
            self._new is not self._old
            or self._old.status == "withdrawn"
            or self._old.action != self._terms
        )
        if self._has_new_terms:
            command.files.refuse_a_far_example(unit_of_work, command.action)

    def _refuse_unless_repeat(self, terms: Action) -> None:
        """Refuse to revise an action that was replaced, except by the terms that replaced it."""
        successor = self._old.replaced_by
        is_live = terms.id == successor and self._new.status != "withdrawn"
        if not (is_live and self._new.action == terms):
            raise ExdateError(
                f"{self._command.id} was replaced by {successor}. Revise that instead.",
                "action_withdrawn",
            )

    def revise(self) -> ActionRevision:
        # If both are applied, the new one's own inputs were given for these very terms.
        earlier = self._new.applied or self._old.applied
        if not earlier and not self._has_new_terms:
            earlier = _interrupted_application(self._view, self._new)
        if not earlier:  # There is no adjustment to make again.
            return self._revise_terms_alone()

        revised = revised_inputs(
            earlier,
            self._terms,
            self._given_inputs(),
            allocation_is_given=self._command.allocation is not None,
            insist=self._command.insist,
            computes_a_dividend=self._computes_a_dividend(),
        )
        in_force = self._new.applied
        if in_force and in_force.inputs == revised.inputs and not self._has_new_terms:
            return self._answer_a_repeat(in_force, revised)

        if not self._command.insist:
            refuse_to_lose_an_adjustment(
                self._unit_of_work.view_before, earlier.action, self._terms
            )
        self._reverse()
        self._replace_terms()
        self._unit_of_work.warn(*dropped_factor_warnings(earlier, self._terms, revised.inputs))
        if self._command.allocation is None:
            self._unit_of_work.warn(
                *dropped_allocation_warnings(earlier, self._terms, revised.inputs)
            )
        if revised.missing:
            return self._leave_announced(earlier, revised)
        return self._apply(earlier, revised)

    def _given_inputs(self) -> Inputs:
        given = self._command.options.inputs(self._unit_of_work.market.allocation)
        inputs = used_inputs(self._terms, given)
        if given.close and not inputs.close:
            unused = f"{self._terms.id}: a {self._terms.kind} needs no close, so it is not used."
            self._unit_of_work.warn(LedgerWarning(unused, "input_not_used"))
        return inputs

    def _computes_a_dividend(self) -> bool:
        has_a_dividend = bool(dividend_to_distribute(self._terms))
        return has_a_dividend and computes_its_dividend(self._terms, self._unit_of_work.market)

    # The steps

    def _reverse(self) -> None:
        """Take back the old action's adjustment, and the new one's if that was applied as well."""
        applied_ids = [each.action.id for each in (self._old, self._new) if each.applied]
        if not applied_ids:
            return
        if not self._unit_of_work.has_reason:
            raise ExdateError(
                f"revise reverses {applied_ids[0]}, so it needs a reason, for the auditor.",
                "reason_required",
            )
        self._unit_of_work.amounts_to.add("reverse")
        for action_id in dict.fromkeys(applied_ids):
            take_back_action(self._unit_of_work, self._derivation, action_id)
            self._unit_of_work.flush_with_snapshots()

    def _replace_terms(self) -> None:
        if not self._has_new_terms:
            return
        unit_of_work = self._unit_of_work
        unit_of_work.amounts_to.add("announce")
        old_terms = self._old.action
        # They are loaded again, because `_reverse` has added to their streams.
        new = unit_of_work.actions.get_or_new(self._terms.id)
        if self._new is self._old:
            new.revise(self._terms)
        else:
            old = unit_of_work.actions.get(self._command.id)
            old.end_in_favour_of(self._terms.id)
            unit_of_work.save(old)
            unit_of_work.amounts_to.add("withdraw")
            new.revise(self._terms, replaces=self._command.id)
        unit_of_work.save(new)
        unit_of_work.warn(*leftover_dividend_warnings(self._view, old_terms, self._terms))
        self._command.files.keep_files_of(unit_of_work, [self._command.action])
        unit_of_work.flush()

    # The four ways to end

    def _answer_a_repeat(self, in_force: Applied, revised: RevisedInputs) -> ActionRevision:
        """Change nothing, as these terms are applied with these inputs already."""
        row = self._view.find_action(self._terms.id)
        adjustment = adjustment_of(self._view, row, in_force)
        # It lacks no input, even if the settings have changed and would now ask for another.
        with_nothing_missing = replace(revised, missing=())
        return self._receipt(Completed(self._unit_of_work), adjustment, with_nothing_missing)

    def _revise_terms_alone(self) -> ActionRevision:
        """Replace the terms of an action that is not applied. It stays so."""
        self._replace_terms()
        warn_of_terms(self._unit_of_work, self._terms, self._view.calendar())
        self._unit_of_work.warn(*self._unused_option_warnings())
        self._warn_of_given_allocations(self._old.action)
        completed = complete(self._unit_of_work, self._derivation)
        inputs = Inputs(allocation=self._unit_of_work.market.allocation)
        return self._receipt(completed, self._without_movements(inputs), None)

    def _leave_announced(self, earlier: Applied, revised: RevisedInputs) -> ActionRevision:
        terms = self._terms
        warn_of_terms(self._unit_of_work, terms, self._view.calendar())
        self._warn_of_given_allocations(earlier.action)
        needs = ", and ".join(described(need, terms) for need in revised.missing)
        self._unit_of_work.warn(
            LedgerWarning(
                f"{terms.id} is left announced, and positions are not adjusted for it: its new "
                f"terms need {needs}. Run revise again with that. Or run apply, which reuses "
                "no earlier option.",
                "left_announced",
            )
        )
        completed = complete(self._unit_of_work, self._derivation)
        return self._receipt(completed, self._without_movements(revised.inputs), revised)

    def _apply(self, earlier: Applied, revised: RevisedInputs) -> ActionRevision:
        unit_of_work = self._unit_of_work
        unit_of_work.amounts_to.add("apply")
        inputs = revised.inputs
        command = ApplyAction(
            self._terms.id,
            close=inputs.close,
            fx=inputs.fx,
            factor=inputs.factor,
            strike_factor=inputs.strike_factor,
            allocation=inputs.allocation,
            insist=revised.insist,
        )
        application = apply_action(unit_of_work, command, self._derivation)
        has_same_factor = application.factor == earlier.working.factor
        self._warn_of_given_allocations(earlier.action, has_same_factor=has_same_factor)
        unit_of_work.warn(*changed_setting_warnings(unit_of_work.view, earlier, self._terms))
        unit_of_work.warn(*order_warnings(unit_of_work.view_before, earlier.action, self._terms))
        completed = Completed(unit_of_work, application.restated, application.money_moved)
        return self._receipt(completed, application, revised)

    # Warnings and the receipt

    def _unused_option_warnings(self) -> Iterator[LedgerWarning]:
        options = (*_FIGURES, "allocation", "insist")
        given = [name for name in options if getattr(self._command, name)]
        if given:
            flags = abbreviate_list(f"--{name.replace('_', '-')}" for name in given)
            yield LedgerWarning(
                f"{self._command.id} was not applied, so revise does not apply it, and does not "
                f"use {flags}. Run: apply {self._terms.id}",
                "input_not_used",
            )

    def _warn_of_given_allocations(self, old: Action, *, has_same_factor: bool = False) -> None:
        if self._unit_of_work.has_events:
            warnings = given_allocation_warnings(
                self._view, old.id, self._terms.id, has_same_factor=has_same_factor
            )
            self._unit_of_work.warn(*warnings)

    def _without_movements(self, inputs: Inputs) -> Adjustment:
        """Describe terms that are not applied: with no factors, and no totals."""
        not_worked_out = Applied(0, self._terms, inputs, Working(), insisted=False)
        return describe_adjustment(not_worked_out, [], {})

    def _receipt(
        self, completed: Completed, adjustment: Adjustment, revised: RevisedInputs | None
    ) -> ActionRevision:
        """Build the receipt. `revised` is None if the action had not been applied."""
        corporate_action = self._unit_of_work.actions.get(self._terms.id)
        own_fields = {field.name: getattr(adjustment, field.name) for field in fields(Adjustment)}
        return completed.receipt(
            ActionRevision,
            **own_fields,
            status=corporate_action.status,
            replaces=None if self._terms.id == self._command.id else self._command.id,
            left_announced=bool(revised and revised.missing),
            needs=revised.missing if revised else self._terms.needs,
            reused=revised.reused if revised else (),
        )


def _interrupted_application(view: LedgerView, action: CorporateAction) -> Applied | None:
    """Return the application that a revision reversed, if that left this action announced.

    Running the same revision again, with the input that it lacked, then finishes it.
    """
    if action.status != "announced":
        return None
    # That revision's commit both announced the present terms and reversed the application.
    announced_in = view.find_action(action.action.id).commit
    for action_id in filter(None, (action.action.id, action.replaces)):
        history = view.action(view.find_action(action_id)).history
        commits = view.actions.commits_of(action_id)
        for previous, event, commit in zip(history, history[1:], commits[1:], strict=False):
            is_reversed_then = isinstance(event, ActionReversed) and commit == announced_in
            if is_reversed_then and isinstance(previous, Applied):
                return previous
    return None
