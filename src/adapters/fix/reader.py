"""Reads all the FIX messages of one command, and accounts for each of them.

Every message is counted as used, repeated or skipped, or else is reported as a fault.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ...domain.errors import (
    ExdateError,
    Faults,
    LedgerWarning,
    Place,
    StorageError,
    abbreviate_list,
    format_place,
    located,
)
from ...domain.facts.versioning import ADD_AMEND
from ...results import Reading, Skipped
from ...results.rows import SKIPS_LISTED
from ..files.layout import STATEMENT, Hint, Layout, ambiguous
from .doubts import refusal_for, warning_for
from .feeds import MessageFeed
from .message import POSITION_REPORT, TRADE_CAPTURE_REPORT, Message
from .message_warnings import MessageWarnings
from .outcome import ReportOutcome
from .positions import PositionReports
from .trade_ids import EarlierImports
from .trades import TradeReports

# Heartbeat, TestRequest, ResendRequest, Reject, SequenceReset, Logout and Logon.
_SESSION_MSG_TYPES = ("0", "1", "2", "3", "4", "5", "A")
# TradeCaptureReportRequest and RequestForPositions, each with its acknowledgement.
_REQUEST_MSG_TYPES = ("AD", "AQ", "AN", "AO")
_MSG_TYPE_LABELS = {"8": "8 (ExecutionReport)"}

_MOST_TAGS_IN_A_LAYOUTS_LIST = 500  # Every report is held against each of them.
_MOST_HINTS = 100
_MOST_HINTS_PER_MESSAGE = 10

# A table whose trade differs from the recorded one is told to add --amend. A feed is told this.
_INSTEAD_OF_ADD_AMEND = (
    "If this is an original that came after its correction, leave it out. If it is itself a "
    "correction, its sender must mark it as one."
)


class FixReader:
    """Turns feeds into records: trades, or a statement's lines if the layout is a statement's.

    Attributes:
        kind: The kind of record that the feeds give.
        earlier_imports: What earlier imports recorded. Set it before the records are taken.
        warnings: The warnings of every feed, once all the records have been taken.
    """

    def __init__(self, feeds: Sequence[MessageFeed], layout: Layout, hints: list[Hint]) -> None:
        """Lines of a layout that would settle a refusal are added to `hints`."""
        if feeds:
            _refuse_table_only_settings(layout, feeds[0].name)
            _refuse_long_lists(layout)
        self.kind = layout.kind or "trades"
        self.earlier_imports = EarlierImports()
        self.warnings: list[LedgerWarning] = []
        self._feeds = feeds
        self._layout = layout
        self._hints = hints
        self._wanted_msg_type = POSITION_REPORT if self.kind == STATEMENT else TRADE_CAPTURE_REPORT
        self._readings: list[Reading] = []

    def readings(self) -> tuple[Reading, ...]:
        """Return what became of each feed's messages, once all the records have been taken."""
        return tuple(self._readings)

    def records(self, faults: Faults) -> Iterator[tuple[Place, Any]]:
        """Yield each record with the place of its message.

        A report that cannot be used is added to `faults`, and reading goes on. A message that
        cannot be parsed ends the reading, because nothing after it can be trusted.
        """
        if not self._feeds:
            return
        self._readings = []
        self.warnings = []
        trades = TradeReports(self._layout, self.earlier_imports)
        read_report = PositionReports(self._layout).read if self.kind == STATEMENT else trades.read
        message_warnings = MessageWarnings()
        for feed in self._feeds:
            faults.rewordings[_place_name(feed)] = (ADD_AMEND, _INSTEAD_OF_ADD_AMEND)
            yield from self._read_feed(feed, read_report, faults, message_warnings)
        self.warnings += message_warnings.warnings()
        self.warnings += trades.spread_warnings()
        self.warnings += trades.attribute_warnings()

    def _read_feed(
        self,
        feed: MessageFeed,
        read_report: Callable[[Message], ReportOutcome],
        faults: Faults,
        message_warnings: MessageWarnings,
    ) -> Iterator[tuple[Place, Any]]:
        used = repeated = skipped = 0
        skips: list[Skipped] = []
        msg_types: set[str] = set()
        for place, message in _with_places(feed):
            msg_types.add(message.msg_type)
            try:
                if message.msg_type == self._wanted_msg_type:
                    outcome = read_report(message)
                else:
                    outcome = _skip_other_type(message.msg_type)
                if outcome.doubts and self._layout.market.strict:
                    raise refusal_for(outcome.doubts)
            except ExdateError as error:
                self._keep_hints_of(error)
                faults.add(place, error)
                continue
            if outcome.records:
                used += 1
            elif outcome.skip_reason:
                skipped += 1
                if len(skips) < SKIPS_LISTED:
                    skips.append(Skipped(format_place(place), outcome.skip_reason))
            else:
                repeated += 1
            if outcome.warning:
                message_warnings.add(place, outcome.warning, "message_not_booked")
            for doubt in outcome.doubts:
                message_warnings.add(place, warning_for(doubt), "ambiguous_message")
            for record in outcome.records:
                yield place, record
        if self._wanted_msg_type not in msg_types:
            self._report_feed_of_other_types(feed, msg_types)
        self._readings.append(
            Reading(
                source=feed.name,
                kind=self.kind,
                read=used + repeated + skipped,
                used=used,
                repeated=repeated,
                skipped=skipped,
                columns=(),
                skips=tuple(skips),
            )
        )

    def _keep_hints_of(self, error: ExdateError) -> None:
        """Keep each hint once, so that many messages with one fault do not crowd out another."""
        if len(self._hints) < _MOST_HINTS:
            hints = getattr(error, "hints", ())[:_MOST_HINTS_PER_MESSAGE]
            self._hints += [hint for hint in hints if hint not in self._hints]

    def _report_feed_of_other_types(self, feed: MessageFeed, msg_types: set[str]) -> None:
        """Refuse, or warn of, a feed that has business messages but none of the wanted type.

        Reports that belong to the other command are always refused. Any other type, such as
        ExecutionReport, is refused on a strict market and is otherwise a warning.
        """
        if TRADE_CAPTURE_REPORT in msg_types or POSITION_REPORT in msg_types:
            command = "import" if TRADE_CAPTURE_REPORT in msg_types else "reconcile"
            raise ExdateError(
                f"{feed.name} holds only reports that go to {command}.", "invalid_argument"
            )
        business_types = sorted(msg_types.difference(_SESSION_MSG_TYPES, _REQUEST_MSG_TYPES))
        if business_types:
            labels = [_MSG_TYPE_LABELS.get(msg_type, msg_type) for msg_type in business_types]
            problem = (
                f"nothing could be booked from {feed.name}: its messages are of type "
                f"{abbreviate_list(labels)}, and only {self._wanted_msg_type} is read."
            )
            self.warnings.append(ambiguous(self._layout, problem, "message_not_booked"))


def _refuse_table_only_settings(layout: Layout, feed_name: str) -> None:
    if layout.kind not in (None, "trades", STATEMENT):
        raise ExdateError(
            f"{feed_name} is FIX, which gives trades and not {layout.kind}.", "invalid_argument"
        )
    if layout.only or layout.quantity_unit == "shares":
        raise ExdateError(
            f"{feed_name} is FIX, and [only] and quantity_unit are for tables.", "invalid_layout"
        )
    if layout.price_sign or layout.price_per == "contract":
        raise ExdateError(
            f"{feed_name} is FIX, and price_sign and price_per are for tables.", "invalid_layout"
        )


def _refuse_long_lists(layout: Layout) -> None:
    if max(len(layout.id), len(layout.ignore)) > _MOST_TAGS_IN_A_LAYOUTS_LIST:
        raise ExdateError(
            "for FIX, a layout's id and ignore each have a limit of "
            f"{_MOST_TAGS_IN_A_LAYOUTS_LIST} tags.",
            "limit_exceeded",
        )


def _place_name(feed: MessageFeed) -> str:
    return f"{feed.name} message"


def _with_places(feed: MessageFeed) -> Iterator[tuple[Place, Message]]:
    """Number the messages from 1. A failure to parse is placed at the message that was next."""
    place_name = _place_name(feed)
    number = 0
    try:
        for number, message in enumerate(feed.messages(), 1):
            yield (place_name, number), message
    except StorageError:
        raise
    except ExdateError as error:
        raise located(format_place((place_name, number + 1)), error) from None


def _skip_other_type(msg_type: str) -> ReportOutcome:
    if msg_type in _SESSION_MSG_TYPES:
        return ReportOutcome(skip_reason="a session message")
    if msg_type in _REQUEST_MSG_TYPES:
        return ReportOutcome(skip_reason="a request, or its answer")
    return ReportOutcome(
        skip_reason=f"of type {msg_type}",
        warning=f"was skipped, as its type, {msg_type}, is not read here",
    )
