"""Sessions, expired tokens, tokens with an allow list, and tokens for unknown members."""

import re
from datetime import date

import pytest
from exdate import Membership
from exdate.server import create_app
from exdate.server.tokens import Caller, issue
from starlette.testclient import TestClient

from tests.book import LDT, trade
from tests.conftest import installed
from tests.server.page_text import words_of
from tests.server.serving import client

EXPIRED = "token has expired: its last day was 2020-01-31."


def visitor(ledger, tokens, **caller):
    """Return a client that has not signed in, and a new token."""
    token = issue(tokens, Caller(name="ann", **caller))
    return TestClient(create_app(ledger, tokens=tokens)), token


def test_signing_in_again_ends_the_browsers_earlier_session(ledger, tokens):
    browser, token = visitor(ledger, tokens)
    browser.post("/sign-in", data={"token": token})
    with_a_copy = TestClient(browser.app, cookies=dict(browser.cookies))
    assert with_a_copy.get("/positions").status_code == 200
    browser.post("/sign-in", data={"token": token})
    assert with_a_copy.get("/positions").status_code == 401
    assert browser.get("/positions").status_code == 200


def test_a_failed_sign_in_ends_no_session(ledger, tokens):
    browser, token = visitor(ledger, tokens)
    browser.post("/sign-in", data={"token": token})
    assert "not known" in browser.post("/sign-in", data={"token": "mistyped"}).text
    assert browser.get("/positions").status_code == 200


def test_an_expired_token_is_told_so_by_the_console_and_the_api(ledger, tokens):
    browser, token = visitor(ledger, tokens, expires=date(2020, 1, 31))
    assert EXPIRED in browser.post("/sign-in", data={"token": token}).text
    assert not browser.cookies
    reply = browser.get("/v1/positions", headers={"Authorization": f"Bearer {token}"})
    assert (reply.status_code, reply.json()["code"]) == (401, "unauthenticated")
    assert EXPIRED in reply.json()["message"]


def test_a_session_whose_token_expires_is_told_why_it_ended(ledger, tokens):
    browser, token = visitor(ledger, tokens, expires=date(2999, 1, 31))
    browser.post("/sign-in", data={"token": token})
    tokens.write_text(tokens.read_text().replace("2999-01", "2020-01"))
    page = browser.get("/positions")
    assert (page.status_code, EXPIRED in page.text) == (401, True)


@pytest.mark.parametrize(
    ("caller", "wanted", "landing"),
    [
        ({"allow": ["status", "prices"]}, "/", "/prices"),
        ({"allow": ["prices"]}, "/commits", "/prices"),
        ({"allow": ["prices", "positions"]}, "/positions?account=A", "/positions"),
        ({"allow": ["commits", "positions"], "member": "M"}, "/", "/positions"),
        ({"allow": ["import"], "role": "writer"}, "/", "/import"),
        ({"allow": ["records"], "role": "writer"}, "/", "/glossary"),
    ],
)
def test_a_token_with_an_allow_list_lands_on_a_page_that_it_may_see(
    ledger, tokens, caller, wanted, landing
):
    browser, token = visitor(ledger, tokens, **caller)
    page = browser.post("/sign-in", data={"token": token, "then": wanted})
    assert (page.status_code, page.url.path) == (200, landing)


@pytest.mark.parametrize(
    "name", ["positions", "statement", "journal", "actions", "check", "commits", "verify", "import"]
)
@pytest.mark.slow
def test_a_token_with_an_allow_list_is_offered_no_link_that_it_may_not_follow(
    ledger, writer, tokens, name
):
    ledger.close_day(LDT)
    limited = client(ledger, tokens, role="writer", allow=[name])
    for address in ("/", "/proposals"):
        for link in set(re.findall(r'(?:href|action)="(/[^"#]*)', limited.get(address).text)):
            assert limited.get(link.replace("&amp;", "&")).status_code != 403, link


@pytest.mark.parametrize("role", ["member", "clearing_member"])
def test_a_token_for_an_unknown_member_is_warned_until_the_member_has_an_account(
    ledger, tokens, role
):
    ledger.record([trade(1), Membership(account="A", member="m1", clearing_member="m1")])
    member = client(ledger, tokens, **{role: "M1"})
    warning = '"M1", which has no account in this ledger'
    assert all(warning in words_of(member.get(address)) for address in ("/", "/positions"))
    ledger.record([Membership(account="B", member="M1", clearing_member="M1")])
    assert warning not in words_of(member.get("/"))


def test_a_token_for_a_member_and_a_clearing_member_is_refused_and_not_warned_of(exdate, folder):
    (folder / "accounts.csv").write_text("account,member,clearing_member\nA,M1,C1\nB,M2,C2\n")
    exdate("import", "accounts.csv")
    both = ("--member", "M1", "--clearing-member", "C2")
    refused = exdate("token", "both", "--tokens", "t.toml", "--role", "reader", *both, status=2)
    assert "one member or one clearing member" in refused.err
    assert "has no account" not in refused.err


def test_the_commands_warn_of_a_token_for_an_unknown_member(exdate, folder):
    def token(name, member):
        return exdate("token", name, "--tokens", "t.toml", "--role", "reader", "--member", member)

    assert token("early", "M1").err == ""
    assert not (folder / "exdate.db").exists()
    (folder / "accounts.csv").write_text("account,member,clearing_member\nA,M1,C1\n")
    exdate("import", "accounts.csv")
    assert token("right", "M1").err == ""
    mistyped = token("mistyped", "m1")
    assert (mistyped.status, mistyped.out[:7]) == (0, "exdate_")
    assert 'the member "m1", which has no account' in mistyped.err

    server = installed("serve", "--port", 0, "--tokens", "t.toml")
    server.stdout.readline()
    server.kill()
    assert re.findall(r'warning: the token "(\w+)"', server.communicate()[1]) == ["mistyped"]
