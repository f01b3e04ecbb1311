"""What a repeat or an amendment does to a trade's attributes.

Attributes never decide anything. Whether an input is new, a repeat or an amendment is settled by
its legs alone, and attributes are then stored with whichever legs are posted:

- A leg that stays keeps the attributes that it has, whatever the input gives.
- A leg that replaces another starts with that one's attributes, and the given ones are set on top.
- Any other leg has just the given ones.

So attributes alone cannot be corrected. Input whose attributes are not kept gets a warning.
"""

from collections.abc import Iterable, Mapping, Sequence

from ..positions.attributes import (
    EXECUTION_TIME,
    NO_ATTRIBUTES,
    ON_NEITHER_SIDE,
    SideAttributes,
    checked_attributes,
)
from ..positions.movements import Leg
from .sequence import Instruction

ATTRIBUTES_NOT_KEPT = "was given again with other attributes, and keeps those that it had"


def attributes_after_change(
    old_legs: Sequence[Leg], old: SideAttributes, new_legs: Sequence[Leg], given: SideAttributes
) -> SideAttributes:
    """Return a trade's attributes once an instruction has changed its legs.

    Raises:
        ExdateError: `limit_exceeded` if the old and the given attributes together are too many.
    """
    replaced_legs = [leg for leg in old_legs if leg not in new_legs]
    result = ON_NEITHER_SIDE
    for leg in new_legs:
        if leg in old_legs:
            attributes = old.of_side(leg.quantity)
        else:
            predecessor = _predecessor(leg, replaced_legs)
            inherited = old.of_side(predecessor.quantity) if predecessor else NO_ATTRIBUTES
            attributes = checked_attributes({**inherited, **given.of_side(leg.quantity)})
        result = result.with_side(leg.quantity, attributes)
    return result


def _predecessor(leg: Leg, replaced_legs: Sequence[Leg]) -> Leg | None:
    """Return the leg that this one replaces: its account's, or else the one in its direction."""
    same_direction = [old for old in replaced_legs if old.quantity * leg.quantity > 0]
    # An account that traded with itself has two legs, and the one in this direction comes first.
    same_account = [old for old in (*same_direction, *replaced_legs) if old.account == leg.account]
    return next(iter(same_account or same_direction), None)


def with_attributes_set(
    old: SideAttributes, legs: Iterable[Leg], given: SideAttributes
) -> SideAttributes:
    """Return a trade's attributes, with the given ones set on top for the sides in `legs`."""
    result = old
    for leg in legs:
        together = {**old.of_side(leg.quantity), **given.of_side(leg.quantity)}
        result = result.with_side(leg.quantity, checked_attributes(together))
    return result


def first_given(rows: Iterable[Instruction[Leg]]) -> SideAttributes:
    """Return, for each side of a trade, the attributes of the first of its rows that has any."""
    buyer: Mapping[str, str] = NO_ATTRIBUTES
    seller: Mapping[str, str] = NO_ATTRIBUTES
    for row in rows:
        buyer = buyer or row.attributes.buyer
        seller = seller or row.attributes.seller
    return SideAttributes(buyer, seller) if buyer or seller else ON_NEITHER_SIDE


def gives_attributes_not_kept(
    instructions: Sequence[Instruction[Leg]], legs: Sequence[Leg], kept: SideAttributes
) -> bool:
    """Tell whether input gives a trade's final legs any attribute that they do not end up with.

    What comes before the input's last correction is out of date, and does not count.
    """
    for instruction in reversed(instructions):
        for leg in instruction.details:
            given = instruction.attributes.of_side(leg.quantity)
            if given and leg in legs and _adds_to(kept.of_side(leg.quantity), given):
                return True
        if instruction.correction:
            break
    return False


def _adds_to(kept: Mapping[str, str], given: Mapping[str, str]) -> bool:
    # Earlier releases did not read FIX's execution time. A file that one of them imported now gives
    # it, and that is nothing to warn of.
    if not kept and given.keys() == {EXECUTION_TIME}:
        return False
    return not given.items() <= kept.items()
