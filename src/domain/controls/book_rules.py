"""Longs against shorts, and against what others say is held."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal

from ..arithmetic import product, total
from ..errors import abbreviate_list
from ..facts.cash import Cash
from ..positions.book import FLAT, Flow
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
from .business_day import BusinessDay, ContractDay
from .finding import Finding, finding


def one_sided(flows: Iterable[Flow]) -> set[str]:
    """The contracts that have had only one side of a trade, as a member's own book has."""
    flows, entered = list(flows), Counter[tuple[str, datetime.date]]()
    for flow in flows:
        is_ported = flow.cause in (TransferredIn, TransferredOut) and not flow.counterpart
        if flow.cause in (Traded, BroughtIn) or is_ported:
            entered[flow.contract, flow.date] += flow.quantity
    return _with_successors({code for (code, _), net in entered.items() if net}, flows)


def _with_successors(codes: set[str], flows: Iterable[Flow]) -> set[str]:
    sources = defaultdict[str, set[str]](set)
    for flow in flows:
        if flow.cause is Reopened or issubclass(flow.cause, Delivered):
            sources[flow.contract].add(flow.counterpart)
    while more := {new for new, old in sources.items() if old & codes} - codes:
        codes = codes | more
    return codes


def unbalanced(day: BusinessDay, its: ContractDay) -> Finding:
    """It is the same finding for as long as the difference is, however much is traded."""
    is_market = day.market.book == "market"
    (long, short), code = its.before_expiry() if is_market else its.closing, its.contract.code
    cause = (
        "Import what lacks its other side, or apply the action that rounded them with --allocation "
        "balanced."
        if is_market
        else "Its trades were matched, so the cause is rounding, or an exercise with no assignment."
    )
    return finding(
        "unbalanced",
        f"{code} has {long} long and {short} short, a difference of {abs(long - short)}.",
        cause,
        [long - short],
        date=day.date if is_market else None,
        lasts=True,
        contract=code,
        amount=its.worth(long - short, its.marks.today.price),
    )


def net_variation(its: ContractDay) -> Decimal | None:
    closing = its.closing.long - its.closing.short
    opening = closing - sum(leg.quantity for leg in its.legs)
    at_each_price: dict[tuple[Decimal | None, str], int] = defaultdict(int)
    for leg in its.marks.paying(its.legs):  # A close-out may have its own size.
        at_each_price[leg.price, leg.reference if leg.cause is ClosedOut else ""] += leg.quantity
    if not (opening or closing or any(at_each_price.values())):
        return ZERO
    legs = [Leg(ClosedOut, "", "", datetime.date.min, q, *key) for key, q in at_each_price.items()]
    return its.marks.variation(opening, closing, legs)


def net_not_zero(
    day: BusinessDay, nets: Mapping[str, Decimal], flows: list[Flow]
) -> Iterator[Finding]:
    """One for each share. Where a contract's entries balance, only rounding can unbalance it."""
    entered = Counter[tuple[str, datetime.date]]()
    for flow in (flow for flow in flows if flow.cause in KIND_OF):
        for close in (close for close in (day.previous, day.date) if flow.date <= close):
            entered[flow.contract, close] += flow.quantity
    uneven = _with_successors({code for (code, _), net in entered.items() if net}, flows)
    shares: dict[str, dict[str, Decimal]] = defaultdict(dict)
    for code, net in sorted(nets.items()):
        its = day.contracts[code]
        paid = (
            its.worth(-leg.quantity, leg.price)
            for leg in its.marks.paying(its.legs)
            if leg.cause in KIND_OF
        )
        if unexplained := net if code in uneven else total(paid):
            shares[its.contract.underlying][code] = unexplained
    for share, amounts in shares.items():
        if net := total(amounts.values()):
            yield finding(
                "net_not_zero",
                f"the variation in {share} for {day.date} adds up to {net:f}, and not to 0, apart "
                f"from any rounding. It arises in {abbreviate_list(amounts, 3)}.",
                "Import what lacks its other side.",
                (share, net),
                date=day.date,
                underlying=share,
                amount=net,
            )


def no_clearer(
    day: datetime.date, active: Iterable[tuple[ContractDay, Mapping[str, int]]]
) -> Iterator[Finding]:
    """`active` is what the accounts with no membership hold or have moved."""
    accounts: dict[str, list[tuple[ContractDay, int]]] = defaultdict(list)
    for its, held in sorted(active, key=lambda pair: pair[0].contract.code):
        for account, quantity in held.items():
            accounts[account].append((its, abs(quantity)))
    for account, own in sorted(accounts.items()):
        codes = [its.contract.code for its, _ in own]
        yield finding(
            "no_clearer",
            f"{account} holds or trades {abbreviate_list(codes, 3)} on {day}, and has no "
            "clearing member.",
            "Import its row of accounts, or amend the entries if the name is wrong.",
            [account],
            date=day,
            lasts=True,
            underlying=own[0][0].contract.underlying,
            accounts=[account],
            amount=total(its.worth(quantity, its.marks.today.price) for its, quantity in own),
        )


def open_interest_differs(
    day: datetime.date, contracts: Mapping[str, ContractDay], published: Mapping[str, int]
) -> Iterator[Finding]:
    for code, expected in sorted(published.items()):
        its = contracts.get(code)
        if (long := (its.before_expiry() if its else FLAT).long) != expected:
            yield finding(
                "open_interest_differs",
                f"the open interest of {code} on {day} is {expected}, and the ledger has "
                f"{long} long.",
                "Import what is missing, or cancel what is wrong.",
                (expected, long),
                date=day,
                contract=code,
                amount=its.worth(long - expected, its.marks.today.price) if its else None,
            )


def statement_differs(account: str, code: str, ours: int, theirs: int, mark: Mark) -> Finding:
    return finding(
        "statement_differs",
        f"the statement for {mark.date} gives {account} {theirs} of {code}, and the ledger has "
        f"{ours}.",
        "Mend the entries, or record a later statement with reconcile --record.",
        (account, ours, theirs),
        date=mark.date,
        contract=code,
        accounts=[account],
        amount=mark.price and mark.size and product(ours - theirs, mark.price, mark.size),
    )


def paid_to_nobody(day: datetime.date, entries: Iterable[Cash]) -> Iterator[Finding]:
    """`entries` are those of accounts with no membership."""
    for cash in entries:
        yield finding(
            "no_clearer",
            f"{cash} is for an account that has no clearing member.",
            "Import its row of accounts, or amend the entry if the name is wrong.",
            [cash],
            date=day,
            accounts=[cash.account],
            amount=cash.amount,
        )
