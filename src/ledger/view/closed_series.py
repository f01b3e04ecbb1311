"""Finding which contracts an applied action has closed, so that nobody should hold them.

A *series* is a contract. An action that changes a strike or an underlying closes the old series and
reopens its positions in a new one. A later action, or the exchange, may bring the old code back.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from datetime import date

from ...domain.actions.closed_series import SeriesEffect, closed_by
from ...domain.contracts import EVERY_UNDERLYING, Contract, parse
from ...domain.errors import LedgerWarning
from ...domain.positions.movements import Leg
from ...projections.actions import ActionRow
from ...projections.movements import SeriesMoves
from .early_expiries import as_early_expiry, early_expiries_among
from .ledger_view import LedgerView


def warn_of_trades_in_closed_series(
    view: LedgerView, applied: list[ActionRow], trades: Collection[Leg]
) -> Iterator[LedgerWarning]:
    """Warn of each trade in a contract that an action had closed by the trade's date.

    Args:
        applied: The applied actions on these trades' underlyings.
        trades: At most one trade in each contract, which stands for the others.
    """
    yield from _warn_of_trades_after_early_expiries(view, applied, trades)
    if any(action.new_underlying != action.underlying for action in applied):
        # An underlying ended, as when A becomes B. A later action that turns C into A puts A in
        # use again, but is listed under C. So every action is needed.
        applied = view.actions.applied()
    closers = closing_actions(view, applied, {trade.contract: trade.date for trade in trades})
    for trade in sorted(trades, key=lambda leg: leg.contract):
        if closer := closers.get(trade.contract):
            yield LedgerWarning(
                f"trade {trade.reference}, dated {trade.date}, is in {trade.contract}, which "
                f"{closer.action_id} closed on {closer.ex_date}. Such trades stay as they are.",
                "closed_series_traded",
            )


def _warn_of_trades_after_early_expiries(
    view: LedgerView, applied: list[ActionRow], trades: Collection[Leg]
) -> Iterator[LedgerWarning]:
    """Warn of each trade that is dated between an early expiry and its Ex-date."""
    first_date = min((trade.date for trade in trades), default=date.max)
    for action in early_expiries_among(view, (row for row in applied if row.ex_date > first_date)):
        for trade in trades:
            if action.ldt < trade.date < action.ex_date and action.covers(parse(trade.contract)):
                yield LedgerWarning(
                    f"trade {trade.reference}, dated {trade.date}, is in {trade.contract}, which "
                    f"{action.id} expired on {action.ldt}. It counts as a trade in the contract "
                    f"that is listed again on {action.ex_date}.",
                    "closed_series_traded",
                )


def closing_actions(
    view: LedgerView, applied: list[ActionRow], days: Mapping[str, date]
) -> dict[str, SeriesEffect]:
    """Map each contract in `days` that was closed by its day to the action that closed it."""
    underlyings = {parse(code).underlying for code in days} if applied else set()
    # An early expiry closes no series for good: its codes may be listed again as new contracts.
    applied = [
        row for row in applied if not (row.underlying in underlyings and as_early_expiry(view, row))
    ]
    candidates = _actions_latest_first(applied, days)
    pairs = [(action.id, code) for code, actions in candidates.items() for action in actions]
    moves = view.movements.series_moves(pairs)
    closers = {}
    for code, actions in candidates.items():
        contract = parse(code)
        effects = (_effect(action, contract, moves[action.id, code]) for action in actions)
        if closer := closed_by(contract, effects):
            closers[code] = closer
    listed_again = _listed_again(view, closers)
    return {code: closer for code, closer in closers.items() if code not in listed_again}


def _actions_latest_first(
    applied: list[ActionRow], days: Mapping[str, date]
) -> dict[str, list[ActionRow]]:
    """Map each contract to the actions, up to its day, on its underlying or into it."""
    by_underlying: dict[str, list[ActionRow]] = defaultdict(list)
    for action in applied:
        for underlying in {action.underlying, action.new_underlying}:
            by_underlying[underlying].append(action)
    found = {}
    for code, day in days.items():
        actions = by_underlying[parse(code).underlying] + by_underlying[EVERY_UNDERLYING]
        if actions:
            found[code] = [row for row in sorted(actions, reverse=True) if row.ex_date <= day]
    return found


def _effect(action: ActionRow, contract: Contract, moves: SeriesMoves) -> SeriesEffect:
    changes_underlying = action.new_underlying != action.underlying
    return SeriesEffect(
        action_id=action.id,
        ex_date=action.ex_date,
        ends_underlying=changes_underlying and action.underlying == contract.underlying,
        starts_underlying=changes_underlying and action.new_underlying == contract.underlying,
        closed_out=moves.closed_out,
        reopened=moves.reopened,
    )


def _listed_again(view: LedgerView, closers: Mapping[str, SeriesEffect]) -> set[str]:
    """Return the closed contracts that are listed again: those priced from the Ex-date on."""
    if not closers:
        return set()
    first_ex_date = min(closer.ex_date for closer in closers.values())
    prices = view.prices.between(closers, first_ex_date, date.max)
    return {price.contract for price in prices if price.date >= closers[price.contract].ex_date}
