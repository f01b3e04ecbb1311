"""What became of one message: it was used, skipped, or a repeat of an earlier one."""

from typing import NamedTuple


class ReportOutcome(NamedTuple):
    """A message with no records and no reason for skipping it was a repeat."""

    records: tuple[object, ...] = ()
    skip_reason: str | None = None
    warning: str | None = None  # It follows the message's place: "a.fix message 3: was skipped".


REPEATED = ReportOutcome()
NOT_A_DERIVATIVE = ReportOutcome(
    skip_reason="not a derivative", warning="was skipped, as it is not in a derivative"
)
