"""A request's arguments, as pydantic models that are made from an operation's parameters.

The ledger checks the values. A name that is not declared is refused.

pydantic collects every fault that it can find, and each takes far more memory than the input that
caused it. So it is never given much more of a faulty input than holds the first `MAX_FAULTS`.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import islice
from typing import Annotated, Any, Literal, get_args, get_origin

from fastapi import UploadFile
from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    StrictInt,
    ValidationError,
    WrapValidator,
    create_model,
    model_validator,
)
from starlette.datastructures import FormData

from ..adapters.files.source import Upload
from ..domain.errors import ExdateError, quoted
from ..domain.governance.settings import PRESETS
from ..operations.operation import FigureParameter, FileParameter, Parameter, PresetParameter, Query
from ..operations.parameters import DRY_RUN, PROPOSE, REASON
from .bodies import refuse_repeats
from .refusals import MAX_FAULTS, from_validation_errors

LIMIT = Parameter("limit", "N", "Rows in a page.", int, 5_000, most=50_000)
CURSOR = Parameter("cursor", "TEXT", "From the page before, with the same question.")

_ENTRIES_CHECKED_AT_ONCE = 10


def _validate_in_slices(given: Any, validate: Callable[[Any], Any]) -> Any:
    """Validate a long list or dict a few entries at a time, and stop at `MAX_FAULTS`."""
    if not isinstance(given, list | dict) or len(given) <= _ENTRIES_CHECKED_AT_ONCE:
        return validate(given)
    collection_type = type(given)
    entries = list(given.items()) if isinstance(given, dict) else given
    valid_entries: list[Any] = []
    fault_count = 0
    end = 0
    while end < len(entries) and fault_count < MAX_FAULTS:
        start = end
        end += _ENTRIES_CHECKED_AT_ONCE
        try:
            valid = validate(collection_type(entries[start:end]))
            valid_entries += valid.items() if isinstance(valid, dict) else valid
        except ValidationError as error:
            fault_count += error.error_count()
    if fault_count:
        # This raises the same faults, with their places in the whole list and not in a slice.
        return validate(collection_type(entries[:end]))
    return collection_type(valid_entries)


STOP_AT_MAX_FAULTS = WrapValidator(_validate_in_slices)
"""An annotation for every list or dict in a body whose entries can be faulty."""

FigureInput = Annotated[str | StrictInt, Field(examples=["779.00"])]
_TYPES_IN_A_BODY: dict[Any, Any] = {
    FigureParameter: FigureInput,
    PresetParameter: Literal[tuple(PRESETS)],  # Never a path on this machine.
    int: StrictInt,
    FileParameter: UploadFile,
    list[FileParameter]: list[UploadFile],  # Starlette takes at most 1,000 files in a form.
    list[str]: Annotated[list[str], STOP_AT_MAX_FAULTS],
}


class RequestModel(BaseModel):
    model_config = ConfigDict(extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _with_few_unknown_keys(cls, given: Any) -> Any:
        """Leave out the unknown keys that come after the first `MAX_FAULTS` of them."""
        if not isinstance(given, dict) or len(given) <= MAX_FAULTS:
            return given
        fields = cls.model_fields
        unknown_keys = (key for key in given if key not in fields)
        kept_keys = [*fields, *islice(unknown_keys, MAX_FAULTS)]
        return {key: given[key] for key in kept_keys if key in given}

    def arguments(self) -> dict[str, Any]:
        """Return the fields that are not null, as keyword arguments for the ledger."""
        given = {key: value for key, value in vars(self).items() if value is not None}
        return {"from_" if key == "from" else key: _with_uploads(v) for key, v in given.items()}


def _with_uploads(value: Any) -> Any:
    """Turn each uploaded file into an `Upload`, and leave any other value as it is."""
    if isinstance(value, list):
        return list(map(_with_uploads, value))
    if not hasattr(value, "filename"):  # The class may be FastAPI's `UploadFile`, or Starlette's.
        return value
    return Upload(base_name(value.filename or "upload"), value.file)


def base_name(filename: str) -> str:
    """Return an uploaded file's name without its folders, and of at most 200 characters."""
    return filename.replace("\\", "/").rpartition("/")[2][-200:]


def is_a_file(parameter: Parameter) -> bool:
    return parameter.type in (FileParameter, list[FileParameter])


@cache
def parameters_model(
    name: str, parameters: tuple[Parameter, ...], *, in_body: bool = False
) -> type[RequestModel]:
    """Return a model with a field for each parameter, for a body or for a query string."""
    fields: dict[str, Any] = {}
    for parameter in parameters:
        hint = parameter.type
        if in_body:
            hint = _TYPES_IN_A_BODY.get(hint, hint)
        elif hint is FigureParameter:
            hint = str
        if "clearing-member" in get_args(hint):  # Accept it with an underscore too.
            hint = Literal[(*get_args(hint), "clearing_member")]
        if not parameter.required and parameter.default is None:
            hint = hint | None
        field = Field(
            ... if parameter.required else parameter.default,
            description=parameter.help,
            examples=[parameter.example] if parameter.example else None,
            ge=1 if parameter.most else None,
            le=parameter.most,
            json_schema_extra={"format": "date"} if parameter.metavar == "DATE" else None,
        )
        fields[parameter.key] = (hint, field)
    return create_model(name, __base__=RequestModel, **fields)


def query_string_model(query: Query) -> type[RequestModel]:
    return parameters_model(query.name, tuple(_query_string_parameters(query)))


def _query_string_parameters(query: Query) -> Iterator[Parameter]:
    yield from (
        parameter
        for parameter in query.parameters
        if not (is_a_file(parameter) or parameter.is_local)
    )
    if query.writes_if:
        yield from (REASON, DRY_RUN, PROPOSE)
    if query.paged:
        yield from (LIMIT, CURSOR)
    if query.output and (suffixes := query.output.suffixes):
        yield Parameter("format", None, "The kind of file.", Literal[suffixes], suffixes[0])


def validate_all(*inputs: tuple[type[RequestModel], Any]) -> list[RequestModel]:
    """Check each input against its model, and refuse with the first faults of them all."""
    validated = []
    errors = []
    for model, given in inputs:
        try:
            # `from_attributes` decides the wording of the fault for a value that is no object.
            validated.append(model.model_validate(given, from_attributes=True))
        except ValidationError as error:
            errors += error.errors(include_url=False, include_context=False, include_input=False)
    if errors:
        raise from_validation_errors(errors)
    return validated


def merge_arguments(body: RequestModel, query_string: RequestModel) -> dict[str, Any]:
    """Combine the two, and refuse a conflict. A flag that is true in either is true."""
    arguments = body.arguments()
    for name, in_query in query_string.arguments().items():
        in_body = arguments.get(name)
        # A flag that was left out is False, so False never conflicts.
        is_in_both = in_query is not False and in_body not in (None, False)
        if is_in_both and in_body != in_query:
            raise ExdateError(f"{name} differs between the body and the query.", "invalid_argument")
        arguments[name] = in_body or in_query
    return arguments


def form_fields(model: type[RequestModel], form: FormData) -> dict[str, Any]:
    """Return a form as the input of a model. Only `files` may be given twice, and none be empty.

    An empty `dry_run` must not pass for one that was left out, which would make a real write.
    """
    refuse_repeats(name for name, _ in form.multi_items() if name != "files")
    fields: dict[str, Any] = {}
    for name, value in form.multi_items():
        if value == "":
            raise ExdateError(f"{quoted(name)} is empty. Leave it out.", "invalid_argument")
        field = model.model_fields.get(name)
        # This is what a browser sends when no file was chosen.
        is_no_file = not isinstance(value, str) and value.filename == "" and value.size == 0
        if field and is_no_file:
            continue
        if field and get_origin(field.annotation) is list:
            fields.setdefault(name, []).append(value)
        else:
            fields[name] = value
    return fields
