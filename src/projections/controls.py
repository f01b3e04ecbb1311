"""The read tables of the controls: acknowledged findings, and position statements to reconcile.

A control is a check of the ledger, and a finding is a problem that it reports, such as a trade far
from the market. A position statement is someone else's list of what was held at a day's close.
"""

from collections.abc import Collection
from datetime import date
from typing import NamedTuple

import sqlalchemy as sa

from ..sql import among
from .table_reader import TableReader
from .tables import acknowledgements, known_at, statements

_acknowledgement = acknowledgements.c
_statement = statements.c
_ALL_ACKNOWLEDGED = sa.select(
    _acknowledgement.id,
    _acknowledgement.version,
    _acknowledgement.withdrawn,
    _acknowledgement.known_from,
).where(known_at(acknowledgements))
_ACKNOWLEDGED = _ALL_ACKNOWLEDGED.where(among(_acknowledgement.id, "ids"))
_LATEST_STATEMENTS = (
    sa.select(_statement.date, sa.func.max(_statement.version), sa.func.max(_statement.known_from))
    .where(_statement.known_from <= sa.bindparam("known"))
    .group_by(_statement.date)
)


class AcknowledgementRow(NamedTuple):
    """The latest event in a finding's stream."""

    version: int
    commit: int | None  # The commit that acknowledged the finding. None if that was undone.


class StatementRow(NamedTuple):
    """The latest statement that was recorded for a day."""

    version: int
    commit: int


class ControlReader(TableReader):
    TABLE = acknowledgements  # The same format added `statements`.

    def acknowledgements(
        self, finding_ids: Collection[str] | None = None
    ) -> dict[str, AcknowledgementRow]:
        """Map the id of each finding that was ever acknowledged to its latest row.

        If `finding_ids` is given, only those findings are looked up.
        """
        statement = _ALL_ACKNOWLEDGED if finding_ids is None else _ACKNOWLEDGED
        return {
            finding_id: AcknowledgementRow(version, None if is_withdrawn else commit)
            for finding_id, version, is_withdrawn, commit in self._run(statement, ids=finding_ids)
        }

    def statement_days(self) -> dict[date, StatementRow]:
        """Map each day for which a position statement was recorded to the latest one.

        A day's earlier statements may still count, for positions that the latest does not cover.
        They are in the log.
        """
        return {
            date.fromisoformat(day): StatementRow(version, commit)
            for day, version, commit in self._run(_LATEST_STATEMENTS)
        }
