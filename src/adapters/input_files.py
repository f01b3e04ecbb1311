"""The files of one command, tables or FIX by their content, read as one stream of records."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from itertools import chain
from typing import Any

from ..domain.errors import ExdateError, Faults, LedgerWarning, Place
from ..domain.market import DEFAULT_MARKET, Market
from ..results import Reading
from .files.archives import unpacked
from .files.layout import STATEMENT, Given, Hint, read_layout, with_draft
from .files.sheets import MAX_TEXT
from .files.source import File, Source
from .fix.ids import Memory
from .fix.reader import Messages, feed_in, feed_of
from .tables import Tables

_SHORTEST_REPORT = 100  # Bytes.

Guard = Callable[[Iterable[object]], Iterable[object]]


class InputFiles:
    def __init__(
        self,
        paths: Sequence[File],
        kind: str | None = None,
        date_order: str | None = None,
        decimal_mark: str | None = None,
        layout: Given = None,
        *,
        messages: Iterable[object] | None = None,
        market: Market = DEFAULT_MARKET,
    ) -> None:
        kind = (
            f"{kind}s"
            if kind and not kind.endswith("s") and kind not in (STATEMENT, "cash")
            else kind
        )
        self._layout, layout_files = read_layout(
            layout, market, kind=kind, date_order=date_order, decimal_mark=decimal_mark
        )
        self.market = market
        # For each file that is read, the hash that the seal gets: its own, or its archive's.
        self.files_by_origin: dict[str, str] = {}
        self._hints: list[Hint] = []
        self._guarded: Guard = iter
        self._tables = Tables([], self._layout, self._hints)
        with ExitStack() as stack, self.drafting():
            given = [stack.enter_context(closing(Source(path, MAX_TEXT))) for path in paths]
            sources = []
            for file in given:
                for source in unpacked(file, MAX_TEXT):
                    sources.append(stack.enter_context(closing(source)))
                    self.files_by_origin[source.origin] = file.file.sha256
            found = {source: feed_in(source) for source in sources}
            self._tables = Tables([s for s in sources if not found[s]], self._layout, self._hints)
            feeds = list(filter(None, found.values()))
            if messages is not None:
                feeds.append(feed_of(lambda: self._guarded(messages)))
            self._messages = Messages(feeds, self._layout, self._hints)
            self.close = stack.pop_all().close
        self._fix_is_first = bool(sources and found[sources[0]])
        self.files = [source.file for source in given] + layout_files
        self.rows = self._tables.rows + sum(s.size // _SHORTEST_REPORT for s in sources if found[s])
        self.kinds = self._tables.kinds | ({self._messages.kind} if feeds else set())

    @property
    def warnings(self) -> list[LedgerWarning]:
        return self._tables.warnings + self._messages.warnings

    def look_up_ids_with(
        self, is_entry: Callable[[str], bool], noted: Callable[[str], dict[str, str]]
    ) -> None:
        self._tables.look_up_ids_with(is_entry)
        self._messages.memory = Memory(is_entry, noted)

    def guard_the_hosts_with(self, guard: Guard) -> None:
        """Around the host's own iterator of messages."""
        self._guarded = guard

    def records(
        self, faults: Faults, progress: Callable[[int, int], None] | None = None
    ) -> Iterator[tuple[Place, Any]]:
        both = [self._tables.records(faults, progress), self._messages.records(faults)]
        return chain(*(reversed(both) if self._fix_is_first else both))

    def readings(self) -> tuple[Reading, ...]:
        """To be asked once the records have been taken."""
        return self._tables.readings() + self._messages.readings()

    @contextmanager
    def drafting(self) -> Iterator[None]:
        """Add a draft to any refusal in the block that a layout would settle."""
        try:
            yield
        except ExdateError as error:
            explained, hints = self._tables.explained(error)
            raise (with_draft(explained, self._layout, hints) if hints else explained) from None
