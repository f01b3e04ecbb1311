"""What is due to each account for a day. A positive amount is paid to the account.

    cash       = the day's cash entries + sum(distribution * opening quantity * opening size)
    correction = the variation and cash of earlier closed days, as known now, less all that was due
    due        = variation + cash + correction
    payable    = due + the part of a cent carried from the close before, rounded to cents

Invariant: after any close, an account's dues add up to its true variation and cash over the closed
days, and its payables add up to within half a cent of that.
"""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple

from ..arithmetic import canonical, difference, exactly, in_cents, larger_side, total
from ..facts.cash import Cash
from ..facts.memberships import Membership
from ..json_form import JsonForm
from ..positions.movements import Leg
from ..values import ZERO
from .variation import Marks, PositionDay

Cause = Literal["variation", "distribution", "cash", "membership", "funding"]


@dataclass(frozen=True, slots=True)
class Party(JsonForm):
    """The firms that pay for an account on a day, or are paid for it.

    Attributes:
        member: The account's trading member, or None if it had no membership on that day.
        clearing_member: The firm that clears for that member, or None likewise.
    """

    member: str | None
    clearing_member: str | None


def party_of(membership: Membership | None) -> Party:
    if membership is None:
        return Party(None, None)
    return Party(membership.member, membership.clearing_member)


@dataclass(frozen=True, slots=True)
class AccountDue(JsonForm):
    """What one account is due for one day.

    Amounts are in the market's currency. A positive one is paid to the account, and a negative one
    is paid by it. Only `payable` is rounded.

    Attributes:
        account: The account's code.
        member: The trading member that pays or is paid, or None if there is none.
        clearing_member: The clearing member that pays or is paid, or None if there is none.
        variation: The day's variation margin, over all the account's positions.
        correction: The change to earlier closed days since the close before.
        cash: The day's cash entries and distributions.
        payable: `due`, plus the part of a cent carried from the close before, rounded to cents.
            It is None for a day that was closed under storage format 2.
    """

    account: str
    member: str | None
    clearing_member: str | None
    variation: Decimal
    correction: Decimal
    cash: Decimal = ZERO
    payable: Decimal | None = None

    @property
    def due(self) -> Decimal:
        """The exact sum of `variation`, `cash` and `correction`."""
        return total([self.variation, self.cash, self.correction])


@dataclass(frozen=True, slots=True)
class PartyDue(JsonForm):
    """What one party pays or is paid for one account at one close: a row of the model's `dues`.

    An account has one row for the party that had it on the day. It has another for each former
    party that is due a correction. Amounts are in the market's currency, and a positive one is paid
    to the account.

    Attributes:
        business_date: The day that was closed.
        account: The account's code.
        member: The trading member that pays or is paid, or None if there is none.
        clearing_member: The clearing member that pays or is paid, or None if there is none.
        variation: The day's variation margin. It is zero for a former party.
        cash: The day's cash entries and distributions. It is zero for a former party.
        correction: The change to the earlier closed days on which this party had the account.
        due: The exact sum of those three.
        payable: What is paid, in whole cents. It is None for a day that was closed under storage
            format 2.
    """

    business_date: datetime.date
    account: str
    member: str | None
    clearing_member: str | None
    variation: Decimal
    cash: Decimal
    correction: Decimal
    due: Decimal
    payable: Decimal | None


@dataclass(frozen=True, slots=True)
class MoneyMoved(JsonForm):
    """One commit's change to one figure of a closed day. The next close pays it, as a correction.

    Amounts are in the market's currency, and a positive one is paid to the account.

    Attributes:
        date: The closed day whose figure changed.
        account: The account whose figure it is.
        contract: The contract's code, or None where the cause is "cash" or "membership".
        before: The figure before the commit, or None if a price, size or rate was missing.
        after: The figure after the commit, or None if a price, size or rate is now missing.
        amount: What this adds to the next close. It is `after - before` where both are known.
        commit: The number of the commit that made the change.
        cause: Which figure changed: "variation", "distribution", "cash", or "funding" for a CFD's
            computed funding. With "membership", the account now has another party on that day: one
            item takes the day's amount from the old party, and another gives it to the new one.
        party: Who had the account on `date`, and so pays or is paid. It is None in changes stored
            under format 2, which go to whoever has the account at the next close.
    """

    date: datetime.date
    account: str
    contract: str | None
    before: Decimal | None
    after: Decimal | None
    amount: Decimal
    commit: int
    cause: Cause = "variation"
    party: Party | None = None


def net_money_moved(moves: Iterable[MoneyMoved]) -> Decimal:
    """Return how much money changes hands, once each account's gains and losses are netted."""
    amounts = defaultdict(list)
    for move in moves:
        amounts[move.account, move.party].append(move.amount)
    return larger_side(map(total, amounts.values()))


class Dues(NamedTuple):
    """All that closing a day fixes.

    Attributes:
        accounts: Each account's whole due, sorted by account.
        former: The corrections within those dues that go to parties who had the account earlier.
        carried: Each account with the part of a cent that it carries to the next close.
    """

    accounts: tuple[AccountDue, ...]
    former: tuple[AccountDue, ...]
    carried: tuple[tuple[str, Decimal], ...]


class Earnings:
    """Running totals of a day's variation and distributions, by account.

    Give each position either to `add`, or to both `add_moved` and `add_held`. The pair is for a
    whole market, and is right only for contracts that lack no price, size or rate.
    """

    # The pair needs neither opening quantities nor a list of positions. Since opening = closing -
    # sum(movements), the variation can be regrouped into two sums that are taken separately:
    #
    #     closing quantity * (closing value - opening value)         by `add_held`
    #     + sum(movement * (opening value - the movement's cost))    by `add_moved`
    #
    # Each value is that of one contract. Say that it goes from 100 to 110, and that an account
    # opens with 3 and buys 2 at 104. `add_held` gives 5 * 10 = 50, as if all five were held all
    # day. `add_moved` gives 2 * (100 - 104) = -8, the rise that the two new ones missed. The sum is
    # 42, and so is 5 * 110 - 3 * 100 - 2 * 104.
    #
    # Distributions are regrouped likewise: paid on the closing quantity, and taken back on each
    # movement. These loops run for every position, so they use plain operators under `exactly`.

    def __init__(self, positions: Iterable[PositionDay] = ()) -> None:
        self.variation: dict[str, Decimal] = defaultdict(Decimal)
        self.distributed: dict[str, Decimal] = defaultdict(Decimal)
        self.add(positions)

    def add(self, positions: Iterable[PositionDay]) -> None:
        """Add whole positions. A figure that is missing counts as nothing due."""
        with exactly():
            for position in positions:
                self.variation[position.account] += position.variation or 0
                if position.marks.pays_cash:
                    self.distributed[position.account] += position.marks.cash_paid(position.opening)

    def add_moved(self, contracts: Iterable[tuple[Iterable[Leg], Marks]]) -> None:
        """Add the day's movements, given as each contract's legs with its marks."""
        with exactly():
            for legs, marks in contracts:
                opening_value = marks.opening_value
                for leg in legs:
                    self.variation[leg.account] += leg.quantity * (opening_value - marks.cost(leg))
                    if marks.pays_cash:
                        self.distributed[leg.account] -= marks.cash_paid(leg.quantity)

    def add_held(self, held: Iterable[tuple[str, str, int]], marks: Mapping[str, Marks]) -> None:
        """Add closing positions, as (account, contract, quantity), in the contracts of `marks`."""
        cash_for_one = {code: marks[code].cash_paid(1) for code in marks if marks[code].pays_cash}
        with exactly():
            gains = {code: marks[code].closing_value - marks[code].opening_value for code in marks}
            for account, code, closing in held:
                if closing and code in gains:
                    self.variation[account] += gains[code] * closing
                    if code in cash_for_one:
                        self.distributed[account] += cash_for_one[code] * closing


def dues(
    earnings: Earnings,
    cash_entries: Iterable[Cash],
    money_moved: Iterable[MoneyMoved],
    memberships: Mapping[str, Membership],
    carried: Mapping[str, Decimal],
) -> Dues:
    """Return the dues of each account that has a position, cash or a correction on a day.

    Args:
        money_moved: The changes to closed days since the close before.
        memberships: Each account's membership on the day.
        carried: The part of a cent that each account carried from the close before.
    """
    cash = _cash_by_account(earnings, cash_entries)
    corrections = _corrections_by_account_and_party(money_moved, memberships)
    accounts = []
    former = []
    carry = dict(carried)
    for account in sorted({*earnings.variation, *cash, *corrections}):
        party = party_of(memberships.get(account))
        party_corrections = corrections.get(account, {})
        variation = canonical(earnings.variation.get(account, ZERO))
        correction = total(party_corrections.values())
        account_cash = total(cash.get(account, ()))

        # Only whole cents can be paid. What rounding leaves is carried to the next close, so that
        # the errors never build up. With 0.004 due on each of three days:
        #
        #     day   due + carried in   payable   carried out
        #     1     0.004              0.00       0.004
        #     2     0.008              0.01      -0.002
        #     3     0.002              0.00       0.002
        owed = total([variation, account_cash, correction, carry.get(account)])
        payable = _rounded_to_cents(owed)
        carry[account] = difference(owed, payable)

        accounts.append(
            AccountDue(
                account=account,
                member=party.member,
                clearing_member=party.clearing_member,
                variation=variation,
                correction=correction,
                cash=account_cash,
                payable=payable,
            )
        )
        for other_party, amount in party_corrections.items():
            if other_party != party:
                former.append(_due_of_former_party(account, other_party, amount))
    carried_out = sorted((account, amount) for account, amount in carry.items() if amount)
    return Dues(tuple(accounts), tuple(former), tuple(carried_out))


def _cash_by_account(earnings: Earnings, cash_entries: Iterable[Cash]) -> dict[str, list[Decimal]]:
    amounts = {account: [amount] for account, amount in earnings.distributed.items()}
    for entry in cash_entries:
        amounts.setdefault(entry.account, []).append(entry.amount)
    return amounts


def _corrections_by_account_and_party(
    money_moved: Iterable[MoneyMoved], memberships: Mapping[str, Membership]
) -> dict[str, dict[Party, Decimal]]:
    amounts: dict[str, dict[Party, list[Decimal]]] = defaultdict(lambda: defaultdict(list))
    for change in money_moved:
        if change.amount:
            party = change.party or party_of(memberships.get(change.account))
            amounts[change.account][party].append(change.amount)
    return {
        account: {party: total(party_amounts) for party, party_amounts in parties.items()}
        for account, parties in amounts.items()
    }


def _due_of_former_party(account: str, party: Party, correction: Decimal) -> AccountDue:
    """A former party is due only corrections. They are rounded alone, and nothing is carried."""
    return AccountDue(
        account=account,
        member=party.member,
        clearing_member=party.clearing_member,
        variation=ZERO,
        correction=correction,
        payable=_rounded_to_cents(correction),
    )


def _rounded_to_cents(amount: Decimal) -> Decimal:
    return canonical(in_cents(Fraction(amount)))


def by_party(accounts: Iterable[AccountDue], former: Iterable[AccountDue]) -> Iterator[AccountDue]:
    """Split each account's due between its parties. The present one takes what the former leave."""
    former_by_account = defaultdict(list)
    for former_due in former:
        former_by_account[former_due.account].append(former_due)
    for due in accounts:
        former_dues = former_by_account.get(due.account)
        if not former_dues:
            yield due
            continue
        former_correction = total(former_due.correction for former_due in former_dues)
        former_payable = total(former_due.payable for former_due in former_dues)
        yield replace(
            due,
            correction=difference(due.correction, former_correction),
            payable=difference(due.payable, former_payable),
        )
        yield from former_dues
