"""A request's arguments, as pydantic models that are made from an operation's parameters.

The ledger checks the values. A name that is not declared is refused.
"""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Annotated, Any, Literal, get_args

from fastapi import Request, UploadFile
from pydantic import BaseModel, ConfigDict, Field, StrictInt, create_model, model_validator

from ..adapters.files.source import Upload
from ..domain.errors import ExdateError, quoted
from ..domain.governance.settings import PRESETS
from ..operations.operation import FigureParameter, FileParameter, Parameter, PresetParameter, Query
from ..operations.parameters import DRY_RUN, PROPOSE, REASON

LIMIT = Parameter("limit", "N", "Rows in a page.", int, 5_000, most=50_000)
CURSOR = Parameter("cursor", "TEXT", "From the page before, with the same question.")

FigureInput = Annotated[str | StrictInt, Field(examples=["779.00"])]
_TYPES_IN_A_BODY: dict[Any, Any] = {
    FigureParameter: FigureInput,
    PresetParameter: Literal[tuple(PRESETS)],  # Never a path on this machine.
    int: StrictInt,
    FileParameter: UploadFile,
    list[FileParameter]: list[UploadFile],
}


class RequestModel(BaseModel):
    model_config = ConfigDict(extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _from_json(cls, given: Any) -> Any:
        """FastAPI parses a body only if it is labelled as JSON, and curl's by default is not."""
        return json.loads(given) if isinstance(given, bytes) else given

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


async def check_json(request: Request) -> None:
    """Refuse a body that is not JSON, or that has a key twice in one object."""
    try:
        json.loads(await request.body(), object_pairs_hook=_refuse_repeats)
    except (ValueError, RecursionError):
        raise ExdateError("the body is not JSON.", "invalid_argument") from None


async def check_form(request: Request) -> None:
    """Refuse a form with an empty field, or with any field but `files` given twice.

    FastAPI takes an empty field as left out, so an empty `dry_run` would make a real write.
    """
    fields = (await request.form()).multi_items()
    _refuse_repeats(field for field in fields if field[0] != "files")
    for name, value in fields:
        if value == "":
            raise ExdateError(f"{quoted(name)} is empty. Leave it out.", "invalid_argument")


def _refuse_repeats(pairs: Iterable[tuple[str, Any]]) -> None:
    """Refuse a name that is given twice. Otherwise all but its last value would be dropped."""
    for name, count in Counter(name for name, _ in pairs).items():
        if count > 1:
            raise ExdateError(f"{quoted(name)} is given twice.", "invalid_argument")
