"""A commit is one write command. Its seal is the last of its events in the log."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Self

from .aggregate import Aggregate, Event
from .errors import ExdateError

STREAM = "commits"
UNDONE = "undone"


@dataclass(frozen=True, slots=True)
class SourceFile:
    name: str
    sha256: str


@dataclass(frozen=True, slots=True)
class Sealed(Event):
    """Closes a commit. Its version is the commit's number."""

    TOPIC = "exdate.commit.sealed"

    time: datetime.datetime  # UTC, and later than the commit before.
    actor: str
    reason: str | None
    command: str
    files: tuple[SourceFile, ...]
    approver: str | None = field(default=None, kw_only=True)  # The actor only proposed it.
    hash: str  # The hash recipe needs this field last.

    @property
    def originator_id(self) -> str:
        return STREAM


@dataclass(frozen=True, slots=True)
class RequestNoted(Event):
    """A write came with a request id. If it comes again, it gets this reply and does nothing."""

    TOPIC = "exdate.request.noted"

    id: str
    digest: str  # Of what was asked for.
    commit: int
    reply: str  # As JSON.

    @property
    def originator_id(self) -> str:
        return request_stream(self.id)


def request_stream(request_id: str) -> str:
    return f"request:{request_id}"


@dataclass(frozen=True, slots=True)
class CommitUndone(Event):
    """The ids and facts of an earlier commit are as if it had never been made."""

    TOPIC = "exdate.commit.undone"

    commit: int
    by: int

    @property
    def originator_id(self) -> str:
        return UNDONE


class UndoneCommits(Aggregate[CommitUndone], events=[CommitUndone]):
    """The commits that `undo` has taken back."""

    def __init__(self) -> None:
        super().__init__(UNDONE)
        self.commits: set[int] = set()
        self._with_their_undos: set[int] = set()  # Each such pair together changed nothing.

    def undo(self, commit: int, *, by: int) -> None:
        self.trigger_event(CommitUndone, commit, by)

    def forgets(self, recorded_in: int, ended_in: int | None) -> bool:
        """Tell whether a version of an entry or a fact is to be left out of its history.

        One that an undone commit recorded is. So is one that an undone commit ended, because the
        undo has recorded the same details again, and they should count only once.
        """
        return recorded_in in self.commits or ended_in in self._with_their_undos

    def refuse_if_changed_since(self, commit: int, name: str, changed_by: Iterable[int]) -> None:
        """Refuse to undo a commit's change to something that a later commit has changed again."""
        later = [n for n in changed_by if n > commit and n not in self._with_their_undos]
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
        self._with_their_undos |= {event.commit, event.by}
