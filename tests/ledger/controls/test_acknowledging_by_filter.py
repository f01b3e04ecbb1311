"""`acknowledge` with `code`, `underlying` or `as_of` in place of ids.

In each test the market has really fallen by 36%, on 40 futures: 20 on AGL and 20 on BHG.
"""

import json
import re

import pytest
from exdate import Cash

from tests.book import EX, LDT, THURSDAY, finding_codes, price, refused, trade, warning_codes
from tests.server.serving import client

FUTURES = [f"{day:02}JUN22 {share} PHY" for share in ("AGL", "BHG") for day in range(1, 21)]
UNPRICED = "15JUN22 SOL PHY"


@pytest.fixture
def ledger(ledger):
    ledger.configure("jse")
    for code in FUTURES:
        ledger.record([trade(1, code, price="100"), price(LDT, 100, code), price(EX, 64, code)])
    ledger.close_day(LDT)
    return ledger


def test_one_command_accepts_a_real_fall_and_lists_each_finding(ledger, db, exdate):
    ids = sorted(finding.id for finding in ledger.check())
    command = ("acknowledge", "--code", "price_jump", "--as-of", EX, "--reason", "a crash")
    receipt = json.loads(exdate(*command, "--format", "json", "--db", db).out)
    assert len(ids) == 40
    assert [finding["id"] for finding in receipt["findings"]] == ids
    assert ledger.close_day(EX).overridden == ()


def test_the_api_takes_the_filters_with_no_ids(ledger, folder):
    api = client(ledger, folder / "tokens.toml", role="writer")
    filters = {"code": "price_jump", "underlying": "BHG", "as_of": str(EX)}
    reply = api.post("/v1/acknowledge", params={"reason": "a crash"}, json=filters)
    assert (reply.status_code, len(reply.json()["findings"])) == (200, 20)


def test_the_console_shows_what_its_form_chose_before_it_is_confirmed(ledger, folder):
    console = client(ledger, folder / "tokens.toml", role="writer")
    form = {"ids": "", "code": "price_jump", "underlying": "", "as_of": "", "reason": "a crash"}
    page = console.post("/acknowledge", data=form).text
    assert [finding.id for finding in ledger.check() if finding.id not in page] == []
    confirmation = re.search(r'name="confirm" value="(.+?)"', page)[1]
    console.post("/acknowledge", data={"confirm": confirmation})
    assert finding_codes(ledger) == []


def test_an_underlying_narrows_it(ledger):
    receipt = ledger.acknowledge(underlying="agl", reason="r")
    assert [finding.underlying for finding in receipt.findings] == ["AGL"] * 20
    assert [finding.underlying for finding in ledger.check()] == ["BHG"] * 20


def test_a_repeat_changes_nothing_even_after_the_close(ledger):
    ledger.acknowledge(code="price_jump", as_of=EX, reason="r")
    ledger.close_day(EX)
    repeat = ledger.acknowledge(code="price_jump", as_of=EX, reason="r")
    assert (repeat.changed, repeat.findings) == (False, ())


@pytest.mark.parametrize(
    ("filters", "refusal"),
    [
        ({"code": "price_jumps"}, "invalid_argument"),
        ({"code": "off_market_price"}, "no_match"),
        ({"underlying": "AGLL"}, "no_match"),
        ({"as_of": LDT}, "no_match"),
        ({}, "missing_input"),
    ],
    ids=str,
)
def test_filters_that_choose_nothing_are_refused(ledger, filters, refusal):
    with refused(ledger=ledger) as caught:
        ledger.acknowledge(**filters, reason="r")
    assert caught.value.code == refusal


def test_ids_do_not_go_with_a_code(ledger):
    with refused("not both"):
        ledger.acknowledge(ledger.check()[0].id, code="price_jump", reason="r")


def test_an_advisory_is_chosen_only_by_its_code(ledger):
    ledger.record([Cash(cash_id="F", date=EX, account="A", amount=12345678, type="fee")])
    assert len(ledger.acknowledge(as_of=EX, reason="r").findings) == 40
    assert len(ledger.acknowledge(code="unusual_cash", reason="r").findings) == 1


def test_what_can_only_be_corrected_stays_open_and_is_named(ledger):
    ledger.record([trade(1, UNPRICED, on=EX)])
    with refused("missing_price") as caught:
        ledger.acknowledge(underlying="SOL", reason="r")
    assert caught.value.code == "must_be_mended"
    receipt = ledger.acknowledge(as_of=EX, reason="r")
    assert (len(receipt.findings), warning_codes(receipt)) == (40, ["finding_open"])
    assert set(finding_codes(ledger)) == {"missing_price", "missing_size"}


def test_an_approval_accepts_only_the_findings_that_were_shown(ledger):
    proposed = ledger.acknowledge(code="price_jump", reason="r", propose=True, actor="ann")
    ledger.record(price(THURSDAY, 6400 if code == FUTURES[0] else 64, code) for code in FUTURES)
    approved = ledger.approve(proposed.proposal, actor="bob")
    assert approved.findings == proposed.findings
    assert [(finding.code, finding.date) for finding in ledger.check()] == [
        ("price_jump", THURSDAY)
    ]


def test_a_request_id_tells_other_filters_from_a_retry(ledger):
    first = ledger.acknowledge(underlying="AGL", reason="r", request_id="R")
    retry = ledger.acknowledge(underlying="AGL", reason="r", request_id="R")
    assert (retry.commit, retry.findings) == (first.commit, first.findings)
    with refused("another request"):
        ledger.acknowledge(underlying="BHG", reason="r", request_id="R")
