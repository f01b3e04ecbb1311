"""Auditing a day in the console: its page, its corrections, its statement, and verify."""

import html
import re

import pytest
from exdate import Cash, Membership
from exdate.domain.valuation import dues

from tests.book import EX, EXPIRY, FRIDAY, LDT, MONDAY, THURSDAY, agl, call, price, run, trade
from tests.server.serving import client

ACTOR, REASON = "ann-of-operations", "a reason for staff only"


def main_of(response):
    return response.text.partition("<main")[2]


def words(response):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", main_of(response))).split())


def links(response, page=""):
    found = re.findall(r'href="(/[^"]*)"', main_of(response))
    return [html.unescape(url) for url in found if url.startswith(f"/{page}")]


def total_row(response):
    footer = re.search(r"<tfoot>(.*?)</tfoot>", response.text, re.S)[1]
    return [re.sub(r"<[^>]+>", "", cell) for cell in re.findall(r"<td.*?</td>", footer)]


def open_market(ledger):
    """MINE buys 10 at 779 from THEIRS on Monday. The price rises by 1 each day, from 780."""
    ledger.record(
        [
            Membership(account="MINE", member="M1", clearing_member="C"),
            Membership(account="THEIRS", member="RIVAL", clearing_member="C"),
            trade(10, on=MONDAY, buyer="MINE", seller="THEIRS", id="T1"),
            *(price(day, 780 + rise) for rise, day in enumerate((MONDAY, LDT, EX, THURSDAY))),
        ]
    )


@pytest.fixture
def closed(ledger):
    """A ledger whose Monday and Tuesday are closed, in commits 2 and 3."""
    open_market(ledger)
    for day in (MONDAY, LDT):
        ledger.close_day(day, actor=ACTOR, reason=REASON)
    return ledger


@pytest.fixture
def staff(ledger, tokens):
    return client(ledger, tokens, "auditor")


@pytest.fixture
def member(ledger, tokens):
    return client(ledger, tokens, "member", member="M1")


# The day's page


def test_an_ordinary_closed_day_has_its_close_its_replay_and_its_report(closed, staff):
    page = staff.get(f"/day?date={LDT}")
    expected = ("The day isclosed", ACTOR, REASON, "OverriddenNo")
    assert [text for text in expected if text not in words(page)] == []
    assert "The 2 dues agree with those fixed in commit 3." in words(page)
    reports = [staff.get(url) for url in links(page, "report")]
    assert [report.headers["Exdate-Passed"] for report in reports] == ["true", "true"]


def test_an_open_day_with_nothing_to_replay_says_so_and_offers_no_report(closed, staff):
    page = staff.get(f"/day?date={EX}")
    assert "nothing to replay, and no report, until the day is closed" in words(page)
    assert "provisional" in words(page)
    assert links(page, "report") == []


def test_a_day_before_the_first_close_is_not_called_open(closed, staff, member):
    for caller in (staff, member):
        text = words(caller.get("/day?date=2022-03-11"))
        assert "before the first close" in text
        assert "until the day is closed" not in text


def test_a_holiday_leads_to_the_business_days_on_either_side(closed, staff):
    page = staff.get("/day?date=2022-03-21")
    assert "not a business day" in words(page)
    assert {f"/day?date={FRIDAY}", "/day?date=2022-03-22"} <= set(links(page))


def test_an_empty_ledger_has_a_page_for_a_day(staff, member):
    for caller in (staff, member):
        assert "Nothing is due." in words(caller.get(f"/day?date={LDT}"))
        assert caller.get("/day").status_code == 200


def test_a_day_is_shown_as_it_was_known_at_a_commit(closed, staff):
    page = staff.get(f"/day?date={LDT}&known_at=2")
    assert "The day isopen" in words(page)
    assert f"/day?date={MONDAY}&known_at=2" in links(page)


def test_a_mistyped_date_keeps_the_form(closed, staff):
    page = staff.get("/day?date=2022-13-01")
    assert page.status_code == 422
    assert 'name="date" value="2022-13-01"' in page.text


def test_an_overridden_close_shows_its_finding_and_the_change_that_followed(closed, staff):
    closed.configure("jse")
    closed.record([trade(1, on=EX, buyer="MINE", seller="THEIRS", id="CENTS", price="78200")])
    closed.close_day(EX, insist=True, reason="boss said so")
    closed.cancel("CENTS", reason="typed in cents")
    text = words(staff.get(f"/day?date={EX}"))
    expected = ("closed, overridden", "boss said so", "overridden at the close", "typed in cents")
    assert [phrase for phrase in expected if phrase not in text] == []
    assert "which the next close is to pay" in text
    assert "--insist" not in text


def test_an_expiry_day_shows_what_expired_and_what_is_delivered(ledger, staff, member):
    open_market(ledger)
    ledger.record([price(EXPIRY, 800)])
    ledger.expire(EXPIRY)
    for caller in (staff, member):
        text = words(caller.get(f"/day?date={EXPIRY}"))
        expiry, deliveries = text.partition("Deliveries")[::2]
        assert "15JUN22 AGL PHY" in expiry.partition("Expiry")[2]
        assert "AGL1000-800000.00" in deliveries


def test_a_members_day_has_its_own_figures_and_nothing_of_anyone_else(closed, member):
    run(closed, agl())
    closed.record([price(EX, 775)], amend=True, reason=REASON)
    closed.close_day(EX, actor=ACTOR, reason=REASON)
    closed.record([price(EX, 776)], amend=True, actor=ACTOR, reason=REASON)
    page = member.get(f"/day?date={EX}")
    assert all(text in words(page) for text in ("MINE", "111/2022", "1 due agrees", "776"))
    report = member.get(links(page, "report")[0])
    for secret in ("THEIRS", "RIVAL", ACTOR, REASON):
        assert secret not in page.text + report.text


@pytest.mark.parametrize("day", ["2022-03-11", MONDAY, LDT, EX, THURSDAY, "2022-03-19"])
@pytest.mark.slow
def test_every_link_on_a_days_page_opens(closed, staff, member, day):
    closed.announce(agl(ex_date=THURSDAY))
    closed.record([price(LDT, 790)], amend=True, reason="wrong")
    for caller in (staff, member):
        urls = set(links(caller.get(f"/day?date={day}")))
        assert dict.fromkeys(urls, 200) == {url: caller.get(url).status_code for url in urls}


def test_a_member_that_is_refused_an_earlier_report_still_has_that_days_statement(closed, member):
    moved = Membership(account="MINE", member="RIVAL", clearing_member="C")
    taken_back = Membership(account="MINE", member="M1", clearing_member="C", start=LDT)
    closed.record([moved, taken_back], amend=True, reason="it joined on Tuesday")
    page = member.get(f"/day?date={LDT}&known_at=3")
    assert "The replay and the report cannot be shown." in words(page)
    assert (total_row(page)[-1], links(page, "report")) == ("1000.00", [])


def test_a_members_expiry_has_its_exercised_options(ledger, member):
    open_market(ledger)
    option = trade(3, call(700), on=MONDAY, buyer="MINE", seller="THEIRS", price="80")
    ledger.record([option, price(EXPIRY, 800)])
    ledger.expire(EXPIRY, exercise=True)
    page = member.get(f"/day?date={EXPIRY}")
    assert call(700) in words(page).partition("Expiry")[2].partition("Deliveries")[0]
    assert "THEIRS" not in page.text


def test_a_damaged_log_is_the_days_verdict(closed, staff, member, tamper):
    tamper("UPDATE exdate_events SET state = replace(state, 'THEIRS', 'THEIRZ')")
    for caller in (staff, member):
        page = caller.get(f"/day?date={LDT}")
        assert "The log is DAMAGED" in words(page)
        assert "agree" not in words(page)


def test_a_commit_and_an_action_lead_to_their_day(closed, staff):
    closed.announce(agl())
    assert f"/day?date={LDT}" in links(staff.get("/commit?number=3"))
    assert f"/day?date={EX}" in links(staff.get("/action?id=111/2022"))


# An action's page


def test_an_actions_page_does_not_say_that_the_replay_agrees_while_the_days_dues_differ(
    closed, staff, monkeypatch
):
    run(closed, agl())
    with monkeypatch.context() as patch:  # The close forgets the positions that were carried.
        patch.setattr(dues.Earnings, "add_held", lambda *_: None)
        closed.close_day(EX)
    text = words(staff.get("/action?id=111/2022"))
    assert "The replay DIFFERS from the record in 2 places." in text
    assert "new positions were worked out again, and match the record" in text
    assert "The replay agrees" not in text


# Corrections

CAUSES = {
    "a fee": (
        lambda: Cash(cash_id="FEE-7", date=LDT, account="MINE", amount=-25, type="fee"),
        ("FEE-7", "is paid by MINE, in ZAR25.00"),
    ),
    "an amended price": (lambda: price(LDT, 790), ("781", "790", "pays MINE, in ZAR9000.00")),
    "a moved account": (
        lambda: Membership(account="MINE", member="RIVAL", clearing_member="C", start=LDT),
        ("membership", "not with this member", "is paid by MINE, in ZAR1000.00"),
    ),
}


@pytest.mark.parametrize("cause", CAUSES)
def test_a_members_correction_leads_to_its_cause_and_to_nobody_else(closed, member, cause):
    record, expected = CAUSES[cause]
    others_fee = Cash(cash_id="FEE-8", date=LDT, account="THEIRS", amount=-31, type="fee")
    closed.record([record(), others_fee], amend=True, actor=ACTOR, reason=REASON)
    for path in (f"/statement?date={EX}", f"/explain?date={EX}&account=MINE"):
        listing = member.get(path)
        assert links(listing, "journal?commit") == []
        (url,) = set(links(listing, "correction"))
        page = member.get(url)
        assert [text for text in expected if text not in words(page)] == []
        for secret in ("THEIRS", "RIVAL", "FEE-8", ACTOR, REASON):
            assert secret not in page.text


def test_a_corrections_page_has_that_correction_alone_with_who_why_and_its_close(closed, staff):
    closed.record([CAUSES["a fee"][0]()], actor=ACTOR, reason=REASON)
    closed.record([price(LDT, 790)], amend=True, reason="the other one")
    closed.close_day(EX)
    text = words(staff.get(f"/correction?date={LDT}&account=MINE&commit=4"))
    assert all(phrase in text for phrase in (ACTOR, REASON, "FEE-7", f"At the close of{EX}"))
    assert "790" not in text


def test_a_fee_of_a_weekend_is_the_cause_of_the_next_business_days_correction(ledger, member):
    open_market(ledger)
    ledger.record([price(FRIDAY), price("2022-03-22")])
    ledger.close_day("2022-03-22")
    fee = Cash(cash_id="SATURDAY", date="2022-03-19", account="MINE", amount=-5, type="fee")
    ledger.record([fee], reason=REASON)
    for path in ("/statement?date=2022-03-23", "/explain?date=2022-03-23&account=MINE"):
        (url,) = set(links(member.get(path), "correction"))
        assert "SATURDAY" in words(member.get(url))


def test_a_dry_run_does_not_link_to_a_correction_that_is_not_made_yet(closed, api):
    page = api.post("/cancel", data={"id": "T1", "reason": "wrong"})
    assert "Nothing is stored yet." in words(page)
    assert "-1000.00" in words(page)
    assert links(page, "correction") == []


def test_a_member_cannot_tell_anothers_correction_from_none(closed, member):
    fee = Cash(cash_id="F", date=LDT, account="THEIRS", amount=-31, type="fee")
    closed.record([fee], reason=REASON)
    real, unreal = (
        member.get(f"/correction?date={LDT}&account={account}&commit=4")
        for account in ("THEIRS", "NOBODY")
    )
    assert real.status_code == 404
    assert real.text.replace("THEIRS", "NOBODY") == unreal.text


# The statement


def test_a_statement_ends_in_its_total(closed, member):
    page = member.get(f"/statement?date={MONDAY}&to={LDT}")
    assert total_row(page)[0] == "Total"
    assert total_row(page)[-5:] == ["2000.00", "0.00", "0.00", "2000.00", "2000.00"]


def test_a_total_row_with_no_room_for_its_label_keeps_every_figure(ledger, staff):
    ledger.record([trade(10, on=MONDAY, buyer="A", seller=None), price(MONDAY, 780)])
    assert total_row(staff.get(f"/statement?date={MONDAY}&by=member"))[0] == "1000.00"


def test_a_members_statement_by_clearing_member_says_that_it_is_only_its_part(
    closed, ledger, tokens, member, staff
):
    path = f"/statement?date={LDT}&by=clearing-member"
    clearer = client(ledger, tokens, "clearer", clearing_member="C")
    says_so = ["only M1's part" in words(caller.get(path)) for caller in (member, clearer, staff)]
    assert says_so == [True, False, False]


@pytest.mark.parametrize(
    "path",
    ["statement?date", "end-of-day?date", "journal?from", "cash?from", "prices?from",
     "distributions?from", "rates?from", "amendments?from"],
)  # fmt: skip
def test_a_periods_heading_gives_both_its_dates(closed, staff, path):
    heading = staff.get(f"/{path}={MONDAY}&to={EX}").text.partition("<h1")[2].partition("</div>")[0]
    assert f"{MONDAY} to {EX}" in heading


# Verify


def test_verify_is_in_the_menu_of_those_who_may_verify(closed, staff, member):
    menus = [caller.get("/positions").text.partition("<main")[0] for caller in (staff, member)]
    assert ['href="/verify"' in menu for menu in menus] == [True, False]


@pytest.mark.parametrize(
    "line",
    ["{}", "Head {}", "  HEAD {} ", "Hash  {}", "Verified 9 events, up to commit 3. Head {}"],
)
def test_verify_takes_a_head_as_the_product_prints_it(closed, staff, line):
    pasted = line.format(closed.status(known_at=2).hash)
    text = words(staff.get("/verify", params={"run": "yes", "head": pasted}))
    assert "The ledger is sound." in text
    assert "Your hash is that of commit2" in text


@pytest.mark.parametrize("pasted", ["Head 9f2c", f"Head {'a' * 65}", f"{'a' * 64} {'b' * 64}"])
def test_verify_keeps_its_form_and_the_text_after_a_mistake(closed, staff, pasted):
    page = staff.get("/verify", params={"run": "yes", "head": pasted})
    assert page.status_code == 422
    assert f'name="head" value="{pasted}"' in page.text
    assert "Nothing was verified." in words(page)


def test_an_emptied_ledger_fails_against_a_kept_head(staff):
    assert "that hash is not in this ledger" in words(
        staff.get("/verify", params={"run": "yes", "head": f"Head {'a' * 64}"})
    )
