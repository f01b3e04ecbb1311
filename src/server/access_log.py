"""The access log: one line of JSON for each request."""

import json
import logging
from datetime import UTC, datetime
from pathlib import Path

from starlette.types import Scope

from ..adapters.files.source import refuse_a_ledger
from ..domain.errors import ExdateError


class AccessLog:
    """A file to which requests are appended. One that cannot be written is refused at once."""

    def __init__(self, path: Path) -> None:
        refuse_a_ledger(path)
        try:
            path.open("a").close()
        except OSError as error:
            raise ExdateError(f"{path}: {error.strerror}.", "unwritable_file") from None
        self._path = path.absolute()

    def write(
        self,
        scope: Scope,
        *,
        route: str | None,
        caller_name: str | None,
        status: int,
        seconds: float,
    ) -> None:
        """Append a request's line. A failure to write is only warned of, and fails no request."""
        client = scope.get("client")
        line = {
            "time": datetime.now(UTC).isoformat(timespec="milliseconds"),
            "client": client[0] if client else None,
            "name": caller_name,
            "method": scope["method"],
            "path": route,
            "status": status,
            "seconds": round(seconds, 4),
        }
        try:
            with self._path.open("a") as file:  # Opened each time, so that it can be rotated.
                file.write(json.dumps(line) + "\n")
        except OSError as error:
            logging.getLogger("exdate.server").warning("the access log: %s", error)
