"""Quantities that are each within their limit, and add up to more than 64 bits hold."""

import pytest
from exdate import Cancel, ExdateError, Ledger

from tests.book import EX, FUTURE, LDT, MONDAY, held, price, trade

pytestmark = pytest.mark.slow

LARGEST = 10**15 - 1
COUNT = 9_224  # The fewest of the largest quantity that pass 2**63.


def assert_limit_exceeded(*calls):
    for call in calls:
        with pytest.raises(ExdateError) as caught:
            call()
        assert type(caught.value) is ExdateError  # No `StorageError`, which invites a retry.
        assert caught.value.code == "limit_exceeded"
        assert "safe to repeat" not in str(caught.value)


def test_a_contracts_total_is_refused_until_a_trade_is_cancelled(db):
    with Ledger.open(db) as ledger:
        ledger.configure("jse")
        longs = [trade(LARGEST, buyer=f"L{n}", seller=None, id=f"T{n}") for n in range(COUNT)]
        # A new price is checked against the open interest.
        assert_limit_exceeded(lambda: ledger.record([*longs, price(LDT)]))
        ledger.record([price(LDT)])
        ledger.record(longs)
        assert_limit_exceeded(ledger.status, ledger.check, lambda: ledger.close_day(LDT))
        (total,) = ledger.open_interest(as_of=LDT)  # This is not added up by the database.
        assert total.long == COUNT * LARGEST

        ledger.cancel("T0", reason="a slip")
        assert ledger.close_day(LDT, insist=True, reason="checked").commit


def test_one_positions_total_on_a_day_is_refused_until_its_commit_is_undone(db):
    purchases = [trade(LARGEST, seller=None) for _ in range(COUNT)]
    sales = [trade(LARGEST, on=EX, buyer=None, seller="A") for _ in range(COUNT)]
    with Ledger.open(db) as ledger:
        ledger.record([trade(5, on=MONDAY, buyer="C", seller=None)])
        in_turn = [entry for pair in zip(purchases, sales, strict=True) for entry in pair]
        mistake = ledger.record(in_turn).commit
        assert_limit_exceeded(
            lambda: ledger.positions(as_of=LDT),
            lambda: ledger.open_interest(as_of=LDT),
            lambda: ledger.check(as_of=LDT),
            lambda: ledger.record([Cancel(sale.trade_id) for sale in sales], reason="one side"),
        )

        ledger.undo(mistake, reason="a slip")
        assert held(ledger, FUTURE, as_of=LDT) == {"C": 5}
