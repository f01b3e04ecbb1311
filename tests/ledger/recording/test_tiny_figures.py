"""A figure below a millionth is stored with an exponent, and must be read back like any other."""

from decimal import Decimal

import pytest
from exdate import Cash, Distribution, Rate

from tests.book import FUTURE, LDT, MONDAY, price, trade

TINY = "0.00000015"


@pytest.mark.parametrize(
    "fact",
    [
        Cash(cash_id="C1", date=LDT, account="A", amount=TINY, type="fee"),
        Distribution(date=LDT, contract=FUTURE, amount=TINY, type="interest"),
        Rate(date=LDT, name="RODI", rate=TINY),
        price(LDT, TINY),
        price(LDT, size=TINY),
    ],
    ids=str,
)
def test_a_fact_with_a_tiny_figure_can_be_repeated_and_undone(ledger, fact):
    commit = ledger.record([fact]).commit
    assert ledger.record([fact]).commit is None
    assert ledger.undo(commit, reason="not ours").commit == 2


def test_tiny_amounts_are_due_exactly(ledger):
    ledger.record([trade(2, on=MONDAY, seller=None), price(MONDAY), price(LDT)])
    ledger.record([Cash(cash_id="C1", date=LDT, account="A", amount=TINY, type="fee")])
    ledger.record([Distribution(date=LDT, contract=FUTURE, amount=TINY, type="interest")])
    assert ledger.statement(LDT).total.cash == Decimal("0.00003015")  # (1 + 2 * 100) * TINY
