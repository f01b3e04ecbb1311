"""Converts a query's rows to Arrow. A column's type follows from its field's declared type.

So an empty answer, and a column with no values, have the same schema as any other answer.

No figure is rounded. An Arrow decimal has one number of places for a whole column. That is 10,
unless the column's figures need more, or need the room for their whole digits. A factor may be a
fraction such as 1/3, which no decimal holds, so a factor is always text.
"""

import dataclasses
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, chain, islice
from operator import attrgetter
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from ..domain.actions import Action
from ..domain.errors import ExdateError
from ..domain.json_form import as_json, plain, shown_fields
from .optional_arrow import import_pyarrow

_MOST_DIGITS = 38  # Arrow has a wider decimal, but Polars, DuckDB and Spark do not.
_USUAL_PLACES = 10  # Few enough that the product of two columns still has 18 whole digits.
_ROWS_IN_A_PART = 50_000


def arrow_table(rows: Iterable[Any], row_type: Any) -> Any:
    """Return rows as one `pyarrow.Table`. The arguments are those of `arrow_parts`."""
    pyarrow = import_pyarrow("to_arrow")
    parts = list(arrow_parts(rows, row_type))
    schema = parts[-1].schema
    return pyarrow.concat_tables(part.cast(schema) for part in parts)


def arrow_parts(rows: Iterable[Any], row_type: Any) -> Iterator[Any]:
    """Yield rows as one or more `pyarrow.Table`s, without holding them all in memory.

    A decimal column may change its places from one part to the next. The last part's schema holds
    the figures of all the parts exactly.

    Args:
        row_type: The rows' dataclass, or a union of dataclasses. None if it is not known.

    Raises:
        ExdateError: `limit_exceeded`, for a column whose figures no Arrow type holds.
    """
    remaining = iter(rows)
    part = list(islice(remaining, _ROWS_IN_A_PART))
    if part and not _is_a_union(row_type):
        row_type = type(part[0])  # It may be a subclass of the declared type, with more fields.
    converter = _ArrowConverter()
    yield converter.table(row_type, part)
    while part := list(islice(remaining, _ROWS_IN_A_PART)):
        yield converter.table(row_type, part)


class _ArrowConverter:
    """Converts the parts of one answer, and remembers how many digits each column has needed."""

    def __init__(self) -> None:
        self._arrow = import_pyarrow("to_arrow")
        self._whole_digits: dict[str, int] = {}
        self._places: dict[str, int] = {}

    def table(self, row_type: Any, rows: Sequence[Any]) -> Any:
        return self._arrow.table(self._columns("", row_type, rows) if row_type else {})

    def _columns(self, prefix: str, row_type: Any, rows: Sequence[Any]) -> dict[str, Any]:
        """Return an array for each field. It is null where a row is None, or lacks the field.

        `prefix` is empty for an answer's own rows. For the values of a column that holds
        dataclasses, any of which may be None, it is that column's name and a dot.
        """
        may_lack_a_field = bool(prefix) or _is_a_union(row_type)
        columns = {}
        for name, hint in _field_types(row_type).items():
            if may_lack_a_field:
                values = [getattr(row, name, None) for row in rows]
            else:  # The same, and quicker for the usual case.
                values = list(map(attrgetter(name), rows))
            columns[name] = self._array(prefix + name, hint, values)
        return columns

    def _array(self, column: str, hint: Any, values: Sequence[Any]) -> Any:
        arrow = self._arrow
        hint = _without_none(hint)
        cls = get_origin(hint) or hint
        if cls is Literal or cls is str:
            return arrow.array(values, arrow.string())
        if cls is bool:
            return arrow.array(values, arrow.bool_())
        if cls is int:
            return self._integers(column, values)
        if cls is Decimal:
            return arrow.array(values, self._decimal_type(column, values))
        if cls is date:
            return arrow.array(values, arrow.date32())
        if cls is datetime:
            return arrow.array(values, arrow.timestamp("us", "UTC"))
        if cls is tuple:
            return self._lists(column, get_args(hint)[0], values)
        if issubclass(cls, Mapping):
            return self._maps(values)
        if dataclasses.is_dataclass(cls) and cls is not Action:  # An action's terms vary by kind.
            fields = self._columns(f"{column}.", cls, values)
            arrays = list(fields.values())
            return arrow.StructArray.from_arrays(arrays, list(fields), mask=self._nulls(values))
        return arrow.array(list(map(_as_text, values)), arrow.string())

    def _integers(self, column: str, values: Sequence[int | None]) -> Any:
        try:
            return self._arrow.array(values, self._arrow.int64())
        except OverflowError:
            raise _does_not_fit(column, "has a number that is too large for 64 bits") from None

    def _decimal_type(self, column: str, values: Sequence[Decimal | None]) -> Any:
        """Return a type that holds these figures exactly, and all that the column had before."""
        whole_digits = self._whole_digits.get(column, 0)
        places = self._places.get(column, 0)
        for figure in filter(None, set(values)):
            units, _, fraction = f"{figure:f}".partition(".")
            whole_digits = max(whole_digits, len(units.lstrip("-0")))
            places = max(places, len(fraction.rstrip("0")))
        if whole_digits + places > _MOST_DIGITS:
            raise _does_not_fit(
                column,
                f"needs {whole_digits} digits before the point and {places} after it, and a "
                f"decimal holds {_MOST_DIGITS} in all",
            )
        self._whole_digits[column] = whole_digits
        self._places[column] = places
        room_for_places = _MOST_DIGITS - whole_digits
        scale = max(places, min(_USUAL_PLACES, room_for_places))
        return self._arrow.decimal128(_MOST_DIGITS, scale)

    def _lists(self, column: str, item_hint: Any, values: Sequence[Sequence[Any] | None]) -> Any:
        arrow = self._arrow
        lists = [value or () for value in values]
        items = self._array(column, item_hint, list(chain.from_iterable(lists)))
        starts = arrow.array(accumulate(map(len, lists), initial=0), arrow.int32())
        return arrow.ListArray.from_arrays(starts, items, mask=self._nulls(values))

    def _maps(self, values: Sequence[Mapping[str, Any] | None]) -> Any:
        arrow = self._arrow
        pairs = [
            None if mapping is None else [(key, _as_text(mapping[key])) for key in mapping]
            for mapping in values
        ]
        return arrow.array(pairs, arrow.map_(arrow.string(), arrow.string()))

    def _nulls(self, values: Sequence[Any]) -> Any:
        return self._arrow.array([value is None for value in values], self._arrow.bool_())


def _field_types(row_type: Any) -> dict[str, Any]:
    """Return the type of each field that a row's JSON has. A union has the fields of all."""
    types = {}
    for cls in get_args(row_type) if _is_a_union(row_type) else [row_type]:
        hints = get_type_hints(cls)
        types.update({name: hints[name] for name in shown_fields(cls)})
    return types


def _is_a_union(hint: Any) -> bool:
    return get_origin(hint) in (UnionType, Union)


def _without_none(hint: Any) -> Any:
    """Return `int` for `int | None`. A choice of several types gives `object`, which is text."""
    if not _is_a_union(hint):
        return hint
    choices = [choice for choice in get_args(hint) if choice is not NoneType]
    return choices[0] if len(choices) == 1 else object


def _as_text(value: Any) -> str | None:
    """Return a value that Arrow has no type for as JSON has it: "1/3", or an action's terms."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, Fraction | Decimal | date):
        return str(plain(value))
    return as_json(value)


def _does_not_fit(column: str, why: str) -> ExdateError:
    return ExdateError(
        f'the column "{column}" {why}. Nothing is rounded to fit. Ask for fewer rows, or use CSV '
        "or JSON, which hold any figure.",
        "limit_exceeded",
    )
