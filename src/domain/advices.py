"""Advices: cash, distributions, given allocations and abandonments.

None is a movement. The dues, adjustments and expiries that are derived take them into account. Each
is a stream of its own, in which a later version amends the earlier one.
"""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import ClassVar, NamedTuple, get_args
from urllib.parse import quote

from . import contracts, values
from .errors import ExdateError
from .repeats import ADD_AMEND, Outcome
from .streams import Event
from .values import tidy, tidy_names


@dataclass(frozen=True, slots=True, kw_only=True)
class Cash:
    """A fee, interest or the like. Positive is paid to the account."""

    kind: ClassVar[str] = "cash"

    cash_id: str
    date: datetime.date
    account: str
    amount: Decimal
    type: str

    def __post_init__(self) -> None:
        tidy_names(self, "cash_id", "account", "type")
        tidy(self, date=values.day(self.date, "date"), amount=values.number(self.amount, "amount"))

    @property
    def id(self) -> str:
        return self.cash_id

    def __str__(self) -> str:
        return f"cash {self.id} ({self.type} of {self.amount:f} to {self.account} on {self.date})"


@dataclass(frozen=True, slots=True, kw_only=True)
class Distribution:
    """An amount for each share, which shorts pay to longs, on the previous close's quantities."""

    kind: ClassVar[str] = "distribution"

    date: datetime.date
    contract: str  # On an Ex-date, the old code.
    amount: Decimal
    type: str

    def __post_init__(self) -> None:
        tidy(self, date=values.day(self.date, "date"), amount=values.number(self.amount, "amount"))
        tidy(self, contract=contracts.checked(self.contract).code)
        tidy(self, type=values.name(self.type, "type").lower())  # Or "Dividend" would pay twice.

    @property
    def id(self) -> str:
        return f"{self.date}:{self.contract}:{self.type}"

    def __str__(self) -> str:
        return f"the {self.type} of {self.amount:f} a share on {self.contract} on {self.date}"


@dataclass(frozen=True, slots=True, kw_only=True)
class GivenAllocation:
    """What a holding became in an action. It counts only while `before` is what was held."""

    kind: ClassVar[str] = "allocation"

    action: str
    account: str
    contract: str  # As on LDT.
    before: int
    after: int

    def __post_init__(self) -> None:
        tidy_names(self, "action", "account")
        tidy(self, contract=contracts.checked(self.contract).code)
        tidy(
            self, **{name: values.whole(getattr(self, name), name) for name in ("before", "after")}
        )
        if not self.before or self.before * self.after < 0:
            raise ExdateError(
                f"{self.before} cannot become {self.after}: a holding keeps its side, and a short "
                "is negative.",
                "invalid_value",
            )

    @property
    def id(self) -> str:
        return f"{allocations_of(self.action)}{self.account}:{self.contract}"

    def __str__(self) -> str:
        held = f"{self.account}'s {self.before} of {self.contract}"
        return f"the allocation of {self.after} for {held} in {self.action}"


def allocations_of(action: str) -> str:
    """How their ids start."""
    return f"{quote(action)}:"


@dataclass(frozen=True, slots=True, kw_only=True)
class Abandonment:
    """Options that lapse at expiry, even in the money. Negative: shorts that were not assigned."""

    kind: ClassVar[str] = "abandonment"

    abandonment_id: str
    date: datetime.date
    account: str
    contract: str
    quantity: int

    def __post_init__(self) -> None:
        tidy_names(self, "abandonment_id", "account")
        option, day = contracts.checked(self.contract), values.day(self.date, "date")
        tidy(self, date=day, contract=option.code, quantity=values.whole(self.quantity, "quantity"))
        if option.strike is None or day > option.expiry or not self.quantity:
            raise ExdateError(
                f"{self} needs an option, a quantity, and a date up to its expiry.", "invalid_value"
            )

    @property
    def id(self) -> str:
        return self.abandonment_id

    def __str__(self) -> str:
        held = f"{self.account}'s {self.quantity} of {self.contract}"
        return f"abandonment {self.id} ({held} on {self.date})"


Advice = Cash | Distribution | GivenAllocation | Abandonment
KINDS: dict[str, type[Advice]] = {its.kind: its for its in get_args(Advice)}
WITH_AN_ID = (Abandonment.kind, Cash.kind)  # These can be cancelled.


@dataclass(frozen=True, slots=True)
class _OfAdvice(Event):
    advice: Advice

    @property
    def originator_id(self) -> str:
        return f"{self.advice.kind}:{self.advice.id}"


class AdviceRecorded(_OfAdvice):
    TOPIC = "exdate.advice.recorded"


class AdviceCancelled(_OfAdvice):
    TOPIC = "exdate.advice.cancelled"


class AdviceRemoved(_OfAdvice):
    """By an undo. It is then as if it had never been recorded."""

    TOPIC = "exdate.advice.removed"


AdviceEvent = AdviceRecorded | AdviceCancelled | AdviceRemoved


class State(NamedTuple):
    advice: Advice
    is_cancelled: bool = False

    def event(self, version: int) -> AdviceEvent:
        return (AdviceCancelled if self.is_cancelled else AdviceRecorded)(version, self.advice)


def decide(
    standing: State | None, earlier: Sequence[Advice], given: Advice, *, amend: bool
) -> tuple[State, Outcome]:
    if standing is None:
        return State(given), "recorded"
    if standing.is_cancelled and given in earlier:
        return standing, "stays_cancelled"
    if standing.is_cancelled:
        raise ExdateError(f"{given}: a cancelled id cannot be used again.", "id_cancelled")
    if given == standing.advice:
        return standing, "unchanged"
    if amend:
        return State(given), "amended"
    if given in earlier:
        return standing, "stays_amended"
    raise ExdateError(
        f"{given} differs from what is recorded, {standing.advice}. {ADD_AMEND}",
        "id_reused" if given.kind in WITH_AN_ID else "fact_differs",
    )
