"""Builds one position's day by hand, so that valuation can be tested with no ledger."""

from decimal import Decimal

from exdate import Distribution
from exdate.domain.positions.movements import Leg, Traded
from exdate.domain.valuation.variation import Mark, Marks, PositionDay

from tests.book import EX, FUTURE, LDT


def _decimal(number):
    return None if number is None else Decimal(number)


def marks(previous, today, sizes=(100, 100), dividend=None, **options):
    """Return the marks of two closes in a row, from their settlement prices."""
    distributions = []
    if dividend:
        distributions.append(
            Distribution(date=EX, contract=FUTURE, amount=Decimal(dividend), type="dividend")
        )
    return Marks(
        Mark(LDT, _decimal(previous), _decimal(sizes[0])),
        Mark(EX, _decimal(today), _decimal(sizes[1])),
        distributions,
        **options,
    )


def movement(quantity, price, cause=Traded, counterpart=None):
    return Leg(cause, "A", FUTURE, EX, quantity, _decimal(price), "T1", counterpart)


def position_day(opening, day_marks, *legs):
    closing = opening + sum(leg.quantity for leg in legs)
    return PositionDay("A", FUTURE, opening, closing, legs, day_marks)
