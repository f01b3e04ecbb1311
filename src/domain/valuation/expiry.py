"""Expiry closes what is left in a contract at the close of its expiry day."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Self

from ..actions.allocation import allocate
from ..aggregate import Aggregate, Event
from ..arithmetic import difference
from ..calendar import ONE_DAY
from ..contracts import Contract, parse
from ..facts.abandonments import Abandonment
from ..market import Market
from ..positions.movements import (
    AssignedAtExpiry,
    DeliveredAtExpiry,
    ExercisedAtExpiry,
    Expired,
    Leg,
)
from ..values import ZERO

EXPIRIES_STREAM = "expiries"


@dataclass(frozen=True, slots=True)
class Span:
    first: datetime.date
    last: datetime.date


@dataclass(frozen=True, slots=True)
class ExpiryDeclared(Event):
    """Every contract that expires up to this date is closed, whatever arrives later.

    The latest of these events holds, even if its date is earlier.
    """

    TOPIC = "exdate.expiry.declared"
    class_version = 2

    through: datetime.date
    exercised: tuple[Span, ...] = ()  # The expiry days on which options are exercised.

    @property
    def originator_id(self) -> str:
        return EXPIRIES_STREAM

    @staticmethod
    def upcast_v1_v2(state: dict[str, object]) -> None:
        state["exercised"] = []

    def exercises(self, day: datetime.date) -> bool:
        return any(span.first <= day <= span.last for span in self.exercised)

    def followed_by(
        self, day: datetime.date, *, exercise: bool, amend: bool, since: datetime.date | None = None
    ) -> "ExpiryDeclared":
        """Return the declaration after an `expire` up to `day`, or this one if nothing changes.

        `since` is the first day on which `exercise` applies. The default is the day after this
        declaration's.
        """
        since = since or min(self.through + ONE_DAY, day)
        through = day if amend else max(day, self.through)
        exercised = [
            Span(span.first, min(span.last, through))
            for span in self.exercised
            if span.first <= through
        ]
        if exercise and not any(span.first <= since and day <= span.last for span in exercised):
            exercised.append(Span(since, day))
        if (through, tuple(exercised)) == (self.through, self.exercised):
            return self
        return ExpiryDeclared(self.version + 1, through, tuple(exercised))


NO_EXPIRY = ExpiryDeclared(0, datetime.date.min)


class ExpirySchedule(Aggregate[ExpiryDeclared], events=[ExpiryDeclared]):
    """How far contracts have expired, and on which expiry days options are exercised."""

    def __init__(self) -> None:
        super().__init__(EXPIRIES_STREAM)
        self.latest = NO_EXPIRY
        self._dates_declared: list[datetime.date] = []

    def expire(
        self, day: datetime.date, market: Market, *, exercise: bool, amend: bool
    ) -> Span | None:
        """Declare that contracts have expired up to a day. Only `amend` moves that date back.

        Return the expiry days whose movements must be derived again, or None if nothing changes.
        """
        earlier = self.latest
        if market.exercise == "automatic" and day > earlier.through:
            exercise = True
        since = self._last_declared_before(day) + ONE_DAY
        wanted = earlier.followed_by(day, exercise=exercise, amend=amend, since=since)
        if wanted is earlier:
            return None
        self.trigger_event(ExpiryDeclared, wanted.through, wanted.exercised)
        first_moved = min(earlier.through, wanted.through) + ONE_DAY
        first = min(first_moved, since if exercise else day)
        return Span(first, max(earlier.through, wanted.through))

    def _last_declared_before(self, day: datetime.date) -> datetime.date:
        """Return where the command that reaches a day, or once reached it, takes over."""
        earlier_dates = [through for through in self._dates_declared if through < day]
        return earlier_dates[-1] if earlier_dates else datetime.date.min

    @classmethod
    def before(cls, first_event: ExpiryDeclared) -> Self:
        return cls()

    def apply(self, event: ExpiryDeclared) -> None:
        self.latest = event
        self._dates_declared.append(event.through)


def intrinsic_value(option: Contract, future: Decimal) -> Decimal:
    gain = (
        difference(future, option.strike) if option.is_call else difference(option.strike, future)
    )
    return max(gain, ZERO)


def expire(
    declared: ExpiryDeclared,
    left: Mapping[str, Mapping[str, int]],
    settlements: Mapping[tuple[str, datetime.date], Decimal],
    abandonments: Iterable[Abandonment],
    market: Market,
) -> list[Leg]:
    """Futures and CFDs leave at the settlement price, if one is known. Options leave at zero.

    On request, an option in the money first opens its future at the strike.
    """
    held = defaultdict(Counter, {code: Counter(its) for code, its in left.items()})
    legs, abandoned = [], added_up(abandonments)
    for option in map(parse, sorted(left)):
        price = settlements.get((option.future, option.expiry))
        wanted = option.strike is not None and declared.exercises(option.expiry)
        if wanted and price is not None and intrinsic_value(option, price):
            for leg in _exercise(
                option, _taken_up(left[option.code], abandoned[option.code], market)
            ):
                held[leg.contract][leg.account] += leg.quantity
                legs.append(leg)
    for contract in map(parse, sorted(held)):
        code, day = contract.code, contract.expiry
        price = settlements.get((code, day)) if contract.strike is None else ZERO
        legs += [
            Leg(Expired, account, code, day, -quantity, price, day.isoformat())
            for account, quantity in held[code].items()
            if quantity and day <= declared.through
        ]
    return legs


def added_up(abandonments: Iterable[Abandonment]) -> dict[str, Counter[str]]:
    abandoned = defaultdict[str, Counter[str]](Counter)
    for its in abandonments:
        abandoned[its.contract][its.account] += its.quantity
    return abandoned


def not_abandoned(held: Mapping[str, int], abandoned: Counter[str]) -> dict[str, int]:
    """An abandonment counts up to what is held, on its own side."""
    return {a: sorted((0, q, q - abandoned[a]))[1] for a, q in held.items()}


def _taken_up(held: Mapping[str, int], abandoned: Counter[str], market: Market) -> dict[str, int]:
    """In a whole market, the shorts are assigned in proportion to what the longs exercise."""
    kept = not_abandoned(held, abandoned)
    if market.book != "market":
        return kept
    longs, exercised = (sum(q for q in its.values() if q > 0) for its in (held, kept))
    shorts = {account: quantity for account, quantity in held.items() if quantity < 0}
    return kept | allocate(
        shorts, Fraction(exercised, longs) if longs else Fraction(1), "balanced", {}
    )


def _exercise(option: Contract, held: Mapping[str, int]) -> Iterator[Leg]:
    code, future, day, id = option.code, option.future, option.expiry, option.expiry.isoformat()
    for account, quantity in held.items():
        if quantity:
            cause = ExercisedAtExpiry if quantity > 0 else AssignedAtExpiry
            futures = quantity if option.is_call else -quantity
            yield Leg(cause, account, code, day, -quantity, ZERO, id, future)
            yield Leg(DeliveredAtExpiry, account, future, day, futures, option.strike, id, code)
