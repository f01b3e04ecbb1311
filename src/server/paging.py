"""Cutting a query's answer into pages, all of which show the ledger at the same commit.

The server keeps nothing between pages. The cursor holds the first page's commit and a count of
rows, and the next request runs the query again at that commit and skips that many.

A query over a range of dates restarts at a later date, so that it does not compute the earlier
days again. If a page ends with two rows of 16 March and a third follows, the cursor says "start
at 16 March, and skip 2".
"""

from hashlib import sha256
from itertools import islice
from typing import Any, NamedTuple

from ..domain.errors import ExdateError
from ..ledger.ledger import Ledger
from ..operations import QUERIES
from .querying import Answer, run_query
from .tokens import Caller

_FLAGS_ADDED_LATER = ("details", "late")
"""These count for a cursor only when they are set, so that an earlier release's cursors work."""


class _Cursor(NamedTuple):
    commit: int
    fingerprint: str  # See `_fingerprint`.
    restart_date: str  # Empty to start at the query's own first date.
    rows_to_skip: int

    def __str__(self) -> str:
        return ".".join(map(str, self))


def read_page(ledger: Ledger, caller: Caller, name: str, arguments: dict[str, Any]) -> Answer:
    """Return one page of a query. A paged query's arguments have `limit`, and perhaps `cursor`."""
    query = QUERIES[name]
    arguments = dict(arguments)
    if not query.paged:
        answer = run_query(ledger, caller, name, arguments)
        answer.rows = list(answer.rows)
        return answer

    limit = arguments.pop("limit")
    cursor_text = arguments.pop("cursor", None)
    question = _question(name, arguments)
    date_parameter = query.first_date  # Its name, if the query can restart at a later date.
    restart_date = ""
    rows_to_skip = 0
    if cursor_text is not None:
        commit, _, restart_date, rows_to_skip = _parse_cursor(ledger, question, cursor_text)
        arguments["known_at"] = commit
        if date_parameter and restart_date:
            arguments[date_parameter] = restart_date

    answer = run_query(ledger, caller, name, arguments)
    remaining = islice(answer.rows, rows_to_skip, None)
    rows = list(islice(remaining, limit))
    answer.rows = rows
    next_row = next(remaining, None)
    if next_row is None:
        return answer

    if date_parameter and rows[0].date != next_row.date:
        # The next row's date began after this page did. So this page has all the rows of that date
        # that have been sent, and they are the only ones to skip.
        restart_date = str(next_row.date)
        rows_to_skip = sum(row.date == next_row.date for row in rows)
    else:  # The next page starts from the same date as this one did, and skips this one too.
        rows_to_skip += len(rows)
    fingerprint = _fingerprint(ledger, question, answer.commit)
    answer.cursor = str(_Cursor(answer.commit, fingerprint, restart_date, rows_to_skip))
    return answer


def _question(name: str, arguments: dict[str, Any]) -> str:
    """Return the text that must be the same for every page of one answer."""
    given = [
        (parameter, value)
        for parameter, value in sorted(arguments.items())
        if value or parameter not in _FLAGS_ADDED_LATER
    ]
    return f"{name} {given}"


def _fingerprint(ledger: Ledger, question: str, commit_number: int) -> str:
    """Tie a cursor to its query and its commit's hash: a restored ledger reuses commit numbers."""
    hashes = [commit.hash for commit in ledger.commits(limit=1, known_at=commit_number)]
    return sha256(ascii((question, hashes)).encode()).hexdigest()[:12]


def _parse_cursor(ledger: Ledger, question: str, text: str) -> _Cursor:
    try:
        commit, fingerprint, restart_date, rows_to_skip = text.split(".")
        cursor = _Cursor(int(commit), fingerprint, restart_date, int(rows_to_skip))
        is_in_range = 0 <= cursor.rows_to_skip < 2**31
        if is_in_range and fingerprint == _fingerprint(ledger, question, cursor.commit):
            return cursor
    except ValueError:
        pass
    raise ExdateError(
        "this cursor belongs to another query or ledger. Start again from the first page.",
        "cursor_not_in_chain",
    )
