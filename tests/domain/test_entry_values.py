"""The checks on values, as an entry meets them when it is built."""

from datetime import date, datetime
from decimal import Decimal

import pytest
from exdate import Exercise, Trade, Transfer

from tests.book import FUTURE, LDT, call, refused, trade


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"quantity": 0}, "more than zero"),
        ({"quantity": Decimal("10.5")}, "whole number"),
        ({"quantity": 10**15}, "15 digits"),
        ({"price": 779.5}, "float"),
        ({"price": Decimal(-1)}, "negative"),
        ({"buyer": None, "seller": None}, "neither"),
        ({"buyer": "A\x1b[31m"}, "cannot be printed"),
        ({"trade_id": 7}, "must be text"),
        ({"trade_date": date(2022, 6, 16)}, "after the expiry"),
    ],
)
def test_a_trade_cannot_be_built_invalid(change, cause):
    good = {
        field: getattr(trade(1), field) for field in Trade.__dataclass_fields__ if field != "kind"
    }
    with refused(cause):
        Trade(**good | change)


def test_a_timestamp_is_dated_in_johannesburg():
    assert trade(1, on=datetime.fromisoformat("2022-03-14T22:30:00Z")).trade_date == LDT
    assert trade(1, on=datetime(2022, 3, 15, 23, 30)).trade_date == LDT


def test_only_an_option_can_be_exercised():
    with refused("not an option"):
        Exercise(exercise_id="E", date=LDT, account="A", contract=FUTURE, quantity=1)


def test_an_account_cannot_transfer_to_itself():
    with refused("to itself"):
        Transfer(
            transfer_id="X",
            date=LDT,
            contract=call(1),
            quantity=1,
            from_account="A",
            to_account="A",
        )
