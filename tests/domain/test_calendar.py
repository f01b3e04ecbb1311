"""In March 2022, the 19th and 20th were a weekend, and Monday the 21st was Human Rights Day."""

from datetime import date

import pytest
from exdate.domain.calendar import Calendar, ClosureDeclared, DayDeclaration, OpeningDeclared
from exdate.domain.market import Market

from tests.book import refused

THURSDAY, FRIDAY, SATURDAY, SUNDAY, HOLIDAY, TUESDAY = (date(2022, 3, day) for day in range(17, 23))
JSE = Calendar(Market())
CLOSED_TO_TUESDAY = Calendar(Market(), closed={FRIDAY: THURSDAY, TUESDAY: FRIDAY})
EXCEPTIONS = pytest.mark.parametrize(
    ("kind", "day"), [(ClosureDeclared, FRIDAY), (OpeningDeclared, SATURDAY)]
)


def declared(kind, day):
    declaration = DayDeclaration(day)
    declaration.declare(kind, JSE)
    return declaration


def test_the_first_close_fixes_the_days_back_to_the_business_day_before_it():
    friday, sunday, monday = (date(2022, 3, day) for day in (11, 13, 14))
    calendar = Calendar(Market(calendar="XSAU"), closed={monday: friday})
    assert calendar.is_usually_open(sunday)
    assert calendar.between(friday, monday) == [friday, monday]


def test_weekends_and_holidays_are_not_business_days():
    assert JSE.between(THURSDAY, TUESDAY) == [THURSDAY, FRIDAY, TUESDAY]
    assert JSE.after(FRIDAY) == TUESDAY
    assert JSE.before(TUESDAY) == FRIDAY


def test_declared_days_take_precedence_over_the_published_calendar():
    calendar = Calendar(Market(), closures=[FRIDAY], openings=[SATURDAY])
    assert calendar.between(THURSDAY, TUESDAY) == [THURSDAY, SATURDAY, TUESDAY]


def test_the_closed_days_are_the_business_days_whatever_the_published_calendar_says():
    calendar = Calendar(Market(), closed={THURSDAY: date(2022, 3, 15), HOLIDAY: THURSDAY})
    assert calendar.between(THURSDAY, TUESDAY) == [THURSDAY, HOLIDAY, TUESDAY]
    assert calendar.before(THURSDAY) == date(2022, 3, 15)


@EXCEPTIONS
def test_a_declaration_is_recorded_once(kind, day):
    declaration = declared(kind, day)
    declaration.declare(kind, JSE)
    assert declaration.pending_events == [kind(1, day)]


@pytest.mark.parametrize(("kind", "day"), [(ClosureDeclared, HOLIDAY), (OpeningDeclared, FRIDAY)])
def test_declaring_what_the_published_calendar_says_records_nothing(kind, day):
    assert declared(kind, day).pending_events == []


@EXCEPTIONS
def test_a_declaration_is_withdrawn_once_and_can_be_made_again(kind, day):
    declaration = declared(kind, day)
    declaration.withdraw(kind, JSE)
    declaration.withdraw(kind, JSE)
    declaration.declare(kind, JSE)
    assert declaration.pending_events == [kind(1, day), kind(2, day, withdrawn=True), kind(3, day)]


def test_a_closure_is_taken_back_by_withdrawing_it_and_not_by_an_opening():
    with refused("declare-closure 2022-03-18 --withdraw"):
        declared(ClosureDeclared, FRIDAY).declare(OpeningDeclared, JSE)


def test_only_what_was_declared_can_be_withdrawn():
    with refused("no closure was declared"):
        DayDeclaration(FRIDAY).withdraw(ClosureDeclared, JSE)
    with refused("no opening was declared"):
        declared(ClosureDeclared, FRIDAY).withdraw(OpeningDeclared, JSE)


@EXCEPTIONS
def test_the_calendar_is_fixed_up_to_the_last_closed_day(kind, day):
    with refused("up to 2022-03-22 are closed"):
        DayDeclaration(day).declare(kind, CLOSED_TO_TUESDAY)
    with refused("up to 2022-03-22 are closed"):
        declared(kind, day).withdraw(kind, CLOSED_TO_TUESDAY)
