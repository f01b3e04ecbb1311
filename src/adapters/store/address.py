"""From a path or URL to an engine, and to a name for it that holds no password."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from ...domain.errors import ExdateError

_DRIVERS = {"sqlite": "pysqlite", "postgresql": "psycopg"}
_CACHE_KIB = 64 * 1024


@dataclass(frozen=True, slots=True)
class Address:
    engine: sa.Engine
    name: str
    path: Path | None = None  # Set for a SQLite file that is ours to create.

    def scrub(self, message: str) -> str:
        password = self.engine.url.password
        return message.replace(password, "***") if password else message


def of_host(engine: sa.Engine) -> Address:
    _refuse_other_drivers(engine.dialect.name, engine.dialect.driver)
    return Address(engine, _name(engine.url))


def resolve(target: str | os.PathLike[str] | sa.URL, timeout: float) -> Address:
    url = target if isinstance(target, sa.URL) else _url(os.fspath(target))
    dialect, _, driver = url.drivername.partition("+")
    dialect = "postgresql" if dialect == "postgres" else dialect
    _refuse_other_drivers(dialect, driver or _DRIVERS.get(dialect, ""))
    try:
        return _sqlite(url, timeout) if dialect == "sqlite" else _postgresql(url)
    except (sa.exc.ArgumentError, ValueError):
        raise ExdateError(f"{_name(url)} is not a valid {dialect} URL.") from None


def _url(text: str) -> sa.URL:
    if not text:
        raise ExdateError("the ledger's path is empty.")
    # Whatever may hold a password is never taken for a file name, and never echoed.
    if not re.search(r"://|^postgres(ql)?(\+\w+)?:|password=", text):
        return sa.URL.create("sqlite", database=text)
    try:
        url = sa.make_url(text)
        if url.drivername.startswith("sqlite") or text.count("@") <= 1:
            return url
    except (sa.exc.ArgumentError, ValueError):
        pass
    raise ExdateError(
        "the ledger's URL cannot be read. Write it as postgresql://user:password@host/database, "
        "with %40 for any other @."
    )


def _name(url: sa.URL) -> str:
    # The query is left out: it too can carry a password.
    return url.set(query={}).render_as_string(hide_password=True)


def _refuse_other_drivers(dialect: str, driver: str) -> None:
    if _DRIVERS.get(dialect) != driver:
        raise ExdateError(
            f"exdate runs on SQLite, and on PostgreSQL with psycopg 3, not on {dialect}+{driver}."
        )


def _postgresql(url: sa.URL) -> Address:
    try:
        engine = sa.create_engine(
            url.set(drivername="postgresql+psycopg"),
            connect_args={"client_encoding": "utf8"},
            isolation_level="AUTOCOMMIT",  # We send BEGIN ourselves.
            pool_pre_ping=True,
            max_overflow=-1,
        )
    except ImportError:
        raise ExdateError('PostgreSQL needs the extra: pip install "exdate[postgres]".') from None
    return Address(engine, _name(url))


def _sqlite(url: sa.URL, timeout: float) -> Address:
    name = url.database or ":memory:"
    if name == ":memory:":
        return scratch()
    # Fixed now, so that a later change of directory cannot move the ledger.
    path = None if "uri" in url.query else Path(name).absolute()
    engine = sa.create_engine(
        url.set(database=str(path or name)),
        connect_args={"timeout": timeout, "isolation_level": None},
        max_overflow=-1,
    )
    sa.event.listen(engine, "connect", _tune)
    return Address(engine, name, path)


def scratch() -> Address:
    """A private database, which SQLite spills to a nameless file only if it grows large."""
    import sqlite3

    engine = sa.create_engine(
        "sqlite://",
        creator=lambda: sqlite3.connect("", isolation_level=None, check_same_thread=False),
        poolclass=sa.StaticPool,
    )
    sa.event.listen(engine, "connect", _tune)
    return Address(engine, "the temporary ledger")


def _tune(connection: Any, _: object) -> None:
    connection.execute("PRAGMA page_size = 8192")  # Only a new file takes it.
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute(f"PRAGMA cache_size = -{_CACHE_KIB}")
