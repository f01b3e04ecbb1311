"""The steps of the next day to close."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from ..domain.controls.finding import Finding
from ..domain.json_form import JsonForm
from .arrow_tables import arrow_table
from .audit import Status

__all__ = ["Checklist", "ChecklistStep"]


@dataclass(frozen=True, slots=True)
class ChecklistStep(JsonForm):
    """One step of a day's work, and the command that takes it further.

    Attributes:
        name: Its heading, such as "Trades", "Prices" or "Close".
        state: "done", "to do", "waiting" if it cannot be done yet, or "none" if this day does not
            need it.
        detail: A sentence for an operator.
        command: The command to run, as the command line spells it, such as "close-day".
        arguments: Those of its arguments that the ledger can tell, as `Ledger`'s method names them.
    """

    name: str
    state: Literal["done", "to do", "waiting", "none"]
    detail: str
    command: str | None = None
    arguments: Mapping[str, str | datetime.date] = field(default_factory=dict, hash=False)


@dataclass(frozen=True, slots=True)
class Checklist(JsonForm):
    """The next day to close, and how far each of its steps has come.

    Attributes:
        day: The business date.
        steps: The steps, in the order in which to do them.
        findings: The open findings up to that day.
        status: The ledger's status. Its count of findings leaves out those of later days.
    """

    day: datetime.date
    steps: tuple[ChecklistStep, ...]
    findings: tuple[Finding, ...]
    status: Status

    @property
    def commit(self) -> int:
        """The number of the commit that it shows."""
        return self.status.commit

    def to_arrow(self) -> Any:
        """Return the `steps` as a `pyarrow.Table`. See `Rows.to_arrow`."""
        return arrow_table(self.steps, ChecklistStep)
