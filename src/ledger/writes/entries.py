"""Recording and amending entries."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import islice
from typing import get_args

from ...domain import repeats
from ...domain.calendar import is_business_day
from ...domain.codes import WarningCode
from ...domain.entries import KIND_OF, Entry
from ...domain.errors import Caution, ExdateError, Faults, Place, some, spelled
from ...domain.positions import Amended, Leg, Traded
from ...domain.registers import Membership, Price
from ...domain.repeats import Key, Known, Outcome
from ...projections import movements
from ...projections.movements import Posted
from ...results import Recording, Tally
from ..commit.completion import complete, receipt
from ..commit.unit import Unit
from ..queries.doubts import in_closed_series
from .registers import Outcomes, register

Record = Entry | Membership | Price

BATCH = 50_000  # Rows.
_PASSED_OVER: dict[Outcome, tuple[str, WarningCode]] = {
    "stays_cancelled": ("stays cancelled", "stays_cancelled"),
    "stays_amended": ("was amended since, and stays so", "stays_amended"),
}


def numbered(records: Iterable[object] | Record) -> Iterator[tuple[Place, Record]]:
    if isinstance(records, Record):
        raise ExdateError("record takes a list of records, even for one.", "invalid_argument")
    for number, item in enumerate(records, 1):
        if not isinstance(item, Record):
            kinds = ", ".join(kind.__name__ for kind in get_args(Record))
            raise ExdateError(
                f"record {number} is a {type(item).__name__}, not one of {kinds}.",
                "invalid_argument",
            )
        yield ("record", number), item


def record(
    unit: Unit, placed: Iterable[tuple[Place, Record]], faults: Faults, *, amend: bool
) -> Recording:
    recorder = _Recorder(unit, faults, amend)
    stream = iter(placed)
    # Each batch sweeps the indexes once, so batches grow with the book. An amendment is taken
    # whole, since both sides of a trade must change together.
    while recorder.take(islice(stream, None if amend else max(BATCH, len(unit.positions) // 2))):
        unit.flush()
    faults.refuse_if_any()
    recorder.warn()
    complete(unit)
    unit.warnings += in_closed_series(unit.session, unit.number, recorder.last_trades.values())
    return receipt(unit, Recording, tallies=tuple(_tallies(recorder.outcomes)))


def _tallies(counts: Outcomes) -> Iterator[Tally]:
    for kind in sorted({kind for kind, _ in counts}):
        yield Tally(
            kind,
            recorded=counts[kind, "recorded"],
            amended=counts[kind, "amended"],
            unchanged=counts[kind, "unchanged"] + counts[kind, "stays_amended"],
            cancelled=counts[kind, "stays_cancelled"],
        )


class _Recorder:
    def __init__(self, unit: Unit, faults: Faults, amend: bool) -> None:
        self._unit, self._faults, self._amend = unit, faults, amend
        self.outcomes: Outcomes = Counter()
        self.last_trades: dict[str, Leg] = {}
        self._trade_on: dict[date, str] = {}
        self._passed_over: dict[Outcome, list[str]] = defaultdict(list)

    def take(self, batch: Iterable[tuple[Place, Record]]) -> bool:
        """Record a batch. False if it was empty."""
        given: dict[Key, list[Leg]] = {}
        places: dict[Key, Place] = {}
        others: list[tuple[Place, Membership | Price]] = []
        for place, item in batch:
            if isinstance(item, (Membership, Price)):
                others.append((place, item))
                continue
            legs = item.legs()
            key = Key(item.kind, legs[0].reference)
            if key not in given:
                given[key], places[key] = legs, place
            elif both := repeats.combined(given[key], legs):
                given[key] = both
            else:
                clash = repeats.clash(key, spelled(places[key]), given[key], legs)
                self._faults.add(place, ExdateError(clash, "id_reused"))
        if others:
            register(self._unit, others, self._faults, self.outcomes, amend=self._amend)
        if given:
            self._unit.places = places
            self._move(given)
        return bool(given or others)

    def _move(self, given: dict[Key, list[Leg]]) -> None:
        recorded = histories(self._unit, [key.id for key in given])
        new: list[Leg] = []
        old: list[Posted] = []
        for key, legs in given.items():
            if key not in recorded:
                new += legs
                self.outcomes[key.kind, "recorded"] += 1
                continue
            known = _known(recorded[key])
            wanted = self._wanted(key, known, legs)
            new += [leg for leg in wanted if leg not in known.standing]
            old += [p for p in recorded[key] if p.stands and p.leg not in wanted]
        self._unit.undo(old, Amended)
        self._unit.move(new)
        for leg in {(leg.contract, leg.date): leg for leg in new if leg.cause is Traded}.values():
            self._trade_on[leg.date] = leg.reference
            if leg.date >= self.last_trades.get(leg.contract, leg).date:
                self.last_trades[leg.contract] = leg

    def _wanted(self, key: Key, known: Known, given: list[Leg]) -> list[Leg]:
        with self._faults.at(self._unit.places[key]):
            decision = repeats.decide(key, known, given, amend=self._amend)
            self.outcomes[key.kind, decision.outcome] += 1
            if decision.outcome in _PASSED_OVER:
                self._passed_over[decision.outcome].append(str(key))
            return decision.legs
        return known.standing

    def warn(self) -> None:
        for outcome, names in self._passed_over.items():
            why, code = _PASSED_OVER[outcome]
            self._unit.warnings.append(Caution(f"{some(names)}: {why}.", code))
        self._unit.warnings += [
            Caution(
                f"there are trades dated {day}, when the JSE is closed, such as {id}.",
                "market_closed",
            )
            for day, id in sorted(self._trade_on.items())
            if not is_business_day(day)
        ]


def histories(unit: Unit, ids: Sequence[str]) -> dict[Key, list[Posted]]:
    found: dict[Key, list[Posted]] = defaultdict(list)
    for posted in movements.referring_to(unit.session, ids):
        if kind := KIND_OF.get(posted.leg.cause):
            found[Key(kind, posted.leg.reference)].append(posted)
    return found


def _known(history: list[Posted]) -> Known:
    return Known(
        standing=[posted.leg for posted in history if posted.stands],
        versions=[
            [posted.leg for posted in history if posted.commit <= commit < posted.ended]
            for commit in sorted({posted.commit for posted in history})
        ],
    )
