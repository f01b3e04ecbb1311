"""The code of the releases, taken from this repository's history."""

import io
import os
import subprocess
import tarfile
from pathlib import Path

COMMITS = {1: "f956402", 2: "948a183", 3: "1c83099"}  # By the format that each wrote.
COMMIT = COMMITS[1]


def environment(folder: Path, commit: str = COMMIT) -> dict[str, str]:
    """For a Python process that is to import that release as `exdate`."""
    root = Path(__file__).parents[1]
    archive = subprocess.check_output(
        ["git", "archive", "--prefix=exdate/", f"{commit}:src"], cwd=root
    )
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder / "released", filter="data")
    return os.environ | {"PYTHONPATH": str(folder / "released")}
