"""Writes that need two people: one proposes, and nothing changes until another approves.

The setting `approval` lists the kinds of write that need this. A commit is judged by its events as
well as by its command, so that no other command can be used to get round the list.

The list may also have "corrections", which means any write that changes or takes back something
that is recorded. Most such writes are known by their events, in `as_writes`. Some events do not say
whether they replace anything: a price has the same event whether it is new or amended. The code
that makes one of those compares it with what was there, and adds `CORRECTIONS` to the kinds of
write that its commit amounts to.

Restating an adjustment or an expiry is no correction. The ledger does that itself, whenever a new
record calls for it.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Self

from ..actions.lifecycle import ActionReversed, ActionWithdrawn, Announced, TermsAmended
from ..aggregate import Aggregate, Event
from ..calendar import DayDeclared
from ..closing import CloseUndone
from ..commits import CommitUndone, SourceFile
from ..controls.acknowledgements import FindingAcknowledged
from ..errors import ExdateError, abbreviate_list, quoted
from ..facts.advice_events import AdviceCancelled, AdviceRemoved
from ..facts.allocations import GivenAllocation
from ..positions.movements import Cancelled, Retracted

PROPOSALS = "proposal:"  # The name of each proposal's stream starts with this.
CLOSED_DAYS = "closed-days"  # Not a command: it means any write that changes a closed day.
CORRECTIONS = "corrections"  # Nor is this: any write that changes or takes back what is recorded.
WRITES = (
    "acknowledge",
    "announce",
    "apply",
    "cancel",
    "close-day",
    "configure",
    "declare-closure",
    "declare-opening",
    "expire",
    "freeze",
    "import",
    "reconcile",
    "record",
    "reverse",
    "revise",
    "undo",
    "withdraw",
    CLOSED_DAYS,
    CORRECTIONS,
)
"""The kinds of write that the setting `approval` may list."""

_WRITE_OF_EVENT: dict[type[Event], str] = {
    Cancelled: "cancel",
    Retracted: "cancel",
    AdviceCancelled: "cancel",
    AdviceRemoved: "cancel",
    CloseUndone: "close-day",
    FindingAcknowledged: "acknowledge",
}
_ALWAYS_CORRECTIONS = (
    Cancelled,
    AdviceCancelled,
    TermsAmended,
    ActionReversed,
    ActionWithdrawn,
    CommitUndone,  # Every undo has one, whatever it takes back.
)


@dataclass(frozen=True, slots=True)
class ProposalEvent(Event):
    """An event in one proposal's stream."""

    proposal: int

    @property
    def originator_id(self) -> str:
        return f"{PROPOSALS}{self.proposal}"


@dataclass(frozen=True, slots=True)
class Proposed(ProposalEvent):
    """A write was proposed. It changes nothing until a second person approves it.

    Attributes:
        proposal: The proposal's number, which is that of the commit that made it.
        command: The write, as the log describes it to people.
        method: The name under which the command to carry out is stored.
        arguments: That command's arguments, as JSON.
        files: The files that its input was read from.
        shown: The result of its dry run, as JSON. This is what the approver is shown.
        effect: A digest of that result and of its events. It lets an approval check that the write
            would still do what was shown.
    """

    TOPIC = "exdate.proposal.made"

    command: str
    method: str
    arguments: str
    files: tuple[SourceFile, ...]
    shown: str
    effect: str


@dataclass(frozen=True, slots=True)
class ProposalEnded(ProposalEvent):
    """A proposal was approved or rejected. It cannot be decided again.

    Attributes:
        proposal: The proposal's number.
        approved: True if it was approved, and False if it was rejected.
        commit: The number of the commit that decided it. An approval's commit holds the write too.
    """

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
    """Yield the kinds of write that some events amount to, whichever command made them.

    For example, an import that cancels a trade also counts as "cancel".
    """
    event_classes = set(map(type, events))
    for event_class, write in _WRITE_OF_EVENT.items():
        if event_class in event_classes:
            yield write
    # The `freeze` command fixes an action's result by recording it as given allocations. To import
    # given allocations has the same effect.
    # Even a first one is a correction, since it overrides what `apply` works out.
    if any(isinstance(getattr(event, "advice", None), GivenAllocation) for event in events):
        yield "freeze"
        yield CORRECTIONS
    if not event_classes.isdisjoint(_ALWAYS_CORRECTIONS):
        yield CORRECTIONS
    # The classes are tested first, so that an import's movements are not gone through again.
    may_reverse = any(issubclass(cls, (Announced, DayDeclared)) for cls in event_classes)
    if may_reverse and any(map(_reverses_a_decision, events)):
        yield CORRECTIONS


def _reverses_a_decision(event: Event) -> bool:
    """Tell whether an event withdraws a day's declaration, or brings a withdrawn action back."""
    if isinstance(event, DayDeclared):
        return event.withdrawn
    return isinstance(event, Announced) and event.version > 1


def needing_approval(listed: Collection[str], writes: Collection[str]) -> list[str]:
    """Return those of a commit's kinds of write that the setting `approval` guards."""
    guarded = set(listed)
    if guarded:
        guarded.add("configure")  # Otherwise one person could empty the list.
    if "import" in guarded or "record" in guarded:
        guarded.update(("import", "record"))  # Each can enter what the other can.
    return sorted(guarded.intersection(writes))


def refuse_unapproved(listed: Collection[str], writes: Collection[str]) -> None:
    """Refuse a commit that amounts to any of the writes that the setting `approval` lists."""
    if guarded_writes := needing_approval(listed, writes):
        raise ExdateError(
            "this needs a second person's approval, as the settings list "
            f"{abbreviate_list(guarded_writes)}. Add --propose.",
            "approval_required",
        )


def joined_reasons(proposers: str | None, approvers: str | None) -> str | None:
    """Return the reason for an approved commit's seal, which has room for only one."""
    return "; ".join(filter(None, (proposers, approvers))) or None


def approvers_own_reason(joined: str | None, proposers: str | None) -> str | None:
    """Take `joined_reasons` apart. The proposer's reason is in the seal of the proposal."""
    if joined is None or proposers is None:
        return joined
    return None if joined == proposers else joined.removeprefix(f"{proposers}; ")


def is_own(proposer: str, approver: str) -> bool:
    """Tell whether two names are one person's, in whatever letter case they are given."""
    return proposer.casefold() == approver.casefold()


def refuse_own(number: int, proposer: str, approver: str) -> None:
    """Refuse to let anyone approve their own proposal."""
    if is_own(proposer, approver):
        raise ExdateError(
            f"{proposer} made proposal {number}, so another must approve it.", "own_proposal"
        )
