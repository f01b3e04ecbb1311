"""Turns events into rows of the read tables.

A live write and a rebuild both come through here, so the same log always gives the same tables.
A new version of a record does not overwrite the old one. It adds a row, and sets `known_until` on
the row before, so that a query can still be answered as of an earlier commit.
"""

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
from ..domain.closing import ClosedDaysCorrected, CloseUndone, DayClosed
from ..domain.commits import Sealed
from ..domain.controls.acknowledgements import FindingAcknowledged
from ..domain.controls.position_statements import StatementRecorded
from ..domain.corrections.notes import CorrectionNoted
from ..domain.facts.advice_events import AdviceCancelled, AdviceRecorded, AdviceRemoved
from ..domain.facts.memberships import MembershipRecorded, MembershipRemoved
from ..domain.facts.prices import PriceRecorded, PriceRemoved
from ..domain.governance.settings import MarketConfigured
from ..domain.positions.attributes import attributes_as_json
from ..domain.positions.movements import Correction, Movement, Traded
from ..domain.recorded_calendar import CalendarRecorded
from ..domain.valuation.expiry import ExpiryDeclared
from ..sql import Row
from ..sql.session import Session
from . import tables
from .calendars import calendar_row
from .facts import fact_columns
from .published_rows import computed_distribution_rows, contract_row, due_rows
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

_iso_date = lru_cache(maxsize=4096)(date.isoformat)


@lru_cache(maxsize=4096)
def _underlying_and_expiry(code: str) -> tuple[str, str]:
    contract = contracts.parse(code)
    return contract.underlying, contract.expiry.isoformat()


class Folded(NamedTuple):
    """The changes that some events make to each read table, before they are written.

    Attributes:
        new: The rows to insert.
        ended: The rows to end, each as the commit that ends it followed by its primary key.
    """

    new: dict[sa.Table, list[Row]]
    ended: dict[sa.Table, list[Row]]


class Projector:
    """Projects events, which must be given in log order. Call `finish` after the last.

    The totals in `exdate_positions` are kept in memory until then. Otherwise a large import would
    write each position many times.
    """

    def __init__(self, session: Session) -> None:
        self._session = session
        self._new: dict[sa.Table, list[Row]] = defaultdict(list)
        self._ended: dict[sa.Table, list[Row]] = defaultdict(list)
        # By (account, contract): [change in quantity, last version, last date, last commit].
        # These are the last columns of `exdate_positions`, in a list because that is quickest.
        self._totals: dict[tuple[str, str], list[Any]] = {}
        # The positions whose first movement was seen, and which therefore have no row yet.
        self._opened: set[tuple[str, str]] = set()
        # The contracts of those positions, each with the first commit that opened one.
        self._contracts_opened: dict[str, int] = {}

    def take(self, events: Iterable[Event], commit: int) -> None:
        """Fold events and write their rows. `commit` is the number of the first event's commit."""
        self.write(self.fold(events, commit))

    def fold(self, events: Iterable[Event], commit: int) -> Folded:
        """Return the rows that events add and end, without writing them.

        `commit` is the number of the first event's commit. It goes up by one after each `Sealed`
        event, which is the last of its commit.

        Fold each event only once, because this also adds to the totals that `finish` writes.
        """
        self._new = defaultdict(list)
        self._ended = defaultdict(list)
        with localcontext(capitals=1):  # Spell 1E-7 as the log does, whatever the host has set.
            self._new[tables.movements] = list(self._movement_rows(events, commit))
        return Folded(self._new, self._ended)

    def write(self, folded: Folded) -> None:
        # Insert first, because a row may be added and ended by the same batch of events.
        for table, rows in folded.new.items():
            self._session.insert(table, rows)
        for table, rows in folded.ended.items():
            self._session.update(table, "known_until", rows)

    def finish(self) -> None:
        """Write the positions' totals and contracts. New positions take a faster, plain insert."""
        is_new = self._opened.__contains__
        self._write_totals(filter(is_new, self._totals), on_conflict="")
        self._write_totals(filterfalse(is_new, self._totals), _ADD_TO_POSITION)
        contract_rows = (
            contract_row(contracts.parse(code), commit)
            for code, commit in self._contracts_opened.items()
        )
        self._session.insert(tables.contracts, contract_rows, "ON CONFLICT DO NOTHING")
        self._totals.clear()
        self._opened.clear()
        self._contracts_opened.clear()

    def _write_totals(self, keys: Iterable[tuple[str, str]], on_conflict: str) -> None:
        rows = (
            (account, contract, *_underlying_and_expiry(contract), *self._totals[account, contract])
            for account, contract in keys
        )
        self._session.insert(tables.positions, rows, on_conflict)

    def _movement_rows(self, events: Iterable[Event], commit: int) -> Iterator[Row]:
        """Yield a row for each movement, and collect the rows of all other events on the way.

        It also adds each movement to its position's total, which `finish` writes.

        The loop runs for every movement in the log, so it calls no method of its own for one.
        """
        previous_account = previous_contract = total = None
        for event in events:
            if not isinstance(event, Movement):
                self._project_other(event, commit)
                if isinstance(event, Sealed):
                    commit += 1
                continue
            cause, account, contract, date, quantity, price, reference, counterpart = event.leg
            day = _iso_date(date)
            version = event.version

            # One position's movements tend to come together, which saves looking up its total.
            if total is None or account != previous_account or contract != previous_contract:
                previous_account = account
                previous_contract = contract
                key = (account, contract)
                total = self._totals.setdefault(key, [0, 0, "", 0])
                if version == 1:
                    self._opened.add(key)
                    self._contracts_opened.setdefault(contract, commit)
            net_change, _, last_date, _ = total
            if day > last_date:  # A back-dated movement leaves the last date as it is.
                last_date = day
            # Assign in place, because `total` is the list that `_totals` holds.
            total[:] = net_change + quantity, version, last_date, commit

            known_until = OPEN_ENDED
            if type(event) is Traded:
                if event.attributes:
                    row = (account, contract, version, attributes_as_json(event.attributes), commit)
                    self._new[tables.trade_attributes].append(row)
            elif isinstance(event, Correction):
                # A correction and the movement that it undoes cancel out, so both rows end here.
                # `undoes` is that movement's version, and the two have the same date.
                known_until = commit
                self._ended[tables.movements].append((commit, account, contract, day, event.undoes))
            price_text = "" if price is None else str(price)
            yield (
                account,
                contract,
                day,
                version,
                cause.verb,
                quantity,
                price_text,
                reference,
                counterpart or "",
                commit,
                known_until,
            )

    def _project_other(self, event: Event, commit: int) -> None:
        """Collect the rows of an event that is not a movement. Some, such as seals, have none."""
        if isinstance(event, CorrectionNoted):
            note = (event.report, event.kind, event.version, event.id, event.digest, commit)
            self._new[tables.corrections].append(note)
        elif isinstance(event, DayClosed):
            day = _iso_date(event.date)
            details = (_iso_date(event.previous), len(event.overridden), commit)
            if event.left_open is None:  # Only a close from format 2 lacks this field.
                self._new[tables.closes].append((day, event.version, *details))
            else:
                self._new[tables.days].append((event.version, day, *details))
            self._new[tables.dues] += due_rows(event, commit)
            self._project_computed(event, commit)
        elif isinstance(event, ClosedDaysCorrected):
            self._project_computed(event, commit)
        elif isinstance(event, CloseUndone):
            # An empty `previous` is what marks the row as undoing a close. It overrode nothing.
            self._new[tables.days].append((event.version, _iso_date(event.date), "", 0, commit))
        elif isinstance(event, StatementRecorded):
            self._new[tables.statements].append((_iso_date(event.date), event.version, commit))
        elif isinstance(event, CalendarRecorded):
            self._new[tables.calendars].append(calendar_row(event, commit))
        elif versioned_row := _versioned_row(event):
            if isinstance(event, PriceRecorded | PriceRemoved):
                self._project_open_interest(event, commit)
                self._project_actual_expiry(event, commit)
            table, key, columns = versioned_row
            # A removal ends the version before it, and puts nothing in its place.
            if not isinstance(event, MembershipRemoved | PriceRemoved | AdviceRemoved):
                self._new[table].append((*key, event.version, *columns, commit, OPEN_ENDED))
            if event.version > 1:
                self._ended[table].append((commit, *key, event.version - 1))

    def _project_computed(self, event: DayClosed | ClosedDaysCorrected, commit: int) -> None:
        rows = computed_distribution_rows(event.computed, commit)
        self._new[tables.computed_distributions] += rows

    def _project_open_interest(self, event: PriceRecorded | PriceRemoved, commit: int) -> None:
        """Collect the open interest that was published with a price, and end the one before."""
        price = event.settlement
        table = tables.open_interest
        key = (_iso_date(price.date), price.contract)
        if isinstance(event, PriceRecorded) and price.open_interest is not None:
            self._new[table].append((*key, event.version, price.open_interest, commit, OPEN_ENDED))
        if event.version > 1:
            self._ended[table].append((commit, *key, event.version - 1))

    def _project_actual_expiry(self, event: PriceRecorded | PriceRemoved, commit: int) -> None:
        """Collect the actual expiry that was given with a price, and end the one before."""
        price = event.settlement
        table = tables.actual_expiries
        if price.actual_expiry and isinstance(event, PriceRecorded):
            key = (price.contract, _iso_date(price.date), event.version)
            self._new[table].append((*key, _iso_date(price.actual_expiry), commit, OPEN_ENDED))
        if event.version > 1:
            self._ended[table].append(
                (commit, price.contract, _iso_date(price.date), event.version - 1)
            )


def _versioned_row(event: Event) -> tuple[sa.Table, Row, Row] | None:
    """Return an event's table, its key without the version, and its other columns.

    Return None if the event is not a version of a record in a table with `known_until`.
    """
    match event:
        case ActionEvent(action=action):
            ex_date = _iso_date(action.ex_date)
            columns = (event.verb, action.underlying, action.new_underlying or "", ex_date)
            return tables.actions, (action.id,), columns
        case MembershipRecorded(membership=membership) | MembershipRemoved(membership=membership):
            start = _iso_date(membership.start) if membership.start else ""
            members = (membership.member, membership.clearing_member)
            return tables.memberships, (membership.account, start), members
        case PriceRecorded(settlement=settlement) | PriceRemoved(settlement=settlement):
            price = "" if settlement.price is None else str(settlement.price)
            size = str(settlement.size or "")
            return tables.prices, (settlement.contract, _iso_date(settlement.date)), (price, size)
        case (
            AdviceRecorded(advice=fact) | AdviceCancelled(advice=fact) | AdviceRemoved(advice=fact)
        ):
            is_cancelled = isinstance(event, AdviceCancelled)
            return (
                tables.advices,
                (fact.kind, fact.id),
                fact_columns(fact, is_cancelled=is_cancelled),
            )
        case MarketConfigured(market=market):
            return tables.settings, (), (market_as_json(market),)
        case FindingAcknowledged(finding=finding, withdrawn=withdrawn):
            return tables.acknowledgements, (finding.id,), (int(withdrawn),)
        case ExpiryDeclared(through=through):
            return tables.expiries, (), (_iso_date(through),)
        case OpeningDeclared(date=day, withdrawn=withdrawn):
            flags = tables.OPENS | (tables.WITHDRAWN if withdrawn else 0)
            return tables.closures, (_iso_date(day),), (flags,)
        case ClosureDeclared(date=day, withdrawn=withdrawn):
            flags = tables.WITHDRAWN if withdrawn else 0
            return tables.closures, (_iso_date(day),), (flags,)
    return None
