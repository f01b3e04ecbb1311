"""A primary whose synchronous standby is down.

No write may report success then, not even a repeat that only finds its first commit in the log.
"""

# ruff: noqa: F811 - The fixtures `primary` and `standby` are imported.

import inspect
import threading
from contextlib import contextmanager
from functools import partial

import psycopg
import pytest
from exdate import ExdateError, Ledger
from exdate.adapters.store import schema
from exdate.operations import WRITES as CATALOGUED_WRITES
from exdate.sql.postgresql.durability import RequiredStandbys

from tests.book import refused, trade
from tests.promises.every_write import (
    FUTURE,
    MONDAY,
    STATEMENTS,
    WRITES,
    Holding,
    prepare,
    split,
    write,
    write_input_files,
)
from tests.server.serving import TRADE, client
from tests.sql.test_failover import configure, cut_off, frozen, primary, sql, standby, until  # noqa: F401
from tests.sql.test_postgresql import behind_pgbouncer

pytestmark = pytest.mark.slow

CANCEL_WAITS = "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event = 'SyncRep'"
PROPOSABLE_WRITES = WRITES | {
    "revise": write("revise", "BHG", split("BHG", resultant=3)),
    "record_statement": write(
        "record_statement", [Holding("A", FUTURE, 8)], as_of=MONDAY, account="A"
    ),
}


@contextmanager
def no_standby_confirms(primary):
    """Require a standby that is not there, and cut each wait for it short, as a restart would."""
    is_over = threading.Event()

    def cancel_waits():
        with psycopg.connect(primary.url(), autocommit=True) as admin:
            while not is_over.wait(0.005):
                admin.execute(CANCEL_WAITS)

    configure(primary, "synchronous_standby_names", "absent")
    canceller = threading.Thread(target=cancel_waits)
    canceller.start()
    try:
        yield
    finally:
        is_over.set()
        canceller.join()


def outcome(call):
    """Return the code with which a call is refused, or "success"."""
    try:
        call()
    except ExdateError as error:
        return error.code
    return "success"


class Spy:
    """Passes calls on to a ledger, and notes which methods were called."""

    def __init__(self, ledger):
        self.ledger = ledger
        self.called = set()

    def __getattr__(self, name):
        self.called.add(name)
        return getattr(self.ledger, name)


def methods_that_write():
    """Return the names of the ledger's writes. Each of them, and nothing else, has a dry run."""
    methods = inspect.getmembers(Ledger, inspect.isfunction)
    return {name for name, method in methods if "dry_run" in inspect.signature(method).parameters}


def test_no_write_and_no_repeat_succeeds_until_the_standby_has_it(primary, folder):
    write_input_files(folder)
    with Ledger.open(primary.url(), actor="ops") as opened:
        prepare(opened)
        ledger = Spy(opened)
        outcomes = {}

        def try_twice(name, call):
            outcomes[name] = outcome(call)
            outcomes[f"{name}, repeated"] = outcome(call)

        with no_standby_confirms(primary):
            for name, call in (PROPOSABLE_WRITES | STATEMENTS).items():
                call = partial(call, ledger, reason="why")
                if name in PROPOSABLE_WRITES:
                    try_twice(
                        f"{name} proposed", partial(call, propose=True, request_id=f"{name}?")
                    )
                try_twice(f"{name} with an id", partial(call, request_id=name))
                outcomes[f"{name} with no id"] = outcome(call)
                if name in PROPOSABLE_WRITES:
                    outcomes[f"{name} proposed with no id"] = outcome(partial(call, propose=True))

            for decision in ("approve", "reject"):
                for request_id in (decision, None):
                    outcome(partial(opened.record, [trade(1)], propose=True, reason="why"))
                    number = opened.status().commit
                    options = {"actor": "checker", "reason": "why", "request_id": request_id}
                    decide = partial(getattr(ledger, decision), number, **options)
                    try_twice(f"{decision} with the id {request_id}", decide)

            for request_id in ("batch", None):
                options = {"batch": True, "reason": "why", "request_id": request_id}
                try_twice(f"batch, id {request_id}", partial(ledger.record, [trade(1)], **options))

            try_twice("rebuild", ledger.rebuild)
            opened.backup("copy.db")
            try_twice("restore", partial(ledger.restore, "copy.db"))

    assert {name: code for name, code in outcomes.items() if code != "outcome_unknown"} == {}
    assert methods_that_write() - ledger.called == set()
    catalogued = {name.replace("-", "_") for name in CATALOGUED_WRITES}
    assert catalogued - methods_that_write() == {"import"}  # Its method is `import_files`.


@pytest.mark.parametrize("request_id", [None, "first"])
def test_a_repeat_that_upgrades_nothing_still_waits_for_the_standby(primary, request_id):
    with Ledger.open(primary.url()) as ledger:
        record = partial(ledger.record, [trade(1)], request_id=request_id)
        record()
        sql(primary, f"UPDATE exdate_head SET format = {schema.FORMAT - 1}")
        with no_standby_confirms(primary):
            assert outcome(record) == "outcome_unknown"
            assert outcome(partial(record, dry_run=True)) == "success"
        assert ledger.status().format_version == schema.FORMAT - 1


def test_an_approval_repeated_after_a_restart_succeeds_only_once_the_standby_has_it(
    primary, standby
):
    (source,) = sql(standby, "SHOW primary_conninfo")[0]
    with Ledger.open(primary.url(), actor="checker", timeout=1) as ledger:
        number = ledger.record([trade(10)], propose=True, actor="desk").proposal
        approve = partial(ledger.approve, number, request_id="approval")
        cut_off(standby)
        configure(primary, "synchronous_standby_names", "*")
        assert outcome(approve) == "outcome_unknown"
        primary.run("pg_ctl", "restart", "--mode=fast", "-l", f"{primary.folder}/log")
        configure(primary, "synchronous_standby_names", "*")  # Lets its processes take that in.
        assert outcome(approve) == "outcome_unknown"

    configure(standby, "primary_conninfo", source)
    with Ledger.open(primary.url(), actor="checker") as ledger:
        ledger.approve(number, request_id="approval")
        head = ledger.status().hash
    primary.run("pg_ctl", "stop", "--mode=immediate")
    standby.run("pg_ctl", "promote")
    with Ledger.open(standby.url()) as promoted:
        assert promoted.status().hash == head
        assert promoted.status().commit == number + 1


def as_an_ordinary_role(server):
    """Return a URL for a role that may use the ledger, and sees little of the server's state."""
    sql(server, "CREATE ROLE clerk LOGIN; GRANT ALL ON ALL TABLES IN SCHEMA public TO clerk")
    return server.url().replace("postgres@", "clerk@")


def test_health_and_a_retry_say_that_the_standby_is_down(primary, standby, folder):
    (source,) = sql(standby, "SHOW primary_conninfo")[0]
    configure(primary, "synchronous_standby_names", 'ANY 1 ("WalReceiver", london)')
    configure(standby, "synchronous_standby_names", "london")
    with (
        Ledger.open(as_an_ordinary_role(primary), timeout=0) as ledger,
        Ledger.open(standby.url()) as replica,
    ):
        api = client(ledger, folder / "tokens.toml", role="writer")
        assert api.get("/health").status_code == 200

        cut_off(standby)
        until(ledger.is_standby_down)  # No write has been tried yet.
        health = api.get("/health")
        assert health.status_code == 503
        assert "synchronous standby" in health.text
        assert not any(name in health.text for name in ("london", "clerk", str(primary.port)))
        assert not replica.is_standby_down()

        with refused("synchronous standby") as first_try:
            ledger.record([trade(1)])
        assert first_try.value.code == "outcome_unknown"
        with refused("synchronous standby") as retry:
            ledger.record([trade(1)])
        assert retry.value.code == "busy"
        assert "another writer" not in str(retry.value)
        over_http = api.post("/v1/records", json={"trades": [TRADE]})
        assert over_http.status_code == 503
        assert "synchronous standby" in over_http.json()["message"]

        configure(standby, "primary_conninfo", source)
        until(lambda: api.get("/health").status_code == 200)


def test_a_standby_that_is_connected_but_frozen_counts_as_down(primary, standby):
    configure(primary, "synchronous_standby_names", "*")
    ((receiver,),) = sql(standby, "SELECT pid FROM pg_stat_wal_receiver")
    with Ledger.open(as_an_ordinary_role(primary), timeout=0) as ledger, frozen([receiver]):
        assert outcome(lambda: ledger.record([trade(1)])) == "outcome_unknown"
        until(ledger.is_standby_down)


def test_behind_pgbouncer_a_write_gives_up_on_a_standby_that_is_down(primary):
    with behind_pgbouncer(primary.url(), pool_size=4) as url, Ledger.open(url, timeout=0) as ledger:
        ledger.record([trade(1)])
        configure(primary, "synchronous_standby_names", "absent")
        assert ledger.is_standby_down()
        for code in ("outcome_unknown", "busy"):
            with refused("synchronous standby") as caught:
                ledger.record([trade(1)])
            assert caught.value.code == code


def test_no_standby_is_reported_where_commits_do_not_wait_or_the_role_cannot_tell(primary):
    clerks_url = as_an_ordinary_role(primary)
    sql(primary, "REVOKE SELECT ON pg_stat_replication FROM PUBLIC")
    configure(primary, "synchronous_standby_names", "absent")
    for url in (clerks_url, f"{primary.url()}&options=-csynchronous_commit%3Dlocal", ":memory:"):
        with Ledger.open(url) as ledger:
            assert ledger.is_standby_down() is False


@pytest.mark.parametrize(
    ("setting", "connected", "are_enough"),
    [
        ("a, b", ["B"], True),
        ("a, b", ["c"], False),
        ("*", [], False),
        ("first, any", ["any"], True),
        ("2 (a, b, c)", ["a", "d"], False),
        ("FIRST 2(*)", ["x", "y"], True),
        ('any 2 ("a, ""b""", "15/main")', ['a, "b"', "15/main"], True),
    ],
)
def test_the_setting_says_how_many_standbys_must_be_connected(setting, connected, are_enough):
    assert RequiredStandbys.parse(setting).are_among(connected) is are_enough
