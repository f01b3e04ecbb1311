"""Announcing and applying corporate actions."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest
from exdate import Membership, read_action
from exdate.domain.actions import KINDS, Document
from exdate.domain.kinds import ByRatio, Positive

from tests.book import (
    EX,
    FRIDAY,
    FUTURE,
    LDT,
    MONDAY,
    THURSDAY,
    action,
    agl,
    book,
    call,
    held,
    holds,
    ratio,
    refused,
    run,
    trade,
    warns,
)

NOTICE = Document("notice.txt", "0" * 64, Decimal(779), None, (FUTURE,))


@pytest.mark.parametrize(
    ("name", "contract", "inputs", "factor", "after"),
    [
        ("111-2022-AGL", FUTURE, {"close": "779.00"}, "1.00995", 101),
        (
            "251-2022-9618I",
            "13MAR23 9618I CSH DN",
            {"close": "491.83", "fx": "15.8415"},
            "1.020712",
            102,
        ),
        (
            "133-2024-HSBAI",
            "16SEP24 HSBAI CSH",
            {"close": "163.64", "fx": "18.8313"},
            "1.02503",
            103,
        ),
        (
            "150-2024-BABAI",
            "16SEP24 BABAI CSH",
            {"close": "1475.34", "fx": "18.33"},
            "1.008374",
            101,
        ),
        ("196-2024-AVGOI", "13DEC24 AVGOI CSH DN", {}, "10", 1000),
    ],
)
def test_each_real_notice_adjusts_its_book(ledger, notices, name, contract, inputs, factor, after):
    terms = read_action(notices / f"{name}.txt")
    ledger.record([trade(100, contract, terms.ldt)])
    ledger.announce(terms)
    assert str(ledger.apply(terms.id, **inputs).factor) == factor
    assert held(ledger, contract, as_of=terms.ldt) == {"A": 100, "B": -100}
    assert held(ledger, contract, as_of=terms.ex_date) == {"A": after, "B": -after}
    assert ledger.replay(terms.ex_date).ok


def test_an_announced_action_moves_nothing(ledger):
    ledger.record([trade(100)])
    assert ledger.announce(agl()).needs == ("close",)
    assert holds(ledger, as_of=EX) == holds(ledger) == {FUTURE: 100}
    assert ledger.status().not_applied == ("111/2022",)


def test_futures_get_contracts_added_and_options_are_closed_and_reopened_at_zero(ledger):
    codes = [FUTURE, f"{FUTURE} DN", "15JUN22 AGL CSH CFD RODI", call(777)]
    ledger.record([trade(100, code) for code in codes])
    before = ledger.positions(as_of=LDT)
    result = run(ledger, agl())
    (commit,) = ledger.feed(after=result.commit - 1)
    moves = [
        (e.verb, e.contract, e.quantity, e.price) for e in commit.events[1:] if e.account == "A"
    ]
    assert sorted(moves) == [
        ("closed_out", call(777), -100, 0),
        *(("contracts_added", code, 1, 0) for code in sorted(codes[:3])),
        ("reopened", call("769.35"), 101, 0),
    ]
    assert ledger.positions(as_of=LDT) == before


def test_applying_twice_adjusts_once_and_other_inputs_are_refused(ledger):
    ledger.record([trade(100)])
    first, again = run(ledger, agl()), run(ledger, agl(), close="779.00")
    assert first.commit == 3
    assert again.commit is None
    assert again.totals == first.totals
    with refused("close 779", "close 780", "reverse", ledger=ledger):
        ledger.apply("111/2022", close=780)
    assert holds(ledger) == {FUTURE: 101}


def test_a_trade_dated_on_the_ex_date_is_not_adjusted_whenever_it_is_entered(ledger):
    ledger.record([trade(100), trade(1000, on=EX)])
    run(ledger, agl())
    assert ledger.record([trade(1000, on=EX)]).restated == ()
    assert holds(ledger) == {FUTURE: 2101}


def test_each_old_series_is_factored_once(ledger):
    ledger.record([trade(3, call(200)), trade(5, call(100))])
    run(ledger, ratio(2, 1))
    assert holds(ledger) == {call(100): 6, call(50): 10}


def test_series_that_land_on_one_strike_are_rounded_alone_and_add_up(ledger):
    ledger.record([trade(50, call(700)), trade(50, call("700.01"))])
    run(ledger, agl())
    assert holds(ledger) == {call("693.11"): 100}
    ledger.record([trade(1, call("700.01"))])
    assert holds(ledger) == {call("693.11"): 102}


def test_only_contracts_on_that_underlying_that_are_alive_on_the_ex_date_are_adjusted(ledger):
    codes = {"15MAR22 AGL PHY": 1, "16MAR22 AGL PHY": 2, "15JUN22 AGLI PHY": 1}
    ledger.record([trade(1, code) for code in codes])
    run(ledger, ratio(2, 1))
    assert holds(ledger) == codes


@pytest.mark.parametrize(
    ("terms", "inputs", "words"),
    [
        (agl(), {}, ["--close"]),
        (agl(currency="USD"), {"close": 779}, ["--fx"]),
        (agl(), {"close": 77900}, ["77900", "779", "cents", "--insist"]),
        (agl(), {"close": "259.66"}, ["--insist"]),
        (agl(), {"close": 0}, ["close", "more than zero"]),
        (agl(), {"close": 779.0}, ["float"]),
        (agl(currency="USD"), {"close": 779, "fx": -1}, ["fx", "more than zero"]),
        (agl(), {"close": 779, "fx": 15}, ["no --fx"]),
        (agl(), {"factor": "1/0"}, ["factor"]),
        (agl(), {"close": 779, "allocation": "fair"}, ["balanced"]),
        (agl(), {"close": 779, "allocation": "member"}, ["no member", "A, B"]),
        (ratio(10**6, 1), {}, [call(777), "zero"]),
        (action("takeover", price=1), {"factor": 2}, ["no factor"]),
    ],
)
def test_bad_inputs_are_refused_and_the_example_never_stands_in(ledger, terms, inputs, words):
    ledger.record([trade(100, call(777))])
    ledger.announce(replace(terms, document=NOTICE))
    with refused(*words, ledger=ledger):
        ledger.apply(terms.id, **inputs)


def test_the_operator_can_insist_and_an_amendment_keeps_the_guard(ledger):
    ledger.announce(replace(agl(), document=NOTICE))
    ledger.announce(agl(ex_date=THURSDAY), amend=True)
    with refused("--insist"):
        ledger.apply("111/2022", close=77900)
    assert ledger.apply("111/2022", close=77900, insist=True).factor == Decimal("1.000096")


def test_a_position_that_would_overflow_is_refused(ledger):
    ledger.record([trade(10**14)])
    ledger.announce(ratio(100, 1))
    with refused("cannot exceed", ledger=ledger):
        ledger.apply("X")


def test_nearest_warns_when_it_unbalances_and_balanced_does_not(ledger):
    ledger.record(book(A=50, B=50, C=-100))
    assert warns(run(ledger, agl(), dry_run=True), FUTURE, "differ by 1", "balanced")
    assert run(ledger, agl(), allocation="balanced").warnings == ()
    assert held(ledger) == {"A": 51, "B": 50, "C": -101}
    shares = [
        (s.account, str(s.exact), s.after, str(s.rounding)) for s in ledger.allocation("111/2022")
    ]
    assert shares == [
        ("A", "50.4975", 51, "0.5025"),
        ("B", "50.4975", 50, "-0.4975"),
        ("C", "-100.995", -101, "-0.005"),
    ]


def test_a_holding_that_rounds_to_nothing_is_closed_and_its_holder_named(ledger):
    ledger.record(book(SMALL=4, LARGE=45))
    assert warns(run(ledger, ratio(1, 10)), "SMALL (4)", "nothing")
    assert held(ledger) == {"LARGE": 5}
    assert [line.cause for line in ledger.history(account="SMALL", contract=FUTURE)] == [
        "traded",
        "closed_out",
    ]


def test_the_other_guards_warn_and_go_on(ledger):
    ledger.record([trade(100), trade(100, call(777)), trade(1, call(777), on=THURSDAY, id="EARLY")])
    result = run(ledger, replace(agl(), document=NOTICE))
    assert warns(result, call(777), "not in the notice's list")
    assert not warns(result, f"{FUTURE} is not")
    assert warns(result, "EARLY", "closed on 2022-03-16")
    assert warns(ledger.record([trade(1, call(777), on=EX, id="STALE")]), "STALE", "111/2022")
    assert ledger.record([trade(1, call("769.35"), on=EX), trade(1, on=EX)]).warnings == ()
    assert warns(ledger.record([trade(1, on=date(2022, 3, 21))]), "2022-03-21", "closed")
    assert warns(ledger.announce(agl(id="112/2022", ex_date=FRIDAY)), "111/2022 has the same")
    assert ledger.announce(agl(id="113/2022", ex_date=date(2022, 5, 4))).warnings == ()
    assert warns(ledger.announce(ratio(2, 1, ldt=MONDAY)), "business day 2022-03-15 lies between")
    assert warns(
        ledger.announce(action("subdivision", "Y", resultant=1, source=2)), "should exceed"
    )


def test_actions_on_one_ex_date_run_in_the_order_applied(ledger):
    ledger.record([trade(5)])
    ledger.announce(ratio(1, 2, id="A second"))
    assert run(ledger, ratio(3, 2, id="B first")).totals[0].long_after == 8
    assert ledger.apply("A second").totals[0].long_after == 4
    ledger.record([trade(4, buyer="B", seller="A")])
    assert holds(ledger) == {FUTURE: 1}  # 1, 2, 1. The other order would give 1, 1, 2.


@pytest.mark.parametrize(
    ("kind", "terms", "after", "causes"),
    [
        (
            "consolidation",
            {"resultant": 7, "source": 10},
            {FUTURE: 32, call(1000): 32},
            "closed_out reopened",
        ),
        (
            "capitalisation_issue",
            {"new": 1, "held": 4},
            {FUTURE: 56, call(560): 56},
            "contracts_added",
        ),
        ("capital_reduction", {"amount": "77.9"}, {FUTURE: 50, call(630): 50}, "contracts_added"),
        (
            "rights_issue",
            {"new": 1, "held": 1, "price": "389.5"},
            {FUTURE: 60, call(525): 60},
            "contracts_added",
        ),
        ("rights_issue", {"new": 1, "held": 1, "price": 779}, {FUTURE: 45, call(700): 45}, ""),
        (
            "merger",
            {"into": "BHG", "resultant": 2, "source": 1},
            {"15JUN22 BHG PHY": 90, call(350, "BHG"): 90},
            "closed_out reopened",
        ),
        (
            "name_change",
            {"into": "NEW"},
            {"15JUN22 NEW PHY": 45, call(700, "NEW"): 45},
            "closed_out reopened",
        ),
        (
            "unbundling",
            {"into": "BSK1"},
            {"15JUN22 BSK1 PHY": 45, call(700, "BSK1"): 45},
            "closed_out reopened",
        ),
        ("takeover", {"price": 800}, {}, "closed_out"),
    ],
)
def test_each_kind_adjusts_replays_and_reverses(ledger, kind, terms, after, causes):
    ledger.record([trade(45), trade(45, call(700))])
    run(ledger, action(kind, **terms))
    assert holds(ledger) == after
    assert [line.cause for line in ledger.history(account="A", contract=FUTURE)][
        1:
    ] == causes.split()
    assert ledger.replay(EX).ok
    ledger.reverse("X", reason="test")
    assert holds(ledger) == {FUTURE: 45, call(700): 45}


def test_worthless_rights_are_recorded_with_no_movement(ledger):
    ledger.record([trade(45, call(700))])
    result = run(ledger, action("rights_issue", new=1, held=2, price=800))
    assert result.factor == 1
    assert len(ledger.feed(after=2)[0].events) == 1


def test_a_takeover_closes_futures_at_its_price_and_options_at_intrinsic_value(ledger):
    codes = [FUTURE, call(700), call(900), f"{FUTURE} 700P", f"{FUTURE} 900P"]
    ledger.record([trade(1, code) for code in codes])
    run(ledger, action("takeover", price="800.50"))
    prices = [str(ledger.history(account="A", contract=code)[-1].price) for code in codes]
    assert prices == ["800.5", "100.5", "0", "0", "99.5"]
    assert warns(ledger.record([trade(1, on=EX)]), "X closed")


def test_a_merger_adds_to_a_holding_without_factoring_it(ledger):
    ledger.record([trade(10), trade(7, "15JUN22 BHG PHY")])
    run(ledger, action("merger", into="BHG", resultant=3, source=2))
    assert holds(ledger) == {"15JUN22 BHG PHY": 22}


def test_a_past_membership_restates_a_member_allocation(ledger):
    members = [
        Membership(account=a, member=m, clearing_member="C") for a, m in (("A", "M1"), ("B", "M2"))
    ]
    ledger.record([*members, *book(A=50, B=50)])
    run(ledger, agl(), allocation="member")
    assert held(ledger) == {"A": 50, "B": 50}
    assert ledger.record([replace(members[1], member="M1", start=EX)]).restated == ()
    result = ledger.record([replace(members[1], member="M1", start=MONDAY)])
    assert [(r.account, r.quantity_before, r.quantity_after) for r in result.restated] == [
        ("A", 50, 51)
    ]
    assert [s.member for s in ledger.allocation("111/2022", member="M1")] == ["M1", "M1"]
    assert ledger.replay(EX).ok
    with refused("trade LATE", "111/2022", "no member for Z", ledger=ledger):
        ledger.record([trade(1, buyer="Z", id="LATE")])


def test_a_new_kind_is_one_class(ledger, request):
    request.addfinalizer(lambda: KINDS.pop("scrip_dividend"))

    @dataclass(frozen=True, kw_only=True)
    class ScripDividend(ByRatio):
        kind = "scrip_dividend"

        per_hundred: Positive

        def ratio(self) -> Fraction:
            return 1 + Fraction(self.per_hundred) / 100

    ledger.record([trade(200)])
    run(ledger, action("scrip_dividend", per_hundred="2.5"))
    assert holds(ledger) == {FUTURE: 205}
    assert ledger.replay(EX).ok
    assert ledger.verify().ok
