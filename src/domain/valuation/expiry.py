"""What becomes of the positions that are left in a contract at the close of its expiry day.

The operator declares only how far contracts have expired (`ExpirySchedule`). The movements are
derived from that (`expire`), and are derived again when a late entry or price changes them.

An applied action of the kind `early_expiry` makes its last day to trade (LDT) an expiry day too,
for every contract on its underlying. Those codes may then be listed again, so one code can expire
more than once. `Expiries` puts both causes together, and says what expires on which day.

Invariant: no position is left in a contract at the close of a day on which it has expired.
"""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, Self

from ..actions.allocation import allocate
from ..actions.kinds import EarlyExpiry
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

SettlementPrices = Mapping[tuple[str, datetime.date], Decimal]
"""Settlement prices, by contract and day."""


@dataclass(frozen=True, slots=True)
class Span:
    """The days from `first` to `last`, both included."""

    first: datetime.date
    last: datetime.date


@dataclass(frozen=True, slots=True)
class ExpiryDeclared(Event):
    """Contracts have expired up to a date. This also closes positions that are entered later.

    Each event replaces the one before, even if its date is earlier.

    Attributes:
        through: Every contract whose expiry day is on or before this date has expired.
        exercised: The spans of expiry days on which options in the money are exercised and
            assigned. On other days, all options lapse.
    """

    TOPIC = "exdate.expiry.declared"
    class_version = 2

    through: datetime.date
    exercised: tuple[Span, ...] = ()

    @property
    def originator_id(self) -> str:
        """The name of the one stream of all expiries."""
        return EXPIRIES_STREAM

    @staticmethod
    def upcast_v1_v2(state: dict[str, object]) -> None:
        """Read an event of the first schema, under which no option was exercised at expiry."""
        state["exercised"] = []

    def exercises(self, day: datetime.date) -> bool:
        """Tell whether options that expire on a day are exercised, if they are in the money."""
        return any(span.first <= day <= span.last for span in self.exercised)

    def exercises_up_to(self, day: datetime.date) -> bool:
        """Tell whether exercise was asked for with this very day as the last to expire."""
        return any(span.last == day for span in self.exercised)

    def followed_by(
        self,
        day: datetime.date,
        *,
        exercise: bool,
        amend: bool,
        since: datetime.date | None = None,
        is_early_expiry: bool = False,
    ) -> "ExpiryDeclared":
        """Return the declaration after an `expire` up to `day`, or this one if nothing changes.

        Args:
            day: The last expiry day that the command covers.
            exercise: Whether options in the money that expire from `since` to `day` are exercised.
                False leaves the earlier spans of exercise in force.
            amend: Whether `through` may move back to `day`. Otherwise it only moves forward.
            since: The first day on which `exercise` applies. The default is the day after
                `through`, or `day` if that is earlier.
            is_early_expiry: Whether `day` is the LDT of an early expiry that exercised nothing.
                Exercise for that needs a span that ends on `day`. A longer one does not count.
        """
        since = since or min(self.through + ONE_DAY, day)
        through = day if amend else max(day, self.through)
        # Where `through` moves back, the days after it are no longer exercised.
        exercised = [
            Span(span.first, min(span.last, through))
            for span in self.exercised
            if span.first <= through
        ]
        is_exercised_already = any(span.first <= since and day <= span.last for span in exercised)
        if is_early_expiry and not any(span.last == day for span in exercised):
            is_exercised_already = False
        if exercise and not is_exercised_already:
            exercised.append(Span(since, day))
        if through == self.through and tuple(exercised) == self.exercised:
            return self
        return ExpiryDeclared(self.version + 1, through, tuple(exercised))


NO_EXPIRY = ExpiryDeclared(0, datetime.date.min)
"""What applies before the first declaration."""


class ExpirySchedule(Aggregate[ExpiryDeclared], events=[ExpiryDeclared]):
    """How far contracts have expired, and on which expiry days options are exercised."""

    def __init__(self) -> None:
        super().__init__(EXPIRIES_STREAM)
        self.latest = NO_EXPIRY
        self._dates_declared: list[datetime.date] = []

    def expire(
        self,
        day: datetime.date,
        market: Market,
        *,
        exercise: bool,
        amend: bool,
        is_early_expiry: bool = False,
    ) -> Span | None:
        """Declare that contracts have expired up to a day. Only `amend` moves that date back.

        Return the expiry days whose movements must be derived again, or None if nothing changes.
        `is_early_expiry` is as for `ExpiryDeclared.followed_by`.
        """
        old = self.latest
        if market.exercise == "automatic" and day > old.through:
            exercise = True
        # `exercise` applies only to the days that this command covers. After `expire` up to 17
        # March and then up to 15 June, repeating the second with `exercise` covers 18 March to 15
        # June, and leaves the options of March as they were.
        since = self._last_declared_before(day) + ONE_DAY
        new = old.followed_by(
            day, exercise=exercise, amend=amend, since=since, is_early_expiry=is_early_expiry
        )
        if new is old:
            return None
        self.trigger_event(ExpiryDeclared, new.through, new.exercised)
        # Two sets of days may have changed: those between the old date and the new one, whichever
        # way it moved, and those that this command covers. The span takes in both.
        first_between_old_and_new = min(old.through, new.through) + ONE_DAY
        first_of_command = since if exercise else day
        return Span(
            first=min(first_between_old_and_new, first_of_command),
            last=max(old.through, new.through),
        )

    def _last_declared_before(self, day: datetime.date) -> datetime.date:
        """Return the date of the most recent declaration that stopped short of a day."""
        earlier_dates = [through for through in self._dates_declared if through < day]
        return earlier_dates[-1] if earlier_dates else datetime.date.min

    @classmethod
    def before(cls, first_event: ExpiryDeclared) -> Self:
        return cls()

    def apply(self, event: ExpiryDeclared) -> None:
        self.latest = event
        self._dates_declared.append(event.through)


class AppliedEarlyExpiry(NamedTuple):
    action: EarlyExpiry
    is_exercise_automatic: bool  # By the market's setting when the action was applied.


@dataclass(frozen=True, slots=True)
class Expiries:
    """The days on which contracts have expired, for either cause, and where options are exercised.

    Attributes:
        declared: How far `expire` has expired contracts on their own expiry dates.
        early: The applied early expiries. Those on other underlyings may be left out.
    """

    declared: ExpiryDeclared
    early: Sequence[AppliedEarlyExpiry] = ()

    def expires(self, contract: Contract, day: datetime.date) -> bool:
        """Tell whether what is held in a contract at a day's close has expired then."""
        is_declared = contract.expiry == day and day <= self.declared.through
        return is_declared or self.expires_early(contract, day)

    def expires_early(self, contract: Contract, day: datetime.date) -> bool:
        """Tell whether an action has expired a contract at a day's close."""
        return bool(self._early_on(contract, day))

    def exercises(self, option: Contract, day: datetime.date) -> bool:
        """Tell whether an option that expires on a day is exercised, if it is in the money.

        After an early expiry that exercised nothing, `expire LDT --exercise` does so. An `expire`
        up to a later day does not, because it would change a day that was settled without it.
        """
        if option.expiry == day and self.declared.exercises(day):
            return True
        return any(
            early.is_exercise_automatic or self.declared.exercises_up_to(day)
            for early in self._early_on(option, day)
        )

    def day_of(self, abandonment: Abandonment) -> datetime.date:
        """Return the day of the expiry that an abandonment is for: the first from its own date."""
        option = parse(abandonment.contract)
        early_days = [
            early.action.ldt
            for early in self.early
            if early.action.covers(option) and abandonment.date <= early.action.ldt
        ]
        return min(early_days, default=option.expiry)

    def _early_on(self, contract: Contract, day: datetime.date) -> list[AppliedEarlyExpiry]:
        return [
            early
            for early in self.early
            if early.action.ldt == day and early.action.covers(contract)
        ]


def intrinsic_value(option: Contract, future_price: Decimal) -> Decimal:
    """Return how far an option is in the money, for one unit of the underlying, or zero."""
    if option.is_call:
        gain = difference(future_price, option.strike)
    else:
        gain = difference(option.strike, future_price)
    return max(gain, ZERO)


def expire(
    expiries: Expiries,
    left: Mapping[str, Mapping[str, int]],
    settlements: SettlementPrices,
    abandonments: Iterable[Abandonment],
    market: Market,
    on: datetime.date | None = None,
) -> list[Leg]:
    """Return the movements that close expired positions: first exercises, and then expiries.

    Args:
        left: What is held at the close of the expiry day, by contract and account.
        on: The expiry day. By default, each contract has the one in its code.
    """
    # Say that A is long 10 calls at 700 and abandons 4, and that the future settles at 800:
    #
    #     ExercisedAtExpiry   -6 calls     at 0
    #     DeliveredAtExpiry   +6 futures   at 700, the strike
    #     Expired             -6 futures   at 800, the settlement price
    #     Expired             -4 calls     at 0
    #
    # So the 100 by which each call is in the money reaches A as variation on the future.
    legs: list[Leg] = []
    abandoned = abandoned_by_contract(
        abandonment
        for abandonment in abandonments
        if expiries.day_of(abandonment) == (on or parse(abandonment.contract).expiry)
    )
    for contract in map(parse, sorted(left)):
        day = on or contract.expiry
        if _is_exercised(contract, day, expiries, settlements):
            code = contract.code
            quantities = _exercised_and_assigned(left[code], abandoned[code], market)
            legs += _exercise_legs(contract, day, quantities)

    held = defaultdict(Counter, {code: Counter(accounts) for code, accounts in left.items()})
    for leg in legs:
        held[leg.contract][leg.account] += leg.quantity
    for contract in map(parse, sorted(held)):
        day = on or contract.expiry
        if expiries.expires(contract, day):
            legs += _expiry_legs(contract, day, held[contract.code], settlements)
    return legs


def _is_exercised(
    contract: Contract, day: datetime.date, expiries: Expiries, settlements: SettlementPrices
) -> bool:
    """Tell whether a contract is an option, known to be in the money, on a day of exercise."""
    if contract.strike is None or not expiries.exercises(contract, day):
        return False
    future_price = settlements.get((contract.future, day))
    return future_price is not None and intrinsic_value(contract, future_price) > 0


def abandoned_by_contract(abandonments: Iterable[Abandonment]) -> dict[str, Counter[str]]:
    """Add up abandoned quantities, by contract and account. Any other contract has none."""
    abandoned = defaultdict[str, Counter[str]](Counter)
    for abandonment in abandonments:
        abandoned[abandonment.contract][abandonment.account] += abandonment.quantity
    return abandoned


def not_abandoned(held: Mapping[str, int], abandoned: Counter[str]) -> dict[str, int]:
    """Return what each account has left to exercise, or to be assigned, in one option.

    Abandoning never grows a position, and never takes it past zero. A long of 10 has 6 left after
    abandoning 4, none after abandoning 12, and all 10 after abandoning -4.
    """
    remaining = {}
    for account, quantity in held.items():
        lowest = min(0, quantity)
        highest = max(0, quantity)
        remaining[account] = max(lowest, min(quantity - abandoned[account], highest))
    return remaining


def _exercised_and_assigned(
    held: Mapping[str, int], abandoned: Counter[str], market: Market
) -> dict[str, int]:
    """Return how many of an option each account exercises (positive) or is assigned (negative)."""
    remaining = not_abandoned(held, abandoned)
    if market.book != "market":
        # A member's book has only some of the holders. The clearing house decides the assignments,
        # and a negative abandonment records what it did not assign.
        return remaining
    # In a whole market, the shorts are assigned in proportion to what the longs exercise. Where 6
    # of 10 are exercised, shorts of 7 and 3 have exact shares of 4.2 and 1.8. Each takes the whole
    # number, and the one contract that is left goes to the larger fraction: 4 and 2.
    # A short's own abandonment is ignored, or fewer would be assigned than were exercised.
    long_total = sum(quantity for quantity in held.values() if quantity > 0)
    exercised_total = sum(quantity for quantity in remaining.values() if quantity > 0)
    proportion = Fraction(exercised_total, long_total) if long_total else Fraction(1)
    shorts = {account: quantity for account, quantity in held.items() if quantity < 0}
    assigned = allocate(shorts, proportion, "balanced", {})
    return remaining | assigned


def _exercise_legs(
    option: Contract, day: datetime.date, quantities: Mapping[str, int]
) -> Iterator[Leg]:
    """Each option leaves at zero, and opens its future at the strike."""
    code = option.code
    future = option.future
    reference = day.isoformat()
    for account, quantity in quantities.items():
        if quantity:
            cause = ExercisedAtExpiry if quantity > 0 else AssignedAtExpiry
            yield Leg(cause, account, code, day, -quantity, ZERO, reference, future)
            futures = quantity if option.is_call else -quantity
            yield Leg(
                DeliveredAtExpiry, account, future, day, futures, option.strike, reference, code
            )


def _expiry_legs(
    contract: Contract, day: datetime.date, held: Mapping[str, int], settlements: SettlementPrices
) -> list[Leg]:
    """A future or CFD leaves at its settlement price, if one is known. An option leaves at zero."""
    code = contract.code
    price = settlements.get((code, day)) if contract.strike is None else ZERO
    return [
        Leg(Expired, account, code, day, -quantity, price, day.isoformat())
        for account, quantity in held.items()
        if quantity
    ]
