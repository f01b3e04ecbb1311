"""What is hidden, struck out, merged, packed or out of order."""

import gzip
import io
import zipfile
from pathlib import Path

import pytest
import xlsxwriter
import xlwt
from exdate import Ledger, Membership
from exdate.adapters import input_files as inputs

from tests.adapters.fix.messages import framed, report
from tests.book import EX, FUTURE, LDT, MONDAY, call, held, holds, refused, trade, warns

SHARED = Path(__file__).parents[4] / "shared" / "office-files"
HEADER = ["Trade ID", "Date", "Account", "Contract", "Quantity", "Price", "Status"]
ROWS = [[f"T{n}", "2022-03-14", "A", FUTURE, n * 10, 771, "Matched"] for n in (1, 2, 3)]
TABLE = "\n".join(",".join(map(str, row)) for row in [HEADER, *ROWS])


def saved(text, name="t.csv"):
    Path(name).write_bytes(text.replace("@", FUTURE).encode() if isinstance(text, str) else text)
    return name


def xlsx(mark, **options):
    with xlsxwriter.Workbook("t.xlsx", options) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEADER, *ROWS]):
            sheet.write_row(number, 0, row)
        mark(sheet, book.add_format({"font_strikeout": True}))
    return "t.xlsx"


def xls(style="", hidden=False):
    book = xlwt.Workbook()
    sheet = book.add_sheet("S")
    for number, row in enumerate([HEADER, *ROWS]):
        for column, cell in enumerate(row):
            sheet.write(number, column, cell, xlwt.easyxf(style if number == 2 else ""))
    sheet.row(2).hidden = hidden
    book.save("t.xls")
    return "t.xls"


def ods(row="", cell="", rows=ROWS):
    def line(cells, row, cell):
        texts = (
            f'<table:table-cell {cell * (n == 6)} office:value-type="string"><text:p>{text}</text:p></table:table-cell>'
            for n, text in enumerate(cells)
        )
        return f"<table:table-row {row}>{''.join(texts)}</table:table-row>"

    names = ("office", "table", "text", "style")
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in names)
    lines = (line(r, row * (n == 2), cell * (n == 2)) for n, r in enumerate([HEADER, *rows]))
    with zipfile.ZipFile("t.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:automatic-styles>"
            '<style:style style:name="x"><style:text-properties style:text-line-through-style="solid"/></style:style>'
            '</office:automatic-styles><office:body><office:spreadsheet><table:table table:name="S">'
            f"{''.join(lines)}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return "t.ods"


MARKED = [
    ("hidden", lambda: xlsx(lambda s, _: s.set_row(2, None, None, {"hidden": True}))),
    ("hidden", lambda: xlsx(lambda s, _: s.set_row(2, 0.5))),
    ("hidden", lambda: xls(hidden=True)),
    ("hidden", lambda: ods('table:visibility="filter"')),
    ("struck", lambda: xlsx(lambda s, x: s.write_row(2, 0, ROWS[1], x))),
    ("struck", lambda: xlsx(lambda s, x: s.write_rich_string(2, 0, x, "T", "2"))),
    ("struck", lambda: xls("font: struck_out on")),
    ("struck", lambda: ods(cell='table:style-name="x"')),
]


@pytest.mark.parametrize(("key", "make"), MARKED)
def test_a_marked_row_is_ambiguous_until_a_layout_settles_it(ledger, key, make):
    file = make()
    assert warns(ledger.import_files(file, dry_run=True), f"{key} rows: 3.")
    ledger.configure("jse")
    with refused(f"{key} rows: 3.", ledger=ledger):
        ledger.import_files(file)
    (reading,) = ledger.import_files(file, layout={key: "skip"}).readings
    assert held(ledger) == {"A": 40}
    assert reading.read == 3
    assert reading.skipped == 1
    assert not ledger.import_files(file, layout={key: "read"}).warnings
    assert held(ledger) == {"A": 60}


def test_rows_that_a_rule_strikes_cannot_be_skipped(ledger):
    rule = {"type": "formula", "criteria": "=$E2>10"}
    file = xlsx(lambda s, x: s.conditional_format("A2:G4", rule | {"format": x}))
    with refused("conditional format", ledger=ledger):
        ledger.import_files(file, layout={"struck": "skip"})
    assert warns(ledger.import_files(file), "conditional format")


@pytest.mark.parametrize(
    "make",
    [
        lambda: xlsx(lambda s, _: s.merge_range("G3:G4", "Cancelled")),
        lambda: ods(
            cell='table:number-rows-spanned="2"',
            rows=[ROWS[0], [*ROWS[1][:6], "Cancelled"], ROWS[2][:6]],
        ),
    ],
)
def test_a_merged_cell_applies_to_all_its_rows(ledger, make):
    ledger.import_files(make())
    assert held(ledger) == {"A": 10}


def versions(heading, first, second, action="Amend"):
    return saved(
        f"Trade ID,Date,Account,Contract,Quantity,Price,Action,{heading}\n"
        f"T1,2022-03-14,A,@,8,771,Amend,{first}\nT1,2022-03-14,A,@,7,771,{action},{second}"
    )


@pytest.mark.parametrize(
    ("heading", "newer", "older"),
    [
        ("Version", "10", "9"),
        ("Lauf", "v3", "v2"),
        ("Seq", "100231", "100198"),
        ("Changed", "2022-03-15 09:00", "2022-03-14 17:00"),
        ("Changed", "15/03/2022", "14/03/2022"),
        ("At", "1:05 PM", "11:30 AM"),
    ],
)
def test_versions_that_are_out_of_order_are_refused(ledger, heading, newer, older):
    for action in ("Amend", "Cancel"):
        with refused(heading, "order", ledger=ledger):
            ledger.import_files(versions(heading, newer, older, action))
    ledger.import_files(versions(heading, newer, older), layout={"order": "file"}, dry_run=True)
    ledger.import_files(versions(heading, older, newer))
    assert held(ledger) == {"A": 7}


@pytest.mark.parametrize(("heading", "figures"), [("Fee", (5, 4)), ("Wert", (616800, 539700))])
def test_a_falling_amount_of_money_is_not_taken_for_a_version_number(ledger, heading, figures):
    ledger.import_files(versions(heading, *figures))
    assert held(ledger) == {"A": 7}


@pytest.mark.parametrize("stamp", ["Trade Time", "Timestamp", "Date", "Transact Time"])
@pytest.mark.parametrize("business", ["Business Date", "Clearing Date"])
def test_a_business_date_takes_precedence_over_a_time_stamp(ledger, stamp, business):
    ledger.configure("jse")
    header = f"Trade ID,{stamp},{business},Account,Contract,Quantity,Price"
    ledger.import_files(saved(f"{header}\nT1,{LDT} 18:40:00,{EX},A,@,1,755"))
    assert held(ledger, as_of=LDT) == {}
    assert held(ledger, as_of=EX) == {"A": 1}


def test_a_row_with_no_price_keeps_its_size(ledger):
    ledger.record([trade(1, call(7), MONDAY)])
    rows = f"{MONDAY},@,771,100\n{MONDAY},{call(7)},,50\n{MONDAY},{call(8)},-,"
    receipt = ledger.import_files(saved(f"Date,Contract,Price,Size\n{rows}"))
    assert receipt.readings[0].skipped == 1
    assert warns(receipt, "no price", "line 3")
    assert [f.code for f in ledger.check()] == ["missing_price"]
    assert ledger.end_of_day(MONDAY)[0].size == 50


def test_only_chooses_rows_and_counts_the_rest(ledger):
    (reading,) = ledger.import_files(saved(TABLE), layout={"only": {"Quantity": [10, 30]}}).readings
    assert held(ledger) == {"A": 40}
    assert reading.skipped == 1
    assert warns(ledger.import_files("t.csv", layout={"only": {"Status": "x"}}), "no row")


def test_shares_are_divided_by_the_size(ledger):
    def layout(size):
        return {"quantity_unit": "shares", "constants": {"size": size}}

    with refused("line 2", "10 shares", ledger=ledger):
        ledger.import_files(saved(TABLE), layout=layout(20))
    with refused("size", ledger=ledger):
        ledger.import_files("t.csv", layout={"quantity_unit": "shares"})
    ledger.import_files("t.csv", layout=layout(10))
    assert held(ledger) == {"A": 6}


def test_a_sheets_name_is_a_column(ledger):
    with xlsxwriter.Workbook("t.xlsx") as book:
        for name, quantity in (("A", 10), ("B", -4), ("All", 6)):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["Ticket No", "Date", "Contract", "Quantity", "Price"])
            sheet.write_row(1, 0, ["1", "2022-03-14", FUTURE, quantity, 771])
    layout = {"id": ["(sheet)", "Ticket No"], "columns": {"account": "(sheet)"}}
    ledger.import_files("t.xlsx", layout=layout | {"only": {"(sheet)": ["A", "B"]}})
    assert held(ledger) == {"A": 10, "B": -4}
    assert ledger.cancel("B/1", reason="its id").commit


def zipped(content):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("day/t.csv", content)
        archive.writestr("__MACOSX/._t.csv", b"\0")
    return packed.getvalue()


@pytest.mark.parametrize("pack", [gzip.compress, zipped])
def test_a_packed_table_is_read_whole_or_not_at_all(ledger, pack, monkeypatch):
    Path("cut").write_bytes(pack(TABLE.encode())[:-30])
    Path("big").write_bytes(pack(TABLE.encode() + b"\n" * 2**21))
    Path("good").write_bytes(pack(TABLE.encode()))
    monkeypatch.setattr(inputs, "MAX_TEXT", 2**20)
    for name, words in (("cut", "cut"), ("big", "limit")):
        with refused(words, ledger=ledger):
            ledger.import_files(name)
    ledger.import_files("good")
    assert held(ledger) == {"A": 60}


def test_csv_that_exdate_wrote_can_be_imported(exdate):
    names = ["TOTAL", "'TOTAL", "Net", "X total", "#N/A", "'#N/A", "1.2E+11", "'007", "=1", '="a"']
    names += ["account", "Err:502", "Page 1", "-", "''all", "'x"]
    with Ledger.open("exdate.db") as ledger:
        ledger.record([trade(n, buyer=name, seller=None) for n, name in enumerate(names, 1)])
        ledger.record([Membership(account=n, member=n, clearing_member=n) for n in names])
    exdate("reconcile", saved(exdate("positions", "--format", "csv").out))
    accounts = exdate("accounts", "--format", "csv").out
    exdate("import", saved(accounts), "--db", "other.db")
    with Ledger.open("other.db") as other:
        assert {(x.account, x.member) for x in other.accounts()} == {(n, n) for n in names}


def test_fix_that_has_nothing_to_book(ledger):
    executions = saved(framed("35=8|17=E1"), "e.fix")
    heartbeats = saved(framed("35=0"), "h.fix")
    assert warns(ledger.import_files(executions), "nothing could be booked", "ExecutionReport")
    ledger.configure("jse")
    with refused("nothing could be booked", ledger=ledger):
        ledger.import_files(executions)
    assert not ledger.import_files(heartbeats).warnings


def test_a_late_fix_original_is_not_told_to_undo_its_correction(ledger):
    ledger.import_files(saved(report("571=R2|572=R1|1003=T1|487=2", 8), "c.fix"))
    with refused("after its correction", ledger=ledger) as caught:
        ledger.import_files(saved(report("571=R1|1003=T1|487=0", 7), "o.fix"))
    assert "--amend" not in str(caught.value)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("merged-status.xlsx", 10),
        ("levels.csv", 10),
        ("in-shares.csv", 7),
        ("sheet-per-account.xlsx", 10),
    ],
)
def test_the_offices_own_files(ledger, name, expected):
    if not SHARED.is_dir():
        pytest.skip("the office files are not part of the project")
    layout = (SHARED / name).with_suffix(".toml")
    ledger.import_files(SHARED / name, layout=layout if layout.exists() else None)
    assert holds(ledger, "ALPHA") == {FUTURE: expected}
