"""Closing a day, and what later changes to it cost."""

from datetime import UTC, date, datetime
from decimal import Decimal, localcontext

import pytest
from exdate import Balance, Exercise, Ledger, Membership, Price

from tests.book import (
    EX,
    EXPIRY,
    FRIDAY,
    FUTURE,
    LDT,
    MONDAY,
    THURSDAY,
    action,
    agl,
    book,
    call,
    finding_codes,
    held,
    ratio,
    refused,
    run,
    trade,
    warns,
)

EVE = date(2022, 6, 14)


def prices(*figures, contract=FUTURE, size=100, days=(MONDAY, LDT, EX, THURSDAY, FRIDAY)):
    return [
        Price(date=day, contract=contract, price=p, size=size)
        for day, p in zip(days, figures, strict=False)
    ]


def owed(ledger, day, account="A"):
    rows = ledger.statement(day, account=account)
    return rows.total.variation, rows.total.correction, rows.total.due


@pytest.fixture
def paid(ledger):
    """A bought 10 at 700 on Monday, and was paid 10,000 on Tuesday."""
    ledger.record([trade(10, on=MONDAY, price=700, id="T1"), *prices(700, 710, 710, 710)])
    assert [ledger.close_day(day).due for day in (MONDAY, LDT)] == [0, 0]
    return ledger


def test_a_busted_trade_comes_back_as_a_correction_on_the_next_close(paid):
    tuesday = paid.statement(LDT)
    cancelled = paid.cancel("T1", reason="busted")
    assert [(m.date, m.account, m.amount) for m in cancelled.money_moved] == [
        (LDT, "A", -10_000),
        (LDT, "B", 10_000),
    ]
    assert paid.statement(EX).provisional is True
    assert owed(paid, EX) == (0, -10_000, -10_000)
    assert owed(paid, THURSDAY) == (0, 0, 0)
    paid.close_day(EX), paid.close_day(THURSDAY), paid.rebuild()
    assert [owed(paid, day) for day in (LDT, EX, THURSDAY)] == [
        (10_000, 0, 10_000),
        (0, -10_000, -10_000),
        (0, 0, 0),
    ]
    (trace,) = paid.statement(EX)[0].corrections
    assert (trace.date, trace.contract, trace.commit, trace.before, trace.after) == (
        LDT,
        FUTURE,
        4,
        10_000,
        0,
    )
    assert paid.statement(LDT) == tuesday
    assert paid.statement(EX).provisional is False
    assert paid.verify().ok is True


@pytest.mark.parametrize(
    "records",
    [
        [trade(1, price=705)],
        [trade(1, price=710)],
        prices(700, 711),
        prices(700, size=10),
        [Membership(account="A", member="M", clearing_member="C")],
    ],
    ids=["trade", "trade that moves no money", "price", "size", "member"],
)
def test_a_write_that_changes_a_closed_day_needs_the_users_own_reason(paid, records):
    with refused("closed day", "--reason", ledger=paid) as caught:
        paid.record(records, amend=True)
    trial = paid.record(records, amend=True, dry_run=True)
    done = paid.record(records, amend=True, reason="late")
    assert caught.value.code == "reason_required"
    assert trial.money_moved == done.money_moved
    assert warns(done, "closed day")


def test_a_write_that_leaves_the_closed_days_alone_needs_none(paid):
    new = Membership(account="NEW", member="M", clearing_member="C")
    assert paid.record([trade(1, on=EX), new, *prices(5, contract=call(9))]).money_moved == ()


def test_days_close_once_in_order_and_only_when_they_have_come(paid):
    assert paid.close_day(MONDAY).commit is None
    for day, code in (
        (THURSDAY, "close_out_of_order"),
        (date(2022, 3, 11), "close_out_of_order"),
        (date(2022, 3, 21), "not_a_business_day"),
        (date(2122, 3, 16), "future_day"),
    ):
        with refused("next day to close is 2022-03-16", ledger=paid) as caught:
            paid.close_day(day)
        assert caught.value.code == code


def test_a_declared_closure_lets_the_closes_go_on(paid):
    assert [paid.declare_closure(EX).changed for _ in range(2)] == [True, False]
    paid.declare_closure(EX, withdraw=True)
    with refused("declare-closure 2022-03-16"):
        paid.close_day(THURSDAY)
    paid.declare_closure(EX)
    paid.record([trade(1, on=EX, price=700)])
    paid.close_day(THURSDAY)
    assert owed(paid, THURSDAY) == (1000, 0, 1000)
    with refused("fixed", ledger=paid):
        paid.declare_closure(EX, withdraw=True)


def test_a_newer_holidays_package_changes_no_closed_day(paid, monkeypatch):
    monkeypatch.setattr("holidays.financial_holidays", lambda calendar, years: {MONDAY, LDT})
    assert owed(paid, LDT) == (10_000, 0, 10_000)
    assert paid.end_of_day(LDT)[0].variation == 10_000
    paid.cancel("T1", reason="busted")
    assert paid.close_day(EX).commit and owed(paid, EX) == (0, -10_000, -10_000)


def test_a_missing_figure_stops_a_close_and_if_overridden_arrives_as_a_correction(ledger):
    ledger.record([trade(10, on=MONDAY, price=700), *prices(705, size=None)])
    with refused("missing_size", "--insist", ledger=ledger):
        ledger.close_day(MONDAY)
    with refused("needs a reason"):
        ledger.close_day(MONDAY, insist=True)
    assert [f.code for f in ledger.close_day(MONDAY, insist=True, reason="r").overridden] == [
        "missing_size"
    ]
    ledger.record(prices(705, days=[LDT]))
    assert [(f.code, f.date, f.stops_close) for f in ledger.check()] == [
        ("missing_size", MONDAY, False)
    ]
    ledger.record(prices(705), amend=True, reason="size")
    assert owed(ledger, MONDAY) == (0, 0, 0)
    assert owed(ledger, LDT) == (0, 5000, 5000)
    assert finding_codes(ledger) == []
    assert warns(ledger.statement(MONDAY), "closed although", "contract size")


def test_a_late_trade_that_leaves_a_closed_day_without_a_price_stays_in_sight(paid):
    both = [trade(1, call(7), price=5), trade(1, call(7), on=EX, price=5, buyer="B", seller="A")]
    assert warns(paid.record(both, reason="late"), "now missing", call(7))
    assert {(f.code, f.date) for f in paid.check()} == {
        (code, day) for code in ("missing_price", "missing_size") for day in (LDT, EX)
    }
    paid.record(prices(6, contract=call(7), days=[LDT]), reason="late")
    assert finding_codes(paid) == ["implausible_price"]
    assert owed(paid, EX) == (-100, 100, 0)


def test_each_days_value_uses_that_days_size(ledger):
    ledger.record(
        [trade(10, on=MONDAY, price=1000), *prices(1000), *prices(800, size=125, days=[LDT])]
    )
    assert ledger.end_of_day(LDT)[0].variation == 0


def test_statements_add_up_by_member_exactly_in_any_decimal_context(ledger):
    members = [Membership(account=a, member=m, clearing_member="C") for a, m in ("AM", "BM", "CN")]
    ledger.record([*book(on=MONDAY, A=7, B=5, C=-12), *prices("1234.567"), *members])
    with localcontext(prec=3):
        ledger.close_day(MONDAY)
        by_member, by_clearer = (
            ledger.statement(MONDAY, by=by) for by in ("member", "clearing-member")
        )
    gain = Decimal("546680.4")  # 12 * (1234.567 - 779) * 100
    assert [(r.account, r.member, r.due) for r in by_member] == [
        (None, "M", gain),
        (None, "N", -gain),
    ]
    assert [(r.member, r.clearing_member, r.due) for r in by_clearer] == [(None, "C", 0)]


def test_an_option_in_the_money_is_exercised_on_request_and_restated_with_its_price(ledger):
    option, put = call(600), f"{FUTURE} 695P"
    ledger.record(
        [
            trade(10, option),
            trade(1, put, buyer="C", seller="D"),
            *prices(90, contract=option, days=[EVE]),
            *prices(0, contract=put, days=[EVE]),
            *prices(695, days=[EXPIRY]),
        ]
    )
    assert warns(ledger.expire(EXPIRY), option, "ZAR 95,000.00", "--exercise")
    assert owed(ledger, EXPIRY)[0] == -90_000
    assert finding_codes(ledger) == ["lapsed_in_the_money"]
    assert ledger.expire(EXPIRY, exercise=True).restated
    assert owed(ledger, EXPIRY)[0] == 5000
    assert finding_codes(ledger) == []
    assert ledger.positions() == []
    assert ledger.expire(EXPIRY, exercise=True).commit is None
    for price, variation in ((700, 10_000), (600, -90_000)):
        ledger.record(prices(price, days=[EXPIRY]), amend=True)
        assert owed(ledger, EXPIRY)[0] == variation
        assert ledger.replay(EXPIRY).ok is True


def test_exercise_waits_for_the_futures_price(ledger):
    ledger.record([trade(10, call(600))])
    assert warns(ledger.expire(EXPIRY, exercise=True), "lapsed", FUTURE)
    assert [f.stops_close for f in ledger.check(as_of=EXPIRY)] == [True]
    ledger.record(prices(695, days=[EXPIRY]))
    assert [h.cause for h in ledger.history(account="B", contract=FUTURE)] == [
        "delivered_at_expiry",
        "expired",
    ]


def test_rounding_that_unbalances_is_a_finding_and_shows_in_the_total(ledger):
    ledger.record([*book(A=50, B=50, C=-100), *prices(779, 779, 755)])
    run(ledger, agl())
    assert warns(ledger.close_day(EX), "unbalanced")
    # The one short that has no long, at 755 * 100.
    assert finding_codes(ledger) == ["unbalanced"]
    assert ledger.status().findings == 1
    assert ledger.statement(EX).total.due == -75_500


def test_a_one_sided_book_with_no_prices_has_no_findings(ledger):
    ledger.record([*book(A=100), *book(call(777), A=60), *book(on=THURSDAY, A=-100)])
    run(ledger, agl())
    assert finding_codes(ledger) == []
    with refused("no settlement prices"):
        ledger.close_day(THURSDAY)


def test_findings_come_from_the_state_so_mending_the_cause_clears_them(ledger):
    exercise = Exercise(exercise_id="E1", date=EX, account="A", contract=call(700), quantity=4)
    ledger.record([trade(10, call(700)), exercise])
    ledger.announce(ratio(2, 1))
    ledger.announce(ratio(3, 1, id="Y", ex_date=FRIDAY))
    ledger.announce(ratio(4, 1, id="Z", ex_date=FRIDAY))
    assert finding_codes(ledger, as_of=LDT) == ["duplicate_action"]
    assert finding_codes(ledger, as_of=EX) == [
        "action_not_applied",
        "unbalanced",
        "unbalanced",
        "duplicate_action",
    ]
    ledger.apply("X")
    (found,) = (f for f in ledger.check(as_of=EX) if f.stops_close)
    assert (found.code, found.contract, found.action, found.accounts) == (
        "closed_series_held",
        call(700),
        "X",
        ("A",),
    )
    ledger.cancel("E1", reason="r")
    assert finding_codes(ledger, as_of=EX) == ["duplicate_action"]
    assert "action_not_applied" in finding_codes(ledger, as_of=EX, known_at=2)


def test_a_contract_held_past_its_expiry(ledger):
    ledger.record([trade(1)])
    assert finding_codes(ledger, as_of=EVE) == []
    assert finding_codes(ledger, as_of=EXPIRY) == ["not_expired"]
    assert [w.code for w in ledger.open_interest().warnings] == ["not_expired"]
    ledger.expire(EXPIRY)
    assert finding_codes(ledger, as_of=EXPIRY) == []
    assert ledger.open_interest(as_of="2022-07-01").warnings == ()


@pytest.mark.parametrize(
    ("terms", "after", "expected"),
    [
        (None, prices(77900, days=[EX]), ["price_jump"]),
        (None, prices(0, days=[EX]), ["price_jump"]),
        (None, prices(779, size=1000, days=[EX]), ["size_conflict"]),
        (None, prices("623.2", size=125, days=[EX]), ["size_conflict"]),
        (
            ratio(2, 1, method="size"),
            prices(390, contract=f"{FUTURE} CA1", days=[EX]),
            ["price_jump", "size_conflict"],
        ),
        (ratio(10, 1), prices("77.9", days=[EX]), []),
        (ratio(10, 1), prices(779, days=[EX]), ["price_jump"]),
        (
            action("name_change", into="BHG"),
            prices(779, contract="15JUN22 BHG PHY", size=1, days=[EX]),
            ["price_jump", "size_conflict"],
        ),
    ],
)
def test_a_price_or_a_value_that_jumps(ledger, terms, after, expected):
    ledger.record([trade(10), *prices(779, 779), *after])
    if terms:
        run(ledger, terms)
    assert finding_codes(ledger) == expected


def test_a_commit_from_the_future(db):
    with (
        Ledger.open(db, clock=lambda: datetime(2150, 1, 1, tzinfo=UTC)) as wrong,
        Ledger.open(db) as right,
    ):
        wrong.record([trade(1)])
        assert finding_codes(right) == ["clock_ahead"]


def test_units_are_checked_against_the_ledgers_own_prices(ledger):
    ledger.record([trade(100), *prices(770, 779)])
    ledger.announce(agl(strikes={"700": "6931"}))
    ledger.announce(action("takeover", price=85000, ex_date=FRIDAY))
    for id, inputs in (("111/2022", {"close": 77900}), ("X", {})):
        with refused("779", "--insist", ledger=ledger):
            ledger.apply(id, **inputs)
    assert ledger.apply("111/2022", close=77900, insist=True, dry_run=True).changed
    assert warns(ledger.apply("111/2022", close=779), "6931", "693.11")


def test_answers_say_when_they_cannot_be_trusted(db):
    with Ledger.open(db, clock=lambda: datetime(2022, 3, 14, tzinfo=UTC)) as ledger:
        members = [
            Membership(account="A", member=m, clearing_member="C", start=s)
            for m, s in (("M", None), ("N", EX))
        ]
        ledger.record([Balance(date=MONDAY, account="A", contract=FUTURE, quantity=5), *members])
        assert warns(ledger.positions(as_of="2022-03-11"), "before the starting balances")
        assert ledger.positions(as_of=MONDAY).warnings == ()
        assert held(ledger, member="M") == {"A": 5}
        assert held(ledger, member="N", as_of=EX) == {"A": 5}
        assert warns(run(ledger, ratio(2, 1)), "LDT", "has not come")
