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
import pytest
from exdate import Ledger
from exdate.server import create_app, gate
from starlette.applications import Starlette
from starlette.routing import Mount
from starlette.testclient import TestClient

from tests.book import EX, FUTURE, LDT, MONDAY, book, trade
from tests.cli.test_commands import COMMANDS
from tests.server.serving import TRADE, bearer, client, served

SAMPLE = Path(__file__).parents[2] / "src/cli/sample"


@pytest.fixture
def tokens(folder):
    return folder / "tokens.toml"


@pytest.fixture
def api(ledger, tokens):
    return client(ledger, tokens, role="writer")


def refusal(response):
    return response.status_code, response.json()["code"]


def test_every_command_has_its_route(api):
    routes = {path.removeprefix("/v1/") for path in api.get("/openapi.json").json()["paths"]}
    assert set(COMMANDS) - routes == {
        "backup",
        "checkpoint",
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
        lambda: api.post("/v1/configure", data={"preset": "jse"}),
        lambda: upload(
            "import", "files", "trades.csv", "accounts.csv", "prices.csv", "distributions.csv"
        ),
        lambda: upload("announce", "file", "notice.txt"),
        lambda: api.post("/v1/close-day", json={"date": "2022-03-15"}),
        lambda: api.post("/v1/apply", json={"id": "111/2022", "close": "779.00"}),
        lambda: api.post("/v1/close-day", json={"date": "2022-03-16"}),
        lambda: upload("import", "files", "late-trade.csv", reason="reported late"),
        lambda: api.post("/v1/close-day", json={"date": "2022-03-17"}),
    ]
    for number, step in enumerate(steps, 1):
        assert (step().json()["commit"], step().json()["commit"]) == (number, None)
    exdate("demo", "cli")
    for command, query in (("positions", ""), ("statement 2022-03-17", "?date=2022-03-17")):
        ours = api.get(f"/v1/{command.split()[0]}{query}").json()["rows"]
        assert ours == json.loads(
            exdate(*command.split(), "--db", "cli/demo.db", "--format", "json").out
        )
    first = api.get("/v1/commits").json()["rows"][1]
    assert (first["actor"], first["files"][0]["name"]) == ("gateway", "trades.csv")
    assert api.get("/v1/replay?ex_date=2022-03-16").json()["rows"][0]["passed"]
    assert api.get("/v1/report?ex_date=2022-03-16").headers["exdate-passed"] == "true"
    assert api.get("/v1/document?id=111/2022").content == (SAMPLE / "notice.txt").read_bytes()
    report = api.get("/v1/position-report?date=2022-03-15").content
    breaks = [
        api.post(f"/v1/reconcile?as_of={day}", files={"file": report}).json()["rows"]
        for day in (LDT, EX)
    ]
    assert (breaks[0], bool(breaks[1])) == ([], True)


def test_a_dry_run_stores_nothing_wherever_it_is_asked_for(api):
    for query, body in (
        ("?dry_run=true", {}),
        ("", {"dry_run": True}),
        ("?dry_run=false", {"dry_run": True}),
    ):
        receipt = api.post(f"/v1/records{query}", json={"trades": [TRADE], **body}).json()
        assert (receipt["commit"], receipt["changed"]) == (None, True)
    assert api.get("/v1/positions").json()["warnings"][0]["code"] == "empty_ledger"


@pytest.mark.parametrize("kind", ["application/x-www-form-urlencoded", "text/plain", ""])
def test_a_body_is_json_whatever_it_is_labelled(api, kind):
    body, headers = json.dumps({"trades": [TRADE]}), {"content-type": kind} if kind else {}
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
    assert refusal(api.post("/v1/records", json={"trades": [TRADE | {"quantity": 1}]})) == (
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
        assert refusal(response) == (422, "invalid_argument")
    assert refusal(api.get("/v1/actions?id=X")) == (404, "unknown_action")
    assert refusal(api.post("/v1/backup")) == (404, "no_route")
    assert refusal(api.get("/v1/records")) == (405, "method_not_allowed")


@pytest.mark.parametrize(
    "question", ["positions?", "journal?", "end-of-day?date=2022-03-14&to=2022-03-16&"]
)
def test_pages_all_show_one_commit(api, ledger, question):
    ledger.record(
        [t for day in (MONDAY, LDT, EX) for t in book(on=day, **dict.fromkeys("ABCDE", 1))]
    )
    whole = api.get(f"/v1/{question}").json()["rows"]
    for limit in (1, 2, 5, 7):
        rows, url = [], f"/v1/{question}limit={limit}" + "&known_at=1" * (limit > 1)
        while url:
            page = api.get(url).json()
            rows, url = rows + page["rows"], page["next"]
            assert page["commit"] == 1
            ledger.record([trade(1, on=MONDAY, buyer="0")])
        assert rows == whole
    cursor = api.get(f"/v1/{question}limit=1").json()["cursor"]
    assert refusal(api.get(f"/v1/{question}account=A&cursor={cursor}")) == (
        409,
        "cursor_not_in_chain",
    )


def test_the_feed_is_followed_by_its_cursor(api, ledger):
    ledger.record([trade(1)])
    page = api.get("/v1/feed").json()
    assert [(e["topic"], e["quantity"]) for e in page["rows"][0]["events"]] == [
        ("exdate.position.traded", 1),
        ("exdate.position.traded", -1),
    ]
    assert api.get(page["next"]).json()["next"] == page["next"]
    ledger.record([trade(2)])
    assert [row["commit"] for row in api.get(page["next"]).json()["rows"]] == [2]
    assert refusal(api.get(f"/v1/feed?after=1&hash={'0' * 64}")) == (409, "cursor_not_in_chain")


def test_a_busy_ledger_is_a_503_that_names_no_path(db, engine, tokens):
    with Ledger.open(db, timeout=0) as ledger, engine.connect() as other:
        ledger.record([trade(1)])
        Ledger.open(other).record([trade(1)])
        api = client(ledger, tokens, role="writer")
        busy = api.post("/v1/records", json={"trades": [TRADE]})
        assert (*refusal(busy), busy.headers["retry-after"]) == (503, "busy", "1")
        assert "/" not in busy.text and api.get("/health").json() == {"ok": True}


def test_a_large_body_is_refused_before_it_is_read(api, monkeypatch):
    def endless():
        pytest.fail("it was read")
        yield

    told = api.post(
        "/v1/records", content=endless(), headers={"content-length": str(gate.MAX_BODY + 1)}
    )
    monkeypatch.setattr(gate, "MAX_BODY", 100)
    untold = api.post("/v1/records", content=iter([b" " * 101]))
    assert refusal(told) == refusal(untold) == (413, "body_too_large")


def test_a_token_is_printed_once_and_removing_its_line_revokes_it(exdate, ledger, tokens):
    made = exdate("token", 'desk "1"', "--tokens", tokens, "--role", "reader")
    token = made.out.strip()
    assert (made.out, made.err, token in tokens.read_text()) == (f"{token}\n", "", False)
    assert tokens.stat().st_mode & 0o077 == 0
    exdate("token", 'desk "1"', "--tokens", tokens, "--role", "reader", status=2)
    exdate("token", "m", "--tokens", tokens, "--role", "writer", "--member", "M", status=2)
    api = TestClient(
        create_app(ledger, tokens=tokens), headers={"Authorization": f"Bearer {token}"}
    )
    assert api.get("/v1/status").status_code == 200
    assert refusal(api.post("/v1/records", json={"trades": [TRADE]})) == (403, "forbidden")
    line = tokens.read_text()
    tokens.write_text(line.replace("role", 'membre = "M", role'))
    assert api.get("/v1/status").status_code == 503
    tokens.write_text("")
    assert refusal(api.get("/v1/status")) == (401, "unauthenticated")


def test_with_no_tokens_it_only_reads_and_only_for_this_machine(ledger, exdate):
    app = create_app(ledger)
    local = TestClient(app, "http://localhost:8000")
    assert local.get("/v1/status").status_code == 200
    assert refusal(local.post("/v1/records", json={"trades": [TRADE]})) == (403, "forbidden")
    for name in ("example.test", "localhost.example.test", "127.0.0.1.example.test"):
        assert local.get("/", headers={"host": name}).status_code == 421

    async def from_elsewhere(scope, receive, send):
        await app(scope | {"client": ("192.0.2.1", 1)}, receive, send)

    assert TestClient(from_elsewhere, "http://localhost").get("/").status_code == 421
    assert "--tokens" in exdate("serve", "--host", "0.0.0.0", status=2).err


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
def test_with_16_clients_and_a_kill_every_acknowledged_trade_is_there_once(db, tokens):
    headers, acknowledged, urls = bearer(tokens, role="writer"), [], []
    halfway = threading.Event()

    def work(writer):
        deadline = time.monotonic() + 120
        with httpx.Client(headers=headers, timeout=60, trust_env=False) as http:
            for id in (f"W{writer}-{n}" for n in range(15)):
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
        assert len(before) < 240 and before <= {line.reference for line in ledger.journal()}
        with served("--db", db, "--tokens", tokens) as (url, _):
            urls.append(url)
            for one in clients:
                one.result()
        assert Counter(line.reference for line in ledger.journal(account="B")) == Counter(
            acknowledged
        )
        assert (
            len(acknowledged),
            ledger.verify().ok,
            ledger.positions(contract=FUTURE)[-1].quantity,
        ) == (240, True, -240)
