"""Which commits `undo` takes back: those that recorded facts which nobody has changed since."""

from collections.abc import Collection, Iterable
from typing import NamedTuple, Self

from .actions.lifecycle import ActionEvent, ActionReversed, ActionWithdrawn, Applied
from .advices import AdviceCancelled, AdviceRecorded
from .approvals import ProposalEnded, Proposed
from .breaks import StatementRecorded
from .closing import ClosedDaysCorrected, ClosureDeclared, DayClosed, OpeningDeclared
from .commits import CommitUndone, RequestNoted, Sealed
from .corrections import CorrectionNoted
from .errors import ExdateError
from .expiry import ExpiryDeclared
from .findings.finding import FindingAcknowledged
from .positions import Movement
from .registers import MembershipRecorded, PriceRecorded
from .settings import MarketConfigured
from .streams import Event

_UNDOABLE = (
    Movement,
    MembershipRecorded,
    PriceRecorded,
    CorrectionNoted,
    ClosedDaysCorrected,
    FindingAcknowledged,
    AdviceRecorded,
    AdviceCancelled,
    DayClosed,
    RequestNoted,
)


def refuse_other_events(seal: Sealed, event: Event) -> None:
    """Only entries and facts can be taken back, with what followed from them."""
    if isinstance(event, ProposalEnded) and event.approved:
        return
    if not isinstance(event, (*_UNDOABLE, Sealed)) or getattr(event, "withdrawn", False):
        raise ExdateError(
            f"commit {seal.version} is {seal.command}, and undo takes back only entries, facts, "
            f"acknowledgements and an empty close. Instead, {_instead(event)}.",
            "not_undoable",
        )


def _instead(event: Event) -> str:
    match event:
        case Applied(action=action):
            return f"reverse {action.id}"
        case ActionReversed(action=action):
            return f"apply {action.id}"
        case ActionWithdrawn():
            return "announce it again"
        case ActionEvent(action=action):
            return f"withdraw {action.id}, or announce the right terms with --amend"
        case ExpiryDeclared():
            return "expire an earlier date with --amend"
        case ClosureDeclared(date=day):
            return f"declare-closure {day}, with or without --withdraw"
        case OpeningDeclared(date=day):
            return f"declare-opening {day}, with or without --withdraw"
        case Proposed() | ProposalEnded():
            return "reject the proposal, or propose it again"
        case MarketConfigured():
            return "configure the right settings"
        case StatementRecorded(date=day):
            return f"record the right statement for {day}, which replaces it"
    return "repeat the command that it undid"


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
