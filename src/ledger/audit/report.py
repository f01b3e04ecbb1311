"""The report of a day: its replay as a document, for the whole ledger or for one member."""

from collections.abc import Callable
from datetime import date
from pathlib import Path

from ...adapters.files.output_files import replacing
from ...adapters.store.database import Database
from ...domain import values
from ...domain.errors import ExdateError
from ...results import Replay
from ..argument_types import KnownAt
from .replay.replay_day import replay_day
from .signing import CheckpointFiles


def write_report(
    database: Database,
    day: date,
    known_at: KnownAt,
    path: Path,
    *,
    member: str | None,
    clearing_member: str | None,
    checkpoint_files: CheckpointFiles | None,
) -> Replay:
    """Replay a day, write the report, and return the replay as the report shows it."""
    write = _writer_for(path)  # A bad name is refused before a long replay.
    roles = {"member": member, "clearing_member": clearing_member}
    party = {role: values.name(name, role) for role, name in roles.items() if name is not None}

    replay = replay_day(
        database, day, known_at, with_dues=True, party=party, checkpoint_files=checkpoint_files
    )
    with replacing(path) as draft:
        write(replay, draft)
    return replay


def _writer_for(path: Path) -> Callable[[Replay, Path], None]:
    # These are slow to load, and only a report needs them.
    from ...adapters.reports.page import write_page
    from ...adapters.reports.workbook import write_workbook

    match path.suffix.lower():
        case ".html" | ".htm":
            return write_page
        case ".xlsx":
            return write_workbook
    raise ExdateError(f"{path}: a report's name must end in .html or .xlsx.", "invalid_argument")
