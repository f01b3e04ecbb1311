"""Who is let in: tokens, sessions, hosts, and the size of a body."""

import pytest
from exdate import ExdateError, Ledger
from exdate.server import authentication, create_app, gate
from exdate.server import tokens as tokens_module
from starlette.testclient import TestClient

from tests.server.serving import (
    TRADE,
    client,
    status_and_code,
)


def test_a_large_body_is_refused_before_it_is_read(api, monkeypatch):
    def endless():
        pytest.fail("it was read")
        yield

    declared = api.post(
        "/v1/records", content=endless(), headers={"content-length": str(gate.MAX_BODY + 1)}
    )
    monkeypatch.setattr(gate, "MAX_BODY", 100)
    undeclared = api.post("/v1/records", content=iter([b" " * 101]))
    assert status_and_code(declared) == status_and_code(undeclared) == (413, "body_too_large")


def test_a_token_is_printed_once_and_removing_its_line_revokes_it(exdate, ledger, tokens):
    made = exdate("token", 'desk "1"', "--tokens", tokens, "--role", "reader")
    token = made.out.strip()
    assert made.out == f"{token}\n"
    assert made.err == ""
    assert token not in tokens.read_text()
    assert tokens.stat().st_mode & 0o077 == 0
    exdate("token", 'desk "1"', "--tokens", tokens, "--role", "reader", status=2)
    exdate("token", "m", "--tokens", tokens, "--role", "writer", "--member", "M", status=2)
    api = TestClient(
        create_app(ledger, tokens=tokens), headers={"Authorization": f"Bearer {token}"}
    )
    assert api.get("/v1/status").status_code == 200
    assert status_and_code(api.post("/v1/records", json={"trades": [TRADE]})) == (403, "forbidden")
    line = tokens.read_text()
    tokens.write_text(line.replace("role", 'membre = "M", role'))
    assert api.get("/v1/status").status_code == 503
    tokens.write_text("")
    assert status_and_code(api.get("/v1/status")) == (401, "unauthenticated")


def test_with_no_tokens_it_only_reads_and_only_for_this_machine(ledger, exdate):
    app = create_app(ledger)
    local = TestClient(app, "http://localhost:8000")
    assert local.get("/v1/status").status_code == 200
    assert status_and_code(local.post("/v1/records", json={"trades": [TRADE]})) == (
        403,
        "forbidden",
    )
    for name in ("example.test", "localhost.example.test", "127.0.0.1.example.test"):
        assert local.get("/", headers={"host": name}).status_code == 421

    async def from_elsewhere(scope, receive, send):
        await app(scope | {"client": ("192.0.2.1", 1)}, receive, send)

    assert TestClient(from_elsewhere, "http://localhost").get("/").status_code == 421
    assert "--tokens" in exdate("serve", "--host", "0.0.0.0", status=2).err


def test_a_session_ends_when_it_signs_out_or_is_idle(writer, monkeypatch):
    token = writer.headers.pop("authorization").split()[1]
    for end in (
        lambda: writer.post("/sign-out"),
        lambda: monkeypatch.setattr(authentication, "MAX_IDLE_SECONDS", 0),
    ):
        writer.post("/sign-in", data={"token": token})
        cookie = {"cookie": f"exdate={writer.cookies['exdate']}"}
        assert writer.get("/", headers=cookie).status_code == 200
        end()
        assert writer.get("/", headers=cookie).status_code == 401


def test_signing_in_leads_to_no_other_site(folder):
    with Ledger.open(":memory:") as ledger:
        api = client(ledger, folder / "tokens.toml")
        token = api.headers.pop("authorization").split()[1]
        assert api.post("/sign-in", data={"token": "wrong"}).status_code == 401
        for then in ("//example.test", "/\\example.test", "https://example.test"):
            signed = api.post(
                "/sign-in", data={"token": token, "then": then}, follow_redirects=False
            )
            assert signed.headers["location"] == "/"


@pytest.mark.parametrize("allow", ['"records"', '""', '["recods"]'])
def test_a_tokens_file_whose_allow_is_not_a_list_of_operations_is_refused(ledger, tokens, allow):
    tokens.write_text(f'desk = {{ role = "writer", allow = {allow}, sha256 = "00" }}')
    with pytest.raises(ExdateError) as refusal:
        create_app(ledger, tokens=tokens)
    assert refusal.value.code == "invalid_argument"


def test_a_tokens_file_that_is_long_unchanged_is_not_read_again_until_it_changes(
    tokens, monkeypatch
):
    monkeypatch.setattr(tokens_module, "_TIMESTAMP_PRECISION_SECONDS", -1)
    monkeypatch.setattr(tokens_module, "_MAX_SECONDS_BETWEEN_READINGS", 3600)
    with Ledger.open(":memory:") as ledger:
        api = client(ledger, tokens)
        with monkeypatch.context() as patch:
            patch.setattr(tokens_module, "read_callers", lambda _: pytest.fail("it was read"))
            assert api.get("/v1/status").status_code == 200
        tokens.write_text("")
        assert api.get("/v1/status").status_code == 401
        tokens.unlink()
        assert status_and_code(api.get("/v1/status")) == (503, "unreadable_file")
