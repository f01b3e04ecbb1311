"""Running a query for a caller, for both the API and the console.

Queries go through `run_query`, so that a member's are always narrowed or refused.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from .. import results
from ..domain import values
from ..domain.errors import ExdateError, LedgerWarning
from ..ledger.ledger import Ledger
from ..operations import QUERIES
from ..results.pages import with_warning_if_empty
from ..results.rows import extra_fields_of
from . import members
from .tokens import Caller

_MAX_DAYS = 3_660  # The longest period of a query that has rows for every day: about ten years.


@dataclass
class Answer:
    """A query's rows, and what goes with them.

    Read `warnings` only after iterating the rows. Rows may be computed and redacted as they are
    read, and either can add a warning.
    """

    source: Any  # What the ledger returned. For a member, only `rows` is redacted.
    rows: Iterable[Any]
    filter_warnings: Callable[[Iterable[LedgerWarning]], list[LedgerWarning]] = list
    cursor: str | None = None  # For the next page.
    extra_fields: dict[str, Any] = field(default_factory=dict)  # Such as a statement's total.

    @property
    def commit(self) -> int:
        return int(self.source.commit)

    @property
    def as_of(self) -> date | None:
        """The business date that the answer is about. A `Replay` calls it `ex_date`."""
        return getattr(self.source, "as_of", None) or getattr(self.source, "ex_date", None)

    @property
    def warnings(self) -> list[LedgerWarning]:
        warnings = self.filter_warnings(getattr(self.source, "warnings", ()))
        return with_warning_if_empty(warnings, self.commit)


def run_query(ledger: Ledger, caller: Caller, name: str, arguments: dict[str, Any]) -> Answer:
    """Return the whole answer to the named query, as far as the caller may see it."""
    if name in ("end-of-day", "statement") and "to" in arguments:
        first, last = (values.day(arguments[end], end) for end in ("date", "to"))
        if (last - first).days > _MAX_DAYS:
            raise ExdateError(f"ask for at most {_MAX_DAYS:,} days at once.", "limit_exceeded")
    if caller.member_filter:
        view = members.MembersView(ledger, caller, QUERIES[name], arguments)
        source = view.ask()
        answer = Answer(source, view.rows(_rows_of(source)), view.warnings)
    elif name == "market":  # A `Market` does not carry its commit number, so look that up.
        commit = ledger.commits(limit=1, **arguments).commit
        # An empty ledger is at commit 0, and is asked with no `known_at`.
        source = results.Rows([ledger.market(known_at=commit or None)], None, commit)
        answer = Answer(source, source)
    else:
        source = QUERIES[name].call(ledger, arguments)
        answer = Answer(source, _rows_of(source))
    answer.extra_fields = extra_fields_of(source)
    if caller.member_filter and "closes" in answer.extra_fields:  # Each names its actor.
        answer.extra_fields["closes"] = ()
    return answer


def _rows_of(source: Any) -> Iterable[Any]:
    return source if isinstance(source, list | results.Stream) else [source]
