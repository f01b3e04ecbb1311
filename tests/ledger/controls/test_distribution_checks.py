"""A dividend or funding that is mistyped, misplaced or paid twice is never paid in silence."""

from decimal import Decimal

import pytest
from exdate import Distribution

from tests.book import (
    EX,
    FRIDAY,
    FUTURE,
    LDT,
    MONDAY,
    THURSDAY,
    action,
    agl,
    finding_codes,
    price,
    refused,
    run,
    trade,
    warning_codes,
)
from tests.ledger.settlement.cfds import (
    CASH_DIVIDEND,
    CFD,
    DIVIDEND_ON_100,
    NEUTRAL,
    all_codes,
    cash,
    close,
    distribution,
    due,
    ordinary,
    prices,
    rates,
)

ADVISORY = ["unusual_distribution"]


@pytest.fixture
def ledger(ledger):
    ledger.configure("jse")
    ledger.record([trade(100, CFD, MONDAY), *prices(MONDAY, LDT)])
    ledger.record(prices(EX, THURSDAY, FRIDAY, amount="753.80"))
    return ledger


# Against the terms


def test_the_special_dividend_in_place_of_the_cash_one_stops_a_strict_close(ledger):
    run(ledger, agl())
    ledger.record([distribution("7.49885")])
    assert due(ledger, EX).due == Decimal("-101631.50")
    (finding,) = ledger.check(as_of=EX)
    assert (finding.code, finding.amount) == ("dividend_differs", Decimal("101984.36"))
    close(ledger, MONDAY, LDT)
    with refused("dividend_differs", ledger=ledger):
        ledger.close_day(EX)


@pytest.mark.parametrize(
    ("paid", "codes"),
    [
        ("-10", ["undistributed_dividend"]),
        ("0", ADVISORY),
        ("4.99", ["dividend_differs"]),
        ("5", ADVISORY),
        ("7.49", ADVISORY),
        ("7.5", []),
        ("8", []),  # Net of a withholding tax of 20%.
        ("12.5", []),
        ("12.51", ["dividend_differs"]),
    ],
)
def test_what_is_paid_may_be_from_half_the_cash_dividend_to_a_quarter_more(ledger, paid, codes):
    run(ledger, agl(cash_dividend=10))
    ledger.record([distribution(paid)])
    assert all_codes(ledger, EX) == codes


def test_funding_is_neither_added_to_a_dividend_nor_taken_for_one(ledger):
    run(ledger, agl())
    ledger.record([distribution(9, "funding")])
    # Funding as large as a dividend draws an advisory of its own.
    assert all_codes(ledger, EX) == ["undistributed_dividend", *ADVISORY]
    ledger.record([distribution(CASH_DIVIDEND)])
    assert all_codes(ledger, EX) == ADVISORY


def test_a_recorded_foreign_dividend_is_compared_in_the_markets_currency(ledger):
    run(ledger, agl(cash_dividend=1, special_dividend="0.4", currency="USD"), fx=18)
    ledger.record([distribution(1)])
    assert all_codes(ledger, EX) == ["dividend_differs"]
    ledger.record([distribution(18)], amend=True)
    assert all_codes(ledger, EX) == []


def test_a_foreign_dividend_is_not_compared_where_no_exchange_rate_was_given(ledger):
    ledger.announce(agl(cash_dividend=1, special_dividend="0.4", currency="USD"))
    ledger.apply("111/2022", factor="1.00995")
    ledger.record([distribution(18)])
    assert all_codes(ledger, EX) == []


def test_a_computed_dividend_that_is_also_recorded_under_another_type_is_a_finding(ledger):
    run(ledger, ordinary())
    ledger.record([distribution(CASH_DIVIDEND, "div")])
    assert all_codes(ledger, EX) == ["dividend_differs"]


def test_an_ordinary_dividend_in_cents_is_a_finding_from_the_moment_it_is_applied(ledger):
    assert warning_codes(run(ledger, ordinary("1769.7286"))) == ["implausible_price"]
    assert "implausible_price" in finding_codes(ledger, as_of=EX)


# Two actions


@pytest.mark.parametrize(
    ("amount", "code"),
    [(CASH_DIVIDEND, "dividend_differs"), ("17.70", "dividend_differs"), ("2", *ADVISORY)],
)
def test_two_actions_that_each_compute_a_dividend_are_reported(ledger, amount, code):
    ledger.configure({"dividends": "computed"})
    run(ledger, agl())
    assert code in warning_codes(run(ledger, ordinary(amount)))
    assert all_codes(ledger, EX) == [code]


def test_an_ordinary_dividend_may_pay_what_a_special_one_leaves_to_be_recorded(ledger):
    run(ledger, agl())
    run(ledger, ordinary())
    assert (cash(ledger, EX), all_codes(ledger, EX)) == (DIVIDEND_ON_100, [])


@pytest.mark.parametrize(
    ("subtracted", "codes"), [(CASH_DIVIDEND, ["possible_duplicate"]), (0, [])]
)
def test_an_ordinary_dividend_must_not_repeat_one_that_was_subtracted(ledger, subtracted, codes):
    run(ledger, agl(method="subtract", cash_dividend=subtracted))
    run(ledger, ordinary())
    assert all_codes(ledger, EX) == codes


def test_an_ordinary_dividend_does_not_hide_another_actions_mistyped_close(ledger):
    run(ledger, ordinary())
    ledger.announce(agl(cash_dividend=0))
    with refused("not cents", ledger=ledger):
        ledger.apply("111/2022", close=77900)
    assert "implausible_factor" in warning_codes(ledger.apply("111/2022", close=1200))


@pytest.mark.parametrize(("settled", "codes"), [(500, []), (410, []), (390, ["price_jump"])])
def test_across_an_ordinary_dividend_a_price_may_move_as_on_any_day(ledger, settled, codes):
    run(ledger, ordinary(179))  # It leaves 600.
    ledger.record(prices(EX, amount=settled), amend=True)
    assert all_codes(ledger, EX) == codes


# A moved Ex-date


@pytest.mark.parametrize("new_id", ["111/2022", "112/2022"])
@pytest.mark.parametrize("dividends", ["recorded", "computed"])
def test_a_dividend_that_is_left_on_a_former_ex_date_is_a_finding(ledger, new_id, dividends):
    ledger.configure({"dividends": dividends})
    run(ledger, agl())
    ledger.record([distribution(CASH_DIVIDEND)])
    ledger.revise("111/2022", agl(id=new_id, ex_date=THURSDAY), close=779, reason="postponed")
    if dividends == "recorded":
        ledger.record([distribution(CASH_DIVIDEND, on=THURSDAY)])

    (finding,) = ledger.check(as_of=THURSDAY, all=True)
    assert (finding.code, finding.amount) == ("dividend_differs", DIVIDEND_ON_100)
    assert list(ledger.check(as_of=EX, all=True)) == [finding]
    assert ledger.replay(THURSDAY).findings == (finding,)
    ledger.cancel(distribution(CASH_DIVIDEND).id, reason="the Ex-date moved")
    assert all_codes(ledger, THURSDAY) == []


def test_a_dividend_that_arrives_for_a_former_ex_date_after_the_real_one_is_a_finding(ledger):
    ledger.announce(ordinary(ex_date=THURSDAY))
    ledger.announce(ordinary(), amend=True)
    ledger.apply("D")
    close(ledger, MONDAY, LDT, EX)
    ledger.record([distribution(CASH_DIVIDEND, on=THURSDAY)])
    with refused("dividend_differs", ledger=ledger):
        ledger.close_day(THURSDAY)
    (finding,) = ledger.check(as_of=THURSDAY)
    ledger.acknowledge(finding.id, reason="a second dividend")
    assert ledger.close_day(THURSDAY).overridden == ()


# Advisories


def test_a_dividend_that_is_recorded_a_day_from_its_ex_date_is_unusual(ledger):
    run(ledger, ordinary())
    ledger.record([distribution(CASH_DIVIDEND, on=THURSDAY)])
    assert all_codes(ledger, THURSDAY) == ADVISORY


def test_a_dividend_on_a_plain_future_is_unusual_and_stops_no_close(ledger):
    ledger.record([trade(1, FUTURE, MONDAY), *prices(MONDAY, LDT, contract=FUTURE)])
    assert warning_codes(ledger.record([distribution(5, on=LDT, contract=FUTURE)])) == ADVISORY
    close(ledger, MONDAY)
    assert warning_codes(ledger.close_day(LDT)) == ADVISORY


@pytest.mark.parametrize(("type", "codes"), [("dividend", ADVISORY), ("funding", [])])
def test_a_dividend_on_a_contract_that_nobody_holds_is_unusual(ledger, type, codes):
    ledger.record([distribution(5, type, contract=NEUTRAL)])
    assert all_codes(ledger, EX) == codes


@pytest.mark.parametrize(
    ("today", "codes"),
    [
        ([], ADVISORY),
        ([distribution("0.15", "funding")], ADVISORY),
        ([distribution("-0.16", "funding")], []),
        (rates(LDT), []),
    ],
    ids=["none", "other sign", "same sign", "computed"],
)
def test_recorded_funding_that_stops_or_changes_its_sign_is_unusual(ledger, today, codes):
    ledger.record([distribution("-0.15", "funding", LDT), *today])
    assert all_codes(ledger, EX) == codes


@pytest.mark.parametrize(("amount", "codes"), [("-0.15", ADVISORY), ("0.15", [])])
def test_another_type_with_the_sign_of_the_computed_funding_is_unusual(ledger, amount, codes):
    ledger.record([*rates(LDT), distribution(amount, "interest")])
    assert all_codes(ledger, EX) == codes


@pytest.mark.parametrize(("rate", "codes"), [("0.073", ADVISORY), ("73", ADVISORY), ("-0.1", [])])
def test_a_rate_that_seems_to_be_in_another_unit_is_unusual(ledger, rate, codes):
    assert warning_codes(ledger.record(rates(LDT, rate=rate))) == codes
    assert all_codes(ledger, EX) == codes


@pytest.mark.parametrize(("paid", "codes"), [("0.10", ADVISORY), ("0.01", ["dividend_differs"])])
def test_a_quanto_may_be_paid_a_foreign_dividend_without_converting_it(ledger, paid, codes):
    quanto = "15JUN22 SOL CSH DN QUANTO"
    marks = [price(day, 40, quanto) for day in (LDT, EX)]
    ledger.record([trade(1, quanto, price="40"), *marks])
    terms = {"underlying": "SOL", "cash_dividend": "0.10", "currency": "USD"}
    run(ledger, action("ordinary_dividend", **terms), fx="18.8313")
    ledger.record([Distribution(date=EX, contract=quanto, amount=paid, type="dividend")])
    assert finding_codes(ledger, as_of=EX, all=True) == codes
