"""What a proposal's dry run gave: the rows of its receipt as lines, and the rest as a sentence.

The receipt is read as the JSON that was stored, since another release may have made it.
"""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from ...results import ProposalLine

# What a line calls each of a receipt's lists. Any other list goes by its own name.
_KIND_BY_FIELD = {
    "actions": "action",
    "breaks": "break",
    "clearing_members": "clearing_member",
    "contracts": "expired_contract",
    "findings": "finding",
    "overridden": "overridden_finding",
    "replaced": "replaced_holding",
    "totals": "adjusted_contract",
    "warnings": "warning",
}
# The field of a row that is its quantity, or its money, is the first of these that it has.
_QUANTITY_FIELDS = ("quantity", "difference", "long")
_MONEY_FIELDS = ("amount", "payable")
# Without such a field, its quantity is the change from the first of a pair to the second.
_QUANTITY_CHANGES = {
    "restated": ("movement_before", "movement_after"),
    "replaced": ("before", "after"),
    "totals": ("long_before", "long_after"),
}
_FIELDS_LEFT_OUT = ("changed", "readings", "document")
_COUNTS_OF_INPUT = "tallies"  # A short list, which is part of the sentence.


def result_lines(receipt: Mapping[str, Any]) -> Iterator[ProposalLine]:
    """Yield a line for each setting that a receipt changes, and each row of its lists."""
    for key in receipt.get("changed_keys", ()):
        new_value = receipt["market"].get(key)
        text = "none" if new_value == [] else _in_words(new_value)
        yield ProposalLine(kind="setting", change="result", id=key, details=f"becomes {text}")
    for field, rows in receipt.items():
        if _becomes_lines(field, rows):
            yield from (_result_line(field, row) for row in rows)


def other_results(receipt: Mapping[str, Any]) -> str:
    """Put in one sentence all that a receipt says besides its rows."""
    rest = {field: value for field, value in receipt.items() if not _becomes_lines(field, value)}
    text = _in_words(rest)
    return f"Its receipt has: {text}." if text else "Its receipt has no figures of its own."


def _becomes_lines(field: str, value: Any) -> bool:
    if field == _COUNTS_OF_INPUT or field in _FIELDS_LEFT_OUT:
        return False
    return isinstance(value, list) and all(isinstance(row, dict) for row in value)


def _result_line(field: str, row: Mapping[str, Any]) -> ProposalLine:
    quantity = _first_given(row, _QUANTITY_FIELDS)
    if field in _QUANTITY_CHANGES:
        before, after = _QUANTITY_CHANGES[field]
        quantity = row[after] - row[before]
    money = _first_given(row, _MONEY_FIELDS)
    return ProposalLine(
        kind=_KIND_BY_FIELD.get(field, field),
        change="result",
        id=row.get("id") or row.get("reference"),
        date=date.fromisoformat(row["date"]) if row.get("date") else None,
        account=row.get("account"),
        contract=row.get("contract"),
        quantity=quantity,
        value=None if money is None else Decimal(money),
        details=row["message"] if "message" in row else _row_in_words(row),
    )


def _first_given(row: Mapping[str, Any], fields: tuple[str, ...]) -> Any:
    return next((row[field] for field in fields if row.get(field) is not None), None)


def _row_in_words(row: Mapping[str, Any]) -> str:
    """Put a row on one line. A zero is kept, since it may be what a position becomes."""
    given = {field: value for field, value in row.items() if value is not None}
    return ", ".join(_labelled(field, value) for field, value in given.items())


def _in_words(value: Any) -> str:
    """Put a receipt's JSON, or a part of it, on one line, without what is empty."""
    if isinstance(value, dict):
        shown = [field for field in value if value[field] and field not in _FIELDS_LEFT_OUT]
        return ", ".join(_labelled(field, value[field]) for field in shown)
    if isinstance(value, list):
        return f"({'; '.join(map(_in_words, value))})"
    return str(value)


def _labelled(field: str, value: Any) -> str:
    return f"{field.replace('_', ' ')} {_in_words(value)}"
