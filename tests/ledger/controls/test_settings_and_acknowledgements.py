"""Settings, and how findings stay open until they are resolved or acknowledged."""

from dataclasses import replace
from decimal import Decimal

import pytest
from exdate import Price
from exdate.results import Holding

from benchmarks import slips
from tests.book import EX, FRIDAY, FUTURE, LDT, THURSDAY, action, call, ratio, refused, run, trade

IN_CENTS = trade(1, id="T9", price=77900)


def price(day, contract=FUTURE, amount=779):
    return Price(date=day, contract=contract, price=Decimal(amount), size=Decimal(100))


def codes(ledger, **query):
    return [(finding.code, finding.date) for finding in ledger.check(**query)]


@pytest.fixture
def strict(ledger):
    ledger.configure("jse")
    ledger.record([trade(10), *map(price, (LDT, EX, THURSDAY, FRIDAY))])
    return ledger


def test_only_the_keys_that_are_given_change(ledger):
    ledger.configure("jse", {"book": "market", "rounding": {"factor": 6}})
    assert ledger.configure({"tolerance": "0.1"}).changed_keys == ("tolerance",)
    assert ledger.configure({"tolerance": "0.1"}).commit is None
    market = ledger.market()
    assert market.strict is True
    assert market.book == "market"
    assert market.rounding.factor == 6
    assert ledger.market(known_at=1).tolerance == Decimal("0.25")


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"strct": True}, "strict"),
        ({"strict": "no"}, "true or false"),
        ({"tolerance": 25}, "fraction"),
        ({"zone": "Mars/Olympus"}, "time zone"),
        ({"currency": "INR"}, "cannot change"),
        ({"calendar": "XNSE"}, "cannot change"),
        ({"strict": False}, "--reason"),
        ({"tolerance": "0.3"}, "--reason"),
    ],
)
def test_a_setting_is_refused(strict, given, words):
    with refused(words, ledger=strict):
        strict.configure(given)


def test_the_markets_allocation_is_the_default(strict):
    strict.configure({"allocation": "balanced"})
    assert run(strict, ratio(3, 2)).allocation == "balanced"


def test_a_ledger_with_no_settings_has_the_finding_and_closes(ledger):
    ledger.record([IN_CENTS, price(LDT), price(EX)])
    assert "finding_open" in [warning.code for warning in ledger.close_day(LDT).warnings]
    assert codes(ledger) == [("off_market_price", LDT)]


def test_a_finding_stays_open_after_an_insisted_close_until_it_is_resolved(strict):
    strict.record([IN_CENTS])
    for day in (LDT, EX):
        with refused("off_market_price", ledger=strict):
            strict.close_day(day)
        strict.close_day(day, insist=True, reason="asking the member")
    assert codes(strict) == [("off_market_price", LDT)]
    strict.record([replace(IN_CENTS, price=Decimal(779))], amend=True, reason="in cents")
    assert codes(strict) == []


def test_a_late_trade_on_a_closed_day_is_judged(strict):
    for day in (LDT, EX, THURSDAY):
        strict.close_day(day)
    strict.record([IN_CENTS], reason="late")
    assert codes(strict) == [("off_market_price", LDT)]
    with refused("off_market_price"):
        strict.close_day(FRIDAY)


def test_a_late_option_that_lapsed_in_the_money_is_an_open_finding(strict):
    future, option = "16MAR22 AGL PHY", "16MAR22 AGL PHY 700C"
    strict.record([price(EX, future), price(LDT, option, 80)])
    strict.configure({"exercise": "manual"})
    strict.expire(EX)
    for day in (LDT, EX, THURSDAY):
        strict.close_day(day)
    strict.record([trade(1, option, price=80)], reason="late")
    assert codes(strict) == [("lapsed_in_the_money", EX)]


def test_an_acknowledgement_holds_for_those_figures_and_can_be_undone(strict):
    strict.record([IN_CENTS])
    strict.close_day(LDT, insist=True, reason="asking the member")
    (found,) = strict.check()
    commit = strict.acknowledge(found.id, reason="a real price", actor="risk").commit
    assert codes(strict) == []
    assert strict.acknowledge(found.id, reason="again").commit is None
    strict.close_day(EX)
    (shown,) = strict.check(all=True)
    assert (shown.acknowledged_by, shown.reason) == ("risk", "a real price")
    strict.undo(commit, reason="not ours to accept")
    assert [f.id for f in strict.check()] == [found.id]
    strict.acknowledge(found.id, reason="a real price")
    strict.record([replace(IN_CENTS, quantity=2)], amend=True, reason="two")
    assert [f.id != found.id for f in strict.check()] == [True]
    assert strict.rebuild() == strict.verify()


def test_what_must_be_fixed_cannot_be_acknowledged(strict):
    strict.record([trade(1, call(700), FRIDAY, price=80)])
    for found in strict.check():
        with refused("cannot be acknowledged", ledger=strict):
            strict.acknowledge(found.id, reason="never mind")
    with refused("no finding has the id", ledger=strict):
        strict.acknowledge("F20220315-0000000000", reason="never mind")


def test_a_break_stays_open_until_the_ledger_agrees_or_a_later_statement_replaces_it(strict):
    def record(quantity):
        rows = [Holding("A", FUTURE, quantity)]
        return strict.reconcile(rows, as_of=LDT, account="A", record=True)

    strict.close_day(LDT)
    assert len(record(12)) == 1
    strict.close_day(EX, insist=True, reason="asking the exchange")
    assert codes(strict) == [("statement_differs", LDT)]
    record(11)
    assert ["11 of" in f.message for f in strict.check()] == [True]
    strict.record([trade(1)], reason="late")
    assert codes(strict) == []
    assert strict.rebuild() == strict.verify()


def test_a_strict_import_refuses_a_column_that_it_does_not_read(strict, folder):
    (folder / "t.csv").write_text(
        f"trade_id,trade_date,contract,quantity,price,buyer,seller,desk\nT,{EX},{FUTURE},1,779,A,B,x"
    )
    with refused("desk", "ignore", ledger=strict):
        strict.import_files("t.csv")
    (folder / "l.toml").write_text('ignore = ["desk"]')
    assert strict.import_files("t.csv", layout="l.toml").commit


def test_the_commands(exdate, folder):
    (folder / "m.toml").write_text("tolerance = 0.1")
    exdate("configure", "jse", "m.toml")
    assert "0.1" in exdate("market").out
    (folder / "t.csv").write_text(
        f"trade_id,trade_date,contract,quantity,price,buyer,seller\nT,{EX},{FUTURE},1,900,A,B"
    )
    (folder / "p.csv").write_text(f"date,contract,price,size\n{EX},{FUTURE},779,100")
    assert "off_market_price" in exdate("import", "t.csv", "p.csv").err
    id = exdate("check", status=1).out.split("acknowledge")[1].split()[0]
    exdate("close-day", str(EX), status=2)
    exdate("acknowledge", id, status=2)
    exdate("acknowledge", id, "--reason", "a block trade")
    exdate("close-day", str(EX))
    assert "a block trade" in exdate("check", "--all", "--format", "csv").out


@pytest.mark.slow
def test_an_honest_week_has_no_findings_and_no_wrong_unit_gets_through(tmp_path):
    found = ("trade: price in cents", "price: in cents", "trades: yesterday's file")
    advised = ("fee: a reference number as its amount", "move: an unknown clearer")
    outcomes, on_honest_days = slips.measure(range(1), tmp_path, only=found + advised)
    assert on_honest_days == {}
    assert [set(outcomes[kind]) for kind in found] == [{"found"}] * len(found)
    assert [set(outcomes[kind]) for kind in advised] == [{"advised"}] * len(advised)


def test_a_large_market_is_judged_and_paid_a_few_shares_at_a_time(ledger):
    futures = [f"15JUN22 S{n} PHY" for n in range(70)]
    ledger.configure({"book": "market"})
    ledger.record([trade(1, code, price=778) for code in futures[:-1]])
    ledger.record(
        [replace(price(day, code), open_interest=1) for code in futures for day in (LDT, EX)]
    )
    run(ledger, action("name_change", underlying="S1", into="S68"))
    found = [(f.code, f.underlying) for f in ledger.check(as_of=LDT) if f.code != "no_clearer"]
    assert found == [("open_interest_differs", "S69")]
    ledger.close_day(LDT)
    assert [row.due for row in ledger.statement(LDT)] == [6900, -6900]
    provisional = [row.due for row in ledger.statement(EX)]
    ledger.close_day(EX)
    assert [row.due for row in ledger.statement(EX)] == provisional == [0, 0]
