"""What makes an answer or a write doubtful, given the rest of the ledger."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date

from ...adapters.store.log import Log
from ...domain.actions.closed_series import Effect, closed_by
from ...domain.calendar import ONE_DAY, Calendar, business_date
from ...domain.contracts import Contract, parse
from ...domain.errors import Caution, some
from ...domain.positions import Leg
from ...domain.valuation import Lack, PositionDay, lacks_among
from ...projections import actions, holdings, movements
from ...projections.actions import Listed
from ...projections.scope import Scope
from ...sql.session import Session
from .view import View

NO_MATCH = Caution(
    "these filters match no position, open or closed. Names are case-sensitive.", "no_match"
)


UNPLACED = Caution(
    "some accounts have no member on that date, and are shown together.", "missing_member"
)


def unapplied(
    log: Log, known: int, as_of: date | None, contracts: Iterable[str]
) -> Iterator[Caution]:
    """Each action that is due and not applied, and would have adjusted one of these contracts."""
    shown = [parse(code) for code in set(contracts)]
    for action in actions.listed(log.session, known, {contract.underlying for contract in shown}):
        if action.is_applied or action.ex_date > (as_of or business_date(log.seal(known).time)):
            continue
        terms = log.action(action.id, action.version).action
        codes = [contract.code for contract in shown if terms.covers(contract)]
        if holdings.held(log.session, Scope(contracts=codes), action.ex_date - ONE_DAY, known):
            yield Caution(
                f"{action.id} had its Ex-date on {action.ex_date} and is not applied, so "
                f"positions in {action.underlying} are not adjusted for it.",
                "action_not_applied",
            )


def about_positions(
    view: View, contracts: Collection[str], on: date | None = None
) -> Iterator[Caution]:
    """For an answer that shows these contracts. `on` stands in for a date that was not given."""
    if view.log.head.stale:
        yield Caution("rows were deleted from a read table. Run rebuild.", "stale_read_tables")
    day = view.as_of
    if day and (balance := movements.later_balance(view.session, view.scope, day, view.known)):
        yield Caution(
            f"{day} is before the starting balances, such as {balance.account}'s on "
            f"{balance.date}. "
            "The ledger does not know what was held before those.",
            "before_balances",
        )
    if past := sorted(code for code in contracts if parse(code).expiry < (day or on or date.min)):
        yield Caution(
            f"past their expiry, and not yet closed by expire: {some(past)}.", "not_expired"
        )
    if contracts:
        yield from unapplied(view.log, view.known, day, contracts)


def about_a_day(view: View, calendar: Calendar, positions: list[PositionDay]) -> Iterator[Caution]:
    if not calendar.is_business_day(view.day):
        yield Caution(f"the JSE is closed on {view.day}.", "market_closed")
    yield from about_positions(view, {p.contract for p in positions if p.quantity})
    if not (positions or holdings.any_ever(view.session, view.scope, view.known)):
        yield NO_MATCH


def lacking(positions: Iterable[PositionDay], so: str) -> list[Caution]:
    codes: dict[Lack, set[str]] = defaultdict(set)
    for position, lack in lacks_among(positions):
        codes[lack].add(position.contract)
    return [
        Caution(f"no {lack.what} for {some(sorted(codes[lack]))}: {so}.", lack.code)
        for lack in sorted(codes, key=lambda lack: lack.what)
    ]


def in_closed_series(
    session: Session, known: int, applied: list[Listed], trades: Collection[Leg]
) -> Iterator[Caution]:
    """Each trade, one to a contract, in a series that an action applied to its share had closed."""
    if any(action.new_underlying != action.underlying for action in applied):
        applied = actions.applied(session, known)  # Another may have brought the code back.
    closers = closers_of(session, known, applied, {t.contract: t.date for t in trades})
    for trade in sorted(trades, key=lambda leg: leg.contract):
        if closer := closers.get(trade.contract):
            yield Caution(
                f"trade {trade.reference}, dated {trade.date}, is in {trade.contract}, which "
                f"{closer.action_id} closed on {closer.ex_date}. Such trades stay as they are.",
                "closed_series_traded",
            )


def closers_of(
    session: Session, known: int, applied: list[Listed], days: Mapping[str, date]
) -> dict[str, Effect]:
    """For each contract, the action that had closed it by its day, if any."""
    on: dict[str, list[Listed]] = defaultdict(list)
    for action in reversed(applied):
        for share in {action.underlying, action.new_underlying}:
            on[share].append(action)
    latest_first = {
        code: [action for action in on[parse(code).underlying] if action.ex_date <= day]
        for code, day in days.items()
    }
    pairs = [(action.id, code) for code, its in latest_first.items() for action in its]
    moved = movements.effects(session, pairs, known)

    def effect(action: Listed, contract: Contract) -> Effect:
        moves = action.new_underlying != action.underlying
        closed_out, reopened = moved[action.id, contract.code]
        return Effect(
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
    return {code: closer for code, closer in closers.items() if closer}
