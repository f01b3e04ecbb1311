"""Adding a route, together with the right that it needs."""

import asyncio
import json
from collections import Counter
from collections.abc import Callable, Coroutine, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from inspect import getdoc
from typing import Any, get_args, get_origin

from fastapi import Depends, FastAPI, Request, Response
from fastapi.responses import JSONResponse
from fastapi.routing import APIRoute
from pydantic import ValidationError

from ..domain.errors import ExdateError, quoted
from ..ledger.ledger import Ledger
from . import members, shapes
from .gate import Right
from .refusals import MEANINGS, Refusal, invalid

Endpoint = Callable[..., Any]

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


class _Direct(APIRoute):
    """For an endpoint that takes a model from its query, and perhaps one from a JSON body.

    FastAPI's general way to read those takes as long as a trade does, so it only describes them.
    """

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        hints = self.endpoint.__annotations__
        (asked, _), body = get_args(hints["asked"]), hints.get("body")

        async def handle(request: Request) -> Response:
            try:
                given = {"asked": asked.model_validate(dict(request.query_params))}
                if body:
                    given["body"] = body.model_validate_json(text := await request.body())
                    json.loads(text, object_pairs_hook=_refuse_repeats)
            except ValidationError as error:
                raise invalid(error.errors()) from None
            response: Response = await asyncio.get_running_loop().run_in_executor(
                _THREADS, partial(self.endpoint, request, **given)
            )
            return response

        return handle


class Routes:
    def __init__(self, app: FastAPI) -> None:
        self._app = app
        self.rights: dict[str, Right] = {}

    def read(self, name: str, endpoint: Endpoint, reply: Any, method: str = "GET") -> None:
        right: Right = "members" if name in (*members.PUBLIC, *members.NARROWED) else "reader"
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
        self._app.router.add_api_route(
            f"/v1/{name}",
            endpoint,
            methods=[method],
            operation_id=name.replace("-", "_"),
            summary=name,
            description=doc,
            tags=["writes" if right == "writer" else "queries"],
            response_model=None,
            dependencies=[Depends(_check_form)] * takes_files,
            route_class_override=None if takes_files else _Direct,
            responses={200: success, **refusals},
            response_class=Response if isinstance(reply, dict) else JSONResponse,
        )
