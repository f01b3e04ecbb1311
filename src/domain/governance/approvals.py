"""A second person's say. One proposes a write, and it happens only when another approves it."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from ..aggregate import Event
from ..closing import CloseUndone
from ..commits import SourceFile
from ..controls.finding import FindingAcknowledged
from ..errors import ExdateError, abbreviate_list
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
class _OfProposal(Event):
    proposal: int  # The commit that made it.

    @property
    def originator_id(self) -> str:
        return f"{PROPOSALS}{self.proposal}"


@dataclass(frozen=True, slots=True)
class Proposed(_OfProposal):
    TOPIC = "exdate.proposal.made"

    command: str
    method: str  # Of `Ledger`, with these arguments as JSON.
    arguments: str
    files: tuple[SourceFile, ...]
    shown: str  # What it would do, as JSON.
    effect: str  # A digest of that and of its events.


@dataclass(frozen=True, slots=True)
class ProposalEnded(_OfProposal):
    TOPIC = "exdate.proposal.ended"

    approved: bool
    commit: int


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
