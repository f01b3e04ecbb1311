"""How writes, queries, /health and tokens share a server's threads and a ledger's connections."""

import asyncio
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx
import pytest
import uvicorn
from exdate import Ledger
from exdate.server import create_app, workers
from starlette.testclient import TestClient

from tests.book import trade
from tests.long_reads import LongReads, wait_until
from tests.server.serving import TRADE, bearer, status_and_code


@contextmanager
def on_a_port(app):
    """A client of a real server, which runs on a thread of this process."""
    server = uvicorn.Server(uvicorn.Config(app, log_config=None, lifespan="off", ws="none"))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            with httpx.Client(base_url=url, trust_env=False, timeout=60) as http:
                yield http
        finally:
            server.should_exit = True
            thread.join()


@pytest.fixture
def long_reads():
    return LongReads()


@pytest.fixture
def http(db, tokens, long_reads, monkeypatch):
    """A server on which `verify`, `statement` and `status` last until `long_reads` ends them."""
    tokens.touch()
    with Ledger.open(db, on_sql=long_reads.on_sql, timeout=5) as ledger:
        ledger.record([trade(1, id="FIRST")])
        for name in ("verify", "statement", "status"):
            monkeypatch.setattr(ledger, name, long_reads.prolonged(getattr(ledger, name)))
        with on_a_port(create_app(ledger, tokens=tokens)) as http:
            yield http
            long_reads.end()


@pytest.fixture
def pool(http, long_reads):
    with ThreadPoolExecutor(60) as pool:
        yield pool
        long_reads.end()


def statuses(futures):
    return {future.result().status_code for future in futures}


@pytest.mark.slow
def test_one_tokens_long_queries_leave_room_for_others(http, pool, tokens, long_reads):
    greedy = bearer(tokens, "greedy")
    gateway = bearer(tokens, role="writer")
    paths = ["/v1/statement?date=2022-03-15", "/v1/verify", "/verify", "/metrics"]
    paths += ["/statement?date=2022-03-15&format=csv"]
    queries = [pool.submit(http.get, path, headers=greedy) for path in paths * 9]
    wait_until(lambda: long_reads.started >= 3)

    assert http.post("/v1/records", json={"trades": [TRADE]}, headers=gateway).json()["commit"] == 2
    assert http.get("/v1/positions", headers=gateway).status_code == 200
    assert http.get("/health").status_code == 200
    assert long_reads.started == 3
    long_reads.end()
    assert statuses(queries) == {200}


@pytest.mark.slow
def test_writes_and_health_go_on_while_every_place_for_a_query_is_taken(
    http, pool, tokens, long_reads
):
    readers = [bearer(tokens, f"reader{n}") for n in range(15)]
    gateway = bearer(tokens, role="writer")
    queries = [pool.submit(http.get, "/v1/verify", headers=reader) for reader in readers * 3]
    wait_until(lambda: long_reads.started >= 8)

    for options in ("dry_run=true", "propose=true", ""):
        headers = gateway | {"idempotency-key": f"key {options}".strip()}
        written = http.post(f"/v1/records?{options}", json={"trades": [TRADE]}, headers=headers)
        assert written.status_code == 200
    assert http.get("/health").status_code == 200
    assert long_reads.started == 8
    long_reads.end()
    assert statuses(queries) == {200}


@pytest.mark.slow
@pytest.mark.parametrize("limit", ["MAX_WAIT_SECONDS", "MAX_WAITING_PER_TOKEN"])
def test_a_query_that_cannot_wait_is_answered_busy(
    http, pool, tokens, long_reads, monkeypatch, limit
):
    member = bearer(tokens, member="M")
    path = "/v1/statement?date=2022-03-15"
    running = [pool.submit(http.get, path, headers=member) for _ in range(3)]
    wait_until(lambda: long_reads.started == 3)

    with monkeypatch.context() as patch:
        patch.setattr(workers, limit, 0)
        query = http.get("/v1/positions", headers=member)
        upload = http.post("/v1/reconcile", files={"file": ("s.csv", b"x")}, headers=member)

    assert status_and_code(query) == status_and_code(upload) == (503, "busy")
    assert query.headers["retry-after"] == "1"
    long_reads.end()
    assert statuses(running) == {200}
    assert http.get("/v1/positions", headers=member).status_code == 200


@pytest.mark.slow
def test_a_client_that_leaves_keeps_its_running_queries_and_loses_its_waiting_ones(
    http, tokens, long_reads
):
    reader = bearer(tokens)
    request = f"GET /v1/verify HTTP/1.1\r\nHost: x\r\nAuthorization: {reader['Authorization']}"
    for number in range(1, 7):
        with socket.create_connection((http.base_url.host, http.base_url.port)) as connection:
            connection.sendall(f"{request}\r\n\r\n".encode())
            wait_until(lambda: long_reads.started >= min(number, 3))  # noqa: B023
    http.get("/health")
    time.sleep(0.2)  # Time for a fourth query to start, if it could.

    assert long_reads.started == 3
    long_reads.end()
    assert http.get("/v1/positions", headers=reader).status_code == 200
    assert long_reads.started == 3


@pytest.mark.slow
def test_one_token_may_have_256_writes_inside_the_ledger_at_once(tokens, monkeypatch):
    headers = bearer(tokens, role="writer")
    all_have_come = threading.Barrier(256, timeout=60)
    with Ledger.open(":memory:") as ledger:
        receipt = ledger.record([trade(1)])

        def wait_for_the_others(*_arguments, **_options):
            all_have_come.wait()
            return receipt

        monkeypatch.setattr(ledger, "cancel", wait_for_the_others)
        with (
            TestClient(create_app(ledger, tokens=tokens), headers=headers) as api,
            ThreadPoolExecutor(256) as pool,
        ):
            body = {"id": "T1", "reason": "r"}
            writes = [pool.submit(api.post, "/v1/cancel", json=body) for _ in range(256)]
            assert statuses(writes) == {200}


def test_writes_that_arrive_at_the_same_moment_cannot_pass_the_limit(monkeypatch):
    monkeypatch.setattr(workers, "WRITE_THREADS", 2)
    shared = workers.Workers(has_tokens=True)

    async def burst():
        writes = [shared.run_write(None, lambda: "done") for _ in range(7)]
        outcomes = await asyncio.gather(*writes, return_exceptions=True)
        return [getattr(outcome, "code", outcome) for outcome in outcomes]

    async def two_bursts():
        return [await burst(), await burst()]

    assert asyncio.run(two_bursts()) == [["done"] * 4 + ["busy"] * 3] * 2
