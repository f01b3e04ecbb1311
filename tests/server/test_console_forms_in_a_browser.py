"""Going back, being refused and losing a session, in a real browser."""

import pytest
from selenium.webdriver.common.by import By

from tests.book import FUTURE, LDT, held, trade
from tests.server.browsing import button, follow, press, sign_in, text
from tests.server.serving import bearer
from tests.server.test_console_forms import mounted


@pytest.fixture
def site(ledger, browser, folder):
    ledger.record([trade(100, id="T1")])
    keys = {"desk": bearer(folder / "t.toml", "desk", role="writer")}
    with mounted(ledger, folder / "t.toml") as url:
        sign_in(browser, (url, keys), "/import", "desk")
        yield url, keys
        browser.get("about:blank")


def upload(browser, folder, trade_id):
    file = folder / "cents-Right.csv"
    heading = "trade_id,trade_date,contract,quantity,price,buyer,seller"
    file.write_text(f"{heading}\n{trade_id},{LDT},{FUTURE},5,779,A,B\n")
    browser.find_element(By.NAME, "files").send_keys(str(file))
    button(browser, "Show what")
    file.unlink()  # So only the server can have kept it.


def test_back_to_a_dry_run_shows_it_again(site, ledger, browser, folder):
    upload(browser, folder, "T2")
    follow(browser, "Back to Today")
    browser.back()
    assert "Nothing is stored yet" in text(browser)
    button(browser, "Confirm")
    assert held(ledger)["A"] == 105


def test_back_after_a_confirmation_says_that_it_is_stored(site, ledger, browser, folder):
    upload(browser, folder, "T2")
    button(browser, "Confirm")
    browser.back()
    assert "Commit 2 is stored" in text(browser)
    browser.back()
    assert "Show what it would do" in text(browser)
    assert ledger.status().commit == 2


def test_a_refusal_keeps_its_file_even_after_going_back_to_it(site, ledger, browser, folder):
    upload(browser, folder, "T1")
    follow(browser, "Today")
    browser.back()
    assert "cents-Right.csv line 2" in text(browser, "[role=alert]")
    browser.find_element(By.NAME, "amend").click()
    button(browser, "Show what")
    button(browser, "Confirm")
    assert held(ledger)["A"] == 5


def test_an_ended_session_says_so_and_leads_back_to_the_dry_run(site, ledger, browser, folder):
    upload(browser, folder, "T2")
    browser.delete_all_cookies()
    button(browser, "Confirm")
    assert "nothing was stored" in text(browser)
    assert held(ledger)["A"] == 100
    token = site[1]["desk"]["Authorization"].split()[1]
    press(browser, browser.find_element(By.NAME, "token"), token)
    button(browser, "Confirm")
    assert held(ledger)["A"] == 105


def test_back_after_a_mistyped_token_sends_nothing_again(site, browser):
    browser.delete_all_cookies()
    browser.refresh()
    press(browser, browser.find_element(By.NAME, "token"), "mistyped")
    token = site[1]["desk"]["Authorization"].split()[1]
    press(browser, browser.find_element(By.NAME, "token"), token)
    assert text(browser, "h1") == "Import"
    browser.back()
    assert "That token is not known" in text(browser)
