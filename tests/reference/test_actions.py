"""Pin the model's rounding account, early expiry and revisions to cases worked out in advance."""

from decimal import Decimal as D

from tests.reference.test_model import (
    AGL,
    CALL,
    EX,
    EXPIRY,
    FUT,
    LDT,
    MON,
    THU,
    act,
    holding,
    marked,
    refuses,
    sizes,
    split,
    terms,
)

NOTICE = terms("special_dividend", **AGL)
EARLY_EXPIRY = terms("early_expiry")


def with_a_rounding_account(*quantities, contract=FUT):
    model = holding(*quantities, contract=contract)
    model.configure("rounding_account", "HOUSE")
    return model


def test_the_rounding_account_takes_the_odd_contract_at_zero():
    model = act(with_a_rounding_account(50, 50, -100), NOTICE, close=D(779))
    assert (sizes(model), model.positions()["HOUSE", FUT]) == ([50, 50, -101, 1], 1)
    assert model.cash() == {}


def test_the_rounding_account_takes_an_odd_option_at_the_new_strike():
    model = with_a_rounding_account(50, 50, -100, contract=f"{FUT} 777C")
    assert act(model, NOTICE, close=D(779)).positions()["HOUSE", f"{FUT} 769.35C"] == 1


def test_the_rounding_account_takes_nothing_once_the_sides_were_unequal_before():
    model = act(with_a_rounding_account(50, 50, -100), NOTICE, close=D(779))
    model.trade("late", LDT, FUT, 1, D(779), "D", None)
    assert sizes(model) == [50, 50, -101, 1] and ("HOUSE", FUT) not in model.positions()


def test_the_rounding_account_counts_as_it_was_when_the_action_was_applied():
    model = act(holding(50, 50, -100), NOTICE, close=D(779))
    model.configure("rounding_account", "HOUSE")
    assert sizes(model) == [50, 50, -101]
    assert model.reverse("X") and model.apply("X", close=D(779))
    model.configure("rounding_account", "OTHER")
    assert model.positions()["HOUSE", FUT] == 1


def test_an_early_expiry_closes_and_delivers_futures_at_the_price_on_ldt():
    model = act(marked(holding(10), {MON: 700, LDT: 710, EX: 118}), EARLY_EXPIRY)
    assert model.positions(as_of=LDT) == {}
    assert (model.variation(LDT), model.variation(EX)) == ({("A", FUT): 10_000}, {})
    assert model.deliveries(LDT) == {("A", "AGL"): (1000, -710_000)}
    assert model.deliveries(EXPIRY) == {}


def calls_in_the_money(exercise):
    model = marked(holding(10, contract=CALL), {MON: 90, LDT: 695}, CALL)
    model.configure("exercise", exercise)
    return marked(model, {LDT: 695, EXPIRY: 695})


def test_an_early_expiry_exercises_only_where_exercise_is_automatic():
    automatic = act(calls_in_the_money("automatic"), EARLY_EXPIRY)
    manual = act(calls_in_the_money("manual"), EARLY_EXPIRY)
    assert automatic.variation(LDT) == {("A", CALL): -90_000, ("A", FUT): 95_000}
    assert manual.variation(LDT) == {("A", CALL): -90_000}


def test_a_code_that_is_listed_again_after_an_early_expiry_is_a_new_contract():
    model = act(calls_in_the_money("automatic"), EARLY_EXPIRY)
    model.abandonment("1", LDT, "A", CALL, 4)
    model.trade("2", EX, CALL, 5, D(1), "A", None)
    assert model.positions() == {("A", CALL): 5}
    assert model.size(FUT, EX) is None
    model.price(EX, FUT, D(118), size=100)
    model.expire(EXPIRY)
    assert [model.deliveries(day)["A", "AGL"][0] for day in (LDT, EXPIRY)] == [600, 500]


def test_what_expired_early_cannot_be_transferred_afterwards():
    model = act(holding(10), EARLY_EXPIRY)
    refuses(model, model.transfer, "T", EX, FUT, 1, "A", "B")
    assert model.transfer("T", LDT, FUT, 1, "A", "B")


def test_a_revision_applies_the_new_terms_with_the_earlier_close_in_one_commit():
    model = act(holding(1000), NOTICE, close=D(779))
    before = model.commit
    revised = NOTICE | {"special_dividend": D("61.30")}  # 761.30 / 700.
    assert model.revise("X", revised) and not model.revise("X", revised)
    assert (model.commit, sizes(model)) == (before + 1, [1088])
    assert sizes(model, known_at=before) == [1010]


def test_a_revision_to_another_ldt_stays_announced_until_it_has_that_day_s_close():
    model = act(holding(1000), NOTICE, close=D(779))
    model.revise("X", NOTICE | {"ldt": EX, "ex_date": THU})
    assert (model.applied(), sizes(model)) == ([], [1000])
    model.apply("X", close=D(779))
    assert (sizes(model, as_of=EX), sizes(model)) == ([1000], [1010])


def test_a_revision_does_not_apply_an_action_that_was_only_announced():
    model = holding(10)
    model.announce(split(2, 1))
    assert model.revise("X", split(3, 1)) and sizes(model) == [10]
    assert model.apply("X") and sizes(model) == [30]


def test_a_revision_with_another_id_ends_the_old_action():
    model = act(holding(10), split(2, 1))
    reissued = split(3, 1, id="Y")
    assert model.revise("X", reissued) and not model.revise("X", reissued)
    assert (model.applied(), sizes(model)) == (["Y"], [30])
    refuses(model, model.apply, "X")


def test_a_revision_that_cannot_be_applied_changes_nothing():
    model = act(holding(10, contract=f"{FUT} 0.04C"), split(2, 1))
    refuses(model, model.revise, "X", split(10, 1))
    refuses(model, model.revise, "unknown", split(3, 1))
