"""A throwaway PostgreSQL server with default settings, for the tests and the benchmark."""

import os
import shutil
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

NEEDED = "needs PostgreSQL's server programs: put the folder that holds initdb on PATH"
_OWNER = "postgres" if os.geteuid() == 0 else None  # The server refuses to run as root.


class Server(NamedTuple):
    """It listens on a Unix socket in its folder, and on loopback if it has a port of its own."""

    folder: Path
    port: int = 5432

    def url(self, database: str = "postgres") -> str:
        return f"postgresql://postgres@/{database}?host={self.folder}&port={self.port}"

    def run(self, program: str, *arguments: str, check: bool = True) -> None:
        command = [f"{programs()}/{program}", "-D", f"{self.folder}/data", *arguments]
        subprocess.run(command, check=check, cwd=self.folder, user=_OWNER, capture_output=True)


def programs() -> Path | None:
    """Their folder: the one on PATH, or else Debian's, which is not."""
    debian = sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin")), reverse=True)
    initdb = shutil.which("initdb", path=os.pathsep.join([*os.get_exec_path(), *debian]))
    return Path(initdb).resolve().parent if initdb else None


@contextmanager
def running(standby_of: Server | None = None, *, on_loopback: bool = False) -> Iterator[Server]:
    if not programs():
        raise SystemExit(NEEDED)
    with tempfile.TemporaryDirectory() as folder:
        server = Server(Path(folder), _free_port()) if on_loopback else Server(Path(folder))
        if _OWNER:
            shutil.chown(folder, _OWNER)
        if standby_of:
            source = standby_of.url()
            server.run("pg_basebackup", "-d", source, "-R", "--checkpoint=fast", "--no-sync")
        else:
            server.run("initdb", "-U", "postgres", "--auth=trust", "--encoding=utf8", "--no-sync")
        where = f"-h '{'127.0.0.1' if on_loopback else ''}' -p {server.port} -k {folder}"
        server.run("pg_ctl", "start", "-l", f"{folder}/log", "-o", where)
        try:
            yield server
        finally:
            server.run("pg_ctl", "stop", "--mode=immediate", check=False)  # A test may have.


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])
