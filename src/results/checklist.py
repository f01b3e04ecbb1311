"""The steps of the next day to close."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from ..domain.controls.finding import Finding
from .audit import Status

__all__ = ["Checklist", "ChecklistStep"]


@dataclass(frozen=True, slots=True)
class ChecklistStep:
    """One step of a day's work, and the command that takes it further."""

    name: str  # Such as "Trades", "Prices" or "Close".
    # "waiting": it cannot be done yet. "none": this day does not need it.
    state: Literal["done", "to do", "waiting", "none"]
    detail: str  # A sentence for an operator.
    command: str | None = None  # As the command line spells it, such as "close-day".
    # The command's arguments that the ledger can tell, as the `Ledger`'s method names them.
    arguments: Mapping[str, str | datetime.date] = field(default_factory=dict, hash=False)


@dataclass(frozen=True, slots=True)
class Checklist:
    """The next day to close, and how far each of its steps has come."""

    day: datetime.date
    steps: tuple[ChecklistStep, ...]  # In the order in which to do them.
    findings: tuple[Finding, ...]  # The open findings up to that day.
    status: Status  # Its `findings` counts these, and so leaves out those of later days.
