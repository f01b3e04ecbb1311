"""Rules that compare longs with shorts, and the book with what others say is held.

A *member's* book has only that member's side of most trades. A whole *market's* book has both sides
of everything, so its longs equal its shorts and its variation adds up to zero.

An *entry* is a trade, a balance, a transfer or an exercise. Its movements have a cause in
`KIND_OF`, unlike those that the ledger works out itself for an action or an expiry.
"""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal

from ..arithmetic import total
from ..errors import abbreviate_list
from ..facts.cash import Cash
from ..money_format import format_money
from ..positions.book import Flow
from ..positions.entries import KIND_OF
from ..positions.movements import (
    BroughtIn,
    ClosedOut,
    Delivered,
    Leg,
    Reopened,
    Traded,
    TransferredIn,
    TransferredOut,
)
from ..valuation.variation import Mark
from ..values import ZERO
from .business_day import BusinessDay, ContractDay, value_of
from .finding import Finding, make_finding

# Longs against shorts


def one_sided_contracts(flows: Sequence[Flow]) -> set[str]:
    """Return the contracts that have had only one side of some entry, and so need not balance.

    This is for a member's book. Each day is netted alone: a one-sided purchase on Monday makes a
    contract one-sided for good, even if a one-sided sale on Tuesday offsets it.
    """
    net_entered: Counter[tuple[str, datetime.date]] = Counter()
    for flow in flows:
        # A transfer with no counterpart enters or leaves the ledger.
        is_ported = flow.cause in (TransferredIn, TransferredOut) and not flow.counterpart
        if flow.cause in (Traded, BroughtIn) or is_ported:
            net_entered[flow.contract, flow.date] += flow.quantity
    return _with_successors({code for (code, _), net in net_entered.items() if net}, flows)


def _with_successors(codes: set[str], flows: Iterable[Flow]) -> set[str]:
    """Add every contract that positions in these have passed to, by adjustment or by exercise."""
    predecessors: dict[str, set[str]] = defaultdict(set)
    for flow in flows:
        if flow.cause is Reopened or issubclass(flow.cause, Delivered):
            predecessors[flow.contract].add(flow.counterpart)
    reached = set(codes)
    while True:
        successors = {code for code, sources in predecessors.items() if sources & reached}
        if successors <= reached:
            return reached
        reached |= successors


def unbalanced(day: BusinessDay, contract_day: ContractDay) -> Finding:
    """Report a contract whose longs and shorts differ.

    For a member's book, the caller first leaves out the `one_sided_contracts`.

    The finding keeps its id for as long as the difference stays the same, however much is traded.
    """
    if day.market.book == "market":
        long, short = contract_day.before_expiry()
        date = day.date
        remedy = (
            "Import any missing side. If an action rounded them, reverse it and apply it again, "
            "either with --allocation balanced, or after configuring a rounding_account to take "
            "the odd contracts."
        )
    else:
        long, short = contract_day.closing
        date = None  # It is about the present book, and not about any one day's events.
        remedy = (
            "Its trades were matched, so the cause is rounding, or an exercise with no assignment. "
            "The setting rounding_account names an account to take an action's odd contracts."
        )
    code = contract_day.contract.code
    return make_finding(
        "unbalanced",
        f"{code} has {long} long and {short} short, a difference of {abs(long - short)} contracts.",
        remedy,
        frozen_id_parts=[long - short],
        date=date,
        spans_days=True,
        contract=code,
        amount=contract_day.worth(long - short, contract_day.marks.today.price),
        currency=day.market.currency,
    )


# A whole market's variation


def net_variation(contract_day: ContractDay) -> Decimal | None:
    """Return the variation of all the positions in a contract, or None if a figure is missing.

    It is worked out as that of one imaginary account that has everyone's net position.
    """
    closing = contract_day.closing.long - contract_day.closing.short
    opening = closing - sum(leg.quantity for leg in contract_day.legs)
    # Each action's close-outs stay apart, because they may have a size of their own.
    net_moved: dict[tuple[Decimal | None, str], int] = defaultdict(int)
    for leg in contract_day.marks.legs_whose_price_counts(contract_day.legs):
        action_id = leg.reference if leg.cause is ClosedOut else ""
        net_moved[leg.price, action_id] += leg.quantity
    if not (opening or closing or any(net_moved.values())):
        return ZERO
    # Every net leg poses as a close-out, only to choose its size. One with an action's id takes the
    # size from just before that action, where the marks have it. The others take the day's size.
    net_legs = [
        Leg(ClosedOut, "", "", datetime.date.min, quantity, price=price, reference=action_id)
        for (price, action_id), quantity in net_moved.items()
    ]
    return contract_day.marks.variation(opening, closing, net_legs)


def net_not_zero(
    day: BusinessDay, nets: Mapping[str, Decimal], flows: Sequence[Flow]
) -> Iterator[Finding]:
    """Report each underlying whose variation does not add up to zero, apart from rounding.

    `nets` is each contract's `net_variation`. Where a contract's entries balance, its net position
    can come only from an action's rounding, and the variation on that is no fault. For such a
    contract only `_net_paid_by_entries` counts.
    """
    with_unbalanced_entries = _with_unbalanced_entries(day, flows)
    unexplained: dict[str, dict[str, Decimal]] = defaultdict(dict)  # By underlying and contract.
    for code, net in sorted(nets.items()):
        contract_day = day.contracts[code]
        amount = net if code in with_unbalanced_entries else _net_paid_by_entries(contract_day)
        if amount:
            unexplained[contract_day.contract.underlying][code] = amount
    for underlying, amounts in unexplained.items():
        if net := total(amounts.values()):
            yield make_finding(
                "net_not_zero",
                f"the variation in {underlying} for {day.date} adds up to "
                f"{format_money(net, day.market.currency)}, apart from any rounding, and "
                "should be zero. "
                f"The difference arises in {abbreviate_list(amounts, 3)}.",
                "Import the missing side of each one-sided entry.",
                frozen_id_parts=(underlying, net),
                date=day.date,
                underlying=underlying,
                amount=net,
                currency=day.market.currency,
            )


def _with_unbalanced_entries(day: BusinessDay, flows: Sequence[Flow]) -> set[str]:
    """Return the contracts whose entries do not net to zero, at this close or the previous one.

    Unlike `one_sided_contracts`, this nets all the days up to a close together. So a missing side
    stops counting once a later entry has made up for it.
    """
    net_entered: Counter[tuple[str, datetime.date]] = Counter()
    for flow in flows:
        for close in (day.previous, day.date):
            if flow.cause in KIND_OF and flow.date <= close:
                net_entered[flow.contract, close] += flow.quantity
    return _with_successors({code for (code, _), net in net_entered.items() if net}, flows)


def _net_paid_by_entries(contract_day: ContractDay) -> Decimal:
    """Return the value of the day's entries that sold, less that of those that bought.

    It is zero if both sides of each entry have the same quantity and price.
    """
    legs = contract_day.marks.legs_whose_price_counts(contract_day.legs)
    return total(
        contract_day.worth(-leg.quantity, leg.price) for leg in legs if leg.cause in KIND_OF
    )


# Accounts that nobody clears


def no_clearer(
    day: datetime.date, activity: Iterable[tuple[ContractDay, Mapping[str, int]]], currency: str
) -> Iterator[Finding]:
    """Report each account with no membership. `activity` is what they hold or have moved."""
    holdings_by_account: dict[str, list[tuple[ContractDay, int]]] = defaultdict(list)
    for contract_day, quantities in sorted(activity, key=lambda pair: pair[0].contract.code):
        for account, quantity in quantities.items():
            holdings_by_account[account].append((contract_day, abs(quantity)))
    for account, holdings in sorted(holdings_by_account.items()):
        contracts = [contract_day.contract for contract_day, _ in holdings]
        codes = abbreviate_list((contract.code for contract in contracts), 3)
        gross_value = total(
            contract_day.worth(quantity, contract_day.marks.today.price)
            for contract_day, quantity in holdings
        )
        yield make_finding(
            "no_clearer",
            f"{account} holds or trades {codes} on {day}, and has no clearing member.",
            "Import its membership, or amend the entries if the name is wrong.",
            frozen_id_parts=[account],
            date=day,
            spans_days=True,
            underlying=contracts[0].underlying,
            accounts=[account],
            amount=gross_value,
            currency=currency,
        )


def cash_without_clearer(
    day: datetime.date, entries: Iterable[Cash], currency: str
) -> Iterator[Finding]:
    """Report each of these cash entries, which are for accounts with no membership."""
    for cash in entries:
        yield make_finding(
            "no_clearer",
            f"{cash} is for an account that has no clearing member.",
            "Import its membership, or amend the entry if the name is wrong.",
            frozen_id_parts=[cash],
            date=day,
            accounts=[cash.account],
            amount=cash.amount,
            currency=currency,
        )


# What others say is held


def open_interest_differs(
    day: datetime.date,
    contracts: Mapping[str, ContractDay],
    published: Mapping[str, int],
    currency: str,
) -> Iterator[Finding]:
    """Report each published open interest that is not the ledger's long total."""
    for code, open_interest in sorted(published.items()):
        contract_day = contracts.get(code)
        long = contract_day.before_expiry().long if contract_day else 0
        if long == open_interest:
            continue
        amount = None
        if contract_day:
            amount = contract_day.worth(long - open_interest, contract_day.marks.today.price)
        yield make_finding(
            "open_interest_differs",
            f"the open interest of {code} on {day} is {open_interest}, "
            f"and the ledger has {long} long.",
            "Import what is missing, or cancel what is wrong.",
            frozen_id_parts=(open_interest, long),
            date=day,
            contract=code,
            amount=amount,
            currency=currency,
        )


def statement_differs(
    account: str, code: str, in_ledger: int, stated: int, mark: Mark, currency: str
) -> Finding:
    """Report a position on which a recorded statement differs. `mark` is of its date."""
    return make_finding(
        "statement_differs",
        f"the statement for {mark.date} gives {account} {stated} of {code}, "
        f"and the ledger has {in_ledger}.",
        "Correct the entries, or record a later statement with reconcile --record.",
        frozen_id_parts=(account, in_ledger, stated),
        date=mark.date,
        contract=code,
        accounts=[account],
        # At a price of zero nothing is at stake, even if the size is not known.
        amount=value_of(in_ledger - stated, mark.price, mark.size) if mark.price else mark.price,
        currency=currency,
    )
