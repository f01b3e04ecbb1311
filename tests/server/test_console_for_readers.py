"""The console for those who only read: one day for every page, and no link that fails."""

import html
import re

import pytest
from exdate import Ledger, Membership

from tests.book import EX, FUTURE, LDT, MONDAY, THURSDAY, agl, price, run, trade
from tests.server.page_text import rows_of, words_of
from tests.server.serving import client

FOR_A_DAY = ["report", "statement", "actions", "deliveries"]


def links_in(response):
    return {html.unescape(url) for url in re.findall(r'href="(/[^"#]*)', response.text)}


def failing_links(caller, path):
    page = caller.get(path)
    assert page.status_code == 200
    return [url for url in links_in(page) if caller.get(url).status_code != 200]


def permanent_link(response):
    return html.unescape(re.search(r'href="([^"]*)"[^>]*>Permanent link', response.text)[1])


@pytest.fixture
def traded(ledger):
    """MINE buys 10 from THEIRS on Monday. An action on Wednesday is announced, and not applied."""
    ledger.record(
        [
            Membership(account="MINE", member="M1", clearing_member="C"),
            Membership(account="THEIRS", member="RIVAL", clearing_member="C"),
            trade(10, on=MONDAY, buyer="MINE", seller="THEIRS", id="T1"),
            price(MONDAY, 780),
        ]
    )
    ledger.announce(agl())
    return ledger


@pytest.fixture
def closed(traded):
    traded.close_day(MONDAY)
    return traded


@pytest.fixture
def member(ledger, tokens):
    return client(ledger, tokens, "member", member="M1")


# The ledger's own day


def test_the_current_day_is_the_one_that_the_checklist_checks(traded):
    assert traded.current_day() is None
    close = traded.close_day(MONDAY)
    assert traded.current_day() == traded.checklist().checked_through == MONDAY
    traded.record([price(THURSDAY, 781)])
    assert traded.current_day() == traded.checklist().checked_through == LDT
    assert traded.current_day(known_at=close.commit) == MONDAY


def test_a_members_today_goes_by_the_ledgers_day_and_not_the_clock(closed, member):
    page = member.get("/")
    assert f"Open positions on {MONDAY}" in words_of(page)
    assert f"/positions?as_of={MONDAY}" in links_in(page)
    assert "banner warning" not in page.text


@pytest.mark.parametrize("path", ["/check", "/check?format=csv", "/acknowledge"])
def test_findings_with_no_date_are_those_that_today_counts(closed, api, path):
    assert [finding.code for finding in closed.check()] == ["action_not_applied"]
    assert closed.checklist().findings == ()
    assert "111/2022" not in api.get(path).text


def test_a_permanent_link_keeps_the_findings_that_are_after_the_latest_day(traded, api):
    page = api.get("/check")
    assert "111/2022" in page.text
    assert "111/2022" in api.get(permanent_link(page)).text


def test_with_nothing_to_tick_there_is_nothing_to_submit(closed, api):
    button = "Show what it would do"
    assert button not in api.get("/acknowledge").text
    closed.record([price(LDT, 781), trade(1, on=LDT, price="78100")])
    assert button in api.get("/acknowledge").text


# A day's page


def test_a_closed_days_findings_include_the_acknowledged_ones(closed, api):
    closed.record([price(LDT, 781), trade(1, on=LDT, buyer="MINE", seller="THEIRS", price="78100")])
    (finding,) = closed.check(as_of=LDT)
    accepted = closed.acknowledge(finding.id, reason="it is right")
    closed.close_day(LDT)
    text = words_of(api.get(f"/day?date={LDT}"))
    assert re.search(r"Findings and advisories\s*1", text)
    assert f"acknowledged in commit {accepted.commit}" in text


def test_a_member_is_not_told_to_verify(traded, api, member):
    # The replay has no need of the commits about a contract that is long gone.
    traded.record([trade(7, "17JUN21 AGL PHY", "2021-05-03")])
    traded.expire("2021-06-17")
    traded.record([price(LDT, 781)])
    for day in (MONDAY, LDT):
        traded.close_day(day)
    path = f"/day?date={LDT}"
    assert "Verifying the ledger finds it" in api.get(path).text
    assert "The operator can check for it" in member.get(path).text


def test_a_member_is_not_told_how_many_movements_the_whole_market_had(closed, api, member):
    closed.record([trade(500, on=LDT, buyer="THEIRS", seller="OTHER"), price(LDT, 781)])
    run(closed, agl())
    count = re.compile(r"\d+ recorded movement")
    for path in (f"/day?date={EX}", f"/report?ex_date={EX}&format=html"):
        assert count.search(api.get(path).text)
        assert "agrees with all the recorded movements" in member.get(path).text
        assert not count.search(member.get(path).text)


def test_many_overridden_findings_are_folded_above_the_figures(closed, api):
    others = [f"15JUN22 {underlying} PHY" for underlying in ("BHG", "NPN", "SOL")]
    closed.record([price(LDT, 781), *(trade(1, contract, on=LDT) for contract in others)])
    count = len(closed.check(as_of=LDT))
    closed.close_day(LDT, insist=True, reason="no prices")
    page = api.get(f"/statement?date={LDT}").text
    folded = re.search(r"<details.*?</details>", page, re.DOTALL)[0]
    assert f"Closed despite {count} findings" in folded
    assert page.count("Import it") == folded.count("Import it") == count


# Links


def test_a_list_that_cannot_be_fixed_at_a_commit_offers_no_permanent_link(closed, api):
    assert "Permanent link" in api.get("/positions").text
    assert "Permanent link" not in api.get("/proposals").text


def test_an_account_that_was_never_the_members_has_no_link_that_fails(closed, member):
    closed.record([price(MONDAY, 790)], amend=True, reason="wrong price")
    moved = Membership(account="MINE", member="RIVAL", clearing_member="C")
    closed.record([moved], amend=True, reason="wrong member")
    for path in ("/", f"/day?date={MONDAY}", f"/explain?date={MONDAY}&account=MINE"):
        assert "MINE" in member.get(path).text
        assert failing_links(member, path) == []


@pytest.mark.parametrize(
    "token", [{"allow": [*FOR_A_DAY, "replay"]}, {"allow": [*FOR_A_DAY, "journal"], "member": "M1"}]
)
def test_a_token_that_is_allowed_all_that_a_day_shows_may_open_it(closed, tokens, token):
    change = closed.record([price(MONDAY, 790)], amend=True, reason="wrong price")
    closed.record([price(LDT, 781)])
    closed.close_day(LDT)
    caller = client(closed, tokens, "limited", **token)
    assert "/day" in links_in(caller.get("/"))
    assert failing_links(caller, f"/day?date={MONDAY}") == []
    correction = f"/correction?date={MONDAY}&account=MINE&commit={change.commit}"
    assert failing_links(caller, correction) == []


@pytest.mark.parametrize("lacking", [*FOR_A_DAY, "replay"])
def test_a_token_that_lacks_one_query_of_a_day_may_not_open_it(closed, tokens, lacking):
    allow = [name for name in (*FOR_A_DAY, "replay") if name != lacking]
    caller = client(closed, tokens, "limited", allow=allow)
    assert caller.get(f"/day?date={MONDAY}").status_code == 403
    assert "/day" not in links_in(caller.get("/"))


# Search


def test_a_search_by_name_runs_the_controls_only_when_it_is_asked_to(closed, api, monkeypatch):
    closed.record([trade(1, on=LDT, buyer="MINE", seller="THEIRS")])
    (finding,) = closed.check(as_of=LDT)
    with monkeypatch.context() as patch:
        patch.delattr(Ledger, "check")
        page = api.get("/search", params={"q": FUTURE})
    (with_findings,) = (url for url in links_in(page) if "findings=yes" in url)
    assert ["finding", finding.id] in [row[:2] for row in rows_of(api.get(with_findings))]


def test_a_findings_id_with_no_date_is_looked_for_at_once(closed, api):
    assert "findings=yes" not in api.get("/search", params={"q": "F-b2cc9d7323"}).text
    assert "findings=yes" in api.get("/search", params={"q": "F-HOUSE"}).text
