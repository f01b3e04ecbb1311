"""A throwaway PostgreSQL server with default settings, for the tests and the benchmark."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

NEEDED = "needs PostgreSQL's server programs: put the folder that holds initdb on PATH"
_OWNER = "postgres" if os.geteuid() == 0 else None  # The server refuses to run as root.


class Server(NamedTuple):
    """It listens only on a Unix socket in its folder."""

    folder: Path

    def url(self, database: str = "postgres") -> str:
        return f"postgresql://postgres@/{database}?host={self.folder}"


def programs() -> Path | None:
    """Their folder: the one on PATH, or else Debian's, which is not."""
    debian = sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin")), reverse=True)
    initdb = shutil.which("initdb", path=os.pathsep.join([*os.get_exec_path(), *debian]))
    return Path(initdb).resolve().parent if initdb else None


@contextmanager
def running(standby_of: Server | None = None) -> Iterator[Server]:
    if not (where := programs()):
        raise SystemExit(NEEDED)
    with tempfile.TemporaryDirectory() as folder:

        def run(program: str, *arguments: str) -> None:
            command = [where / program, "-D", f"{folder}/data", *arguments]
            subprocess.run(command, check=True, cwd=folder, user=_OWNER, stdout=subprocess.DEVNULL)

        if _OWNER:
            shutil.chown(folder, _OWNER)
        if standby_of:
            run("pg_basebackup", "-d", standby_of.url(), "-R", "--checkpoint=fast", "--no-sync")
        else:
            run("initdb", "-U", "postgres", "--auth=trust", "--encoding=utf8", "--no-sync")
        run("pg_ctl", "start", "-l", f"{folder}/log", "-o", f"-h '' -k {folder}")
        try:
            yield Server(Path(folder))
        finally:
            run("pg_ctl", "stop", "--mode=immediate")
