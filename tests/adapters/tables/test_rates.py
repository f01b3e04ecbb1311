"""A table of rates is known by its columns, and no other table is mistaken for one."""

from decimal import Decimal

import pytest
import xlsxwriter

from tests.book import LDT, refused, warning_codes

TRADES = [
    ["trade_id", "trade_date", "contract", "quantity", "price", "buyer", "seller"],
    ["T1", "2022-03-15", "15JUN22 AGL PHY", "1", "779", "A", "B"],
]


def imported(ledger, folder, text, **options):
    (folder / "table.csv").write_text(text)
    ledger.import_files("table.csv", **options)
    return [(line.date, line.name, line.rate) for line in ledger.rates()]


@pytest.mark.parametrize(
    ("text", "rate"),
    [
        ("date,name,rate\n2022-03-15,RODI,7.3\n", "7.3"),
        ("Money market\n\nRate Name;Date;Rate (%)\nrodi;2022-03-15;-0,5\n", "-0.5"),
        ("date,name,rate\n2022-03-15,RODI,7.3%\n", "7.3"),
        ("date,name,rate\n2022-03-15,RODI,0\n", "0"),
    ],
)
def test_rates_are_recognised_by_their_columns(ledger, folder, text, rate):
    assert imported(ledger, folder, text) == [(LDT, "RODI", Decimal(rate))]


def test_a_layout_can_name_the_table_and_its_columns(ledger, folder):
    layout = {"kind": "rates", "columns": {"rate": "Fixing"}, "constants": {"name": "SABOR"}}
    text = "Date,Fixing\n2022-03-15,4.1\n"
    assert imported(ledger, folder, text, layout=layout) == [(LDT, "SABOR", Decimal("4.1"))]


def test_a_name_that_no_cfd_can_have_is_refused_with_its_line(ledger, folder):
    with refused("line 3", "JIBAR", "RODI, SABOR", ledger=ledger):
        imported(ledger, folder, "date,name,rate\n2022-03-15,RODI,7\n2022-03-15,JIBAR,7\n")


def test_a_name_and_a_rate_beside_a_price_are_ignored_as_before(ledger, folder):
    text = "date,contract,price,name,rate\n2022-03-15,15JUN22 AGL PHY,779,RODI,7.3\n"
    assert imported(ledger, folder, text) == []
    assert [line.price for line in ledger.prices()] == [779]


@pytest.mark.parametrize(("name", "warnings"), [("RODI", []), ("USD", ["sheet_not_read"])])
def test_a_workbooks_sheet_of_other_rates_is_still_passed_over(ledger, folder, name, warnings):
    with xlsxwriter.Workbook(folder / "book.xlsx") as book:
        for rows in (TRADES, [["date", "name", "rate"], ["2022-03-15", name, 7.3]]):
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    assert warning_codes(ledger.import_files("book.xlsx")) == warnings
    assert len(ledger.rates()) == 1 - len(warnings)
