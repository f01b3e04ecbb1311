"""What was back-dated, and whose it was: `journal --back-dated` and `amendments`."""

from dataclasses import replace

import pytest
from exdate import Abandonment, Cash, Distribution, GivenAllocation, Membership
from exdate.results import Holding

from tests.book import (
    EX,
    FUTURE,
    LDT,
    MONDAY,
    THURSDAY,
    call,
    price,
    ratio,
    run,
    trade,
    warning_codes,
    warns,
)

LATE = {"reason": "found late"}


def membership(account, member, start=None):
    return Membership(account=account, member=member, clearing_member=f"C{member}", start=start)


def fee(id, day, account="A", amount=-5):
    return Cash(cash_id=id, date=day, account=account, amount=amount, type="fee")


def back_dated(ledger, **query):
    lines = ledger.journal(back_dated=True, account="A", **query)
    return [(line.date, line.cause, line.reference) for line in lines]


def late(ledger, **query):
    rows = ledger.amendments(late=True, **query)
    return [(row.kind, row.id, row.date) for row in rows if row.old is None]


@pytest.fixture
def closed(ledger):
    """A is M's and B is N's. Commit 2 closes Monday, and commit 3 closes the LDT."""
    prices = [price(day, 780 + number) for number, day in enumerate((MONDAY, LDT, EX))]
    ledger.record([membership("A", "M"), membership("B", "N"), trade(10, on=MONDAY), *prices])
    ledger.close_day(MONDAY)
    ledger.close_day(LDT)
    return ledger


def test_a_trade_for_a_closed_day_is_back_dated_though_no_later_trade_exists(closed):
    closed.record([trade(1, on=LDT, id="LATE"), trade(1, on=EX, id="ON TIME")], **LATE)
    assert back_dated(closed) == [(LDT, "traded", "LATE")]
    assert back_dated(closed, known_at=3) == []
    assert back_dated(closed, to=MONDAY) == []
    closed.close_day(EX)
    assert back_dated(closed, from_=LDT) == [(LDT, "traded", "LATE")]


def test_the_adjustment_that_a_late_trade_causes_on_a_closed_day_is_back_dated(closed):
    run(closed, ratio(2, 1))
    closed.close_day(EX, insist=True, **LATE)
    assert back_dated(closed) == []
    commit = closed.record([trade(1, id="LATE")], **LATE).commit
    whole_commit = list(closed.journal(commit=commit))
    assert {line.date for line in whole_commit} == {LDT, EX}
    assert list(closed.journal(back_dated=True)) == whole_commit


def test_a_day_is_closed_only_between_its_close_and_the_undoing_of_it(ledger):
    ledger.record([price(MONDAY)])
    close = ledger.close_day(MONDAY).commit
    ledger.record([trade(1, on=MONDAY, id="WHILE CLOSED"), fee("C1", MONDAY, amount=0)], **LATE)
    ledger.undo(close, reason="closed too early")
    ledger.record([trade(1, on=MONDAY, id="WHILE OPEN"), fee("C2", MONDAY)])
    ledger.close_day(MONDAY)
    assert back_dated(ledger) == [(MONDAY, "traded", "WHILE CLOSED")]
    assert late(ledger) == [("cash", "C1", MONDAY)]


def test_late_adds_each_kind_of_record_that_is_first_made_for_a_closed_day(closed):
    option = call(700)
    closed.record(
        [
            fee("C1", LDT),
            price(MONDAY, 80, option),
            Distribution(date=LDT, contract=FUTURE, amount=1, type="dividend"),
            Abandonment(abandonment_id="AB", date=LDT, account="A", contract=option, quantity=1),
            membership("A", "N", LDT),
            trade(1, id="IN THE JOURNAL"),
            *(fee("OPEN", EX), price(EX, 80, option), membership("B", "M", EX)),
        ],
        **LATE,
    )
    closed.record_statement([Holding("A", FUTURE, 11), Holding("B", FUTURE, -11)], LDT)
    assert late(closed) == [
        ("abandonment", "AB", LDT),
        ("account", "A", LDT),
        ("cash", "C1", LDT),
        ("distribution", f"{LDT}:{FUTURE}:dividend", LDT),
        ("price", option, MONDAY),
        ("statement", str(LDT), LDT),
    ]
    assert closed.amendments() == []
    (row,) = closed.amendments(late=True, id="C1")
    assert (row.commit, row.actor, row.reason) == (4, "ops", "found late")
    assert row.change.startswith("Recorded late: cash C1 (fee of -5 to A")


def test_an_action_and_its_given_allocation_are_late_once_the_ex_date_is_closed(closed):
    run(closed, ratio(2, 1, id="ON TIME", underlying="SOL"))
    closed.close_day(EX)
    run(closed, ratio(2, 1), **LATE)
    given = GivenAllocation(action="X", account="A", contract=FUTURE, before=10, after=20)
    closed.record([given], **LATE)
    assert late(closed) == [("action", "X", EX), ("action", "X", EX), ("allocation", given.id, EX)]
    assert late(closed, member="M") == [("allocation", given.id, EX)]


def test_an_expiry_that_closes_no_contract_of_a_closed_day_is_not_late(closed):
    closed.expire(EX)
    assert late(closed) == []


@pytest.mark.parametrize("through", [LDT, THURSDAY])
def test_expiring_a_contract_after_its_day_was_closed_is_late(ledger, through):
    expiring = "15MAR22 AGL PHY"
    ledger.record([trade(1, expiring), price(LDT, contract=expiring)])
    ledger.close_day(LDT, insist=True, **LATE)
    ledger.expire(through, **LATE)
    assert late(ledger) == [("expiry", "expiry", through)]


def test_a_membership_with_no_start_is_late_only_for_an_account_with_a_closed_day(closed):
    closed.record([trade(1, buyer="OLD", seller=None), fee("C1", LDT, "PAID")], **LATE)
    closed.record([membership(account, "M") for account in ("OLD", "PAID", "NEW")], **LATE)
    assert late(closed)[1:] == [("account", "OLD", None), ("account", "PAID", None)]


def test_a_record_that_is_made_again_after_it_was_taken_back_is_late_again(closed):
    first = closed.record([fee("C1", LDT)], **LATE).commit
    closed.undo(first, reason="wrong file")
    closed.record([fee("C1", LDT)], **LATE)
    closed.record([fee("C1", LDT, amount=-6)], amend=True, **LATE)
    rows = closed.amendments(late=True)
    assert [(bool(row.old), bool(row.new)) for row in rows] == [
        (False, True),
        (True, False),
        (False, True),
        (True, True),
    ]
    assert closed.amendments() == [rows[1], rows[3]]


def test_the_back_dated_journal_says_that_other_records_were_late(closed):
    before = closed.journal(back_dated=True)
    closed.record([fee("C1", LDT)], **LATE)
    after = closed.journal(back_dated=True)
    assert list(before) == list(after) == []
    assert warning_codes(before) == []
    assert warns(after, "cash", "amendments --late")


def test_an_amendment_belongs_to_the_member_of_its_own_date(ledger):
    records = [trade(1, id="OLD"), fee("C1", LDT), trade(1, on=EX, id="NEW")]
    ledger.record([membership("A", "M"), membership("A", "N", EX), *records])
    for id in ("OLD", "C1", "NEW"):
        ledger.cancel(id, reason="in error")
    assert [row.id for row in ledger.amendments(member="M")] == ["OLD", "C1"]
    assert [row.id for row in ledger.amendments(clearing_member="CM", to=THURSDAY)] == ["OLD", "C1"]
    assert [row.id for row in ledger.amendments(member="N", account="A")] == ["NEW"]


def test_a_back_dated_move_is_listed_for_who_lost_the_account_and_who_gained_it(closed):
    closed.record([membership("A", "P", LDT)], **LATE)
    listed = {member: late(closed, member=member) for member in "MNP"}
    assert listed == {"M": [("account", "A", LDT)], "N": [], "P": [("account", "A", LDT)]}


def test_no_answer_at_a_commit_changes_after_later_amendments(closed):
    late_trade = trade(1, id="T2")
    closed.record([late_trade, fee("C1", LDT), membership("A", "N", LDT)], **LATE)
    commit = closed.record([replace(late_trade, quantity=2)], amend=True, **LATE).commit

    def answers():
        results = [
            closed.journal(back_dated=True, known_at=commit),
            closed.amendments(late=True, known_at=commit),
            closed.amendments(late=True, member="N", known_at=commit),
            closed.amendments(member="P", id="T3", known_at=commit),
            closed.journal(id="C1", actor="eve", known_at=commit),
            closed.prices(underlying="SOL", known_at=commit),
            closed.statement(EX, member="M", known_at=commit),
            closed.explain(EX, account="A", member="M", known_at=commit),
            closed.commits(limit=2, known_at=commit),
        ]
        return [(list(result), result.warnings) for result in results]

    before = answers()
    changes = [membership("A", "P", LDT), trade(1, id="T3"), price(EX, 1, "15JUN22 SOL PHY")]
    closed.record(changes, amend=True, actor="eve", **LATE)
    for id in ("T2", "C1"):
        closed.cancel(id, **LATE)
    closed.close_day(EX, insist=True, **LATE)
    assert answers() == before
