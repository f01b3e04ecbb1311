"""Running the day from the console."""

import re
import socket
import threading
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path

import pytest
import uvicorn
from exdate import Cash, Membership, Price, read_action
from exdate.server import authentication, create_app
from selenium.webdriver.common.by import By
from starlette.applications import Starlette
from starlette.routing import Mount

from tests.book import EX, FUTURE, LDT, MONDAY, agl, held, ratio, run, trade
from tests.server.serving import bearer, client
from tests.server.test_console import follow, press, sign_in, text

SAMPLE = Path(__file__).parents[2] / "src/cli/sample"


def price(day, amount=779):
    return Price(date=day, contract=FUTURE, price=Decimal(amount), size=Decimal(100))


@contextmanager
def mounted(ledger, tokens):
    app = Starlette(routes=[Mount("/ledger", create_app(ledger, tokens=tokens))])
    server = uvicorn.Server(uvicorn.Config(app, log_level="error"))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}/ledger"
        finally:
            server.should_exit = True
            thread.join()


def test_an_ex_date_in_a_browser_with_a_second_person(ledger, browser, folder):
    def button(words):
        press(browser, browser.find_element(By.XPATH, f"//main//button[contains(., '{words}')]"))

    ledger.configure("jse", {"approval": ["apply"]})
    ledger.announce(read_action(SAMPLE / "notice.txt"))
    keys = {name: bearer(folder / "t.toml", name, role="writer") for name in ("desk", "risk")}
    with mounted(ledger, folder / "t.toml") as url:
        sign_in(browser, (url, keys), "/import", "desk")
        files = (SAMPLE / f"{name}.csv" for name in ("trades", "prices", "distributions"))
        browser.find_element(By.NAME, "files").send_keys("\n".join(map(str, files)))
        button("Show what")
        assert "Nothing is stored yet" in text(browser) and not ledger.positions()
        button("Confirm")
        ledger.close_day(LDT)
        follow(browser, "Today")
        assert "next day to close is 2022-03-16" in text(browser) and "111/2022 is due" in text(
            browser
        )
        follow(browser, "Apply")
        press(browser, browser.find_element(By.NAME, "close"), "779")
        assert "1.00995" in text(browser)
        button("Propose")
        sign_in(browser, (url, keys), "/", "risk")
        follow(browser, "Proposals")
        press(browser, browser.find_element(By.CSS_SELECTOR, "tbody a"))
        button("Show what")
        button("Confirm")
        assert "Approved by\nrisk" in text(browser)
        follow(browser, "Today")
        follow(browser, "Close day")
        button("Show what")
        button("Confirm")
        browser.set_window_size(390, 800)
        follow(browser, "Statement")
        due = browser.find_element(By.CSS_SELECTOR, "td.pinned a")
        assert browser.execute_script(
            "return arguments[0].getBoundingClientRect().right <= innerWidth", due
        )
        press(browser, due)
        assert "carried" in text(browser)
        browser.set_window_size(1280, 900)
        browser.get("about:blank")
    assert ledger.status().closed_through == EX


@pytest.fixture
def writer(ledger, folder):
    ledger.record([trade(100, id="T1"), price(LDT), price(EX, 755)])
    ledger.announce(agl())
    return client(ledger, folder / "t.toml", role="writer")


def asked(page):
    return {"confirm": re.search(r'name="confirm" value="(.+?)"', page.text)[1]}


def test_a_form_is_shown_again_if_its_result_changed_and_writes_once(ledger, writer):
    first = asked(writer.post("/apply", data={"id": "111/2022", "close": "779"}))
    ledger.record([trade(100)])
    again = writer.post("/apply", data=first)
    assert ("has changed" in again.text, held(ledger)["A"]) == (True, 200)
    writer.post("/apply", data=asked(again))
    assert held(ledger)["A"] == 202
    ledger.reverse("111/2022", reason="r")
    assert (writer.post("/apply", data=asked(again)).status_code, held(ledger)["A"]) == (200, 200)


def test_only_a_writer_on_this_site_has_forms_and_they_name_no_path(ledger, writer, folder):
    form = {"id": "111/2022", "close": "779"}
    for headers in ({"origin": "https://example.test"}, {"sec-fetch-site": "cross-site"}):
        assert writer.post("/apply", data=form, headers=headers).status_code == 403
    reader = client(ledger, folder / "t.toml", "reader")
    assert (reader.get("/apply").status_code, "/apply" in reader.get("/").text) == (403, False)
    assert "is needed" in writer.post("/import", data={"files": str(SAMPLE / "trades.csv")}).text
    assert "presets" in writer.post("/configure", data={"preset": "t.toml"}).text
    for link in re.findall(r'<li><a href="(.+?)"', writer.get("/writes").text):
        assert writer.get(link).status_code == 200


def test_a_session_ends_when_it_signs_out_or_is_idle(writer, monkeypatch):
    token = writer.headers.pop("authorization").split()[1]
    for end in (
        lambda: writer.post("/sign-out"),
        lambda: monkeypatch.setattr(authentication, "MAX_IDLE_SECONDS", 0),
    ):
        writer.post("/sign-in", data={"token": token})
        cookie = {"cookie": f"exdate={writer.cookies['exdate']}"}
        assert writer.get("/", headers=cookie).status_code == 200
        end()
        assert writer.get("/", headers=cookie).status_code == 401


def test_today_is_about_the_next_day_to_close(ledger, folder):
    ledger.record([trade(1, on=MONDAY), price(MONDAY), price(EX)])
    ledger.close_day(MONDAY)
    page = client(ledger, folder / "t.toml").get("/").text
    assert all(words in page for words in (f"close is {LDT}", "missing price", "Findings stop it"))


def test_today_counts_that_days_trades_once_each(ledger, folder):
    ledger.record([trade(1, on=MONDAY), price(MONDAY)])
    ledger.close_day(MONDAY)
    ledger.record([trade(1, f"15JUN22 S{n} PHY") for n in range(23)])
    ledger.record([trade(1, on=EX)])
    assert "Imported: 23." in client(ledger, folder / "t.toml").get("/").text


def test_a_member_finds_only_its_own_and_is_told_of_a_mistyped_account(ledger, writer, folder):
    fees = [Cash(cash_id=f"F{a}", date=LDT, account=a, amount=1, type="fee") for a in "AB"]
    ledger.record([Membership(account="A", member="M", clearing_member="C"), *fees])
    member = client(ledger, folder / "t.toml", "m", member="M")

    def found(api, name):
        return re.findall(r"<tr><td>(\w+)</td>", api.get("/search", params={"q": name}).text)

    names = ("T1", "FA", "FB", "B", FUTURE, "111/2022", "2")
    kinds = ["entry", "cash", "cash", "account", "contract", "action", "commit"]
    assert [kind for name in names for kind in found(writer, name)] == kinds
    assert [kind for name in names for kind in found(member, name)] == [
        "entry",
        "cash",
        "contract",
        "action",
    ]
    assert "B" not in re.findall(r">([^<]*)</td></tr>", member.get("/search?q=T1").text)[0]
    assert "not one of your accounts" in member.get(f"/statement?date={LDT}&account=a").text


def test_an_actions_page_is_its_own(ledger, writer):
    run(ledger, ratio(2, 1, underlying="BHG"))
    ledger.announce(agl(id="later", ex_date="2099-03-16"))
    pages = {id: writer.get("/action", params={"id": id}).text for id in ("X", "111/2022", "later")}
    assert ["NOT PASSED" in page for page in pages.values()] == [False, True, False]
    assert "Not due until 2099-03-16" in pages["later"]


def test_the_consoles_own_words(writer, folder):
    shown = re.search(r"\d{4}-\d\d-\d\d [\d:]+ SAST", writer.get("/commits").text)[0]
    assert "known at commit 2" in writer.get("/positions", params={"known_at": shown}).text
    assert "no such parameter" in writer.get("/positions?acount=A").text
    assert "As of 20" in writer.get("/open-interest").text
    assert (
        "commit-1.csv" in writer.get("/commit?number=1&format=csv").headers["content-disposition"]
    )
    assert "The ledger is sound" in writer.get("/verify?run=yes").text
    (folder / "t.toml").write_text("[")
    assert "tokens file" in writer.get("/").text


def test_a_long_statement_is_whole_with_its_corrections(ledger, folder):
    accounts = [f"A{n:03}" for n in range(260)]
    ledger.record([trade(1, id=name, buyer=name, seller="Z") for name in accounts])
    ledger.record([price(LDT), price(EX, 780)])
    ledger.close_day(LDT)
    ledger.record([trade(1, id="LATE", buyer="A250", seller="Z", price=778)], reason="late")
    reader = client(ledger, folder / "t.toml", "reader")
    dues, corrections = reader.get(f"/statement?date={EX}").text.split("Corrections to earlier")
    assert (dues.count("<tr><td"), "Next page" in dues, ">A250<" in corrections) == (
        261,
        False,
        True,
    )
    explained = reader.get(f"/explain?date={EX}&account=A250").text
    assert "The house pays A250, in ZAR</span><strong>300.00" in explained


def test_a_close_shows_the_money_of_each_clearing_member(ledger, writer):
    ledger.record([trade(10, buyer="C", seller="A", price=770)])
    clearers = {"A": "NORTH", "B": "NORTH", "C": "SOUTH"}
    ledger.record(Membership(account=a, member="M", clearing_member=c) for a, c in clearers.items())
    north, south = ledger.close_day(LDT, dry_run=True).clearing_members
    assert (north.accounts, north.gains, north.losses, north.payable) == (2, 0, 9000, -9000)
    assert (south.clearing_member, south.gains, south.payable) == ("SOUTH", 9000, 9000)
    assert ">SOUTH<" in writer.post("/close-day", data={"date": str(LDT)}).text


def test_a_statement_is_recorded_once_from_its_form(ledger, writer):
    file = {"file": ("s.csv", f"date,account,contract,quantity\n{LDT},A,{FUTURE},90\n")}
    page = writer.post("/reconcile", data={"as_of": str(LDT), "account": "A"}, files=file)
    assert "Breaks" in page.text and not ledger.check(as_of=LDT)
    for _ in range(2):
        assert "Commit 3" in writer.post("/reconcile", data=asked(page)).text
    assert [its.code for its in ledger.check(as_of=LDT)] == ["statement_differs"]


def test_a_form_says_what_it_read_and_what_it_would_set(writer):
    rows = f"date,contract,price,desk\n{MONDAY},{FUTURE},779,D1\n"
    page = writer.post("/import", files={"files": ("p.csv", rows)}).text
    assert "<dt>Columns ignored in p.csv</dt><dd>desk</dd>" in page
    named = writer.post("/import", data={"layout": "nse"}, files={"files": ("p.csv", rows)})
    assert named.status_code == 422 and "<option selected>nse" in named.text
    assert "<dt>Strict</dt><dd>yes</dd>" in writer.post("/configure", data={"preset": "jse"}).text


def test_an_empty_ledger_waits_for_its_first_day(ledger, folder):
    reader = client(ledger, folder / "t.toml", "reader")
    assert "Import the first day." in reader.get("/").text
    assert "Nothing has been recorded." in reader.get("/verify?run=yes").text


def test_an_approver_sees_what_the_proposed_write_would_do(ledger, writer):
    proposal = ledger.apply("111/2022", close="779", propose=True).proposal
    page = writer.post("/approve", data={"proposal": str(proposal)}).text
    assert f"Proposal {proposal} is approved." in page
    assert "<dd>761.30 / 753.80 = 1.00995</dd>" in page
