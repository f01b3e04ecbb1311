"""The ledger and the reference model get the same commands, in any order, and must agree."""

import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import pytest
from exdate import Action, Price
from exdate.domain.actions import adjustment, allocation, revision
from exdate.domain.valuation import funding
from exdate.domain.valuation.dividends import CashDividend
from exdate.domain.valuation.expiry import Expiries
from exdate.ledger.commit.derivation import Derivation

from tests.ledger.random_histories.comparison import (
    ACCOUNTS,
    DAYS,
    Comparison,
    allocated,
    deliveries,
)
from tests.ledger.random_histories.history import (
    RandomHistory,
    build_abandonment,
    build_given,
    build_trade,
    seeds_with_theme,
)

# Each of these must move money in some history, or the agreement says nothing about it.
FEATURES_THAT_PAY = [
    "CFD",
    "derived dividend",
    "derived funding",
    "dividend-neutral future",
    "early expiry",
    "exercise at an early expiry",
    "premium",
    "recorded dividend",
    "recorded funding",
    "revised action",
    "rounding account",
    "strict close",
]


def compare(new_db, seeds):
    """Run the history of each seed, and return a count of what the histories reached."""
    seen = Counter()
    for seed in seeds:
        RandomHistory(new_db(), seen).live(seed, steps=42)
    return seen


@pytest.mark.slow
def test_the_ledger_agrees_with_the_model_on_both_clocks(new_db, pytestconfig):
    seen = compare(new_db, range(pytestconfig.getoption("--histories")))
    commands = "trade transfer exercise balance membership price cancel announce apply reverse close undo withdraw give_up port"
    commands += " cash_entry distribution given freeze abandonment reopen rate revise"
    assert [c for c in commands.split() if not (seen[c, True] and seen[c, "refused"])] == []
    assert [c for c in ("expire", "configure", "thaw") if not seen[c, True]] == []
    outcomes = "restated, paid a correction, resized, exercised_at_expiry, rounded, paid a former party, gone missing, given counted, delivered"
    outcomes += ", revised to another id, left announced, close reused, previewed"
    outcomes += ", listed recorded dividend, listed computed dividend, listed computed funding"
    outcomes += ", listed a missing figure"
    assert [each for each in outcomes.split(", ") if not seen[each]] == []
    assert [feature for feature in FEATURES_THAT_PAY if not seen[feature]] == []


def expiry_week(r, market):
    """Return writes for a split and an expiry after it, none of which needs another first."""
    future, old, new = "17MAR22 AAA PHY", "17MAR22 AAA PHY 150C", "17MAR22 AAA PHY 100C"
    writes, held = [], Counter()
    for n in range(8):
        day, contract = r.choice(
            [(DAYS[0], future), (DAYS[0], old), (DAYS[1], old), (DAYS[2], new)]
        )
        quantity, (buyer, seller) = r.randint(1, 15), r.sample(ACCOUNTS, 2)
        writes.append(("trade", build_trade, f"T{n}", day, contract, quantity, 9, buyer, seller))
        held.update({(buyer, contract): quantity, (seller, contract): -quantity})
    for key in r.sample(sorted(key for key in held if held[key] and key[1] != new), 2):
        before = held[key] * r.choice([1, 1, 2])
        writes.append(("given", build_given, "S", *key, before, 2 * before))
    for n in range(4):
        quantity = r.randint(1, 9) * (1 if market else r.choice([1, -1]))
        details = f"L{n}", r.choice(DAYS[:4]), r.choice(ACCOUNTS), new, quantity
        writes.append(("abandonment", build_abandonment, *details))
    return writes


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_the_order_of_arrival_does_not_matter(new_db, seed):
    r, market, expiry = random.Random(seed), seed % 2, DAYS[3]
    terms = {"id": "S", "kind": "subdivision", "resultant": 3, "source": 2, "underlying": "AAA"}
    terms |= {"ldt": DAYS[1], "ex_date": DAYS[2]}
    price = Price(date=expiry, contract="17MAR22 AAA PHY", price=Decimal(120), size=10)

    def split(ledger, model):
        ledger.announce(Action.from_terms(terms))
        ledger.apply("S", allocation="balanced", insist=True, reason="r")
        assert model.announce(terms) and model.apply("S", allocation="balanced")

    def settle(ledger, model):
        ledger.record([price], reason="r")
        model.price(expiry, "17MAR22 AAA PHY", 120, size=10)

    def expire(ledger, model):
        ledger.expire(expiry, exercise=True, reason="r")
        model.expire(expiry, exercise=True)

    def make_a_market(ledger, model):
        ledger.configure({"book": "market"}, reason="r")
        model.configure("book", "market")

    def record(name, build, *details):
        def step(ledger, model):
            ledger.record([build(*details)], reason="r")
            getattr(model, name)(*details)

        return step

    steps = [record(*write) for write in expiry_week(r, market)]
    steps += [split, settle, expire, *[make_a_market] * market]
    results = []
    for _ in range(3):
        history = Comparison(new_db(), Counter())
        with history.ledger as ledger:
            model = history.model
            for step in steps:
                step(ledger, model)
            held = [history.holdings(as_of=day) for day in DAYS]
            results.append((held, allocated(ledger, "S"), deliveries(ledger, expiry, "account")))
        held = [model.positions(day) for day in DAYS]
        assert results[0] == results[-1] == (held, model.allocation("S"), model.deliveries(expiry))
        r.shuffle(steps)


def round_halves_to_even(monkeypatch):
    monkeypatch.setattr(allocation, "nearest", lambda above, below: round(Fraction(above, below)))


def restate_no_earlier_action(monkeypatch):
    readjust = Derivation._readjust

    def only_the_new_action(self, action, codes):
        return action.commit == self._unit_of_work.commit_number and readjust(self, action, codes)

    monkeypatch.setattr(Derivation, "_readjust", only_the_new_action)


def give_the_odd_contracts_to_nobody(monkeypatch):
    monkeypatch.setattr(adjustment, "_with_odd_contracts", lambda series, account: series)


def pay_the_declared_dividend_twice(monkeypatch):
    monkeypatch.setattr(CashDividend, "amount", property(lambda dividend: 2 * dividend.declared))


def round_funding_to_four_places(monkeypatch):
    monkeypatch.setattr(funding, "_PLACES", 4)


def reuse_no_input_in_a_revision(monkeypatch):
    monkeypatch.setattr(revision, "_still_holds", lambda name, old, new: False)


def exercise_nothing_at_an_early_expiry(monkeypatch):
    def exercises(expiries, option, day):
        return option.expiry == day and expiries.declared.exercises(day)

    monkeypatch.setattr(Expiries, "exercises", exercises)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("break_a_rule", "theme"),
    [
        (round_halves_to_even, "allocation"),
        (restate_no_earlier_action, "allocation"),
        (give_the_odd_contracts_to_nobody, "allocation"),
        (pay_the_declared_dividend_twice, "dividends and funding"),
        (round_funding_to_four_places, "dividends and funding"),
        (reuse_no_input_in_a_revision, "revision"),
        (exercise_nothing_at_an_early_expiry, "early expiry"),
    ],
)
def test_the_model_notices_a_broken_ledger(monkeypatch, break_a_rule, theme):
    break_a_rule(monkeypatch)
    with pytest.raises(AssertionError):
        compare(lambda: ":memory:", seeds_with_theme(theme, count=5))
