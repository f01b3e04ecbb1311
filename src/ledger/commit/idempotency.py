"""Request ids. A write that comes again with its id does nothing, and gets its first result."""

import json
from dataclasses import dataclass
from hashlib import sha256
from typing import Any, Generic, cast

from ...adapters.store.log import Log
from ...domain import values
from ...domain.commits import RequestNoted, request_stream
from ...domain.errors import ExdateError, quoted
from ...domain.json_form import as_json
from ..view.ledger_view import LedgerView
from .command import Command, Result, request_text
from .repeats import repeat_of


@dataclass(frozen=True)
class Request(Generic[Result]):
    """A command that came with a request id."""

    id: str
    command: Command[Result]
    propose: bool
    digest: str  # Of what is asked for.

    @classmethod
    def of(cls, id: str, command: Command[Result], *, propose: bool) -> "Request[Result]":
        digest = _digest(command.request_text(propose))
        return cls(values.name(id, "the request id"), command, propose, digest)

    def note(self, commit_number: int, result: Result) -> RequestNoted:
        """Return the event that remembers this request. It is the only one in its stream."""
        version = 1
        return RequestNoted(version, self.id, self.digest, commit_number, as_json(result))

    def first_result(self, log: Log) -> Result | None:
        """Return the result that this request had before, or None if its id is new."""
        notes = log.stream(RequestNoted, request_stream(self.id))
        if not notes:
            return None
        (note,) = notes
        reply = json.loads(note.reply)
        if not self._is_the_same_request(note.digest, reply):
            raise ExdateError(
                f"the request id {quoted(self.id)} was used for another request, in commit "
                f"{note.commit}.",
                "request_id_reused",
            )
        view = LedgerView(log, note.commit)
        return cast(Result, repeat_of(view, self.command.receipt_type, reply))

    def _is_the_same_request(self, stored_digest: str, reply: dict[str, Any]) -> bool:
        if stored_digest == self.digest:
            return True
        return any(
            stored_digest == _digest(request_text(self.command.text, self.propose, arguments))
            for arguments in self.command.equivalent_arguments(reply)
        )


def _digest(text: str) -> str:
    return sha256(text.encode()).hexdigest()
