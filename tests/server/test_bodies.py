"""Large and faulty bodies: what they cost, where they are parsed, and what the reply says."""

import asyncio
import json
import tracemalloc

import pytest
from exdate import Ledger
from exdate.server import bodies
from exdate.server.arguments import RequestModel
from starlette.formparsers import MultiPartParser

from tests.server.serving import TRADE, client, status_and_code

JSON = {"content-type": "application/json"}
UNKNOWN_KEYS = {f"k{n}": 1 for n in range(20_000)}


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with Ledger.open(":memory:") as ledger:
        api = client(ledger, tmp_path_factory.mktemp("bodies") / "tokens.toml", role="writer")
        api.post("/v1/records", json={})  # So that no test measures what is loaded on first use.
        yield api


def places(response):
    return [fault["place"] for fault in response.json()["faults"]]


@pytest.mark.parametrize(
    ("route", "body", "last_place"),
    [
        ("records", {"trades": [{}] * 20_000}, "trades.19.price"),
        ("records", {"rates": [0] * 20_000}, "rates.99"),
        ("records", UNKNOWN_KEYS, "k99"),
        ("records", {"trades": [UNKNOWN_KEYS | TRADE]}, "trades.0.k99"),
        ("records", {"trades": [TRADE | {"attributes": UNKNOWN_KEYS}]}, "trades.0.attributes.k99"),
        ("acknowledge", {"ids": [0] * 20_000}, "ids.99"),
        ("close-day", UNKNOWN_KEYS | {"date": "2022-03-15"}, "k99"),
    ],
)
def test_checking_a_body_stops_at_the_first_hundred_faults(api, route, body, last_place):
    content = json.dumps(body).encode()
    tracemalloc.start()
    try:
        response = api.post(f"/v1/{route}", content=content)
        _, peak_bytes = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()

    assert status_and_code(response) == (422, "invalid_argument")
    assert len(places(response)) == 100
    assert places(response)[-1] == last_place
    assert peak_bytes < 5 * 2**20  # Listing 20,000 faults takes over twice that.


def test_a_fault_far_into_a_list_keeps_its_place(api):
    trades = [TRADE] * 500
    trades[10] = TRADE | {"byer": "A"}
    trades[499] = TRADE | {"trade_id": 1}

    response = api.post("/v1/records?dry_run=perhaps", json={"trades": trades})

    assert places(response) == ["dry_run", "trades.10.byer", "trades.499.trade_id"]


def test_no_entry_of_a_long_list_or_of_many_attributes_is_lost(api):
    attributes = {f"name{n:02}": str(n) for n in range(15)}
    trades = [TRADE | {"trade_id": f"L{n:02}", "attributes": attributes} for n in range(25)]

    api.post("/v1/records", json={"trades": trades})

    rows = api.get("/v1/journal?account=A&details=true").json()["rows"]
    assert sorted(row["reference"] for row in rows) == [trade["trade_id"] for trade in trades]
    assert rows[-1]["attributes"] == attributes


@pytest.mark.parametrize(
    ("content", "headers", "message"),
    [
        (b'{"trades": ]', JSON, "11: JSON decode error."),
        (b'{"trades": ]', {}, "the body is not JSON."),
        (b"", JSON, "the body is not JSON."),
        (b'{"reason": "a", "reason": "b"}', JSON, '"reason" is given twice.'),
        (b"[]", JSON, "it must be a valid dictionary or object to extract fields from."),
        (b"[" * 100_000, JSON, "the body cannot be read. Was it cut short?"),
        (b"9" * 100_000, JSON, "the body cannot be read. Was it cut short?"),
        (b'{"%b": 1}' % (b"k" * 100_000), JSON, f"{'k' * 200}...: there is no such parameter here."),
    ],
    ids=["syntax", "unlabelled", "empty", "repeat", "list", "deep", "huge number", "long key"],
)  # fmt: skip
def test_a_body_that_cannot_be_used_gets_a_short_refusal(api, content, headers, message):
    response = api.post("/v1/records", content=content, headers=headers)

    assert status_and_code(response) == (422, "invalid_argument")
    assert response.json()["message"] == message


def test_lists_and_objects_are_limited_but_brackets_in_text_are_not(api, monkeypatch):
    monkeypatch.setattr(bodies, "MAX_LISTS_AND_OBJECTS", 3)

    in_text = api.post(
        "/v1/records", json={"trades": [TRADE], "reason": '\\"[{[{', "dry_run": True}
    )
    too_many = api.post("/v1/records", json={"reason": "\\", "trades": [{}, {}]})

    assert in_text.status_code == 200
    assert too_many.json()["message"] == "the body has more than 3 lists and objects."


def test_no_body_is_parsed_or_validated_on_the_event_loop(api, monkeypatch):
    steps = []
    server_loops = []

    def noting_the_loop(step, function):
        def call(*arguments, **options):
            steps.append((step, asyncio._get_running_loop() in server_loops))
            return function(*arguments, **options)

        return call

    monkeypatch.setattr(bodies, "parse_json", noting_the_loop("json", bodies.parse_json))
    monkeypatch.setattr(MultiPartParser, "parse", noting_the_loop("form", MultiPartParser.parse))
    validate = noting_the_loop("validate", RequestModel.model_validate.__func__)
    monkeypatch.setattr(RequestModel, "model_validate", classmethod(validate))
    with api:
        server_loops.append(api.portal.call(asyncio.get_running_loop))
        api.post("/v1/records", json={})
        for path in ("/v1/import", "/v1/reconcile", "/import", "/sign-in"):
            api.post(path, files={"file": ("t.csv", b"x")})

    assert set(steps) == {("json", False), ("form", False), ("validate", False)}
    assert steps.count(("form", False)) == 4
