"""A write from the browser: its form, then its dry run, and only then the write as it was shown."""

import secrets
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from io import BytesIO
from threading import Lock
from typing import Any, Literal, get_args, get_origin
from urllib.parse import urlsplit

from fastapi import Request, Response
from fastapi.responses import RedirectResponse

from ...adapters.files.layout import SHIPPED
from ...adapters.files.source import Upload
from ...domain.errors import ExdateError
from ...domain.governance.settings import PRESETS
from ...operations import parameters
from ...operations.operation import FileParameter, Parameter, PresetParameter, Write
from ...presentation.cells import label_for
from ...results import PreviewedEffect, Receipt
from .. import members, refusals
from ..arguments import is_a_file
from .page_request import ROWS, PageRequest
from .preview import preview_blocks

_KEPT = 32  # Forms that await their confirmation, with their files.
_LABELS = {"ids": "Findings", "fx": "Exchange rate"}

Sent = Mapping[str, list[Any]]
"""A form's fields. A file is its name and its bytes."""


@dataclass
class _Pending:
    caller: str
    write: Write
    sent: Sent
    shown: PreviewedEffect = field(default_factory=PreviewedEffect)


class Forms:
    def __init__(self) -> None:
        self._pending: dict[str, _Pending] = {}
        self._lock = Lock()

    def blank(self, write: Write, here: PageRequest) -> Response:
        return _page(here, write, {key: [text] for key, text in here.given.items()})

    def sent(self, write: Write, here: PageRequest, sent: Sent) -> Response:
        _refuse_another_site(here.request)
        if "confirm" not in sent:
            return self._rehearse(here, _Pending(here.who.name, write, sent))
        id = str(sent["confirm"][0])
        pending = self._pending.get(id)
        if not pending or (pending.caller, pending.write) != (here.who.name, write):
            gone = ExdateError("this form is too old. See the commits, or start again.", "no_match")
            return _page(here, write, {}, refusal=gone)
        try:
            done = _call(here, pending, request_id=id, propose="propose" in sent)
        except ExdateError as error:
            if error.code != "proposal_outdated":
                return _page(here, write, pending.sent, refusal=error)
            return self._rehearse(here, _Pending(here.who.name, write, pending.sent), again=True)
        if done.proposal or not done.commit:
            return RedirectResponse(here.url("proposals" if done.proposal else ""), 303)
        return RedirectResponse(here.url("commit", number=done.commit), 303)

    def _rehearse(self, here: PageRequest, pending: _Pending, *, again: bool = False) -> Response:
        try:
            receipt = _call(here, pending, dry_run=True)
        except ExdateError as error:
            return _page(here, pending.write, pending.sent, refusal=error)
        id = f"console-{secrets.token_urlsafe(16)}"
        with self._lock:
            self._pending = dict([*self._pending.items(), (id, pending)][-_KEPT:])
        return _page(here, pending.write, pending.sent, receipt=receipt, id=id, again=again)


def _refuse_another_site(request: Request) -> None:
    site, origin = (request.headers.get(name) for name in ("sec-fetch-site", "origin"))
    is_ours = origin is None or urlsplit(origin).netloc == request.headers.get("host")
    if not (site == "same-origin" if site else is_ours):
        raise members.forbidden("this form came from another site.")


def _call(here: PageRequest, pending: _Pending, **signature: Any) -> Receipt:
    arguments = _arguments(pending.write, pending.sent)
    ledger = here.ledger.expecting_preview(pending.shown)
    receipt: Receipt = pending.write.call(ledger, arguments | signature | {"actor": here.who.name})
    return receipt


def _arguments(write: Write, sent: Sent) -> dict[str, Any]:
    return {p.name: _value(p, sent.get(p.key, [])) for p in _asked(write)}


def _asked(write: Write) -> list[Parameter]:
    why = parameters.REASON
    return [*write.parameters, parameters.required(why, why.help) if write.needs_reason else why]


def _value(p: Parameter, sent: list[Any]) -> Any:
    if is_a_file(p):  # Never a text, which would be a path on this machine.
        files = [
            Upload(its[0], BytesIO(its[1])) for its in sent if isinstance(its, tuple) and its[0]
        ]
        value: Any = files[0] if files and p.type is FileParameter else files or None
        value = value or next((its for its in _shipped(p) if its in sent), None)
    else:
        value = next((its.strip() for its in sent if isinstance(its, str)), "") or None
    if value is None:
        if p.required:
            raise ExdateError(f"{_label(p)} is needed.", "missing_input")
        return p.default
    if p.type is PresetParameter and value not in PRESETS:
        raise ExdateError("choose one of the presets.", "invalid_argument")
    if p.type is int and value.isdecimal() and len(value) < 20:
        return int(value)
    return True if p.type is bool else value.split() if p.type == list[str] else value


def _shipped(p: Parameter) -> Sequence[str]:
    """The files that come with exdate, and can be named."""
    return SHIPPED if p is parameters.LAYOUT else ()


def _label(p: Parameter) -> str:
    return _LABELS.get(p.key) or label_for(p.key)


def _controls(write: Write, sent: Sent) -> Iterator[dict[str, Any]]:
    for p in _asked(write):
        choices = get_args(p.type) if get_origin(p.type) is Literal else ()
        values = (its[0] if isinstance(its, tuple) else its for its in sent.get(p.key, ()))
        yield {
            "name": p.key,
            "label": _label(p),
            "help": p.help,
            "value": ", ".join(filter(None, values)),
            "required": p.required,
            "kind": "file" if is_a_file(p) else "checkbox" if p.type is bool else "text",
            "several": p.type == list[FileParameter],
            "choices": tuple(PRESETS) if p.type is PresetParameter else choices or _shipped(p),
        }


def _page(
    here: PageRequest,
    write: Write,
    sent: Sent,
    *,
    refusal: ExdateError | None = None,
    receipt: Receipt | None = None,
    id: str = "",
    again: bool = False,
) -> Response:
    named = sent.get("proposal", ())
    proposed = (
        [its for its in here.ledger.proposals() if str(its.proposal) in named] if named else []
    )
    return here.render(
        "form.html",
        refusals.status_of(refusal) if refusal else 200,
        write=write,
        controls=list(_controls(write, sent)),
        refusal=refusal and refusals.for_caller(refusal),
        receipt=receipt,
        preview=preview_blocks(write, _arguments(write, sent), receipt) if receipt else [],
        most=ROWS,
        proposed=proposed,
        id=id,
        again=again,
        may_propose=write.name not in ("approve", "reject", "reconcile")
        and bool(here.ledger.market().approval),
    )
