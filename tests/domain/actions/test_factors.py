"""Expected figures are the JSE's and Eurex's published ones."""

from decimal import localcontext
from fractions import Fraction

import pytest
from exdate.domain.actions.adjustment import successor
from exdate.domain.actions.factors import work_out
from exdate.domain.actions.input_checks import factor_warnings
from exdate.domain.actions.lifecycle import Applied
from exdate.domain.contracts import parse

from tests.book import action, agl, call, ratio, refused
from tests.domain.actions.applying import inputs

EUREX = {"price": "exact", "strike_factor": 8}


def new_strike(terms, given, old):
    applied = Applied(2, terms, given, work_out(terms, given), False)
    return str(parse(successor(applied, parse(call(old)))).strike)


@pytest.mark.parametrize(
    ("cash", "special", "fx", "close", "spot", "adjusted", "factor"),
    [
        ("17.697286", "7.49885", None, "779.00", "761.3", "753.8", "1.00995"),
        ("0", "0.63", "15.8415", "491.83", "491.83", "481.85", "1.020712"),
        ("0.1", "0.21", "18.8313", "163.64", "161.76", "157.81", "1.02503"),
        ("1", "0.66", "18.33", "1475.34", "1457.01", "1444.91", "1.008374"),
    ],
)
def test_the_notices_factors_are_reproduced(cash, special, fx, close, spot, adjusted, factor):
    with localcontext(prec=3):  # A host's decimal context must not reach our arithmetic.
        terms = agl(cash_dividend=cash, special_dividend=special, currency="USD" if fx else "ZAR")
        working = work_out(terms, inputs(close, fx))
        assert str(working.spot) == spot
        assert str(working.adjusted) == adjusted
        assert str(working.factor) == factor


def test_the_strikes_of_notice_111_2022_are_reproduced():
    assert str(work_out(agl(), inputs("779")).strike_factor) == "0.99015"
    strikes = [new_strike(agl(), inputs("779"), old) for old in ("777", "700", "700.01")]
    assert strikes == ["769.35", "693.11", "693.11"]


def test_the_terms_can_switch_off_a_rounding_or_list_a_strike():
    assert new_strike(agl(rounding={"strike_factor": "exact"}), inputs("779"), "700") == "693.1"
    listed = agl(strikes={"700.00": "693.10"})
    assert [new_strike(listed, inputs("779"), old) for old in (700, 777)] == ["693.1", "769.35"]


@pytest.mark.parametrize(
    ("terms", "given", "strike_factor", "strikes"),
    [
        (
            agl(cash_dividend="3.75", special_dividend="1.50", rounding=EUREX),
            inputs("135.10"),
            "0.98858013",
            {"68": "67.22", "100": "98.86"},
        ),
        (
            action("rights_issue", new=4, held=11, price="13.70", rounding=EUREX),
            inputs("17.89"),
            "0.93754425",
            {"3.60": "3.38", "18": "16.88"},
        ),
        (
            action("capitalisation_issue", new=2, held=1, rounding=EUREX),
            inputs(),
            "1/3",
            {"8": "2.67", "50.50": "16.83"},
        ),
        (
            action("rights_issue", new=28, held=5, price="0.01", rounding=EUREX),
            inputs(strike_factor="0.37598204"),
            "0.37598204",
            {"0.04": "0.02", "0.05": "0.02", "0.06": "0.02"},
        ),
    ],
)
def test_eurex_figures_are_reproduced(terms, given, strike_factor, strikes):
    assert str(work_out(terms, given).strike_factor) == strike_factor
    assert {old: new_strike(terms, given, old) for old in strikes} == strikes


def test_one_published_factor_gives_the_other():
    assert str(work_out(agl(), inputs(factor="1.00995")).strike_factor) == "0.99015"
    assert str(work_out(agl(), inputs(strike_factor="0.99015")).factor) == "1.009948"
    assert work_out(ratio(2, 1), inputs(factor="3")).strike_factor == Fraction(1, 3)


def test_a_published_factor_is_used_and_the_computed_one_kept():
    given = inputs("779", factor="1.01")
    working = work_out(agl(), given)
    assert str(working.factor) == "1.01"
    assert str(working.computed_factor) == "1.00995"
    assert "1.01 differs from the computed 1.00995" in factor_warnings(agl(), given, working)[0]


def test_rounding_a_penny_shares_prices_is_warned_of():
    terms = agl(cash_dividend=0, special_dividend="0.014")
    given = inputs("0.20")
    assert "more than 0.1%" in factor_warnings(terms, given, work_out(terms, given))[0]
    assert factor_warnings(agl(), inputs("779"), work_out(agl(), inputs("779"))) == []


@pytest.mark.parametrize("close", ["25.196136", "25.20", "17", "1"])
def test_dividends_that_reach_the_close_are_refused(close):
    with refused("reach the close"):
        work_out(agl(), inputs(close))


def test_a_merger_partly_for_cash_needs_a_published_factor():
    merger = action("merger", into="BHG", resultant=1, source=2, cash="10")
    with refused("--factor"):
        work_out(merger, inputs())
    assert str(work_out(merger, inputs(factor="0.55")).strike_factor) == "20/11"


@pytest.mark.parametrize(
    ("terms", "given", "warning"),
    [
        (agl(), inputs(factor="0.99015"), "swapped"),
        (agl(), inputs(factor="100995"), "unlikely"),
        (agl(), inputs(factor="1.00995", strike_factor="1.00995"), "not reciprocals"),
        (action("rights_issue", new=4, held=11, price=1370), inputs("17.89"), "factor is 1"),
    ],
)
def test_a_factor_that_looks_like_a_slip_is_warned_of(terms, given, warning):
    (found,) = factor_warnings(terms, given, work_out(terms, given))
    assert warning in found
