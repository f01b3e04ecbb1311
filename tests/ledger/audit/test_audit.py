"""Verify, rebuild, replay and backup, on sound ledgers and on edited ones."""

from datetime import UTC, datetime

import pytest
import sqlalchemy as sa
from exdate import Ledger, Membership, Price
from exdate.adapters.store.mapper import MAPPER
from exdate.projections.tables import in_format, metadata

from tests.book import EX, EXPIRY, FUTURE, agl, call, refused, run, trade
from tests.conftest import DROP_VIEWS


@pytest.fixture
def ledger(db, request):
    """Commits: 1 import (events 1-8), 2 announce (9-10), 3 apply (11-18), 4 late trade, 5 expire.

    The clock is in the year of the trades, so that the import records one year of the calendar.
    """
    ledger = Ledger.open(db, actor="ops", clock=lambda: datetime(2022, 7, 1, tzinfo=UTC))
    request.addfinalizer(ledger.close)
    member = Membership(account="A", member="M", clearing_member="C")
    ledger.record(
        [
            trade(100, id="T1"),
            trade(40, call(777), id="T2"),
            member,
            Price(date=EXPIRY, contract=FUTURE, price=1),
        ]
    )
    run(ledger, agl())
    ledger.record([trade(20, call(777), id="T3")], reason="late")
    ledger.expire(EXPIRY)
    return ledger


def edit(old, new, where):
    return (
        f"UPDATE exdate_events SET state = replace(state, '{old}', '{new}') WHERE {where}".replace(
            ":", r"\:"
        )
    )


def test_the_log_refuses_update_and_delete(ledger, engine):
    statements = ["UPDATE exdate_events SET topic = 'x'", "DELETE FROM exdate_events WHERE id = 1"]
    for sql in statements + ["TRUNCATE exdate_events"] * (engine.dialect.name == "postgresql"):
        with pytest.raises(sa.exc.DBAPIError, match="append-only"), engine.begin() as connection:
            connection.exec_driver_sql(sql)


@pytest.mark.parametrize(
    ("statements", "bad"),
    [
        ([edit('"quantity":100', '"quantity":10', "id = 3")], 1),
        ([edit("ops", "someone", "id = 10")], 2),
        ([edit('"hash":"', '"hash": "', "id = 10")], 2),
        (["UPDATE exdate_events SET state = 'not JSON' WHERE id = 11"], 3),
        (["UPDATE exdate_events SET topic = 'os.system' WHERE id = 9"], 2),
        (["UPDATE exdate_events SET originator_version = 7 WHERE id = 9"], 2),
        (["DELETE FROM exdate_events WHERE id = 12"], 3),
        (["DELETE FROM exdate_events WHERE id IN (9, 10)"], 2),
        (
            [
                f"UPDATE exdate_events SET id = {to} WHERE id = {id}"
                for id, to in ((3, 0), (4, 3), (0, 4))
            ],
            1,
        ),
        (["DELETE FROM exdate_events WHERE id = (SELECT max(id) FROM exdate_events)"], 5),
        (["DELETE FROM exdate_events WHERE id > 18"], 4),
        (["INSERT INTO exdate_events SELECT max(id) + 1, 'x', 1, 'x', '{}' FROM exdate_events"], 6),
        (["INSERT INTO exdate_events VALUES (-1, 'x', 1, 'x', '{}')"], 1),
        (["UPDATE exdate_head SET commit_hash = 'x'"], 5),
    ],
)
def test_verify_names_the_first_bad_commit_and_nothing_launders_it(
    ledger, tamper, tmp_path, statements, bad
):
    tamper(*statements)
    verdict = ledger.verify()
    assert (verdict.ok, verdict.bad_commit) == (False, bad)
    with refused(f"commit {bad} is damaged"):
        ledger.rebuild()
    with refused(f"commit {bad} is damaged"):
        ledger.backup(tmp_path / "copy.db")
    assert not list(tmp_path.glob("*copy*")) + list(tmp_path.glob(".exdate*"))


@pytest.mark.parametrize(
    "sql",
    [
        "UPDATE exdate_positions SET quantity = quantity + 1 WHERE account = 'A'",
        "UPDATE exdate_movements SET date = '2022-03-01' WHERE reference = 'T1'",
        "UPDATE exdate_movements SET known_until = 4 WHERE reference = 'T1'",
        "UPDATE exdate_movements SET quantity = -quantity WHERE reference = 'T1'",
        "INSERT INTO exdate_expiries VALUES (9, '2030-01-01', 1, 99)",
        "DROP TABLE exdate_prices",
        *(f"DELETE FROM {table.name}" for table in in_format(1)),
    ],
)
def test_an_edited_read_table_fails_verify_until_it_is_rebuilt(ledger, tamper, sql):
    answers = [ledger.positions(as_of=EX, known_at=n) for n in range(6)], ledger.status()
    tamper(sql)
    assert "rebuild" in ledger.verify().problem
    ledger.rebuild(dry_run=True)
    assert not ledger.verify().ok
    calls = []
    done = ledger.rebuild(progress=lambda *call: calls.append(call))
    assert ledger.verify() == done
    assert calls[-1] == (done.events, done.events)
    assert answers == ([ledger.positions(as_of=EX, known_at=n) for n in range(6)], ledger.status())


def test_nothing_is_written_on_a_log_whose_end_was_cut_off(ledger, tamper):
    tamper("DELETE FROM exdate_events WHERE id > 18")
    with refused("commit 5 is missing"):
        ledger.record([trade(1)])


def test_only_a_hash_kept_elsewhere_shows_a_careful_truncation(ledger, tamper):
    third, kept = ledger.status(known_at=3), ledger.status().hash
    assert ledger.verify(head=third.hash.upper()).ok
    time = third.time.isoformat().replace(":", r"\:")
    tamper(
        "DELETE FROM exdate_events WHERE id > 18",
        f"UPDATE exdate_head SET commit_number = 3, commit_hash = '{third.hash}', commit_time = '{time}'",
    )
    ledger.rebuild()
    assert ledger.verify().ok
    assert kept in ledger.verify(head=kept).problem
    with refused("64"):
        ledger.verify(head="abc")


def test_an_unreadable_event_under_a_good_hash_fails_verify(db, monkeypatch):
    with Ledger.open(db) as ledger:
        ledger.record([trade(1)])
        to_rows = MAPPER.to_rows

        def from_the_future(events, first):
            return [
                (
                    *heading,
                    state.replace('"schema":1', '"schema":2') if "traded" in heading[-1] else state,
                )
                for *heading, state in to_rows(events, first)
            ]

        monkeypatch.setattr(MAPPER, "to_rows", from_the_future)
        ledger.record([trade(1)])
        verdict = ledger.verify()
        assert verdict.bad_commit == 2
        assert "newer" in verdict.problem
        with refused("newer", ledger=ledger):
            ledger.rebuild()


def test_replay_needs_no_read_table_and_answers_for_any_commit(ledger, tamper):
    tamper(*(f"DROP TABLE {name}" for name in metadata.tables))
    now, then = ledger.replay(EX), ledger.replay(EX, known_at=3)
    assert now.ok is True
    assert then.ok is True
    assert now.compared == 6
    assert [r.adjustments[0].totals[1].long_after for r in (then, now)] == [40, 61]
    assert {(m.commit, m.reason) for m in now.restatements} == {(4, "late")}
    assert then.restatements == ()
    assert ledger.replay(EX, known_at=2).actions[0].status == "announced"
    assert [c.long for c in ledger.replay(EXPIRY).expiries] == [101, 61]


@pytest.mark.parametrize(
    ("sql", "day", "words"),
    [
        (edit('"quantity":1,', '"quantity":2,', "topic LIKE '%added'"), EX, ["+2", "+1"]),
        (edit('"quantity":100,', '"quantity":10,', "topic LIKE '%traded'"), EX, ["+1"]),
        (edit('"factor":"1.00995"', '"factor":"1.01"', "id = 11"), EX, ["1.01", "1.00995"]),
        (edit('"close":"779"', '"close":"20"', "id = 11"), EX, ["reach the close"]),
        (edit("7.49885", "7.5", "id = 9"), EX, ["7.5", "7.49885"]),
        (edit('"quantity":-40', '"quantity":-4', "topic LIKE '%restated'"), EX, ["-4 "]),
        ("DELETE FROM exdate_events WHERE topic LIKE '%added'", EX, ["+1"]),
        (edit('"price":"1"', '"price":"2"', "topic LIKE '%price%'"), EXPIRY, ["at 1", "at 2"]),
    ],
)
def test_replay_shows_what_does_not_follow_from_the_log(ledger, tamper, sql, day, words):
    tamper(sql)
    replay = ledger.replay(day)
    assert not replay.ok
    assert all(word in str(replay.differences[0]) for word in words), replay.differences


def test_a_backup_restores_into_any_empty_database_with_the_same_head(
    ledger, tmp_path, new_postgresql
):
    copy = tmp_path / "copy.db"
    assert ledger.backup(copy) == ledger.verify()
    with refused("exists already"):
        ledger.backup(copy)
    with Ledger.open(copy) as backup, Ledger.open(new_postgresql()) as grown:
        grown.restore(copy, dry_run=True)
        assert grown.status().commit == 0
        assert grown.restore(copy) == grown.restore(copy) == grown.verify() == backup.verify()
        assert grown.positions(as_of=EX, known_at=3) == ledger.positions(as_of=EX, known_at=3)
        assert grown.record([trade(1)]).commit == 6
        with refused("another ledger", ledger=grown):
            grown.restore(copy)


def test_a_sound_ledger_is_verified_in_one_pass(ledger):
    ledger.cancel("T1", reason="a test")
    calls = []
    assert ledger.verify(progress=lambda *call: calls.append(call)).ok
    assert len(calls) == 1


def test_a_value_that_only_prints_alike_fails_verify(ledger, tamper, engine):
    if engine.dialect.name != "sqlite":
        pytest.skip("only SQLite lets a column hold another type")
    tamper("UPDATE exdate_movements SET date = CAST(date AS BLOB) WHERE reference = 'T1'")
    assert "exdate_movements has" in ledger.verify().problem


@pytest.mark.parametrize("change", ["a null", "a type"])
def test_a_column_that_was_redefined_fails_verify(ledger, engine, change):
    name, nulled = "exdate_movements", "SET known_until = NULL WHERE reference = 'T3'"
    columns = ", ".join(metadata.tables[name].columns.keys())
    if change == "a type":
        columns = columns.replace("known_until", "CAST(known_until AS TEXT) AS known_until")
    with engine.begin() as connection:
        for sql in (
            f"CREATE TABLE loose AS SELECT {columns} FROM {name}",
            *DROP_VIEWS,
            f"DROP TABLE {name}",
            f"ALTER TABLE loose RENAME TO {name}",
            *[f"UPDATE {name} {nulled}"] * (change == "a null"),
        ):
            connection.exec_driver_sql(sql)
    assert f"{name} has" in ledger.verify().problem


def test_a_format_that_was_set_back_fails_verify_until_it_is_rebuilt(ledger, tamper):
    ledger.close_day(EX, insist=True, reason="it has no prices")
    closed = ledger.statement(EX), ledger.status()
    tamper("UPDATE exdate_head SET format = 1")
    assert "says format 1" in ledger.verify().problem
    assert ledger.rebuild() == ledger.verify()
    assert (ledger.statement(EX), ledger.status()) == closed
