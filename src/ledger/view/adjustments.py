"""Gathering what an applied action depends on, and describing what it or an expiry did."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from decimal import Decimal

from ...domain.actions.adjustment import Holdings, Series, adjust
from ...domain.actions.kinds import EarlyExpiry
from ...domain.actions.lifecycle import Applied
from ...domain.calendar import ONE_DAY
from ...domain.positions.book import sides
from ...domain.positions.movements import ADJUSTMENTS, EXPIRIES, DeliveredAtExpiry, Expired, Leg
from ...projections.actions import ActionRow
from ...projections.position_scope import Scope
from ...results import Adjustment, ExpiredContract, Totals
from .ledger_view import LedgerView
from .sizes import load_sizes


def adjust_contracts(
    view: LedgerView, row: ActionRow, applied: Applied, contracts: Collection[str]
) -> list[Series]:
    """Work out what an action does to some contracts. Nothing is written."""
    return adjust_holdings(view, row, applied, starting_holdings(view, row, applied, contracts))


def starting_holdings(
    view: LedgerView, row: ActionRow, applied: Applied, contracts: Collection[str]
) -> dict[str, dict[str, int]]:
    """Return the quantities that an action of any kind starts from, by contract and account."""
    if isinstance(applied.action, EarlyExpiry):
        return _held_before_expiry(view, applied.action, contracts)
    return _held_just_before(view, row, contracts)


def adjust_holdings(
    view: LedgerView, row: ActionRow, applied: Applied, held: Holdings
) -> list[Series]:
    """Work out what an action does to some holdings, with the ledger's sizes and memberships."""
    sizes: dict[str, Decimal | None] = {}
    if applied.action.moves_sizes:
        loaded = load_sizes(view, held, (row.ex_date - ONE_DAY, row.ex_date))
        sizes = {code: loaded.before(code, row.effective_order) for code in held}
    members = members_on_ldt(view, applied) if applied.inputs.allocation == "member" else {}
    return adjust(applied, held, members, sizes, view.facts.given_allocations(row.id))


def _held_just_before(
    view: LedgerView, row: ActionRow, contracts: Collection[str]
) -> dict[str, dict[str, int]]:
    """Return the quantities that an action starts from, by contract and then by account.

    They are those held on the eve of its Ex-date, as now known, adjusted by any action with the
    same Ex-date that was applied before it. Trades on the Ex-date itself do not count.
    """
    held: dict[str, dict[str, int]] = defaultdict(dict)
    before_the_day = view.positions.held(Scope(contracts=contracts), row.ex_date - ONE_DAY)
    for account, code, quantity in before_the_day:
        held[code][account] = quantity
    earlier_that_day = [
        other.id
        for other in view.actions.applied()
        if other.ex_date == row.ex_date and other.commit < row.commit
    ]
    for movement in view.movements.current(earlier_that_day, contracts):
        leg = movement.leg
        if leg.cause in ADJUSTMENTS:
            held[leg.contract][leg.account] = held[leg.contract].get(leg.account, 0) + leg.quantity
    return held


def _held_before_expiry(
    view: LedgerView, action: EarlyExpiry, contracts: Collection[str]
) -> dict[str, dict[str, int]]:
    """Return the quantities that an early expiry ends, by contract and then by account."""
    held: dict[str, dict[str, int]] = defaultdict(dict)
    for account, code, quantity in view.positions.held(Scope(contracts=contracts), action.ldt):
        held[code][account] = quantity
    for movement in view.movements.current([action.ldt.isoformat()], contracts):
        leg = movement.leg
        if leg.cause in EXPIRIES:
            held[leg.contract][leg.account] = held[leg.contract].get(leg.account, 0) - leg.quantity
    return held


def members_on_ldt(view: LedgerView, applied: Applied) -> dict[str, str]:
    """Map each account to its trading member on an action's last day to trade."""
    memberships = view.memberships.on(applied.action.ldt)
    return {account: membership.member for account, membership in memberships.items()}


def adjustment_of(view: LedgerView, row: ActionRow, applied: Applied) -> Adjustment:
    """Work out what an action does to the whole book."""
    contracts = view.positions.contracts_on(row.underlying, applied.action.due_date)
    adjusted = adjust_contracts(view, row, applied, contracts)
    return describe_adjustment(applied, adjusted, members_on_ldt(view, applied))


def describe_adjustment(
    applied: Applied, adjusted: list[Series], members: dict[str, str]
) -> Adjustment:
    return Adjustment(
        id=applied.action.id,
        action=applied.action,
        close=applied.inputs.close,
        fx=applied.inputs.fx,
        allocation=applied.inputs.allocation,
        spot=applied.working.spot,
        adjusted=applied.working.adjusted,
        computed_factor=applied.working.computed_factor,
        computed_strike_factor=applied.working.computed_strike_factor,
        factor=applied.working.factor,
        strike_factor=applied.working.strike_factor,
        totals=tuple(map(_totals, adjusted)),
        _series=adjusted,
        _members=members,
    )


def _totals(series: Series) -> Totals:
    before = sides(series.before)
    after = sides(series.after)
    return Totals(
        contract=series.contract.code,
        new_contract=series.successor,
        long_before=before.long,
        short_before=before.short,
        long_after=after.long,
        short_after=after.short,
        size_before=series.size_before,
        size_after=series.size_after,
    )


def describe_expiry(expiry_legs: Iterable[Leg]) -> tuple[ExpiredContract, ...]:
    """Sum an expiry's movements up by contract: what was left in each, and at what price."""
    left: dict[str, Counter[str]] = defaultdict(Counter)
    prices: dict[str, Decimal | None] = {}
    exercised: set[str] = set()
    for leg in expiry_legs:
        # A future that an option opened at expiry expires too, and is counted by that movement.
        if leg.cause is DeliveredAtExpiry:
            continue
        left[leg.contract][leg.account] -= leg.quantity
        prices[leg.contract] = leg.price
        if leg.cause is not Expired:
            exercised.add(leg.contract)
    described = []
    for code in sorted(left):
        long, short = sides(left[code])
        described.append(ExpiredContract(code, prices[code], long, short, code in exercised))
    return tuple(described)
