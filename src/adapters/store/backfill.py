"""Fills the read tables that format 4 added with the rows of a ledger's earlier events.

It gives the same rows as a rebuild would, without decoding every event of the log.
"""

from collections.abc import Iterator

import sqlalchemy as sa

from ...domain import contracts
from ...domain.closing import CLOSES, DayClosed
from ...domain.errors import ExdateError
from ...projections import tables
from ...projections.published_rows import contract_row, due_rows
from ...sql import Row, as_bytes
from ...sql.session import Session
from .mapper import MAPPER

_movement = tables.movements.c
_FIRST_COMMIT_OF_EACH_CONTRACT = sa.select(
    _movement.contract, sa.func.min(_movement.known_from)
).group_by(_movement.contract)
# Format 2 listed its closes in `closes`. Later closes, and undoings of them, are in `days`.
_COMMIT_OF_EACH_CLOSE = sa.union_all(
    sa.select(tables.closes.c.version, tables.closes.c.known_from),
    sa.select(tables.days.c.version, tables.days.c.known_from),
)


def backfill(session: Session, log: sa.Table) -> None:
    """Fill `exdate_contracts` and `exdate_dues`, which are empty. `log` is the table of events."""
    session.insert(tables.contracts, list(_contract_rows(session)))

    select_close = sa.select(log.c.topic, as_bytes(log.c.state)).where(
        log.c.originator_id == CLOSES, log.c.originator_version == sa.bindparam("version")
    )
    # The events are read one at a time, because they are large.
    for version, commit_number in session.rows(_COMMIT_OF_EACH_CLOSE):
        for topic, state in session.rows(select_close, version=version):
            event = MAPPER.decode(CLOSES, version, topic, state)
            if isinstance(event, DayClosed):
                session.insert(tables.dues, due_rows(event, commit_number))


def _contract_rows(session: Session) -> Iterator[Row]:
    for code, commit_number in session.rows(_FIRST_COMMIT_OF_EACH_CONTRACT):
        try:
            contract = contracts.parse(code)
        except ExdateError:
            continue  # The read table is damaged. `rebuild` repairs that, but must upgrade first.
        if contract.code == code:  # The ledger writes no other spelling, so that is damage too.
            yield contract_row(contract, commit_number)
