"""The SQL of docs/analyst/analytics.md gives the ledger's own answers."""

from contextlib import closing

import pytest
from exdate import Ledger

from benchmarks.manual_queries import disagreements, duckdb_on
from tests.published import connect, live_two_months


def runner(connection):
    def run(sql):
        cursor = connection.execute(sql)
        return cursor.fetchall() if cursor.description else []

    return run


@pytest.mark.slow
def test_on_an_export_by_duckdb(tmp_path):
    with Ledger.open(":memory:", actor="ops") as ledger:
        live_two_months(ledger, tmp_path)
        assert list(disagreements(ledger, runner(duckdb_on(tmp_path)))) == []


def test_on_the_views_of_postgresql(new_postgresql):
    url = new_postgresql()
    with Ledger.open(url, actor="ops") as ledger, closing(connect(url)) as connection:
        live_two_months(ledger)
        assert list(disagreements(ledger, runner(connection))) == []
