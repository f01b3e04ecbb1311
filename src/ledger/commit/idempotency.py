"""Request ids. A write that comes again with its id does nothing, and gets its first result.

The same id with the same request is a repeat, whoever sends it. The same id with another request is
refused only if its sender has used that id, so two gateways can both count their requests from 1.
"""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from hashlib import sha256
from typing import Any, Generic, cast

from ...adapters.store import log_search
from ...adapters.store.log import Log
from ...adapters.store.mapper import MAPPER
from ...domain import values
from ...domain.commits import RequestId, RequestNoted, request_stream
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
    sender: str  # The actor who sent it. For an approval, that is the approver.
    digest: str  # Of what is asked for.

    @classmethod
    def of(
        cls, id: str, command: Command[Result], *, propose: bool, sender: str
    ) -> "Request[Result]":
        digest = _digest(command.request_text(propose))
        return cls(values.name(id, "the request id"), command, propose, sender, digest)

    def first_result(self, log: Log) -> Result | None:
        """Return the result that this request had before, or None if it is new."""
        return UsedRequestIds(log, [self.id]).first_result(self)

    def is_noted_in(self, note: RequestNoted) -> bool:
        """Tell whether a note is of this very request."""
        if note.digest == self.digest:
            return True
        return any(
            note.digest == _digest(request_text(self.command.text, self.propose, arguments))
            for arguments in self.command.equivalent_arguments(json.loads(note.reply))
        )


class UsedRequestIds:
    """What the log has under some request ids. They are all read in one statement."""

    def __init__(self, log: Log, ids: Iterable[str]) -> None:
        self._log = log
        self._ids = {spelling: RequestId(spelling) for id in ids for spelling in _spellings(id)}
        self._senders: dict[int, str] = {}  # By commit.
        if not self._ids:
            return
        for row in log_search.rows_of_streams(log.session, list(map(request_stream, self._ids))):
            note = MAPPER.to_domain_event(row)
            if isinstance(note, RequestNoted):
                self._ids[note.id].mutate(note)

    def is_new(self, request: Request[Any]) -> bool:
        """Tell whether a request is neither a repeat, nor has an id that its sender has used."""
        return not (self._note_of(request) or self._note_by_its_sender(request))

    def first_result(self, request: Request[Result]) -> Result | None:
        """Return the result that a request had before, or None if it is new.

        Raises:
            ExdateError: `request_id_reused` if its sender has used its id for another request.
        """
        if note := self._note_of(request):
            view = LedgerView(self._log, note.commit)
            repeat = repeat_of(view, request.command.receipt_type, json.loads(note.reply))
            return cast(Result, repeat)
        if note := self._note_by_its_sender(request):
            raise ExdateError(
                f"the request id {quoted(request.id)} was used for another request, in commit "
                f"{note.commit}.",
                "request_id_reused",
            )
        return None

    def note(self, request: Request[Result], commit_number: int, result: Result) -> RequestId:
        """Remember a new request with its result. Return the aggregate, for the caller to save."""
        request_id = self._ids[request.id]
        request_id.note(request.digest, commit_number, as_json(result))
        return request_id

    def _note_of(self, request: Request[Any]) -> RequestNoted | None:
        return next(filter(request.is_noted_in, self._notes_under(request.id)), None)

    def _note_by_its_sender(self, request: Request[Any]) -> RequestNoted | None:
        for note in self._notes_under(request.id):
            if self._sender_of(note.commit) == request.sender:
                return note
        return None

    def _notes_under(self, id: str) -> list[RequestNoted]:
        return [note for spelling in _spellings(id) for note in self._ids[spelling].notes]

    def _sender_of(self, commit_number: int) -> str:
        if commit_number not in self._senders:
            seal = self._log.seal(commit_number)
            self._senders[commit_number] = seal.approver or seal.actor
        return self._senders[commit_number]


def _spellings(id: str) -> tuple[str, str]:
    """Return an id, and the same in double quotes.

    The header Idempotency-Key may give its key in quotes. The server takes those off, but release
    1.1.0 stored them as part of the id.
    """
    escaped = id.replace("\\", "\\\\").replace('"', '\\"')
    return id, f'"{escaped}"'


def _digest(text: str) -> str:
    return sha256(text.encode()).hexdigest()
