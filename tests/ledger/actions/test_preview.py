"""`preview`: the rows that `allocation` would give, before an action is applied."""

import random
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

import pytest
from exdate import GivenAllocation, Ledger, Membership, read_action
from exdate.domain.actions import KINDS

from tests.book import (
    EX,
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

ID = "111/2022"
CFD = "16MAR23 AGL CSH CFD RODI"
NOTICE = Path(__file__).parents[3] / "src/cli/sample/notice.txt"
ACCOUNTS = ("A", "B", "C", "D", "E", "HOUSE")
TERMS = {
    "special_dividend": {"special_dividend": "77.5", "cash_dividend": "3"},
    "capital_reduction": {"amount": "5", "currency": "USD"},
    "ordinary_dividend": {"cash_dividend": "5", "currency": "USD"},
    "rights_issue": {"new": 1, "held": 3, "price": 500},
    "subdivision": {"source": 2, "resultant": 3},
    "consolidation": {"source": 7, "resultant": 2},
    "lot_revision": {"source": 2, "resultant": 5},
    "capitalisation_issue": {"new": 1, "held": 7},
    "merger": {"source": 3, "resultant": 2, "into": "BHG"},
    "name_change": {"into": "BHG"},
    "unbundling": {"into": "BHG"},
    "expiry_change": {"expiry": "2022-06-15", "new_expiry": "2022-06-14"},
    "early_expiry": {},
    "takeover": {"price": 800},
}


def results(shares):
    return {(share.account, share.new_contract): share.after for share in shares}


def record_a_random_market(ledger, chance):
    contracts = (FUTURE, call(700), call(701), CFD, "15MAR22 AGL PHY", "15JUN22 SOL PHY")
    ledger.record(
        [
            *(
                Membership(account=account, member=f"M{number % 2}", clearing_member="CM")
                for number, account in enumerate(ACCOUNTS)
            ),
            *(price(MONDAY, contract=contract) for contract in contracts),
            *(
                trade(chance.randint(1, 60), contract, MONDAY, *chance.sample(ACCOUNTS, 2))
                for contract in contracts * 4
            ),
            trade(9, on=EX),
        ]
    )


@pytest.mark.parametrize(
    ("kind", "method"), [(kind, method) for kind in TERMS for method in KINDS[kind].methods]
)
def test_a_preview_has_the_rows_that_applying_then_gives(tmp_path, kind, method):
    chance = random.Random(f"{kind} {method}")
    terms = action(kind, method=method, **TERMS[kind])
    figures = {"close": 779, "fx": "15.1"}
    inputs = {need: figures[need] for need in terms.needs}
    with Ledger.open(tmp_path / "ledger.db", actor="ops") as ledger:
        record_a_random_market(ledger, chance)
        if chance.random() < 0.5:
            run(ledger, ratio(4, 3, id="SAME-DAY"))
        ledger.announce(terms)
        for allocation in ("member", "balanced", "nearest"):
            if chance.random() < 0.6:
                ledger.configure({"rounding_account": chance.choice(["HOUSE", "NEW"])})
            previewed = ledger.preview("X", allocation=allocation, **inputs)
            of_one_member = ledger.preview("X", allocation=allocation, member="M1", **inputs)
            of_monday = ledger.preview("X", allocation=allocation, as_of=MONDAY, **inputs)
            receipt = ledger.apply("X", allocation=allocation, **inputs)
            assert previewed
            assert previewed == of_monday == ledger.allocation("X")
            assert previewed.adjustment.totals == receipt.totals
            assert of_one_member == ledger.allocation("X", member="M1")

            ledger.reverse("X", reason="to try another allocation")
            first = previewed[0]
            if first.before:
                given = GivenAllocation(
                    action="X",
                    account=first.account,
                    contract=first.contract,
                    before=first.before,
                    after=first.before * 2,
                )
                ledger.record([given], amend=True, reason="the clearing house says so")


def test_a_preview_answers_for_an_earlier_commit_or_date(ledger):
    ledger.record([trade(100, on=MONDAY)])
    announced = ledger.announce(agl()).commit
    ledger.record([trade(100), trade(7, on=EX)])
    ledger.apply(ID, close=779)
    before_it_was_applied = {"close": 779, "known_at": announced + 1}
    assert ledger.preview(ID, close=779, known_at=announced)[0].after == 101
    assert ledger.preview(ID, as_of=THURSDAY, **before_it_was_applied)[0].after == 202
    on_monday = ledger.preview(ID, as_of=MONDAY, **before_it_was_applied)
    assert (on_monday.as_of, on_monday[0].after) == (MONDAY, 101)


def test_an_earlier_days_positions_go_through_the_actions_that_are_applied_since(ledger):
    ledger.record([trade(50, call(1400, "OLD"), on=date(2022, 3, 10))])
    run(ledger, action("name_change", id="N", underlying="OLD", into="AGL", ex_date=MONDAY))
    run(ledger, ratio(2, 1, ex_date=LDT))
    ledger.announce(agl())
    previewed = ledger.preview(ID, close=779, as_of="2022-03-10")
    assert results(previewed) == {("A", call("693.11")): 101, ("B", call("693.11")): -101}


def test_an_early_expiry_ends_an_earlier_days_positions_before_an_action_of_its_ex_date(ledger):
    ledger.record([trade(100, on=MONDAY)])
    run(ledger, ratio(2, 1, id="SPLIT"))
    ledger.announce(action("early_expiry"))
    for as_of in (MONDAY, None):
        previewed = ledger.preview("X", as_of=as_of, account="A")
        assert [(share.before, share.after) for share in previewed] == [(100, 0)]
    ledger.apply("X")
    ledger.announce(agl())
    assert ledger.preview(ID, close=779, as_of=MONDAY) == []


@pytest.mark.parametrize(
    "earlier",
    [
        ratio(2, 1, ex_date=LDT),
        ratio(2, 1),
        action("early_expiry"),
        action("merger", underlying="SOL", into="AGL", source=1, resultant=2, ex_date=LDT),
        action("expiry_change", underlying="*", expiry="2022-06-15", new_expiry="2022-06-14"),
    ],
    ids=[
        "a day before",
        "on the same day",
        "early expiry",
        "into the underlying",
        "on every underlying",
    ],
)
def test_an_earlier_action_that_is_not_applied_is_never_left_out_in_silence(ledger, earlier):
    ledger.record([trade(100, on=MONDAY), trade(1, "15JUN22 SOL PHY", on=MONDAY)])
    ledger.announce(agl())
    ledger.announce(ratio(2, 1, id="LATER", ex_date=THURSDAY))
    ledger.announce(ratio(2, 1, id="ELSEWHERE", underlying="SOL"))
    assert ledger.preview(ID, close=779).warnings == ()
    ledger.announce(earlier)
    previewed = ledger.preview(ID, close=779)
    assert warning_codes(previewed) == ["action_not_applied"]
    assert warns(previewed, "X, with the Ex-date", "leaves it out")


def test_an_applied_or_withdrawn_action_has_no_preview_but_a_reversed_one_has(ledger):
    ledger.record([trade(100)])
    run(ledger, agl())
    with refused("already applied", "allocation"):
        ledger.preview(ID, close=779)
    ledger.reverse(ID, reason="wrong close")
    assert ledger.preview(ID, close=779)[0].after == 101
    ledger.withdraw(ID, reason="called off")
    with refused("withdrawn"):
        ledger.preview(ID)


def test_an_action_that_was_replaced_points_to_its_successor(ledger):
    ledger.announce(agl())
    ledger.revise(ID, agl(id="112/2022"), reason="reissued")
    with refused("replaced by 112/2022"):
        ledger.preview(ID)


def test_a_preview_warns_as_apply_would(ledger):
    ledger.record([trade(50, seller="C"), trade(50, buyer="B", seller="C")])
    ledger.announce(agl())
    assert warning_codes(ledger.preview(ID, close=779)) == ["unbalanced"]
    assert warning_codes(ledger.preview(ID, close=779, account="a")) == ["no_match"]


# Estimates


@pytest.mark.parametrize(
    ("prices", "close"),
    [
        ([price(LDT, 790), price(LDT, 779, CFD), price(LDT, 80, call(700))], 779),
        ([price(LDT, 790), price(MONDAY, 779, CFD)], 790),
        ([price(LDT, 790), price(LDT, 800, "15SEP22 AGL PHY DN")], 790),
        ([price(LDT, 790), price(LDT, 795, "15JUN22 AGL PHY DN")], 795),
        ([price(MONDAY, 790), price(LDT, 80, call(700)), price(EX, 754)], 790),
        ([price(MONDAY, 790), price(LDT, 52, "15JUN22 AGL CSH QUANTO")], 790),
        ([price(LDT - timedelta(days=60), 790), price(LDT, 300, "15JUN22 SOL PHY")], 790),
    ],
)
def test_the_close_is_estimated_from_the_price_that_best_stands_for_it(ledger, prices, close):
    ledger.record([trade(100), *prices])
    ledger.announce(read_action(NOTICE))
    previewed = ledger.preview(ID)
    assert previewed.adjustment.close == close
    assert warning_codes(previewed) == ["estimated"]
    assert warns(previewed, f"estimated at {close}", "the price of")
    assert previewed == ledger.preview(ID, close=close, insist=True)


def test_an_estimate_uses_no_price_after_the_date_that_is_asked_about(ledger):
    ledger.record([price(MONDAY, 770), price(LDT, 790)])
    ledger.announce(agl())
    assert ledger.preview(ID, as_of=MONDAY).adjustment.close == 770


def test_an_estimate_uses_no_price_from_before_an_earlier_adjustment(ledger):
    ledger.record([price(MONDAY, 7790)])
    run(ledger, ratio(10, 1, ex_date=LDT))
    ledger.announce(agl())
    with refused("needs --close", "nothing to estimate") as caught:
        ledger.preview(ID)
    assert caught.value.code == "missing_input"


def test_an_ordinary_dividend_neither_outdates_a_price_nor_needs_a_warning(ledger):
    ledger.record([trade(100, CFD, on=MONDAY), price(MONDAY, 770, CFD)])
    run(ledger, action("ordinary_dividend", id="PAID", cash_dividend=1, ex_date=LDT))
    ledger.announce(action("ordinary_dividend", id="DUE", cash_dividend=2))
    ledger.announce(agl())
    previewed = ledger.preview(ID)
    assert (previewed.adjustment.close, warning_codes(previewed)) == (770, ["estimated"])


def test_with_no_price_the_close_is_that_of_the_notices_example(ledger):
    ledger.announce(read_action(NOTICE))
    assert warns(ledger.preview(ID), "close is estimated at 779", "the notice's example")


def test_a_rate_is_estimated_from_the_notice_only_in_the_notices_currency(ledger):
    notice = replace(read_action(NOTICE).document, sha256="", example_fx=Decimal("15.1"))
    ledger.announce(replace(agl(currency="USD"), document=notice))
    previewed = ledger.preview(ID, close=779)
    assert previewed.adjustment.fx == Decimal("15.1")
    assert warns(previewed, "exchange rate is estimated at 15.1")
    ledger.announce(agl(currency="GBP"), amend=True, reason="it is in pounds")
    with refused("needs --fx"):
        ledger.preview(ID, close=779)


def test_nothing_is_estimated_beside_a_published_factor(ledger):
    ledger.record([trade(100), price(LDT)])
    ledger.announce(agl())
    previewed = ledger.preview(ID, factor="1.02")
    assert (previewed[0].after, previewed.adjustment.close, previewed.warnings) == (102, None, ())


@pytest.mark.parametrize("terms", [agl(), read_action(NOTICE)], ids=["futures", "example"])
def test_a_close_in_cents_is_refused_unless_the_caller_insists(ledger, terms):
    ledger.record([trade(100), price(LDT)])
    ledger.announce(terms)
    with refused("is far from", "--insist"):
        ledger.preview(ID, close=77900)
    assert ledger.preview(ID, close=77900, insist=True)[0].after == 100


# It only reads


def test_a_preview_needs_no_lock_and_leaves_the_file_as_it_was(folder):
    with Ledger.open("ledger.db", actor="ops") as ledger:
        ledger.record([trade(100), price(LDT)])
        ledger.announce(agl())
    before = (folder / "ledger.db").read_bytes()
    with closing(sqlite3.connect("ledger.db")) as writer, Ledger.open("ledger.db") as ledger:
        writer.execute("BEGIN IMMEDIATE")
        assert ledger.preview(ID)[0].after == 101
    assert (folder / "ledger.db").read_bytes() == before


@pytest.mark.slow
def test_the_command_shows_the_working_and_has_the_csv_of_allocation(exdate):
    sample = NOTICE.parent
    exdate("import", sample / "trades.csv", sample / "accounts.csv", sample / "prices.csv")
    exdate("announce", NOTICE)
    table = exdate("preview", ID)
    assert table.out.index("761.30 / 753.80 = 1.00995") < table.out.index("ALPHA")
    assert "estimated at 779" in table.err
    previewed = exdate("preview", ID, "--format", "csv").out
    exdate("apply", ID, "--close", "779")
    assert previewed == exdate("allocation", ID, "--format", "csv").out
