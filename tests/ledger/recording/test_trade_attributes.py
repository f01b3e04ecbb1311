"""What recording, repeating, amending and undoing a trade do to its attributes."""

from dataclasses import replace

import pytest
from exdate import Amend, Cancel, Ledger, Transfer, events

from tests.book import EX, FUTURE, LDT, MONDAY, ratio, refused, run, trade, warning_codes


def t1(quantity=10, buyer="A", seller="B", **attributes):
    return replace(trade(quantity, id="T1", buyer=buyer, seller=seller), attributes=attributes)


def current(ledger):
    """Each account's attributes on the trades that are not corrected, going by the feed."""
    live = {}
    for commit in ledger.feed():
        for event in commit.events:
            if isinstance(event, events.Traded):
                live[event.account, event.version] = event.attributes
            elif isinstance(event, events.Correction):
                live.pop((event.account, event.undoes), None)
    return {account: attributes for (account, _), attributes in live.items()}


def on_both_sides(**attributes):
    return {"A": attributes, "B": attributes}


def test_each_side_of_a_trade_is_fed_with_its_attributes(ledger):
    ledger.record([t1(order_id="O1")])
    assert current(ledger) == on_both_sides(order_id="O1")


@pytest.mark.parametrize("is_one_write", [True, False])
def test_sides_that_arrive_apart_each_keep_their_own(ledger, is_one_write):
    sides = [t1(seller=None, trader="ann"), t1(buyer=None, trader="bob")]
    for records in [sides] if is_one_write else [sides[:1], sides[1:]]:
        assert "attributes_differ" not in warning_codes(ledger.record(records))
    assert current(ledger) == {"A": {"trader": "ann"}, "B": {"trader": "bob"}}


def test_a_side_does_not_get_the_attributes_of_the_other(ledger):
    ledger.record([t1(seller=None, trader="ann")])
    ledger.record([t1(buyer=None)])
    assert current(ledger) == {"A": {"trader": "ann"}, "B": {}}


def test_a_transfer_with_a_trades_id_does_not_get_its_attributes(ledger):
    transfer = Transfer(
        transfer_id="T1", date=EX, contract=FUTURE, quantity=1, from_account="A", to_account="C"
    )
    ledger.record([t1(order_id="O1"), transfer])
    assert current(ledger) == on_both_sides(order_id="O1")


@pytest.mark.parametrize(
    ("stored", "given", "warnings"),
    [
        ({"a": "1", "b": "2"}, {"a": "1", "b": "2"}, []),
        ({"a": "1", "b": "2"}, {"a": "1"}, []),
        ({"a": "1"}, {}, []),
        ({}, {"execution_time": "2022-03-15T10:00:00Z"}, []),
        ({"a": "1"}, {"a": "2"}, ["attributes_differ"]),
        ({"a": "1"}, {"a": "1", "b": "2"}, ["attributes_differ"]),
        ({}, {"a": "1"}, ["attributes_differ"]),
    ],
)
def test_a_trade_with_other_attributes_is_a_repeat(ledger, stored, given, warnings):
    ledger.record([t1(**stored)])
    receipts = [
        ledger.record([t1(**given)]),
        ledger.record([t1(**given)], amend=True),
        ledger.record([Amend(t1(**given))]),
    ]
    assert [(each.commit, warning_codes(each)) for each in receipts] == [(None, warnings)] * 3
    assert current(ledger) == on_both_sides(**stored)


def test_of_two_rows_in_one_write_the_first_gives_the_attributes(ledger):
    receipt = ledger.record([t1(a="1"), t1(a="2"), t1(a="1")])
    assert "attributes_differ" in warning_codes(receipt)
    assert current(ledger) == on_both_sides(a="1")


def test_an_amendment_that_gives_no_attributes_keeps_them(ledger):
    ledger.record([t1(a="1")])
    ledger.record([t1(12)], amend=True)
    ledger.record([Amend(t1(13))])
    assert current(ledger) == on_both_sides(a="1")


def test_an_amendment_sets_the_attributes_that_it_gives_and_keeps_the_rest(ledger):
    ledger.record([t1(a="1", b="2")])
    assert ledger.record([t1(12, b="3", c="4")], amend=True).warnings == ()
    assert current(ledger) == on_both_sides(a="1", b="3", c="4")


def test_an_amendment_may_not_take_a_trade_past_the_bound(ledger):
    ledger.record([t1(**{f"a{number}": "x" for number in range(16)})])
    with refused("16 attributes, not 17", ledger=ledger):
        ledger.record([t1(12, b="1")], amend=True)


def test_a_side_that_is_changed_to_agree_keeps_its_own_attributes(ledger):
    ledger.record([t1(seller=None, trader="ann"), t1(buyer=None, trader="bob")])
    ledger.record([Amend(t1(12, seller=None, trader="amy"))])
    assert current(ledger) == {"A": {"trader": "amy"}, "B": {"trader": "bob"}}


def test_each_side_may_be_amended_by_a_report_of_its_own(ledger):
    ledger.record([t1(seller=None, order="1"), t1(buyer=None, order="2")])
    reports = [Amend(t1(12, seller=None, order="3")), Amend(t1(12, buyer=None, order="4"))]
    assert ledger.record(reports).warnings == ()
    assert current(ledger) == {"A": {"order": "3"}, "B": {"order": "4"}}


def test_attributes_follow_a_side_to_another_account(ledger):
    ledger.record([t1(seller=None, trader="ann"), t1(buyer=None, trader="bob")])
    ledger.record([t1(buyer="C")], amend=True)
    assert current(ledger) == {"C": {"trader": "ann"}, "B": {"trader": "bob"}}


def test_attributes_stay_with_their_accounts_when_the_sides_are_swapped(ledger):
    ledger.record([t1(seller=None, trader="ann"), t1(buyer=None, trader="bob")])
    ledger.record([t1(buyer="B", seller="A")], amend=True)
    assert current(ledger) == {"A": {"trader": "ann"}, "B": {"trader": "bob"}}


def test_a_side_that_an_amendment_leaves_alone_keeps_its_attributes_with_a_warning(ledger):
    ledger.record([t1(a="1")])
    receipt = ledger.record([t1(buyer="C", a="2")], amend=True)
    assert "attributes_differ" in warning_codes(receipt)
    assert current(ledger) == {"C": {"a": "2"}, "B": {"a": "1"}}


def test_a_file_with_a_trade_and_its_amendments_is_a_quiet_repeat(ledger):
    records = [t1(a="1"), Amend(t1(12, b="2")), Amend(t1(10, a="3"))]
    ledger.record(records[:2])
    ledger.record(records)
    repeat = ledger.record(records)
    assert (repeat.commit, repeat.warnings) == (None, ())
    assert current(ledger) == on_both_sides(a="3", b="2")


def test_a_trade_that_is_cancelled_and_booked_again_starts_afresh(ledger):
    ledger.record([t1(a="1")])
    ledger.record([Cancel("T1"), t1(12, b="2")])
    assert current(ledger) == on_both_sides(b="2")


@pytest.mark.parametrize(
    "change",
    [
        [Amend(t1(12, a="2", b="3"))],
        [Cancel("T1")],
        [Amend(t1(12, a="2")), Amend(t1(10, buyer="C"))],  # B's side ends with its old terms.
    ],
)
def test_undo_brings_the_old_attributes_back(ledger, change):
    ledger.record([t1(a="1")])
    ledger.undo(ledger.record(change).commit, reason="wrong file")
    assert current(ledger) == on_both_sides(a="1")


def test_attributes_are_kept_through_a_proposal_whatever_their_names(ledger):
    attributes = {"$": "Trade", "message": "hello", "pairs": "x"}
    proposal = ledger.record([t1(**attributes)], propose=True, actor="ann").proposal
    ledger.approve(proposal, actor="bob")
    assert current(ledger) == on_both_sides(**attributes)


def test_a_request_id_is_not_good_for_a_trade_with_other_attributes(ledger):
    first = ledger.record([t1(a="1")], request_id="R1")
    assert ledger.record([t1(a="1")], request_id="R1").commit == first.commit
    with refused("used for another request"):
        ledger.record([t1(a="2")], request_id="R1")


def test_attributes_survive_a_rebuild_and_a_backup(ledger, folder):
    ledger.record([t1(a="Zoë")])
    ledger.rebuild()
    ledger.backup(folder / "copy.db")
    with Ledger.open(folder / "copy.db") as copy:
        copy.record([t1(12)], amend=True)
        assert current(copy) == on_both_sides(a="Zoë")
        assert (ledger.verify().ok, copy.verify().ok) == (True, True)


def test_verify_finds_an_attribute_that_was_changed_in_the_read_table(ledger, tamper):
    ledger.record([t1(a="1")])
    tamper("UPDATE exdate_trade_attributes SET attributes = '{}'")
    assert "exdate_trade_attributes has" in ledger.verify().problem


@pytest.mark.parametrize("day", [MONDAY, LDT, EX])
def test_attributes_that_look_like_stored_fields_do_not_mislead_a_replay(ledger, day):
    misleading = {"date": str(day), "hash": "", "account": "position:Z", "undoes": "1"}
    late = replace(trade(5, on=EX, id="T2"), attributes=misleading)
    ledger.record([t1(**misleading), late])
    run(ledger, ratio(2, 1))
    with Ledger.open(":memory:") as plain:
        plain.record([t1(), replace(late, attributes=None)])
        run(plain, ratio(2, 1))
        expected = plain.replay(EX)
    replay = ledger.replay(EX)
    assert (replay.ok, replay.compared) == (True, expected.compared)
    assert (replay.adjustments, replay.findings) == (expected.adjustments, expected.findings)
