"""The SQL of docs/analyst/analytics.md, and the ledger's own answers to the same questions.

The tests, `make spark` and the benchmark all run the page's own text.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

from exdate import Ledger
from exdate.projections.data_model.definition import MODEL_TABLES

_PAGE = Path(__file__).parents[1] / "docs/analyst/analytics.md"
QUERIES = dict(re.findall(r'(?ms)^```sql title="(\w+)\.sql"\n(.*?)^```$', _PAGE.read_text()))
YEAR = (date(2022, 1, 1), date(2022, 12, 31))  # The one that the page asks about.

Rows = list[tuple[Any, ...]]


def duckdb_on(folder: Path) -> Any:
    """Return a DuckDB connection in which an export's folders have the names of the views."""
    import duckdb

    connection = duckdb.connect()
    for table in MODEL_TABLES:
        connection.sql(f"CREATE VIEW {table.view_name} AS FROM '{folder}/{table.name}/*.parquet'")
    return connection


def disagreements(ledger: Ledger, run: Callable[[str], Rows]) -> Iterator[str]:
    """Run every query of the page with `run`, and describe each answer that is not the ledger's."""
    run(QUERIES["daily_positions"])
    queries = QUERIES | {"daily_positions": "SELECT * FROM daily_positions"}
    for name, query in queries.items():
        expected = _ANSWERS[name](ledger)
        found = run(query)
        if not expected:
            yield f"{name}: the ledger has no rows, so nothing was compared"
        elif len(found) != len(expected) or set(found) != set(expected):
            yield f"{name}: {len(found)} rows against the ledger's {len(expected)}, or other rows"


def closed_days(ledger: Ledger) -> list[date]:
    commands = (commit.command.split() for commit in ledger.commits(limit=10**6))
    return sorted(date.fromisoformat(words[1]) for words in commands if words[0] == "close-day")


def large_holders(ledger: Ledger, days: list[date] | None = None) -> Rows:
    """Ask the ledger day by day."""
    first, last = YEAR
    return [
        (day, row.contract, row.holder, row.quantity, row.open_interest)
        for day in days or closed_days(ledger)
        if first <= day <= last
        for row in ledger.large_positions(5, as_of=day)
    ]


def _positions(ledger: Ledger) -> Rows:
    rows = ledger.positions(as_of="2022-03-16", known_at=5)
    return [(row.account, row.contract, row.quantity) for row in rows]


def _daily_positions(ledger: Ledger) -> Rows:
    return [
        (day, row.account, row.contract, row.quantity)
        for day in closed_days(ledger)
        for row in ledger.positions(as_of=day)
    ]


def _monthly_dues(ledger: Ledger) -> Rows:
    days = closed_days(ledger)
    dues = defaultdict(list)
    for row in ledger.statement(days[0], to=days[-1], by="clearing-member"):
        dues[row.date.replace(day=1), row.clearing_member].append(row)
    return [
        (*key, sum(row.due for row in rows), sum((row.payable for row in rows), Decimal(0)))
        for key, rows in dues.items()
    ]


def _current_prices(ledger: Ledger) -> Rows:
    return [(row.date, row.contract, row.price) for row in ledger.prices()]


_ANSWERS: dict[str, Callable[[Ledger], Rows]] = {
    "positions": _positions,
    "daily_positions": _daily_positions,
    "large_holders": large_holders,
    "monthly_dues": _monthly_dues,
    "current_prices": _current_prices,
}
