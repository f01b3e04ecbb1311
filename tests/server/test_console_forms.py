"""Writing from the console: forms, their dry runs, and their confirmation."""

import re
import socket
import threading
from contextlib import contextmanager

import uvicorn
from exdate import Membership, read_action
from exdate.server import create_app
from selenium.webdriver.common.by import By
from starlette.applications import Starlette
from starlette.routing import Mount

from tests.book import EX, FUTURE, LDT, MONDAY, held, trade
from tests.server.browsing import button, follow, press, sign_in, text
from tests.server.serving import SAMPLE, bearer, client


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
    ledger.configure("jse", {"approval": ["apply"]})
    ledger.announce(read_action(SAMPLE / "notice.txt"))
    keys = {name: bearer(folder / "t.toml", name, role="writer") for name in ("desk", "risk")}
    with mounted(ledger, folder / "t.toml") as url:
        sign_in(browser, (url, keys), "/import", "desk")
        files = (SAMPLE / f"{name}.csv" for name in ("trades", "prices", "distributions"))
        browser.find_element(By.NAME, "files").send_keys("\n".join(map(str, files)))
        button(browser, "Show what")
        assert "Nothing is stored yet" in text(browser)
        assert not ledger.positions()
        button(browser, "Confirm")
        ledger.close_day(LDT)
        follow(browser, "Today")
        assert "next day to close is 2022-03-16" in text(browser)
        assert "111/2022 is due" in text(browser)
        follow(browser, "Apply")
        press(browser, browser.find_element(By.NAME, "close"), "779")
        assert "1.00995" in text(browser)
        button(browser, "Propose")
        sign_in(browser, (url, keys), "/", "risk")
        follow(browser, "Proposals")
        press(browser, browser.find_element(By.CSS_SELECTOR, "tbody a"))
        button(browser, "Show what")
        button(browser, "Confirm")
        assert "Approved by\nrisk" in text(browser)
        follow(browser, "Today")
        follow(browser, "Close day")
        button(browser, "Show what")
        button(browser, "Confirm")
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


def confirmation(page):
    return {"confirm": re.search(r'name="confirm" value="(.+?)"', page.text)[1]}


def test_a_form_is_shown_again_if_its_result_changed_and_writes_once(ledger, writer):
    first = confirmation(writer.post("/apply", data={"id": "111/2022", "close": "779"}))
    ledger.record([trade(100)])
    again = writer.post("/apply", data=first)
    assert "has changed" in again.text
    assert held(ledger)["A"] == 200
    writer.post("/apply", data=confirmation(again))
    assert held(ledger)["A"] == 202
    ledger.reverse("111/2022", reason="r")
    assert writer.post("/apply", data=confirmation(again)).status_code == 200
    assert held(ledger)["A"] == 200


def test_pressing_confirm_twice_makes_one_commit(ledger, writer):
    before = ledger.status().commit
    answer = confirmation(writer.post("/apply", data={"id": "111/2022", "close": "779"}))
    pages = [writer.post("/apply", data=answer).text for _ in range(2)]
    assert all(f"Done. Commit {before + 1} is stored." in page for page in pages)
    assert ledger.status().commit == before + 1


def test_only_a_writer_on_this_site_has_forms_and_they_name_no_path(ledger, writer, folder):
    form = {"id": "111/2022", "close": "779"}
    for headers in ({"origin": "https://example.test"}, {"sec-fetch-site": "cross-site"}):
        assert writer.post("/apply", data=form, headers=headers).status_code == 403
    reader = client(ledger, folder / "t.toml", "reader")
    assert reader.get("/apply").status_code == 403
    assert "/apply" not in reader.get("/").text
    assert "is needed" in writer.post("/import", data={"files": str(SAMPLE / "trades.csv")}).text
    assert "presets" in writer.post("/configure", data={"preset": "t.toml"}).text
    for link in re.findall(r'<li><a href="(.+?)"', writer.get("/writes").text):
        assert writer.get(link).status_code == 200


def test_a_close_shows_the_money_of_each_clearing_member(ledger, writer):
    ledger.record([trade(10, buyer="C", seller="A", price=770)])
    clearers = {"A": "NORTH", "B": "NORTH", "C": "SOUTH"}
    ledger.record(Membership(account=a, member="M", clearing_member=c) for a, c in clearers.items())
    north, south = ledger.close_day(LDT, dry_run=True).clearing_members
    assert north.accounts == 2
    assert north.gains == 0
    assert north.losses == 9000
    assert north.payable == -9000
    assert south.clearing_member == "SOUTH"
    assert south.gains == 9000
    assert south.payable == 9000
    assert ">SOUTH<" in writer.post("/close-day", data={"date": str(LDT)}).text


def test_a_statement_is_recorded_once_from_its_form(ledger, writer):
    file = {"file": ("s.csv", f"date,account,contract,quantity\n{LDT},A,{FUTURE},90\n")}
    page = writer.post("/reconcile", data={"as_of": str(LDT), "account": "A"}, files=file)
    assert "Breaks" in page.text
    assert not ledger.check(as_of=LDT)
    for _ in range(2):
        assert "Commit 3" in writer.post("/reconcile", data=confirmation(page)).text
    assert [finding.code for finding in ledger.check(as_of=LDT)] == ["statement_differs"]


def test_a_form_says_what_it_read_and_what_it_would_set(writer):
    rows = f"date,contract,price,desk\n{MONDAY},{FUTURE},779,D1\n"
    page = writer.post("/import", files={"files": ("p.csv", rows)}).text
    assert "<dt>Columns ignored in p.csv</dt><dd>desk</dd>" in page
    named = writer.post("/import", data={"layout": "nse"}, files={"files": ("p.csv", rows)})
    assert named.status_code == 422
    assert "<option selected>nse" in named.text
    assert "<dt>Strict</dt><dd>yes</dd>" in writer.post("/configure", data={"preset": "jse"}).text


def test_an_approver_sees_what_the_proposed_write_would_do(ledger, writer):
    proposal = ledger.apply("111/2022", close="779", propose=True).proposal
    page = writer.post("/approve", data={"proposal": str(proposal)}).text
    assert f"Proposal {proposal} is approved." in page
    assert "<dd>761.30 / 753.80 = 1.00995</dd>" in page
