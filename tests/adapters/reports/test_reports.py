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

from tests.book import EX, FUTURE, LDT, book, call, price, ratio, refused, run, trade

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


@pytest.mark.slow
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


@pytest.fixture
def eventful(folder):
    """A close is overridden with a second person's approval, and then the trade is put right."""
    with Ledger.open("eventful.db") as ledger:
        ledger.configure("jse")
        ledger.configure({"tolerance": "0.5"}, actor="eve", reason="volatile week")
        ledger.record([trade(10, id="T9", price="77900"), price(LDT), price(EX)])
        number = ledger.close_day(
            LDT, insist=True, propose=True, actor="ann", reason="boss said so"
        ).proposal
        ledger.approve(number, actor="bob", reason="he did")
        ledger.record([trade(10, id="T9")], amend=True, actor="dan", reason="was in cents")
        ledger.close_day(EX)
        yield ledger


def sheet_rows(workbook, name):
    headings, *rows = workbook[name].values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def test_the_workbook_has_the_decisions_the_later_changes_and_the_settings(eventful):
    eventful.report(LDT, "report.xlsx")
    workbook = openpyxl.load_workbook("report.xlsx")
    assert "ZAR 77,121,000.00 at stake" in " ".join(
        row["Value"] for row in sheet_rows(workbook, "Summary") if row["Item"] == "What to look at"
    )
    override, _ = sheet_rows(workbook, "Decisions")
    who_and_why = ("At stake", "Actor", "Reason", "Approver", "Approver's reason")
    assert [override[name] for name in who_and_why] == [
        77121000,
        "ann",
        "boss said so",
        "bob",
        "he did",
    ]
    (finding,) = sheet_rows(workbook, "Findings")
    assert (finding["Code"], finding["State"]) == ("off_market_price", "overridden at the close")
    change = sheet_rows(workbook, "Later changes")[0]
    assert ("at 77900 " in change["Old"], "at 779 " in change["New"]) == (True, True)
    assert change["Paid at the close of"] == datetime(2022, 3, 16)
    assert [row["Moved"] for row in sheet_rows(workbook, "Money moved")] == [77121000, -77121000]
    assert ("tolerance", "0.5") in [row[:2] for row in workbook["Settings"].values]
    assert sheet_rows(workbook, "Loosened controls")[0]["Reason"] == "volatile week"


def test_the_page_opens_with_the_override_and_prints_all_that_people_did(eventful, browser, folder):
    eventful.report(LDT, "report.html")
    browser.get((folder / "report.html").as_uri())
    assert "closed with --insist" in browser.find_element(By.CSS_SELECTOR, ".verdict.doubtful").text
    assert "boss said so" in browser.find_element(By.ID, "summary").text
    pages = PdfReader(BytesIO(b64decode(browser.print_page()))).pages
    printed = " ".join(" ".join(page.extract_text() for page in pages).split())
    wanted = ["he did", "was in cents", "paid at the close of 2022-03-16", "volatile week"]
    assert [words for words in wanted if words not in printed] == []


def test_an_approved_step_and_its_restatements_keep_the_two_reasons_apart(ledger, folder):
    proposal = ledger.reverse("111/2022", propose=True, actor="ann", reason="wrong close").proposal
    ledger.approve(proposal, actor="bob", reason="seen")
    ledger.report(EX, "report.xlsx")
    workbook = openpyxl.load_workbook("report.xlsx")
    for name in ("Steps", "Later restatements"):
        row = sheet_rows(workbook, name)[-1]
        assert (row["Reason"], row["Approver"], row["Approver's reason"]) == (
            "wrong close",
            "bob",
            "seen",
        )
    ledger.report(EX, "report.html")
    assert "wrong close; seen" not in (folder / "report.html").read_text()
