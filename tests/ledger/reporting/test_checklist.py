"""The steps of the next day to close, and the date to show when none is named."""

from datetime import UTC, date, datetime

import pytest
from exdate import Ledger
from exdate.results import Holding

from tests.book import EX, FUTURE, LDT, MONDAY, price, ratio, trade


def step_named(name, checklist):
    (step,) = (step for step in checklist.steps if step.name == name)
    return step


@pytest.fixture
def ledger(db):
    """A ledger on the evening of the Ex-date."""
    evening = datetime(2022, 3, 16, 17, tzinfo=UTC)
    with Ledger.open(db, actor="ops", clock=lambda: evening) as ledger:
        yield ledger


def holdings(**quantities):
    return [Holding(account, FUTURE, quantity) for account, quantity in quantities.items()]


def states(checklist):
    return {step.name: step.state for step in checklist.steps}


def test_an_empty_ledger_starts_with_the_markets_settings(ledger):
    checklist = ledger.checklist()
    assert (checklist.day, checklist.checked_through) == (EX, None)
    assert states(checklist) == {"Settings": "to do", "First day": "to do", "Close": "waiting"}
    ledger.configure("jse")
    assert step_named("Settings", ledger.checklist()).state == "done"


def test_a_complete_day_can_be_closed(ledger):
    ledger.record([trade(1), trade(2), price(LDT)])
    checklist = ledger.checklist()
    assert [(step.name, step.state) for step in checklist.steps] == [
        ("Actions", "none"),
        ("Trades", "done"),
        ("Prices", "done"),
        ("Expiry", "none"),
        ("Reconcile", "to do"),
        ("Findings", "done"),
        ("Close", "to do"),
        ("Pay", "waiting"),
        ("Checkpoint", "waiting"),
    ]
    assert step_named("Trades", checklist).detail == "Imported: 2."
    assert step_named("Close", checklist).command == "close-day"
    assert step_named("Close", checklist).arguments == {"date": LDT}


def test_a_missing_price_stops_the_day_after_the_last_close(ledger):
    ledger.record([trade(1), price(LDT)])
    ledger.close_day(LDT)
    ledger.record([trade(1, on=EX)])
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
    ledger.close_day(LDT)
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


def test_the_first_day_to_close_is_the_earliest_with_dues(ledger):
    ledger.record([trade(1, on=MONDAY), price(MONDAY), price(LDT), price(EX)])
    checklist = ledger.checklist()
    assert step_named("Close", checklist).arguments == {"date": MONDAY}
    assert step_named("Later days", checklist).arguments == {"as_of": EX}


def test_after_a_close_tomorrows_work_is_steps_and_not_findings(ledger):
    expiring = "16MAR22 AGL PHY"
    ledger.record([trade(1), trade(1, expiring), price(LDT), price(LDT, contract=expiring)])
    ledger.announce(ratio(2, 1))
    ledger.close_day(LDT)
    checklist = ledger.checklist()
    assert (checklist.day, checklist.checked_through, checklist.findings) == (EX, LDT, ())
    assert states(checklist) == {
        "Action": "to do",
        "Trades": "to do",
        "Prices": "to do",
        "Expiry": "waiting",
        "Reconcile": "waiting",
        "Findings": "waiting",
        "Close": "waiting",
        "Pay": "waiting",
        "Checkpoint": "waiting",
    }


def test_expiry_waits_for_the_days_prices(ledger):
    expiring = "16MAR22 AGL PHY"
    ledger.record([trade(1, expiring), price(LDT, contract=expiring)])
    ledger.close_day(LDT)
    ledger.record([trade(1, expiring, on=EX)])
    assert step_named("Expiry", ledger.checklist()).state == "waiting"
    ledger.record([price(EX, contract=expiring)])
    step = step_named("Expiry", ledger.checklist())
    assert (step.state, step.arguments) == ("to do", {"date": EX})


def test_a_finding_that_a_close_left_open_is_still_shown_after_it(ledger):
    ledger.record([trade(1), price(MONDAY)])
    ledger.close_day(LDT, insist=True, reason="the price is late")
    checklist = ledger.checklist()
    assert [(finding.code, finding.date) for finding in checklist.findings] == [
        ("missing_price", LDT)
    ]


def test_a_day_on_which_nothing_is_held_or_traded_can_be_closed(ledger):
    ledger.record([trade(1), trade(1, buyer="B", seller="A"), price(LDT)])
    ledger.close_day(LDT)
    step = step_named("Close", ledger.checklist())
    assert step.state == "to do"
    assert ledger.close_day(**step.arguments).date == EX


def test_an_action_does_not_stop_the_day_before_it_on_its_ex_dates_morning(ledger):
    ledger.record([trade(1), price(LDT)])
    ledger.announce(ratio(2, 1))
    checklist = ledger.checklist()
    assert checklist.findings == tuple(ledger.check(as_of=checklist.checked_through)) == ()
    assert (states(checklist)["Actions"], states(checklist)["Close"]) == ("none", "to do")
    ledger.close_day(LDT)


@pytest.mark.parametrize("records", [[], [trade(1), price(LDT)]], ids=["empty", "one day"])
def test_the_wall_clock_changes_nothing(db, ledger, records):
    ledger.record(records)
    ledger.announce(ratio(2, 1, ex_date=date(2022, 4, 6)))
    at_the_time = ledger.checklist()
    with Ledger.open(db, clock=lambda: datetime(2030, 1, 2, tzinfo=UTC)) as years_later:
        assert years_later.checklist() == at_the_time
        years_later.record([trade(1, on=EX)])
        assert years_later.checklist(known_at=at_the_time.commit) == at_the_time


def test_reconciling_is_done_once_a_statement_is_recorded_with_no_break(ledger):
    ledger.record([trade(5), price(LDT)])
    ledger.record_statement(holdings(A=4, B=-5), as_of=LDT)
    step = step_named("Reconcile", ledger.checklist())
    assert (step.state, step.detail) == ("to do", "Positions that differ from the statement: 1.")
    ledger.record_statement(holdings(A=5, B=-5), as_of=LDT)
    assert step_named("Reconcile", ledger.checklist()).state == "done"


PROPOSALS = {
    "Action": lambda ledger: ledger.apply("X", propose=True),
    "Trades": lambda ledger: ledger.record([trade(1, on=EX)], propose=True),
    "Prices": lambda ledger: ledger.record([price(EX)], propose=True),
    "Expiry": lambda ledger: ledger.expire(EX, propose=True),
    "Reconcile": lambda ledger: ledger.record_statement(holdings(A=1), as_of=EX, propose=True),
    "Close": lambda ledger: ledger.close_day(EX, insist=True, reason="late", propose=True),
}


@pytest.mark.parametrize("name", PROPOSALS)
def test_only_the_step_that_was_proposed_is_waiting_for_approval(ledger, name):
    def awaiting_approval():
        return [step for step in ledger.checklist().steps if step.command == "approve"]

    ledger.record([trade(1), price(LDT)])
    ledger.announce(ratio(2, 1))
    ledger.close_day(LDT)
    proposal = PROPOSALS[name](ledger).proposal
    (step,) = awaiting_approval()
    assert (step.name, step.state, step.arguments) == (name, "waiting", {"proposal": proposal})
    assert step.detail.endswith(f"Proposal {proposal} is waiting for approval.")
    ledger.reject(proposal)
    assert awaiting_approval() == []
