"""How events become rows. A live write and a rebuild both come through here."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import localcontext
from functools import lru_cache
from itertools import filterfalse
from typing import Any, NamedTuple

import sqlalchemy as sa

from ..domain import contracts
from ..domain.actions.lifecycle import ActionEvent
from ..domain.aggregate import Event
from ..domain.calendar import ClosureDeclared, OpeningDeclared
from ..domain.closing import CloseUndone, DayClosed
from ..domain.commits import Sealed
from ..domain.controls.acknowledgements import FindingAcknowledged
from ..domain.controls.position_statements import StatementRecorded
from ..domain.corrections.notes import CorrectionNoted
from ..domain.facts.advice_events import AdviceCancelled, AdviceRecorded, AdviceRemoved
from ..domain.facts.memberships import MembershipRecorded, MembershipRemoved
from ..domain.facts.prices import PriceRecorded, PriceRemoved
from ..domain.governance.settings import MarketConfigured
from ..domain.positions.movements import Correction, Movement
from ..domain.valuation.expiry import ExpiryDeclared
from ..sql import Row
from ..sql.session import Session
from . import tables
from .facts import fact_columns
from .settings import market_as_json
from .tables import OPEN_ENDED

_ADD_TO_POSITION = """
    ON CONFLICT (account, contract) DO UPDATE SET
        quantity = exdate_positions.quantity + excluded.quantity,
        version = excluded.version,
        last_date = CASE WHEN excluded.last_date > exdate_positions.last_date
                    THEN excluded.last_date ELSE exdate_positions.last_date END,
        last_commit = excluded.last_commit
"""

_iso = lru_cache(maxsize=4096)(date.isoformat)


@lru_cache(maxsize=4096)
def _underlying_and_expiry(code: str) -> tuple[str, str]:
    contract = contracts.parse(code)
    return contract.underlying, contract.expiry.isoformat()


class Folded(NamedTuple):
    new: dict[sa.Table, list[Row]]
    ended: dict[sa.Table, list[Row]]


class Projector:
    """Takes events in log order. Totals wait for `finish`, or an import would write them often."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._new: dict[sa.Table, list[Row]] = defaultdict(list)
        self._ended: dict[sa.Table, list[Row]] = defaultdict(list)
        self._totals: dict[tuple[str, str], list[Any]] = {}  # As the last columns of positions.
        self._opened: set[tuple[str, str]] = set()

    def take(self, events: Iterable[Event], commit: int) -> None:
        self.write(self.fold(events, commit))

    def fold(self, events: Iterable[Event], commit: int) -> Folded:
        """`commit` is that of the first event. Each seal among them begins the next."""
        self._new, self._ended = folded = Folded(defaultdict(list), defaultdict(list))
        with localcontext(capitals=1):  # As the log spells a figure, whatever the host has set.
            self._new[tables.movements] = list(self._fold(events, commit))
        return folded

    def write(self, folded: Folded) -> None:
        for table, rows in folded.new.items():
            self._session.insert(table, rows)
        for table, rows in folded.ended.items():
            self._session.update(table, "known_until", rows)

    def finish(self) -> None:
        opened = self._opened.__contains__
        self._write_totals(filter(opened, self._totals), on_conflict="")
        self._write_totals(filterfalse(opened, self._totals), _ADD_TO_POSITION)
        self._totals.clear()
        self._opened.clear()

    def _write_totals(self, keys: Iterable[tuple[str, str]], on_conflict: str) -> None:
        rows = ((*key, *_underlying_and_expiry(key[1]), *self._totals[key]) for key in keys)
        self._session.insert(tables.positions, rows, on_conflict)

    def _fold(self, events: Iterable[Event], commit: int) -> Iterator[Row]:
        """Yield the movements' rows, and keep all else for later."""
        account = contract = total = None
        for event in events:
            if not isinstance(event, Movement):
                self._supersede(event, commit)
                commit += isinstance(event, Sealed)
                continue
            cause, holder, code, date, quantity, price, id, counterpart = event.leg
            day, version, until = _iso(date), event.version, OPEN_ENDED
            if total is None or holder != account or code != contract:  # They come in runs.
                account, contract = key = holder, code
                total = self._totals.setdefault(key, [0, 0, "", 0])
                if version == 1:
                    self._opened.add(key)
            total[:] = total[0] + quantity, version, day if day > total[2] else total[2], commit
            if isinstance(event, Correction):
                until = commit
                self._ended[tables.movements].append((commit, holder, code, day, event.undoes))
            figure, other = "" if price is None else str(price), counterpart or ""
            yield holder, code, day, version, cause.verb, quantity, figure, id, other, commit, until

    def _supersede(self, event: Event, commit: int) -> None:
        """Add an event's row, and end the row of the version before it."""
        if isinstance(event, CorrectionNoted):
            note = (event.report, event.kind, event.version, event.id, event.digest, commit)
            self._new[tables.corrections].append(note)
        elif isinstance(event, DayClosed):
            day, rest = _iso(event.date), (_iso(event.previous), len(event.overridden), commit)
            if event.left_open is None:
                self._new[tables.closes].append((day, event.version, *rest))
            else:
                self._new[tables.days].append((event.version, day, *rest))
        elif isinstance(event, CloseUndone):
            self._new[tables.days].append((event.version, _iso(event.date), "", 0, commit))
        elif isinstance(event, StatementRecorded):
            self._new[tables.statements].append((_iso(event.date), event.version, commit))
        elif found := _row_of(event):
            if isinstance(event, PriceRecorded | PriceRemoved):
                self._take_open_interest(event, commit)
            table, key, row = found
            if not isinstance(event, MembershipRemoved | PriceRemoved | AdviceRemoved):
                self._new[table].append((*key, event.version, *row, commit, OPEN_ENDED))
            if event.version > 1:
                self._ended[table].append((commit, *key, event.version - 1))

    def _take_open_interest(self, event: PriceRecorded | PriceRemoved, commit: int) -> None:
        price, table = event.settlement, tables.open_interest
        key = _iso(price.date), price.contract
        if isinstance(event, PriceRecorded) and price.open_interest is not None:
            self._new[table].append((*key, event.version, price.open_interest, commit, OPEN_ENDED))
        if event.version > 1:
            self._ended[table].append((commit, *key, event.version - 1))


def _row_of(event: Event) -> tuple[sa.Table, Row, Row] | None:
    """The table, the key and the other columns."""
    match event:
        case ActionEvent(action=a):
            row = (event.verb, a.underlying, a.new_underlying or "", _iso(a.ex_date))
            return tables.actions, (a.id,), row
        case MembershipRecorded(membership=m) | MembershipRemoved(membership=m):
            start = _iso(m.start) if m.start else ""
            return tables.memberships, (m.account, start), (m.member, m.clearing_member)
        case PriceRecorded(settlement=p) | PriceRemoved(settlement=p):
            figures = ("" if p.price is None else str(p.price), str(p.size or ""))
            return tables.prices, (p.contract, _iso(p.date)), figures
        case AdviceRecorded(advice=v) | AdviceCancelled(advice=v) | AdviceRemoved(advice=v):
            is_cancelled = isinstance(event, AdviceCancelled)
            return tables.advices, (v.kind, v.id), fact_columns(v, is_cancelled=is_cancelled)
        case MarketConfigured(market=market):
            return tables.settings, (), (market_as_json(market),)
        case FindingAcknowledged(finding=finding, withdrawn=withdrawn):
            return tables.acknowledgements, (finding.id,), (int(withdrawn),)
        case ExpiryDeclared(through=through):
            return tables.expiries, (), (_iso(through),)
        case OpeningDeclared(date=day, withdrawn=withdrawn):
            return tables.closures, (_iso(day),), (tables.OPENS + withdrawn,)
        case ClosureDeclared(date=day, withdrawn=withdrawn):
            return tables.closures, (_iso(day),), (int(withdrawn),)
    return None
