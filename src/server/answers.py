"""The answers that the API and the console share, and their pages."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from hashlib import sha256
from itertools import islice
from typing import Any, NamedTuple

from .. import results
from ..domain import values
from ..domain.errors import ExdateError, LedgerWarning
from ..ledger.ledger import Ledger
from ..operations import QUERIES
from ..results.money import FIGURES
from . import members
from .tokens import Caller

_MOST_DAYS = 3_660


@dataclass
class Answer:
    """`warnings` is complete once the rows have been taken."""

    source: Any  # What the ledger returned.
    rows: Iterable[Any]
    sift: Callable[[Iterable[LedgerWarning]], list[LedgerWarning]] = list
    cursor: str | None = None  # For the next page.
    more: dict[str, Any] = field(default_factory=dict)

    @property
    def commit(self) -> int:
        return int(self.source.commit)

    @property
    def as_of(self) -> date | None:
        return getattr(self.source, "as_of", None) or getattr(self.source, "ex_date", None)

    @property
    def warnings(self) -> list[LedgerWarning]:
        empty = LedgerWarning("nothing had been recorded in this ledger.", "empty_ledger")
        warnings = self.sift(getattr(self.source, "warnings", ()))
        return warnings if self.commit else [*warnings, empty]


def whole(ledger: Ledger, caller: Caller, name: str, arguments: dict[str, Any]) -> Answer:
    """Every read of the ledger comes through here, so that a member's is narrowed or refused."""
    if name in ("end-of-day", "statement") and "to" in arguments:
        first, last = (values.day(arguments[end], end) for end in ("date", "to"))
        if (last - first).days > _MOST_DAYS:
            raise ExdateError(f"ask for at most {_MOST_DAYS:,} days at once.", "limit_exceeded")
    if caller.limits:
        view = members.MembersView(ledger, caller, QUERIES[name], arguments)
        source = view.ask()
        answer = Answer(source, view.rows(_rows_of(source)), view.warnings)
    elif name == "market":  # The settings do not say which commit they are of.
        commit = ledger.commits(limit=1, **arguments).commit
        source = results.Rows([ledger.market(known_at=commit or None)], None, commit)
        answer = Answer(source, source)
    else:
        source = QUERIES[name].call(ledger, arguments)
        answer = Answer(source, _rows_of(source))
    if isinstance(source, results.Statement):
        total = {figure: getattr(source.total, figure) for figure in FIGURES}
        closes = () if caller.limits else source.closes
        answer.more = {"provisional": source.provisional, "total": total, "closes": closes}
    if name == "reconcile":
        answer.more = {"readings": source.readings}
    return answer


def _rows_of(source: Any) -> Iterable[Any]:
    return source if isinstance(source, list | results.Stream) else [source]


class _Cursor(NamedTuple):
    commit: int
    mark: str  # Of the question and that commit's hash. A restored ledger uses its numbers again.
    day: str  # Where a streamed answer is taken up.
    skip: int

    def __str__(self) -> str:
        return ".".join(map(str, self))


def page(ledger: Ledger, caller: Caller, name: str, arguments: dict[str, Any]) -> Answer:
    arguments, start = dict(arguments), QUERIES[name].first_date
    if not QUERIES[name].paged:
        answer = whole(ledger, caller, name, arguments)
        answer.rows = list(answer.rows)
        return answer
    limit, cursor = arguments.pop("limit"), arguments.pop("cursor", None)
    at, question = _Cursor(0, "", "", 0), f"{name} {sorted(arguments.items())}"
    if cursor is not None:
        at = _read(ledger, question, cursor)
        arguments |= {"known_at": at.commit} | ({start: at.day} if start and at.day else {})
    answer = whole(ledger, caller, name, arguments)
    rest: Iterator[Any] = islice(answer.rows, at.skip, None)
    answer.rows = rows = list(islice(rest, limit))
    if (following := next(rest, None)) is not None:
        day, skip = at.day, at.skip + len(rows)
        if start and rows[0].date != following.date:
            day, skip = str(following.date), sum(row.date == following.date for row in rows)
        answer.cursor = str(
            _Cursor(answer.commit, _mark(ledger, question, answer.commit), day, skip)
        )
    return answer


def _mark(ledger: Ledger, question: str, commit: int) -> str:
    seals = [seal.hash for seal in ledger.commits(limit=1, known_at=commit)]
    return sha256(ascii((question, seals)).encode()).hexdigest()[:12]


def _read(ledger: Ledger, question: str, text: str) -> _Cursor:
    try:
        commit, mark, day, skip = text.split(".")
        cursor = _Cursor(int(commit), mark, day, int(skip))
        if 0 <= cursor.skip < 2**31 and mark == _mark(ledger, question, cursor.commit):
            return cursor
    except ValueError:
        pass
    raise ExdateError(
        "this cursor is of another question or ledger. Start again from the first page.",
        "cursor_not_in_chain",
    )
