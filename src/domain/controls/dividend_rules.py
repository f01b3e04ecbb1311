"""Rules that compare what a contract's holders are paid with the cash dividend that they are owed.

A *distribution* is an amount for each share that a contract's shorts pay to its longs. It is either
*recorded* by an operator, or *computed* by the ledger from an action. Only CFDs and
dividend-neutral futures are owed a dividend. An action whose method is `subtract` takes its payout
off the contract's price, and so pays it without a distribution.

To *report* is to give a finding, which is a likely error. To *advise* is to give an advisory, which
is only unusual. Here, `unusual_distribution` is the one code of an advisory.
"""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import combinations

from ..actions.kinds import ByRatio, LotRevision, Payout
from ..actions.lifecycle import Applied
from ..arithmetic import difference, product, total
from ..codes import FindingCode
from ..errors import abbreviate_list
from ..facts.cash import DIVIDEND, FUNDING, Distribution
from ..valuation.dividends import CashDividend, dividends_owed
from .business_day import BusinessDay, ContractDay
from .finding import Finding, make_finding

# What is paid may be this part of the cash dividend. The least leaves room for withholding tax.
_LEAST_PART = Decimal("0.5")
_GREATEST_PART = Decimal("1.25")


def check_dividends(day: BusinessDay) -> Iterator[Finding]:
    """Run each rule about a held contract's dividend that needs no other day's records."""
    for contract_day in day:
        may_be_owed = day.applied and contract_day.contract.is_owed_dividends
        if not (may_be_owed or contract_day.marks.distributions):
            continue
        if not any(contract_day.opening):  # Nobody was long or short at the previous close.
            continue
        yield from _compare_with_terms(day, contract_day)
        yield from _computed_after_new_shares(day, contract_day)
        yield from _subtracted_too(day, contract_day)
        yield from _large_beside_price(day, contract_day)


def _dividend_payments(contract_day: ContractDay) -> list[Distribution | CashDividend]:
    """Return the distributions that may be a dividend: those that are not negative or funding."""
    distributions = contract_day.marks.distributions
    return [paid for paid in distributions if paid.amount >= 0 and paid.type != FUNDING]


def _computed(contract_day: ContractDay) -> list[CashDividend]:
    return [paid for paid in contract_day.marks.distributions if isinstance(paid, CashDividend)]


def _are_alike(one: Decimal, other: Decimal, tolerance: Decimal) -> bool:
    """Tell whether two amounts may be one dividend, rounded or converted in two ways."""
    return difference(one, other).copy_abs() <= product(max(one, other), tolerance)


# What is paid, against the terms


def _compare_with_terms(day: BusinessDay, contract_day: ContractDay) -> Iterator[Finding]:
    owed = dividends_owed(contract_day.contract, day.applied)
    if not owed:
        return
    payments = _dividend_payments(contract_day)
    computed = _computed(contract_day)
    are_all_computed = len(computed) == len(payments)
    if not payments:
        for dividend in owed:
            yield _undistributed(day, contract_day, dividend)
    elif len(computed) > 1 and are_all_computed:
        for first, second in combinations(computed, 2):
            yield _computed_twice(day, contract_day, first, second)
    elif not any(dividend.lacks_fx for dividend in owed):
        yield from _differs(day, contract_day, owed, total(paid.amount for paid in payments))


def _undistributed(day: BusinessDay, contract_day: ContractDay, owed: CashDividend) -> Finding:
    return make_finding(
        "undistributed_dividend",
        f"{owed.action} has a cash dividend of {owed.declared:f} {owed.currency} a share, and "
        f"{owed.contract} has no distribution on {day.date}.",
        "Import one, with the amount that its terms give.",
        frozen_id_parts=[owed.declared],
        date=day.date,
        contract=owed.contract,
        action=owed.action,
        amount=None if owed.lacks_fx else contract_day.total_distributed(owed.amount),
        currency=day.market.currency,
    )


def _may_be_a_payment_of(dividend: Decimal, paid: Decimal) -> bool:
    return product(dividend, _LEAST_PART) <= paid <= product(dividend, _GREATEST_PART)


def _differs(
    day: BusinessDay, contract_day: ContractDay, owed: Sequence[CashDividend], paid: Decimal
) -> Iterator[Finding]:
    """Report a payment that is far from the cash dividend. Advise of one that is less far."""
    tolerance = day.market.tolerance
    # Two actions that give about the same cash dividend are taken to mean one dividend.
    amounts: list[Decimal] = []
    for dividend in owed:
        if not any(_are_alike(dividend.amount, amount, tolerance) for amount in amounts):
            amounts.append(dividend.amount)
    expected = total(amounts)

    code: FindingCode
    # Two payments that are far from the dividend draw only an advisory. One is zero, which is how
    # an operator says that none is to be paid. The other is a foreign dividend that is not
    # converted, which a quanto's terms may call for.
    unconverted = total(dividend.declared for dividend in owed)
    may_be_unconverted = contract_day.contract.is_quanto and _may_be_a_payment_of(unconverted, paid)
    if paid and not (_may_be_a_payment_of(expected, paid) or may_be_unconverted):
        code = "dividend_differs"
    elif difference(paid, expected).copy_abs() > product(expected, tolerance):
        code = "unusual_distribution"
    else:
        return
    action_ids = abbreviate_list(dividend.action for dividend in owed)
    yield make_finding(
        code,
        f"{contract_day.contract.code} is paid {paid:f} a share on {day.date}, and the cash "
        f"dividend of {action_ids} is {expected:f}.",
        "Correct the recorded distribution with import --amend, or cancel it.",
        frozen_id_parts=(paid, expected),
        date=day.date,
        contract=contract_day.contract.code,
        action=owed[0].action,
        amount=contract_day.total_distributed(difference(paid, expected)),
        currency=day.market.currency,
    )


def _computed_twice(
    day: BusinessDay, contract_day: ContractDay, first: CashDividend, second: CashDividend
) -> Finding:
    """Report two actions that pay about the same dividend. Advise of two that pay other amounts."""
    are_alike = _are_alike(first.amount, second.amount, day.market.tolerance)
    return make_finding(
        "dividend_differs" if are_alike else "unusual_distribution",
        f"{first.contract} is paid two dividends on {day.date}: {first.amount:f} a share by "
        f"{first.action}, and {second.amount:f} by {second.action}.",
        "If they are one dividend, reverse and withdraw the action that repeats it, or import a "
        "distribution of the type dividend to take the place of both.",
        frozen_id_parts=(first.action, first.amount, second.amount),
        date=day.date,
        contract=first.contract,
        action=second.action,
        amount=contract_day.total_distributed(second.amount),
        currency=day.market.currency,
    )


def _computed_after_new_shares(day: BusinessDay, contract_day: ContractDay) -> Iterator[Finding]:
    """Advise of a dividend that follows a split or the like, and so may be for each new share."""
    action_ids = [applied.action.id for applied in day.applied]
    for dividend in _computed(contract_day):
        applied_before_the_dividend = day.applied[: action_ids.index(dividend.action)]
        for earlier in applied_before_the_dividend:
            action = earlier.action
            changes_shares = isinstance(action, ByRatio) and not isinstance(action, LotRevision)
            is_covered = action.covers(contract_day.contract)
            if changes_shares and is_covered and earlier.working.factor != 1:
                yield _after_new_shares(day, contract_day, dividend, action.id)


def _after_new_shares(
    day: BusinessDay, contract_day: ContractDay, dividend: CashDividend, earlier_action: str
) -> Finding:
    return make_finding(
        "unusual_distribution",
        f"{dividend} is paid on the shares as they were before {earlier_action}, which has the "
        "same Ex-date.",
        "If it is for each new share, import a distribution with the amount for each old one.",
        frozen_id_parts=(earlier_action, dividend.amount),
        date=day.date,
        contract=dividend.contract,
        action=dividend.action,
        amount=contract_day.total_distributed(dividend.amount),
        currency=day.market.currency,
    )


# Each distribution by itself


def _large_beside_price(day: BusinessDay, contract_day: ContractDay) -> Iterator[Finding]:
    """Report a distribution that is large beside its contract's price, as one in cents would be."""
    price = contract_day.marks.previous.price
    if not price:
        return
    for paid in contract_day.marks.distributions:
        if paid.amount.copy_abs() <= product(price, day.market.tolerance):
            continue
        is_recorded = isinstance(paid, Distribution)
        how_to_correct = "it with import --amend" if is_recorded else "the action's terms or --fx"
        yield make_finding(
            "implausible_price",
            f"{paid} is large beside its price of {price:f}.",
            f"Check its unit, and correct {how_to_correct}.",
            frozen_id_parts=(*_id_parts(paid), price),
            date=day.date,
            contract=paid.contract,
            amount=contract_day.total_distributed(paid.amount),
            currency=day.market.currency,
        )


def _subtracted_too(day: BusinessDay, contract_day: ContractDay) -> Iterator[Finding]:
    """Report a distribution on a day when an action has subtracted its whole amount already."""
    for applied in day.applied:
        action = applied.action
        if action.method != "subtract" or not action.covers(contract_day.contract):
            continue
        for paid in contract_day.marks.distributions:
            if not _may_repeat_subtraction(paid, applied, day.market.tolerance):
                continue
            is_recorded = isinstance(paid, Distribution)
            remedy = "amend it to 0" if is_recorded else "reverse and withdraw that action"
            yield make_finding(
                "possible_duplicate",
                f"{action.id} already pays its whole amount, and there is also {paid}.",
                f"If it counts twice, {remedy}.",
                frozen_id_parts=_id_parts(paid),
                date=day.date,
                contract=paid.contract,
                action=action.id,
                amount=contract_day.total_distributed(paid.amount),
                currency=day.market.currency,
            )


def _may_repeat_subtraction(
    paid: Distribution | CashDividend, subtracting: Applied, tolerance: Decimal
) -> bool:
    """Tell whether a distribution may pay again what an action has taken off the price."""
    action = subtracting.action
    if isinstance(paid, Distribution) or not isinstance(action, Payout):
        return paid.amount > 0
    # `paid` is computed from another action. It is a separate payment only if the subtracting
    # action includes no cash dividend, and its payout is of a different amount.
    payout = product(action.payout(), subtracting.inputs.fx or 1)
    return bool(action.cash_dividend) or _are_alike(paid.amount, payout, tolerance)


def _id_parts(paid: Distribution | CashDividend) -> Sequence[Distribution | str | Decimal]:
    return [paid] if isinstance(paid, Distribution) else [paid.action, paid.amount]


# A dividend on another day


def left_on_earlier_ex_date(
    day: BusinessDay, applied: Applied, recorded_then: Iterable[Distribution]
) -> Iterator[Finding]:
    """Report a dividend that is recorded on an action's former Ex-date, and is paid again now.

    Args:
        day: The action's present Ex-date.
        recorded_then: The distributions on the Ex-dates that its terms used to have.
    """
    for recorded in recorded_then:
        contract_day = day.contracts.get(recorded.contract)
        if recorded.type != DIVIDEND or recorded.amount <= 0 or contract_day is None:
            continue
        is_covered = applied.action.covers(contract_day.contract)
        is_paid_now = any(paid.amount for paid in _dividend_payments(contract_day))
        if is_covered and is_paid_now and any(contract_day.opening):
            yield make_finding(
                "dividend_differs",
                f"{recorded} is on an Ex-date that {applied.action.id} used to have, and another "
                f"dividend is paid on {day.date}.",
                f'To take the first back, run: cancel "{recorded.id}" --reason TEXT.',
                frozen_id_parts=[recorded],
                date=day.date,
                contract=recorded.contract,
                action=applied.action.id,
                amount=contract_day.total_distributed(recorded.amount),
                currency=day.market.currency,
            )
