"""How events become rows. A live write and a rebuild both come through here."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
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

_ADD_TO_POSITION = sa.text("""
    INSERT INTO exdate_positions AS p
    VALUES (:account, :contract, :underlying, :expiry, :quantity, :version, :date, :commit)
    ON CONFLICT (account, contract) DO UPDATE SET
        quantity = p.quantity + excluded.quantity,
        version = excluded.version,
        last_date = CASE WHEN excluded.last_date > p.last_date
                    THEN excluded.last_date ELSE p.last_date END,
        last_commit = excluded.last_commit
""")

_iso = lru_cache(maxsize=4096)(date.isoformat)


def _text(figure: Decimal | None) -> str | None:
    return None if figure is None else f"{figure:f}"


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
        self._ended: dict[sa.Table, list[Row]] = defaultdict(list)
        self._positions: dict[tuple[str, str], tuple[int, int, str, int]] = {}

    def take(self, event: Event, commit: int) -> None:
        match event:
            case Movement():
                self._move(event, commit)
            case ActionEvent(action=action):
                row = (event.verb, action.underlying, action.new_underlying, _iso(action.ex_date))
                self._supersede(tables.actions, (action.id,), event, row, commit)
            case MembershipRecorded(membership=m):
                key = (m.account, _iso(m.start) if m.start else "")
                self._supersede(
                    tables.memberships, key, event, (m.member, m.clearing_member), commit
                )
            case PriceRecorded(settlement=p):
                key = (p.contract, _iso(p.date))
                self._supersede(tables.prices, key, event, (_text(p.price), _text(p.size)), commit)
            case ExpiryDeclared(through=through):
                self._supersede(tables.expiries, (), event, (_iso(through),), commit)

    def flush(self) -> None:
        """Write all but the positions' totals, which a long import would write many times."""
        for table, rows in self._new.items():
            self._session.insert(table, rows)
        for table, rows in self._ended.items():
            self._session.run_many(_end(table), rows)
        self._new.clear()
        self._ended.clear()

    def finish(self) -> None:
        self.flush()
        rows = []
        for (account, code), change in self._positions.items():
            contract = contracts.parse(code)
            rows.append((account, code, contract.underlying, _iso(contract.expiry), *change))
        self._session.run_many(_ADD_TO_POSITION, rows)
        self._positions.clear()

    def _move(self, e: Movement, commit: int) -> None:
        key, day, until = (e.account, e.contract), _iso(e.date), None
        if isinstance(e, Correction):
            until = commit
            self._ended[tables.movements].append((commit, *key, day, e.undoes))
        what = (e.verb, e.quantity, _text(e.price), e.reference, e.counterpart)
        self._new[tables.movements].append((*key, day, e.version, *what, commit, until))
        quantity, _, last, _ = self._positions.get(key) or (0, 0, day, 0)
        self._positions[key] = (quantity + e.quantity, e.version, max(last, day), commit)

    def _supersede(self, table: sa.Table, key: Row, event: Event, row: Row, commit: int) -> None:
        self._new[table].append((*key, event.version, *row, commit, None))
        if event.version > 1:
            self._ended[table].append((commit, *key, event.version - 1))


def clear(session: Session) -> None:
    """Empty every read table. DELETE, unlike DROP, leaves grants and running readers alone."""
    for table in tables.metadata.tables.values():
        session.create(table)
        session.cursor.execute(f"DELETE FROM {table.name}")
