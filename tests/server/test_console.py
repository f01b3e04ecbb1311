"""In a real browser, against the installed command."""

import csv
import io

import httpx
import pytest
from exdate import Ledger
from exdate.cli.demo_market import write_market
from exdate.server.console.html_tables import groups_of
from selenium.webdriver import Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.expected_conditions import staleness_of
from selenium.webdriver.support.wait import WebDriverWait

from tests.book import trade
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


def press(browser, element, *keys):
    element.send_keys(*keys, Keys.ENTER)
    WebDriverWait(browser, 20, 0.05, [Exception]).until(staleness_of(element))


def sign_in(browser, site, path="/", who="auditor"):
    url, keys = site
    browser.get(f"{url}/sign-in")
    browser.delete_all_cookies()
    browser.get(url + path)
    WebDriverWait(browser, 20, 0.05).until(lambda b: b.switch_to.active_element.tag_name == "input")
    press(browser, browser.switch_to.active_element, keys[who]["Authorization"].split()[1])


def text(browser, selector="main"):
    return browser.find_element(By.CSS_SELECTOR, selector).text


def follow(browser, words):
    press(browser, browser.find_element(By.PARTIAL_LINK_TEXT, words))


def test_by_keyboard_from_a_shared_link_to_a_chart_that_crosses_strikes(browser, site):
    sign_in(browser, site, "/positions?account=ACA-04")
    press(browser, browser.find_element(By.NAME, "as_of"), "2022-03-30")
    assert "As of 2022-03-30" in text(browser) and "as_of=2022-03-30" in browser.current_url
    follow(browser, "15JUN22 KRO PHY 100C")
    assert all(f"KRO PHY {strike}C" in text(browser, "figcaption") for strike in (420, 105, 100))
    assert [e.text for e in browser.find_elements(By.CSS_SELECTOR, "text.ex-date")] == [
        "Ex-date D-101",
        "Ex-date D-103",
    ]
    follow(browser, "D-101")
    assert "The replay agrees" in text(browser) and "resultant = 4" in text(browser, "pre")


def test_today_leads_to_the_late_trade(browser, site):
    sign_in(browser, site)
    assert all(words in text(browser) for words in ("missing price", "2022-03-30", "D-105"))
    follow(browser, "Questions")
    follow(browser, "back-dated")
    press(browser, browser.find_element(By.CSS_SELECTOR, "tbody a[href*=commit]"))
    assert "reported late by the member" in text(browser, "dl")


PAGES = "/ /positions /journal /changes?since=1 /large-positions /open-interest /end-of-day /prices /accounts /statement /explain?date=2022-03-16&account=CED-01 /deliveries?date=2022-03-17 /actions /action?id=111/2022 /allocation?id=D-101 /check /commits /commit?number=71"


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
        assert loaded and all(name.startswith(url) for name in loaded)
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
    assert (
        "ACA-01" in text(browser)
        and "BAO-" not in text(browser)
        and "Commits" not in text(browser, "nav")
    )
    (cookie,) = browser.get_cookies()
    assert cookie["httpOnly"]
    assert (
        httpx.get(
            f"{url}/v1/positions", headers={"cookie": f"exdate={cookie['value']}"}, trust_env=False
        ).status_code
        == 401
    )
    press(browser, browser.find_element(By.CSS_SELECTOR, "header button"))
    browser.get(f"{url}/positions")
    assert text(browser, "h1") == "Sign in"


def test_signing_in_leads_to_no_other_site(folder):
    with Ledger.open(":memory:") as ledger:
        api = client(ledger, folder / "tokens.toml")
        token = api.headers.pop("authorization").split()[1]
        assert api.post("/sign-in", data={"token": "wrong"}).status_code == 401
        for then in ("//example.test", "/\\example.test", "https://example.test"):
            signed = api.post(
                "/sign-in", data={"token": token, "then": then}, follow_redirects=False
            )
            assert signed.headers["location"] == "/"
        for path in PAGES.split():  # And an empty ledger has every page.
            assert api.get(path).status_code in (200, 404)


@pytest.mark.parametrize(
    ("amount", "groups"),
    [
        ("-123456.5", ["-123", "456.50"]),
        ("1234567", ["1", "234", "567.00"]),
        ("-999.125", ["-999.125"]),
    ],
)
def test_money_is_set_in_thousands(amount, groups):
    assert groups_of(amount, "money") == groups
