"""Closing a day fixes what each account is due for it.

Invariant: days close in order, and a close in which anything was due is final.

A later commit may still change a closed day's facts. It then records how much money that moves
(`ClosedDaysCorrected`). The next close adds up those records to get each account's correction, so
it never has to value the earlier days again.
"""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Self

from .aggregate import Aggregate, Event
from .arithmetic import total
from .calendar import Calendar
from .controls.finding import Finding
from .errors import ExdateError, LedgerWarning, abbreviate_list
from .money_format import format_money
from .valuation.closed_day_changes import gone_missing
from .valuation.computed_distributions import ComputedDistribution
from .valuation.dues import AccountDue, Dues, MoneyMoved, Party, PartyDue, by_party

CLOSES = "closes"  # The name of the stream of closes.
MONEY = "money:"  # The name of each stream of corrections starts with this.


@dataclass(frozen=True, slots=True)
class DayClosed(Event):
    """A business day was closed. The event holds its whole statement, which never changes.

    Attributes:
        date: The day that was closed.
        previous: The business day before it.
        dues: Each account's whole due, under the party that had it on `date`, sorted by account.
            Do not bill from these: part of one may be a former party's. Use `dues_by_party`.
        overridden: The findings that would have stopped the close, had the operator not insisted.
        left_open: The open findings that do not stop a close. It is None for a day that was closed
            under storage format 2, which did not keep them.
        former: The corrections within `dues` that go to parties who had the account on an earlier
            day. They are already counted in `dues`, so do not add the two.
        carried: Pairs of an account and the part of a cent that rounding left for its next close.
            A positive amount is still owed to the account.
        computed: The day's dividends and funding that the ledger computed, for each contract.
            They are already counted in `dues`.
        advisories: The advisories that nobody had acknowledged. A close of storage formats 1 to 3
            has none.
    """

    TOPIC = "exdate.day.closed"

    date: datetime.date
    previous: datetime.date
    dues: tuple[AccountDue, ...]
    overridden: tuple[Finding, ...]
    left_open: tuple[Finding, ...] | None = None
    former: tuple[AccountDue, ...] = ()
    carried: tuple[tuple[str, Decimal], ...] = ()
    computed: tuple[ComputedDistribution, ...] = ()
    advisories: tuple[Finding, ...] = ()

    @property
    def originator_id(self) -> str:
        """The name of the one stream of all closes."""
        return CLOSES

    @property
    def is_empty(self) -> bool:
        """Whether nothing was due or payable, to anyone. Only such a close can be undone."""
        return not any(due.due or due.payable for due in (*self.dues, *self.former))

    def dues_by_party(self) -> tuple[PartyDue, ...]:
        """Return the dues with a row for each account and party, as the model's `dues` has them.

        Adding these up by clearing member gives what `statement(by="clearing_member")` gives. After
        an account is ported, a correction of an earlier day is under the clearer that had it then.
        """
        return tuple(
            PartyDue(
                business_date=self.date,
                account=part.account,
                member=part.member,
                clearing_member=part.clearing_member,
                variation=part.variation,
                cash=part.cash,
                correction=part.correction,
                due=part.due,
                payable=part.payable,
            )
            for part in by_party(self.dues, self.former)
        )


@dataclass(frozen=True, slots=True)
class CloseUndone(Event):
    """The latest close was undone, which is possible only if nothing was due in it.

    Attributes:
        date: The day that is open again.
    """

    TOPIC = "exdate.day.reopened"

    date: datetime.date

    @property
    def originator_id(self) -> str:
        """The name of the one stream of all closes."""
        return CLOSES


@dataclass(frozen=True, slots=True)
class ClosedDaysCorrected(Event):
    """A commit changed days that were already closed. The next close pays the difference.

    Attributes:
        closed_through: The latest closed day at the time of the commit.
        moved: Each figure that changed, with the money that this moves. It may be empty.
        reached: Pairs of a closed day and an underlying, whose controls must be checked again.
        computed: The computed dividends and funding of closed days that are new, changed or
            removed. The money that this moves is in `moved`.
    """

    TOPIC = "exdate.day.corrected"

    closed_through: datetime.date
    moved: tuple[MoneyMoved, ...]
    reached: tuple[tuple[datetime.date, str], ...] = ()
    computed: tuple[ComputedDistribution, ...] = ()

    @property
    def originator_id(self) -> str:
        """The name of the stream of the corrections that follow one close."""
        return corrections_after(self.closed_through)


def corrections_after(closed: datetime.date) -> str:
    """Return the name of the stream of the corrections between a day's close and the next."""
    return f"{MONEY}{closed}"


def refuse_out_of_turn(day: datetime.date, calendar: Calendar, today: datetime.date) -> None:
    """Refuse to close a future day, a day with no session, or any but the next day in order."""
    next_day = calendar.after(max(calendar.closed)) if calendar.closed else None
    hint = f" The next day to close is {next_day}." if next_day else ""
    if day > today:
        raise ExdateError(f"{day} is in the future.{hint}", "future_day")
    if not calendar.is_business_day(day):
        raise ExdateError(
            f"{calendar.market.name} is closed on {day}.{hint} If it had a session, say so "
            f"with declare-opening {day}.",
            "not_a_business_day",
        )
    if next_day and day != next_day:
        if day > next_day:
            hint += f" If the market was closed then, say so with declare-closure {next_day}."
        raise ExdateError(f"days close in order.{hint}", "close_out_of_order")


def describe_days_left_out(
    first_close: datetime.date, balance_date: datetime.date | None, calendar: Calendar
) -> str | None:
    """Return a sentence on the days that a ledger's first close would skip, or None if none.

    The first close should be of the business day after the starting balances. With balances of a
    Monday and a first close on Wednesday, nothing would ever be paid for Tuesday.
    """
    if balance_date is None:
        return None
    # Balances that are dated on a weekend or a holiday count as those of the next business day.
    balance_day = calendar.on_or_after(balance_date)
    first_to_close = calendar.after(balance_day)
    if first_close <= first_to_close:
        return None
    return (
        f"the starting balances are of {balance_date}, so the first day to close is "
        f"{first_to_close}. Nothing would ever be paid for the days before {first_close}."
    )


class DailyCloses(Aggregate[DayClosed | CloseUndone], events=[DayClosed, CloseUndone]):
    """The days that are closed. They close in order, and a close that paid anything is final."""

    def __init__(self, version: int = 0, closed: Iterable[datetime.date] = ()) -> None:
        """Start with no closes, or resume from a snapshot, since the events are large to read."""
        super().__init__(CLOSES, version)
        self.closed = set(closed)

    def close(
        self,
        day: datetime.date,
        calendar: Calendar,
        today: datetime.date,
        dues: Dues,
        findings: Collection[Finding],
        computed: Iterable[ComputedDistribution] = (),
    ) -> DayClosed:
        """Fix a day's dues, and record the findings and advisories that are still open.

        No finding is refused here. The caller has already refused if one stops the close, unless
        the operator insisted. So any such finding is recorded as overridden.
        """
        refuse_out_of_turn(day, calendar, today)
        return self.trigger_event(
            DayClosed,
            date=day,
            previous=calendar.before(day),
            dues=dues.accounts,
            overridden=tuple(finding for finding in findings if finding.stops_close),
            left_open=tuple(
                finding for finding in findings if not (finding.stops_close or finding.advisory)
            ),
            former=dues.former,
            carried=dues.carried,
            computed=tuple(computed),
            advisories=tuple(finding for finding in findings if finding.advisory),
        )

    def reopen(self, close: DayClosed, moved_since: Collection[MoneyMoved]) -> None:
        """Undo the last close, if nothing was due in it and no correction has moved money since."""
        obstacle = self._why_final(close, moved_since)
        if obstacle:
            raise ExdateError(f"the close of {close.date} is final: {obstacle}.", "not_undoable")
        self.trigger_event(CloseUndone, close.date)

    def _why_final(self, close: DayClosed, moved_since: Collection[MoneyMoved]) -> str | None:
        if not close.is_empty:
            return (
                "something was due in it. Correct the facts, and the next close pays the difference"
            )
        if close.date != max(self.closed):
            return f"{max(self.closed)} was closed after it"
        commits = [change.commit for change in moved_since if change.amount]
        if commits:
            return f"commit {min(commits)} has moved money on it since"
        return None

    @classmethod
    def before(cls, first_event: DayClosed | CloseUndone) -> Self:
        return cls()

    def apply(self, event: DayClosed | CloseUndone) -> None:
        if isinstance(event, DayClosed):
            self.closed.add(event.date)
        else:
            self.closed.remove(event.date)


class CorrectionsSinceClose(Aggregate[ClosedDaysCorrected], events=[ClosedDaysCorrected]):
    """The changes to closed days between one close and the next, which pays them."""

    def __init__(self, closed_through: datetime.date, version: int = 0) -> None:
        super().__init__(corrections_after(closed_through), version)
        self.closed_through = closed_through

    def record(
        self,
        moved: Iterable[MoneyMoved],
        reached: Iterable[tuple[datetime.date, str]],
        computed: Iterable[ComputedDistribution] = (),
    ) -> None:
        """Record one commit's money moved, and the days and underlyings to check again."""
        self.trigger_event(
            ClosedDaysCorrected,
            self.closed_through,
            tuple(moved),
            tuple(sorted(reached)),
            tuple(computed),
        )

    @classmethod
    def before(cls, first_event: ClosedDaysCorrected) -> Self:
        return cls(first_event.closed_through)

    def apply(self, event: ClosedDaysCorrected) -> None:
        """No rule here depends on the earlier corrections. The next close adds them up."""


def changed_after_closing(
    days: Collection[datetime.date],
    moved: Collection[MoneyMoved],
    currency: str,
    *,
    has_reason: bool,
) -> Iterator[LedgerWarning]:
    """Warn that a commit changes these closed days, or refuse if it gives no reason.

    Such a change is allowed, because the ledger must hold what really happened.

    Args:
        days: The closed days on which a position, price, cash entry or party has changed. A day
            counts even if no money moves on it.
        moved: The figures that changed on those days, each with the money that this moves.
    """
    for code, missing in gone_missing(moved).items():
        figure = "a rate" if code == "missing_rate" else "a price or size"
        yield LedgerWarning(
            f"{figure} is now missing for {abbreviate_list(missing, 3)}. What was "
            "paid is not taken back. Record the figure, and the next close pays any difference.",
            code,
        )
    if days:
        noun = "days" if len(days) > 1 else "day"
        dates = abbreviate_list(map(str, sorted(days)), 3)
        summary = f"this changes the closed {noun} {dates}: {_describe_money(moved, currency)}."
        if not has_reason:
            raise ExdateError(f"{summary} Give a --reason.", "reason_required")
        yield LedgerWarning(summary, "closed_day_changed")


def _describe_money(moved: Collection[MoneyMoved], currency: str) -> str:
    """Give the totals to and from accounts, after netting each account's changes for each party."""
    if not moved:
        return "no money moves"
    amounts: dict[tuple[str, Party | None], list[Decimal]] = defaultdict(list)
    for change in moved:
        amounts[change.account, change.party].append(change.amount)
    nets = [total(account_amounts) for account_amounts in amounts.values()]
    to_accounts = total(net for net in nets if net > 0)
    from_accounts = total(net.copy_negate() for net in nets if net < 0)
    return (
        f"{format_money(to_accounts, currency)} is due to accounts and "
        f"{format_money(from_accounts, currency)} from them at the next close"
    )
