"""One commit in the making: the only path by which anything reaches the log.

A unit lives inside one transaction and is dropped with it, so a rollback leaves nothing stale.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, date, datetime, timedelta
from functools import cached_property
from itertools import filterfalse
from operator import attrgetter

from ...adapters.store import schema
from ...adapters.store.chain import Link
from ...adapters.store.log import Log
from ...adapters.store.mapper import MAPPER
from ...adapters.store.outset import Outset, outset
from ...domain.calendar import AFTER_ACTIONS, Turn
from ...domain.closing import MoneyMoved
from ...domain.commits import UNDONE, CommitUndone, Sealed, SourceFile
from ...domain.errors import Caution, DamageError, Place
from ...domain.positions import RESTING_ON_THE_PAST, Correction, Leg, Position
from ...domain.repeats import Key
from ...domain.streams import Event
from ...domain.undoing import Undone
from ...projections import actions, holdings
from ...projections.actions import Listed
from ...projections.fold import Projector
from ...projections.movements import Posted
from ...projections.tables import STILL
from ...results import Restatement
from ...sql.dialect import PAGE

_PAGE = 4 * PAGE  # On PostgreSQL, each page starts a COPY for each table.


class Unit:
    def __init__(self, log: Log, clock: Callable[[], datetime]) -> None:
        self._outset: Outset | None = outset(log)
        self._last_id = self._outset.last_id
        log.session.dialect.note_size(log.session.cursor, self._last_id)
        if log.head.stale:
            raise DamageError("rows were deleted from a read table. Run rebuild.")
        self.log, self.session = log, log.session
        self.number = log.head.commit + 1
        self.changed = False
        self.warnings: list[Caution] = []
        self.restated: list[Restatement] = []
        self.positions: set[tuple[str, str]] = set()  # All that this commit has moved.
        self.disturbed: dict[str, Turn] = {}  # The earliest change to each contract.
        self.places: dict[Key, Place] = {}  # Where recent entries came from.
        self.repriced: dict[str, date] = {}  # The earliest price that changed in each contract.
        self.resized: dict[str, date] = {}  # From when a size may have changed, by underlying.
        self.rejoined: dict[str, date] = {}  # The earliest membership that changed, by account.
        self.closed_days_changed: list[date] = []
        self.money_moved: list[MoneyMoved] = []
        self.accounts: dict[str, bool] = {}  # Of those positions. True if it had any before.
        self.last_resting = date.min  # No balance or draw of those accounts is later.
        self.usual_reason: str | None = None  # Recorded if the user gives none.
        self._clock = clock
        self._link = Link(log.head.hash)
        self._projector = Projector(log.session)
        self._events: list[Event] = []
        self._loaded: dict[tuple[str, str], Position] = {}
        self._applied: dict[frozenset[str], list[Listed]] = {}
        self._moved: set[Position] = set()

    @cached_property
    def now(self) -> datetime:
        """The commit's time. The clock is read once, when first needed."""
        return self._clock()

    @cached_property
    def undone(self) -> Undone:
        return Undone.by(self.log.stream(CommitUndone, UNDONE))

    def applied_on(self, underlyings: Iterable[str]) -> list[Listed]:
        shares = frozenset(underlyings)
        if shares not in self._applied:
            self._applied[shares] = actions.applied(self.session, self.number, shares)
        return self._applied[shares]

    @property
    def outset(self) -> Outset:
        self._outset = self._outset or outset(self.log)
        return self._outset

    def add(self, events: Sequence[Event]) -> None:
        self._events += events

    def move(self, legs: Sequence[Leg], order: int = AFTER_ACTIONS) -> None:
        for leg, position in zip(legs, self._load(legs, order), strict=True):
            position.move(leg)

    def post(self, leg: Leg) -> Posted:
        """Move one leg, in such a way that this same commit can undo it."""
        self.move([leg])
        return Posted(leg, self._loaded[leg.account, leg.contract].version, self.number, STILL)

    def undo(
        self, posted: Sequence[Posted], by: type[Correction], order: int = AFTER_ACTIONS
    ) -> None:
        positions = self._load([p.leg for p in posted], order)
        for p, position in zip(posted, positions, strict=True):
            position.undo(p.leg, p.version, by)

    def disturb(self, contract: str, turn: Turn) -> None:
        """Whatever was derived for this contract, from this turn on, must be derived again."""
        self.disturbed[contract] = min(turn, self.disturbed.get(contract, turn))

    def flush(self) -> None:
        """Write the events so far, in key order, which keeps the index writes close together."""
        events, self._events = self._events, []
        if events:  # Only what is no movement can change these.
            self._outset = None
            self._applied.clear()
        for position in sorted(self._moved, key=attrgetter("id")):
            events += position.collect_events()
        self._moved.clear()
        for start in range(0, len(events), _PAGE):
            page = events[start : start + _PAGE]
            rows = MAPPER.to_rows(page, self._last_id + 1)
            self._last_id += len(rows)
            self._link.add(rows)
            self.session.insert(schema.events, rows)
            self._projector.take(page, self.number)
            self.changed = True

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
    ) -> None:
        head, time = self.log.head, self.now.astimezone(UTC)
        if head.time:  # A clock set back must not reorder commits.
            time = max(time, datetime.fromisoformat(head.time) + timedelta(microseconds=1))
        seal = Sealed(self.number, time, actor, reason, command, tuple(files), hash="")
        digest, row = self._link.close(*MAPPER.to_rows([seal], self._last_id + 1))
        self.session.insert(schema.events, [row])
        schema.move_head(
            self.session, schema.Head(head.format, self.number, digest, time.isoformat())
        )

    def _load(self, legs: Sequence[Leg], order: int) -> list[Position]:
        """Each leg's position, loaded in bulk from its latest state."""
        keys = list(map(attrgetter("account", "contract"), legs))
        missing: dict[str, set[str]] = defaultdict(set)
        for account, contract in filterfalse(self._loaded.__contains__, keys):
            missing[contract].add(account)
        self._meet(set().union(*missing.values()) - self.accounts.keys())
        for contract, accounts in missing.items():
            found = holdings.latest(self.session, contract, accounts)
            for account in accounts:
                state = found.get(account, ())
                key = account, contract
                self._loaded[key] = Position(account, contract, *state)
                self.positions.add(key)
        for cause, contract, day in set(map(attrgetter("cause", "contract", "date"), legs)):
            self.disturb(contract, Turn(day, order))
            if cause in RESTING_ON_THE_PAST:
                self.last_resting = max(self.last_resting, day)
        positions = list(map(self._loaded.__getitem__, keys))
        self._moved.update(positions)
        return positions

    def _meet(self, accounts: set[str]) -> None:
        """Before this commit first moves them."""
        seasoned = holdings.seasoned(self.session, accounts)
        self.accounts |= {account: account in seasoned for account in accounts}
        self.last_resting = max([self.last_resting, *seasoned.values()])
