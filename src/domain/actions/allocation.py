"""Allocation: how one contract's holdings are rounded to whole contracts once they are factored.

nearest   Each account rounds alone. This can leave longs and shorts unequal.
balanced  Each side's total is rounded once, and shared among its accounts.
member    As `balanced`, within each trading member's side.

A short rounds as a long does: on its absolute quantity, with halves away from zero.
"""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction

from ..arithmetic import nearest
from ..market import Allocation


def allocate(
    held: Mapping[str, int], factor: Fraction, allocation: Allocation, members: Mapping[str, str]
) -> dict[str, int]:
    """Return each account's new signed quantity. Only the `member` rule reads `members`."""
    # The loops below run for every position, so they use integers and not Fractions.
    numerator, denominator = factor.as_integer_ratio()
    if allocation == "nearest":
        return {
            account: nearest(quantity * numerator, denominator)
            for account, quantity in held.items()
        }

    # A side is the longs or the shorts, of one member or of the whole book.
    sides: dict[tuple[int, str], dict[str, int]] = defaultdict(dict)
    for account, quantity in held.items():
        sign = 1 if quantity > 0 else -1
        member = members[account] if allocation == "member" else ""
        sides[sign, member][account] = abs(quantity)

    allocated = {}
    for (sign, _member), side in sides.items():
        for account, quantity in _allocate_side(side, numerator, denominator).items():
            allocated[account] = sign * quantity
    return allocated


def _allocate_side(side: Mapping[str, int], numerator: int, denominator: int) -> dict[str, int]:
    """Factor one side's absolute quantities by the largest remainder method.

    Each account gets the whole part of its exact quantity. The contracts that are left over go one
    each by largest fraction, then larger position, then account code.

    For example, 13 and 4 at a factor of 0.1 are exactly 1.3 and 0.4. Their total of 1.7 rounds to
    2. The whole parts are 1 and 0, and the contract left over goes to the 0.4.
    """
    allocated = {account: held * numerator // denominator for account, held in side.items()}
    new_total = nearest(sum(side.values()) * numerator, denominator)
    left_over = new_total - sum(allocated.values())

    def priority(account: str) -> tuple[int, int, str]:
        remainder = side[account] * numerator % denominator
        return -remainder, -side[account], account

    for account in sorted(side, key=priority)[:left_over]:
        allocated[account] += 1
    return allocated
