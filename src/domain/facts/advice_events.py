"""The events of cash entries, distributions, given allocations and abandonments."""

from dataclasses import dataclass
from typing import get_args

from ..aggregate import Event
from .abandonments import Abandonment
from .allocations import GivenAllocation
from .cash import Cash, Distribution

Advice = Cash | Distribution | GivenAllocation | Abandonment
KINDS: dict[str, type[Advice]] = {its.kind: its for its in get_args(Advice)}
WITH_AN_ID = (Abandonment.kind, Cash.kind)  # These can be cancelled.


@dataclass(frozen=True, slots=True)
class _OfAdvice(Event):
    advice: Advice

    @property
    def originator_id(self) -> str:
        return f"{self.advice.kind}:{self.advice.id}"


class AdviceRecorded(_OfAdvice):
    TOPIC = "exdate.advice.recorded"


class AdviceCancelled(_OfAdvice):
    TOPIC = "exdate.advice.cancelled"


class AdviceRemoved(_OfAdvice):
    """By an undo. It is then as if it had never been recorded."""

    TOPIC = "exdate.advice.removed"


AdviceEvent = AdviceRecorded | AdviceCancelled | AdviceRemoved
