"""What draws each advisory, and what does not."""

from decimal import Decimal

import pytest
from exdate import Distribution, Exercise, Membership, Price, Transfer

from tests.book import (
    EX,
    EXPIRY,
    FUTURE,
    LDT,
    MONDAY,
    THURSDAY,
    action,
    agl,
    call,
    price,
    ratio,
    refused,
    run,
    trade,
    warning_codes,
    warns,
)


def listed(ledger, code, day=LDT):
    return [finding for finding in ledger.check(as_of=day, all=True) if finding.code == code]


# unusual_option_price


def test_calls_at_150_that_settle_at_1_50_are_unusual_whichever_comes_first(ledger):
    prices = [price(LDT), price(LDT, "1.50", call(1000))]
    ledger.record([trade(100, call(1000), price="150", id="T1")])
    assert warning_codes(ledger.record(prices)) == ["unusual_option_price"]
    (advisory,) = listed(ledger, "unusual_option_price")
    assert (advisory.amount, advisory.accounts) == (1_485_000, ("A", "B"))
    second = ledger.record([trade(1, call(1000), price="150", id="T2")])
    assert warning_codes(second) == ["unusual_option_price"]


@pytest.mark.parametrize(
    ("traded", "settled", "codes"),
    [
        ("45", "1.50", ["unusual_option_price"]),
        ("44.99", "1.50", []),
        ("15.58", "0.05", []),  # It is 2% of the future's price.
        ("16", "0", ["unusual_option_price"]),
        ("5", "0", []),
        ("1.50", "150", ["unusual_option_price"]),
        ("500", "5", ["off_market_price"]),
    ],
)
def test_an_option_price_must_be_many_times_off_and_far_off(ledger, traded, settled, codes):
    ledger.record([price(LDT), price(LDT, settled, call(1000))])
    assert warning_codes(ledger.record([trade(1, call(1000), price=traded)])) == codes


def test_an_option_whose_future_has_no_price_is_judged_by_its_strike(ledger):
    ledger.record([price(LDT, "0.10", call(1000))])
    assert warning_codes(ledger.record([trade(1, call(1000), price="20")])) == []
    assert warns(ledger.record([trade(1, call(1000), price="21")]), "unusual_option_price")


@pytest.mark.parametrize(("traded", "count"), [("0.50", 0), ("30", 0), ("50", 1)])
def test_on_its_expiry_day_an_option_is_judged_by_its_intrinsic_value(ledger, traded, count):
    ledger.record([price(EXPIRY), price(EXPIRY, 779, call(800))])  # As NSE gives them.
    ledger.record([trade(1, call(800), on=EXPIRY, price=traded)])
    assert len(listed(ledger, "unusual_option_price", EXPIRY)) == count


# unusual_exercise


def exercise(option, on=LDT):
    return [
        Exercise(exercise_id="E", date=on, account=account, contract=option, quantity=quantity)
        for account, quantity in (("A", 5), ("B", -5))
    ]


@pytest.mark.parametrize(
    ("series", "is_unusual"),
    [("1000C", True), ("810C", False), ("700C", False), ("700P", True), ("750P", False)],
)
def test_an_exercise_is_unusual_only_well_out_of_the_money(ledger, series, is_unusual):
    option = f"{FUTURE} {series}"
    ledger.record([trade(5, option, on=MONDAY, price="1"), price(LDT)])
    assert warning_codes(ledger.record(exercise(option))) == ["unusual_exercise"] * is_unusual
    assert len(listed(ledger, "unusual_exercise")) == is_unusual


def test_an_exercise_before_the_days_prices_is_judged_by_the_previous_ones(ledger):
    ledger.record([trade(5, call(1000), on=MONDAY, price="1"), price(MONDAY, 770)])
    assert warns(ledger.record(exercise(call(1000))), "out of the money by 230")
    ledger.acknowledge(code="unusual_exercise", as_of=LDT, reason="the client insists")
    assert warning_codes(ledger.record([price(LDT)])) == []


def test_an_exercise_on_an_ex_date_is_not_judged_by_the_price_before_it(ledger):
    ledger.record([trade(5, f"{FUTURE} 900P", price="130"), price(LDT)])
    run(ledger, ratio(2, 1))
    assert warning_codes(ledger.record(exercise(f"{FUTURE} 450P", on=EX))) == []


# unadjusted_transfer_price


def transfer(amount, contract=FUTURE):
    return Transfer(
        transfer_id="X1",
        date=EX,
        contract=contract,
        quantity=10,
        from_account="A",
        to_account="C",
        price=amount,
    )


@pytest.mark.parametrize(
    ("terms", "contract", "adjusted"),
    [
        (agl(), FUTURE, "771.33"),
        (agl(method="size"), f"{FUTURE} CA1", "771.33"),
        (agl(method="lot"), FUTURE, "771.29"),  # The size goes from 100 to 101.
        (agl(method="subtract"), FUTURE, "753.80"),
        (ratio(2, 1), FUTURE, "389.50"),
        (ratio(1, 2), FUTURE, "1558.00"),
        (action("merger", into="BHG", resultant=4, source=5), "15JUN22 BHG PHY", "973.75"),
        (action("name_change", into="BHG"), "15JUN22 BHG PHY", None),
        (action("lot_revision", resultant=2, source=1), FUTURE, None),
    ],
    ids=lambda value: getattr(value, "kind", None),
)
def test_a_transfer_at_ldts_price_is_told_the_adjusted_one(ledger, terms, contract, adjusted):
    ledger.record([trade(100), price(LDT)])
    run(ledger, terms)
    receipt = ledger.record([transfer(779, contract)])
    assert warning_codes(receipt) == ["unadjusted_transfer_price"] * bool(adjusted)
    assert adjusted is None or warns(receipt, f"Adjusted, that is {adjusted}.")


@pytest.mark.parametrize(
    ("terms", "contract", "count"),
    [(ratio(2, 1), call(350), 1), (agl(method="subtract"), call("674.8"), 0)],
    ids=["a split halves its price", "subtracting moves only its strike"],
)
def test_an_options_transfer_is_compared_with_the_series_that_it_came_from(
    ledger, terms, contract, count
):
    ledger.record([trade(100, call(700), price="90"), price(LDT), price(LDT, 90, call(700))])
    run(ledger, terms)
    ledger.record([transfer(90, contract)])
    assert len(listed(ledger, "unadjusted_transfer_price", EX)) == count


def test_a_series_that_nobody_held_on_ldt_may_have_a_strike_too_low_to_adjust(ledger):
    """The split opens the 0.04 call. Splitting that again would round its strike to zero."""
    ledger.record([trade(1, call("0.4"), price="1")])
    run(ledger, ratio(10, 1))
    assert listed(ledger, "unadjusted_transfer_price", EX) == []


def test_apply_warns_of_a_transfer_that_came_before_it(ledger):
    ledger.record([trade(100), price(LDT), transfer(779)])
    assert warning_codes(run(ledger, agl())) == ["unadjusted_transfer_price"]


@pytest.mark.parametrize(("amount", "settled"), [("771.33", "753.80"), ("779", "779")])
def test_a_transfer_at_the_adjusted_price_or_the_days_own_is_usual(ledger, amount, settled):
    ledger.record([trade(100), price(LDT), price(EX, settled)])
    run(ledger, agl())
    assert warning_codes(ledger.record([transfer(Decimal(amount))])) == []


# unusual_distribution


@pytest.mark.parametrize(("amount", "count"), [("-0.1558", 0), ("-15.58", 1)])
def test_funding_that_is_typed_in_cents_is_unusual(ledger, amount, count):
    cfd = "15JUN22 AGL CSH CFD RODI"
    funding = Distribution(date=EX, contract=cfd, amount=amount, type="funding")
    ledger.record([trade(1, cfd), price(LDT, 779, cfd), price(EX, 779, cfd), funding])
    assert len(listed(ledger, "unusual_distribution", EX)) == count


# new_party


def membership(account, member, clearer, start=None):
    return Membership(account=account, member=member, clearing_member=clearer, start=start)


@pytest.fixture
def members(ledger):
    rows = [membership("A", "M1", "CM1"), membership("B", "M1", "CM1")]
    receipt = ledger.record([*rows, membership("C", "M2", "CM2"), trade(1), price(LDT), price(EX)])
    assert warning_codes(receipt) == []
    return ledger


@pytest.mark.parametrize(
    ("member", "clearer", "words"),
    [("M2", "CM22", 'clearing member "CM22"'), ("M22", "CM2", 'the member "M22"')],
)
def test_a_move_to_a_party_with_no_other_account_is_unusual(members, member, clearer, words):
    receipt = members.record([membership("A", member, clearer, EX)])
    assert warning_codes(receipt) == ["new_party"]
    assert warns(receipt, words, "Did you mean")
    assert warning_codes(members.close_day(LDT)) == []
    assert warning_codes(members.close_day(EX)) == ["new_party"]


def test_accounts_that_are_ported_together_do_not_vouch_for_each_other(members):
    members.record(membership(account, "M1", "CM22", EX) for account in "AB")
    (advisory,) = listed(members, "new_party", EX)
    assert advisory.accounts == ("A", "B")


@pytest.mark.parametrize(
    "rows",
    [
        [membership("A", "M2", "CM2", EX)],
        [membership("D", "M9", "CM9", EX)],
        [membership("D", "M9", "CM9", EX), membership("A", "M9", "CM9", EX)],
        [membership("C", "M2", "CM1", EX), membership("A", "M1", "CM2", EX)],
    ],
    ids=["a known party", "a first membership", "a party with a new account", "a swap"],
)
def test_other_memberships_are_usual(members, rows):
    assert warning_codes(members.record(rows)) == []
    assert listed(members, "new_party", EX) == []


def test_amending_a_membership_after_a_close_is_a_move_too(members):
    members.close_day(LDT)
    receipt = members.record([membership("A", "M1", "CM22")], amend=True, reason="r")
    assert "new_party" in warning_codes(receipt)
    assert warning_codes(members.close_day(EX)) == ["new_party"]


def test_a_second_membership_with_no_start_is_told_to_give_the_next_day_to_close(members):
    members.close_day(LDT)
    with refused('"from"', str(EX), "past dues", ledger=members) as caught:
        members.record([membership("A", "M2", "CM2")])
    assert caught.value.code == "fact_differs"
    assert "--amend" not in str(caught.value)


# action_covers_nothing


def test_an_action_on_an_unseen_underlying_is_advised_from_its_announcement_to_its_close(ledger):
    ledger.record([trade(1), price(LDT), price(EX), price(THURSDAY)])
    announced = ledger.announce(ratio(2, 1, underlying="AGLL"))
    assert warns(announced, "action_covers_nothing", "Did you mean AGL?")
    assert warning_codes(ledger.apply("X")) == ["action_covers_nothing"]
    assert [advisory.code for advisory in ledger.replay(EX).advisories] == ["action_covers_nothing"]
    closes = [warning_codes(ledger.close_day(day)) for day in (LDT, EX, THURSDAY)]
    assert closes == [[], ["action_covers_nothing"], []]


@pytest.mark.parametrize(("held", "mistyped"), [("M&M", "M"), ("S32", "S"), ("AGL", "AG")])
def test_a_replay_does_not_take_the_start_of_a_known_underlying_for_it(ledger, held, mistyped):
    contract = f"15JUN22 {held} PHY"
    ledger.record([trade(1, contract), Price(date=LDT, contract=contract, price=5)])
    ledger.announce(ratio(2, 1, underlying=mistyped))
    assert warning_codes(ledger.apply("X")) == ["action_covers_nothing"]
    assert [advisory.code for advisory in ledger.replay(EX).advisories] == ["action_covers_nothing"]


def test_a_long_list_of_actions_draws_a_bounded_number_of_warnings(ledger):
    ledger.record([trade(1)])
    actions = [ratio(2, 1, id=f"X{number}", underlying=f"S{number}") for number in range(30)]
    assert warning_codes(ledger.announce(actions)) == ["action_covers_nothing"] * 11


def test_the_first_close_warns_of_an_action_that_should_have_come_before_it(ledger):
    ledger.record([trade(1), price(LDT), price(EX), price(THURSDAY)])
    ledger.announce(ratio(2, 1, underlying="AGLL", ex_date=LDT))
    closes = [warning_codes(ledger.close_day(day)) for day in (EX, THURSDAY)]
    assert closes == [["action_covers_nothing"], []]


def test_check_all_shows_an_action_that_covers_nothing_before_its_ex_date(ledger):
    ledger.record([trade(1), price(LDT)])
    ledger.announce(ratio(2, 1, underlying="AGLL"))
    assert [finding.code for finding in ledger.check(all=True)] == ["action_covers_nothing"]


@pytest.mark.parametrize(
    "seen",
    [
        Price(date=MONDAY, contract="15SEP22 BHG PHY", price=5),
        trade(1, "14MAR21 BHG PHY", on=MONDAY.replace(year=2021, day=12)),
        Price(date=MONDAY, contract="15SEP22 BHG", price=5),
        trade(1, "14MAR21 BHG", on=MONDAY.replace(year=2021, day=12)),
    ],
    ids=["a price", "an old position", "a short code's price", "a short code's old position"],
)
def test_a_price_or_any_past_position_makes_an_underlying_known(ledger, seen):
    ledger.record([trade(1), price(LDT), seen])
    ledger.expire(MONDAY)
    assert "action_covers_nothing" not in warning_codes(run(ledger, ratio(2, 1, underlying="BHG")))
    assert ledger.replay(EX).advisories == ()


def test_a_new_name_and_the_whole_market_are_known(ledger):
    ledger.record([trade(1), price(LDT)])
    actions = [
        action("name_change", into="NEW"),
        ratio(2, 1, id="Y", underlying="NEW", ex_date=THURSDAY),
        action("expiry_change", "Z", MONDAY, "*", expiry=EXPIRY, new_expiry="2022-06-14"),
    ]
    assert [warning_codes(ledger.announce(terms)) for terms in actions] == [[], [], []]


def test_an_empty_ledger_has_nothing_to_compare_an_underlying_with(ledger):
    assert warning_codes(run(ledger, ratio(2, 1))) == []
    assert ledger.replay(EX).advisories == ()


# An Ex-date that is a day out


def jump_on(ledger, day):
    (finding,) = (found for found in listed(ledger, "price_jump", day) if found.date == day)
    return finding


@pytest.mark.parametrize("ex_date", [LDT, THURSDAY], ids=["early", "late"])
@pytest.mark.parametrize("is_applied", [True, False])
@pytest.mark.parametrize(
    "terms",
    [
        {"kind": "subdivision", "resultant": 2, "source": 1},
        {"kind": "special_dividend", "special_dividend": 380},
    ],
    ids=["split", "dividend"],
)
def test_a_jump_by_the_ratio_of_an_action_a_day_away_doubts_its_ex_date(
    ledger, ex_date, is_applied, terms
):
    ledger.record([trade(10, on=MONDAY), price(MONDAY), price(LDT), price(EX, 395)])
    id_with_no_action = jump_on(ledger, EX).id
    misdated = action(**terms, ex_date=ex_date)
    if is_applied:
        run(ledger, misdated)
    else:
        ledger.announce(misdated)
    assert "Ex-date may be wrong" in jump_on(ledger, EX).message
    assert jump_on(ledger, EX).id == id_with_no_action


def test_a_price_that_does_not_move_across_a_split_doubts_its_ex_date(ledger):
    ledger.record([trade(10), price(LDT), price(EX, 775)])
    run(ledger, ratio(2, 1))
    assert "Ex-date may be wrong" in jump_on(ledger, EX).message


@pytest.mark.parametrize(
    "terms", [ratio(10, 1, ex_date=THURSDAY), ratio(2, 1, ex_date="2022-03-18")]
)
def test_another_ratio_or_a_later_action_does_not_explain_a_jump(ledger, terms):
    ledger.record([trade(10), price(LDT), price(EX, 395)])
    ledger.announce(terms)
    assert "Ex-date" not in jump_on(ledger, EX).message
