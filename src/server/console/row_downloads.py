"""A page's rows as a CSV file or an Excel workbook.

Both are made from the same `Answer`, so a member gets the same rows and fields in either. A file is
written whole before it is sent, so that a failure cannot pass for a short answer.
"""

import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from tempfile import SpooledTemporaryFile, TemporaryDirectory
from typing import Any, cast

from fastapi import Response
from fastapi.responses import StreamingResponse

from ...adapters.files.answer_workbook import write_answer_workbook
from ...adapters.files.json_and_csv import write_csv
from ...domain.errors import ExdateError, LedgerWarning
from ...operations import QUERIES
from ..downloads import MEDIA_TYPES
from ..querying import Answer

DOWNLOAD_FORMATS = ("csv", "xlsx")
MAX_WORKBOOK_ROWS = 100_000  # A workbook takes much longer to make than CSV, and holds a thread.
_MAX_BYTES_IN_MEMORY = 8 * 2**20
_BLOCK_BYTES = 2**16


def download_response(
    format: str, name: str, answer: Answer, arguments: dict[str, Any] | None = None
) -> Response:
    """Reply with the answer to the named query, in one of the `DOWNLOAD_FORMATS`."""
    fields = QUERIES[name].csv_columns(arguments or {})
    if format == "xlsx":
        return _workbook_response(name, answer, fields)
    return _csv_response(name, answer, fields)


def _csv_response(name: str, answer: Answer, fields: Sequence[str]) -> Response:
    file = SpooledTemporaryFile(_MAX_BYTES_IN_MEMORY)  # noqa: SIM115 - `blocks` closes it.
    text = io.TextIOWrapper(cast(io.BufferedWriter, file), "utf-8", newline="")
    write_csv(answer.rows, fields, text)
    text.detach().seek(0)

    def blocks() -> Iterator[bytes]:
        with file:
            while block := file.read(_BLOCK_BYTES):
                yield block

    headers = _headers(name, "csv", answer, answer.warnings)
    return StreamingResponse(blocks(), headers=headers, media_type="text/csv")


def _workbook_response(name: str, answer: Answer, fields: Sequence[str]) -> Response:
    rows = list(islice(answer.rows, MAX_WORKBOOK_ROWS + 1))
    if len(rows) > MAX_WORKBOOK_ROWS:
        raise ExdateError(
            f"a workbook from the console has at most {MAX_WORKBOOK_ROWS:,} rows, and this answer "
            "has more. Add a filter, or download it as CSV.",
            "limit_exceeded",
        )
    with TemporaryDirectory() as folder:
        path = Path(folder, "answer.xlsx")
        workbook_warnings = write_answer_workbook(
            path,
            name,
            fields,
            rows,
            commit_number=answer.commit,
            answer_warnings=lambda: answer.warnings,
        )
        content = path.read_bytes()
    headers = _headers(name, "xlsx", answer, [*answer.warnings, *workbook_warnings])
    return Response(content, headers=headers, media_type=MEDIA_TYPES["xlsx"])


def _headers(
    name: str, suffix: str, answer: Answer, warnings: Iterable[LedgerWarning]
) -> dict[str, str]:
    dated = f"-{answer.as_of}" if answer.as_of else ""
    file_name = f"{name}{dated}-commit-{answer.commit}.{suffix}"
    return {
        "Content-Disposition": f'attachment; filename="{file_name}"',
        "Exdate-Warnings": " ".join(warning.code for warning in warnings),
    }
