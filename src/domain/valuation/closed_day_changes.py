"""The money that moves when a commit changes a day that is already closed.

A closed day's statement never changes. Instead, the day's figures are worked out before and after
the commit, and each difference becomes a `MoneyMoved`, which the next close pays.

A *figure* is an account's variation in one contract, its distributions in one contract, its
computed funding in one CFD, or the sum of its cash entries. It is *missing* (None) where it needs a
price, size or rate that is not recorded.
"""

import datetime
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from ..arithmetic import difference, total
from ..codes import WarningCode
from ..facts.cash import Cash
from ..values import ZERO
from .dues import Cause, MoneyMoved, Party
from .variation import PositionDay

FigureKey = tuple[str, str | None, Cause]
"""An account, a contract (None for cash entries), and the kind of figure."""

DayFigures = Mapping[FigureKey, Decimal | None]
"""A day's figures, for all accounts and contracts or for some. One that is not listed is zero."""


def figures_of(positions: Iterable[PositionDay], cash_entries: Iterable[Cash]) -> DayFigures:
    figures: dict[FigureKey, Decimal | None] = {}
    for position in positions:
        figures[position.account, position.contract, "variation"] = position.variation
        if position.marks.distributions:
            figures[position.account, position.contract, "distribution"] = position.distributed
        if position.marks.funding:
            figures[position.account, position.contract, "funding"] = position.funded
    for entry in cash_entries:
        key: FigureKey = (entry.account, None, "cash")
        figures[key] = total([figures.get(key), entry.amount])
    return figures


def gone_missing(changes: Iterable[MoneyMoved]) -> dict[WarningCode, list[str]]:
    """Name each contract and day that these changes left unknown, under its warning's code."""
    lacking_a_price: set[str] = set()
    lacking_funding: set[str] = set()
    for change in changes:
        if change.after is None:
            lacking = lacking_funding if change.cause == "funding" else lacking_a_price
            lacking.add(f"{change.contract} on {change.date}")
    # Funding needs the price too. So the rate is to blame only where the variation is still known.
    names: dict[WarningCode, list[str]] = {
        "missing_price": sorted(lacking_a_price),
        "missing_rate": sorted(lacking_funding - lacking_a_price),
    }
    return {code: names[code] for code in names if names[code]}


@dataclass(frozen=True)
class ClosedDayCorrection:
    """Works out the money that one commit moves on one closed day.

    Attributes:
        day: The closed day.
        commit: The number of the commit that changes it.
        last_close_commit: The number of the commit that made the latest close. The money that later
            commits moved has not been paid yet.
        earlier_changes: Returns the day's changes so far, oldest first, by figure. It reads the
            log, so it is called only where a figure is missing.
    """

    day: datetime.date
    commit: int
    last_close_commit: int
    earlier_changes: Callable[[], Mapping[FigureKey, Sequence[MoneyMoved]]]

    def changes(
        self, before: DayFigures, after: DayFigures, party_of_account: Callable[[str], Party]
    ) -> Iterator[MoneyMoved]:
        """Yield a change for each figure that moves money, or that has gone missing."""
        # A figure that goes missing is held at what the closes have paid for it: nothing that was
        # paid is taken back, and nothing more is paid until it is known again. Say that a close
        # paid a variation of 500, and that three commits follow before the next close:
        #
        #     the commit          before    after     amount
        #     amends a price      500       700       +200
        #     removes the price   700       missing   -200    the unpaid 200 is withdrawn
        #     records it again    missing   650       +150    measured from the 500 that was paid
        for key in sorted(before.keys() | after.keys(), key=_sort_key):
            old = before.get(key, ZERO)
            new = after.get(key, ZERO)
            if old == new:
                continue
            if new is None:
                amount = difference(ZERO, self._unpaid(key))
            else:
                amount = difference(new, self._accounted_for(key, old))
            if amount or new is None:
                account, _, _ = key
                yield self._money_moved(key, old, new, amount, party_of_account(account))

    def to_other_parties(
        self, before: DayFigures, old_and_new_parties: Mapping[str, tuple[Party, Party]]
    ) -> Iterator[MoneyMoved]:
        """Move all that each account was due for the day from its old party to its new one.

        This follows a change of membership that is dated on or before the closed day. It makes two
        changes for each account, which add up to zero.
        """
        amounts = defaultdict(list)
        for key, figure in before.items():
            account, _, _ = key
            amounts[account].append(self._accounted_for(key, figure))
        for account, (old_party, new_party) in sorted(old_and_new_parties.items()):
            due = total(amounts[account])
            if due:
                key = (account, None, "membership")
                yield self._money_moved(key, due, ZERO, difference(ZERO, due), old_party)
                yield self._money_moved(key, ZERO, due, due, new_party)

    def _accounted_for(self, key: FigureKey, figure: Decimal | None) -> Decimal:
        """Return what has been paid for a figure, with what the next close is to pay for it."""
        if figure is not None:
            return figure
        for change in reversed(self._earlier_changes_to(key)):
            if change.after is None:
                # It went missing in this change, whose amount withdrew what was still unpaid. In
                # the example in `changes`, 700 and -200 give the 500 that was paid.
                return total([change.before, change.amount])
        return ZERO  # It has been missing since the day was closed, so nothing was due.

    def _unpaid(self, key: FigureKey) -> Decimal:
        """Return the money that has moved on a figure since the latest close."""
        changes = self._earlier_changes_to(key)
        return total(change.amount for change in changes if change.commit > self.last_close_commit)

    def _earlier_changes_to(self, key: FigureKey) -> Sequence[MoneyMoved]:
        return self.earlier_changes().get(key, ())

    def _money_moved(
        self,
        key: FigureKey,
        before: Decimal | None,
        after: Decimal | None,
        amount: Decimal,
        party: Party,
    ) -> MoneyMoved:
        account, contract, cause = key
        return MoneyMoved(
            date=self.day,
            account=account,
            contract=contract,
            before=before,
            after=after,
            amount=amount,
            commit=self.commit,
            cause=cause,
            party=party,
        )


def _sort_key(key: FigureKey) -> tuple[str, str, str]:
    account, contract, cause = key
    return account, contract or "", cause
