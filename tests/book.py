"""A small vocabulary for scenarios. The Ex-date is Wednesday 16 March 2022."""

from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from itertools import count

import pytest
from exdate import Action, ExdateError, Price, Trade, events

MONDAY, LDT, EX, THURSDAY, FRIDAY = (date(2022, 3, day) for day in range(14, 19))
EXPIRY = date(2022, 6, 15)
FUTURE = "15JUN22 AGL PHY"
_ids = count(1)


def call(strike, underlying="AGL"):
    return f"15JUN22 {underlying} PHY {strike}C"


def trade(quantity, contract=FUTURE, on=LDT, buyer="A", seller="B", id=None, price="779"):
    return Trade(
        trade_id=id or f"auto{next(_ids)}",
        trade_date=on,
        contract=contract,
        quantity=quantity,
        price=Decimal(price),
        buyer=buyer,
        seller=seller,
    )


def book(contract=FUTURE, on=LDT, **quantities):
    """One-sided trades that give each account its quantity."""
    return [
        trade(abs(q), contract, on, *((account, None) if q > 0 else (None, account)))
        for account, q in quantities.items()
    ]


def price(day, amount=779, contract=FUTURE, size=100):
    """A settlement price, with the contract's size."""
    return Price(date=day, contract=contract, price=Decimal(amount), size=Decimal(size))


def action(kind, id="X", ex_date=EX, underlying="AGL", **terms):
    heading = {"id": id, "kind": kind, "underlying": underlying, "ex_date": ex_date}
    return Action.from_terms(heading | terms)


def agl(**terms):
    """At a close of 779 its factors are 1.00995 and 0.99015."""
    amounts = {"special_dividend": "7.49885", "cash_dividend": "17.697286"}
    return action("special_dividend", **{"id": "111/2022", **amounts, **terms})


def ratio(resultant, source, **terms):
    kind = "subdivision" if resultant > source else "consolidation"
    return action(kind, resultant=resultant, source=source, **terms)


def run(ledger, terms, **inputs):
    ledger.announce(terms)
    return ledger.apply(terms.id, **({"close": 779} if "close" in terms.needs else {}) | inputs)


def held(ledger, contract=FUTURE, **query):
    """Quantities by account, in one contract."""
    return {p.account: p.quantity for p in ledger.positions(contract=contract, **query)}


def holds(ledger, account="A", **query):
    """Quantities by contract, for one account."""
    return {p.contract: p.quantity for p in ledger.positions(account=account, **query)}


@contextmanager
def refused(*words, ledger=None):
    """The block must be refused, naming all these words, and leave the ledger as it was."""
    before = ledger and (ledger.status(), ledger.positions())
    with pytest.raises(ExdateError) as caught:
        yield caught
    assert [word for word in words if word not in str(caught.value)] == [], caught.value
    assert before == (ledger and (ledger.status(), ledger.positions()))


def warns(result, *words):
    return any(all(word in warning for word in words) for warning in result.warnings)


def own_events(commit):
    """A commit's events, without the calendar's years. Which those are depends on today's date."""
    return [event for event in commit.events if not isinstance(event, events.CalendarRecorded)]


def finding_codes(ledger, **query):
    return [finding.code for finding in ledger.check(**query)]


def warning_codes(result):
    return [warning.code for warning in result.warnings]
