"""One action's part of a day on which AGL's action is applied, and BHG's is overdue."""

from dataclasses import replace

import pytest
from exdate import Ledger
from exdate.results import Difference
from exdate.results.replay_verdict import narrowed_to_action

from tests.book import EX, agl, ratio, run, trade


@pytest.fixture(scope="module")
def day():
    with Ledger.open(":memory:") as ledger:
        ledger.record([trade(100), trade(100, "15JUN22 BHG PHY")])
        run(ledger, agl())
        ledger.announce(ratio(2, 1, id="overdue", underlying="BHG"))
        return ledger.replay(EX)


def narrowed(replay, action_id):
    (record,) = (record for record in replay.actions if record.id == action_id)
    return narrowed_to_action(replay, record)


def test_an_overdue_action_fails_only_its_own_part(day):
    assert not day.passed
    assert narrowed(day, "111/2022").passed
    assert not narrowed(day, "overdue").passed


def test_a_difference_counts_only_against_its_own_action(day):
    differs = replace(day, ok=False, differences=(Difference("111/2022", "1", "2"),))
    assert not narrowed(differs, "111/2022").ok
    assert narrowed(differs, "overdue").ok


def test_damage_counts_against_every_action(day):
    damaged = replace(day, ok=False, damage="commit 1 was changed.")
    assert [narrowed(damaged, record.id).ok for record in day.actions] == [False, False]
