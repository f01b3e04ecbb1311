"""Rules about what an action gave each account.

A factor seldom gives a whole number of contracts, so each account's result is rounded. A *given
allocation* is an imported row that says what one holding became, in place of the ledger's rounding.
"""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from ..actions.adjustment import Series, quantity_factor
from ..actions.lifecycle import Applied
from ..arithmetic import rounded
from ..contracts import parse
from ..facts.allocations import GivenAllocation
from .business_day import BusinessDay
from .finding import Finding, make_finding


def allocation_differs(
    day: BusinessDay, applied: Applied, given: Iterable[GivenAllocation], adjusted: Iterable[Series]
) -> Iterator[Finding]:
    """Report each given allocation that is not a rounding of what its account really held."""
    series_by_contract = {series.contract.code: series for series in adjusted}
    factor = quantity_factor(applied)
    for allocation in given:
        series = series_by_contract.get(allocation.contract)
        held = series.before.get(allocation.account, 0) if series else 0
        exact = allocation.before * factor
        if not applied.action.covers(parse(allocation.contract)):
            objection = "but the action does not cover that contract"
            quantity_at_stake = 0
        elif held != allocation.before:
            objection = f"but the account held {held}, so the row does not count"
            quantity_at_stake = held - allocation.before
        elif series and _includes_the_odd_contracts(allocation, applied, series):
            continue
        elif abs(allocation.after - exact) >= 1:
            objection = f"and its exact share is {rounded(exact, 4)}"
            quantity_at_stake = int(allocation.after - exact)
        else:
            continue
        yield make_finding(
            "allocation_differs",
            f"{allocation} is on record, {objection}.",
            "Correct the row or the entries with import --amend.",
            frozen_id_parts=(allocation, held, exact),
            date=day.date,
            contract=allocation.contract,
            action=allocation.action,
            accounts=[allocation.account],
            amount=_value_at_previous_price(day, allocation.contract, quantity_at_stake),
            currency=day.market.currency,
        )


def _includes_the_odd_contracts(
    allocation: GivenAllocation, applied: Applied, series: Series
) -> bool:
    """Tell whether a row gives the rounding account just what keeps the two sides equal."""
    if allocation.account != applied.rounding_account:
        return False
    was_balanced = sum(series.before.values()) == 0
    return was_balanced and allocation.after == series.after[allocation.account]


def reallocated(
    day: BusinessDay, applied: Applied, at_the_close: Iterable[Series], now: Iterable[Series]
) -> Iterator[Finding]:
    """Report each account whose result has changed since the close, though its holding has not.

    Where rounding is shared out between accounts, one account's late trade can do that to another.
    The `freeze` command prevents it, by recording every account's result as a given allocation.
    The rounding account's odd contracts are meant to follow everyone else's, and are not reported.

    Args:
        at_the_close: The adjustment by what the ledger knew when the Ex-date was closed, or when
            the action was applied if that was later.
        now: The same adjustment, by what the ledger knows now.
    """
    earlier_by_contract = {series.contract: series for series in at_the_close}
    for series in now:
        earlier = earlier_by_contract.get(series.contract)
        if earlier is None:
            continue
        for account, held in sorted(series.before.items()):
            if earlier.before.get(account) != held or account in series.given:
                continue  # The change is the account's own.
            if series.odd_contracts and series.odd_contracts.account == account:
                continue
            if earlier.odd_contracts and earlier.odd_contracts.account == account:
                continue
            if earlier.after[account] != series.after[account]:
                as_closed = GivenAllocation(
                    action=applied.action.id,
                    account=account,
                    contract=series.contract.code,
                    before=held,
                    after=earlier.after[account],
                )
                yield _reallocated(day, as_closed, series.after[account])


def _reallocated(day: BusinessDay, as_closed: GivenAllocation, quantity_now: int) -> Finding:
    account = as_closed.account
    code = as_closed.contract
    csv_row = f"{as_closed.action},{account},{code},{as_closed.before},{as_closed.after}"
    return make_finding(
        "reallocated",
        f"{as_closed.action} made {account}'s {as_closed.before} of {code} into {as_closed.after} "
        f"at the close, and now into {quantity_now}, through someone else's change.",
        f"To keep it, import the row {csv_row} as allocations. "
        "In future, freeze the action before its close.",
        frozen_id_parts=(as_closed, quantity_now),
        date=day.date,
        contract=code,
        action=as_closed.action,
        accounts=[account],
        amount=_value_at_previous_price(day, code, quantity_now - as_closed.after),
        currency=day.market.currency,
    )


def _value_at_previous_price(day: BusinessDay, code: str, quantity: int) -> Decimal | None:
    contract_day = day.contracts.get(code)
    if contract_day is None or not quantity:
        return None
    return contract_day.worth(quantity, contract_day.marks.previous.price)
