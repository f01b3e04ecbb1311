"""Every way of saving a table gives the clean file's result, or a refusal that says why."""

import csv
import io
import zipfile
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest
from exdate import Balance, Exercise, Membership, Price, Transfer
from exdate.adapters.files import sheets, workbooks
from exdate.adapters.input_files import InputFiles
from exdate.domain.errors import Faults

from tests.adapters.tables.workbooks import workbook
from tests.book import FUTURE, LDT, MONDAY, call, refused, trade

CLEAN = {
    "trades": (
        f"trade_id,trade_date,contract,quantity,price,buyer,seller\nT1,2022-03-14,{FUTURE},1200,12.5,007,Müller\n",
        trade(1200, on=MONDAY, id="T1", price="12.5", buyer="007", seller="Müller"),
    ),
    "balances": (
        f"date,account,contract,quantity,price\n2022-03-14,007,{FUTURE},-5,\n",
        Balance(date=MONDAY, account="007", contract=FUTURE, quantity=-5),
    ),
    "transfers": (
        f"transfer_id,date,contract,quantity,from_account,to_account\nX1,2022-03-14,{FUTURE},5,A,É\n",
        Transfer(
            transfer_id="X1",
            date=MONDAY,
            contract=FUTURE,
            quantity=5,
            from_account="A",
            to_account="É",
        ),
    ),
    "exercises": (
        f"exercise_id,date,account,contract,quantity\nE1,2022-03-14,A,{call(7)},-2\n",
        Exercise(exercise_id="E1", date=MONDAY, account="A", contract=call(7), quantity=-2),
    ),
    "accounts": (
        "account,member,clearing_member,from\n007,M,C,2022-03-14\n",
        Membership(account="007", member="M", clearing_member="C", start=MONDAY),
    ),
    "prices": (
        f"date,contract,price,size\n2022-03-14,{FUTURE},12.5,100\n",
        Price(date=MONDAY, contract=FUTURE, price=Decimal("12.5"), size=100),
    ),
}


@pytest.fixture
def read(folder):
    def read(content, kind=None, order=None, mark=None):
        (folder / "t.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        tables = InputFiles(["t.csv"], kind, order, mark)
        faults = Faults()
        records = [record for _, record in tables.records(faults)]
        tables.close()
        faults.refuse_if_any()
        return records

    return read


def grid(text):
    return list(csv.reader(text.splitlines()))


def trades(*cells, column, separator=","):
    """A file of trades that has these cells in one column."""
    usual = {
        "trade_date": "2022-03-14",
        "contract": "15JUN30 AGL PHY",
        "quantity": "5",
        "price": "7",
        "account": "A",
    }
    file = io.StringIO()
    writer = csv.DictWriter(file, list({"trade_id": 0, **usual, column: 0}), delimiter=separator)
    writer.writeheader()
    writer.writerows({"trade_id": f"T{n}", **usual, column: cell} for n, cell in enumerate(cells))
    return file.getvalue()


SAVED = {
    "clean": lambda text: text,
    **{
        name: lambda text, name=name: text.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")
    },
    "semicolons": lambda text: "sep=;\n" + text.replace(",", ";").replace("12.5", "12,5"),
    "tabs": lambda text: text.replace(",", "\t"),
    "windows": lambda text: text.replace("\n", "\r\n") + "\x1a",
    "old mac": lambda text: text.replace("\n", "\r"),
    "title": lambda text: '"Daily" export, for account holders\n\n' + text,
    "empty rows": lambda text: text.replace("\n", "\n,,\n\n"),
    "extra columns": lambda text: text.replace("\n", ",Note,\n"),
    "padded": lambda text: text.replace(",", " , "),
    "headers": lambda text: (
        text.split("\n")[0].replace("_", " ").upper() + text[text.index("\n") :]
    ),
    "workbook": lambda text: workbook([["Title"], [], *grid(text), []]),
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("kind", CLEAN)
def test_every_kind_reads_alike_however_it_was_saved(read, kind, saved):
    text, record = CLEAN[kind]
    assert read(SAVED[saved](text)) == [record]


def test_a_workbook_has_real_dates_and_numbers_on_any_number_of_sheets(read):
    header = ["Trade ID", "Date", "Instrument", "Qty", "Price (ZAR)", "Account", "B/S"]
    rows = [
        [1001, LDT, FUTURE, 1200.0, 0.1 + 0.2, 7, "B"],
        [1001, datetime(2022, 3, 15, 23), FUTURE, 1200, 0.3, "007", "Sell"],
    ]
    assert read(workbook([header, *rows], [["notes"]], grid(CLEAN["prices"][0]))) == [
        trade(1200, id="1001", price="0.3", buyer="7", seller=None),
        trade(1200, id="1001", price="0.3", buyer=None, seller="007"),
        CLEAN["prices"][1],
    ]
    with refused("row 2", "Trade ID", "as text"):
        read(workbook([header, [1234567890123456789, *rows[0][1:]]]))


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1 200", "1,200", "1200.0", "+1200", "1\xa0200"], [1200] * 5),
        (["(5)", "-5", "5-", "\u22125"], [-5] * 4),
        (["1,000"], [1000]),
        (["1.000", "2.000.000"], [1000, 2_000_000]),
    ],
)
def test_quantities_are_read_however_their_digits_are_grouped(read, cells, expected):
    found = read(trades(*cells, column="quantity"))
    assert [t.quantity if t.buyer else -t.quantity for t in found] == expected


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["R 12.50", "R12.5", "ZAR 1 200.25", "1,200"], ["12.5", "12.5", "1200.25", "1200"]),
        (["1,200", "12,5", "1.200,25"], ["1.2", "12.5", "1200.25"]),
        (["779.125"], ["779.125"]),
        (["7.782E+02"], ["778.2"]),
    ],
)
def test_prices_are_read_by_their_columns_decimal_mark(read, cells, expected):
    assert [str(t.price) for t in read(trades(*cells, column="price"))] == expected


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (
            [
                "2022/03/14",
                "14-Mar-22",
                "14/03/2022",
                "20220314",
                "14 March 2022",
                "Mar 14, 2022",
                "14MAR22",
                "44634",
                "44634.75",
                "20220314-08:49:20.125",
                "20220314084920",
            ],
            [MONDAY] * 11,
        ),
        (["03/04/2022", "14/03/2022"], [date(2022, 4, 3), MONDAY]),
        (["03/04/2022", "3/14/2022 11:30 PM"], [date(2022, 3, 4), MONDAY]),
        (["03/03/2022"], [date(2022, 3, 3)]),
        (["2024-07-14T22:30:00Z", "2024-07-14 18:30-04:00"], [date(2024, 7, 15)] * 2),
        (["2024-07-14T22:30:00", "2024-07-15T00:30:00.5+0300"], [date(2024, 7, 14)] * 2),
    ],
)
def test_dates_are_read_by_their_columns_date_order(read, cells, expected):
    assert [t.trade_date for t in read(trades(*cells, column="trade_date"))] == expected


@pytest.mark.parametrize(
    ("column", "cells", "separator", "words"),
    [
        ("trade_date", ["03/04/2022"], ",", ["2022-04-03", "2022-03-04", "--date-order"]),
        ("trade_date", ["14/03/22"], ",", ["--date-order"]),
        ("trade_date", ["14/03/2022", "03/14/2022"], ",", ["line 3", "14/03/2022"]),
        ("trade_date", ["31/02/2022"], ",", ["not a date"]),
        ("trade_date", ["4463"], ",", ["not a date"]),
        ("price", ["1,200"], ",", ["--decimal-mark"]),
        ("price", ["1.200"], ";", ["--decimal-mark"]),
        ("price", ["1.5", "1,5"], ",", ["line 3", '"1.5"']),
        ("price", ["1e999999999"], ",", ["plain number"]),
        ("price", ["9" * 31], ",", ["30 digits"]),
        ("price", ["$5", "NaN", "1,2,3", "-1", ""], ",", [f"line {n}" for n in range(2, 7)]),
        ("quantity", ["1.000"], ",", ["--decimal-mark"]),
        ("quantity", ["1,000"], ";", ["--decimal-mark"]),
        ("quantity", ["10.5"], ",", ['t.csv line 2: quantity "10.5" is not a whole number']),
        ("quantity", ["1.2E+03"], ",", ["plain number"]),
        ("quantity", ["0"], ",", ["more than zero"]),
        ("Type", ["BUY", "SELL", "LEND"], ",", ['"Type"', "gives the side"]),
        ("Strike", ["0", "700"], ",", ["line 3", "contract code"]),
        ("Status", ["Matched", "Pending"], ",", ["line 3", "Status", "Pending"]),
        ("side", ["Hold"], ",", ["buy or sell"]),
        ("account", ["A" * 201], ",", ["200 characters"]),
        ("note", ["x" * 40_000], ",", ["line 2", "limit"]),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused(read, column, cells, separator, words):
    with refused(*words):
        read(trades(*cells, column=column, separator=separator))


def test_an_option_settles_what_the_column_cannot(read):
    assert read(trades("03/04/2022", column="trade_date"), order="mdy")[0].trade_date == date(
        2022, 3, 4
    )
    assert read(trades("22-Mar-14", column="trade_date"), order="ymd")[0].trade_date == MONDAY
    assert read(trades("1,200", column="price"), mark="comma")[0].price == Decimal("1.2")


def test_a_sign_must_agree_with_its_side(read):
    def file(*rows):
        lines = (f"T{n},2022-03-14,{FUTURE},7,A,{row}\n" for n, row in enumerate(rows))
        return "trade_id,trade_date,contract,price,account,side,quantity\n" + "".join(lines)

    assert [(t.seller, t.quantity) for t in read(file("S,-5", "B,5"))] == [("A", 5), (None, 5)]
    for rows in (["Buy,-5"], ["Sell,5", "Sell,-5"]):
        with refused("sign"):
            read(file(*rows))


def test_a_bad_file_shows_its_first_twenty_faults_and_counts_the_rest(read):
    with refused("line 2: quantity", "line 2: price", "line 11: price", "and 40 more") as caught:
        read(trades(*["x"] * 30, column="quantity").replace(",7,", ",y,"))
    assert len(str(caught.value).splitlines()) == 21


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("trade_date,contract,quantity,price,account\n", ["trade_id", "balances", "--kind"]),
        ("date,contract,quantity,price,buyer,seller\n", ["trade_id", "--kind"]),
        ("Deal Slip,date,contract,quantity,price,account\n", ["--kind"]),
        ("id,date,account,contract,quantity\n", ["balances or exercises", "--kind"]),
        ("date,contract,Yield (%)\n", ["lacks a column for price"]),
        ("date,contract,price,price\n", ["could each be the price"]),
        (f"date,contract,price\n2022-03-14,{FUTURE},1,200\n", ["line 2", "quotes"]),
        (
            f'date,contract,price,note\n2022-03-14,{FUTURE},1,"oops\n2022-03-15,{FUTURE},1,\n',
            ["line 2", "quoted"],
        ),
        ("Ticket,Date,Account,Contract,Quantity,Price\n", ["--kind"]),
        ("date,contract,price\nTotal,,7\n", ["line 2", "totals"]),
        ("just some words\n", ["no header"]),
        ("", ["empty"]),
        (b"%PDF-1.4", ["announce"]),
        (b"PK\x03\x04 not a workbook", ["workbook"]),
        (bytes(range(256)), ["not text"]),
        (CLEAN["trades"][0].encode() + b"\xe9", ["partly UTF-8"]),
    ],
)
def test_a_file_that_is_no_table_of_one_kind_is_refused(read, content, words):
    with refused("t.csv", *words):
        read(content)


def test_kind_settles_what_a_table_is(read):
    text = f"trade_date,contract,quantity,account\n2022-03-14,{FUTURE},-5,007\n"
    assert read(text, kind="balances") == [CLEAN["balances"][1]]


def test_files_past_a_limit_are_refused_unread(read, folder, monkeypatch):
    with (folder / "huge.csv").open("wb") as file:
        file.truncate(sheets.MAX_TEXT + 1)
    with refused("huge.csv", "1,024 MB"):
        InputFiles(["huge.csv"], None, None, None)
    book = openpyxl.Workbook()
    file = io.BytesIO()
    for number in range(1, 3001):  # A diagonal, so that no row or column can be left out.
        book.active.cell(number, number, "stray")
    book.save(file)
    with refused("sheet Sheet", "cells", "limit"):
        read(file.getvalue())
    bare = io.BytesIO()
    with (
        zipfile.ZipFile(file) as whole,
        zipfile.ZipFile(bare, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        for name in whole.namelist():
            archive.writestr(name, whole.read(name).replace(b'ref="A1:DKJ3000"', b'ref="A1"'))
    with refused("sheet Sheet", "cells", "limit"):
        read(bare.getvalue())
    monkeypatch.setattr(workbooks, "MAX_UNZIPPED", 1000)
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 2000)
    with refused("unpacks"):
        read(file.getvalue())


def test_another_code_page_is_warned_of(folder):
    for name, encoding, warned in (
        ("M\xfcller", "cp1252", 0),
        ("\u0418\u0432\u0430\u043d", "cp1251", 1),
    ):
        (folder / "t.csv").write_text(f"account,member,clearing_member\n{name},M,C", encoding)
        assert len(InputFiles(["t.csv"], None, None, None).warnings) == warned
