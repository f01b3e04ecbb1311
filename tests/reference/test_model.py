"""Pin the reference model to published figures and to cases worked out in advance."""

from datetime import date
from decimal import Decimal as D
from fractions import Fraction

import pytest

from tests.reference.model import Inputs, Model, Refused, factors

MON, LDT, EX, THU = (date(2022, 3, day) for day in (14, 15, 16, 17))
FRI, SAT, HOLIDAY, TUE = (date(2022, 3, day) for day in (18, 19, 21, 22))
EVE, EXPIRY = date(2022, 6, 14), date(2022, 6, 15)
FUT = "15JUN22 AGL PHY"
CALL = f"{FUT} 600C"
AGL = {"cash_dividend": D("17.697286"), "special_dividend": D("7.49885")}
EUREX = {"rounding": {"price": "exact", "strike_factor": 8}}


def terms(kind, id="X", **rest):
    return {"id": id, "kind": kind, "underlying": "AGL", "ex_date": EX, "ldt": LDT} | rest


def split(resultant, source, **rest):
    kind = "subdivision" if resultant > source else "consolidation"
    return terms(kind, resultant=resultant, source=source, **rest)


def holding(*quantities, contract=FUT):
    model = Model()
    for account, quantity in zip("ABCD", quantities, strict=False):
        model.balance(MON, account, contract, quantity)
    return model


def act(model, action, **inputs):
    assert model.announce(action)
    assert model.apply(action["id"], **inputs)
    return model


def sizes(model, **clocks):
    return [quantity for _, quantity in sorted(model.positions(**clocks).items())]


@pytest.mark.parametrize(
    ("cash", "special", "fx", "close", "factor"),
    [
        ("17.697286", "7.49885", "1", "779.00", "1.00995"),
        ("0", "0.63", "15.8415", "491.83", "1.020712"),
        ("0.1", "0.21", "18.8313", "163.64", "1.02503"),
        ("1", "0.66", "18.33", "1475.34", "1.008374"),
    ],
)
def test_jse_factors(cash, special, fx, close, factor):
    action = terms("special_dividend", cash_dividend=D(cash), special_dividend=D(special))
    action["currency"] = "ZAR" if fx == "1" else "USD"
    assert factors(action, Inputs(D(close), D(fx), None, None, "nearest"))[0] == Fraction(factor)


@pytest.mark.parametrize(
    ("action", "inputs", "strike_factor", "strikes"),
    [
        (
            terms("special_dividend", **AGL),
            {"close": D(779)},
            "0.99015",
            {"777": "769.35", "700": "693.11"},
        ),
        (
            terms("special_dividend", **AGL, strikes={"700": D("693.10")}),
            {"close": D(779)},
            "0.99015",
            {"700": "693.1"},
        ),
        (
            terms("special_dividend", cash_dividend=D("3.75"), special_dividend=D("1.5"), **EUREX),
            {"close": D("135.10")},
            "0.98858013",
            {"68": "67.22", "100": "98.86"},
        ),
        (
            terms("rights_issue", new=4, held=11, price=D("13.70"), **EUREX),
            {"close": D("17.89")},
            "0.93754425",
            {"3.6": "3.38", "18": "16.88"},
        ),
        (terms("capitalisation_issue", new=2, held=1), {}, "1/3", {"8": "2.67", "50.5": "16.83"}),
        (
            terms("rights_issue", new=1, held=1, price=1, **EUREX),
            {"strike_factor": D("0.37598204")},
            "0.37598204",
            {"0.04": "0.02", "0.05": "0.02", "0.06": "0.02"},
        ),
        (split(10, 1), {}, "1/10", {"1000": "100"}),
    ],
)
def test_new_strikes(action, inputs, strike_factor, strikes):
    given = Inputs(None, None, None, None, "nearest")._replace(**inputs)
    assert factors(action, given)[1] == Fraction(strike_factor)
    for old, new in strikes.items():
        model = act(holding(1, contract=f"{FUT} {old}C"), action, **inputs)
        assert list(model.positions()) == [("A", f"{FUT} {new}C")]


def test_share_ratios_round_halves_away_from_zero():
    assert sizes(act(holding(45), split(7, 10))) == [32]
    assert sizes(act(holding(15, -15, 25, -25), split(1, 10))) == [2, -2, 3, -3]
    assert sizes(act(holding(4), split(1, 10))) == []


@pytest.mark.parametrize(
    ("allocation", "expected"),
    [("nearest", [50, 50, -101]), ("balanced", [51, 50, -101]), ("member", [50, 50, -101])],
)
def test_allocation(allocation, expected):
    model = holding(50, 50, -100)
    for account, member in zip("ABC", "MNN", strict=True):
        model.membership(account, member, None)
    act(model, terms("special_dividend", **AGL), close=D(779), allocation=allocation)
    assert sizes(model) == expected
    model.membership("B", "M", LDT)
    assert sizes(model) == ([51, 50, -101] if allocation == "member" else expected)


def test_late_trade_on_both_clocks():
    model = Model()
    model.trade("1", MON, FUT, 40, D(700), "A", "B")
    before = act(model, terms("special_dividend", **AGL), close=D(779)).commit
    model.trade("2", LDT, FUT, 20, D(700), "A", "B")
    assert sizes(model) == [61, -61]
    assert sizes(model, known_at=before) == [40, -40]
    assert sizes(model, as_of=LDT) == [60, -60]


def test_cancelled_trade_stays_cancelled():
    model, trade = Model(), ("1", MON, FUT, 5, D(700), "A", "B")
    assert model.trade(*trade) and model.cancel("1")
    assert not model.trade(*trade, amend=True) and not model.cancel("1")
    assert [sizes(model, as_of=MON, known_at=commit) for commit in range(3)] == [[], [5, -5], []]


def test_order_of_actions_and_reversal():
    model = act(holding(15), split(1, 10))
    assert model.reverse("X") and not model.reverse("X")
    assert sizes(model) == [15]
    model = act(holding(5), split(3, 2))
    assert sizes(model) == [8]
    assert sizes(act(model, split(1, 2, id="Y"))) == [4]
    assert model.reverse("X") and model.apply("X")
    assert sizes(model) == [5]
    assert sizes(act(act(holding(5), split(1, 2, id="Y", ex_date=THU)), split(3, 2))) == [4]


def test_merger_adds_to_a_holding_without_factoring_it():
    model = holding(10)
    model.balance(MON, "A", "15JUN22 BHG PHY", 7)
    act(model, terms("merger", into="BHG", resultant=3, source=2))
    assert model.positions() == {("A", "15JUN22 BHG PHY"): 22}


def test_rights_at_the_close_move_nothing():
    model = holding(3, contract=f"{FUT} 10.125C")
    act(model, terms("rights_issue", new=1, held=2, price=20), close=D(20))
    assert model.positions() == {("A", f"{FUT} 10.125C"): 3}


def test_late_trade_is_split_and_expired():
    model = act(Model(), split(10, 1))
    model.expire(EXPIRY)
    model.price(EXPIRY, FUT, D(71))
    model.trade("1", MON, FUT, 2, D(700), "A", "B")
    assert (sizes(model, as_of=EX), sizes(model)) == ([20, -20], [])
    assert model.cash() == {("A", FUT): -20, ("B", FUT): 20}


def test_exercise_and_takeover_prices():
    put = f"{FUT} 700P"
    model = holding(5, contract=put)
    model.exercise("E", LDT, "A", put, 2)
    assert model.positions() == {("A", put): 3, ("A", FUT): -2}
    act(model, terms("takeover", price=D(650)))
    assert model.positions() == {}
    assert model.cash() == {("A", put): -150, ("A", FUT): -100}


@pytest.mark.parametrize(
    "command",
    [
        lambda model: model.announce(split(3, 1), amend=True),
        lambda model: model.apply("X", allocation="balanced"),
        lambda model: model.cancel("unknown"),
        lambda model: model.positions(known_at=4),
        lambda model: model.transfer("T", EX, FUT, 51, "A", "B"),
        lambda model: model.trade("1", MON, FUT, 1, D(1), "A", "B"),
        lambda model: model.trade("1", date(2022, 6, 16), FUT, 1, D(1), "A", "B"),
        lambda model: model.trade("1", LDT, f"{FUT} 0.04C", 1, D(1), "A", "B"),
        lambda model: model.balance(LDT, "A", f"{FUT} DN", 1),
    ],
)
def test_a_refusal_changes_nothing(command):
    model = act(holding(5), split(10, 1))
    with pytest.raises(Refused):
        command(model)
    assert (model.commit, sizes(model)) == (3, [50])


def marked(model, prices, contract=FUT, size=100):
    """Record {day: price}, with the size on the first day only."""
    for place, (day, price) in enumerate(prices.items()):
        assert model.price(day, contract, D(price), size=None if place else size)
    return model


def bought(prices):
    model = marked(Model(), prices)
    model.trade("1", MON, FUT, 10, D(700), "A", "B")
    return model


def both_sides(*line):
    return {"A": line, "B": tuple(-amount for amount in line)}


def test_a_cancelled_trade_comes_back_once_as_a_correction():
    model = bought({MON: 700, LDT: 710})
    assert model.close_day(MON) and model.close_day(LDT)
    before = model.commit
    model.cancel("1")
    assert model.variation(LDT) == {}
    assert model.variation(LDT, known_at=before) == {("A", FUT): 10_000, ("B", FUT): -10_000}
    assert model.statement(EX) == both_sides(0, -10_000, -10_000)
    assert model.statement(EX, known_at=before) == model.statement(THU) == {}
    assert model.close_day(EX) and model.close_day(THU)
    assert [model.statement(day) for day in (MON, LDT, EX, THU)] == [
        {},
        both_sides(10_000, 0, 10_000),
        both_sides(0, -10_000, -10_000),
        {},
    ]
    assert all(type(amount) is Fraction for amount in model.statement(EX)["A"])


def test_each_day_has_its_own_size():
    model = marked(holding(10), {MON: 1000})
    model.price(LDT, FUT, D(800), size=125)
    assert model.variation(LDT) == {("A", FUT): 0}
    model.trade("1", LDT, FUT, 2, D(790), "A", "B")
    assert model.variation(LDT) == {("A", FUT): 2500, ("B", FUT): -2500}
    model.price(EX, FUT, D(801))
    assert model.variation(EX) == {("A", FUT): 1500, ("B", FUT): -250}


def test_exercise_at_expiry_is_derived():
    model = marked(marked(holding(10, contract=CALL), {EVE: 90}, CALL), {EXPIRY: 695})
    assert model.expire(EXPIRY)
    assert model.variation(EXPIRY) == {("A", CALL): -90_000}
    assert model.expire(EXPIRY, exercise=True)
    assert model.variation(EXPIRY) == {("A", CALL): -90_000, ("A", FUT): 95_000}
    assert model.statement(EXPIRY) == {"A": (5000, 0, 5000)}
    model.price(EXPIRY, FUT, D(680), amend=True)
    assert model.statement(EXPIRY) == {"A": (-10_000, 0, -10_000)}
    model.trade("1", EXPIRY, CALL, 1, D(75), "A", "B")
    assert model.statement(EXPIRY) == {"A": (-9500, 0, -9500), "B": (-500, 0, -500)}
    assert model.positions() == {}


@pytest.mark.parametrize(
    ("series", "prices", "cash"),
    [
        ("600P", {EXPIRY: 590}, {("A", FUT): -20, ("B", FUT): 20}),
        ("600P", {EXPIRY: 610}, {}),
        ("600C", {EXPIRY: 600}, {}),
        ("600C", {EVE: 695}, {}),
    ],
)
def test_only_options_in_the_money_on_the_day_are_exercised(series, prices, cash):
    model = marked(holding(2, -2, contract=f"{FUT} {series}"), prices)
    model.expire(date(2022, 6, 30), exercise=True)
    assert (model.positions(), model.cash()) == ({}, cash)


def test_the_days_that_exercise_is_on_for():
    model = marked(holding(1, contract=CALL), {EXPIRY: 695})
    later = date(2022, 6, 30)
    assert model.expire(EXPIRY) and model.expire(later, exercise=True)
    assert not model.expire(later, exercise=True)
    assert not model.expire(date(2022, 6, 16), exercise=True)
    assert model.expire(EVE, exercise=True)
    assert model.cash() == {}
    assert model.expire(EXPIRY, exercise=True)
    assert not model.expire(EXPIRY, exercise=True) and not model.expire(EXPIRY)
    assert model.cash() == {("A", FUT): -95}


def test_versions_of_a_price():
    model = marked(holding(1), {MON: 700, LDT: 710})
    assert not model.price(MON, FUT, D(700)) and not model.price(MON, FUT, D(700), amend=True)
    assert model.price(MON, FUT, D(705), amend=True)
    assert not model.price(MON, FUT, D(700), size=100)
    assert model.variation(LDT) == {("A", FUT): 500}
    assert model.price(MON, FUT, D(706), amend=True, size=10)
    assert not model.price(MON, FUT, D(700))
    for day, price, size in [(MON, 701, None), (MON, 700, 10), (LDT, 710, 10)]:
        with pytest.raises(Refused):
            model.price(day, FUT, D(price), size=size)
    assert model.price(MON, FUT, D(700), amend=True)
    assert model.variation(LDT) == {("A", FUT): 100}


def test_versions_of_a_membership():
    model = Model()
    assert model.membership("A", "M", None) and model.membership("A", "N", None, amend=True)
    assert not model.membership("A", "M", None)
    with pytest.raises(Refused):
        model.membership("A", "O", None)
    assert model.membership("A", "M", None, amend=True)


def test_a_size_is_inherited_through_actions_as_on_the_ex_date():
    model = marked(holding(1, contract=CALL), {LDT: 90}, CALL)
    act(act(model, split(2, 1)), split(3, 1, id="Y"))
    new = f"{FUT} 100C"
    marked(model, {EX: 16, THU: 17}, new, size=None)
    model.price(THU, CALL, D(1), size=7)
    assert model.variation(EX) == {("A", CALL): -9000, ("A", f"{FUT} 300C"): 0, ("A", new): 9600}
    assert model.variation(THU) == {("A", new): 600}
    model.price(FRI, new, D(170), size=10)
    assert model.variation(FRI) == {("A", new): 0}


def test_a_series_that_one_action_both_closes_and_opens():
    middle, low = f"{FUT} 300C", f"{FUT} 150C"
    model = holding(1, contract=CALL)
    model.balance(MON, "B", middle, 1)
    act(marked(model, {LDT: 90}, CALL), split(2, 1))
    for contract in (middle, low):
        model.price(EX, contract, D(45))
    assert (model.variation(EX)["A", middle], model.variation(EX)["B", low]) == (9000, None)


@pytest.mark.parametrize(("size", "expected"), [(100, 500), (10, None), (None, None)])
def test_old_series_that_land_together_must_agree_on_a_size(size, expected):
    first, second, new = (f"{FUT} {strike}C" for strike in ("10.01", "10.02", "1"))
    model = marked(marked(holding(1, contract=first), {LDT: 5}, first), {LDT: 5}, second, size)
    model.balance(MON, "B", second, 2)
    act(model, split(10, 1)).price(EX, new, D("0.5"))
    assert model.variation(EX)["A", new] == expected


@pytest.mark.parametrize(("quantity", "expected"), [(5, 100), (4, None)])
def test_a_holding_that_rounds_to_nothing_passes_on_no_size(quantity, expected):
    new = f"{FUT} 6000C"
    model = act(marked(holding(quantity, contract=CALL), {LDT: 90}, CALL), split(1, 10))
    model.trade("1", EX, new, 1, D(899), "B", "C")
    model.price(EX, new, D(900))
    assert model.variation(EX)["B", new] == expected


def test_balances_and_transfers_need_a_price():
    model = marked(holding(10), {MON: 700, LDT: 710})
    assert model.variation(MON) == {("A", FUT): None}
    model.balance(MON, "A", FUT, 10, amend=True, price=D(699))
    assert model.variation(MON) == {("A", FUT): 1000}
    model.transfer("T", LDT, FUT, 4, "A", "B")
    assert model.variation(LDT) == {("A", FUT): None, ("B", FUT): None}
    model.transfer("T", LDT, FUT, 4, "A", "B", amend=True, price=D(704))
    assert model.variation(LDT) == {("A", FUT): 7600, ("B", FUT): 2400}


def test_a_long_weekend_and_a_position_closed_without_a_settlement_price():
    model = bought({FRI: 720})
    model.trade("2", SAT, FUT, 10, D(725), "B", "A")
    assert model.variation(TUE) == {("A", FUT): 5000, ("B", FUT): -5000}


def test_a_missing_price_arrives_as_a_correction():
    model = bought({MON: 701, EX: 715, THU: 716})
    assert all(model.close_day(day) for day in (MON, LDT, EX))
    model.price(LDT, FUT, D(710))
    assert model.statement(LDT) == model.statement(EX) == {}
    assert model.statement(THU) == both_sides(1000, 14_000, 15_000)


def test_days_before_the_first_close_are_never_corrected():
    model = bought({MON: 701, LDT: 710})
    before = model.commit
    model.close_day(LDT)
    model.trade("1", MON, FUT, 20, D(700), "A", "B", amend=True)
    assert model.statement(MON) == both_sides(2000, 0, 2000)
    assert model.statement(LDT) == model.statement(LDT, before) == both_sides(9000, 0, 9000)
    assert model.statement(EX) == both_sides(0, 9000, 9000)


def test_days_close_in_order():
    model = Model()
    with pytest.raises(Refused):
        model.close_day(HOLIDAY)
    assert model.close_day(THU)
    for day in (EX, SAT, TUE):
        with pytest.raises(Refused):
            model.close_day(day)
    assert model.close_day(FRI) and model.close_day(TUE)
    assert not model.close_day(THU)
    assert model.commit == 3
