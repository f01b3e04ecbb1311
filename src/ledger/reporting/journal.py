"""The journal: every movement, with who made it, when and why."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cache

from ...domain import values
from ...domain.errors import ExdateError, LedgerWarning, quoted, unknown
from ...domain.facts.memberships import Membership, Memberships
from ...domain.positions.back_dating import LatestTrade
from ...domain.positions.counterparty import WITH_ANOTHER, counterparty
from ...domain.positions.movements import Correction
from ...projections.by_session import journal, memberships, movements, positions
from ...projections.by_session.journal import JournalRange
from ...projections.by_session.movements import CAUSES, RecordedMovement
from ...projections.scope import Scope
from ...results import JournalLine, Rows
from ..view.answer_warnings import NO_MATCH, warnings_about_positions
from ..view.paging import PinnedQuery, runs_of_days
from ..view.query_context import QueryContext
from . import amendments


@dataclass(frozen=True, slots=True)
class Question:
    """Beyond the view's. A member's lines are those dated while the account was theirs."""

    span: JournalRange
    cause: str | None
    actor: str | None
    back_dated: bool
    member: str | None
    clearing_member: str | None
    id: str | None = None

    def __post_init__(self) -> None:
        names = ("cause", "actor", "member", "clearing_member", "id")
        values.check_name_fields(self, *(name for name in names if getattr(self, name) is not None))
        if self.cause:
            values.set_frozen_fields(self, cause=self.cause.replace(" ", "_").replace("-", "_"))
            if self.cause not in CAUSES:
                raise ExdateError(unknown("cause", self.cause, CAUSES), "invalid_argument")

    def admits(self, membership: Membership | None) -> bool:
        wanted = {"member": self.member, "clearing_member": self.clearing_member}
        return all(name in (None, getattr(membership, role, None)) for role, name in wanted.items())


def parts(pinned: PinnedQuery, asked: Question) -> Iterator[Rows[JournalLine]]:
    span, found = asked.span, False
    members, scope, latest, counts, warnings = pinned.ask(_survey, asked)
    yield Rows(warnings=warnings)

    def part_of(view: QueryContext, first: date, last: date) -> Rows[JournalLine]:
        posted = journal.lines(view.session, scope, span._replace(first=first, last=last))
        if asked.back_dated:
            posted = [p for p in posted if p.leg.date < latest.before(p.commit)]
        return _lines(view, posted, asked, members)

    for days in runs_of_days(counts):
        part = pinned.ask(part_of, *days)
        found |= bool(part)
        yield part
    if asked.actor and not found:
        nobody = f"no line here has the actor {quoted(asked.actor)}. Names are case-sensitive."
        yield Rows(warnings=[LedgerWarning(nobody, "no_match")])


def _survey(
    view: QueryContext, asked: Question
) -> tuple[Memberships, Scope, LatestTrade, dict[date, int], list[LedgerWarning]]:
    """What holds for all the parts, and how many lines each day has."""
    session, scope, span = view.session, view.scope, asked.span
    members = Memberships(memberships.memberships_up_to(session, date.max, view.known))
    if asked.member or asked.clearing_member:
        theirs = members.ever(asked.admits)
        scope = replace(scope, accounts=theirs.intersection(scope.accounts or theirs))
    if asked.id:
        legs = [posted.leg for posted in movements.referring_to(session, [asked.id])]
        legs = [leg for leg in legs if scope.includes(leg.account, leg.contract)]
        scope = Scope({leg.account for leg in legs}, None, {leg.contract for leg in legs})
    dates = journal.trade_dates(session, span.first, view.known) if asked.back_dated else []
    warnings = list(warnings_about_positions(replace(view, scope=scope), ()))
    if not positions.any_ever(session, scope, view.known):
        warnings.append(NO_MATCH)
    if asked.back_dated or span.after or span.known < view.known:
        warnings += amendments.warn_of_amended_facts(view.log, span.after, span.known)
    one_day = span.first == span.last
    counts = {span.first: 0} if one_day else journal.counts_by_day(session, scope, span)
    return members, scope, LatestTrade(dates), counts, warnings


def _lines(
    view: QueryContext, posted: list[RecordedMovement], asked: Question, members: Memberships
) -> Rows[JournalLine]:
    seal, membership_on = cache(view.log.seal), cache(members.on)
    shown = [
        p
        for p in posted
        if asked.cause in (None, p.leg.cause.verb)
        and asked.id in (None, p.leg.reference)
        and (asked.actor is None or asked.actor == seal(p.commit).actor)
        and asked.admits(membership_on(p.leg.account, p.leg.date))
    ]
    shown.sort(key=lambda p: (p.leg.date, p.commit, p.leg.account, p.leg.contract, p.version))
    references = {p.leg.reference for p in shown if p.leg.cause in WITH_ANOTHER}
    entries = defaultdict(list)
    for p in movements.referring_to(view.session, references):
        if p.commit <= view.known:
            entries[p.leg.reference].append(p)
    lines = []
    for p in shown:
        leg, sealed = p.leg, seal(p.commit)
        membership = membership_on(leg.account, leg.date)
        is_undone = p.ended <= view.known and not issubclass(leg.cause, Correction)
        lines.append(
            JournalLine(
                date=leg.date,
                cause=leg.cause.verb,
                reference=leg.reference,
                account=leg.account,
                member=membership.member if membership else None,
                contract=leg.contract,
                quantity=leg.quantity,
                price=leg.price,
                counterparty=counterparty(p, entries.get(leg.reference, ())),
                commit=p.commit,
                time=sealed.time,
                actor=sealed.actor,
                reason=sealed.reason,
                clearing_member=membership.clearing_member if membership else None,
                undone_by=p.ended if is_undone else None,
            )
        )
    warning = LedgerWarning(
        "some of these movements were undone since, by lines that the filters may leave out. "
        "See undone_by.",
        "undone_lines",
    )
    is_partial = asked.cause or asked.actor or asked.back_dated or asked.span.after
    return Rows(lines, warnings=[warning] if is_partial and any(x.undone_by for x in lines) else [])
