"""The JSON around a query's rows. The HTTP API and `Rows.to_dict` both make it here."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from ..domain.errors import LedgerWarning
from ..domain.json_form import warnings_as_json

_EMPTY_LEDGER = LedgerWarning("nothing had been recorded in this ledger.", "empty_ledger")


def page_fields(
    rows: Iterable[object],
    commit_number: int,
    as_of: date | None,
    warnings: Iterable[LedgerWarning],
    *,
    cursor: str | None = None,
    next_page: str | None = None,
) -> dict[str, Any]:
    """Return the fields that every query's page has. The last page has no cursor or next page."""
    return {
        "rows": list(rows),
        "commit": commit_number,
        "as_of": as_of,
        "warnings": warnings_as_json(warnings),
        "cursor": cursor,
        "next": next_page,
    }


def with_warning_if_empty(
    warnings: Iterable[LedgerWarning], commit_number: int
) -> list[LedgerWarning]:
    """Return an answer's warnings, and one more if it is of commit 0, before anything was known."""
    return list(warnings) if commit_number else [*warnings, _EMPTY_LEDGER]
