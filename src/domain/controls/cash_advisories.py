"""Advisories about cash entries."""

from collections.abc import Iterable, Iterator

from ..calendar import Calendar
from ..facts.cash import Cash
from ..money_format import format_money
from .finding import Finding, make_finding


def unusual_cash(entries: Iterable[Cash], calendar: Calendar) -> Iterator[Finding]:
    """Advise of each cash entry that is larger than the setting `cash_limit`, paid in or out.

    The advisory belongs to the business day whose close pays the entry.
    """
    market = calendar.market
    for cash in entries:
        if cash.amount.copy_abs() > market.cash_limit:
            yield make_finding(
                "unusual_cash",
                f"{cash} is over the cash_limit of "
                f"{format_money(market.cash_limit, market.currency)}.",
                "Correct it with import --amend, or cancel it.",
                frozen_id_parts=(cash.account, cash.amount),
                date=calendar.on_or_after(cash.date),
                accounts=[cash.account],
                reference=cash.id,
                amount=cash.amount,
                currency=market.currency,
            )
