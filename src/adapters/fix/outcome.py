"""What became of one message: it was used, skipped, or a repeat of an earlier one."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...domain.errors import ExdateError
from .doubts import Doubt, refusal_for


class ReportOutcome(NamedTuple):
    """A message with no records and no reason for skipping it was a repeat."""

    records: tuple[object, ...] = ()
    skip_reason: str | None = None
    warning: str | None = None  # It follows the message's place: "a.fix message 3: was skipped".
    doubts: Sequence[Doubt] = ()  # A strict ledger refuses a report that has any.


REPEATED = ReportOutcome()
NOT_A_DERIVATIVE = ReportOutcome(
    skip_reason="not a derivative", warning="was skipped, as it is not in a derivative"
)


def read_despite(doubts: Sequence[Doubt], read: Callable[[], ReportOutcome]) -> ReportOutcome:
    """Read a doubtful report, and add the doubts to its outcome or to its refusal.

    A report that gives no records, such as a repeat, changes nothing. So its doubts are dropped.
    """
    try:
        outcome = read()
    except ExdateError as fault:
        raise refusal_for(doubts, fault) from None
    return outcome._replace(doubts=doubts) if outcome.records else outcome
