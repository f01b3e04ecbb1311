"""A second person's say. One proposes a write, and it happens only when another approves it."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Self

from ..aggregate import Aggregate, Event
from ..closing import CloseUndone
from ..commits import SourceFile
from ..controls.acknowledgements import FindingAcknowledged
from ..errors import ExdateError, abbreviate_list, quoted
from ..facts.advice_events import AdviceCancelled, AdviceRemoved
from ..facts.allocations import GivenAllocation
from ..positions.movements import Cancelled, Retracted

PROPOSALS = "proposal:"
CLOSED_DAYS = "closed-days"  # Any write that changes one.
WRITES = (
    *("acknowledge", "announce", "apply", "cancel", "close-day", "configure", "declare-closure"),
    *("declare-opening", "expire", "freeze", "import", "record", "reverse", "undo", "withdraw"),
    CLOSED_DAYS,
)
_DONE_BY: dict[type[Event], str] = {
    **dict.fromkeys((Cancelled, Retracted, AdviceCancelled, AdviceRemoved), "cancel"),
    CloseUndone: "close-day",
    FindingAcknowledged: "acknowledge",
}


@dataclass(frozen=True, slots=True)
class ProposalEvent(Event):
    proposal: int  # The commit that made it.

    @property
    def originator_id(self) -> str:
        return f"{PROPOSALS}{self.proposal}"


@dataclass(frozen=True, slots=True)
class Proposed(ProposalEvent):
    TOPIC = "exdate.proposal.made"

    command: str
    method: str  # The name under which the command is stored, and its arguments as JSON.
    arguments: str
    files: tuple[SourceFile, ...]
    shown: str  # What it would do, as JSON.
    effect: str  # A digest of that and of its events.


@dataclass(frozen=True, slots=True)
class ProposalEnded(ProposalEvent):
    TOPIC = "exdate.proposal.ended"

    approved: bool
    commit: int


class WriteProposal(Aggregate[ProposalEvent], events=[ProposalEvent]):
    """A write that waits for a second person. It is approved or rejected, once."""

    def __init__(self, number: int) -> None:
        super().__init__(f"{PROPOSALS}{number}")
        self.number = number  # The commit that proposes it.
        self.proposed: Proposed | None = None
        self.ended: ProposalEnded | None = None

    def propose(
        self,
        command: str,
        method: str,
        arguments: str,
        files: tuple[SourceFile, ...],
        shown: str,
        effect: str,
    ) -> None:
        self.trigger_event(Proposed, self.number, command, method, arguments, files, shown, effect)

    def approve(self, commit: int) -> None:
        self.trigger_event(ProposalEnded, self.waiting().proposal, approved=True, commit=commit)

    def reject(self, commit: int) -> None:
        self.trigger_event(ProposalEnded, self.waiting().proposal, approved=False, commit=commit)

    def waiting(self) -> Proposed:
        """Return what was proposed, or refuse if there is no such proposal or it has ended."""
        if self.proposed is None:
            raise ExdateError(
                f"there is no proposal {quoted(self.number)}. Run proposals.", "unknown_id"
            )
        if self.ended:
            verdict = "approved" if self.ended.approved else "rejected"
            raise ExdateError(
                f"proposal {self.number} was {verdict} in commit {self.ended.commit}.",
                "proposal_ended",
            )
        return self.proposed

    @classmethod
    def before(cls, first_event: ProposalEvent) -> Self:
        return cls(first_event.proposal)

    def apply(self, event: ProposalEvent) -> None:
        if isinstance(event, Proposed):
            self.proposed = event
        elif isinstance(event, ProposalEnded):
            self.ended = event


def as_writes(events: Collection[Event]) -> Iterator[str]:
    """The writes that these amount to, whichever command made them."""
    yield from (_DONE_BY[kind] for kind in _DONE_BY.keys() & set(map(type, events)))
    if any(isinstance(getattr(event, "advice", None), GivenAllocation) for event in events):
        yield "freeze"


def refuse_unapproved(listed: Collection[str], writes: Collection[str]) -> None:
    guarded = {*listed, "configure"} if listed else set()
    guarded |= {"import", "record"} if guarded & {"import", "record"} else set()
    if needing := sorted(guarded.intersection(writes)):
        raise ExdateError(
            "this needs a second person's approval, as the settings list "
            f"{abbreviate_list(needing)}. Add "
            "--propose.",
            "approval_required",
        )


def refuse_own(number: int, proposer: str, approver: str) -> None:
    if proposer.casefold() == approver.casefold():
        raise ExdateError(
            f"{proposer} made proposal {number}, so another must approve it.", "own_proposal"
        )
