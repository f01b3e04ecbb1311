"""The log records the calendar, so that no answer changes when the `holidays` package does.

One release of the package had NSE closed on Wednesday 28 June 2023, and a later one on the 29th.
"""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, date, datetime

import holidays
import pytest
from exdate import Cash, ExdateError, Ledger, Membership, events
from exdate.ledger.commit.unit_of_work import UnitOfWork
from exdate.presentation.event_wording import describe_events

from tests.book import price, ratio, refused, trade, warning_codes, warns

MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY = (date(2023, 6, day) for day in range(26, 31))
WEEK = (MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY)
FUTURE = "27JUL23 AGL PHY"
NOW = datetime(2023, 7, 10, 12, tzinfo=UTC)
REAL_HOLIDAYS = holidays.financial_holidays


@pytest.fixture
def install(monkeypatch):
    """Installs a package that has NSE closed on a given day of that week, or has no calendar."""

    def install(holiday):
        def financial_holidays(market, years):
            if holiday is None:
                raise NotImplementedError(f"Financial market {market} not available")
            answer = REAL_HOLIDAYS(market, years=years)
            if (market, years) == ("XNSE", 2023):
                answer.pop(THURSDAY)
                answer[holiday] = "Bakri Id"
            return answer

        monkeypatch.setattr(holidays, "financial_holidays", financial_holidays)

    return install


@pytest.fixture
def upgrade(db, install):
    """Installs a package as `install` does, and then opens the ledger again."""
    opened = []

    def upgrade(holiday):
        install(holiday)
        opened.append(Ledger.open(db, actor="ops", clock=lambda: NOW))
        return opened[-1]

    yield upgrade
    for ledger in opened:
        ledger.close()


@pytest.fixture
def ledger(upgrade):
    """Commit 1 chooses NSE's calendar. In commit 2, A buys 10 futures on Monday."""
    ledger = upgrade(WEDNESDAY)
    ledger.configure({"calendar": "XNSE"})
    ledger.record([bought(MONDAY), price(MONDAY, 100, FUTURE), price(TUESDAY, 101, FUTURE)])
    return ledger


def bought(day, contract=FUTURE, **details):
    return trade(10, contract, on=day, price="100", **details)


def member(account):
    return Membership(account=account, member="M", clearing_member="C")


def records(ledger):
    """Return the commit, the year and the version of each record of the calendar."""
    return [
        (commit.commit, event.year, event.version)
        for commit in ledger.feed()
        for event in commit.events
        if isinstance(event, events.CalendarRecorded)
    ]


def years(ledger):
    return [year for _, year, _ in records(ledger)]


def shut_days(ledger, **query):
    return [
        day for day in WEEK if "market_closed" in warning_codes(ledger.end_of_day(day, **query))
    ]


def outcome(ask, *arguments, **options):
    try:
        answer = ask(*arguments, **options)
    except ExdateError as refusal:
        return str(refusal)
    return answer, getattr(answer, "warnings", None)


def answers(ledger, commit):
    questions = (ledger.statement, ledger.end_of_day, ledger.replay, ledger.deliveries)
    return [
        *(outcome(ask, day, known_at=commit) for ask in questions for day in WEEK),
        *(outcome(ledger.check, as_of=day, known_at=commit) for day in (None, FRIDAY)),
    ]


def remove_the_record(db):
    """Make a ledger as a release left it: in format 3, with no table of calendars."""
    with closing(sqlite3.connect(db.removeprefix("sqlite:///"))) as connection:
        connection.executescript("DROP TABLE exdate_calendars; UPDATE exdate_head SET format = 3")


# An answer for a commit never changes


@pytest.mark.slow
def test_the_package_changes_and_no_answer_at_any_commit_does(ledger, upgrade):
    ledger.close_day(MONDAY)
    ledger.announce(ratio(2, 1, ex_date=THURSDAY))
    ledger.apply("X")
    commits = range(2, ledger.status().commit + 1)
    before = [answers(ledger, commit) for commit in commits]

    ledger = upgrade(THURSDAY)
    assert [answers(ledger, commit) for commit in commits] == before
    assert "calendar_changed" in warning_codes(ledger.record([member("A")], reason="new"))
    assert shut_days(ledger) == [THURSDAY]
    assert ledger.rebuild().ok
    assert [answers(ledger, commit) for commit in commits] == before

    ledger = upgrade(None)
    assert [answers(ledger, commit) for commit in commits] == before


def test_a_statement_keeps_its_figure_when_the_holiday_before_it_moves(ledger, upgrade):
    ledger.record([price(WEDNESDAY, 102, FUTURE), price(THURSDAY, 103, FUTURE)])
    ledger.record([price(FRIDAY, 103, FUTURE)])
    assert ledger.statement(FRIDAY, account="A").total.due == 0  # From Thursday's 103.
    ledger = upgrade(THURSDAY)
    ledger.declare_opening(WEDNESDAY)
    ledger.declare_closure(THURSDAY)
    assert ledger.statement(FRIDAY, account="A").total.due == 1000  # From Wednesday's 102.
    assert ledger.statement(FRIDAY, account="A", known_at=4).total.due == 0


def test_replay_takes_the_calendar_from_the_log_and_checks_its_hash(ledger, upgrade, tamper):
    ledger.announce(ratio(2, 1, ex_date=THURSDAY))
    ledger.apply("X")
    before = ledger.replay(THURSDAY)
    ledger = upgrade(None)
    tamper("DELETE FROM exdate_calendars")
    assert ledger.replay(THURSDAY) == before
    tamper(
        "UPDATE exdate_events SET state = replace(state, '2023-06-28', '2023-06-29') "
        "WHERE topic = 'exdate.calendar.recorded'"
    )
    assert "commit 2 is damaged" in ledger.replay(THURSDAY).damage


def test_an_edited_table_of_calendars_fails_verify_until_it_is_rebuilt(ledger, tamper):
    tamper("UPDATE exdate_calendars SET days = replace(days, '2023-06-28', '2023-06-29')")
    assert "exdate_calendars" in ledger.verify().problem
    assert ledger.rebuild().ok
    assert shut_days(ledger) == [WEDNESDAY]


# Which years are recorded, and when


def test_a_year_is_recorded_once_in_the_first_commit_that_has_business(ledger):
    ledger.record([bought(TUESDAY)])
    assert records(ledger) == [(2, 2023, 1)]
    assert ledger.status().commit == 3


def test_settings_and_memberships_alone_record_no_year(upgrade):
    ledger = upgrade(WEDNESDAY)
    ledger.configure("jse")
    ledger.record([member("A")])
    assert records(ledger) == []


def test_a_calendar_that_is_chosen_later_gets_its_own_record(upgrade):
    ledger = upgrade(WEDNESDAY)
    ledger.declare_closure(MONDAY)
    ledger.configure({"calendar": "XSAU"})
    ledger.record([bought(TUESDAY)])
    assert records(ledger) == [(1, 2023, 1), (3, 2023, 1)]
    assert FRIDAY in shut_days(upgrade(None))
    assert FRIDAY not in shut_days(upgrade(None), known_at=1)


@pytest.mark.parametrize(
    "write",
    [
        lambda ledger, day: ledger.record([bought(day)]),
        lambda ledger, day: ledger.record([price(day, 100, FUTURE)]),
        lambda ledger, day: ledger.record(
            [Cash(cash_id="C", date=day, account="A", amount=1, type="fee")]
        ),
        lambda ledger, day: ledger.announce(ratio(2, 1, ex_date=day)),
        lambda ledger, day: ledger.declare_closure(day),
        lambda ledger, day: ledger.expire(day),
        lambda ledger, day: ledger.close_day(day, insist=True, reason="empty"),
    ],
    ids=["trade", "price", "cash", "action", "closure", "expiry", "close"],
)
def test_a_date_near_new_year_records_both_years_and_the_year_of_the_commit(upgrade, write):
    ledger = upgrade(WEDNESDAY)
    write(ledger, date(2019, 1, 2))
    assert years(ledger) == [2018, 2019, 2023]


@pytest.mark.parametrize("order", [(2020, 2023), (2023, 2020)])
def test_the_years_between_two_with_business_are_recorded(upgrade, order):
    ledger = upgrade(WEDNESDAY)
    for year in order:
        ledger.record([bought(date(year, 6, 1))])
    assert sorted(years(ledger)) == [2020, 2021, 2022, 2023]


def test_an_absurd_date_records_only_its_own_year(ledger):
    ledger.record([bought(date(1923, 6, 26))])
    ledger.record([bought(TUESDAY)])
    assert years(ledger) == [2023, 1923]


def test_undo_leaves_the_record_in_force(ledger, upgrade):
    ledger.undo(2, reason="the wrong file")
    assert ledger.positions() == []
    assert shut_days(upgrade(THURSDAY)) == [WEDNESDAY]


def test_a_proposal_is_approved_although_another_commit_has_recorded_its_year(ledger):
    day = date(2022, 6, 1)
    proposal = ledger.record([bought(day)], propose=True).proposal
    ledger.record([price(day, 100, FUTURE)])
    assert ledger.approve(proposal, actor="checker").changed
    assert records(ledger) == [(2, 2023, 1), (4, 2022, 1)]


def test_a_year_that_the_host_rolled_back_is_recorded_again(engine):
    with engine.connect() as connection:
        ledger = Ledger.open(connection, clock=lambda: NOW)
        ledger.record([member("A")])
        connection.commit()
        ledger.record([bought(MONDAY)])
        connection.rollback()
        ledger.record([member("B")])
        ledger.record([bought(MONDAY)])
        assert records(ledger) == [(3, 2023, 1)]


def test_writers_that_race_record_a_year_once(ledger, upgrade):
    writers = [upgrade(WEDNESDAY) for _ in range(4)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda writer: writer.record([bought(date(2022, 6, 1))]), writers))
    assert years(ledger) == [2023, 2022]
    assert ledger.verify().ok


def test_a_record_reads_as_a_sentence(upgrade):
    ledger = upgrade(WEDNESDAY)
    ledger.configure({"calendar": "XSAU"})
    ledger.record([bought(MONDAY)])
    (sentence,) = describe_events(ledger.feed(after=1)[0].events, "ZAR")
    assert sentence.startswith(
        "Recorded the calendar XSAU for 2023. Weekend: Friday and Saturday. Holidays: 2023-02-22, "
    )


# A ledger that has no record yet


@pytest.mark.parametrize("new_db", ["sqlite"], indirect=True)
def test_an_older_ledgers_next_commit_records_its_years_for_its_earlier_commits_too(
    db, upgrade, monkeypatch
):
    with monkeypatch.context() as as_released:
        as_released.setattr(UnitOfWork, "record_calendar", lambda _: [])
        ledger = upgrade(WEDNESDAY)
        ledger.record([bought(date(2021, 6, 1), id="GONE"), bought(MONDAY)])
        ledger.cancel("GONE", reason="a slip")
        ledger.announce(ratio(2, 1, ex_date=THURSDAY))
        ledger.apply("X")
    remove_the_record(db)
    before = answers(ledger, 4)
    ledger.record([member("A")])
    assert records(ledger) == [(5, 2021, 1), (5, 2022, 1), (5, 2023, 1)]
    assert answers(upgrade(None), 4) == before


# When the package changes


def test_a_change_after_the_last_entry_counts_from_the_next_commit_and_warns_once(ledger, upgrade):
    ledger = upgrade(THURSDAY)
    receipt = ledger.record([bought(WEDNESDAY)])
    assert warning_codes(receipt) == ["calendar_changed"] * 2
    assert warns(receipt, "NSE is closed on 2023-06-29")
    assert warns(receipt, "NSE is open on 2023-06-28")
    assert (shut_days(ledger, known_at=2), shut_days(ledger)) == ([WEDNESDAY], [THURSDAY])
    assert ledger.record([bought(FRIDAY)]).warnings == ()
    assert records(ledger) == [(2, 2023, 1), (3, 2023, 2)]


def test_the_commit_that_records_a_change_takes_its_default_ldt_from_it(ledger, upgrade):
    announced = upgrade(THURSDAY).announce(ratio(2, 1, ex_date=FRIDAY))
    assert announced.action.ldt == WEDNESDAY


def test_a_repeat_a_refusal_and_a_dry_run_record_no_change(ledger, upgrade):
    ledger = upgrade(THURSDAY)
    assert ledger.record([price(MONDAY, 100, FUTURE)]).commit is None
    with refused("contradicts", ledger=ledger):
        ledger.record([price(MONDAY, 100, FUTURE), price(MONDAY, 5, FUTURE)])
    assert "calendar_changed" in warning_codes(ledger.record([member("A")], dry_run=True))
    assert records(ledger) == [(2, 2023, 1)]


def test_declaring_what_the_package_now_says_is_no_repeat(ledger, upgrade):
    ledger = upgrade(THURSDAY)
    assert ledger.declare_closure(THURSDAY).commit == 3
    assert shut_days(ledger) == [THURSDAY]


def test_only_the_days_after_the_last_entry_are_changed(ledger, upgrade):
    ledger.record([bought(WEDNESDAY)])
    ledger = upgrade(THURSDAY)
    assert warning_codes(ledger.record([member("A")])) == ["calendar_changed", "calendar_differs"]
    assert shut_days(ledger) == [WEDNESDAY, THURSDAY]


def test_an_earlier_day_is_warned_of_until_the_advice_is_followed(ledger, upgrade):
    ledger.record([bought(FRIDAY)])
    ledger = upgrade(THURSDAY)
    for account in "AB":
        receipt = ledger.record([member(account)])
        assert warns(receipt, "run declare-closure 2023-06-29")
        assert warns(receipt, "run declare-opening 2023-06-28")
    assert shut_days(ledger) == [WEDNESDAY]
    assert warning_codes(ledger.declare_closure(THURSDAY)) == ["calendar_differs"]
    assert ledger.declare_opening(WEDNESDAY).warnings == ()
    assert ledger.record([member("C")]).warnings == ()
    assert shut_days(ledger) == [THURSDAY]


def test_declaring_a_day_as_the_ledger_has_it_stops_the_warning_too(ledger, upgrade):
    ledger.record([bought(FRIDAY)])
    ledger = upgrade(THURSDAY)
    ledger.declare_closure(WEDNESDAY)
    assert ledger.declare_opening(THURSDAY).warnings == ()
    assert shut_days(ledger) == [WEDNESDAY]


def test_a_closed_day_is_warned_of_once(ledger, upgrade):
    ledger.record([price(THURSDAY, 101, FUTURE)])
    for day in (MONDAY, TUESDAY, THURSDAY):
        ledger.close_day(day)
    receipt = upgrade(THURSDAY).record([member("C")])
    assert warns(receipt, "closed on 2023-06-29", "declare-closure cannot")
    assert warns(receipt, "open on 2023-06-28", "declare-opening cannot")
    ledger = upgrade(THURSDAY)
    assert ledger.record([member("D")]).warnings == ()
    assert shut_days(ledger) == [WEDNESDAY]


def test_a_declaration_outlasts_a_change_and_can_still_be_withdrawn(ledger, upgrade):
    ledger.declare_closure(THURSDAY)
    upgrade(THURSDAY).record([member("A")])
    ledger = upgrade(WEDNESDAY)
    ledger.record([member("B")])
    assert shut_days(ledger) == [WEDNESDAY, THURSDAY]
    ledger.declare_closure(THURSDAY, withdraw=True)
    assert shut_days(ledger) == [WEDNESDAY]


def test_without_the_calendar_in_the_package_only_a_new_year_is_refused(ledger, upgrade):
    ledger = upgrade(None)
    assert ledger.close_day(MONDAY).commit == 3
    with refused("2024", "XNSE", ledger=ledger) as refusal:
        ledger.record([bought(date(2024, 6, 3), "25JUL24 AGL PHY")])
    assert refusal.value.code == "unknown_calendar"


# The weekend


def test_a_market_that_is_open_on_sundays_closes_them_and_not_fridays(upgrade):
    friday, sunday, monday = (date(2023, 6, day) for day in (9, 11, 12))
    ledger = upgrade(WEDNESDAY)
    ledger.configure({"calendar": "XSAU"})
    assert ledger.announce(ratio(2, 1, ex_date=monday)).action.ldt == sunday
    ledger.record([bought(sunday), price(sunday, 101, FUTURE)])
    with refused("closed on 2023-06-09"):
        ledger.close_day(friday)
    assert ledger.close_day(sunday).commit == 4
