"""Closing a day fixes what each account is due for it.

Each write records by how much it changes the closed days. Those changes, since the last close, add
up to the correction, so a close never has to work out the earlier days again.
"""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Self

from .aggregate import Aggregate, Event
from .arithmetic import total
from .calendar import ONE_DAY, Calendar
from .controls.finding import Finding
from .errors import ExdateError, LedgerWarning, abbreviate_list
from .valuation.dues import AccountDue, Dues, MoneyMoved

CLOSES = "closes"
MONEY = "money:"


@dataclass(frozen=True, slots=True)
class DayClosed(Event):
    """It holds the day's whole statement, so that nothing can change that afterwards."""

    TOPIC = "exdate.day.closed"

    date: datetime.date
    previous: datetime.date  # The business day before.
    dues: tuple[AccountDue, ...]
    overridden: tuple[Finding, ...]
    left_open: tuple[Finding, ...] | None = None  # They did not stop it. Format 2 kept none.
    former: tuple[AccountDue, ...] = ()  # The parts of those dues that go to other parties.
    carried: tuple[tuple[str, Decimal], ...] = ()  # Each account's unpaid part of a cent.

    @property
    def originator_id(self) -> str:
        return CLOSES


@dataclass(frozen=True, slots=True)
class CloseUndone(Event):
    """The day is open again. Nothing was due in its close."""

    TOPIC = "exdate.day.reopened"

    date: datetime.date

    @property
    def originator_id(self) -> str:
        return CLOSES


@dataclass(frozen=True, slots=True)
class ClosedDaysCorrected(Event):
    TOPIC = "exdate.day.corrected"

    closed_through: datetime.date  # The next close pays it.
    moved: tuple[MoneyMoved, ...]
    reached: tuple[tuple[datetime.date, str], ...] = ()  # The days and shares to judge again.

    @property
    def originator_id(self) -> str:
        return corrections_after(self.closed_through)


def corrections_after(closed: datetime.date) -> str:
    return f"{MONEY}{closed}"


def refuse_out_of_turn(day: datetime.date, calendar: Calendar, today: datetime.date) -> None:
    due = calendar.after(max(calendar.closed)) if calendar.closed else None
    next_one = f" The next day to close is {due}." if due else ""
    if day > today:
        raise ExdateError(f"{day} is in the future.{next_one}", "future_day")
    if not calendar.is_business_day(day):
        raise ExdateError(
            f"{calendar.market.name} is closed on {day}.{next_one} If it had a session, say so "
            f"with declare-opening {day}.",
            "not_a_business_day",
        )
    if due and day != due:
        holiday = f" If the market was closed then, say so with declare-closure {due}."
        raise ExdateError(
            f"days close in order.{next_one}{holiday if day > due else ''}", "close_out_of_order"
        )


def days_left_out(
    first: datetime.date, balances: datetime.date | None, calendar: Calendar
) -> str | None:
    """What is wrong with a first close that does not follow on from the starting balances."""
    due = balances and calendar.after(calendar.after(balances - ONE_DAY))
    if not due or first <= due:
        return None
    return (
        f"the starting balances are of {balances}, so the first day to close is {due}. Nothing "
        f"would ever be paid for the days before {first}."
    )


class DailyCloses(Aggregate[DayClosed | CloseUndone], events=[DayClosed, CloseUndone]):
    """The days that are closed. They close in order, and a close that paid anything is final."""

    def __init__(self, version: int = 0, closed: Iterable[datetime.date] = ()) -> None:
        """Start with no closes, or resume from a snapshot: each event holds a day's dues."""
        super().__init__(CLOSES, version)
        self.closed = set(closed)

    def close(
        self,
        day: datetime.date,
        calendar: Calendar,
        today: datetime.date,
        dues: Dues,
        findings: Collection[Finding],
    ) -> DayClosed:
        """Fix a day's dues. Any of the open `findings` that would stop the close is overridden."""
        refuse_out_of_turn(day, calendar, today)
        return self.trigger_event(
            DayClosed,
            date=day,
            previous=calendar.before(day),
            dues=dues.accounts,
            overridden=tuple(finding for finding in findings if finding.stops_close),
            left_open=tuple(finding for finding in findings if not finding.stops_close),
            former=dues.former,
            carried=dues.carried,
        )

    def reopen(self, close: DayClosed, moved_since: Collection[MoneyMoved]) -> None:
        """Undo the last close, if nothing was due in it and no correction has moved money since."""
        if any(due.due or due.payable for due in (*close.dues, *close.former)):
            why = (
                "something was due in it. Correct the facts, and the next close pays the difference"
            )
        elif close.date != max(self.closed):
            why = f"{max(self.closed)} was closed after it"
        elif commits := [move.commit for move in moved_since if move.amount]:
            why = f"commit {min(commits)} has moved money on it since"
        else:
            self.trigger_event(CloseUndone, close.date)
            return
        raise ExdateError(f"the close of {close.date} is final: {why}.", "not_undoable")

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
        self, moved: Iterable[MoneyMoved], reached: Iterable[tuple[datetime.date, str]]
    ) -> None:
        """Record one commit's money moved, and the days and underlyings to check again."""
        self.trigger_event(
            ClosedDaysCorrected, self.closed_through, tuple(moved), tuple(sorted(reached))
        )

    @classmethod
    def before(cls, first_event: ClosedDaysCorrected) -> Self:
        return cls(first_event.closed_through)

    def apply(self, event: ClosedDaysCorrected) -> None:
        """No rule here depends on the earlier corrections. The next close adds them up."""


def changed_after_closing(
    days: Collection[datetime.date], moved: Collection[MoneyMoved], *, has_reason: bool
) -> Iterator[LedgerWarning]:
    """A write may change a closed day, since the ledger must hold the truth. It must say why."""
    if unknown := sorted({f"{m.contract} on {m.date}" for m in moved if m.after is None}):
        yield LedgerWarning(
            f"a price or size is now missing for {abbreviate_list(unknown, 3)}, so nothing "
            "moves for it "
            "until it is known.",
            "missing_price",
        )
    if days:
        named = f"day{'s' if len(days) > 1 else ''} {abbreviate_list(map(str, sorted(days)), 3)}"
        summary = f"this changes the closed {named}: {_in_words(moved)}."
        if not has_reason:
            raise ExdateError(f"{summary} Give a --reason.", "reason_required")
        yield LedgerWarning(summary, "closed_day_changed")


def _in_words(moved: Collection[MoneyMoved]) -> str:
    if not moved:
        return "no money moves"
    amounts: dict[object, list[Decimal]] = defaultdict(list)
    for change in moved:
        amounts[change.account, change.party].append(change.amount)
    nets = list(map(total, amounts.values()))
    gained = total(net for net in nets if net > 0)
    lost = total(net.copy_negate() for net in nets if net < 0)
    return f"{gained:f} is due to accounts and {lost:f} from them at the next close"
