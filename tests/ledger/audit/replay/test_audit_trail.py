"""A day's replay tells what people decided about it, and what they changed after its close."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from exdate import (
    Abandonment,
    Cash,
    Distribution,
    GivenAllocation,
    Ledger,
    Membership,
    Price,
    Transfer,
)
from exdate.projections.tables import metadata

from tests.book import (
    EX,
    FRIDAY,
    FUTURE,
    LDT,
    MONDAY,
    THURSDAY,
    agl,
    book,
    price,
    ratio,
    run,
    trade,
)
from tests.ledger.audit.test_audit import edit

SATURDAY, NEXT_TUESDAY = date(2022, 3, 19), date(2022, 3, 22)  # That Monday is a holiday.
LATE = {"actor": "dan", "reason": "late"}


def membership(account, member, start=None):
    return Membership(account=account, member=member, clearing_member=f"C{member}", start=start)


def fee(amount, on=LDT, account="A"):
    return Cash(cash_id="F", date=on, account=account, amount=Decimal(amount), type="fee")


@pytest.fixture
def week(ledger):
    """A is long 10 from B. The price is 779 on Monday, and rises by 1 a day. Monday is closed."""
    days = (MONDAY, LDT, EX, THURSDAY, FRIDAY, NEXT_TUESDAY)
    prices = [price(day, 779 + rise) for rise, day in enumerate(days)]
    ledger.record(
        [trade(10, on=MONDAY, id="T1"), *prices, membership("A", "M"), membership("B", "N")]
    )
    ledger.close_day(MONDAY)
    return ledger


def closed_through(ledger, last):
    for day in (LDT, EX, THURSDAY, FRIDAY, NEXT_TUESDAY):
        if day <= last:
            ledger.close_day(day)
    return ledger


def decisions(ledger, day, *fields, **query):
    rows = ledger.replay(day, **query).decisions
    return [tuple(getattr(row, field) for field in ("kind", *fields)) for row in rows]


def to_look_at(ledger, day):
    return " ".join(line.text for line in ledger.replay(day).summary if line.topic == "look_at")


def in_cents(ledger):
    """77,900 for 780 puts 10 * 100 * 77,120 at stake."""
    ledger.record([trade(10, id="T9", price="77900")])
    (finding,) = ledger.check(as_of=LDT)
    return finding


# Decisions


def test_an_honest_day_has_nothing_to_look_at(week):
    replay = week.replay(MONDAY)
    assert {line.topic for line in replay.summary} == {"checked", "agrees"}
    assert (replay.decisions, replay.later_changes, replay.loosened) == ((), (), ())


def test_an_overridden_close_says_who_why_and_how_much(week):
    week.configure({"strict": True})
    finding = in_cents(week)
    commit = week.close_day(LDT, insist=True, actor="ann", reason="boss said so").commit
    replay = week.replay(LDT)
    (decision,) = replay.decisions
    assert (decision.kind, decision.subject) == ("close_insisted", finding.id)
    assert (decision.actor, decision.reason, decision.commit) == ("ann", "boss said so", commit)
    assert decision.time == week.commits()[-1].time
    assert decision.amount == 77_120_000
    assert "ZAR 77,120,000.00 at stake" in to_look_at(week, LDT)
    assert replay.passed
    assert decisions(week, MONDAY) == []


def test_an_insist_that_overrode_nothing_is_still_told(week):
    week.close_day(LDT, insist=True, reason="habit")
    assert decisions(week, LDT, "reason", "amount") == [("close_insisted", "habit", 1000)]


def test_a_finding_that_a_lenient_close_left_open_is_told(week):
    finding = in_cents(week)
    week.close_day(LDT)
    assert [found.id for found in week.replay(LDT).close.left_open] == [finding.id]
    assert "off market price, with ZAR 77,120,000.00" in to_look_at(week, LDT)


def test_an_insisted_close_that_was_undone_stays_visible(ledger):
    first = ledger.close_day(MONDAY, insist=True, reason="empty").commit
    undone_by = ledger.undo(first, reason="too soon").commit
    ledger.close_day(MONDAY)
    assert decisions(ledger, MONDAY, "commit", "undone_by") == [
        ("close_insisted", first, undone_by)
    ]


def test_an_acknowledgement_is_told_on_its_own_day_even_once_it_is_undone(week):
    finding = in_cents(week)
    commit = week.acknowledge(finding.id, actor="cy", reason="agreed").commit
    closed_through(week, EX)
    undone_by = week.undo(commit, reason="not agreed").commit
    assert decisions(week, LDT, "actor", "reason", "amount", "undone_by") == [
        ("acknowledgement", "cy", "agreed", 77_120_000, undone_by)
    ]
    assert decisions(week, MONDAY) == decisions(week, EX) == []


def test_a_close_tells_of_an_earlier_days_finding_that_was_acknowledged_to_let_it_through(week):
    week.configure({"strict": True})
    finding = in_cents(week)
    week.close_day(LDT, insist=True, reason="no time")
    week.acknowledge(finding.id, reason="agreed")
    week.close_day(EX)
    assert decisions(week, EX, "subject") == [("acknowledgement", finding.id)]


def test_a_finding_that_lasts_for_days_is_told_at_the_close_that_needed_it(week):
    week.configure({"book": "market"})
    week.record(book(A=1))
    (unbalanced,) = [found for found in week.check() if found.code == "unbalanced"]
    assert unbalanced.date > LDT  # The day that was checked, which is the last with a price.
    week.acknowledge(unbalanced.id, reason="the other side is coming")
    week.close_day(LDT)
    assert decisions(week, LDT, "subject") == [("acknowledgement", unbalanced.id)]


def test_a_finding_that_lasts_for_days_is_told_at_each_close_that_lagged_behind_it(week):
    week.configure({"book": "market"})
    week.record([trade(1, on=EX, seller=None)])
    (unbalanced,) = [found for found in week.check() if found.code == "unbalanced"]
    week.acknowledge(unbalanced.id, reason="the other side is coming")
    closed_through(week, FRIDAY)
    assert decisions(week, EX, "subject") == [("acknowledgement", unbalanced.id)]
    assert decisions(week, MONDAY) == []


def test_a_decision_that_was_taken_back_says_by_whom_and_why(week, folder):
    acknowledgement = week.acknowledge(in_cents(week).id, reason="a block").commit
    undoing = week.undo(acknowledgement, actor="eve", reason="not confirmed").commit
    week.close_day(LDT)
    (decision,) = week.report(LDT, "all.html").decisions
    assert (decision.undoing.actor, decision.undoing.reason) == ("eve", "not confirmed")
    assert f"That was done by eve in commit {undoing}," in (folder / "all.html").read_text()


def test_a_finding_that_was_acknowledged_twice_is_at_stake_once(week):
    finding = in_cents(week)
    week.undo(week.acknowledge(finding.id, reason="a block").commit, reason="not confirmed")
    week.acknowledge(finding.id, reason="now confirmed")
    week.close_day(LDT)
    assert to_look_at(week, LDT) == (
        "1 finding was acknowledged, with ZAR 77,120,000.00 at stake. "
        "1 acknowledgement was later taken back or replaced."
    )


def test_an_insisted_apply_is_valued_at_the_market_and_not_at_its_own_close(week):
    run(week, agl(), close=77900, insist=True, actor="ann")
    assert decisions(week, EX, "subject", "actor", "contracts", "amount") == [
        ("apply_insisted", "111/2022", "ann", 10, 10 * 100 * 780)
    ]
    assert "a close of 77900.00" in week.replay(EX).decisions[0].description


def test_an_insisted_apply_stays_visible_after_it_is_reversed_and_applied_properly(week):
    run(week, agl(), close=77900, insist=True)
    reversal = week.reverse("111/2022", reason="cents").commit
    week.apply("111/2022", close=779)
    assert decisions(week, EX, "undone_by") == [("apply_insisted", reversal)]


def given(account, before, after):
    return GivenAllocation(action="X", account=account, contract=FUTURE, before=before, after=after)


def test_a_given_allocation_puts_its_difference_from_the_computed_one_at_stake(week):
    run(week, ratio(10, 1))
    week.record([given("A", 10, 103), given("B", -7, -70)], actor="cy", reason="their file")
    # Each new contract is a tenth of 100 shares at 780. B never held 7, so its row does not count.
    assert decisions(week, EX, "account", "reason", "contracts", "amount") == [
        ("given_allocation", "A", "their file", 3, 3 * 7800),
        ("given_allocation", "B", "their file", None, None),
    ]


def test_the_summary_tells_allocations_that_differ_from_those_that_agree_or_do_not_count(week):
    run(week, ratio(10, 1))
    week.record([given("A", 10, 105), given("B", -10, -100), given("C", 7, 70)])
    week.record([given("A", 10, 103)], amend=True, reason="retyped")
    assert (
        "4 allocations were given. 1 differs from the ledger's own, with ZAR 23,400.00 at stake. "
        "1 does not count. 1 allocation was later taken back or replaced."
    ) in to_look_at(week, EX)


def test_a_frozen_allocation_is_compared_with_the_actions_own_rule(ledger):
    ledger.record(book(A=1, B=1, C=-2))
    run(ledger, ratio(3, 2), allocation="balanced")  # Alone, B's 1.5 would round to 2, and not 1.
    ledger.freeze("X")
    assert decisions(ledger, EX, "contracts") == [("given_allocation", 0)] * 3


@pytest.mark.parametrize(
    ("proposers", "approvers"),
    [("a; b", "c; d"), ("only mine", None), (None, "only theirs"), ("same", "same"), (None, None)],
)
def test_an_approval_keeps_the_two_reasons_apart(week, proposers, approvers):
    number = week.close_day(LDT, propose=True, actor="ann", reason=proposers).proposal
    week.approve(number, actor="bob", reason=approvers)
    fields = ("subject", "actor", "reason", "approver", "approver_reason", "amount")
    assert decisions(week, LDT, *fields) == [
        ("approval", str(number), "ann", proposers, "bob", approvers, 1000)
    ]


def test_an_approved_write_is_told_on_the_days_of_its_records_and_on_no_other(week):
    records = [trade(25, on=THURSDAY), fee(-40, on=FRIDAY)]
    week.approve(week.record(records, propose=True).proposal, actor="bob")
    closed_through(week, FRIDAY)
    assert decisions(week, THURSDAY, "contracts", "amount") == [("approval", 25, None)]
    assert decisions(week, FRIDAY, "contracts", "amount") == [("approval", None, 40)]
    assert decisions(week, LDT) == decisions(week, EX) == []


def test_the_approved_undoing_of_an_acknowledgement_is_told(week):
    acknowledgement = week.acknowledge(in_cents(week).id, reason="a block").commit
    week.close_day(LDT)
    week.close_day(EX)
    undoing = week.approve(week.undo(acknowledgement, propose=True, **LATE).proposal, actor="bob")
    assert decisions(week, LDT, "commit", "approver")[1:] == [("approval", undoing.commit, "bob")]


def test_an_approval_of_a_day_before_the_first_close_is_told_at_that_close(ledger, folder):
    (folder / "start.csv").write_text(f"date,account,contract,quantity\n{MONDAY},A,{FUTURE},5\n")
    ledger.approve(ledger.import_files("start.csv", propose=True).proposal, actor="bob")
    ledger.record([price(MONDAY), price(LDT), price(EX)])
    closed_through(ledger, EX)
    (approval,) = ledger.replay(LDT).decisions
    assert approval.description.startswith('"import", of start.csv, was proposed in commit 1')
    assert decisions(ledger, EX) == []


def test_an_approved_late_change_has_its_money_in_the_report_of_the_close_that_paid_it(week):
    week.approve(week.record([fee(-40, on=MONDAY)], propose=True, **LATE).proposal, actor="bob")
    week.close_day(LDT)
    assert decisions(week, MONDAY, "amount") == decisions(week, LDT, "amount") == [("approval", 40)]


def test_an_approval_long_before_the_replayed_commits_is_found_and_checked(ledger, tamper):
    approval = ledger.approve(ledger.record([fee(5, on=EX)], propose=True).proposal, actor="bob")
    ledger.approve(
        ledger.record([price(FRIDAY, contract="15JUN22 SOL PHY")], propose=True).proposal,
        actor="bob",
    )
    ledger.record([trade(1)])
    run(ledger, ratio(2, 1))
    assert decisions(ledger, EX, "commit") == [("approval", approval.commit)]
    tamper(edit('"amount":"5"', '"amount":"6"', "topic LIKE '%advice%'"))
    assert f"commit {approval.commit} " in ledger.replay(EX).damage


# Settings


def test_a_control_that_was_loosened_and_tightened_again_is_told_at_the_next_close_only(week):
    week.configure({"strict": True})
    week.configure({"strict": False, "tolerance": "0.9"}, actor="eve", reason="just for now")
    week.configure({"strict": True})
    closed_through(week, EX)
    week.configure({"tolerance": "0.1"})
    replay = week.replay(LDT)
    assert [(row.setting, row.old, row.new, row.actor) for row in replay.loosened] == [
        ("strict", "yes", "no", "eve"),
        ("tolerance", "0.25", "0.9", "eve"),
    ]
    assert (replay.settings.strict, replay.settings.tolerance) == (True, Decimal("0.9"))
    assert not week.replay(MONDAY).settings.strict
    assert week.replay(MONDAY).loosened == week.replay(EX).loosened == ()


# Later changes


def changes(ledger, day, **query):
    return [
        (record.kind, record.account, record.old, record.new)
        for change in ledger.replay(day, **query).later_changes
        for record in change.records
    ]


def moved(change):
    return [(move.account, move.amount) for move in change.money_moved]


def test_an_amended_trade_has_its_values_its_money_and_the_close_that_paid(week):
    closed_through(week, LDT)
    commit = week.record([trade(10, on=MONDAY, id="T1", price="778")], amend=True, **LATE).commit
    (unpaid,) = week.replay(MONDAY).later_changes
    assert (unpaid.commit, unpaid.actor, unpaid.reason) == (commit, "dan", "late")
    assert changes(week, MONDAY)[0] == (
        "trade",
        "A",
        f"A traded +10 {FUTURE} at 779 on 2022-03-14",
        f"A traded +10 {FUTURE} at 778 on 2022-03-14",
    )
    assert moved(unpaid) == [("A", 1000), ("B", -1000)]
    assert unpaid.paid_on is None

    paid_in = week.close_day(EX).commit
    (paid,) = week.replay(MONDAY).later_changes
    assert (paid.paid_on, paid.paid_in) == (EX, paid_in)
    assert week.replay(EX).corrections_paid == (replace(paid, records=()),)
    assert week.replay(MONDAY, known_at=commit).later_changes == (unpaid,)
    assert changes(week, LDT) == changes(week, EX) == []


def test_a_trade_that_moves_to_another_day_has_both_dates_in_the_reports_of_both(week):
    closed_through(week, EX)
    week.record([trade(10, on=EX, id="T1")], amend=True, **LATE)
    for day in (MONDAY, LDT, EX):
        _, _, old, new = changes(week, day)[0]
        assert (old[-10:], new[-10:]) == ("2022-03-14", "2022-03-16")


def test_a_late_trade_among_the_next_days_is_the_only_one_told(week):
    week.record([trade(1, on=LDT), trade(2, on=MONDAY, id="LATE"), price(date(2022, 4, 1))], **LATE)
    (change,) = week.replay(MONDAY).later_changes
    assert [(record.id, record.old) for record in change.records] == [("LATE", None)] * 2
    assert (change.money_moved, change.paid_on) == ((), None)  # It was at the settlement price.


def test_a_cancellation_and_its_undoing_are_both_told(week):
    week.undo(week.cancel("T1", **LATE).commit, **LATE)
    side = f"A traded +10 {FUTURE} at 779 on 2022-03-14"
    assert [row[2:] for row in changes(week, MONDAY) if row[1] == "A"] == [
        (side, None),
        (None, side),
    ]


def test_a_late_transfer_is_told(week):
    transfer = Transfer(
        transfer_id="X", date=MONDAY, contract=FUTURE, quantity=1, from_account="A", to_account="C"
    )
    week.record([transfer], **LATE)
    assert [row[:2] for row in changes(week, MONDAY)] == [("transfer", "A"), ("transfer", "C")]


def test_an_amended_price_is_told_on_its_day_and_the_next_and_no_further(week):
    closed_through(week, THURSDAY)
    week.record([price(LDT, 785)], amend=True, **LATE)
    old, new = (f"{FUTURE} at {figure} on 2022-03-15, size 100" for figure in (780, 785))
    assert changes(week, LDT) == changes(week, EX) == [("price", None, old, new)]
    assert moved(week.replay(LDT).later_changes[0]) == [("A", 5000), ("B", -5000)]
    assert moved(week.replay(EX).later_changes[0]) == [("A", -5000), ("B", 5000)]
    assert changes(week, MONDAY) == changes(week, THURSDAY) == []


def test_a_late_price_that_moves_no_money_is_told(week):
    week.record([Price(date=MONDAY, contract="15JUN22 SOL PHY", price=300)], **LATE)
    assert changes(week, MONDAY) == [("price", None, None, "15JUN22 SOL PHY at 300 on 2022-03-14")]


def test_cash_is_told_as_it_is_added_moved_to_another_account_and_moved_to_another_day(week):
    week.record([fee(-5, MONDAY)], **LATE)
    week.record([fee(-5, MONDAY, "B")], amend=True, **LATE)
    week.record([fee(-5, FRIDAY, "B")], amend=True, **LATE)
    of_a, of_b, later = map(str, (fee(-5, MONDAY), fee(-5, MONDAY, "B"), fee(-5, FRIDAY, "B")))
    assert [row[1:] for row in changes(week, MONDAY)] == [
        ("A", None, of_a),
        ("A", of_a, None),
        ("B", None, of_b),
        ("B", of_b, later),
    ]


def test_a_weekends_cash_is_told_in_the_report_of_the_close_that_covers_it(week):
    closed_through(week, NEXT_TUESDAY)
    week.record([fee(-5, SATURDAY)], **LATE)
    assert moved(week.replay(NEXT_TUESDAY).later_changes[0]) == [("A", -5)]
    assert changes(week, FRIDAY) == []


def test_a_late_distribution_is_told(week):
    closed_through(week, LDT)
    dividend = Distribution(date=LDT, contract=FUTURE, amount=Decimal(2), type="dividend")
    week.record([dividend], **LATE)
    assert changes(week, LDT) == [("distribution", None, None, str(dividend))]
    assert moved(week.replay(LDT).later_changes[0]) == [("A", 2000), ("B", -2000)]


def test_a_back_dated_move_has_the_membership_that_it_displaced(week):
    closed_through(week, EX)
    week.record([membership("A", "P", LDT), membership("NEW", "M")], **LATE)
    displaced = ("membership", "A", str(membership("A", "M")), str(membership("A", "P", LDT)))
    assert changes(week, LDT) == changes(week, EX) == [displaced]
    assert [(m.party.member, m.amount) for m in week.replay(EX).later_changes[0].money_moved] == [
        ("M", -1000),
        ("P", 1000),
    ]
    assert changes(week, MONDAY) == []


def test_a_membership_that_moves_no_money_is_told(week):
    week.record([membership("A", "P")], amend=True, **LATE)  # Nothing was due on Monday.
    assert [row[:2] for row in changes(week, MONDAY)] == [("membership", "A")]


def test_an_action_that_is_reversed_after_its_close_is_told_in_words(week):
    run(week, ratio(2, 1))
    week.close_day(LDT)
    week.close_day(EX, insist=True, reason="prices")
    week.reverse("X", **LATE)
    ((kind, _, old, new),) = changes(week, EX)
    assert (kind, old[:7], new[:8]) == ("action", "applied", "reversed")
    assert "every 1 becomes 2" in new
    assert changes(week, LDT) == []


def test_the_summary_gives_what_a_close_paid_and_not_the_sum_of_changes_that_cancel(week):
    week.undo(week.record([fee(-1000, on=MONDAY)], **LATE).commit, **LATE)
    assert "for the next close cancels out." in to_look_at(week, MONDAY)
    week.record([fee(-40, on=MONDAY)], **LATE)
    week.close_day(LDT)
    assert [row.correction for row in week.statement(LDT, account="A")] == [-40]
    assert f"ZAR 40.00 was moved, and paid at the close of {LDT}." in to_look_at(week, MONDAY)
    assert to_look_at(week, LDT) == "The close also paid ZAR 40.00 for changes to earlier days."


@pytest.fixture
def lapsed(ledger):
    """A's 10 calls, which B wrote, lapsed in the money on Thursday. That day is closed."""
    future, option = "17MAR22 AGL PHY", "17MAR22 AGL PHY 700C"
    ledger.record(
        [
            trade(10, on=THURSDAY, contract=option, price="80"),
            *(price(THURSDAY, 780, contract=future), price(THURSDAY, 80, contract=option)),
            Abandonment(
                abandonment_id="L", date=THURSDAY, account="A", contract=option, quantity=4
            ),
            *(membership("A", "M"), membership("B", "N")),
        ]
    )
    ledger.expire(THURSDAY)
    ledger.close_day(THURSDAY)
    return ledger


def test_a_late_exercise_at_expiry_is_told(lapsed):
    lapsed.expire(THURSDAY, exercise=True, **LATE)
    (change,) = lapsed.replay(THURSDAY).later_changes
    ((old, new),) = [(record.old, record.new) for record in change.records]
    assert old == f"expired up to {THURSDAY}"
    assert new == f"{old}, exercising the options of {THURSDAY} that are in the money"


def test_a_setting_that_changes_a_closed_day_is_told_but_not_to_a_member(lapsed, folder):
    lapsed.expire(THURSDAY, exercise=True, **LATE)
    lapsed.configure({"book": "market"}, **LATE)  # B is now assigned only the 6 that A exercises.
    records = lapsed.replay(THURSDAY).later_changes[-1].records
    assert [(record.kind, record.id, record.old, record.new) for record in records] == [
        ("setting", "book", "member", "market")
    ]
    own_change = lapsed.report(THURSDAY, "own.html", member="N").later_changes[-1]
    assert own_change.money_moved
    assert own_change.records == ()


def test_the_later_changes_of_all_days_add_up_to_the_corrections_that_were_paid(week):
    closed_through(week, EX)
    week.record(
        [trade(3, on=MONDAY, price="770"), fee("-1.5"), price(LDT, 790)], amend=True, **LATE
    )
    week.record([membership("B", "P", LDT)], **LATE)
    week.cancel("T1", **LATE)
    week.close_day(THURSDAY)
    told = {}
    for day in (MONDAY, LDT, EX):
        for change in week.replay(day).later_changes:
            for move in change.money_moved:
                told[move.party.member] = told.get(move.party.member, 0) + move.amount
    assert told == {due.member: due.correction for due in week.statement(THURSDAY, by="member")}


@pytest.mark.parametrize("no_dues", [False, True])
def test_a_later_change_that_is_disguised_fails_the_replay(week, tamper, no_dues):
    run(week, ratio(2, 1, underlying="SOL"))  # No position, so its own replay reads little.
    closed_through(week, EX)
    commit = week.record([fee(-5, EX)], **LATE).commit
    week.record([trade(1, on=FRIDAY)])
    assert changes(week, EX, no_dues=no_dues) != []
    tamper(edit("2022-03-16", "2022-03-26", "topic LIKE '%advice%' OR topic LIKE '%corrected'"))
    assert f"commit {commit} " in week.replay(EX, no_dues=no_dues).damage


def test_the_trail_uses_no_read_table(week, tamper, db):
    finding = in_cents(week)
    week.approve(week.acknowledge(finding.id, reason="r", propose=True).proposal, actor="bob")
    week.close_day(LDT)
    week.record([membership("A", "P", LDT), price(LDT, 781)], amend=True, **LATE)
    expected = week.replay(LDT)
    assert [decision.kind for decision in expected.decisions] == ["acknowledgement", "approval"]
    tamper(*(f"DROP TABLE {name}" for name in metadata.tables))
    with Ledger.open(db) as reopened:
        assert reopened.replay(LDT) == expected
