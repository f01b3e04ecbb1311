"""Recording entries, prices and memberships, a batch at a time."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import get_args

from ...adapters.store.hosts_code import items_of
from ...domain.corrections import Amend, Cancel
from ...domain.entries import Entry
from ...domain.errors import ExdateError, Faults, Place
from ...domain.registers import Fact, Membership, Price
from ...results import Recording
from ..commit.completion import complete
from ..commit.unit import Unit
from .corrections import Batch, Placed
from .findings import Caused
from .input_warnings import InputWarnings
from .registers import register
from .tally import Tallies

Record = Entry | Membership | Price | Amend | Cancel

BATCH = 100_000  # Rows.


def numbered(records: Iterable[object] | Record, unit: Unit) -> Iterator[tuple[Place, Record]]:
    if isinstance(records, Record):
        raise ExdateError("record takes a list of records, even for one.", "invalid_argument")
    for number, item in enumerate(items_of(unit.session, records), 1):
        if not isinstance(item, Record):
            kinds = ", ".join(kind.__name__ for kind in get_args(Record))
            raise ExdateError(
                f"record {number} is a {type(item).__name__}, not one of {kinds}.",
                "invalid_argument",
            )
        yield ("record", number), unit.market.redated(item)


def record(
    unit: Unit, placed: Iterable[tuple[Place, Record]], faults: Faults, *, amend: bool
) -> Recording:
    stream, tallies, doubtful, batch = iter(placed), Tallies(), InputWarnings(unit), None
    caused = Caused(unit)
    while True:
        # Each batch sweeps the indexes once, so batches grow with the book. An amendment is taken
        # whole, since both sides of a trade must change together.
        size = None if amend else max(BATCH, len(unit.footprint.positions) // 2)
        facts, entries = _sorted(islice(stream, size))
        if not (facts or entries):
            break
        if facts:
            doubtful.see_facts(changed := register(unit, facts, faults, tallies, amend=amend))
            caused.see(facts=changed)
        if entries:
            batch = None  # Its memory is free for the next.
            batch = Batch(unit, entries)
            doubtful.see_legs(legs := batch.enter(faults, tallies, amend=amend))
            caused.see(legs)
            doubtful.see_changed(batch.changed)
        unit.flush()
    faults.refuse_if_any()
    unit.warn(*tallies.warnings(), *doubtful.new_accounts())
    completed = complete(unit, place_of=batch.place_of if batch else None)
    unit.warn(*doubtful.warnings(), *caused.warnings())
    return completed.receipt(Recording, tallies=tuple(tallies.rows()))


def _sorted(batch: Iterable[tuple[Place, Record]]) -> tuple[list[tuple[Place, Fact]], list[Placed]]:
    facts: list[tuple[Place, Fact]] = []
    entries: list[Placed] = []
    for place, item in batch:
        if isinstance(item, (Membership, Price)):
            facts.append((place, item))
        else:
            entries.append((place, item))
    return facts, entries
