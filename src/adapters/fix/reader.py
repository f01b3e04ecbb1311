"""All the FIX messages of one command, and the account of what became of each."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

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
from ..files.headers import term_of
from ..files.layout import STATEMENT, Hint, Layout, ambiguous
from ..files.source import Source
from . import fixml, tagvalue
from .ids import Memory
from .message import MAX_MESSAGE, POSITION_REPORT, TRADE_REPORT, Message
from .positions import PositionReports
from .trades import ReportOutcome, TradeReports

_BLOCK = 2**16
_XML = re.compile(rb"\W*<.*?(?<=[<: ])(FIXML|TrdCaptRpt|PosRpt)[\s>/\[]", re.DOTALL)
_SESSION = ("0", "1", "2", "3", "4", "5", "A")
_NO_BUSINESS = (*_SESSION, "AD", "AQ", "AN", "AO")  # These four only ask for reports.
_NAMES = {"8": "8 (ExecutionReport)"}
_NOT_BY_AMEND = (
    "If this is an original that came after its correction, leave it out. If it is itself a "
    "correction, its sender must mark it as one."
)


class MessageFeed(NamedTuple):
    name: str
    messages: Callable[[], Iterator[Message]]


def feed_in(source: Source) -> MessageFeed | None:
    """None if the file's content is not FIX."""

    def blocks() -> Iterator[bytes]:
        return iter(partial(source.binary().read, _BLOCK), b"")

    start = next(blocks())
    first = re.search(rb"8=FIXT?\.\d\.\d(\^A|<SOH>)?", plain := start.replace(b"\0", b""))
    if _XML.match(plain[: first.start() if first else None]):
        return MessageFeed(source.name, lambda: fixml.messages(blocks()))
    if not first:
        return None
    for line in start[: first.start()].decode("latin-1").splitlines()[:100]:
        if len({term_of(cell) for cell in re.split(r'[,;\t|"]', line)[:200]} - {None}) >= 3:
            return None  # A table that has a column of messages.
    if b"\0" in start[:8]:
        raise ExdateError(
            f"{source.name} is FIX in UTF-16, whose lengths cannot be checked.", "unreadable_file"
        )

    def lines() -> Iterator[bytes]:
        """Of a log that spells SOH out."""
        read = partial(source.binary().readline, 8 * MAX_MESSAGE)
        return (line.replace(first[1], b"\x01") for line in iter(read, b""))

    return MessageFeed(
        source.name, lambda: map(tagvalue.parse, tagvalue.frames(lines() if first[1] else blocks()))
    )


def feed_of(messages: Callable[[], Iterable[object]]) -> MessageFeed:
    """From a host's engine: each item is one message or more, as text or bytes, in either form."""

    def read() -> Iterator[Message]:
        for item in messages():
            if not isinstance(item, str | bytes | bytearray):
                raise ExdateError(
                    f"it is a {type(item).__name__}, not text or bytes.", "invalid_argument"
                )
            data = _as_sent(item) if isinstance(item, str) else bytes(item)
            if _XML.match(data[:_BLOCK]):
                blocks = (data[start : start + _BLOCK] for start in range(0, len(data), _BLOCK))
                yield from fixml.messages(blocks, "utf-8" if isinstance(item, str) else None)
            elif frames := list(tagvalue.frames([data])):
                yield from map(tagvalue.parse, frames)
            else:
                raise ExdateError("it is not a FIX message.", "malformed_message")

    return MessageFeed("FIX", read)


def _as_sent(text: str) -> bytes:
    """In UTF-8, unless only Latin-1 gives the message its length and checksum."""
    if not text.isascii() and text.startswith("8="):
        with suppress(UnicodeError, ExdateError):
            if list(tagvalue.frames([text.encode("latin-1")])):
                return text.encode("latin-1")
    return text.encode(errors="surrogatepass")


class Messages:
    def __init__(self, feeds: Sequence[MessageFeed], layout: Layout, hints: list[Hint]) -> None:
        if feeds and layout.kind not in (None, "trades", STATEMENT):
            raise ExdateError(
                f"{feeds[0].name} is FIX, which gives trades and not {layout.kind}.",
                "invalid_argument",
            )
        if feeds and (layout.only or layout.quantity_unit == "shares"):
            problem = f"{feeds[0].name} is FIX, and [only] and quantity_unit are for tables."
            raise ExdateError(problem, "invalid_layout")
        self._feeds, self._layout, self.kind = feeds, layout, layout.kind or "trades"
        self.memory = Memory()
        self._hints = hints
        self.warnings: list[LedgerWarning] = []
        self._readings: list[Reading] = []

    def readings(self) -> tuple[Reading, ...]:
        return tuple(self._readings)

    def records(self, faults: Faults) -> Iterator[tuple[Place, Any]]:
        """A fault in the framing ends the reading, since nothing after it can be trusted."""
        if not self._feeds:
            return
        trades = TradeReports(self._layout, self.memory)
        take = PositionReports(self._layout).take if self.kind == STATEMENT else trades.take
        warnings: dict[str, list[Place]] = defaultdict(list)
        self._readings, self.warnings = [], []
        for feed in self._feeds:
            faults.rewordings[f"{feed.name} message"] = (ADD_AMEND, _NOT_BY_AMEND)
            yield from self._read(feed, take, faults, warnings)
        self.warnings += [
            LedgerWarning(
                f"{abbreviate_list(map(format_place, places), 3)}: {warning}.", "message_not_booked"
            )
            for warning, places in warnings.items()
        ]
        if trades.forms["no legs"] and not trades.forms["2"]:
            alone = "a spread was skipped, and no report of its legs came with it."
            self.warnings.append(LedgerWarning(alone, "message_not_booked"))
        if trades.forms["3"] and "442=2" not in self._layout.words.get("status", {}):
            twice = (
                "a spread is booked as its legs. Reports of those legs in another import would be "
                'booked again, unless a layout has "442=2" = "skip" under [words.status].'
            )
            self.warnings.append(LedgerWarning(twice, "spread_booked"))

    def _read(
        self,
        feed: MessageFeed,
        take: Callable[[Message], ReportOutcome],
        faults: Faults,
        warnings: dict[str, list[Place]],
    ) -> Iterator[tuple[Place, Any]]:
        wanted, other = (TRADE_REPORT, POSITION_REPORT)[:: -1 if self.kind == STATEMENT else 1]
        counts, skips, kinds = Counter[str](), list[Skipped](), set[str]()
        for place, message in _numbered(feed):
            kinds.add(message.kind)
            try:
                outcome = take(message) if message.kind == wanted else _not_read(message.kind)
            except ExdateError as error:
                if len(self._hints) < 100:
                    self._hints += getattr(error, "hints", ())[:5]
                faults.add(place, error)
                continue
            counts["used" if outcome.records else "skipped" if outcome.skipped else "repeated"] += 1
            if outcome.skipped and len(skips) < SKIPS_LISTED:
                skips.append(Skipped(format_place(place), outcome.skipped))
            if outcome.warning:
                warnings[outcome.warning].append(place)
            for record in outcome.records:
                yield place, record
        if other in kinds and wanted not in kinds:
            use = "import" if other == TRADE_REPORT else "reconcile"
            raise ExdateError(
                f"{feed.name} holds only reports that go to {use}.", "invalid_argument"
            )
        if wanted not in kinds and (unread := sorted(kinds.difference(_NO_BUSINESS))):
            nothing = (
                f"nothing could be booked from {feed.name}: its messages are of type "
                f"{abbreviate_list([_NAMES.get(kind, kind) for kind in unread])}, and only "
                f"{wanted} is read."
            )
            self.warnings.append(ambiguous(self._layout, nothing, "message_not_booked"))
        used, repeated, skipped = counts["used"], counts["repeated"], counts["skipped"]
        self._readings.append(
            Reading(
                feed.name,
                self.kind,
                used + repeated + skipped,
                used,
                repeated,
                skipped,
                (),
                tuple(skips),
            )
        )


def _numbered(feed: MessageFeed) -> Iterator[tuple[Place, Message]]:
    source, number = f"{feed.name} message", 0
    try:
        for number, message in enumerate(feed.messages(), 1):
            yield (source, number), message
    except StorageError:
        raise
    except ExdateError as error:
        raise located(format_place((source, number + 1)), error) from None


def _not_read(kind: str) -> ReportOutcome:
    if kind in _NO_BUSINESS:
        return ReportOutcome(
            (), "a session message" if kind in _SESSION else "a request, or its answer"
        )
    return ReportOutcome(
        (), f"of type {kind}", f"was skipped, as its type, {kind}, is not read here"
    )
