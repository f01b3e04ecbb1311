"""The read table of the date up to which contracts are declared to have expired.

Contracts do not expire by the clock. A command declares the date. If a late trade is then entered
in a contract that has expired, the same commit expires its position too. Each declaration replaces
the one before, even if its date is earlier.
"""

from datetime import date
from typing import NamedTuple

import sqlalchemy as sa

from .table_reader import TableReader
from .tables import expiries, known_at

_LATEST = sa.select(expiries.c.version, expiries.c.through).where(known_at(expiries))


class ExpiryRow(NamedTuple):
    version: int  # Of the `ExpiryDeclared` event, or 0 before the first.
    through: date  # `date.min` before the first.


class ExpiryReader(TableReader):
    TABLE = expiries

    def latest(self) -> ExpiryRow:
        rows = self._rows(_LATEST)
        if not rows:
            return ExpiryRow(0, date.min)
        version, through = rows[0]
        return ExpiryRow(version, date.fromisoformat(through))
