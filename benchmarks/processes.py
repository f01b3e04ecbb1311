"""Timed processes, and the databases that they work on."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import NamedTuple

from .postgresql import running

NewDatabase = Callable[[], str]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: bytes


def run(module: str, *arguments: object, env: Mapping[str, str] | None = None) -> Run:
    command = [sys.executable, "-m", module, *map(str, arguments)]
    print(*command[2:], file=sys.stderr)
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=output, env=env).pid, 0)
        seconds = time.perf_counter() - start
        if status:
            sys.exit(f"failed: {command}")
        output.seek(0)
        return Run(seconds, usage.ru_maxrss * 1024 / 1e6, output.read())


def call(job: str, database: object) -> float:
    return float(run("benchmarks.calls", job, database).output)


@contextmanager
def sqlite(folder: Path) -> Iterator[NewDatabase]:
    def new() -> str:
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        return str(folder / "ledger.db")

    yield new


@contextmanager
def postgresql(_: Path) -> Iterator[NewDatabase]:
    import psycopg

    numbers = count(2)

    def new() -> str:
        number = next(numbers)
        with psycopg.connect(server.url(), autocommit=True) as connection:
            connection.execute(f"DROP DATABASE IF EXISTS bench{number - 2}")
            connection.execute(f"CREATE DATABASE bench{number}")
        return server.url(f"bench{number}")

    with running() as server:
        yield new


DATABASES = {"SQLite": sqlite, "PostgreSQL": postgresql}


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds > 0.1 else f"{seconds * 1000:.2f} ms"
