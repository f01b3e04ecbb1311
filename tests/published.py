"""Reading the published data model as its users do: from the views, and from an export by DuckDB."""

import random
import sqlite3
from collections import Counter, namedtuple
from contextlib import closing
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import sqlalchemy as sa
from exdate import Cash, Distribution, Membership
from exdate.projections.data_model.definition import MODEL_TABLES, ColumnType

from tests.book import agl, book, price, run, trade

TABLES = {table.name: table for table in MODEL_TABLES}
_ROW_TYPES = {
    name: namedtuple(name, [column.name for column in table.columns])
    for name, table in TABLES.items()
}
# SQLite has only text and integers.
_FROM_SQLITE = {
    ColumnType.BOOLEAN: bool,
    ColumnType.DATE: date.fromisoformat,
    ColumnType.TIME: datetime.fromisoformat,
    ColumnType.PRICE: Decimal,
    ColumnType.SIZE: Decimal,
    ColumnType.MONEY: Decimal,
}


def connect(url):
    """Return a plain connection to a ledger's database."""
    url = sa.make_url(f"sqlite:///{url}" if isinstance(url, Path) else url)
    if url.get_backend_name() == "sqlite":
        return sqlite3.connect(url.database)
    import psycopg

    return psycopg.connect(url.render_as_string(hide_password=False), autocommit=True)


def view_rows(url, name):
    """Return a view's rows in the order of their commits."""
    with closing(connect(url)) as connection:
        cursor = connection.execute(f"SELECT * FROM exdate_v1_{name} ORDER BY commit_number")
        assert [column[0] for column in cursor.description] == list(_ROW_TYPES[name]._fields)
        rows = cursor.fetchall()
        if isinstance(connection, sqlite3.Connection):
            rows = [_with_types(TABLES[name], row) for row in rows]
    return [_ROW_TYPES[name](*row) for row in rows]


def _with_types(table, row):
    for column, cell in zip(table.columns, row, strict=True):
        assert not isinstance(cell, float)
        convert = _FROM_SQLITE.get(column.type)
        yield convert(cell) if convert and cell is not None else cell


def exported_rows(folder, name):
    """Return a table of an export in the order of its commits."""
    import duckdb

    query = f"SELECT * FROM '{folder}/{name}/*.parquet' ORDER BY commit_number"
    rows = duckdb.sql(query).to_arrow_table().to_pylist()
    return [_ROW_TYPES[name](**row) for row in rows]


def all_views(url):
    return {name: Counter(view_rows(url, name)) for name in TABLES}


def all_exported(folder):
    return {name: Counter(exported_rows(folder, name)) for name in TABLES}


def current(rows, name, commit=None):
    """Return the latest row of each key as known at a commit, without those that are removed."""
    known = [row for row in rows if commit is None or row.commit_number <= commit]
    latest = {
        tuple(getattr(row, column) for column in TABLES[name].key): row
        for row in sorted(known, key=lambda row: row.commit_number)
    }
    return {key: row for key, row in latest.items() if not row.removed}


def live_two_months(ledger, export_folder=None):
    """Give a ledger some days of March and of April 2022, exporting it after each close.

    They have an action, a porting, corrections of closed days, an expiry, and fractions of a cent.
    """
    r = random.Random(1)
    accounts = ["007", *(f"A{number}" for number in range(29))]
    expiring, future = "31MAR22 AGL PHY", "15JUN22 AGL PHY"
    ledger.record(
        Membership(account=account, member=f"M{number % 4}", clearing_member=f"C{number % 2}")
        for number, account in enumerate(accounts)
    )
    ledger.record(
        [Membership(account="007", member="M1", clearing_member="C1", start="2022-03-30")]
    )
    ledger.record(book(future, "2022-03-16", **{"007": 40, "A1": -40}))
    days = [date(2022, 3, day) for day in (28, 29, 30, 31)] + [date(2022, 4, day) for day in (1, 4)]
    ledger.record(price("2022-03-25", 779, code) for code in (expiring, future))
    for day in days:
        codes = [future] if day.month == 4 else [expiring, future]
        for code in codes:
            deals = [(r.randint(1, 40), r.sample(accounts, 2)) for _ in range(20)]
            ledger.record(trade(quantity, code, day, *sides) for quantity, sides in deals)
            ledger.record([price(day, f"779.{r.randrange(100000):05}", code)])
        if day == days[1]:
            run(ledger, agl(ex_date=day))
        if day == days[3]:
            ledger.record([price(days[0], "781.00003", future)], amend=True, reason="corrected")
            ledger.undo(ledger.record([price(day, 5, "15JUN22 SOL PHY")]).commit, reason="wrong")
            ledger.expire(day)
        ledger.record(
            [Cash(cash_id=f"F{day}", date=day, account="007", amount="-0.004", type="fee")]
        )
        ledger.record([Distribution(date=day, contract=future, amount="0.01", type="interest")])
        ledger.close_day(day, insist=True, reason="a test")
        if export_folder:
            ledger.export(export_folder)
