from fractions import Fraction

import pytest
from exdate.domain.actions.allocation import allocate
from hypothesis import given, settings
from hypothesis import strategies as st

AGL = Fraction("1.00995")


@pytest.mark.parametrize(
    ("factor", "before", "after"),
    [
        (AGL, [50, 51, -51], [50, 52, -52]),
        (Fraction(7, 10), [45], [32]),
        (Fraction(1, 10), [15, -15, 25, -25, 4], [2, -2, 3, -3, 0]),
    ],
)
def test_halves_round_away_from_zero(factor, before, after):
    assert list(allocate(dict(enumerate(before)), factor, "nearest", {}).values()) == after


def test_balanced_keeps_the_sides_equal_where_nearest_does_not():
    held = {"B": 50, "A": 50, "C": -100}
    assert allocate(held, AGL, "nearest", {}) == {"A": 50, "B": 50, "C": -101}
    assert allocate(held, AGL, "balanced", {}) == {"A": 51, "B": 50, "C": -101}


def test_the_odd_contract_goes_by_fraction_then_size_then_account():
    assert allocate({"A": 13, "B": 4}, Fraction(1, 10), "balanced", {}) == {"A": 1, "B": 1}
    assert allocate({"A": 3, "B": 13}, Fraction(1, 10), "balanced", {}) == {"A": 0, "B": 2}


def test_member_shares_out_within_each_member():
    members = {"A": "M1", "B": "M2", "C": "M2"}
    assert allocate(dict.fromkeys("ABC", 50), AGL, "member", members) == {"A": 50, "B": 51, "C": 50}


@settings(derandomize=True, database=None, deadline=None)
@given(
    st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9), st.integers(1, 10**6)), max_size=20),
    st.fractions(Fraction(1, 1000), 1000, max_denominator=10**6),
)
def test_a_balanced_book_stays_balanced_and_near_each_exact_share(trades, factor):
    held = dict.fromkeys("0123456789", 0)
    for buyer, seller, quantity in trades:
        held[str(buyer)] += quantity
        held[str(seller)] -= quantity
    after = allocate({a: q for a, q in held.items() if q}, factor, "balanced", {})
    assert sum(after.values()) == 0
    assert all(abs(after.get(account, 0) - q * factor) < 1 for account, q in held.items())
