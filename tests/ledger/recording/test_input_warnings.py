"""Warnings about input that is accepted but looks wrong."""

from datetime import UTC, date, datetime

import pytest
from exdate import Ledger, Membership, Price

from tests.book import EX, FUTURE, LDT, agl, call, held, run, trade, warning_codes, warns


@pytest.fixture
def ledger(db):
    with Ledger.open(db, clock=lambda: datetime(2022, 3, 15, 22, 30, tzinfo=UTC)) as ledger:
        yield ledger


def test_a_date_after_today_in_johannesburg(ledger):
    assert warning_codes(ledger.record([trade(1, on=EX)])) == []
    assert warning_codes(ledger.record([trade(1, on=date(2022, 3, 17))])) == ["future_date"]
    assert warning_codes(ledger.record([Price(date="2022-04-01", contract=FUTURE, price=1)])) == [
        "future_date"
    ]


def test_a_day_and_year_that_look_swapped(ledger):
    assert warning_codes(ledger.record([trade(1, on=date(2014, 3, 20))])) == ["doubtful_date"]


def test_a_new_account_that_differs_only_by_case_or_spacing(ledger):
    ledger.record(
        [trade(1, buyer="ALPHA 1"), Membership(account="Beta", member="M", clearing_member="C")]
    )
    assert warns(ledger.record([trade(1, buyer="alpha1")]), '"ALPHA 1" and "alpha1"')
    assert warning_codes(ledger.record([trade(1, call(7), buyer="alpha1")])) == []
    assert warning_codes(ledger.record([trade(1, buyer="BETA")])) == ["similar_account"]
    assert warning_codes(ledger.record([trade(1, buyer="Zed", seller="ZED")])) == [
        "similar_account"
    ]


def test_a_future_that_settles_at_zero(ledger):
    assert warning_codes(ledger.record([Price(date=LDT, contract=call(7), price=0)])) == []
    assert warning_codes(ledger.record([Price(date=LDT, contract=FUTURE, price=0)])) == [
        "zero_price"
    ]


def test_a_trade_at_zero_on_an_ex_date_whichever_comes_first(ledger):
    ledger.record([trade(1, on=EX, price=0, id="ADJ1"), trade(1, price=0)])
    assert warns(run(ledger, agl()), "trade ADJ1 is", "counts twice")
    assert warns(ledger.record([trade(1, on=EX, price=0, id="ADJ2")]), "ADJ2", "111/2022")


def test_a_trade_with_itself_is_flat_and_on_record(ledger):
    assert warning_codes(ledger.record([trade(3, seller="A")])) == ["self_trade"]
    ledger.record([trade(3, seller=None, id="T1")])
    assert warning_codes(ledger.record([trade(3, buyer=None, seller="A", id="T1")])) == [
        "self_trade"
    ]
    assert held(ledger) == {}
    assert len(ledger.history(account="A", contract=FUTURE)) == 4
