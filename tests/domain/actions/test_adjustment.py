"""Expected figures are the JSE's, Eurex's and NSE's, or were worked out apart from the code."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from exdate.domain.actions import Document
from exdate.domain.actions.adjustment import (
    adjust,
    movements,
    new_size,
    origin,
    refuse_shared_series,
    series_warnings,
    successor,
)
from exdate.domain.contracts import parse
from exdate.domain.facts.allocations import GivenAllocation
from exdate.domain.positions.movements import ClosedOut, ContractsAdded, Reopened

from tests.book import EX, EXPIRY, FUTURE, action, agl, call, ratio, refused
from tests.domain.actions.applying import applied

AGL = applied(agl(), close="779")  # The factors are 1.00995 and 0.99015.
SPLIT = applied(ratio(2, 1))
EUREX = {"price": "exact", "strike_factor": 8}
NSE = {"price": "exact", "strike_factor": 6, "strike_tick": "0.05"}
BALANCED_BOOK = {"A": 50, "B": 50, "C": -100}


def adjusted(event, held, contract=FUTURE, members=None, size=None, given=()):
    """Adjust one contract's holdings."""
    (series,) = adjust(event, {contract: held}, members or {}, {contract: size}, given)
    return series


def legs(event, held, contract=FUTURE, size=None):
    series = adjusted(event, held, contract, size=size)
    return [(leg.cause, leg.contract, leg.quantity, leg.price) for leg in movements(event, series)]


def warnings(event, held, size=None):
    series = adjusted(event, held, size=size)
    return {warning.code: warning for warning in series_warnings(event, series)}


def given(account, before, after, contract=FUTURE):
    return GivenAllocation(
        action="111/2022", account=account, contract=contract, before=before, after=after
    )


# What is adjusted.


def test_only_contracts_on_the_underlying_that_reach_the_ex_date_are_adjusted():
    codes = ["15MAR22 AGL PHY", "16MAR22 AGL PHY", FUTURE, "15JUN22 AGLX PHY"]
    result = adjust(SPLIT, {code: {"A": 1} for code in codes}, {}, {})
    assert {series.contract.code for series in result} == {"16MAR22 AGL PHY", FUTURE}


def test_flat_positions_are_left_out():
    (series,) = adjust(SPLIT, {FUTURE: {"A": 3, "B": 0}, call(700): {"A": 0}}, {}, {})
    assert series.after == {"A": 6}


def test_a_series_is_factored_once_though_another_lands_on_its_strike():
    result = adjust(SPLIT, {call(800): {"A": 1}, call(400): {"A": 10}}, {}, {})
    assert {series.successor: series.after["A"] for series in result} == {
        call(400): 2,
        call(200): 20,
    }


# Movements.


def test_a_special_dividend_adds_futures_at_zero():
    assert legs(AGL, {"A": 100, "B": -1000}) == [
        (ContractsAdded, FUTURE, 1, 0),
        (ContractsAdded, FUTURE, -10, 0),
    ]


def test_a_future_whose_quantity_rounds_to_itself_has_no_movement():
    assert legs(AGL, {"A": 50}) == []


def test_an_option_is_closed_out_and_reopened_at_the_new_strike():
    assert legs(AGL, {"A": 100}, call(777)) == [
        (ClosedOut, call(777), -100, 0),
        (Reopened, call("769.35"), 101, 0),
    ]


def test_a_subdivision_closes_out_and_reopens_a_future():
    assert legs(applied(ratio(10, 1)), {"A": -3}) == [
        (ClosedOut, FUTURE, 3, 0),
        (Reopened, FUTURE, -30, 0),
    ]


def test_a_holding_that_rounds_to_nothing_is_not_reopened():
    assert legs(applied(ratio(1, 10)), {"A": 4}) == [(ClosedOut, FUTURE, -4, 0)]


def test_worthless_rights_move_nothing():
    rights = applied(action("rights_issue", new=1, held=2, price=800), close="779")
    assert legs(rights, {"A": 10}, call(700)) == []


@pytest.mark.parametrize(
    ("contract", "price"),
    [(FUTURE, 800), (call(700), 100), (call(900), 0), (f"{FUTURE} 850P", 50)],
)
def test_a_takeover_closes_futures_at_its_price_and_options_at_intrinsic_value(contract, price):
    takeover = applied(action("takeover", price=800))
    assert legs(takeover, {"A": 2}, contract) == [(ClosedOut, contract, -2, price)]


def test_each_movement_names_the_ex_date_the_action_and_the_old_series():
    closed_out, reopened = movements(AGL, adjusted(AGL, {"A": 1}, call(777)))
    for leg in (closed_out, reopened):
        assert leg.date == EX
        assert leg.reference == "111/2022"
        assert origin(leg) == call(777)


# Successors.


@pytest.mark.parametrize(
    ("terms", "new_code"),
    [
        (action("name_change", into="BHG"), call("700.125", "BHG")),
        (action("merger", into="BHG", resultant=1, source=2), call("1400.25", "BHG")),
        (
            action("expiry_change", underlying="*", expiry=EXPIRY, new_expiry=date(2022, 6, 14)),
            "14JUN22 AGL PHY 700.125C",
        ),
        (action("takeover", price=800), None),
    ],
)
def test_each_kind_names_the_series_that_holders_end_up_in(terms, new_code):
    assert successor(applied(terms), parse(call("700.125"))) == new_code


def test_a_strike_that_would_round_to_zero_refuses_the_action():
    with refused(call("0.04"), "zero") as refusal:
        adjusted(applied(ratio(10, 1)), {"A": 1}, call("0.04"))
    assert refusal.value.code == "action_impossible"


# The size, lot and subtract methods.


def test_the_size_method_keeps_quantities_and_changes_the_size_as_eurex_did_for_inditex():
    terms = agl(cash_dividend="0.165", special_dividend="0.21", method="size", rounding=EUREX)
    series = adjusted(applied(terms, close="25.15"), {"A": 500}, call(21), size=Decimal(100))
    assert series.after == {"A": 500}
    assert series.size_after == Decimal("100.8476")
    assert series.successor == f"{call('20.82')} CA1"


def test_the_size_method_gives_a_marked_code_the_next_mark():
    event = applied(ratio(2, 1, method="size"))
    assert successor(event, parse(f"{FUTURE} CA1")) == f"{FUTURE} CA2"


def test_a_held_contract_with_no_size_refuses_the_size_method():
    with refused(FUTURE, "has none"):
        adjusted(applied(ratio(2, 1, method="size")), {"A": 1})


def test_a_size_that_would_round_to_zero_refuses_the_action():
    with refused(FUTURE, "size", "zero"):
        adjusted(applied(ratio(1, 10, method="lot")), {"A": 1}, size=Decimal(4))


def test_a_new_size_is_refused_for_a_series_that_is_already_held():
    merger = action("merger", into="BHG", resultant=1, source=2, method="size")
    refuse_shared_series(merger, [])
    with refused("15JUN22 BHG PHY CA1", "held already"):
        refuse_shared_series(merger, ["15JUN22 BHG PHY CA1"])


@pytest.mark.parametrize(
    ("held", "old_size", "size", "old_strike", "strike"),
    [(3, 275, 367, 1540, "1155"), (2, 100, 150, 3500, "2333.35")],
    ids=["ASTRAL", "TRENT"],
)
def test_the_lot_method_gives_whole_sizes_and_strikes_on_the_tick(
    held, old_size, size, old_strike, strike
):
    bonus = applied(action("capitalisation_issue", new=1, held=held, method="lot", rounding=NSE))
    assert new_size(bonus, Decimal(old_size)) == size
    assert successor(bonus, parse(call(old_strike))) == call(strike)


def test_the_lot_method_reopens_a_future_under_its_own_code():
    bonus = applied(action("capitalisation_issue", new=1, held=2, method="lot"))
    assert legs(bonus, {"A": 4}, size=Decimal(100)) == [
        (ClosedOut, FUTURE, -4, 0),
        (Reopened, FUTURE, 4, 0),
    ]


def test_a_lot_revision_splits_the_contract_and_keeps_the_strike():
    revision = applied(action("lot_revision", resultant=2, source=1))
    series = adjusted(revision, {"A": 4}, call(700), size=Decimal(500))
    assert series.after == {"A": 8}
    assert series.size_after == 250
    assert series.successor == call(700)


def test_the_subtract_method_takes_the_whole_dividend_off_strikes_and_futures():
    event = applied(agl(special_dividend=7, cash_dividend=3, method="subtract"))
    assert legs(event, {"A": 5}, call(700)) == [
        (ClosedOut, call(700), -5, 0),
        (Reopened, call(690), 5, 0),
    ]
    assert legs(event, {"A": 5}) == [(ClosedOut, FUTURE, -5, 10), (Reopened, FUTURE, 5, 0)]


# Allocation.


def test_allocation_by_member_needs_a_member_for_every_holder():
    by_member = applied(agl(), close="779", allocation="member")
    with refused("no member for B, C", FUTURE):
        adjusted(by_member, BALANCED_BOOK, members={"A": "M1"})


def test_a_given_allocation_takes_precedence():
    series = adjusted(AGL, BALANCED_BOOK, given=[given("B", 50, 51)])
    assert series.after == {"A": 50, "B": 51, "C": -101}
    assert set(series.given) == {"B"}


def test_a_given_allocation_does_not_count_once_the_holding_differs():
    series = adjusted(AGL, {"B": 49}, given=[given("B", 50, 51)])
    assert series.after == {"B": 49}
    assert not series.given


def test_accounts_round_alone_only_in_a_contract_with_a_given_allocation():
    balanced = applied(agl(), close="779", allocation="balanced")
    in_this_contract = adjusted(balanced, BALANCED_BOOK, given=[given("C", -100, -101)])
    in_another = adjusted(balanced, BALANCED_BOOK, given=[given("C", -100, -101, call(700))])
    assert in_this_contract.after == {"A": 50, "B": 50, "C": -101}
    assert in_another.after == {"A": 51, "B": 50, "C": -101}


def test_a_given_allocation_is_ignored_where_quantities_do_not_change():
    by_size = applied(agl(method="size"), close="779")
    series = adjusted(by_size, {"B": 50}, size=Decimal(100), given=[given("B", 50, 51)])
    assert series.after == {"B": 50}


# Warnings.


def test_sides_that_were_equal_and_no_longer_are_give_a_warning():
    assert "differ by 1 (100 long, 101 short)" in warnings(AGL, BALANCED_BOOK)["unbalanced"]


def test_sides_that_were_never_equal_give_no_warning():
    assert warnings(AGL, {"A": 50, "C": -100}) == {}


def test_a_holding_that_rounds_to_nothing_gives_a_warning():
    assert "lost: A (4)." in warnings(applied(ratio(1, 10)), {"A": 4, "B": 5})["holding_lost"]


def test_a_takeover_does_not_warn_that_holdings_are_lost():
    assert warnings(applied(action("takeover", price=800)), BALANCED_BOOK) == {}


def test_a_holding_that_does_not_divide_into_new_lots_gives_a_warning():
    revision = applied(action("lot_revision", resultant=1, source=2))
    found = warnings(revision, {"ODD": 3, "EVEN": 4}, size=Decimal(100))
    assert "in ODD do not divide" in found["doubtful_terms"]


@pytest.mark.parametrize(
    ("listed", "codes"), [((call(700),), ["not_in_notice"]), ((FUTURE,), []), ((), [])]
)
def test_a_contract_that_the_notices_list_omits_gives_a_warning(listed, codes):
    terms = replace(agl(), document=Document("notice.pdf", "", contracts=listed))
    assert list(warnings(applied(terms, close="779"), {"A": 100})) == codes
