"""The controls see the same positions in the read tables, in a replay's memory and in the model."""

from collections import Counter, defaultdict
from datetime import date, timedelta

import pytest
from exdate import Price
from exdate.events import Movement
from exdate.ledger.audit.replay import reading_plan
from exdate.ledger.audit.replay.in_memory_positions import InMemoryPositions
from exdate.ledger.controls.day_batches import day_in_batches
from exdate.ledger.view.ledger_view import LedgerView
from exdate.ledger.view.position_source import StoredPositions
from exdate.projections.position_scope import Scope

from tests.book import EX, LDT, THURSDAY, action, ratio, run, trade
from tests.ledger.random_histories.comparison import DAYS
from tests.ledger.random_histories.history import EXPIRING, RandomHistory


class History(RandomHistory):
    def teardown(self):
        self.commit_number = self.r.randint(self.model.commit // 2, self.model.commit)
        events = (e for commit in self.ledger.feed(limit=self.commit_number) for e in commit.events)
        self.in_memory = InMemoryPositions(e for e in events if isinstance(e, Movement))

    def sides(self, day):
        found = defaultdict(lambda: [0, 0])
        for (_, code), quantity in self.model.positions(day, self.commit_number).items():
            found[code][quantity < 0] += abs(quantity)
        return {code: tuple(sides) for code, sides in found.items()}

    def days(self, log, day, positions):
        view = LedgerView(log, self.commit_number)
        calendar = view.calendar()
        with day_in_batches(view, calendar, day, positions=positions) as batches:
            return calendar.before(day), [contract for batch in batches for contract in batch]


@pytest.fixture(params=range(6))
def history(db, request):
    history = History(db, Counter())
    with history.ledger:
        history.live(request.param, steps=42)
        yield history


@pytest.mark.slow
def test_both_give_the_models_sides_and_the_same_details(history):
    def compare(log):
        both = StoredPositions(LedgerView(log, history.commit_number)), history.in_memory
        for day in DAYS:
            (previous, stored), (_, in_memory) = (history.days(log, day, source) for source in both)
            for contracts in (stored, in_memory):
                for side, close in (("opening", previous), ("closing", day)):
                    found = {x.contract.code: getattr(x, side) for x in contracts}
                    held = {code: sides for code, sides in found.items() if any(sides)}
                    assert held == history.sides(close)
            assert [Counter(x.legs) for x in stored] == [Counter(x.legs) for x in in_memory]
            for ask in questions(day):
                assert Counter(ask(both[0])) == Counter(ask(both[1]))

    history.ledger._database.read(compare)


def questions(day):
    yield lambda source: source.flows(["AAA"], date(2022, 3, 17), day)
    yield lambda source: source.flows(["AAA", "BBB"], date(2022, 3, 18), day)
    for scope in (Scope(), Scope(["A", "C"], None, EXPIRING), Scope(underlyings=["BBB"])):
        yield lambda source, scope=scope: source.held(scope, day)
        yield lambda source, scope=scope: source.legs(scope)


def test_an_expiry_is_judged_apart_by_the_sizes_and_series_that_actions_left(ledger, monkeypatch):
    future, monday = "17MAR22 AGL PHY", LDT - timedelta(1)
    ledger.configure({"book": "market"})
    ledger.record([trade(10, future, monday), trade(4, f"{future} 700C", monday, price="90")])
    ledger.record(
        Price(date=monday, contract=c, price=None, size=100) for c in (future, f"{future} 700C")
    )
    run(ledger, action("name_change", id="other", underlying="ZZZ", into="YYY", ex_date=LDT))
    run(ledger, ratio(2, 1, method="size"))
    ledger.record([trade(1, future, monday, seller="LATE"), trade(3, future, EX)])
    ledger.record([Price(date=THURSDAY, contract=f"{future} CA1", price=400)])
    ledger.expire(THURSDAY)

    apart = ledger.replay(THURSDAY)
    (lapsed,) = (f for f in apart.findings if f.code == "lapsed_in_the_money")
    assert (lapsed.contract, lapsed.amount) == (f"{future} 350C CA1", 4 * (400 - 350) * 200)
    assert any("LATE" in f.accounts for f in apart.findings)
    link_to_the_others(monkeypatch, "AGL")
    assert set(ledger.replay(THURSDAY).findings) == set(apart.findings)


def link_to_the_others(monkeypatch, underlying):
    """Have an underlying replayed through the read tables, and not in a batch in memory."""
    usual_scope = reading_plan.replay_scope

    def with_the_underlying(*arguments):
        scope = usual_scope(*arguments)
        scope.linked_underlyings.add(underlying)
        return scope

    monkeypatch.setattr(reading_plan, "replay_scope", with_the_underlying)
