"""A price's `actual_expiry`, and the controls that ask for an action to explain it."""

from dataclasses import replace
from datetime import date

import pytest
import sqlalchemy as sa
from exdate import Price

from tests.book import (
    EX,
    EXPIRY,
    FUTURE,
    LDT,
    MONDAY,
    THURSDAY,
    action,
    finding_codes,
    price,
    refused,
    run,
    trade,
    warning_codes,
)

NSE_HEADINGS = (
    "TradDt,FinInstrmTp,TckrSymb,XpryDt,FininstrmActlXpryDt,StrkPric,OptnTp,SttlmPric,OpnIntrst,"
    "NewBrdLotQty\n"
)


def expiring(day, on=LDT, amount=779):
    """A day's price, which says that the future will expire on another."""
    return replace(price(day, amount), actual_expiry=on)


def every_code(ledger, day):
    return [finding.code for finding in ledger.check(as_of=day, all=True)]


def test_an_actual_expiry_that_the_code_has_is_not_kept():
    assert expiring(MONDAY, EXPIRY) == price(MONDAY)
    assert expiring(MONDAY, "2022-03-15").actual_expiry == LDT


def test_a_price_without_one_is_stored_as_it_always_was(ledger, engine):
    ledger.record([price(MONDAY), expiring(LDT, "2022-06-15T12:00+02:00")])
    query = "SELECT state FROM exdate_events WHERE topic = 'exdate.price.recorded'"
    with engine.connect() as connection:
        states = connection.scalars(sa.text(query)).all()
    assert [state.endswith('"open_interest":null}}') for state in states] == [True, True]


def test_it_is_a_column_of_the_prices_table_and_of_the_answer(exdate, folder):
    rows = [f"{MONDAY},{FUTURE},779,{LDT}", f"{LDT},{FUTURE},780,{EXPIRY}", f"{EX},{FUTURE},781,"]
    (folder / "p.csv").write_text("\n".join(["date,contract,price,actual_expiry", *rows]))
    exdate("import", "p.csv")
    lines = exdate("prices", "--from", MONDAY, "--format", "csv").out.splitlines()
    assert [line.rpartition(",")[2] for line in lines] == ["actual_expiry", str(LDT), "", ""]
    assert "Actual expiry" in exdate("prices", "--from", MONDAY).out


def test_adding_it_to_a_recorded_price_needs_no_amend_and_can_be_undone(ledger):
    ledger.record([trade(10, on=MONDAY), price(MONDAY)])
    added = ledger.record([expiring(MONDAY)])
    assert not ledger.record([expiring(MONDAY), price(MONDAY)]).changed
    with refused("actual expiry 2022-03-16", "--amend", ledger=ledger):
        ledger.record([expiring(MONDAY, EX)])
    ledger.undo(added.commit, reason="mistyped")
    assert every_code(ledger, MONDAY) == []
    assert ledger.verify().ok


def test_a_file_whose_price_was_amended_since_it_was_read_without_it_stays_a_repeat(ledger):
    ledger.record([price(MONDAY, 779)])
    ledger.record([price(MONDAY, 780)], amend=True)
    assert not ledger.record([expiring(MONDAY, amount=779)]).changed


def test_before_the_day_it_is_an_advisory_for_a_held_contract(ledger):
    assert ledger.record([expiring(date(2022, 3, 11))]).warnings == ()
    ledger.record([trade(10, on=MONDAY)])
    assert warning_codes(ledger.record([expiring(MONDAY)])) == ["early_expiry_expected"]
    assert finding_codes(ledger) == []
    assert warning_codes(ledger.close_day(MONDAY)) == ["early_expiry_expected"]


def test_from_the_day_on_it_stops_even_a_lenient_close_though_no_later_price_says_so(ledger):
    ledger.record([trade(10, on=MONDAY), expiring(MONDAY), price(LDT), price(EX), price(THURSDAY)])
    ledger.close_day(MONDAY)
    for day in (LDT, EX):
        with refused("action_missing", "early_expiry of AGL with ldt = 2022-03-15", ledger=ledger):
            ledger.close_day(day)
        ledger.close_day(day, insist=True, reason="waiting for the notice")
    assert warning_codes(ledger.end_of_day(THURSDAY)) == ["action_missing"]
    assert warning_codes(ledger.positions(as_of=THURSDAY)) == ["action_missing"]
    run(ledger, action("early_expiry"), reason="the notice has come")
    assert finding_codes(ledger) == []


def test_selling_the_new_contract_does_not_hide_it(ledger):
    ledger.record([trade(10), expiring(LDT), trade(10, on=EX, buyer="B", seller="A"), price(EX)])
    assert finding_codes(ledger, as_of=EX) == ["action_missing"]


def test_a_position_that_was_opened_after_the_expiry_needs_no_action(ledger):
    ledger.record([expiring(LDT), trade(10, on=EX), price(EX)])
    assert every_code(ledger, EX) == []


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        (action("early_expiry"), ["action_not_applied"]),
        (
            action("expiry_change", ex_date=LDT, expiry=EXPIRY, new_expiry=LDT),
            ["action_not_applied"],
        ),
        (action("early_expiry", ex_date=THURSDAY), ["action_missing"]),
        (action("early_expiry", underlying="BHG"), ["action_missing"]),
    ],
)
def test_only_an_action_for_that_underlying_and_day_explains_it(ledger, terms, expected):
    ledger.record([trade(10, on=MONDAY), expiring(MONDAY), expiring(LDT)])
    ledger.announce(terms)
    assert every_code(ledger, LDT) == expected
    ledger.withdraw(terms.id, reason="wrong")
    assert every_code(ledger, LDT) == ["action_missing"]


def test_an_action_that_expires_it_sooner_than_the_prices_say_is_unusual(ledger):
    ledger.record([trade(10), expiring(LDT, EX)])
    run(ledger, action("early_expiry"))
    assert every_code(ledger, LDT) == ["early_expiry_expected"]


def test_a_later_price_may_move_the_day(ledger):
    ledger.record([trade(10, on=MONDAY), expiring(MONDAY), expiring(LDT, THURSDAY), price(EX)])
    assert every_code(ledger, EX) == ["early_expiry_expected"]


def test_an_expiry_that_was_called_off_is_acknowledged_once(ledger):
    ledger.record([trade(10, on=MONDAY), expiring(MONDAY), price(LDT), price(EX)])
    (finding,) = ledger.check(as_of=LDT)
    ledger.acknowledge([finding.id], reason="the exchange called it off")
    assert (finding_codes(ledger, as_of=EX), ledger.end_of_day(EX).warnings) == ([], ())


def test_the_nse_layout_reads_it_and_drops_the_shares_price_from_an_options_row(ledger, folder):
    ledger.configure("nse")
    (folder / "day.csv").write_text(
        NSE_HEADINGS + "2025-01-03,STF,ABC,2025-01-30,2025-01-03,,,500,0,100\n"
        "2025-01-03,STO,ABC,2025-01-30,2025-01-03,490,CE,500,0,100\n"
        "2025-01-03,STF,XYZ,2025-01-30,2025-01-30,,,70,0,100\n"
    )
    assert ledger.import_files(folder / "day.csv", layout="nse").warnings == ()
    assert [(line.contract, line.actual_expiry) for line in ledger.prices(from_="2025-01-03")] == [
        ("30JAN25 ABC PHY", date(2025, 1, 3)),
        ("30JAN25 XYZ PHY", None),
    ]


def test_it_may_be_a_prices_only_figure():
    assert Price(date=MONDAY, contract=FUTURE, price=None, actual_expiry=LDT).price is None
    with refused("price"):
        Price(date=MONDAY, contract=FUTURE, price=None, actual_expiry=EXPIRY)
