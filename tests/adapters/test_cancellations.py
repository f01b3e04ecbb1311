"""A cancellation need not give the whole trade, but what it does give must fit."""

import pytest
from exdate import Ledger

from tests.adapters.fix.messages import SIDES, framed
from tests.book import FUTURE, holds, refused, trade

OTHER_FUTURE = FUTURE.replace("AGL", "SOL")
HEADER = "trade_id,trade_date,contract,quantity,price,buyer,seller,action"


@pytest.fixture
def ledger():
    with Ledger.open(":memory:") as ledger:
        ledger.record([trade(10, id="T1")])
        yield ledger


@pytest.fixture(params=["table", "fix"])
def cancel(request, ledger, folder):
    """Give a function that cancels trade T1 with some details, by a table or by FIX."""

    def by_table(contract="", quantity="", buyer="", seller=""):
        row = f"T1,,{contract},{quantity},,{buyer},{seller},Cancel"
        (folder / "in.csv").write_text(f"{HEADER}\n{row}\n")
        ledger.import_files("in.csv")

    def by_fix(contract="", quantity="", buyer="", seller=""):
        sides = SIDES.replace("1=A", f"1={buyer}").replace("1=B", f"1={seller}")
        given = [contract and f"55={contract}", quantity and f"32={quantity}", buyer and sides]
        ledger.import_messages([framed("|".join(filter(None, ["35=AE|1003=T1|487=1", *given])))])

    return by_table if request.param == "table" else by_fix


@pytest.mark.parametrize(
    "details",
    [
        {},
        {"quantity": "0"},
        {"quantity": "-10"},
        {"contract": FUTURE, "quantity": "10", "buyer": "A", "seller": "B"},
    ],
)
def test_details_that_fit_cancel_the_trade(ledger, cancel, details):
    cancel(**details)
    assert holds(ledger) == {}


@pytest.mark.parametrize(
    ("details", "cause"),
    [
        ({"contract": OTHER_FUTURE}, f"given: the contract {OTHER_FUTURE}"),
        ({"quantity": "4"}, "given: a quantity of 4"),
        ({"quantity": "some"}, '"some"'),
        ({"buyer": "X", "seller": "Y"}, "given: X and Y"),
        ({"contract": FUTURE, "quantity": "4", "buyer": "A", "seller": "B"}, "quantity of 4"),
    ],
)
def test_any_detail_that_does_not_fit_is_refused(ledger, cancel, details, cause):
    with refused(cause):
        cancel(**details)
    assert holds(ledger) == {FUTURE: 10}
