"""A ledger's first close, and the days before it that can then never be paid."""

from datetime import date

from exdate import Balance, Cash

from tests.book import EX, FUTURE, LDT, MONDAY, price, trade

THURSDAY = date(2022, 3, 17)
FRIDAY_BEFORE = date(2022, 3, 11)


def skipped(close):
    """Return the lines of the warning, or an empty list."""
    warnings = [warning for warning in close.warnings if warning.code == "days_skipped"]
    return [line.strip() for warning in warnings for line in warning.splitlines()]


def balances(day, figure):
    return [
        Balance(date=day, account=account, contract=FUTURE, quantity=quantity, price=figure)
        for account, quantity in (("A", 10), ("B", -10))
    ]


def three_days(ledger):
    """A buys 10 from B at 700 on Monday. The price then settles at 701, 703 and 702."""
    prices = [price(MONDAY, 701), price(LDT, 703), price(EX, 702)]
    ledger.record([trade(10, on=MONDAY, price=700), *prices])


def test_a_first_close_that_skips_days_gives_each_with_its_amounts(ledger):
    three_days(ledger)
    expected = [
        f"{EX} is this ledger's first close, so nothing can ever be paid for 2 business days, "
        f"from {MONDAY} to {LDT}.",
        f"{MONDAY}: ZAR 1,000.00 is due to accounts and ZAR 1,000.00 from them.",
        f"{LDT}: ZAR 2,000.00 is due to accounts and ZAR 2,000.00 from them.",
    ]
    assert skipped(ledger.close_day(EX, dry_run=True)) == expected
    assert skipped(ledger.close_day(EX)) == expected


def test_closing_from_the_first_day_skips_nothing(ledger):
    three_days(ledger)
    assert [skipped(ledger.close_day(day)) for day in (MONDAY, LDT, EX)] == [[], [], []]


def test_a_skipped_day_on_which_nothing_is_due_is_no_loss(ledger):
    ledger.record([trade(10, on=MONDAY, price=700), price(MONDAY, 700), price(LDT, 703)])
    assert skipped(ledger.close_day(LDT)) == []


def test_a_skipped_day_without_its_price_is_not_taken_for_one_with_nothing_due(ledger):
    prices = [price(LDT, 700), price(EX, 700)]
    ledger.record([trade(10, on=MONDAY, price=700), *prices])
    _, monday, _ = skipped(ledger.close_day(EX))
    assert monday == f"{MONDAY}: not known, because a price, size or rate is missing."


def test_cash_before_the_first_trade_is_skipped_too_even_from_a_weekend(ledger):
    fee = Cash(cash_id="F", date="2022-03-12", account="A", amount="-12.50", type="fee")
    ledger.record([fee, trade(10, on=LDT, price=700), price(LDT, 700)])
    assert ledger.checklist().day == MONDAY
    assert skipped(ledger.close_day(LDT))[1:] == [
        f"{MONDAY}: ZAR 0.00 is due to accounts and ZAR 12.50 from them."
    ]


def test_only_the_last_thirty_skipped_days_are_valued(ledger):
    calendar = ledger.calendar()
    days = [date(2022, 1, 10)]
    while len(days) < 33:
        days.append(calendar.next_business_day(days[-1]))
    prices = [price(day, 701 + number) for number, day in enumerate(days)]
    ledger.record([trade(10, on=days[0], price=700), *prices])
    first_line, *valued, last_line = skipped(ledger.close_day(days[32]))
    assert f"32 business days, from {days[0]} to {days[31]}" in first_line
    assert valued == [
        f"{day}: ZAR 1,000.00 is due to accounts and ZAR 1,000.00 from them." for day in days[2:32]
    ]
    assert f"not worked out for 2 business days, from {days[0]} to {days[1]}" in last_line


def test_the_starting_balances_own_day_is_not_skipped(ledger):
    ledger.record([*balances(MONDAY, 701), price(MONDAY, 701), price(LDT, 703)])
    assert ledger.checklist().day == LDT
    assert skipped(ledger.close_day(LDT)) == []


def test_a_day_after_the_starting_balances_is_skipped(ledger):
    prices = [price(MONDAY, 701), price(LDT, 703), price(EX, 702)]
    ledger.record([*balances(MONDAY, 701), *prices])
    assert skipped(ledger.close_day(EX))[1:] == [
        f"{LDT}: ZAR 2,000.00 is due to accounts and ZAR 2,000.00 from them."
    ]


def test_a_trade_on_the_balances_day_is_skipped_without_the_balances_gain(ledger):
    prices = [price(MONDAY, 701), price(LDT, 703)]
    others = trade(3, on=MONDAY, buyer="C", seller="D", price=700)
    ledger.record([*balances(MONDAY, 690), others, *prices])
    assert skipped(ledger.close_day(LDT, insist=True, reason="balances at cost"))[1:] == [
        f"{MONDAY}: ZAR 300.00 is due to accounts and ZAR 300.00 from them."
    ]


def test_a_later_balance_does_not_hide_the_days_before_it(ledger):
    three_days(ledger)
    newcomers = [
        Balance(date=EX, account=account, contract=FUTURE, quantity=quantity, price=702)
        for account, quantity in (("C", 1), ("D", -1))
    ]
    ledger.record([*newcomers, price(THURSDAY, 702)])
    assert ledger.checklist().day == MONDAY
    assert f"3 business days, from {MONDAY} to {EX}" in skipped(ledger.close_day(THURSDAY))[0]


def test_a_cancelled_trade_leaves_no_day_to_skip(ledger):
    three_days(ledger)
    ledger.record([trade(1, on=FRIDAY_BEFORE, id="EARLY")])
    ledger.cancel("EARLY", reason="in error")
    assert ledger.checklist().day == MONDAY
    assert skipped(ledger.close_day(MONDAY)) == []


def test_the_approver_of_a_first_close_is_warned_too(ledger):
    three_days(ledger)
    proposed = ledger.close_day(EX, propose=True)
    approved = ledger.approve(proposed.proposal, actor="risk")
    assert skipped(approved)
    assert skipped(proposed) == skipped(approved)
