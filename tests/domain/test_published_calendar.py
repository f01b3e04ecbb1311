from datetime import date, timedelta

import holidays
import pytest
from exdate.domain.market import Market
from exdate.domain.published_calendar import PublishedYears


def days_of(year):
    days = (date(year, 1, 1) + timedelta(offset) for offset in range(366))
    return [day for day in days if day.year == year]


@pytest.mark.parametrize("calendar", ["XJSE", "XNSE", "XTAI"])
def test_a_market_with_the_usual_weekend_is_open_on_each_weekday_that_is_no_holiday(calendar):
    """The package has some Saturdays as working days for XTAI, because Taiwan's offices open."""
    for year in range(2015, 2031):
        listed = set(holidays.financial_holidays(calendar, years=year))
        expected = {day for day in days_of(year) if day.weekday() < 5 and day not in listed}
        assert PublishedYears().get(calendar, year).business_days() == expected


def test_the_saudi_exchange_is_open_on_a_sunday_and_shut_on_a_friday():
    assert PublishedYears().get("XSAU", 2023).weekend == (5, 6)
    assert Market(calendar="XSAU").is_usually_open(date(2023, 6, 4))
    assert not Market(calendar="XSAU").is_usually_open(date(2023, 6, 2))


def test_a_weekend_that_changed_during_a_year_is_right_on_both_sides():
    """Oman moved its weekend from Thursday and Friday to Friday and Saturday in May 2013."""
    year = PublishedYears().get("XMUS", 2013)
    thursdays_and_saturdays = (
        date(2013, 3, 7),
        date(2013, 3, 9),
        date(2013, 9, 5),
        date(2013, 9, 7),
    )
    assert list(map(year.is_open, thursdays_and_saturdays)) == [False, True, True, False]
