"""A replay computes dividends and funding again from the log, and the report shows how."""

from decimal import Decimal

import pytest
from exdate import Membership
from python_calamine import CalamineWorkbook

from tests.book import EX, LDT, MONDAY, THURSDAY, agl, run, trade
from tests.ledger.settlement.cfds import CFD, DIVIDEND_ON_100, NEUTRAL, close, prices, rates


@pytest.fixture
def ledger(ledger):
    """The rates and the settings come in commits before the first trade's."""
    ledger.configure("jse", {"dividends": "computed"})
    ledger.record(rates("2021-06-01"))
    ledger.record(rates(MONDAY, LDT, EX))
    ledger.record(
        Membership(account=account, member=f"M{account}", clearing_member="C") for account in "ABN"
    )
    ledger.record([trade(100, CFD), *prices(LDT, EX, THURSDAY)])
    ledger.record([trade(1, NEUTRAL, buyer="N"), *prices(LDT, EX, THURSDAY, contract=NEUTRAL)])
    run(ledger, agl())
    ledger.configure({"dividends": "recorded"})
    return ledger


def paid_to(account, lines):
    return {line.type: line.amount for line in lines if line.account == account}


def test_an_open_ex_date_is_computed_from_the_log_and_not_from_the_read_tables(ledger, tamper):
    tamper("DELETE FROM exdate_advices")
    replay = ledger.replay(EX)
    assert paid_to("A", replay.distributions) == {"dividend": DIVIDEND_ON_100, "funding": -1558}
    assert (replay.passed, replay.findings) == (True, ())


def test_a_replay_finds_a_missing_rate_however_long_ago_the_first_row_is(ledger):
    for rate in rates(MONDAY, LDT, EX):
        ledger.cancel(rate.id, reason="r")
    assert [finding.code for finding in ledger.replay(EX).findings] == ["missing_rate"]


def test_a_closed_day_shows_what_it_paid_and_the_rate_that_changed_it_since(ledger):
    close(ledger, LDT, EX, THURSDAY)
    ledger.record(rates(LDT, rate="14.6"), amend=True, reason="mistyped")
    replay = ledger.replay(EX)
    assert replay.passed
    assert paid_to("A", replay.payment.distributions)["funding"] == -1558
    assert paid_to("A", replay.distributions)["funding"] == -3116
    (change,) = replay.later_changes
    assert [(record.kind, record.id) for record in change.records] == [("rate", "RODI:2022-03-15")]
    assert ledger.replay(LDT).later_changes == ()


def test_a_closed_day_with_no_action_shows_its_funding(ledger):
    close(ledger, LDT, EX, THURSDAY)
    lines = ledger.replay(THURSDAY).payment.distributions
    assert paid_to("A", lines) == {"funding": Decimal("-1573.58")}  # On 101 contracts.


def test_the_page_and_the_workbook_show_each_amounts_working(ledger, folder):
    close(ledger, LDT, EX)
    workings = ["cash dividend ZAR 17.697286", "-(price 779 * RODI 7.3% * 1 / 365 days)"]
    ledger.report(EX, "report.html")
    page = (folder / "report.html").read_text()
    assert [working for working in workings if working not in page] == []
    ledger.report(EX, "report.xlsx")
    sheet = CalamineWorkbook.from_path("report.xlsx").get_sheet_by_name("Distributions")
    rows = [row for row in sheet.to_python() if row[0] == "A"]
    assert [(row[4], row[8]) for row in rows] == list(
        zip(workings, [176972.86, -1558], strict=True)
    )


@pytest.mark.parametrize("closed_days", [(), (LDT, EX)], ids=["open", "closed"])
def test_a_members_report_shows_only_its_own_contracts(ledger, folder, closed_days):
    close(ledger, *closed_days)
    replay = ledger.report(EX, "report.html", member="MN")
    assert {(line.account, line.contract) for line in replay.distributions} == {("N", NEUTRAL)}
    page = (folder / "report.html").read_text()
    assert "cash dividend ZAR 17.697286" in page
    assert "RODI" not in page
