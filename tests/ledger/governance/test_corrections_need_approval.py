"""With "corrections" in the setting `approval`, nobody changes what is recorded alone."""

from dataclasses import replace
from pathlib import Path

import pytest
from exdate import (
    Abandonment,
    Amend,
    Balance,
    Cancel,
    Cash,
    Distribution,
    GivenAllocation,
    Membership,
    Price,
)
from exdate.results import Holding

from tests.book import (
    EX,
    FRIDAY,
    FUTURE,
    LDT,
    MONDAY,
    THURSDAY,
    action,
    agl,
    call,
    price,
    refused,
    trade,
    warning_codes,
)

CFD = "16MAR23 AGL CSH CFD RODI"
TRADE = trade(100, id="T")
BALANCE = Balance(date=MONDAY, account="C", contract=FUTURE, quantity=7)
FEE = Cash(cash_id="F", date=THURSDAY, account="D", amount="-5", type="fee")
DIVIDEND = Distribution(date=EX, contract=CFD, amount="2", type="dividend")
ABANDONMENT = Abandonment(abandonment_id="AB", date=LDT, account="A", contract=call(7), quantity=1)
ALLOCATION = GivenAllocation(action="111/2022", account="A", contract=FUTURE, before=100, after=102)
GONE = trade(3, id="GONE")
COLUMNS = "trade_id,trade_date,contract,quantity,price,buyer,seller,action"


def membership(account, member, start=None):
    return Membership(account=account, member=member, clearing_member="CM", start=start)


def split(id, resultant=2):
    return action("subdivision", id=id, underlying=id, resultant=resultant, source=1)


def file_with(row):
    Path("rows.csv").write_text(f"{COLUMNS}\n{row}\n")
    return "rows.csv"


@pytest.fixture
def ledger(ledger, folder):
    """Something of every kind is recorded. Commit 1 has only a price, which can be undone."""
    ledger.record([price(MONDAY)])
    memberships = [membership("A", "M1"), membership("D", "M1")]
    one_side = trade(1, id="HALF", on=EX, buyer="E", seller=None)
    entries = [TRADE, GONE, one_side, BALANCE, trade(2, call(7))]
    ledger.record([*entries, price(LDT), FEE, DIVIDEND, ABANDONMENT, *memberships])
    ledger.cancel("GONE", reason="busted")
    for terms in (agl(), split("SOL"), split("BHG")):
        ledger.announce(terms)
    ledger.apply("111/2022", close=779)
    ledger.withdraw("BHG", reason="called off")
    ledger.declare_closure("2022-04-05")
    ledger.expire(THURSDAY)
    ledger.record_statement([Holding("A", FUTURE, 90)], LDT, account="A")
    return ledger


def write(method, *arguments, **options):
    return lambda ledger, **more: getattr(ledger, method)(*arguments, **options, **more)


def record(*records, **options):
    return write("record", records, **options)


def import_row(row):
    return lambda ledger, **more: ledger.import_files(file_with(row), **more)


def statement(quantity, day=LDT, account="A"):
    return write("record_statement", [Holding(account, FUTURE, quantity)], day, account=account)


CORRECTIONS = {
    "a trade amended by flag": record(replace(TRADE, quantity=1), amend=True),
    "a trade amended by instruction": record(Amend(replace(TRADE, quantity=1))),
    "a trade amended by a status column": import_row(f"T,{LDT},{FUTURE},1,779,A,B,amend"),
    "a trade cancelled in a file": import_row("T,,,,,,,cancel"),
    "a trade cancelled among records": record(Cancel("T")),
    "a trade cancelled by its id": write("cancel", "T"),
    "a cancelled trade booked again": record(Cancel("GONE"), replace(GONE, quantity=9)),
    "a balance emptied": record(replace(BALANCE, quantity=0), amend=True),
    "a price amended": record(price(LDT, 780), amend=True),
    "a size amended": record(price(LDT, size=10), amend=True),
    "a membership amended": record(membership("A", "M2"), amend=True),
    "a move that takes a trade along": record(membership("A", "M2", LDT)),
    "a move that takes cash along": record(membership("D", "M2", THURSDAY)),
    "cash amended": record(Amend(replace(FEE, amount=0))),
    "cash cancelled": write("cancel", "F"),
    "a distribution amended": record(replace(DIVIDEND, amount=3), amend=True),
    "an abandonment amended": record(replace(ABANDONMENT, quantity=2), amend=True),
    "a first given allocation": record(ALLOCATION),
    "a freeze": write("freeze", "111/2022"),
    "terms amended": write("announce", split("SOL", 3), amend=True),
    "a reversal": write("reverse", "111/2022"),
    "a withdrawal": write("withdraw", "SOL"),
    "a withdrawn action announced again": write("announce", split("BHG")),
    "an undo": write("undo", 1),
    "a declaration withdrawn": write("declare_closure", "2022-04-05", withdraw=True),
    "an expiry moved back": write("expire", EX, amend=True),
    "lapsed options exercised": write("expire", THURSDAY, exercise=True),
    "a statement replaced": statement(100),
    "a statement replaced by a wider one": write("record_statement", [], LDT),
    "the setting emptied": write("configure", {"approval": []}),
    "the setting replaced by a preset": write("configure", "jse"),
}
NEW_RECORDS = {
    "a day's records": record(trade(1, on=FRIDAY), price(FRIDAY), replace(FEE, cash_id="G")),
    "repeats with the flag to amend": record(TRADE, FEE, price(LDT), price(EX), amend=True),
    "a late trade that restates an action": record(trade(100)),
    "a trade's other side": record(trade(1, id="HALF", on=EX, buyer=None)),
    "a new trade with its amendment": record(trade(1, id="N"), Amend(trade(2, id="N"))),
    "an open interest": record(Price(date=LDT, contract=FUTURE, price=None, open_interest=100)),
    "a first membership": record(membership("B", "M2", MONDAY)),
    "a move after the last entry": record(membership("A", "M2", EX)),
    "a new action": write("announce", split("NPN")),
    "an application": write("apply", "SOL"),
    "a declaration": write("declare_closure", "2022-04-06"),
    "a later expiry": write("expire", FRIDAY, exercise=True),
    "a statement for another account": statement(-100, account="B"),
    "a statement for another day": statement(100, day=EX),
}


@pytest.mark.parametrize("name", CORRECTIONS)
def test_a_correction_waits_for_a_second_person(ledger, name):
    ledger.configure({"approval": ["corrections"]})
    with refused("--propose", ledger=ledger) as caught:
        CORRECTIONS[name](ledger, reason="r")
    assert caught.value.code == "approval_required"
    number = CORRECTIONS[name](ledger, reason="r", propose=True).proposal
    assert "repeat" not in {line.change for line in ledger.proposal(number)[-1:]}
    assert ledger.approve(number, actor="risk").commit == number + 1


@pytest.mark.parametrize("name", NEW_RECORDS)
def test_a_new_record_is_no_correction(ledger, name):
    ledger.configure({"approval": ["corrections"]})
    assert NEW_RECORDS[name](ledger).commit


def test_a_move_into_a_closed_day_is_a_correction_although_nothing_was_traded(ledger):
    ledger.record([price(EX), membership("IDLE", "M1")])
    ledger.close_day(EX, insist=True, reason="r")
    ledger.configure({"approval": ["corrections"]})
    with refused("corrections", ledger=ledger):
        ledger.record([membership("IDLE", "M2", EX)], reason="r")


@pytest.mark.parametrize(
    "emptied", [replace(FEE, amount=0), replace(BALANCE, quantity=0), replace(TRADE, seller="A")]
)
def test_an_amendment_to_nothing_is_warned_of_where_only_cancel_is_listed(ledger, emptied):
    assert "doubtful_correction" not in warning_codes(
        ledger.record([emptied], amend=True, dry_run=True)
    )
    ledger.configure({"approval": ["cancel"]})
    receipt = ledger.record([emptied], amend=True)
    assert receipt.commit
    assert "doubtful_correction" in warning_codes(receipt)
