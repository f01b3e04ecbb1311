"""Pairs the two reports of a spread's leg: the one within its spread, and the one by itself.

Nothing in FIX links the two. So they are taken to be the same leg if their date, contract,
quantity, price and accounts are the same. Both lookups are by key, so a feed with many similar legs
takes no longer for each than a feed with few.
"""

from collections import Counter, defaultdict

from ...domain.positions.entries import Trade
from ..files.layout import Hint, LayoutNeeded

_LegKey = tuple[object, ...]


class UnpairedLegs:
    """The legs that have come within their spread or by themselves, but not yet in both ways."""

    def __init__(self) -> None:
        # Of the legs with the same terms, the first to come is the first to be paired.
        self._legs_by_terms: dict[_LegKey, list[Trade]] = defaultdict(list)
        self._count_by_side: Counter[_LegKey] = Counter()

    def pair(self, leg: Trade, *, is_in_spread: bool) -> Trade | None:
        """Return the same leg as it came in the other way. If it has not come, remember this one.

        A leg that shares only an account with one that came in the other way is refused.
        """
        twins = self._legs_by_terms.get(_terms_key(leg, not is_in_spread))
        side_keys_of_a_twin = _side_keys(leg, not is_in_spread)
        if twins:
            self._count_by_side.subtract(side_keys_of_a_twin)
            return twins.pop(0)
        if any(self._count_by_side[key] for key in side_keys_of_a_twin):
            # MultiLegReportingType (442) is 3 for a whole spread, and 2 for a leg by itself.
            raise LayoutNeeded(
                "a leg is reported both in its spread and by itself, and the two differ in price "
                "or in an account.",
                "ambiguous_value",
                Hint("words.status", "442=3", "skip", 'or "442=2", to book only the spreads'),
            )
        self._legs_by_terms[_terms_key(leg, is_in_spread)].append(leg)
        self._count_by_side.update(_side_keys(leg, is_in_spread))
        return None


def _terms_key(leg: Trade, is_in_spread: bool) -> _LegKey:
    return (
        is_in_spread,
        leg.trade_date,
        leg.contract,
        leg.quantity,
        leg.price,
        leg.buyer,
        leg.seller,
    )


def _side_keys(leg: Trade, is_in_spread: bool) -> list[_LegKey]:
    """Return a key for each side that has an account. It has no price and no other side."""
    return [
        (is_in_spread, leg.trade_date, leg.contract, leg.quantity, side, account)
        for side, account in (("buyer", leg.buyer), ("seller", leg.seller))
        if account
    ]
