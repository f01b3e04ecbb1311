"""Pin the reference model to published figures and to cases worked out in advance."""

from datetime import date
from decimal import Decimal as D
from fractions import Fraction

import pytest

from tests.reference.model import Model
from tests.reference.positions import Inputs, Refused, factors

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


def line(variation, correction, due):
    """A statement's row in whole cents, with no cash."""
    return variation, 0, correction, due, due


def both_sides(*amounts):
    return {"A": line(*amounts), "B": line(*(-amount for amount in amounts))}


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
    assert model.statement(EXPIRY) == {"A": line(5000, 0, 5000)}
    model.price(EXPIRY, FUT, D(680), amend=True)
    assert model.statement(EXPIRY) == {"A": line(-10_000, 0, -10_000)}
    model.trade("1", EXPIRY, CALL, 1, D(75), "A", "B")
    assert model.statement(EXPIRY) == {"A": line(-9500, 0, -9500), "B": line(-500, 0, -500)}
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
    for day, price, size in [(MON, 701, None), (MON, 700, 10), (LDT, 711, 10)]:
        with pytest.raises(Refused):
            model.price(day, FUT, D(price), size=size)
    assert model.price(MON, FUT, D(700), amend=True)
    assert model.variation(LDT) == {("A", FUT): 100}
    assert model.price(LDT, FUT, D(710), size=10)  # It only adds a size.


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


def refuses(model, write, *args, **options):
    commit = model.commit
    with pytest.raises(Refused):
        write(*args, **options)
    assert model.commit == commit


def test_withdraw():
    model = holding(10)
    refuses(model, model.withdraw, "X")
    act(model, split(2, 1))
    refuses(model, model.withdraw, "X")
    assert model.reverse("X") and model.withdraw("X") and not model.withdraw("X")
    refuses(model, model.apply, "X")
    refuses(model, model.reverse, "X")
    for resultant, amend in [(2, False), (2, True), (4, True), (3, False)]:
        assert model.announce(split(resultant, 1), amend) and model.withdraw("X")
    assert sizes(act(model, split(3, 1))) == [30]


def test_undo_a_wrong_file_and_a_wrong_cancel():
    model = Model()
    model.trade("T1", MON, FUT, 100, D(700), "A", "B")
    model.trade("T2", MON, FUT, 900, D(700), "A", "B")
    before = act(model, split(2, 1)).commit
    assert model.undo(2) and not model.undo(2)
    assert sizes(model) == [200, -200]
    assert sizes(model, known_at=before) == [2000, -2000]
    assert model.trade("T2", LDT, FUT, 9, D(700), "A", "B") and model.cancel("T1")
    refuses(model, model.undo, 1)
    assert model.undo(7)
    assert sizes(model) == [218, -218]
    for commit in (-1, 0, 3, 4, 5, 8, 9):
        refuses(model, model.undo, commit)
    assert model.cancel("T1")


@pytest.mark.parametrize(
    "write",
    [
        lambda model, n, amend: model.price(MON, FUT, D(n), amend),
        lambda model, n, amend: model.membership("A", f"M{n}", None, amend),
        lambda model, n, amend: model.balance(MON, "A", FUT, n, amend),
    ],
)
def test_undo_forgets_the_version(write):
    model = Model()
    assert write(model, 1, False) and write(model, 2, True) and not write(model, 2, False)
    refuses(model, model.undo, 1)
    assert model.undo(2) and not write(model, 1, True)
    refuses(model, write, model, 2, False)
    assert model.undo(1) and write(model, 3, False)
    refuses(model, write, model, 1, False)


def test_undo_passes_the_usual_checks():
    model = holding(10)
    model.membership("A", "M", None)
    act(model, split(2, 1), allocation="member")
    refuses(model, model.undo, 2)
    model = holding(10)
    assert model.transfer("1", LDT, FUT, 10, "A", "B") and model.cancel("1")
    assert model.transfer("2", LDT, FUT, 10, "A", "C")
    refuses(model, model.undo, 3)
    assert model.transfer("2", LDT, FUT, 4, "A", "C", amend=True)
    assert model.transfer("3", LDT, FUT, 1, "A", "C")
    refuses(model, model.undo, 5)
    assert model.undo(6) and model.undo(5) and model.undo(4) and model.undo(3)
    assert model.positions() == {("B", FUT): 10}


def test_undo_across_a_closed_day_is_a_correction():
    model = bought({MON: 701, LDT: 710})
    model.trade("wrong", MON, FUT, 5, D(700), "A", "B")
    assert model.close_day(MON) and model.undo(model.commit - 1)
    assert model.statement(MON) == both_sides(1500, 0, 1500)
    assert model.statement(LDT) == both_sides(9000, -500, 8500)


def test_a_zero_balance_is_in_nothing_s_way():
    model, trade = holding(10), ("1", MON, FUT, 5, D(700), "A", "B")
    refuses(model, model.trade, *trade)
    assert model.balance(MON, "A", FUT, 0, amend=True) and model.trade(*trade)
    refuses(model, model.undo, 2)
    assert model.balance(LDT, "B", FUT, 0)
    assert model.balance(MON, "C", CALL, 0) and model.balance(LDT, "C", FUT, 3)


def flat_executor():
    model = Model()
    model.trade("buy", LDT, FUT, 10, D(700), "X", "M")
    model.trade("sell", LDT, FUT, 10, D(700), "M", "X")
    return model


def test_give_up():
    model = flat_executor()
    refuses(model, model.transfer, "G", LDT, FUT, 10, "X", "A")
    assert model.transfer("G", LDT, FUT, 10, "X", "A", gives_up="buy")
    assert model.positions() == {("X", FUT): -10, ("A", FUT): 10}
    refuses(model, model.transfer, "G", LDT, FUT, 10, "X", "A")
    refuses(model, model.transfer, "H", LDT, FUT, 1, "X", "B", gives_up="buy")
    assert model.transfer("G", LDT, FUT, 6, "X", "A", amend=True, gives_up="buy")
    assert model.transfer("H", LDT, FUT, 4, "X", "B", gives_up="buy")
    assert model.transfer("I", LDT, FUT, -10, "M", "C", gives_up="buy")
    assert model.cancel("H") and model.cancel("buy")
    refuses(model, model.undo, model.commit - 1)
    refuses(model, model.transfer, "J", LDT, FUT, 1, "X", "B", gives_up="buy")


@pytest.mark.parametrize(
    ("day", "contract", "quantity", "account", "trade"),
    [
        (LDT, FUT, 1, "X", "unknown"),
        (LDT, FUT, 1, "X", "sell"),
        (LDT, FUT, 1, "B", "buy"),
        (LDT, FUT, 1, None, "buy"),
        (LDT, CALL, 1, "X", "buy"),
        (MON, FUT, 1, "X", "buy"),
        (LDT, FUT, 11, "X", "buy"),
    ],
)
def test_a_give_up_must_match_its_trade(day, contract, quantity, account, trade):
    model = flat_executor()
    refuses(model, model.transfer, "G", day, contract, quantity, account, "A", gives_up=trade)


def test_a_give_up_cannot_cross_an_adjustment_of_its_account():
    model = act(flat_executor(), split(2, 1))
    assert model.transfer("G", EX, FUT, 1, "X", "A", gives_up="buy") and model.cancel("sell")
    refuses(model, model.transfer, "H", EX, FUT, 1, "X", "A", gives_up="buy")
    assert model.transfer("H", LDT, FUT, 1, "X", "A", gives_up="buy")
    model.trade("late", EX, FUT, 1, D(350), "X", "M")
    assert model.transfer("I", THU, FUT, 1, "X", "A", gives_up="late")


def test_porting():
    model = holding(10)
    assert model.transfer("in", LDT, FUT, 5, None, "A")
    assert model.transfer("short", LDT, FUT, -3, None, "B")
    refuses(model, model.transfer, "out", LDT, FUT, 16, "A", None)
    refuses(model, model.transfer, "out", LDT, FUT, 1, None, None)
    assert model.transfer("out", LDT, FUT, 14, "A", None)
    assert model.positions() == {("A", FUT): 1, ("B", FUT): -3}


def sized(contracts):
    model = Model()
    for contract, size in contracts.items():
        model.balance(MON, "A", contract, 10)
        model.price(LDT, contract, D(1000), size=D(size))
    return model


@pytest.mark.parametrize(
    ("close", "cash", "special", "old", "new"),
    [
        (
            *("25.15", "0.165", "0.21"),
            {"21C": "100", "35C": "100.5652"},
            {"20.82C CA1": "100.8476", "34.71C CA1": "101.4176"},
        ),
        (
            *("2.955", "0", "0.017"),
            {"3.3C": "100", "3.3C CA1": "109.0439"},
            {"3.28C CA1": "100.5786", "3.28C CA2": "109.6749"},
        ),
    ],
)
def test_eurex_sizes(close, cash, special, old, new):
    model = sized({f"{FUT} {series}": size for series, size in old.items()})
    action = terms("special_dividend", cash_dividend=D(cash), special_dividend=D(special), **EUREX)
    act(model, action | {"method": "size"}, close=D(close), allocation="member")
    assert model.positions() == {("A", f"{FUT} {series}"): 10 for series in new}
    for series, size in new.items():
        assert model.size(f"{FUT} {series}", EX) == Fraction(size)


@pytest.mark.parametrize(
    ("resultant", "source", "price", "left"), [(5, 4, 800, 0), (4, 3, 750, "-0.25")]
)
def test_a_size_adjustment_varies_only_by_its_rounding(resultant, source, price, left):
    model = act(sized({FUT: 100}), split(resultant, source, method="size"))
    model.price(EX, f"{FUT} CA1", D(price))
    assert sum(model.variation(EX).values()) == Fraction(left)


def test_the_size_method_needs_an_earlier_size():
    model = holding(10)
    model.price(EX, FUT, D(500), size=D(100))
    model.announce(split(2, 1, method="size"))
    refuses(model, model.apply, "X")
    assert model.price(LDT, FUT, D(1000), size=D(10)) and model.apply("X")
    assert model.size(f"{FUT} CA1", EX) == 20
    refuses(model, model.undo, model.commit - 1)
    refuses(model, model.trade, "1", LDT, CALL, 1, D(5), "B", "C")


def test_given_and_derived_sizes():
    model, first = sized({FUT: 100}), f"{FUT} CA1"
    model.price(MON, first, D(1), size=D(7))
    act(model, split(4, 3, method="size", rounding={"size": 1}))
    assert [model.size(first, day) for day in (LDT, EX)] == [7, Fraction("133.3")]
    model.price(EX, first, D(1), size=D(9))
    act(model, split(2, 1, id="Y", method="size"))
    assert [model.size(code, EX) for code in (first, f"{FUT} CA2")] == [9, Fraction("266.6")]
    act(model, terms("name_change", id="Z", into="NEW"))
    assert model.size("15JUN22 NEW PHY CA2", EX) == Fraction("266.6")


@pytest.mark.parametrize(("other", "size"), [(100, 1000), (50, None)])
def test_series_that_land_together(other, size):
    model = act(sized({CALL: 100, f"{FUT} 600.01C": other}), split(10, 1, method="size"))
    assert model.positions() == {("A", f"{FUT} 60C CA1"): 20}
    assert model.size(f"{FUT} 60C CA1", EX) == size


def test_worthless_rights_move_only_a_listed_strike():
    action = terms("rights_issue", new=1, held=1, price=900, method="size", strikes={"7": 6})
    model = act(sized({FUT: 100, CALL: 100, f"{FUT} 7C": 100}), action, close=D(800))
    assert {contract for _, contract in model.positions()} == {FUT, CALL, f"{FUT} 6C CA1"}


def test_expiry_change():
    old, new, other = "15DEC23 AGL CSH", "14DEC23 AGL CSH", "20MAR24 AGL CSH"
    model = sized({old: 100, f"{old} 600C": 100, other: 100})
    act(model, terms("expiry_change", expiry=date(2023, 12, 15), new_expiry=date(2023, 12, 14)))
    assert model.positions() == {("A", new): 10, ("A", f"{new} 600C"): 10, ("A", other): 10}
    assert model.size(new, EX) == 100 and model.cash() == {}
    assert model.expire(date(2023, 12, 14))
    assert model.positions() == {("A", other): 10}
    model.announce(terms("expiry_change", id="Y", expiry=date(2024, 3, 20), new_expiry=LDT))
    refuses(model, model.apply, "Y")


def test_the_journal_nets_each_commit_s_corrections():
    model = act(holding(10), split(3, 1))
    assert model.trade("1", LDT, FUT, 2, D(700), "A", None)
    assert model.trade("1", LDT, FUT, 2, D(701), "A", None, amend=True)
    assert model.trade("1", THU, FUT, 2, D(701), "A", None, amend=True)
    early = {(1, MON, "A", FUT): 10, (3, EX, "A", FUT): 20}
    late = {(4, LDT, "A", FUT): 2, (4, EX, "A", FUT): 4}
    moved = {(6, LDT, "A", FUT): -2, (6, EX, "A", FUT): -4, (6, THU, "A", FUT): 2}
    assert model.journal() == early | late | moved
    assert model.journal(known_at=3) == early
    assert model.journal(LDT, EX, known_at=5) == {(3, EX, "A", FUT): 20} | late
    assert model.journal(known_at=0) == {}
    refuses(model, model.journal, known_at=7)


def test_back_dated_means_before_the_latest_standing_trade():
    model = Model()
    for id, day in [("1", EX), ("2", EX), ("3", LDT)]:
        model.trade(id, day, FUT, 1, D(700), "A", None)
    assert model.cancel("1") and model.undo(2) and model.balance(THU, "B", FUT, 5)
    model.trade("4", LDT, FUT, 1, D(700), "A", None)
    model.trade("5", MON, FUT, 7, D(700), "A", None)
    assert model.journal(back_dated=True) == {(3, LDT, "A", FUT): 1, (8, MON, "A", FUT): 7}


def test_standing_trades():
    model = holding(10)
    model.trade("1", LDT, FUT, 5, D(700), "A", "B")
    model.trade("2", LDT, FUT, 3, D(701), None, "B")
    model.trade("2", EX, FUT, 4, D(702), None, "B", amend=True)
    assert model.cancel("1") and model.transfer("T", EX, FUT, 1, "A", "B")
    refuses(model, model.trade, "3", EX, FUT, 1, D(700), None, None)
    assert model.trades() == {("2", EX, "B", FUT, -4, 702, None)}
    assert model.trades(known_at=2) == {
        ("1", LDT, "A", FUT, 5, 700, "B"),
        ("1", LDT, "B", FUT, -5, 700, "A"),
    }


def test_changes_between_commits():
    model = act(holding(10), split(2, 1))
    model.trade("1", LDT, FUT, 10, D(700), "B", "A")
    assert model.changes(3) == {("A", FUT): (20, 0), ("B", FUT): (0, 20)}
    assert model.changes(3, as_of=LDT) == {("A", FUT): (10, 0), ("B", FUT): (0, 10)}
    assert model.changes(1, known_at=3) == {("A", FUT): (10, 20)}
    assert model.changes(1, as_of=MON) == model.changes(4) == {}


def test_large_positions():
    model = holding(20, -20, -30, -10)
    model.membership("A", "M", None)
    model.membership("B", "M", None)
    model.membership("B", "N", EX, clearing_member="K")
    assert model.large_positions(50, as_of=LDT) == {("C", FUT): (-30, 60)}
    assert len(model.large_positions(Fraction(100, 3), as_of=LDT)) == 3
    assert len(model.large_positions(D("33.33333333333333334"), as_of=LDT)) == 1
    unknown = {(None, FUT): (-40, 60)}
    assert model.large_positions(0, "member", LDT) == unknown
    assert model.large_positions(0, "member", EX, known_at=6) == unknown
    for by, long, short in [("member", "M", "N"), ("clearing-member", "C", "K")]:
        known = {(long, FUT): (20, 60), (short, FUT): (-20, 60)}
        assert model.large_positions(30, by, EX) == unknown | known
    refuses(model, model.large_positions, 30, "desk", EX)
    refuses(model, model.membership, "A", "M", None, clearing_member="K")


def test_end_of_day():
    model = bought({FRI: 720})
    model.membership("A", "M", TUE)
    model.trade("2", SAT, FUT, 10, D(725), "B", "C")
    model.trade("3", TUE, FUT, 10, D(722), "C", "D")
    model.balance(TUE, "E", FUT, 0)
    before = model.commit
    model.price(TUE, FUT, D(730))
    assert model.end_of_day(TUE) == {
        ("A", FUT): (10, 10, "M", 10_000),
        ("B", FUT): (-10, 0, None, -5000),
        ("C", FUT): (0, 0, None, 3000),
        ("D", FUT): (0, -10, None, -8000),
    }
    assert model.end_of_day(TUE, known_at=before)["A", FUT] == (10, 10, "M", None)


def test_standing_prices():
    model = marked(Model(), {MON: 700, LDT: 710})
    assert model.price(MON, FUT, D(705), amend=True) and model.undo(2)
    assert model.prices() == {(FUT, MON): (705, 100)}
    assert model.prices(known_at=2) == {(FUT, MON): (700, 100), (FUT, LDT): (710, None)}


def test_standing_memberships():
    model = Model()
    model.membership("A", "N", EX)
    model.membership("A", "M", None)
    model.membership("B", "M", THU)
    assert model.accounts() == {("A", None): "M", ("A", EX): "N", ("B", THU): "M"}
    assert model.accounts(LDT) == {("A", None): "M"}
    assert model.accounts(EX) == model.accounts(known_at=1) == {("A", EX): "N"}


def test_parts_of_a_cent_are_carried():
    model, days = Model(), (MON, LDT, EX, THU, FRI)
    for day in days:
        assert model.cash_entry(f"{day}", day, "A", D("0.004"), "interest") and model.close_day(day)
    assert [100 * model.statement(day)["A"][-1] for day in days] == [0, 1, 0, 1, 0]


def paid_10_000():
    model = marked(Model(), {MON: 700, LDT: 710, EX: 710, THU: 710})
    model.membership("A", "M1", None, clearing_member="C1")
    model.trade("1", MON, FUT, 10, D(700), "A", None)
    assert model.close_day(MON) and model.close_day(LDT)
    return model


def test_money_goes_to_the_party_of_its_day():
    model = paid_10_000()
    model.membership("A", "M1", None, amend=True, clearing_member="C3")
    assert model.statement(EX) == model.statement(EX, by="member") == {}
    assert model.statement(EX, by="clearing_member") == {
        "C1": line(0, -10_000, -10_000),
        "C3": line(0, 10_000, 10_000),
    }
    model = paid_10_000()
    assert model.membership("A", "M3", EX) and model.cancel("1")
    assert model.statement(EX, by="member") == {"M1": line(0, -10_000, -10_000)}


def test_a_figure_that_has_gone_missing_moves_nothing():
    model = paid_10_000()
    assert model.close_day(EX) and model.undo(2) and model.close_day(THU)
    assert model.statement(THU) == {} and model.truth() == {"A": 10_000}
    model.price(LDT, FUT, D(710))
    assert model.statement(FRI) == {}


def test_only_a_last_close_with_nothing_due_is_undone():
    model = paid_10_000()
    refuses(model, model.undo, model.commit)
    refuses(model, model.undo, model.commit - 1)
    assert model.close_day(EX) and model.undo(model.commit) and model.close_day(EX)
    model.cash_entry("fee", MON, "A", -5, "fee")
    refuses(model, model.undo, model.commit - 1)


def test_a_distribution_is_on_the_opening_holding():
    model = act(bought({MON: 700, LDT: 700, EX: 350}), split(2, 1))
    model.distribution(EX, FUT, D("0.5"), "dividend")
    assert model.statement(EX) == {"A": (0, 500, 0, 500, 500), "B": (0, -500, 0, -500, -500)}


def test_a_given_allocation_counts_while_its_holding_is_unchanged():
    model = holding(50, 50, -100)
    act(model, terms("special_dividend", **AGL), close=D(779), allocation="balanced")
    assert model.given("X", "B", FUT, 50, 51) and sizes(model) == [50, 51, -101]
    model.trade("1", LDT, FUT, 1, D(700), None, "B")
    assert sizes(model) == [50, 49, -101]
    assert model.freeze("X") and not model.freeze("X")
    assert model.allocation("X")["B", FUT] == (49, 49, True)
    assert model.undo(model.commit) and model.allocation("X")["B", FUT] == (49, 49, False)


def test_abandonment_assignment_and_delivery():
    model = marked(holding(10, -7, -3, contract=CALL), {EXPIRY: 695})
    assert model.abandonment("1", EVE, "A", CALL, 4) and model.abandonment("2", EVE, "B", CALL, -9)
    assert model.configure("exercise", "automatic") and model.expire(EXPIRY)
    assert model.deliveries(EXPIRY) == {
        ("A", "AGL"): (600, -417_000),
        ("C", "AGL"): (-300, 208_500),
    }
    assert model.configure("book", "market")
    assert [shares for shares, _ in model.deliveries(EXPIRY).values()] == [600, -400, -200]
    refuses(model, model.abandonment, "3", EVE, "C", CALL, -1)


def test_exercise_asked_for_afterwards_covers_the_whole_run():
    model, later = marked(holding(1, contract=CALL), {EXPIRY: 695}), date(2022, 6, 30)
    assert model.expire(later) and model.expire(later, exercise=True)
    assert model.cash() == {("A", FUT): -95}
