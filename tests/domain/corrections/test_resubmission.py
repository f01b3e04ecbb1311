import pytest
from exdate import Price
from exdate.domain.corrections import entry_sequence, sequence
from exdate.domain.corrections.resubmission import EntryHistory
from exdate.domain.errors import Faults
from exdate.domain.facts.versioning import RecordKey, VersionedFact, fact_key

from tests.book import FUTURE, LDT, MONDAY, refused, trade

KEY = RecordKey("trade", "T1")


def legs(quantity, **sides):
    return trade(quantity, id="T1", **sides).legs()


def decide(key, known, given, *, amend):
    """The legs that the id is left with, and the outcome."""
    faults, rows = Faults(), [sequence.Instruction(("row", 1), given)]
    decision = entry_sequence.decide(key, known, rows, faults, amend=amend)
    faults.refuse_if_any()
    return [known.current, *decision.states][-1], decision.outcome


def known(*versions, cancelled=False):
    return EntryHistory([] if cancelled else versions[-1], list(versions))


def test_the_same_details_change_nothing():
    assert decide(KEY, known(legs(5)), legs(5), amend=False) == (legs(5), "unchanged")


def test_a_trades_other_side_completes_it():
    bought, sold = legs(5, seller=None), legs(5, buyer=None)
    assert decide(KEY, known(bought), sold, amend=False) == (legs(5), "recorded")


def test_other_details_need_an_amendment():
    with refused("--amend") as caught:
        decide(KEY, known(legs(5)), legs(6), amend=False)
    assert caught.value.code == "id_reused"
    assert decide(KEY, known(legs(5)), legs(6), amend=True) == (legs(6), "amended")


def test_an_old_file_does_not_undo_an_amendment():
    assert decide(KEY, known(legs(5), legs(6)), legs(5), amend=False) == (legs(6), "stays_amended")


@pytest.mark.parametrize("amend", [False, True])
def test_a_cancelled_id_stays_cancelled_and_takes_no_other_details(amend):
    gone = known(legs(5), cancelled=True)
    assert decide(KEY, gone, legs(5), amend=amend) == ([], "stays_cancelled")
    with refused() as caught:
        decide(KEY, gone, legs(6), amend=amend)
    assert caught.value.code == "id_cancelled"


def price(figure, size=None):
    return Price(date=LDT, contract=FUTURE, price=figure, size=size)


def record_after(versions, given, *, amend):
    """The details that a fact with these earlier versions is left with, and the outcome."""
    fact = VersionedFact(fact_key(given))
    for version in versions:
        fact.amend(version)
    outcome = fact.record(given, amend=amend)
    return fact.current, outcome


def test_a_price_changes_only_by_amendment():
    one, two = price(1), price(2)
    assert record_after([], one, amend=False) == (one, "recorded")
    assert record_after([one], one, amend=True) == (one, "unchanged")
    assert record_after([one], two, amend=True) == (two, "amended")
    assert record_after([one, two], one, amend=False) == (two, "stays_amended")
    with refused("--amend"):
        record_after([one], two, amend=False)


def test_a_price_with_no_size_leaves_the_size():
    sized = price(1, 100)
    assert record_after([sized], price(1), amend=False) == (sized, "unchanged")
    assert record_after([sized], price(2), amend=True) == (price(2, 100), "amended")


def test_an_id_seen_again_on_another_date_may_be_another_trade():
    with refused("uses ids again", "replaces the earlier"):
        decide(KEY, known(legs(5)), legs(5, on=MONDAY), amend=False)
