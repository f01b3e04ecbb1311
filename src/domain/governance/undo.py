"""Which commits `undo` takes back: those that recorded facts which nobody has changed since."""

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
from ..valuation.expiry import ExpiryDeclared
from .approvals import ProposalEnded, Proposed
from .settings import MarketConfigured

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
