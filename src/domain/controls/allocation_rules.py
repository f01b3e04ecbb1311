"""Rules about what an action gave each account, and about the distributions that go with it.

A factor seldom gives a whole number of contracts, so each account's result is rounded. A *given
allocation* is an imported row that says what one holding became, in place of the ledger's rounding.

A *distribution* is an amount for each share that a contract's shorts pay to its longs, such as the
dividend on a CFD. An action whose method is `subtract` takes its payout off the contract's price,
and so pays it without one.
"""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from ..actions import Action
from ..actions.adjustment import Series, quantity_factor
from ..actions.kinds import Payout
from ..actions.lifecycle import Applied
from ..arithmetic import product, rounded
from ..contracts import Contract, parse
from ..facts.allocations import GivenAllocation
from .business_day import BusinessDay, ContractDay, value_of
from .finding import Finding, make_finding

# Allocations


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


# Distributions


def undistributed_dividends(day: BusinessDay) -> Iterator[Finding]:
    """Report a contract that is owed an action's ordinary dividend, and has no distribution."""
    for applied in day.applied:
        action = applied.action
        if not isinstance(action, Payout) or not action.cash_dividend:
            continue
        if action.method == "subtract":  # The adjustment itself passes the dividend on.
            continue
        per_share = product(action.cash_dividend, applied.inputs.fx or 1)
        for contract_day in _held_and_covered(day, action):
            # A negative distribution is a funding charge, and not the dividend.
            is_distributed = any(paid.amount >= 0 for paid in contract_day.marks.distributions)
            if _is_owed_dividends(contract_day.contract) and not is_distributed:
                code = contract_day.contract.code
                yield make_finding(
                    "undistributed_dividend",
                    f"{action.id} has a cash dividend of {action.cash_dividend:f} "
                    f"{action.currency} a share, and {code} has no distribution on {day.date}.",
                    "Import one, with the amount that its terms give.",
                    frozen_id_parts=[action.cash_dividend],
                    date=day.date,
                    contract=code,
                    action=action.id,
                    amount=_total_distributed(contract_day, per_share),
                    currency=day.market.currency,
                )


def _is_owed_dividends(contract: Contract) -> bool:
    """A future's price allows for dividends. A CFD's or a dividend-neutral future's does not."""
    after_the_underlying = contract.code.split()[2:]
    return not contract.strike and ("CFD" in after_the_underlying or "DN" in after_the_underlying)


def implausible_distributions(day: BusinessDay) -> Iterator[Finding]:
    """Report a distribution that is large beside its contract's price, as one in cents would be."""
    for contract_day in day:
        marks = contract_day.marks
        price = marks.previous.price
        if not (marks.distributions and price and any(contract_day.opening)):
            continue
        for distribution in marks.distributions:
            if distribution.amount.copy_abs() > product(price, day.market.tolerance):
                yield make_finding(
                    "implausible_price",
                    f"{distribution} is large beside its price of {price:f}.",
                    "Check its unit, and correct it with import --amend.",
                    frozen_id_parts=(distribution, price),
                    date=day.date,
                    contract=distribution.contract,
                    amount=_total_distributed(contract_day, distribution.amount),
                    currency=day.market.currency,
                )


def distributed_twice(day: BusinessDay) -> Iterator[Finding]:
    """Report a distribution on a day when an action has subtracted its whole amount already."""
    subtracting = [applied.action for applied in day.applied if applied.action.method == "subtract"]
    for action in subtracting:
        for contract_day in _held_and_covered(day, action):
            for distribution in contract_day.marks.distributions:
                if distribution.amount > 0:
                    yield make_finding(
                        "possible_duplicate",
                        f"{action.id} already pays its whole amount, "
                        f"and there is also {distribution}.",
                        "If it counts twice, amend it to 0.",
                        frozen_id_parts=[distribution],
                        date=day.date,
                        contract=distribution.contract,
                        action=action.id,
                        amount=_total_distributed(contract_day, distribution.amount),
                        currency=day.market.currency,
                    )


def _held_and_covered(day: BusinessDay, action: Action) -> Iterator[ContractDay]:
    """Yield the contracts that an action covers, and that were held at the previous close."""
    for contract_day in day:
        if action.covers(contract_day.contract) and any(contract_day.opening):
            yield contract_day


def _total_distributed(contract_day: ContractDay, per_share: Decimal) -> Decimal | None:
    return value_of(max(contract_day.opening), per_share, contract_day.marks.opening_size)
