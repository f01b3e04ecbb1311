"""Declaring that contracts have expired."""

from datetime import date

from ...domain.calendar import AFTER_ACTIONS, ONE_DAY, Turn, business_date
from ...domain.contracts import parse
from ...domain.errors import Caution
from ...domain.positions import Expired
from ...projections import holdings
from ...results import Expiry
from ..commit.completion import complete, receipt
from ..commit.derivation import Derivation
from ..commit.unit import Unit
from ..queries.adjustments import expired_contracts, expiry_declared
from ..queries.doubts import unapplied
from ..queries.findings import lapses


def expire(unit: Unit, day: date, *, exercise: bool, amend: bool) -> Expiry:
    earlier = expiry_declared(unit.log, unit.number)
    declared = earlier.followed_by(day, exercise=exercise, amend=amend)
    if declared is not earlier:
        unit.add([declared])
        first, last = sorted((earlier.through, declared.through))
        codes = holdings.contracts_expiring(unit.session, min(first + ONE_DAY, day), last)
        for code in codes:
            unit.disturb(code, Turn(parse(code).expiry, AFTER_ACTIONS))
        unit.warnings += unapplied(unit.log, unit.number, day, codes)
        if day > business_date(unit.now):
            early = f"{day} is in the future. To move it back, use expire --amend."
            unit.warnings.append(Caution(early, "future_date"))
    derivation = Derivation(unit, earlier.through)
    complete(unit, derivation)
    lapsed = [leg for leg in derivation.expired if leg.cause is Expired]
    for finding in lapses(unit.log, unit.number, lapsed):
        is_unjudged = finding.code == "missing_price"
        unit.warnings.append(
            Caution(finding.message, "missing_price" if is_unjudged else "lapsed_in_the_money")
        )
    return receipt(unit, Expiry, through=day, contracts=expired_contracts(derivation.expired))
