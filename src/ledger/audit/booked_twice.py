"""Finding the ids that a log has booked twice, without trusting the ledger's read tables.

A long log has too many ids to hold in memory. So the legs of its entries are put in a scratch
database as the log is folded. That database drops the legs that were taken back, and the ids that
plainly have one booking. `surplus_indexes` judges the few that are left.
"""

from collections.abc import Iterable, Iterator
from datetime import date
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

import sqlalchemy as sa

from ...domain.corrections.double_bookings import surplus_indexes
from ...domain.facts.versioning import RecordKey
from ...domain.positions.entries import KIND_OF
from ...domain.positions.movements import Leg, Traded
from ...projections import tables
from ...projections.movements import CAUSES
from ...projections.projector import Folded
from ...sql import INTEGER, TEXT, Row
from ...sql.session import Session
from .mismatches import Mismatch

_MOST_IDS_NAMED = 10
_ENTRY_CAUSES = {cause.verb for cause in KIND_OF}

_metadata = sa.MetaData()
# The rows of `exdate_movements` that entries make. With no key, adding a row is cheap.
_legs = sa.Table(
    "entry_legs",
    _metadata,
    *(sa.Column(column.name, column.type) for column in tables.movements.columns),
)
_taken_back = sa.Table(
    "legs_taken_back",
    _metadata,
    sa.Column("account", TEXT),
    sa.Column("contract", TEXT),
    sa.Column("version", INTEGER),
    sa.Index("legs_taken_back_by_key", "account", "contract", "version"),
)


def _is_the_same_in_every_row(column: sa.ColumnElement[Any]) -> sa.ColumnElement[bool]:
    return sa.func.min(column) == sa.func.max(column)


def _select_doubtful_legs() -> sa.Select[Any]:
    """Select the current legs of each id that has several, unless they are a trade's two sides."""
    leg = _legs.c
    is_current = ~sa.exists().where(*(column == leg[column.name] for column in _taken_back.columns))
    are_two_sides = sa.and_(
        sa.func.count() == 2,
        sa.func.sum(leg.quantity) == 0,
        sa.func.min(leg.cause) == Traded.verb,
        *map(_is_the_same_in_every_row, (leg.cause, leg.contract, leg.date, leg.price)),
    )
    doubtful_ids = (
        sa.select(leg.reference)
        .where(is_current)
        .group_by(leg.reference)
        .having(sa.func.count() > 1, ~are_two_sides)
        .correlate(None)
    )
    details = (leg.cause, leg.account, leg.contract, leg.date, leg.quantity, leg.price)
    return (
        sa.select(leg.reference, leg.known_from, *details)
        .where(leg.reference.in_(doubtful_ids), is_current)
        .order_by(leg.reference, leg.known_from, leg.version)
    )


_DOUBTFUL_LEGS = _select_doubtful_legs()


class DoubleBooking(NamedTuple):
    """An id with two current bookings."""

    key: RecordKey
    first_commit: int
    second_commit: int

    def __str__(self) -> str:
        return (
            f"{self.key} is booked twice, in commits {self.first_commit} and {self.second_commit}"
        )


class DoubleBookingSearch:
    """Collects the legs of a log's entries. Give it every batch, and then ask for `mismatch`."""

    def __init__(self, scratch: Session) -> None:
        self._scratch = scratch
        scratch.create(_legs)
        scratch.create(_taken_back)

    def note(self, folded: Folded) -> None:
        """Keep the legs that a batch of events adds to entries, and those that it takes back."""
        movements = folded.new[tables.movements]
        cause_column = tables.movements.columns.keys().index("cause")
        self._scratch.insert(
            _legs, [row for row in movements if row[cause_column] in _ENTRY_CAUSES]
        )
        endings = folded.ended.get(tables.movements, [])
        self._scratch.insert(
            _taken_back,
            [(account, contract, version) for _commit, account, contract, _day, version in endings],
        )

    def mismatch(self) -> Mismatch | None:
        """Say which ids are booked twice, and how to put that right. Return None if none is."""
        first_few = []
        total = 0
        with self._scratch.stream(_DOUBTFUL_LEGS) as rows:
            for id, rows_of_id in groupby(rows, itemgetter(0)):
                for double_booking in _double_bookings(id, rows_of_id):
                    total += 1
                    if total <= _MOST_IDS_NAMED:
                        first_few.append(double_booking)
        if not first_few:
            return None
        named = "; ".join(map(str, first_few))
        if total > len(first_few):
            named += f"; and so on, for {total:,} ids in all"
        remedy = "To leave one booking, import the right entry again with --amend and a --reason"
        return Mismatch(f"{named}. {remedy}.", first_few[0].second_commit)


def _double_bookings(id: str, rows: Iterable[Row]) -> Iterator[DoubleBooking]:
    """Judge the current legs under one id. Each kind of entry has ids of its own."""
    by_kind: dict[str, list[tuple[int, Leg]]] = {}
    for _, commit, verb, account, contract, day, quantity, price in rows:
        cause = CAUSES[verb]
        leg = Leg(
            cause=cause,
            account=account,
            contract=contract,
            date=date.fromisoformat(day),
            quantity=quantity,
            price=tables.figure(price),
            reference=id,
        )
        by_kind.setdefault(KIND_OF[cause], []).append((commit, leg))
    for kind, commits_and_legs in by_kind.items():
        commits, legs = zip(*commits_and_legs, strict=True)
        if surplus := surplus_indexes(legs):
            yield DoubleBooking(RecordKey(kind, id), commits[0], commits[surplus[0]])
