"""Recording memberships and settlement prices, and marking what rested on them."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

from ..domain import contracts
from ..domain.errors import Faults, Place
from ..domain.registers import Membership, MembershipRecorded, Price, PriceRecorded
from ..projections import actions, holdings, registers
from .unit import AFTER_ACTIONS, Unit

Outcomes = Counter[tuple[str, str]]  # By kind and outcome.
Fact = Membership | Price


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
        (source, line), first = seen.setdefault(key, (place, fact))
        if first != fact:
            faults.add(place, f"{fact} contradicts {source} {line}: {first}.")
        elif recorded == fact:
            outcomes[kind, "unchanged"] += 1
        elif recorded and not amend:
            faults.add(
                place, f"{fact} differs from the recorded {recorded}. To correct it, add --amend."
            )
        else:
            outcomes[kind, "amended" if recorded else "recorded"] += 1
            known[key] = (version + 1, fact)
            if isinstance(fact, Membership):
                unit.add([MembershipRecorded(version + 1, fact)])
                starts.append(fact.start or date.min)
            else:
                unit.add([PriceRecorded(version + 1, fact)])
                if fact.date == contracts.parse(fact.contract).expiry:
                    unit.disturb(fact.contract, (fact.date, AFTER_ACTIONS))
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
