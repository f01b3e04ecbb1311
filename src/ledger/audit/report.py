"""Choosing the Ex-date report's form by its file name."""

from collections.abc import Callable
from pathlib import Path

from ...adapters.files.output import replacing
from ...adapters.reports.page import write_page
from ...adapters.reports.workbook import write_workbook
from ...domain.errors import ExdateError
from ...results import Replay

_WRITERS = {".html": write_page, ".htm": write_page, ".xlsx": write_workbook}


def writer_for(path: Path) -> Callable[[Replay], None]:
    """Checks the name now, before a long replay."""
    if path.suffix.lower() not in _WRITERS:
        raise ExdateError(
            f"{path}: a report's name must end in .html or .xlsx.", "invalid_argument"
        )

    def write(replay: Replay) -> None:
        with replacing(path) as draft:
            _WRITERS[path.suffix.lower()](replay, draft)

    return write
