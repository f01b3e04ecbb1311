"""Recording entries, prices and memberships, a batch at a time."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, get_args

from ...adapters.store.callbacks import items_of
from ...domain.corrections.commands import Amend, Cancel
from ...domain.errors import ExdateError, Faults, Place
from ...domain.facts.advice_events import Advice
from ...domain.facts.memberships import Membership
from ...domain.facts.prices import Price
from ...domain.positions.entries import Entry, Trade
from ...results import Recording
from ..commit.completion import complete
from ..commit.unit_of_work import UnitOfWork
from . import facts as recording_facts
from .entries import EntryBatch
from .input_warnings import InputWarnings
from .price_warnings import PriceWarnings
from .prices_and_memberships import register
from .tallies import Tallies

Record = Entry | Membership | Price | Advice | Amend | Cancel

BATCH = 100_000  # Rows.


def numbered(
    records: Iterable[object] | Record, unit: UnitOfWork
) -> Iterator[tuple[Place, Record]]:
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
    unit: UnitOfWork, placed: Iterable[tuple[Place, Record]], faults: Faults, *, amend: bool
) -> Recording:
    stream, tallies, doubtful, batch = iter(placed), Tallies(), InputWarnings(unit), None
    caused, advised = PriceWarnings(unit), list[tuple[Place, Any]]()
    while True:
        # Each batch sweeps the indexes once, so batches grow with the book. An amendment is taken
        # whole, since both sides of a trade must change together.
        size = None if amend else max(BATCH, len(unit.footprint.positions) // 2)
        facts, entries, steps = _sorted(islice(stream, size))
        if not (facts or entries or steps):
            break
        advised += steps
        if facts:
            doubtful.see_facts(changed := register(unit, facts, faults, tallies, amend=amend))
            caused.see(facts=changed)
        if entries:
            batch = None  # Its memory is free for the next.
            batch = EntryBatch(unit, entries)
            doubtful.see_legs(legs := batch.enter(faults, tallies, amend=amend))
            caused.see(legs)
            doubtful.see_changed(batch.changed)
        unit.flush()
    changed_advices = recording_facts.record_facts(unit, advised, faults, tallies, amend=amend)
    faults.refuse_if_any()
    unit.warn(*tallies.warnings(), *doubtful.new_accounts())
    completed = complete(unit, place_of=batch.place_of if batch else None)
    unit.warn(
        *doubtful.warnings(), *caused.warnings(), *recording_facts.warnings(unit, changed_advices)
    )
    return completed.receipt(Recording, tallies=tuple(tallies.rows()))


def _sorted(batch: Iterable[tuple[Place, Record]]) -> tuple[list[Any], list[Any], list[Any]]:
    """Into facts, entries and advices."""
    facts, entries, steps = [], [], []
    for placed in batch:
        if isinstance(item := placed[1], (Membership, Price)):
            facts.append(placed)
        elif type(item) is not Trade and recording_facts.is_a_step(item):
            steps.append(placed)
        else:
            entries.append(placed)
    return facts, entries, steps
