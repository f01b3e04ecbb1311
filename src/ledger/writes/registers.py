"""Recording memberships and settlement prices, and marking what rested on them."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

from ...domain import contracts, repeats
from ...domain.calendar import AFTER_ACTIONS, Turn
from ...domain.errors import ExdateError, Faults, Place, spelled
from ...domain.registers import Fact, Membership, MembershipRecorded, Price, PriceRecorded
from ...domain.repeats import Outcome
from ...projections import actions, holdings, registers
from ..commit.unit import Unit

Outcomes = Counter[tuple[str, Outcome]]  # By kind and outcome.


def register(
    unit: Unit,
    placed: Sequence[tuple[Place, Fact]],
    faults: Faults,
    outcomes: Outcomes,
    *,
    amend: bool,
) -> None:
    known = _known(unit, [fact for _, fact in placed])
    seen: dict[tuple[object, ...], tuple[Place, Fact]] = {}
    starts = []
    for place, fact in placed:
        key, kind = _key(fact), "price" if isinstance(fact, Price) else "account"
        version, recorded = known.get(key, (0, None))
        first_place, first = seen.setdefault(key, (place, fact))
        with faults.at(place):
            if first != fact:
                raise ExdateError(
                    f"{fact} contradicts {spelled(first_place)}: {first}.", "fact_differs"
                )
            outcome = repeats.decide_fact(recorded, fact, amend=amend)
            outcomes[kind, outcome] += 1
            if outcome == "unchanged":
                continue
            known[key] = (version + 1, fact)
            if isinstance(fact, Membership):
                unit.add([MembershipRecorded(version + 1, fact)])
                starts.append(fact.start or date.min)
            else:
                unit.add([PriceRecorded(version + 1, fact)])
                if fact.date == contracts.parse(fact.contract).expiry:
                    unit.disturb(fact.contract, Turn(fact.date, AFTER_ACTIONS))
    if starts:
        _disturb_member_allocations(unit, min(starts))


def _key(fact: Fact) -> tuple[object, ...]:
    if isinstance(fact, Price):
        return Price, fact.contract, fact.date
    return Membership, fact.account, fact.start


def _known(unit: Unit, facts: list[Fact]) -> dict[tuple[object, ...], tuple[int, Fact | None]]:
    prices = [fact for fact in facts if isinstance(fact, Price)]
    codes, dates = {p.contract for p in prices}, {p.date for p in prices}
    found: list[tuple[int, Fact]] = [
        (event.version, event.settlement)
        for event in registers.prices_on(unit.session, codes, dates, unit.number).values()
    ]
    if len(prices) < len(facts):
        found += [
            (e.version, e.membership) for e in registers.all_memberships(unit.session, unit.number)
        ]
    return {_key(fact): (version, fact) for version, fact in found}


def _disturb_member_allocations(unit: Unit, start: date) -> None:
    for listed in actions.applied(unit.session, unit.number):
        if listed.ex_date <= start:
            continue
        if unit.log.applied(listed.id, listed.version).inputs.allocation == "member":
            for code in holdings.contracts_on(unit.session, listed.underlying):
                unit.disturb(code, listed.turn)
