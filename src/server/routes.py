"""Registers routes together with the right that each needs, which the gate then enforces."""

from collections.abc import Callable
from inspect import cleandoc
from typing import Annotated, Any

from anyio import CapacityLimiter, to_thread
from fastapi import Depends, FastAPI, File, Query, Request, Response
from fastapi.responses import JSONResponse

from . import schemas
from .arguments import RequestModel, check_form, check_json, merge_arguments
from .gate import Right
from .refusals import STATUS_MEANINGS, Refusal

_MAX_WRITER_THREADS = 500

Handler = Callable[[Request, dict[str, Any]], Response]
"""Takes a request and its parsed arguments, and returns the reply."""


class Routes:
    """Adds routes to an application, and keeps in `rights` the right that each path needs."""

    def __init__(self, app: FastAPI) -> None:
        self._app = app
        self.rights: dict[str, Right] = {}
        # Writers wait for the lock on threads of their own, so that readers find theirs free.
        self.writer_threads = CapacityLimiter(_MAX_WRITER_THREADS)

    def add_page(
        self, path: str, endpoint: Callable[..., Any], right: Right, method: str = "GET"
    ) -> None:
        """Add a route that is not in the OpenAPI description: a page, a form, or /health."""
        self.rights[path] = right
        self._app.add_api_route(
            path, endpoint, methods=[method], include_in_schema=False, response_model=None
        )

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

        def get(request: Request, query_arguments: Any) -> Response:
            return handle(request, query_arguments.arguments())

        async def post(request: Request, query_arguments: Any, body_arguments: Any) -> Response:
            return await to_thread.run_sync(
                handle,
                request,
                merge_arguments(body_arguments, query_arguments),
                limiter=self.writer_threads,
            )

        # FastAPI takes the models from the annotations, and they differ for each route.
        get.__annotations__["query_arguments"] = Annotated[query_string, Query()]
        post.__annotations__["query_arguments"] = Annotated[query_string, Query()]
        post.__annotations__["body_arguments"] = Annotated[body, File()] if has_files else body
        refusals: dict[int | str, dict[str, Any]] = {
            status: {"model": schemas.model_of(Refusal), "description": meaning}
            for status, meaning in STATUS_MEANINGS.items()
        }
        is_file = isinstance(reply, dict)
        self.rights[f"/v1/{name}"] = right
        self._app.add_api_route(
            f"/v1/{name}",
            post if body else get,
            methods=["POST" if body else "GET"],
            operation_id=name.replace("-", "_"),
            summary=name,
            description=cleandoc(help),
            tags=["writes" if right == "writer" else "queries"],
            response_model=None,
            dependencies=[Depends(check_form if has_files else check_json)] if body else [],
            responses={
                200: reply if is_file else {"model": reply, "description": "Done."},
                **refusals,
            },
            response_class=Response if is_file else JSONResponse,
        )
