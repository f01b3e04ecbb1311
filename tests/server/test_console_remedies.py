"""Putting things right in the console: which remedy is offered where, and what its form does."""

import html
import re
from dataclasses import replace
from decimal import Decimal
from html.parser import HTMLParser

import pytest
from exdate import Amend, Cash, Membership, Price, Rate, read_action
from exdate.server.console.form_catalogue import FORMS
from exdate.server.console.menus import WRITES_BY_JOB
from selenium.webdriver.common.by import By

from tests.book import EX, FUTURE, LDT, MONDAY, agl, finding_codes, held, price, ratio, trade
from tests.server.browsing import follow, press, sign_in
from tests.server.serving import SAMPLE, bearer, client
from tests.server.test_console_forms import mounted

CFD = "15JUN22 AGL CSH CFD RODI"


class FormOnPage(HTMLParser):
    """The values that a browser would send for the first form in a page's main part."""

    def __init__(self, page):
        super().__init__()
        self.values = {}
        self.boxes = []
        self._select = None
        form = re.search(r'<form[^>]*method="post".*?</form>', page.partition("<main")[2], re.S)
        self.action = html.unescape(re.search(r'action="(.*?)"', form[0])[1])
        self.feed(form[0])

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "select":
            self._select = given["name"]
        elif tag == "option" and "selected" in given:
            self._is_selected = True
        elif tag == "input" and given.get("type") == "checkbox":
            self.boxes.append(given.get("value"))
            if "checked" in given:
                self.values.setdefault(given["name"], []).append(given.get("value", "on"))
        elif tag == "input" and given.get("type") != "file":
            self.values[given["name"]] = given["value"]

    def handle_data(self, data):
        if vars(self).pop("_is_selected", False):
            self.values[self._select] = data


def dry_run(api, form, files=None, **changes):
    return api.post(form.action, data=form.values | changes, files=files)


def confirm(api, shown, **more):
    assert 'name="confirm"' in shown.text, shown.text.partition("<main")[2]
    form = FormOnPage(shown.text)
    return api.post(form.action, data=form.values | more)


def form_at(api, url):
    return FormOnPage(api.get(url).text)


def carry_out(api, url, **changes):
    return confirm(api, dry_run(api, form_at(api, url), **changes))


def links(page):
    found = re.findall(r'<a [^>]*?href="([^"]*)"[^>]*>([^<]+)</a>', page.text.partition("<main")[2])
    return {text: html.unescape(url) for url, text in found}


def offered(api, url, among="Preview Apply Revise Reverse Withdraw Amend Cancel Undo"):
    page = api.get(url)
    assert page.status_code == 200
    return [label for label in among.split() if label in links(page)]


def sides(ledger, id="T1"):
    lines = [line for line in ledger.journal(id=id) if line.cause == "traded"]
    return {line.account: line for line in lines if line.undone_by is None}


# What is offered


def test_an_action_offers_only_what_its_status_allows(ledger, writer):
    url = "/action?id=111/2022"
    assert offered(writer, url) == ["Preview", "Apply", "Revise", "Withdraw"]
    announced_in = ledger.status().commit
    ledger.apply("111/2022", close=779)
    assert offered(writer, url) == ["Revise", "Reverse"]
    assert offered(writer, f"{url}&known_at={announced_in}") == ["Preview"]
    ledger.revise("111/2022", agl(id="115/2022"), reason="renumbered")
    assert offered(writer, url) == []


def test_an_action_is_not_offered_for_applying_before_its_last_day_to_trade(ledger, api):
    ledger.announce(ratio(2, 1, ex_date="2099-03-16"))
    assert offered(api, "/action?id=X") == ["Preview", "Revise", "Withdraw"]


@pytest.mark.parametrize("caller", [{"role": "reader"}, {"member": "M1"}])
def test_someone_who_cannot_write_is_offered_no_form(ledger, writer, tokens, caller):
    ledger.record([Membership(account="A", member="M1", clearing_member="C1")])
    reader = client(ledger, tokens, "viewer", **caller)
    assert offered(reader, "/action?id=111/2022") == ["Preview"]
    assert offered(reader, "/journal?id=T1") == offered(reader, "/prices") == []
    assert "Apply" not in links(reader.get("/preview?id=111/2022&close=779"))


def test_a_form_from_the_menu_lists_only_the_actions_that_it_can_take(writer):
    assert 'href="/withdraw?id=111%2F2022"' in writer.get("/withdraw").text
    assert "No action is applied" in writer.get("/reverse").text


def test_a_trade_offers_amend_and_cancel_until_it_is_cancelled(ledger, writer):
    assert offered(writer, "/journal?id=T1") == ["Amend", "Cancel"]
    carry_out(writer, links(writer.get("/journal?id=T1"))["Cancel"], reason="booked twice")
    assert held(ledger) == {}
    assert offered(writer, "/journal?id=T1") == []


def test_a_commit_offers_undo_only_while_it_can_be_undone(ledger, writer):
    assert offered(writer, "/commit?number=1") == ["Undo"]
    assert offered(writer, "/commit?number=2") == []  # It announced an action.
    priced_in = ledger.record([price(MONDAY)]).commit
    carry_out(writer, links(writer.get(f"/commit?number={priced_in}"))["Undo"], reason="wrong")
    assert offered(writer, f"/commit?number={priced_in}") == []
    assert offered(writer, f"/commit?number={priced_in + 1}") == []
    amended_in = ledger.record([Amend(trade(90, id="T1"))]).commit
    assert offered(writer, f"/commit?number={amended_in}") == ["Undo"]
    assert offered(writer, "/commit?number=1") == []


@pytest.mark.parametrize(("settlement", "expected"), [(779, True), (780, False)])
def test_a_close_may_be_undone_only_if_nothing_was_due(ledger, settlement, expected):
    ledger.record([trade(100), price(LDT, settlement)])
    assert ledger.may_undo(ledger.close_day(LDT).commit) is expected


def test_a_proposer_may_reject_a_proposal_but_not_approve_it(ledger, api, tokens):
    number = ledger.record([trade(1)], propose=True, actor="Gateway").proposal
    second = client(ledger, tokens, "risk", role="writer")
    for url in ("/proposals", f"/proposal?number={number}"):
        assert offered(api, url, "Approve Reject") == ["Reject"]
        assert offered(second, url, "Approve Reject") == ["Approve", "Reject"]
    assert "/approve" not in api.get("/proposals").text
    assert "/approve?" not in api.get("/approve").text
    assert f'href="/approve?proposal={number}"' in second.get("/approve").text
    carry_out(second, links(second.get("/proposals"))["Reject"])
    assert offered(second, "/proposals?all=true", "Approve Reject") == []


def test_a_cash_entry_is_cancelled_from_its_row(ledger, api):
    ledger.record([Cash(cash_id="F1", date=LDT, account="A", type="fee", amount="-5")])
    assert offered(api, "/cash?known_at=1") == []
    carry_out(api, links(api.get("/cash"))["Cancel"], reason="waived")
    assert list(ledger.cash()) == []


def test_a_preview_leads_from_the_waiting_actions_to_apply_with_its_inputs(writer):
    assert 'href="/preview?id=111%2F2022"' in writer.get("/preview").text
    apply_url = links(writer.get("/preview?id=111/2022&close=779.5"))["Apply"]
    assert form_at(writer, apply_url).values["close"] == "779.5"


# A price, and a rate


def test_a_missing_price_leads_to_a_form_for_the_day_that_lacks_it(ledger, api):
    ledger.record([trade(100, on=MONDAY), price(MONDAY), price(EX)])
    page = api.get(f"/check?as_of={EX}")
    urls = set(re.findall(r'href="([^"]*)">Enter the price', page.text))
    assert urls == {"/record-price?contract=15JUN22+AGL+PHY&amp;date=2022-03-15"}
    carry_out(api, links(page)["Enter the price"], price="779.10")
    assert finding_codes(ledger, as_of=EX) == []
    assert [line.price for line in ledger.prices(from_=LDT, to=LDT)] == [Decimal("779.10")]


def test_a_missing_size_is_entered_without_changing_the_price(ledger, api):
    ledger.record([trade(100), Price(date=LDT, contract=FUTURE, price="780.25")])
    carry_out(api, links(api.get("/check"))["Enter the size"], size="100")
    assert [(line.price, line.size) for line in ledger.prices()] == [(Decimal("780.25"), 100)]


def test_an_amended_price_keeps_the_figures_that_the_form_does_not_show(ledger, api):
    recorded = replace(price(LDT), open_interest=7, actual_expiry="2022-06-14")
    ledger.record([recorded])
    carry_out(api, links(api.get("/prices"))["Amend"], price="779.123456789012345", size="")
    (event,) = [e for e in ledger.feed(after=1)[0].events if hasattr(e, "settlement")]
    assert event.settlement == replace(recorded, price=Decimal("779.123456789012345"))


def test_a_price_that_arrives_while_its_form_is_open_is_not_replaced_unasked(ledger, api):
    form = form_at(api, f"/record-price?contract={FUTURE}&date={LDT}")
    ledger.record([price(LDT)])
    assert "differs from the recorded" in dry_run(api, form, price="780").text


def test_a_missing_rate_leads_to_a_form_for_the_day_that_funds(ledger, api):
    ledger.record([trade(1, CFD), price(LDT, contract=CFD), price(EX, contract=CFD)])
    ledger.record([Rate(date=MONDAY, name="RODI", rate="7")])
    carry_out(api, links(api.get(f"/check?as_of={EX}"))["Enter the rate"], rate="7.3")
    assert [(line.date, line.rate) for line in ledger.rates(from_=LDT)] == [(LDT, Decimal("7.3"))]


# A trade


def test_an_amended_trade_keeps_each_sides_own_attributes(ledger, api):
    bought = replace(trade(100, id="T1", seller=None, price="779.005"), attributes={"order": "1"})
    sold = replace(bought, buyer=None, seller="B", attributes={"order": "2"})
    ledger.record([bought, sold])
    carry_out(api, "/amend-trade?id=T1", quantity="90", reason="mistyped")
    assert [(s.quantity, s.price, s.date, dict(s.attributes)) for s in sides(ledger).values()] == [
        (90, Decimal("779.005"), LDT, {"order": "1"}),
        (-90, Decimal("779.005"), LDT, {"order": "2"}),
    ]


def test_a_one_sided_trade_stays_one_sided(ledger, api):
    ledger.record([trade(100, id="T1", buyer=None)])
    carry_out(api, "/amend-trade?id=T1", seller="C", reason="wrong account")
    assert held(ledger) == {"C": -100}
    carry_out(api, "/amend-trade?id=T1", buyer="C", seller="", reason="wrong side")
    assert held(ledger) == {"C": 100}


def test_an_amendment_cannot_take_a_side_away(writer):
    refused = dry_run(writer, form_at(writer, "/amend-trade?id=T1"), seller="", reason="x")
    assert "cannot take away the seller, B" in refused.text


def test_an_open_form_does_not_take_back_someone_elses_amendment(ledger, writer):
    form = form_at(writer, "/amend-trade?id=T1")
    ledger.record([Amend(trade(100, id="T1", price="778"))])
    confirm(writer, dry_run(writer, form, quantity="90", reason="mistyped"))
    assert (sides(ledger)["A"].quantity, sides(ledger)["A"].price) == (90, 778)


def test_a_trade_can_be_amended_to_and_fro_and_each_confirmation_writes_once(ledger, writer):
    for quantity in (90, 100, 90):
        form = form_at(writer, "/amend-trade?id=T1")
        shown = dry_run(writer, form, quantity=str(quantity), reason="again")
        assert [confirm(writer, shown).status_code for _ in range(2)] == [200, 200]
        assert held(ledger)["A"] == quantity
    assert ledger.status().commit == 5


def test_a_mistyped_id_does_not_record_a_new_trade(writer):
    refused = dry_run(writer, form_at(writer, "/amend-trade?id=T1"), id="T2", reason="x")
    assert "no trade with the id" in refused.text


def test_an_amendment_waits_for_approval_like_any_correction(ledger, writer):
    ledger.configure({"approval": ["corrections"]})
    shown = dry_run(writer, form_at(writer, "/amend-trade?id=T1"), quantity="90", reason="x")
    confirm(writer, shown, propose="yes")
    assert held(ledger)["A"] == 100
    ledger.approve(ledger.proposals()[0].proposal, actor="risk")
    assert held(ledger)["A"] == 90


# An action's terms


def test_one_term_is_revised_without_a_file_and_the_rest_stay(ledger, api):
    others = {"rounding": {"factor": 4}, "strikes": {"700": "690"}, "ldt": MONDAY}
    ledger.record([trade(1000, on=MONDAY)])
    ledger.announce(agl(**others))
    ledger.apply("111/2022", close=779)
    ledger.configure({"payout_method": "size", "rounding": {"size": 2, "strike_tick": "0.05"}})
    carry_out(api, "/revise?id=111/2022", special_dividend="15", reason="corrected")
    assert ledger.actions()[0].action == agl(special_dividend="15", **others)
    assert held(ledger)["A"] == 1020  # 761.30 / 746.30 is 1.0201.


def test_typed_terms_keep_the_notices_list_of_contracts_but_not_its_hash(ledger, api):
    ledger.record([trade(100, contract="21SEP33 AGL PHY")])
    ledger.announce(read_action(SAMPLE / "notice.txt"))
    listed = ledger.actions()[0].action.document.contracts
    for amount in ("8", "9"):
        carry_out(api, "/revise?id=111/2022", special_dividend=amount)
    revised = ledger.actions()[0].action
    assert revised.special_dividend == 9
    assert (revised.document.contracts, revised.document.sha256) == (listed, "")
    assert not ledger.commits(limit=1)[0].files
    assert "not_in_notice" in [each.code for each in ledger.apply("111/2022", close=779).warnings]
    assert ledger.replay(EX).ok


def test_typed_terms_for_another_underlying_drop_the_notices_list(ledger, api):
    ledger.announce(read_action(SAMPLE / "notice.txt"))
    carry_out(api, "/revise?id=111/2022", underlying="BHG")
    assert ledger.actions()[0].action.document is None


def test_an_emptied_last_day_to_trade_follows_the_new_ex_date(ledger, writer):
    carry_out(writer, "/revise?id=111/2022", ex_date="2022-03-22", ldt="")
    assert str(ledger.actions()[0].ldt) == "2022-03-18"  # The 21st is a holiday.


def test_an_emptied_amount_is_refused_and_not_kept(writer):
    refused = dry_run(writer, form_at(writer, "/revise?id=111/2022"), cash_dividend="")
    assert "Cash dividend is needed" in refused.text


def test_a_revision_takes_a_file_or_typed_terms_but_not_both(ledger, writer):
    form = form_at(writer, "/revise?id=111/2022")
    notice = {"file": ("notice.txt", (SAMPLE / "notice.txt").read_bytes())}
    assert "but not both" in dry_run(writer, form, notice, special_dividend="15").text
    terms = 'id="111/2022"\nkind="subdivision"\nunderlying="AGL"\nex_date=2022-03-16\n'
    new_terms = {"file": ("terms.toml", f"{terms}source=1\nresultant=2\n".encode())}
    shown = dry_run(writer, form, new_terms)
    assert (
        "<dt>Special dividend</dt>" not in shown.text.partition("You gave")[2].partition("</dl>")[0]
    )
    confirm(writer, shown)
    assert ledger.actions()[0].kind == "subdivision"


# Findings


@pytest.fixture
def findings(ledger):
    """Two trades far from the market, an unusual fee, and a missing price."""
    ledger.record([trade(1, id="T1", price="1"), trade(1, id="T2", price="2"), price(LDT)])
    fee = Cash(cash_id="F1", date=LDT, account="A", type="fee", amount="-9000000")
    ledger.record([fee, trade(1, "15JUN22 SOL PHY")])
    return {finding.reference or finding.code: finding for finding in ledger.check(all=True)}


def test_only_the_ticked_findings_are_acknowledged_in_one_commit(ledger, api, findings):
    url = links(api.get(f"/check?as_of={LDT}"))["Acknowledge several"]
    form = form_at(api, url)
    assert sorted(form.boxes) == sorted(findings[key].id for key in ("T1", "T2", "F1"))
    assert "Enter the price" in links(api.get(url))
    confirm(api, dry_run(api, form, ids=[findings["T1"].id, findings["F1"].id], reason="checked"))
    accepted = {f.reference: f.acknowledged_in for f in ledger.check(all=True) if f.acknowledged_in}
    assert accepted == {"T1": 3, "F1": 3}


def test_a_trade_off_the_market_is_amended_from_its_finding(ledger, api, findings):
    url = links(api.get("/check"))["Amend"]
    carry_out(api, url, price="779", reason="mistyped")
    assert finding_codes(ledger).count("off_market_price") == 1


def test_a_dry_run_offers_no_remedy_for_what_it_would_acknowledge(api, findings):
    shown = dry_run(api, form_at(api, f"/acknowledge?ids={findings['T1'].id}"), reason="checked")
    assert findings["T1"].id in shown.text
    assert "Remedy" not in shown.text


def test_a_list_with_nothing_ticked_acknowledges_nothing(api, findings):
    refused = dry_run(api, form_at(api, f"/acknowledge?as_of={LDT}"), reason="checked")
    assert "at least one finding" in refused.text


def test_a_link_to_one_finding_ticks_it(api, findings):
    assert form_at(api, f"/acknowledge?ids={findings['T2'].id}").values["ids"] == [
        findings["T2"].id
    ]


def test_findings_can_still_be_chosen_by_their_code(ledger, api, findings):
    carry_out(api, f"/acknowledge?code={findings['T1'].code}", reason="block trades")
    assert findings["T1"].code not in finding_codes(ledger)


# Settings, and the menus


def test_the_settings_page_says_whether_any_are_configured(ledger, api):
    page = api.get("/settings")
    assert "No settings are configured" in page.text
    ledger.declare_closure("2023-12-14")
    carry_out(api, links(page)["Choose the settings"], preset="nse")
    assert "Asia/Kolkata" in api.get("/settings").text
    assert "No settings are configured" not in api.get("/settings").text
    earlier = api.get("/settings?known_at=1").text
    assert "No settings are configured" in earlier
    assert "Asia/Kolkata" not in earlier


def test_the_write_menu_has_every_form():
    listed = [item.page_name for items in WRITES_BY_JOB.values() for item in items]
    assert sorted(listed) == sorted(FORMS)


@pytest.mark.parametrize("caller", [{"role": "reader"}, {"member": "M1"}])
def test_every_question_in_the_menu_opens(ledger, writer, tokens, caller):
    ledger.record([Membership(account="A", member="M1", clearing_member="C1")])
    viewer = client(ledger, tokens, "viewer", **caller)
    urls = re.findall(r'<li><a href="(.+?)"', viewer.get("/questions").text)
    assert {"/cash", "/distributions", "/rates", "/preview"} <= set(urls)
    assert [url for url in urls if viewer.get(url).status_code != 200] == []


def test_a_trade_is_amended_and_findings_are_ticked_in_a_browser(ledger, browser, tokens, findings):
    def main_button():
        press(browser, browser.find_element(By.CSS_SELECTOR, "main button.primary"))

    keys = {"desk": bearer(tokens, "desk", role="writer")}
    with mounted(ledger, tokens) as url:
        sign_in(browser, (url, keys), "/writes", "desk")
        follow(browser, "Amend a trade")
        press(browser, browser.find_element(By.NAME, "id"), "T1")
        browser.find_element(By.NAME, "price").clear()
        browser.find_element(By.NAME, "price").send_keys("779.10")
        press(browser, browser.find_element(By.NAME, "reason"), "mistyped")
        main_button()
        assert (sides(ledger)["B"].quantity, sides(ledger)["B"].price) == (-1, Decimal("779.1"))

        browser.get(f"{url}/check")
        follow(browser, "Acknowledge several")
        for box in browser.find_elements(By.NAME, "ids"):
            box.click()
        press(browser, browser.find_element(By.NAME, "reason"), "confirmed")
        main_button()
    assert {f.reference for f in ledger.check(all=True) if f.acknowledged_in} == {"T2", "F1"}
