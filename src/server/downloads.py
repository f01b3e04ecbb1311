"""Replies that are files: a report, a position report, or an action's stored notice."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import quote

from fastapi import Response

from ..ledger.ledger import Ledger
from ..results import Replay
from .querying import run_query
from .tokens import Caller

MEDIA_TYPES = {
    "html": "text/html",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "xml": "application/xml",
    "fix": "application/octet-stream",
}


def download(ledger: Ledger, caller: Caller, name: str, arguments: dict[str, Any]) -> Response:
    """Reply with a query's file.

    For a file that the query makes, the headers give its commit and its warnings' codes. For a
    report, they also say whether the replay passed.
    """
    if name == "document":
        (document,) = run_query(ledger, caller, name, arguments).rows
        return _attachment(document.content, document.name, "application/octet-stream")
    suffix = arguments.pop("format")
    with TemporaryDirectory() as folder:
        path = Path(folder, f"{name}.{suffix}")
        answer = run_query(ledger, caller, name, arguments | {"output": path})
        response = _attachment(
            path.read_bytes(), f"{name}-{answer.as_of}.{suffix}", MEDIA_TYPES[suffix]
        )
    response.headers["Exdate-Commit"] = str(answer.commit)
    response.headers["Exdate-Warnings"] = " ".join(warning.code for warning in answer.warnings)
    if isinstance(answer.source, Replay):
        response.headers["Exdate-Passed"] = json.dumps(answer.source.passed)
    return response


def _attachment(content: bytes, name: str, media_type: str) -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(name, safe='')}"
    return Response(content, headers={"Content-Disposition": disposition}, media_type=media_type)
