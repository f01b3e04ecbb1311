"""Declaring that contracts have expired."""

from datetime import date

from ...domain.calendar import AFTER_ACTIONS, Turn
from ...domain.contracts import parse
from ...domain.errors import Caution
from ...domain.expiry import ExpiryDeclared
from ...projections import holdings, registers
from ...results import Expiry
from ..commit.completion import complete, receipt
from ..commit.derivation import Derivation
from ..commit.unit import Unit
from ..queries.adjustments import expired_contracts
from ..queries.doubts import unapplied


def expire(unit: Unit, through: date, today: date, *, amend: bool) -> Expiry:
    version, earlier = registers.expired_through(unit.session, unit.number)
    if through > earlier or (amend and through < earlier):
        unit.add([ExpiryDeclared(version + 1, through)])
        codes = holdings.contracts_expiring(
            unit.session, after=min(earlier, through), through=max(earlier, through)
        )
        for code in codes:
            unit.disturb(code, Turn(parse(code).expiry, AFTER_ACTIONS))
        unit.warnings += unapplied(unit.log, unit.number, through, codes)
        if through > today:
            early = f"{through} is in the future. To move it back, use expire --amend."
            unit.warnings.append(Caution(early, "future_date"))
    derivation = Derivation(unit, earlier)
    complete(unit, derivation)
    return receipt(unit, Expiry, through=through, contracts=expired_contracts(derivation.expired))
