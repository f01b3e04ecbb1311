"""The first close, after starting balances from another system."""

from decimal import Decimal

import pytest
from exdate import Balance, Membership

from tests.book import EX, FUTURE, LDT, MONDAY, THURSDAY, price, refused, warning_codes


@pytest.fixture
def started(ledger):
    held = {"A": 10, "B": -10}
    terms = {"date": MONDAY, "contract": FUTURE, "price": Decimal(325)}
    ledger.record([Balance(account=name, quantity=q, **terms) for name, q in held.items()])
    ledger.record([price(MONDAY, 325), *(price(day, 330) for day in (LDT, EX, THURSDAY))])
    return ledger


def test_a_wrong_price_on_the_day_of_the_balances_stops_the_first_close(started):
    started.configure("jse")
    started.record([price(MONDAY, 352)], amend=True)
    with refused("off_market_price", ledger=started):
        started.close_day(LDT)
    started.close_day(LDT, insist=True, reason="late")
    assert {(f.code, f.date) for f in started.check(as_of=EX)} == {("off_market_price", MONDAY)}
    started.record([price(MONDAY, 325)], amend=True, reason="typed wrongly")
    started.close_day(EX)
    assert started.statement(EX, account="A").total.due == 27_000


def test_it_stops_the_next_close_if_it_comes_later(started):
    started.configure("jse")
    started.close_day(LDT)
    started.record([price(MONDAY, 326)], amend=True, reason="wrong")
    with refused("off_market_price", ledger=started):
        started.close_day(EX)
    started.acknowledge([its.id for its in started.check(as_of=EX)], reason="it is right")
    assert started.close_day(EX).commit


def test_a_first_close_that_leaves_a_day_out(started):
    assert warning_codes(started.close_day(LDT, dry_run=True)) == []
    assert warning_codes(started.close_day(EX, dry_run=True)) == ["doubtful_date", "days_skipped"]
    started.configure("jse")
    with refused(f"first day to close is {LDT}", ledger=started):
        started.close_day(EX)
    assert started.close_day(EX, insist=True, reason="paid elsewhere").commit


def test_a_due_that_is_partly_a_former_clearers_says_so(started):
    started.record([Membership(account="A", member="M", clearing_member="OLD")])
    started.close_day(LDT)
    moved = Membership(account="A", member="M", clearing_member="old", start=EX)
    assert warning_codes(started.record([moved])) == ["similar_account", "new_party"]
    started.record([price(LDT, 331)], amend=True, reason="wrong")
    assert warning_codes(started.statement(EX, account="A")) == ["former_party"]
    assert "former_party" not in warning_codes(started.statement(EX, by="clearing-member"))
