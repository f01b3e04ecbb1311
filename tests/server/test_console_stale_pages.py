"""Pages that could mislead: those that go by the clock, were left open, or answer a post."""

from datetime import UTC, date, datetime

import pytest
from exdate import Ledger
from exdate.server import create_app
from exdate.server.tokens import Caller, issue
from starlette.testclient import TestClient

from tests.book import EX, FUTURE, LDT, MONDAY, agl, trade
from tests.server.page_text import words_of
from tests.server.serving import bearer, client, future_price
from tests.server.test_console_remedies import confirm, dry_run, form_at, offered

BROWSER = {"Accept": "text/html"}
FRIDAY = date(2022, 3, 11)
ACTION = "/action?id=111/2022"


def test_an_action_is_due_by_the_next_day_to_close_and_not_by_the_clock(ledger, api):
    ledger.announce(agl())
    ledger.close_day(FRIDAY)
    assert f"Not due until {EX}" in words_of(api.get(ACTION))
    assert "NOT PASSED" not in words_of(api.get(ACTION))
    assert offered(api, ACTION) == ["Preview", "Revise", "Withdraw"]

    ledger.close_day(MONDAY)
    assert f"Not due until {EX}" in words_of(api.get(ACTION))
    assert "Apply" in offered(api, ACTION)

    ledger.record([trade(100), future_price(LDT)])
    ledger.close_day(LDT)
    assert "NOT PASSED" in words_of(api.get(ACTION))


@pytest.mark.parametrize("closes_days", [True, False])
def test_an_actions_permanent_link_never_changes(db, tokens, closes_days):
    now = datetime(2022, 3, 14, 18, tzinfo=UTC)
    with Ledger.open(db, actor="ops", clock=lambda: now) as ledger:
        api = client(ledger, tokens, role="writer")
        ledger.announce(agl())
        if closes_days:
            ledger.close_day(MONDAY)
        link = f"{ACTION}&known_at={ledger.status().commit}"
        first = api.get(link).text
        assert "Not due until" in first

        now = datetime(2022, 3, 17, 18, tzinfo=UTC)
        assert api.get(link).text == first
        ledger.record([trade(100), future_price(LDT)])
        ledger.apply("111/2022", close=779)
        assert api.get(link).text == first


def test_the_form_to_close_starts_with_the_day_that_today_offers(ledger, api):
    assert form_at(api, "/close-day").values["date"] == ""
    ledger.record([trade(100), future_price(LDT), future_price(EX, 755)])
    assert form_at(api, "/close-day").values["date"] == str(LDT)
    ledger.close_day(LDT)
    assert form_at(api, "/close-day").values["date"] == str(EX)


def test_a_refused_close_names_its_findings_in_words(writer):
    page = words_of(writer.post("/close-day", data={"date": str(EX)}))
    assert "Action not applied: 111/2022" in page
    assert "Apply 111/2022." in page


def test_a_price_form_that_was_left_open_keeps_someone_elses_correction(ledger, writer):
    form = form_at(writer, f"/record-price?contract={FUTURE}&date={LDT}")
    ledger.record([future_price(LDT, 782)], amend=True)
    confirm(writer, dry_run(writer, form, size="101"))
    (line,) = ledger.prices(from_=LDT, to=LDT)
    assert (line.price, line.size) == (782, 101)


def test_a_browser_with_an_expired_token_is_redirected_to_be_told_so(ledger, tokens):
    token = issue(tokens, Caller(name="ann", expires=date(2020, 1, 31)))
    browser = TestClient(create_app(ledger, tokens=tokens), headers=BROWSER)
    page = browser.post("/sign-in", data={"token": token, "then": "/prices"})
    assert page.request.method == "GET"
    assert "its last day was 2020-01-31" in page.text
    assert 'name="then" value="/prices"' in page.text
    assert "ring us" not in browser.get("/sign-in?expired=ring+us").text


@pytest.mark.parametrize(
    ("role", "sent_from", "status"), [("reader", "same-origin", 403), ("writer", "cross-site", 200)]
)
def test_a_browsers_forbidden_form_is_redirected_and_told_that_nothing_was_stored(
    ledger, tokens, role, sent_from, status
):
    headers = bearer(tokens, role=role) | BROWSER | {"Sec-Fetch-Site": sent_from}
    browser = TestClient(create_app(ledger, tokens=tokens), headers=headers)
    page = browser.post("/close-day", data={"date": str(LDT)})
    assert (page.request.method, page.status_code) == ("GET", status)
    assert "Nothing was stored" in page.text


def test_a_sign_in_from_another_site_is_redirected_without_a_session(ledger, tokens):
    token = issue(tokens, Caller(name="ann"))
    headers = BROWSER | {"Sec-Fetch-Site": "cross-site"}
    browser = TestClient(create_app(ledger, tokens=tokens), headers=headers)
    page = browser.post("/sign-in", data={"token": token})
    assert (page.request.method, "was not accepted" in page.text) == ("GET", True)
    assert not browser.cookies
