"""Registers routes together with the right that each needs, which the gate then enforces.

Every route does the same on the event loop: it receives the body, if there is one, and hands the
request to a worker thread. That thread parses, validates, runs the operation and makes the reply.
"""

from collections.abc import Callable, Coroutine
from functools import partial
from inspect import Parameter, Signature, cleandoc
from typing import IO, Annotated, Any

from fastapi import FastAPI, File, Query, Request, Response
from fastapi.responses import JSONResponse
from fastapi.routing import APIRoute
from starlette.datastructures import FormData

from . import bodies
from .arguments import RequestModel, form_fields, merge_arguments, validate_all
from .gate import Right
from .workers import RunWork, Workers

Handler = Callable[[Request, dict[str, Any]], Response]
"""Takes a request and its parsed arguments, and returns the reply."""


_Endpoint = Callable[[Request], Coroutine[Any, Any, Response]]


class _DirectRoute(APIRoute):
    """A route that FastAPI describes, but whose endpoint is given the bare request.

    FastAPI's own handler would parse and validate the body on the event loop.
    """

    def get_route_handler(self) -> _Endpoint:
        return self.endpoint


class Routes:
    """Adds routes to an application, and keeps in `rights` the right that each path needs."""

    def __init__(self, app: FastAPI, workers: Workers) -> None:
        self._add_route = partial(
            app.router.add_api_route, route_class_override=_DirectRoute, response_model=None
        )
        self.workers = workers
        self.rights: dict[str, Right] = {}

    def add_page(
        self, path: str, view: Callable[[Request], Response], right: Right, run: RunWork
    ) -> None:
        """Add a GET route that is not in the OpenAPI description, such as a page or /health."""
        self.rights[path] = right
        self._add_route(path, _get_endpoint(view, run), methods=["GET"], include_in_schema=False)

    def add_form(
        self, path: str, view: Callable[[Request, FormData], Response], right: Right, run: RunWork
    ) -> None:
        """Add the route to which one of the console's forms is posted."""
        self.rights[path] = right
        self._add_route(path, _form_endpoint(view, run), methods=["POST"], include_in_schema=False)

    def add_operation(
        self,
        name: str,
        help: str,
        handle: Handler,
        *,
        right: Right,
        query_string: type[RequestModel],
        body: type[RequestModel] | None = None,
        has_files: bool = False,
        reply: Any,
    ) -> None:
        """Add /v1/NAME, as a POST if it has a body, and otherwise as a GET.

        `reply` is the model of the JSON reply or, for a file, an OpenAPI response object.
        """

        def handle_get(request: Request) -> Response:
            (in_query,) = validate_all((query_string, dict(request.query_params)))
            return handle(request, in_query.arguments())

        def handle_post(model: type[RequestModel], request: Request, given: Any) -> Response:
            inputs = ((query_string, dict(request.query_params)), (model, given))
            in_query, in_body = validate_all(*inputs)
            return handle(request, merge_arguments(in_body, in_query))

        def handle_form(model: type[RequestModel], request: Request, form: FormData) -> Response:
            return handle_post(model, request, form_fields(model, form))

        run = self.workers.run_write if right == "writer" else self.workers.run_query
        described: dict[str, Any] = {"query_arguments": Annotated[query_string, Query()]}
        if body is None:
            endpoint = _get_endpoint(handle_get, run)
        elif has_files:
            endpoint = _form_endpoint(partial(handle_form, body), run)
            described["body_arguments"] = Annotated[body, File()]
        else:
            endpoint = _json_endpoint(partial(handle_post, body), run)
            described["body_arguments"] = body
        _describe_parameters(endpoint, described)
        is_file = isinstance(reply, dict)
        self.rights[f"/v1/{name}"] = right
        self._add_route(
            f"/v1/{name}",
            endpoint,
            methods=["POST" if body else "GET"],
            operation_id=name.replace("-", "_"),
            summary=name,
            description=cleandoc(help),
            tags=["writes" if right == "writer" else "queries"],
            responses={200: reply if is_file else {"model": reply, "description": "Done."}},
            response_class=Response if is_file else JSONResponse,
        )


def _describe_parameters(endpoint: Any, annotations: dict[str, Any]) -> None:
    """Give an endpoint the signature from which FastAPI makes its OpenAPI description."""
    parameters = [
        Parameter(name, Parameter.KEYWORD_ONLY, annotation=annotation)
        for name, annotation in annotations.items()
    ]
    endpoint.__signature__ = Signature(parameters)


def _get_endpoint(view: Callable[[Request], Response], run: RunWork) -> _Endpoint:
    async def endpoint(request: Request) -> Response:
        return await run(request, partial(view, request))

    return endpoint


def _json_endpoint(view: Callable[[Request, Any], Response], run: RunWork) -> _Endpoint:
    def work(request: Request, body: bytes) -> Response:
        return view(request, bodies.parse_json(request, body))

    async def endpoint(request: Request) -> Response:
        body = await bodies.receive_json(request)
        return await run(request, partial(work, request, body))

    return endpoint


def _form_endpoint(view: Callable[[Request, FormData], Response], run: RunWork) -> _Endpoint:
    def work(request: Request, body: IO[bytes]) -> Response:
        with bodies.parsed_form(request, body) as form:
            return view(request, form)

    async def endpoint(request: Request) -> Response:
        async with bodies.received_form(request) as body:
            return await run(request, partial(work, request, body))

    return endpoint
