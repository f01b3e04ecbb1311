"""What a form's dry run shows and offers, and what is kept between its steps."""

import html
import re

import pytest
from exdate.server.console import form_drafts
from exdate.server.console.form_catalogue import FORMS

from tests.book import EX, FUTURE, LDT, MONDAY, THURSDAY, action, held, price, ratio, trade
from tests.server.serving import client

BROWSER = {"accept": "text/html"}
APPLY = {"id": "111/2022", "close": "779"}
SPLIT = """
id = "X"
kind = "subdivision"
underlying = "SOL"
ex_date = 2022-03-16
resultant = 2
source = 1
"""


def trades_file(*rows, name="cents-Right.csv"):
    lines = [f"{id},{day},{FUTURE},{quantity},779,A,B" for id, day, quantity in rows]
    heading = "trade_id,trade_date,contract,quantity,price,buyer,seller"
    return {"files": (name, "\n".join([heading, *lines]))}


def main_of(page):
    return page.text.partition("<main")[2]


def words(page):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", main_of(page))).split())


def buttons(page):
    return re.findall(r"<button[^>]*>(.*?)</button>", main_of(page))


def fields(page):
    return set(re.findall(r'<(?:input|select)[^>]* name="(.+?)"', main_of(page)))


def value_of(page, name):
    return re.search(rf'name="{name}" value="(.*?)"', page.text)[1]


def link(page, text):
    return html.unescape(re.search(rf'href="([^"]*)">{text}', main_of(page))[1])


def confirm(writer, page, **answers):
    return writer.post(page.url.path, data={"confirm": value_of(page, "confirm"), **answers})


def test_an_imports_dry_run_gives_its_dates(writer):
    page = writer.post("/import", files=trades_file(("T2", MONDAY, 1), ("T3", EX, 1)))
    assert "Business dates 2022-03-14, 2022-03-16" in words(page)
    assert "Files cents-Right.csv" in words(page)


def test_an_amendments_dry_run_gives_only_its_own_old_and_new_values(ledger, writer):
    ledger.record([trade(70, id="T1"), price(LDT, 780)], amend=True)
    page = writer.post("/import", data={"amend": "on"}, files=trades_file(("T1", LDT, 90)))
    changes = words(page).partition("Records that change")[2].partition("cents-Right")[0]
    assert re.findall(r"\b(?:70|90|100|780)\b", changes) == ["70", "70", "90", "90"]
    assert "Replace recorded details yes" in words(page)


def test_an_amended_price_shows_both_prices_and_the_money_that_moves(ledger, writer):
    ledger.close_day(LDT)
    file = {"files": ("p.csv", f"date,contract,price\n{LDT},{FUTURE},779.05\n")}
    text = words(writer.post("/import", data={"amend": "on"}, files=file))
    assert re.search(r"Records that change.* 779\b.* 779\.05", text)
    assert re.search(r"Money moved.* A .* 500\.00", text)  # 100 contracts of 100, up by 0.05.


def test_money_leads_to_its_correction_only_once_that_is_stored(ledger, writer):
    ledger.close_day(LDT)
    file = {"files": ("p.csv", f"date,contract,price\n{LDT},{FUTURE},779.05\n")}
    page = writer.post("/import", data={"amend": "on", "reason": "r"}, files=file)
    assert "/correction?" not in page.text
    assert "/correction?" in confirm(writer, page).text


def test_changed_settings_are_shown_with_their_values_before(writer):
    text = words(writer.post("/configure", data={"preset": "jse"}))
    assert re.search(r"Settings that change.*Strict yes.*values before.*Strict no", text)


def test_going_back_to_edit_keeps_what_was_typed_and_uploaded(ledger, writer):
    page = writer.post("/import", data={"reason": "as Sent"}, files=trades_file(("T2", LDT, 5)))
    form = writer.get(link(page, "Go back and edit"))
    assert value_of(form, "reason") == "as Sent"
    confirm(writer, writer.post("/import", data={"keep_files": value_of(form, "keep_files")}))
    assert held(ledger)["A"] == 105


def test_a_new_upload_replaces_the_kept_one(ledger, writer):
    refused = writer.post("/import", files=trades_file(("T1", LDT, 90)))
    kept = {"keep_files": value_of(refused, "keep_files")}
    confirm(writer, writer.post("/import", data=kept, files=trades_file(("T2", LDT, 5))))
    assert held(ledger)["A"] == 105


def test_only_its_own_caller_can_see_or_use_a_draft(ledger, writer, folder):
    page = writer.post("/import", files=trades_file(("T2", LDT, 5)), headers=BROWSER)
    draft_id = value_of(page, "confirm")
    other = client(ledger, folder / "t.toml", "other", role="writer")
    headers = {"authorization": other.headers["authorization"]}
    assert writer.get(page.url, headers=headers).status_code == 404
    assert writer.post("/import", data={"confirm": draft_id}, headers=headers).status_code == 404
    kept = writer.post("/import", data={"keep_files": draft_id}, headers=headers)
    assert "no longer held" in kept.text
    assert held(ledger)["A"] == 100


def test_the_oldest_files_are_dropped_when_too_many_bytes_are_held(writer, monkeypatch):
    monkeypatch.setattr(form_drafts, "MAX_DRAFT_BYTES", 8000)
    file = trades_file(*((f"N{number}", LDT, 1) for number in range(120)))
    first, second = (writer.post("/import", files=file, headers=BROWSER) for _ in range(2))
    assert writer.get(first.url).status_code == 404
    assert writer.get(second.url).status_code == 200


def test_a_refused_draft_cannot_be_confirmed(ledger, writer):
    refused = writer.post("/import", files=trades_file(("T1", LDT, 90)))
    ledger.undo(1, reason="wrong file")
    reply = writer.post("/import", data={"confirm": value_of(refused, "keep_files")})
    assert reply.status_code == 404
    assert not held(ledger)


def test_a_browser_is_redirected_after_a_refusal_and_a_program_gets_its_status(writer):
    form = {"data": {"id": "111/2022"}, "follow_redirects": False}
    assert writer.post("/apply", **form, headers=BROWSER).status_code == 303
    assert writer.post("/apply", **form).status_code == 422


def test_an_upload_that_is_too_large_leads_back_to_its_form(writer, monkeypatch):
    monkeypatch.setattr("exdate.server.gate.MAX_BODY", 100)
    page = writer.post("/import", files=trades_file(("T2", LDT, 5)), headers=BROWSER)
    assert "Nothing was stored" in words(page)
    assert "files" in fields(page)


def test_a_write_that_needs_approval_offers_only_propose(ledger, writer):
    ledger.configure(None, {"approval": ["apply"]})
    page = writer.post("/apply", data=APPLY)
    assert buttons(page) == ["Propose"]
    proposed = confirm(writer, page, propose="yes")
    (proposal,) = ledger.proposals()
    assert f"This is proposal {proposal.proposal}" in words(proposed)
    own = writer.post("/approve", data={"proposal": str(proposal.proposal)})
    assert "another must approve it" in words(own)
    assert "Confirm" not in buttons(own)


def test_approval_goes_by_what_a_write_amounts_to(ledger, writer):
    ledger.configure(None, {"approval": ["corrections"]})
    new = writer.post("/import", files=trades_file(("T2", LDT, 5)))
    amending = writer.post("/import", data={"amend": "on"}, files=trades_file(("T1", LDT, 5)))
    assert buttons(new) == ["Confirm", "Propose"]
    assert buttons(amending) == ["Propose"]


def test_a_decision_on_a_proposal_offers_only_confirm(ledger, writer):
    ledger.configure(None, {"approval": ["apply"]})
    number = ledger.apply("111/2022", close=779, propose=True).proposal
    for decision in ("/approve", "/reject"):
        assert buttons(writer.post(decision, data={"proposal": str(number)})) == ["Confirm"]


@pytest.mark.parametrize(
    ("name", "data", "files"),
    [
        ("import", {}, trades_file(("T2", LDT, 5))),
        ("announce", {}, {"file": ("terms.toml", SPLIT)}),
        ("configure", {}, {"file": ("s.toml", "strict = true")}),
        ("cancel", {"id": "T1", "reason": "r"}, None),
        ("undo", {"commit": "1", "reason": "r"}, None),
        ("withdraw", {"id": "111/2022", "reason": "r"}, None),
        ("close-day", {"date": str(LDT)}, None),
        ("declare-closure", {"date": str(THURSDAY)}, None),
        (
            "reconcile",
            {"as_of": str(LDT)},
            {"file": ("s.csv", f"date,account,contract,quantity\n{LDT},A,{FUTURE},90\n")},
        ),
    ],
)
def test_the_propose_that_is_offered_succeeds(ledger, writer, name, data, files):
    ledger.configure(None, {"approval": [name]})
    page = writer.post(f"/{name}", data=data, files=files)
    assert buttons(page) == ["Propose"]
    confirm(writer, page, propose="yes")
    assert len(ledger.proposals()) == 1


def test_a_change_to_a_closed_day_asks_for_its_reason_before_the_last_click(ledger, writer):
    assert "reason" not in fields(writer.post("/import", files=trades_file(("T2", LDT, 5))))
    ledger.close_day(LDT)
    page = writer.post("/import", files=trades_file(("T2", LDT, 5)))
    assert '<input name="reason" required' in page.text
    without = confirm(writer, page)
    assert held(ledger)["A"] == 100
    confirm(writer, without, reason="reported late")
    assert held(ledger)["A"] == 105
    assert ledger.commits(limit=1)[0].reason == "reported late"


def test_a_close_despite_findings_shows_them_and_asks_for_its_reason(ledger, writer):
    ledger.configure(None, {"strict": True})
    ledger.record([trade(1, "15JUN22 SOL PHY")])
    page = writer.post("/close-day", data={"date": str(LDT), "insist": "on"})
    assert "Overridden" in words(page)
    assert "--" not in words(page)
    confirm(writer, page, reason="no price was published")
    assert ledger.commits(limit=1)[0].reason == "no price was published"


def test_loosening_a_control_asks_for_a_reason(ledger, writer):
    ledger.configure(None, {"strict": True})
    page = writer.post("/configure", files={"file": ("s.toml", "strict = false")})
    assert '<input name="reason" required' in page.text


def test_after_a_close_the_page_has_the_amounts_and_leads_to_the_statement(ledger, writer):
    ledger.record([trade(1, price="770")])
    closed = confirm(writer, writer.post("/close-day", data={"date": str(LDT)}))
    assert "900.00" in words(closed)
    for text in ("Statement for", "The day&#39;s page"):
        assert f"date={LDT}" in link(closed, text)
        assert writer.get(link(closed, text)).status_code == 200


def test_a_writes_warnings_are_shown_after_it(ledger, writer):
    ledger.close_day(LDT)
    page = writer.post("/import", data={"reason": "late"}, files=trades_file(("T2", LDT, 5)))
    text = words(confirm(writer, page))
    assert "is stored" in text
    assert "changes the closed day" in text


def test_the_page_after_a_write_leads_to_its_commit_once_it_is_forgotten(ledger, writer, folder):
    done = confirm(writer, writer.post("/apply", data=APPLY))
    restarted = client(ledger, folder / "other.toml", role="writer")
    assert restarted.get(done.url).url.path == "/commit"


def test_a_first_close_that_skips_days_needs_its_box_ticked(ledger, writer):
    ledger.record([trade(1, on=MONDAY, price="770"), price(MONDAY, 775)])
    page = writer.post("/close-day", data={"date": str(LDT)})
    assert link(page, "Close the earliest day instead") == "/"
    assert confirm(writer, page).status_code == 422
    assert ledger.status().closed_through is None
    confirm(writer, page, skip_days="on")
    assert ledger.status().closed_through == LDT


def test_a_close_that_has_come_to_skip_days_is_shown_again(ledger, writer):
    page = writer.post("/close-day", data={"date": str(LDT)})
    assert "skip_days" not in fields(page)
    # Bought and sold on Monday, so that the dues of the day to close stay as they were shown.
    bought = trade(1, on=MONDAY, price="770")
    ledger.record([bought, trade(1, on=MONDAY, buyer="B", seller="A"), price(MONDAY)])
    assert "skip_days" in fields(confirm(writer, page))
    assert ledger.status().closed_through is None


@pytest.mark.parametrize(
    ("terms", "shown", "under_more_options"),
    [
        (ratio(2, 1), set(), {"factor", "strike_factor", "allocation"}),
        (action("takeover", price=800), set(), {"insist"}),
        (action("ordinary_dividend", cash_dividend=1), set(), set()),
        (
            action("special_dividend", special_dividend=1, currency="USD"),
            {"close", "fx"},
            {"factor", "strike_factor", "allocation", "insist"},
        ),
        (
            action("merger", resultant=1, source=2, into="SOL", cash=5),
            {"factor"},
            {"strike_factor", "allocation"},
        ),
    ],
)
def test_apply_shows_only_what_the_action_needs(ledger, writer, terms, shown, under_more_options):
    ledger.announce(terms)
    before, _, after = main_of(writer.get("/apply?id=X")).partition("<details>")
    assert set(re.findall(r' name="(.+?)"', before)) == {"id", "reason", *shown}
    assert set(re.findall(r' name="(.+?)"', after)) == under_more_options


def test_apply_with_no_action_lists_those_that_wait(writer):
    page = writer.get("/apply")
    assert "close" not in fields(page)
    assert "close" in fields(writer.get(link(page, "111/2022")))


def test_no_form_speaks_in_flags(writer):
    for name in FORMS:
        assert not re.search(r"--[a-z]|as \w+ shows it|\bLDT\b", words(writer.get(f"/{name}"))), (
            name
        )


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("close-day", {"date": "03/04/2022"}, 'Date "03/04/2022" is not a date such as 2022-03-16'),
        ("apply", APPLY | {"fx": "1,5"}, 'Exchange rate "1,5" is not a plain number'),
        ("undo", {"commit": "Two", "reason": "r"}, 'Commit "Two" is not a whole number'),
    ],
)
def test_a_mistake_is_told_under_the_label_of_its_field(writer, name, data, message):
    assert message in words(writer.post(f"/{name}", data=data))


@pytest.mark.parametrize("typed", ["15 March 2022", "15 mar 2022", "2022/3/15", "20220315"])
def test_a_date_may_be_typed_in_any_way_that_leaves_no_doubt(writer, typed):
    assert "2022-03-15 is closed" in words(writer.post("/close-day", data={"date": typed}))


def test_a_date_field_suggests_the_business_days_around_the_last_close(ledger, writer):
    ledger.close_day(LDT)
    suggested = re.findall(r'<option value="(2022.*?)"', writer.get("/expire").text)
    assert suggested[5:10] == [f"2022-03-{day}" for day in (15, 16, 17, 18, 22)]
