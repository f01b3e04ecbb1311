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
            need it. A step that is waiting for a second person has the command "approve".
        detail: A sentence for an operator.
        command: The command to run, as the command line spells it, such as "close-day".
        arguments: Those of its arguments that the ledger can tell, as `Ledger`'s method names them.
    """

    name: str
    state: Literal["done", "to do", "waiting", "none"]
    detail: str
    command: str | None = None
    arguments: Mapping[str, str | int | datetime.date] = field(default_factory=dict, hash=False)


@dataclass(frozen=True, slots=True)
class Checklist(JsonForm):
    """The next day to close, and how far each of its steps has come.

    Attributes:
        day: The business date. A ledger with no entry and no cash has no day to close yet, and
            this is then the business day on which its latest commit was made.
        steps: The steps, in the order in which to do them.
        findings: The open findings up to `checked_through`.
        status: The ledger's status. Its count of findings is that of `findings`.
        checked_through: The date to give `check` for the same findings. It is `day` once that has
            an entry or a price, and until then the business day before. It is None if there is no
            day to close yet.
    """

    day: datetime.date
    steps: tuple[ChecklistStep, ...]
    findings: tuple[Finding, ...]
    status: Status
    checked_through: datetime.date | None

    @property
    def commit(self) -> int:
        """The number of the commit that it shows."""
        return self.status.commit

    def to_arrow(self) -> Any:
        """Return the `steps` as a `pyarrow.Table`. See `Rows.to_arrow`."""
        return arrow_table(self.steps, ChecklistStep)
