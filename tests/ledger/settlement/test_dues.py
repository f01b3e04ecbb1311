"""A statement that a bank can pay, to the right party, with its working."""

from contextlib import nullcontext
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from exdate import Cash, Distribution, Membership

from tests.book import (
    EX,
    FRIDAY,
    LDT,
    MONDAY,
    THURSDAY,
    agl,
    price,
    refused,
    run,
    trade,
    warns,
)

CFD = "16MAR23 AGL CSH CFD RODI"
WEEK = (MONDAY, LDT, EX, THURSDAY, FRIDAY)


def fee(id, day, amount, account="A"):
    return Cash(cash_id=id, date=day, account=account, amount=Decimal(amount), type="fee")


def member(name, clearer, start=None):
    return Membership(account="A", member=name, clearing_member=clearer, start=start)


def dues(ledger, day, by="account", **query):
    return {getattr(x, by): x.due for x in ledger.statement(day, by=by, **query) if x.due}


@pytest.fixture
def paid(ledger):
    """A has been paid 10,000, through M1 and C1, for the day whose price is commit 2."""
    ledger.record([trade(10, on=MONDAY, price=150, seller=None, id="T"), member("M1", "C1")])
    ledger.record([price(LDT, 160)])
    ledger.record([price(MONDAY, 150), *(price(day, 160) for day in WEEK[2:])])
    ledger.close_day(MONDAY)
    ledger.close_day(LDT)
    return ledger


def test_parts_of_a_cent_are_carried(ledger):
    ledger.record([fee(str(day), day, "0.004") for day in WEEK])
    for day in WEEK:
        ledger.close_day(day)
    period = ledger.statement(MONDAY, to=FRIDAY)
    assert [str(row.payable) for row in period] == ["0", "0.01", "0", "0.01", "0"]
    assert [(row.date, row.commit) for row in period] == [(d, n) for n, d in enumerate(WEEK, 2)]
    assert period.rounding == 0
    assert ledger.statement(MONDAY).rounding == Decimal("0.004")
    assert period.closes[-1].hash == ledger.status().hash


def test_cash_is_amended_cancelled_and_undone_as_a_trade_is(paid):
    paid.record([fee("F", LDT, -5)], reason="late")
    with refused("--amend", ledger=paid):
        paid.record([fee("F", LDT, -6)])
    paid.record([fee("F", EX, -6)], amend=True, reason="other day")
    (row,) = paid.statement(EX)
    assert (row.cash, row.correction, row.due) == (-6, 0, -6)
    cancelled = paid.cancel("F", reason="waived").commit
    assert paid.record([fee("F", EX, -6)]).commit is None
    assert dues(paid, EX) == {}
    paid.undo(cancelled, reason="not waived")
    assert dues(paid, EX) == {"A": -6}
    assert paid.rebuild() == paid.verify()


def test_tables_of_cash_take_corrections_and_cents(paid, folder):
    rows = [f"F1,{EX},A,-500,fee,New", f"F1,{EX},A,(600),fee,Amend", f"F2,{EX},A,1,fee,New"]
    lines = ["Cash ID,Date,Account,Amount,Type,Status", *rows, "F2,,,,,Cancelled"]
    (folder / "c.csv").write_text("\n".join(lines))
    for commit in (6, None):
        assert paid.import_files("c.csv", layout={"price_unit": "cents"}).commit == commit
    assert dues(paid, EX) == {"A": -6}


def test_a_cfds_dividend_is_distributed_on_what_was_held_on_ldt(ledger):
    ledger.record([trade(500, CFD), price(LDT, 779, CFD, 1), price(EX, 755, CFD, 1)])
    run(ledger, agl())
    assert [f.code for f in ledger.check()] == ["undistributed_dividend"]
    dividend = Distribution(date=EX, contract=CFD, amount=Decimal(1770), type="dividend")
    ledger.record([dividend])
    assert [f.code for f in ledger.check()] == ["dividend_differs", "implausible_price"]
    ledger.record([replace(dividend, amount=Decimal("17.7"))], amend=True)
    ledger.close_day(EX)
    assert list(ledger.check()) == []
    assert [x.cash for x in ledger.statement(EX)] == [8850, -8850]
    late = ledger.record([trade(10, CFD)], reason="late")
    assert [x.amount for x in late.money_moved if x.cause == "distribution"] == [177, -177]
    assert ledger.replay(EX).findings == ()


def test_a_corrected_clearer_takes_over_what_was_paid(paid):
    paid.record([member("M1", "C3")], amend=True, reason="wrong clearer")
    paid.close_day(EX)
    assert dues(paid, EX, "clearing_member") == {"C1": -10_000, "C3": 10_000}
    assert dues(paid, EX) == {}
    assert [x.amount for x in paid.explain(EX, account="A", clearing_member="C1")] == [-10_000]


def test_a_correction_is_billed_to_the_member_that_was_paid(paid):
    paid.record([member("M3", "C1", EX)])
    paid.cancel("T", reason="busted")
    assert dues(paid, EX, "member") == {"M1": -10_000}
    assert dues(paid, EX, member="M1") == {"A": -10_000}
    assert dues(paid, EX, member="M3") == {}


def test_a_figure_that_goes_missing_moves_nothing_until_it_is_known(paid):
    paid.close_day(EX)
    paid.undo(2, reason="doubtful")
    paid.close_day(THURSDAY)
    assert dues(paid, THURSDAY) == {}
    assert {f.code for f in paid.check()} == {"missing_price"}
    paid.record([price(LDT, 161)], reason="confirmed")
    assert [(x.date, x.amount) for x in paid.explain(FRIDAY, account="A") if x.commit] == [
        (LDT, 1000),
        (EX, -1000),
    ]


def test_explain_is_as_known_at_the_close_and_says_that_it_changed(paid):
    paid.record([trade(2, price=155, seller=None, id="L")], reason="late")
    (line,) = lines = paid.explain(LDT, account="A")
    assert (line.cause, line.quantity, line.price, line.settlement) == ("carried", 10, 150, 160)
    for answer in (lines, paid.statement(LDT), paid.end_of_day(LDT)):
        assert warns(answer, "changed after its close", "commit 6")
    _, late = paid.explain(EX, account="A")
    assert (late.cause, late.amount, late.commit, late.reason) == ("correction", 1000, 6, "late")


def test_only_a_last_close_with_nothing_due_is_undone(ledger):
    ledger.record([trade(1, price=700), price(LDT, 779)])
    for day in (date(2021, 3, 15), date(2021, 3, 15)):
        ledger.undo(ledger.close_day(day).commit, reason="a year early")
    assert ledger.status(known_at=2).closed_through == date(2021, 3, 15)
    commit = ledger.close_day(LDT).commit
    with refused("something was due", ledger=ledger):
        ledger.undo(commit, reason="never mind")
    assert ledger.rebuild() == ledger.verify()


def test_a_closure_on_a_day_with_business_is_ambiguous(ledger):
    ledger.record([trade(1), price(EX, 779)])
    assert warns(ledger.declare_closure(LDT), "seems to have been open")
    ledger.configure("jse")
    with refused("seems to have been open", ledger=ledger):
        ledger.declare_closure(EX)
    assert not ledger.declare_closure(FRIDAY).warnings


@pytest.mark.parametrize(
    ("heading", "due"),
    [
        ("Fee (cents)", -6),
        ("Amount (R)", -600),
        ("Amount ($)", None),
        ("Amount in USD", None),
        ("Amount (%)", None),
    ],
)
def test_an_amounts_heading_may_give_its_unit(paid, folder, heading, due):
    (folder / "c.csv").write_text(f"cash_id,date,account,{heading},type\nF,{EX},A,-600,fee")
    with refused(heading) if due is None else nullcontext():
        paid.import_files("c.csv", layout={"columns": {"amount": heading}})
    assert dues(paid, EX).get("A") == due


def test_funding_is_no_dividend_and_cash_needs_a_clearer(ledger):
    ledger.configure({"book": "market"})
    ledger.record([trade(500, CFD), price(LDT, 779, CFD, 1), price(EX, 755, CFD, 1)])
    ledger.record([member("M", "C"), replace(member("M", "C"), account="B"), fee("F", EX, 9, "a")])
    run(ledger, agl())
    ledger.record([Distribution(date=EX, contract=CFD, amount=Decimal("-0.15"), type="funding")])
    assert [f.code for f in ledger.check()] == ["no_clearer", "undistributed_dividend"]


def test_a_day_before_the_first_close_says_that_it_is_not_paid(paid):
    assert warns(paid.record([fee("F", date(2022, 3, 10), -7)]), "never paid")
    assert warns(paid.statement("2022-03-10"), "pays nothing for it")
