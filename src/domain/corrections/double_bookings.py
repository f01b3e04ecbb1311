"""Telling one booking of an id from two.

No write books an id twice, unless a damaged index or read table hides the first booking from it.

An id can have any number of movements in the log, since it may be amended, cancelled and booked
again. So only its current legs count. They must be the parts of one entry:

trade      a buying side and a selling side that agree, or one of them
transfer   a leg out and a leg in that agree, or one of them
balance    one leg
exercise   one option on one day: at most one exercise, any assignments, and each account once.
           Each account also has the future that was delivered to it.
"""

from collections.abc import Sequence

from ..positions.entries import KIND_OF, Balance, Exercise
from ..positions.movements import Delivered, Exercised, Leg


def surplus_indexes(legs: Sequence[Leg]) -> list[int]:
    """Return the indexes in `legs` of those that are not part of an id's first booking.

    `legs` are the current legs of one kind of entry under one id, oldest first. For a trade that
    was booked twice with both its sides, the result is [2, 3]. For a sound entry it is empty.
    """
    booking: list[Leg] = []
    surplus = []
    # A delivery belongs to an option's leg, so the deliveries are judged last.
    deliveries_last = sorted(enumerate(legs), key=lambda indexed: indexed[1].cause is Delivered)
    for index, leg in deliveries_last:
        if _is_another_part(leg, booking):
            booking.append(leg)
        else:
            surplus.append(index)
    return sorted(surplus)


def _is_another_part(leg: Leg, booking: Sequence[Leg]) -> bool:
    """Tell whether a leg can belong to the same entry as the legs in `booking`."""
    if not booking:
        return True
    kind = KIND_OF[leg.cause]
    if kind == Balance.kind:
        return False
    if kind == Exercise.kind:
        return _is_another_part_of_an_exercise(leg, booking)
    return len(booking) == 1 and _are_opposite_sides(leg, booking[0])


def _are_opposite_sides(one: Leg, other: Leg) -> bool:
    same_terms = (one.contract, one.date, one.price) == (other.contract, other.date, other.price)
    return same_terms and one.quantity == -other.quantity


def _is_another_part_of_an_exercise(leg: Leg, booking: Sequence[Leg]) -> bool:
    own_causes = [part.cause for part in booking if part.account == leg.account]
    if leg.cause is Delivered:
        return bool(own_causes) and Delivered not in own_causes
    if own_causes or (leg.contract, leg.date) != (booking[0].contract, booking[0].date):
        return False
    return leg.cause is not Exercised or all(part.cause is not Exercised for part in booking)
