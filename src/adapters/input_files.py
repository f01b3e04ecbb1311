"""The files of one command, tables or FIX by their content, read as one stream of records.

A *layout* is the user's TOML file of rules for reading one source's files. The *host* is the
program that embeds the ledger.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from itertools import chain
from typing import Any

from ..domain.errors import ExdateError, Faults, LedgerWarning, Place
from ..domain.market import DEFAULT_MARKET, Market
from ..results import Reading
from .files.archives import unpacked
from .files.layout import STATEMENT, Given, Hint, read_layout, with_draft
from .files.sheets import MAX_TEXT
from .files.source import File, Source
from .files.symbol_drafts import with_symbols_drafted
from .fix.feeds import feed_from_file, feed_from_host
from .fix.reader import FixReader
from .fix.trade_ids import EarlierImports
from .tables import Tables

_SHORTEST_REPORT = 100  # Bytes of FIX. It gives an upper estimate of the reports in a file.

_MessageWrapper = Callable[[Iterable[object]], Iterable[object]]


class InputFiles:
    """Opens files, unpacks archives, and gives each file to the reader of tables or of FIX.

    `messages` are FIX messages that the host passes directly. `default_account` is the account of
    a statement that names none. The caller must call `close`.

    Attributes:
        files: The name and hash of each file that was given, and of the layout.
        files_by_origin: The SHA-256 that the commit records for each file that is read: the file's
            own, or its archive's. The key is the file's `origin`, a short hash of its content.
        rows: An estimate of how many records there are.
        kinds: The kinds of record in the files, such as "trades".
    """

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
        default_account: str | None = None,
    ) -> None:
        self._layout, layout_files = read_layout(
            layout,
            market,
            kind=_in_the_plural(kind),
            date_order=date_order,
            decimal_mark=decimal_mark,
        )
        self._layout = replace(self._layout, default_account=default_account)
        self.market = market
        self.files_by_origin: dict[str, str] = {}
        self._hints: list[Hint] = []
        self._wrap_messages: _MessageWrapper = iter
        # `drafting` needs a reader even if the files cannot be opened.
        self._tables = Tables([], self._layout, self._hints)
        with ExitStack() as stack, self.drafting():
            given_files = [stack.enter_context(closing(Source(path, MAX_TEXT))) for path in paths]
            _number_those_with_one_name(given_files)
            sources = self._unpack(given_files, stack)
            fix_feed_of = {source: feed_from_file(source) for source in sources}
            table_sources = [source for source in sources if not fix_feed_of[source]]
            self._tables = Tables(table_sources, self._layout, self._hints)
            feeds = [feed for feed in fix_feed_of.values() if feed]
            if messages is not None:
                feeds.append(feed_from_host(lambda: self._wrap_messages(messages)))
            self._fix_reader = FixReader(feeds, self._layout, self._hints)
            self.close = stack.pop_all().close
        self._fix_is_first = bool(sources and fix_feed_of[sources[0]])
        self.files = [source.file for source in given_files] + layout_files
        fix_reports = sum(
            source.size // _SHORTEST_REPORT for source in sources if fix_feed_of[source]
        )
        self.rows = self._tables.rows + fix_reports
        self.kinds = self._tables.kinds | ({self._fix_reader.kind} if feeds else set())

    def _unpack(self, given_files: list[Source], stack: ExitStack) -> list[Source]:
        """Return the files to read, with each archive replaced by the files in it."""
        sources = []
        for given_file in given_files:
            for source in unpacked(given_file, MAX_TEXT):
                sources.append(stack.enter_context(closing(source)))
                self.files_by_origin[source.origin] = given_file.file.sha256
        return sources

    @property
    def warnings(self) -> list[LedgerWarning]:
        return self._tables.warnings + self._fix_reader.warnings

    def look_up_ids_with(
        self,
        is_entry: Callable[[str], bool],
        corrections_with_prefix: Callable[[str], dict[str, str]],
    ) -> None:
        """Let the readers ask the ledger about ids.

        `is_entry` says whether an id is recorded. `corrections_with_prefix` maps the id of each
        recorded correction report that starts with a prefix to the entry that it changed.
        """
        self._tables.look_up_ids_with(is_entry)
        self._fix_reader.earlier_imports = EarlierImports(is_entry, corrections_with_prefix)

    def wrap_host_messages_with(self, wrap: _MessageWrapper) -> None:
        """Pass `messages` through `wrap` before reading them.

        Iterating them runs the host application's code, which may raise its own errors or use a
        database connection that it shares with the ledger. `wrap` deals with both.
        """
        self._wrap_messages = wrap

    def records(
        self, faults: Faults, progress: Callable[[int, int], None] | None = None
    ) -> Iterator[tuple[Place, Any]]:
        """Return each record with its place. A record that cannot be read is added to `faults`.

        All tables come before all FIX, or the other way round if the first file is FIX.
        """
        from_tables = self._tables.records(faults, progress)
        from_fix = self._fix_reader.records(faults)
        return chain(from_fix, from_tables) if self._fix_is_first else chain(from_tables, from_fix)

    def readings(self) -> tuple[Reading, ...]:
        """Return how each file was read. Call this only after `records` has been exhausted."""
        return self._tables.readings() + self._fix_reader.readings()

    @contextmanager
    def drafting(self) -> Iterator[None]:
        """If the block raises a refusal that a layout would settle, add a draft of that layout."""
        try:
            yield
        except ExdateError as error:
            explained, hints = self._tables.explained(error)
            hints = with_symbols_drafted(hints, self._layout)
            raise (with_draft(explained, self._layout, hints) if hints else explained) from None


def _number_those_with_one_name(sources: Iterable[Source]) -> None:
    """Give different files different names for messages, such as "upload" and "upload (2)".

    The readers count a file's rows under its name. The name that the commit records is not changed.
    """
    numbers_by_name: dict[str, dict[str, int]] = {}  # By name, and then by hash.
    for source in sources:
        numbers = numbers_by_name.setdefault(source.name, {})
        number = numbers.setdefault(source.file.sha256, len(numbers) + 1)
        if number > 1:
            source.name = f"{source.name} ({number})"


def _in_the_plural(kind: str | None) -> str | None:
    """Accept "trade" for "trades", and so on."""
    if not kind or kind.endswith("s") or kind in (STATEMENT, "cash"):
        return kind
    return f"{kind}s"
