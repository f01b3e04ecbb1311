"""The questions that the API and the console share, and the pages of their answers."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from hashlib import sha256
from itertools import islice
from typing import Any, NamedTuple

from .. import results
from ..domain import values
from ..domain.errors import Caution, ExdateError
from ..ledger.ledger import Ledger
from . import members
from . import parameters as p
from .tokens import Caller

_MOST_DAYS = 3_660


class Query(NamedTuple):
    """Its `Ledger` method has its name."""

    parameters: type[p.Asked]
    row: type
    start: str | None = None  # For an answer that streams: the argument that gives its first date.


QUERIES = {
    "positions": Query(p.Positions, results.Holding),
    "open-interest": Query(p.OpenInterest, results.OpenInterest),
    "end-of-day": Query(p.EndOfDay, results.DailyPosition, "date"),
    "statement": Query(p.Statement, results.Due),
    "history": Query(p.History, results.HistoryLine),
    "journal": Query(p.Journal, results.JournalLine, "from_"),
    "changes": Query(p.Changes, results.Change),
    "large-positions": Query(p.LargePositions, results.LargePosition),
    "prices": Query(p.Prices, results.PriceLine, "from_"),
    "accounts": Query(p.Accounts, results.AccountLine),
    "actions": Query(p.Actions, results.ActionRecord),
    "allocation": Query(p.Allocation, results.AccountShare),
    "check": Query(p.Check, results.Finding),
    "status": Query(p.Known, results.Status),
    "commits": Query(p.Commits, results.Commit),
    "replay": Query(p.Replay, results.Replay),
    "verify": Query(p.Verify, results.Verification),
}


def method_of(ledger: Ledger, name: str) -> Callable[..., Any]:
    method: Callable[..., Any] = getattr(ledger, name.replace("-", "_"))
    return method


@dataclass
class Answer:
    """`warnings` is complete once the rows have been taken."""

    source: Any  # What the ledger returned.
    rows: Iterable[Any]
    sift: Callable[[Iterable[Caution]], list[Caution]] = list
    cursor: str | None = None  # For the next page.
    more: dict[str, Any] = field(default_factory=dict)

    @property
    def commit(self) -> int:
        return int(self.source.commit)

    @property
    def as_of(self) -> date | None:
        return getattr(self.source, "as_of", None) or getattr(self.source, "ex_date", None)

    @property
    def warnings(self) -> list[Caution]:
        empty = Caution("nothing had been recorded in this ledger.", "empty_ledger")
        return self.sift(getattr(self.source, "warnings", ())) + [empty] * (not self.commit)


def whole(ledger: Ledger, caller: Caller, name: str, arguments: dict[str, Any]) -> Answer:
    """Every read of the ledger comes through here, so that a member's is narrowed or refused."""
    if name == "end-of-day" and "to" in arguments:
        first, last = (values.day(arguments[end], end) for end in ("date", "to"))
        if (last - first).days > _MOST_DAYS:
            raise ExdateError(f"ask for at most {_MOST_DAYS:,} days at once.", "limit_exceeded")
    if caller.limits:
        view = members.MembersView(ledger, caller, name, arguments)
        source = view.ask(method_of(ledger, name))
        answer = Answer(source, view.rows(_rows_of(source)), view.warnings)
    else:
        source = method_of(ledger, name)(**arguments)
        answer = Answer(source, _rows_of(source))
    if isinstance(source, results.Statement):
        total = {
            figure: getattr(source.total, figure) for figure in ("variation", "correction", "due")
        }
        answer.more = {"provisional": source.provisional, "total": total}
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


def page(ledger: Ledger, caller: Caller, name: str, asked: p.Asked) -> Answer:
    arguments, start = asked.arguments(), QUERIES[name].start
    if not isinstance(asked, p.Paged):
        answer = whole(ledger, caller, name, arguments)
        answer.rows = list(answer.rows)
        return answer
    at, question = _Cursor(0, "", "", 0), f"{name} {sorted(arguments.items())}"
    if asked.cursor is not None:
        at = _read(ledger, question, asked.cursor)
        arguments |= {"known_at": at.commit} | ({start: at.day} if start and at.day else {})
    answer = whole(ledger, caller, name, arguments)
    rest: Iterator[Any] = islice(answer.rows, at.skip, None)
    answer.rows = rows = list(islice(rest, asked.limit))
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
