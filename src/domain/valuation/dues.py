"""What is due to whom for a day. Positive is paid to the account.

cash       = the day's cash entries + sum(distribution * opening quantity * opening size)
correction = the variation and cash of earlier closed days, as known now, less all that was due
due        = variation + cash + correction
payable    = due + the part of a cent carried from the close before, rounded to cents
"""

import datetime
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple

from ..arithmetic import difference, exactly, in_cents, total
from ..facts.cash import Cash
from ..facts.memberships import Membership
from ..positions.movements import Leg
from ..values import ZERO
from .variation import Marks, PositionDay

Cause = Literal["variation", "distribution", "cash", "membership"]


@dataclass(frozen=True, slots=True)
class Party:
    """Who pays for an account, or is paid for it."""

    member: str | None
    clearing_member: str | None


def party_of(membership: Membership | None) -> Party:
    return Party(membership.member, membership.clearing_member) if membership else Party(None, None)


@dataclass(frozen=True, slots=True)
class AccountDue:
    account: str
    member: str | None  # On that day.
    clearing_member: str | None
    variation: Decimal
    correction: Decimal
    cash: Decimal = ZERO
    payable: Decimal | None = None  # Format 2 had none.

    @property
    def due(self) -> Decimal:
        return total([self.variation, self.cash, self.correction])


@dataclass(frozen=True, slots=True)
class MoneyMoved:
    """One commit's change to one figure of a closed day."""

    date: datetime.date
    account: str
    contract: str | None  # None for cash entries, and for a change of party.
    before: Decimal | None  # None: a figure was missing.
    after: Decimal | None
    amount: Decimal
    commit: int
    cause: Cause = "variation"
    party: Party | None = None  # That of its date. Format 2 billed the account's latest.


class Dues(NamedTuple):
    accounts: tuple[AccountDue, ...]
    former: tuple[AccountDue, ...]
    carried: tuple[tuple[str, Decimal], ...]


class Earnings:
    """Each account's variation and distributions, added up as its positions come.

    Where no figure is missing, a position's variation is that of its closing quantity held all day,
    and for each movement the difference between the opening value and its cost. So a whole market
    needs no list of positions.
    """

    def __init__(self, positions: Iterable[PositionDay] = ()) -> None:
        self.variation, self.distributed = _sums(), _sums()
        self.add(positions)

    def add(self, positions: Iterable[PositionDay]) -> None:
        with exactly():
            for its in positions:
                self.variation[its.account] += its.variation or 0
                if its.marks.distributions:
                    self.distributed[its.account] += its.distributed or 0

    def add_moved(self, contracts: Iterable[tuple[Iterable[Leg], Marks]]) -> None:
        with exactly():
            for legs, marks in contracts:
                at_the_open = marks.opening_value
                for leg in legs:
                    self.variation[leg.account] += leg.quantity * (at_the_open - marks.cost(leg))
                    if marks.distributions:
                        self.distributed[leg.account] -= marks.distributed(leg.quantity) or 0

    def add_held(self, held: Iterable[tuple[str, str, int]], marks: Mapping[str, Marks]) -> None:
        """At the day's close. A contract that is not in `marks` is left out."""
        distributing = {code for code, its in marks.items() if its.distributions}
        with exactly():
            gains = {code: its.closing_value - its.opening_value for code, its in marks.items()}
            for account, code, closing in held:
                if closing and code in gains:
                    self.variation[account] += gains[code] * closing
                    if code in distributing:
                        self.distributed[account] += marks[code].distributed(closing) or 0


def _sums() -> dict[str, Decimal]:
    return defaultdict(Decimal)


def dues(
    earnings: Earnings,
    entries: Iterable[Cash],
    moved: Iterable[MoneyMoved],
    members: Mapping[str, Membership],
    carried: Mapping[str, Decimal],
) -> Dues:
    variations = earnings.variation
    cash = defaultdict(list, {account: [its] for account, its in earnings.distributed.items()})
    for entry in entries:
        cash[entry.account].append(entry.amount)
    corrections: dict[str, dict[Party, list[Decimal]]] = defaultdict(lambda: defaultdict(list))
    for its in (its for its in moved if its.amount):
        corrections[its.account][its.party or party_of(members.get(its.account))].append(its.amount)
    accounts, former, carry = [], [], dict(carried)
    for account in sorted({*variations, *cash, *corrections}):
        present = party_of(members.get(account))
        parts = {party: total(amounts) for party, amounts in corrections[account].items()}
        figures = total([variations.get(account)]), total(parts.values()), total(cash[account])
        due = AccountDue(account, present.member, present.clearing_member, *figures)
        owed = total([due.due, carry.get(account)])
        accounts.append(due := replace(due, payable=_in_cents(owed)))
        carry[account] = difference(owed, due.payable)
        former += [
            AccountDue(account, to.member, to.clearing_member, ZERO, part, ZERO, _in_cents(part))
            for to, part in parts.items()
            if to != present
        ]
    left = tuple(sorted((account, part) for account, part in carry.items() if part))
    return Dues(tuple(accounts), tuple(former), left)


def _in_cents(amount: Decimal) -> Decimal:
    return total([in_cents(Fraction(amount))])


def by_party(accounts: Iterable[AccountDue], former: Iterable[AccountDue]) -> Iterator[AccountDue]:
    """Each due in its parts. The present party takes what the former ones leave."""
    others = defaultdict(list)
    for part in former:
        others[part.account].append(part)
    for due in accounts:
        if parts := others.get(due.account, []):
            correction = difference(due.correction, total(its.correction for its in parts))
            payable = difference(due.payable, total(its.payable for its in parts))
            due = replace(due, correction=correction, payable=payable)
        yield from (due, *parts)


FigureKey = tuple[str, str | None, Cause]  # An account and a contract.
DayFigures = Mapping[FigureKey, Decimal | None]
"""All that one day gives, or some accounts or contracts of it."""


def figures_of(positions: Iterable[PositionDay], entries: Iterable[Cash]) -> DayFigures:
    figures = dict[FigureKey, Decimal | None]()
    for its in positions:
        figures[its.account, its.contract, "variation"] = its.variation
        if its.marks.distributions:
            figures[its.account, its.contract, "distribution"] = its.distributed
    for entry in entries:
        key: FigureKey = entry.account, None, "cash"
        figures[key] = total([figures.get(key), entry.amount])
    return figures


@dataclass(frozen=True)
class ClosedDayCorrection:
    """One commit's work on one closed day. `earlier` is asked only where a figure is missing."""

    day: datetime.date
    commit: int
    last_close: int  # Its commit.
    earlier: Callable[[], Mapping[FigureKey, Sequence[MoneyMoved]]]  # The day's corrections so far.

    def to_other_parties(
        self, before: DayFigures, parties: Mapping[str, tuple[Party, Party]]
    ) -> Iterator[MoneyMoved]:
        """All that was due for the day goes from the account's old party to its new one."""
        owed = defaultdict(list)
        for key, figure in before.items():
            owed[key[0]].append(self._owed(key, figure))
        for account, (old, new) in sorted(parties.items()):
            if amount := total(owed[account]):
                yield self._moved((account, None, "membership"), amount, ZERO, amount, old)
                yield self._moved((account, None, "membership"), ZERO, amount, ZERO, new)

    def changes(
        self, before: DayFigures, after: DayFigures, party: Callable[[str], Party]
    ) -> Iterator[MoneyMoved]:
        """A figure that goes missing stays at what the last close made of it."""
        for key in sorted(before.keys() | after.keys(), key=lambda k: (k[0], k[1] or "", k[2])):
            if (old := before.get(key, ZERO)) != (new := after.get(key, ZERO)):
                moved = self._moved(key, old, new, self._owed(key, old), party(key[0]))
                if new is None:
                    unpaid = (x.amount for x in self._of(key) if x.commit > self.last_close)
                    moved = replace(moved, amount=difference(ZERO, total(unpaid)))
                if moved.amount or new is None:
                    yield moved

    def _owed(self, key: FigureKey, figure: Decimal | None) -> Decimal:
        """Paid, or to be paid at the next close."""
        if figure is not None:
            return figure
        lost = [its for its in self._of(key) if its.after is None]
        return total([lost[-1].before, lost[-1].amount]) if lost else ZERO

    def _of(self, key: FigureKey) -> Sequence[MoneyMoved]:
        return self.earlier().get(key, ())

    def _moved(
        self, key: FigureKey, old: Decimal | None, new: Decimal | None, owed: Decimal, party: Party
    ) -> MoneyMoved:
        account, code, cause = key
        amount = difference(new, owed)
        return MoneyMoved(self.day, account, code, old, new, amount, self.commit, cause, party)
