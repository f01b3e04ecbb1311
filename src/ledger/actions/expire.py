"""Declaring that contracts have expired."""

from datetime import date

from ...domain.calendar import AFTER_ACTIONS, ONE_DAY, EffectiveOrder
from ...domain.contracts import parse
from ...domain.errors import LedgerWarning
from ...domain.positions.movements import Expired
from ...domain.valuation.expiry import EXPIRIES_STREAM, ExpiryDeclared
from ...projections.by_session import positions
from ...results import Expiry
from ..commit.completion import complete
from ..commit.derivation import Derivation
from ..commit.unit_of_work import UnitOfWork
from ..controls.check_day import check_lapsed_options
from ..view.by_log.actions import not_adjusted
from ..view.by_log.adjustments import expired_contracts, expiry_declared
from ..view.ledger_view import LedgerView


def expire(unit: UnitOfWork, day: date, *, exercise: bool, amend: bool) -> Expiry:
    earlier = expiry_declared(unit.log, unit.number)
    exercise = exercise or (unit.market.exercise == "automatic" and day > earlier.through)
    since = earlier.through
    if since >= day:
        reached = (its.through for its in unit.log.stream(ExpiryDeclared, EXPIRIES_STREAM))
        since = [date.min, *(through for through in reached if through < day)][-1]
    declared = earlier.followed_by(day, exercise=exercise, amend=amend, since=since + ONE_DAY)
    if declared is not earlier:
        unit.add([declared])
        first, last = sorted((earlier.through, declared.through))
        first = min(first, since if exercise else day - ONE_DAY)
        codes = positions.contracts_expiring(unit.session, first + ONE_DAY, max(last, day))
        for code in codes:
            unit.footprint.disturb([code], EffectiveOrder(parse(code).expiry, AFTER_ACTIONS))
        unit.warn(*not_adjusted(unit.log, unit.number, day, codes))
        if day > unit.today:
            early = f"{day} is in the future. To move it back, use expire --amend."
            unit.warn(LedgerWarning(early, "future_date"))
    derivation = Derivation(unit, earlier.through)
    completed = complete(unit, derivation)
    lapsed = [leg for leg in derivation.expired if leg.cause is Expired]
    for finding in check_lapsed_options(LedgerView(unit.log, unit.number), lapsed):
        is_unjudged = finding.code == "missing_price"
        unit.warn(
            LedgerWarning(
                finding.message, "missing_price" if is_unjudged else "lapsed_in_the_money"
            )
        )
    return completed.receipt(Expiry, through=day, contracts=expired_contracts(derivation.expired))
