"""Whole contracts: how one contract's factored holdings are rounded.

A short rounds as a long does, on its size.
"""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction

from ..arithmetic import nearest
from ..market import Allocation


def allocate(
    held: Mapping[str, int], factor: Fraction, allocation: Allocation, members: Mapping[str, str]
) -> dict[str, int]:
    """Each account's new quantity. Only `member` reads the members."""
    above, below = factor.numerator, factor.denominator
    if allocation == "nearest":
        return {account: nearest(quantity * above, below) for account, quantity in held.items()}
    sides: dict[tuple[int, str], dict[str, int]] = defaultdict(dict)
    for account, quantity in held.items():
        member = members[account] if allocation == "member" else ""
        sides[1 if quantity > 0 else -1, member][account] = abs(quantity)
    return {
        account: sign * size
        for (sign, _), sizes in sides.items()
        for account, size in _share_out(sizes, above, below).items()
    }


def _share_out(sizes: Mapping[str, int], above: int, below: int) -> dict[str, int]:
    """Round a side's total once. The odd contracts go to the largest fractions."""
    shares = {account: size * above // below for account, size in sizes.items()}
    odd = nearest(sum(sizes.values()) * above, below) - sum(shares.values())
    queue = sorted(sizes, key=lambda a: (-(sizes[a] * above % below), -sizes[a], a))
    for account in queue[:odd]:
        shares[account] += 1
    return shares
