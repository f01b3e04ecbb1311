"""Each finding, and the honest case that lies next to it."""

from dataclasses import replace
from decimal import Decimal

import pytest
from exdate import Balance, Exercise, Ledger, Membership, Price, Transfer

from tests.book import (
    EX,
    EXPIRY,
    FUTURE,
    LDT,
    MONDAY,
    action,
    agl,
    call,
    finding_codes,
    ratio,
    run,
    trade,
)

CALL = call(700)
PUT = "15JUN22 AGL PHY 900P"


def price(amount, contract=FUTURE, on=LDT, size=100, **more):
    return Price(date=on, contract=contract, price=Decimal(amount), size=Decimal(size), **more)


def transfer(amount, **more):
    sides = {"from_account": "A", "to_account": "B"}
    return Transfer(
        transfer_id="G", date=LDT, contract=FUTURE, quantity=4, price=amount, **sides, **more
    )


def balance(account, quantity, amount):
    return Balance(date=LDT, account=account, contract=FUTURE, quantity=quantity, price=amount)


def exercises(on=LDT):
    return [
        Exercise(exercise_id=who, date=on, account=who, contract=call(700), quantity=quantity)
        for who, quantity in (("A", 4), ("B", -4))
    ]


def option(amount, code=CALL, traded=None):
    return [trade(4, code, price=traded or amount), price(amount, code)]


@pytest.fixture
def market(tmp_path):
    with Ledger.open(tmp_path / "market.db") as ledger:
        ledger.configure("jse", {"book": "market"})
        ledger.record([Membership(account=a, member="M", clearing_member="C") for a in "AB"])
        ledger.record([trade(10, id="731"), price(779)])
        yield ledger


FLAT = [trade(1, call(9), price=770), trade(1, call(9), price=770, buyer="B", seller="A")]
CASES = [
    ("off_market_price", [trade(1, price="973.76")], [trade(1, price="973.75")]),
    ("off_market_price", [trade(1, price="7.79")], [trade(1, price="584.25")]),
    ("off_market_price", option(90, traded=300), option(90, traded=280)),
    ("off_market_price", [transfer(77900)], [transfer(800)]),
    ("implausible_price", option(780), option(779)),
    ("implausible_price", option(39), option(40)),
    ("implausible_price", option(901, PUT), option(121, PUT)),
    ("implausible_price", option(0, PUT, traded=1), option(0, call(770), traded=1)),
    ("price_jump", [price("1168.5", on=EX)], [price(1168, on=EX)]),
    ("price_jump", [price(519, on=EX)], [price(520, on=EX)]),
    (
        "size_conflict",
        [*option(90), price(779, on=EX), price(90, call(700), EX, size=101)],
        [*option(90), price(779, on=EX), price(90, call(700), EX)],
    ),
    ("missing_price", [*FLAT, price(770, call(9), MONDAY)], [*FLAT, price(770, call(9))]),
    ("give_up_mismatch", [transfer(780, gives_up="731")], [transfer(779, gives_up="731")]),
    ("possible_duplicate", [trade(10, id="000731")], [trade(10, id="7310")]),
    ("possible_duplicate", [trade(10, id="7-31")], [trade(11, id="7-31")]),
    (
        "possible_duplicate",
        [trade(1, id="t1"), trade(1, id="T1")],
        [trade(1, id="T1"), trade(1, id="T2")],
    ),
    (
        "possible_duplicate",
        [*option(90), *exercises(), trade(4, price=700)],
        [*option(90), *exercises(), trade(4, price=701)],
    ),
    ("no_clearer", [trade(1, buyer="C")], [trade(1)]),
    (
        "open_interest_differs",
        [price(779, on=EX, open_interest=11)],
        [price(779, on=EX, open_interest=10)],
    ),
]


@pytest.mark.parametrize(("code", "wrong", "honest"), CASES)
def test_a_slip_stops_the_close_and_its_honest_neighbour_does_not(market, code, wrong, honest):
    commit = market.record(wrong).commit
    assert [(f.code, f.stops_close) for f in market.check()] == [(code, True)]
    market.undo(commit, reason="slip")
    market.record(honest, amend=True, reason="as it was meant")
    assert finding_codes(market) == []


def test_a_trade_in_cents_is_told_once_with_its_figures_and_its_way_out(market):
    receipt = market.record([trade(10, id="T9", price=77900)])
    (found,) = market.check()
    assert (found.reference, found.accounts, found.amount) == ("T9", ("A", "B"), 77_121_000)
    for words in (
        "77900",
        "is 779.",
        "The amount at stake is ZAR 77,121,000.00.",
        "--amend",
        found.id,
    ):
        assert words in found.message
    assert [warning.code for warning in receipt.warnings] == ["off_market_price"]


@pytest.mark.parametrize(("amount", "found"), [(778, 2), (779, 0), (None, 0)])
def test_a_balance_takes_the_settlement_price(ledger, amount, found):
    ledger.record([balance("A", 5, amount), balance("B", -5, amount), price(779)])
    assert finding_codes(ledger).count("off_market_price") == found


@pytest.mark.parametrize(
    ("after", "found"), [(779, ["price_jump"]), (487, ["price_jump"]), (486, [])]
)
def test_a_split_must_keep_a_holdings_value(market, after, found):
    run(market, ratio(2, 1))
    market.record([price(after, on=EX)])
    assert finding_codes(market) == found


@pytest.mark.parametrize(
    ("inputs", "is_found"),
    [
        ({"close": 779}, False),
        ({"close": 7790}, True),
        ({"factor": "1.00995"}, False),
        ({"factor": "1.0995"}, True),
        ({"factor": "1.000995"}, True),
        ({"factor": "1.00995", "strike_factor": "0.9015"}, True),
    ],
)
def test_an_actions_inputs_are_held_against_the_market(market, inputs, is_found):
    market.announce(agl())
    receipt = market.apply("111/2022", **inputs, insist=True, reason="as published")
    market.record([price(755, on=EX)])
    assert ("implausible_factor" in finding_codes(market)) is is_found
    assert ("implausible_factor" in [warning.code for warning in receipt.warnings]) is is_found


def test_a_wrong_factor_is_valued_alike_before_and_after_the_ex_dates_prices(market):
    market.announce(agl())
    market.apply("111/2022", factor="1.0995", insist=True, reason="as published")
    (morning,) = market.check()
    market.record([price(755, on=EX)])
    assert morning in market.check()
    assert abs(morning.amount - 779_000 * (Decimal("1.0995") / Decimal("1.00995") - 1)) < 5


@pytest.mark.parametrize(("size", "found"), [(200, []), (201, ["size_conflict"])])
def test_a_size_must_be_the_one_that_the_action_gives(market, size, found):
    run(market, ratio(2, 1, method="size"))
    market.record([price(390, f"{FUTURE} CA1", EX, size)])
    assert finding_codes(market) == found


def test_a_one_sided_trade_is_a_finding_only_in_a_whole_market(market):
    market.record([trade(3, seller=None, price=770)])
    assert sorted(finding_codes(market)) == ["net_not_zero", "unbalanced", "unmatched_trade"]
    market.configure({"book": "member"}, reason="only our own clients")
    assert finding_codes(market) == []


def test_an_imbalance_keeps_its_id_while_the_difference_stays_and_expiry_does_not_hide_it(market):
    market.record([balance("C", 3, 779), Membership(account="C", member="M", clearing_member="C")])
    (found,) = market.check()
    market.record([trade(50, on=EX), price(779, on=EX)])
    assert [f.id for f in market.check()] == [found.id]
    market.expire(EXPIRY)
    assert found.id in [f.id for f in market.check(as_of=EXPIRY)]


def test_the_rounding_of_an_adjustment_unbalances_but_explains_the_net(market):
    market.record([Membership(account="C", member="M", clearing_member="C")])
    market.record([trade(1), trade(1, buyer="C")])
    run(market, action("subdivision", resultant=3, source=2))
    market.record([price(520, on=EX)])
    assert market.statement(EX).total.variation
    assert finding_codes(market) == ["unbalanced"]


@pytest.mark.parametrize(("paid", "found"), [(79, []), (7900, ["off_market_price"])])
def test_on_its_expiry_day_an_option_is_judged_by_its_intrinsic_value(tmp_path, paid, found):
    with Ledger.open(tmp_path / "x.db") as ledger:
        ledger.configure("jse")
        ledger.record([trade(1, call(700), EXPIRY, price=paid), price(779, on=EXPIRY)])
        ledger.record([Price(date=EXPIRY, contract=call(700), price=None, size=Decimal(100))])
        ledger.expire(EXPIRY, exercise=True)
        assert finding_codes(ledger) == found


def test_a_give_up_follows_its_trades_price(market):
    market.record([transfer(779, gives_up="731")])
    market.record([replace(trade(10, id="731"), price=Decimal(780))], amend=True, reason="typo")
    assert finding_codes(market) == []
    assert [line.due for line in market.statement(LDT)] == [-600, 600]


@pytest.mark.parametrize("name", ["a-b", "\uff21\uff22", "A.B"])
def test_an_account_that_looks_like_another_draws_a_warning(ledger, name):
    ledger.record([trade(1, buyer="AB")])
    assert [w.code for w in ledger.record([trade(1, buyer=name)]).warnings] == ["similar_account"]
    assert not ledger.record([trade(1, buyer="AB2")]).warnings
