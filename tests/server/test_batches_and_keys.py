"""`POST /v1/records?batch=true`, and the header Idempotency-Key."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from exdate import StorageError, Trade
from exdate.server import workers

from tests.book import FUTURE, holds, trade
from tests.ledger.recording.batched import lock_held, outcomes_of, wait_for, waiting_calls
from tests.server.serving import TRADE, client, status_and_code

BATCHED = "/v1/records?batch=true"


def post(api, path="/v1/records", key=None, **changes):
    headers = {} if key is None else {"Idempotency-Key": key}
    return api.post(path, json={"trades": [TRADE | changes]}, headers=headers)


def test_one_tokens_waiting_requests_share_a_commit_and_each_has_its_own_reply(ledger, tokens):
    ledger.record([trade(1, id="OLD")])
    east = client(ledger, tokens, "east", role="writer")
    west = client(ledger, tokens, "west", role="writer")
    plain, warned, refused, others, in_the_body = outcomes_of(
        ledger,
        partial(post, east, BATCHED, "1", trade_id="T1"),
        partial(post, east, BATCHED, "2", trade_id="T2", buyer="B"),
        partial(post, east, BATCHED, "3", trade_id="OLD"),
        partial(post, west, BATCHED, "1", trade_id="T4"),
        partial(
            east.post, "/v1/records", json={"trades": [TRADE | {"trade_id": "T5"}], "batch": True}
        ),
    )
    replies = [response.json() for response in (plain, warned, others, in_the_body)]
    assert [reply["commit"] for reply in replies] == [2, 2, 3, 2]
    assert [len(reply["warnings"]) for reply in replies] == [0, 1, 0, 0]
    assert {reply["tallies"][0]["recorded"] for reply in replies} == {1}
    assert status_and_code(refused) == (409, "id_reused")
    assert [commit.actor for commit in ledger.feed(after=1)] == ["east", "west"]
    assert post(east, key="2", trade_id="T2", buyer="B").json() == warned.json()


@pytest.mark.parametrize("option", ["dry_run", "propose"])
def test_a_dry_run_or_a_proposal_cannot_be_batched(api, ledger, option):
    assert status_and_code(post(api, f"{BATCHED}&{option}=true")) == (422, "invalid_argument")
    assert ledger.status().commit == 0


def test_only_records_can_be_batched(api):
    response = api.post("/v1/expire?batch=true", json={"date": "2022-06-15"})
    assert "batch: there is no such parameter" in response.json()["message"]


def test_more_writes_than_the_server_has_room_for_are_busy(ledger, tokens, monkeypatch):
    monkeypatch.setattr(workers, "WRITE_THREADS", 1)
    ledger.record([trade(1)])
    with client(ledger, tokens, role="writer") as api, ThreadPoolExecutor(3) as threads:
        with lock_held(ledger):
            futures = [threads.submit(post, api, BATCHED, trade_id="T0")]
            wait_for(lambda: waiting_calls(ledger) == 1)
            futures += [threads.submit(post, api, BATCHED, trade_id=f"T{n}") for n in (1, 2)]
            wait_for(lambda: any(future.done() for future in futures))
        responses = sorted((future.result() for future in futures), key=lambda r: r.status_code)
    assert [response.status_code for response in responses] == [200, 200, 503]
    assert (responses[-1].json()["code"], responses[-1].headers["retry-after"]) == ("busy", "1")
    assert holds(ledger) == {FUTURE: 201}


@pytest.mark.parametrize(
    ("first", "again"), [("1", '"1"'), ('"1"', "1"), (r'"a\"b\\c"', r'a"b\c'), ('""', '""')]
)
def test_a_key_in_quotes_is_the_same_key(api, ledger, first, again):
    reply = post(api, key=first).json()
    ledger.undo(1, reason="a late retry must not bring it back")
    assert post(api, key=again).json() == reply
    assert status_and_code(post(api, key=again, trade_id="T2")) == (409, "request_id_reused")
    assert holds(ledger) == {}


@pytest.mark.parametrize("key", ["1", '"1"'])
def test_a_key_that_was_stored_with_its_quotes_still_matches(api, ledger, key):
    first = ledger.record([Trade(**TRADE)], actor="gateway", request_id='"1"')  # As 1.1.0 did.
    ledger.undo(1, reason="a late retry must not bring it back")
    assert post(api, key=key).json() == first.to_dict()
    assert status_and_code(post(api, key=key, trade_id="T2")) == (409, "request_id_reused")


def test_two_gateways_can_both_count_from_one(ledger, tokens):
    east = client(ledger, tokens, "east", role="writer")
    west = client(ledger, tokens, "west", role="writer")
    assert post(east, key="1", trade_id="E").json()["commit"] == 1
    assert post(west, key="1", trade_id="W").json()["commit"] == 2
    assert post(west, key="1", trade_id="E").json()["commit"] == 1
    assert status_and_code(post(west, key="1", trade_id="X")) == (409, "request_id_reused")


@pytest.mark.parametrize(
    ("key", "advice", "commit_of_the_repeat"),
    [(None, "`commit` is then null if it was", None), ("1", "has its `commit` either way", 1)],
)
def test_the_advice_for_an_unknown_outcome_is_true(api, ledger, key, advice, commit_of_the_repeat):
    def lose_the_answer(*_):
        raise StorageError("no answer came to the commit.", "outcome_unknown")

    ledger.observe_commits(lose_the_answer)
    response = post(api, key=key)
    assert status_and_code(response) == (503, "outcome_unknown")
    assert advice in response.json()["message"]
    assert post(api, key=key).json()["commit"] == commit_of_the_repeat
