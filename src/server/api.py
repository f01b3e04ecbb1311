"""The API's routes, which are all under /v1.

There is one for each operation in the catalogue, which is `QUERIES` and `WRITES`. Three more exist
only over HTTP: `records` and `announce-terms` take JSON where a command takes a file, and `feed`
lets another system follow the ledger's commits.
"""

from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Any

from fastapi import Request, Response
from pydantic import Field

from .. import results
from ..domain.actions import Action
from ..ledger.ledger import Ledger
from ..operations import QUERIES, WRITES
from ..operations.operation import Job, Operation, Parameter, Query, Write
from ..operations.parameters import DRY_RUN, PROPOSE, REASON, flag
from ..results.pages import page_fields
from . import members, schemas
from .arguments import RequestModel, is_a_file, parameters_model, query_string_model
from .downloads import MEDIA_TYPES, download
from .idempotency_key import request_id_of
from .paging import read_page
from .records import NewTerms, Records
from .routes import Routes

_FILE_RESPONSE = {
    "content": {kind: {} for kind in MEDIA_TYPES.values()},
    "description": "The file.",
}
_WRITE_OPTIONS = (REASON, DRY_RUN, PROPOSE)  # Given in the body or in the query string.
_BATCH = flag(
    "batch",
    "Share a commit with this token's other requests that are waiting. The reply is still this "
    "request's own, but `undo` takes back the whole commit. Not with `dry_run` or `propose`.",
)


@dataclass(frozen=True, slots=True)
class Total:
    """A statement's totals over all its pages."""

    variation: Decimal
    correction: Decimal
    due: Decimal
    cash: Decimal
    payable: Decimal | None


# The query string of `feed`. The hash shows whether the caller followed this same history.
class Feed(RequestModel):
    after: int = Field(0, ge=0, description="The last commit that you have handled.")
    hash: str | None = Field(None, description="That commit's hash.")
    limit: int = Field(100, ge=1, le=1_000, description="Commits in a page.")


# One row of the reply of `feed`. A docstring here would be published in the OpenAPI description.
class FedCommit(schemas.model_of(results.Commit)):  # type: ignore[misc]
    events: list[dict[str, Any]]
    """Each has its `topic`, its `stream`, and the fields of its stored state."""


# By query, the types of the fields that its reply has beside its rows. `run_query` fills them in.
_EXTRA_FIELDS: dict[str, dict[str, Any]] = {
    "statement": {"provisional": bool, "total": Total, "closes": tuple[results.Close, ...]},
    "reconcile": {"readings": tuple[results.Reading, ...], "proposal": int | None},
    "preview": {
        "close": Decimal | None,
        "fx": Decimal | None,
        "allocation": str,
        "factor": results.Exact | None,
        "strike_factor": results.Exact | None,
    },
}
# A query whose rows are those of another, and whose reply has other fields, needs its own name.
_PAGE_SCHEMA_NAMES = {"preview": "AllocationPreviewPage"}
# These two have no CSV form, and so no columns. Their bodies are declared in `records`.
_RECORDS_WRITE = Write(
    name="records",
    job=Job.DAY,
    help="Record trades, balances, transfers, exercises, memberships and prices, all or none.",
    run=Ledger.record,
    receipt=results.Recording,
    columns="",
)
_ANNOUNCE_TERMS_WRITE = Write(
    name="announce-terms",
    job=Job.CORPORATE_ACTIONS,
    help="Record an action's terms, given as JSON. `announce` takes the same body.",
    run=lambda ledger, terms, **rest: ledger.announce(Action.from_terms(terms), **rest),
    receipt=results.Announcement,
    columns="",
)
_JSON_BODIES: dict[str, type[RequestModel]] = {
    _RECORDS_WRITE.name: Records,
    _ANNOUNCE_TERMS_WRITE.name: NewTerms,
}


def add_api(routes: Routes, ledger: Ledger) -> None:
    for write in (_RECORDS_WRITE, _ANNOUNCE_TERMS_WRITE, *WRITES.values()):
        routes.add_operation(
            write.name,
            write.help,
            partial(_handle_write, ledger, write),
            right="writer",
            query_string=_write_options_model(write),
            body=_JSON_BODIES.get(write.name) or _body_model(write, *_WRITE_OPTIONS),
            has_files=any(map(is_a_file, write.parameters)),
            reply=schemas.model_of(write.receipt),
        )
    for name, query in QUERIES.items():
        has_files = any(map(is_a_file, query.parameters))
        options = _WRITE_OPTIONS if query.writes_if else ()
        extra_fields = _EXTRA_FIELDS.get(name, {})
        schema_name = _PAGE_SCHEMA_NAMES.get(name)
        routes.add_operation(
            name,
            query.help,
            partial(_handle_query, ledger, query),
            right=members.right_needed_for(name),
            query_string=query_string_model(query),
            body=_body_model(query, *options) if has_files else None,
            has_files=has_files,
            reply=_FILE_RESPONSE
            if query.output
            else schemas.page_of(query.row, schema_name, **extra_fields),
        )
    routes.add_operation(
        "feed",
        "The next whole commits, with their events.",
        partial(_handle_feed, ledger),
        right="reader",
        query_string=Feed,
        reply=schemas.page_of(FedCommit, after=int, hash=str | None),
    )


def _write_options_model(write: Write) -> type[RequestModel]:
    if write is _RECORDS_WRITE:
        return parameters_model("RecordsOptions", (*_WRITE_OPTIONS, _BATCH))
    return parameters_model("WriteOptions", _WRITE_OPTIONS)


def _body_model(operation: Operation, *options: Parameter) -> type[RequestModel]:
    name = operation.body or operation.name.title().replace("-", "")
    return parameters_model(name, (*operation.parameters, *options), in_body=True)


def _handle_write(
    ledger: Ledger, write: Write, request: Request, arguments: dict[str, Any]
) -> Response:
    return schemas.reply(write.call(ledger, arguments | _actor_and_request_id(request)))


def _actor_and_request_id(request: Request) -> dict[str, str | None]:
    return {"actor": request.scope["caller"].name, "request_id": request_id_of(request)}


def _handle_query(
    ledger: Ledger, query: Query, request: Request, arguments: dict[str, Any]
) -> Response:
    if query.writes(arguments):  # The gate let a reader in, but `reconcile` can also record.
        if request.scope["caller"].role != "writer":
            raise members.forbidden("this token only reads.")
        arguments |= _actor_and_request_id(request)
    if query.output:
        return download(ledger, request.scope["caller"], query.name, arguments)
    answer = read_page(ledger, request.scope["caller"], query.name, arguments)
    url = answer.cursor and request.url.include_query_params(cursor=answer.cursor)
    page = page_fields(
        answer.rows,
        answer.commit,
        answer.as_of,
        answer.warnings,
        cursor=answer.cursor,
        next_page=f"{url.path}?{url.query}" if url else None,
    )
    return schemas.reply(page | answer.extra_fields)


def _handle_feed(ledger: Ledger, request: Request, arguments: dict[str, Any]) -> Response:
    commits = ledger.feed(**arguments)
    after = arguments["after"]
    hash = arguments.get("hash")
    if commits:
        after = commits[-1].commit
        hash = commits[-1].hash
    url = request.url.include_query_params(after=after, **{"hash": hash} if hash else {})
    next_page = {"after": after, "hash": hash, "next": f"{url.path}?{url.query}", "cursor": None}
    return schemas.reply(
        {"rows": commits, "commit": after, "as_of": None, "warnings": [], **next_page}
    )
