"""What the published views show. Each scenario's export must have the same rows."""

import json
from collections import Counter
from contextlib import closing
from dataclasses import replace
from decimal import Decimal

import pytest
from exdate import Cancel, Cash, Distribution, Membership, Price, Rate, Upload, events

from tests.book import (
    EX,
    EXPIRY,
    FUTURE,
    LDT,
    MONDAY,
    THURSDAY,
    agl,
    call,
    price,
    ratio,
    run,
    trade,
)
from tests.published import all_exported, all_views, connect, current, view_rows

CFD = "16MAR23 AGL CSH CFD RODI"


@pytest.fixture
def rows(ledger, db, tmp_path):
    """Gives a view's rows. When the test ends, the export must agree with every view."""
    yield lambda name: view_rows(db, name)
    ledger.export(tmp_path / "export")
    assert all_exported(tmp_path / "export") == all_views(db)
    assert ledger.verify().ok


def fee(amount, id="F1", account="A", on=LDT):
    return Cash(cash_id=id, date=on, account=account, amount=amount, type="fee")


def cleared_by(clearer, account="A", start=None):
    return Membership(account=account, member="M", clearing_member=clearer, start=start)


def test_a_movement_has_its_contract_taken_apart_and_007_stays_text(ledger, rows):
    marked = "15JUN22 AGL PHY CA1 688.6P"
    ledger.record([trade(5, marked, buyer="007", seller=None, id="T1", price="41.60")])
    ledger.record([trade(2, buyer=None)])
    option, future = rows("movements")
    assert option[:6] == ("007", marked, "AGL", EXPIRY, Decimal("688.6"), "put")
    assert option[6:] == (LDT, "traded", 5, Decimal("41.6"), "T1", None, 1, None, 1)
    assert (future.strike, future.option_type, future.quantity) == (None, None, -2)


def test_a_trades_attributes_are_a_json_object(ledger, rows):
    attributes = {"trader": 'Zoë "Z"', "order_id": "007"}
    ledger.record([replace(trade(5), attributes=attributes)])
    assert [json.loads(row.attributes) for row in rows("movements")] == [attributes, attributes]


def test_a_cancelled_trade_stays_and_has_an_opposite_row(ledger, rows):
    ledger.record([trade(5, call(700), seller=None, id="T1")])
    ledger.cancel("T1", reason="busted")
    assert [
        (row.cause, row.quantity, row.business_date, row.commit_number) for row in rows("movements")
    ] == [
        ("traded", 5, LDT, 1),
        ("cancelled", -5, LDT, 2),
    ]


def test_each_change_to_a_cash_entry_is_an_opposite_row(ledger, rows):
    ledger.record([fee("-10.5")])
    ledger.record([fee("3", account="B")], amend=True, reason="wrong account")
    ledger.cancel("F1", reason="waived")
    ledger.undo(3, reason="not waived")
    ledger.undo(ledger.record([fee("0", id="F2")]).commit, reason="empty")
    assert Counter(
        (row.commit_number, row.account, row.amount, row.is_correction) for row in rows("cash")
    ) == Counter(
        [
            (1, "A", Decimal("-10.5"), False),
            (2, "A", Decimal("10.5"), True),
            (2, "B", 3, False),
            (3, "B", -3, True),
            (4, "B", 3, False),
            (5, "A", 0, False),
            (6, "A", 0, True),
        ]
    )


def test_a_price_that_is_taken_back_is_marked_as_removed(ledger, rows):
    ledger.record([Price(date=LDT, contract=FUTURE, price=779, size=100, open_interest=7)])
    ledger.record([Price(date=LDT, contract=FUTURE, price=780)], amend=True, reason="wrong")
    ledger.undo(2, reason="right")
    ledger.undo(1, reason="another day's")
    assert [row[2:] for row in rows("prices")] == [
        (779, 100, 7, None, False, 1),
        (780, 100, 7, None, False, 2),
        (779, 100, 7, None, False, 3),
        (779, 100, 7, None, True, 4),
    ]


def test_a_membership_since_always_has_no_start_date(ledger, rows):
    ledger.record([cleared_by("C")])
    ledger.undo(ledger.record([cleared_by("K", start=EX)]).commit, reason="not ported")
    assert rows("memberships") == [
        ("A", None, "M", "C", False, 1),
        ("A", EX, "M", "K", False, 2),
        ("A", EX, "M", "K", True, 3),
    ]


def test_a_cancelled_distribution_is_marked_as_removed(ledger, rows):
    dividend = Distribution(date=EX, contract=CFD, amount="0.00000015", type="Dividend")
    ledger.record([dividend])
    ledger.cancel(dividend.id, reason="not declared")
    assert rows("distributions") == [
        (EX, CFD, "dividend", "recorded", Decimal("0.00000015"), False, 1),
        (EX, CFD, "dividend", "recorded", Decimal("0.00000015"), True, 2),
    ]


def test_a_commit_that_changes_a_record_twice_adds_only_its_last_state(ledger, rows):
    ledger.record([trade(100)])
    run(ledger, agl())
    revised = ledger.revise("111/2022", agl(special_dividend="8"), reason="new notice").commit
    announced, applied, reapplied = rows("actions")
    assert announced[:7] == ("111/2022", "special_dividend", "AGL", "AGL", LDT, EX, "announced")
    assert applied[6:11] == ("applied", 779, None, "1.00995", "0.99015")
    assert (reapplied.status, reapplied.commit_number) == ("applied", revised)
    assert json.loads(reapplied.terms)["special_dividend"] == "8"

    first = Distribution(date=EX, contract=CFD, amount=1, type="interest")
    ledger.record([first, Cancel(first.id, kind="distribution")], reason="sent by mistake")
    assert [(row.amount, row.removed) for row in rows("distributions")] == [(1, True)]


def test_a_factor_that_is_no_decimal_is_not_rounded_and_a_withdrawn_action_is_removed(ledger, rows):
    run(ledger, ratio(1, 3, rounding={"factor": "exact"}))
    ledger.reverse("X", reason="called off")
    ledger.withdraw("X", reason="called off")
    assert [(row.status, row.factor, row.removed) for row in rows("actions")] == [
        ("announced", None, False),
        ("applied", "1/3", False),
        ("reversed", None, False),
        ("withdrawn", None, True),
    ]


def test_commits_have_their_time_people_and_hash(ledger, rows):
    ledger.record([trade(1)], actor="Zoë", reason='said "late" \\ twice')
    (row,), (commit,) = rows("commits"), ledger.commits()
    assert row == (1, commit.time, "Zoë", None, 'said "late" \\ twice', "record", "[]", commit.hash)


def test_after_a_porting_a_correction_is_due_from_the_former_clearer(ledger, rows):
    ledger.record([cleared_by("OLD"), cleared_by("NEW", start=EX), trade(10, seller=None)])
    ledger.record([price(LDT, 780), price(EX, 782)])
    ledger.close_day(LDT)
    ledger.record([fee("-25.004")], reason="late")
    closed = ledger.close_day(EX).commit
    of_the_ex_date = sorted(row for row in rows("dues") if row.business_date == EX)
    assert [row[3:] for row in of_the_ex_date] == [
        ("NEW", 2000, 0, 0, 2000, 2000, closed),
        ("OLD", 0, 0, Decimal("-25.004"), Decimal("-25.004"), -25, closed),
    ]
    statement = ledger.statement(EX, by="clearing-member")
    assert [(due.clearing_member, due.payable) for due in statement] == [
        ("NEW", 2000),
        ("OLD", -25),
    ]

    (commit,) = ledger.feed(after=closed - 1)
    (close,) = (event for event in commit.events if isinstance(event, events.DayClosed))
    from_the_feed = [
        tuple(getattr(due, name) for name in of_the_ex_date[0]._fields[:-1])
        for due in close.dues_by_party()
    ]
    assert sorted(from_the_feed) == [row[:-1] for row in of_the_ex_date]


def test_undoing_a_close_adds_opposite_rows_so_that_the_next_close_counts_once(ledger, rows):
    ledger.record([trade(1, seller=None), price(LDT, 780), price(EX, 780), fee(-100)])
    first, second = ledger.close_day(LDT).commit, ledger.close_day(EX).commit
    ledger.undo(second, reason="too early")
    undone = ledger.undo(first, reason="too early").commit
    again = ledger.close_day(LDT).commit
    assert [
        (row.commit_number, row.variation, row.cash)
        for row in rows("dues")
        if row.business_date == LDT
    ] == [
        (first, 100, -100),
        (undone, -100, 100),
        (again, 100, -100),
    ]


def test_a_closed_day_has_its_computed_funding_and_follows_later_changes(ledger, rows):
    def funding():
        return {
            key[3]: row.amount
            for key, row in current(rows("distributions"), "distributions").items()
        }

    ledger.record(
        [trade(10, CFD, MONDAY, price="730"), price(MONDAY, 730, CFD), price(LDT, 730, CFD)]
    )
    ledger.record([Rate(date=MONDAY, name="RODI", rate=5)])
    ledger.close_day(MONDAY)
    assert funding() == {}
    ledger.close_day(LDT)
    assert funding() == {"computed": Decimal("-0.1")}  # 730 * 5% / 365
    ledger.record([Rate(date=MONDAY, name="RODI", rate=6)], amend=True, reason="wrong")
    assert funding() == {"computed": Decimal("-0.12")}
    ledger.record(
        [Distribution(date=LDT, contract=CFD, amount="-0.2", type="funding")], reason="agreed"
    )
    assert funding() == {"recorded": Decimal("-0.2")}


@pytest.mark.parametrize(
    ("view", "condition"),
    [
        *((view, "account = 'A7'") for view in ("movements", "dues", "cash", "memberships")),
        *(
            (view, "business_date = '2022-03-17'")
            for view in ("movements", "dues", "cash", "prices", "distributions")
        ),
        ("prices", f"contract = '{FUTURE}'"),
        ("commits", "commit_number = 1"),
    ],
)
def test_a_query_for_one_account_or_one_day_searches_an_index_for_it(ledger, db, view, condition):
    ledger.record([trade(1, on=THURSDAY)])
    query = f"SELECT * FROM exdate_v1_{view} WHERE {condition}"
    wanted = condition.split()[-1]
    with closing(connect(db)) as connection:
        if db.startswith("sqlite"):
            plan = [row[-1] for row in connection.execute(f"EXPLAIN QUERY PLAN {query}")]
            scans = [step for step in plan if step.startswith("SCAN")]
            assert [
                step for step in scans if "undoing" not in step and "exdate_v1" not in step
            ] == []
            assert any(step.startswith("SEARCH") for step in plan)
            assert not any(step.endswith("(kind=?)") for step in plan)  # That reads a whole kind.
        else:
            connection.execute("SET enable_seqscan = off")  # The tables are too small to need any.
            plan = [line for (line,) in connection.execute(f"EXPLAIN {query}")]
            assert any("Index Cond" in line and wanted in line for line in plan), plan


def test_verify_reports_a_dropped_view_and_rebuild_makes_it_again(ledger, db):
    ledger.record([trade(1)])
    with closing(connect(db)) as connection:
        connection.execute("DROP VIEW exdate_v1_movements")
    assert "the view exdate_v1_movements is missing" in ledger.verify().problem
    ledger.rebuild()
    assert ledger.verify().ok
    assert len(view_rows(db, "movements")) == 2


def test_a_nul_in_a_files_name_does_not_break_the_view_of_commits(ledger, rows):
    name = "a\0b \\u0000 \\u0020n \\\0.csv"
    content = f"date,contract,price\n{LDT},{FUTURE},779\n"
    ledger.import_files(Upload(name, content), reason="as in \\u0000 and \\u0020n")

    (commit,) = rows("commits")
    assert [file["name"] for file in json.loads(commit.files)] == [name]
    assert commit.reason == "as in \\u0000 and \\u0020n"
