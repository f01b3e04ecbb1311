"""What a host asks about the market itself: its business days, and a contract's size on a date."""

from datetime import UTC, date, datetime

from exdate import Contract, Price

from tests.book import (
    EX,
    FRIDAY,
    FUTURE,
    LDT,
    MONDAY,
    THURSDAY,
    call,
    price,
    ratio,
    refused,
    run,
    trade,
    warning_codes,
)

SATURDAY = date(2022, 3, 19)
HOLIDAY = date(2022, 3, 21)  # Human Rights Day.
TUESDAY = date(2022, 3, 22)


def test_the_calendar_steps_over_weekends_and_holidays(ledger):
    calendar = ledger.calendar()
    days = (FRIDAY, SATURDAY, HOLIDAY, TUESDAY)
    assert [calendar.is_business_day(day) for day in days] == [True, False, False, True]
    assert [calendar.next_business_day(day) for day in days[:3]] == [TUESDAY] * 3
    assert [calendar.previous_business_day(day) for day in days[1:]] == [FRIDAY] * 3


def test_the_calendar_follows_the_declarations_known_at_its_commit(ledger):
    ledger.declare_closure(FRIDAY)
    before_the_opening = ledger.calendar()
    ledger.declare_opening(SATURDAY)
    assert ledger.calendar().next_business_day(THURSDAY) == SATURDAY
    assert ledger.calendar(known_at=1).next_business_day(THURSDAY) == TUESDAY
    assert (before_the_opening.commit, before_the_opening.is_business_day(SATURDAY)) == (1, False)


def test_the_calendar_takes_a_time_in_the_markets_own_zone(ledger):
    ledger.configure("nse")
    calendar = ledger.calendar()
    # This is Friday evening in Johannesburg, and already Saturday in Mumbai.
    evening = datetime(2025, 1, 3, 19, tzinfo=UTC)
    assert not calendar.is_business_day(evening)
    assert calendar.previous_business_day(evening.isoformat()) == date(2025, 1, 3)
    assert calendar.next_business_day("2025-01-03") == date(2025, 1, 6)


def test_the_calendar_refuses_what_is_no_date(ledger):
    with refused("not a date"):
        ledger.calendar().is_business_day("18/03/2022")


def sizes(ledger, day, **query):
    return {row.contract: row.size for row in ledger.sizes(day, **query)}


def test_a_size_holds_from_its_date_and_its_commit(ledger):
    ledger.record([price(LDT, size=100)])
    ledger.record([price(THURSDAY, size=150)])
    contract = Contract.parse(FUTURE)
    on_each_day = [sizes(ledger, day, contract=contract) for day in (MONDAY, EX, SATURDAY)]
    assert on_each_day == [{FUTURE: None}, {FUTURE: 100}, {FUTURE: 150}]
    assert sizes(ledger, FRIDAY, contract=contract, known_at=1) == {FUTURE: 100}


def test_a_reopened_series_inherits_its_size(ledger):
    ledger.record([trade(1, call(700)), price(LDT, 9, call(700), size=100)])
    run(ledger, ratio(2, 1))
    assert sizes(ledger, LDT) == {call(700): 100}
    assert sizes(ledger, EX) == {call(350): 100}


def test_a_size_that_an_action_changes_is_doubted_until_the_action_is_applied(ledger):
    ledger.record([trade(1), price(LDT, size=100)])
    ledger.announce(ratio(2, 1, method="lot"))
    assert warning_codes(ledger.sizes(EX, contract=FUTURE)) == ["action_not_applied"]
    ledger.apply("X")
    (row,) = ledger.sizes(EX, contract=FUTURE)
    (valued,) = ledger.end_of_day(EX, account="A")
    assert row.size == valued.size == 200


def test_a_size_that_is_not_known_is_a_warning(ledger):
    ledger.record([trade(1), Price(date=LDT, contract=FUTURE, price=779)])
    rows = ledger.sizes(LDT)
    assert ([row.size for row in rows], warning_codes(rows)) == ([None], ["missing_size"])


def test_a_holder_is_given_only_the_sizes_of_what_it_holds(ledger):
    ledger.record([trade(1), trade(1, call(700), buyer="C"), price(LDT), price(LDT, 9, call(700))])
    assert sizes(ledger, LDT, account="A") == {FUTURE: 100}
    assert sizes(ledger, LDT, account="A", contract=call(700)) == {}
