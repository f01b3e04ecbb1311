"""withdraw and undo."""

from dataclasses import replace

import pytest
from exdate import Amend, Balance, Cancel, Membership, Price
from exdate.results import Holding

from tests.book import (
    EX,
    EXPIRY,
    FUTURE,
    LDT,
    MONDAY,
    action,
    agl,
    call,
    held,
    holds,
    ratio,
    refused,
    run,
    trade,
    warns,
)


def test_a_revised_notice_is_warned_of_and_the_old_one_withdrawn(ledger):
    ledger.record([trade(1000)])
    ledger.announce(agl())
    assert warns(
        ledger.announce(agl(id="115/2022", special_dividend="7.5")), "111/2022", "withdraw"
    )
    assert warns(ledger.apply("115/2022", close=779), "111/2022", "withdraw")
    with refused("needs a reason"):
        ledger.withdraw("111/2022")
    assert [ledger.withdraw("111/2022", reason="revised").commit for _ in range(2)] == [5, None]
    assert holds(ledger) == {FUTURE: 1010}
    assert ledger.positions().warnings == ()
    assert ledger.status().not_applied == ()
    assert ledger.check(as_of=EX) == []
    assert ledger.replay(EX).ok is True
    with refused("withdrawn", ledger=ledger):
        ledger.apply("111/2022", close=779)
    with refused("reverse", ledger=ledger):
        ledger.withdraw("115/2022", reason="r")
    assert ledger.actions("111/2022")[0].status == "withdrawn"
    ledger.announce(agl())
    assert [step.step for step in ledger.actions("111/2022")[0].history] == [
        "announced",
        "withdrawn",
        "announced",
    ]


def test_a_wrong_file_and_a_mistaken_cancel_are_undone(ledger):
    ledger.record([trade(100, id="T1")])
    ledger.record([trade(900, id="T2")])
    run(ledger, ratio(2, 1))
    undone = ledger.undo(2, reason="wrong file")
    assert holds(ledger) == {FUTURE: 200}
    assert holds(ledger, known_at=4) == {FUTURE: 2000}
    assert [(t.name, t.now) for t in undone.taken_back] == [("T2", "removed")]
    assert len(undone.restated) == 2
    assert ledger.undo(2, reason="again").commit is None
    assert ledger.record([trade(9, id="T2")]).warnings == ()
    ledger.undo(ledger.cancel("T1", reason="r").commit, reason="mistaken")
    assert holds(ledger) == {FUTURE: 218}
    assert ledger.replay(EX).ok is True
    assert ledger.verify().ok is True


def test_commits_on_one_fact_are_undone_latest_first(ledger):
    ledger.record([trade(5, id="T1")])
    ledger.record([trade(6, id="T1")], amend=True)
    ledger.cancel("T1", reason="r")
    with refused("commit 3 changed trade T1", ledger=ledger):
        ledger.undo(1, reason="r")
    for commit, expected in ((3, {FUTURE: 6}), (2, {FUTURE: 5}), (1, {})):
        ledger.undo(commit, reason="r")
        assert holds(ledger) == expected
    assert ledger.record([trade(6, id="T1")]).commit == 7


def test_the_corrections_of_an_undone_write_can_be_made_again(ledger):
    story = [
        trade(5, id="T1"),
        Amend(trade(6, id="T1"), report_id="R1"),
        trade(1, id="T2"),
        Cancel("T2"),
    ]
    ledger.undo(ledger.record(story).commit, reason="r")
    ledger.record(story[:1])
    ledger.record(story[1:3])
    assert holds(ledger) == {FUTURE: 7}


def test_a_price_and_a_membership_that_should_not_exist(ledger):
    price, member = (
        Price(date=EXPIRY, contract=FUTURE, price=1, size=1),
        Membership(account="A", member="M", clearing_member="C"),
    )
    ledger.record([trade(5)])
    ledger.expire(EXPIRY)
    ledger.record([price, member])
    ledger.record([replace(price, price=2)], amend=True)
    with refused("commit 4 changed price"):
        ledger.undo(3, reason="r")
    assert [ledger.undo(n, reason="r").restated[0].price_after for n in (4, 3)] == [1, None]
    assert held(ledger, member="M", as_of=LDT) == {}
    assert ledger.replay(EXPIRY).ok is True
    ledger.record([replace(price, price=2), replace(member, member="N")])
    assert held(ledger, member="N", as_of=LDT) == {"A": 5}
    assert ledger.end_of_day(EXPIRY, known_at=6)[0].price is None
    assert ledger.verify().ok


def test_an_undo_on_a_closed_day_moves_its_money(ledger):
    ledger.record([Price(date=LDT, contract=FUTURE, price=780, size=100)])
    ledger.record([trade(1)])
    ledger.close_day(LDT)
    assert [m.amount for m in ledger.undo(2, reason="r").money_moved] == [-100, 100]


@pytest.mark.parametrize(
    ("commit", "instead"), [(1, "withdraw X"), (2, "reverse X"), (3, "--amend"), (9, "latest is 3")]
)
def test_other_commits_name_their_own_way_out(ledger, commit, instead):
    run(ledger, ratio(2, 1))
    ledger.expire(EXPIRY)
    with refused(instead, ledger=ledger):
        ledger.undo(commit, reason="r")


def test_a_balance_amended_to_zero_blocks_nothing(ledger):
    balance = Balance(date=LDT, account="A", contract=FUTURE, quantity=5)
    ledger.record([balance])
    ledger.record([replace(balance, quantity=0)], amend=True)
    ledger.record([trade(3, on=MONDAY)])
    assert holds(ledger) == {FUTURE: 3}
    assert ledger.positions(as_of=MONDAY).warnings == ()


def test_a_break_is_blamed_only_on_what_could_have_caused_it(ledger):
    later = "20JUN24 AGL PHY"
    ledger.record([trade(100), trade(40, call(777)), trade(5, later, on="2024-03-01")])
    ledger.announce(agl())
    statement = [
        Holding("A", FUTURE, 101),
        Holding("A", call("769.35"), 40),
        Holding("A", later, 6),
        Holding("A", f"{FUTURE} 7P", 1),
    ]
    blamed = {b.contract for b in ledger.reconcile(statement, account="A") if b.explanation}
    assert blamed == {FUTURE, call(777), call("769.35")}


def test_a_share_code_that_is_used_again_years_later_is_not_closed(ledger):
    ledger.record([trade(1)])
    run(ledger, action("name_change", into="BHG"))
    assert warns(ledger.record([trade(1, on=EX)]), "closed")
    assert ledger.record([trade(1, "19JUN25 AGL PHY", on="2025-03-03")]).warnings == ()
