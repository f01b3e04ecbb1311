"""How events become rows. A live write and a rebuild both come through here."""

from collections import defaultdict
from datetime import date
from functools import cache, lru_cache

import sqlalchemy as sa

from ..domain import contracts
from ..domain.corporate_action import ActionEvent
from ..domain.expiry import ExpiryDeclared
from ..domain.positions import Correction, Movement
from ..domain.registers import MembershipRecorded, PriceRecorded
from ..domain.streams import Event
from . import tables
from .session import Row, Session
from .tables import STILL

_ADD_TO_POSITION = """
    ON CONFLICT (account, contract) DO UPDATE SET
        quantity = exdate_positions.quantity + excluded.quantity,
        version = excluded.version,
        last_date = CASE WHEN excluded.last_date > exdate_positions.last_date
                    THEN excluded.last_date ELSE exdate_positions.last_date END,
        last_commit = excluded.last_commit
"""

_iso = lru_cache(maxsize=4096)(date.isoformat)


@cache
def _end(table: sa.Table) -> sa.Update:
    """Sets `known_until`, the first parameter, on the row with the key that follows."""
    key = [column == sa.bindparam(f"key_{column.name}") for column in table.primary_key]
    return table.update().values(known_until=sa.bindparam("until")).where(*key)


class Projector:
    """Takes events in log order. Rows are written in batches, by `flush` and `finish`."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._new: dict[sa.Table, list[Row]] = defaultdict(list)
        self._movements = self._new[tables.movements]
        self._ended: dict[sa.Table, list[Row]] = defaultdict(list)
        self._positions: dict[tuple[str, str], tuple[int, int, str, int]] = {}

    def take(self, event: Event, commit: int) -> None:
        if isinstance(event, Movement):
            self._move(event, commit)
            return
        match event:
            case ActionEvent(action=action):
                row = (
                    event.verb,
                    action.underlying,
                    action.new_underlying or "",
                    _iso(action.ex_date),
                )
                self._supersede(tables.actions, (action.id,), event, row, commit)
            case MembershipRecorded(membership=m):
                key = (m.account, _iso(m.start) if m.start else "")
                self._supersede(
                    tables.memberships, key, event, (m.member, m.clearing_member), commit
                )
            case PriceRecorded(settlement=p):
                key = (p.contract, _iso(p.date))
                self._supersede(
                    tables.prices,
                    key,
                    event,
                    (f"{p.price:f}", f"{p.size:f}" if p.size else ""),
                    commit,
                )
            case ExpiryDeclared(through=through):
                self._supersede(tables.expiries, (), event, (_iso(through),), commit)

    def flush(self) -> None:
        """Write all but the positions' totals, which a long import would write many times."""
        for table, rows in self._new.items():
            self._session.insert(table, rows)
            rows.clear()
        for table, rows in self._ended.items():
            self._session.run_many(_end(table), rows)
        self._ended.clear()

    def finish(self) -> None:
        self.flush()
        rows = []
        for (account, code), change in self._positions.items():
            contract = contracts.parse(code)
            rows.append((account, code, contract.underlying, _iso(contract.expiry), *change))
        self._session.insert(tables.positions, rows, _ADD_TO_POSITION)
        self._positions.clear()

    def _move(self, event: Movement, commit: int) -> None:
        cause, account, contract, date, quantity, price, reference, counterpart = event.leg
        day, version, until = _iso(date), event.version, STILL
        if isinstance(event, Correction):
            until = commit
            self._ended[tables.movements].append((commit, account, contract, day, event.undoes))
        figure = "" if price is None else str(price)
        self._movements.append(
            (
                account,
                contract,
                day,
                version,
                cause.verb,
                quantity,
                figure,
                reference,
                counterpart or "",
                commit,
                until,
            )
        )
        if before := self._positions.get(key := (account, contract)):
            quantity += before[0]
            day = day if day > before[2] else before[2]
        self._positions[key] = (quantity, version, day, commit)

    def _supersede(self, table: sa.Table, key: Row, event: Event, row: Row, commit: int) -> None:
        self._new[table].append((*key, event.version, *row, commit, STILL))
        if event.version > 1:
            self._ended[table].append((commit, *key, event.version - 1))


def clear(session: Session) -> None:
    """Empty every read table. DELETE, unlike DROP, leaves grants and running readers alone."""
    for table in tables.metadata.tables.values():
        session.create(table)
        session.cursor.execute(f"DELETE FROM {table.name}")
