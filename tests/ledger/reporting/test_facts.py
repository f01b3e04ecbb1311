"""Finding cash entries and abandonments by id."""

from dataclasses import replace

import pytest
from exdate import Abandonment, Cash

from tests.book import LDT, call, refused, trade

FEE = Cash(cash_id="F1", date=LDT, account="A", amount=-50, type="fee")


def test_a_cash_entry_and_an_abandonment_may_share_an_id(ledger):
    lapse = Abandonment(abandonment_id="F1", date=LDT, account="A", contract=call(700), quantity=1)
    ledger.record([trade(5, call(700), id="F1"), FEE, lapse])
    assert ledger.find_facts("F1") == [lapse, FEE]


def test_a_fact_is_found_as_it_was_known_at_a_commit(ledger):
    amended = replace(FEE, amount=-60)
    ledger.record([trade(1), FEE])
    ledger.record([amended], amend=True)
    ledger.cancel("F1", reason="waived")
    assert [ledger.find_facts("F1", known_at=n) for n in range(4)] == [[], [FEE], [amended], []]
    assert ledger.find_facts("F1").commit == 3


@pytest.mark.parametrize("text", ["", "f1", "F1\0", "F" * 1000])
def test_text_that_is_no_id_finds_nothing(ledger, text):
    ledger.record([trade(1), FEE])
    assert ledger.find_facts(text) == []


def test_an_id_must_be_text(ledger):
    with refused("must be text"):
        ledger.find_facts(1)
