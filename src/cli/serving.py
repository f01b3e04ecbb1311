"""The commands that open the ledger to other programs, and to the browser."""

import gc
import ipaddress
import os
import socket
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option, Typer

from ..domain import values
from ..domain.errors import ExdateError, quoted
from ..operations.operation import Job
from ..operations.parameters import CLEARING_MEMBER, MEMBER
from .options import Db, Timeout, example_epilog, open_ledger

if TYPE_CHECKING:
    from ..ledger.ledger import Ledger
    from ..server.tokens import Caller

_SECONDS_TO_WAIT_FOR_A_LEDGER = 3  # For `token`, which needs one only for a warning.

app = Typer()


@app.command(
    epilog=example_epilog("serve --tokens tokens.toml"), rich_help_panel=Job.ADMINISTRATION.value
)
def serve(
    host: Annotated[str, Option(metavar="ADDRESS", help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[
        int, Option(metavar="N", min=0, max=65535, help="The port. 0 takes any free one.")
    ] = 8000,
    tokens: Annotated[
        str | None, Option(metavar="FILE", help="The file that exdate token writes.")
    ] = None,
    access_log: Annotated[
        str | None, Option(metavar="FILE", help="Add a line of JSON for each request.")
    ] = None,
    trusted_proxy: Annotated[
        list[str] | None,
        Option(
            metavar="ADDRESS",
            help="Believe the X-Forwarded headers of a proxy at this address or network. It "
            "replaces the default, which is a proxy on this machine. Repeatable.",
        ),
    ] = None,
    db: Db = None,
    timeout: Timeout = 10,
) -> int:
    """Serve the HTTP API and the console.

    With no tokens it only reads, and only for this machine.
    """
    try:
        from ..server import create_app
        from ..server.gate import is_loopback
        from ..server.standalone import run
        from ..server.tokens import read_callers
    except ImportError:
        raise ExdateError(
            'serve needs the extra: pip install "exdate[server]".', "invalid_argument"
        ) from None
    if tokens is None and not is_loopback(host):
        raise ExdateError(f"to listen on {host}, give --tokens.", "invalid_argument")
    trusted_networks = [_proxy_network(text) for text in trusted_proxy or ()]
    if tokens is None and trusted_networks:
        raise ExdateError("to serve behind a proxy, give --tokens.", "invalid_argument")
    with open_ledger(db, timeout, create=True) as ledger:
        application = create_app(ledger, tokens=tokens, access_log=access_log)
        if tokens is not None:
            _warn_of_unknown_members(ledger, read_callers(Path(tokens)).values())
        commit = ledger.commits(limit=1).commit
        with _listen(host, port) as listener:
            url_host = f"[{host}]" if ":" in host else host
            bound_port = listener.getsockname()[1]
            state = f"at commit {commit}" if commit else "which is empty"
            print(
                f"Serving the ledger, {state}, on http://{url_host}:{bound_port}/",
                flush=True,
            )
            gc.freeze()  # What start-up made lives for good, so no collection need search it.
            gc.enable()  # `main` turned it off, which suits only a short command.
            run(application, listener, trusted_networks)
    if threading.active_count() > 1:
        # A write is still waiting for the lock. Its client has been answered with 503, so exit
        # without letting it commit.
        os._exit(0)
    return 0


def _warn_of_unknown_members(ledger: "Ledger", callers: Iterable["Caller"]) -> None:
    from ..server.unknown_members import warn_of_unknown_member

    for caller in callers:
        for warning in warn_of_unknown_member(ledger, caller):
            print(f"warning: {warning}", file=sys.stderr)


def _proxy_network(text: str) -> str:
    """Return a value of --trusted-proxy as a network. uvicorn would silently ignore a bad one."""
    try:
        return str(ipaddress.ip_network(text))
    except ValueError:
        raise ExdateError(
            f"--trusted-proxy {quoted(text)} must be one address, such as 10.0.0.5, or one "
            "network, such as 10.0.0.0/24.",
            "invalid_argument",
        ) from None


def _listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        raise ExdateError(
            f"cannot listen on {host}, port {port}: {error.strerror}.", "invalid_argument"
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # Connections inherit it.
    return listener


@app.command(
    epilog=example_epilog("token risk-desk --tokens tokens.toml --role reader --member M1"),
    rich_help_panel=Job.ADMINISTRATION.value,
)
def token(
    name: Annotated[str, Argument(metavar="NAME", help="Who its writes are recorded as.")],
    tokens: Annotated[str, Option(metavar="FILE", help="The file to add its hash to.")],
    role: Annotated[Literal["reader", "writer"], Option(help="What it may do.")],
    member: Annotated[str | None, Option(metavar="NAME", help=MEMBER.help)] = None,
    clearing_member: Annotated[
        str | None, Option(metavar="NAME", help=CLEARING_MEMBER.help)
    ] = None,
    expires: Annotated[
        str | None, Option(metavar="DATE", help="The last day on which it works, in UTC.")
    ] = None,
    allow: Annotated[
        list[str] | None,
        Option(metavar="OPERATION", help="Allow only this operation, such as import. Repeatable."),
    ] = None,
    db: Db = None,
) -> int:
    """Print a new bearer token for the server.

    To revoke the token, remove its line from the file. If the token is for a member that has no
    account in the ledger, the command warns of that. It also works where there is no ledger.
    """
    from ..server.tokens import Caller, issue

    last_day = None if expires is None else values.day(expires, "expires")
    caller = Caller(
        name=name,
        role=role,
        expires=last_day,
        allow=allow or (),
        member=member,
        clearing_member=clearing_member,
    )
    print(issue(Path(tokens), caller))
    if caller.member_filter:
        # A token may well be made where there is no ledger, or before there is one.
        with suppress(ExdateError), open_ledger(db, _SECONDS_TO_WAIT_FOR_A_LEDGER) as ledger:
            _warn_of_unknown_members(ledger, [caller])
    return 0
