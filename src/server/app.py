"""One ASGI application over one `Ledger`."""

import os
from functools import cache
from importlib.metadata import version
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from ..domain.errors import ExdateError, StorageError
from ..ledger.ledger import Ledger
from . import refusals, schemas
from . import tokens as token_file
from .access_log import AccessLog
from .api import add_api
from .console.views import Console
from .gate import MAX_BODY, Gate, Keys, path_of
from .metrics import Metrics
from .monitoring import RequestMonitor
from .openapi import completed
from .routes import Routes

_DESCRIPTION = f"""A position ledger for listed equity derivatives.

Figures are exact text, and quantities are whole numbers. Every write is safe to repeat, and takes
`dry_run`. A body may have up to {MAX_BODY // 2**20} MB."""

_BY_STATUS = {
    404: ExdateError("there is no such page or route.", "no_route"),
    405: ExdateError("this route does not take that method.", "method_not_allowed"),
    413: ExdateError(f"the body is past the limit of {MAX_BODY // 2**20} MB.", "body_too_large"),
}


def create_app(
    ledger: Ledger,
    *,
    tokens: str | os.PathLike[str] | None = None,
    access_log: str | os.PathLike[str] | None = None,
) -> FastAPI:
    """The API and the console. With no tokens file it only reads, and only for this machine."""
    keys = Keys(None if tokens is None else Path(tokens).absolute())
    if keys.file:
        token_file.callers(keys.file)
    app = FastAPI(
        title="exdate",
        version=version("exdate"),
        description=_DESCRIPTION,
        docs_url=None,  # These two would load scripts from another site.
        redoc_url=None,
        redirect_slashes=False,
    )
    routes, console = Routes(app), Console(ledger, keys)

    def health() -> Response:
        ledger.commits(limit=1)
        if ledger.is_demoted:
            raise StorageError("the database has become read-only, and no other takes writes.")
        return schemas.reply({"ok": True})

    def refuse(request: Request, error: Exception) -> Response:
        refusal = _as_refusal(error)
        status, told = refusals.status_of(refusal), refusals.told(refusal)
        if path_of(request.scope).startswith(("/v1/", "/health", "/openapi", "/metrics")):
            headers = refusals.headers_for(status) | dict(getattr(error, "headers", None) or {})
            return schemas.reply(told, status, headers)
        return console.refused(request, told, status)

    add_api(routes, ledger)
    console.add_to(routes)
    for path in ("/health", "/v1/health"):
        routes.page(path, health, "anyone")
    routes.page("/metrics", (metrics := Metrics(ledger)).page, "reader")
    routes.rights["/openapi.json"] = "anyone"
    for kind in (ExdateError, HTTPException, RequestValidationError):
        app.add_exception_handler(kind, refuse)
    app.add_middleware(Gate, keys=keys, rights=routes.rights, refuse=refuse)
    log = None if access_log is None else AccessLog(Path(access_log))
    app.add_middleware(RequestMonitor, routes=routes.rights, metrics=metrics, access_log=log)
    describe = app.openapi
    app.openapi = cache(lambda: completed(describe()))  # type: ignore[method-assign]
    return app


def _as_refusal(error: Exception) -> ExdateError:
    if isinstance(error, ExdateError):
        return error
    if isinstance(error, RequestValidationError):
        return refusals.invalid(e | {"loc": e["loc"][1:]} for e in error.errors())
    unreadable = ExdateError("the body cannot be read. Was it cut short?", "invalid_argument")
    return _BY_STATUS.get(getattr(error, "status_code", 0), unreadable)
