"""The API's routes that make a commit."""

from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

from fastapi import File, Query, Request, Response

from .. import results
from ..adapters.notices.reader import read_action
from ..ledger.ledger import Ledger
from . import bodies, shapes
from .bodies import Signed, merged, upload
from .routes import Routes

Write = Callable[..., results.Receipt]


def add_writes(routes: Routes, ledger: Ledger) -> None:
    @wraps(Ledger.import_files)
    def import_(files: Any, **options: Any) -> results.Receipt:
        return ledger.import_files(*map(upload, files), **options)

    @wraps(Ledger.announce)
    def announce(file: Any, **options: Any) -> results.Receipt:
        return ledger.announce(read_action(upload(file)), **options)

    writes: dict[str, tuple[Write, Any, type]] = {
        "records": (ledger.record, bodies.Records, results.Recording),
        "import": (import_, Annotated[bodies.Import, File()], results.Recording),
        "announce": (announce, Annotated[bodies.Announce, File()], results.Announcement),
        "apply": (ledger.apply, bodies.Apply, results.Application),
        "reverse": (ledger.reverse, bodies.OfAnAction, results.Receipt),
        "withdraw": (ledger.withdraw, bodies.OfAnAction, results.Receipt),
        "cancel": (ledger.cancel, bodies.Cancelling, results.Cancellation),
        "undo": (ledger.undo, bodies.Undo, results.Undoing),
        "expire": (ledger.expire, bodies.Expire, results.Expiry),
        "close-day": (ledger.close_day, bodies.CloseDay, results.DayClose),
        "declare-closure": (ledger.declare_closure, bodies.DeclareClosure, results.Receipt),
    }
    for name, (write, body, receipt) in writes.items():
        routes.write(name, _writing(write, body), shapes.model_of(receipt))


def _writing(write: Write, shape: Any) -> Callable[..., Response]:
    def endpoint(request: Request, body: Any, asked: Annotated[Signed, Query()]) -> Response:
        return shapes.receipt(write(**merged(body, asked), actor=request.scope["caller"].name))

    endpoint.__annotations__["body"], endpoint.__doc__ = shape, write.__doc__
    return endpoint
