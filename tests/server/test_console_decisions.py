"""What an operator is shown and offered at the moment of a decision."""

from tests.book import EX, FUTURE, LDT, MONDAY, agl, finding_codes, price, trade
from tests.server.page_text import rows_of, words_of
from tests.server.serving import client, future_price
from tests.server.test_console_remedies import CFD, carry_out, dry_run, form_at, links


def test_a_revisions_dry_run_shows_only_the_term_that_changes(ledger, writer):
    ledger.apply("111/2022", close=779)
    form = form_at(writer, "/revise?id=111/2022")
    shown = dry_run(writer, form, special_dividend="8", reason="new notice")
    assert [row[-2:] for row in rows_of(shown) if "action" in row] == [
        ["applied with close 779, allocation nearest", "taken back"],
        ["special_dividend 7.49885", "special_dividend 8"],
    ]


def test_an_amended_actions_rounding_is_given_in_words(ledger, writer):
    carry_out(writer, "/revise?id=111/2022", special_dividend="8", reason="new notice")
    assert "rounding (price 2; factor 6;" in words_of(writer.get("/amendments"))


def test_a_statement_that_agrees_is_said_to_and_its_rows_are_counted(writer):
    def shown(quantity):
        table = f"account,contract,quantity\nA,{FUTURE},{quantity}\nB,{FUTURE},-100\n"
        files = {"file": ("held.csv", table)}
        return words_of(writer.post("/reconcile", data={"as_of": str(LDT)}, files=files))

    assert "There is no break" in shown(100)
    assert "2 read" in shown(100)
    assert "There is no break" not in shown(99)


def test_a_price_in_cents_is_amended_from_its_finding(ledger, api):
    ledger.record([trade(100), future_price(LDT), future_price(EX, 75500)])
    assert finding_codes(ledger) == ["price_jump"]
    carry_out(api, links(api.get("/check"))["Amend"], price="755")
    assert finding_codes(ledger) == []


def test_a_dividend_that_nobody_is_paid_offers_an_import_beside_acknowledging(ledger, api):
    ledger.record([trade(100, CFD), price(LDT, contract=CFD), price(EX, contract=CFD)])
    ledger.announce(agl())
    ledger.apply("111/2022", close=779)
    assert "undistributed_dividend" in finding_codes(ledger)
    assert {"Import", "Acknowledge"} <= links(api.get("/check")).keys()


def test_today_does_not_lead_a_proposer_to_approve_its_own_proposal(ledger, writer, tokens):
    number = ledger.close_day(LDT, propose=True, actor="ann").proposal
    offered_to_ann = links(client(ledger, tokens, "ann", role="writer").get("/"))
    assert offered_to_ann["See the proposal"] == f"/proposal?number={number}"
    assert "Review" not in offered_to_ann
    assert links(writer.get("/"))["Review"] == f"/approve?proposal={number}"


def test_an_overridden_finding_is_named_in_words(writer):
    form = {"date": str(EX), "insist": "on", "reason": "agreed"}
    page = words_of(writer.post("/close-day", data=form))
    assert "Action not applied: 111/2022" in page


def test_the_form_to_acknowledge_asks_for_no_action_before_its_day(ledger, api):
    ledger.record([trade(100, on=MONDAY), future_price(MONDAY)])
    ledger.announce(agl())
    ledger.close_day(MONDAY)
    assert "Apply" not in links(api.get("/acknowledge"))
    ledger.record([future_price(LDT), future_price(EX, 755)])
    ledger.close_day(LDT)
    assert "Apply" in links(api.get("/acknowledge"))
