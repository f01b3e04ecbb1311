"""Finding how an id or an account is spelled, given its letters in any case.

Comparing `lower(column)` would read a whole index. Instead, the spelling is built one character at
a time, and each case of that character is kept only if some stored name starts that way. So the
cost is a few look-ups for each letter, however large the ledger is.
"""

from collections.abc import Callable
from functools import cache, partial

import sqlalchemy as sa

from ..domain.facts.abandonments import Abandonment
from ..domain.facts.cash import Cash
from .table_reader import ONE_ROW, TableReader
from .tables import advices, memberships, movements, positions

_FirstFrom = Callable[[str], str | None]
"""Returns the first stored name that does not sort before a text, or None if there is none."""


@cache
def _select_first_from(table: sa.Table, column_name: str) -> sa.Executable:
    column = table.c[column_name]
    first = sa.select(column).where(column >= sa.bindparam("start")).order_by(column).limit(ONE_ROW)
    # The key of `advices` starts with the kind.
    return first.where(table.c.kind == sa.bindparam("kind")) if table is advices else first


class SpellingReader(TableReader):
    """Looks among the names of every commit, even those of records that were taken back."""

    TABLE = movements

    def ids_like(self, text: str) -> set[str]:
        """Return the references of movements, and the ids of cash entries and abandonments."""
        ids = _spellings(text, partial(self._first_from, movements, "reference"))
        if self._has(advices):
            for kind in (Cash.kind, Abandonment.kind):
                ids |= _spellings(text, partial(self._first_from, advices, "id", kind=kind))
        return ids

    def accounts_like(self, text: str) -> set[str]:
        """Return the accounts that have had a position or a membership."""
        holders = _spellings(text, partial(self._first_from, positions, "account"))
        return holders | _spellings(text, partial(self._first_from, memberships, "account"))

    def _first_from(
        self, table: sa.Table, column_name: str, start: str, **parameters: str
    ) -> str | None:
        statement = _select_first_from(table, column_name)
        name: str | None = self._value(statement, start=start, **parameters)
        return name


def _spellings(text: str, first_from: _FirstFrom) -> set[str]:
    """Return the stored names that differ from a text only in the case of their letters."""
    prefixes = {""}
    for character in text:
        cases = {character, character.lower(), character.upper()}
        longer = {prefix + case for prefix in prefixes for case in cases}
        prefixes = {prefix for prefix in longer if (first_from(prefix) or "").startswith(prefix)}
    return {prefix for prefix in prefixes if first_from(prefix) == prefix}
