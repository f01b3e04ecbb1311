"""An advisory warns and stops nothing, unless the setting `stop_on` makes it a finding."""

import json

import pytest
from exdate import Cash

from tests.book import EX, LDT, finding_codes, price, refused, trade, warning_codes


def fee(amount):
    return Cash(cash_id="F", date=LDT, account="A", amount=amount, type="fee")


@pytest.fixture
def ledger(ledger):
    ledger.configure("jse")
    ledger.record([trade(1), price(LDT), price(EX), fee("-12345678")])
    return ledger


def test_only_check_all_lists_an_advisory_and_it_changes_no_status(ledger, db, exdate):
    assert finding_codes(ledger, as_of=LDT) == []
    (listed,) = json.loads(
        exdate("check", "--all", "--as-of", LDT, "--format", "json", "--db", db).out
    )
    assert (listed["code"], listed["advisory"], listed["stops_close"]) == (
        "unusual_cash",
        True,
        False,
    )
    assert ledger.status().findings == 0


def test_a_strict_close_warns_under_the_advisorys_own_code_and_only_once(ledger):
    assert warning_codes(ledger.close_day(LDT)) == ["unusual_cash"]
    assert warning_codes(ledger.close_day(EX)) == []


def test_the_report_of_a_closed_day_lists_its_advisories(ledger, folder):
    ledger.close_day(LDT)
    replay = ledger.report(LDT, "report.html")
    assert [advisory.amount for advisory in replay.close.advisories] == [12345678]
    assert (replay.passed, replay.findings) == (True, ())
    assert "an advisory at the close" in (folder / "report.html").read_text()


def test_an_acknowledged_advisory_is_a_decision_and_no_longer_warns(ledger):
    (advisory,) = ledger.check(as_of=LDT, all=True)
    ledger.acknowledge(advisory.id, reason="the annual fee")
    assert warning_codes(ledger.close_day(LDT)) == []
    (decision,) = ledger.replay(LDT).decisions
    assert (decision.finding.advisory, decision.reason) == (True, "the annual fee")


@pytest.mark.parametrize("stop_on", ["all", ["all"], ["unusual_cash"]], ids=str)
@pytest.mark.parametrize("strict", [True, False])
def test_stop_on_makes_an_advisory_a_finding_that_stops_any_close(ledger, stop_on, strict):
    ledger.configure({"stop_on": stop_on, "strict": strict}, reason="r")
    assert finding_codes(ledger, as_of=LDT) == ["unusual_cash"]
    with refused("unusual_cash", ledger=ledger):
        ledger.close_day(LDT)


def test_stop_on_leaves_the_other_advisories_alone(ledger):
    ledger.configure({"stop_on": ["new_party"]})
    assert finding_codes(ledger, as_of=LDT) == []


def test_a_cash_entry_at_the_limit_is_not_unusual(ledger):
    ledger.configure({"cash_limit": 12345678}, reason="large fees are usual here")
    assert finding_codes(ledger, as_of=LDT, all=True) == []


@pytest.mark.parametrize("looser", [{"stop_on": ["new_party"]}, {"cash_limit": "2000000"}], ids=str)
def test_fewer_stops_or_a_higher_limit_need_a_reason(ledger, looser):
    ledger.configure({"stop_on": "all"})
    with refused("loosens a control", ledger=ledger):
        ledger.configure(looser)


@pytest.mark.parametrize(
    "setting",
    [
        {"stop_on": "unusual_cash"},
        {"stop_on": ["price_jump"]},
        {"cash_limit": 0},
        {"day_count": 36},
        {"dividends": "yes"},
    ],
    ids=str,
)
def test_a_bad_setting_is_refused(ledger, setting):
    with refused(ledger=ledger):
        ledger.configure(setting)
