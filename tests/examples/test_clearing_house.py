"""The example host, on both databases. Each expected figure is worked out in a comment.

A contract is for 100 shares. The settlement prices are 775, 779, 755 and 757. The factor is
761.30 / 753.80 = 1.00995, so 100 contracts become 101, 200 become 202, and 300 become 303.
"""

import ast
import re
from collections import Counter
from decimal import Decimal
from pathlib import Path

import pytest
import sqlalchemy as sa
from exdate import Cash, ExdateError, Ledger, Membership, Price
from sqlalchemy.orm import Session

from examples.clearing_house import general_ledger
from examples.clearing_house.__main__ import (
    FUTURE,
    MEMBERSHIPS,
    MONDAY,
    THURSDAY,
    TUESDAY,
    WEDNESDAY,
    future_trade,
    main,
    receive,
    run_four_days,
)
from examples.clearing_house.daily_jobs import run_close
from examples.clearing_house.database import Confirmation, Posting, connect
from examples.clearing_house.trade_capture import book_trade

EXAMPLES = Path(__file__).parents[2] / "examples"
FIRST_TRADE = future_trade("T1", MONDAY, "ALPHA", "BETA", 100, "770")
# ALPHA gains 100 * (775 - 770) * 100, which the clearing house owes to its clearer.
MONDAYS_BOOKS = {"Clearing member CM1": -50_000, "Clearing member CM2": 50_000, "Variation": 0}


@pytest.fixture
def host(db):
    engine = connect(db.replace("postgresql://", "postgresql+psycopg://"))
    yield engine
    engine.dispose()


@pytest.fixture
def ledger(host):
    with Ledger.open(host, actor="ops") as ledger:
        ledger.record(MEMBERSHIPS)
        yield ledger


def price(day, figure):
    return Price(date=day, contract=FUTURE, price=figure, size=100)


def close_monday(host, ledger):
    receive(host, "M-1", FIRST_TRADE)
    run_close(ledger, MONDAY, [price(MONDAY, 775)])


def stored(host, table):
    with Session(host) as session:
        return session.scalars(sa.select(table)).all()


def owed_to_clearers(host, day):
    owed = Counter()
    for posting in stored(host, Posting):
        if posting.business_date == day and posting.ledger_account.startswith("Clearing member"):
            owed[posting.ledger_account.split()[-1]] -= posting.amount
    return dict(owed)


def test_each_day_is_posted_and_a_late_trade_is_paid_at_the_next_close(host):
    run_four_days(host)

    assert owed_to_clearers(host, MONDAY) == {"CM1": 50_000, "CM2": -50_000}
    # ALPHA: 100 * (779 - 775) * 100. GAMMA: 200 * (779 - 776) * 100.
    assert owed_to_clearers(host, TUESDAY) == {"CM1": 40_000, "CM2": -100_000, "CM3": 60_000}
    # For each 100 contracts held before the Ex-date: (101 * 755 - 100 * 779) * 100 = -164,500.
    assert owed_to_clearers(host, WEDNESDAY) == {"CM1": -164_500, "CM2": 493_500, "CM3": -329_000}
    # The late trade corrects ALPHA by 100 * (779 - 778) * 100 - 164,500 = -154,500.
    # Thursday's own variation is 200 for each contract: ALPHA has 202, BETA -303, GAMMA 101.
    assert owed_to_clearers(host, THURSDAY) == {"CM1": -114_100, "CM2": -60_600, "CM3": 174_700}
    corrections = [row for row in stored(host, Posting) if row.ledger_account == "Corrections"]
    assert {row.trading_account: row.amount for row in corrections} == {
        "ALPHA": -154_500,
        "GAMMA": 154_500,
    }
    # From first to last, a loss is what was paid for the contracts, less what they are worth.
    assert general_ledger.trial_balance(host) == {
        "Clearing member CM1": (100 * 770 + 100 * 778 - 202 * 757) * 100,
        "Clearing member CM2": (-100 * 770 - 200 * 776 + 303 * 757) * 100,
        "Clearing member CM3": (200 * 776 - 100 * 778 - 101 * 757) * 100,
        "Corrections": 0,
        "Variation": 0,
    }


def test_the_command_prints_what_the_readme_shows(capsys):
    main([])
    shown = re.search(r"(?s)```text\n(.*?)```", (EXAMPLES / "README.md").read_text())[1]
    assert capsys.readouterr().out == shown


def test_a_failure_of_the_hosts_row_takes_back_the_trade(host, ledger):
    receive(host, "M-1", FIRST_TRADE)
    with pytest.raises(sa.exc.IntegrityError):
        receive(host, "M-1", future_trade("T2", MONDAY, "ALPHA", "BETA", 7, "770"))
    assert [row.quantity for row in ledger.positions()] == [100, -100]


def test_a_rollback_takes_back_even_the_ledgers_first_write(host):
    with Session(host) as session:
        book_trade(session, "M-1", FIRST_TRADE)
        session.flush()
        session.rollback()
    with Ledger.open(host) as ledger:
        assert ledger.status().commit == 0
    assert stored(host, Confirmation) == []


def test_a_refused_trade_gets_no_confirmation(host):
    receive(host, "M-1", FIRST_TRADE)
    with pytest.raises(ExdateError, match="T1 is given again"):
        receive(host, "M-2", future_trade("T1", MONDAY, "ALPHA", "BETA", 7, "770"))
    assert [row.message_id for row in stored(host, Confirmation)] == ["M-1"]


def test_a_message_that_is_sent_again_is_booked_once(host, ledger):
    receive(host, "M-1", FIRST_TRADE)
    receive(host, "M-1", FIRST_TRADE)
    assert [row.quantity for row in ledger.positions()] == [100, -100]
    assert [(row.trade_id, row.commit_number) for row in stored(host, Confirmation)] == [("T1", 2)]


def test_a_follower_that_dies_in_a_close_neither_loses_nor_doubles_it(host, ledger):
    close_monday(host, ledger)

    def die_after_a_posting(connection, cursor, statement, *details):
        if statement.startswith("INSERT INTO postings"):
            raise RuntimeError("killed")

    sa.event.listen(host, "after_cursor_execute", die_after_a_posting)
    with pytest.raises(RuntimeError, match="killed"):
        general_ledger.catch_up(host)
    sa.event.remove(host, "after_cursor_execute", die_after_a_posting)
    assert stored(host, Posting) == []

    for _restart in range(2):
        restarted = connect(host.url.render_as_string(hide_password=False))
        general_ledger.catch_up(restarted)
        restarted.dispose()
        assert general_ledger.trial_balance(host) == MONDAYS_BOOKS


def test_a_second_follower_does_not_post_a_commit_again(host, ledger):
    close_monday(host, ledger)
    read_by_the_second = ledger.feed()
    general_ledger.catch_up(host)
    for commit in read_by_the_second:
        with Session(host) as session, session.begin():
            general_ledger.post_commit(session, commit)
    assert general_ledger.trial_balance(host) == MONDAYS_BOOKS


def test_a_correction_is_posted_to_the_clearer_of_the_corrected_day(host, ledger):
    close_monday(host, ledger)
    ledger.record([Membership(account="ALPHA", member="M1", clearing_member="CM3", start=TUESDAY)])
    ledger.record([price(MONDAY, 776)], amend=True, reason="Wrong price")
    run_close(ledger, TUESDAY, [price(TUESDAY, 779)])
    general_ledger.catch_up(host)
    # Monday's correction is 100 * (776 - 775) * 100. Tuesday's variation is 100 * 3 * 100.
    assert owed_to_clearers(host, TUESDAY) == {"CM1": 10_000, "CM2": -40_000, "CM3": 30_000}


def test_a_part_of_a_cent_is_posted_as_rounding(host, ledger):
    ledger.record([Cash(cash_id="F1", date=MONDAY, account="ALPHA", amount="-12.504", type="fee")])
    close_monday(host, ledger)
    general_ledger.catch_up(host)
    # ALPHA is due 50,000 - 12.504 = 49,987.496, and is paid 49,987.50.
    assert general_ledger.trial_balance(host) == MONDAYS_BOOKS | {
        "Cash": Decimal("-12.504"),
        "Clearing member CM1": Decimal("-49987.50"),
        "Rounding": Decimal("0.004"),
    }


def test_the_example_imports_only_public_modules():
    imported = set()
    for module in EXAMPLES.rglob("*.py"):
        for node in ast.walk(ast.parse(module.read_text())):
            if isinstance(node, ast.ImportFrom):
                imported.add(node.module or "")
            elif isinstance(node, ast.Import):
                imported.update(alias.name for alias in node.names)
    from_exdate = {name for name in imported if name.startswith("exdate")}
    assert from_exdate <= {"exdate", "exdate.events", "exdate.results"}
