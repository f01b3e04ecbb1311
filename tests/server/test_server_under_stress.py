"""The server under signals, crowds and broken clients."""

import socket
import sqlite3
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from contextvars import ContextVar
from datetime import UTC, datetime

import httpx
import pytest
from exdate import Ledger
from exdate.server import create_app
from starlette.testclient import TestClient

from tests.book import FUTURE, holds, trade
from tests.server.serving import TRADE, bearer, client, served

pytestmark = pytest.mark.slow

CSV = f"trade_id,trade_date,contract,quantity,price,buyer,seller\nU1,2022-03-15,{FUTURE},5,1,A,B\n"
FORM = (
    f'--x\r\nContent-Disposition: form-data; name="files"; filename="t.csv"\r\n\r\n{CSV}\r\n'
    '--x\r\nContent-Disposition: form-data; name="dry_run"\r\n\r\ntrue\r\n--x--\r\n'
).encode()
MULTIPART = {"content-type": "multipart/form-data; boundary=x"}


def test_an_upload_that_is_cut_short_anywhere_is_refused(folder):
    with Ledger.open(":memory:") as ledger:
        api = client(ledger, folder / "tokens.toml", role="writer")
        statuses = {
            api.post("/v1/import", content=FORM[:end], headers=MULTIPART).status_code
            for end in range(len(FORM) - 2)
        }
        in_pieces = (FORM[n : n + 3] for n in range(0, len(FORM), 3))
        whole = api.post("/v1/import", content=in_pieces, headers=MULTIPART).json()
        assert statuses == {422}
        assert whole["changed"] is True
        assert ledger.status().commit == 0


def start_stalled_request(url, path, headers):
    """A request whose body stops halfway."""
    connection = socket.create_connection(("127.0.0.1", int(url.rpartition(":")[2])))
    lines = headers | {"host": "localhost", "content-length": len(FORM)}
    head = "".join(f"{name}: {value}\r\n" for name, value in lines.items())
    connection.sendall(f"POST {path} HTTP/1.1\r\n{head}\r\n".encode() + FORM[:90])
    return connection


@pytest.mark.external
def test_sigterm_stops_it_despite_a_stalled_upload_and_a_waiting_writer(folder, capfd):
    headers = bearer(folder / "tokens.toml", role="writer")
    with (
        served("--db", "b.db", "--tokens", "tokens.toml", "--timeout", 300) as (url, process),
        httpx.Client(base_url=url, headers=headers, trust_env=False, timeout=30) as http,
        ThreadPoolExecutor() as pool,
    ):
        assert http.post("/v1/records", json={"trades": [TRADE]}).json()["commit"] == 1
        for path, kind in (("/v1/import", MULTIPART), ("/v1/records", {}), ("/sign-in", MULTIPART)):
            start_stalled_request(url, path, headers | kind).close()
        with (
            start_stalled_request(url, "/v1/import", headers | MULTIPART),
            closing(sqlite3.connect("b.db")) as lock,
        ):
            lock.execute("BEGIN IMMEDIATE")
            waiting = pool.submit(http.post, "/v1/records", json={"trades": [TRADE]})
            time.sleep(0.5)
            process.terminate()
            assert process.wait(20) == 0
            assert waiting.result().status_code == 503
            subprocess.run(["cp", "b.db", "alone.db"], check=True)
    assert "Traceback" not in capfd.readouterr().err
    with Ledger.open("alone.db") as alone:
        assert holds(alone) == {FUTURE: 100}


@pytest.mark.external
def test_a_read_is_answered_while_140_writers_wait(db, engine, folder):
    headers = bearer(folder / "tokens.toml", role="writer")
    with (
        served("--db", db, "--tokens", "tokens.toml", "--timeout", 120) as (url, _),
        httpx.Client(
            base_url=url, headers=headers, trust_env=False, timeout=60, limits=httpx.Limits()
        ) as http,
        ThreadPoolExecutor(140) as pool,
        engine.connect() as host,
    ):
        http.post("/v1/records", json={"trades": [TRADE]})
        Ledger.open(host).record([trade(1)])
        bodies = [{"trades": [TRADE | {"trade_id": f"W{n}"}]} for n in range(140)]
        writes = [pool.submit(http.post, "/v1/records", json=body) for body in bodies]
        time.sleep(1.5)
        assert [http.get(path).status_code for path in ("/v1/positions", "/health", "/")] == [
            200
        ] * 3
        assert not any(write.done() for write in writes)
        host.rollback()
        assert {write.result().status_code for write in writes} == {200}


def test_the_hosts_context_variables_reach_the_ledger(folder):
    tenant = ContextVar("tenant", default=None)
    seen = []
    clock = lambda: seen.append(tenant.get()) or datetime.now(UTC)
    headers = bearer(folder / "tokens.toml", role="writer")
    app = create_app(Ledger.open(":memory:", clock=clock), tokens="tokens.toml")

    async def host(scope, receive, send):
        tenant.set("north")
        await app(scope, receive, send)

    api = TestClient(host, headers=headers)
    api.post("/v1/records", json={"trades": [TRADE]})
    api.get("/v1/status")
    assert seen == ["north", "north"]


@pytest.mark.external
def test_head_is_answered_and_an_offer_of_http2_keeps_its_body(folder):
    headers = bearer(folder / "tokens.toml", role="writer")
    with (
        served("--db", "b.db", "--tokens", "tokens.toml") as (url, _),
        httpx.Client(base_url=url, headers=headers, trust_env=False) as http,
    ):
        heads = [http.head(path) for path in ("/health", "/v1/positions", "/", "/v1/records")]
        assert [(r.status_code, r.content) for r in heads] == [(200, b"")] * 3 + [(405, b"")]
        offer = {
            "connection": "Upgrade, HTTP2-Settings",
            "upgrade": "h2c",
            "http2-settings": "AAMAAABk",
        }
        assert (
            http.post("/v1/records", json={"trades": [TRADE]}, headers=offer).json()["commit"] == 1
        )
