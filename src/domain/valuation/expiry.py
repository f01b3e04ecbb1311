"""Expiry closes what is left in a contract at the close of its expiry day."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from ..actions.allocation import allocate
from ..aggregate import Event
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
        """The declaration after an `expire` command; this same one if that changes nothing.

        `since` is the first day that it covers, or that the command which reached `day` did.
        """
        since = since or min(self.through + ONE_DAY, day)
        through = day if amend else max(day, self.through)
        spans = [Span(s.first, min(s.last, through)) for s in self.exercised if s.first <= through]
        if exercise and not any(s.first <= since and day <= s.last for s in spans):
            spans.append(Span(since, day))
        if (through, tuple(spans)) == (self.through, self.exercised):
            return self
        return ExpiryDeclared(self.version + 1, through, tuple(spans))


NO_EXPIRY = ExpiryDeclared(0, datetime.date.min)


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
