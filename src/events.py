"""The events that `Ledger.feed` delivers. Later releases may add types.

Each is a subclass of `Event`. Those that change a position are subclasses of `Movement`.
`AccountDue`, `ComputedDistribution`, `Inputs`, `PartyDue` and `Working` are not events, but values
that events give.

The three `Advice` events are about a `Cash`, `Distribution`, `GivenAllocation` or `Abandonment`.
"""

from .domain.actions.documents import DocumentKept
from .domain.actions.factors import Inputs, Working
from .domain.actions.lifecycle import (
    ActionEvent,
    ActionReversed,
    ActionWithdrawn,
    Announced,
    Applied,
    TermsAmended,
)
from .domain.aggregate import Event
from .domain.calendar import ClosureDeclared, OpeningDeclared
from .domain.closing import ClosedDaysCorrected, CloseUndone, DayClosed
from .domain.commits import CommitUndone, RequestNoted, Sealed
from .domain.controls.acknowledgements import FindingAcknowledged
from .domain.controls.position_statements import StatementRecorded
from .domain.corrections.notes import CorrectionNoted
from .domain.facts.advice_events import AdviceCancelled, AdviceRecorded, AdviceRemoved
from .domain.facts.memberships import MembershipRecorded, MembershipRemoved
from .domain.facts.prices import PriceRecorded, PriceRemoved
from .domain.governance.approvals import ProposalEnded, Proposed
from .domain.governance.settings import MarketConfigured
from .domain.positions.movements import (
    Amended,
    Assigned,
    AssignedAtExpiry,
    BroughtIn,
    Cancelled,
    ClosedOut,
    ContractsAdded,
    Correction,
    Delivered,
    DeliveredAtExpiry,
    Exercised,
    ExercisedAtExpiry,
    Expired,
    GivenUp,
    Movement,
    Reopened,
    Restated,
    Retracted,
    Reversed,
    TakenUp,
    Traded,
    TransferredIn,
    TransferredOut,
)
from .domain.recorded_calendar import CalendarRecorded
from .domain.valuation.computed_distributions import ComputedDistribution
from .domain.valuation.dues import AccountDue, PartyDue
from .domain.valuation.expiry import ExpiryDeclared

__all__ = [
    "AccountDue",
    "ActionEvent",
    "ActionReversed",
    "ActionWithdrawn",
    "AdviceCancelled",
    "AdviceRecorded",
    "AdviceRemoved",
    "Amended",
    "Announced",
    "Applied",
    "Assigned",
    "AssignedAtExpiry",
    "BroughtIn",
    "CalendarRecorded",
    "Cancelled",
    "CloseUndone",
    "ClosedDaysCorrected",
    "ClosedOut",
    "ClosureDeclared",
    "CommitUndone",
    "ComputedDistribution",
    "ContractsAdded",
    "Correction",
    "CorrectionNoted",
    "DayClosed",
    "Delivered",
    "DeliveredAtExpiry",
    "DocumentKept",
    "Event",
    "Exercised",
    "ExercisedAtExpiry",
    "Expired",
    "ExpiryDeclared",
    "FindingAcknowledged",
    "GivenUp",
    "Inputs",
    "MarketConfigured",
    "MembershipRecorded",
    "MembershipRemoved",
    "Movement",
    "OpeningDeclared",
    "PartyDue",
    "PriceRecorded",
    "PriceRemoved",
    "ProposalEnded",
    "Proposed",
    "Reopened",
    "RequestNoted",
    "Restated",
    "Retracted",
    "Reversed",
    "Sealed",
    "StatementRecorded",
    "TakenUp",
    "TermsAmended",
    "Traded",
    "TransferredIn",
    "TransferredOut",
    "Working",
]
