"""Adjustments and expiries are worked out again when what they depend on changes."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest
from exdate import Ledger

from tests.book import (
    EX,
    EXPIRY,
    FRIDAY,
    FUTURE,
    LDT,
    MONDAY,
    THURSDAY,
    action,
    agl,
    call,
    holds,
    ratio,
    refused,
    run,
    trade,
)


def test_a_late_trade_restates_the_adjustment_and_the_earlier_answer_is_kept(ledger):
    ledger.record([trade(40), trade(500, buyer="C", seller="D")])
    before = run(ledger, agl()).commit
    result = ledger.record([trade(20)])
    assert holds(ledger) == {FUTURE: 61}
    assert holds(ledger, known_at=before) == {FUTURE: 40}
    changes = [
        (r.reference, r.account, r.quantity_before, r.quantity_after) for r in result.restated
    ]
    assert changes == [("111/2022", "A", 40, 61), ("111/2022", "B", -40, -61)]
    assert {event.account for event in ledger.feed(after=before)[0].events} == {"A", "B"}


def test_what_was_known_when(db):
    days = iter([16, 18])
    with Ledger.open(db, clock=lambda: datetime(2022, 3, next(days), 10, tzinfo=UTC)) as ledger:
        ledger.record([trade(5, on=MONDAY, id="T1")])
        ledger.cancel("T1", reason="error")
        asked = [
            LDT,
            THURSDAY,
            None,
            "2022-03-16T11:59:59",
            "2022-03-16T12:00",
            "2022-03-16",
            "1",
            0,
        ]
        seen = [bool(ledger.positions(as_of=MONDAY, known_at=when)) for when in asked]
    assert seen == [False, True, False, False, True, True, True, False]


def test_a_clock_set_back_does_not_reorder_commits(db):
    times = iter([datetime(2022, 3, 16, tzinfo=UTC), datetime(2001, 1, 1, tzinfo=UTC)])
    with Ledger.open(db, clock=lambda: next(times)) as ledger:
        ledger.record([trade(1)])
        ledger.record([trade(1)])
        first, second = ledger.commits()
        assert first.time < second.time
        assert holds(ledger, known_at=first.time) == {FUTURE: 1}
        assert ledger.verify().ok


def test_reversing_restores_the_holding_and_does_not_invert_the_factor(ledger):
    ledger.record([trade(15)])
    assert run(ledger, ratio(1, 10)).totals[0].long_after == 2
    result = ledger.reverse("X", reason="withdrawn")
    assert result.restated[0].quantity_before == 2
    assert result.restated[0].quantity_after == 15
    assert holds(ledger) == {FUTURE: 15}
    assert ledger.reverse("X", reason="withdrawn").commit is None


def test_a_moved_ex_date_is_one_action_with_both_versions(ledger):
    ledger.announce(agl())
    with refused("--amend", "2022-03-16", "2022-03-18", ledger=ledger):
        ledger.announce(agl(ex_date=FRIDAY))
    ledger.announce(agl(ex_date=FRIDAY), amend=True)
    (record,) = ledger.actions()
    assert (record.ex_date, record.status) == (FRIDAY, "announced")
    assert [step.action.ex_date for step in record.history] == [EX, FRIDAY]
    assert ledger.actions(known_at=1)[0].ex_date == EX


def test_an_applied_action_cannot_be_amended(ledger):
    run(ledger, agl())
    with refused("reverse", ledger=ledger):
        ledger.announce(agl(ex_date=FRIDAY), amend=True)


def test_a_wrong_close_is_put_right_by_reversing_and_applying_again(ledger):
    ledger.record([trade(1000), trade(1000, call(777))])
    run(ledger, agl(), close=300)
    ledger.reverse("111/2022", reason="wrong close", actor="supervisor")
    ledger.apply("111/2022", close=779)
    assert holds(ledger) == {FUTURE: 1010, call("769.35"): 1010}
    steps = [(s.step, s.close, s.actor, s.reason) for s in ledger.actions()[0].history[1:]]
    assert steps == [
        ("applied", 300, "ops", None),
        ("reversed", None, "supervisor", "wrong close"),
        ("applied", 779, "ops", None),
    ]
    lines = [
        (line.cause, line.quantity, line.commit)
        for line in ledger.history(account="A", contract=FUTURE)
    ]
    assert lines == [
        ("traded", 1000, 1),
        ("contracts_added", 1027, 3),
        ("reversed", 1000, 4),
        ("contracts_added", 1010, 5),
    ]


@pytest.mark.parametrize("order", [1, -1])
def test_actions_give_the_same_positions_in_whichever_order_they_are_applied(ledger, order):
    ledger.record([trade(15, call(100))])
    for terms in [ratio(1, 10, id="first"), ratio(3, 1, id="second", ex_date=FRIDAY)][::order]:
        run(ledger, terms)
    assert holds(ledger, as_of=EX) == {call(1000): 2}
    assert holds(ledger) == {call("333.33"): 6}


def test_a_late_trade_runs_through_a_merger_a_split_and_the_expiry(ledger):
    ledger.expire(EXPIRY)
    run(ledger, ratio(2, 1, id="split", underlying="BHG", ex_date=FRIDAY))
    run(ledger, action("merger", into="BHG", resultant=3, source=2))
    result = ledger.record([trade(10, call(300))])
    assert {r.reference for r in result.restated} == {"X", "split", "expiry"}
    assert holds(ledger, as_of=FRIDAY) == {call(100, "BHG"): 30}
    assert ledger.positions() == []
    story = [
        ("traded", call(300), 10),
        ("closed_out", call(300), 0),
        ("reopened", call(200, "BHG"), 15),
        ("closed_out", call(200, "BHG"), 0),
        ("reopened", call(100, "BHG"), 30),
        ("expired", call(100, "BHG"), 0),
    ]
    for end in (call(300), call(100, "BHG")):
        lines = ledger.history(account="A", contract=end)
        assert [(line.cause, line.contract, line.quantity) for line in lines] == story
    assert all(ledger.replay(day).ok for day in (EX, FRIDAY, EXPIRY))


def test_a_write_that_would_make_an_applied_action_impossible_names_both(ledger):
    run(ledger, ratio(10, 1, id="196/2024"))
    with refused("trade PENNY", "196/2024", call("0.04"), ledger=ledger):
        ledger.record([trade(1, call("0.04"), id="PENNY")])


def test_an_id_shared_by_a_trade_and_an_action_confuses_neither(ledger):
    ledger.record([trade(10, id="X"), trade(1, id=str(EXPIRY))])
    run(ledger, ratio(2, 1))
    ledger.expire(EXPIRY)
    ledger.cancel("X", reason="r")
    assert holds(ledger, as_of=EX) == {FUTURE: 2}
    assert holds(ledger) == {}
    assert ledger.replay(EX).ok


def test_a_dry_run_shows_what_the_real_run_does_and_stores_nothing(ledger):
    for write in (
        lambda **how: ledger.record([trade(40, id="T1"), trade(20, id="T2")], **how),
        lambda **how: ledger.announce(agl(), **how),
        lambda **how: ledger.apply("111/2022", close=779, **how),
        lambda **how: ledger.expire(EXPIRY, **how),
        lambda **how: ledger.cancel("T2", reason="r", **how),
        lambda **how: ledger.record([trade(90, id="T1")], amend=True, **how),
        lambda **how: ledger.reverse("111/2022", reason="r", **how),
    ):
        before = ledger.status()
        rehearsal = write(dry_run=True)
        assert ledger.status() == before
        assert replace(rehearsal, commit=before.commit + 1) == write()


def test_unknown_ids_and_commits_are_refused_by_name(ledger):
    ledger.announce(agl())
    for ask, name in (
        (lambda: ledger.apply("112/2022"), "112/2022"),
        (lambda: ledger.reverse("112/2022", reason="r"), "112/2022"),
        (lambda: ledger.reverse("111/2022", reason="r"), "not applied"),
        (lambda: ledger.announce(agl(id="9"), amend=True), "no action 9"),
        (lambda: ledger.actions("111/2022", known_at=0), "111/2022"),
        (lambda: ledger.allocation("111/2022"), "not applied"),
        (lambda: ledger.positions(known_at=2), "commit 2"),
        (lambda: ledger.positions(known_at="-1"), "commit -1"),
        (lambda: ledger.positions(known_at="Tuesday"), "Tuesday"),
        (lambda: ledger.positions(as_of="03/04/2022"), "03/04/2022"),
        (lambda: ledger.history(account="NOBODY", contract=FUTURE), "NOBODY"),
        (lambda: ledger.replay(FRIDAY), "2022-03-18"),
    ):
        with refused(name, ledger=ledger):
            ask()
