"""Adding a route, together with the right that it needs."""

import asyncio
import json
from collections import Counter
from collections.abc import Awaitable, Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from inspect import getdoc
from typing import Any, get_args, get_origin

from fastapi import Depends, FastAPI, Request, Response
from fastapi.responses import JSONResponse
from pydantic import ValidationError
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Receive, Scope, Send

from ..domain.errors import ExdateError, quoted
from ..ledger.ledger import Ledger
from . import members, shapes
from .gate import Refuse, Right, path_of
from .refusals import MEANINGS, Refusal, invalid

Endpoint = Callable[..., Any]
Handler = Callable[[Request], Awaitable[Response]]

_THREADS = ThreadPoolExecutor(64, "exdate")  # Enough that waiting writers leave room for readers.


def _refuse_repeats(pairs: Iterable[tuple[str, Any]]) -> None:
    """Or the last would silently count, as with two files where one is taken."""
    for name, count in Counter(name for name, _ in pairs).items():
        if count > 1:
            raise ExdateError(f"{quoted(name)} is given twice.", "invalid_argument")


async def _check_form(request: Request) -> None:
    fields = (await request.form()).multi_items()
    _refuse_repeats(field for field in fields if field[0] != "files")
    for name in (name for name, value in fields if value == ""):
        raise ExdateError(f"{quoted(name)} is empty. Leave it out.", "invalid_argument")


def _check_object(pairs: list[tuple[str, Any]]) -> None:
    if len(dict(pairs)) < len(pairs):
        _refuse_repeats(pairs)


_refuse_repeated_keys = json.JSONDecoder(object_pairs_hook=_check_object).decode


def _handler(endpoint: Endpoint) -> Handler:
    """For an endpoint that takes a model from its query, and perhaps one from a JSON body."""
    hints = endpoint.__annotations__
    (asked, _), body = get_args(hints["asked"]), hints.get("body")

    async def handle(request: Request) -> Response:
        query = dict(request.query_params) if request.scope["query_string"] else {}
        try:
            given = {"asked": asked.model_validate(query)}
            if body:
                given["body"] = body.model_validate_json(text := await request.body())
                _refuse_repeated_keys(text.decode())
        except ValidationError as error:
            raise invalid(error.errors()) from None
        response: Response = await asyncio.get_running_loop().run_in_executor(
            _THREADS, partial(endpoint, request, **given)
        )
        return response

    return handle


class Direct:
    """Serves the routes that take no files. FastAPI only describes those.

    Its general way to find a route and read its arguments takes as long as a trade does.
    """

    def __init__(
        self, app: ASGIApp, handlers: Mapping[tuple[str, str], Handler], refuse: Refuse
    ) -> None:
        self._app, self._handlers, self._refuse = app, handlers, refuse

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        handle = scope["type"] == "http" and self._handlers.get((scope["method"], path_of(scope)))
        if not handle:
            return await self._app(scope, receive, send)
        request = Request(scope, receive)
        try:
            response = await handle(request)
        except (ExdateError, HTTPException) as error:
            response = self._refuse(request, error)
        return await response(scope, receive, send)


class Routes:
    def __init__(self, app: FastAPI) -> None:
        self._app = app
        self.rights: dict[str, Right] = {}
        self.handlers: dict[tuple[str, str], Handler] = {}

    def read(self, name: str, endpoint: Endpoint, reply: Any, method: str = "GET") -> None:
        right: Right = members.right_to(name)
        self._api(
            name, endpoint, reply, method, right, getdoc(getattr(Ledger, name.replace("-", "_")))
        )

    def write(self, name: str, endpoint: Endpoint, reply: Any) -> None:
        self._api(name, endpoint, reply, "POST", "writer", getdoc(endpoint))

    def page(self, path: str, endpoint: Endpoint, right: Right, method: str = "GET") -> None:
        """One that is no part of the API's description."""
        self.rights[path] = right
        self._app.add_api_route(
            path, endpoint, methods=[method], include_in_schema=False, response_model=None
        )

    def _api(
        self, name: str, endpoint: Endpoint, reply: Any, method: str, right: Right, doc: str | None
    ) -> None:
        self.rights[f"/v1/{name}"] = right
        refusals: dict[int | str, dict[str, Any]] = {
            s: {"model": shapes.model_of(Refusal), "description": text}
            for s, text in MEANINGS.items()
        }
        success = reply if isinstance(reply, dict) else {"model": reply, "description": "Done."}
        takes_files = get_origin(endpoint.__annotations__.get("body")) is not None
        if not takes_files:
            self.handlers[method, f"/v1/{name}"] = _handler(endpoint)
        self._app.add_api_route(
            f"/v1/{name}",
            endpoint,
            methods=[method],
            operation_id=name.replace("-", "_"),
            summary=name,
            description=doc,
            tags=["writes" if right == "writer" else "queries"],
            response_model=None,
            dependencies=[Depends(_check_form)] * takes_files,
            responses={200: success, **refusals},
            response_class=Response if isinstance(reply, dict) else JSONResponse,
        )
