"""The old and new values of the records that one later commit changed for a closed day.

A record counts if it is dated on the day, before the change or after it. A record of an earlier
day counts only if the commit *reached* the day: that is, changed its positions or its money.

For example, Monday and Tuesday are closed, and then Monday's settlement price is amended. Tuesday's
variation starts from that price, so the amendment is in the reports of both days.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import fields
from datetime import date
from decimal import Decimal

from .....adapters.store.mapper import MAPPER
from .....domain.actions.lifecycle import ActionEvent
from .....domain.aggregate import Event
from .....domain.closing import ClosedDaysCorrected, DayClosed
from .....domain.facts.advice_events import AdviceEvent
from .....domain.facts.prices import PriceEvent, PriceRecorded
from .....domain.governance.settings import MARKET, MarketConfigured
from .....domain.market import DEFAULT_MARKET
from .....domain.positions.entries import KIND_OF
from .....domain.positions.movements import Correction, Leg, Movement
from .....domain.valuation.expiry import ExpiryDeclared
from .....presentation.cells import cell_text
from .....presentation.decision_wording import action_after, expiry_declared
from .....results import ChangedRecord
from ....reporting.record_summaries import RecordSummary, summarise_event
from .. import stored_lines
from .day_log import DayLog

_CORRECTION_TOPICS = {cause.TOPIC for cause in Correction.__subclasses__()}
# A stream's kind is its name up to the first colon.
_DATED_KINDS = ("price", "cash", "distribution", "abandonment", "rate")
_OTHER_KINDS = ("action", "allocation", "expiries", "money", MARKET)
# These are paid on their own date, and so cannot change a later day.
_ONLY_OF_THEIR_OWN_DAY = ("cash", "distribution")


def read_commit(
    day_log: DayLog, close: DayClosed, commit_number: int
) -> tuple[list[ChangedRecord], ClosedDaysCorrected | None]:
    """Return the records that a commit changed for the day, and its corrections of closed days."""
    events = list(_events_that_may_count(day_log, commit_number))
    correction = next((event for event in events if isinstance(event, ClosedDaysCorrected)), None)
    rule = _WhatCounts(close, day_log.dates, correction)
    movements = [event for event in events if isinstance(event, Movement)]
    records = list(_changed_entries(day_log, commit_number, movements, rule))
    for event in events:
        if isinstance(event, PriceEvent | AdviceEvent | ActionEvent | ExpiryDeclared):
            records += _changed_fact(day_log, event, rule)
        elif isinstance(event, MarketConfigured) and rule.reached_the_day:
            records += _changed_settings(day_log, event)
    return records, correction


class _WhatCounts:
    """This module's rule for which records count, as it applies to one commit and one closed day.

    Attributes:
        dates: The dates that count as the day, such as a Monday and its weekend.
        reached_the_day: Whether the commit changed the day's positions or its money.
    """

    def __init__(
        self, close: DayClosed, dates: Collection[date], correction: ClosedDaysCorrected | None
    ) -> None:
        self.day = close.date
        self.previous_day = close.previous
        self.dates = dates
        days_reached = set()
        if correction:
            days_reached = {move.date for move in correction.moved}
            days_reached |= {day for day, _ in correction.reached}
        self.reached_the_day = close.date in days_reached

    def counts(self, record_date: date | None) -> bool:
        if record_date in self.dates:
            return True
        return self.reached_the_day and (record_date is None or record_date < self.day)


def _events_that_may_count(day_log: DayLog, commit_number: int) -> Iterator[Event]:
    """Yield a commit's events, without decoding those that are plainly new records of later days.

    One late trade may come in the same file as all of the next day's.
    """
    last_date = day_log.day.isoformat().encode()
    for stream, version, topic, state in _rows_of(day_log, commit_number):
        kind, _, _ = stream.partition(":")
        if kind == "position":
            is_up_to_the_day = stored_lines.date_of_record(state) <= last_date
            is_a_correction = topic in _CORRECTION_TOPICS
            is_derived = (
                topic in stored_lines.DERIVED_TOPICS
            )  # As an adjustment is. It is no entry.
            may_count = not is_derived and (is_up_to_the_day or is_a_correction)
        elif kind in _DATED_KINDS:  # An amendment may have moved it from the day to a later one.
            may_count = version > 1 or stored_lines.date_of_record(state) <= last_date
        else:
            may_count = kind in _OTHER_KINDS
        if may_count:
            yield MAPPER.decode(stream, version, topic, state)


def _rows_of(day_log: DayLog, commit_number: int) -> Iterator[tuple[str, int, str, bytes]]:
    for text in day_log.commits.text_of(commit_number):
        yield from map(stored_lines.split_line, text.removesuffix(b"\n").split(b"\n"))


# Trades, transfers, exercises and balances


def _changed_entries(
    day_log: DayLog, commit_number: int, movements: list[Movement], rule: _WhatCounts
) -> Iterator[ChangedRecord]:
    """Yield a record for each account's side of each entry that was added, amended or cancelled."""
    corrections = [movement for movement in movements if isinstance(movement, Correction)]
    recorded = {
        (movement.originator_id, movement.version): movement.leg
        for movement in [*movements, *_moved_to_later_days(day_log, commit_number, corrections)]
        if movement.leg.cause in KIND_OF
    }
    old_legs: dict[tuple[str, str], list[Leg]] = defaultdict(list)  # By the entry's kind and id.
    new_legs: dict[tuple[str, str], list[Leg]] = defaultdict(list)
    for correction in corrections:
        # One that this very commit recorded was never current, and so is neither old nor new.
        if recorded.pop((correction.originator_id, correction.undoes), None):
            continue
        corrected = day_log.commits.event_at(correction.originator_id, correction.undoes)
        if isinstance(corrected, Movement) and corrected.leg.cause in KIND_OF:
            old_legs[KIND_OF[corrected.leg.cause], corrected.reference].append(corrected.leg)
    for leg in recorded.values():
        new_legs[KIND_OF[leg.cause], leg.reference].append(leg)

    for kind, id in sorted(old_legs.keys() | new_legs.keys()):
        old = old_legs[kind, id]
        new = new_legs[kind, id]
        if any(rule.counts(leg.date) for leg in [*old, *new]):
            for account in sorted({leg.account for leg in [*old, *new]}):
                yield _changed_side(kind, account, old, new)


def _moved_to_later_days(
    day_log: DayLog, commit_number: int, corrections: list[Correction]
) -> Iterator[Movement]:
    """Yield the new movements of the corrected entries that are now dated after the day."""
    corrected_ids = {move.reference for move in corrections if move.date <= day_log.day}
    if not corrected_ids:
        return
    last_date = day_log.day.isoformat().encode()
    for stream, version, topic, state in _rows_of(day_log, commit_number):
        if stream.startswith("position:") and stored_lines.date_of_record(state) > last_date:
            event = MAPPER.decode(stream, version, topic, state)
            if isinstance(event, Movement) and event.reference in corrected_ids:
                yield event


def _changed_side(kind: str, account: str, all_old: list[Leg], all_new: list[Leg]) -> ChangedRecord:
    old = [leg for leg in all_old if leg.account == account]
    new = [leg for leg in all_new if leg.account == account]
    first = (old or new)[0]
    return ChangedRecord(
        kind=kind,
        id=first.reference,
        date=first.date,
        account=account,
        contract=first.contract,
        old="; ".join(map(str, old)) or None,
        new="; ".join(map(str, new)) or None,
        moved_to=new[0].date if new and new[0].date != first.date else None,
    )


# Prices, cash, distributions, rates, abandonments, given allocations, actions and expiries


def _changed_fact(day_log: DayLog, event: Event, rule: _WhatCounts) -> Iterator[ChangedRecord]:
    """Compare an event with the one before it in its stream, and yield the change if it counts."""
    previous = None
    if event.version > 1:
        previous = day_log.commits.event_at(event.originator_id, event.version - 1)
    if not _fact_counts(previous, event, rule):
        return
    # A summary with no text says that the record is not there: not yet made, or taken back.
    new = _summary(event, rule.day)
    old = _summary(previous, rule.day) if previous else new._replace(text=None)
    if old.text == new.text:
        return
    # Like a trade, a cash entry that is moved to another account has a record for each of the two.
    sides = [(old, new)]
    if old.account != new.account:
        sides = [(old, old._replace(text=None)), (new._replace(text=None), new)]
    for old_side, new_side in sides:
        if old_side.text or new_side.text:
            yield ChangedRecord(
                kind=new.kind,
                id=new.id,
                date=old_side.day,
                account=old_side.account,
                contract=old_side.contract,
                old=old_side.text,
                new=new_side.text,
                moved_to=new_side.day if new_side.day != old_side.day else None,
            )


def _fact_counts(previous: Event | None, event: Event, rule: _WhatCounts) -> bool:
    if isinstance(event, ExpiryDeclared):  # It expires every day up to its own.
        return rule.reached_the_day
    versions = [summarise_event(version) for version in (previous, event) if version]
    if versions[0].kind == "rate":  # A rate funds the next business day, and not its own.
        return rule.reached_the_day and versions[0].day == rule.previous_day
    if any(version.day in rule.dates for version in versions):
        return True
    if versions[0].kind in _ONLY_OF_THEIR_OWN_DAY:
        return False
    is_an_older_price = isinstance(event, PriceEvent) and event.settlement.date != rule.previous_day
    if is_an_older_price and _size_in(previous) == _size_in(event):  # Only its size carries on.
        return False
    return any(rule.counts(version.day) for version in versions)


def _size_in(event: Event | None) -> Decimal | None:
    return event.settlement.size if isinstance(event, PriceRecorded) else None


def _summary(event: Event, day: date) -> RecordSummary:
    summary = summarise_event(event)
    if isinstance(event, ActionEvent):
        return summary._replace(text=action_after(event))
    if isinstance(event, ExpiryDeclared):
        return summary._replace(text=expiry_declared(event, day))
    return summary


# Settings


def _changed_settings(day_log: DayLog, event: MarketConfigured) -> Iterator[ChangedRecord]:
    """Yield each setting that changed. `book`, for one, decides how an expiry is assigned."""
    old_settings = DEFAULT_MARKET
    if event.version > 1:
        previous = day_log.commits.event_at(event.originator_id, event.version - 1)
        if isinstance(previous, MarketConfigured):
            old_settings = previous.market
    for setting in fields(old_settings):
        old = getattr(old_settings, setting.name)
        new = getattr(event.market, setting.name)
        if old != new:
            yield ChangedRecord(
                kind="setting",
                id=setting.name,
                date=None,
                account=None,
                contract=None,
                old=cell_text(old) or "none",
                new=cell_text(new) or "none",
            )
