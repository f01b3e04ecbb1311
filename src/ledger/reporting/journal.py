"""The journal: every movement, with who made it, when and why.

A correction is a line of its own, so a position's lines add up to its quantity. A member's lines
are those dated while the account was that member's.

The lines are read a page at a time, each page in a transaction of its own. The query is *pinned* to
one commit, so that the pages agree with each other.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, partial
from typing import Any, NamedTuple

from ...adapters.store.database import Database
from ...domain import contracts, values
from ...domain.errors import ExdateError, LedgerWarning, quoted, unknown
from ...domain.facts.memberships import Membership, Memberships
from ...domain.positions.back_dating import BackDating, LatestTrade
from ...domain.positions.counterparty import HAS_COUNTERPARTY, counterparty
from ...domain.positions.movements import Correction, Traded
from ...projections.journal import JournalRange
from ...projections.movements import CAUSES, RecordedMovement
from ...projections.position_scope import Scope
from ...projections.trade_attributes import RecordedAttributes
from ...results import DetailedJournalLine, JournalLine, Rows, Stream
from ..argument_types import KnownAt
from ..view.answer_warnings import warnings_about_positions
from ..view.ledger_view import LedgerView
from ..view.paging import PinnedQuery, pages_of_days
from ..view.period import Period
from ..view.query_context import Filters, QueryContext, checked_names
from .amendments import warn_of_amended_facts, warn_of_late_facts
from .empty_journal import warn_of_empty_journal

_UNDONE_LINES = LedgerWarning(
    "some of these movements were undone since, by lines that the filters may leave out. "
    "See undone_by.",
    "undone_lines",
)


@dataclass(frozen=True, slots=True, kw_only=True)
class JournalFilter:
    """Which lines of the positions in scope are wanted. None means any."""

    period: Period
    commit: int | None = None
    cause: str | None = None
    actor: str | None = None
    back_dated: bool = False
    member: str | None = None
    clearing_member: str | None = None
    id: str | None = None  # Of a trade, a transfer, an action and so on.
    details: bool = False  # Whether each line is to be a `DetailedJournalLine`.

    def __post_init__(self) -> None:
        for field in ("cause", "actor", "member", "clearing_member", "id"):
            if getattr(self, field) is not None:
                values.check_name_fields(self, field)
        if self.cause:
            values.set_frozen_fields(self, cause=self.cause.replace(" ", "_").replace("-", "_"))
            if self.cause not in CAUSES:
                raise ExdateError(unknown("cause", self.cause, CAUSES), "invalid_argument")

    @property
    def after_commit(self) -> int:
        """The last commit before those that are wanted."""
        return self.commit - 1 if self.commit else 0

    @property
    def may_hide_corrections(self) -> bool:
        """Whether a movement can be shown without the correction that took it back."""
        return bool(self.cause or self.actor or self.back_dated or self.after_commit)

    def last_view(self, view: LedgerView) -> LedgerView:
        """Return the view at the last commit that is wanted."""
        return view.at(self.commit) if self.commit else view

    def admits(self, membership: Membership | None) -> bool:
        """Tell whether lines that are dated during this membership are wanted."""
        if membership is None:
            return self.member is None and self.clearing_member is None
        has_the_member = self.member in (None, membership.member)
        return has_the_member and self.clearing_member in (None, membership.clearing_member)


class _JournalPlan(NamedTuple):
    """What is looked up once, before the first page."""

    scope: Scope
    memberships: Memberships
    back_dating: BackDating | None  # None unless only back-dated lines are wanted.
    counts_by_day: dict[date, int]
    warnings: list[LedgerWarning]


def journal(
    database: Database, known_at: KnownAt, positions: Filters, wanted: JournalFilter
) -> Stream[JournalLine]:
    """Return the wanted lines of some positions, by date and then by commit."""
    pinned = PinnedQuery.pin(database, known_at, wanted.period.end, positions)
    commit = wanted.commit
    if commit is not None and not (type(commit) is int and 0 < commit <= pinned.commit_number):
        raise ExdateError(
            f"there is no commit {quoted(commit)}: the latest is {pinned.commit_number}.",
            "unknown_commit",
        )
    return Stream(partial(_pages, pinned, wanted), wanted.period.end, pinned.commit_number)


def _pages(pinned: PinnedQuery, wanted: JournalFilter) -> Iterator[Rows[JournalLine]]:
    plan = pinned.ask(_plan, wanted)
    yield Rows(warnings=plan.warnings)
    has_lines = False
    for first, last in pages_of_days(plan.counts_by_day):
        page = pinned.ask(_page, wanted, plan, first, last)
        has_lines = has_lines or bool(page)
        yield page
    if not has_lines:
        yield Rows(warnings=pinned.ask(_warn_of_no_lines, wanted))


def _warn_of_no_lines(query: QueryContext, wanted: JournalFilter) -> list[LedgerWarning]:
    party = checked_names({"member": wanted.member, "clearing_member": wanted.clearing_member})
    return warn_of_empty_journal(query.view, {**query.names, **party}, wanted.id, wanted.actor)


def _plan(query: QueryContext, wanted: JournalFilter) -> _JournalPlan:
    view = query.view
    period = wanted.period
    memberships = view.memberships.over_time()
    scope = _narrowed_scope(query, wanted, memberships)
    back_dating = None
    if wanted.back_dated:
        latest_trade = LatestTrade(view.journal.trade_dates(period.first))
        back_dating = BackDating(view.closes.over_time(), latest_trade)
    warnings = list(_warnings(replace(query, scope=scope), wanted))
    if period.first == period.last:
        counts_by_day = {period.first: 0}  # One day is one page, so it need not be counted.
    else:
        whole_range = JournalRange(period.first, period.last, wanted.after_commit)
        counts_by_day = wanted.last_view(view).journal.counts_by_day(scope, whole_range)
    return _JournalPlan(scope, memberships, back_dating, counts_by_day, warnings)


def _narrowed_scope(query: QueryContext, wanted: JournalFilter, memberships: Memberships) -> Scope:
    """Narrow the query's scope to the positions that can have a wanted line."""
    scope = query.scope
    if wanted.member or wanted.clearing_member:
        accounts = memberships.ever(wanted.admits)
        if scope.accounts:
            accounts = accounts.intersection(scope.accounts)
        scope = replace(scope, accounts=accounts)
    if wanted.id:
        legs = [movement.leg for movement in query.view.movements.with_references([wanted.id])]
        legs = [leg for leg in legs if scope.includes(leg.account, leg.contract)]
        scope = Scope({leg.account for leg in legs}, contracts={leg.contract for leg in legs})
    return scope


def _warnings(query: QueryContext, wanted: JournalFilter) -> Iterator[LedgerWarning]:
    view = query.view
    yield from warnings_about_positions(query, contracts=())
    # Whoever asks what was back-dated, or what one commit did, wants more than its movements. So
    # they are warned if those commits also changed records that the journal lacks, such as prices.
    last_view = wanted.last_view(view)
    leaves_out_commits = wanted.after_commit or last_view.commit_number < view.commit_number
    if wanted.back_dated or leaves_out_commits:
        yield from warn_of_amended_facts(last_view, wanted.after_commit)
    if wanted.back_dated:
        yield from warn_of_late_facts(last_view, wanted.after_commit)


def _page(
    query: QueryContext, wanted: JournalFilter, plan: _JournalPlan, first: date, last: date
) -> Rows[JournalLine]:
    page_range = JournalRange(first, last, wanted.after_commit)
    movements = wanted.last_view(query.view).journal.lines(plan.scope, page_range)
    if plan.back_dating:
        movements = [
            movement
            for movement in movements
            if plan.back_dating.applies_to(movement.leg.date, movement.commit)
        ]
    lines = _PageOfLines(query.view, plan.memberships).select(movements, wanted)
    if wanted.may_hide_corrections and any(line.undone_by for line in lines):
        return Rows(lines, warnings=[_UNDONE_LINES])
    return Rows(lines)


class _PageOfLines:
    """Turns one page's movements into lines. Each seal and membership is looked up only once."""

    def __init__(self, view: LedgerView, memberships: Memberships) -> None:
        self._view = view
        self._seal_of = cache(view.log.seal)
        self._membership_on = cache(memberships.on)

    def select(self, movements: list[RecordedMovement], wanted: JournalFilter) -> list[JournalLine]:
        """Return the lines of the wanted movements, in the journal's order."""
        shown = [
            movement
            for movement in movements
            if wanted.cause in (None, movement.leg.cause.verb)
            and wanted.id in (None, movement.leg.reference)
            and (wanted.actor is None or wanted.actor == self._seal_of(movement.commit).actor)
            and wanted.admits(self._membership_on(movement.leg.account, movement.leg.date))
        ]
        shown.sort(key=_place_in_journal)
        sides = self._all_sides_by_reference(shown)
        attributes = self._view.attributes.of_trades(
            {movement.leg.reference for movement in shown if movement.leg.cause is Traded}
        )
        build = _detailed_line if wanted.details else JournalLine
        return [
            self._line(build, movement, sides.get(movement.leg.reference, []), attributes)
            for movement in shown
        ]

    def _all_sides_by_reference(
        self, shown: list[RecordedMovement]
    ) -> dict[str, list[RecordedMovement]]:
        """Load the movements among which the counterparties are, whether in scope or not."""
        references = {
            movement.leg.reference for movement in shown if movement.leg.cause in HAS_COUNTERPARTY
        }
        sides = defaultdict(list)
        for movement in self._view.movements.with_references(references):
            if movement.commit <= self._view.commit_number:
                sides[movement.leg.reference].append(movement)
        return sides

    def _line(
        self,
        build: Callable[..., JournalLine],
        movement: RecordedMovement,
        all_sides: list[RecordedMovement],
        attributes: RecordedAttributes,
    ) -> JournalLine:
        leg = movement.leg
        seal = self._seal_of(movement.commit)
        membership = self._membership_on(leg.account, leg.date)
        # A correction is stored as ending in its own commit, though nothing has undone it.
        has_ended = movement.ended <= self._view.commit_number
        is_undone = has_ended and not issubclass(leg.cause, Correction)
        return build(
            date=leg.date,
            cause=leg.cause.verb,
            reference=leg.reference,
            account=leg.account,
            member=membership.member if membership else None,
            contract=leg.contract,
            quantity=leg.quantity,
            price=leg.price,
            counterparty=counterparty(movement, all_sides),
            commit=movement.commit,
            time=seal.time,
            actor=seal.actor,
            reason=seal.reason,
            clearing_member=membership.clearing_member if membership else None,
            undone_by=movement.ended if is_undone else None,
            attributes=attributes.of(movement),
        )


def _detailed_line(**line_fields: Any) -> DetailedJournalLine:
    """Return the line that has these fields of a `JournalLine`, and its contract's details."""
    contract = contracts.parse(line_fields["contract"])
    return DetailedJournalLine(
        **line_fields,
        underlying=contract.underlying,
        expiry=contract.expiry,
        strike=contract.strike,
        option_type=contract.option_type,
    )


def _place_in_journal(movement: RecordedMovement) -> tuple[date, int, str, str, int]:
    leg = movement.leg
    return leg.date, movement.commit, leg.account, leg.contract, movement.version
