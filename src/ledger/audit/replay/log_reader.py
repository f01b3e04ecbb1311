"""Reading the events that a replay needs, out of the very bytes that it checks against the hashes.

No event is fetched by one query and checked by another, so what is replayed is what was sealed.
Damage does not stop the reading: it is noted in `damage`, which the caller must look at afterwards.
"""

from collections.abc import Iterator
from functools import cache
from typing import IO

from eventsourcing.persistence import StoredEvent

from ....adapters.store import log_search
from ....adapters.store.chain import ChainCheck
from ....adapters.store.mapper import MAPPER
from ....domain.aggregate import Event
from ....domain.closing import CLOSES
from ....domain.commits import Sealed
from ....domain.contracts import parse
from ....domain.errors import DamageError, quoted
from ....domain.governance.settings import MARKET
from ....domain.positions.movements import Movement
from ....domain.recorded_calendar import CALENDAR_STREAMS
from ....domain.valuation.expiry import EXPIRIES_STREAM
from . import stored_lines
from .checked_commits import CheckedCommits
from .markers import markers_of_scope, markers_of_supporting_rows
from .reading_plan import ReadingPlan
from .spill_files import SpillFiles
from .stored_lines import POSITION_LINE, contract_of_position, split_line, stored_event

# Any row of these kinds that the markers find is decoded, with no test of its contract or date.
# A stream's kind is its name up to the first colon.
_KINDS_NEEDED_WHEREVER_FOUND = {
    "abandonment",
    "allocation",
    "calendar",
    "closure",
    "distribution",
    "membership",
    EXPIRIES_STREAM,
    MARKET,
}


class VerifiedLogReader:
    """Follows a `ReadingPlan`. Use up `events` first, and then `spilled_batches`."""

    def __init__(
        self,
        commits: CheckedCommits,
        plan: ReadingPlan,
        spill_files: SpillFiles,
        *,
        chosen_by_time: bool,
    ) -> None:
        """`chosen_by_time` says that the plan's commit is the last that was made by some time.

        The next commit's time is then evidence too, so that commit's hash is checked as well.
        """
        self._log = commits.log
        self._commits = commits
        self._plan = plan
        self._scope = plan.scope
        self._spill_files = spill_files
        self._day_as_text = plan.scope.day.isoformat().encode()
        self._scope_markers = markers_of_scope(plan)
        self._supporting_markers = markers_of_supporting_rows(plan)
        self._spill_file_of = cache(self._choose_spill_file)  # It is asked for every movement.

        has_next_commit = chosen_by_time and plan.commit_number < self._log.head.commit
        self._next_commits = (plan.commit_number + 1,) if has_next_commit else ()
        self._versions: dict[str, int] = {}  # The latest that was read of each position.
        self._seal_lines: dict[int, bytes] = {}  # Of the commits that had a needed row.
        self._last_needed_commit = 0  # The latest commit in which a needed row was found.
        self._hash_failure: str | None = None  # The message for the first wrong hash.
        self._gap: str | None = None  # The message for a missing seal or a missing movement.

    @property
    def damage(self) -> str | None:
        """What is wrong with the log, if anything. A wrong hash says more than a missing row."""
        return self._hash_failure or self._gap

    @property
    def commits_checked_alone(self) -> tuple[int, ...]:
        """The commits outside the unbroken run, each checked by itself.

        Such a commit's rows give its stored hash, but that hash is not followed on to the run.
        """
        return self._plan.earlier_commits + self._next_commits

    def events(self) -> Iterator[tuple[int, Event]]:
        """Yield each needed event with its commit's number, in log order.

        The movements in contracts that only expire go to the spill files instead. No movement
        that is yielded is dated after the day.
        """
        plan = self._plan
        for commit_number in plan.earlier_commits:
            yield from self._events_of(commit_number, commit_number)
        if plan.commit_number:
            yield from self._events_of(plan.first_commit, plan.commit_number)
        for commit_number in plan.later_calendar_commits:
            yield from self._first_calendar_records_of(commit_number)
        for commit_number in self._next_commits:
            for _ in self._checked_text(commit_number, commit_number):
                pass  # Only its hash matters.
        self._check_head()

    def spilled_batches(self) -> Iterator[tuple[set[str], list[tuple[int, Movement]]]]:
        """Yield each batch's underlyings, and its movements with the numbers of their commits."""
        for underlyings, lines in self._spill_files.batches():
            self._versions.clear()  # To save memory. No position is in two batches.
            yield underlyings, list(map(self._decode_spilled, lines))

    def seal(self, commit_number: int) -> Sealed:
        """Return the seal of a commit from which an event was read."""
        if commit_number in self._seal_lines:
            seal = MAPPER.to_domain_event(stored_event(self._seal_lines[commit_number]))
            if isinstance(seal, Sealed):
                return seal
        raise DamageError(f"commit {commit_number} has no seal.")

    # Checking

    def _checked_text(self, first: int, last: int) -> Iterator[tuple[int, range, bytes]]:
        """Yield a run of commits in pieces, hashing each. No piece has lines of two commits.

        Each comes after its commit's number, and the ids of the block of rows that it is from.
        """
        log = self._log
        chain = ChainCheck(first, log.hash_of(first - 1))
        for ids in log_search.blocks(log.last_id(first - 1), log.last_id(last)):
            for piece in chain.pieces(log_search.text(log.session, ids)):
                self._commits.note(min(chain.commit, last), piece)
                yield chain.commit, ids, piece
            if chain.damaged:
                self._note_hash_failure(chain.damaged, "its events do not give its hash")
        if chain.commit != last + 1:
            self._gap = f"a seal is missing or out of place between commits {first} and {last}."

    def _check_head(self) -> None:
        """If the replay is at the head, check that the log ends where `exdate_head` says."""
        log = self._log
        head = log.head
        has_the_hash = head.hash == log.hash_of(head.commit)
        is_the_end = log.end() == log.last_id(head.commit)
        if self._plan.commit_number == head.commit and not (has_the_hash and is_the_end):
            self._note_hash_failure(head.commit, "exdate_head does not match it")

    def _check_version(self, stream: str, version: int) -> None:
        """Each position in scope must be read from its first version, with none left out."""
        if version != self._versions.get(stream, 0) + 1:
            self._gap = f"version {version} of {quoted(stream)} does not follow the one before."
        self._versions[stream] = version

    def _note_hash_failure(self, commit_number: int, cause: str) -> None:
        if self._hash_failure is None:
            self._hash_failure = f"commit {commit_number} is damaged: {cause}."

    # Picking out the needed rows

    def _events_of(self, first: int, last: int) -> Iterator[tuple[int, Event]]:
        all_markers = self._scope_markers + self._supporting_markers
        for commit_number, ids, piece in self._checked_text(first, last):
            # Each marker costs a pass over the text, and most blocks have no supporting row.
            markers = all_markers if self._plan.has_supporting_rows_in(ids) else self._scope_markers
            for line in stored_lines.lines_with_any(markers, piece):
                spill_file = None
                if line.startswith(POSITION_LINE):
                    spill_file = self._spill_file_of(contract_of_position(line))
                if spill_file:
                    self._last_needed_commit = commit_number
                    spill_file.write(b"%d\t%b\n" % (commit_number, line))
                elif self._is_needed(row := stored_event(line)):
                    self._last_needed_commit = commit_number
                    yield commit_number, MAPPER.to_domain_event(row)
            if self._last_needed_commit == commit_number:
                # A commit's last piece ends in its seal, and overwrites what its others left here.
                self._seal_lines[commit_number] = stored_lines.last_line(piece)

    def _first_calendar_records_of(self, commit_number: int) -> Iterator[tuple[int, Event]]:
        """Check a commit after the plan's, and yield only the years that it first recorded.

        The commit is not listed as checked alone, so that a replay reads the same as it did before
        that commit was made.
        """
        marker = CALENDAR_STREAMS.encode()
        for _, _, piece in self._checked_text(commit_number, commit_number):
            for line in stored_lines.lines_with_any([marker], piece):
                row = stored_event(line)
                if line.startswith(marker) and row.originator_version == 1:
                    yield commit_number, MAPPER.to_domain_event(row)

    def _is_needed(self, row: StoredEvent) -> bool:
        """Tell whether to decode a row. Ask once for each, in order, because it also takes notes.

        It checks that a position's versions follow on, and gives a priced underlying its batch.
        """
        stream = str(row.originator_id)
        kind, _, rest_of_name = stream.partition(":")
        if kind == "position":
            _, _, code = rest_of_name.rpartition(":")
            return self._is_needed_movement(row, code)
        if kind == "price":
            code, _, _ = rest_of_name.partition(":")
            if self._scope.includes(parse(code)):
                # This puts its underlying in a batch, to be checked even if nobody holds it.
                self._spill_file_of(code.encode())
                return True
            # A price out of scope is needed only if the plan names it, which is tested below.
        if kind == CLOSES:
            return stored_lines.is_close_of(self._scope.day, row.state)
        return kind in _KINDS_NEEDED_WHEREVER_FOUND or stream in self._plan.named_streams

    def _is_needed_movement(self, row: StoredEvent, code: str) -> bool:
        day = stored_lines.date_of_record(row.state)
        if self._scope.includes(parse(code)):
            self._check_version(str(row.originator_id), row.originator_version)
            return day <= self._day_as_text
        # The day should have no adjustment or expiry out of scope. Read it, to show a difference.
        return day == self._day_as_text and row.topic in stored_lines.DERIVED_TOPICS

    # The spill files. A line there is the commit's number, a tab, and the line from the log.

    def _choose_spill_file(self, code: bytes) -> IO[bytes] | None:
        """Return the file for a contract that only expires, or None for any other contract."""
        contract = parse(code.decode(errors="replace"))
        if self._scope.only_expires(contract):
            return self._spill_files.file_for(contract.underlying)
        return None

    def _decode_spilled(self, spilled_line: bytes) -> tuple[int, Movement]:
        commit_number, _, line = spilled_line.partition(b"\t")
        stream, version, topic, state = split_line(line[:-1])  # Without the newline.
        self._check_version(stream, version)
        event = MAPPER.decode(stream, version, topic, state)
        if not isinstance(event, Movement):
            raise DamageError(f"version {version} of {quoted(stream)} is no movement.")
        return int(commit_number), event
