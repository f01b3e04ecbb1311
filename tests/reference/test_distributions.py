"""Pin the model's dividends, funding and premiums to figures that were worked out in advance."""

from datetime import date
from decimal import Decimal as D

import pytest

from tests.reference.model import Model
from tests.reference.test_model import (
    AGL,
    CALL,
    EX,
    FRI,
    FUT,
    LDT,
    MON,
    THU,
    TUE,
    act,
    holding,
    marked,
    refuses,
    split,
    terms,
)

CFD = "16MAR23 AGL CSH CFD RODI"
PREVIOUS_FRIDAY = date(2022, 3, 11)
NOTICE = terms("special_dividend", **AGL)
DIVIDEND = D("176972.86")  # On 100 contracts of 100 shares.


def long_100(contract=CFD, dividends="computed"):
    model = marked(holding(100, contract=contract), {LDT: 779, EX: "753.80"}, contract)
    model.configure("dividends", dividends)
    return model


def cash(model, day):
    """Return the day's cash of account A."""
    statement = model.statement(day)
    return statement["A"][1] if "A" in statement else 0


@pytest.mark.parametrize("contract", [CFD, "15JUN22 AGL CSH DN"])
def test_a_computed_dividend_makes_up_for_the_fall_that_the_factor_leaves(contract):
    model = act(long_100(contract), NOTICE, close=D(779))
    assert model.statement(EX)["A"] == (-176_620, DIVIDEND, 0, D("352.86"), D("352.86"))


def test_a_plain_future_gets_no_dividend():
    assert cash(act(long_100(FUT), NOTICE, close=D(779)), EX) == 0


def test_the_dividends_setting_counts_as_it_was_when_the_action_was_applied():
    model = act(long_100(dividends="recorded"), NOTICE, close=D(779))
    model.configure("dividends", "computed")
    assert cash(model, EX) == 0
    assert model.reverse("X") and model.apply("X", close=D(779))
    model.configure("dividends", "recorded")
    assert cash(model, EX) == DIVIDEND


def test_reversing_an_action_takes_its_dividend_back():
    model = act(long_100(), NOTICE, close=D(779))
    model.reverse("X")
    assert cash(model, EX) == 0


def test_moving_the_ex_date_moves_the_dividend():
    model = act(long_100(), NOTICE, close=D(779))
    model.revise("X", NOTICE | {"ldt": EX, "ex_date": THU}, close=D(779))
    assert (cash(model, EX), cash(model, THU)) == (0, DIVIDEND)


@pytest.mark.parametrize(("type", "expected"), [("Dividend", 10_000), ("bonus", DIVIDEND + 10_000)])
def test_only_a_recorded_dividend_takes_precedence_over_the_computed_one(type, expected):
    model = act(long_100(), NOTICE, close=D(779))
    model.distribution(EX, CFD, D(1), type)
    assert cash(model, EX) == expected


def test_subtracting_passes_the_whole_dividend_on_and_derives_none():
    model = act(long_100(), NOTICE | {"method": "subtract"})
    assert model.statement(EX)["A"][:2] == (D("-38.64"), 0)  # 25.196136 against a fall of 25.20.


def test_the_subtracted_amount_is_paid_on_the_size_from_before_the_action():
    model = act(long_100(), NOTICE | {"method": "subtract"})
    model.price(EX, CFD, D("376.90"), amend=True, size=200)
    assert model.statement(EX)["A"][0] == D("-38.64")


def test_an_ordinary_dividend_is_always_derived_and_moves_no_position():
    model = long_100(dividends="recorded")
    model.announce(terms("ordinary_dividend", cash_dividend=D("0.1"), currency="USD"))
    refuses(model, model.apply, "X")
    model.apply("X", fx=D("18.8313"))
    assert (cash(model, EX), model.positions()) == (D("18831.30"), {("A", CFD): 100})


def funded(prices, rates):
    model = marked(Model(), prices, CFD)
    model.balance(PREVIOUS_FRIDAY, "A", CFD, 100)
    for day, rate in rates.items():
        model.rate(day, "RODI", D(rate))
    return model


def test_funding_covers_each_calendar_day_since_the_previous_business_day():
    model = funded({PREVIOUS_FRIDAY: 779, FRI: 779}, {PREVIOUS_FRIDAY: "7.3", FRI: "7.3"})
    assert cash(model, MON) == -4674
    assert cash(model, TUE) == -6232  # Monday is a holiday.


def test_funding_is_rounded_to_eight_places_for_each_share():
    model = funded({MON: 779}, {MON: "7.3"})
    model.configure("day_count", 360)
    assert cash(model, LDT) == D("-0.15796389") * 10_000


def test_funding_starts_on_the_business_day_after_its_name_s_first_rate():
    model = funded({MON: 779, LDT: 779}, {LDT: "7.3"})
    model.rate(MON, "SABOR", D(5))
    assert not any(figure.kind == "funding" for figure in model.figures(LDT))
    assert cash(model, EX) == -1558


def test_funding_that_lacks_its_rate_arrives_as_a_correction():
    model = funded({MON: 779, LDT: 779, EX: 779, THU: 779}, {MON: "7.3", EX: "0"})
    model.close_day(EX)
    model.rate(LDT, "RODI", D("7.3"))
    assert model.statement(EX) == {}
    assert model.statement(THU)["A"] == (0, 0, -1558, -1558, -1558)


@pytest.mark.parametrize(("type", "expected"), [("funding", -1000), ("interest", -2558)])
def test_only_recorded_funding_takes_precedence_over_derived_funding(type, expected):
    model = funded({MON: 779}, {MON: "7.3"})
    model.distribution(LDT, CFD, D("-0.1"), type)
    assert cash(model, LDT) == expected


def bought_for_premium():
    model = marked(Model(), {MON: 95, LDT: 120}, CALL)
    model.configure("options", "premium")
    model.trade("1", MON, CALL, 10, D(90), "A", "B")
    return model


def test_a_premium_is_paid_on_the_day_of_the_trade_and_nothing_is_marked():
    model = bought_for_premium()
    assert model.variation(MON) == {("A", CALL): -90_000, ("B", CALL): 90_000}
    assert model.statement(LDT) == model.statement(EX) == {}


def test_only_a_priced_transfer_between_two_accounts_pays_a_premium():
    model = bought_for_premium()
    model.transfer("priced", LDT, CALL, 1, "A", "C", price=D(100))
    model.transfer("unpriced", LDT, CALL, 1, "A", "D")
    model.transfer("port", LDT, CALL, 1, "A", None, price=D(100))
    model.balance(LDT, "E", CALL, 5, price=D(100))
    dues = {account: line[-1] for account, line in model.statement(LDT).items()}
    assert dues == {"A": 10_000, "C": -10_000}


def test_a_takeover_pays_a_premium_option_its_intrinsic_value_and_a_split_pays_nothing():
    assert act(bought_for_premium(), terms("takeover", price=650)).statement(EX)["A"][0] == 50_000
    assert act(bought_for_premium(), split(2, 1)).statement(EX) == {}


def test_the_first_entry_fixes_how_options_are_paid_for():
    model = bought_for_premium()
    refuses(model, model.configure, "options", "variation")
