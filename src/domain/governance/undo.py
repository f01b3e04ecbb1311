"""Which kinds of commit `undo` can take back, and what to do about each of the others.

It takes back entries, reference data, acknowledgements and a close in which nothing was due, with
all that followed from them. Every other write has a command of its own that reverses it.
"""

from ..actions.lifecycle import ActionEvent, ActionReversed, ActionWithdrawn, Applied
from ..aggregate import Event
from ..calendar import ClosureDeclared, OpeningDeclared
from ..closing import ClosedDaysCorrected, DayClosed
from ..commits import RequestNoted, Sealed
from ..controls.acknowledgements import FindingAcknowledged
from ..controls.position_statements import StatementRecorded
from ..corrections.notes import CorrectionNoted
from ..errors import ExdateError
from ..facts.advice_events import AdviceCancelled, AdviceRecorded
from ..facts.memberships import MembershipRecorded
from ..facts.prices import PriceRecorded
from ..positions.movements import Movement
from ..recorded_calendar import CalendarRecorded
from ..valuation.expiry import ExpiryDeclared
from .approvals import ProposalEnded, Proposed
from .settings import MarketConfigured

# A commit can be undone only if all its events can. So the notes and the seal that come with a
# write are listed too. Whether a close is empty is judged apart, by `DailyCloses.reopen`.
_UNDOABLE = (
    Movement,
    MembershipRecorded,
    PriceRecorded,
    CorrectionNoted,
    ClosedDaysCorrected,
    AdviceRecorded,
    AdviceCancelled,
    DayClosed,
    CalendarRecorded,  # It stays in force, because earlier answers depend on it.
    RequestNoted,
    Sealed,
)


def refuse_unless_undoable(seal: Sealed, event: Event) -> None:
    """Refuse to undo the commit that `seal` ends, if this event of it cannot be taken back."""
    if not can_be_undone(event):
        raise ExdateError(
            f"commit {seal.version} is {seal.command}, and undo takes back only entries, facts, "
            f"acknowledgements and an empty close. Instead, {_what_to_do_instead(seal, event)}.",
            "not_undoable",
        )


def can_be_undone(event: Event) -> bool:
    """Tell whether an event is of a kind that `undo` takes back."""
    if isinstance(event, ProposalEnded):
        return event.approved  # The events of the approved write then decide.
    if isinstance(event, FindingAcknowledged):
        return not event.withdrawn  # A withdrawal is itself the result of an undo.
    return isinstance(event, _UNDOABLE)


def _what_to_do_instead(seal: Sealed, event: Event) -> str:
    match event:
        case ActionEvent(action=action) if seal.command.startswith("revise "):
            return (
                "revise the action again, with the terms and inputs that it had before. To see "
                f"those, run: actions {action.id} --known-at {seal.version - 1}"
            )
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
    # What is left are the events of an undo, which cannot itself be undone.
    return "repeat the command that it undid"
