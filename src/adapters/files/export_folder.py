"""The folder of an export: its manifest, its Parquet files, and how they stay whole.

    FOLDER/manifest.json
    FOLDER/movements/0000000001-0000000412.parquet       the rows of commits 1 to 412
    FOLDER/movements/0000000413-0000000420.parquet

A *part* is the files of one run of commits, with at most one for each table. They are written as
drafts, moved into place, and then listed in the manifest, which is replaced in one step.

Invariant: the manifest lists exactly the files that hold its commits. A file of a later commit is
what a killed run left, and the next run removes it before it does anything else.
"""

import json
import os
import re
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from ...domain.errors import ExdateError
from .output_files import refusing_if_unwritable, sync

MANIFEST = "manifest.json"
# Spark and most other readers pass over a name that starts with a dot.
_DRAFTS = ".drafts"
_LOCK = ".lock"
_PART_NAME = re.compile(r"([0-9]{10})-[0-9]{10}\.parquet")
_URL = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+://")
_START_AGAIN = "Export to a new folder."


@dataclass(frozen=True)
class ExportedFile:
    """One Parquet file. `path` is within the export's folder, and `size` is in bytes."""

    path: str
    rows: int
    size: int


@dataclass(frozen=True)
class Manifest:
    """What a folder holds: every row of the tables, up to the commit that has this hash.

    `model` is the name and version of the published data model, such as "exdate_v1".
    """

    model: str
    commit: int
    hash: str
    files: list[ExportedFile] = field(default_factory=list)

    def rows_of(self, table: str) -> int:
        return sum(file.rows for file in self.files if file.path.startswith(f"{table}/"))


class ExportFolder:
    """A folder that this process has locked. Get one from `locked_folder`."""

    def __init__(self, path: Path, manifest: Manifest, tables: Sequence[str]) -> None:
        self.path = path
        self.manifest = manifest
        self._tables = tables
        self._drafts = path / _DRAFTS

    def recover(self) -> None:
        """Check the files against the manifest, and remove what a killed run left."""
        for file in self.manifest.files:
            path = self.path / file.path
            if not path.is_file() or path.stat().st_size != file.size:
                raise _unusable(f"{path} is missing or was changed, so the export is not whole.")
        listed = {self.path / file.path for file in self.manifest.files}
        unlisted = [path for path in _data_files(self.path, self._tables) if path not in listed]
        for path in unlisted:
            name = _PART_NAME.fullmatch(path.name)
            # With nothing listed yet, even the empty files of commit 0 are a killed run's.
            is_left_over = name and (int(name[1]) > self.manifest.commit or not listed)
            if not is_left_over:
                raise ExdateError(
                    f"{path} is no part of the export, and would be read with it. Move it away.",
                    "unwritable_file",
                )
        for path in unlisted:
            path.unlink()
            _sync_folder(path.parent)
        self.discard_drafts()
        self._drafts.mkdir()

    def draft_of(self, table: str) -> Path:
        """Return where to write a table's file of the next part. No reader's pattern matches it."""
        return self._drafts / f"{table}.draft"

    def add_part(self, commits: range, last_hash: str, rows_by_table: dict[str, int]) -> None:
        """Publish the drafts of some tables, in their order, and then the manifest."""
        name = f"{commits[0]:010}-{commits[-1]:010}.parquet"
        files = list(self.manifest.files)
        for table, rows in rows_by_table.items():
            draft = self.draft_of(table)
            sync(draft)
            files.append(ExportedFile(f"{table}/{name}", rows, draft.stat().st_size))
            table_folder = self.path / table
            table_folder.mkdir(exist_ok=True)
            draft.replace(table_folder / name)
            _sync_folder(table_folder)
        _sync_folder(self.path)
        self.write_manifest(replace(self.manifest, commit=commits[-1], hash=last_hash, files=files))

    def write_manifest(self, manifest: Manifest) -> None:
        self._drafts.mkdir(exist_ok=True)
        draft = self.draft_of("manifest")
        draft.write_text(json.dumps(asdict(manifest), indent=1) + "\n", encoding="utf-8")
        sync(draft)
        draft.replace(self.path / MANIFEST)
        _sync_folder(self.path)
        self.manifest = manifest

    def discard_drafts(self) -> None:
        shutil.rmtree(self._drafts, ignore_errors=True)


def local_folder(name: str | os.PathLike[str]) -> Path:
    """Return the path of a folder. Refuse a name that would put the export in another place.

    As a path, `s3://bucket` is a local folder named `s3:`, and empty text is the current folder.
    """
    text = os.fspath(name)
    if not text:
        raise ExdateError("the export's folder has no name. Give one.", "invalid_argument")
    if _URL.match(text):
        raise ExdateError(
            "the export's folder must be a path, and not a URL. Export to a local folder, and "
            "copy its files from there.",
            "invalid_argument",
        )
    return Path(text)


@contextmanager
def locked_folder(path: Path, empty: Manifest, tables: Sequence[str]) -> Iterator[ExportFolder]:
    """Open an export's folder, or start one with the `empty` manifest, and keep other runs out.

    Raises:
        ExdateError: `unwritable_file` if the folder holds something else, and `busy` if another
            export is writing to it.
    """
    with refusing_if_unwritable(path):
        _read_manifest(path, empty.model, tables)  # A folder that is not ours is left untouched.
        path.mkdir(parents=True, exist_ok=True)
        with _locked(path):
            manifest = _read_manifest(path, empty.model, tables)
            folder = ExportFolder(path, manifest or empty, tables)
            try:
                if manifest is None:
                    folder.write_manifest(empty)
                yield folder
            finally:
                folder.discard_drafts()


def _read_manifest(folder: Path, model: str, tables: Sequence[str]) -> Manifest | None:
    """Return a folder's manifest, or None if an export can be started there."""
    path = folder / MANIFEST
    if folder.exists() and not folder.is_dir():
        raise _unusable(f"{folder} is a file, and not a folder.")
    if not path.exists():
        if stray := next(_data_files(folder, tables), None):
            raise _unusable(f"{folder} has no {MANIFEST}, but it has {stray}.")
        return None
    try:
        manifest = _manifest_from(json.loads(path.read_bytes()))
    except (ValueError, TypeError, LookupError, RecursionError, OverflowError):
        raise _unusable(f"{path} is not the manifest of an export.") from None
    if manifest.model != model:
        raise _unusable(f"{path} is of the model {manifest.model}, and not {model}.")
    return manifest


def _manifest_from(stored: Any) -> Manifest:
    files = [
        ExportedFile(str(file["path"]), int(file["rows"]), int(file["size"]))
        for file in stored["files"]
    ]
    manifest = Manifest(str(stored["model"]), stored["commit"], str(stored["hash"]), files)
    last_commits = [int(Path(file.path).stem.partition("-")[2]) for file in files]
    if type(manifest.commit) is not int or manifest.commit != max(last_commits, default=0):
        raise ValueError("its commit is not that of its last file")
    return manifest


def _data_files(folder: Path, tables: Sequence[str]) -> Iterator[Path]:
    """Yield all that a reader of the tables' folders would take for data."""
    for table in tables:
        if (folder / table).exists():
            yield from sorted(path for path in (folder / table).iterdir() if _is_data(path.name))


def _is_data(name: str) -> bool:
    return name.endswith(".parquet") or not name.startswith((".", "_"))


def _unusable(problem: str) -> ExdateError:
    return ExdateError(f"{problem} {_START_AGAIN}", "unwritable_file")


def _sync_folder(folder: Path) -> None:
    if os.name == "posix":
        sync(folder)


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Hold a lock that the operating system releases however the process ends."""
    with (folder / _LOCK).open("ab") as file:
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise ExdateError(
                f"another export is writing to {folder}. Try again when it has ended.", "busy"
            ) from None
        yield
