"""The rounding account, which takes the odd contracts that keep a whole market in balance.

At a factor of 1.00995, longs of 50 stay as they are, and a short of 100 becomes 101.
"""

from decimal import Decimal

import pytest
from exdate import GivenAllocation, Membership, Price

from tests.book import (
    EX,
    FUTURE,
    LDT,
    THURSDAY,
    agl,
    call,
    finding_codes,
    held,
    price,
    ratio,
    run,
    trade,
    warning_codes,
    warns,
)

ID = "111/2022"


@pytest.fixture
def market(ledger):
    """A whole market in which HOUSE takes the odd contracts. Each account is its own member."""
    ledger.configure({"book": "market", "strict": True, "rounding_account": "HOUSE"})
    ledger.record(
        Membership(account=account, member=f"M{account}", clearing_member="CM")
        for account in ("A", "B", "C", "HOUSE")
    )
    return ledger


def two_longs_and_a_short(contract=FUTURE, *, longs=("A", "B"), quantity=50, at="779"):
    return [trade(quantity, contract, buyer=long, seller="C", price=at) for long in longs]


def given(account, before, after):
    return GivenAllocation(action=ID, account=account, contract=FUTURE, before=before, after=after)


def close_both_days(market):
    market.record([price(LDT), price(EX, 754)])
    market.close_day(LDT)
    return market.close_day(EX)


def test_the_rounding_account_takes_the_odd_future_at_zero(market):
    market.record(two_longs_and_a_short())
    receipt = run(market, agl())
    assert held(market) == {"A": 50, "B": 50, "C": -101, "HOUSE": 1}
    assert "unbalanced" not in warning_codes(receipt)
    (totals,) = receipt.totals
    assert (totals.long_before, totals.long_after, totals.short_after) == (100, 101, 101)
    (share,) = market.allocation(ID, account="HOUSE")
    assert (share.member, share.before, share.exact, share.after) == ("MHOUSE", 0, 0, 1)
    (line,) = market.history(account="HOUSE", contract=FUTURE)
    assert (line.date, line.quantity, line.price) == (EX, 1, 0)


def test_an_odd_option_is_reopened_with_nothing_closed_out(market):
    market.record(two_longs_and_a_short(call(700), at="80"))
    run(market, agl())
    assert held(market, call("693.11")) == {"A": 50, "B": 50, "C": -101, "HOUSE": 1}
    assert len(market.history(account="HOUSE", contract=call("693.11"))) == 1
    assert market.replay(EX).differences == ()


def test_the_rounding_account_goes_short_where_the_longs_round_up(market):
    market.record(two_longs_and_a_short(quantity=1))
    run(market, ratio(3, 2))
    assert held(market) == {"A": 2, "B": 2, "C": -3, "HOUSE": -1}


def test_series_that_merge_onto_one_strike_each_give_their_odd_contract(market):
    for strike in (700, 701):
        market.record(two_longs_and_a_short(call(strike), at="80"))
    run(market, agl(strikes={"700": "693", "701": "693"}))
    assert held(market, call(693)) == {"A": 100, "B": 100, "C": -202, "HOUSE": 2}
    market.record([trade(50, call(700), buyer="A", seller="B", price="80")])
    assert held(market, call(693)) == {"A": 151, "B": 50, "C": -202, "HOUSE": 1}


def test_the_rounding_accounts_own_holding_is_factored_too(market):
    market.record([*two_longs_and_a_short(), trade(200, buyer="HOUSE", seller="C")])
    run(market, agl())
    assert held(market) == {"A": 50, "B": 50, "C": -303, "HOUSE": 203}


def test_a_holding_that_the_odd_contract_offsets_is_not_called_lost(market):
    market.record([*two_longs_and_a_short(), trade(1, buyer="C", seller="HOUSE")])
    receipt = run(market, agl())
    assert held(market) == {"A": 50, "B": 50, "C": -100}
    assert "holding_lost" not in warning_codes(receipt)


def test_an_honest_ex_date_closes_with_dues_that_add_up_to_zero(market):
    market.record(two_longs_and_a_short())
    run(market, agl())
    market.record([price(LDT), Price(date=EX, contract=FUTURE, price=754, open_interest=101)])
    market.close_day(LDT)
    market.close_day(EX)
    assert list(market.check(as_of=EX)) == []
    assert sum(line.amount for line in market.explain(EX, account="HOUSE")) == Decimal(75400)
    assert market.replay(EX).ok


def test_the_rounding_account_needs_a_clearer_but_no_member_to_allocate_by_member(market):
    market.configure({"rounding_account": "NEW"})
    market.record([*two_longs_and_a_short(), price(LDT), price(EX, 754)])
    run(market, agl(), allocation="member")
    assert held(market)["NEW"] == 1
    assert finding_codes(market, as_of=EX) == ["no_clearer"]


def test_the_setting_counts_as_it_was_when_the_action_was_applied(market):
    market.record(two_longs_and_a_short())
    market.announce(agl())
    first = market.apply(ID, close=779, request_id="R")
    market.configure({"rounding_account": "A"})
    assert not market.apply(ID, close=779).changed
    retried = market.apply(ID, close=779, request_id="R")
    assert list(retried.shares()) == list(first.shares())
    market.record(two_longs_and_a_short(call(700), at="80"))
    assert held(market, call("693.11"))["HOUSE"] == 1
    assert market.replay(EX).differences == ()
    assert market.actions(ID)[0].history[-1].rounding_account == "HOUSE"

    market.reverse(ID, reason="to use the new account")
    assert held(market) == {"A": 50, "B": 50, "C": -100}
    market.apply(ID, close=779)
    assert held(market) == {"A": 51, "B": 50, "C": -101}


def test_an_action_that_was_applied_without_the_setting_never_uses_it(ledger):
    ledger.record(two_longs_and_a_short())
    receipt = run(ledger, agl())
    assert warns(receipt, "were equal", "rounding_account")
    ledger.configure({"book": "market", "rounding_account": "HOUSE"})
    ledger.record([trade(1000, buyer="D", seller="E")])
    assert "HOUSE" not in held(ledger)
    (finding,) = [finding for finding in ledger.check(as_of=EX) if finding.code == "unbalanced"]
    assert "rounding_account" in finding.message


def test_a_late_trade_that_breaks_or_makes_the_balance_restates_the_odd_contract(market):
    market.record(two_longs_and_a_short())
    run(market, agl())
    market.record([trade(1, buyer="D", seller=None)])
    assert "HOUSE" not in held(market)
    market.record([trade(1, buyer=None, seller="E")])
    assert held(market)["HOUSE"] == 1


def test_a_second_action_on_the_day_starts_from_the_odd_contract_of_the_first(market):
    market.record(two_longs_and_a_short())
    run(market, agl())
    run(market, ratio(3, 2))
    assert held(market) == {"A": 75, "B": 75, "C": -152, "HOUSE": 2}
    assert market.replay(EX).differences == ()


def test_the_odd_contracts_follow_the_given_allocations(market):
    market.record(two_longs_and_a_short())
    run(market, agl())
    market.record([given("A", 50, 51), given("B", 50, 51)])
    assert held(market) == {"A": 51, "B": 51, "C": -101, "HOUSE": -1}


def test_a_given_row_may_include_the_odd_contracts(market):
    market.record([*two_longs_and_a_short(), trade(200, buyer="HOUSE", seller="C")])
    run(market, agl())
    market.record([given("HOUSE", 200, 203)])
    close_both_days(market)
    assert held(market)["HOUSE"] == 203
    assert list(market.check(as_of=EX)) == []


@pytest.mark.parametrize("own_holding", [0, 200])
def test_freezing_moves_nothing_and_a_late_trade_still_changes_the_odd_contracts(
    market, own_holding
):
    market.record(two_longs_and_a_short())
    if own_holding:
        market.record([trade(own_holding, buyer="HOUSE", seller="C")])
    run(market, agl())
    before = held(market)
    assert not market.freeze(ID).restated
    assert not market.freeze(ID).changed
    close_both_days(market)
    assert held(market) == before

    market.record([trade(50, buyer="A", seller="B"), price(THURSDAY, 754)], reason="late")
    assert held(market).get("HOUSE", 0) == before["HOUSE"] - 1
    assert set(finding_codes(market, as_of=EX)) == {"allocation_differs"}  # A's and B's rows.


def test_a_report_names_the_rounding_account_only_to_those_who_may_see_it(market, folder):
    market.record(two_longs_and_a_short())
    run(market, agl())
    close_both_days(market)
    for member, is_named in ((None, True), ("MHOUSE", True), ("MA", False)):
        market.report(EX, "report.html", member=member)
        assert ("HOUSE" in (folder / "report.html").read_text()) == is_named


def test_a_ledger_without_the_setting_stores_nothing_about_it(ledger, engine):
    run(ledger, agl())
    with engine.connect() as connection:
        states = connection.exec_driver_sql("SELECT state FROM exdate_events").scalars().all()
    assert any('"insisted":false}' in state for state in states)
    assert not any("rounding_account" in state for state in states)


def test_a_revision_uses_the_setting_as_it_is_now_and_so_does_a_retry_of_its_proposal(market):
    market.record(two_longs_and_a_short())
    run(market, agl())
    market.configure({"rounding_account": "NEW"})
    for terms in (agl(special_dividend="7.5"), agl(id="112/2022")):
        options = {"reason": "revised", "propose": True, "request_id": terms.id}
        first = market.revise(ID, terms, **options)
        retried = market.revise(ID, terms, **options)
        assert [share.account for share in first.shares()] == ["A", "B", "C", "NEW"]
        assert list(retried.shares()) == list(first.shares())
