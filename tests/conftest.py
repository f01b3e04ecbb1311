"""The fixtures that the whole suite shares, its options, and the marks that it adds by itself."""

import gc
import os
import shutil
import subprocess
import sys
import uuid
from functools import cache
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import holidays
import pytest
import sqlalchemy as sa
from exdate import Ledger
from exdate.cli.main import run
from exdate.domain import published_calendar
from exdate.projections.data_model.definition import MODEL_TABLES

from benchmarks import postgresql
from tests.every_query import _answering_template, answering  # noqa: F401 - Fixtures.

NOTICES = Path(__file__).parents[2] / "shared" / "notices"
EXDATE = str(Path(sys.executable).with_name("exdate"))
ABOUT_DATABASES = [
    Path(__file__).parent / name for name in ("sql", "adapters/store", "projections")
]
# The published views depend on the read tables, so they go before one of those is dropped.
DROP_VIEWS = [f"DROP VIEW IF EXISTS {table.view_name}" for table in MODEL_TABLES]


def missing(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def server():
    if not postgresql.programs():
        missing(postgresql.NEEDED)
    with postgresql.running() as server:
        yield server


@pytest.fixture(scope="session")
def new_postgresql(server):
    """Makes an empty ledger's URL. A schema is much quicker to make than a database."""
    import psycopg

    def new():
        name = f"s{uuid.uuid4().hex}"
        with psycopg.connect(server.url(), autocommit=True) as connection:
            connection.execute(f"CREATE SCHEMA {name}")
        url = sa.make_url(server.url()).update_query_dict({"options": f"-csearch_path={name}"})
        return url.render_as_string(hide_password=False)

    return new


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=pytest.mark.external)])
def new_db(request, tmp_path):
    if request.param == "sqlite":
        return lambda: f"sqlite:///{tmp_path / uuid.uuid4().hex}.db"
    return request.getfixturevalue("new_postgresql")


@pytest.fixture
def db(new_db):
    return new_db()


@pytest.fixture
def ledger(db):
    with Ledger.open(db, actor="ops") as ledger:
        yield ledger


@pytest.fixture
def engine(db):
    """The host's own way into the same database."""
    engine = sa.create_engine(db.replace("postgresql://", "postgresql+psycopg://"))
    yield engine
    engine.dispose()


@pytest.fixture
def tamper(engine):
    """Runs SQL as someone who may drop the triggers."""

    def tamper(*statements):
        with engine.begin() as connection:
            if engine.dialect.name == "sqlite":
                connection.exec_driver_sql("DROP TRIGGER IF EXISTS exdate_events_no_update")
                connection.exec_driver_sql("DROP TRIGGER IF EXISTS exdate_events_no_delete")
            else:
                connection.exec_driver_sql("ALTER TABLE exdate_events DISABLE TRIGGER USER")
            for sql in statements:
                if sql.startswith("DROP TABLE"):
                    for drop_view in DROP_VIEWS:
                        connection.exec_driver_sql(drop_view)
                assert connection.execute(sa.text(sql)).rowcount, sql

    return tamper


@pytest.fixture
def notices():
    if not NOTICES.is_dir():
        pytest.skip(
            "the JSE's own notices may not be redistributed, and are not beside the checkout"
        )
    return NOTICES


@pytest.fixture(scope="session")
def browser():
    from selenium import webdriver

    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (chromium and driver):
        missing("needs chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    flags = "headless disable-gpu disable-quic disable-background-networking disable-component-update disable-sync"
    for flag in flags.split() + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        yield browser


@pytest.fixture(scope="session", autouse=True)
def _remembered_calendars():
    """Ask the real `holidays` package about each year once, and not once for every ledger."""
    real_package, ask = holidays.financial_holidays, published_calendar._published_year
    ask_once = cache(ask)

    def published_year(calendar, year):
        is_real = holidays.financial_holidays is real_package  # A test may put another there.
        return (ask_once if is_real else ask)(calendar, year)

    with patch.object(published_calendar, "_published_year", published_year):
        yield


class Result(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("EXDATE_DB", raising=False)
    monkeypatch.setenv("EXDATE_ACTOR", "ops")
    return tmp_path


@pytest.fixture
def exdate(folder, capsys):
    """The command line, in this process."""

    def exdate(*arguments, status=0):
        result = Result(run(list(map(str, arguments))), *capsys.readouterr())
        assert result.status == status, result
        return result

    return exdate


def installed(*arguments, **options):
    """The installed command, as a process of its own."""
    environment = {key: value for key, value in os.environ.items() if key != "EXDATE_DB"}
    command = [EXDATE, *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, **{"env": environment, **pipes, **options})


@pytest.hookimpl(tryfirst=True)  # Before `-m` selects by marker.
def pytest_collection_modifyitems(items):
    """Mark the tests that use PostgreSQL or the browser, and those that only repeat another."""
    for item in items:
        if {"server", "browser"} & set(item.fixturenames):
            item.add_marker(pytest.mark.external)
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.slow)
        if _is_a_rule_on_postgresql(item):
            item.add_marker(pytest.mark.second_database)


def _is_a_rule_on_postgresql(item):
    """Tell whether a test is the PostgreSQL run of one that is not about databases."""
    parameters = item.callspec.params if hasattr(item, "callspec") else {}
    is_about_databases = any(item.path.is_relative_to(folder) for folder in ABOUT_DATABASES)
    return parameters.get("new_db") == "postgresql" and not is_about_databases


def pytest_collection_finish():
    """Keep the cycle collector from searching every imported module and test, over and over."""
    gc.freeze()
    gc.set_threshold(20_000)


def pytest_addoption(parser):
    parser.addoption(
        "--every-call", action="store_true", help="interrupt at each, on PostgreSQL too"
    )
    parser.addoption("--requests", default="12", help="for schemathesis to make of each route")
    parser.addoption(
        "--histories", type=int, default=16, help="to compare with the reference model"
    )
