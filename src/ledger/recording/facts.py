"""Recording, cancelling and undoing advices, and marking what rests on them."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import get_args

from ...domain import commits
from ...domain.contracts import parse
from ...domain.corrections.commands import Amend, Cancel, key_of
from ...domain.errors import ExdateError, Faults, LedgerWarning, Place, abbreviate_list
from ...domain.facts import advice_events, versioning
from ...domain.facts.abandonments import Abandonment
from ...domain.facts.advice_events import Advice, AdviceRemoved
from ...domain.facts.allocations import GivenAllocation
from ...domain.facts.cash import Cash
from ...domain.facts.versioning import FactState, Outcome, RecordKey
from ...projections.by_session import actions, facts, memberships, positions
from ...projections.by_session.versions import Version, next_version
from ...projections.scope import Scope
from ...results import TakenBack
from ..commit.unit_of_work import UnitOfWork
from ..view.by_log.calendar import calendar_of
from .tallies import Tallies

FactInput = Advice | Amend | Cancel


def is_a_step(record: object) -> bool:
    if isinstance(record, Amend | Cancel):
        return record.key.kind in advice_events.KINDS
    return isinstance(record, get_args(Advice))


def versions_of(
    unit: UnitOfWork, keys: Collection[RecordKey]
) -> dict[RecordKey, list[Version[FactState]]]:
    found = defaultdict(list)
    for kind in {key.kind for key in keys}:
        ids = [key.id for key in keys if key.kind == kind]
        for id, version in facts.versions(unit.session, kind, ids):
            found[RecordKey(kind, id)].append(version)
    return found


def record_facts(
    unit: UnitOfWork,
    placed: Sequence[tuple[Place, FactInput]],
    faults: Faults,
    tallies: Tallies,
    *,
    amend: bool,
) -> list[Advice]:
    """Returns those that are new or amended."""
    steps: dict[RecordKey, list[tuple[Place, FactInput]]] = defaultdict(list)
    for place, step in placed:
        steps[key_of(step)].append((place, step))
    known, changed = versions_of(unit, steps), []
    for key, its in steps.items():
        versions = known[key]
        standing = next((version.fact for version in versions if version.stands), None)
        earlier = [v.fact.advice for v in versions if not unit.undone.forgets(v.commit, v.ended)]
        with faults.at(its[-1][0]):
            wanted, outcome = _decide(standing, earlier, [step for _, step in its], amend=amend)
            tallies.count(key.kind, str(wanted.advice), outcome)
            if wanted != standing:
                _refuse_unassigned_in_a_market(unit, wanted)
                unit.add([wanted.event(next_version(versions))])
                _disturb(unit, [state.advice for state in (standing, wanted) if state])
                changed += [] if wanted.is_cancelled else [wanted.advice]
    return changed


def _decide(
    standing: FactState | None, earlier: list[Advice], steps: list[FactInput], *, amend: bool
) -> tuple[FactState, Outcome]:
    """Of one id's steps in one write, the last holds."""
    given = [step.entry if isinstance(step, Amend | Cancel) else step for step in steps]
    details = [its for its in given if isinstance(its, get_args(Advice))]
    is_corrected = any(isinstance(step, Amend | Cancel) for step in steps)
    if not is_corrected and len(set(details)) > 1:
        raise ExdateError(f"{details[-1]} contradicts {details[0]}.", "fact_differs")
    if isinstance(last := steps[-1], Cancel):
        return _cancelled(standing, last, details, is_new=len(steps) > 1 or not last.must_exist)
    is_resent = isinstance(last, Amend) and last.origin is not None and details[-1] in earlier
    return versioning.decide(
        standing, earlier, details[-1], amend=amend or (is_corrected and not is_resent)
    )


def _cancelled(
    standing: FactState | None, cancel: Cancel, details: list[Advice], *, is_new: bool
) -> tuple[FactState, Outcome]:
    if standing is None and not (is_new and details):
        raise ExdateError(f"there is no {cancel.key} to cancel.", "unknown_id")
    advice = standing.advice if standing else details[-1]
    if (details and advice not in details) or {*cancel.accounts} - {getattr(advice, "account", "")}:
        raise ExdateError(f"the cancellation does not fit {advice}.", "id_reused")
    was_cancelled = standing and standing.is_cancelled
    return FactState(advice, is_cancelled=True), "unchanged" if was_cancelled else "cancelled"


def _refuse_unassigned_in_a_market(unit: UnitOfWork, wanted: FactState) -> None:
    its = wanted.advice
    is_short = isinstance(its, Abandonment) and its.quantity < 0 and not wanted.is_cancelled
    if is_short and unit.market.book == "market":
        raise ExdateError(
            f"{its} is negative, but a whole market assigns its shorts itself.", "invalid_value"
        )


def _disturb(unit: UnitOfWork, changed: list[Advice]) -> None:
    for advice in changed:
        if not isinstance(advice, GivenAllocation):
            unit.footprint.advise(advice)
            continue
        share = parse(advice.contract).underlying
        for listed in unit.applied_on([share]):
            if listed.id == advice.action:
                unit.footprint.disturb([advice.contract], listed.effective_order)
                unit.footprint.revisit(listed.ex_date, share)


def take_back(unit: UnitOfWork, commit: int, keys: Collection[RecordKey]) -> Iterator[TakenBack]:
    for key, versions in sorted(versions_of(unit, keys).items()):
        changed_by = (version.commit for version in versions)
        commits.refuse_if_changed_since(commit, str(key), changed_by, unit.undone.with_their_undos)
        before = next((v.fact for v in versions if v.commit < commit <= v.ended), None)
        version, latest = next_version(versions), versions[-1].fact
        unit.add([before.event(version) if before else AdviceRemoved(version, latest.advice)])
        _disturb(unit, [state.advice for state in (before, latest) if state])
        yield TakenBack(key.kind, key.id, "restored" if before else "removed")


def warnings(unit: UnitOfWork, changed: list[Advice]) -> Iterator[LedgerWarning]:
    """Of those that, as the ledger stands, would come to nothing or go to a stranger."""
    if not changed:
        return
    session, known, calendar = unit.session, unit.number, calendar_of(unit.log, unit.number)
    shares = {its.id: its.underlying for its in actions.listed(session, known)}
    accounts = positions.accounts(session) | memberships.members_on(session, None, known).keys()
    doubts = defaultdict[str, list[Advice]](list)
    for its in changed:
        if isinstance(its, GivenAllocation):
            if shares.get(its.action) != parse(its.contract).underlying:
                doubts["there is no such action on that share"].append(its)
        elif calendar.closed and its.date <= calendar.before(min(calendar.closed)):
            doubts["that is before the first close, so it is never paid"].append(its)
        elif isinstance(its, Cash):
            if its.account not in accounts:
                doubts["the account has no position and no member"].append(its)
        else:
            is_abandoned = isinstance(its, Abandonment)
            day = its.date if is_abandoned else calendar.before(its.date)
            owner = [its.account] if isinstance(its, Abandonment) else None
            held = positions.held(session, Scope(owner, None, [its.contract]), day, known)
            wanted = getattr(its, "quantity", 0)
            if not any(q * wanted >= wanted**2 for *_, q in held) and not (
                is_abandoned and day <= unit.snapshot.expired_through
            ):
                doubts[f"{'less' if wanted else 'none'} of it is held on {day}"].append(its)
    for why, several in doubts.items():
        yield LedgerWarning(f"{abbreviate_list(map(str, several), 3)}: {why}.", "input_not_used")
