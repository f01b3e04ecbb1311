"""Adding a route, together with the right that it needs."""

from collections.abc import Callable
from inspect import getdoc
from typing import Any

from fastapi import FastAPI, Response
from fastapi.responses import JSONResponse

from ..ledger.ledger import Ledger
from . import members, shapes
from .gate import Right
from .refusals import MEANINGS, Refusal

Endpoint = Callable[..., Any]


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
        self._app.add_api_route(
            f"/v1/{name}",
            endpoint,
            methods=[method],
            operation_id=name.replace("-", "_"),
            summary=name,
            description=doc,
            tags=["writes" if right == "writer" else "queries"],
            response_model=None,
            responses={200: success, **refusals},
            response_class=Response if isinstance(reply, dict) else JSONResponse,
        )
