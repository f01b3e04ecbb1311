"""The settlement prices that the ledger holds, and who recorded them."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import cache, partial
from typing import NamedTuple

from ...adapters.store.database import Database
from ...domain.errors import LedgerWarning
from ...results import PriceLine, Rows, Stream
from ..argument_types import KnownAt
from ..view.answer_warnings import warnings_about_positions
from ..view.no_match import warn_of_no_match
from ..view.paging import PinnedQuery, pages_of_days
from ..view.period import Period
from ..view.query_context import Filters, QueryContext


class _PricesPlan(NamedTuple):
    """What is looked up once, before the first page."""

    contracts: list[str]
    counts_by_day: dict[date, int]
    warnings: list[LedgerWarning]


def settlement_prices(
    database: Database, known_at: KnownAt, period: Period, filters: Filters
) -> Stream[PriceLine]:
    """Return the current prices of a period, by date and then by contract."""
    pinned = PinnedQuery.pin(database, known_at, period.end, filters)
    return Stream(partial(_pages, pinned, period), period.end, pinned.commit_number)


def _pages(pinned: PinnedQuery, period: Period) -> Iterator[Rows[PriceLine]]:
    plan = pinned.ask(_plan, period)
    yield Rows(warnings=plan.warnings)
    for first, last in pages_of_days(plan.counts_by_day):
        yield pinned.ask(_page, plan.contracts, first, last)


def _plan(query: QueryContext, period: Period) -> _PricesPlan:
    prices = query.view.prices
    # This query's scope names no accounts, so any account will do.
    contracts = [code for code in prices.contracts() if query.scope.includes("", code)]
    # With no date and no contracts, this warns only of read tables that need to be rebuilt.
    warnings = list(warnings_about_positions(replace(query, as_of=None), contracts=()))
    counts_by_day = prices.counts_by_day(contracts, period.first, period.last)
    if not counts_by_day:
        warnings += warn_of_no_match(query.view, query.names, "price")
    return _PricesPlan(contracts, counts_by_day, warnings)


def _page(query: QueryContext, contracts: list[str], first: date, last: date) -> Rows[PriceLine]:
    seal_of = cache(query.view.log.seal)
    actual_expiries = query.view.prices.actual_expiries_between(contracts, first, last)
    lines = Rows[PriceLine]()
    for day, code, price, size, commit in query.view.prices.between(contracts, first, last):
        seal = seal_of(commit)
        lines.append(
            PriceLine(
                date=day,
                contract=code,
                price=price,
                size=size,
                commit=commit,
                time=seal.time,
                actor=seal.actor,
                reason=seal.reason,
                actual_expiry=actual_expiries.get((code, day)),
            )
        )
    return lines
