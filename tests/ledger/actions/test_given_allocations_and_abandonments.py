"""Given allocations, abandonments and deliveries."""

from datetime import timedelta
from decimal import Decimal

import pytest
from exdate import Abandonment, GivenAllocation, Price

from tests.book import (
    EX,
    EXPIRY,
    FUTURE,
    LDT,
    THURSDAY,
    agl,
    call,
    finding_codes,
    held,
    price,
    refused,
    run,
    trade,
    warns,
)


def given(account, before, after):
    return GivenAllocation(
        action="111/2022", account=account, contract=FUTURE, before=before, after=after
    )


def abandon(quantity, account="A"):
    return Abandonment(
        abandonment_id="N", date=EXPIRY, account=account, contract=call(700), quantity=quantity
    )


def test_a_given_row_goes_before_the_rule(ledger, folder):
    ledger.record([trade(50, seller="C"), trade(50, buyer="B", seller="C")])
    run(ledger, agl())
    (folder / "a.csv").write_text(
        f"action,account,contract,before,after\n111/2022,B,{FUTURE},50,51"
    )
    assert ledger.import_files("a.csv").restated
    assert held(ledger) == {"A": 50, "B": 51, "C": -101}
    assert list(ledger.check(as_of=EX)) == []
    for shares in (ledger.allocation("111/2022"), ledger.replay(EX).adjustments[0].shares()):
        assert [share.given for share in shares] == [False, True, False]
    assert ledger.replay(EX).ok


@pytest.mark.parametrize(("row", "after"), [(given("A", 50, 52), 52), (given("A", 49, 50), 50)])
def test_a_row_that_does_not_fit_is_a_finding(ledger, row, after):
    ledger.record([trade(50, seller=None), row])
    run(ledger, agl())
    assert held(ledger) == {"A": after}
    assert [f.code for f in ledger.check(as_of=EX)] == ["allocation_differs"]


@pytest.mark.parametrize("is_frozen", [True, False])
def test_a_late_trade_does_not_move_a_bystander_in_silence(ledger, is_frozen):
    ledger.record([trade(60), price(LDT, 779), price(EX, 755)])
    run(ledger, agl(), allocation="balanced")
    ledger.record([trade(61, on=EX, buyer="B", seller="A", price=755)])
    if is_frozen:
        ledger.freeze("111/2022")
    ledger.close_day(EX)
    ledger.record([trade(70, buyer="C", seller="D")], reason="late")
    if not is_frozen:
        assert [f.accounts for f in ledger.check() if f.code == "reallocated"] == [("A",), ("B",)]
        assert f"111/2022,A,{FUTURE},60,61" in ledger.check()[0].message
        ledger.record([given("A", 60, 61), given("B", -60, -61)], reason="as paid")
    assert held(ledger) == {"C": 71, "D": -71}
    assert finding_codes(ledger) == []


@pytest.fixture
def expiring(ledger):
    ledger.configure("jse", {"book": "market", "strict": False})
    ledger.record([trade(7, call(700), EXPIRY, price=79), price(EXPIRY, 779)])
    ledger.record([trade(3, call(700), EXPIRY, seller="C", price=79), price(EXPIRY, 79, call(700))])
    return ledger


def test_shorts_are_assigned_in_proportion_and_shares_are_delivered(expiring):
    def delivered():
        return [(x.account, x.shares, x.cash) for x in expiring.deliveries(EXPIRY)]

    assert warns(expiring.deliveries(EXPIRY), "has not expired")
    expiring.expire(EXPIRY)
    expiring.record([abandon(4)])
    assert delivered() == [("A", 600, -467_400), ("B", -400, 311_600), ("C", -200, 155_800)]
    assert "lapsed_in_the_money" not in finding_codes(expiring)
    assert expiring.replay(EXPIRY).ok
    expiring.cancel("N", reason="changed its mind")
    assert delivered()[0] == ("A", 1000, -779_000)


def test_only_a_members_book_is_told_what_was_not_assigned(expiring):
    with refused("the ledger assigns the shorts", ledger=expiring):
        expiring.record([abandon(-2, "B")])
    expiring.configure({"book": "member"}, reason="our own clients")
    expiring.record([abandon(-2, "B")])
    expiring.expire(EXPIRY)
    assert [x.shares for x in expiring.deliveries(EXPIRY)] == [1000, -500, -300]


def test_exercise_may_be_asked_for_after_a_later_date_has_expired(ledger):
    ledger.record([trade(2, call(700), price=79), price(EXPIRY, 779)])
    ledger.expire(EXPIRY + timedelta(2))
    assert ledger.expire(EXPIRY + timedelta(2), exercise=True).restated
    assert [x.shares for x in ledger.deliveries(EXPIRY)] == [200, -200]


def test_deliveries_say_that_they_changed_after_the_close(ledger):
    code = "17MAR22 AGL PHY"
    price = Price(date=THURSDAY, contract=code, price=Decimal(779), size=Decimal(100))
    ledger.record([trade(10, code, THURSDAY), price])
    ledger.expire(THURSDAY)
    ledger.close_day(THURSDAY)
    ledger.record([trade(1, code, THURSDAY, buyer="C")], reason="late")
    changed = {a: [w.code for w in ledger.deliveries(THURSDAY, account=a).warnings] for a in "AC"}
    assert ["closed_day_changed" in its for its in changed.values()] == [False, True]
