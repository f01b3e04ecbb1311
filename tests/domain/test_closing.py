from datetime import date
from decimal import Decimal

import pytest
from exdate.domain.calendar import Calendar
from exdate.domain.closing import DailyCloses, changed_after_closing, describe_days_left_out
from exdate.domain.controls.finding import Finding
from exdate.domain.market import Market
from exdate.domain.valuation.dues import AccountDue, Dues, MoneyMoved

from tests.book import EX, FRIDAY, FUTURE, LDT, MONDAY, THURSDAY
from tests.domain.refusals import refused_with

TODAY = date(2022, 3, 25)
HUMAN_RIGHTS_DAY = date(2022, 3, 21)  # A Monday.
NOTHING_DUE = Dues((), (), ())


def close(closes, day, dues=NOTHING_DUE, findings=()):
    usual = Calendar(Market())
    calendar = Calendar(Market(), closed={closed: usual.before(closed) for closed in closes.closed})
    return closes.close(day, calendar, TODAY, dues, findings)


def moved(amount, account="A"):
    amount = Decimal(amount)
    return MoneyMoved(LDT, account, FUTURE, Decimal(0), amount, amount, commit=7)


def test_the_next_close_passes_over_weekends_and_holidays():
    closes = DailyCloses(closed=[FRIDAY])
    event = close(closes, date(2022, 3, 22))
    assert event.previous == FRIDAY
    assert closes.closed == {FRIDAY, date(2022, 3, 22)}


@pytest.mark.parametrize(
    ("day", "code"),
    [
        (THURSDAY, "close_out_of_order"),
        (LDT, "close_out_of_order"),
        (MONDAY, "close_out_of_order"),
        (HUMAN_RIGHTS_DAY, "not_a_business_day"),
        (date(2022, 3, 28), "future_day"),
    ],
)
def test_only_the_next_business_day_can_be_closed(day, code):
    closes = DailyCloses(closed=[LDT])
    with refused_with(code, f"The next day to close is {EX}."):
        close(closes, day)
    assert closes.pending_events == []


def test_a_close_keeps_the_findings_that_it_overrode_apart_from_the_others():
    grave = Finding("missing_price", "no price", stops_close=True)
    advisory = Finding("price_jump", "a jump", stops_close=False)
    event = close(DailyCloses(), LDT, findings=[grave, advisory])
    assert event.overridden == (grave,)
    assert event.left_open == (advisory,)


def test_a_close_with_nothing_due_can_be_undone():
    closes = DailyCloses(closed=[MONDAY])
    closes.reopen(close(closes, LDT), moved_since=[moved(0)])
    assert closes.closed == {MONDAY}


def test_a_close_is_final_if_even_part_of_a_cent_was_due():
    due = AccountDue("A", None, None, Decimal("0.004"), Decimal(0), payable=Decimal(0))
    closes = DailyCloses()
    event = close(closes, LDT, Dues((due,), (), ()))
    with refused_with("not_undoable", "something was due"):
        closes.reopen(event, moved_since=[])


def test_only_the_latest_close_can_be_undone():
    closes = DailyCloses()
    first = close(closes, LDT)
    close(closes, EX)
    with refused_with("not_undoable", f"{EX} was closed after it"):
        closes.reopen(first, moved_since=[])


def test_a_close_is_final_once_a_correction_has_moved_money():
    closes = DailyCloses()
    event = close(closes, LDT)
    with refused_with("not_undoable", "commit 7 has moved money"):
        closes.reopen(event, moved_since=[moved(5)])


def test_the_first_close_should_follow_on_from_the_starting_balances():
    calendar = Calendar(Market())
    assert describe_days_left_out(LDT, MONDAY, calendar) is None
    assert f"the first day to close is {LDT}" in describe_days_left_out(EX, MONDAY, calendar)


def test_changing_a_closed_day_needs_a_reason():
    with refused_with("reason_required", "no money moves"):
        list(changed_after_closing([LDT], [], "ZAR", has_reason=False))


def test_the_warning_nets_each_account_and_names_the_currency():
    changes = [moved(15000), moved("-1509.5"), moved(-200, account="B")]
    [warning] = changed_after_closing([LDT], changes, "INR", has_reason=True)
    assert "INR 13,490.50 is due to accounts and INR 200.00 from them" in warning
