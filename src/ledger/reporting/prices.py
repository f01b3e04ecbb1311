"""The settlement prices that the ledger holds, and who recorded them."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import cache

from ...domain.errors import LedgerWarning
from ...projections.by_session import prices
from ...results import PriceLine, Rows
from ..view.answer_warnings import warnings_about_positions
from ..view.paging import PinnedQuery, runs_of_days
from ..view.query_context import QueryContext


def price_parts(pinned: PinnedQuery, first: date, last: date) -> Iterator[Rows[PriceLine]]:
    def survey(view: QueryContext) -> tuple[list[str], dict[date, int], list[LedgerWarning]]:
        codes = [c for c in prices.priced_contracts(view.session) if view.scope.includes("", c)]
        warnings = list(warnings_about_positions(replace(view, as_of=None), ()))
        if not codes and not view.scope.is_whole:
            warnings.append(LedgerWarning("these filters match no price, on any date.", "no_match"))
        return (
            codes,
            prices.prices_by_day(view.session, codes, first, last, view.known),
            warnings,
        )

    codes, counts, warnings = pinned.ask(survey)
    yield Rows(warnings=warnings)
    yield from (pinned.ask(_prices, codes, *days) for days in runs_of_days(counts))


def _prices(view: QueryContext, codes: list[str], first: date, last: date) -> Rows[PriceLine]:
    seal, lines = cache(view.log.seal), Rows[PriceLine]()
    for day, code, price, size, commit in prices.prices_between(
        view.session, codes, first, last, view.known
    ):
        by = seal(commit)
        lines.append(PriceLine(day, code, price, size, commit, by.time, by.actor, by.reason))
    return lines
