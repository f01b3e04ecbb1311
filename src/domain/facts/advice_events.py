"""The events of cash entries, distributions, rates, given allocations and abandonments.

The stored format calls a fact of any of these five kinds an "advice".
"""

from dataclasses import dataclass
from typing import get_args

from ..aggregate import Event
from .abandonments import Abandonment
from .allocations import GivenAllocation
from .cash import Cash, Distribution
from .rates import Rate

Advice = Cash | Distribution | GivenAllocation | Abandonment | Rate
KINDS: dict[str, type[Advice]] = {cls.kind: cls for cls in get_args(Advice)}


@dataclass(frozen=True, slots=True)
class AdviceEvent(Event):
    """An event about one cash entry, distribution, rate, given allocation or abandonment."""

    advice: Advice

    @property
    def originator_id(self) -> str:
        return f"{self.advice.kind}:{self.advice.id}"


class AdviceRecorded(AdviceEvent):
    """A cash entry, distribution, rate, given allocation or abandonment is new or amended.

    Attributes:
        advice: The whole fact as it now is. It replaces any earlier one of that kind and id.
    """

    TOPIC = "exdate.advice.recorded"


class AdviceCancelled(AdviceEvent):
    """A cash entry, distribution, rate or abandonment is cancelled, and no longer counts.

    Attributes:
        advice: The fact that is cancelled.
    """

    TOPIC = "exdate.advice.cancelled"


class AdviceRemoved(AdviceEvent):
    """A cash entry or other such fact is removed, as the commit that first recorded it is undone.

    It is as if the fact had never been recorded.

    Attributes:
        advice: The cash entry, distribution, rate, given allocation or abandonment that is removed.
    """

    TOPIC = "exdate.advice.removed"
