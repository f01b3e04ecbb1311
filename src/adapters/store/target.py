"""Turns what a ledger is opened on into an `Address`: its connections, its dialect and its name.

The name appears in messages, so it never holds a password.
"""

import os
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol
from urllib.parse import unquote

import sqlalchemy as sa

from ...domain.errors import ExdateError
from ...sql.dialect import Dialect
from ...sql.postgresql import POSTGRESQL
from ...sql.sqlite import SQLITE
from ...sql.sqlite.driver import scratch_engine
from ..files.ledger_files import note_ledger
from .connections import Connections, HostsConnection, HostsEngine, Pooled


class PsycopgConnection(Protocol):
    """A `psycopg.Connection`. That package is optional, so it is not imported to name the type."""

    @property
    def pgconn(self) -> Any: ...


Target = str | os.PathLike[str] | sa.URL | sa.Engine | sa.Connection | PsycopgConnection
"""Whatever a ledger can be opened on."""

# A URL that lists several servers, such as postgresql://user@one:5432,two:5433/ledger.
_SEVERAL_HOSTS = re.compile(
    r"(?P<start>postgres[\w+]*://([^@/]*@)?)"  # The scheme, and any user and password.
    r"(?P<hosts>[^@/?]*,[^@/?]*)"  # Hosts with at least one comma between them.
    r"(?P<rest>[/?][^@]*)?"  # The database and the query.
)
# The colon before the port in "one:5432" or "[::1]:5432".
_COLON_BEFORE_PORT = re.compile(r":(?=\d+$)")
# A URL, or a mistyped one such as "postgresql:/user:secret@host" or "host=db password=secret".
_MAY_HOLD_PASSWORD = re.compile(r"://|^postgres(ql)?(\+\w+)?:|password=")
_DEFAULT_PORT = "5432"
_DIALECTS = {"sqlite": SQLITE, "postgresql": POSTGRESQL, "postgres": POSTGRESQL}


@dataclass(frozen=True, slots=True)
class Address:
    """How to reach one database.

    Attributes:
        name: What messages call the database.
        errors: The classes of exception that its driver and SQLAlchemy raise.
        password: Kept only so that it can be removed from the driver's messages.
        owns_engine: exdate made the engine from a path or a URL. The host did not supply it.
        is_pooled: Each thread gets its own connection from a pool, and may block while it waits.
        path: Set only for a SQLite file that exdate may create.
    """

    connections: Connections
    dialect: Dialect
    name: str
    errors: tuple[type[Exception], ...]
    password: str | None = None
    owns_engine: bool = False
    is_pooled: bool = False
    path: Path | None = None

    def without_password(self, message: str) -> str:
        return message.replace(self.password, "***") if self.password else message


def address_of(target: Target, timeout: float) -> Address:
    """Return the address of a target, without connecting. `timeout` is in seconds."""
    if isinstance(target, sa.Engine):
        connections_class = HostsEngine if target.dialect.name == "postgresql" else Pooled
        return _address_of_engine(
            target, connections_class(target, owns_engine=False), _display_name(target.url)
        )
    if isinstance(target, sa.Connection):
        return _address_of_engine(
            target.engine, HostsConnection(target), _display_name(target.engine.url)
        )
    if isinstance(target, sa.URL):
        return _address_of_url(target, timeout)
    if isinstance(target, str | os.PathLike):
        return _address_of_url(_parse_path_or_url(os.fspath(target)), timeout)
    # psycopg is optional. If the host has not imported it, this is none of its connections.
    driver = sys.modules.get("psycopg")
    if driver and isinstance(target, driver.Connection):
        name = "the host's connection" if target.closed else f"the database {target.info.dbname}"
        return Address(HostsConnection(target), POSTGRESQL, name, (driver.Error,))
    kind = type(target)
    package = kind.__module__.partition(".")[0]
    raise ExdateError(
        "a ledger is opened on a path, a URL, a SQLAlchemy Engine or Connection, or a psycopg 3 "
        f"connection, not on a {package} {kind.__name__}. For an ORM Session, give "
        "session.connection(). Under asyncio, open it inside SQLAlchemy's run_sync.",
        "invalid_argument",
    )


def _address_of_engine(
    engine: sa.Engine,
    connections: Connections,
    name: str,
    *,
    owns_engine: bool = False,
    path: Path | None = None,
) -> Address:
    if engine.dialect.name == "sqlite" and (file := engine.url.database):
        if "uri" in engine.url.query:
            file = unquote(file.removeprefix("file:"))
        note_ledger(engine, file)  # So that it is not mistaken for an ordinary file.
    return Address(
        connections,
        _dialect(engine.dialect.name, engine.dialect.driver),
        name,
        errors=(engine.dialect.loaded_dbapi.Error, sa.exc.SQLAlchemyError),
        password=engine.url.password,
        owns_engine=owns_engine,
        is_pooled=isinstance(connections, Pooled) and not engine.dialect.is_async,
        path=path,
    )


def _address_of_url(url: sa.URL, timeout: float) -> Address:
    database, _, driver = url.drivername.partition("+")
    dialect = _dialect(database, driver)
    name = _display_name(url)
    path = None
    try:
        if dialect is not SQLITE:
            engine = dialect.driver.engine(url, timeout)
        elif not url.database or url.database == ":memory:":
            engine = scratch_engine()
            name = "the temporary ledger"
        else:
            name = url.database
            # The path is fixed now, so that a later change of directory cannot move the ledger.
            path = None if "uri" in url.query else Path(name).absolute()
            engine = SQLITE.driver.engine(url.set(database=str(path or name)), timeout)
    except (sa.exc.ArgumentError, ValueError):
        raise ExdateError(
            f"{_display_name(url)} is not a valid {dialect.name} URL.", "invalid_argument"
        ) from None
    return _address_of_engine(
        engine, Pooled(engine, owns_engine=True), name, owns_engine=True, path=path
    )


def _parse_path_or_url(text: str) -> sa.URL:
    if not text:
        raise ExdateError("the ledger's path is empty.", "invalid_argument")
    # Whatever may hold a password is never taken for a file name, and never echoed.
    if not _MAY_HOLD_PASSWORD.search(text):
        return sa.URL.create("sqlite", database=text)
    try:
        url = _parse_url(text)
        # With a second @, part of the password could be taken for the host, and be shown.
        if url.drivername.startswith("sqlite") or text.count("@") <= 1:
            return url
    except (sa.exc.ArgumentError, ValueError):
        pass
    raise ExdateError(
        "the ledger's URL cannot be read. Write it as postgresql://user:password@host/database, "
        "with %40 for any other @.",
        "invalid_argument",
    )


def _parse_url(text: str) -> sa.URL:
    """Parse a URL, including libpq's form host1:port,host2:port, which SQLAlchemy cannot read."""
    match = _SEVERAL_HOSTS.fullmatch(text)
    if not match:
        return sa.make_url(text)
    hosts = []
    ports = []
    for server in match["hosts"].split(","):
        host, *port = _COLON_BEFORE_PORT.split(server)
        hosts.append(unquote(host).strip("[]"))  # An IPv6 address is written in brackets.
        ports.append(port[0] if port else _DEFAULT_PORT)
    url = sa.make_url(match["start"] + (match["rest"] or "/"))
    return url.update_query_dict({"host": ",".join(hosts), "port": ",".join(ports)})


def _display_name(url: sa.URL) -> str:
    # The query is left out: it too can carry a password.
    return url.set(query={}).render_as_string(hide_password=True)


def _dialect(database: str, driver: str) -> Dialect:
    dialect = _DIALECTS.get(database)
    if dialect is None or driver not in ("", dialect.driver.name):
        raise ExdateError(
            f"exdate runs on SQLite, and on PostgreSQL with psycopg 3, not on {database}+{driver}.",
            "unsupported_database",
        )
    return dialect
