"""The events that `Ledger.feed` delivers. Later releases may add types."""

from .domain.actions.factors import Inputs, Working
from .domain.actions.lifecycle import ActionEvent, ActionReversed, Announced, Applied, TermsAmended
from .domain.commits import Sealed
from .domain.corrections import CorrectionNoted
from .domain.expiry import ExpiryDeclared
from .domain.positions import (
    Amended,
    Assigned,
    BroughtIn,
    Cancelled,
    ClosedOut,
    ContractsAdded,
    Correction,
    Delivered,
    Exercised,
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
    "ActionEvent",
    "ActionReversed",
    "Amended",
    "Announced",
    "Applied",
    "Assigned",
    "BroughtIn",
    "Cancelled",
    "ClosedOut",
    "ContractsAdded",
    "Correction",
    "CorrectionNoted",
    "Delivered",
    "Event",
    "Exercised",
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
