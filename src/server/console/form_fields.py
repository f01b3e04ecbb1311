"""The fields of a write's form: the controls to show, and the arguments that a submission gives."""

from collections.abc import Iterator, Mapping, Sequence
from io import BytesIO
from typing import Any, Literal, NamedTuple, get_args, get_origin

from ...adapters.files.layout import SHIPPED
from ...adapters.files.source import Upload
from ...domain.errors import ExdateError
from ...domain.governance.settings import PRESETS
from ...operations import parameters
from ...operations.operation import FileParameter, Parameter, PresetParameter, Write
from ...presentation.cells import label_for
from ..arguments import is_a_file

_LABELS = {"ids": "Findings", "fx": "Exchange rate"}


class SubmittedFile(NamedTuple):
    """A file from a form. It is held as bytes, since the dry run and the write both read it."""

    name: str  # Empty if no file was chosen.
    content: bytes


Submission = Mapping[str, Sequence[str | SubmittedFile]]
"""The values that a browser sent for each field of a form."""


def form_controls(write: Write, submission: Submission) -> Iterator[dict[str, Any]]:
    """Yield what `form.html` needs to draw each field, filled in with what was submitted."""
    for parameter in _form_parameters(write):
        values = submission.get(parameter.key, ())
        texts = [value if isinstance(value, str) else value.name for value in values]
        yield {
            "name": parameter.key,
            "label": _label(parameter),
            "help": parameter.help,
            "value": ", ".join(filter(None, texts)),
            "required": parameter.required,
            "kind": _input_type(parameter),
            "several": parameter.type == list[FileParameter],
            "choices": _choices(parameter),
        }


def write_arguments(write: Write, submission: Submission) -> dict[str, Any]:
    """Return the keyword arguments that a submitted form gives to its write."""
    return {
        parameter.name: _argument(parameter, submission.get(parameter.key, ()))
        for parameter in _form_parameters(write)
    }


def _form_parameters(write: Write) -> list[Parameter]:
    reason = parameters.REASON
    if write.needs_reason:
        reason = parameters.required(reason, reason.help)
    return [*write.parameters, reason]


def _argument(parameter: Parameter, values: Sequence[str | SubmittedFile]) -> Any:
    value = _file_argument(parameter, values) if is_a_file(parameter) else _first_text(values)
    if value is None:
        if parameter.required:
            raise ExdateError(f"{_label(parameter)} is needed.", "missing_input")
        return parameter.default
    if parameter.type is PresetParameter and value not in PRESETS:  # Never a path on this machine.
        raise ExdateError("choose one of the presets.", "invalid_argument")
    if parameter.type is bool:
        return True  # A browser sends a checkbox only if it is ticked.
    # Text that is not a number, or is too long for one, is passed on for the ledger to refuse.
    if parameter.type is int and value.isdecimal() and len(value) < 20:
        return int(value)
    if parameter.type == list[str]:
        return [word for text in values if isinstance(text, str) for word in text.split()]
    return value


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
    for value in values:
        if isinstance(value, str):
            return value.strip() or None
    return None


def _shipped_files(parameter: Parameter) -> Sequence[str]:
    """Return the files that come with exdate, which may be chosen in place of an upload."""
    return SHIPPED if parameter is parameters.LAYOUT else ()


def _label(parameter: Parameter) -> str:
    return _LABELS.get(parameter.key) or label_for(parameter.key)


def _input_type(parameter: Parameter) -> str:
    if is_a_file(parameter):
        return "file"
    return "checkbox" if parameter.type is bool else "text"


def _choices(parameter: Parameter) -> Sequence[str]:
    if parameter.type is PresetParameter:
        return tuple(PRESETS)
    if get_origin(parameter.type) is Literal:
        return get_args(parameter.type)
    return _shipped_files(parameter)
