"""The first close of the sample files, and Today after a close, in a real browser."""

from datetime import date

import pytest
from exdate import read_action
from selenium.webdriver.common.by import By

from tests.book import EX, LDT, MONDAY
from tests.server.browsing import button, follow, sign_in, text
from tests.server.serving import bearer
from tests.server.test_console_forms import SAMPLE, mounted

THURSDAY = date(2022, 3, 17)


@pytest.fixture
def url(ledger, browser, folder):
    """The sample files as they are, with prices up to Thursday, and the action applied."""
    names = ("accounts", "trades", "prices", "distributions")
    ledger.import_files(*(SAMPLE / f"{name}.csv" for name in names))
    ledger.announce(read_action(SAMPLE / "notice.txt"))
    ledger.apply("111/2022", close="779.00")
    keys = {"desk": bearer(folder / "t.toml", "desk", role="writer")}
    with mounted(ledger, folder / "t.toml") as url:
        sign_in(browser, (url, keys), "/", "desk")
        yield url
        browser.get("about:blank")


def test_following_today_closes_every_day_with_dues(url, ledger, browser):
    for day in (MONDAY, LDT, EX, THURSDAY):
        assert f"The next day to close is {day}" in text(browser)
        follow(browser, "Close day")
        button(browser, "Show what")
        assert not browser.find_elements(By.NAME, "skip_days")
        button(browser, "Confirm")
        follow(browser, "Today")
        assert text(browser, "main h2") == f"{day} is closed. Here is what to pay"
    assert not ledger.statement(MONDAY, to=THURSDAY).provisional


def test_a_first_close_that_skips_days_shows_their_dues_and_must_be_ticked(url, ledger, browser):
    browser.get(f"{url}/close-day?date={THURSDAY}")
    button(browser, "Show what")
    assert f"3 business days, from {MONDAY} to {EX}" in text(browser)
    # ALPHA gains 100 * 100 * (779 - 771.50) on its futures, and 40 * 100 * 0.25 on its calls.
    assert f"{LDT}: ZAR 76,000.00 is due to accounts" in text(browser)

    browser.find_element(By.XPATH, "//button[. = 'Confirm']").click()
    assert ledger.status().closed_through is None
    browser.find_element(By.NAME, "skip_days").click()
    button(browser, "Confirm")
    assert ledger.status().closed_through == THURSDAY


def test_after_the_last_close_today_says_what_to_pay_and_has_no_findings(url, ledger, browser):
    for day in (MONDAY, LDT, EX, THURSDAY):
        ledger.close_day(day)
    browser.refresh()
    assert text(browser, ".tile").split() == ["Findings", "0"]
    # GAMMA, CM2's only account, gains 192 * 100 * 3 on futures. It loses 505 * 3 on CFDs, and
    # 40 * 100 * 0.90 on calls.
    (row,) = browser.find_elements(By.XPATH, "//*[@id = 'last-close']//tr[contains(., 'CM2')]")
    assert row.text.split() == ["CM2", "52485.00", "52485.00"]
    assert "The next day to close is 2022-03-18" in text(browser)
    assert not browser.find_elements(By.PARTIAL_LINK_TEXT, "Close day")

    follow(browser, "The statement")
    assert f"Statement for {THURSDAY}" in text(browser, "h1")
