"""The API's replies, and their descriptions, which are made from the result types themselves."""

import dataclasses
import datetime
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cache, reduce
from operator import or_
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints

from pydantic import BaseModel, Field, create_model
from starlette.responses import Response

from ..domain.actions import Action
from ..domain.errors import LedgerWarning
from ..domain.json_form import as_json
from ..operations import QUERIES

FigureField = Annotated[
    str, Field(pattern=r"^-?[0-9]+([./][0-9]+)?$", description="An exact figure.")
]


@dataclasses.dataclass(frozen=True, slots=True)
class Notice:  # Its name is published in the OpenAPI description. It is not an action's notice.
    """A warning."""

    code: str
    message: str


def reply(content: object, status: int = 200, headers: dict[str, str] | None = None) -> Response:
    body = as_json(content).encode(errors="replace")
    return Response(body, status, headers, "application/json")


@cache
def model_of(cls: Any) -> type[BaseModel]:
    """Return the model that describes a result type's JSON, as `as_json` writes it."""
    hints = get_type_hints(cls)
    hints |= {name: hints[name] | None for name in hints.keys() & _fields_hidden_from_members(cls)}
    # A field that is left out of a result's repr is left out of its JSON too.
    fields: dict[str, Any] = {
        f.name: (_json_type(hints[f.name]), ...) for f in dataclasses.fields(cls) if f.repr
    }
    fields |= _fields_only_with_details(cls)
    # A dataclass with no docstring is given its signature as one, which is no description.
    doc = None if (cls.__doc__ or "").startswith(f"{cls.__name__}(") else cls.__doc__
    return create_model(cls.__name__, __doc__=doc, **fields)


def _fields_only_with_details(cls: Any) -> dict[str, Any]:
    """Return the optional fields of a row's model: those that the flag `details` adds to it."""
    optional = Field(None, description="Only with `details`.")
    for query in QUERIES.values():
        if query.row is cls and query.detailed_row:
            own_names = get_type_hints(cls).keys()
            hints = get_type_hints(query.detailed_row).items()
            return {
                name: (_json_type(hint), optional) for name, hint in hints if name not in own_names
            }
    return {}


def _fields_hidden_from_members(cls: Any) -> set[str]:
    """Return the fields of a result type that may be null in a reply to a member."""
    # The description gives `actor` as nullable in every type, even one that no member is sent.
    hidden = {"actor"}
    for query in QUERIES.values():
        if not query.for_members:
            continue
        for visible in query.for_members.visible:
            if visible.row is cls:
                hidden |= visible.hidden
    return hidden


def _json_type(hint: Any) -> Any:
    origin = get_origin(hint)
    arguments = get_args(hint)
    if origin in (UnionType, Union):
        return reduce(or_, map(_json_type, arguments))
    if origin is tuple:
        return list[_json_type(arguments[0])]  # type: ignore[misc]
    if origin is Mapping:  # A trade's attributes, or the arguments of a checklist's step.
        return dict[str, str]
    if origin is Literal:  # Later releases may add codes.
        return str
    if issubclass(hint, Decimal | Fraction):
        return FigureField
    if hint is Action:
        return dict[str, Any]
    if hint is LedgerWarning:
        return model_of(Notice)
    if hasattr(hint, "__dataclass_fields__"):
        return model_of(hint)
    return hint


@cache
def page_of(row: Any, schema_name: str | None = None, **extra_fields: Any) -> type[BaseModel]:
    """Return the schema of a page of rows. By default it is named after them, as in `DuePage`."""
    fields: dict[str, Any] = {
        "rows": (_json_type(tuple[row, ...]), ...),
        "commit": (int, Field(description="The commit that every page of this answer shows.")),
        "as_of": (datetime.date | None, ...),
        "warnings": (_json_type(tuple[Notice, ...]), ...),
        "cursor": (
            str | None,
            Field(description="Give it to get the next page. Null on the last."),
        ),
        "next": (str | None, Field(description="The next page's path and query.")),
    }
    fields |= {key: (_json_type(hint), ...) for key, hint in extra_fields.items()}
    return create_model(schema_name or f"{row.__name__}Page", **fields)
