"""What a commit did besides moving positions, in words."""

from collections.abc import Iterator
from dataclasses import fields

from ... import events
from ...ledger.ledger import Ledger


def other_events(ledger: Ledger, commit: int) -> list[str]:
    (whole,) = ledger.feed(after=commit - 1, limit=1)
    return [sentence for event in whole.events for sentence in _sentences(event)]


def _sentences(event: events.Event) -> Iterator[str]:
    verb = event.verb.capitalize()
    match event:
        case events.ActionEvent(action=action):
            kind = action.kind.replace("_", " ")
            yield f"{verb} {action.id}: {action.underlying} {kind}, Ex-date {action.ex_date}."
        case events.PriceRecorded(settlement=price) | events.PriceRemoved(settlement=price):
            yield f"{verb} the price of {price}."
        case events.MembershipRecorded(membership=m) | events.MembershipRemoved(membership=m):
            yield f"{verb} {m}."
        case events.ExpiryDeclared(through=through):
            yield f"Expired the contracts up to {through}."
        case events.DayClosed():
            yield f"Closed {event.date}, for {len(event.dues)} accounts."
            yield from (f"Overrode a finding: {finding.message}" for finding in event.overridden)
        case events.ClosedDaysCorrected():
            for change in event.moved:
                where = f" in {change.contract}" if change.contract else ""
                what = f"{change.account}'s {change.cause}{where} on {change.date}"
                yield f"Changed {what} by {change.amount:f}."
        case events.ClosureDeclared():
            yield f"Declared the market {'open' if event.withdrawn else 'closed'} on {event.date}."
        case events.OpeningDeclared():
            yield f"Declared the market {'closed' if event.withdrawn else 'open'} on {event.date}."
        case events.MarketConfigured(market=market):
            settings = (f"{key.name} {getattr(market, key.name)}" for key in fields(market))
            yield f"Configured the market: {'; '.join(settings)}."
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
