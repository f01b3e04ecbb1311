from datetime import date, datetime
from decimal import Decimal

import pytest
from exdate import Action, Exercise, Trade, Transfer

from tests.book import FUTURE, LDT, action, agl, call, refused, trade


def test_terms_without_an_ldt_take_the_business_day_before():
    assert agl(ex_date=date(2024, 7, 15)).ldt == date(2024, 7, 12)
    assert agl(ex_date=date(2024, 5, 30)).ldt == date(2024, 5, 28)  # The 29th was election day.


def test_terms_read_back_equal():
    terms = agl(rounding={"price": "exact", "strike": 3}, strikes={"700": "693.10"})
    assert Action.from_terms(terms.to_terms()) == terms


@pytest.mark.parametrize(
    ("kind", "terms", "words"),
    [
        ("split", {}, ['"split"', "subdivision", "takeover"]),
        ("subdivision", {"resultant": 2, "sorce": 1}, ['"sorce"', "Did you mean source", "ldt"]),
        ("subdivision", {"resultant": 2}, ["missing", "source", "resultant"]),
        ("subdivision", {"resultant": 0, "source": 1}, ["resultant", "more than zero"]),
        ("subdivision", {"resultant": 2, "source": -1}, ["source", "more than zero"]),
        ("subdivision", {"resultant": True, "source": 1}, ["resultant"]),
        ("takeover", {"price": 1.5}, ["price", "float"]),
        ("takeover", {"price": Decimal("1e999999999")}, ["30 digits"]),
        ("takeover", {"price": Decimal("NaN")}, ["price"]),
        ("takeover", {"price": 1, "ldt": date(2022, 3, 16)}, ["ldt", "before"]),
        ("takeover", {"price": 1, "rounding": {"strike": "exact"}}, ["rounding.strike"]),
        ("takeover", {"price": 1, "rounding": {"prices": 2}}, ['"prices"', "strike_factor"]),
        ("takeover", {"price": 1, "strikes": {"700": {"5": 1}}}, ["quotes"]),
        ("takeover", {"price": 1, "strikes": {"7": 1, "7.0": 2}}, ["two new strikes"]),
        ("name_change", {"into": "agl"}, ["another underlying"]),
        ("capital_reduction", {"amount": 1, "currency": "GBp"}, ["whole units"]),
    ],
)
def test_bad_terms_are_refused_naming_the_key(kind, terms, words):
    with refused(*words):
        action(kind, **terms)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"quantity": 0}, "more than zero"),
        ({"quantity": Decimal("10.5")}, "whole number"),
        ({"quantity": 10**15}, "15 digits"),
        ({"price": 779.5}, "float"),
        ({"price": Decimal(-1)}, "negative"),
        ({"buyer": None, "seller": None}, "neither"),
        ({"buyer": "A\x1b[31m"}, "cannot be printed"),
        ({"trade_id": 7}, "must be text"),
        ({"trade_date": date(2022, 6, 16)}, "after the expiry"),
    ],
)
def test_a_trade_cannot_be_built_invalid(change, cause):
    good = {
        field: getattr(trade(1), field) for field in Trade.__dataclass_fields__ if field != "kind"
    }
    with refused(cause):
        Trade(**good | change)


def test_a_timestamp_is_dated_in_johannesburg():
    assert trade(1, on=datetime.fromisoformat("2022-03-14T22:30:00Z")).trade_date == LDT
    assert trade(1, on=datetime(2022, 3, 15, 23, 30)).trade_date == LDT


def test_only_an_option_is_exercised_and_only_between_two_accounts_is_a_transfer():
    with refused("not an option"):
        Exercise(exercise_id="E", date=LDT, account="A", contract=FUTURE, quantity=1)
    with refused("to itself"):
        Transfer(
            transfer_id="X",
            date=LDT,
            contract=call(1),
            quantity=1,
            from_account="A",
            to_account="A",
        )
