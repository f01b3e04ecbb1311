"""What a write leaves in the log about itself is what release 1.1.0 (commit 1c83099) left.

A proposal is approved from its stored method and arguments, and a request id is recognised by a
digest of the request. Both hold the names of methods, arguments and record types, and must outlive
any renaming. The expected texts are in stored_writes.toml.
"""

import tomllib
from pathlib import Path

import pytest
from exdate import Ledger, events

from tests.promises.every_write import STATEMENTS, WRITES, prepare, write_input_files

RELEASED = tomllib.loads(Path(__file__).with_name("stored_writes.toml").read_text("utf-8"))
OPTIONS = {"reason": "why", "request_id": "request-1"}


@pytest.fixture
def ledger(folder):
    write_input_files(folder)
    with Ledger.open(":memory:", actor="ops") as ledger:
        prepare(ledger)
        yield ledger


def last_commit(ledger):
    (commit,) = ledger.feed(after=ledger.status().commit - 1)
    return commit


def only_event(commit, event_type):
    (event,) = (event for event in commit.events if isinstance(event, event_type))
    return event


def stored_request(ledger):
    """Return the command in the last commit's seal, and the digest of its request."""
    commit = last_commit(ledger)
    return {"seal": commit.command, "digest": only_event(commit, events.RequestNoted).digest}


def stored_proposal(ledger):
    """Return how the proposal in the last commit describes its write."""
    proposed = only_event(last_commit(ledger), events.Proposed)
    return {"command": proposed.command, "method": proposed.method, "arguments": proposed.arguments}


@pytest.mark.parametrize("name", WRITES | STATEMENTS)
def test_a_write_keeps_its_sealed_command_and_its_request_digest(ledger, name):
    (WRITES | STATEMENTS)[name](ledger, **OPTIONS)
    assert stored_request(ledger) == RELEASED[name]["request"]


@pytest.mark.parametrize("name", WRITES)
def test_a_proposal_keeps_its_command_method_and_arguments(ledger, name):
    number = WRITES[name](ledger, propose=True, **OPTIONS).proposal
    assert stored_proposal(ledger) == RELEASED[name]["proposal"]
    assert stored_request(ledger) == RELEASED[name]["request_to_propose"]

    ledger.approve(number, actor="checker")
    assert last_commit(ledger).command == RELEASED[name]["request"]["seal"]


@pytest.mark.parametrize("decision", ["approve", "reject"])
def test_a_decision_on_a_proposal_keeps_its_sealed_command_and_its_request_digest(ledger, decision):
    number = WRITES["apply"](ledger, propose=True).proposal
    getattr(ledger, decision)(number, actor="checker", **OPTIONS)
    assert stored_request(ledger) == RELEASED[decision]["request"]
