"""The body of `records`, whose models are built from the record types."""

import datetime
from dataclasses import dataclass
from decimal import Decimal

import pytest
from exdate import ExdateError, Trade
from exdate.server.records import Records, request_model
from pydantic import ValidationError

from tests.server.serving import TRADE

DAY = "2022-03-15"
FUTURE = "15JUN22 AGL PHY"
CALL = "15JUN22 AGL PHY 800C"


@dataclass(frozen=True, slots=True, kw_only=True)
class TradeWithFee(Trade):
    fee: Decimal
    fee_date: datetime.date | None = None


def test_a_new_field_of_a_record_is_in_its_request_model():
    schema = request_model(TradeWithFee).model_json_schema()

    assert schema["title"] == "NewTradeWithFee"
    assert schema["required"] == ["trade_id", "trade_date", "contract", "quantity", "price", "fee"]
    assert schema["properties"]["fee"]["anyOf"] == [{"type": "string"}, {"type": "integer"}]
    assert schema["properties"]["fee_date"]["anyOf"][0]["format"] == "date"


@pytest.mark.parametrize(
    "body",
    [
        {"trades": [TRADE | {"price": 779.5}]},
        {"trades": [TRADE | {"quantity": True}]},
        {"trades": [TRADE | {"byer": "A"}]},
        {"prices": [{"date": DAY, "contract": FUTURE, "price": None, "size": 100}]},
        {"cancels": [{"id": "T1"}]},
    ],
    ids=["a float", "a boolean", "an unknown field", "a required null", "an unknown list"],
)
def test_a_body_of_the_wrong_shape_is_refused(body):
    with pytest.raises(ValidationError):
        Records.model_validate(body)


def test_every_bad_record_is_reported_with_its_list_and_number():
    body = {
        "trades": [TRADE, TRADE | {"quantity": 0}],
        "prices": [{"date": DAY, "contract": FUTURE, "price": "-1"}],
    }
    with pytest.raises(ExdateError) as refusal:
        Records.model_validate(body).arguments()

    assert 'prices 1: price "-1" is negative' in str(refusal.value)
    assert 'trades 2: quantity "0" must be more than zero' in str(refusal.value)


def test_records_reach_the_ledger_in_the_released_order_whatever_their_order_in_the_body():
    """A repeated request is recognised by a digest of its records, which depends on their order."""
    holding = {"date": DAY, "account": "A", "contract": CALL, "quantity": 1}
    body = {
        "abandonments": [holding | {"abandonment_id": "X1"}],
        "allocations": [{"action": "1/2022", "account": "A", "contract": FUTURE, "before": 1, "after": 2}],
        "distributions": [{"date": DAY, "contract": FUTURE, "amount": "1.5", "type": "dividend"}],
        "cash": [{"cash_id": "C1", "date": DAY, "account": "A", "amount": -50, "type": "fee"}],
        "exercises": [holding | {"exercise_id": "E1"}],
        "transfers": [{"transfer_id": "M1", "date": DAY, "contract": FUTURE, "quantity": 1, "to_account": "A"}],
        "trades": [TRADE],
        "balances": [holding],
        "prices": [{"date": DAY, "contract": FUTURE, "price": 779}],
        "accounts": [{"account": "A", "member": "M", "clearing_member": "C"}],
    }  # fmt: skip

    records = Records.model_validate(body).arguments()["records"]

    assert [type(record).__name__ for record in records] == [
        "Membership",
        "Price",
        "Balance",
        "Trade",
        "Transfer",
        "Exercise",
        "Cash",
        "Distribution",
        "GivenAllocation",
        "Abandonment",
    ]
