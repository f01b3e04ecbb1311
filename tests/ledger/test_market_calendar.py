"""Rules go by the ledger's own calendar and clock."""

from dataclasses import replace
from datetime import UTC, date, datetime

from exdate import Amend, Ledger, Price
from exdate.domain.market import Market

from tests.book import EX, FUTURE, LDT, MONDAY, ratio, refused, trade, warns


def test_a_trade_on_a_declared_closure_is_warned_of(ledger):
    assert not ledger.record([trade(1, on=LDT)], dry_run=True).warnings
    ledger.declare_closure(LDT)
    assert [w.code for w in ledger.record([trade(1, on=LDT)]).warnings] == ["market_closed"]


def test_terms_with_no_ldt_take_it_from_the_ledgers_calendar(ledger):
    ledger.declare_closure(LDT)
    announced = ledger.announce(ratio(2, 1))
    assert announced.action.ldt == MONDAY
    assert ledger.actions()[0].ldt == MONDAY
    assert announced.warnings == ()
    assert ledger.announce(ratio(2, 1, id="GIVEN", ldt=LDT)).action.ldt == LDT
    altered = replace(ratio(2, 1, id="ALTERED"), ldt=date(2022, 3, 11))
    assert ledger.announce(altered).action.ldt == date(2022, 3, 11)
    ledger.declare_closure(EX)
    assert warns(ledger.announce(ratio(3, 1, id="Y")), "closed on the Ex-date")


def test_the_same_terms_are_still_a_repeat_after_a_closure(ledger):
    ledger.announce(ratio(2, 1))
    ledger.declare_closure(LDT)
    again = ledger.announce(ratio(2, 1))
    assert again.changed is False
    assert again.action.ldt == LDT
    assert ledger.announce(ratio(2, 1), amend=True).action.ldt == MONDAY


def test_a_first_write_goes_by_the_hosts_clock_and_reads_it_once(tmp_path):
    times = iter([datetime(2090, 1, 4, tzinfo=UTC)])
    with Ledger.open(tmp_path / "late.db", clock=times.__next__) as ledger:
        assert ledger.close_day("2090-01-03").commit == 1
    with Ledger.open(
        tmp_path / "early.db", clock=lambda: datetime(2020, 1, 1, tzinfo=UTC)
    ) as ledger:
        with refused("in the future"):
            ledger.close_day(LDT)
        assert not (tmp_path / "early.db").exists()


def test_a_time_is_dated_in_the_zone_of_the_market_that_takes_it():
    evening, india = datetime(2022, 3, 14, 20, tzinfo=UTC), Market(zone="Asia/Kolkata")
    late, price = trade(1, on=evening), Price(date=evening, contract=FUTURE, price=1)
    assert late.trade_date == MONDAY
    assert Market().redated(late).trade_date == MONDAY
    assert india.redated(Amend(late)).entry.trade_date == LDT
    assert india.redated(price).date == LDT
    assert india.redated(trade(1, on=evening.replace(tzinfo=None))).trade_date == MONDAY
