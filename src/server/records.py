"""The JSON bodies of the routes `records` and `announce-terms`.

The body of `records` has a list for each type of record that `Ledger.record` takes. The model of
each list's items is built from the record's own fields, so a new field, or a new type of record,
reaches the API and its OpenAPI description with no change here.

The models check only the shape of the JSON. The records themselves check the values.
"""

import dataclasses
import datetime
from collections.abc import Mapping
from decimal import Decimal
from types import NoneType, UnionType
from typing import Annotated, Any, NamedTuple, get_args, get_type_hints

from pydantic import Field, StrictInt, create_model

from ..domain.corrections.commands import Amend, Cancel
from ..domain.errors import Faults
from ..domain.positions.attributes import MAX_ATTRIBUTES
from ..ledger.recording.record import Record
from .arguments import STOP_AT_MAX_FAULTS, FigureInput, RequestModel

_DateText = Annotated[
    str,
    Field(
        description="A business date.",
        examples=["2022-03-16"],
        json_schema_extra={"format": "date"},
    ),
]
_ContractCode = Annotated[str, Field(examples=["15JUN22 AGL PHY"])]
_WholeNumber = Annotated[StrictInt | str, Field(examples=[100])]
_Attributes = Annotated[
    dict[str, str],
    STOP_AT_MAX_FAULTS,
    Field(
        description=f"Text to keep with a trade: up to {MAX_ATTRIBUTES} names, each with a value.",
        examples=[{"order_id": "O-17"}],
    ),
]

# How a request gives each type of field. Any other type is given as it is.
_TYPES_IN_JSON: dict[Any, Any] = {
    Mapping[str, str]: _Attributes,
    datetime.date: _DateText,
    Decimal: FigureInput,
    int: _WholeNumber,
}

# A list is named by its record's plural, and a model by "New" and its record's name, except these.
_IRREGULAR_LIST_NAMES = {"Membership": "accounts", "Cash": "cash", "GivenAllocation": "allocations"}
_IRREGULAR_MODEL_NAMES = {"GivenAllocation": "NewAllocation"}

# The order in which the lists are passed to the ledger. Any list that is not named comes after
# these. Do not change it: a request that is sent again is recognised by its records, in order.
_RECORDING_ORDER = (
    "accounts",
    "prices",
    "balances",
    "trades",
    "transfers",
    "exercises",
    "cash",
    "distributions",
    "allocations",
    "abandonments",
    "rates",
)


def request_model(record_type: type) -> type[RequestModel]:
    """Return the model of one record in a request, such as `NewTrade` for the dataclass `Trade`.

    A null in a request means the same as leaving the field out. So a field that has a default may
    be null, and a field that has none may not, even if the record itself would take None.
    """
    type_hints = get_type_hints(record_type)
    model_fields: dict[str, Any] = {}
    for field in dataclasses.fields(record_type):
        json_type = _type_in_json(field.name, type_hints[field.name])
        if field.default is dataclasses.MISSING and field.default_factory is dataclasses.MISSING:
            model_fields[field.name] = (json_type, ...)
        else:
            model_fields[field.name] = (json_type | None, None)
    name = _IRREGULAR_MODEL_NAMES.get(record_type.__name__, f"New{record_type.__name__}")
    return create_model(name, __base__=RequestModel, **model_fields)


def _type_in_json(field_name: str, type_hint: Any) -> Any:
    if field_name == "contract":
        return _ContractCode
    if isinstance(type_hint, UnionType):  # A field has one type, or one type and None.
        (type_hint,) = (member for member in get_args(type_hint) if member is not NoneType)
    return _TYPES_IN_JSON.get(type_hint, type_hint)


class _RecordList(NamedTuple):
    """One of the lists in the body of `records`."""

    name: str
    record_type: type


def _record_lists() -> list[_RecordList]:
    record_lists = []
    for record_type in get_args(Record):
        # These have no list. A caller amends with the flag `amend`, and cancels at /v1/cancel.
        if record_type in (Amend, Cancel):
            continue
        type_name = record_type.__name__
        list_name = _IRREGULAR_LIST_NAMES.get(type_name, f"{type_name.lower()}s")
        record_lists.append(_RecordList(list_name, record_type))
    return record_lists


def _place_in_recording_order(record_list: _RecordList) -> int:
    if record_list.name in _RECORDING_ORDER:
        return _RECORDING_ORDER.index(record_list.name)
    return len(_RECORDING_ORDER)


_LISTS_IN_RECORDING_ORDER = sorted(_record_lists(), key=_place_in_recording_order)


class _RecordsBody(RequestModel):
    def arguments(self) -> dict[str, Any]:
        """Return the arguments for `Ledger.record`, or refuse with the fault of every bad item."""
        options = super().arguments()
        faults = Faults()
        records = []
        for list_name, record_type in _LISTS_IN_RECORDING_ORDER:
            for number, item in enumerate(options.pop(list_name), start=1):
                with faults.at((list_name, number)):
                    records.append(record_type(**item.arguments()))
        faults.refuse_if_any()
        return {"records": records, **options}


_WRITE_OPTIONS: dict[str, Any] = {
    "amend": (bool, False),
    "reason": (str | None, None),
    "dry_run": (bool, False),
    "propose": (bool, False),
}


def _records_model() -> type[RequestModel]:
    list_fields: dict[str, Any] = {}
    for list_name, record_type in _record_lists():
        item_model: Any = request_model(record_type)
        list_type = Annotated[list[item_model], STOP_AT_MAX_FAULTS]
        list_fields[list_name] = (list_type, Field(default_factory=list))
    return create_model(
        "Records", __base__=_RecordsBody, **list_fields, **_WRITE_OPTIONS, batch=(bool, False)
    )


Records = _records_model()

NewTerms = create_model(
    "NewTerms",
    __base__=RequestModel,
    terms=(dict[str, Any], Field(description="As in a terms file. Figures are text.")),
    **_WRITE_OPTIONS,
)
