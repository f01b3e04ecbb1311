"""An id that is booked twice fails `verify` until it is put right. Honest reuse of an id passes."""

from dataclasses import replace

import pytest
from exdate import Amend, Balance, Cancel, Exercise, Transfer

from tests.book import EX, FUTURE, LDT, MONDAY, call, held, price, trade, warns

TRADE = trade(10, id="X")
TRANSFER = Transfer(
    transfer_id="X", date=LDT, contract=FUTURE, quantity=2, from_account="A", to_account="C"
)
EXERCISE = Exercise(exercise_id="X", date=LDT, account="A", contract=call(700), quantity=3)
BALANCE = Balance(date=MONDAY, account="D", contract=FUTURE, quantity=5)


@pytest.fixture
def ledger(ledger):
    ledger.record([trade(50, on=MONDAY), trade(50, call(700), on=MONDAY)])
    return ledger


@pytest.fixture
def book_twice(ledger, tamper):
    """Records entries in commit 2, hides their ids as damage would, and records more in commit 3."""

    def book_twice(first, second):
        ledger.record(first)
        tamper(
            "UPDATE exdate_movements SET reference = 'hidden', cause = 'traded', quantity = 0, "
            "price = '0' WHERE known_from = 2"
        )
        once = ledger.positions()
        ledger.record(second)
        ledger.rebuild()
        return once

    return book_twice


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (TRADE, TRADE),
        (TRADE, replace(TRADE, seller=None)),
        (TRADE, replace(TRADE, buyer="C", seller="D", quantity=7)),
        (replace(TRADE, seller=None), replace(TRADE, buyer=None, quantity=7)),
        (TRANSFER, TRANSFER),
        (EXERCISE, EXERCISE),
        (BALANCE, BALANCE),
    ],
)
def test_an_id_that_is_booked_twice_fails_verify_until_it_is_amended(
    ledger, book_twice, first, second
):
    once = book_twice([first], [second])
    verdict = ledger.verify()
    assert (verdict.ok, verdict.bad_commit) == (False, 3)
    assert verdict.problem.startswith(first.kind)
    assert "is booked twice, in commits 2 and 3" in verdict.problem
    assert warns(ledger.record([first], amend=True, reason="booked twice"), "second booking")
    assert ledger.positions() == once
    assert ledger.verify().ok
    assert not ledger.record([first], amend=True, reason="again").changed


def test_the_second_booking_can_be_the_one_that_is_kept(ledger, book_twice):
    second = replace(TRADE, quantity=7)
    book_twice([TRADE], [second])
    ledger.record([second], amend=True, reason="booked twice")
    assert held(ledger) == {"A": 57, "B": -57}
    assert ledger.verify().ok


def test_undoing_the_second_commit_leaves_one_booking(ledger, book_twice):
    book_twice([TRADE], [TRADE])
    ledger.undo(3, reason="booked twice")
    assert held(ledger) == {"A": 60, "B": -60}
    assert ledger.verify().ok
    assert not ledger.record([TRADE]).changed


def test_cancelling_takes_both_bookings(ledger, book_twice):
    book_twice([TRADE], [TRADE])
    ledger.cancel("X", reason="never traded")
    assert held(ledger) == {"A": 50, "B": -50}
    assert ledger.verify().ok


def test_a_whole_file_that_was_booked_twice_is_counted_and_put_right_at_once(ledger, book_twice):
    trades = [trade(1) for _ in range(12)]
    book_twice(trades, trades)
    assert "12 ids in all" in ledger.verify().problem
    ledger.record(trades, amend=True, reason="booked twice")
    assert ledger.verify().ok


def test_no_honest_reuse_of_an_id_is_a_second_booking(ledger):
    assignment = replace(EXERCISE, account="B", quantity=-3)
    writes = [
        [replace(TRADE, seller=None), TRANSFER, EXERCISE, BALANCE],
        [replace(TRADE, buyer=None, price="779.00"), assignment],
        [Amend(replace(TRADE, quantity=11)), Amend(replace(BALANCE, quantity=0))],
        [Cancel("X", kind="trade"), replace(TRADE, trade_date=EX)],
        [trade(1, buyer="A", seller="A")],
    ]
    for records in writes:
        commit = ledger.record(records, reason="a test").commit
        assert ledger.verify().ok
    ledger.undo(commit - 1, reason="a test")
    assert ledger.verify().ok


def test_money_that_was_paid_on_a_second_booking_is_corrected(ledger, book_twice):
    book_twice([TRADE], [TRADE])
    ledger.record([price(MONDAY, 779), price(LDT, 780)])
    ledger.close_day(LDT, insist=True, reason="the option has no price")
    ledger.record([TRADE], amend=True, reason="booked twice")
    ledger.record([price(EX, 780)])
    ledger.close_day(EX, insist=True, reason="the option has no price")
    # Ten contracts of 100 shares each had gained 1.00 a share.
    assert {due.account: due.correction for due in ledger.statement(EX)} == {"A": -1000, "B": 1000}
