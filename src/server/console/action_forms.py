"""Which fields the form that applies an action shows."""

from typing import Any

from ...domain.actions.factors import optional_inputs
from ...operations.parameters import ACTION_INPUTS
from ...presentation.action_wording import describe_terms
from ...results import ActionRecord
from .form_extras import FormExtras
from .form_fields import Submission, first_text
from .page_request import PageRequest

_INPUTS = frozenset(parameter.key for parameter in ACTION_INPUTS)


def _chosen_action(page: PageRequest, submission: Submission) -> ActionRecord | None:
    """Return the action that the form names, if it names one. An unknown one is refused."""
    action_id = first_text(submission.get("id", ()))
    return page.ledger.actions(action_id)[0] if action_id else None


def _terms_or_choices(page: PageRequest, submission: Submission) -> dict[str, Any]:
    if record := _chosen_action(page, submission):
        return {"terms": describe_terms(record.action), "waiting": []}
    waiting = [row for row in page.ledger.actions() if row.status in ("announced", "reversed")]
    return {"terms": None, "waiting": waiting}


def _inputs_that_do_not_apply(page: PageRequest, submission: Submission) -> frozenset[str]:
    """Return the inputs to leave out. One that has a value stays, so that it can be cleared."""
    shown = {name for name in _INPUTS if first_text(submission.get(name, ()))}
    if record := _chosen_action(page, submission):
        shown.update(record.action.needs, optional_inputs(record.action))
    return _INPUTS - shown


def _inputs_not_needed(page: PageRequest, submission: Submission) -> frozenset[str]:
    record = _chosen_action(page, submission)
    return _INPUTS.difference(record.action.needs if record else ())


APPLY_EXTRAS = FormExtras(
    template="apply-form.html",
    context=_terms_or_choices,
    left_out=_inputs_that_do_not_apply,
    folded=_inputs_not_needed,
)
