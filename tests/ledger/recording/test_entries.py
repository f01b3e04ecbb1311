"""Recording trades and the other entries that move a position."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from exdate import Balance, Exercise, Membership, Price, Transfer
from exdate.ledger.recording import record as entries
from exdate.results import Tally

from tests.book import (
    EX,
    EXPIRY,
    FUTURE,
    LDT,
    MONDAY,
    agl,
    call,
    held,
    holds,
    ratio,
    refused,
    run,
    trade,
    warns,
)


def transfer(quantity, id="X1", on=LDT, giver="A", taker="C", contract=FUTURE):
    return Transfer(
        transfer_id=id,
        date=on,
        contract=contract,
        quantity=quantity,
        from_account=giver,
        to_account=taker,
    )


def exercise(quantity, contract, account="A", id="E1", on=LDT):
    return Exercise(exercise_id=id, date=on, account=account, contract=contract, quantity=quantity)


def balance(quantity, on=MONDAY, contract=FUTURE):
    return Balance(date=on, account="A", contract=contract, quantity=quantity)


def test_recording_again_changes_nothing(ledger):
    assert ledger.record([trade(5, id="T1")]).commit == 1
    again = ledger.record([trade(5, id="T1", price="779.000")] * 2)
    assert (again.commit, again.changed, again.tallies) == (
        None,
        False,
        (Tally("trade", unchanged=1),),
    )


def test_trades_alike_in_all_but_their_ids_all_count(ledger):
    ledger.record([trade(5, id=id) for id in ("T1", "T2", "t1")])
    assert holds(ledger) == {FUTURE: 15}


@pytest.mark.parametrize("batch", [1, 100])
def test_an_id_used_again_with_other_details_is_refused_showing_both(ledger, monkeypatch, batch):
    monkeypatch.setattr(entries, "BATCH", batch)
    with refused("record 3", "T1", "+5", "+6", ledger=ledger):
        ledger.record([trade(5, id="T1"), trade(1), trade(6, id="T1")])
    ledger.record([trade(5, id="T1")])
    with refused("T1", "+5", "+6", "--amend", ledger=ledger):
        ledger.record([trade(1), trade(6, id="T1")])


def test_a_trades_sides_may_arrive_apart_but_must_agree(ledger):
    ledger.record([trade(5, id="T1", seller=None)])
    for wrong in ({"quantity": 6}, {"price": 780}, {"trade_date": MONDAY}):
        with refused("T1", ledger=ledger):
            ledger.record([replace(trade(5, id="T1", buyer=None), **wrong)])
    with refused("T1"):
        ledger.record([trade(5, id="T1", buyer="C", seller=None)])
    ledger.record([trade(5, id="T1", buyer=None)])
    assert held(ledger) == {"A": 5, "B": -5}
    assert ledger.record([trade(5, id="T1")]).commit is None


def test_an_amendment_changes_both_sides_or_only_an_account(ledger):
    ledger.record([trade(5, id="T1")])
    with refused("both sides", ledger=ledger):
        ledger.record([trade(6, id="T1", seller=None)], amend=True)
    ledger.record([trade(6, id="T1", seller=None), trade(6, id="T1", buyer=None)], amend=True)
    ledger.record([trade(6, id="T1", buyer="C", seller=None)], amend=True, reason="give-up")
    assert held(ledger) == {"B": -6, "C": 6}
    assert len(ledger.history(account="B", contract=FUTURE)) == 3
    assert [c.reason for c in ledger.commits()] == [None, "amended", "give-up"]
    old = ledger.record([trade(5, id="T1")])
    assert old.commit is None
    assert warns(old, "T1", "amended since")


def test_a_cancelled_trade_stays_cancelled(ledger):
    ledger.record([trade(5, id="T1")])
    assert ledger.cancel("T1", reason="error").commit == 2
    assert ledger.cancel("T1", reason="error").commit is None
    for amend in (False, True):
        again = ledger.record([trade(5, id="T1")], amend=amend)
        assert again.commit is None
        assert again.tallies[0].cancelled == 1
        assert warns(again, "T1", "stays cancelled")
    with refused("cancelled id", ledger=ledger):
        ledger.record([trade(6, id="T1")], amend=True)
    assert ledger.positions() == []


def test_cancel_needs_a_reason_and_one_known_id(ledger):
    ledger.record([trade(5, id="7"), transfer(2, id="7")])
    with refused("reason"):
        ledger.cancel("7")
    with refused("reason is empty"):
        ledger.cancel("7", reason=" ")
    with refused('"8"', ledger=ledger):
        ledger.cancel("8", reason="r")
    with refused("--kind", ledger=ledger):
        ledger.cancel("7", reason="r")
    ledger.cancel("7", kind="transfer", reason="r")
    assert held(ledger) == {"A": 5, "B": -5}


def test_a_transfer_moves_a_long_or_a_short_and_no_more_than_is_held_that_day(ledger):
    ledger.record([trade(10)])
    for too_much in (transfer(11), transfer(1, on=MONDAY), transfer(-1), transfer(1, giver="B")):
        with refused("record 1", "transfer X1", "holds", ledger=ledger):
            ledger.record([too_much])
    with refused("X1", "X2", ledger=ledger):
        ledger.record([transfer(6), transfer(6, "X2")])
    ledger.record(
        [
            transfer(4, "X3", giver="C", taker="E"),
            transfer(10),
            transfer(-3, "X2", giver="B", taker="D"),
        ]
    )
    assert held(ledger) == {"B": -7, "C": 6, "D": -3, "E": 4}


def test_a_transfer_may_rest_on_an_adjustment_that_the_same_commit_restates(ledger):
    run(ledger, ratio(10, 1))
    ledger.record([transfer(100, on=EX), trade(10)])
    assert held(ledger) == {"B": -100, "C": 100}
    assert warns(ledger.reverse("X", reason="r"), "transfer X1 takes 100", "holds 10")


@pytest.mark.parametrize(("right", "futures"), [("C", 4), ("P", -4)])
def test_an_exercise_opens_the_future_at_the_strike(ledger, right, futures):
    option = f"{FUTURE} 700{right}"
    ledger.record([trade(10, option), exercise(4, option), exercise(-4, option, "B", "E2")])
    assert held(ledger, option) == {"A": 6, "B": -6}
    assert held(ledger) == {"A": futures, "B": -futures}
    assert ledger.history(account="A", contract=FUTURE)[0].price == 700
    for too_much in (exercise(7, option, id="E3"), exercise(-1, option, id="E3")):
        with refused("exercise E3", ledger=ledger):
            ledger.record([too_much])
    ledger.cancel("E1", reason="r")
    assert holds(ledger) == {option: 10}


def test_a_balance_is_adjusted_only_if_it_is_dated_before_the_ex_date(ledger):
    ledger.record([balance(100), replace(balance(100, EX), account="B")])
    run(ledger, agl())
    assert held(ledger) == {"A": 101, "B": 100}
    assert ledger.record([balance(100)]).commit is None
    with refused("--amend", ledger=ledger):
        ledger.record([balance(200)])
    ledger.record([balance(200)], amend=True)
    assert holds(ledger) == {FUTURE: 202}


@pytest.mark.parametrize("first", [0, 1])
def test_a_trade_on_or_before_a_balance_is_refused_whichever_comes_second(ledger, first):
    pair = [balance(100), trade(1, call(700), MONDAY, id="T1")]
    ledger.record([pair[first]])
    with refused("record 1", "T1", "2022-03-14", "count twice", ledger=ledger):
        ledger.record([pair[1 - first]])


def test_an_account_has_one_starting_date_for_each_underlying(ledger):
    ledger.record([balance(1, LDT)])
    for other in (MONDAY, EX):
        with refused("one starting date", ledger=ledger):
            ledger.record([balance(1, other, call(700))])
    ledger.record([balance(1, LDT, call(700)), balance(1, EX, "15JUN22 BHG PHY"), trade(1, on=EX)])
    assert len(holds(ledger)) == 3


def test_expiry_closes_futures_at_the_settlement_price_and_options_at_zero(ledger):
    later, cfd = "15SEP22 AGL PHY", "15JUN22 AGL CSH CFD RODI"
    ledger.record([trade(5, code) for code in (FUTURE, call(700), cfd, later)])
    ledger.record(
        [Price(date=EXPIRY, contract=code, price=Decimal(650)) for code in (FUTURE, call(700))]
    )
    result = ledger.expire(date(2022, 6, 30))
    assert {c.contract: c.price for c in result.contracts} == {FUTURE: 650, call(700): 0, cfd: None}
    assert warns(result, "no price", cfd)
    assert holds(ledger, as_of=EXPIRY) == {later: 5}
    assert len(holds(ledger, as_of=date(2022, 6, 14))) == 4
    assert ledger.expire(EXPIRY).commit is None
    restated = ledger.record([Price(date=EXPIRY, contract=cfd, price=651)]).restated
    assert [(r.price_before, r.price_after) for r in restated] == [(None, 651)] * 2
    assert ledger.history(account="A", contract=cfd)[-1].price == 651
    assert ledger.replay(EXPIRY).ok


def test_an_exercise_on_expiry_day_may_arrive_after_the_expiry(ledger):
    ledger.record([trade(5, call(700))])
    ledger.expire(EXPIRY)
    ledger.record([exercise(5, call(700), on=EXPIRY)])
    assert ledger.positions() == []
    with refused("E2"):
        ledger.record([exercise(1, call(700), id="E2", on=EXPIRY)])


def test_a_price_or_membership_is_changed_only_by_amendment(ledger):
    price, member = (
        Price(date=LDT, contract=FUTURE, price=1),
        Membership(account="A", member="M", clearing_member="C"),
    )
    ledger.record([price, member])
    assert ledger.record([price, member]).commit is None
    others = [replace(price, price=2), replace(member, member="N")]
    with refused("record 1", "record 2", "--amend", ledger=ledger):
        ledger.record(others)
    with refused("contradicts record 1", ledger=ledger):
        ledger.record([price, others[0]], amend=True)
    assert [t.amended for t in ledger.record(others, amend=True).tallies] == [1, 1]


def test_what_is_not_a_record_is_refused(ledger):
    with refused("record 2 is a dict", ledger=ledger):
        ledger.record([trade(1), {}])
    with refused("a list"):
        ledger.record(trade(1))
    with refused("not by a list"):
        ledger.import_files(["trades.csv"])


def test_a_mistyped_expiry_date_can_be_moved_back(ledger):
    later = "15SEP22 AGL PHY"
    ledger.record([trade(5), trade(7, later)])
    assert warns(ledger.expire(date(2122, 6, 15)), "future", "--amend")
    assert ledger.expire(EXPIRY).commit is None
    result = ledger.expire(EXPIRY, amend=True)
    assert [(r.contract, r.quantity_after) for r in result.restated] == [(later, 7), (later, -7)]
    ledger.record([trade(1, later)])
    assert holds(ledger) == {later: 8}
    assert ledger.replay(EXPIRY).ok is True
    assert ledger.verify().ok is True
    ledger.expire(date(2022, 9, 15))
    assert holds(ledger) == {}
    assert ledger.replay(date(2022, 9, 15)).ok is True
