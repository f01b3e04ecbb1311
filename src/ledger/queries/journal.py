"""The journal: every movement, with who made it, when and why."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cache

from ...domain import values
from ...domain.errors import ExdateError, LedgerWarning, quoted, unknown
from ...domain.journal import WITH_ANOTHER, LatestTrade, counterparty
from ...domain.positions import Correction
from ...domain.registers import Membership, Memberships
from ...projections import holdings, journal, movements, registers
from ...projections.journal import Span
from ...projections.movements import CAUSES, Posted
from ...projections.scope import Scope
from ...results import JournalLine, Rows
from . import amendments
from .parts import Pinned, runs_of_days
from .view import View
from .warnings import NO_MATCH, about_positions


@dataclass(frozen=True, slots=True)
class Question:
    """Beyond the view's. A member's lines are those dated while the account was theirs."""

    span: Span
    cause: str | None
    actor: str | None
    back_dated: bool
    member: str | None
    clearing_member: str | None
    id: str | None = None

    def __post_init__(self) -> None:
        names = ("cause", "actor", "member", "clearing_member", "id")
        values.tidy_names(self, *(name for name in names if getattr(self, name) is not None))
        if self.cause:
            values.tidy(self, cause=self.cause.replace(" ", "_").replace("-", "_"))
            if self.cause not in CAUSES:
                raise ExdateError(unknown("cause", self.cause, CAUSES), "invalid_argument")

    def admits(self, membership: Membership | None) -> bool:
        wanted = {"member": self.member, "clearing_member": self.clearing_member}
        return all(name in (None, getattr(membership, role, None)) for role, name in wanted.items())


def parts(pinned: Pinned, asked: Question) -> Iterator[Rows[JournalLine]]:
    span, found = asked.span, False
    members, scope, latest, counts, warnings = pinned.ask(_survey, asked)
    yield Rows(warnings=warnings)

    def part_of(view: View, first: date, last: date) -> Rows[JournalLine]:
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
    view: View, asked: Question
) -> tuple[Memberships, Scope, LatestTrade, dict[date, int], list[LedgerWarning]]:
    """What holds for all the parts, and how many lines each day has."""
    session, scope, span = view.session, view.scope, asked.span
    members = Memberships(registers.memberships_up_to(session, date.max, view.known))
    if asked.member or asked.clearing_member:
        theirs = members.ever(asked.admits)
        scope = replace(scope, accounts=theirs.intersection(scope.accounts or theirs))
    if asked.id:
        legs = [posted.leg for posted in movements.referring_to(session, [asked.id])]
        legs = [leg for leg in legs if scope.includes(leg.account, leg.contract)]
        scope = Scope({leg.account for leg in legs}, None, {leg.contract for leg in legs})
    dates = journal.trade_dates(session, span.first, view.known) if asked.back_dated else []
    warnings = list(about_positions(replace(view, scope=scope), ()))
    if not holdings.any_ever(session, scope, view.known):
        warnings.append(NO_MATCH)
    if asked.back_dated or span.after or span.known < view.known:
        warnings += amendments.pointer(view.log, span.after, span.known)
    one_day = span.first == span.last
    counts = {span.first: 0} if one_day else journal.counts_by_day(session, scope, span)
    return members, scope, LatestTrade(dates), counts, warnings


def _lines(
    view: View, posted: list[Posted], asked: Question, members: Memberships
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
