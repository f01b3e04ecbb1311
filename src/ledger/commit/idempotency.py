"""A write's arguments as text, to know it again or to carry it out later; and what it does."""

import base64
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass, replace
from functools import cache
from hashlib import sha256
from typing import Any, NamedTuple, Self, get_args

from ...adapters.files.export import as_json, plain
from ...adapters.store.log import Log
from ...domain import values
from ...domain.actions import Action
from ...domain.aggregate import Event
from ...domain.commits import RequestNoted
from ...domain.corrections.commands import Amend, Cancel
from ...domain.errors import ExdateError, quoted
from ...domain.facts.advice_events import KINDS, Advice
from ...domain.facts.versioning import Fact
from ...domain.governance.approvals import PROPOSALS, ProposalEnded, Proposed
from ...domain.positions.entries import Entry
from ...results import Receipt, Repeat

_RECORDS = {its.__name__: its for its in get_args(Entry | Fact | Advice | Amend | Cancel)}
_PLACES_IN_THE_LOG = re.compile(r'"(version|commit|by|undoes)": ?\d+')
_FACTS = ("price:", "membership:", *(f"{kind}:" for kind in KINDS))
_NO_EFFECT = ("commit", "warnings", "readings", "proposal")


def encode_arguments(arguments: Mapping[str, Any]) -> str:
    return json.dumps(arguments, default=_tagged, sort_keys=True)


def _tagged(value: Any) -> Any:
    if isinstance(value, Action):
        file = value._file and base64.b64encode(value._file).decode()
        stored = _adapter().dump_python(value, mode="json")
        return {"$": "Action", "stored": stored, "given": value._given, "file": file}
    if type(value).__name__ in _RECORDS and is_dataclass(value):
        return {"$": type(value).__name__} | {f.name: getattr(value, f.name) for f in fields(value)}
    if isinstance(value, frozenset):
        return sorted(value)
    return dict(value) if isinstance(value, Mapping) else plain(value)


def decode_arguments(arguments: str) -> dict[str, Any]:
    found: dict[str, Any] = json.loads(arguments, object_hook=_built)
    return found


def _built(given: dict[str, Any]) -> Any:
    if (name := given.pop("$", None)) == "Action":
        file = given["file"] and base64.b64decode(given["file"])
        return replace(
            _adapter().validate_python(given["stored"]), _given=given["given"], _file=file
        )
    return _RECORDS[name](**given) if name else given


@cache
def _adapter() -> Any:
    from pydantic import TypeAdapter

    return TypeAdapter(Action)


def reply_of(result: Receipt) -> str:
    warnings = [{"code": its.code, "message": str(its)} for its in result.warnings]
    return as_json(plain(result) | {"warnings": warnings})


class EffectDigest:
    """A digest of a write's events and receipt. Other commits in between do not change it."""

    def __init__(self) -> None:
        self._digest = sha256()

    def add(self, lines: Iterable[str]) -> None:
        """A fact's version counts, since another would amend something else."""
        kept = (x if x.startswith(_FACTS) else _PLACES_IN_THE_LOG.sub("", x) for x in lines)
        self._digest.update("".join(kept).encode())

    def with_its(self, result: Receipt) -> str:
        self.add([as_json({k: v for k, v in plain(result).items() if k not in _NO_EFFECT})])
        return self._digest.hexdigest()


class Request(NamedTuple):
    id: str
    digest: str

    @classmethod
    def of(cls, id: str, asked: str) -> Self:
        return cls(values.name(id, "the request id"), sha256(asked.encode()).hexdigest())

    def repeat_in(self, log: Log) -> Repeat | None:
        for noted in log.stream(RequestNoted, f"request:{self.id}"):
            if noted.digest != self.digest:
                raise ExdateError(
                    f"the request id {quoted(self.id)} was used for another request, in commit "
                    f"{noted.commit}.",
                    "request_id_reused",
                )
            reply = json.loads(noted.reply)
            return Repeat(
                commit=noted.commit,
                changed=False,
                restated=(),
                warnings=(),
                proposal=reply["proposal"],
                reply=reply,
            )
        return None


def waiting(log: Log, number: int) -> Proposed:
    match log.stream(Event, f"{PROPOSALS}{number}"):
        case [Proposed() as proposal]:
            return proposal
        case [_, ProposalEnded(approved=approved, commit=commit)]:
            verdict = "approved" if approved else "rejected"
            raise ExdateError(
                f"proposal {number} was {verdict} in commit {commit}.", "proposal_ended"
            )
    raise ExdateError(f"there is no proposal {quoted(number)}. Run proposals.", "unknown_id")
