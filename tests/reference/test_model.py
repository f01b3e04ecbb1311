"""Pin the reference model to published figures and to cases worked out in advance."""

from datetime import date
from decimal import Decimal as D
from fractions import Fraction

import pytest

from tests.reference.model import Inputs, Model, Refused, factors

MON, LDT, EX, THU = (date(2022, 3, day) for day in (14, 15, 16, 17))
EXPIRY = date(2022, 6, 15)
FUT = "15JUN22 AGL PHY"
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
