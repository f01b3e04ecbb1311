"""The interest rates that the ledger holds, and who recorded them."""

from functools import cache

from ...domain.facts.rates import checked_rate_name
from ...results import RateLine, Rows
from ..view.ledger_view import LedgerView
from ..view.period import Period


def recorded_rates(view: LedgerView, period: Period, name: str | None) -> Rows[RateLine]:
    """Return the current rates of a period, by date and then by name."""
    wanted_name = None if name is None else checked_rate_name(name)
    seal_of = cache(view.log.seal)
    lines = []
    for rate, commit in view.facts.rates_with_commits(period.first, period.last):
        if wanted_name in (None, rate.name):
            seal = seal_of(commit)
            line = RateLine(
                date=rate.date,
                name=rate.name,
                rate=rate.rate,
                commit=commit,
                time=seal.time,
                actor=seal.actor,
                reason=seal.reason,
            )
            lines.append(line)
    return Rows(lines, period.end, view.commit_number)
