"""`preview` over HTTP and in the console. Everything of another member's is spelled SECRET."""

import pytest
from exdate import Membership

from tests.book import LDT, MONDAY, agl, call, price, trade
from tests.server.serving import client, status_and_code

PREVIEW = "preview?id=111/2022"


@pytest.fixture
def ledger(ledger):
    """Rounding leaves the future and the call unbalanced, and SECRET-HOUSE makes that up."""
    ledger.configure({"rounding_account": "SECRET-HOUSE"})
    ledger.record(
        [
            Membership(account="MINE", member="M", clearing_member="C"),
            Membership(account="JOINS", member="SECRET-MEMBER", clearing_member="SECRET"),
            Membership(account="JOINS", member="M", clearing_member="C", start=LDT),
            trade(50, on=MONDAY, buyer="MINE", seller="SECRET-A"),
            trade(50, on=MONDAY, buyer="JOINS", seller="SECRET-A"),
            trade(1, call(777), buyer="SECRET-A", seller="SECRET-B"),
            price(MONDAY),
        ]
    )
    ledger.announce(agl())
    return ledger


@pytest.fixture
def member(ledger, tokens):
    return client(ledger, tokens, member="M")


def accounts(reply):
    return [row["account"] for row in reply["rows"]]


def codes(reply):
    return [warning["code"] for warning in reply["warnings"]]


def test_a_member_sees_its_own_rows_the_factor_and_that_it_is_an_estimate(member):
    reply = member.get(f"/v1/{PREVIEW}").json()
    assert (accounts(reply), codes(reply)) == (["JOINS", "MINE"], ["estimated"])
    assert (reply["close"], reply["factor"]) == ("779", "1.00995")
    page = member.get(f"/{PREVIEW}").text
    assert "761.30 / 753.80 = 1.00995" in page
    assert "estimated at 779" in page


@pytest.mark.parametrize(
    "inputs", ["", "&factor=0.1", "&allocation=member", "&close=77900", "&contract=" + call(777)]
)
def test_no_warning_or_refusal_tells_a_member_of_anyone_else(member, inputs):
    for path in (f"/v1/{PREVIEW}", f"/{PREVIEW}", f"/{PREVIEW}&format=csv"):
        response = member.get(path + inputs)
        assert response.status_code < 500
        assert "SECRET" not in response.text


def test_a_full_reader_sees_what_the_member_does_not(api):
    assert "SECRET-HOUSE" in accounts(api.get(f"/v1/{PREVIEW}").json())
    refusal = api.get(f"/v1/{PREVIEW}&allocation=member")
    assert status_and_code(refusal) == (409, "action_impossible")
    assert "SECRET-A" in refusal.text


def test_a_member_is_not_shown_what_an_account_held_before_it_joined(member):
    reply = member.get(f"/v1/{PREVIEW}&as_of={MONDAY}").json()
    assert (accounts(reply), codes(reply)) == (["MINE"], ["estimated", "lines_left_out"])


def test_the_rounding_account_is_shown_to_the_member_that_has_it(ledger, member):
    ledger.record([Membership(account="SECRET-HOUSE", member="M", clearing_member="C")])
    assert "SECRET-HOUSE" in accounts(member.get(f"/v1/{PREVIEW}").json())


def test_the_consoles_form_leaves_the_allocation_to_the_market(ledger, api):
    ledger.configure({"allocation": "balanced"})
    assert "/preview?id=111" in api.get("/action?id=111/2022").text
    assert '<select name="allocation"><option selected></option>' in api.get("/preview").text
    page = api.get(f"/{PREVIEW}&close=&fx=&allocation=").text
    assert "<dd>balanced</dd>" in page


def test_an_applied_action_does_not_name_the_rounding_account_to_another_member(ledger, member):
    ledger.apply("111/2022", close=779)
    for name in ("v1/actions", "v1/allocation", "action", "allocation"):
        response = member.get(f"/{name}?id=111/2022")
        assert response.status_code == 200
        assert "SECRET" not in response.text
