"""Accepting a finding: someone says, with a reason, that these very figures are right."""

from dataclasses import dataclass
from typing import Self

from ..aggregate import Aggregate, Event
from ..errors import ExdateError
from .finding import CANNOT_BE_ACKNOWLEDGED, Finding


def finding_stream(id: str) -> str:
    return f"finding:{id}"


@dataclass(frozen=True, slots=True)
class FindingAcknowledged(Event):
    """Someone accepted a finding's figures. The commit's seal has their name and their reason.

    Attributes:
        finding: The finding, as it was then.
        withdrawn: True if an `undo` took the acknowledgement back, so the finding is open again.
    """

    TOPIC = "exdate.finding.acknowledged"

    finding: Finding
    withdrawn: bool = False

    @property
    def originator_id(self) -> str:
        """The name of the finding's stream."""
        return finding_stream(self.finding.id)


class FindingAcceptance(Aggregate[FindingAcknowledged], events=[FindingAcknowledged]):
    """Whether one finding is acknowledged. Its id changes with its figures."""

    def __init__(self, finding_id: str) -> None:
        super().__init__(finding_stream(finding_id))
        self.is_acknowledged = False

    def acknowledge(self, finding: Finding) -> None:
        if finding.code in CANNOT_BE_ACKNOWLEDGED:
            raise ExdateError(
                f"{finding.id} is {finding.code}, which cannot be acknowledged: {finding.message}",
                "must_be_mended",
            )
        self.trigger_event(FindingAcknowledged, finding)

    def withdraw(self, finding: Finding) -> None:
        self.trigger_event(FindingAcknowledged, finding, withdrawn=True)

    @classmethod
    def before(cls, first_event: FindingAcknowledged) -> Self:
        return cls(first_event.finding.id)

    def apply(self, event: FindingAcknowledged) -> None:
        self.is_acknowledged = not event.withdrawn
