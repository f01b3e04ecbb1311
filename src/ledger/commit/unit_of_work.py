"""One commit in the making: the only path by which anything reaches the log.

A unit lives inside one transaction and is dropped with it, so a rollback leaves nothing stale.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, date, datetime, timedelta
from functools import cached_property
from itertools import filterfalse
from operator import attrgetter
from typing import Final

from ...adapters.store import schema
from ...adapters.store.chain import CommitHasher
from ...adapters.store.log import Log
from ...adapters.store.mapper import MAPPER
from ...adapters.store.write_context import WriteContext, read_write_context
from ...domain.aggregate import Event
from ...domain.calendar import AFTER_ACTIONS
from ...domain.commits import UNDONE, CommitUndone, Sealed, SourceFile, UndoneCommits
from ...domain.errors import DamageError, LedgerWarning
from ...domain.governance.approvals import as_writes
from ...domain.market import Market
from ...domain.positions.movements import Correction, Leg
from ...domain.positions.position import Position
from ...domain.values import MAX_SENTENCE
from ...projections.by_session import actions
from ...projections.by_session import positions as projections_positions
from ...projections.by_session.actions import ActionRow
from ...projections.by_session.movements import RecordedMovement
from ...projections.projector import Projector
from ...projections.tables import OPEN_ENDED
from ...sql import PAGE
from ..view.by_log.calendar import market_of
from .changes import ChangeSet
from .idempotency import EffectDigest

_PAGE = 4 * PAGE  # On PostgreSQL, each page starts a COPY for each table.


class UnitOfWork:
    def __init__(self, log: Log, clock: Callable[[], datetime], *, has_reason: bool) -> None:
        self._snapshot: WriteContext | None = read_write_context(log)
        self._last_id = self._first_id = self._snapshot.last_id
        log.session.note_log_size(self._last_id)
        if log.head.stale:
            raise DamageError("rows were deleted from a read table. Run rebuild.")
        self.log: Final = log
        self.session: Final = log.session
        self.number: Final = log.head.commit + 1
        self.has_reason: Final = has_reason
        self.footprint: Final = ChangeSet()
        self._clock, self._is_guarded = clock, self._snapshot.has_approvals
        self._warnings: list[LedgerWarning] = []
        self._usual_reason: str | None = None
        self._link = CommitHasher(log.head.hash)
        self._projector = Projector(log.session)
        self._events: list[Event] = []
        self._loaded: dict[tuple[str, str], Position] = {}
        self._applied: dict[frozenset[str], list[ActionRow]] = {}
        self._moved: set[Position] = set()
        self.writes: Final = set[str]()  # What it amounts to, for the setting `approval`.
        self.effects: Final = list[EffectDigest]()  # Kept only where a write must do as was shown.

    # What it knows

    @cached_property
    def now(self) -> datetime:
        """The commit's time. The clock is read once, when first needed."""
        return self._clock()

    @cached_property
    def market(self) -> Market:
        return market_of(self.log, self.number)

    @cached_property
    def guarded(self) -> tuple[str, ...]:
        """The writes that need approval, by the settings from before this commit."""
        return market_of(self.log, self.number - 1).approval if self._is_guarded else ()

    @property
    def today(self) -> date:
        return self.market.date_of(self.now)

    @property
    def changed(self) -> bool:
        return self._last_id > self._first_id

    @property
    def warnings(self) -> tuple[LedgerWarning, ...]:
        return tuple(self._warnings)

    @cached_property
    def undone(self) -> UndoneCommits:
        return UndoneCommits.by(self.log.stream(CommitUndone, UNDONE))

    def applied_on(self, underlyings: Iterable[str]) -> list[ActionRow]:
        shares = frozenset(underlyings)
        if shares not in self._applied:
            self._applied[shares] = actions.applied(self.session, self.number, shares)
        return self._applied[shares]

    @property
    def snapshot(self) -> WriteContext:
        self._snapshot = self._snapshot or read_write_context(self.log)
        return self._snapshot

    # What a use case does

    def warn(self, *warnings: LedgerWarning) -> None:
        self._warnings += warnings

    def suggest_reason(self, reason: str) -> None:
        """It is recorded if the user gives none."""
        self._usual_reason = reason

    def add(self, events: Sequence[Event]) -> None:
        self._events += events

    def move(self, legs: Sequence[Leg], order: int = AFTER_ACTIONS) -> None:
        for leg, position in zip(legs, self._load(legs, order), strict=True):
            position.post(leg)

    def post(self, leg: Leg) -> RecordedMovement:
        """Move one leg, in such a way that this same commit can undo it."""
        self.move([leg])
        return RecordedMovement(
            leg, self._loaded[leg.account, leg.contract].version, self.number, OPEN_ENDED
        )

    def undo(
        self, posted: Sequence[RecordedMovement], by: type[Correction], order: int = AFTER_ACTIONS
    ) -> None:
        positions = self._load([p.leg for p in posted], order)
        for p, position in zip(posted, positions, strict=True):
            position.correct(p.leg, p.version, by)

    def flush(self) -> None:
        """Write the events so far, in key order, which keeps the index writes close together."""
        events, self._events = self._events, []
        if events:  # Only what is no movement can change these.
            self._snapshot = None
            self._applied.clear()
        for position in sorted(self._moved, key=attrgetter("id")):
            events += position.collect_events()
        self._moved.clear()
        for start in range(0, len(events), _PAGE):
            page = events[start : start + _PAGE]
            rows = MAPPER.to_rows(page, self._last_id + 1)
            self._last_id += len(rows)
            self._link.add(rows)
            self.writes.update(as_writes(page) if self._is_guarded else ())
            for effect in self.effects:
                effect.add(f"{stream} {topic} {state}" for _, stream, _, topic, state in rows)
            self.session.insert(schema.events, rows)
            self._projector.take(page, self.number)

    def catch_up(self) -> None:
        """Let every query see this commit so far."""
        self.flush()
        self._projector.finish()
        self._loaded.clear()

    def seal(
        self,
        actor: str,
        reason: str | None,
        command: str,
        files: Sequence[SourceFile],
        approver: str | None = None,
    ) -> str:
        """Returns the commit's hash."""
        if reason is None and (usual := self._usual_reason):
            reason = " ".join([usual, *(f"from {file.name}" for file in files)])[:MAX_SENTENCE]
        head, time = self.log.head, self.now.astimezone(UTC)
        if head.time:  # A clock set back must not reorder commits.
            time = max(time, datetime.fromisoformat(head.time) + timedelta(microseconds=1))
        seal = Sealed(
            self.number, time, actor, reason, command, tuple(files), approver=approver, hash=""
        )
        digest, row = self._link.close(*MAPPER.to_rows([seal], self._last_id + 1))
        self.session.insert(schema.events, [row])
        schema.move_head(
            self.session, schema.Head(head.format, self.number, digest, time.isoformat())
        )
        return digest

    def _load(self, legs: Sequence[Leg], order: int) -> list[Position]:
        """Each leg's position, loaded in bulk from its latest state."""
        keys = list(map(attrgetter("account", "contract"), legs))
        missing: dict[str, set[str]] = defaultdict(set)
        for account, contract in filterfalse(self._loaded.__contains__, keys):
            missing[contract].add(account)
        strangers = set().union(*missing.values()) - self.footprint.accounts.keys()
        self.footprint.meet(
            strangers, projections_positions.last_dependent_dates(self.session, strangers)
        )
        for contract, accounts in missing.items():
            found = projections_positions.latest(self.session, contract, accounts)
            for account in accounts:
                state = found.get(account, ())
                self._loaded[account, contract] = Position(account, contract, *state)
        self.footprint.move(legs, keys, order)
        positions = list(map(self._loaded.__getitem__, keys))
        self._moved.update(positions)
        return positions
