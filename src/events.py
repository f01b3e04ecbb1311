"""The events that `Ledger.feed` delivers. Later releases may add types."""

from .domain.actions.factors import Inputs, Working
from .domain.actions.lifecycle import (
    ActionEvent,
    ActionReversed,
    ActionWithdrawn,
    Announced,
    Applied,
    TermsAmended,
)
from .domain.advices import AdviceCancelled, AdviceRecorded, AdviceRemoved
from .domain.approvals import ProposalEnded, Proposed
from .domain.breaks import StatementRecorded
from .domain.closing import (
    ClosedDaysCorrected,
    CloseUndone,
    ClosureDeclared,
    DayClosed,
    OpeningDeclared,
)
from .domain.commits import CommitUndone, RequestNoted, Sealed
from .domain.corrections import CorrectionNoted
from .domain.documents import DocumentKept
from .domain.dues import AccountDue
from .domain.expiry import ExpiryDeclared
from .domain.findings.finding import FindingAcknowledged
from .domain.positions import (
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
from .domain.registers import MembershipRecorded, MembershipRemoved, PriceRecorded, PriceRemoved
from .domain.settings import MarketConfigured
from .domain.streams import Event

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
    "Cancelled",
    "CloseUndone",
    "ClosedDaysCorrected",
    "ClosedOut",
    "ClosureDeclared",
    "CommitUndone",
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
