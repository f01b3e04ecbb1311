from datetime import date
from decimal import Decimal

import pytest
from exdate import Action

from tests.book import action, agl, refused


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
