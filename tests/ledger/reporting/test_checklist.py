"""The steps of the next day to close, and the date to show when none is named."""

from datetime import UTC, datetime

import pytest
from exdate import Ledger

from tests.book import EX, LDT, MONDAY, price, ratio, trade


def step_named(name, checklist):
    (step,) = (step for step in checklist.steps if step.name == name)
    return step


@pytest.fixture
def ledger(db):
    """A ledger on the evening of the Ex-date."""
    evening = datetime(2022, 3, 16, 17, tzinfo=UTC)
    with Ledger.open(db, actor="ops", clock=lambda: evening) as ledger:
        yield ledger


def test_an_empty_ledger_waits_for_its_first_day(ledger):
    checklist = ledger.checklist()
    assert checklist.day == EX
    assert step_named("Close", checklist).state == "waiting"
    assert step_named("Close", checklist).detail == "Import the first day."


def test_a_complete_day_can_be_closed(ledger):
    ledger.record([trade(1), trade(2), price(LDT)])
    checklist = ledger.checklist()
    assert [(step.name, step.state) for step in checklist.steps] == [
        ("Actions", "none"),
        ("Trades", "done"),
        ("Prices", "done"),
        ("Expiry", "none"),
        ("Findings", "done"),
        ("Close", "to do"),
    ]
    assert step_named("Trades", checklist).detail == "Imported: 2."
    assert step_named("Close", checklist).command == "close-day"
    assert step_named("Close", checklist).arguments == {"date": LDT}


def test_a_missing_price_stops_the_day_after_the_last_close(ledger):
    ledger.record([trade(1), price(LDT)])
    ledger.close_day(LDT)
    checklist = ledger.checklist()
    assert checklist.day == EX
    assert [finding.code for finding in checklist.findings] == ["missing_price"]
    assert checklist.status.findings == 1
    assert step_named("Prices", checklist).detail == "Imported: 0. Missing: 1."
    assert step_named("Close", checklist).state == "waiting"
    assert ledger.checklist(known_at=1).day == LDT


def test_a_step_has_the_arguments_of_its_method(ledger):
    ledger.record([trade(1), price(LDT)])
    ledger.announce(ratio(2, 1))
    step = step_named("Action", ledger.checklist())
    assert step.command == "apply"
    ledger.apply(**step.arguments)
    assert "Action" not in [step.name for step in ledger.checklist().steps]


def test_the_default_date_is_the_last_close_or_else_the_latest_day(ledger):
    assert ledger.default_date() is None
    ledger.record([trade(1, on=MONDAY), price(MONDAY), trade(1, on=LDT)])
    assert ledger.default_date() == LDT
    ledger.close_day(MONDAY)
    assert ledger.default_date() == MONDAY
    assert ledger.default_date(known_at=1) == LDT


def test_a_proposal_is_a_step_for_as_long_as_it_waited(ledger):
    ledger.record([trade(1, id="T1")])
    proposal = ledger.cancel("T1", reason="in error", propose=True).proposal
    assert step_named("Proposals", ledger.checklist()).detail == "To approve: cancel T1."
    ledger.reject(proposal)
    first_steps = [ledger.checklist(known_at=commit).steps[0].name for commit in (1, 2, 3)]
    assert first_steps == ["Actions", "Proposals", "Actions"]
