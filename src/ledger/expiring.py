"""Declaring that contracts have expired."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from ..domain.adjustment import sides
from ..domain.contracts import parse
from ..domain.expiry import ExpiryDeclared
from ..domain.positions import Leg
from ..projections import holdings, registers
from ..results import ExpiredContract, Expiry
from .deriving import Derivation
from .pending import unapplied
from .settling import settle
from .unit import AFTER_ACTIONS, Unit


def expire(unit: Unit, through: date, today: date, *, amend: bool) -> Expiry:
    version, earlier = registers.expired_through(unit.session, unit.number)
    if through > earlier or (amend and through < earlier):
        unit.add([ExpiryDeclared(version + 1, through)])
        codes = holdings.contracts_expiring(unit.session, *sorted((earlier, through)))
        for code in codes:
            unit.disturb(code, (parse(code).expiry, AFTER_ACTIONS))
        unit.warnings += unapplied(unit.log, unit.number, through, codes)
        if through > today:
            unit.warnings.append(
                f"{through} is in the future. To move it back, use expire --amend."
            )
    derivation = Derivation(unit, earlier)
    receipt = settle(unit, derivation)
    return Expiry(**vars(receipt), through=through, contracts=summary(derivation.expired))


def summary(expired: Iterable[Leg]) -> tuple[ExpiredContract, ...]:
    by_contract = defaultdict(list)
    for leg in expired:
        by_contract[leg.contract].append(leg)
    return tuple(
        ExpiredContract(code, legs[0].price, *sides({leg.account: -leg.quantity for leg in legs}))
        for code, legs in sorted(by_contract.items())
    )
