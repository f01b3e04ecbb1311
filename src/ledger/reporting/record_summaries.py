"""One version of any kind of record, in the common shape in which `amendments` compares them."""

from dataclasses import fields
from datetime import date
from typing import NamedTuple

from ...domain.actions.lifecycle import (
    ActionEvent,
    ActionReversed,
    ActionWithdrawn,
    Applied,
    TermsAmended,
    predecessor_named_by,
)
from ...domain.aggregate import Event
from ...domain.calendar import ClosureDeclared, OpeningDeclared
from ...domain.closing import CloseUndone
from ...domain.controls.acknowledgements import FindingAcknowledged
from ...domain.controls.position_statements import StatementRecorded
from ...domain.facts.advice_events import AdviceCancelled, AdviceRecorded, AdviceRemoved
from ...domain.facts.memberships import Membership, MembershipRecorded, MembershipRemoved
from ...domain.facts.prices import PriceRecorded, PriceRemoved
from ...domain.governance.settings import MarketConfigured
from ...domain.positions.entries import KIND_OF
from ...domain.positions.movements import Leg
from ...domain.valuation.expiry import ExpiryDeclared

REVISING_EVENTS = (
    PriceRecorded,
    PriceRemoved,
    MembershipRecorded,
    MembershipRemoved,
    AdviceRecorded,
    AdviceCancelled,
    AdviceRemoved,
    TermsAmended,
    ActionReversed,
    ActionWithdrawn,
    ClosureDeclared,
    OpeningDeclared,
    CloseUndone,
    ExpiryDeclared,
    FindingAcknowledged,
    MarketConfigured,
    StatementRecorded,
)
"""The events, other than movements, that can change or take back what an earlier one recorded."""

# "reopened" is the verb of `CloseUndone`. It has nothing to do with a reopened position.
_VERBS_THAT_TAKE_BACK = ("removed", "cancelled", "withdrawn", "reopened")


class RecordSummary(NamedTuple):
    """What a record said in one of its versions, with the fields that a query can filter by."""

    kind: str
    id: str
    day: date | None
    text: str | None  # None if this version takes the record back.
    account: str | None = None
    contract: str | None = None
    underlying: str | None = None  # Only for a record that has no contract.
    membership: Membership | None = None  # Only if the record is one.
    action_id: str | None = None  # Only for a given allocation.


def summarise_leg(leg: Leg) -> RecordSummary:
    """Summarise one side of a trade, a transfer, an exercise or a balance."""
    kind = KIND_OF[leg.cause]
    return RecordSummary(kind, leg.reference, leg.date, str(leg), leg.account, leg.contract)


def summarise_event(event: Event) -> RecordSummary:
    """Summarise a record as an event leaves it."""
    summary = _record_in(event)
    withdraws_a_closure_or_opening = getattr(event, "withdrawn", False)
    if event.verb in _VERBS_THAT_TAKE_BACK or withdraws_a_closure_or_opening:
        return summary._replace(text=None)
    return summary


def _record_in(event: Event) -> RecordSummary:
    match event:
        case PriceRecorded() | PriceRemoved():
            price = event.settlement
            code = price.contract
            return RecordSummary("price", code, price.date, str(price), contract=code)
        case MembershipRecorded() | MembershipRemoved():
            membership = event.membership
            account = membership.account
            text = str(membership)
            return RecordSummary(  # A membership's kind is "account", and its id is the account.
                "account", account, membership.start, text, account, membership=membership
            )
        case AdviceRecorded() | AdviceCancelled() | AdviceRemoved():
            fact = event.advice  # A cash entry, distribution, given allocation or abandonment.
            return RecordSummary(
                fact.kind,
                fact.id,
                day=getattr(fact, "date", None),
                text=str(fact),
                account=getattr(fact, "account", None),
                contract=getattr(fact, "contract", None),
                action_id=getattr(fact, "action", None),
            )
        case ActionEvent(action=action):
            text = _action_text(event)
            return RecordSummary(
                "action", action.id, action.due_date, text, underlying=action.underlying
            )
        case MarketConfigured(market=market):
            settings = (f"{field.name} {getattr(market, field.name)}" for field in fields(market))
            return RecordSummary("settings", "market", None, "; ".join(settings))
        case FindingAcknowledged(finding=finding):
            return RecordSummary(
                "acknowledgement",
                finding.id,
                finding.date,
                finding.message,
                contract=finding.contract,
            )
        case ExpiryDeclared(through=through):
            return RecordSummary("expiry", "expiry", through, f"expired up to {through}")
        case StatementRecorded(date=day, held=held):
            text = f"version {event.version}, of {len(held)} rows"
            return RecordSummary("statement", str(day), day, text)
        case _:
            return _calendar_record_in(event)


def _action_text(event: ActionEvent) -> str:
    if isinstance(event, Applied):
        return f"applied with {event.inputs}"
    terms = event.action.to_terms() | {"replaces": predecessor_named_by(event)}
    return ", ".join(f"{term} {_term_text(value)}" for term, value in terms.items() if value)


def _term_text(value: object) -> str:
    """Return a term's value. The rounding and the strikes are tables, and go in parentheses."""
    if isinstance(value, dict):
        return "(" + "; ".join(f"{key} {item}" for key, item in value.items()) + ")"
    return str(value)


def _calendar_record_in(event: Event) -> RecordSummary:
    """Summarise a day's close, or a declared closure or opening. The topic names the kind."""
    _, noun, verb = event.TOPIC.split(".")  # Such as "exdate.closure.declared".
    day = getattr(event, "date", None)
    return RecordSummary("close" if noun == "day" else noun, str(day), day, verb)
