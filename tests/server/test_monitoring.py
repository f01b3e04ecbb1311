"""The access log and the metrics."""

import json

from exdate.server import create_app
from starlette.testclient import TestClient

from tests.book import LDT, trade
from tests.server.serving import client


def test_a_token_may_expire_or_be_for_one_operation_and_is_never_logged(ledger, exdate, folder):
    def token(name, *flags):
        key = exdate("token", name, "--tokens", "t.toml", "--role", "writer", *flags).out.strip()
        return {"Authorization": f"Bearer {key}"}

    gateway = token("gateway", "--allow", "records")
    old = token("old", "--expires", "2020-01-01")
    good = token("good", "--expires", "2199-01-01")
    assert "expires = 2020-01-01" in (folder / "t.toml").read_text()
    api = TestClient(create_app(ledger, tokens="t.toml", access_log="access.log"))
    statuses = [
        api.post("/v1/records", json={}, headers=gateway).status_code,
        *(api.get("/v1/status", headers=headers).status_code for headers in (gateway, old, good)),
    ]
    lines = list(map(json.loads, (folder / "access.log").read_text().splitlines()))
    assert statuses == [line["status"] for line in lines] == [200, 403, 401, 200]
    assert [line["name"] for line in lines] == ["gateway", "gateway", None, "good"]
    assert "exdate_" not in str(lines)
    exdate("token", "x", "--tokens", "t.toml", "--role", "writer", "--allow", "recods", status=2)


def test_metrics_count_requests_and_commits_and_are_not_for_members(ledger, folder):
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
