"""The events that `Ledger.feed` delivers. Later releases may add types."""

from .domain.actions.factors import Inputs, Working
from .domain.actions.lifecycle import ActionEvent, ActionReversed, Announced, Applied, TermsAmended
from .domain.closing import AccountDue, ClosedDaysCorrected, ClosureDeclared, DayClosed
from .domain.commits import Sealed
from .domain.corrections import CorrectionNoted
from .domain.expiry import ExpiryDeclared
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
    Movement,
    Reopened,
    Restated,
    Reversed,
    Traded,
    TransferredIn,
    TransferredOut,
)
from .domain.registers import MembershipRecorded, PriceRecorded
from .domain.streams import Event

__all__ = [
    "AccountDue",
    "ActionEvent",
    "ActionReversed",
    "Amended",
    "Announced",
    "Applied",
    "Assigned",
    "AssignedAtExpiry",
    "BroughtIn",
    "Cancelled",
    "ClosedDaysCorrected",
    "ClosedOut",
    "ClosureDeclared",
    "ContractsAdded",
    "Correction",
    "CorrectionNoted",
    "DayClosed",
    "Delivered",
    "DeliveredAtExpiry",
    "Event",
    "Exercised",
    "ExercisedAtExpiry",
    "Expired",
    "ExpiryDeclared",
    "Inputs",
    "MembershipRecorded",
    "Movement",
    "PriceRecorded",
    "Reopened",
    "Restated",
    "Reversed",
    "Sealed",
    "TermsAmended",
    "Traded",
    "TransferredIn",
    "TransferredOut",
    "Working",
]
