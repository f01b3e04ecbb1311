"""Gathering what an applied action rests on, and describing what it or an expiry did."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable

from ....adapters.store.log import Log
from ....domain.actions.adjustment import Series, adjust
from ....domain.actions.lifecycle import Applied
from ....domain.calendar import ONE_DAY
from ....domain.positions.book import sides
from ....domain.positions.movements import ADJUSTMENTS, DeliveredAtExpiry, Expired, Leg
from ....domain.valuation.expiry import EXPIRIES_STREAM, NO_EXPIRY, ExpiryDeclared
from ....projections.by_session import actions, expiries, movements, positions
from ....projections.by_session import memberships as projections_memberships
from ....projections.by_session.actions import ActionRow
from ....projections.scope import Scope, contracts_on
from ....results import Adjustment, ExpiredContract, Totals
from .facts import given_in
from .sizes import sizes_on


def members_on_ldt(log: Log, applied: Applied, known: int) -> dict[str, str]:
    memberships = projections_memberships.members_on(log.session, applied.action.ldt, known)
    return {account: membership.member for account, membership in memberships.items()}


def adjust_contracts(
    log: Log, listed: ActionRow, applied: Applied, contracts: Collection[str], known: int
) -> list[Series]:
    """Adjust all that is dated before the Ex-date, as that day's earlier actions left it."""
    session, held = log.session, defaultdict[str, dict[str, int]](dict)
    scope = Scope(contracts=contracts)
    for account, code, quantity in positions.held(session, scope, listed.ex_date - ONE_DAY, known):
        held[code][account] = quantity
    earlier = [
        other.id
        for other in actions.applied(session, known)
        if other.ex_date == listed.ex_date and other.commit < listed.commit
    ]
    for leg, *_ in movements.standing(session, earlier, contracts, known):
        if leg.cause in ADJUSTMENTS:
            held[leg.contract][leg.account] = held[leg.contract].get(leg.account, 0) + leg.quantity
    by_member = applied.inputs.allocation == "member"
    sizes = {}
    if applied.action.moves_sizes:
        loaded = sizes_on(log, held, (listed.ex_date - ONE_DAY, listed.ex_date), known)
        sizes = {code: loaded.before(code, listed.effective_order) for code in held}
    members = members_on_ldt(log, applied, known) if by_member else {}
    return adjust(applied, held, members, sizes, given_in(log, listed.id, known))


def adjustment_of(log: Log, listed: ActionRow, known: int) -> Adjustment:
    applied = log.applied(listed.id, listed.version)
    codes = contracts_on(log.session, listed.underlying, listed.ex_date)
    adjusted = adjust_contracts(log, listed, applied, codes, known)
    return described(applied, adjusted, members_on_ldt(log, applied, known))


def described(applied: Applied, adjusted: list[Series], members: dict[str, str]) -> Adjustment:
    inputs, working = applied.inputs, applied.working
    return Adjustment(
        id=applied.action.id,
        action=applied.action,
        close=inputs.close,
        fx=inputs.fx,
        allocation=inputs.allocation,
        spot=working.spot,
        adjusted=working.adjusted,
        computed_factor=working.computed_factor,
        computed_strike_factor=working.computed_strike_factor,
        factor=working.factor,
        strike_factor=working.strike_factor,
        totals=tuple(map(_totals, adjusted)),
        _series=adjusted,
        _members=members,
    )


def _totals(series: Series) -> Totals:
    before, after = sides(series.before), sides(series.after)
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


def expired_contracts(expired: Iterable[Leg]) -> tuple[ExpiredContract, ...]:
    left: dict[str, Counter[str]] = defaultdict(Counter)
    last, exercised = dict[str, Leg](), set[str]()
    for leg in expired:
        if leg.cause is not DeliveredAtExpiry:
            left[leg.contract][leg.account] -= leg.quantity
            exercised.update([] if leg.cause is Expired else [leg.contract])
            last[leg.contract] = leg
    totals = {code: sides(held) for code, held in left.items()}
    return tuple(
        ExpiredContract(
            code,
            last[code].price,
            total.long,
            total.short,
            exercised=code in exercised,
        )
        for code, total in sorted(totals.items())
    )


def expiry_declared(log: Log, known: int) -> ExpiryDeclared:
    version, _ = expiries.expired_through(log.session, known)
    return log.event(ExpiryDeclared, EXPIRIES_STREAM, version) if version else NO_EXPIRY
