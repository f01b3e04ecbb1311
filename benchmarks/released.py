"""The first release's code, taken from this repository's history."""

import io
import os
import subprocess
import tarfile
from pathlib import Path

COMMIT = "f956402"


def environment(folder: Path) -> dict[str, str]:
    """For a Python process that is to import that release as `exdate`."""
    root = Path(__file__).parents[1]
    archive = subprocess.check_output(
        ["git", "archive", "--prefix=exdate/", f"{COMMIT}:src"], cwd=root
    )
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder / "released", filter="data")
    return os.environ | {"PYTHONPATH": str(folder / "released")}
