"""Declaring that the market is closed on a usual business day, or open on another."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from ...domain import values
from ...domain.calendar import ClosureDeclared, DayDeclaration, DayDeclared, OpeningDeclared
from ...domain.errors import ExdateError, LedgerWarning
from ...domain.positions.entries import KIND_OF
from ...domain.values import set_frozen_fields
from ...projections.position_scope import Scope
from ...results import Receipt
from ..commit.command import Command, handler_of
from ..commit.completion import complete
from ..commit.unit_of_work import UnitOfWork
from ..view.early_expiries import due_date_of
from ..view.ledger_view import LedgerView


@dataclass(frozen=True)
class DeclareDay(Command[Receipt]):
    event_class: ClassVar[type[DayDeclared]]
    flags_in_text: ClassVar = ("withdraw",)

    date: datetime.date
    withdraw: bool = False

    def __post_init__(self) -> None:
        set_frozen_fields(self, date=values.day(self.date, "the date"))


class DeclareClosure(DeclareDay):
    name = "declare-closure"
    event_class = ClosureDeclared


class DeclareOpening(DeclareDay):
    name = "declare-opening"
    event_class = OpeningDeclared


@handler_of(DeclareClosure)
@handler_of(DeclareOpening)
def declare_day(unit_of_work: UnitOfWork, command: DeclareDay) -> Receipt:
    day = command.date
    # The calendar as recorded, without any change in the `holidays` package that this commit would
    # adopt. Otherwise declaring that same change would look like a repeat, and make no commit.
    calendar = unit_of_work.view_before.calendar()
    declaration = unit_of_work.log.replay(DayDeclaration(day))
    if command.withdraw:
        declaration.withdraw(command.event_class, calendar)
        was_an_opening = command.event_class is OpeningDeclared
        closes_the_market = was_an_opening and not calendar.is_usually_open(day)
    else:
        declaration.declare(command.event_class, calendar)
        closes_the_market = command.event_class is ClosureDeclared and calendar.is_usually_open(day)

    is_a_change = bool(declaration.pending_events)  # There are none if the day is so already.
    if is_a_change and closes_the_market and _had_business(unit_of_work.view, day):
        doubt = f"{day} has entries or prices, so the market seems to have been open."
        if unit_of_work.market.strict:
            raise ExdateError(f"{doubt} Undo or amend those first.", "ambiguous_value")
        consequence = "Its entries count for the next day."
        unit_of_work.warn(LedgerWarning(f"{doubt} {consequence}", "market_closed"))
    if is_a_change and closes_the_market:
        unit_of_work.warn(*_warn_of_early_expiries(unit_of_work.view, day))
    unit_of_work.save(declaration)
    return complete(unit_of_work).receipt(Receipt)


def _had_business(view: LedgerView, day: datetime.date) -> bool:
    """Tell whether a day has a price, or an entry: a trade, balance, transfer or exercise."""
    if any(movement.leg.cause in KIND_OF for movement in view.movements.between(Scope(), day, day)):
        return True
    return bool(view.prices.counts_by_day(view.prices.contracts(), day, day))


def _warn_of_early_expiries(view: LedgerView, day: datetime.date) -> Iterator[LedgerWarning]:
    """Warn of each early expiry on a day that will have no prices for it to expire at."""
    for row in view.actions.listed():
        is_due_that_day = row.ex_date > day and due_date_of(view, row) == day
        if is_due_that_day:  # Only an early expiry is due before its Ex-date.
            yield LedgerWarning(
                f"{row.id} expires the contracts on {row.underlying} on {day}, which will have no "
                "settlement prices. Run revise, with the exchange's new last day to trade as ldt.",
                "market_closed",
            )
