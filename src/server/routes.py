"""Adding a route, together with the right that it needs."""

from collections.abc import Callable
from inspect import cleandoc
from typing import Annotated, Any

from anyio import CapacityLimiter, to_thread
from fastapi import Depends, FastAPI, File, Query, Request, Response
from fastapi.responses import JSONResponse

from . import schemas
from .arguments import Model, check_form, check_json, merged
from .gate import Right
from .refusals import MEANINGS, Refusal

_WRITERS = 500

Handler = Callable[[Request, dict[str, Any]], Response]
"""From a request and its arguments to the reply."""


class Routes:
    def __init__(self, app: FastAPI) -> None:
        self._app = app
        self.rights: dict[str, Right] = {}
        # Writers wait for the lock on threads of their own, so that readers find theirs free.
        self.writers = CapacityLimiter(_WRITERS)

    def page(
        self, path: str, endpoint: Callable[..., Any], right: Right, method: str = "GET"
    ) -> None:
        """One that is no part of the API's description."""
        self.rights[path] = right
        self._app.add_api_route(
            path, endpoint, methods=[method], include_in_schema=False, response_model=None
        )

    def api(
        self,
        name: str,
        help: str,
        handle: Handler,
        *,
        right: Right,
        address: type[Model],
        body: type[Model] | None = None,
        has_files: bool = False,
        reply: Any,
    ) -> None:
        """`reply` is the model of its JSON, or else the description of a file."""

        def get(request: Request, asked: Any) -> Response:
            return handle(request, asked.arguments())

        async def post(request: Request, asked: Any, sent: Any) -> Response:
            return await to_thread.run_sync(
                handle, request, merged(sent, asked), limiter=self.writers
            )

        get.__annotations__["asked"] = post.__annotations__["asked"] = Annotated[address, Query()]
        post.__annotations__["sent"] = Annotated[body, File()] if has_files else body
        refusals: dict[int | str, dict[str, Any]] = {
            status: {"model": schemas.model_of(Refusal), "description": meaning}
            for status, meaning in MEANINGS.items()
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
