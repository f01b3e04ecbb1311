"""Adjustments and expiries are derived, and this keeps them true.

Every write marks the contracts that it disturbed, and from when. For each applied action in
turn, and then for expiry, we work out the movements that those contracts should have, and record
the difference from those that they have. That disturbs further contracts, across strikes and
underlyings, for the turns still to come. A first `apply` or `expire` is the same, from nothing.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import chain, islice
from operator import attrgetter

from ...domain.actions import adjustment
from ...domain.actions.adjustment import ImpossibleError, Series
from ...domain.actions.lifecycle import Applied
from ...domain.calendar import AFTER_ACTIONS, EffectiveOrder
from ...domain.contracts import EVERY_SHARE, Contract, parse
from ...domain.errors import ExdateError, LedgerWarning, abbreviate_list
from ...domain.positions.entries import KIND_OF
from ...domain.positions.movements import ADJUSTMENTS, EXPIRIES, Correction, Leg, Reopened, Restated
from ...domain.valuation.expiry import expire
from ...projections.by_session import movements, positions
from ...projections.by_session import prices as projections_prices
from ...projections.by_session.actions import ActionRow
from ...projections.by_session.movements import RecordedMovement
from ...projections.scope import Scope, contracts_on
from ..view.by_log.adjustments import adjust_contracts, expiry_declared
from ..view.by_log.facts import abandoned_in
from .restatements import Restatements
from .unit_of_work import UnitOfWork

_ADJUSTED_IN_A_BATCH = 100_000  # Legs.
_EXPIRING_IN_A_BATCH = 500_000  # Each batch asks about each contract, and an expiry has thousands.


def _reopenings_last(applied: Applied, adjusted: list[Series]) -> Iterator[Leg]:
    for is_reopening in (False, True):
        for series in adjusted:
            legs = adjustment.movements(applied, series)
            yield from [leg for leg in legs if (leg.cause is Reopened) == is_reopening]


class Derivation:
    def __init__(self, unit: UnitOfWork, expired_before: date | None = None) -> None:
        """`expired_before` is the expiry date that this commit replaces, if it declares one."""
        self._unit, self._expired_before = unit, expired_before
        self.adjusted: list[Series] = []  # By the action that this commit applies, if any.
        self.expired: list[Leg] = []  # By the expiry that this commit declares, if any.
        self.restated = Restatements()

    def run(self) -> None:
        self._unit.catch_up()
        done = EffectiveOrder(date.min, 0)
        while self._unit.footprint.disturbed and (due := self._next_action(done)):
            action, contracts = due
            self._readjust(action, contracts)
            done = action.effective_order
        self._expire()

    def undo(self, posted: Sequence[RecordedMovement], by: type[Correction], order: int) -> None:
        self._unit.undo(posted, by, order)
        self.restated.note(p.leg for p in posted)

    def _next_action(self, after: EffectiveOrder) -> tuple[ActionRow, set[str]] | None:
        unit, on = self._unit, defaultdict(list)
        for code, turn in unit.footprint.disturbed.items():
            on[parse(code).underlying].append((parse(code), turn))
        for listed in unit.applied_on(on):
            is_for_all = listed.underlying == EVERY_SHARE
            if listed.effective_order > after and (
                codes := {
                    contract.code
                    for contract, turn in (
                        chain(*on.values()) if is_for_all else on[listed.underlying]
                    )
                    if turn <= listed.effective_order and contract.expiry >= listed.ex_date
                }
            ):
                return listed, codes
        return None

    def _readjust(self, listed: ActionRow, codes: set[str]) -> None:
        unit, is_new = self._unit, listed.commit == self._unit.number
        applied = unit.log.applied(listed.id, listed.version)
        try:
            adjusted = adjust_contracts(unit.log, listed, applied, codes, unit.number)
        except ImpossibleError as error:
            if is_new:
                raise
            raise ExdateError(
                f"{self._culprit(error.contract)} would make the applied action {listed.id} "
                f"impossible: {error}",
                "action_impossible",
            ) from None
        wanted: Iterable[Leg] = _reopenings_last(applied, adjusted)
        if is_new:
            self.adjusted = adjusted
        else:
            wanted = self._difference(self._recorded(listed, codes), list(wanted), listed.commit)
            self.restated.note(wanted)
        for series in adjusted:
            unit.warn(*adjustment.series_warnings(applied, series))
        self._move(iter(wanted), listed.commit, _ADJUSTED_IN_A_BATCH)
        unit.footprint.resize((listed.underlying, listed.new_underlying), date.min)

    def _move(self, legs: Iterator[Leg], order: int, size: int) -> None:
        while batch := list(islice(legs, size)):
            self._unit.move(batch, order)
            self._unit.catch_up()
        self._unit.catch_up()

    def _recorded(self, listed: ActionRow, codes: set[str]) -> list[RecordedMovement]:
        """The standing movements that an action made of these old series."""
        session, known = self._unit.session, self._unit.number
        old = movements.standing(session, [listed.id], codes, known)
        successors = {p.leg.counterpart or "" for p in old if p.leg.cause in ADJUSTMENTS} - codes
        return [
            posted
            for posted in old + movements.standing(session, [listed.id], successors, known)
            if posted.leg.cause in ADJUSTMENTS and adjustment.origin(posted.leg) in codes
        ]

    def _expire(self) -> None:
        unit, session = self._unit, self._unit.session
        through = unit.snapshot.expired_through
        earlier = self._expired_before or through
        contracts = map(parse, sorted(unit.footprint.disturbed))
        due = {c.code: c for c in contracts if c.expiry <= max(through, earlier)}
        if not due:
            return
        declared = expiry_declared(unit.log, unit.number)
        if declared.exercised or self._expired_before:
            due |= self._exercised_together(due.values())
        days = {contract.expiry for contract in due.values()}
        standing = movements.standing(session, [day.isoformat() for day in days], due, unit.number)
        recorded = [posted for posted in standing if posted.leg.cause in EXPIRIES]
        left = defaultdict[str, Counter[str]](Counter)
        scope = Scope(contracts=due)
        for account, code, quantity in positions.held(session, scope, None, unit.number):
            left[code][account] = quantity
        for posted in recorded:
            left[posted.leg.contract][posted.leg.account] -= posted.leg.quantity
        prices = projections_prices.prices_on(session, due, days, unit.number)
        abandoned = abandoned_in(unit.log, due, unit.number)
        wanted = expire(declared, left, prices, abandoned, unit.market)
        new = self._difference(recorded, wanted, AFTER_ACTIONS)
        self.restated.note(leg for leg in new if leg.date <= earlier)
        self.expired = [leg for leg in new if leg.date > earlier]
        if unpriced := sorted({leg.contract for leg in new if leg.price is None}):
            unit.warn(
                LedgerWarning(
                    "closed with no price, for want of a settlement price on the expiry day: "
                    f"{abbreviate_list(unpriced)}. Importing those prices restates the expiry.",
                    "missing_price",
                )
            )
        by_account = sorted(new, key=attrgetter("account"))  # So no batch sweeps a whole index.
        self._move(iter(by_account), AFTER_ACTIONS, _EXPIRING_IN_A_BATCH)

    def _exercised_together(self, contracts: Iterable[Contract]) -> dict[str, Contract]:
        """A future and the options on it rest on each other."""
        futures = {parse(contract.future) for contract in contracts}
        shares = {future.underlying for future in futures}
        first = min(future.expiry for future in futures)
        held = (
            parse(c) for share in shares for c in contracts_on(self._unit.session, share, first)
        )
        together = futures | {option for option in held if parse(option.future) in futures}
        return {contract.code: contract for contract in together}

    def _difference(
        self, recorded: list[RecordedMovement], wanted: list[Leg], order: int
    ) -> list[Leg]:
        """Undo what is recorded and no longer wanted; return what is wanted and not recorded."""
        have, want = {posted.leg for posted in recorded}, set(wanted)
        self.undo([posted for posted in recorded if posted.leg not in want], Restated, order)
        return [leg for leg in wanted if leg not in have]

    def _culprit(self, contract: str) -> str:
        unit = self._unit
        posted = movements.between(
            unit.session, Scope(contracts=[contract]), unit.number, undone=True
        )
        ours = [p.leg for p in posted if p.commit == unit.number]
        names = {f"{KIND_OF.get(leg.cause, 'the change to')} {leg.reference}" for leg in ours}
        return abbreviate_list(sorted(names), 3) or "this change"
