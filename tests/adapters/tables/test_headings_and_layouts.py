"""Files as brokers and offices write them. Each gives the right positions, or is refused by name."""

import io
import tomllib
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from exdate import Ledger, Membership

from tests.adapters.tables.workbooks import workbook
from tests.book import FUTURE, LDT, MONDAY, call, holds, refused, trade, warns

SHARED = Path(__file__).parents[4] / "shared" / "office-files"
PUT = f"{FUTURE} 700P"
TRADES = "Deal No,Date,Client,Instrument,Price,Lots"


@pytest.fixture
def load(ledger, folder):
    def load(content, **options):
        content = content.replace("@", FUTURE).encode() if isinstance(content, str) else content
        (folder / "t.csv").write_bytes(content)
        return ledger.import_files("t.csv", **options)

    return load


def deals(headings, *rows):
    """Trades of account A in the future. Each row gives the quantity and the further columns."""
    lines = (f"D{n},2022-03-14,A,@,700,{row}" for n, row in enumerate(rows, 1))
    return "\n".join([f"{TRADES},{headings}".rstrip(","), *lines, ""])


def draft(caught):
    return tomllib.loads(str(caught.value).partition("--layout:")[2])


def price_on_monday(ledger):
    ledger.record([trade(1, on=MONDAY)])
    return ledger.end_of_day(MONDAY)[0].price


@pytest.mark.parametrize(
    ("text", "net"),
    [
        (deals("Action", "9,Buy to Open", "2,Sell to Close"), 7),
        (deals("Txn", "9,BOT", "2,SLD"), 7),
        (deals("Whatever", "9,Purchase", "2,Sale", "3,SellShort"), 4),
        (deals("Type", "9,B", "2,S"), 7),
        (deals("Type", "9,YOU BOUGHT", "2,SellToClose"), 7),
        (deals("B/S", "9,P", "2,S"), 7),
        (deals("Bought,Sold", "9,9,", "2,-,2"), 7),
        (deals("Side,Cpty Side,Long/Short,Origin", "9,B,Sell,Long,C", "2,S,Buy,Long,P"), 7),
        (deals("Liquidity,Amended,Settlement Status", "9,Add,N,Pending", "2,Remove,Y,Done"), 11),
        (deals("Event,Linked Trade", "9,New,", "7,Amend,D1"), 7),
        (deals("Event,Orig Ref", "9,New,", "9,Cancel,D1", "7,Correct,D1"), 7),
        (deals("Status", "9,Done", "2,Cancelled by exchange"), 9),
        ("Fees in cents\n" + deals("", "9") + "Net,,,,,9\n", 9),
        ("Date,Account,Contract,Bought,Sold,Position\n2022-03-14,A,@,0,1,-4\n", -4),
        ("Date,Account,Contract,Long,Short,Volume\n2022-03-14,A,@,-,4,9\n", -4),
        ("Date,Account,Contract,L/S,Qty\n2022-03-14,A,@,L,9\n2022-03-14,A,@,S,2\n", 7),
        (deals("Action", "9,Buy to Open", "-2,Sell to Close"), 7),
        (deals("Status", "9,Matched", "2,BUSTED"), 9),
        (deals("Condition", "9,Live", "2,Void"), 9),
        (deals("Status,Action", "9,Cleared,Buy", "2,Cleared,Sell", "1,Cancelled,Sell"), 7),
        (deals("Event,Original Deal No", "9,New,", "2,New,", "-9,Cancel,D1"), 2),
        (deals("Event,Orig Ref", "9,New,", "8,Amend,D1", "7,Amend,D2"), 7),
        (deals("Event,Orig Ref", "9,New,", "2,New,") + "D9,,,,,,Cancel,D1\n", 2),
        (deals("Filled Qty,Status", "9,9,Filled"), 9),
        (deals("Order Qty,Position,Contract Size", "9,50,109,100"), 9),
        (deals("Trader,Comment", "9,S,do not cancel", "2,B,sell side desk"), 11),
        (deals("Cancelled,Capacity,Currency", "9,N,P,ZAR"), 9),
        (deals("Instrument Type,Strike,Expiry", "9,Future,0,15/06/2022"), 9),
        (deals("", "9", "-2") + "Grand total,,,,,7\n", 7),
        (deals("Side", "9,B", "2,S") + ",,,,,11,\n2 records\n", 7),
        (deals("", "9") + "\nGenerated,2022-03-15\nAll figures are subject to our terms.\n", 9),
        (deals("", "9") + f"Page 1 of 2\n{TRADES}\nD2,2022-03-14,A,@,700,1\n", 10),
        ("Trade,,Account,Contract,Price,Qty\nID,Date,,,,\nD1,2022-03-14,A,@,700,9\n", 9),
        ('id,trade date,account,contract,price,qty\n1,44634,="A",@,7,9\n2,44634,A,@,7,1\n', 10),
        ("Date,Account,Contract,Long/Short,Qty\n2022-03-14,A,@,Short,9\n", -9),
        ("Date,Account,Contract,Long Qty,Short Qty\n2022-03-14,A,@,2,9\n", -7),
        ("Date,Account,Contract,Volume,Position\n2022-03-14,A,@,2,-9\n", -9),
        ("Date,Account,Contract,Qty,Tax Lot\n2022-03-14,A,@,4,a\n2022-03-14,A,@,4,b\n", 8),
        ("Date,Account,Contract,Qty\n2022-03-14,A,@,4\n2022-03-14,A Total,@,4\n", 4),
    ],
)
def test_a_file_gives_the_right_position_and_a_second_import_changes_nothing(
    ledger, load, text, net
):
    (reading,) = load(text).readings
    assert [(p.account, p.contract, p.quantity) for p in ledger.positions()] == [("A", FUTURE, net)]
    rows = sum(bool(line) for line in text.splitlines()) - 1 - text.startswith("Trade,,")
    assert reading.read == rows == reading.used + reading.repeated + reading.skipped
    assert load(text).commit is None


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (deals("Rigting", "9,Koop", "2,Verkoop"), ["Rigting", "[words.side]"]),
        (deals("Dr/Cr", "9,DR", "2,CR"), ["Dr/Cr"]),
        (deals("Sign", "9,1", "2,-1"), ["Sign"]),
        (deals("Is Buy", "9,TRUE", "2,FALSE"), ["Is Buy"]),
        (deals("Type", "9,Bought 9 AGL", "2,Sold 2 AGL"), ["Type"]),
        (deals("Counterparty Side", "9,Sell", "2,Buy"), ["Counterparty Side"]),
        (deals("Action,Position Type", "9,Open,Long", "2,Close,Long"), ["Position Type"]),
        (deals("Action,Status,Orig ID", "9,New,Accepted,", "9,Cancel,Rejected,D1"), ["rejected"]),
        (deals("Description", "9,AGL Jun22 777 Call"), ["Description"]),
        (deals("Order Status", "9,Open"), ["Order Status"]),
        (deals("Dealt", "9,5"), ["Dealt"]),
        (deals("ExecType", "9,F", "2,H"), ["ExecType"]),
        (deals("Void Reason", "9,", "2,wrong client"), ["Void Reason"]),
        (deals("Note", "9,price in cents"), ["Note"]),
        ("Sales\n" + deals("", "9"), ["line 1", "sales or shorts"]),
        ("Unmatched deals\n" + deals("", "9"), ["line 1", "not live"]),
        (",,,,Cents\n" + deals("", "9"), ["line 1", "price_unit"]),
        (deals("", "9") + "Prices in US dollars\n", ["line 3", "USD"]),
        (deals("", "9") + '\n"D2,2022-03-14,A,@,700,1"\n', ["line 4"]),
        (deals("", "9") + "Note: D1 busted\n", ["line 3", "not live"]),
        ("Date,Account,Contract,Lot,Qty\n2022-03-14,A,@,1,4\n2022-03-14,A,@,Total,4\n", ["Lot"]),
        ("Date,Account,Contract,Volume,EOD\n2022-03-14,A,@,3,-4\n", ["EOD"]),
        ("Date,Contract,Close,Sett. Price\n2022-03-14,@,3,4\n", ["Sett. Price"]),
        (deals("Action", "9,Buy", "2,Cancel"), ["Action"]),
        (deals("Side,Open/Close", "9,Long,Open", "2,Long,Close"), ["Open/Close"]),
        (deals("Side,Action", "9,Buy,Sell"), ["Side and Action"]),
        (deals("Is Cancelled", "9,N", "2,Y"), ["Is Cancelled"]),
        (deals("Active", "9,Y", "2,N"), ["Active"]),
        (deals("Notes", "9,", "2,Cancelled by client"), ["Notes", "Cancelled by client"]),
        (deals("Type", "9,Trade", "2,Assignment"), ["Type", "Assignment"]),
        (deals("Type", "9,Trade", "-9,Reversal"), ["line 3", "Type", "D2"]),
        (deals("Status", "9,Done", "-9,Cancelled"), ["line 3", "Status", "D2"]),
        (deals("Type,Orig ID", "9,New,", "4,Cancel,D1"), ["line 3", "whole"]),
        (deals("Orig Trade ID", "9,", "8,D1"), ["Orig Trade ID", "D1"]),
        (deals("Status", "500,Partially Filled"), ["Status", "how much"]),
        (deals("Executed", "500,5"), ["Executed"]),
        (deals("Leaves Qty", "500,495"), ["Leaves Qty"]),
        (deals("Product", "9,Option"), ["Product"]),
        (deals("Strike Rate", "9,700"), ["Strike Rate", "call or put"]),
        (deals("Expiry", "9,2022-09-15"), ["Expiry"]),
        (deals("Ccy", "9,USD"), ["Ccy", "USD"]),
        (deals("Whatever", "9,EUR"), ["Whatever", "EUR"]),
        ("All prices in cents\n" + deals("", "9"), ["line 1", "price_unit"]),
        ("Cancelled trades\n" + deals("", "9"), ["line 1", "not live"]),
        ("D0,2022-03-14,A,@,700,1\n" + deals("", "9"), ["line 1", "above the header"]),
        (deals("", "9") + "The following were sales.\nD2,2022-03-14,A,@,700,1\n", ["line 3"]),
        (deals("", "9") + "Total,,,,,10\n", ["line 3", "10", "9"]),
        (deals("", "9") + "Total trades: 2\n", ["line 3", "totals"]),
        (deals("", "9") + "D2,2022-03-1", ["line 3"]),
        (deals("", "9").replace("D1", "1.23457E+11"), ["spreadsheet"]),
        (deals("", "9").replace(",A,", ",#N/A,"), ["#N/A"]),
        (deals("Time", "9,10:00", "9,10:01").replace("D2", "D1"), ["Time", "line 2"]),
        ("Date,Account,Contract,Qty,Net Position\n2022-03-14,A,@,2,-9\n", ["Net Position"]),
        ("Date,Account,Contract,Qty,Run\n2022-03-14,A,@,4,a\n2022-03-14,A,@,4,b\n", ["Run"]),
        ("Date,Account,Contract,Qty,Action\n2022-03-14,A,@,4,Sell\n", ["Action", "trade id"]),
        ("Date,Account,Contract,Qty,Status\n2022-03-14,A,@,4,Deleted\n", ["Status"]),
        ("account,member,clearer,from,to\nA,M,C,2022-01-01,2022-03-14\n", ['to "2022-03-14"']),
        ("Ref,Date,Ticker,Expiry,Client,Lots,Price\n", ["--kind"]),
    ],
)
def test_a_doubtful_file_is_refused_naming_what_could_not_be_read(ledger, load, text, words):
    with refused(*words, ledger=ledger):
        load(text)


def test_an_option_is_put_together_from_its_columns(ledger, load):
    load(deals("Exercise Price,Call/Put", "9,777,Call", "2,700.00,P", "1,,"))
    head = "Deal No,Date,Client,Symbol,Maturity,Strike,Type,Price,Lots\n"
    with refused("PHY or CSH", "settlement"):
        load(text := head + "E1,2022-03-14,A,AGL,15-Jun-22,777,Call,4,1\n")
    load(text, layout={"constants": {"settlement": "physical"}})
    assert holds(ledger) == {FUTURE: 1, call(777): 10, PUT: 2}


@pytest.mark.parametrize(
    "text",
    [
        "date,contract,price,unit\n2022-03-14,@,77950,ZAc\n",
        "date,contract,Price (cents),Ccy\n2022-03-14,@,77950,ZAR\n",
        "date,contract,Price\n,,cents\n2022-03-14,@,77950\n",
        "Date,Contract,Close,Daily Settlement Price,Volume\n2022-03-14,@,1,779.5,40\n",
    ],
)
def test_the_settlement_price_is_kept_in_rand(ledger, load, text):
    load(text)
    assert str(price_on_monday(ledger)) == "779.5"


def test_a_foreign_currency_is_accepted_only_by_a_layout(ledger, load):
    with refused("USD") as caught:
        load(text := "date,contract,Price (USD)\n2022-03-14,@,4.5\n")
    load(text, layout=draft(caught))
    assert caught.value.code == "foreign_currency"
    assert str(price_on_monday(ledger)) == "4.5"


def test_an_ignored_column_is_named_until_a_layout_ignores_it(load):
    result = load(text := deals("Trader", "9,ann", "2,bob"))
    assert [w.code for w in result.warnings] == ["column_ignored"]
    assert warns(result, "Trader", "ann", "bob")
    assert [(c.column, c.field) for c in result.readings[0].columns][-2:] == [
        ("Lots", "quantity"),
        ("Trader", None),
    ]
    assert load(text, layout={"ignore": ["trader"]}).warnings == ()


def test_only_a_row_that_is_the_same_in_every_cell_is_a_repeat(ledger, load):
    result = load(deals("Time", "9,10:00", "9,10:00").replace("D2", "D1"))
    assert result.readings[0].repeated == 1
    assert holds(ledger) == {FUTURE: 9}
    assert warns(result, "line 3", "counted once")


@pytest.mark.parametrize(
    ("text", "held"),
    [
        (deals("Fill ID", "6,F1", "6,F2").replace("D2", "D1"), {"A": 12}),
        (
            deals("", "-9", "5", "4")
            .replace("D2,2022-03-14,A", "D1,2022-03-14,B")
            .replace("D3,2022-03-14,A", "D1,2022-03-14,C"),
            {"A": -9, "B": 5, "C": 4},
        ),
        (deals("", "9", "5").replace("D2,2022-03-14", "D1,2022-03-15"), {"A": 14}),
        (deals("Filled Qty,Status", "500,5,Partially Filled"), {"A": 5}),
    ],
)
def test_the_draft_in_a_refusal_settles_it(ledger, load, text, held):
    with refused() as caught:
        load(text)
    load(text, layout=draft(caught))
    assert {p.account: p.quantity for p in ledger.positions()} == held


def test_the_id_column_is_the_one_that_the_first_release_chose(ledger, load):
    load("Exec ID,Reference,Trade Date,Client,Instrument,Price,Lots\nE1,R1,2022-03-14,A,@,7,9\n")
    assert ledger.history(account="A", contract=FUTURE)[0].reference == "R1"


@pytest.mark.parametrize(
    ("layout", "words"),
    [
        ({"colums": {}}, ["Did you mean columns"]),
        ({"columns": {"qty": "Lots"}}, ["unknown field", "quantity"]),
        ({"columns": {"quantity": "Amount"}}, ["Amount", "none"]),
        ({"columns": {"member": "Lots"}, "kind": "trades"}, ["quantity"]),
        ({"constants": {"account": "B"}}, ["constant account", "Client"]),
        ({"price_unit": "pence"}, ["rand, cents"]),
        ({"currency": "ZAc"}, ["price_unit"]),
        ({"date_order": ""}, ["Complete it"]),
        ({"id": "Lots", "ignore": "Lots"}, ["both"]),
        ("missing.toml", ["missing.toml"]),
    ],
)
def test_a_layout_that_is_wrong_or_does_not_suit_is_refused(load, layout, words):
    with refused(*words):
        load(deals("", "9"), layout=layout)


def test_a_layout_skips_rows_by_their_word_and_is_named_in_the_commit(ledger, load, folder):
    (folder / "l.toml").write_text('[words.status]\nPending = "skip"\n')
    (reading,) = load(deals("Status", "9,Done", "x,pending"), layout="l.toml").readings
    assert reading.skipped == 1
    assert reading.skips[0].place == "t.csv line 3"
    assert holds(ledger) == {FUTURE: 9}
    assert [file.name for file in ledger.commits()[0].files] == ["t.csv", "l.toml"]


def test_an_end_date_is_accepted_where_the_next_membership_starts(ledger, load):
    load("account,member,clearer,from,to\nA,M,C,,2022-03-14\nA,N,C,2022-03-15,9999-12-31\n")
    ledger.record([trade(1, on=MONDAY, seller=None)])
    assert [ledger.open_interest(by="member", as_of=d)[0].member for d in (MONDAY, LDT)] == [
        "M",
        "N",
    ]


def test_an_id_that_was_recorded_with_its_wrapping_is_the_same_trade(ledger, load):
    ledger.record([trade(9, on=MONDAY, id='="D1"', price=700, seller=None)])
    load(deals("", "9", "2").replace("D1", '="D1"').replace("D2", '="D2"') + '="",="",=""\n')
    assert load(deals("", "2").replace("D1", "D2")).commit is None
    assert holds(ledger) == {FUTURE: 11}


def test_an_assignment_is_a_short(ledger, load):
    ledger.record([trade(5, call(700))])
    load(f"Exercise ID,Date,Account,Contract,Qty,Type\nE1,2022-03-15,B,{call(700)},5,Assignment\n")
    assert holds(ledger, "B") == {FUTURE: -5}


def test_a_cell_with_an_error_or_no_value_refuses_the_workbook_unless_its_column_is_ignored(load):
    head = [*TRADES.split(","), "Note"]
    row = ["D1", MONDAY, "A", FUTURE, 700, 9]
    assert load(workbook([head, [*row, "#REF!"]])).commit == 1
    for cells, words in ((["#REF!"] * 6, ["A2", "#REF!"]), ([*row[:5], "=4+5"], ["F2", "=4+5"])):
        with refused(*words):
            load(workbook([head, cells]))
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:  # It writes 0 for every formula.
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, head)
        sheet.write_row(1, 0, ["D2", "2022-03-14", "A", FUTURE, "=7*100", 9])
    with refused("E2", "never calculated"):
        load(file.getvalue())


def test_a_sheet_named_as_cancelled_is_not_booked(load):
    book = openpyxl.load_workbook(io.BytesIO(workbook([TRADES.split(",")])))
    book.worksheets[1].title = "Cancelled"
    book.save(file := io.BytesIO())
    with refused("Cancelled", "not live"):
        load(file.getvalue())


def test_reconcile_reads_the_same_way_and_checks_the_date(ledger, folder):
    ledger.record([trade(10, on=MONDAY), Membership(account="A", member="M", clearing_member="C")])
    text = f"Date,Client,Symbol,L/S,Qty,Desk\n14/03/2022,A,{FUTURE},L,10,x\n14/03/2022,B,{FUTURE},S,10,x\n"
    (folder / "s.csv").write_text(text)

    def codes(**options):
        return [warning.code for warning in ledger.reconcile("s.csv", **options).warnings]

    assert ledger.reconcile("s.csv") == []
    assert codes() == ["column_ignored"]
    assert codes(as_of=MONDAY) == ["column_ignored"]
    assert codes(as_of=LDT, layout={"ignore": "Desk"}) == ["other_date"]
    ledger.record([trade(1)])
    assert "other_date" in codes()
    (folder / "s.csv").write_text(text + f"15/03/2022,A,{FUTURE},L,11,x\n")
    with refused("more than one date"):
        ledger.reconcile("s.csv")
    (folder / "s.csv").write_text(
        f"Positions as at 14 March 2022\nClient,Symbol,Qty\nA,{FUTURE},11\n"
    )
    assert codes(as_of=LDT) == ["other_date"]


@pytest.mark.skipif(not SHARED.is_dir(), reason="the office files are not beside the checkout")
@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("open-and-close bot-and-sld", [6]),
        ("sell-short", [-3]),
        ("long-short-flag long-short-columns", [10, -10]),
        ("cancel-row", [50, -50]),
        ("cancel-same-id busted excel-text self-trade", []),
        ("equal-lots", [20]),
        ("unequal-lots", [15]),
        ("volume-and-position", [-40]),
        ("strike-apart", [5, 10]),
        ("contract-in-columns", [-3, 10]),
        ("total-row footer date-serial compact-stamp", [10]),
        ("broker", [7]),
        ("rebooked", "transaction_type"),
        ("fills-of-one-order", "Exec ID"),
        ("part-filled", "Filled Qty"),
        ("one-id-three-accounts", 'id = ["trade_id", "account"]'),
        ("error-cells", "#REF!"),
        ("formulas-never-calculated", "=D2*2"),
    ],
)
def test_the_files_that_were_misread(names, expected):
    for name in names.split():
        (path,) = [*SHARED.glob(f"{name}.csv"), *SHARED.glob(f"{name}.xlsx")]
        with Ledger.open(":memory:") as ledger:
            if isinstance(expected, str):
                with refused(expected):
                    ledger.import_files(path)
                continue
            ledger.import_files(path, layout=SHARED / "broker.toml" if name == "broker" else None)
            assert [p.quantity for p in ledger.positions()] == expected
