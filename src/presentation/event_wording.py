"""How the events of a commit read, as sentences."""

from collections.abc import Iterable, Iterator

from .. import events
from ..domain.actions.lifecycle import predecessor_named_by
from ..domain.money_format import format_money
from .action_wording import headline
from .cells import cell_text
from .receipt_wording import settings

_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def describe_events(commit_events: Iterable[events.Event], currency: str) -> list[str]:
    """Return what some events did, besides moving positions. Movements belong in a table."""
    return [sentence for event in commit_events for sentence in _sentences(event, currency)]


def _sentences(event: events.Event, currency: str) -> Iterator[str]:
    verb = event.verb.capitalize()
    match event:
        case events.ActionEvent(action=action):
            yield f"{verb} {headline(action)}."
            if predecessor := predecessor_named_by(event):
                yield f"{action.id} replaces {predecessor}."
        case events.PriceRecorded(settlement=price) | events.PriceRemoved(settlement=price):
            yield f"{verb} the price of {price}."
        case events.MembershipRecorded() | events.MembershipRemoved():
            yield f"{verb} {event.membership}."
        case events.ExpiryDeclared(through=through):
            yield f"Expired the contracts up to {through}."
        case events.DayClosed():
            yield f"Closed {event.date}, for {len(event.dues)} accounts."
            for finding in event.overridden:
                yield f"Overrode a finding: {finding.message}"
        case events.ClosedDaysCorrected():
            for change in event.moved:
                where = f" in {change.contract}" if change.contract else ""
                what = f"{change.account}'s {change.cause}{where} on {change.date}"
                yield f"Changed {what} by {format_money(change.amount, currency)}."
        case events.ClosureDeclared():
            yield f"Declared the market {'open' if event.withdrawn else 'closed'} on {event.date}."
        case events.OpeningDeclared():
            yield f"Declared the market {'closed' if event.withdrawn else 'open'} on {event.date}."
        case events.CalendarRecorded():
            yield from _calendar_sentences(event)
        case events.MarketConfigured(market=market):
            pairs = [f"{setting.label} {cell_text(setting.value)}" for setting in settings(market)]
            yield f"Configured the market: {'; '.join(pairs)}."
        case events.FindingAcknowledged(finding=finding, withdrawn=withdrawn):
            yield f"{'Reopened' if withdrawn else verb} a finding: {finding.message}"
        case events.StatementRecorded(date=day, held=held):
            yield f"Recorded a statement of {len(held)} positions for {day}."
        case events.AdviceRecorded() | events.AdviceCancelled() | events.AdviceRemoved():
            yield f"{verb} {event.advice}."
        case events.CloseUndone():
            yield f"Reopened {event.date}."
        case events.Proposed():
            yield f"Proposed: {event.command}."
        case events.ProposalEnded():
            yield f"{'Approved' if event.approved else 'Rejected'} proposal {event.proposal}."
        case events.RequestNoted():
            yield f"Its request id is {event.id}."
        case events.CommitUndone():
            yield f"Undid commit {event.commit}."
        case events.DocumentKept():
            yield f"Kept the file with SHA-256 {event.sha256}."


def _calendar_sentences(record: events.CalendarRecorded) -> Iterator[str]:
    again = " again" if record.version > 1 else ""
    weekend = " and ".join(_WEEKDAYS[weekday - 1] for weekday in record.weekend) or "none"
    holidays = ", ".join(map(str, record.holidays)) or "none"
    yield (
        f"Recorded the calendar {record.calendar} for {record.year}{again}. "
        f"Weekend: {weekend}. Holidays: {holidays}."
    )
    if record.weekend_sessions:
        sessions = ", ".join(map(str, record.weekend_sessions))
        yield f"The market is open on these days of that weekend: {sessions}."
    if record.overruled:
        overruled = ", ".join(map(str, record.overruled))
        yield f"The ledger does not follow the holidays package on {overruled}."
