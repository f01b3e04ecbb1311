"""Settlement prices and sizes, against each other and against the day before."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ..actions.adjustment import new_size, quantity_factor, successor
from ..actions.factors import subtracted
from ..actions.lifecycle import Applied
from ..arithmetic import Exact, difference, in_cents, product
from ..contracts import parse
from ..errors import abbreviate_list
from ..valuation.expiry import intrinsic_value
from .business_day import BusinessDay, ContractDay
from .finding import Finding, finding

JUMP = Fraction(3, 2)  # In a month of NSE's prices, the largest was 1.28.
_DEEP = Decimal("0.05")  # Of the future's price. Less intrinsic value may be ignored by the market.
_AMEND = "Check the figure, and mend it with import --amend."


def implausible_prices(day: BusinessDay) -> Iterator[Finding]:
    """No option is worth more than what it can deliver, or far less than exercising it gives."""
    for its in day:
        option, price = its.contract, its.marks.today.price
        if option.strike is None or price is None or option.expiry <= day.date:
            continue
        future = day.futures.get(option.future)
        bound = future if option.is_call else option.strike
        value = intrinsic_value(option, future) if future else None
        if bound and price > bound:
            expected = bound
            why = f"above its {'future' if option.is_call else 'strike'}, at {bound:f}"
        elif future and value and product(2, price) < value and value > product(future, _DEEP):
            expected, why = value, f"under half its intrinsic value of {value:f}"
        else:
            continue
        yield finding(
            "implausible_price",
            f"{option.code} settled at {price:f} on {day.date}, which is {why}.",
            _AMEND,
            (price, expected),
            date=day.date,
            contract=option.code,
            amount=its.worth(max(its.closing), difference(price, expected)),
        )


class _Carried(NamedTuple):
    """What yesterday's holding in a contract has become."""

    was: ContractDay
    now: ContractDay
    steps: list[Applied]

    @property
    def by(self) -> list[str]:
        return [step.action.id for step in self.steps]

    @property
    def size(self) -> Decimal | None:
        """The one that it should have."""
        size = self.was.marks.previous.size
        for step in self.steps:
            size = new_size(step, size) if size and step.action.moves_sizes else size
        return size

    @property
    def price(self) -> Fraction:
        """That which keeps its value, if its size stays."""
        price = Fraction(self.was.marks.previous.price or 0)
        for step in self.steps:
            price = (price - subtracted(step.action, step.inputs)) / quantity_factor(step)
        return price

    def when(self, day: BusinessDay) -> str:
        return f"across {abbreviate_list(self.by)}" if self.steps else f"on {day.date}"


def _carried(day: BusinessDay, contracts: Iterable[ContractDay]) -> Iterator[_Carried]:
    reached = {step.action.new_underlying for step in day.applied}
    for its in contracts:
        if any(its.opening) or its.contract.underlying not in reached:
            code: str | None = its.contract.code
            steps = []
            for step in day.applied if any(its.opening) else ():
                if code and step.action.covers(parse(code)):
                    code = successor(step, parse(code))
                    steps.append(step)
            if code and code in day.contracts:
                yield _Carried(its, day.contracts[code], steps)


def price_jumps(day: BusinessDay) -> Iterator[Finding]:
    """For futures and CFDs. An adjustment is meant to leave a holding's value as it was."""
    for carried in _carried(day, (its for its in day if its.contract.strike is None)):
        was, now = carried.was, carried.now
        before, after = was.marks.previous, now.marks.today
        if carried.price <= 0 or after.price is None:
            continue
        expected = carried.price
        if carried.by and before.size and after.size:
            expected *= Fraction(before.size) / Fraction(after.size)
        move = Fraction(after.price) / expected
        is_fair = abs(move - 1) <= day.market.tolerance if carried.by else 1 / JUMP < move < JUMP
        if not is_fair:
            name = f"{now.contract.code} at " if now is not was else ""
            fair = f", where {in_cents(expected):f} would keep its value" if carried.by else ""
            yield finding(
                "price_jump",
                f"{was.contract.code} goes from {before.price:f} to {name}{after.price:f} "
                f"{carried.when(day)}{fair}.",
                _AMEND,
                (Exact(expected), after.price),
                date=day.date,
                contract=was.contract.code,
                action=carried.by[-1] if carried.by else None,
                amount=now.worth(
                    max(now.before_expiry()), in_cents(Fraction(after.price) - expected)
                ),
            )


def size_conflicts(day: BusinessDay) -> Iterator[Finding]:
    sized = (its for its in day if its.marks.previous.size)
    resized = (its for its in sized if its.marks.today.size != its.marks.previous.size)
    for carried in _carried(day, day if day.applied else resized):
        now, expected = carried.now, carried.size
        _, price, size = now.marks.today
        if expected and size and size != expected:
            why = (
                f"{abbreviate_list(carried.by)} gives"
                if carried.by
                else "no action explains a change from"
            )
            count = max(now.before_expiry())
            yield finding(
                "size_conflict",
                f"{now.contract.code} has the size {size:f} on {day.date}, but {why} {expected:f}.",
                _AMEND,
                (expected, size),
                date=day.date,
                contract=now.contract.code,
                action=carried.by[-1] if carried.by else None,
                amount=price and product(count, price, difference(size, expected)),
            )
