"""Loading which series the applied actions have closed."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from datetime import date

from ....domain.actions.closed_series import SeriesEffect, closed_by
from ....domain.contracts import EVERY_SHARE, Contract, parse
from ....domain.errors import LedgerWarning
from ....domain.positions.movements import Leg
from ....projections.by_session import actions, movements, prices
from ....projections.by_session.actions import ActionRow
from ....sql.session import Session


def in_closed_series(
    session: Session, known: int, applied: list[ActionRow], trades: Collection[Leg]
) -> Iterator[LedgerWarning]:
    """Each trade, one to a contract, in a series that an action applied to its share had closed."""
    if any(action.new_underlying != action.underlying for action in applied):
        applied = actions.applied(session, known)  # Another may have brought the code back.
    closers = closers_of(session, known, applied, {t.contract: t.date for t in trades})
    for trade in sorted(trades, key=lambda leg: leg.contract):
        if closer := closers.get(trade.contract):
            yield LedgerWarning(
                f"trade {trade.reference}, dated {trade.date}, is in {trade.contract}, which "
                f"{closer.action_id} closed on {closer.ex_date}. Such trades stay as they are.",
                "closed_series_traded",
            )


def closers_of(
    session: Session, known: int, applied: list[ActionRow], days: Mapping[str, date]
) -> dict[str, SeriesEffect]:
    """For each contract, the action that had closed it by its day, if any.

    A settlement price from the Ex-date on shows that the exchange has listed it again.
    """
    on: dict[str, list[ActionRow]] = defaultdict(list)
    for action in reversed(applied):
        for share in {action.underlying, action.new_underlying}:
            on[share].append(action)
    latest_first = {
        code: [action for action in its if action.ex_date <= day]
        for code, day in days.items()
        if (its := sorted(on[parse(code).underlying] + on[EVERY_SHARE], reverse=True))
    }
    pairs = [(action.id, code) for code, its in latest_first.items() for action in its]
    moved = movements.effects(session, pairs, known)

    def effect(action: ActionRow, contract: Contract) -> SeriesEffect:
        moves = action.new_underlying != action.underlying
        closed_out, reopened = moved[action.id, contract.code]
        return SeriesEffect(
            action_id=action.id,
            ex_date=action.ex_date,
            ends_underlying=moves and action.underlying == contract.underlying,
            starts_underlying=moves and action.new_underlying == contract.underlying,
            closed_out=closed_out,
            reopened=reopened,
        )

    closers = {
        code: closed_by(parse(code), (effect(action, parse(code)) for action in its))
        for code, its in latest_first.items()
    }
    closed = {code: closer for code, closer in closers.items() if closer}
    first = min((closer.ex_date for closer in closed.values()), default=None)
    priced = prices.prices_between(session, closed, first, date.max, known) if first else []
    listed_again = {code for day, code, *_ in priced if day >= closed[code].ex_date}
    return {code: closer for code, closer in closed.items() if code not in listed_again}
