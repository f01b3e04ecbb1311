"""Replaying a day's adjustments and expiries from the log alone. No read table is touched."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache

from ...adapters.store.log import Log
from ...adapters.store.schema import GENESIS
from ...domain.actions.adjustment import adjust, movements
from ...domain.actions.factors import work_out
from ...domain.actions.lifecycle import ActionEvent, Applied
from ...domain.calendar import Turn
from ...domain.commits import Sealed
from ...domain.contracts import parse
from ...domain.errors import ExdateError
from ...domain.expiry import NO_EXPIRY, ExpiryDeclared, expire
from ...domain.positions import ADJUSTMENTS, EXPIRIES, Correction, Leg, Movement, Reopened
from ...domain.registers import (
    MembershipRecorded,
    MembershipRemoved,
    Price,
    PriceRecorded,
    PriceRemoved,
)
from ...domain.sizes import Reopening, Sizes
from ...domain.streams import TOPICS
from ...results import Adjustment, Difference, LaterMovement, Replay
from ..queries.actions import Signed, record_of
from ..queries.adjustments import described, expired_contracts

_MOVEMENTS = [topic for topic, cls in TOPICS.items() if issubclass(cls, Movement)]
_OTHERS = [topic for topic in TOPICS if topic not in _MOVEMENTS]


def replay(log: Log, day: date, known: int) -> Replay:
    replayed = _Day(log, day, known)
    adjustments, expired = tuple(replayed.adjust()), replayed.expire()
    if not (replayed.lives or replayed.recorded or expired):
        raise ExdateError(
            f"at commit {known}, no action has the Ex-date {day} and nothing expired on it.",
            "no_match",
        )
    differences = (*replayed.differences, *replayed.unmatched())
    return Replay(
        ok=not differences,
        ex_date=day,
        commit=known,
        hash=log.seal(known).hash if known else GENESIS,
        compared=len(replayed.recorded),
        actions=tuple(record_of(life.steps) for life in replayed.lives),
        adjustments=adjustments,
        expiries=expired_contracts(expired),
        restatements=tuple(replayed.restatements),
        differences=differences,
    )


class _Life:
    """One action's steps, oldest first."""

    def __init__(self) -> None:
        self.steps: list[Signed] = []

    @property
    def latest(self) -> ActionEvent:
        return self.steps[-1].event

    @property
    def commit(self) -> int:
        return self.steps[-1].seal.version

    @property
    def turn(self) -> Turn:
        return Turn(self.latest.action.ex_date, self.commit)

    @property
    def previous(self) -> ActionEvent | None:
        return self.steps[-2].event if len(self.steps) > 1 else None


class _Day:
    def __init__(self, log: Log, day: date, known: int) -> None:
        self._log, self._day, self._known = log, day, known
        self._memberships: dict[tuple[date, str], str] = {}
        self._prices: dict[tuple[str, date], Decimal] = {}
        self._declared = NO_EXPIRY
        self._held: dict[str, Counter[str]] = defaultdict(Counter)  # Before the day.
        self._left: dict[str, Counter[str]] = defaultdict(Counter)  # In what expires on it.
        self._given_sizes: dict[str, dict[date, Decimal]] = defaultdict(dict)
        self._reopened: dict[tuple[str, int], Leg] = {}  # Standing, on any day. Sizes follow them.
        self._recomputed: list[Leg] = []
        self.recorded: dict[tuple[str, int], Leg] = {}  # The day's standing derived movements.
        self.restatements: list[LaterMovement] = []
        self.differences: list[Difference] = []
        self.lives = self._read_terms()
        self._read_movements()

    def _read_terms(self) -> list[_Life]:
        lives, unsealed = defaultdict[str, _Life](_Life), []
        for event in self._log.events(0, self._known, _OTHERS):
            match event:
                case ActionEvent():
                    unsealed.append(event)
                case Sealed():
                    for step in unsealed:
                        lives[step.action.id].steps.append(Signed(step, event))
                    unsealed.clear()
                case MembershipRecorded(membership=m):
                    self._memberships[m.start or date.min, m.account] = m.member
                case PriceRecorded(settlement=price) | PriceRemoved(settlement=price):
                    self._take_price(price, stands=isinstance(event, PriceRecorded))
                case MembershipRemoved(membership=m):
                    self._memberships.pop((m.start or date.min, m.account), None)
                case ExpiryDeclared():
                    self._declared = event
        self._all_lives = lives
        today = [life for life in lives.values() if life.latest.action.ex_date == self._day]
        return sorted(today, key=lambda life: life.commit)

    def _take_price(self, price: Price, *, stands: bool) -> None:
        self._prices.pop((price.contract, price.date), None)
        self._given_sizes[price.contract].pop(price.date, None)
        if stands and price.date == self._day:
            self._prices[price.contract, price.date] = price.price
        if stands and price.size:
            self._given_sizes[price.contract][price.date] = price.size

    def _sizes_before(self, life: _Life) -> dict[str, Decimal | None]:
        if life.latest.action.method != "size":
            return {}
        reopenings = defaultdict(list)
        for id, new, old in {
            (leg.reference, leg.contract, leg.counterpart) for leg in self._reopened.values()
        }:
            earlier = self._all_lives.get(id)
            if earlier and isinstance(applied := earlier.latest, Applied) and old:
                resizing = applied if applied.action.method == "size" else None
                reopenings[new].append(Reopening(earlier.turn, old, resizing))
        sizes = Sizes(self._given_sizes, reopenings)
        return {code: sizes.before(code, life.turn) for code in self._held}

    def _read_movements(self) -> None:
        applied = {
            life.latest.action.id: life.commit
            for life in self.lives
            if isinstance(life.latest, Applied)
        }
        underlyings = {life.latest.action.underlying for life in self.lives}
        day, commit, seal = self._day, 1, cache(self._log.seal)
        for event in self._log.events(0, self._known, [*_MOVEMENTS, Sealed.TOPIC]):
            if not isinstance(event, Movement):
                commit += 1
                continue
            contract = parse(event.contract)
            if isinstance(event, Reopened):
                self._reopened[event.originator_id, event.version] = event.leg
            elif isinstance(event, Correction):
                self._reopened.pop((event.originator_id, event.undoes), None)
            if event.date < day and contract.underlying in underlyings:
                self._held[event.contract][event.account] += event.quantity
            if contract.expiry == day:
                self._left[event.contract][event.account] += event.quantity
            if (
                event.date == day
                and self._is_derived(event)
                and commit > applied.get(event.reference, commit)
            ):
                self.restatements.append(
                    LaterMovement(
                        commit=commit,
                        actor=seal(commit).actor,
                        reason=seal(commit).reason,
                        reference=event.reference,
                        account=event.account,
                        contract=event.contract,
                        cause=event.verb,
                        movement=event.quantity,
                    )
                )

    def _is_derived(self, event: Movement) -> bool:
        """Keep a derived movement, or drop the one that a correction undoes."""
        if type(event) in (*ADJUSTMENTS, *EXPIRIES):
            self.recorded[event.originator_id, event.version] = event.leg
            return True
        if not isinstance(event, Correction):
            return False
        undone = self.recorded.pop((event.originator_id, event.undoes), None)
        if undone:
            opposite = undone._replace(cause=type(event), quantity=-undone.quantity)
            self._compare(event.reference, event.leg, opposite)
        return undone is not None

    def adjust(self) -> Iterator[Adjustment]:
        for life in self.lives:
            recorded, action = life.latest, life.latest.action
            if not isinstance(recorded, Applied):
                continue
            announced = life.previous.action.to_terms() if life.previous else None
            self._compare(action.id, action.to_terms(), announced)
            members = {
                account: member
                for (start, account), member in sorted(self._memberships.items())
                if start <= action.ldt
            }
            try:
                applied = replace(recorded, working=work_out(action, recorded.inputs))
                adjusted = adjust(applied, self._held, members, self._sizes_before(life))
            except ExdateError as error:
                self._compare(action.id, "applied", error)
                continue
            self._compare(action.id, recorded.working, applied.working)
            for leg in [leg for series in adjusted for leg in movements(applied, series)]:
                self._held[leg.contract][leg.account] += leg.quantity
                self._recomputed.append(leg)
            yield described(applied, adjusted, members)

    def expire(self) -> list[Leg]:
        for leg in self.recorded.values():
            if leg.cause in EXPIRIES:
                self._left[leg.contract][leg.account] -= leg.quantity
        expired = expire(self._declared, self._left, self._prices)
        self._recomputed += expired
        return expired

    def unmatched(self) -> Iterator[Difference]:
        """Pair up each recorded movement that was not recomputed with what should be there."""
        recorded, recomputed = Counter(self.recorded.values()), Counter(self._recomputed)
        pairs: dict[tuple[str, ...], tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
        for side, legs in enumerate((recorded - recomputed, recomputed - recorded)):
            for leg in legs.elements():
                pairs[leg.reference, leg.account, leg.contract, leg.cause.verb][side].append(
                    str(leg)
                )
        for (reference, *_), (found, due) in sorted(pairs.items()):
            yield Difference(reference, "; ".join(found) or None, "; ".join(due) or None)

    def _compare(self, reference: str, recorded: object, recomputed: object) -> None:
        if recorded != recomputed:
            self.differences.append(Difference(reference, str(recorded), str(recomputed)))
