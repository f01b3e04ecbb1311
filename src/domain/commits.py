"""A commit is one write command. Its seal is the last of its events in the log."""

import datetime
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from .aggregate import Event
from .errors import ExdateError

STREAM = "commits"
UNDONE = "undone"


@dataclass(frozen=True, slots=True)
class SourceFile:
    name: str
    sha256: str


class Command:
    """What was asked for. A seal has it as it would be typed, for people to read."""

    def __init__(self, name: str, subject: object = None, **flags: bool) -> None:
        self.name, self.amends = name, flags.get("amend", False)
        self._words = [name] if subject is None else [name, str(subject)]
        self._words += [f"--{flag}" for flag, is_set in flags.items() if is_set]
        self.arguments: Mapping[str, Any] = {}

    def __str__(self) -> str:
        return " ".join(self._words)

    def given(self, **arguments: Any) -> Self:
        """All that tells it from another request, and that would carry it out again."""
        self.arguments = arguments
        return self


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
class CommitUndone(Event):
    """The ids and facts of an earlier commit are as if it had never been made."""

    TOPIC = "exdate.commit.undone"

    commit: int
    by: int

    @property
    def originator_id(self) -> str:
        return UNDONE


@dataclass(frozen=True, slots=True)
class RequestNoted(Event):
    """A write that came with an id. If it comes again, it gets this reply and does nothing."""

    TOPIC = "exdate.request.noted"

    id: str
    digest: str  # Of what was asked for.
    commit: int
    reply: str  # As JSON.

    @property
    def originator_id(self) -> str:
        return f"request:{self.id}"


class UndoneCommits(NamedTuple):
    commits: set[int]
    with_their_undos: set[int]  # Together they changed nothing.

    @classmethod
    def by(cls, events: Collection[CommitUndone]) -> Self:
        commits = {event.commit for event in events}
        return cls(commits, commits | {event.by for event in events})

    def forgets(self, made: int, ended: int) -> bool:
        """Is a version as if it had never been? One that an undo put back stands for it."""
        return made in self.commits or ended in self.with_their_undos


def refuse_if_changed_since(
    commit: int, name: str, changed_by: Iterable[int], cancel_out: Collection[int]
) -> None:
    if later := [other for other in changed_by if other > commit and other not in cancel_out]:
        raise ExdateError(
            f"commit {max(later)} changed {name} after commit {commit}. Undo that first.",
            "changed_since",
        )
