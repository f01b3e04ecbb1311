"""The records of a proposal as lines, each compared with what the ledger had when it was made.

A proposal stores only its input. There, a row that amends a trade looks like one that repeats it,
and a cancellation may be no more than an id. So each record is looked up, to tell the approver what
it asks for and what is at stake.

This only labels the input. What a write does is decided by `domain/corrections/`, and the receipt
has its counts. Where an old file's corrections are sent again, a line may be labelled as a change
although the write passes over it. A line that changes anything is never labelled as a repeat.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ...domain.commits import UNDONE, CommitUndone, UndoneCommits
from ...domain.corrections.commands import Amend, Cancel, key_of
from ...domain.corrections.resubmission import combined
from ...domain.facts.abandonments import Abandonment
from ...domain.facts.allocations import GivenAllocation
from ...domain.facts.cash import Cash, Distribution
from ...domain.facts.memberships import Membership
from ...domain.facts.prices import Price
from ...domain.facts.rates import Rate
from ...domain.facts.versioning import FACT_KINDS, Fact, RecordKey, adds_a_size, filled_in, replaces
from ...domain.positions.entries import KIND_OF, Entry, Exercise, Trade
from ...domain.positions.movements import Leg
from ...results.proposals import ProposalLine, ProposedChange
from ..commit.repositories import FactRepository
from ..recording.record import Record
from ..view.ledger_view import LedgerView

_KINDS_RECORDED_AGAIN = (Distribution.kind, Rate.kind)  # They have no id that a cancellation ends.
_Details = list[Any]
"""What a record says: an entry's legs, or a fact alone in a list. It is empty once cancelled."""


def record_lines(view: LedgerView, records: Sequence[Record], *, amend: bool) -> list[ProposalLine]:
    """Return a line for each record. `view` is the ledger just before the proposal was made."""
    comparison = _Comparison(view, records, amend=amend)
    return [comparison.line_for(number, record) for number, record in enumerate(records, 1)]


class _Comparison:
    """Takes the records in order, so that each is compared with what the earlier ones left."""

    def __init__(self, view: LedgerView, records: Sequence[Record], *, amend: bool) -> None:
        self._amend = amend
        # A correction may have an id of its own, its `report_id`. A later correction may name the
        # record by that, so `_ids_by_report` maps each such id to the record's.
        named = {record.key.id for record in records if isinstance(record, Amend | Cancel)}
        self._ids_by_report = {
            RecordKey(note.kind, note.report): note.id
            for note, commit in view.corrections.notes(named)
            if commit <= view.commit_number
        }
        keys = set(map(key_of, records))
        keys.update(RecordKey(report.kind, id) for report, id in self._ids_by_report.items())
        # A record that the ledger never had is absent from this. A cancelled one has an empty list.
        self._known = _known_entries(view, keys) | dict(_known_facts(view, keys))
        # These two are about the proposal's own records so far.
        self._amended: set[RecordKey] = set()
        self._with_a_cancellation: set[RecordKey] = set()

    def line_for(self, number: int, record: Record) -> ProposalLine:
        key = key_of(record)
        if isinstance(record, Amend | Cancel):
            key = self._key_meant_by(record)
        if isinstance(record, Cancel):
            return self._cancellation(number, key, record)

        entry_or_fact = record.entry if isinstance(record, Amend) else record
        given = _details_of(entry_or_fact)
        known = self._known.get(key, [])
        change = self._change(key, given, is_an_amendment=isinstance(record, Amend))
        line = _line(number, key, change, given)
        if isinstance(entry_or_fact, Trade) and entry_or_fact.attributes:
            line = replace(line, attributes=entry_or_fact.attributes)
        if change == "repeat":
            return line
        if change == "new":
            self._known[key] = given if key.kind in FACT_KINDS else known + given
            return line
        self._known[key] = given
        self._amended.add(key)
        old = _line(number, key, change, known)
        return replace(
            line,
            before=old.details,
            quantity_before=old.quantity,
            price_before=old.price,
            value_before=old.value,
        )

    def _key_meant_by(self, correction: Amend | Cancel) -> RecordKey:
        key = correction.key
        if key not in self._known:
            key = RecordKey(key.kind, self._ids_by_report.get(key, key.id))
        if correction.report_id:
            self._ids_by_report[RecordKey(key.kind, correction.report_id)] = key.id
        return key

    def _change(self, key: RecordKey, given: _Details, *, is_an_amendment: bool) -> ProposedChange:
        known = self._known.get(key)
        if known is None:
            return "new"
        if not known:
            # It is cancelled. It can be booked again only after a cancellation in this same
            # proposal, or if it is a distribution or a rate.
            is_booked_again = key in self._with_a_cancellation or key.kind in _KINDS_RECORDED_AGAIN
            return "new" if is_booked_again else "repeat"
        if key.kind in FACT_KINDS:
            completed = filled_in(given[0], known[0])
            is_known = completed == known[0]
            amends_the_size = self._amend and adds_a_size(completed, known[0])
            only_adds = not (amends_the_size or replaces(completed, known[0]))
        elif is_an_amendment:  # It replaces all of an entry, but one side of a trade will do.
            is_one_side = key.kind == Trade.kind and set(given) < set(known)
            is_known = is_one_side or set(given) == set(known)
            only_adds = False
        else:
            is_known = set(given) <= set(known)
            only_adds = combined(known, given) is not None  # As a trade's other side does.
        if is_known:
            return "repeat"
        if only_adds and key not in self._amended:
            return "new"
        # Other details, with no leave to amend, were accepted only as an old file sent again.
        may_amend = self._amend or is_an_amendment or key in self._amended
        return "amend" if may_amend else "repeat"

    def _cancellation(self, number: int, key: RecordKey, cancel: Cancel) -> ProposalLine:
        known = self._known.get(key)
        is_cancelled_already = known == []
        self._known[key] = []
        self._with_a_cancellation.add(key)
        self._amended.discard(key)
        if is_cancelled_already:
            details = "its cancellation"
            return ProposalLine(
                line=number, kind=key.kind, change="repeat", id=key.id, details=details
            )
        given = _details_of(cancel.entry) if cancel.entry else []
        return _line(number, key, "cancel", known or given)


def _known_entries(view: LedgerView, keys: set[RecordKey]) -> dict[RecordKey, _Details]:
    """Return the legs that each entry had at the view's commit. An unknown one is left out."""
    ids = {key.id for key in keys if key.kind not in FACT_KINDS}
    commit = view.commit_number
    movements = [m for m in view.movements.with_references(ids) if m.commit <= commit]
    # An entry whose recording was undone is as if it had never been known.
    undone = _commits_undone(view) if movements else set()
    known: dict[RecordKey, _Details] = {}
    for movement in movements:
        kind = KIND_OF.get(movement.leg.cause)
        if kind is None:  # A correction, or a derived movement.
            continue
        key = RecordKey(kind, movement.leg.reference)
        if commit < movement.ended:  # No correction had ended it by then.
            known.setdefault(key, []).append(movement.leg)
        elif movement.commit not in undone and movement.ended not in undone:
            known.setdefault(key, [])
    for legs in known.values():
        legs.sort(key=_as_an_entry_lists_them)
    return known


def _commits_undone(view: LedgerView) -> set[int]:
    """Return the commits that had been undone at the view's commit, and those that undid them."""
    undos = view.log.stream_at(CommitUndone, UNDONE, view.commit_number)
    return {number for undo in undos for number in (undo.commit, undo.by)}


def _as_an_entry_lists_them(leg: Leg) -> tuple[int, bool, str]:
    """Order legs as `Entry.legs` does: a buyer, a giver or an option comes first."""
    return list(KIND_OF).index(leg.cause), leg.quantity < 0, leg.account


def _known_facts(view: LedgerView, keys: set[RecordKey]) -> Iterator[tuple[RecordKey, _Details]]:
    fact_keys = [key for key in keys if key.kind in FACT_KINDS]
    for key, version in FactRepository(view, UndoneCommits).versions_in_force(fact_keys).items():
        yield key, [] if version.is_cancelled else [version.fact]


def _details_of(record: Entry | Fact) -> _Details:
    return record.legs() if isinstance(record, Entry) else [record]


def _line(number: int, key: RecordKey, change: ProposedChange, details: _Details) -> ProposalLine:
    figures: dict[str, Any] = {}
    if details and key.kind in FACT_KINDS:
        figures = _figures_of_a_fact(details[0])
    elif details:
        figures = _figures_of_an_entry(key.kind, details)
    text = ", ".join(map(str, details))
    return ProposalLine(
        line=number, kind=key.kind, change=change, id=key.id, details=text, **figures
    )


def _figures_of_an_entry(kind: str, legs: Sequence[Leg]) -> dict[str, Any]:
    first = legs[0]
    figures = {
        "date": first.date,
        "account": first.account,
        "contract": first.contract,
        "quantity": first.quantity,
    }
    if kind == Exercise.kind:  # It has no price of its own, and its second leg is no other side.
        return figures
    counterparty = legs[1].account if len(legs) > 1 else None
    return figures | {"counterparty": counterparty, "price": first.price}


def _figures_of_a_fact(fact: Fact) -> dict[str, Any]:
    match fact:
        case Price():
            return {"date": fact.date, "contract": fact.contract, "price": fact.price}
        case Distribution():
            return {"date": fact.date, "contract": fact.contract, "price": fact.amount}
        case Rate():
            return {"date": fact.date, "price": fact.rate}
        case Cash():
            return {"date": fact.date, "account": fact.account, "value": fact.amount}
        case Membership():
            return {"date": fact.start, "account": fact.account}
        case GivenAllocation():
            added = fact.after - fact.before
            return {"account": fact.account, "contract": fact.contract, "quantity": added}
        case Abandonment():
            position = {"account": fact.account, "contract": fact.contract}
            return position | {"date": fact.date, "quantity": -fact.quantity}
