"""Recording entries, prices and memberships, a batch at a time."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import get_args

from ...adapters.store.transactions import hosts_own_errors
from ...domain import repeats
from ...domain.corrections import Amend, Cancel
from ...domain.entries import Entry
from ...domain.errors import ExdateError, Faults, Place, StorageError, spelled
from ...domain.positions import Amended, Leg
from ...domain.registers import Fact, Membership, Price
from ...domain.repeats import Key
from ...projections.movements import Posted
from ...results import Recording
from ...sql.session import Session
from ..commit.completion import complete, receipt
from ..commit.unit import Unit
from .corrections import Corrector, Placed
from .histories import histories, known_from
from .registers import register
from .slips import Watch
from .tally import Tallies

Record = Entry | Membership | Price | Amend | Cancel

BATCH = 100_000  # Rows.


def numbered(
    records: Iterable[object] | Record, session: Session
) -> Iterator[tuple[Place, Record]]:
    if isinstance(records, Record):
        raise ExdateError("record takes a list of records, even for one.", "invalid_argument")
    for number, item in enumerate(hosts(records, session), 1):
        if not isinstance(item, Record):
            kinds = ", ".join(kind.__name__ for kind in get_args(Record))
            raise ExdateError(
                f"record {number} is a {type(item).__name__}, not one of {kinds}.",
                "invalid_argument",
            )
        yield ("record", number), item


def hosts(records: Iterable[object], session: Session) -> Iterator[object]:
    """The host's iterator may use the database too, even our own connection."""
    with hosts_own_errors():
        for record in records:
            if not session.dialect.in_transaction(session.connection):
                break
            yield record
    if not session.dialect.in_transaction(session.connection):
        raise StorageError("the records' iterator ended the transaction. Run verify.")


def record(
    unit: Unit, placed: Iterable[tuple[Place, Record]], faults: Faults, *, amend: bool
) -> Recording:
    recorder, stream = _Recorder(unit, faults, amend), iter(placed)
    # Each batch sweeps the indexes once, so batches grow with the book. An amendment is taken
    # whole, since both sides of a trade must change together.
    while recorder.take(islice(stream, None if amend else max(BATCH, len(unit.positions) // 2))):
        unit.flush()
    faults.refuse_if_any()
    unit.warnings += [*recorder.tallies.warnings(), *recorder.watch.new_accounts()]
    complete(unit)
    unit.warnings += recorder.watch.warnings()
    return receipt(unit, Recording, tallies=tuple(recorder.tallies.rows()))


class _Recorder:
    def __init__(self, unit: Unit, faults: Faults, amend: bool) -> None:
        self._unit, self._faults, self._amend = unit, faults, amend
        self.tallies, self.watch = Tallies(), Watch(unit)

    def take(self, batch: Iterable[tuple[Place, Record]]) -> bool:
        """Record a batch. False if it was empty."""
        facts: list[tuple[Place, Fact]] = []
        entries: list[Placed] = []
        for place, item in batch:
            if isinstance(item, (Membership, Price)):
                facts.append((place, item))
            else:
                entries.append((place, item))
        unit, faults, tallies, amend = self._unit, self._faults, self.tallies, self._amend
        if facts:
            self.watch.see_facts(register(unit, facts, faults, tallies, amend=amend))
        if any(isinstance(item, (Amend, Cancel)) for _, item in entries):
            corrector = Corrector(unit, entries)
            self._enter(corrector.plain_entries())
            self.watch.see_legs(corrector.carry_out(faults, tallies, amend=amend))
        elif entries:
            self._enter(_with_legs(entries))
        return bool(facts or entries)

    def _enter(self, entries: Iterable[tuple[Place, Key, list[Leg]]]) -> None:
        given = self._each_once(entries)
        recorded = histories(self._unit, [key.id for key in given])
        new: list[Leg] = []
        old: list[Posted] = []
        for key, legs in given.items():
            if key not in recorded:
                new += legs
                self.tallies.counts[key.kind, "recorded"] += 1
                continue
            known = known_from(recorded[key])
            with self._faults.at(self._unit.places[key]):
                wanted, outcome = repeats.decide(key, known, legs, amend=self._amend)
                self.tallies.count(key.kind, str(key), outcome)
                new += [leg for leg in wanted if leg not in known.standing]
                old += [p for p in recorded[key] if p.stands and p.leg not in wanted]
                if outcome == "recorded":
                    self.watch.see_other_side(wanted)
        self._unit.undo(old, Amended)
        self._unit.move(new)
        self.watch.see_legs(new)

    def _each_once(self, entries: Iterable[tuple[Place, Key, list[Leg]]]) -> dict[Key, list[Leg]]:
        given: dict[Key, list[Leg]] = {}
        places = self._unit.places = {}
        for place, key, legs in entries:
            if key not in given:
                given[key], places[key] = legs, place
            elif both := repeats.combined(given[key], legs):
                given[key] = both
            else:
                clash = repeats.clash(key, spelled(places[key]), given[key], legs)
                self._faults.add(place, ExdateError(clash, "id_reused"))
        return given


def _with_legs(entries: Iterable[Placed]) -> Iterator[tuple[Place, Key, list[Leg]]]:
    for place, item in entries:
        if not isinstance(item, (Amend, Cancel)):
            legs = item.legs()
            yield place, Key(item.kind, legs[0].reference), legs
