"""A day gives the same findings, dues and replay, in however many batches it is loaded."""

import random
from decimal import Decimal

import pytest
from exdate import Membership, Price, Trade
from exdate.ledger.audit.replay import spill_files
from exdate.ledger.commit import derivation
from exdate.ledger.controls import day_batches

from tests.book import EX, LDT, THURSDAY, action, run

SHARES = ["AAA", "AGL", "M&M", "M-M", "MM", "ZZZ"]
FUTURES = [f"{stamp} {share} PHY" for share in SHARES for stamp in ("17MAR22", "15JUN22")]
CODES = [*FUTURES, *(f"{future} 90C" for future in FUTURES)]


def a_careless_day(day, rng):
    codes = [code for code in CODES if day == LDT or "AAA" not in code]
    for n, code in enumerate(rng.choices(codes, k=60)):
        buyer, seller = rng.sample(["A", "B", "C", "STRANGER", None], 2)
        price = rng.choice([100, 101, 102, 200]) // (10 if code.endswith("C") else 1)
        terms = {"contract": code, "quantity": rng.randint(1, 9), "price": Decimal(price)}
        yield Trade(trade_id=f"{day}-{n}", trade_date=day, buyer=buyer, seller=seller, **terms)
    for code in [*rng.sample(codes, len(codes) - 2), "17MAR22 UNHELD PHY"]:
        price = Decimal(rng.randrange(9500, 10500)) / (1000 if code.endswith("C") else 100)
        yield Price(date=day, contract=code, price=price, size=Decimal(10), open_interest=7)


@pytest.fixture
def market(ledger):
    rng = random.Random(30)
    ledger.configure({"book": "market"})
    ledger.record(Membership(account=name, member="M", clearing_member="C") for name in "ABC")
    ledger.record(a_careless_day(LDT, rng))
    ledger.close_day(LDT, insist=True, reason="test")
    run(ledger, action("name_change", underlying="AAA", into="ZZZ"))
    ledger.record([*a_careless_day(EX, rng), *a_careless_day(THURSDAY, rng)])
    ledger.expire(THURSDAY, exercise=True)
    return ledger


def test_findings_and_dues(market, monkeypatch):
    whole = market.check()
    by_position = market.statement(EX)
    assert {"no_clearer", "open_interest_differs", "missing_price"} < {f.code for f in whole}
    for size in (1, 2):
        monkeypatch.setattr(day_batches, "UNDERLYINGS_IN_A_BATCH", size)
        assert sorted(market.check(), key=repr) == sorted(whole, key=repr)
    market.close_day(EX, insist=True, reason="test")
    assert [(x.account, x.due) for x in market.statement(EX)] == [
        (x.account, x.due) for x in by_position
    ]
    assert market.replay(EX).ok


def test_an_expiry_that_is_written_in_batches(market, monkeypatch):
    def record():
        return [
            (x.account, x.contract, x.quantity, x.variation) for x in market.end_of_day(THURSDAY)
        ]

    whole = record()
    market.expire(EX, amend=True, reason="test")
    assert record() != whole
    monkeypatch.setattr(derivation, "_EXPIRING_IN_A_BATCH", 7)
    market.expire(THURSDAY, exercise=True)
    assert record() == whole
    assert market.replay(THURSDAY).ok is True
    assert market.verify().ok is True


def test_the_replay_of_an_expiry(market, monkeypatch):
    whole = market.replay(THURSDAY)
    monkeypatch.setattr(spill_files, "ROWS_IN_A_FILE", 10)
    apart = market.replay(THURSDAY)
    assert (apart.ok, apart.compared, apart.expiries) == (True, whole.compared, whole.expiries)
    assert {f.id for f in apart.findings} == {f.id for f in whole.findings}
    checked = market.check(as_of=THURSDAY)
    expiring = {f.id for f in checked if f.date == THURSDAY and "17MAR22" in (f.contract or "")}
    unjudged = {f.id for f in checked if f.code in ("off_market_price", "implausible_price")}
    assert expiring - unjudged <= {f.id for f in apart.findings}
    assert any("UNHELD" in f.message for f in apart.findings)


@pytest.mark.parametrize("rows", [10, 10_000])
def test_an_edit_in_a_part_fails_the_replay(market, tamper, monkeypatch, rows):
    monkeypatch.setattr(spill_files, "ROWS_IN_A_FILE", rows)
    tamper("DELETE FROM exdate_events WHERE originator_id = 'position:A:17MAR22 MM PHY'")
    replay = market.replay(THURSDAY)
    assert replay.ok is False
    assert replay.findings == ()
    assert replay.damage
