"""Stored events keep the digests and the bytes that release 1.1.0 (commit 1c83099) gave them.

A correction is recognised, when it is sent again, by a digest of its legs in words. And for speed,
some readers search an event's JSON for bytes without decoding it, so they depend on the order of
its fields and on its spacing.
"""

import json
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest
from exdate import Amend, Balance, Cancel, Exercise, Ledger, Price, Transfer, events

from tests.promises.every_write import (
    CALL,
    FUTURE,
    MONDAY,
    TUESDAY,
    WRITES,
    prepare,
    trade,
    write_input_files,
)

TRADE = trade("E1", price="100.50")
TRANSFER = Transfer(
    transfer_id="E1", date=TUESDAY, contract=FUTURE, quantity=4, from_account="A", to_account="C"
)
GIVE_UP = replace(TRANSFER, price="100", gives_up="T1")
EXERCISE = Exercise(exercise_id="E1", date=TUESDAY, account="A", contract=CALL, quantity=4)
ASSIGNMENT = replace(EXERCISE, account="B", quantity=-4)
BALANCE = Balance(date=TUESDAY, account="D", contract=FUTURE, quantity=4, price="100")


@pytest.fixture
def ledger(folder):
    with Ledger.open("ledger.db", actor="ops") as ledger:
        yield ledger


def select(sql, *parameters):
    with closing(sqlite3.connect("ledger.db")) as connection:
        return connection.execute(sql, parameters).fetchall()


def last_state(event_type):
    """Return the stored JSON of the latest event of a type."""
    rows = select("SELECT state FROM exdate_events WHERE topic = ? ORDER BY id", event_type.TOPIC)
    return rows[-1][0]


def digest_of(ledger, entry, correction):
    """Record an entry and then a correction of it, and return the digest that is noted."""
    ledger.record([trade("T1"), trade("T2", CALL), entry])
    receipt = ledger.record([correction], reason="typo")
    (commit,) = ledger.feed(after=receipt.commit - 1)
    (noted,) = (event for event in commit.events if isinstance(event, events.CorrectionNoted))
    return noted.digest


@pytest.mark.parametrize(
    ("entry", "digest"),
    [
        pytest.param(TRADE, "f3c4b1f400dbed1d", id="trade"),
        pytest.param(replace(TRADE, seller=None), "7382d69c1c423842", id="one side of a trade"),
        pytest.param(TRANSFER, "d4e1afc15619a9fa", id="transfer"),
        pytest.param(GIVE_UP, "5db551078e5c2b51", id="give-up"),
        pytest.param(EXERCISE, "eaf3586dc5467e0c", id="exercise"),
        pytest.param(BALANCE, "7c53b65be47bfc1a", id="balance"),
    ],
)
def test_an_amendment_keeps_its_digest(ledger, entry, digest):
    amendment = Amend(replace(entry, quantity=3), report_id="R1")
    assert digest_of(ledger, entry, amendment) == digest


@pytest.mark.parametrize(
    ("entry", "digest"),
    [
        pytest.param(TRADE, "086a4215a467b09f", id="trade"),
        pytest.param(TRANSFER, "53046d23b84ec71f", id="transfer"),
        pytest.param(GIVE_UP, "b20b291953060661", id="give-up"),
        pytest.param(EXERCISE, "20a91e401c345ed2", id="exercise"),
        pytest.param(ASSIGNMENT, "d723a4de7bf415df", id="assignment"),
    ],
)
def test_a_cancellation_with_details_keeps_its_digest(ledger, entry, digest):
    assert digest_of(ledger, entry, Cancel("E1", entry=entry, report_id="R1")) == digest


@pytest.mark.parametrize("entry", [TRADE, TRANSFER, GIVE_UP, EXERCISE])
def test_a_cancellation_by_id_alone_keeps_its_digest(ledger, entry):
    cancellation = Cancel("E1", kind=entry.kind, report_id="R1")
    assert digest_of(ledger, entry, cancellation) == "19766ed6ccb2f4a3"


def test_a_trade_is_stored_as_it_was(ledger):
    ledger.record([replace(TRADE, seller=None)])
    assert (
        last_state(events.Traded)
        == '{"schema":1,"version":1,"account":"A","contract":"15JUN22 SOL PHY","date":"2022-03-15","quantity":10,"price":"100.5","reference":"E1"}'
    )


def test_the_first_date_in_any_movement_is_its_business_date(ledger, folder):
    """Replay takes the ten bytes after the first `"date":"` as a movement's date."""
    write_input_files(folder)
    prepare(ledger)
    for write in WRITES.values():
        write(ledger, reason="why")
    rows = select("SELECT topic, state FROM exdate_events WHERE originator_id LIKE 'position:%'")
    assert len({topic for topic, _ in rows}) == 16
    for _, state in rows:
        assert state.partition('"date":"')[2][:10] == json.loads(state)["date"]


def close_monday(ledger):
    """Close a day on which nothing is due, and return the close's commit number."""
    price = Price(date=MONDAY, contract=FUTURE, price="100", size=100)
    ledger.record([trade("T1", on=MONDAY), price])
    return ledger.close_day(MONDAY).commit


def test_a_close_has_its_date_in_its_first_hundred_bytes(ledger):
    """Replay finds a day's close by that date."""
    close_monday(ledger)
    assert (
        last_state(events.DayClosed)[:100]
        == '{"schema":1,"version":1,"date":"2022-03-14","previous":"2022-03-11","dues":[{"account":"A","member":'
    )


def test_an_undone_close_has_its_date_in_its_first_hundred_bytes(ledger):
    """Replay sees by that date that the day's close no longer counts."""
    ledger.undo(close_monday(ledger), reason="too early")
    assert last_state(events.CloseUndone) == '{"schema":1,"version":2,"date":"2022-03-14"}'


def test_a_correction_that_leaves_a_variation_unknown_stores_a_null_after(ledger):
    """`check` finds such corrections by the bytes `"after":null`."""
    close_monday(ledger)
    unpriced = replace(trade("T2", CALL, on=MONDAY), seller=None)
    ledger.record([unpriced], reason="late")
    assert (
        last_state(events.ClosedDaysCorrected)
        == '{"schema":1,"version":1,"closed_through":"2022-03-14","moved":[{"date":"2022-03-14","account":"A","contract":"15JUN22 SOL PHY 90C","before":"0","after":null,"amount":"0","commit":3,"cause":"variation","party":{"member":null,"clearing_member":null}}],"reached":[["2022-03-14","SOL"]]}'
    )


@pytest.mark.parametrize(
    ("settings", "market"),
    [
        ({"strict": True}, '{"strict": true}'),
        ({"approval": ["cancel"]}, '{"approval": ["cancel"]}'),
    ],
)
def test_the_settings_name_approval_only_if_some_write_needs_it(ledger, settings, market):
    """The read table omits a setting at its default, so `verify` agrees with older ledgers."""
    ledger.configure(settings)
    assert select("SELECT market FROM exdate_settings") == [(market,)]
