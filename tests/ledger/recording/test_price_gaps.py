"""A price's figures may come in several writes and in any order. Only a change is an amendment."""

from itertools import permutations

import pytest
from exdate import Ledger, Price

from tests.book import EX, FUTURE, LDT, MONDAY, refused, trade

FIGURES = {"price": 779, "size": 100, "open_interest": 5, "actual_expiry": "2022-06-14"}


def row(day=LDT, **figures):
    return Price(date=day, contract=FUTURE, **{"price": None, **figures})


def recorded(ledger, day=LDT):
    return [(price.price, price.size) for price in ledger.prices() if price.date == day]


def counts(receipt):
    (tally,) = receipt.tallies
    return tally.recorded, tally.amended, tally.unchanged


def test_the_figures_are_recorded_in_any_order_and_each_may_be_sent_again():
    for order in permutations(FIGURES):
        rows = [row(**{figure: FIGURES[figure]}) for figure in order]
        with Ledger.open(":memory:") as ledger:
            assert [counts(ledger.record([one])) for one in rows] == [(1, 0, 0)] * 4
            assert {ledger.record([one]).commit for one in [*rows, row(**FIGURES)]} == {None}


@pytest.mark.parametrize("second", ["779,100", ",100"])
def test_a_file_that_only_adds_a_size_is_recorded(ledger, folder, second):
    (folder / "a.csv").write_text(f"date,contract,price\n{LDT},{FUTURE},779\n")
    (folder / "b.csv").write_text(f"date,contract,price,size\n{LDT},{FUTURE},{second}\n")
    ledger.import_files("a.csv")
    assert counts(ledger.import_files("b.csv")) == (1, 0, 0)
    assert [ledger.import_files(name).commit for name in ("a.csv", "b.csv")] == [None, None]
    assert recorded(ledger) == [(779, 100)]


@pytest.mark.parametrize("other", [row(size=10), row(price=780, open_interest=5)])
def test_a_row_that_changes_any_figure_still_needs_an_amendment(ledger, other):
    ledger.record([row(price=779, size=100)])
    with refused("--amend", ledger=ledger):
        ledger.record([other])


def test_a_size_that_is_given_as_an_amendment_is_counted_as_one(ledger):
    ledger.record([row(price=779)])
    assert counts(ledger.record([row(size=100)], amend=True)) == (0, 1, 0)


def test_undo_takes_back_only_the_added_size(ledger):
    ledger.record([row(price=779)])
    ledger.undo(ledger.record([row(size=10)]).commit, reason="wrong size")
    assert recorded(ledger) == [(779, None)]
    assert counts(ledger.record([row(size=100)])) == (1, 0, 0)


def test_a_size_that_is_added_to_a_closed_day_is_paid_at_the_next_close(ledger):
    ledger.record([trade(1, on=MONDAY, price=700), row(MONDAY, price=700, size=100)])
    ledger.record([row(price=701), row(EX, price=701, size=10)])
    ledger.close_day(MONDAY)
    ledger.close_day(LDT)
    with refused("closed", ledger=ledger):
        ledger.record([row(size=10)])
    ledger.record([row(size=10)], reason="the size changed")
    ledger.close_day(EX)
    corrections = {line.account: line.correction for line in ledger.statement(EX)}
    assert corrections["A"] == 701 * 10 - 701 * 100


@pytest.fixture
def guarded(ledger):
    ledger.record([row(price=779)])
    ledger.configure({"approval": ["corrections"]})
    return ledger


@pytest.mark.parametrize("earlier", [[], [row(MONDAY, size=100)]])
def test_a_size_that_replaces_no_other_needs_no_approval(guarded, earlier):
    guarded.record([*earlier, row(EX, price=1)], actor="ann")
    assert counts(guarded.record([row(size=100)], actor="ann")) == (1, 0, 0)


def test_a_size_that_replaces_the_one_that_held_needs_approval(guarded):
    guarded.record([row(MONDAY, size=100)], actor="ann")
    with refused("approval", ledger=guarded):
        guarded.record([row(size=10)], actor="ann")
    proposal = guarded.record([row(size=10)], actor="ann", propose=True).proposal
    guarded.approve(proposal, actor="bob")
    assert recorded(guarded) == [(779, 10)]
