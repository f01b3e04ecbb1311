"""What a receipt says of an expiry: its totals by contract, and any option that lapsed wrongly."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from ...domain.errors import LedgerWarning
from ...domain.positions.movements import Expired, Leg
from ...results import ExpiredContract
from ..controls.check_day import check_lapsed_options
from ..view.adjustments import describe_expiry
from ..view.ledger_view import LedgerView


class ExpirySummary:
    """Takes in an expiry's legs, a few underlyings at a time, and keeps none of them."""

    def __init__(self, view: LedgerView) -> None:
        self._view = view
        self.contracts: list[ExpiredContract] = []
        # The messages about lapsed options, by the day on which they lapsed.
        self._without_a_price: dict[date, list[str]] = defaultdict(list)
        self._in_the_money: dict[date, list[str]] = defaultdict(list)

    def add(self, expiry_legs: list[Leg]) -> None:
        """Take in all the legs of some futures and of their options, which need not be posted."""
        self.contracts += describe_expiry(expiry_legs)
        unexercised = [leg for leg in expiry_legs if leg.cause is Expired]
        for finding in check_lapsed_options(self._view, unexercised):
            day = finding.date or date.min  # Each of these findings has one.
            if finding.code == "missing_price":
                self._without_a_price[day].append(finding.message)
            else:
                self._in_the_money[day].append(finding.message)

    def warnings(self) -> Iterator[LedgerWarning]:
        """Warn of options that expired unexercised, although they had value or may have had."""
        for day in sorted({*self._without_a_price, *self._in_the_money}):
            for message in self._without_a_price[day]:
                yield LedgerWarning(message, "missing_price")
            for message in self._in_the_money[day]:
                yield LedgerWarning(message, "lapsed_in_the_money")
