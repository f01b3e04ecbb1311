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
from ..operations.parameters import DRY_RUN, REASON

LIMIT = Parameter("limit", "N", "Rows in a page.", int, 5_000, most=50_000)
CURSOR = Parameter("cursor", "TEXT", "From the page before, with the same question.")

AFigure = Annotated[str | StrictInt, Field(examples=["779.00"])]
_IN_A_BODY: dict[Any, Any] = {
    FigureParameter: AFigure,
    PresetParameter: Literal[tuple(PRESETS)],  # Never a path on this machine.
    int: StrictInt,
    FileParameter: UploadFile,
    list[FileParameter]: list[UploadFile],
}


class Model(BaseModel):
    model_config = ConfigDict(extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _from_json(cls, given: Any) -> Any:
        """FastAPI parses a body only if it is labelled as JSON, and curl's by default is not."""
        return json.loads(given) if isinstance(given, bytes) else given

    def arguments(self) -> dict[str, Any]:
        given = {key: value for key, value in vars(self).items() if value is not None}
        return {"from_" if key == "from" else key: _opened(v) for key, v in given.items()}


def _opened(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_opened, value))
    if not hasattr(value, "filename"):
        return value
    name = (value.filename or "upload").replace("\\", "/").rpartition("/")[2]
    return Upload(name[-200:], value.file)


def is_a_file(parameter: Parameter) -> bool:
    return parameter.type in (FileParameter, list[FileParameter])


@cache
def model(name: str, parameters: tuple[Parameter, ...], *, in_body: bool = False) -> type[Model]:
    fields: dict[str, Any] = {}
    for p in parameters:
        hint = _IN_A_BODY.get(p.type, p.type) if in_body else p.type
        if "clearing-member" in get_args(hint):  # Python's spelling too.
            hint = Literal[(*get_args(hint), "clearing_member")]
        described = Field(
            ... if p.required else p.default,
            description=p.help,
            examples=[p.example] if p.example else None,
            ge=p.most and 1,
            le=p.most,
            json_schema_extra={"format": "date"} if p.metavar == "DATE" else None,
        )
        fields[p.key] = (hint if p.required or p.default is not None else hint | None, described)
    return create_model(name, __base__=Model, **fields)


def in_address(query: Query) -> type[Model]:
    return model(query.name, tuple(_in_address(query)))


def _in_address(query: Query) -> Iterator[Parameter]:
    yield from (
        parameter
        for parameter in query.parameters
        if not (is_a_file(parameter) or parameter.is_local)
    )
    if query.writes_if:
        yield from (REASON, DRY_RUN)
    if query.paged:
        yield from (LIMIT, CURSOR)
    if query.output and (suffixes := query.output.suffixes):
        yield Parameter("format", None, "The kind of file.", Literal[suffixes], suffixes[0])


def merged(body: Model, address: Model) -> dict[str, Any]:
    arguments = body.arguments()
    for name, value in address.arguments().items():
        if value is not False and arguments.get(name) not in (None, False, value):
            raise ExdateError(f"{name} differs between the body and the query.", "invalid_argument")
        arguments[name] = arguments.get(name) or value
    return arguments


async def check_json(request: Request) -> None:
    try:
        json.loads(await request.body(), object_pairs_hook=_refuse_repeats)
    except (ValueError, RecursionError):
        raise ExdateError("the body is not JSON.", "invalid_argument") from None


async def check_form(request: Request) -> None:
    fields = (await request.form()).multi_items()
    _refuse_repeats(field for field in fields if field[0] != "files")
    for name in (name for name, value in fields if value == ""):
        raise ExdateError(f"{quoted(name)} is empty. Leave it out.", "invalid_argument")


def _refuse_repeats(pairs: Iterable[tuple[str, Any]]) -> None:
    """Or the last would silently count, as with two files where one is taken."""
    for name, count in Counter(name for name, _ in pairs).items():
        if count > 1:
            raise ExdateError(f"{quoted(name)} is given twice.", "invalid_argument")
