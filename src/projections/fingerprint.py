"""Checks that `exdate_movements` holds the rows that the log gives, without a second copy of it.

The rows that the log gives are hashed under a random key, and the hashes are added up. So are the
stored rows. A sum does not depend on order, so neither side needs sorting. Sides that differ have
one chance in 2**64 of agreeing.

A row's `known_until` can be set by a correction much later in the log. So each row is hashed
without it, and each ending is hashed separately, as (commit, account, contract, date, version).
"""

import secrets
from collections.abc import Iterable

import sqlalchemy as sa

from ..sql import as_line
from ..sql.session import Session
from .projector import Folded
from .table_reader import ONE_ROW
from .tables import OPEN_ENDED, movements

*_UNCHANGING_COLUMNS, _KNOWN_UNTIL = movements.columns
_LINES = sa.select(as_line(*_UNCHANGING_COLUMNS))
_ENDINGS = sa.select(_KNOWN_UNTIL, *movements.primary_key).where(
    _KNOWN_UNTIL.is_distinct_from(sa.literal_column(str(OPEN_ENDED)))
)
_ANY_ROW = sa.select(movements).limit(ONE_ROW)


class Fingerprint:
    """A running sum of the movements in a log. Give it every batch, and then ask `matches`."""

    def __init__(self) -> None:
        self._key = secrets.token_hex(8)
        self._expected_sum = 0

    def take_from(self, folded: Folded) -> Folded:
        """Add a batch's movements to the sum, remove them from `folded` in place, and return it.

        `Ledger.verify` writes what is left to a scratch ledger, and compares that row by row.
        """
        rows = folded.new.pop(movements)
        endings = folded.ended.pop(movements, [])
        # The same text as the database builds for `_LINES`. An f-string is the quickest way.
        self._expected_sum += self._sum_of_hashes(
            f"{account}\t{contract}\t{day}\t{version}\t{cause}\t{quantity}\t{price}\t"
            f"{reference}\t{counterpart}\t{known_from}"
            for (
                account,
                contract,
                day,
                version,
                cause,
                quantity,
                price,
                reference,
                counterpart,
                known_from,
                _,
            ) in rows
        )
        # A correction's own row is already ended when it is added. Its key is its first 4 columns.
        endings += [(row[-1], *row[:4]) for row in rows if row[-1] != OPEN_ENDED]
        self._expected_sum += self._sum_of_hashes(map(repr, endings))
        return folded

    def matches(self, session: Session) -> bool:
        """Return whether the stored table holds exactly the movements that were taken."""
        types = [column.type.python_type for column in movements.columns]
        if any(list(map(type, row)) != types for row in session.rows(_ANY_ROW)):
            return False  # A column's type was changed, which its text need not show.
        with session.stream(_LINES) as lines:
            stored_sum = self._sum_of_hashes(line for (line,) in lines)
        with session.stream(_ENDINGS) as endings:
            stored_sum += self._sum_of_hashes(map(repr, endings))
        return stored_sum == self._expected_sum

    def _sum_of_hashes(self, texts: Iterable[str]) -> int:
        return sum(map(hash, map(self._key.__add__, texts)))  # Python hashes text by SipHash.
