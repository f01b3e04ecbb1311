"""The regulator's questions. The reference model checks their figures on random histories."""

import json
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from exdate import Ledger, Membership, Price, Transfer
from exdate.ledger.view import paging

from tests.book import EX, FRIDAY, FUTURE, LDT, MONDAY, THURSDAY, book, refused, trade, warns


def member(account, name, start=None):
    return Membership(account=account, member=name, clearing_member=f"C{name}", start=start)


def columns(lines, *fields):
    return [tuple(getattr(line, field) for field in fields) for line in lines]


def test_the_journal_names_the_other_side_and_what_was_undone(ledger):
    first = trade(10, id="T1", seller="B:1")
    ledger.record([first])
    ledger.record([replace(first, seller="C")], amend=True, actor="eve", reason="wrong client")
    give_up = {"date": LDT, "contract": FUTURE, "from_account": "A", "to_account": "D"}
    ledger.record([Transfer(transfer_id="T1", quantity=4, gives_up="T1", **give_up)])
    assert columns(
        ledger.journal(), "cause", "account", "quantity", "counterparty", "undone_by"
    ) == [
        ("traded", "A", 10, "C", None),
        ("traded", "B:1", -10, "A", 2),
        ("amended", "B:1", 10, "A", None),
        ("traded", "C", -10, "A", None),
        ("given_up", "A", -4, "D", None),
        ("taken_up", "D", 4, "A", None),
    ]
    assert columns(ledger.journal(account="A", known_at=1), "counterparty") == [("B:1",)]
    assert columns(ledger.journal(actor="eve"), "reason") == [("wrong client",)] * 2
    assert list(ledger.journal(commit=2)) == list(ledger.journal(actor="eve"))
    assert columns(ledger.changes(1, account="B:1"), "before", "after") == [(-10, 0)]
    trades = ledger.journal(cause="traded")
    assert len(list(trades)) == 3 and warns(trades, "undone_by")


def test_a_members_lines_are_those_dated_while_the_account_was_theirs(ledger):
    ledger.record([member("A", "M"), member("A", "N", EX), trade(1), trade(2, on=EX)])
    assert columns(ledger.journal(member="M"), "quantity", "member") == [(1, "M")]
    assert columns(ledger.journal(clearing_member="CN"), "quantity", "member") == [(2, "N")]
    days = ledger.end_of_day(MONDAY, to=date(2022, 3, 21), member="N")
    assert columns(days, "date", "quantity", "commit") == [
        (d, 3, 1) for d in (EX, THURSDAY, FRIDAY)
    ]
    assert columns(ledger.accounts(), "member", "start", "end") == [
        ("M", None, LDT),
        ("N", EX, None),
    ]
    assert warns(ledger.accounts(as_of=EX), "no member: B")
    nobody = ledger.journal(member="m")
    assert not nobody and warns(nobody, "match no position")


def test_an_account_that_was_moved_since_is_a_change_for_both_members(ledger):
    ledger.record([member("A", "M"), member("B", "M"), trade(1)])
    assert warns(ledger.large_positions(by="member", account="A"), "only a part")
    ledger.record([member("A", "N", MONDAY)])
    changes = [columns(ledger.changes(1, as_of=LDT, member=m), "before", "after") for m in "MN"]
    assert changes == [[(1, 0)], [(0, 1)]]


def test_a_cancelled_date_does_not_make_later_trades_back_dated(ledger):
    for day, id in ((LDT, "T1"), (FRIDAY, "TYPO"), (EX, "T2")):
        ledger.record([trade(1, on=day, id=id)])
    ledger.cancel("TYPO", reason="r")
    ledger.record([trade(1, on=EX, id="T3"), trade(1, on=MONDAY, id="T4")])
    assert columns(ledger.journal(back_dated=True, account="A"), "reference") == [("T4",), ("T2",)]


def test_a_share_is_of_the_whole_book_and_is_compared_exactly(ledger):
    ledger.record([*book(A=50_000, B=49_999, C=900_001, D=-7), member("A", "M"), member("D", "M")])
    large = ledger.large_positions(5)
    assert columns(large, "holder", "share") == [("C", Decimal("90.0001")), ("A", 5)]
    assert columns(ledger.large_positions("4.9", account="B"), "open_interest") == [(1_000_000,)]
    by_member = ledger.large_positions(1, by="member")
    assert columns(by_member, "holder", "long", "short") == [(None, 950_000, 0), ("M", 50_000, 7)]
    assert warns(by_member, "no member")


def test_a_long_answer_comes_in_parts_that_show_one_commit(ledger, monkeypatch, db, exdate):
    monkeypatch.setattr(paging, "ROWS_IN_A_PAGE", 2)
    ledger.record([trade(1, on=day) for day in (MONDAY, LDT, EX)])
    lines = iter(ledger.journal())
    first = next(lines)
    ledger.record([trade(9, on=EX)])
    assert columns([first, *lines], "quantity") == [(1,), (-1,)] * 3
    assert len(json.loads(exdate("journal", "--format", "json", "--db", db).out)) == 8


def test_an_answer_is_refused_once_its_commit_is_rolled_back(engine):
    with engine.connect() as connection:
        ledger = Ledger.open(connection)
        ledger.record([trade(1)])
        lines = ledger.journal()
        connection.rollback()
        ledger.record([trade(2)])
        with refused("no longer"):
            list(lines)


@pytest.mark.parametrize(
    ("ask", "word"),
    [
        (lambda ledger: ledger.journal(cause="trade"), "traded"),
        (lambda ledger: ledger.journal(from_=EX, to=LDT), "after"),
        (lambda ledger: ledger.journal(commit=2), "no commit"),
        (lambda ledger: ledger.changes(1, known_at=0), "after"),
        (lambda ledger: ledger.large_positions(101), "percentage"),
        (lambda ledger: ledger.large_positions(5.0), "float"),
        (lambda ledger: ledger.end_of_day(EX, to=LDT), "after"),
    ],
)
def test_a_question_that_makes_no_sense_is_refused(ledger, ask, word):
    ledger.record([trade(1)])
    with refused(word):
        ask(ledger)


def test_a_closed_day_whose_prices_were_taken_back_is_still_a_finding(ledger):
    ledger.record([trade(1), Price(date=LDT, contract=FUTURE, price=779, size=100)])
    ledger.close_day(LDT)
    wrong = ledger.record([Price(date=EX, contract=FUTURE, price=1)]).commit
    ledger.close_day(EX)
    ledger.undo(wrong, reason="the wrong file")
    assert columns(ledger.check(), "code", "date") == [("missing_price", EX)]
    assert warns(ledger.statement(MONDAY), "before the first close")
