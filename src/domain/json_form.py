"""The JSON of a result. `to_dict`, the command and the HTTP API all make it here, so they agree.

A result is a JSON object with a key for each field. A figure is exact text, such as "779.5" or
"1/3", and never a float. A date or a time is ISO text. An event's JSON is in `event_json`.
"""

import dataclasses
import json
from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any


class JsonForm:
    """The base of every result type, which gives it `to_dict`. Each subclass is a dataclass."""

    __slots__ = ()

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON that the HTTP API gives for this, as values that `json.dumps` takes.

        Figures are exact text, and dates and times are ISO text.
        """
        return as_dict(self)

    def _json_fields(self) -> dict[str, Any]:
        """Return the keys and values of its JSON. The values are not converted yet."""
        return _fields_of(self)


def as_json(result: object) -> str:
    """Return a result as JSON text, with each decimal figure as an exact string."""
    return json.dumps(result, default=plain, ensure_ascii=False)


def as_dict(result: object) -> dict[str, Any]:
    """Return what a reader of a result's JSON gets: only dicts, lists, text and the like."""
    converted: dict[str, Any] = json.loads(as_json(result))
    return converted


def plain(value: Any) -> Any:
    """Convert a value that JSON has no type for. Figures become exact text, and results dicts.

    The values in such a dict are not converted in their turn. `as_json` does that.
    """
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, JsonForm):
        return value._json_fields()
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Fraction):
        return str(value)
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "to_terms"):  # A corporate action.
        return {**value.to_terms(), "document": value.document}
    return _fields_of(value)


def warnings_as_json(warnings: Iterable[Any]) -> list[dict[str, str]]:
    """Return each `LedgerWarning` as the API gives it: its code and its message."""
    return [{"code": warning.code, "message": str(warning)} for warning in warnings]


def _fields_of(value: Any) -> dict[str, Any]:
    return {name: getattr(value, name) for name in shown_fields(value.__class__)}


@cache
def shown_fields(cls: Any) -> list[str]:
    """Return the names of the fields in a result's repr, in the order that JSON shows them.

    A field whose metadata has "last" comes after the others, even those of a subclass.
    """
    in_order = sorted(dataclasses.fields(cls), key=lambda field: "last" in field.metadata)
    return [field.name for field in in_order if field.repr]
