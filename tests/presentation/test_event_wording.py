from decimal import Decimal

from exdate import Price
from exdate.presentation.event_wording import describe_events

from tests.book import EX, FUTURE, LDT, agl, own_events, trade


def sentences(ledger, receipt):
    (commit,) = ledger.feed(after=receipt.commit - 1, limit=1)
    return describe_events(own_events(commit), "ZAR")


def test_movements_are_left_to_a_table(ledger):
    assert sentences(ledger, ledger.record([trade(10)])) == []


def test_an_action_is_named_by_its_headline(ledger):
    assert sentences(ledger, ledger.announce(agl())) == [
        "Announced 111/2022: AGL special dividend, LDT 2022-03-15, Ex-date 2022-03-16."
    ]


def test_withdrawing_a_closure_opens_the_market(ledger):
    closed = sentences(ledger, ledger.declare_closure(EX))
    opened = sentences(ledger, ledger.declare_closure(EX, withdraw=True))
    assert closed == ["Declared the market closed on 2022-03-16."]
    assert opened == ["Declared the market open on 2022-03-16."]


def test_settings_read_as_they_do_in_a_receipt(ledger):
    (sentence,) = sentences(ledger, ledger.configure({"strict": True}))
    assert "; strict yes; " in sentence
    assert "; approval none; " in sentence


def test_a_change_to_a_closed_day_gives_the_money_that_it_moved(ledger):
    price = Price(date=LDT, contract=FUTURE, price=Decimal(780), size=Decimal(100))
    ledger.record([trade(10), price])
    ledger.close_day(LDT)
    late = ledger.record([trade(1, price="779")], reason="late")
    assert f"Changed A's variation in {FUTURE} on 2022-03-15 by ZAR 100.00." in sentences(
        ledger, late
    )
