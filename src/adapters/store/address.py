"""From a path or URL to an engine, and to a name for it that holds no password."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

import sqlalchemy as sa

from ...domain.errors import ExdateError
from ...sql.dialect import Dialect
from ...sql.postgresql import POSTGRESQL
from ...sql.sqlite import SQLITE

_DIALECTS = {"sqlite": SQLITE, "postgresql": POSTGRESQL, "postgres": POSTGRESQL}


@dataclass(frozen=True, slots=True)
class Address:
    engine: sa.Engine
    dialect: Dialect
    name: str
    path: Path | None = None  # Set for a SQLite file that is ours to create.

    def scrub(self, message: str) -> str:
        password = self.engine.url.password
        return message.replace(password, "***") if password else message


def of_host(engine: sa.Engine) -> Address:
    return Address(engine, _dialect(engine.dialect.name, engine.dialect.driver), _name(engine.url))


def resolve(target: str | os.PathLike[str] | sa.URL, timeout: float) -> Address:
    url = target if isinstance(target, sa.URL) else _url(os.fspath(target))
    database, _, driver = url.drivername.partition("+")
    dialect = _dialect(database, driver)
    try:
        if dialect is SQLITE:
            return _of_file(url, timeout)
        return Address(dialect.engine(url, timeout), dialect, _name(url))
    except (sa.exc.ArgumentError, ValueError):
        raise ExdateError(
            f"{_name(url)} is not a valid {dialect.name} URL.", "invalid_argument"
        ) from None


def _of_file(url: sa.URL, timeout: float) -> Address:
    name = url.database or ":memory:"
    if name == ":memory:":
        return Address(SQLITE.scratch_engine(), SQLITE, "the temporary ledger")
    # Fixed now, so that a later change of directory cannot move the ledger.
    path = None if "uri" in url.query else Path(name).absolute()
    return Address(SQLITE.engine(url.set(database=str(path or name)), timeout), SQLITE, name, path)


def _url(text: str) -> sa.URL:
    if not text:
        raise ExdateError("the ledger's path is empty.", "invalid_argument")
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
        "with %40 for any other @.",
        "invalid_argument",
    )


def _name(url: sa.URL) -> str:
    # The query is left out: it too can carry a password.
    return url.set(query={}).render_as_string(hide_password=True)


def _dialect(database: str, driver: str) -> Dialect:
    dialect = _DIALECTS.get(database)
    if dialect is None or driver not in ("", dialect.driver):
        raise ExdateError(
            f"exdate runs on SQLite, and on PostgreSQL with psycopg 3, not on {database}+{driver}.",
            "unsupported_database",
        )
    return dialect
