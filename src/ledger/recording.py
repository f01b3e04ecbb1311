"""Recording, amending and cancelling entries. An id is recorded once, however often it is given."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import islice
from typing import get_args

from ..domain import entries
from ..domain.calendar import is_business_day
from ..domain.entries import KIND_OF, Balance, Entry
from ..domain.errors import ExdateError, Faults, Place, quoted, some
from ..domain.positions import Amended, Cancelled, Leg, Traded
from ..domain.registers import Membership, Price
from ..projections import movements
from ..projections.movements import Posted
from ..results import Cancellation, Recording, Tally, Undone
from .registering import Outcomes, register
from .settling import settle
from .unit import Unit

Record = Entry | Membership | Price
Key = tuple[str, str]  # An entry's kind and id.

BATCH = 50_000  # Rows.
_OUTCOMES = ("recorded", "amended", "unchanged", "cancelled")


def numbered(records: Iterable[object] | Record) -> Iterator[tuple[Place, Record]]:
    if isinstance(records, Record):
        raise ExdateError("record takes a list of records, even for one.")
    for number, item in enumerate(records, 1):
        if not isinstance(item, Record):
            kinds = ", ".join(kind.__name__ for kind in get_args(Record))
            raise ExdateError(f"record {number} is a {type(item).__name__}, not one of {kinds}.")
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
    counts = recorder.outcomes
    kinds = sorted({kind for kind, _ in counts})
    tallies = tuple(
        Tally(kind, *(counts[kind, outcome] for outcome in _OUTCOMES)) for kind in kinds
    )
    return Recording(**vars(settle(unit, trades=recorder.last_trades.values())), tallies=tallies)


class _Recorder:
    def __init__(self, unit: Unit, faults: Faults, amend: bool) -> None:
        self._unit, self._faults, self._amend = unit, faults, amend
        self.outcomes: Outcomes = Counter()
        self.last_trades: dict[str, Leg] = {}
        self._trade_on: dict[date, str] = {}
        self._passed_over: dict[str, list[str]] = defaultdict(list)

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
            key = (item.kind, legs[0].reference)
            if key not in given:
                given[key], places[key] = legs, place
            elif both := entries.combined(given[key], legs):
                given[key] = both
            else:
                first = f"{places[key][0]} {places[key][1]}"
                self._faults.add(place, _clash(key, first, given[key], legs))
        if others:
            register(self._unit, others, self._faults, self.outcomes, amend=self._amend)
        if given:
            self._unit.places = places
            self._move(given)
        return bool(given or others)

    def _move(self, given: dict[Key, list[Leg]]) -> None:
        histories = _histories(self._unit, [id for _, id in given])
        new: list[Leg] = []
        old: list[Posted] = []
        for key, legs in given.items():
            if key not in histories:
                new += legs
                self.outcomes[key[0], "recorded"] += 1
                continue
            standing = {p.leg: p for p in histories[key] if p.stands}
            wanted = self._wanted(key, legs, list(standing), histories[key])
            new += [leg for leg in wanted if leg not in standing]
            old += [posted for leg, posted in standing.items() if leg not in wanted]
        self._unit.undo(old, Amended)
        self._unit.move(new)
        for leg in {(leg.contract, leg.date): leg for leg in new if leg.cause is Traded}.values():
            self._trade_on[leg.date] = leg.reference
            if leg.date >= self.last_trades.get(leg.contract, leg).date:
                self.last_trades[leg.contract] = leg

    def _wanted(
        self, key: Key, given: list[Leg], standing: list[Leg], history: list[Posted]
    ) -> list[Leg]:
        """The legs that an id which is already in the ledger should have from now on."""
        kind, id = key
        place, outcome, wanted = self._unit.places[key], "unchanged", standing
        if not standing:
            if any(entries.combined(version, given) for version in _versions(history)):
                outcome = "cancelled"
                self._passed_over["stays cancelled"].append(f"{kind} {id}")
            else:
                was = _clash(key, "cancelled", _versions(history)[-1], given)
                self._faults.add(place, f"{was}\n    A cancelled id cannot be used again.")
        elif both := entries.combined(standing, given):
            wanted, outcome = both, "unchanged" if both == standing else "recorded"
        elif self._amend and (both := entries.amended(standing, given)):
            wanted, outcome = both, "amended"
        elif not self._amend and any(set(given) <= set(v) for v in _versions(history)):
            self._passed_over["was amended since, and stays so"].append(f"{kind} {id}")
        else:
            remedy = "Amend both sides together." if self._amend else "To correct it, add --amend."
            self._faults.add(place, f"{_clash(key, 'recorded', standing, given)}\n    {remedy}")
        self.outcomes[kind, outcome] += 1
        return wanted

    def warn(self) -> None:
        self._unit.warnings += [f"{some(ids)}: {why}." for why, ids in self._passed_over.items()]
        self._unit.warnings += [
            f"there are trades dated {day}, when the JSE is closed, such as {id}."
            for day, id in sorted(self._trade_on.items())
            if not is_business_day(day)
        ]


def _histories(unit: Unit, ids: Sequence[str]) -> dict[Key, list[Posted]]:
    histories: dict[Key, list[Posted]] = defaultdict(list)
    for posted in movements.referring_to(unit.session, ids):
        if kind := KIND_OF.get(posted.leg.cause):
            histories[kind, posted.leg.reference].append(posted)
    return histories


def _versions(history: list[Posted]) -> list[list[Leg]]:
    """An id's legs after each commit that gave it new ones."""
    return [
        [p.leg for p in history if p.commit <= commit < p.ended]
        for commit in sorted({p.commit for p in history})
    ]


def _clash(key: Key, where: str, known: list[Leg], given: list[Leg]) -> str:
    lines = [f"{where}: {leg}" for leg in known] + [f"given: {leg}" for leg in given]
    return "\n    ".join([f"{key[0]} {key[1]} is given again, with other details.", *lines])


def cancel(unit: Unit, id: str, kind: str | None) -> Cancellation:
    kinds = sorted(set(KIND_OF.values()) - {Balance.kind})
    if kind is not None:
        if kind.removesuffix("s") not in kinds:
            raise ExdateError(f"kind {quoted(kind)} must be one of {', '.join(kinds)}.")
        kinds = [kind.removesuffix("s")]
    found = {k: history for (k, _), history in _histories(unit, [id]).items() if k in kinds}
    if not found:
        raise ExdateError(f"there is no {' or '.join(kinds)} with the id {quoted(id)}.")
    if len(found) > 1:
        raise ExdateError(
            f"{id} is the id of {' and of '.join(sorted(found))}. Choose with --kind."
        )
    ((kind, history),) = found.items()
    standing = sorted((p for p in history if p.stands), key=lambda p: p.leg[1:3])
    unit.undo(standing, Cancelled)
    undone = tuple(
        Undone(p.leg.date, p.leg.account, p.leg.contract, p.leg.quantity) for p in standing
    )
    return Cancellation(**vars(settle(unit)), id=id, kind=kind, undone=undone)
