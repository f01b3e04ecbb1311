"""A write to a closed day draws its advisory too. The next close warns of it, and no later one."""

from datetime import date

import pytest
from exdate import Cash, Exercise, Membership, Transfer

from tests.book import (
    EX,
    FRIDAY,
    FUTURE,
    LDT,
    THURSDAY,
    agl,
    call,
    finding_codes,
    price,
    ratio,
    refused,
    run,
    trade,
    warning_codes,
)

SATURDAY, NEXT_TUESDAY = date(2022, 3, 19), date(2022, 3, 22)
ADJUSTED_CALL = call("990.15")
LATE_RECORDS = {
    "unusual_cash": [Cash(cash_id="F", date=EX, account="A", amount=-12345678, type="fee")],
    "new_party": [Membership(account="A", member="M", clearing_member="CM22", start=EX)],
    "unusual_option_price": [trade(1, ADJUSTED_CALL, on=EX, price="150")],
    "unusual_exercise": [
        Exercise(exercise_id="E", date=EX, account=name, contract=ADJUSTED_CALL, quantity=quantity)
        for name, quantity in (("A", 1), ("B", -1))
    ],
    "unadjusted_transfer_price": [
        Transfer(
            transfer_id="X",
            date=EX,
            contract=FUTURE,
            quantity=1,
            from_account="A",
            to_account="B",
            price=779,
        )
    ],
}
CODES = [*LATE_RECORDS, "action_covers_nothing"]


@pytest.fixture
def open_ex_date(ledger):
    ledger.configure("jse")
    ledger.record(Membership(account=name, member="M", clearing_member="CM2") for name in "AB")
    ledger.record([trade(100), trade(100, call(1000), price="1.50")])
    ledger.record([price(LDT), price(LDT, "1.50", call(1000))])
    run(ledger, agl())
    for day in (EX, THURSDAY, FRIDAY, NEXT_TUESDAY):
        ledger.record([price(day, 754), price(day, "1.50", ADJUSTED_CALL)])
    ledger.close_day(LDT)
    return ledger


@pytest.fixture
def closed(open_ex_date):
    open_ex_date.close_day(EX)
    return open_ex_date


def cause(ledger, code):
    if code == "action_covers_nothing":
        return ledger.announce(ratio(2, 1, underlying="AGLL"))
    return ledger.record(LATE_RECORDS[code], reason="late")


@pytest.mark.parametrize("code", CODES)
def test_the_write_and_the_next_close_warn_and_the_days_report_lists_it(closed, code):
    assert code in warning_codes(cause(closed, code))
    assert (finding_codes(closed), closed.status().findings) == ([], 0)
    assert warning_codes(closed.close_day(THURSDAY)) == [code]
    assert warning_codes(closed.close_day(FRIDAY)) == []
    assert finding_codes(closed, as_of=EX, all=True) == [code]
    assert [advisory.code for advisory in closed.replay(EX).advisories] == [code]


@pytest.mark.parametrize("code", CODES)
def test_an_open_ex_dates_report_lists_it_but_not_for_a_member(open_ex_date, code, folder):
    cause(open_ex_date, code)
    (advisory,) = open_ex_date.check(as_of=EX, all=True)
    replay = open_ex_date.replay(EX)
    assert ([found.id for found in replay.advisories], replay.passed) == ([advisory.id], True)
    assert open_ex_date.report(EX, folder / "own.html", member="M").advisories == ()
    assert advisory.id not in (folder / "own.html").read_text()


@pytest.mark.parametrize("code", CODES)
def test_stop_on_keeps_it_open_until_it_is_acknowledged(closed, code):
    closed.configure({"stop_on": [code]})
    cause(closed, code)
    with refused(code):
        closed.close_day(THURSDAY)
    closed.close_day(THURSDAY, insist=True, reason="we will look tomorrow")
    with refused(code):
        closed.close_day(FRIDAY)
    acknowledgement = closed.acknowledge(code=code, reason="it is right")
    assert warning_codes(closed.close_day(FRIDAY)) == []
    closed.undo(acknowledgement.commit, reason="it was not")
    assert finding_codes(closed) == [code]


def test_a_closed_day_that_is_changed_does_not_repeat_its_old_advisories(open_ex_date):
    ledger = open_ex_date
    ledger.record([*LATE_RECORDS["unusual_cash"], *LATE_RECORDS["unusual_option_price"]])
    assert len(ledger.close_day(EX).warnings) == 2
    small_fee = Cash(cash_id="G", date=EX, account="A", amount=-5, type="fee")
    ledger.record([small_fee, trade(1, on=EX, price="754")], reason="late")
    assert warning_codes(ledger.close_day(THURSDAY)) == []


def test_a_weekends_cash_belongs_to_the_next_business_day(closed):
    closed.close_day(THURSDAY)
    closed.close_day(FRIDAY)
    closed.record([Cash(cash_id="F", date=SATURDAY, account="A", amount=12345678, type="fee")])
    (advisory,) = closed.check(all=True)
    assert advisory.date == NEXT_TUESDAY  # Monday is Human Rights Day.


def test_many_advisories_of_one_kind_are_counted_and_hide_no_other(open_ex_date):
    fees = [
        Cash(cash_id=f"F{number}", date=EX, account="A", amount=-12345678, type="fee")
        for number in range(50)
    ]
    for receipt in (
        open_ex_date.record([*fees, *LATE_RECORDS["new_party"]]),
        open_ex_date.close_day(EX),
    ):
        assert sorted(warning_codes(receipt)) == ["new_party", *["unusual_cash"] * 11]
        assert any("and 40 more" in warning for warning in receipt.warnings)


def test_a_proposed_close_is_not_outdated_by_its_advisories(open_ex_date):
    proposal = open_ex_date.close_day(EX, propose=True, actor="ann").proposal
    cause(open_ex_date, "action_covers_nothing")
    assert warning_codes(open_ex_date.approve(proposal, actor="bob")) == ["action_covers_nothing"]
