"""New, amended and cancelled entries in one ordered write."""

import pytest
from exdate import Amend, Cancel
from exdate.ledger.writes import entries

from tests.book import FUTURE, MONDAY, held, holds, ratio, refused, run, trade, warns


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
    assert (ledger.record(story).commit, holds(ledger)) == (3, {FUTURE: 16})
    causes = [
        (h.cause, h.movement)
        for h in ledger.history(account="A", contract=FUTURE)
        if h.reference == "T1"
    ]
    assert causes == [("traded", 5), ("amended", -5), ("traded", 6), ("amended", -6), ("traded", 8)]
    assert (ledger.record(story).commit, ledger.verify().ok, ledger.commits()[-1].reason) == (
        None,
        True,
        "corrected",
    )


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
    assert (holds(ledger), warns(result, "amended since")) == ({FUTURE: 7}, True)
    assert warns(ledger.record([Amend(t1(6), report_id="R3")]), "amended back")
    ledger.record([Cancel("R3")])
    assert holds(ledger) == {}


def test_an_old_file_that_comes_again_does_not_undo_a_later_one(ledger, folder):
    for n, (action, quantity) in enumerate([("New", 5), ("Amend", 6), ("Amend", 7)]):
        head = "trade_id,trade_date,contract,quantity,price,account,action"
        (folder / f"{n}.csv").write_text(f"{head}\nT1,2022-03-14,{FUTURE},{quantity},7,A,{action}")
        ledger.import_files(f"{n}.csv")
    assert ([ledger.import_files(f"{n}.csv").commit for n in range(3)], holds(ledger)) == (
        [None] * 3,
        {FUTURE: 7},
    )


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
    assert (ledger.record([t1(5)]).commit, holds(ledger)) == (None, {})
