"""Every fact that was changed or taken back. It is read from the log, so no kind is left out."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import fields
from datetime import date
from typing import NamedTuple

from ...adapters.store import search
from ...adapters.store.log import Log
from ...adapters.store.mapper import MAPPER
from ...domain import calendar, closing
from ...domain.actions import lifecycle
from ...domain.aggregate import Event
from ...domain.contracts import parse
from ...domain.controls.breaks import StatementRecorded
from ...domain.controls.finding import FindingAcknowledged
from ...domain.errors import LedgerWarning, abbreviate_list
from ...domain.facts import advice_events, memberships, prices
from ...domain.governance.settings import MarketConfigured
from ...domain.positions.entries import KIND_OF
from ...domain.positions.movements import Amended, Cancelled, Leg, Retracted
from ...domain.valuation.expiry import ExpiryDeclared
from ...projections.by_session import movements
from ...projections.scope import Scope
from ...results import Amendment, Rows
from ..view.query_context import QueryContext

_CORRECTIONS = (Amended, Cancelled, Retracted)
_OTHERS = (
    *(prices.PriceRecorded, prices.PriceRemoved),
    *(memberships.MembershipRecorded, memberships.MembershipRemoved),
    *(advice_events.AdviceRecorded, advice_events.AdviceCancelled, advice_events.AdviceRemoved),
    *(lifecycle.TermsAmended, lifecycle.ActionReversed, lifecycle.ActionWithdrawn),
    *(calendar.ClosureDeclared, calendar.OpeningDeclared, closing.CloseUndone),
    *(ExpiryDeclared, FindingAcknowledged, MarketConfigured, StatementRecorded),
)


class _Fact(NamedTuple):
    kind: str
    id: str
    day: date | None
    text: str | None  # None: it is gone.
    account: str | None = None
    contract: str | None = None
    underlying: str | None = None
    party: dict[str, str] | None = None


def amendments(
    view: QueryContext, first: date, last: date, id: str | None, party: dict[str, str]
) -> Rows[Amendment]:
    def is_wanted(its: _Fact) -> bool:
        is_dated = first <= its.day <= last if its.day else (first, last) == (date.min, date.max)
        is_dated |= its.kind == "account" and not its.day  # It holds on every day.
        if its.party and party and party.items() <= its.party.items():
            return is_dated and id in (None, its.id) and not view.scope.contracts
        return is_dated and id in (None, its.id) and _is_in(view.scope, its)

    rows = []
    for commit, old, new in [*_of_entries(view), *_of_facts(view.log, 0, view.known)]:
        if any(map(is_wanted, [*old, *new])):
            seal, its = view.log.seal(commit), old[0]
            was, now = ("; ".join(x.text for x in side if x.text) for side in (old, new))
            signed = commit, seal.time, seal.actor, seal.reason, seal.approver
            rows.append(Amendment(its.day, its.kind, its.id, was, now or None, *signed))
    return Rows(sorted(rows, key=lambda row: (row.commit, row.kind, row.id)), None, view.known)


def warn_of_amended_facts(log: Log, after: int, through: int) -> Iterator[LedgerWarning]:
    """For an answer that shows only movements."""
    if kinds := sorted({old[0].kind for _, old, _ in _of_facts(log, after, through)} - {"action"}):
        said = (
            f"other facts were changed in these commits: {abbreviate_list(kinds)}. Run amendments."
        )
        yield LedgerWarning(said, "facts_amended")


def _is_in(scope: Scope, its: _Fact) -> bool:
    share = its.underlying or (its.contract and parse(its.contract).underlying)
    pairs = (
        (scope.accounts, its.account),
        (scope.contracts, its.contract),
        (scope.underlyings, share),
    )
    return all(names is None or name in names for names, name in pairs)


_Revision = tuple[int, list[_Fact], list[_Fact]]


def _later_versions(
    log: Log, kinds: tuple[type[Event], ...], after: int, through: int
) -> Iterator[tuple[int, Event]]:
    commit = end = 0
    ids = log.last_id(after), log.last_id(through)
    for row in search.later_versions(log.session, [kind.TOPIC for kind in kinds], *ids):
        if row.id > end:
            commit, end = search.seal_after(log.session, row.id)
        yield commit, MAPPER.to_domain_event(row)


def _of_entries(view: QueryContext) -> Iterator[_Revision]:
    def fact(leg: Leg) -> _Fact:
        kind = KIND_OF[leg.cause]
        return _Fact(kind, leg.reference, leg.date, str(leg), leg.account, leg.contract)

    corrections = _later_versions(view.log, _CORRECTIONS, 0, view.known)
    ids = {event.reference for _, event in corrections if isinstance(event, _CORRECTIONS)}
    old, new = (defaultdict[tuple[int, str, str], list[_Fact]](list) for _ in range(2))
    for posted in sorted(movements.referring_to(view.session, ids), key=lambda p: p.leg.account):
        if posted.leg.cause in KIND_OF:
            its = fact(posted.leg)
            old[posted.ended, its.kind, its.id].append(its)
            new[posted.commit, its.kind, its.id] += [its] if posted.ended > posted.commit else []
    yield from ((key[0], old[key], new[key]) for key in old if key[0] <= view.known)


def _of_facts(log: Log, after: int, through: int) -> Iterator[_Revision]:
    for commit, event in _later_versions(log, _OTHERS, after, through):
        earlier = log.event(Event, event.originator_id, event.version - 1)
        old, new = _fact(earlier), _fact(event)
        if isinstance(event, closing.CloseUndone):
            old = new._replace(text="closed")
        elif isinstance(event, ExpiryDeclared) and (new.day or date.min) >= (old.day or date.min):
            continue
        if old.text and old.text != new.text:
            yield commit, [old], [new]


def _fact(event: Event) -> _Fact:
    is_gone = event.verb in ("removed", "cancelled", "withdrawn", "reopened") or getattr(
        event, "withdrawn", False
    )
    match event:
        case prices.PriceRecorded(settlement=p) | prices.PriceRemoved(settlement=p):
            its = _Fact("price", p.contract, p.date, str(p), None, p.contract)
        case (
            memberships.MembershipRecorded(membership=m)
            | memberships.MembershipRemoved(membership=m)
        ):
            party = {"member": m.member, "clearing_member": m.clearing_member, "account": m.account}
            its = _Fact("account", m.account, m.start, str(m), m.account, party=party)
        case (
            advice_events.AdviceRecorded()
            | advice_events.AdviceCancelled()
            | advice_events.AdviceRemoved()
        ):
            day, *names = (getattr(event.advice, f, None) for f in ("date", "account", "contract"))
            its = _Fact(event.advice.kind, event.advice.id, day, str(event.advice), *names)
        case lifecycle.ActionEvent(action=a):
            terms = ", ".join(f"{key} {value}" for key, value in a.to_terms().items() if value)
            text = f"applied with {event.inputs}" if isinstance(event, lifecycle.Applied) else terms
            its = _Fact("action", a.id, a.ex_date, text, underlying=a.underlying)
        case MarketConfigured(market=market):
            text = "; ".join(f"{key.name} {getattr(market, key.name)}" for key in fields(market))
            its = _Fact("settings", "market", None, text)
        case FindingAcknowledged(finding=f):
            its = _Fact("acknowledgement", f.id, f.date, f.message, None, f.contract)
        case ExpiryDeclared(through=through):
            its = _Fact("expiry", "expiry", through, f"expired up to {through}")
        case StatementRecorded(date=day, held=held):
            its = _Fact("statement", str(day), day, f"version {event.version}, of {len(held)} rows")
        case _:
            kind, day = event.TOPIC.split(".")[1], getattr(event, "date", None)
            its = _Fact("close" if kind == "day" else kind, str(day), day, event.verb)
    return its._replace(text=None) if is_gone else its
