"""The second table on a page about what was back-dated.

The answer has two halves. The journal has the movements, and `amendments` has every other record.
The page of either half shows the other below it, with the same filters and at the same commit.
"""

from itertools import islice
from typing import Any, NamedTuple

from ...operations import QUERIES
from ..querying import run_query
from .page_request import MAX_ROWS, PageRequest


class _Half(NamedTuple):
    query_name: str
    flag: str  # The parameter that asks the query for what was back-dated.
    heading: str


class OtherHalf(NamedTuple):
    """The first rows of the half that a page is not mainly about, and a link to all of them."""

    query_name: str
    heading: str
    rows: list[Any]
    has_more: bool
    url: str


_MOVEMENTS = _Half("journal", "back_dated", "Back-dated movements")
_RECORDS = _Half("amendments", "late", "Amendments, and other records for closed days")
# The journal has these filters and `amendments` lacks them, but its rows have these fields.
_FILTERS_ON_ROWS = ("actor", "commit")


def other_half(
    page: PageRequest, query_name: str, arguments: dict[str, Any], commit_number: int
) -> OtherHalf | None:
    """Return the other half of a page's answer, or None if it does not ask what was back-dated."""
    shown, other = (_MOVEMENTS, _RECORDS) if query_name == "journal" else (_RECORDS, _MOVEMENTS)
    if query_name != shown.query_name or not arguments.get(shown.flag):
        return None

    query = QUERIES[other.query_name]
    asked = {name: value for name, value in arguments.items() if query.takes(name)}
    asked |= {other.flag: True, "known_at": commit_number}
    if "as_of" in arguments:  # The journal's last date is the earlier of `as_of` and `to`.
        ends = [arguments[name] for name in ("as_of", "to") if name in arguments]
        asked["to"] = min(map(page.ledger.business_date, ends))

    wanted_fields = {name: arguments[name] for name in _FILTERS_ON_ROWS if name in arguments}
    rows = (
        row
        for row in run_query(page.ledger, page.caller, query.name, asked).rows
        if all(getattr(row, name) == value for name, value in wanted_fields.items())
    )
    first_rows = list(islice(rows, MAX_ROWS + 1))  # One extra shows that there are more.

    # The argument `from_` is `from` in an address.
    in_address = {name.rstrip("_"): value for name, value in asked.items()} | {other.flag: "true"}
    return OtherHalf(
        query_name=query.name,
        heading=other.heading,
        rows=first_rows[:MAX_ROWS],
        has_more=len(first_rows) > MAX_ROWS,
        url=page.url(query.name, **in_address),
    )
