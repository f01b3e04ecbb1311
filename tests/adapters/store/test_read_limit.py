"""Long queries on a host's threads leave connections free for writes."""

from concurrent.futures import ThreadPoolExecutor

import pytest
import sqlalchemy as sa
from exdate import Ledger, StorageError
from exdate.adapters.store.read_limit import with_priority

from tests.book import trade
from tests.long_reads import LongReads, wait_until
from tests.server.serving import SAMPLE


def test_a_write_has_a_connection_however_many_queries_run(new_postgresql):
    long_reads = LongReads()
    with (
        Ledger.open(new_postgresql(), on_sql=long_reads.on_sql, timeout=0.5) as ledger,
        ThreadPoolExecutor(12) as pool,
    ):
        ledger.record([trade(1)])
        try:
            queries = [pool.submit(long_reads.prolonged(ledger.verify)) for _ in range(12)]
            wait_until(lambda: long_reads.started == 8 and sum(q.done() for q in queries) == 4)

            assert {query.exception().code for query in queries if query.done()} == {"busy"}
            assert ledger.record([trade(2)], request_id="R1").commit == 2
            assert ledger.record([trade(3)], request_id="R2", propose=True).commit == 3
            assert ledger.approve(3, actor="second").commit == 4
            assert ledger.import_files(SAMPLE / "accounts.csv").commit == 5
            assert with_priority(ledger.status).commit == 5
        finally:
            long_reads.end()
        assert sum(query.exception() is None for query in queries) == 8
        assert ledger.status().commit == 5


def test_all_the_ledgers_on_a_hosts_engine_leave_room_for_a_write(db):
    url = db.replace("postgresql://", "postgresql+psycopg://")
    engine = sa.create_engine(url, pool_size=2, max_overflow=2, pool_timeout=0.1)
    long_reads = LongReads()
    ledgers = [Ledger.open(engine, on_sql=long_reads.on_sql) for _ in range(3)]
    with Ledger.open(db) as creator:  # On SQLite, this turns on write-ahead logging.
        creator.record([trade(1)])
    with ThreadPoolExecutor(2) as pool:
        try:
            for ledger in ledgers[:2]:
                pool.submit(long_reads.prolonged(ledger.verify))
            wait_until(lambda: long_reads.started == 2)

            with pytest.raises(StorageError):
                ledgers[2].status()
            assert ledgers[2].record([trade(2)]).commit == 2
        finally:
            long_reads.end()
    engine.dispose()
