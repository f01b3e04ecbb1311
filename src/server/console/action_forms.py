"""The `FormExtras` of the forms that act on one corporate action.

An action's *terms* are what its notice says. Its *inputs* are what is given when it is applied,
such as the closing price. Each kind of action has its own of both, and a form shows only those.
"""

from collections.abc import Collection
from typing import Any

from ...domain.actions.factors import optional_inputs
from ...domain.errors import ExdateError
from ...operations.parameters import ACTION_INPUTS
from ...presentation.action_wording import describe_terms
from ...presentation.cells import cell_text
from ...results import ActionRecord
from .form_extras import FormExtras
from .form_fields import Submission, SubmittedFile, typed_text
from .page_request import PageRequest
from .remedies import WAITING_STATUSES
from .remedy_writes import SHOWN_AT, TERM_PARAMETERS, term_fields

_INPUTS = frozenset(parameter.key for parameter in ACTION_INPUTS)
_MOST_CHOICES = 15  # The latest actions. An earlier one has its own page, or its id is typed.


def _chosen_action(page: PageRequest, submission: Submission) -> ActionRecord | None:
    """Return the action that the form names, if it names one. An unknown one is refused."""
    action_id = typed_text(submission, "id")
    return page.ledger.actions(action_id)[0] if action_id else None


# Applying


def _terms_or_choices(page: PageRequest, submission: Submission) -> dict[str, Any]:
    if record := _chosen_action(page, submission):
        return {"terms": describe_terms(record.action), "waiting": []}
    waiting = [row for row in page.ledger.actions() if row.status in WAITING_STATUSES]
    return {"terms": None, "waiting": waiting}


def _inputs_that_do_not_apply(page: PageRequest, submission: Submission) -> frozenset[str]:
    """Return the inputs to leave out. One that has a value stays, so that it can be cleared."""
    shown = {name for name in _INPUTS if typed_text(submission, name)}
    if record := _chosen_action(page, submission):
        shown.update(record.action.needs, optional_inputs(record.action))
    return _INPUTS - shown


def _inputs_not_required(page: PageRequest, submission: Submission) -> frozenset[str]:
    """Return the inputs that the action can do without. They go under "More options"."""
    record = _chosen_action(page, submission)
    return _INPUTS.difference(record.action.needs if record else ())


# Revising


def _action_to_revise(page: PageRequest, submission: Submission) -> ActionRecord | None:
    try:
        return _chosen_action(page, submission)
    except ExdateError:  # The form shows the refusal, and asks for the id again.
        return None


def _recorded_terms(page: PageRequest, submission: Submission) -> dict[str, str]:
    action_id = typed_text(submission, "id")
    if not action_id:
        return {}
    records = page.ledger.actions(action_id)
    return term_fields(records[0].action) | {"shown_at": str(records.commit)}


def _revise_context(page: PageRequest, submission: Submission) -> dict[str, Any]:
    record = _action_to_revise(page, submission)
    return {
        "record": record,
        "id": typed_text(submission, "id"),
        "shown_at": typed_text(submission, "shown_at"),
    }


def _fields_not_for_this_action(page: PageRequest, submission: Submission) -> Collection[str]:
    """Leave out other kinds' terms and, if the action will not be applied again, its inputs."""
    left_out = {"id", SHOWN_AT.name, *(term.name for term in TERM_PARAMETERS)}
    record = _action_to_revise(page, submission)
    if record is None:
        return left_out
    left_out -= term_fields(record.action).keys()
    if record.status != "applied":
        left_out |= _INPUTS
    return left_out


def _fields_not_given(submission: Submission) -> Collection[str]:
    """Return the hidden field and, if a file takes their place, the terms that were filled in."""
    files = [value for value in submission.get("file", ()) if isinstance(value, SubmittedFile)]
    unused_terms = TERM_PARAMETERS if any(file.name for file in files) else ()
    return [parameter.name for parameter in (SHOWN_AT, *unused_terms)]


# Reversing, freezing and withdrawing


def _choice_of_action(form: str, *statuses: str) -> FormExtras:
    """Return the extras that list the actions with some statuses, until the form names one."""

    def context(page: PageRequest, submission: Submission) -> dict[str, Any]:
        if typed_text(submission, "id"):
            return {"choices": None}
        records = [record for record in page.ledger.actions() if record.status in statuses]
        choices = [
            (
                f"{record.id} · {record.underlying} {cell_text(record.kind, 'words')}"
                f" · Ex-date {record.ex_date}",
                page.url(form, id=record.id),
            )
            for record in reversed(records[-_MOST_CHOICES:])
        ]
        return {"choices": choices, "nothing": f"No action is {statuses[0]}."}

    return FormExtras(template="form-choices.html", context=context)


ACTION_EXTRAS = {
    "apply": FormExtras(
        template="form-apply.html",
        context=_terms_or_choices,
        left_out=_inputs_that_do_not_apply,
        folded=_inputs_not_required,
    ),
    "revise": FormExtras(
        defaults=_recorded_terms,
        template="form-revise.html",
        context=_revise_context,
        left_out=_fields_not_for_this_action,
        folded=lambda _page, _given: _INPUTS,  # The earlier ones are usually used again.
        not_repeated=_fields_not_given,
    ),
    "reverse": _choice_of_action("reverse", "applied"),
    "freeze": _choice_of_action("freeze", "applied"),
    "withdraw": _choice_of_action("withdraw", *WAITING_STATUSES),
}
