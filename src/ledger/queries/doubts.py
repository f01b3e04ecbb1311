"""What makes an answer or a write doubtful, given the rest of the ledger."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date

from ...adapters.store.log import Log
from ...domain.actions.closed_series import Effect, closed_by
from ...domain.calendar import ONE_DAY, business_date
from ...domain.contracts import parse
from ...domain.errors import Caution
from ...domain.positions import ClosedOut, Leg, Reopened
from ...projections import actions, holdings, movements
from ...projections.actions import Listed
from ...projections.holdings import Scope
from ...sql.session import Session


def unapplied(
    log: Log, known: int, as_of: date | None, contracts: Iterable[str]
) -> Iterator[Caution]:
    """Each action that is due and not applied, and would have adjusted one of these contracts."""
    shown = [parse(code) for code in set(contracts)]
    for action in actions.listed(log.session, known, {contract.underlying for contract in shown}):
        if action.is_applied or action.ex_date > (as_of or business_date(log.seal(known).time)):
            continue
        codes = [
            c.code
            for c in shown
            if c.underlying == action.underlying and c.expiry >= action.ex_date
        ]
        if holdings.held(log.session, Scope(contracts=codes), action.ex_date - ONE_DAY, known):
            yield Caution(
                f"{action.id} had its Ex-date on {action.ex_date} and is not applied, so "
                f"positions in {action.underlying} are not adjusted for it.",
                "action_not_applied",
            )


def in_closed_series(session: Session, known: int, trades: Collection[Leg]) -> Iterator[Caution]:
    """Each of these trades that is in a series which an earlier action had closed."""
    if not trades:
        return
    applied: dict[str, list[Listed]] = defaultdict(list)
    for action in actions.applied(session, known, {parse(t.contract).underlying for t in trades}):
        applied[action.underlying].append(action)
    for trade in sorted(trades, key=lambda leg: leg.contract):
        contract = parse(trade.contract)
        before = {a.id: a for a in applied[contract.underlying] if a.ex_date <= trade.date}
        effects = (_effect(session, known, a, trade.contract) for a in reversed(before.values()))
        if closer := closed_by(contract, effects):
            yield Caution(
                f"trade {trade.reference}, dated {trade.date}, is in {contract.code}, which "
                f"{closer} closed on {before[closer].ex_date}. Such trades stay as they are.",
                "closed_series_traded",
            )


def _effect(session: Session, known: int, action: Listed, code: str) -> Effect:
    is_option = parse(code).strike is not None
    return Effect(
        action_id=action.id,
        ends_underlying=action.new_underlying != action.underlying,
        closed_out=is_option
        and bool(movements.one_standing(session, action.id, code, ClosedOut, known)),
        reopened=is_option
        and bool(movements.one_standing(session, action.id, code, Reopened, known)),
    )
