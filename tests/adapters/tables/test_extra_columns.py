"""An extra column that seems to give a field which its kind of table does not have."""

import tomllib
from decimal import Decimal

import pytest
from exdate import ExdateError

from tests.book import FUTURE, refused

TABLES = {
    "cash": ("cash_id,date,account,amount,type", "C1,2022-03-14,A,5,fee"),
    "distributions": ("date,contract,amount,type", f"2022-03-14,{FUTURE},5,dividend"),
    "allocations": ("action,account,contract,before,after", f"1/2022,A,{FUTURE},9,10"),
    "abandonments": (
        "abandonment_id,date,account,contract,quantity",
        f"B1,2022-03-14,A,{FUTURE} 700C,9",
    ),
    "prices": ("date,contract,price", f"2022-03-14,{FUTURE},700"),
    "trades": (
        "trade_id,trade_date,contract,quantity,price,buyer,seller",
        f"T1,2022-03-14,{FUTURE},9,700,A,B",
    ),
    "balances": ("date,account,contract,quantity", f"2022-03-14,A,{FUTURE},9"),
    "transfers": (
        "transfer_id,date,contract,quantity,from_account,to_account",
        f"X1,2022-03-14,{FUTURE},9,A,B",
    ),
    "exercises": ("exercise_id,date,account,contract,quantity", f"E1,2022-03-14,A,{FUTURE} 700C,9"),
    "accounts": ("account,member,clearing_member", "A,M,C"),
}


@pytest.fixture
def load(ledger, folder):
    def load(kind, heading, cell, **options):
        header, row = TABLES[kind]
        (folder / "t.csv").write_text(f"{header},{heading}\n{row},{cell}\n")
        return ledger.import_files("t.csv", kind=kind, **options)

    return load


@pytest.mark.parametrize(
    ("kind", "heading", "cell", "field"),
    [
        ("cash", "Exec Type", "S", "side"),
        ("cash", "Exec Type", "B", "side"),
        ("cash", "Short", "3", "quantity"),
        ("cash", "Strike", "700", "strike"),
        ("cash", "Product", "Call", "right"),
        ("cash", "Method", "PHY", "settlement"),
        ("distributions", "Exec Type", "S", "side"),
        ("distributions", "Lots", "3", "quantity"),
        ("allocations", "Exec Type", "S", "side"),
        ("allocations", "Short", "3", "quantity"),
        ("abandonments", "Exec Type", "S", "side"),
        ("prices", "Exec Type", "S", "side"),
        ("trades", "Exec Type", "S", "side"),
    ],
)
def test_a_column_that_the_table_cannot_use_is_refused_by_name(
    ledger, load, kind, heading, cell, field
):
    with refused(f'"{heading}"', f"gives a {field}", kind, ledger=ledger) as caught:
        load(kind, heading, cell)
    assert caught.value.code == "column_not_read"


def test_the_drafted_layout_ignores_the_column(load):
    with refused("Exec Type") as caught:
        load("cash", "Exec Type", "S")
    draft = tomllib.loads(str(caught.value).partition("--layout:")[2])
    (reading,) = load("cash", "Exec Type", "S", layout=draft).readings
    assert reading.used == 1


def test_a_column_of_purchases_does_not_change_a_trade_between_two_accounts(ledger, load):
    load("trades", "Exec Type", "B")
    assert {p.account: p.quantity for p in ledger.positions()} == {"A": 9, "B": -9}


@pytest.mark.parametrize("heading", ["Remark", "Comment", "Broker"])
@pytest.mark.parametrize("cell", ["Cancelled", "Rejected", "REJECT", "Trade rejected by exchange"])
def test_a_remark_that_says_that_the_row_is_not_live_is_refused(ledger, load, heading, cell):
    with refused(f'"{heading}"', "gives the status", ledger=ledger):
        load("trades", heading, cell)


def test_a_remark_that_only_mentions_a_rejection_is_ignored(ledger, load):
    load("trades", "Remark", "entered again after a rejected order")
    assert {p.account: p.quantity for p in ledger.positions()} == {"A": 9, "B": -9}


@pytest.mark.parametrize("kind", TABLES)
@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Exec Type", "S"),
        ("Short", "3"),
        ("Comment", "Sell"),
        ("Strike", "700"),
        ("Product", "Call"),
        ("Method", "PHY"),
        ("Unit", "cents"),
        ("Status", "Cancelled"),
        ("Orig Ref", "Z1"),
    ],
)
def test_an_extra_column_is_read_or_warned_of_or_refused(ledger, load, kind, heading, cell):
    try:
        result = load(kind, heading, cell)
    except ExdateError:
        assert not ledger.positions()
        return
    (reading,) = result.readings
    is_read = reading.columns[-1].field is not None
    assert is_read or any(heading in str(warning) for warning in result.warnings)


@pytest.mark.parametrize(
    ("heading", "cell", "layout", "amount"),
    [
        ("Unit", "cents", {"columns": {"currency": "Unit"}}, "0.05"),
        ("Unit", "cents", {"price_unit": "cents"}, "0.05"),
        ("Unit", "cents", {"ignore": ["Unit"]}, "5"),
        ("Unit", "ZAR", None, "5"),
        ("Account Currency", "USD", None, "5"),
    ],
)
def test_an_amount_is_booked_in_the_unit_that_is_certain(
    ledger, load, heading, cell, layout, amount
):
    load("cash", heading, cell, layout=layout)
    (cash,) = ledger.find_facts("C1")
    assert cash.amount == Decimal(amount)


@pytest.mark.parametrize("kind", ["cash", "distributions"])
@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Unit", "cents"), ("Amount Unit", "ZAc"), ("Denomination", "USD"), ("Scale", "100")],
)
def test_an_amount_that_may_be_in_another_unit_is_refused(ledger, load, kind, heading, cell):
    with refused(heading, ledger=ledger):
        load(kind, heading, cell)


@pytest.mark.parametrize("field", ["long", "short"])
def test_a_constant_long_or_short_is_refused_without_the_other(ledger, load, field):
    with refused("both long and short", ledger=ledger):
        load("balances", "Desk", "D1", layout={"constants": {field: "9"}})
