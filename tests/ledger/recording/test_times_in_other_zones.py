"""A time is dated in the zone of the ledger that records it, whichever way it comes in."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

import pytest
from exdate import Abandonment, Amend, Cash, Exercise, Transfer

from tests.book import EXPIRY, FUTURE, LDT, call, held, refused, trade

NEW_YORK = ZoneInfo("America/New_York")


def in_new_york(day, hour=18, minute=15):
    """By default, after midnight in Johannesburg."""
    return datetime(day.year, day.month, day.day, hour, minute, tzinfo=NEW_YORK)


@pytest.fixture
def new_york(ledger):
    ledger.configure({"zone": "America/New_York", "calendar": "XNYS", "currency": "USD"})
    return ledger


@pytest.mark.parametrize("wrap", [lambda entry: entry, Amend])
def test_a_proposed_trade_is_approved_on_its_new_york_date(new_york, wrap):
    winter = date(2022, 1, 18)
    proposed = new_york.record([wrap(trade(1, on=in_new_york(winter, 17)))], propose=True)
    assert "on 2022-01-18" in new_york.proposals()[0].would_do or wrap is Amend
    new_york.approve(proposed.proposal, actor="other")
    assert {line.date for line in new_york.journal()} == {winter}


def test_proposed_cash_is_approved_on_its_new_york_date(new_york):
    fee = Cash(cash_id="C1", date=in_new_york(LDT), account="A", amount=5, type="fee")
    new_york.approve(new_york.record([fee], propose=True).proposal, actor="other")
    assert new_york.find_facts("C1")[0].date == LDT


def on_the_expiry_day(when):
    option = {"date": when, "account": "A", "contract": call(700), "quantity": 1}
    return [
        Exercise(exercise_id="E", **option),
        Abandonment(abandonment_id="L", **option),
        trade(2, on=when),
        Transfer(
            transfer_id="X",
            date=when,
            contract=FUTURE,
            quantity=1,
            from_account="A",
            to_account="C",
        ),
    ]


def test_entries_on_the_evening_of_the_expiry_day_are_accepted(new_york):
    new_york.record([trade(5, call(700))])
    new_york.record(on_the_expiry_day(in_new_york(EXPIRY)))
    assert held(new_york, as_of=EXPIRY) == {"A": 2, "B": -2, "C": 1}


@pytest.mark.parametrize("number", range(4))
def test_the_same_times_are_after_the_expiry_in_johannesburg(ledger, number):
    ledger.record([trade(5, call(700)), trade(5)])
    with refused("record 1", "expiry", ledger=ledger):
        ledger.record([on_the_expiry_day(in_new_york(EXPIRY))[number]])


def test_a_time_that_is_after_the_expiry_everywhere_cannot_be_built():
    with refused("after the expiry"):
        trade(1, on=in_new_york(date(2022, 6, 16), 9))
