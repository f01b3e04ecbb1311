"""What the console says that a proposal would do."""

import pytest

from tests.book import EX, FUTURE, LDT, agl, trade
from tests.server.page_text import rows_of, words_of
from tests.server.serving import client

PROPOSED = {"propose": True, "reason": "as agreed", "actor": "desk"}


def pages_of(api, number):
    return [api.get(f"/proposal?number={number}"), api.get(f"/approve?proposal={number}")]


def test_the_list_says_in_one_sentence_what_many_trades_come_to(ledger, writer):
    ledger.record([trade(10) for _ in range(60)], **PROPOSED)
    (row,) = rows_of(writer.get("/proposals"))
    # 600 contracts of 100 shares at 779.
    assert "Record 60 trades: 600 contracts bought and 600 sold, worth 46,740,000." in row


def test_a_proposed_application_shows_its_terms_and_factors_under_labels(ledger, writer):
    number = ledger.apply("111/2022", close="779", **PROPOSED).proposal
    for page in pages_of(writer, number):
        assert "position factor of 1.00995, from a closing price of 779." in words_of(page)
        assert "<dt>Special dividend</dt><dd>7.49885</dd>" in page.text
        assert "<dt>Strike factor</dt><dd>0.99015</dd>" in page.text
    form = writer.get(f"/approve?proposal={number}")
    assert [FUTURE, FUTURE, "100", "100", "101", "101"] in rows_of(form)


def test_a_control_that_is_switched_off_is_named_in_the_list(ledger, writer):
    ledger.configure({"strict": True})
    ledger.configure({"strict": False}, **PROPOSED)
    assert "Set “Strict” to no." in words_of(writer.get("/proposals"))


def test_a_decided_proposal_is_still_described(ledger, writer):
    number = ledger.close_day(LDT, **PROPOSED).proposal
    ledger.approve(number, actor="risk")
    assert f"Close {LDT} for 2 accounts." in words_of(writer.get(f"/proposal?number={number}"))


def test_a_token_that_may_not_list_proposals_sees_only_the_lines(ledger, writer, tokens):
    number = ledger.record([trade(7)], **PROPOSED).proposal
    page = client(ledger, tokens, role="reader", allow=["proposal"]).get(
        f"/proposal?number={number}"
    )
    assert rows_of(page)
    assert "as agreed" not in page.text


WRITES = {
    "announce": lambda ledger: ledger.announce(agl(id="2", underlying="BHG"), **PROPOSED),
    "cancel": lambda ledger: ledger.cancel("T1", **PROPOSED),
    "close": lambda ledger: ledger.close_day(EX, insist=True, **PROPOSED),
    "closure": lambda ledger: ledger.declare_closure("2022-04-05", **PROPOSED),
    "configure": lambda ledger: ledger.configure({"approval": ["apply"]}, **PROPOSED),
    "expire": lambda ledger: ledger.expire(EX, **PROPOSED),
    "late trade": lambda ledger: ledger.record([trade(500, price=770)], **PROPOSED),
    "reverse": lambda ledger: ledger.reverse("111/2022", **PROPOSED),
    "revise": lambda ledger: ledger.revise("111/2022", agl(special_dividend="15"), **PROPOSED),
}


@pytest.mark.parametrize("write", WRITES)
def test_no_page_shows_a_receipt_as_raw_data(ledger, writer, write):
    ledger.close_day(LDT)
    ledger.apply("111/2022", close="779")
    number = WRITES[write](ledger).proposal
    for page in (writer.get("/proposals"), *pages_of(writer, number)):
        assert page.status_code == 200
        assert "Its receipt" not in page.text
        assert "--reason" not in page.text
    assert "Its receipt" in writer.get("/proposals?format=csv").text  # A released field.
