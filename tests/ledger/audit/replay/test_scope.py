"""Which contracts a day's replay depends on. The first test is the example in `scope.py`."""

from dataclasses import replace
from datetime import date

import pytest
from exdate import Ledger, Price
from exdate.domain.contracts import parse
from exdate.ledger.audit.replay.reading_plan import ReadingPlan

from tests.book import EX, LDT, action, agl, ratio, run, trade

FEBRUARY = date(2022, 2, 16)


@pytest.fixture
def ledger():
    with Ledger.open(":memory:") as ledger:
        ledger.record([trade(1, "16DEC21 AGL PHY", date(2021, 11, 1))])
        ledger.expire("2021-12-16")
        yield ledger


def scope_of(ledger, day):
    return ledger._database.read(lambda log: ReadingPlan(log, day, log.head.commit).scope)


def merger(old, new, id, ex_date):
    return action("merger", id, ex_date, underlying=old, into=new, resultant=1, source=1)


@pytest.mark.parametrize(
    ("code", "is_in_scope"),
    [
        ("15JUN22 AGL PHY", True),
        ("15JUN22 OLD PHY", True),
        ("16MAR22 BHG PHY", True),
        ("15JUN22 BHG PHY", False),
        ("16DEC21 AGL PHY", False),
    ],
)
def test_the_scope_is_what_expires_what_is_adjusted_and_its_predecessors(ledger, code, is_in_scope):
    run(ledger, merger("OLD", "AGL", "M", FEBRUARY))
    ledger.announce(agl())
    assert scope_of(ledger, EX).includes(parse(code)) is is_in_scope


def test_a_predecessors_predecessor_is_in_scope(ledger):
    run(ledger, merger("FIRST", "OLD", "A", date(2022, 1, 19)))
    run(ledger, merger("OLD", "AGL", "B", FEBRUARY))
    ledger.announce(agl())
    assert set(scope_of(ledger, EX).first_expiries) == {"FIRST", "OLD", "AGL"}


def test_an_overdue_action_brings_its_underlying_into_scope_until_it_is_applied(ledger):
    ledger.announce(ratio(2, 1, underlying="BHG", ex_date=LDT))
    assert scope_of(ledger, EX).has_whole("BHG")
    ledger.apply("X")
    assert not scope_of(ledger, EX).has_whole("BHG")


def test_only_an_underlying_that_no_action_links_is_worked_out_by_itself(ledger):
    run(ledger, merger("OLD", "NEW", "M", FEBRUARY))
    ledger.announce(agl())
    scope = scope_of(ledger, EX)
    names = ("AGL", "OLD", "NEW", "BHG")
    assert [name for name in names if scope.only_expires(parse(f"16MAR22 {name} PHY"))] == ["BHG"]


EXPIRING_CALL = "16MAR22 BHG PHY 700C"


def trade_the_expiring_call_and_end_flat(ledger):
    ledger.configure({"strict": True})
    bought = trade(1, EXPIRING_CALL, EX, price=79)
    ledger.record([bought, replace(bought, trade_id="BACK", buyer="B", seller="A")])
    ledger.record([Price(date=LDT, contract=EXPIRING_CALL, price=79, size=100)])
    ledger.announce(agl())


def missing_prices(findings):
    return [(f.contract, f.accounts) for f in findings if f.code == "missing_price"]


def test_a_replay_does_not_miss_a_price_for_which_a_later_future_stood_in(ledger):
    trade_the_expiring_call_and_end_flat(ledger)
    ledger.record([Price(date=EX, contract="15JUN22 BHG PHY", price=779, size=100)])
    assert missing_prices(ledger.check(as_of=EX)) == []
    assert missing_prices(ledger.replay(EX).findings) == []


def test_a_replay_of_the_whole_underlying_finds_that_no_future_has_a_price(ledger):
    trade_the_expiring_call_and_end_flat(ledger)
    ledger.announce(action("subdivision", "S", EX, underlying="BHG", resultant=2, source=1))
    assert missing_prices(ledger.replay(EX).findings) == [("16MAR22 BHG PHY", ("A", "B"))]


def test_a_replay_still_finds_that_an_expiring_future_which_is_held_has_no_price(ledger):
    trade_the_expiring_call_and_end_flat(ledger)
    ledger.record([trade(1, "16MAR22 BHG PHY", EX)])
    ledger.record([Price(date=EX, contract="15JUN22 BHG PHY", price=779, size=100)])
    assert missing_prices(ledger.replay(EX).findings) == [("16MAR22 BHG PHY", ("A", "B"))]
