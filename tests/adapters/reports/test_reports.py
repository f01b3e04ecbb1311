"""The Ex-date report, as a page in a real browser and as a workbook."""

import hashlib
from base64 import b64decode
from datetime import datetime
from io import BytesIO

import openpyxl
import pytest
from exdate import Ledger, read_action
from pypdf import PdfReader
from selenium.webdriver.common.by import By

from tests.book import EX, FUTURE, book, call, ratio, refused, run, trade

# Account names that HTML, a spreadsheet or a terminal could take for markup.
MARKUP_NAMES = ["<r>a & b</r>", "<script>alert(1)</script>", "=1+1", "[red]x"]
TERMS = b'id="111/2022"\nkind="special_dividend"\nunderlying="AGL"\nex_date=2022-03-16\nspecial_dividend=7.49885\ncash_dividend=17.697286'


@pytest.fixture
def ledger(folder):
    (folder / "agl.toml").write_bytes(TERMS)
    with Ledger.open("book.db") as ledger:
        ledger.record([*book(**dict.fromkeys(MARKUP_NAMES, 51)), trade(40, call(777))])
        run(ledger, read_action("agl.toml"))
        ledger.record([trade(20, call(777))], reason="<b>late</b>")
        yield ledger


def visible_rows(browser, section):
    """Return the cells of the rows that the browser shows in one section."""
    return browser.execute_script(
        "return [...document.querySelectorAll(arguments[0])].filter(row => row.offsetParent)"
        ".map(row => [...row.cells].map(cell => cell.textContent))",
        f"#{section} tbody tr",
    )


def test_the_page_shows_the_ex_date_and_keeps_names_as_text(ledger, browser, folder):
    ledger.report(EX, "report.html")
    browser.get((folder / "report.html").as_uri())
    text = browser.find_element(By.TAG_NAME, "body").text
    wanted = [
        hashlib.sha256(TERMS).hexdigest(),
        ledger.status().hash,
        "1.00995",
        "agrees",
        "<b>late</b>",
    ]
    assert [word for word in wanted if word not in text] == []
    assert visible_rows(browser, "strike-map") == [["111/2022", "777", "769.35"]]
    assert [row[1] for row in visible_rows(browser, "accounts")] == [*MARKUP_NAMES, "A", "B"]
    assert len(browser.find_elements(By.TAG_NAME, "script")) == 1
    assert len(browser.find_elements(By.CSS_SELECTOR, "svg rect")) == 4
    assert not browser.find_elements(By.CSS_SELECTOR, "[src], [href]")
    assert "1.00995" in "".join(
        p.extract_text() for p in PdfReader(BytesIO(b64decode(browser.print_page()))).pages
    )
    browser.find_element(By.ID, "filter").send_keys("=1")
    assert visible_rows(browser, "accounts") == [
        ["111/2022", "=1+1", "", FUTURE, FUTURE, "51", "51.50745", "52", "0.49255", "computed"]
    ]


def test_a_page_of_50000_positions_lays_out_few_rows_and_finds_any(browser, folder):
    with Ledger.open("big.db") as ledger:
        ledger.record(trade(3, buyer=f"L{n:05}", seller=f"S{n:05}") for n in range(25_000))
        run(ledger, ratio(2, 1))
        ledger.report(EX, "report.html")
    browser.get((folder / "report.html").as_uri())
    assert len(visible_rows(browser, "accounts")) == 500
    assert "500 of 50000" in browser.find_element(By.CSS_SELECTOR, "#accounts p").text
    browser.find_element(By.ID, "filter").send_keys("s24999")
    assert [(row[1], row[7]) for row in visible_rows(browser, "accounts")] == [("S24999", "-6")]


def test_the_workbook_has_real_numbers_and_dates_and_no_formulas(ledger):
    ledger.report(EX, "report.xlsx")
    workbook = openpyxl.load_workbook("report.xlsx")
    assert {sheet.freeze_panes for sheet in workbook} == {"A2"}
    assert dict(workbook["Summary"].values)["Ex-date"] == datetime(2022, 3, 16)
    assert list(workbook["Strike map"].values)[1] == ("111/2022", 777, 769.35)
    rows = list(workbook["Accounts"].rows)[1:5]
    assert [(row[1].value, row[1].data_type, row[7].value) for row in rows] == [
        (name, "s", 52) for name in MARKUP_NAMES
    ]
    assert workbook["Later restatements"].max_row == 11  # The late trade, and 8 that restate.


def test_a_report_that_cannot_be_made_leaves_no_file(ledger, folder):
    for day, name, cause in (
        (EX, "r.pdf", ".xlsx"),
        (EX, "no/r.html", "No such"),
        ("2022-03-17", "r.html", "no action"),
    ):
        with refused(cause):
            ledger.report(day, name)
    assert not list(folder.glob("r.*"))


def test_the_page_sets_out_the_working_and_the_workbook_keeps_its_numbers(ledger, folder):
    ledger.report(EX, "report.html")
    ledger.report(EX, "report.xlsx")
    assert "<td>761.30 / 753.80 = 1.00995</td>" in (folder / "report.html").read_text()
    working = list(openpyxl.load_workbook("report.xlsx")["Working"].values)
    assert ("111/2022", "Position factor", 1.00995) in working
