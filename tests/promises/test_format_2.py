"""format-2.sql has every event type of format 2, and is never regenerated."""

from tests.book import EX, EXPIRY, FUTURE, LDT, THURSDAY, call, holds, trade

STORED = "format-2.sql"
HEAD = "d75221dc96be50982b89bad20fc122d39ca80da3502c1077f06eeedefa06ee4f"


def test_it_opens_verifies_and_replays(released):
    assert released.verify(head=HEAD).ok
    assert len({event.TOPIC for commit in released.feed() for event in commit.events}) == 37
    assert all(released.replay(day).passed for day in (EX, THURSDAY, EXPIRY))
    assert holds(released, as_of=EX, underlying="AGL") == {FUTURE: 86, call("769.35"): 61}
    assert holds(released, as_of=EX, underlying="BHG") == {"15JUN22 BHG PHY CA1": 10}
    assert released.document("111/2022").content.startswith(b"SAMPLE MARKET NOTICE")
    assert released.statement(EX, account="A")[0].correction == 20 * (780 - 779) * 100


def test_it_can_be_extended_and_rebuilt(released):
    paid = list(released.statement(LDT))
    assert released.record([trade(100, id="T1")]).commit is None
    assert released.record([trade(1000, id="WRONG")], reason="its id was freed").money_moved
    assert holds(released, as_of=EX)[FUTURE] == 1096  # 1085 * 1.00995
    assert released.statement(LDT) == paid
    assert released.verify(head=HEAD) == released.rebuild()
    assert released.replay(EX).passed
