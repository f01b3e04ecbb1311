"""A replay costs what its day holds, however old the ledger is, and is still never wrong."""

from collections import Counter
from datetime import date, timedelta
from decimal import Decimal
from hashlib import sha256

import pytest
from exdate import Abandonment, Cash, Distribution, Ledger, Membership, Price, Rate
from exdate.adapters.store.chain import ChainCheck
from exdate.adapters.store.mapper import Mapper
from exdate.projections.tables import metadata

from tests.book import EX, FUTURE, LDT, MONDAY, THURSDAY, action, price, ratio, run, trade
from tests.ledger.audit.test_audit import edit

CFD = "16MAR23 AGL CSH CFD RODI"
LONG_AGO = date(2021, 2, 1)
MEMBERS = [Membership(account=name, member=f"M{name}", clearing_member="C") for name in "ABC"]
OF_THE_CFD = f"originator_id LIKE 'position%{CFD}'"


def code(expiry, rest):
    return f"{expiry:%d%b%y} {rest}".upper()


def fee(id, day, amount=5):
    return Cash(cash_id=id, date=day, account="A", amount=Decimal(amount), type="fee")


def checked(replay):
    return {*replay.checked_alone, *range(replay.checked_from, replay.commit + 1)}


def dues(replay):
    assert replay.passed, replay.damage or replay.differences
    return {due.account: due.due for due in replay.payment.dues}


@pytest.fixture
def cost_of(monkeypatch):
    """Calls a function, and counts the events that it decodes, by topic, and the commits hashed."""

    def cost_of(work):
        cost = Counter()
        decode = Mapper.decode
        finish_commit = ChainCheck._finish_commit

        def counting_decode(self, stream, version, topic, state):
            cost[topic] += 1
            return decode(self, stream, version, topic, state)

        def counting_finish(self, last_piece):
            cost["commits hashed"] += 1
            finish_commit(self, last_piece)

        with monkeypatch.context() as patch:
            patch.setattr(Mapper, "decode", counting_decode)
            patch.setattr(ChainCheck, "_finish_commit", counting_finish)
            assert work().passed
        return cost

    return cost_of


# Quarters that are all alike. Each is five weeks long, and the market has a session on all its days.


def live_a_quarter(ledger, number, *, closes):
    """Return its last Thursday, which is an Ex-date. Its contracts expire on the day after."""
    monday = date(2021, 1, 4) + timedelta(weeks=5 * number)
    days = [monday + timedelta(offset) for offset in range(33) if offset % 7 < 5]
    *_, ex_date, expiry = days
    future = code(expiry, "AGL PHY")
    option = code(expiry, "AGL PHY 900C")
    ledger.record([trade(10, future, monday), trade(2, option, monday, price="5")])
    ledger.record([Abandonment(abandonment_id=f"L{number}", date=monday, account="A", contract=option, quantity=1)])  # fmt: skip
    ledger.approve(ledger.record([fee(f"F{number}", ex_date)], propose=True).proposal, actor="bob")
    for day in days:
        if day == ex_date:
            run(ledger, action("ordinary_dividend", f"D{number}", day, cash_dividend=1))
            ledger.record([price(days[3], 780, future)], amend=True, reason="wrong")
            ledger.record([trade(1, future, day, price="77900")])  # It is a finding.
        ledger.record([price(day, 779, future), price(day, 779, CFD), price(day, 5, option)])
        if day == expiry:
            ledger.expire(day)
        for finding in ledger.check(as_of=day) if day == ex_date else ():
            ledger.acknowledge(finding.id, reason="known")
        if closes:
            ledger.close_day(day)
    return ex_date


@pytest.mark.slow
@pytest.mark.parametrize("closes", [True, False])
def test_the_latest_day_costs_the_same_after_four_quarters_as_after_two(folder, cost_of, closes):
    with Ledger.open("aged.db", actor="ops") as ledger:
        ledger.record(MEMBERS)
        for holiday in ("2021-03-22", "2021-04-02", "2021-04-05", "2021-04-27"):
            ledger.declare_opening(holiday, reason="so that the quarters are alike")
        ledger.record([trade(3, CFD, date(2021, 1, 4))])
        costs = []
        for number in range(4):
            ex_date = live_a_quarter(ledger, number, closes=closes)
            days = [ex_date, ex_date + timedelta(1)]
            if closes:
                days.append(ex_date - timedelta(1))
            costs.append([cost_of(lambda day=day: ledger.report(day, "day.html")) for day in days])
        replay = ledger.replay(ex_date)

    assert bool(replay.corrections_paid) is closes
    assert {decision.kind for decision in replay.decisions} == {"acknowledgement", "approval"}
    if closes:  # An ordinary day's dues need only two days' prices, and no earlier action.
        assert costs[3][2] == costs[1][2]
    assert costs[3][1] == costs[1][1]  # The expiry.
    # An Ex-date also reads the history of the CFD, which has had 50 more prices and 2 more actions.
    growth = costs[3][0] - costs[1][0]
    del growth["exdate.commit.sealed"]  # Each commit that is hashed starts from the one before it.
    assert growth.pop("exdate.price.recorded") == 50
    assert growth.pop("commits hashed") == 50 + 2 * 2
    assert {topic.split(".")[1] for topic in growth} == {"action"}


# A long-lived position


@pytest.fixture
def aged(ledger):
    """Commit 2 opens a CFD, 3 gives its size, and 5 adds to it. 4 and 6 are of a dead contract."""
    ledger.record(MEMBERS)
    ledger.record([trade(3, CFD, LONG_AGO)])
    ledger.record([price(LONG_AGO, 700, CFD, size=10)])
    ledger.record([trade(7, "17JUN21 AGL PHY", LONG_AGO)])
    ledger.record([trade(4, CFD, LONG_AGO, buyer="C", seller=None)])
    ledger.record([trade(8, "17JUN21 AGL PHY", LONG_AGO)])
    ledger.expire("2021-06-17")
    ledger.expire("2021-12-16")
    ledger.record(
        [Price(date=day, contract=CFD, price=p) for day, p in ((MONDAY, 779), (LDT, 781))]
    )
    ledger.close_day(LDT, insist=True, reason="one side")
    return ledger


def test_a_long_lived_position_costs_only_the_commits_that_hold_it(aged, cost_of):
    replay = aged.replay(LDT)
    assert dues(replay) == {"A": 3 * 2 * 10, "B": -3 * 2 * 10, "C": 4 * 2 * 10}
    assert cost_of(lambda: aged.replay(LDT))["exdate.position.traded"] == 3

    aged.record([Price(date=EX, contract=CFD, price=782)])
    aged.close_day(EX, insist=True, reason="one side")
    replay = aged.replay(EX)
    assert dues(replay) == {"A": 30, "B": -30, "C": 40}
    assert (replay.checked_alone, replay.checked_from) == ((1, 2, 3, 5), 8)
    assert "The command verify finds it." in str(replay.summary)


def test_the_ex_date_of_a_long_lived_position_passes_over_other_old_commits(aged):
    run(aged, ratio(2, 1))
    replay = aged.replay(EX)
    (adjustment,) = replay.adjustments
    assert replay.passed
    assert {share.account: share.after for share in adjustment.shares()} == {
        "A": 6,
        "B": -6,
        "C": 8,
    }
    assert checked(replay) >= {2, 3, 5}
    assert checked(replay).isdisjoint({4, 6, 7})


@pytest.fixture
def twice_closed(aged):
    """The Ex-date is closed too, with an old fee, a distribution, funding and a correction."""
    aged.record([fee("F", EX), Rate(date=LDT, name="RODI", rate=Decimal("3.65"))], reason="late")
    aged.record([Distribution(date=EX, contract=CFD, amount=Decimal(1), type="dividend")])
    aged.record([Price(date=MONDAY, contract=CFD, price=778)], amend=True, reason="wrong")
    aged.record([Price(date=EX, contract=CFD, price=782)])
    aged.close_day(EX, insist=True, reason="one side")
    return aged


def renamed(where):
    return f"UPDATE exdate_events SET originator_id = 'x' || originator_id WHERE {where}"


@pytest.mark.parametrize(
    ("sql", "commit"),
    [
        (edit('"quantity":3,', '"quantity":4,', OF_THE_CFD), 2),
        (edit('"price":"779"', '"price":"778"', OF_THE_CFD), 2),  # It changes no due of the day.
        (edit('"size":"10"', '"size":"20"', "originator_id LIKE 'price%'"), 3),
        (edit('"size":"10"', '"size":null', "originator_id LIKE 'price%'"), 3),
        (edit('"member":"MC"', '"member":"MX"', "originator_id LIKE 'membership%'"), 1),
        (edit("2021-12-16", "2023-12-16", "originator_id = 'expiries'"), 8),
        (renamed(f"{OF_THE_CFD} AND state LIKE '%\"C\"%'"), 5),
        (f"DELETE FROM exdate_events WHERE {OF_THE_CFD} AND state LIKE '%\"C\"%'", 5),
        (renamed("originator_id LIKE 'price%2021-02-01'"), 3),
        (renamed("originator_id LIKE 'cash%'"), 11),
        (renamed("originator_id LIKE 'rate%'"), 11),
        (renamed("originator_id LIKE 'distribution%'"), 12),
        (renamed("originator_id LIKE 'money%'"), 13),
        (renamed("originator_id = 'closes' AND originator_version = 1"), 10),
        (renamed("originator_id = 'closes' AND originator_version = 2"), 15),
    ],
)
def test_an_edit_that_changes_or_hides_what_the_dues_need_is_named(
    twice_closed, tamper, sql, commit
):
    tamper(sql)
    replay = twice_closed.replay(EX)
    assert not (replay.ok or replay.passed)
    assert f"commit {commit} " in replay.damage


def test_an_old_commit_that_is_changed_and_hashed_again_does_not_pass(twice_closed, tamper, engine):
    previous_hash, old_hash = (twice_closed.status(known_at=number).hash for number in (4, 5))
    tamper(edit('"quantity":4,', '"quantity":5,', OF_THE_CFD))
    with engine.connect() as connection:
        rows = connection.exec_driver_sql("SELECT * FROM exdate_events ORDER BY id").all()
    seals = [place for place, row in enumerate(rows) if row.originator_id == "commits"]
    lines = ["\t".join(map(str, row[1:])) for row in rows[seals[3] + 1 : seals[4] + 1]]
    hashed_text = "\n".join([previous_hash, *lines, ""]).replace(old_hash, "")
    new_hash = sha256(hashed_text.encode()).hexdigest()
    tamper(edit(old_hash, new_hash, "originator_id = 'commits'"))
    replay = twice_closed.replay(EX)
    assert not replay.ok
    assert "commit 6 " in replay.damage  # Its hash was made from commit 5's old one.


@pytest.mark.parametrize("closes", [True, False])
def test_an_old_action_whose_announcement_is_hidden_is_damage(ledger, tamper, closes):
    ledger.record([trade(3, on=LONG_AGO), price(LONG_AGO)])
    run(ledger, action("lot_revision", "OLD", date(2021, 4, 14), resultant=2, source=1))
    ledger.expire("2021-12-16")
    ledger.record(Price(date=day, contract=FUTURE, price=779) for day in (MONDAY, LDT, EX))
    run(ledger, action("ordinary_dividend", cash_dividend=1))
    if closes:
        ledger.close_day(LDT)
        ledger.close_day(EX)
    tamper(renamed("originator_id = 'action:OLD' AND originator_version = 1"))
    replay = ledger.replay(EX)
    assert not replay.ok
    assert "commit 2 " in replay.damage


def test_damage_in_a_dead_contract_is_left_for_verify(twice_closed, tamper):
    before = twice_closed.replay(EX)
    tamper(edit('"quantity":7,', '"quantity":9,', "topic LIKE '%traded'"))
    after = twice_closed.replay(EX)
    assert after.passed
    assert after == before
    assert 4 not in checked(after)
    assert twice_closed.verify().bad_commit == 4


def test_the_dues_use_no_read_table(twice_closed, tamper, db):
    expected = {line.account: line.due for line in twice_closed.statement(EX)}
    tamper(*(f"DROP TABLE {name}" for name in metadata.tables))
    with Ledger.open(db) as reopened:
        assert dues(reopened.replay(EX)) == expected


def test_a_close_whose_date_was_edited_does_not_make_its_day_look_open(ledger, tamper):
    ledger.record([trade(1, on=MONDAY), *(price(day) for day in (MONDAY, LDT, EX))])
    run(ledger, ratio(2, 1, underlying="SOL"))  # No position, so its own replay reads little.
    commit = ledger.close_day(EX).commit
    ledger.record([trade(1, on=THURSDAY)])
    tamper(edit('"date":"2022-03-16"', '"date":"2022-03-15"', "originator_id = 'closes'"))
    assert f"commit {commit} " in ledger.replay(EX).damage


# What was recorded long before the day, and still counts


def test_a_size_is_inherited_through_old_actions_and_a_dead_expiry(ledger):
    old = "17JUN21 OLD PHY"
    ledger.record([trade(3, old, LONG_AGO), price(LONG_AGO, contract=old, size=10)])
    run(ledger, ratio(2, 1, id="S", underlying="OLD", ex_date=date(2021, 2, 10), method="size"))
    moved = {"expiry": date(2021, 6, 17), "new_expiry": date(2022, 6, 15)}
    run(ledger, action("expiry_change", "E", date(2021, 4, 14), "OLD", **moved))
    run(ledger, action("name_change", "N", date(2021, 8, 11), "OLD", into="AGL"))
    ledger.expire("2021-12-16")
    (position,) = ledger.positions(account="A")
    prices = ((MONDAY, 100), (LDT, 101))
    ledger.record(Price(date=day, contract=position.contract, price=p) for day, p in prices)
    ledger.close_day(LDT)
    assert dues(ledger.replay(LDT)) == {"A": 3 * 20, "B": -3 * 20}


def move_from_june_2021(ledger, underlying):
    moved = {"expiry": date(2021, 6, 17), "new_expiry": date(2022, 6, 15)}
    run(ledger, action("expiry_change", "E", date(2021, 5, 12), underlying, **moved))


def close_with_a_rise_of_one(ledger):
    ledger.expire("2021-12-16")
    (position,) = ledger.positions(account="A")
    prices = ((date(2022, 3, 11), 100), (MONDAY, 100), (LDT, 101))
    ledger.record(Price(date=day, contract=position.contract, price=p) for day, p in prices)
    ledger.close_day(MONDAY)  # The replay of a ledger's first close reads every commit.
    ledger.close_day(LDT)


def test_a_size_is_inherited_from_the_names_that_came_before_a_change_of_expiry(ledger):
    old = "17JUN21 OLD PHY"
    ledger.record([trade(3, old, LONG_AGO), price(LONG_AGO, contract=old, size=10)])
    run(ledger, ratio(2, 1, id="S", underlying="OLD", ex_date=date(2021, 2, 10), method="size"))
    run(ledger, action("name_change", "N1", date(2021, 3, 10), "OLD", into="MID"))
    run(ledger, action("name_change", "N2", date(2021, 4, 14), "MID", into="AGL"))
    move_from_june_2021(ledger, "AGL")
    close_with_a_rise_of_one(ledger)
    assert dues(ledger.replay(LDT)) == {"A": 3 * 20, "B": -3 * 20}


def test_a_change_of_expiry_does_not_reach_an_underlying_with_a_longer_name(ledger):
    moved = "17JUN21 AG PHY"
    other = "17JUN21 AGL PHY"
    ledger.record([trade(5, other, LONG_AGO)])  # The replay passes over this commit.
    ledger.record([trade(3, moved, LONG_AGO), trade(1, other, LONG_AGO)])
    ledger.record([price(LONG_AGO, contract=moved, size=10)])
    move_from_june_2021(ledger, "AG")
    close_with_a_rise_of_one(ledger)
    assert dues(ledger.replay(LDT)) == {"A": 3 * 10, "B": -3 * 10}


def test_an_old_action_still_gives_the_size_that_a_later_one_starts_from(ledger):
    ledger.record([trade(3, on=LONG_AGO), price(LONG_AGO, size=10)])
    run(ledger, ratio(2, 1, id="OLD", ex_date=date(2021, 2, 10), method="size"))
    ledger.expire("2021-12-16")
    applied = run(ledger, ratio(3, 1, method="size"))
    (adjustment,) = ledger.replay(EX).adjustments
    assert adjustment.totals == applied.totals
    assert [totals.size_after for totals in adjustment.totals] == [60]


def test_cash_counts_on_the_day_that_it_had_at_the_close(ledger):
    ledger.record([fee("AHEAD", LDT, 1), fee("MOVED", LDT, 20), fee("GONE", LDT, 300)])
    ledger.record([fee("BROUGHT", THURSDAY, 4000)])
    ledger.expire("2021-12-16")
    ledger.record([fee("MOVED", THURSDAY, 20), fee("BROUGHT", LDT, 4000)], amend=True, reason="r")
    ledger.cancel("GONE", reason="waived")
    ledger.close_day(LDT)
    ledger.cancel("AHEAD", reason="after the close")
    assert dues(ledger.replay(LDT)) == {"A": 4001}


@pytest.mark.parametrize(
    "record",
    [
        fee("F", EX),
        trade(1, "15JUN22 SOL PHY", EX),
        price(EX, contract="15JUN22 SOL PHY"),
        Rate(date=EX, name="RODI", rate=Decimal(4)),
        Distribution(date=EX, contract=CFD, amount=Decimal(1), type="dividend"),
        Membership(account="Z", member="M", clearing_member="C", start=EX),
    ],
    ids=lambda record: type(record).__name__,
)
def test_an_approval_from_before_the_last_expiry_is_listed_on_its_records_day(ledger, record):
    ledger.close_day(MONDAY)
    ledger.close_day(LDT)
    approval = ledger.approve(ledger.record([record], propose=True).proposal, actor="bob")
    ledger.approve(ledger.record([fee("OTHER", THURSDAY)], propose=True).proposal, actor="bob")
    ledger.expire("2021-12-16")
    ledger.record([trade(1, FUTURE, EX)])
    run(ledger, ratio(2, 1))
    assert [decision.commit for decision in ledger.replay(EX).decisions] == [approval.commit]
