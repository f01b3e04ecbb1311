"""The ledger computes each CFD's funding from a table of rates."""

from datetime import date
from decimal import Decimal
from itertools import permutations

import pytest
from exdate import Rate

from tests.book import (
    EX,
    FRIDAY,
    LDT,
    MONDAY,
    THURSDAY,
    finding_codes,
    price,
    ratio,
    refused,
    run,
    trade,
    warning_codes,
)

from .cfds import (
    CFD,
    DIVIDEND_ON_100,
    NEUTRAL,
    cash,
    close,
    distribution,
    due,
    ordinary,
    prices,
    rates,
)

A_DAY = -1558  # 100 contracts * 100 shares * 779 * 7.3% / 365.


@pytest.fixture
def ledger(ledger):
    ledger.configure("jse")
    ledger.record([trade(100, CFD, MONDAY), *prices(MONDAY, LDT, EX, THURSDAY, FRIDAY)])
    return ledger


def test_a_long_pays_for_the_weekend_at_fridays_price_and_rate(ledger):
    friday, monday = date(2022, 3, 25), date(2022, 3, 28)
    ledger.record([*prices(friday), *prices(monday, amount=800)])
    ledger.record([*rates(friday), *rates(monday, rate=9)])
    assert (cash(ledger, monday), cash(ledger, monday, "B")) == (-4674, 4674)
    line = ledger.explain(monday, account="A")[-1]
    assert (line.cause, line.type, line.price) == ("distribution", "funding", Decimal("-0.4674"))
    assert line.working == "-(price 779 * RODI 7.3% * 3 / 365 days)"


def test_the_amount_for_each_share_is_rounded_to_eight_places(ledger):
    ledger.record(rates(MONDAY, rate=7))
    assert cash(ledger, LDT) == Decimal("-1493.9726")  # 779 * 7% / 365 is 0.149397260...


@pytest.mark.parametrize(("rate", "paid"), [("0", 0), ("-7.3", -A_DAY)])
def test_a_rate_may_be_zero_or_negative(ledger, rate, paid):
    ledger.record(rates(MONDAY, rate=rate))
    close(ledger, MONDAY, LDT)
    assert cash(ledger, LDT) == paid


def test_funding_starts_on_the_business_day_after_a_names_first_row(ledger):
    ledger.record(rates(LDT))
    close(ledger, MONDAY, LDT, EX)
    assert (cash(ledger, LDT), cash(ledger, EX)) == (0, A_DAY)


def test_only_the_cfds_with_that_name_are_funded_and_on_what_was_held_overnight(ledger):
    others = (NEUTRAL, CFD.replace("RODI", "SABOR"))
    for code in others:
        ledger.record([trade(1, code, MONDAY), *prices(MONDAY, LDT, contract=code)])
    ledger.record([trade(50, CFD, LDT), *rates(MONDAY)])
    close(ledger, MONDAY, LDT)
    assert cash(ledger, LDT) == A_DAY


def test_a_cfd_that_an_action_has_marked_and_resized_is_funded_on_its_new_terms(ledger):
    run(ledger, ratio(2, 1, method="size"))
    ledger.record([price(EX, "389.5", f"{CFD} CA1", size=200), *rates(LDT, EX)])
    assert (cash(ledger, EX), cash(ledger, THURSDAY)) == (A_DAY, A_DAY)


def test_a_declared_closure_is_funded_by_the_next_business_day(ledger):
    ledger.record(rates(FRIDAY))
    ledger.declare_closure("2022-03-22")  # The day before is a holiday.
    assert cash(ledger, "2022-03-23") == 5 * A_DAY


def test_recorded_funding_takes_precedence_and_needs_no_rate(ledger):
    ledger.record([*rates(MONDAY), distribution("-0.2", "Funding", LDT)])
    ledger.record([distribution("-0.2", "funding", EX)])
    close(ledger, MONDAY, LDT, EX)
    assert (cash(ledger, LDT), cash(ledger, EX)) == (-2000, -2000)


def test_a_missing_rate_stops_any_close_and_cannot_be_acknowledged(ledger):
    ledger.configure({"strict": False}, reason="r")
    ledger.record(rates(MONDAY))
    close(ledger, MONDAY, LDT)
    (finding,) = ledger.check(as_of=EX)
    assert (finding.code, finding.contract, finding.accounts) == ("missing_rate", CFD, ("A", "B"))
    with refused("no RODI rate on 2022-03-15", ledger=ledger):
        ledger.close_day(EX)
    with refused("missing_rate", ledger=ledger):
        ledger.acknowledge(finding.id, reason="r")
    explained = ledger.explain(EX, account="A")
    assert (explained[-1].cause, explained[-1].type) == ("missing", "RODI rate on 2022-03-15")
    assert warning_codes(explained) == warning_codes(ledger.statement(EX)) == ["missing_rate"]


def test_funding_that_was_missing_at_a_close_arrives_later_and_holds_no_dividend_up(ledger):
    ledger.record(rates(MONDAY, EX))
    run(ledger, ordinary())
    close(ledger, MONDAY, LDT)
    ledger.close_day(EX, insist=True, reason="the rate is late")
    assert cash(ledger, EX) == DIVIDEND_ON_100
    assert finding_codes(ledger, as_of=THURSDAY) == ["missing_rate"]
    ledger.record(rates(LDT), reason="late")
    assert due(ledger, THURSDAY).correction == A_DAY
    assert finding_codes(ledger, as_of=THURSDAY) == []


def test_a_rate_that_has_gone_missing_moves_nothing_until_it_is_known_again(ledger):
    ledger.record(rates(MONDAY, LDT, EX))
    close(ledger, MONDAY, LDT, EX)
    cancelled = ledger.cancel("rodi:2022-03-15", reason="another day's")
    assert "missing_rate" in warning_codes(cancelled)
    assert due(ledger, THURSDAY).correction == 0
    assert finding_codes(ledger, as_of=THURSDAY) == ["missing_rate"]
    ledger.record(rates(LDT, rate="14.6"), reason="found")
    assert due(ledger, THURSDAY).correction == A_DAY


def test_an_amended_rate_or_price_corrects_the_next_days_funding(ledger):
    recorded = ledger.record(rates(MONDAY, LDT, EX))
    close(ledger, MONDAY, LDT, EX)
    with refused("--amend", ledger=ledger):
        ledger.record(rates(MONDAY, rate="14.6"))
    amended = ledger.record(rates(MONDAY, rate="14.6"), amend=True, reason="r")
    moved = {(move.date, move.account, move.cause, move.amount) for move in amended.money_moved}
    assert moved == {(LDT, "A", "funding", A_DAY), (LDT, "B", "funding", -A_DAY)}
    ledger.record(prices(LDT, amount="856.9"), amend=True, reason="a tenth higher")
    assert due(ledger, THURSDAY).correction == A_DAY * Decimal("1.1")
    assert cash(ledger, LDT, known_at=recorded.commit) == A_DAY
    assert [row.id for row in ledger.amendments() if row.kind == "rate"] == ["RODI:2022-03-14"]


def test_late_first_rows_fund_closed_days_and_undoing_them_pays_that_back(ledger):
    close(ledger, MONDAY, LDT, EX)
    with refused("Give a --reason", ledger=ledger):
        ledger.record(rates(MONDAY, LDT, EX))
    late = ledger.record(rates(MONDAY, LDT, EX), reason="late")
    close(ledger, THURSDAY)
    ledger.undo(late.commit, reason="not agreed")
    assert [due(ledger, day).correction for day in (THURSDAY, FRIDAY)] == [2 * A_DAY, -3 * A_DAY]
    assert ledger.verify().ok


def test_a_new_day_count_corrects_the_closed_days_too(ledger):
    ledger.record(rates(MONDAY, LDT, rate="13.14"))  # 3.6% of 365, and 3.65% of 360.
    close(ledger, MONDAY, LDT)
    with refused("Give a --reason", ledger=ledger):
        ledger.configure({"day_count": 360})
    ledger.configure({"day_count": 360}, reason="the contract says so")
    assert cash(ledger, LDT) == Decimal("-2804.4")
    assert (cash(ledger, EX), due(ledger, EX).correction) == (
        Decimal("-2843.35"),
        Decimal("-38.95"),
    )


def test_a_proposed_rate_is_shown_to_its_approver(ledger):
    proposed = ledger.record(rates(MONDAY), propose=True, actor="ann")
    line = ledger.proposal(proposed.proposal)[0]
    assert (line.kind, line.id, line.price) == ("rate", "RODI:2022-03-14", Decimal("7.3"))
    ledger.approve(proposed.proposal, actor="bob")
    assert cash(ledger, LDT) == A_DAY


def test_rates_lists_the_current_rates_of_a_period_and_a_name(ledger):
    first = ledger.record([*rates(EX, LDT, MONDAY), *rates(LDT, name="sabor", rate=5)])
    ledger.record(rates(LDT, rate=8), amend=True)
    listed = [(line.date, line.name, line.rate) for line in ledger.rates(from_=LDT, to=LDT)]
    assert listed == [(LDT, "RODI", 8), (LDT, "SABOR", 5)]
    earlier = ledger.rates(name="rodi", known_at=first.commit)
    assert [line.rate for line in earlier] == [Decimal("7.3")] * 3


@pytest.mark.parametrize(
    ("fields", "words"),
    [({"name": "JIBAR"}, "RODI, SABOR"), ({"rate": 730}, "basis points"), ({"rate": 7.3}, "float")],
)
def test_a_rate_that_cannot_be_right_is_refused(fields, words):
    with refused(words):
        Rate(**{"date": LDT, "name": "RODI", "rate": "7.3"} | fields)


def test_a_rate_on_a_weekend_is_reported_as_not_used(ledger):
    assert warning_codes(ledger.record(rates(date(2022, 3, 19)))) == ["input_not_used"]


@pytest.mark.parametrize("order", list(permutations(range(4)))[::3], ids=str)
def test_the_dues_add_up_to_the_same_whichever_facts_came_after_which_close(ledger, order):
    other = "15JUN22 AGL CSH CFD RODI"
    late = {"reason": "late"}
    writes = [
        lambda: ledger.record([trade(100, other, MONDAY, buyer="N")], **late),
        lambda: ledger.record(prices(MONDAY, LDT, EX, THURSDAY, FRIDAY, contract=other), **late),
        lambda: ledger.record(rates(MONDAY, LDT, EX, THURSDAY), **late),
        lambda: run(ledger, ordinary(ex_date=LDT), **late),
    ]
    for day, number in zip((MONDAY, LDT, EX, THURSDAY), order, strict=True):
        ledger.close_day(day, insist=True, reason="some facts are still to come")
        writes[number]()
    close(ledger, FRIDAY)
    assert ledger.statement(MONDAY, to=FRIDAY, account="N").total.due == DIVIDEND_ON_100 + 4 * A_DAY
