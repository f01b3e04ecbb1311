"""A page's rows as a CSV file."""

import io
from collections.abc import Iterator
from tempfile import SpooledTemporaryFile
from typing import Any, cast

from fastapi import Response
from fastapi.responses import StreamingResponse

from ...adapters.files.json_and_csv import write_csv
from ...operations import QUERIES
from ..querying import Answer

_MAX_BYTES_IN_MEMORY = 8 * 2**20
_BLOCK_BYTES = 2**16


def csv_response(name: str, answer: Answer, arguments: dict[str, Any] | None = None) -> Response:
    """Reply with the answer to the named query.

    The file is written whole before it is sent, so that a failure cannot pass for a short answer.
    """
    file = SpooledTemporaryFile(_MAX_BYTES_IN_MEMORY)  # noqa: SIM115 - `blocks` closes it.
    text = io.TextIOWrapper(cast(io.BufferedWriter, file), "utf-8", newline="")
    write_csv(answer.rows, QUERIES[name].csv_columns(arguments or {}), text)
    text.detach().seek(0)

    def blocks() -> Iterator[bytes]:
        with file:
            while block := file.read(_BLOCK_BYTES):
                yield block

    dated = f"-{answer.as_of}" if answer.as_of else ""
    headers = {
        "Content-Disposition": f'attachment; filename="{name}{dated}-commit-{answer.commit}.csv"',
        "Exdate-Warnings": " ".join(warning.code for warning in answer.warnings),
    }
    return StreamingResponse(blocks(), headers=headers, media_type="text/csv")
