"""format-4.sql has every event type of format 4, and the fields that this format added.

write_format_4.py tells the story of its week. Every contract in it is for 100 shares.
"""

from decimal import Decimal
from pathlib import Path

import pytest
from exdate import events
from exdate.domain.aggregate import TOPICS

from tests.promises.write_format_4 import (
    EX,
    FRIDAY,
    FUTURE,
    LDT,
    MONDAY,
    SHARED_COMMIT,
    THURSDAY,
    rates,
    trade,
)

STORED = "format-4.sql"
HEAD = "cb82e92e9403abde4a9ed9a2857ecee376c0165ec7c19410e71749b323207b4e"

NEW_FIELDS_AND_VALUES = [
    '"actual_expiry":"2022-03-15"',
    '"advisories":[{',
    '"advisory":true',
    '"attributes":{"order_id":"O-17"}',
    '"cash_limit":"1000"',
    '"code":"missing_rate"',
    '"computed":[{',
    '"day_count":360',
    '"dividends":"computed"',
    '"kind":"early_expiry"',
    '"kind":"ordinary_dividend"',
    '"overruled":["2022-03-14"]',
    '"replaced_by":"DIV"',
    '"replaces":"111/2022"',
    '"rounding_account":"HOUSE"',
    '"stop_on":["unusual_cash"]',
    '"weekend_sessions":["2022-05-07"]',
]


def events_of(ledger):
    return [event for commit in ledger.feed() for event in commit.events]


def due(ledger, day, account):
    (row,) = ledger.statement(day, account=account)
    return row.due


def test_it_has_every_event_type(released):
    """A new topic needs a stored ledger too: this one until it is released, and then a new one."""
    topics = {event.TOPIC for event in events_of(released)}
    assert set(TOPICS) - topics == {"exdate.commit.sealed"}  # The feed gives a seal as its commit.


def test_it_has_what_format_4_added_to_the_events():
    script = Path(__file__).with_name(STORED).read_text("utf-8")
    assert [text for text in NEW_FIELDS_AND_VALUES if text not in script] == []


def test_it_verifies_replays_and_rebuilds(released):
    assert released.verify(head=HEAD).ok
    assert [day for day in (MONDAY, LDT, EX, THURSDAY) if not released.replay(day).passed] == []
    assert released.rebuild() == released.verify(head=HEAD)


def test_its_dues_are_those_worked_out_by_hand(released):
    assert due(released, MONDAY, "A") == 100 * 100 * (779 - 778)
    assert due(released, EX, "A") == 101 * 100 * 755 - 100 * 100 * 779
    assert due(released, EX, "HOUSE") == 1 * 100 * 755  # The odd contract is added at zero.

    shares = 10 * 100
    funding_at_780 = shares * 780 * Decimal("0.072") / 360
    assert due(released, LDT, "F") == -funding_at_780
    assert due(released, EX, "F") == shares * (756 - 780 + Decimal("17.70")) - funding_at_780

    # LDT's rate was amended from 7.2 to 9 after the Ex-date was closed.
    correction = shares * 780 * Decimal("0.018") / 360
    assert due(released, THURSDAY, "F") == -shares * 756 * Decimal("0.072") / 360 - correction


def test_its_acknowledged_findings_stay_acknowledged(released):
    stored_findings = {
        event.finding.id: event.finding.code
        for event in events_of(released)
        if isinstance(event, events.FindingAcknowledged)
    }
    still_acknowledged = {
        stored_findings[finding.id]
        for day in (MONDAY, LDT, EX, THURSDAY)
        for finding in released.check(as_of=day, all=True)
        if finding.acknowledged_by
    }
    # Applying the early expiry, and withdrawing the mistyped action, put an end to these.
    ended = {"action_covers_nothing", "action_missing", "early_expiry_expected"}
    assert still_acknowledged == set(stored_findings.values()) - ended


@pytest.mark.parametrize("batch", [False, True])
def test_a_request_in_a_shared_commit_is_answered_again_with_its_first_receipt(released, batch):
    receipts = [
        released.record(records, request_id=request_id, actor="ops", batch=batch)
        for request_id, records in SHARED_COMMIT.items()
    ]
    assert [(receipt.commit, receipt.tallies[0].recorded) for receipt in receipts] == [(7, 1)] * 2
    assert released.status().hash == HEAD


def test_its_waiting_proposal_can_be_approved(released):
    *decided, waiting = released.proposals(all=True)
    assert [proposal.status for proposal in decided] == ["approved", "rejected"]
    released.approve(waiting.proposal, actor="checker")
    (movement,) = released.journal(id="T11", account="A")
    assert movement.attributes == {"order_id": "O-18"}
    assert due(released, FRIDAY, "A") == 101 * 100 * (757 - 755) + 2 * 100 * (757 - 756)


def test_it_can_be_extended_and_exported(released, tmp_path):
    assert released.export(tmp_path / "export").hash == HEAD
    late = trade("LATE", FUTURE, 1, "754", "A", "B", on=THURSDAY)
    released.record([late, *rates(FRIDAY, RODI="7.2", SABOR="3.6")], reason="late")
    released.close_day(FRIDAY)
    assert due(released, FRIDAY, "A") == 101 * 100 * (757 - 755) + 1 * 100 * (757 - 754)
    assert released.export(tmp_path / "export").commits_added == 2
    assert released.verify(head=HEAD).ok
    assert released.replay(FRIDAY).passed
