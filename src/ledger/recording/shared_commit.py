"""Recording the input of several callers in one commit, with a receipt for each.

All their records go through `record_and_complete` together, as if one caller had sent them. Each
record has a key, such as a trade's id, and no two calls in a commit have the same one. So every
tally, new leg and new fact can be traced to its call, and each call is warned only of its own.

Some outcomes cannot be traced to one call: a restatement, money that moves on a closed day, or a
warning about the ledger as a whole. Then, as for any refusal, `CannotShare` rolls the commit back,
and the calls are tried again in smaller groups. A call that is alone is an ordinary write.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import ClassVar, NamedTuple

from ...domain.corrections.commands import Amend, Cancel
from ...domain.errors import ExdateError, Faults, LedgerWarning, Place, format_place
from ...domain.facts.versioning import Fact, RecordKey, fact_key
from ...domain.positions.book import PositionKey
from ...domain.positions.entries import KIND_OF, Entry, Trade
from ...domain.positions.movements import Leg
from ...results import Receipt, Recording
from ..commit.command import Command, handler_of
from ..commit.idempotency import Request, UsedRequestIds
from ..commit.unit_of_work import UnitOfWork
from .input_review import InputReview
from .record import Record, record_and_complete
from .tallies import Tallies

MOST_RECORDS_SHARED = 1_000
"""In one shared commit. It is below the size at which `ControlWarnings` stops checking a write."""

_PLACE = "call"  # The `Place` of every record of the third call is ("call", 2).


class SharedCall(NamedTuple):
    records: Sequence[Record]
    request: Request[Recording] | None


def can_share_a_commit(records: Sequence[object], *, amend: bool) -> bool:
    """Tell whether a call may share a commit with others.

    A correction never does. Its commit's reason says that it is one, and it can be undone alone.
    """
    return (
        not amend
        and len(records) <= MOST_RECORDS_SHARED
        and all(isinstance(record, Record) for record in records)
        and not any(isinstance(record, (Amend, Cancel)) for record in records)
    )


class CannotShare(Exception):
    """The calls cannot all be in one commit. Nothing was stored.

    Attributes:
        refused: The indexes of the calls that are known to be at fault. It may be empty.
    """

    def __init__(self, refused: Collection[int] = ()) -> None:
        self.refused = refused


@dataclass(frozen=True, kw_only=True)
class SharedRecording(Receipt):
    """The outcome of a shared commit. Each call is known by its index among the command's calls.

    A call that is in neither `recorded` nor `repeats` is about the same record or position as
    an earlier call. It was left out, and can share a later commit.

    Attributes:
        recorded: The calls that were carried out, each with its receipt, which has no commit yet.
        repeats: The calls that were left out because their request ids are used.
        used_ids: What the log had under the calls' request ids.
    """

    recorded: dict[int, Recording]
    repeats: list[int]
    used_ids: UsedRequestIds = field(repr=False)

    def receipt_of(self, index: int) -> Recording:
        """Return a call's final receipt. A call that changed nothing has no commit, as ever."""
        own = self.recorded[index]
        if not own.changed:
            return own
        # The commit's own warnings are about the calendar, and so concern every writer.
        return replace(own, commit=self.commit, warnings=(*own.warnings, *self.warnings))


@dataclass(frozen=True)
class RecordTogether(Command[SharedRecording]):
    """The calls of `record` that share a commit. It is never proposed, and so never stored."""

    name: ClassVar[str] = "record"  # So the setting `approval` treats it as any other `record`.

    calls: Sequence[SharedCall]

    @property
    def text(self) -> str:
        return "record --batch"

    def note_requests(self, unit_of_work: UnitOfWork, result: SharedRecording) -> None:
        for index, receipt in result.recorded.items():
            request = self.calls[index].request
            if request and receipt.changed:
                reply = result.receipt_of(index)
                unit_of_work.save(result.used_ids.note(request, unit_of_work.commit_number, reply))


@handler_of(RecordTogether)
def record_together(unit_of_work: UnitOfWork, command: RecordTogether) -> SharedRecording:
    try:
        return _record_together(unit_of_work, command.calls)
    except Exception as error:  # Whatever it is, it must reach only the call that causes it.
        named = {fault.place for fault in error.faults} if isinstance(error, ExdateError) else set()
        indexes = range(len(command.calls))
        refused = [index for index in indexes if format_place((_PLACE, index)) in named]
        raise CannotShare(refused) from error


def _record_together(unit_of_work: UnitOfWork, calls: Sequence[SharedCall]) -> SharedRecording:
    faults = Faults()
    used_ids = UsedRequestIds(unit_of_work.log, (call.request.id for call in calls if call.request))
    repeats = [
        index
        for index, call in enumerate(calls)
        if call.request and not used_ids.is_new(call.request)
    ]
    review = _SharedReview(unit_of_work)
    request_ids: set[str] = set()
    placed: list[tuple[Place, Record]] = []
    for index, call in enumerate(calls):
        if index in repeats or (call.request and call.request.id in request_ids):
            continue
        records = _dated(unit_of_work, call.records, (_PLACE, index), faults)
        if review.admit(index, records):
            placed += [((_PLACE, index), record) for record in records]
            if call.request:
                request_ids.add(call.request.id)

    completed = record_and_complete(unit_of_work, placed, faults, review, amend=False)
    if completed.restated or completed.money_moved or unit_of_work.warnings:
        raise CannotShare
    return completed.receipt(
        SharedRecording, recorded=dict(review.receipts()), repeats=repeats, used_ids=used_ids
    )


def _dated(
    unit_of_work: UnitOfWork, records: Iterable[Record], place: Place, faults: Faults
) -> list[Record]:
    """Return records with any timestamp turned into the market's date, or none if that fails."""
    try:
        return [unit_of_work.market.redated(record) for record in records]
    except ExdateError as error:
        faults.add(place, error)
        return []


@dataclass
class _OwnInput:
    """What one call of a shared commit has recorded."""

    has_only_trades: bool
    tallies: Tallies = field(default_factory=Tallies)
    prices_and_memberships: list[Fact] = field(default_factory=list)
    legs: list[Leg] = field(default_factory=list)
    changed_entries: list[Sequence[Leg]] = field(default_factory=list)
    other_facts: list[Fact] = field(default_factory=list)

    def warnings_after_completion(self, unit_of_work: UnitOfWork) -> list[LedgerWarning]:
        review = InputReview(unit_of_work)
        review.add_prices_and_memberships(self.prices_and_memberships)
        review.add_legs(self.legs)
        review.add_changed_entries(self.changed_entries)
        review.add_other_facts(self.other_facts)
        return review.warnings_after_completion()


class _SharedReview(InputReview):
    """Reviews the input as a whole, and also keeps each call's part of it apart."""

    def __init__(self, unit_of_work: UnitOfWork) -> None:
        super().__init__(unit_of_work)
        self._by_index: dict[int, _OwnInput] = {}
        self._by_key: dict[RecordKey, _OwnInput] = {}
        self._trade_dates: set[date] = set()
        self._limited_positions: set[PositionKey] = set()

    def admit(self, index: int, records: Sequence[Record]) -> bool:
        """Take a call in, unless it shares a record's key or a limited position with another.

        See `_limited_positions` for those.
        """
        keys = [_key_of(record) for record in records]
        limited_positions = _limited_positions(records)
        if self._by_key.keys() & keys or self._limited_positions & limited_positions:
            return False
        self._limited_positions |= limited_positions
        trade_dates = [record.trade_date for record in records if isinstance(record, Trade)]
        self._trade_dates.update(trade_dates)
        own = _OwnInput(has_only_trades=len(trade_dates) == len(records))
        self._by_index[index] = own
        self._by_key |= dict.fromkeys(keys, own)
        return True

    def tallies_of(self, key: RecordKey) -> Tallies:
        return self._by_key[key].tallies

    def add_prices_and_memberships(self, facts: Sequence[Fact]) -> None:
        super().add_prices_and_memberships(facts)
        for fact in facts:
            self._by_key[fact_key(fact)].prices_and_memberships.append(fact)

    def add_other_facts(self, facts: Sequence[Fact]) -> None:
        # The review as a whole is only a short cut for trades (see `receipts`), and needs none.
        for fact in facts:
            self._by_key[fact_key(fact)].other_facts.append(fact)

    def add_legs(self, legs: Sequence[Leg]) -> None:
        super().add_legs(legs)
        for leg in legs:
            self._owner_of(leg).legs.append(leg)

    def add_changed_entries(self, entries: Sequence[Sequence[Leg]]) -> None:
        super().add_changed_entries(entries)
        for legs in entries:
            self._owner_of(legs[0]).changed_entries.append(legs)

    def receipts(self) -> Iterator[tuple[int, Recording]]:
        """Yield each admitted call's index and receipt. Call it once the write is complete.

        Working a call's warnings out takes several queries, and most trades have none. So if one
        day's trades have no warning when taken together, they are not looked at call by call. That
        does not hold over several days, of which only each contract's latest trade is checked.
        """
        has_no_warning = len(self._trade_dates) == 1 and not self.warnings_after_completion()
        for index, own in self._by_index.items():
            warnings = list(own.tallies.warnings())
            if not (has_no_warning and own.has_only_trades):
                warnings += own.warnings_after_completion(self._unit_of_work)
            tallies = tuple(own.tallies.rows())
            receipt = Recording(
                commit=None,
                changed=any(tally.recorded or tally.amended for tally in tallies),
                restated=(),
                warnings=tuple(warnings),
                tallies=tallies,
            )
            yield index, receipt

    def _owner_of(self, leg: Leg) -> _OwnInput:
        return self._by_key[RecordKey(KIND_OF[leg.cause], leg.reference)]


def _limited_positions(records: Sequence[Record]) -> set[PositionKey]:
    """Return all the positions that a call moves, unless its only entries are trades.

    Other entries are limited by the position: a transfer or an exercise may not take more than is
    held. That is checked against what the whole commit leaves. So two calls that each move what
    the other brings would pass together, though neither could come first.
    """
    entries = [record for record in records if isinstance(record, Entry)]
    if all(isinstance(entry, Trade) for entry in entries):
        return set()
    return {(leg.account, leg.contract) for entry in entries for leg in entry.legs()}


def _key_of(record: Record) -> RecordKey:
    if isinstance(record, Trade):  # By far the most usual, so its legs are not built.
        return RecordKey(Trade.kind, record.trade_id)
    if isinstance(record, Entry):
        return RecordKey(record.kind, record.legs()[0].reference)
    return record.key if isinstance(record, (Amend, Cancel)) else fact_key(record)
