"""The API: a route for each query and write in the catalogue, and `records` and `feed`."""

import json
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Any

from fastapi import Request, Response
from pydantic import Field

from .. import results
from ..adapters.files.export import plain
from ..adapters.store.mapper import MAPPER
from ..domain.actions import Action
from ..domain.aggregate import Event
from ..ledger.ledger import Ledger
from ..operations import QUERIES, WRITES
from ..operations.operation import Operation, Parameter, Query, Write
from ..operations.parameters import DRY_RUN, PROPOSE, REASON
from . import answers, members, schemas
from .arguments import Model, in_address, is_a_file, model
from .downloads import TYPES, download
from .records import NewTerms, Records
from .routes import Routes

_A_FILE = {"content": {kind: {} for kind in TYPES.values()}, "description": "The file."}
_SIGNATURE = (REASON, DRY_RUN, PROPOSE)  # These may stand in the body or in the address.


@dataclass(frozen=True, slots=True)
class Total:
    """Of all the pages."""

    variation: Decimal
    correction: Decimal
    due: Decimal
    cash: Decimal
    payable: Decimal | None


class Feed(Model):
    after: int = Field(0, ge=0, description="The last commit that you have handled.")
    hash: str | None = Field(None, description="That commit's hash.")
    limit: int = Field(100, ge=1, le=1_000, description="Commits in a page.")


class FedCommit(schemas.model_of(results.Commit)):  # type: ignore[misc]
    events: list[dict[str, Any]]
    """Each has its `topic`, its `stream`, and the fields of its stored state."""


_BESIDE_THE_ROWS: dict[str, dict[str, Any]] = {
    "statement": {"provisional": bool, "total": Total, "closes": tuple[results.Close, ...]},
    "reconcile": {"readings": tuple[results.Reading, ...]},
}
_RECORDS = Write(
    name="records",
    help="Record trades, balances, transfers, exercises, memberships and prices, all or none.",
    run=Ledger.record,
    receipt=results.Recording,
    columns="",
)
_TERMS = Write(
    name="announce-terms",
    help="Record an action's terms, given as JSON. `announce` takes the same body.",
    run=lambda ledger, terms, **rest: ledger.announce(Action.from_terms(terms), **rest),
    receipt=results.Announcement,
    columns="",
)
_BODIES: dict[str, type[Model]] = {_RECORDS.name: Records, _TERMS.name: NewTerms}


def add_api(routes: Routes, ledger: Ledger) -> None:
    for write in (_RECORDS, _TERMS, *WRITES.values()):
        routes.api(
            write.name,
            write.help,
            partial(_write, ledger, write),
            right="writer",
            address=model("signature", _SIGNATURE),
            body=_BODIES.get(write.name) or _body(write, *_SIGNATURE),
            has_files=any(map(is_a_file, write.parameters)),
            reply=schemas.model_of(write.receipt),
        )
    for name, query in QUERIES.items():
        has_files, more = any(map(is_a_file, query.parameters)), _BESIDE_THE_ROWS.get(name, {})
        routes.api(
            name,
            query.help,
            partial(_answer, ledger, query),
            right=members.right_to(name),
            address=in_address(query),
            body=_body(query, *_SIGNATURE[:2] if query.writes_if else ()) if has_files else None,
            has_files=has_files,
            reply=_A_FILE if query.output else schemas.page_of(query.row, **more),
        )
    routes.api(
        "feed",
        "The next whole commits, with their events.",
        partial(_feed, ledger),
        right="reader",
        address=Feed,
        reply=schemas.page_of(FedCommit, after=int, hash=str | None),
    )


def _body(operation: Operation, *more: Parameter) -> type[Model]:
    name = operation.body or operation.name.title().replace("-", "")
    return model(name, (*operation.parameters, *more), in_body=True)


def _write(ledger: Ledger, write: Write, request: Request, arguments: dict[str, Any]) -> Response:
    return schemas.receipt(write.call(ledger, arguments | _signed(request)))


def _signed(request: Request) -> dict[str, str | None]:
    id = request.headers.get("idempotency-key")
    return {"actor": request.scope["caller"].name, "request_id": id}


def _answer(ledger: Ledger, query: Query, request: Request, arguments: dict[str, Any]) -> Response:
    if query.writes(arguments):
        if request.scope["caller"].role != "writer":
            raise members.forbidden("this token only reads.")
        arguments |= _signed(request)
    if query.output:
        return download(ledger, request.scope["caller"], query.name, arguments)
    answer = answers.page(ledger, request.scope["caller"], query.name, arguments)
    url = answer.cursor and request.url.include_query_params(cursor=answer.cursor)
    return schemas.reply(
        {
            "rows": list(answer.rows),
            "commit": answer.commit,
            "as_of": answer.as_of,
            "warnings": schemas.notices(answer.warnings),
            "cursor": answer.cursor,
            "next": f"{url.path}?{url.query}" if url else None,
            **answer.more,
        }
    )


def _feed(ledger: Ledger, request: Request, arguments: dict[str, Any]) -> Response:
    commits = ledger.feed(**arguments)
    rows = [plain(commit) | {"events": list(map(_event, commit.events))} for commit in commits]
    after, hash = arguments["after"], arguments.get("hash")
    if commits:
        after, hash = commits[-1].commit, commits[-1].hash
    url = request.url.include_query_params(after=after, **{"hash": hash} if hash else {})
    where = {"after": after, "hash": hash, "next": f"{url.path}?{url.query}", "cursor": None}
    return schemas.reply({"rows": rows, "commit": after, "as_of": None, "warnings": [], **where})


def _event(event: Event) -> dict[str, Any]:
    ((_, stream, _, topic, state),) = MAPPER.to_rows([event], 0)
    return {"topic": topic, "stream": stream, **json.loads(state)}
