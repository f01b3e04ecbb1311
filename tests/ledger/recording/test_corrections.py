"""New, amended and cancelled entries in one ordered write."""

from itertools import permutations

import pytest
from exdate import Amend, Cancel, Exercise, Transfer
from exdate.domain.corrections.sequence import Instruction
from exdate.ledger.recording import record as entries

from tests.book import FUTURE, LDT, MONDAY, call, held, holds, ratio, refused, run, trade, warns


def t1(quantity, **details):
    return trade(quantity, id="T1", **details)


@pytest.mark.parametrize("batch", [1, 100])
def test_they_are_carried_out_in_order_in_one_commit(ledger, monkeypatch, batch):
    monkeypatch.setattr(entries, "BATCH", batch)
    run(ledger, ratio(2, 1))
    story = [
        t1(5),
        trade(7, id="T2"),
        Amend(t1(6), report_id="R1"),
        Cancel("T2"),
        Amend(t1(8), report_id="R2"),
    ]
    assert ledger.record(story).commit == 3
    assert holds(ledger) == {FUTURE: 16}
    causes = [
        (h.cause, h.movement)
        for h in ledger.history(account="A", contract=FUTURE)
        if h.reference == "T1"
    ]
    assert causes == [("traded", 5), ("amended", -5), ("traded", 6), ("amended", -6), ("traded", 8)]
    assert ledger.record(story).commit is None
    assert ledger.verify().ok is True
    assert ledger.commits()[-1].reason == "corrected"


def test_a_growing_file_is_taken_up_where_it_was_left(ledger):
    story = [t1(5), Amend(t1(6)), Amend(t1(5)), Cancel("T1"), t1(9)]
    for length, expected in enumerate([5, 6, 5, 0, 9], 1):
        ledger.record(story[:length])
        assert held(ledger).get("A", 0) == expected
    assert [ledger.record(story[:length]).commit for length in (1, 2, 3, 5)] == [None] * 4


def test_an_old_correction_that_comes_again_does_not_undo_a_later_one(ledger):
    first = Amend(t1(6), report_id="R1")
    for step in (t1(5), first, Amend(t1(7), report_id="R2"), first):
        result = ledger.record([step])
    assert holds(ledger) == {FUTURE: 7}
    assert warns(result, "amended since")
    assert warns(ledger.record([Amend(t1(6), report_id="R3")]), "amended back")
    ledger.record([Cancel("R3")])
    assert holds(ledger) == {}


def test_an_old_file_that_comes_again_does_not_undo_a_later_one(ledger, folder):
    for n, (action, quantity) in enumerate([("New", 5), ("Amend", 6), ("Amend", 7)]):
        head = "trade_id,trade_date,contract,quantity,price,account,action"
        (folder / f"{n}.csv").write_text(f"{head}\nT1,2022-03-14,{FUTURE},{quantity},7,A,{action}")
        ledger.import_files(f"{n}.csv")
    assert [ledger.import_files(f"{n}.csv").commit for n in range(3)] == [None] * 3
    assert holds(ledger) == {FUTURE: 7}


def test_a_correction_of_one_side_takes_the_other_with_it(ledger):
    ledger.record([t1(5)])
    assert warns(ledger.record([Amend(t1(6, seller=None))]), "one side", "B's side")
    assert held(ledger) == {"A": 6, "B": -6}
    assert ledger.record([Amend(t1(6, buyer=None))]).commit is None
    assert (
        ledger.record([Amend(t1(4, seller=None)), Amend(t1(4, buyer=None, seller="C"))]).warnings
        == ()
    )
    ledger.record([Amend(t1(4, buyer=None, seller="A"))])
    assert held(ledger) == {"A": -4, "C": 4}


def test_a_correction_may_move_a_one_sided_trade_to_another_account(ledger):
    ledger.record([t1(5, seller=None), Amend(t1(5, buyer="C", seller=None))])
    assert held(ledger) == {"C": 5}


def test_a_cancellation_of_one_side_says_that_it_takes_the_other(ledger):
    assert warns(ledger.record([t1(5), Cancel("T1", entry=t1(5, seller=None))]), "B's side")


def test_what_cannot_be_carried_out_refuses_the_whole_write(ledger):
    ledger.record([t1(5)])
    for steps, code in (
        ([Cancel("T9")], "unknown_id"),
        ([Cancel("T1", entry=t1(2))], "id_reused"),
        ([Cancel("T1"), t1(5)], "id_cancelled"),
        ([Cancel("T1", entry=t1(5, on=MONDAY, price=1))], "id_reused"),
    ):
        with refused(f"record {len(steps) + 1}", ledger=ledger) as caught:
            ledger.record([trade(1), *steps])
        assert caught.value.code == code


def test_an_entry_that_arrives_cancelled_is_not_revived_by_an_older_file(ledger):
    assert warns(
        ledger.record([Cancel("T1", entry=t1(5), must_exist=False)]), "before it was known"
    )
    assert ledger.record([t1(5)]).commit is None
    assert holds(ledger) == {}


def give_up(id):
    terms = {"date": LDT, "contract": FUTURE, "quantity": 5, "price": 779, "gives_up": id}
    return Transfer(transfer_id="G", from_account="A", to_account="C", **terms)


def given_up(ledger):
    return ledger.history(account="A", contract=FUTURE)[-1].counterpart


@pytest.mark.parametrize("then", ["T3", "T1"])
def test_two_amendments_of_one_report_may_differ_only_in_the_trade_given_up(ledger, then):
    ledger.record([*(trade(5, id=f"T{n}") for n in (1, 2, 3)), give_up("T1")])
    first, second = (Amend(give_up(id), report_id="R") for id in ("T2", then))
    assert ledger.record([first]).changed
    assert ledger.record([second]).changed
    assert ledger.record([first]).changed is False
    assert given_up(ledger) == then


@pytest.mark.parametrize("then", ["T3", "T1"])
def test_a_digest_that_format_2_stored_still_marks_a_repeat(ledger, monkeypatch, then):
    ledger.record([*(trade(5, id=f"T{n}") for n in (1, 2, 3)), give_up("T1")])
    first, second = (Amend(give_up(id), report_id="R") for id in ("T2", then))
    with monkeypatch.context() as released:
        released.setattr(Instruction, "digest", Instruction.digest_in_format_2)
        ledger.record([first])
    assert ledger.feed(after=1)[0].events[0].digest == "b42211d5447fef9b"  # As 948a183 stores it.
    assert ledger.record([second]).changed
    assert ledger.record([first]).changed is False
    assert given_up(ledger) == then


@pytest.mark.parametrize("order", list(permutations(["A", "B", "C"])))
def test_an_exercise_and_its_assignments_may_come_in_any_order(ledger, order):
    ledger.record([trade(6, call(700)), trade(4, call(700), seller="C")])
    terms = {"exercise_id": "E", "date": LDT, "contract": call(700)}
    rows = [Exercise(account=a, quantity={"A": 10, "B": -6, "C": -4}[a], **terms) for a in order]
    assert ledger.record([*rows, Cancel("E", kind="exercise")], dry_run=True).changed
    if order[0] == "A":
        ledger.record([rows.pop(0)])
    ledger.record(rows)
    assert held(ledger) == {"A": 10, "B": -6, "C": -4}
    assert held(ledger, call(700)) == {}
    assert not ledger.record(rows[::-1]).changed


def test_two_assignments_with_no_exercise_are_an_id_used_twice(ledger):
    ledger.record([trade(6, call(700)), trade(4, call(700), seller="C")])
    terms = {"exercise_id": "E", "date": LDT, "contract": call(700), "quantity": -4}
    with refused("given again", ledger=ledger):
        ledger.record([Exercise(account=account, **terms) for account in "BC"])


def test_an_id_that_looks_like_a_flag_is_only_an_id(ledger):
    ledger.announce(ratio(2, 1, id="X --amend"))
    assert ledger.commits()[0].reason is None
    with refused("Instead, withdraw X --amend, or"):
        ledger.undo(1, reason="r")
