"""The events that describe commits themselves, and the record of which commits are undone.

A commit is all that one write command records. Its last event in the log is always its seal.
"""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Self

from .aggregate import Aggregate, Event
from .errors import ExdateError
from .json_form import JsonForm

STREAM = "commits"  # The stream of seals.
UNDONE = "undone"  # The stream of `CommitUndone` events.


@dataclass(frozen=True, slots=True)
class SourceFile(JsonForm):
    """A file that a commit's input was read from.

    Attributes:
        name: The file's name.
        sha256: The SHA-256 of its bytes, in hexadecimal.
    """

    name: str
    sha256: str


@dataclass(frozen=True, slots=True)
class Sealed(Event):
    """The last event of a commit: who made it, when and why, and its link in the hash chain.

    Attributes:
        version: The commit's number, from 1.
        time: When it was recorded, in UTC. It is always later than the commit before.
        actor: Who made the commit, or who proposed it if there is an `approver`.
        reason: Why, if the actor said.
        command: The name of the write, such as "apply".
        files: The files that its input was read from.
        approver: Who approved it, if it was a proposal.
        hash: The SHA-256, in hexadecimal, that covers this commit and all before it.
            docs/auditor/verify.md gives the recipe.
    """

    TOPIC = "exdate.commit.sealed"

    time: datetime.datetime
    actor: str
    reason: str | None
    command: str
    files: tuple[SourceFile, ...]
    approver: str | None = field(default=None, kw_only=True)
    hash: str  # It must stay last: the hash recipe finds it at the end of the stored text.

    @property
    def originator_id(self) -> str:
        """The name of the one stream of all seals."""
        return STREAM


@dataclass(frozen=True, slots=True)
class RequestNoted(Event):
    """A write came with a request id. If it comes again, it gets this reply and records nothing.

    Attributes:
        id: The caller's request id.
        digest: A hash of the command and its arguments. If the same actor sends the same id with
            another digest, that is refused with `request_id_reused`.
        commit: The number of the commit that holds this event.
        reply: The write's result, as JSON.
    """

    TOPIC = "exdate.request.noted"

    id: str
    digest: str
    commit: int
    reply: str

    @property
    def originator_id(self) -> str:
        """The name of the request's stream."""
        return request_stream(self.id)


def request_stream(request_id: str) -> str:
    return f"request:{request_id}"


class RequestId(Aggregate[RequestNoted], events=[RequestNoted]):
    """The requests that have come with one id: at most one from each actor."""

    def __init__(self, request_id: str) -> None:
        super().__init__(request_stream(request_id))
        self.request_id = request_id
        self.notes: list[RequestNoted] = []

    def note(self, digest: str, commit: int, reply: str) -> None:
        self.trigger_event(RequestNoted, self.request_id, digest, commit, reply)

    @classmethod
    def before(cls, first_event: RequestNoted) -> Self:
        return cls(first_event.id)

    def apply(self, event: RequestNoted) -> None:
        self.notes.append(event)


@dataclass(frozen=True, slots=True)
class CommitUndone(Event):
    """An earlier commit is undone. Its events stay in the log, and other events offset them.

    From now on, the ids and reference data that it recorded count as never having been recorded.

    Attributes:
        commit: The number of the commit that is undone.
        by: The number of the commit that undoes it, and that holds this event.
    """

    TOPIC = "exdate.commit.undone"

    commit: int
    by: int

    @property
    def originator_id(self) -> str:
        """The name of the one stream of all undone commits."""
        return UNDONE


class UndoneCommits(Aggregate[CommitUndone], events=[CommitUndone]):
    """The commits that `undo` has taken back."""

    def __init__(self) -> None:
        super().__init__(UNDONE)
        self.commits: set[int] = set()
        # Those commits, and the ones that undid them. Together, each such pair changed nothing.
        self._undone_and_undoing: set[int] = set()

    def undo(self, commit: int, *, by: int) -> None:
        self.trigger_event(CommitUndone, commit, by)

    def forgets(self, recorded_in: int, ended_in: int | None) -> bool:
        """Tell whether a version of an entry or a fact is to be left out of its history.

        A version is left out if an undone commit recorded it. It is also left out if an undone
        commit ended it, because the undo recorded the same details again, and they count only once.

        For example, commit 1 records a price of 700, commit 2 amends it to 710, and commit 3 undoes
        commit 2 by recording 700 again. Commit 2 ended the first version and recorded the second,
        so the history holds only the third.

        Lastly, a version is left out if an undo ended it. Where two amendments are undone in turn,
        the first undo puts back the earlier amendment's details, and the second takes them away.

        Args:
            recorded_in: The commit that recorded the version.
            ended_in: The commit that replaced or cancelled it, or None if it is current.
        """
        return recorded_in in self.commits or ended_in in self._undone_and_undoing

    def refuse_if_changed_since(self, commit: int, name: str, changed_by: Iterable[int]) -> None:
        """Refuse to undo a commit's change to something that a later commit has changed again."""
        later = [
            commit_number
            for commit_number in changed_by
            if commit_number > commit and commit_number not in self._undone_and_undoing
        ]
        if later:
            raise ExdateError(
                f"commit {max(later)} changed {name} after commit {commit}. Undo that first.",
                "changed_since",
            )

    @classmethod
    def before(cls, first_event: CommitUndone) -> Self:
        return cls()

    def apply(self, event: CommitUndone) -> None:
        self.commits.add(event.commit)
        self._undone_and_undoing |= {event.commit, event.by}
