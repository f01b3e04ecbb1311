"""Narrow tokens, the access log, metrics, and the typed description."""

import json

import jsonschema
from exdate.server import create_app
from starlette.testclient import TestClient

from tests.book import LDT, agl, trade
from tests.server.serving import client


def test_a_token_may_expire_or_be_for_one_operation_and_is_never_logged(ledger, exdate, folder):
    def token(name, *flags):
        key = exdate("token", name, "--tokens", "t.toml", "--role", "writer", *flags).out.strip()
        return {"Authorization": f"Bearer {key}"}

    gateway, old = token("gateway", "--allow", "records"), token("old", "--expires", "2020-01-01")
    good = token("good", "--expires", "2199-01-01")
    assert "expires = 2020-01-01" in (folder / "t.toml").read_text()
    api = TestClient(create_app(ledger, tokens="t.toml", access_log="access.log"))
    statuses = [
        api.post("/v1/records", json={}, headers=gateway).status_code,
        *(api.get("/v1/status", headers=its).status_code for its in (gateway, old, good)),
    ]
    lines = list(map(json.loads, (folder / "access.log").read_text().splitlines()))
    assert statuses == [line["status"] for line in lines] == [200, 403, 401, 200]
    assert [line["name"] for line in lines] == ["gateway", "gateway", None, "good"]
    assert "exdate_" not in str(lines)
    exdate("token", "x", "--tokens", "t.toml", "--role", "writer", "--allow", "recods", status=2)


def test_metrics(ledger, folder):
    api = client(ledger, folder / "tokens.toml")
    ledger.record([trade(1)])
    ledger.close_day(LDT, insist=True, reason="no prices")
    api.get("/v1/status")
    lines = api.get("/metrics").text.splitlines()
    assert {
        'exdate_requests_total{route="/v1/status",status="200"} 1.0',
        "exdate_commit_seconds_count 2.0",
        "exdate_lock_wait_seconds_count 2.0",
        "exdate_open_findings 1.0",
        "exdate_last_closed_day_timestamp_seconds 1.6473024e+09",
    } <= set(lines)
    assert client(ledger, folder / "other.toml", member="M").get("/metrics").status_code == 403


def test_terms_as_json_and_a_feed_that_fits_its_description(ledger, folder):
    api = client(ledger, folder / "tokens.toml", role="writer")
    ledger.record([trade(100)])
    assert api.post("/v1/announce", json={"terms": agl().to_terms()}).json()["commit"] == 2
    file = {"file": ("t.json", json.dumps(agl(id="B").to_terms()))}
    assert api.post("/v1/announce", files=file).json()["commit"] == 3
    ledger.apply("111/2022", close=779, request_id="a")
    ledger.close_day(LDT, insist=True, reason="r")
    ledger.configure("jse")
    schema = api.get("/openapi.json").json() | {"$ref": "#/components/schemas/FedCommitPage"}
    feed = api.get("/v1/feed").json()
    jsonschema.validate(feed, schema)
    feed["rows"][0]["events"][0]["quantity"] = "many"
    assert not jsonschema.Draft202012Validator(schema).is_valid(feed)
    assert api.get(f"/v1/statement?by=clearing_member&date={LDT}").status_code == 200
