"""Whether `exdate_movements` holds the rows that a log gives, without a second copy of it.

Each side's rows are hashed under a random key and added up, so their order does not count. Sides
that differ have one chance in 2**64 of agreeing.
"""

import secrets
from collections.abc import Iterable

import sqlalchemy as sa

from ..sql import as_line
from ..sql.session import Session
from .projector import Folded
from .tables import OPEN_ENDED, movements

*_FIXED, _UNTIL = movements.columns
_LINES = sa.select(as_line(*_FIXED))
_ENDED = sa.select(_UNTIL, *movements.primary_key).where(
    _UNTIL.is_distinct_from(sa.literal_column(str(OPEN_ENDED)))
)
_ANY_ROW = sa.select(movements).limit(sa.literal_column("1"))


class Fingerprint:
    def __init__(self) -> None:
        self._key, self._sum = secrets.token_hex(8), 0

    def take_from(self, folded: Folded) -> Folded:
        """Returns what is left for the other tables."""
        rows, ended = folded.new.pop(movements), folded.ended.pop(movements, [])
        self._sum += self._hashed(
            f"{account}\t{code}\t{day}\t{version}\t{cause}\t{quantity}\t{price}\t{id}\t{other}\t{at}"
            for account, code, day, version, cause, quantity, price, id, other, at, _ in rows
        )
        ended += [(row[-1], *row[:4]) for row in rows if row[-1] != OPEN_ENDED]
        self._sum += self._hashed(map(repr, ended))
        return folded

    def matches(self, session: Session) -> bool:
        types = [column.type.python_type for column in movements.columns]
        if any(list(map(type, row)) != types for row in session.rows(_ANY_ROW)):
            return False  # A column's type was changed, which its text need not show.
        with session.stream(_LINES) as lines:
            stored = self._hashed(line for (line,) in lines)
        with session.stream(_ENDED) as ended:
            return self._sum == stored + self._hashed(map(repr, ended))

    def _hashed(self, texts: Iterable[str]) -> int:
        return sum(map(hash, map(self._key.__add__, texts)))  # Python hashes text by SipHash.
