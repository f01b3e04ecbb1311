"""Recording memberships and settlement prices, and marking what rested on them."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date
from typing import NamedTuple

from ...domain import contracts
from ...domain.errors import ExdateError, Faults, Place, format_place
from ...domain.facts import versioning
from ...domain.facts.memberships import Membership
from ...domain.facts.prices import Price
from ...domain.facts.versioning import Fact, recorded
from ...projections.by_session import actions, memberships
from ...projections.by_session import prices as projections_prices
from ...projections.by_session.versions import Version, next_version
from ...projections.scope import contracts_on
from ..commit.unit_of_work import UnitOfWork
from .tallies import Tallies


class FactSubject(NamedTuple):
    kind: str
    name: str
    date: date | None


def subject_of(fact: Fact) -> FactSubject:
    if isinstance(fact, Price):
        return FactSubject("price", fact.contract, fact.date)
    return FactSubject("account", fact.account, fact.start)


def register(
    unit: UnitOfWork,
    placed: Sequence[tuple[Place, Fact]],
    faults: Faults,
    tallies: Tallies,
    *,
    amend: bool,
) -> list[Fact]:
    """Returns the facts that were new, or changed."""
    given = _each_once(placed, faults)
    known = versions_of(unit, [fact for _, fact in given.values()])
    changed = []
    for subject, (place, fact) in given.items():
        versions = known[subject]
        standing = next((version.fact for version in versions if version.stands), None)
        with faults.at(place):
            earlier = [v.fact for v in versions if not unit.undone.forgets(v.commit, v.ended)]
            wanted, outcome = versioning.decide_fact(standing, earlier, fact, amend=amend)
            tallies.count(subject.kind, str(fact), outcome)
            if wanted != standing:
                unit.add([recorded(next_version(versions), wanted)])
                changed.append(wanted)
                if isinstance(wanted, Price) and wanted.size != getattr(standing, "size", None):
                    note_new_size(unit, wanted)
    disturb_what_rests_on(unit, changed)
    return changed


def _each_once(
    placed: Sequence[tuple[Place, Fact]], faults: Faults
) -> dict[FactSubject, tuple[Place, Fact]]:
    given: dict[FactSubject, tuple[Place, Fact]] = {}
    for place, fact in placed:
        first_place, first = given.setdefault(subject_of(fact), (place, fact))
        if (fullest := versioning.filled_in(fact, first)) == versioning.filled_in(first, fact):
            given[subject_of(fact)] = first_place, fullest
        else:
            contradiction = f"{fact} contradicts {format_place(first_place)}: {first}."
            faults.add(place, ExdateError(contradiction, "fact_differs"))
    return given


def note_new_size(unit: UnitOfWork, price: Price) -> None:
    unit.footprint.resize([contracts.parse(price.contract).underlying], price.date)


def versions_of(
    unit: UnitOfWork, facts: Collection[Fact]
) -> dict[FactSubject, list[Version[Fact]]]:
    found: list[Version[Fact]] = []
    if prices := [fact for fact in facts if isinstance(fact, Price)]:
        codes, dates = {p.contract for p in prices}, {p.date for p in prices}
        found += projections_prices.price_versions(unit.session, codes, dates)
    if accounts := {fact.account for fact in facts if isinstance(fact, Membership)}:
        found += memberships.membership_versions(unit.session, accounts)
    versions = defaultdict(list)
    for version in found:
        versions[subject_of(version.fact)].append(version)
    return versions


def disturb_what_rests_on(unit: UnitOfWork, facts: Collection[Fact]) -> None:
    """An expiry rests on that day's price, and an allocation by member on the memberships."""
    for fact in facts:
        unit.footprint.change(fact)
    _disturb_size_adjustments(unit)
    starts = [fact.start or date.min for fact in facts if isinstance(fact, Membership)]
    for listed in actions.applied(unit.session, unit.number) if starts else ():
        if listed.ex_date <= min(starts):
            continue
        if unit.log.applied(listed.id, listed.version).inputs.allocation == "member":
            unit.footprint.disturb(
                contracts_on(unit.session, listed.underlying, listed.ex_date),
                listed.effective_order,
            )


def _disturb_size_adjustments(unit: UnitOfWork) -> None:
    """Each needs a size for every contract, which may be passed on from another share's."""
    resized = dict(unit.footprint.resized)
    for listed in actions.applied(unit.session, unit.number) if resized else ():
        if (since := resized.get(listed.underlying, date.max)) <= listed.ex_date:
            resized[listed.new_underlying] = min(since, resized.get(listed.new_underlying, since))
            if unit.log.applied(listed.id, listed.version).action.moves_sizes:
                unit.footprint.disturb(
                    contracts_on(unit.session, listed.underlying, listed.ex_date),
                    listed.effective_order,
                )
