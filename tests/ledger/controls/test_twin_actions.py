"""A notice that is issued twice, with another number and another Ex-date."""

from datetime import date

import pytest

from tests.book import (
    EX,
    LDT,
    THURSDAY,
    action,
    agl,
    book,
    finding_codes,
    price,
    ratio,
    refused,
    run,
    warning_codes,
)

REISSUE = agl(id="115/2022", ex_date=THURSDAY)


def duplicates(ledger):
    return [finding for finding in ledger.check() if finding.code == "duplicate_action"]


@pytest.fixture
def twice(ledger):
    ledger.record([*book(A=100, B=-100), price(LDT), price(EX, 754), price(THURSDAY, 754)])
    run(ledger, agl())
    run(ledger, REISSUE, close=754)
    return ledger


def test_two_applied_twins_stop_a_strict_close_until_one_replaces_the_other(twice):
    twice.configure({"strict": True})
    (finding,) = duplicates(twice)
    assert (finding.action, finding.date, finding.stops_close) == ("115/2022", THURSDAY, True)
    with refused("111/2022 and 115/2022", ledger=twice):
        twice.close_day(LDT)
    twice.revise("111/2022", REISSUE, reason="issued again")
    assert twice.close_day(LDT).commit


def test_twins_that_are_two_events_can_be_acknowledged(twice):
    twice.acknowledge([finding.id for finding in duplicates(twice)], reason="two instalments")
    assert duplicates(twice) == []


def test_twins_stop_no_lenient_close_and_are_a_finding_until_the_later_ex_date_is_closed(twice):
    def is_found():
        in_replay = [finding.code for finding in twice.replay(THURSDAY).findings]
        return ["duplicate_action" in codes for codes in (finding_codes(twice), in_replay)]

    twice.close_day(LDT)
    twice.close_day(EX)
    assert is_found() == [True, True]
    twice.close_day(THURSDAY)
    assert is_found() == [False, False]


# Monday 21 March 2022 is a public holiday, so Thursday the 24th is the fifth business day.
@pytest.mark.parametrize(
    ("second", "count"),
    [
        ({"ex_date": date(2022, 3, 24)}, 1),
        ({"ex_date": date(2022, 3, 25)}, 0),
        ({"ex_date": date(2022, 3, 9)}, 1),
        ({"ex_date": THURSDAY, "special_dividend": "7.498850"}, 1),
        ({"ex_date": THURSDAY, "special_dividend": "7.5"}, 0),
        ({"ex_date": THURSDAY, "underlying": "BHG"}, 0),
    ],
)
def test_twins_have_the_same_share_and_amounts_within_five_business_days(ledger, second, count):
    run(ledger, agl())
    run(ledger, agl(id="115/2022", **second))
    assert len(duplicates(ledger)) == count


def test_a_declared_closure_does_not_count_among_the_five_days(ledger):
    run(ledger, ratio(2, 1))
    run(ledger, ratio(4, 2, id="Y", ex_date=date(2022, 3, 25)))
    ledger.declare_closure(date(2022, 3, 22), reason="a day of mourning")
    assert len(duplicates(ledger)) == 1


def test_equal_dividends_a_quarter_apart_are_no_duplicates(ledger):
    run(ledger, action("ordinary_dividend", cash_dividend=2))
    later = action("ordinary_dividend", id="Y", cash_dividend=2, ex_date=date(2022, 6, 15))
    assert "duplicate_action" not in warning_codes(run(ledger, later)) + finding_codes(ledger)


def test_an_overdue_action_names_its_twin_and_keeps_its_id(ledger):
    ledger.record(book(A=100, B=-100))
    ledger.announce(agl())
    (alone,) = ledger.check(as_of=THURSDAY)
    run(ledger, REISSUE)
    (with_twin,) = ledger.check(as_of=THURSDAY)
    assert (with_twin.code, with_twin.id) == ("action_not_applied", alone.id)
    assert "115/2022 has the same terms" in with_twin.message


def test_only_a_split_and_a_bonus_issue_share_a_day_with_no_warning(ledger):
    run(ledger, ratio(2, 1))
    bonus = run(ledger, action("capitalisation_issue", id="Y", new=1, held=1))
    assert "duplicate_action" not in warning_codes(bonus) + finding_codes(ledger)
    assert "duplicate_action" in warning_codes(ledger.announce(agl()))
