"""`UnitOfWork`: one commit in the making, and the only path by which anything reaches the log.

A handler gets aggregates from the repositories, calls their verbs, and saves them. Their events are
written with `flush`, and folded into the read tables in the same transaction. A unit of work is
dropped with its transaction, so a rollback leaves nothing stale.

A position's *snapshot* is its row of running totals in the read tables. Totals are added up in
memory and written only by `flush_with_snapshots`, so that a position that moves many times in one
import is not written each time. A write that moves very many positions does so a batch at a time,
and writes their snapshots as it goes, so that it need not keep them.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from datetime import UTC, date, datetime, timedelta
from functools import cached_property
from operator import attrgetter, itemgetter
from typing import Any, Final

from ...adapters.store import schema
from ...adapters.store.chain import CommitHasher
from ...adapters.store.log import Log
from ...adapters.store.mapper import MAPPER
from ...adapters.store.write_context import WriteContext, read_write_context
from ...domain.aggregate import Aggregate, Event
from ...domain.calendar import AFTER_ACTIONS
from ...domain.commits import Sealed, SourceFile, UndoneCommits
from ...domain.errors import DamageError, LedgerWarning
from ...domain.facts.versioning import FactEvent
from ...domain.governance.approvals import CORRECTIONS, as_writes
from ...domain.market import Market
from ...domain.positions.attributes import SideAttributes
from ...domain.positions.book import PositionKey
from ...domain.positions.movements import Amended, Correction, Leg, Traded
from ...domain.positions.position import Position
from ...domain.published_calendar import PublishedYears
from ...domain.values import MAX_SENTENCE
from ...projections.movements import RecordedMovement
from ...projections.projector import Projector
from ...projections.tables import OPEN_ENDED
from ...sql import PAGE
from ..view.ledger_view import LedgerView
from .calendar_update import CalendarUpdate
from .changes import ChangeSet
from .effect import EffectDigest
from .repositories import ActionRepository, CloseRepository, FactRepository, PositionRepository

_EVENTS_IN_A_PAGE = 4 * PAGE  # On PostgreSQL, each page starts a COPY for each table.
_MOST_POSITIONS_KEPT = 150_000  # From one batch to the next. Each takes nearly a kilobyte.
_POSITION_KEY = attrgetter("account", "contract")


class UnitOfWork:
    def __init__(
        self,
        log: Log,
        clock: Callable[[], datetime],
        published_years: PublishedYears,
        *,
        has_reason: bool,
        is_proposal: bool,
    ) -> None:
        context = read_write_context(log)
        log.session.note_log_size(context.last_id)
        if log.head.stale:
            raise DamageError("rows were deleted from a read table. Run rebuild.")

        self.log: Final = log
        self.commit_number: Final = log.head.commit + 1
        self._calendar_update = CalendarUpdate(
            LedgerView.at_head(log), context.market_at_head, published_years
        )
        # The ledger with all that is flushed so far.
        self.view: Final = LedgerView(log, self.commit_number, self._calendar_update.usual_days)
        self.positions: Final = PositionRepository(self.view)
        self.actions: Final = ActionRepository(self.view)
        self.changes: Final = ChangeSet()
        self.warnings: Final[list[LedgerWarning]] = []

        self.has_reason: Final = has_reason
        self.default_reason: str | None = None  # The seal has it if the user gives no reason.
        # The other kinds of write that this one counts as, for the setting `approval`. For example,
        # an import that cancels a trade amounts to "cancel".
        self.amounts_to: Final[set[str]] = set()
        self.is_proposal: Final = is_proposal
        self.is_approval = False  # Set by the handler that carries a proposal out.
        self.command_to_propose: Any = None  # Set by a handler that has to read or date its input.

        self._clock = clock
        self._context: WriteContext | None = context
        self._has_approvals = context.has_approvals  # Whether any kind of write needs approval.
        self._market_before = context.market_at_head
        self._previous_seal_id = context.last_id
        self._last_id = context.last_id
        self._unflushed: list[Event] = []
        self._hasher = CommitHasher(log.head.hash)
        self._projector = Projector(log.session)
        self._digests: list[EffectDigest] = []

    # What a handler reads

    @property
    def view_before(self) -> LedgerView:
        """The ledger as it was before this commit."""
        return self.view.at(self.commit_number - 1)

    @property
    def facts(self) -> FactRepository:
        return FactRepository(self.view, lambda: self.undone_commits)

    @property
    def closes(self) -> CloseRepository:
        return CloseRepository(self.view)

    @cached_property
    def undone_commits(self) -> UndoneCommits:
        return self.log.replay(UndoneCommits())

    @cached_property
    def market(self) -> Market:
        """The settings. Until this commit has flushed an event, they need not be read again."""
        return self.view.market() if self.has_events else self._market_before

    @property
    def now(self) -> datetime:
        """The commit's time."""
        return self._clock()

    @property
    def today(self) -> date:
        return self.market.date_of(self.now)

    @property
    def context(self) -> WriteContext:
        """How far days are closed and contracts have expired, with all that is flushed so far."""
        if self._context is None:
            self._context = read_write_context(self.log)
        return self._context

    @property
    def has_events(self) -> bool:
        """Whether any event has been flushed. A write with none makes no commit."""
        return self._last_id > self._previous_seal_id

    @property
    def flushed_ids(self) -> tuple[int, int]:
        """The id of the log's last row before this commit, and of the last one that is flushed."""
        return self._previous_seal_id, self._last_id

    @property
    def is_proposal_or_approval(self) -> bool:
        """Whether the write must give the very events and receipt that any release would."""
        return self.is_proposal or self.is_approval

    def writes_needing_approval(self) -> tuple[str, ...]:
        """Return the setting `approval`, as it was before this commit."""
        return self._market_before.approval

    def moved_positions(self, accounts: Collection[str]) -> Iterator[PositionKey]:
        """Yield the positions of some accounts that this commit has moved, in no set order.

        Call it after `flush_with_snapshots`, and read it to its end.
        """
        if self.changes.positions is None:
            return self.view.positions.moved_by_latest_commit(accounts)
        return (position for position in self.changes.positions if position[0] in accounts)

    # What a handler does

    def save(self, aggregate: Aggregate[Any]) -> None:
        """Keep an aggregate's pending events for the next flush. Positions need no saving."""
        events = aggregate.collect_events()
        self._unflushed += events
        if events and not isinstance(events[0], FactEvent):
            for event in events:
                self.changes.note_event(event)

    def append(self, event: Event) -> None:
        """Keep an event that is the only one in its stream, and so has no aggregate."""
        self._unflushed.append(event)

    def post(self, legs: Sequence[Leg], order: int = AFTER_ACTIONS) -> None:
        """Move each leg's position by that leg.

        `order` is the legs' place within their day. An adjustment's is the number of the commit
        that applied its action, since a day starts with its actions in the order applied.
        """
        for leg, position in zip(legs, self._positions_of(legs, order), strict=True):
            position.post(leg)

    def post_entries(self, legs: Sequence[Leg], attributes: Mapping[str, SideAttributes]) -> None:
        """Post the legs of entries. `attributes` has, by its id, each trade that has any."""
        if not attributes:
            self.post(legs)
            return
        for leg, position in zip(legs, self._positions_of(legs, AFTER_ACTIONS), strict=True):
            _post_with_attributes(position, leg, attributes.get(leg.reference))

    def post_one(self, leg: Leg, attributes: SideAttributes | None = None) -> RecordedMovement:
        """Post a leg that this same commit may go on to correct."""
        (position,) = self._positions_of([leg], AFTER_ACTIONS)
        _post_with_attributes(position, leg, attributes)
        return RecordedMovement(leg, position.version, self.commit_number, OPEN_ENDED)

    def correct(
        self,
        movements: Sequence[RecordedMovement],
        correction: type[Correction],
        order: int = AFTER_ACTIONS,
    ) -> None:
        """Take each movement back by an opposite one. `correction` says why, such as `Amended`."""
        # To amend what this same commit has entered changes nothing that was recorded.
        if correction is Amended and any(m.commit < self.commit_number for m in movements):
            self.amounts_to.add(CORRECTIONS)
        positions = self._positions_of([movement.leg for movement in movements], order)
        for movement, position in zip(movements, positions, strict=True):
            position.correct(movement.leg, movement.version, correction)

    def warn(self, *warnings: LedgerWarning) -> None:
        self.warnings.extend(warnings)

    def _positions_of(self, legs: Sequence[Leg], order: int) -> list[Position]:
        """Load the positions that some legs are about to move, and note the change."""
        if not legs:
            return []
        keys = list(map(_POSITION_KEY, legs))
        new_accounts = set(map(itemgetter(0), keys)) - self.changes.accounts.keys()
        last_dependent = self.view.positions.last_dependent_dates(new_accounts)
        self.changes.note_accounts(new_accounts, last_dependent)
        self.changes.note_legs(legs, keys, order)
        return self.positions.get_many(keys)

    # Writing

    def start_digest(self) -> EffectDigest:
        """Return a digest that is given every event that is flushed from now on."""
        self._digests.append(EffectDigest())
        return self._digests[-1]

    def flush(self) -> None:
        """Write the events so far to the log, and to all read tables but the position snapshots."""
        events = self._unflushed
        self._unflushed = []
        if events:  # Movements cannot change what these two have cached.
            self._context = None
            self.actions.forget()
        events += self.positions.collect_events()
        for start in range(0, len(events), _EVENTS_IN_A_PAGE):
            self._write(events[start : start + _EVENTS_IN_A_PAGE])

    def flush_with_snapshots(self) -> None:
        """Flush, and write the position snapshots too, so that `view` shows the commit so far."""
        self.flush()
        self._projector.finish()
        self.positions.forget()
        if self.changes.positions and len(self.changes.positions) > _MOST_POSITIONS_KEPT:
            self.changes.positions = None

    def free_positions_if_many(self) -> None:
        """Between two batches, write and forget the loaded positions if there are too many."""
        if len(self.positions) > _MOST_POSITIONS_KEPT:
            self.flush_with_snapshots()

    def record_calendar(self) -> list[LedgerWarning]:
        """Add the calendar's new and changed years to the commit, and return warnings about them.

        Call it last, and only if the commit has other events. The years are then in no digest of
        its effect, and never make a commit by themselves.
        """
        today = self._market_before.date_of(self.now)
        update = self._calendar_update.finish(self.view, self.changes.business_dates(), today)
        for recorded_year in update.years:
            self.save(recorded_year)
        if self._unflushed:
            self.flush()
        return update.warnings

    def _write(self, events: list[Event]) -> None:
        rows = MAPPER.to_rows(events, self._last_id + 1)
        self._last_id += len(rows)
        self._hasher.add(rows)
        if self._has_approvals:
            self.amounts_to.update(as_writes(events))
        for digest in self._digests:
            digest.add_rows(rows)
        self.log.session.insert(schema.events, rows)
        self._projector.take(events, self.commit_number)

    def seal(
        self,
        *,
        actor: str,
        reason: str | None,
        command: str,
        files: Sequence[SourceFile],
        approver: str | None,
    ) -> str:
        """Write the commit's last event, move the head to it, and return the commit's hash."""
        if reason is None and self.default_reason:
            sources = [f"from {file.name}" for file in files]
            reason = " ".join([self.default_reason, *sources])[:MAX_SENTENCE]
        head = self.log.head
        time = self.now.astimezone(UTC)
        if head.time:  # A clock that is set back must not reorder commits.
            time = max(time, datetime.fromisoformat(head.time) + timedelta(microseconds=1))
        seal = Sealed(
            self.commit_number,
            time,
            actor,
            reason,
            command,
            tuple(files),
            approver=approver,
            hash="",  # The seal is hashed with this empty, and `close` then fills it in.
        )
        commit_hash, row = self._hasher.close(*MAPPER.to_rows([seal], self._last_id + 1))
        self.log.session.insert(schema.events, [row])
        new_head = schema.Head(head.format, self.commit_number, commit_hash, time.isoformat())
        schema.move_head(self.log.session, new_head)
        return commit_hash


def _post_with_attributes(position: Position, leg: Leg, attributes: SideAttributes | None) -> None:
    if attributes and leg.cause is Traded:  # An entry of another kind may have a trade's id.
        of_this_side = attributes.of_side(leg.quantity)
        position.trade(leg.quantity, leg.date, leg.price, leg.reference, of_this_side)
    else:
        position.post(leg)
