"""format-3.sql continues format-2.sql with every event type of format 3."""

from decimal import Decimal

from tests.book import EX, EXPIRY, LDT, THURSDAY, trade

STORED = "format-3.sql"
HEAD = "ceea87d41f9b9d56dd27e6480946846af6afe55004da0df928d408414d037e72"


def test_it_opens_verifies_replays_and_can_be_extended(released):
    assert released.verify(head=HEAD).ok
    assert len({event.TOPIC for commit in released.feed() for event in commit.events}) == 48
    assert all(released.replay(day).passed for day in (LDT, EX, THURSDAY, EXPIRY))
    (due,) = released.statement(THURSDAY, account="A")
    assert (due.due, due.payable) == (Decimal("4248.996"), 4249)  # 85 * 100 * 0.5 - 1.004
    assert [its.status for its in released.proposals(all=True)] == ["approved", "rejected"]
    assert released.record([trade(1)], reason="late").money_moved
    assert released.rebuild() == released.verify(head=HEAD)
