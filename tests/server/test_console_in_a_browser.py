"""In a real browser, against the installed command."""

import csv
import io

import httpx
import pytest
from exdate import Ledger
from exdate.cli.demo_market import write_market
from selenium.webdriver.common.by import By

from tests.book import trade
from tests.server.browsing import follow, press, sign_in, text
from tests.server.serving import bearer, client, served

HOSTILE = '<img src=x onerror="alert(1)">'


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    write_market(folder / "market.db")
    with Ledger.open(folder / "market.db") as ledger:
        ledger.record([trade(1, on="2022-03-31", buyer=HOSTILE)], actor=HOSTILE, reason=HOSTILE)
    keys = {
        "auditor": bearer(folder / "tokens.toml", "auditor"),
        "member": bearer(folder / "tokens.toml", "member", member="ACACIA"),
    }
    with served("--db", folder / "market.db", "--tokens", folder / "tokens.toml") as (url, _):
        yield url, keys


def test_by_keyboard_from_a_shared_link_to_a_chart_that_crosses_strikes(browser, site):
    sign_in(browser, site, "/positions?account=ACA-04")
    press(browser, browser.find_element(By.NAME, "as_of"), "2022-03-30")
    assert "As of 2022-03-30" in text(browser)
    assert "as_of=2022-03-30" in browser.current_url
    follow(browser, "15JUN22 KRO PHY 100C")
    assert all(f"KRO PHY {strike}C" in text(browser, "figcaption") for strike in (420, 105, 100))
    assert [e.text for e in browser.find_elements(By.CSS_SELECTOR, "text.ex-date")] == [
        "Ex-date D-101",
        "Ex-date D-103",
    ]
    follow(browser, "D-101")
    assert "The replay agrees" in text(browser)
    assert "resultant = 4" in text(browser, "pre")


def test_today_leads_to_the_late_trade(browser, site):
    sign_in(browser, site)
    assert all(words in text(browser) for words in ("missing price", "2022-03-30", "D-105"))
    follow(browser, "Questions")
    follow(browser, "back-dated")
    press(browser, browser.find_element(By.CSS_SELECTOR, "tbody a[href*=commit]"))
    assert "reported late by the member" in text(browser, "dl")


PAGES = "/ /positions /journal /changes?since=1 /large-positions /open-interest /end-of-day /prices /accounts /statement /explain?date=2022-03-16&account=CED-01 /deliveries?date=2022-03-17 /actions /action?id=111/2022 /allocation?id=D-101 /check /commits /commit?number=71"


@pytest.mark.slow
def test_every_view_keeps_text_as_text_stays_on_this_site_and_has_its_csv(browser, site):
    url, keys = site
    sign_in(browser, site)
    browser.set_window_size(1280, 900)
    for path in PAGES.split():
        browser.get(url + path)
        assert not browser.find_elements(By.CSS_SELECTOR, "main img, script, [role=alert]"), path
        loaded = browser.execute_script(
            "return performance.getEntriesByType('resource').map(e => e.name)"
        )
        assert loaded
        assert all(name.startswith(url) for name in loaded)
        assert browser.execute_script("return document.documentElement.scrollWidth <= innerWidth")
        link = browser.find_element(By.LINK_TEXT, "Download CSV").get_attribute("href")
        assert (
            len(
                list(
                    csv.reader(
                        io.StringIO(httpx.get(link, headers=keys["auditor"], trust_env=False).text)
                    )
                )
            )
            > 1
        )
    assert text(browser).count(HOSTILE) >= 3


def test_the_csv_has_every_page(browser, site):
    sign_in(browser, site, "/positions")
    link = browser.find_element(By.LINK_TEXT, "Download CSV").get_attribute("href")
    shown = len(browser.find_elements(By.CSS_SELECTOR, "tbody tr"))
    follow(browser, "Next page")
    shown += len(browser.find_elements(By.CSS_SELECTOR, "tbody tr"))
    assert (
        httpx.get(link, headers=site[1]["auditor"], trust_env=False).text.count("\n")
        == shown + 1
        > 200
    )


def test_a_member_signs_in_and_out_and_its_cookie_opens_no_api(browser, site):
    url, _ = site
    sign_in(browser, site, "/positions", "member")
    assert "ACA-01" in text(browser)
    assert "BAO-" not in text(browser)
    assert "Commits" not in text(browser, "nav")
    (cookie,) = browser.get_cookies()
    assert cookie["httpOnly"]
    assert (
        httpx.get(
            f"{url}/v1/positions",
            headers={"cookie": f"{cookie['name']}={cookie['value']}"},
            trust_env=False,
        ).status_code
        == 401
    )
    press(browser, browser.find_element(By.CSS_SELECTOR, "header button"))
    browser.get(f"{url}/positions")
    assert text(browser, "h1") == "Sign in"


def test_an_empty_ledger_has_every_page(tokens):
    with Ledger.open(":memory:") as ledger:
        browser_client = client(ledger, tokens)
        token = browser_client.headers.pop("authorization").split()[1]
        browser_client.post("/sign-in", data={"token": token})
        for path in PAGES.split():
            assert browser_client.get(path).status_code in (200, 404)
