"""Builds the ASGI application for one `Ledger`: its routes, middleware and error replies."""

import os
from functools import cache
from importlib.metadata import version
from pathlib import Path

from fastapi import FastAPI, Request, Response
from starlette.exceptions import HTTPException

from ..domain.errors import ExdateError, StandbyDownError, StorageError
from ..ledger.ledger import Ledger
from . import refusals, schemas
from .access_log import AccessLog
from .api import add_api
from .authentication import Authenticator
from .console.site import Console
from .gate import MAX_BODY, Gate, path_of
from .idempotency_key import request_id_of
from .metrics import Metrics
from .monitoring import RequestMonitor
from .openapi import complete_description
from .routes import Routes
from .workers import Workers

_DESCRIPTION = f"""A position ledger for listed equity derivatives.

Figures are exact text, and quantities are whole numbers. Every write is safe to repeat, and takes
`dry_run`. A body may have up to {MAX_BODY // 2**20} MB."""

_PATHS_REFUSED_IN_JSON = ("/v1/", "/health", "/openapi", "/metrics")

_ERRORS_BY_STATUS = {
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
    """Return an ASGI application that serves the HTTP API and the console for a ledger.

    Run it with any ASGI server, or mount it under a path of your own application. Behind a
    proxy, it is that server which must be told to trust the proxy's forwarded headers.

    Args:
        ledger: An open ledger. The application does not close it.
        tokens: The file that `exdate token` writes. A change to it takes effect at once.
            Without one, the application only reads, and answers only requests from this machine.
        access_log: A file to which one line of JSON is appended for each request.

    Raises:
        ExdateError: `unreadable_file` if the tokens file cannot be read, `invalid_value` or
            `invalid_argument` if an entry in it is wrong, and `unwritable_file` if the access log
            cannot be written.
    """
    tokens_file = None if tokens is None else Path(tokens).absolute()
    authenticator = Authenticator(tokens_file)
    app = FastAPI(
        title="exdate",
        version=version("exdate"),
        description=_DESCRIPTION,
        docs_url=None,  # These two would load scripts from another site.
        redoc_url=None,
        redirect_slashes=False,
    )
    workers = Workers(has_tokens=tokens_file is not None)
    routes = Routes(app, workers)
    console = Console(ledger, authenticator)

    def health() -> Response:
        ledger.commits(limit=1)  # Raises if the database cannot be read.
        if ledger.is_demoted:
            raise StorageError("the database has become read-only, and no other takes writes.")
        if ledger.is_standby_down():
            raise StandbyDownError("the database's synchronous standby is not confirming commits.")
        return schemas.reply({"ok": True})

    def refuse(request: Request, error: Exception) -> Response:
        exdate_error = _as_exdate_error(error)
        status = refusals.status_of(exdate_error)
        refusal = refusals.for_caller(exdate_error, has_request_id=bool(request_id_of(request)))
        if path_of(request.scope).startswith(_PATHS_REFUSED_IN_JSON):
            headers = refusals.headers_for(status) | dict(getattr(error, "headers", None) or {})
            return schemas.reply(refusal, status, headers)
        return console.refusal_page(request, refusal, status)

    add_api(routes, ledger)
    console.add_to(routes)
    for path in ("/health", "/v1/health"):
        routes.add_page(path, lambda _: health(), "anyone", workers.run_health_check)
    metrics = Metrics(ledger)
    routes.add_page("/metrics", lambda _: metrics.page(), "reader", workers.run_query)
    routes.rights["/openapi.json"] = "anyone"

    for error_type in (ExdateError, HTTPException):
        app.add_exception_handler(error_type, refuse)
    # The middleware that is added last runs first, so the monitor sees the gate's refusals too.
    app.add_middleware(Gate, authenticator=authenticator, rights=routes.rights, refuse=refuse)
    log = None if access_log is None else AccessLog(Path(access_log))
    app.add_middleware(RequestMonitor, routes=routes.rights, metrics=metrics, access_log=log)
    describe = app.openapi
    app.openapi = cache(lambda: complete_description(describe()))  # type: ignore[method-assign]
    return app


def _as_exdate_error(error: Exception) -> ExdateError:
    if isinstance(error, ExdateError):
        return error
    # Any other HTTP error comes from a body that could not be parsed.
    unreadable = ExdateError("the body cannot be read. Was it cut short?", "invalid_argument")
    return _ERRORS_BY_STATUS.get(getattr(error, "status_code", 0), unreadable)
