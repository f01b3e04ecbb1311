"""The answers that are files."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import quote

from fastapi import Response

from ..ledger.ledger import Ledger
from ..results import Replay
from . import answers
from .tokens import Caller

TYPES = {
    "html": "text/html",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "xml": "application/xml",
    "fix": "application/octet-stream",
}


def download(ledger: Ledger, caller: Caller, name: str, arguments: dict[str, Any]) -> Response:
    """A file has no room for the verdict or the warnings, so those go in its headers."""
    if name == "document":
        (document,) = answers.whole(ledger, caller, name, arguments).rows
        return _attachment(document.content, document.name, "application/octet-stream")
    suffix = arguments.pop("format")
    with TemporaryDirectory() as folder:
        path = Path(folder, f"{name}.{suffix}")
        answer = answers.whole(ledger, caller, name, arguments | {"output": path})
        response = _attachment(path.read_bytes(), f"{name}-{answer.as_of}.{suffix}", TYPES[suffix])
    response.headers["Exdate-Commit"] = str(answer.commit)
    response.headers["Exdate-Warnings"] = " ".join(warning.code for warning in answer.warnings)
    if isinstance(answer.source, Replay):
        response.headers["Exdate-Passed"] = json.dumps(answer.source.passed)
    return response


def _attachment(content: bytes, name: str, kind: str) -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(name, safe='')}"
    return Response(content, headers={"Content-Disposition": disposition}, media_type=kind)
