"""The fields of a write's form: the controls to show, and the arguments that a submission gives."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from io import BytesIO
from typing import Any, Literal, NamedTuple, get_args, get_origin

from ...adapters.files.layout import KINDS, SHIPPED
from ...adapters.files.source import Upload
from ...domain import values as checks
from ...domain.errors import ExdateError, quoted
from ...domain.governance.settings import PRESETS
from ...operations import parameters
from ...operations.operation import (
    FigureParameter,
    FileParameter,
    Parameter,
    PresetParameter,
    Write,
)
from ..arguments import is_a_file
from .form_wording import choice_text, field_hint, field_label

# The ways in which a date may be typed. None leaves any doubt about which number is the month.
_DATE_FORMATS = ("%Y-%m-%d", "%Y/%m/%d", "%d %B %Y", "%d %b %Y")
_MOST_DIGITS = 19  # In a whole number.


class SubmittedFile(NamedTuple):
    """A file from a form. It is held as bytes, since the dry run and the write both read it."""

    name: str  # Empty if no file was chosen.
    content: bytes


Submission = Mapping[str, Sequence[str | SubmittedFile]]
"""The values that a browser sent for each field of a form."""


def form_controls(write: Write, submission: Submission) -> Iterator[dict[str, Any]]:
    """Yield what `form.html` needs to draw each field, filled in with what was submitted.

    "value" goes back into the field. "given" is the same in words, for a dry run's "You gave".
    """
    for parameter in _form_parameters(write):
        values = submission.get(parameter.key, ())
        texts = [value if isinstance(value, str) else value.name for value in values]
        uploads = [value.name for value in values if isinstance(value, SubmittedFile)]
        value = (" " if parameter.type == list[str] else ", ").join(filter(None, texts))
        choices = {choice: choice_text(choice) for choice in _choices(write, parameter)}
        yield {
            "name": parameter.key,
            "label": field_label(write, parameter),
            "help": field_hint(write, parameter),
            "value": value,
            "given": "yes" if parameter.type is bool else choices.get(value, value),
            "uploaded": ", ".join(filter(None, uploads)),
            "required": parameter.required,
            "kind": _input_type(parameter),
            "several": parameter.type == list[FileParameter],
            "choices": list(choices.items()),
        }


def write_arguments(write: Write, submission: Submission) -> dict[str, Any]:
    """Return the keyword arguments that a submitted form gives to its write."""
    return {
        parameter.name: _argument(
            parameter, field_label(write, parameter), submission.get(parameter.key, ())
        )
        for parameter in _form_parameters(write)
    }


def _form_parameters(write: Write) -> list[Parameter]:
    reason = parameters.REASON
    if write.needs_reason:
        reason = parameters.required(reason, reason.help)
    return [*write.parameters, reason]


def _argument(parameter: Parameter, label: str, values: Sequence[str | SubmittedFile]) -> Any:
    value = _file_argument(parameter, values) if is_a_file(parameter) else _first_text(values)
    if value is None:
        if parameter.required:
            raise ExdateError(f"{label} is needed.", "missing_input")
        return parameter.default
    if parameter.type is PresetParameter and value not in PRESETS:  # Never a path on this machine.
        raise ExdateError("Choose one of the presets.", "invalid_argument")
    if parameter.type is bool:
        return True  # A browser sends a checkbox only if it is ticked.
    if parameter.type is int:
        return _whole_number(value, label)
    if parameter.type is FigureParameter and "/" not in value:  # A factor may be a fraction.
        checks.number(value, label)
    if _is_a_date(parameter):
        return _date_text(value, label)
    if parameter.type == list[str]:
        return [word for text in values if isinstance(text, str) for word in text.split()]
    return value


def _whole_number(text: str, label: str) -> int:
    digits = text.removeprefix("-")
    if not digits.isdecimal() or len(digits) > _MOST_DIGITS:
        raise ExdateError(f"{label} {quoted(text)} is not a whole number.", "invalid_argument")
    return int(text)


def _date_text(text: str, label: str) -> str:
    """Return a date as the ledger takes it, or refuse it under the label of its field."""
    for date_format in _DATE_FORMATS:
        with suppress(ValueError):
            text = datetime.strptime(text, date_format).date().isoformat()
    checks.day(text, label)
    return text


def _is_a_date(parameter: Parameter) -> bool:
    return parameter.metavar == "DATE"


def _file_argument(parameter: Parameter, values: Sequence[str | SubmittedFile]) -> Any:
    """Return the uploads, or else the name of a file that comes with exdate, or else None.

    Any other text is ignored, because the ledger would open it as a path on this machine.
    """
    uploads = [
        Upload(value.name, BytesIO(value.content))
        for value in values
        if isinstance(value, SubmittedFile) and value.name
    ]
    if uploads:
        return uploads[0] if parameter.type is FileParameter else uploads
    return next((name for name in _shipped_files(parameter) if name in values), None)


def _first_text(values: Sequence[str | SubmittedFile]) -> str | None:
    """Return the text that was typed in a field, or None if it was left empty."""
    for value in values:
        if isinstance(value, str):
            return value.strip() or None
    return None


def typed_text(submission: Submission, name: str) -> str:
    """Return what a text field holds. It is empty if the field was left blank or was not sent."""
    return _first_text(submission.get(name, ())) or ""


def _shipped_files(parameter: Parameter) -> Sequence[str]:
    """Return the files that come with exdate, which may be chosen in place of an upload."""
    return SHIPPED if parameter is parameters.LAYOUT else ()


def _input_type(parameter: Parameter) -> str:
    if is_a_file(parameter):
        return "file"
    if _is_a_date(parameter):
        return "date"
    return "checkbox" if parameter.type is bool else "text"


def _choices(write: Write, parameter: Parameter) -> Sequence[str]:
    if (write.name, parameter.key) == ("import", "kind"):
        return KINDS
    if parameter.type is PresetParameter:
        return tuple(PRESETS)
    if get_origin(parameter.type) is Literal:
        return get_args(parameter.type)
    return _shipped_files(parameter)
