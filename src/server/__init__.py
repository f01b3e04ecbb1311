"""The HTTP API and the console. They pass requests to a `Ledger`, and hold none of its rules.

A request passes through `monitoring`, then `gate`, and then reaches a route of `api` or `console`.

- `app`: `create_app`, which puts the rest together. `standalone` runs it under uvicorn.
- `tokens`, `authentication`, `gate`: who is calling, and whether they may use the route.
- `proxy_warnings`: telling the operator of a proxy that is not trusted.
- `members`: what a member's token may see of an answer. `members_no_match` warns it of a typo.
- `unknown_members`: the warning for a token whose member has no account.
- `routes`, `api`: registering routes, and the routes under /v1.
- `workers`: the threads on which requests run, and each token's share of them.
- `bodies`, `arguments`, `records`: parsing a request's body, and the models of requests.
- `idempotency_key`: the header that gives a write its request id.
- `querying`, `paging`, `downloads`: running a query, for all its rows, a page or a file.
- `schemas`, `refusals`, `openapi`: replies, error replies, and the OpenAPI description.
- `monitoring`, `metrics`, `access_log`: what the operator sees of the traffic.
- `console`: the pages for a browser.

`create_app` needs the extra `server`, so it is imported on first use. `tokens` does not need it.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .app import create_app
else:

    def __getattr__(name: str) -> object:
        if name != "create_app":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from .app import create_app

        return create_app


__all__ = ["create_app"]
