"""What an action gave each account, and what it left unpaid."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from ..actions.adjustment import Series, quantity_factor
from ..actions.kinds import Payout
from ..actions.lifecycle import Applied
from ..arithmetic import product, rounded
from ..codes import FindingCode
from ..contracts import parse
from ..facts.allocations import GivenAllocation
from .business_day import BusinessDay
from .finding import Finding, finding


def allocation_differs(
    day: BusinessDay, applied: Applied, given: Iterable[GivenAllocation], adjusted: Iterable[Series]
) -> Iterator[Finding]:
    series, factor = {its.contract.code: its for its in adjusted}, quantity_factor(applied)
    for row in given:
        its = series.get(row.contract)
        held, exact = its.before.get(row.account, 0) if its else 0, row.before * factor
        if not applied.action.covers(parse(row.contract)):
            what, gap = "but the action does not cover that contract", 0
        elif held != row.before:
            what, gap = f"but the account held {held}, so the row does not count", held - row.before
        elif abs(row.after - exact) >= 1:
            what, gap = f"and its exact share is {rounded(exact, 4)}", int(row.after - exact)
        else:
            continue
        yield _about(
            day,
            "allocation_differs",
            f"{row} is on record, {what}.",
            "Mend the row or the entries with import --amend.",
            row,
            (held, exact),
            gap,
        )


def reallocated(
    day: BusinessDay, applied: Applied, at_its_close: Iterable[Series], now: Iterable[Series]
) -> Iterator[Finding]:
    id, was = applied.action.id, {its.contract: its for its in at_its_close}
    for its, old in ((its, was[its.contract]) for its in now if its.contract in was):
        for account, before in sorted(its.before.items()):
            is_alike = old.before.get(account) == before and account not in its.given
            if is_alike and (paid := old.after[account]) != (after := its.after[account]):
                code = its.contract.code
                yield _about(
                    day,
                    "reallocated",
                    f"{id} made {account}'s {before} of {code} into {paid} at the close, and now "
                    f"into {after}, through someone else's change.",
                    f"To keep it, import the row {id},{account},{code},{before},{paid} as "
                    "allocations. In future, freeze the action before its close.",
                    GivenAllocation(
                        action=id, account=account, contract=code, before=before, after=paid
                    ),
                    [after],
                    after - paid,
                )


def _about(
    day: BusinessDay,
    code: FindingCode,
    what: str,
    remedy: str,
    row: GivenAllocation,
    figures: Sequence[int | Fraction],
    contracts: int,
) -> Finding:
    its = day.contracts.get(row.contract)
    return finding(
        code,
        what,
        remedy,
        (row, *figures),
        date=day.date,
        contract=row.contract,
        action=row.action,
        accounts=[row.account],
        amount=its.worth(contracts, its.marks.previous.price) if its and contracts else None,
    )


def undistributed_dividends(day: BusinessDay) -> Iterator[Finding]:
    """A future's price allows for an ordinary dividend. These contracts' prices do not."""
    for applied in day.applied:
        action = applied.action
        if (
            not isinstance(action, Payout)
            or not action.cash_dividend
            or action.method == "subtract"
        ):
            continue
        for its in (its for its in day if action.covers(its.contract) and any(its.opening)):
            code, size = its.contract.code, its.marks.opening_size
            is_owed = not its.contract.strike and {"CFD", "DN"} & {*code.split()[2:]}
            if is_owed and all(paid.amount < 0 for paid in its.marks.distributions):  # Funding.
                fx = applied.inputs.fx or 1
                yield finding(
                    "undistributed_dividend",
                    f"{action.id} has a cash dividend of {action.cash_dividend:f} "
                    f"{action.currency} a share, and {code} has no distribution on {day.date}.",
                    "Import one, with the amount that its terms give.",
                    [action.cash_dividend],
                    date=day.date,
                    contract=code,
                    action=action.id,
                    amount=size and product(max(its.opening), size, action.cash_dividend, fx),
                )


def implausible_distributions(day: BusinessDay) -> Iterator[Finding]:
    for its in (its for its in day if its.marks.distributions and any(its.opening)):
        price, size = its.marks.previous.price, its.marks.opening_size
        for paid in its.marks.distributions:
            if price and paid.amount.copy_abs() > product(price, day.market.tolerance):
                yield finding(
                    "implausible_price",
                    f"{paid} is large beside its price of {price:f}.",
                    "Check its unit, and mend it with import --amend.",
                    (paid, price),
                    date=day.date,
                    contract=paid.contract,
                    amount=size and product(max(its.opening), size, paid.amount),
                )


def distributed_twice(day: BusinessDay) -> Iterator[Finding]:
    for action in (its.action for its in day.applied if its.action.method == "subtract"):
        for its in (its for its in day if action.covers(its.contract) and any(its.opening)):
            for paid in (paid for paid in its.marks.distributions if paid.amount > 0):
                size = its.marks.opening_size
                yield finding(
                    "possible_duplicate",
                    f"{action.id} has passed its whole amount on, and there is also {paid}.",
                    "If it counts twice, amend it to 0.",
                    [paid],
                    date=day.date,
                    contract=paid.contract,
                    action=action.id,
                    amount=size and product(max(its.opening), size, paid.amount),
                )
