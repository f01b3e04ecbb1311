"""Recording entries and facts, in one commit or not at all."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, ClassVar, NamedTuple, Self, get_args

from ...adapters.store.callbacks import hosts_own_errors, items_of
from ...domain.corrections.commands import Amend, Cancel
from ...domain.errors import ExdateError, Faults, Place
from ...domain.facts.memberships import Membership
from ...domain.facts.prices import Price
from ...domain.facts.versioning import FACT_KINDS, Fact, RecordKey
from ...domain.positions.entries import Entry, Trade
from ...results import Recording
from ..commit.command import Command, handler_of
from ..commit.committer import MOST_RECORDS_TRIED_FIRST, WriteOptions
from ..commit.completion import Completed, complete
from ..commit.unit_of_work import UnitOfWork
from .entries import EntryBatch, PlacedEntry
from .facts import PlacedFact, record_facts
from .input_review import InputReview

Record = Entry | Fact | Amend | Cancel
BATCH = 100_000  # Records.


@dataclass(frozen=True)
class RecordAll(Command[Recording]):
    name: ClassVar[str] = "record"
    result_type: ClassVar = Recording
    flags_in_text: ClassVar = ("amend",)

    records: Iterable[Record]
    amend: bool = False

    @classmethod
    def of(cls, records: Iterable[Record], options: WriteOptions, *, amend: bool) -> Self:
        if isinstance(records, Record):
            raise ExdateError("record takes a list of records, even for one.", "invalid_argument")
        return cls(readable_again(records, options), amend)

    @property
    def subject(self) -> None:
        return None

    @property
    def record_count(self) -> float:
        return count_of(self.records)


def readable_again(items: Iterable[Any], options: WriteOptions) -> Iterable[Any]:
    """Return the caller's items as a list, if the write may go through them more than once.

    Any iterable but a list or a tuple may be empty the second time. A write goes through its items
    again if it is proposed, if it has a request id, or if it is small enough to be tried on a
    scratch ledger first. For any other write they are left as they are, to be read in batches.
    """
    is_kept = options.propose or options.request_id is not None
    if type(items) in (list, tuple):
        return items
    with hosts_own_errors():
        return list(items) if is_kept or count_of(items) <= MOST_RECORDS_TRIED_FIRST else items


def count_of(items: Iterable[Any]) -> float:
    return len(items) if isinstance(items, Collection) else math.inf


@handler_of(RecordAll)
def record_all(unit_of_work: UnitOfWork, command: RecordAll) -> Recording:
    faults = Faults()
    placed: Iterable[tuple[Place, Record]] = _checked_and_dated(unit_of_work, command, faults)
    if unit_of_work.is_proposal:  # A time is stored as its date in this market's zone.
        placed = list(placed)
        unit_of_work.command_to_propose = replace(command, records=[item for _, item in placed])
    return record_placed(unit_of_work, placed, faults, amend=command.amend)


def _checked_and_dated(
    unit_of_work: UnitOfWork, command: RecordAll, faults: Faults
) -> Iterator[tuple[Place, Record]]:
    """Yield each record with its place, and with any timestamp turned into the market's date."""
    for number, item in enumerate(items_of(unit_of_work.log.session, command.records), 1):
        if not isinstance(item, Record):
            kinds = ", ".join(kind.__name__ for kind in get_args(Record))
            raise ExdateError(
                f"record {number} is a {type(item).__name__}, not one of {kinds}.",
                "invalid_argument",
            )
        place = ("record", number)
        try:
            dated = unit_of_work.market.redated(item)
        except ExdateError as error:
            faults.add(place, error)
        else:
            yield place, dated


def record_placed(
    unit_of_work: UnitOfWork,
    placed: Iterable[tuple[Place, Record]],
    faults: Faults,
    *,
    amend: bool,
    files_by_origin: Mapping[str, str] | None = None,
) -> Recording:
    """Record items that each come with their place in the input, and complete the write.

    `faults` may get more while `placed` is read. `record_facts` explains `files_by_origin`.
    """
    review = InputReview(unit_of_work)
    completed = record_and_complete(
        unit_of_work, placed, faults, review, amend=amend, files_by_origin=files_by_origin
    )
    unit_of_work.warn(*review.warnings_after_completion())
    return completed.receipt(Recording, tallies=tuple(review.tallies.rows()))


def record_and_complete(
    unit_of_work: UnitOfWork,
    placed: Iterable[tuple[Place, Record]],
    faults: Faults,
    review: InputReview,
    *,
    amend: bool,
    files_by_origin: Mapping[str, str] | None = None,
) -> Completed:
    """Do all the work of `record_placed` but its receipt, and show `review` what is new."""
    remaining = iter(placed)
    tallies_of = review.tallies_of
    other_facts: list[PlacedFact] = []
    entry_batch: EntryBatch | None = None
    earlier_places: dict[RecordKey, Place | None] = {}  # Of the batches before `entry_batch`.
    while not (batch := _next_batch(unit_of_work, remaining, amend=amend)).is_empty:
        other_facts += batch.other_facts
        if batch.prices_and_memberships:
            facts = record_facts(
                unit_of_work, batch.prices_and_memberships, faults, tallies_of, amend=amend
            )
            review.add_prices_and_memberships(facts)
        if batch.entries:
            if entry_batch:
                earlier_places |= entry_batch.places_that_limits_may_refuse()
            entry_batch = None  # Free the last one's memory before the next is built.
            entry_batch = EntryBatch(unit_of_work, batch.entries)
            review.add_legs(entry_batch.record(faults, tallies_of, amend=amend))
            review.add_changed_entries(entry_batch.changed_entries)
        unit_of_work.flush()
        del batch
        if not unit_of_work.is_proposal_or_approval:  # See `_batch_size`.
            unit_of_work.free_positions_if_many()

    # These come last, so that all the instructions about one id are taken together.
    changed_facts = record_facts(
        unit_of_work, other_facts, faults, tallies_of, amend=amend, files_by_origin=files_by_origin
    )
    faults.refuse_if_any()
    review.add_other_facts(changed_facts)
    unit_of_work.warn(*review.warnings_before_completion())

    def place_of(key: RecordKey) -> Place | None:
        in_the_last_batch = entry_batch.place_of(key) if entry_batch else None
        return in_the_last_batch or earlier_places.get(key)

    return complete(unit_of_work, place_of=place_of)


class _SortedBatch(NamedTuple):
    prices_and_memberships: list[PlacedFact]
    entries: list[PlacedEntry]
    other_facts: list[PlacedFact]

    @property
    def is_empty(self) -> bool:
        return not (self.prices_and_memberships or self.entries or self.other_facts)


def _batch_size(unit_of_work: UnitOfWork) -> int:
    """Return how many records to take next.

    The batches decide the order of the events, and a proposal's digest covers that order. Stored
    proposals were made with batches that grow with the positions moved, so this must not change.
    Such a write keeps all its positions loaded, as it does its records.
    """
    if unit_of_work.is_proposal_or_approval:
        return max(BATCH, len(unit_of_work.positions) // 2)
    return BATCH


def _next_batch(
    unit_of_work: UnitOfWork, remaining: Iterator[tuple[Place, Any]], *, amend: bool
) -> _SortedBatch:
    # An amendment is taken whole, since both sides of a trade must change together.
    size = None if amend else _batch_size(unit_of_work)
    batch = _SortedBatch([], [], [])
    for placed in islice(remaining, size):
        item = placed[1]
        if type(item) is Trade:  # By far the most usual, so it is tested first.
            batch.entries.append(placed)
        elif isinstance(item, (Membership, Price)):
            batch.prices_and_memberships.append(placed)
        elif (item.key if isinstance(item, (Amend, Cancel)) else item).kind in FACT_KINDS:
            batch.other_facts.append(placed)
        else:
            batch.entries.append(placed)
    return batch
