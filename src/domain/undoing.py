"""Which commits `undo` takes back: those that recorded facts which nobody has changed since."""

from collections.abc import Collection, Iterable
from typing import NamedTuple, Self

from .commits import CommitUndone, Sealed
from .errors import ExdateError

_UNDOABLE = ("import", "record", "cancel")
_INSTEAD = {
    "announce": "withdraw {0}, or announce the right terms with --amend",
    "apply": "reverse {0}",
    "reverse": "apply {0}",
    "withdraw": "announce it again",
    "expire": "expire an earlier date with --amend",
    "declare-closure": "declare-closure {0}, with or without --withdraw",
    "close-day": "correct the facts: a close is final, and the next one pays the difference",
    "undo": "repeat the command that it undid",
}


def refuse_other_commands(seal: Sealed) -> None:
    command, _, subject = seal.command.partition(" ")
    if command not in _UNDOABLE:
        instead = _INSTEAD[command].format(subject.partition(" --")[0])
        raise ExdateError(
            f"commit {seal.version} is {seal.command}, and undo takes back only an import, record "
            f"or cancel. Instead, {instead}.",
            "not_undoable",
        )


class Undone(NamedTuple):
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
