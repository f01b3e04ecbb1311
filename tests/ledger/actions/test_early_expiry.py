"""An action that expires every contract on an underlying at the close of its last day to trade."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import permutations

import pytest
from exdate import Abandonment, Ledger, Membership, Price, Transfer

from tests.book import (
    EX,
    EXPIRY,
    FUTURE,
    LDT,
    MONDAY,
    THURSDAY,
    action,
    call,
    finding_codes,
    held,
    holds,
    price,
    ratio,
    refused,
    run,
    trade,
    warning_codes,
)

CALL = call(700)
EARLY = action("early_expiry", id="E")
PRICES = [price(MONDAY, 750), price(MONDAY, 60, CALL), price(LDT, 780)]
MEMBERSHIPS = [Membership(account=name, member="M", clearing_member="CM") for name in "ABC"]
TEN_FUTURES = trade(10, on=MONDAY, price="750", id="T1")
FOUR_CALLS = trade(4, CALL, on=MONDAY, price="60", id="T2")


@pytest.fixture
def automatic(ledger):
    ledger.configure({"exercise": "automatic"})
    return ledger


def variation(ledger, day, account="A"):
    return sum(row.variation for row in ledger.end_of_day(day, account=account))


def delivered(ledger, day):
    return {row.account: (row.shares, row.cash) for row in ledger.deliveries(day)}


def abandon(quantity, day, id="N1"):
    return Abandonment(abandonment_id=id, date=day, account="A", contract=CALL, quantity=quantity)


def test_futures_are_closed_and_delivered_at_the_price_on_ldt(ledger):
    ledger.record([TEN_FUTURES, *PRICES])
    applied = run(ledger, EARLY)
    assert (applied.restated, applied.warnings) == ((), ())
    assert [(row.contract, row.long_before, row.long_after) for row in applied.totals] == [
        (FUTURE, 10, 0)
    ]
    assert (held(ledger, as_of=MONDAY), held(ledger, as_of=LDT)) == ({"A": 10, "B": -10}, {})
    assert variation(ledger, LDT) == 10 * 100 * (780 - 750)
    assert delivered(ledger, LDT) == {"A": (1000, -780_000), "B": (-1000, 780_000)}
    assert ledger.deliveries(LDT).warnings == ()


@pytest.mark.parametrize("options", ["variation", "premium"])
@pytest.mark.parametrize("exercise", ["automatic", "manual"])
@pytest.mark.parametrize("book", ["market", "member"])
def test_it_gives_the_figures_of_an_ordinary_expiry_on_ldt(options, exercise, book):
    def figures(stamp, expire):
        records = [TEN_FUTURES, FOUR_CALLS, *PRICES, abandon(1, MONDAY)]
        records += [trade(3, CALL, buyer="A", seller="C", price="81"), price(LDT, 780, CALL)]
        with Ledger.open(":memory:") as ledger:
            ledger.configure({"options": options, "exercise": exercise, "book": book})
            ledger.record(MEMBERSHIPS)
            ledger.record(
                replace(record, contract=record.contract.replace("15JUN22", stamp))
                for record in records
            )
            expire(ledger)
            return (
                [(row.account, row.quantity, row.variation) for row in ledger.end_of_day(LDT)],
                delivered(ledger, LDT),
                [(finding.code, finding.amount) for finding in ledger.check(as_of=LDT)],
            )

    early = figures("15JUN22", lambda ledger: run(ledger, EARLY))
    assert early == figures("15MAR22", lambda ledger: ledger.expire(LDT))


def test_an_options_own_price_on_ldt_is_ignored(ledger):
    ledger.record([FOUR_CALLS, price(MONDAY, 60, CALL), price(LDT, 780, CALL)])
    run(ledger, EARLY)
    assert [row.price for row in ledger.end_of_day(LDT)] == [None, None]
    assert finding_codes(ledger, as_of=LDT) == []


def test_exercise_follows_the_setting_as_it_was_when_the_action_was_applied(automatic):
    automatic.record([FOUR_CALLS, *PRICES])
    run(automatic, EARLY)
    automatic.configure({"exercise": "manual"})
    automatic.record([trade(1, CALL, price="80")])
    assert delivered(automatic, LDT)["A"] == (500, -390_000)
    assert automatic.replay(LDT).ok


def test_options_that_lapsed_in_the_money_are_exercised_by_expiring_up_to_ldt(ledger):
    ledger.record([FOUR_CALLS, *PRICES])
    assert warning_codes(run(ledger, EARLY)) == ["lapsed_in_the_money"]
    (finding,) = ledger.check()
    assert f"expire {LDT} --exercise" in finding.message
    ledger.expire(LDT, exercise=True)
    assert (delivered(ledger, LDT)["A"], finding_codes(ledger)) == ((400, -312_000), [])
    assert ledger.replay(LDT).ok


def test_exercise_at_a_later_expiry_leaves_the_early_one_as_it_was(ledger):
    ledger.record([FOUR_CALLS, *PRICES])
    run(ledger, EARLY)
    assert ledger.expire(EXPIRY, exercise=True).restated == ()
    ledger.record([trade(1, CALL, price="80")])
    assert delivered(ledger, LDT) == {}


def test_lapsed_options_can_still_be_exercised_after_a_later_expiry_with_exercise(ledger):
    ledger.record([FOUR_CALLS, *PRICES])
    run(ledger, EARLY)
    ledger.expire(EXPIRY, exercise=True)
    assert ledger.expire(LDT, exercise=True).changed
    assert delivered(ledger, LDT)["A"] == (400, -312_000)
    assert not ledger.expire(LDT, exercise=True).changed


@pytest.mark.parametrize(
    ("old", "new", "shares_of_the_short", "correction"),
    [("member", "market", -300, 8_000), ("market", "member", -400, -8_000)],
)
def test_a_change_of_book_restates_who_was_assigned(
    automatic, old, new, shares_of_the_short, correction
):
    automatic.configure({"book": old})
    automatic.record([*MEMBERSHIPS, FOUR_CALLS, *PRICES, abandon(1, MONDAY)])
    run(automatic, EARLY)
    automatic.close_day(LDT, insist=True, reason="An option in the money was abandoned.")
    receipt = automatic.configure({"book": new}, reason="It was set wrongly.")
    assert delivered(automatic, LDT)["B"][0] == shares_of_the_short
    assert [(moved.account, moved.amount) for moved in receipt.money_moved] == [("B", correction)]
    assert automatic.replay(LDT).ok


def test_options_wait_for_their_futures_price(automatic):
    automatic.record([FOUR_CALLS, price(MONDAY, 60, CALL), price(LDT, 780, CALL)])
    assert warning_codes(run(automatic, EARLY)) == ["missing_price"]
    assert [(found.code, found.contract) for found in automatic.check()] == [
        ("missing_price", FUTURE)
    ]
    automatic.record([price(LDT, 780)])
    assert (delivered(automatic, LDT)["A"], finding_codes(automatic)) == ((400, -312_000), [])


def test_it_is_due_on_ldt(ledger):
    ledger.record([TEN_FUTURES, *PRICES])
    ledger.announce(EARLY)
    ledger.close_day(MONDAY)
    assert [(found.code, found.date) for found in ledger.check(as_of=LDT)] == [
        ("action_not_applied", LDT)
    ]
    assert ledger.checklist().steps[0].detail == f"E is due, from {LDT}."
    assert "action_not_applied" in warning_codes(ledger.end_of_day(LDT))
    assert "action_not_applied" in warning_codes(ledger.deliveries(LDT))
    assert not ledger.replay(LDT).passed
    with refused("action_not_applied", "last day to trade", ledger=ledger):
        ledger.close_day(LDT)


def test_a_code_that_is_listed_again_is_a_new_contract(automatic):
    automatic.configure({"strict": True})
    automatic.record([TEN_FUTURES, FOUR_CALLS, *PRICES])
    run(automatic, EARLY)
    relisted = automatic.record([trade(2, on=EX, price="100"), price(EX, 101, size=700)])
    assert (relisted.warnings, relisted.restated, finding_codes(automatic)) == ((), (), [])
    assert (holds(automatic), variation(automatic, EX)) == ({FUTURE: 2}, 1400)


def test_a_code_that_is_listed_again_keeps_no_size(ledger):
    ledger.record([TEN_FUTURES, *PRICES])
    run(ledger, EARLY)
    ledger.record([trade(2, on=EX, price="100"), Price(date=EX, contract=FUTURE, price=101)])
    assert finding_codes(ledger) == ["missing_size"]


def test_a_trade_between_ldt_and_the_ex_date_is_warned_of(ledger):
    ledger.record([TEN_FUTURES, *PRICES])
    run(ledger, action("early_expiry", ldt=LDT, ex_date=THURSDAY))
    assert "closed_series_traded" in warning_codes(ledger.record([trade(1, on=EX)]))


def test_a_trade_cannot_be_given_up_after_its_contract_expired(ledger):
    ledger.record([TEN_FUTURES, *PRICES])
    run(ledger, EARLY)
    sides = {"from_account": "A", "to_account": "C", "gives_up": "T1"}
    give_up = Transfer(transfer_id="G", date=EX, contract=FUTURE, quantity=5, price=750, **sides)
    with refused("after its contract expired", ledger=ledger):
        ledger.record([give_up])


@pytest.mark.slow
def test_the_order_of_arrival_does_not_matter():
    """A code expires twice, and each abandonment is for the first expiry from its own date."""
    relisted = [trade(7, CALL, on=EX, price="5"), abandon(2, EX, "N2")]
    steps = [
        lambda ledger: ledger.record([TEN_FUTURES, FOUR_CALLS, *relisted]),
        lambda ledger: ledger.record([*PRICES, price(EXPIRY, 710, size=50)]),
        lambda ledger: ledger.record([abandon(1, MONDAY)]),
        lambda ledger: run(ledger, EARLY),
        lambda ledger: ledger.expire(EXPIRY),
    ]
    for order in list(permutations(steps))[::3]:
        with Ledger.open(":memory:") as ledger:
            ledger.configure({"exercise": "automatic"})
            for step in order:
                step(ledger)
            assert delivered(ledger, LDT)["A"] == (1300, -1_014_000)
            assert delivered(ledger, EXPIRY)["A"] == (250, -177_500)
            assert holds(ledger) == {}
            assert [ledger.replay(day).ok for day in (LDT, EX, EXPIRY)] == [True] * 3


def test_an_amended_price_on_a_closed_ldt_is_paid_at_the_next_close(automatic):
    automatic.record([TEN_FUTURES, FOUR_CALLS, *PRICES])
    run(automatic, EARLY)
    automatic.close_day(MONDAY)
    automatic.close_day(LDT)
    automatic.record([price(LDT, 690)], amend=True, reason="wrong price")
    automatic.close_day(EX)
    (due,) = automatic.statement(EX, account="A")
    assert due.correction == 10 * 100 * (690 - 780) - 4 * 100 * (780 - 700)
    assert delivered(automatic, LDT)["A"] == (1000, -690_000)
    replays = [automatic.replay(day) for day in (LDT, EX)]
    assert [(replay.ok, bool(replay.restatements)) for replay in replays] == [(True, True)] * 2


def test_reversing_it_brings_the_positions_back(automatic):
    automatic.record([TEN_FUTURES, FOUR_CALLS, *PRICES])
    run(automatic, EARLY)
    automatic.reverse("E", reason="called off")
    assert holds(automatic) == {FUTURE: 10, CALL: 4}
    causes = [line.cause for line in automatic.history(account="A", contract=CALL)]
    assert (causes[0], causes[-1], len(causes)) == ("traded", "reversed", 3)
    assert automatic.replay(LDT).ok and automatic.verify().ok
    automatic.apply("E")
    assert holds(automatic) == {}


def test_a_revision_moves_the_expiry_to_its_new_day(automatic):
    automatic.record([TEN_FUTURES, FOUR_CALLS, *PRICES, price(EX, 790)])
    run(automatic, EARLY)
    automatic.revise("E", action("early_expiry", id="E2", ex_date=THURSDAY), reason="postponed")
    assert (holds(automatic, as_of=LDT), holds(automatic)) == ({FUTURE: 10, CALL: 4}, {})
    assert (delivered(automatic, LDT), delivered(automatic, EX)["A"]) == ({}, (1400, -1_106_000))
    assert [automatic.replay(day).ok for day in (LDT, EX, THURSDAY)] == [True] * 3


def test_a_revision_may_replace_it_with_an_adjustment(ledger):
    ledger.record([TEN_FUTURES, *PRICES])
    run(ledger, EARLY)
    ledger.revise("E", ratio(2, 1, id="E"), reason="a split after all")
    assert holds(ledger) == {FUTURE: 20}
    ledger.revise("E", EARLY, reason="as first announced")
    assert holds(ledger) == {}
    assert ledger.replay(LDT).ok and ledger.replay(EX).ok


def test_a_contract_whose_own_expiry_is_ldt_expires_once(ledger):
    own = "15MAR22 AGL PHY"
    ledger.record([TEN_FUTURES, trade(3, own), trade(1, "15MAR22 BHG PHY"), *PRICES])
    run(ledger, EARLY)
    assert holds(ledger) == {"15MAR22 BHG PHY": 1}
    assert "not_expired" in warning_codes(ledger.deliveries(LDT))
    assert [row.contract for row in ledger.expire(LDT).contracts] == ["15MAR22 BHG PHY"]
    ledger.expire(EXPIRY)
    assert holds(ledger, as_of=LDT) == {}
    ledger.reverse("E", reason="called off")
    assert holds(ledger, as_of=LDT) == {FUTURE: 10}
    assert ledger.replay(LDT).ok and ledger.replay(EX).ok


@pytest.mark.parametrize("order", [1, -1])
def test_an_action_on_ldt_comes_before_it_and_one_on_its_ex_date_finds_nothing(ledger, order):
    ledger.record([TEN_FUTURES, *PRICES])
    for terms in [ratio(2, 1, id="S1", ex_date=LDT), EARLY, ratio(3, 1, id="S2")][::order]:
        run(ledger, terms)
    assert [(share.account, share.before) for share in ledger.allocation("E")] == [
        ("A", 20),
        ("B", -20),
    ]
    assert (holds(ledger), list(ledger.allocation("S2"))) == ({}, [])
    assert ledger.replay(LDT).ok and ledger.replay(EX).ok


def test_it_has_no_allocation_to_freeze(ledger):
    run(ledger, EARLY)
    with refused("allocates no contracts"):
        ledger.freeze("E")


def test_a_whole_markets_open_interest_on_ldt_is_from_before_the_expiry(automatic):
    automatic.configure({"book": "market"})
    automatic.record(MEMBERSHIPS)
    published = [
        Price(date=LDT, contract=code, price=780, open_interest=quantity)
        for code, quantity in ((FUTURE, 10), (CALL, 4))
    ]
    automatic.record([TEN_FUTURES, FOUR_CALLS, *PRICES[:2], *published])
    run(automatic, EARLY)
    assert finding_codes(automatic) == []


@pytest.mark.parametrize("day", [LDT, EX])
def test_replay_and_report_of_either_day_work_the_expiry_out_again(automatic, folder, day):
    automatic.record([TEN_FUTURES, FOUR_CALLS, *PRICES, abandon(1, date(2022, 3, 11))])
    run(automatic, EARLY)
    replay = automatic.replay(day)
    assert (replay.passed, replay.compared, replay.restatements) == (True, 7, ())
    assert [record.id for record in replay.actions] == ["E"]
    assert {row.contract: row.price for row in replay.expiries} == {
        FUTURE: Decimal(780),
        CALL: Decimal(0),
    }
    automatic.report(day, folder / "report.html")
    assert "Every contract on AGL expires early" in (folder / "report.html").read_text()
