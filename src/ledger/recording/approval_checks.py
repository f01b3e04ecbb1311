"""Ways in which records can do the work of a correction or a cancellation without being one.

A new membership can take recorded business away from a member. A size that is added to a recorded
price can replace the size that held on that day. An amendment can leave an entry with no effect.
They matter only to a ledger whose setting `approval` lists something.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date

from ...domain.calendar import ONE_DAY
from ...domain.facts.cash import Cash, Distribution
from ...domain.facts.memberships import Membership
from ...domain.facts.prices import Price
from ...domain.facts.versioning import Fact
from ...domain.governance.approvals import CORRECTIONS
from ...domain.positions.entries import KIND_OF
from ...domain.positions.movements import Leg
from ...projections.position_scope import Scope
from ..commit.unit_of_work import UnitOfWork
from ..view.ledger_view import LedgerView
from ..view.sizes import load_sizes
from .tallies import Tallies


def note_back_dated_moves(unit_of_work: UnitOfWork, facts: Iterable[Fact]) -> None:
    """Count the write as a correction if it moves an account for days that are already recorded.

    Those are the closed days, and the days up to the account's last entry or cash entry. Without
    this, a new membership with an early start would do all that amending the old one does.
    """
    if CORRECTIONS not in unit_of_work.writes_needing_approval():
        return
    memberships = [fact for fact in facts if isinstance(fact, Membership)]
    if not memberships:
        return
    view = unit_of_work.view_before
    recorded = view.memberships.over_time()
    for new in memberships:
        if new.start is None:  # It comes before every other, and so can only be amended.
            continue
        old = recorded.on(new.account, new.start)
        if old is None or (old.member, old.clearing_member) == (new.member, new.clearing_member):
            continue
        reaches_a_closed_day = new.start <= unit_of_work.context.last_closed
        if reaches_a_closed_day or _has_business_from(view, new.account, new.start):
            unit_of_work.amounts_to.add(CORRECTIONS)
            return


def _has_business_from(view: LedgerView, account: str, first: date) -> bool:
    """Tell whether an account has an entry or a cash entry that is dated `first` or later."""
    movements = view.movements.between(Scope(accounts=[account]), first=first)
    if any(movement.leg.cause in KIND_OF for movement in movements):
        return True
    return bool(view.facts.cash(first - ONE_DAY, date.max, [account]))


def note_replaced_sizes(unit_of_work: UnitOfWork, prices: Sequence[Price]) -> None:
    """Count the write as a correction if it gives a recorded price a size unlike that day's.

    For example, Monday's size of 100 holds for Tuesday's price. Adding the size 10 to that price
    changes Tuesday's value, as an amendment would. Adding the size 100 changes nothing.
    """
    if not prices or CORRECTIONS not in unit_of_work.writes_needing_approval():
        return
    contracts = {price.contract for price in prices}
    sizes = load_sizes(unit_of_work.view_before, contracts, {price.date for price in prices})
    if any(sizes.on(price.contract, price.date) not in (None, price.size) for price in prices):
        unit_of_work.amounts_to.add(CORRECTIONS)


def moves_nothing(legs: Sequence[Leg]) -> bool:
    """Tell whether an entry leaves every position as it was, as a balance of zero does."""
    moved: Counter[tuple[str, str]] = Counter()
    for leg in legs:
        moved[leg.account, leg.contract] += leg.quantity
    return not any(moved.values())


def pays_nothing(fact: Fact | None) -> bool:
    """Tell whether a fact is a cash entry or a distribution of zero."""
    return isinstance(fact, Cash | Distribution) and not fact.amount


def remark_on_emptied_record(unit_of_work: UnitOfWork, tallies: Tallies, name: str) -> None:
    """Warn that a record was amended to nothing, where only a cancellation needs approval.

    The caller has found that the record was emptied, by `moves_nothing` or `pays_nothing`.

    It is not refused, because correct input does this too: a fee may be waived, and a balance has
    no other way to be removed.
    """
    listed = unit_of_work.writes_needing_approval()
    if "cancel" in listed and CORRECTIONS not in listed:
        tallies.remark(
            name,
            "is amended to nothing. A cancellation needs approval, but an amendment does only if "
            f'the setting approval lists "{CORRECTIONS}"',
        )
