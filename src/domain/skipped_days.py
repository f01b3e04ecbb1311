"""The days that a ledger's first close leaves behind.

Days close in order, so a day before the first close can never be closed. Nothing is ever paid for
it. That is right where another system paid it, and loses money everywhere else.
"""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Self

from .arithmetic import total
from .errors import LedgerWarning
from .money_format import format_money
from .valuation.dues import AccountDue

MOST_DAYS_VALUED = 30  # Valuing a day costs about as much as closing it.


@dataclass(frozen=True, slots=True)
class SkippedDay:
    """What a close of one skipped day would have paid.

    Attributes:
        date: The business day.
        to_accounts: The total that the accounts with a gain would have been paid.
        from_accounts: The total that the others would have paid, as a positive figure.
        lacks_a_figure: A price, size or rate is missing, so the two totals are incomplete.
    """

    date: datetime.date
    to_accounts: Decimal
    from_accounts: Decimal
    lacks_a_figure: bool

    @classmethod
    def of(cls, day: datetime.date, dues: Iterable[AccountDue], *, lacks_a_figure: bool) -> Self:
        amounts = [due.due for due in dues]
        return cls(
            date=day,
            to_accounts=total(amount for amount in amounts if amount > 0),
            from_accounts=total(amount.copy_negate() for amount in amounts if amount < 0),
            lacks_a_figure=lacks_a_figure,
        )

    @property
    def may_have_dues(self) -> bool:
        return bool(self.to_accounts or self.from_accounts or self.lacks_a_figure)


def warn_of_skipped_days(
    first_close: datetime.date,
    valued: Sequence[SkippedDay],
    not_valued: Sequence[datetime.date],
    currency: str,
) -> LedgerWarning | None:
    """Return the warning `days_skipped`, or None if it is certain that no money is left behind.

    Args:
        valued: The latest skipped days on which anything was held, moved or booked, in order.
        not_valued: The skipped days before those, in order.
    """
    if not not_valued and not any(day.may_have_dues for day in valued):
        return None
    dates = [*not_valued, *(day.date for day in valued)]
    lines = [
        f"{first_close} is this ledger's first close, so nothing can ever be paid for "
        f"{_describe_period(dates)}."
    ]
    lines += [f"  {day.date}: {_describe_amounts(day, currency)}" for day in valued]
    if not_valued:
        lines.append(f"  The amounts are not worked out for {_describe_period(not_valued)}.")
    return LedgerWarning("\n".join(lines), "days_skipped")


def _describe_period(dates: Sequence[datetime.date]) -> str:
    if len(dates) == 1:
        return str(dates[0])
    return f"{len(dates):,} business days, from {dates[0]} to {dates[-1]}"


def _describe_amounts(day: SkippedDay, currency: str) -> str:
    if not (day.to_accounts or day.from_accounts):
        if day.lacks_a_figure:
            return "not known, because a price, size or rate is missing."
        return "nothing is due."
    amounts = (
        f"{format_money(day.to_accounts, currency)} is due to accounts and "
        f"{format_money(day.from_accounts, currency)} from them"
    )
    if day.lacks_a_figure:
        return f"{amounts}, apart from what needs a missing price, size or rate."
    return f"{amounts}."
