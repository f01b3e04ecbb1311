"""The ledger takes a `Contract` wherever it takes a contract's code."""

import pytest
from exdate import (
    Abandonment,
    Balance,
    Cancel,
    Contract,
    Distribution,
    Exercise,
    GivenAllocation,
    Price,
    Trade,
    Transfer,
)
from exdate.results import Holding

DAY = "2022-03-14"
CODE = "15JUN22 AGL PHY 700C"
OPTION = Contract.parse(CODE)
TRADE = {
    "trade_id": "T1",
    "trade_date": DAY,
    "quantity": 5,
    "price": 7,
    "buyer": "A",
    "seller": "B",
}


@pytest.mark.parametrize(
    ("record_type", "fields"),
    [
        (Trade, TRADE),
        (Balance, {"date": DAY, "account": "A", "quantity": 1}),
        (
            Transfer,
            {
                "transfer_id": "X",
                "date": DAY,
                "quantity": 1,
                "from_account": "A",
                "to_account": "B",
            },
        ),
        (Exercise, {"exercise_id": "E", "date": DAY, "account": "A", "quantity": 1}),
        (Price, {"date": DAY, "price": 7}),
        (Distribution, {"date": DAY, "amount": 1, "type": "dividend"}),
        (GivenAllocation, {"action": "N1", "account": "A", "before": 1, "after": 2}),
        (Abandonment, {"abandonment_id": "B", "date": DAY, "account": "A", "quantity": 1}),
        (Cancel, {"id": "T1"}),
    ],
)
def test_a_record_keeps_the_code_of_a_contract_that_it_is_given(record_type, fields):
    record = record_type(contract=OPTION, **fields)
    assert record.contract == CODE
    assert record == record_type(contract=CODE, **fields)


def test_a_filter_takes_a_contract(ledger):
    ledger.record([Trade(contract=CODE, **TRADE), Price(date=DAY, contract=CODE, price=7)])
    assert len(ledger.positions(contract=OPTION)) == 2
    assert len(list(ledger.journal(contract=OPTION))) == 2
    assert len(list(ledger.prices(contract=OPTION))) == 1
    assert len(ledger.history(account="A", contract=OPTION)) == 1


def test_a_statement_of_positions_takes_contracts(ledger):
    ledger.record([Trade(contract=CODE, **TRADE)])
    holdings = [Holding("A", OPTION, 5), Holding("B", OPTION, -4)]
    breaks = ledger.reconcile(holdings, as_of=DAY, contract=OPTION, record=True)
    assert [(row.account, row.contract) for row in breaks] == [("B", CODE)]
