from collections import Counter
from datetime import date
from decimal import Decimal

import pytest
from exdate import Abandonment
from exdate.domain.market import Market
from exdate.domain.positions.movements import AssignedAtExpiry, DeliveredAtExpiry
from exdate.domain.valuation.expiry import (
    Expiries,
    ExpiryDeclared,
    ExpirySchedule,
    Span,
    expire,
    not_abandoned,
)

from tests.book import EXPIRY, FUTURE, call

CALL, PUT = call(700), "15JUN22 AGL PHY 700P"
MARCH_EXPIRY = date(2022, 3, 17)
MANUAL, AUTOMATIC = Market(exercise="manual"), Market(exercise="automatic")


def expired(left, settlement, abandoned=None, *, exercise=True, book="member"):
    """Return the legs of June's expiry. `abandoned` gives each account's abandoned calls."""
    declared = ExpiryDeclared(1, EXPIRY, (Span(EXPIRY, EXPIRY),) if exercise else ())
    settlements = {} if settlement is None else {(FUTURE, EXPIRY): Decimal(settlement)}
    abandonments = [
        Abandonment(
            abandonment_id=account, date=EXPIRY, account=account, contract=CALL, quantity=quantity
        )
        for account, quantity in (abandoned or {}).items()
    ]
    return expire(Expiries(declared), left, settlements, abandonments, Market(book=book))


def summary(legs):
    return [(leg.cause.verb, leg.contract, leg.quantity, leg.price) for leg in legs]


def quantities(legs, cause):
    return {leg.account: leg.quantity for leg in legs if leg.cause is cause}


@pytest.mark.parametrize("settlement", [800, None])
def test_a_future_leaves_at_its_settlement_price_if_that_is_known(settlement):
    assert summary(expired({FUTURE: {"A": 5}}, settlement)) == [("expired", FUTURE, -5, settlement)]


def test_a_contract_with_a_later_expiry_is_left_alone():
    assert expired({"15SEP22 AGL PHY": {"A": 5}}, 800) == []


def test_an_option_in_the_money_opens_its_future_at_the_strike_and_abandoned_ones_lapse():
    assert summary(expired({CALL: {"A": 10}}, 800, abandoned={"A": 4})) == [
        ("exercised_at_expiry", CALL, -6, 0),
        ("delivered_at_expiry", FUTURE, 6, 700),
        ("expired", FUTURE, -6, 800),
        ("expired", CALL, -4, 0),
    ]


def test_a_put_sells_the_future_to_its_writer():
    legs = expired({PUT: {"A": 3, "B": -3}}, 650)
    assert quantities(legs, DeliveredAtExpiry) == {"A": -3, "B": 3}


@pytest.mark.parametrize("settlement", [700, 699, None])
def test_an_option_lapses_unless_it_is_known_to_be_in_the_money(settlement):
    assert summary(expired({CALL: {"A": 10}}, settlement)) == [("expired", CALL, -10, 0)]


def test_an_option_is_exercised_only_on_request():
    assert summary(expired({CALL: {"A": 10}}, 800, exercise=False)) == [("expired", CALL, -10, 0)]


def test_a_whole_markets_shorts_are_assigned_in_proportion():
    legs = expired({CALL: {"A": 10, "B": -7, "C": -3}}, 800, {"A": 4}, book="market")
    assert quantities(legs, AssignedAtExpiry) == {"B": 4, "C": 2}


def test_a_members_shorts_are_assigned_in_full_less_their_own_abandonments():
    legs = expired({CALL: {"A": 10, "B": -7, "C": -3}}, 800, {"A": 4, "B": -2})
    assert quantities(legs, AssignedAtExpiry) == {"B": 5, "C": 3}


@pytest.mark.parametrize(
    ("held", "abandoned", "remaining"),
    [(10, 4, 6), (10, 15, 0), (10, -4, 10), (-10, -4, -6), (-10, -15, 0), (-10, 4, -10)],
)
def test_abandoning_never_grows_a_position_or_takes_it_past_zero(held, abandoned, remaining):
    assert not_abandoned({"A": held}, Counter(A=abandoned)) == {"A": remaining}


@pytest.fixture
def schedule():
    """March and then June have expired, with no exercise."""
    schedule = ExpirySchedule()
    schedule.expire(MARCH_EXPIRY, MANUAL, exercise=False, amend=False)
    schedule.expire(EXPIRY, MANUAL, exercise=False, amend=False)
    schedule.collect_events()
    return schedule


@pytest.mark.parametrize("day", [MARCH_EXPIRY, EXPIRY])
def test_expiring_a_day_again_changes_nothing(schedule, day):
    assert schedule.expire(day, MANUAL, exercise=False, amend=False) is None
    assert schedule.pending_events == []


def test_an_amendment_moves_the_date_back_and_the_days_between_are_derived_again(schedule):
    days = schedule.expire(MARCH_EXPIRY, MANUAL, exercise=False, amend=True)
    assert schedule.latest.through == MARCH_EXPIRY
    assert days == Span(MARCH_EXPIRY, EXPIRY)


def test_asking_for_exercise_later_leaves_earlier_expiries_as_they_were(schedule):
    schedule.expire(EXPIRY, MANUAL, exercise=True, amend=False)
    assert schedule.latest.exercises(EXPIRY)
    assert not schedule.latest.exercises(MARCH_EXPIRY)


def test_moving_the_date_back_withdraws_the_exercise_of_later_days(schedule):
    schedule.expire(EXPIRY, MANUAL, exercise=True, amend=False)
    schedule.expire(MARCH_EXPIRY, MANUAL, exercise=False, amend=True)
    assert not schedule.latest.exercises(EXPIRY)


def test_automatic_exercise_applies_only_to_days_that_had_not_expired(schedule):
    september = date(2022, 9, 15)
    schedule.expire(september, AUTOMATIC, exercise=False, amend=False)
    assert schedule.latest.exercises(september)
    assert not schedule.latest.exercises(EXPIRY)
