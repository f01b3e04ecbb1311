"""In a real browser: the way from a statement to its day's report."""

import time

import pytest
from exdate.cli.demo_market import write_market
from selenium.webdriver.common.by import By

from tests.server.browsing import follow, sign_in, text
from tests.server.serving import bearer, served

ORDINARY_DAY = "2022-03-08"  # It has no action and no expiry.


@pytest.fixture(scope="module")
def market_site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("market")
    database, tokens = folder / "market.db", folder / "tokens.toml"
    write_market(database)
    keys = {"auditor": bearer(tokens, "auditor"), "member": bearer(tokens, "m", member="ACACIA")}
    with served("--db", database, "--tokens", tokens) as (url, _):
        yield url, keys


def download(browser, link_text, folder):
    """Click a link, and return the file that the browser saves."""
    saving = {"behavior": "allow", "downloadPath": str(folder)}
    browser.execute_cdp_cmd("Browser.setDownloadBehavior", saving)
    browser.find_element(By.LINK_TEXT, link_text).click()
    deadline = time.monotonic() + 30
    while not (saved := list(folder.glob("*.html"))):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return saved[0]


@pytest.mark.parametrize(("who", "sees_others"), [("auditor", True), ("member", False)])
def test_a_statement_leads_to_its_days_report(browser, market_site, tmp_path, who, sees_others):
    sign_in(browser, market_site, f"/statement?date={ORDINARY_DAY}", who)
    follow(browser, "Open the day")
    assert ORDINARY_DAY in text(browser, "h1")
    assert "No action has this Ex-date." in text(browser)
    assert "dues agree with those fixed in commit" in text(browser, ".banner")

    report = download(browser, "Report (HTML)", tmp_path)
    assert report.name == f"report-{ORDINARY_DAY}.html"
    browser.get(report.as_uri())
    assert "dues agree with those fixed in commit" in text(browser, "body")
    assert "ACA-0" in browser.page_source
    assert ("CED-0" in browser.page_source) == sees_others
