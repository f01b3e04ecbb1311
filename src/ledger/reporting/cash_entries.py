"""The current cash entries, with who pays each and who recorded it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import cache, partial
from operator import attrgetter
from typing import NamedTuple

from ...adapters.store.database import Database
from ...domain.errors import LedgerWarning
from ...domain.facts.cash import Cash
from ...results import CashLine, Rows, Stream
from ..argument_types import KnownAt
from ..view.no_match import warn_of_no_match
from ..view.paging import PinnedQuery, pages_of_days
from ..view.period import Period
from ..view.query_context import Filters, QueryContext
from .cash_scope import CashScope


class _CashPlan(NamedTuple):
    """What is looked up once, before the first page."""

    scope: CashScope
    counts_by_day: dict[date, int]  # By the business day on which the entries are due.
    warnings: list[LedgerWarning]


def cash_entries(
    database: Database, known_at: KnownAt, period: Period, filters: Filters
) -> Stream[CashLine]:
    """Return the cash entries that are due in a period, by day, then by account and then by id."""
    pinned = PinnedQuery.pin(database, known_at, period.end, filters)
    return Stream(partial(_pages, pinned, period), period.end, pinned.commit_number)


def _pages(pinned: PinnedQuery, period: Period) -> Iterator[Rows[CashLine]]:
    plan = pinned.ask(_plan, period)
    yield Rows(warnings=plan.warnings)
    unfiltered = replace(pinned, filters={})  # The plan's scope has the filters from here on.
    has_a_row = False
    for first, last in pages_of_days(plan.counts_by_day):
        page = unfiltered.ask(_page, plan.scope, first, last)
        has_a_row |= bool(page)
        yield page
    if not has_a_row:
        yield Rows(warnings=pinned.ask(_warn_of_no_match))


def _plan(query: QueryContext, period: Period) -> _CashPlan:
    scope = CashScope(query, period)
    dated = query.view.facts.counts_by_day(Cash, scope.after, period.last, scope.positions.accounts)
    counts_by_day = Counter[date]()
    for day, count in dated.items():
        counts_by_day[scope.calendar.on_or_after(day)] += count

    warnings = list(scope.warnings(query, ["cash"]))
    # If the period ends on a weekend, say, then its last entries are due on the Monday after it.
    last_due = max(counts_by_day, default=date.min)
    if last_due > period.last:
        del counts_by_day[last_due]
        if any(line.entry_date in period for line in _page(query, scope, last_due, last_due)):
            warnings.append(scope.due_after_the_period("cash entry"))
    return _CashPlan(scope, counts_by_day, warnings)


def _page(query: QueryContext, scope: CashScope, first: date, last: date) -> Rows[CashLine]:
    """Return the entries that are due from one business day to another."""
    seal_of = cache(query.view.log.seal)
    due_day_of = cache(scope.calendar.on_or_after)
    after = scope.calendar.before(first)
    lines = Rows[CashLine]()
    for cash, commit in query.view.facts.cash_with_commits(after, last, scope.positions.accounts):
        day = due_day_of(cash.date)
        party = scope.party_on(cash.account, day)
        if not scope.wants(party):
            continue
        seal = seal_of(commit)
        line = CashLine(
            date=day,
            cash_id=cash.id,
            account=cash.account,
            member=party.member,
            clearing_member=party.clearing_member,
            type=cash.type,
            amount=cash.amount,
            entry_date=cash.date,
            commit=commit,
            time=seal.time,
            actor=seal.actor,
            reason=seal.reason,
        )
        lines.append(line)
    lines.sort(key=attrgetter("date", "account", "cash_id"))
    return lines


def _warn_of_no_match(query: QueryContext) -> list[LedgerWarning]:
    return warn_of_no_match(query.view, query.names, "cash entry")
