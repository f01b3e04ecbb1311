"""The console's front page: the first close, the state after a close, and one count of findings."""

import csv
import html
import io
import re

import pytest
from exdate import Balance, Ledger, Membership
from exdate.cli.demo_market import write_market

from tests.book import EX, FUTURE, LDT, MONDAY, price, ratio, trade
from tests.server.serving import client


def links(page):
    return [html.unescape(url) for url in re.findall(r'href="([^"]*)"', page)]


def findings_tile(page):
    found = re.search(r'Findings.*?<strong><a href="([^"]*)">(\d+)</a>', page, re.DOTALL)
    return html.unescape(found[1]), int(found[2])


def rows_in(api, url):
    separator = "&" if "?" in url else "?"
    return list(csv.DictReader(io.StringIO(api.get(f"{url}{separator}format=csv").text)))


@pytest.fixture
def operator(ledger, folder):
    return client(ledger, folder / "t.toml", "desk", role="writer")


def test_an_empty_ledger_leads_to_its_settings_first(operator):
    page = operator.get("/").text
    assert links(page).index("/configure") < links(page).index("/import")
    assert "close-day" not in page


def test_starting_balances_lead_to_closing_the_day_after_them(ledger, operator):
    balances = [
        Balance(date=MONDAY, account=account, contract=FUTURE, quantity=quantity, price=779)
        for account, quantity in (("A", 1), ("B", -1))
    ]
    ledger.record([*balances, price(MONDAY)])
    page = operator.get("/").text
    assert f"next day to close is {LDT}" in page
    assert "close-day" not in page
    ledger.record([price(LDT)])
    assert f"/close-day?date={LDT}" in links(operator.get("/").text)


def test_after_a_close_nothing_leads_to_expiring_a_day_early(ledger, operator):
    expiring = "16MAR22 AGL PHY"
    ledger.record([trade(1, expiring), price(LDT, contract=expiring)])
    ledger.close_day(LDT)
    page = operator.get("/").text
    assert findings_tile(page)[1] == ledger.status().findings == 0
    assert not [url for url in links(page) if url.startswith(("/expire", "/close-day"))]


def test_a_step_that_waits_for_approval_leads_to_its_proposal(ledger, operator):
    ledger.record([trade(1), price(LDT)])
    ledger.announce(ratio(2, 1))
    ledger.close_day(LDT)
    proposal = ledger.apply("X", propose=True).proposal
    page = operator.get("/").text
    assert f"Proposal {proposal} is waiting for approval." in page
    assert f"/approve?proposal={proposal}" in links(page)
    assert "/apply?id=X" not in links(page)


def test_a_member_sees_what_only_its_own_accounts_are_paid(ledger, folder):
    parties = [
        Membership(account="MINE", member="M1", clearing_member="C"),
        Membership(account="THEIRS", member="M2", clearing_member="C"),
        Membership(account="OTHER", member="M2", clearing_member="C"),
    ]
    trades = [trade(1, buyer="MINE", seller="THEIRS"), trade(4, buyer="OTHER", seller="THEIRS")]
    ledger.record([*parties, *trades, price(LDT, 780)])
    ledger.close_day(LDT)
    page = client(ledger, folder / "t.toml", "m", member="M1").get("/").text
    assert all(words in page for words in (f"{LDT} is closed", "MINE", "100.00"))
    assert not any(words in page for words in ("THEIRS", "OTHER", "400.00", "500.00"))


def test_the_demo_has_one_count_of_findings_and_a_link_that_never_changes(folder):
    write_market(folder / "market.db")
    with Ledger.open(folder / "market.db") as ledger:
        operator = client(ledger, folder / "t.toml", "desk", role="writer")
        page = operator.get("/").text
        assert "D-105 is due" not in page
        url, count = findings_tile(page)
        assert count == len(rows_in(operator, url)) == len(rows_in(operator, "/")) == 1

        permanent_link = f"/?known_at={ledger.status().commit}"
        before = operator.get(permanent_link).text
        ledger.import_files(folder / "last-price.csv")
        ledger.close_day("2022-03-31")
        assert operator.get(permanent_link).text == before


def test_a_reader_is_offered_no_form(ledger, folder):
    ledger.record([trade(1), price(LDT), trade(1, on=EX)])
    ledger.close_day(LDT)
    forms = ("/import", "/close-day", "/reconcile", "/acknowledge")
    page = client(ledger, folder / "t.toml").get("/").text
    assert "Findings stop it" in page
    assert not [url for url in links(page) if url.startswith(forms)]
