"""A layout's [attributes], for tables."""

from datetime import datetime, time

import openpyxl
import pytest
from exdate import Ledger

from tests.book import FUTURE, held, refused, warning_codes

HEADER = "trade_id,trade_date,contract,quantity,price,buyer,seller"
T1 = f"T1,2022-03-15,{FUTURE},10,779,A,B"
T2 = f"T2,2022-03-15,{FUTURE},5,779,A,B"
ORDER_ID = {"attributes": {"order_id": "Order"}}


@pytest.fixture
def ledger(folder):
    with Ledger.open(":memory:") as ledger:
        yield ledger


def imported(ledger, *lines, layout=ORDER_ID):
    with open("trades.csv", "w", encoding="utf-8") as file:
        file.write("\n".join(lines))
    return ledger.import_files("trades.csv", layout=layout)


def attributes(ledger):
    return [line.attributes for line in ledger.journal(account="A", cause="traded")]


def test_a_column_is_kept_as_its_text_and_an_empty_cell_is_left_out(ledger):
    imported(ledger, f"{HEADER},Order", f"{T1},007", f"{T2},")
    assert attributes(ledger) == [{"order_id": "007"}, {}]


def test_a_column_that_is_kept_counts_as_read_on_a_strict_ledger(ledger):
    ledger.configure({"strict": True})
    receipt = imported(ledger, f"{HEADER},Order", f"{T1},O1")
    assert "column_ignored" not in warning_codes(receipt)
    assert receipt.readings[0].columns[-1].field == "attributes.order_id"


def test_a_column_may_give_both_a_field_and_an_attribute(ledger):
    row = T1.replace("2022-03-15", "2022-03-15 09:30:00")
    imported(ledger, HEADER, row, layout={"attributes": {"execution_time": "trade_date"}})
    assert attributes(ledger) == [{"execution_time": "2022-03-15 09:30:00"}]


def test_keeping_a_column_of_statuses_does_not_book_a_cancelled_row(ledger):
    lines = (f"{HEADER},Remark Type", f"{T1},new", f"{T2},cancelled")
    with refused("looks as if it gives the status", ledger=ledger):
        imported(ledger, *lines, layout={"attributes": {"remark": "Remark Type"}})


def test_a_column_that_is_ignored_may_still_be_kept(ledger):
    layout = {"ignore": ["Status"], "attributes": {"status": "Status"}}
    imported(ledger, f"{HEADER},Status", f"{T1},cancelled", layout=layout)
    assert attributes(ledger) == [{"status": "cancelled"}]


def test_rows_that_differ_only_in_an_attribute_may_be_two_fills(ledger):
    with refused("line 3", "It may be another", '[attributes]\norder_id = "Order"', ledger=ledger):
        imported(ledger, f"{HEADER},Order", f"{T1},O1", f"{T1},O2")


def test_a_file_that_was_imported_without_attributes_is_a_repeat_with_them(ledger):
    lines = (f"{HEADER},Order", f"{T1},O1")
    imported(ledger, *lines, layout=None)
    repeat = imported(ledger, *lines)
    assert (repeat.commit, warning_codes(repeat)) == (None, ["attributes_differ"])


def test_an_amendment_sets_attributes_and_a_cancellation_may_have_them(ledger):
    amended = T1.replace(",10,", ",12,")
    rows = (f"{T1},new,O1", f"{amended},amend,O2", f"{T2},new,O3", "T2,,,,,,,cancel,O3")
    imported(ledger, f"{HEADER},Status,Order", *rows)
    assert [each["order_id"] for each in attributes(ledger)] == ["O1", "O3", "O2"]
    assert held(ledger) == {"A": 12, "B": -12}


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        (datetime(2022, 3, 15, 9, 30), "2022-03-15T09:30:00"),
        (time(9, 30), "09:30:00"),
        (12345, "12345"),
        (0, "0"),
        (1.5, "1.5"),
        ("two\nlines", "two lines"),
    ],
)
def test_a_workbooks_cell_is_kept_as_text(ledger, cell, text):
    workbook = openpyxl.Workbook()
    workbook.active.title = "Desk 1"
    workbook.active.append([*HEADER.split(","), "Order"])
    workbook.active.append([*T1.split(","), cell])
    workbook.save("trades.xlsx")
    ledger.import_files("trades.xlsx", layout={"attributes": {"a": "Order", "desk": "(sheet)"}})
    assert attributes(ledger) == [{"a": text, "desk": "Desk 1"}]


def test_a_cell_that_is_too_long_is_refused_with_its_line(ledger):
    with refused("line 2", "order_id", "longer than 256", ledger=ledger):
        imported(ledger, f"{HEADER},Order", f"{T1},{'x' * 257}")


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"order_id": "Ticket"}, "this table has none"),
        ({f"a{number}": "Order" for number in range(17)}, "16 attributes"),
        ({"order_id": ""}, "attributes.order_id is empty"),
        ("Order", "must be a table"),
    ],
)
def test_a_mistake_under_attributes_is_refused(ledger, table, words):
    with refused(words):
        imported(ledger, f"{HEADER},Order", f"{T1},O1", layout={"attributes": table})


def test_only_trades_have_attributes(ledger):
    with refused("only trades have"):
        imported(ledger, "date,contract,price,Order", f"2022-03-15,{FUTURE},779,O1")
