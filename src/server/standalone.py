"""Running the application in a process of its own, until a signal stops it."""

import asyncio
import signal
import socket
from collections.abc import Sequence
from contextlib import suppress

import uvicorn
from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send

_GRACE_SECONDS = 10  # How long the requests in progress get to finish.


def run(application: ASGIApp, listener: socket.socket, trusted_proxies: Sequence[str]) -> None:
    """Serve until SIGINT or SIGTERM.

    `trusted_proxies` are the addresses and networks whose forwarded headers are believed. If there
    are none, uvicorn believes a proxy on this machine.
    """

    async def stoppable(scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await application(scope, receive, send)
        except asyncio.CancelledError:  # Out of time. uvicorn would log a traceback.
            with suppress(RuntimeError):  # Raised if the reply had already begun.
                await Response(status_code=503, headers={"Retry-After": "1"})(scope, receive, send)

    settings = uvicorn.Config(
        stoppable,
        log_level="warning",
        http="h11",  # httptools drops the body of a request that offers an upgrade to HTTP/2.
        ws="none",
        lifespan="off",
        server_header=False,
        forwarded_allow_ips=list(trusted_proxies) or None,
        timeout_graceful_shutdown=_GRACE_SECONDS,
    )
    # Once it has stopped, uvicorn sends itself the signal again. SIGTERM would then kill the
    # process before the ledger is closed, so it is made to raise KeyboardInterrupt instead.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        uvicorn.Server(settings).run([listener])
