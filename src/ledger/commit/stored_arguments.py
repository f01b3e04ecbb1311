"""A command's arguments as JSON, for a proposal to keep and for a request id's digest to cover.

Ledgers have stored this text and hashes of it, so the same request must always give the same text.
A record is an object whose key "$" holds a tag from the table below.
"""

import base64
import json
from collections.abc import Mapping
from dataclasses import MISSING, Field, fields, replace
from functools import cache
from typing import Any, NamedTuple

from ...domain.actions import Action
from ...domain.corrections.commands import Amend, Cancel
from ...domain.facts.abandonments import Abandonment
from ...domain.facts.allocations import GivenAllocation
from ...domain.facts.cash import Cash, Distribution
from ...domain.facts.memberships import Membership
from ...domain.facts.prices import Price
from ...domain.facts.rates import Rate
from ...domain.json_form import plain
from ...domain.positions.attributes import Attributes
from ...domain.positions.entries import Balance, Exercise, Trade, Transfer


class StoredRecord(NamedTuple):
    tag: str
    always_written: str
    """The fields that the type had when it was first released. Never add to them: a later field is
    written only when it differs from its default, so that an earlier request keeps its digest.
    """


STORED_RECORDS: dict[type, StoredRecord] = {
    Trade: StoredRecord("Trade", "trade_id trade_date contract quantity price buyer seller"),
    Balance: StoredRecord("Balance", "date account contract quantity price"),
    Transfer: StoredRecord(
        "Transfer", "transfer_id date contract quantity from_account to_account price gives_up"
    ),
    Exercise: StoredRecord("Exercise", "exercise_id date account contract quantity"),
    Membership: StoredRecord("Membership", "account member clearing_member start"),
    Price: StoredRecord("Price", "date contract price size open_interest"),
    Cash: StoredRecord("Cash", "cash_id date account amount type"),
    Distribution: StoredRecord("Distribution", "date contract amount type"),
    Rate: StoredRecord("Rate", "date name rate"),
    GivenAllocation: StoredRecord("GivenAllocation", "action account contract before after"),
    Abandonment: StoredRecord("Abandonment", "abandonment_id date account contract quantity"),
    Amend: StoredRecord("Amend", "entry report_id origin"),
    Cancel: StoredRecord(
        "Cancel", "id kind entry contract quantity accounts must_exist report_id origin"
    ),
}
_CLASSES_BY_TAG = {stored.tag: cls for cls, stored in STORED_RECORDS.items()}
_ACTION_TAG = "Action"
_ATTRIBUTES_TAG = "Attributes"


def encode_arguments(arguments: Mapping[str, Any]) -> str:
    return json.dumps(arguments, default=_encode_value, sort_keys=True)


def decode_arguments(text: str) -> dict[str, Any]:
    """Read arguments back. Records and actions are rebuilt; dates and figures stay as text."""
    arguments: dict[str, Any] = json.loads(text, object_hook=_decode_object)
    return arguments


def _encode_value(value: Any) -> Any:
    if isinstance(value, Action):
        return {
            "$": _ACTION_TAG,
            "stored": _action_adapter().dump_python(value, mode="json"),
            "given": value._given,  # The terms as they were given, with no defaults filled in.
            "file": value._file and base64.b64encode(value._file).decode(),
        }
    if type(value) in STORED_RECORDS:
        return _encode_record(value, STORED_RECORDS[type(value)])
    if isinstance(value, frozenset):
        return sorted(value)
    if isinstance(value, Mapping):
        return dict(value)
    return plain(value)


def _encode_record(record: Any, stored: StoredRecord) -> dict[str, Any]:
    always_written = stored.always_written.split()
    encoded: dict[str, Any] = {"$": stored.tag}
    for field in fields(record):
        value = getattr(record, field.name)
        if field.name in always_written or value != _default_of(field):
            encoded[field.name] = _as_pairs(value) if type(value) is Attributes else value
    return encoded


def _as_pairs(attributes: Attributes) -> dict[str, Any]:
    """Encode attributes as a list of pairs. In an object, one named "$" would read as a tag."""
    return {"$": _ATTRIBUTES_TAG, "pairs": list(attributes.items())}


def _default_of(field: Field[Any]) -> object:
    return field.default if field.default_factory is MISSING else field.default_factory()


def _decode_object(encoded: dict[str, Any]) -> Any:
    tag = encoded.pop("$", None)
    if tag is None:
        return encoded
    if tag == _ATTRIBUTES_TAG:
        return Attributes(encoded["pairs"])
    if tag == _ACTION_TAG:
        action = _action_adapter().validate_python(encoded["stored"])
        file = encoded["file"] and base64.b64decode(encoded["file"])
        return replace(action, _given=encoded["given"], _file=file)
    return _CLASSES_BY_TAG[tag](**encoded)


@cache
def _action_adapter() -> Any:
    from pydantic import TypeAdapter  # Slow to load, and most commands do not need it.

    return TypeAdapter(Action)
