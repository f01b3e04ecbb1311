"""The API's routes that only read."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import File, Query, Request, Response

from .. import results
from ..adapters.files.export import plain
from ..adapters.store.mapper import MAPPER
from ..domain.streams import Event
from ..ledger.ledger import Ledger
from . import parameters as p
from . import queries, shapes
from .bodies import Reconciling, merged, upload
from .queries import QUERIES, Answer
from .routes import Routes
from .tokens import Caller

_TYPES = {
    "html": "text/html",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "xml": "application/xml",
    "fix": "application/octet-stream",
}
_A_FILE = {"content": {kind: {} for kind in _TYPES.values()}, "description": "The file."}


@dataclass(frozen=True, slots=True)
class Total:
    """Of all the pages."""

    variation: Decimal
    correction: Decimal
    due: Decimal


class FedCommit(shapes.model_of(results.Commit)):  # type: ignore[misc]
    events: list[dict[str, Any]]
    """Each has its `topic`, its `stream`, and the fields of its stored state."""


def add_reads(routes: Routes, ledger: Ledger) -> None:
    for name, query in QUERIES.items():
        more = {"provisional": bool, "total": Total} if name == "statement" else {}
        routes.read(
            name, _asking(ledger, name, query.parameters), shapes.page_of(query.row, **more)
        )

    def feed(request: Request, asked: Annotated[p.Feed, Query()]) -> Response:
        commits = ledger.feed(**asked.arguments())
        rows = [plain(commit) | {"events": list(map(_event, commit.events))} for commit in commits]
        after, hash = (
            (commits[-1].commit, commits[-1].hash) if commits else (asked.after, asked.hash)
        )
        url = request.url.include_query_params(after=after, **{"hash": hash} if hash else {})
        where = {"after": after, "hash": hash, "next": f"{url.path}?{url.query}", "cursor": None}
        return shapes.reply({"rows": rows, "commit": after, "as_of": None, "warnings": [], **where})

    def reconcile(
        request: Request,
        body: Annotated[Reconciling, File()],
        asked: Annotated[p.Reconcile, Query()],
    ) -> Response:
        arguments = merged(body, asked)
        arguments |= {"statement": upload(arguments.pop("file"))}
        answer = queries.whole(ledger, request.scope["caller"], "reconcile", arguments)
        answer.more = {"readings": answer.source.readings}
        return _page(request, answer)

    def report(request: Request, asked: Annotated[p.Report, Query()]) -> Response:
        return written(ledger, request.scope["caller"], "report", asked)

    def position_report(request: Request, asked: Annotated[p.PositionReport, Query()]) -> Response:
        return written(ledger, request.scope["caller"], "position-report", asked)

    def document(request: Request, asked: Annotated[p.Document, Query()]) -> Response:
        return kept(ledger, request.scope["caller"], asked)

    routes.read("feed", feed, shapes.page_of(FedCommit, after=int, hash=str | None))
    routes.read(
        "reconcile",
        reconcile,
        shapes.page_of(results.Break, readings=tuple[results.Reading, ...]),
        "POST",
    )
    for name, endpoint in (
        ("report", report),
        ("position-report", position_report),
        ("document", document),
    ):
        routes.read(name, endpoint, _A_FILE)


def _asking(ledger: Ledger, name: str, parameters: type[p.Asked]) -> Callable[..., Response]:
    def endpoint(request: Request, asked: Any) -> Response:
        return _page(request, queries.page(ledger, request.scope["caller"], name, asked))

    endpoint.__annotations__["asked"] = Annotated[parameters, Query()]
    return endpoint


def _page(request: Request, answer: Answer) -> Response:
    url = answer.cursor and request.url.include_query_params(cursor=answer.cursor)
    return shapes.reply(
        {
            "rows": list(answer.rows),
            "commit": answer.commit,
            "as_of": answer.as_of,
            "warnings": shapes.notices(answer.warnings),
            "cursor": answer.cursor,
            "next": f"{url.path}?{url.query}" if url else None,
            **answer.more,
        }
    )


def _event(event: Event) -> dict[str, Any]:
    ((_, stream, _, topic, state),) = MAPPER.to_rows([event], 0)
    return {"topic": topic, "stream": stream, **json.loads(state)}


def written(
    ledger: Ledger, caller: Caller, name: str, asked: p.Report | p.PositionReport
) -> Response:
    """A file has no room for the verdict or the warnings, so those go in its headers."""
    arguments = asked.arguments()
    suffix = arguments.pop("format")
    with TemporaryDirectory() as folder:
        path = Path(folder, f"{name}.{suffix}")
        answer = queries.whole(ledger, caller, name, arguments | {"output": path})
        response = _download(path.read_bytes(), f"{name}-{answer.as_of}.{suffix}", _TYPES[suffix])
    response.headers["Exdate-Commit"] = str(answer.commit)
    response.headers["Exdate-Warnings"] = " ".join(warning.code for warning in answer.warnings)
    if isinstance(answer.source, results.Replay):
        response.headers["Exdate-Passed"] = json.dumps(answer.source.passed)
    return response


def kept(ledger: Ledger, caller: Caller, asked: p.Document) -> Response:
    document = queries.whole(ledger, caller, "document", asked.arguments()).source
    return _download(document.content, document.name, _TYPES["fix"])


def _download(content: bytes, name: str, kind: str) -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(name, safe='')}"
    return Response(content, headers={"Content-Disposition": disposition}, media_type=kind)
