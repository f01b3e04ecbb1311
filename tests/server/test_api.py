"""The routes under /v1: writes, refusals, paging and the feed."""

import json
import shutil
import subprocess
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx
import jsonschema
import pytest
from exdate import Ledger
from exdate.server import create_app
from starlette.applications import Starlette
from starlette.routing import Mount
from starlette.testclient import TestClient

from tests.book import EX, FUTURE, LDT, MONDAY, agl, book, trade
from tests.cli.test_commands import COMMANDS
from tests.server.serving import SAMPLE, TRADE, bearer, client, served, status_and_code


def test_every_command_has_its_route(api):
    routes = {path.removeprefix("/v1/") for path in api.get("/openapi.json").json()["paths"]}
    assert set(COMMANDS) - routes == {
        "backup",
        "checkpoint",
        "export",
        "restore",
        "rebuild",
        "demo",
        "serve",
        "token",
    }
    assert routes - set(COMMANDS) == {"records", "feed", "announce-terms"}


def test_an_ex_date_over_http_gives_what_the_command_line_gives(api, exdate, folder):
    def upload(route, key, *names, **form):
        files = [(key, (f"../{name}", (SAMPLE / name).read_bytes())) for name in names]
        return api.post(f"/v1/{route}", files=files, data=form)

    steps = [
        lambda: upload("configure", "file", "settings.toml", preset="jse"),
        lambda: upload("import", "files", "trades.csv", "accounts.csv", "prices.csv"),
        lambda: upload("announce", "file", "notice.txt"),
        lambda: api.post("/v1/close-day", json={"date": "2022-03-15"}),
        lambda: api.post("/v1/apply", json={"id": "111/2022", "close": "779.00"}),
        lambda: api.post("/v1/close-day", json={"date": "2022-03-16"}),
        lambda: upload("import", "files", "late-trade.csv", reason="reported late"),
        lambda: api.post("/v1/close-day", json={"date": "2022-03-17"}),
    ]
    for number, step in enumerate(steps, 1):
        assert step().json()["commit"] == number
        assert step().json()["commit"] is None
    exdate("demo", "cli")
    for command, query in (("positions", ""), ("statement 2022-03-17", "?date=2022-03-17")):
        over_http = api.get(f"/v1/{command.split()[0]}{query}").json()["rows"]
        assert over_http == json.loads(
            exdate(*command.split(), "--db", "cli/demo.db", "--format", "json").out
        )
    first = api.get("/v1/commits").json()["rows"][1]
    assert first["actor"] == "gateway"
    assert first["files"][0]["name"] == "trades.csv"
    assert api.get("/v1/replay?ex_date=2022-03-16").json()["rows"][0]["passed"]
    assert api.get("/v1/report?ex_date=2022-03-16").headers["exdate-passed"] == "true"
    assert api.get("/v1/document?id=111/2022").content == (SAMPLE / "notice.txt").read_bytes()
    report = api.get("/v1/position-report?date=2022-03-15").content
    breaks = [
        api.post(f"/v1/reconcile?as_of={day}", files={"file": report}).json()["rows"]
        for day in (LDT, EX)
    ]
    assert breaks[0] == []
    assert bool(breaks[1]) is True


def test_a_dry_run_stores_nothing_wherever_it_is_asked_for(api):
    for query, body in (
        ("?dry_run=true", {}),
        ("", {"dry_run": True}),
        ("?dry_run=false", {"dry_run": True}),
    ):
        receipt = api.post(f"/v1/records{query}", json={"trades": [TRADE], **body}).json()
        assert receipt["commit"] is None
        assert receipt["changed"] is True
    assert api.get("/v1/positions").json()["warnings"][0]["code"] == "empty_ledger"


def test_a_price_may_give_its_contracts_actual_expiry(api):
    price = {"date": str(MONDAY), "contract": FUTURE, "price": "779", "actual_expiry": str(LDT)}
    api.post("/v1/records", json={"prices": [price]})
    (row,) = api.get(f"/v1/prices?from={MONDAY}").json()["rows"]
    assert row["actual_expiry"] == str(LDT)


@pytest.mark.parametrize("kind", ["application/x-www-form-urlencoded", "text/plain", ""])
def test_a_body_is_json_whatever_it_is_labelled(api, kind):
    body = json.dumps({"trades": [TRADE]})
    headers = {"content-type": kind} if kind else {}
    assert api.post("/v1/records", content=body, headers=headers).json()["commit"] == 1
    wrong = api.post("/v1/undo", content='{"commit": "1"}', headers=headers).json()
    assert [fault["place"] for fault in wrong["faults"]] == ["commit"]


def test_a_refusal_has_its_code_and_its_faults(api):
    api.post("/v1/records", json={"trades": [TRADE]})
    bad = api.post(
        "/v1/records", json={"trades": [TRADE | {"quantity": "1.5"}, TRADE | {"contract": "x"}]}
    )
    assert [(f["place"], f["code"]) for f in bad.json()["faults"]] == [
        ("trades 1", "invalid_value"),
        ("trades 2", "invalid_contract"),
    ]
    assert status_and_code(api.post("/v1/records", json={"trades": [TRADE | {"quantity": 1}]})) == (
        409,
        "id_reused",
    )
    for response in (
        api.post("/v1/records", json={"trades": [TRADE | {"price": 779.1}]}),
        api.post("/v1/records", json={"trades": [TRADE], "actor": "someone"}),
        api.post("/v1/records?dryrun=true", json={"trades": [TRADE]}),
        api.post("/v1/records", content="{"),
        api.post("/v1/records", content='{"trades": [], "trades": []}'),
        api.post("/v1/announce", files=[("file", "a"), ("file", "b")]),
        api.post("/v1/import", files={"files": "a"}, data={"dry_run": ""}),
        api.post("/v1/import", data={"files": "/etc/hostname"}),
        api.get("/v1/positions?asof=2022-03-15"),
        api.get("/v1/positions?account=A&account=B"),
        api.get("/v1/report?ex_date=2022-03-16&output=x.html"),
    ):
        assert status_and_code(response) == (422, "invalid_argument")
    assert status_and_code(api.get("/v1/actions?id=X")) == (404, "unknown_action")
    assert status_and_code(api.post("/v1/backup")) == (404, "no_route")
    assert status_and_code(api.get("/v1/records")) == (405, "method_not_allowed")


@pytest.mark.parametrize(
    "question", ["positions?", "journal?", "end-of-day?date=2022-03-14&to=2022-03-16&"]
)
def test_pages_all_show_one_commit(api, ledger, question):
    ledger.record(
        [t for day in (MONDAY, LDT, EX) for t in book(on=day, **dict.fromkeys("ABCDE", 1))]
    )
    whole = api.get(f"/v1/{question}").json()["rows"]
    for limit in (1, 2, 5, 7):
        rows = []
        url = f"/v1/{question}limit={limit}" + "&known_at=1" * (limit > 1)
        while url:
            page = api.get(url).json()
            rows += page["rows"]
            url = page["next"]
            assert page["commit"] == 1
            ledger.record([trade(1, on=MONDAY, buyer="0")])
        assert rows == whole
    cursor = api.get(f"/v1/{question}limit=1").json()["cursor"]
    assert status_and_code(api.get(f"/v1/{question}account=A&cursor={cursor}")) == (
        409,
        "cursor_not_in_chain",
    )


def test_the_feed_is_followed_by_its_cursor(api, ledger):
    ledger.record([trade(1)])
    page = api.get("/v1/feed").json()
    own_events = [e for e in page["rows"][0]["events"] if e["topic"] != "exdate.calendar.recorded"]
    assert [(e["topic"], e["quantity"]) for e in own_events] == [
        ("exdate.position.traded", 1),
        ("exdate.position.traded", -1),
    ]
    assert api.get(page["next"]).json()["next"] == page["next"]
    ledger.record([trade(2)])
    assert [row["commit"] for row in api.get(page["next"]).json()["rows"]] == [2]
    assert status_and_code(api.get(f"/v1/feed?after=1&hash={'0' * 64}")) == (
        409,
        "cursor_not_in_chain",
    )


def test_a_busy_ledger_is_a_503_that_names_no_path(db, engine, tokens):
    with Ledger.open(db, timeout=0) as ledger, engine.connect() as other:
        ledger.record([trade(1)])
        Ledger.open(other).record([trade(1)])
        api = client(ledger, tokens, role="writer")
        busy = api.post("/v1/records", json={"trades": [TRADE]})
        assert (*status_and_code(busy), busy.headers["retry-after"]) == (503, "busy", "1")
        assert "/" not in busy.text
        assert api.get("/health").json() == {"ok": True}


def test_a_host_can_mount_it(ledger, tokens):
    ledger.record(book(A=1, B=2))
    headers = bearer(tokens)
    host = TestClient(Starlette(routes=[Mount("/ledger", create_app(ledger, tokens=tokens))]))
    assert host.get("/ledger/v1/positions").status_code == 401
    following = host.get("/ledger/v1/positions?limit=1", headers=headers).json()["next"]
    assert host.get(following, headers=headers).json()["rows"][0]["account"] == "B"
    assert 'href="/ledger/style.css"' in host.get("/ledger/", headers=headers).text


@pytest.mark.external
def test_the_library_needs_no_web_stack():
    code = "import sys; from exdate import Ledger; import exdate.server.tokens, exdate.cli.main; assert not {'fastapi', 'starlette'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.external
@pytest.mark.slow
def test_schemathesis_finds_no_5xx_and_no_departure_from_the_schema(exdate, tokens, pytestconfig):
    exdate("demo", ".")
    (header,) = (": ".join(pair) for pair in bearer(tokens, role="writer").items())
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    with served("--db", "demo.db", "--tokens", tokens) as (url, _):
        program = shutil.which("schemathesis", path=Path(sys.executable).parent)
        options = [
            "-H",
            header,
            "-c",
            checks,
            "--seed",
            "1",
            "-n",
            pytestconfig.getoption("--requests"),
        ]
        phases = ["--phases", "examples,fuzzing", "--suppress-health-check", "all"]
        done = subprocess.run(
            [program, "run", f"{url}/openapi.json", *options, *phases],
            capture_output=True,
            text=True,
        )
    assert done.returncode == 0, done.stdout[-6000:]


@pytest.mark.external
@pytest.mark.slow
def test_with_16_clients_and_a_kill_every_acknowledged_trade_is_there_once(db, tokens):
    headers = bearer(tokens, role="writer")
    acknowledged = []
    urls = []
    halfway = threading.Event()

    def work(writer):
        deadline = time.monotonic() + 120
        with httpx.Client(headers=headers, timeout=60, trust_env=False) as http:
            for number in range(15):
                id = f"W{writer}-{number}"
                while id not in acknowledged and time.monotonic() < deadline:
                    try:
                        body = {
                            "trades": [
                                TRADE | {"trade_id": id, "quantity": 1, "buyer": f"A{writer}"}
                            ]
                        }
                        if http.post(f"{urls[-1]}/v1/records", json=body).status_code == 200:
                            acknowledged.append(id)
                        rows = http.get(f"{urls[-1]}/v1/positions").json()["rows"]
                        assert sum(row["quantity"] for row in rows) == 0
                    except httpx.TransportError:
                        time.sleep(0.1)
                if len(acknowledged) > 80:
                    halfway.set()

    with ThreadPoolExecutor(16) as pool, Ledger.open(db) as ledger:
        with served("--db", db, "--tokens", tokens) as (url, _):
            urls.append(url)
            clients = [pool.submit(work, writer) for writer in range(16)]
            assert halfway.wait(60)
        before = set(acknowledged)
        assert len(before) < 240
        assert before <= {line.reference for line in ledger.journal()}
        with served("--db", db, "--tokens", tokens) as (url, _):
            urls.append(url)
            for worker in clients:
                worker.result()
        assert Counter(line.reference for line in ledger.journal(account="B")) == Counter(
            acknowledged
        )
        assert len(acknowledged) == 240
        assert ledger.verify().ok is True
        assert ledger.positions(contract=FUTURE)[-1].quantity == -240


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


def test_rates_are_recorded_and_listed_over_http(api):
    rate = {"date": "2022-03-15", "name": "rodi", "rate": "-0.5"}
    assert api.post("/v1/records", json={"rates": [rate]}).json()["commit"] == 1
    (row,) = api.get("/v1/rates?name=RODI").json()["rows"]
    assert (row["date"], row["name"], row["rate"]) == ("2022-03-15", "RODI", "-0.5")
