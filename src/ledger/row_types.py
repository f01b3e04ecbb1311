"""Tells each answer of the `Ledger` the class of its rows, which an empty answer cannot show.

The class is the one in the method's return annotation, so a new query needs nothing more. A method
that takes `details` names two, as in `Rows[Holding] | Rows[DetailedHolding]`, in that order.
"""

from collections.abc import Callable, Sequence
from functools import wraps
from inspect import isfunction
from types import UnionType
from typing import Any, TypeVar, Union, get_args, get_origin

from ..results import Rows, Stream

_Class = TypeVar("_Class", bound=type)


def with_row_types(cls: _Class) -> _Class:
    """Make each method that is declared to return `Rows[X]` or `Stream[X]` set `row_type` to X."""
    for name, method in list(vars(cls).items()):
        returned = method.__annotations__.get("return") if isfunction(method) else None
        if row_types := _row_types_in(returned):
            setattr(cls, name, _setting_row_type(method, row_types))
    return cls


def _row_types_in(returned: Any) -> list[Any]:
    """Return the X of each `Rows[X]` or `Stream[X]` that a return annotation allows."""
    is_a_union = get_origin(returned) in (Union, UnionType)
    choices = get_args(returned) if is_a_union else [returned]
    return [get_args(choice)[0] for choice in choices if get_origin(choice) in (Rows, Stream)]


def _setting_row_type(method: Callable[..., Any], row_types: Sequence[Any]) -> Callable[..., Any]:
    plain_type = row_types[0]
    detailed_type = row_types[-1]  # The same, if the annotation names only one.

    @wraps(method)
    def answer(*arguments: Any, **keywords: Any) -> Any:
        rows = method(*arguments, **keywords)
        rows.row_type = detailed_type if keywords.get("details") else plain_type
        return rows

    return answer
