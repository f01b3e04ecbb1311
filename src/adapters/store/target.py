"""From what the host opens to its connections, and to a name for it that holds no password."""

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

_SEVERAL_HOSTS = re.compile(
    r"(?P<start>postgres[\w+]*://([^@/]*@)?)(?P<hosts>[^@/?]*,[^@/?]*)(?P<rest>[/?][^@]*)?"
)
_DIALECTS = {"sqlite": SQLITE, "postgresql": POSTGRESQL, "postgres": POSTGRESQL}


@dataclass(frozen=True, slots=True)
class Address:
    connections: Connections
    dialect: Dialect
    name: str
    errors: tuple[type[Exception], ...]  # The driver's.
    password: str | None = None
    is_ours: bool = False  # We made the engine.
    is_pooled: bool = False  # Threads wait for a lock on connections of their own.
    path: Path | None = None  # Set for a SQLite file that is ours to create.

    def scrub(self, message: str) -> str:
        return message.replace(self.password, "***") if self.password else message


def address_of(target: Target, timeout: float) -> Address:
    if isinstance(target, sa.Engine):
        pool = HostsEngine if target.dialect.name == "postgresql" else Pooled
        return _of_engine(target, pool(target, ours=False), _name(target.url))
    if isinstance(target, sa.Connection):
        return _of_engine(target.engine, HostsConnection(target), _name(target.engine.url))
    if isinstance(target, str | os.PathLike | sa.URL):
        return _of_url(target if isinstance(target, sa.URL) else _url(os.fspath(target)), timeout)
    if (driver := sys.modules.get("psycopg")) and isinstance(target, driver.Connection):
        name = "the host's connection" if target.closed else f"the database {target.info.dbname}"
        return Address(HostsConnection(target), POSTGRESQL, name, (driver.Error,))
    kind = type(target)
    raise ExdateError(
        "a ledger is opened on a path, a URL, a SQLAlchemy Engine or Connection, or a psycopg 3 "
        f"connection, not on a {kind.__module__.partition('.')[0]} {kind.__name__}. For an ORM "
        f"Session, "
        "give session.connection(). Under asyncio, open it inside SQLAlchemy's run_sync.",
        "invalid_argument",
    )


def _of_engine(
    engine: sa.Engine,
    connections: Connections,
    name: str,
    *,
    ours: bool = False,
    path: Path | None = None,
) -> Address:
    if engine.dialect.name == "sqlite" and (file := engine.url.database):
        note_ledger(
            engine, unquote(file.removeprefix("file:")) if "uri" in engine.url.query else file
        )
    return Address(
        connections,
        _dialect(engine.dialect.name, engine.dialect.driver),
        name,
        errors=(engine.dialect.loaded_dbapi.Error, sa.exc.SQLAlchemyError),
        password=engine.url.password,
        is_ours=ours,
        is_pooled=isinstance(connections, Pooled) and not engine.dialect.is_async,
        path=path,
    )


def _of_url(url: sa.URL, timeout: float) -> Address:
    database, _, driver = url.drivername.partition("+")
    dialect, name, path = _dialect(database, driver), _name(url), None
    try:
        if dialect is not SQLITE:
            engine = dialect.driver.engine(url, timeout)
        elif (name := url.database or ":memory:") == ":memory:":
            engine, name = scratch_engine(), "the temporary ledger"
        else:  # The path is fixed now, so that a later change of directory cannot move the ledger.
            path = None if "uri" in url.query else Path(name).absolute()
            engine = SQLITE.driver.engine(url.set(database=str(path or name)), timeout)
    except (sa.exc.ArgumentError, ValueError):
        raise ExdateError(
            f"{_name(url)} is not a valid {dialect.name} URL.", "invalid_argument"
        ) from None
    return _of_engine(engine, Pooled(engine, ours=True), name, ours=True, path=path)


def _url(text: str) -> sa.URL:
    if not text:
        raise ExdateError("the ledger's path is empty.", "invalid_argument")
    # Whatever may hold a password is never taken for a file name, and never echoed.
    if not re.search(r"://|^postgres(ql)?(\+\w+)?:|password=", text):
        return sa.URL.create("sqlite", database=text)
    try:
        url = _with_hosts(text)
        if url.drivername.startswith("sqlite") or text.count("@") <= 1:
            return url
    except (sa.exc.ArgumentError, ValueError):
        pass
    raise ExdateError(
        "the ledger's URL cannot be read. Write it as postgresql://user:password@host/database, "
        "with %40 for any other @.",
        "invalid_argument",
    )


def _with_hosts(text: str) -> sa.URL:
    """SQLAlchemy does not read libpq's form for several hosts, host1:port,host2:port."""
    if not (parts := _SEVERAL_HOSTS.fullmatch(text)):
        return sa.make_url(text)
    pairs = [re.split(r":(?=\d+$)", host) for host in parts["hosts"].split(",")]
    hosts = ",".join(unquote(host).strip("[]") for host, *_ in pairs)
    ports = ",".join(port[0] if port else "5432" for _, *port in pairs)
    url = sa.make_url(parts["start"] + (parts["rest"] or "/"))
    return url.update_query_dict({"host": hosts, "port": ports})


def _name(url: sa.URL) -> str:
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
