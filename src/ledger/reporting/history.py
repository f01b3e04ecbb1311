"""One position, line by line, through every strike and underlying that it has passed."""

from collections import Counter
from datetime import date
from functools import cache

from ...domain.errors import ExdateError
from ...domain.positions.movements import (
    ADJUSTMENTS,
    EXPIRIES,
    ClosedOut,
    Correction,
    Reopened,
    Restated,
    Reversed,
)
from ...projections.by_session import actions, movements
from ...projections.by_session.movements import RecordedMovement
from ...projections.scope import Scope
from ...results import HistoryLine, Rows
from ..view.query_context import QueryContext


def history(view: QueryContext) -> Rows[HistoryLine]:
    posted = _lineage(view)
    turns = {
        action.id: action.commit
        for action in actions.listed(view.session, view.known, withdrawn=True)
    }

    def in_order(p: RecordedMovement) -> tuple[object, ...]:
        """Within a day: adjustments, then entries, then expiry; each as it was recorded."""
        leg, undoes = p.leg, issubclass(p.leg.cause, Correction)
        if leg.cause in EXPIRIES or (leg.cause is Restated and leg.reference not in turns):
            return leg.date, 2, p.commit, leg.contract, p.version
        if leg.cause not in (*ADJUSTMENTS, Restated, Reversed):
            return leg.date, 1, p.commit, leg.contract, p.version
        step = () if undoes else (turns[leg.reference], leg.cause is Reopened)
        return leg.date, 0, p.commit, step, leg.contract, p.version

    seal, running, lines = cache(view.log.seal), Counter[str](), []
    for line in sorted(posted, key=in_order):
        leg = line.leg
        if leg.date <= (view.as_of or date.max):
            running[leg.contract] += leg.quantity
            lines.append(
                HistoryLine(
                    date=leg.date,
                    cause=leg.cause.verb,
                    reference=leg.reference,
                    contract=leg.contract,
                    counterpart=leg.counterpart,
                    movement=leg.quantity,
                    price=leg.price,
                    quantity=running[leg.contract],
                    commit=line.commit,
                    actor=seal(line.commit).actor,
                    reason=seal(line.commit).reason,
                )
            )
    return Rows(lines, view.as_of, view.known)


def _lineage(view: QueryContext) -> list[RecordedMovement]:
    accounts, codes = view.scope.accounts or (), set(view.scope.contracts or ())
    seen, posted = set(codes), []
    while codes:
        found = movements.between(
            view.session, Scope(accounts, None, codes), view.known, undone=True
        )
        posted += found
        links = {p.leg.counterpart for p in found if p.leg.cause in (ClosedOut, Reopened)}
        codes = {code for code in links if code} - seen
        seen |= codes
    if not posted:
        raise ExdateError(
            f"{', '.join(accounts)} has no history in {', '.join(seen)} at commit {view.known}.",
            "no_match",
        )
    return posted
