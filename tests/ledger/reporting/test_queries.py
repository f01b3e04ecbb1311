"""Positions, open interest, variation and reconciliation, and the warnings that come with them."""

from dataclasses import astuple, replace
from decimal import Decimal

from exdate import Membership, Price, Transfer
from exdate.results import Holding

from tests.book import (
    EX,
    FRIDAY,
    FUTURE,
    LDT,
    MONDAY,
    agl,
    book,
    call,
    held,
    holds,
    ratio,
    refused,
    run,
    trade,
    warns,
)


def price(day, figure, contract=FUTURE, size=None):
    return Price(date=day, contract=contract, price=Decimal(figure), size=size)


def member(account, name, clearer="CM", start=None):
    return Membership(account=account, member=name, clearing_member=clearer, start=start)


def day_of(ledger, day, **query):
    rows = ledger.end_of_day(day, account="A", **query)
    return {r.contract: (r.opening, r.quantity, r.value, r.variation) for r in rows}


def test_membership_is_the_one_in_force_on_the_date_and_known_at_the_commit(ledger):
    ledger.record(
        [trade(5), trade(7, "15JUN22 BHG PHY"), member("A", "M1"), member("B", "M1", "CM2")]
    )
    ledger.record([member("A", "M2", start=EX)])
    assert (
        held(ledger, member="M1", as_of=LDT)
        == held(ledger, member="M1", known_at=1)
        == {"A": 5, "B": -5}
    )
    assert held(ledger, member="M1", as_of=EX) == held(ledger, clearing_member="CM2") == {"B": -5}
    assert held(ledger, member="M2", clearing_member="CM2") == {}
    assert holds(ledger, underlying="bhg") == {"15JUN22 BHG PHY": 7}


def test_open_interest_by_contract_and_by_member(ledger):
    ledger.record([*book(A=5, B=-2, C=-4), member("A", "M"), member("B", "M")])
    assert [astuple(row) for row in ledger.open_interest()] == [(None, FUTURE, 5, 6, -1)]
    rows = ledger.open_interest(by="member")
    assert [astuple(row) for row in rows] == [(None, FUTURE, 0, 4, -4), ("M", FUTURE, 5, 2, 3)]
    assert warns(rows, "no member")


def test_a_split_has_no_variation(ledger):
    ledger.record([trade(100, on=MONDAY), price(LDT, 30000, size=1), price(EX, 3000)])
    run(ledger, ratio(10, 1))
    assert day_of(ledger, EX) == {FUTURE: (100, 1000, 3_000_000, 0)}


def test_variation_counts_the_days_trades_at_their_prices(ledger):
    ledger.record(
        [trade(10, on=MONDAY), price(MONDAY, 700, size=100), price(LDT, "710.50"), member("A", "M")]
    )
    ledger.record([trade(4, price="705", id="T"), trade(1, buyer="B", seller="A", price="712")])
    # 100 * (10 * 10.50 + 4 * 5.50 + 1 * 1.50)
    assert day_of(ledger, LDT) == {FUTURE: (10, 13, 923_650, 12_850)}
    ledger.cancel("T", reason="r")
    assert day_of(ledger, LDT)[FUTURE][3] == 10_650
    assert day_of(ledger, LDT, known_at=2)[FUTURE][3] == 12_850
    assert ledger.end_of_day(LDT)[0].clearing_member == "CM"


def test_a_new_series_has_its_old_ones_size(ledger):
    ledger.record(
        [
            trade(10, call(200), MONDAY),
            price(LDT, 20, call(200), 100),
            price(FRIDAY, 6, call(50)),
            price(EX, 11, call(100)),
        ]
    )
    run(ledger, ratio(2, 1))
    run(ledger, ratio(2, 1, id="Y", ex_date=FRIDAY))
    assert day_of(ledger, EX) == {
        call(200): (10, 0, 0, -20_000),
        call(100): (0, 20, 22_000, 22_000),
    }
    assert day_of(ledger, FRIDAY)[call(50)] == (0, 40, 24_000, 24_000)


def test_a_missing_figure_is_left_empty_with_a_warning(ledger):
    ledger.record([trade(10, on=MONDAY), price(LDT, 700)])
    assert day_of(ledger, LDT) == {FUTURE: (10, 10, None, None)}
    assert warns(ledger.end_of_day(LDT), "contract size", FUTURE)
    ledger.record([price(LDT, 700, size=1)], amend=True)
    assert day_of(ledger, LDT) == {FUTURE: (10, 10, 7000, None)}
    assert warns(ledger.end_of_day(LDT), "settlement price on 2022-03-14")
    moved = Transfer(
        transfer_id="X", date=LDT, contract=FUTURE, quantity=1, from_account="A", to_account="C"
    )
    ledger.record([price(MONDAY, 699), moved])
    assert day_of(ledger, LDT) == {FUTURE: (10, 9, 6300, None)}
    ledger.record([replace(moved, price=700)], amend=True)
    assert day_of(ledger, LDT) == {FUTURE: (10, 9, 6300, 10)}
    assert ledger.end_of_day(LDT).warnings == ()


def test_reconcile_lists_each_break_and_recognises_a_missed_adjustment(ledger):
    ledger.record([trade(100), trade(40, call(777))])
    before = ledger.positions(account="A")
    ledger.announce(agl())
    assert (
        "not applied"
        in ledger.reconcile([Holding("A", FUTURE, 101)], contract=FUTURE, account="A")[
            0
        ].explanation
    )
    ledger.apply("111/2022", close=779)
    lacks = "the statement lacks the adjustment for 111/2022"
    assert [
        astuple(b) for b in ledger.reconcile([*before, Holding("Z", FUTURE, 1)], account="A")
    ] == [
        ("A", FUTURE, 101, 100, 1, lacks),
        ("A", call("769.35"), 40, 0, 40, lacks),
        ("A", call(777), 0, 40, -40, lacks),
    ]
    assert ledger.reconcile(before, account="A", as_of=LDT) == []
    wrong = ledger.reconcile([*ledger.positions(), Holding("B", FUTURE.lower(), 3)])
    assert [astuple(b) for b in wrong] == [("B", FUTURE, -101, -98, -3, None)]
    assert warns(wrong, "added up")


def test_reconcile_recognises_several_missed_steps(ledger):
    ledger.record([trade(10)])
    run(ledger, ratio(2, 1))
    run(ledger, ratio(3, 1, id="Y", ex_date=FRIDAY))
    (found,) = ledger.reconcile([Holding("A", FUTURE, 10)], account="A")
    assert found.explanation.endswith("the adjustment for X and the adjustment for Y")


def test_a_series_that_is_simply_left_out_is_not_blamed_on_an_adjustment(ledger):
    ledger.record([trade(100), trade(40, call(777))])
    run(ledger, agl())
    (found,) = ledger.reconcile([Holding("A", FUTURE, 101)], account="A")
    assert (found.contract, found.explanation) == (call("769.35"), None)


def test_a_mistyped_filter_gives_no_false_all_clear(ledger):
    ledger.record([trade(1), trade(1, buyer="B", seller="A")])
    assert ledger.positions(account="A").warnings == ()
    assert warns(ledger.positions(account="a"), "match no")
    with refused("match nothing"):
        ledger.reconcile([Holding("A", FUTURE, 5)], account="a")


def test_answers_warn_of_an_action_that_is_due_and_not_applied(ledger):
    ledger.record([trade(100), trade(1, "15SEP22 AGL PHY", EX)])
    ledger.announce(agl())
    due = [
        ledger.positions(),
        ledger.open_interest(as_of=EX),
        ledger.end_of_day(EX),
        ledger.expire("2022-06-15", dry_run=True),
    ]
    assert all(warns(answer, "111/2022", "not applied") for answer in due)
    assert (
        ledger.positions(as_of=LDT).warnings
        == ledger.positions(contract="15SEP22 AGL PHY").warnings
        == ()
    )
    ledger.apply("111/2022", close=779)
    assert ledger.positions().warnings == ()


def test_an_overdue_action_matters_if_anyone_held_the_contract_on_its_ldt(ledger):
    flat, later = "15SEP22 AGL PHY", "15DEC22 AGL PHY"
    ledger.record([trade(1), trade(2, flat), trade(2, flat, buyer="B", seller="A")])
    ledger.record([trade(3, code, EX, buyer=code[2:5]) for code in (FUTURE, flat, later)])
    announced = ledger.announce(agl()).commit
    ledger.record([trade(4, later, MONDAY)])
    for known_at, warned in ((announced, ["JUN"]), (None, ["JUN", "DEC"])):
        answers = {a: ledger.positions(account=a, known_at=known_at) for a in ("JUN", "SEP", "DEC")}
        assert [a for a, answer in answers.items() if warns(answer, "not applied")] == warned


def test_a_filter_that_matched_nothing_at_a_commit_still_does_so_later(ledger):
    ledger.record([trade(1)])
    ledger.record([trade(1, buyer="Z")])
    assert warns(ledger.positions(account="Z", known_at=1), "match no")
    assert ledger.positions(account="Z", as_of=MONDAY).warnings == ()
    with refused("match nothing"):
        ledger.reconcile([], account="Z", known_at=1)
