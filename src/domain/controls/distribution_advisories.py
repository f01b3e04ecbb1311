"""Advisories about recorded distributions that seem misplaced, and about a CFD's funding.

Each has the code `unusual_distribution`. Those that compare a dividend with an action's terms are
in `dividend_rules`.
"""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from ..actions.lifecycle import Applied
from ..arithmetic import product, total
from ..contracts import parse
from ..errors import LedgerWarning
from ..facts.cash import DIVIDEND, FUNDING, Distribution
from ..facts.rates import Rate
from ..facts.versioning import Fact
from ..valuation.dividends import dividends_owed
from .business_day import BusinessDay, ContractDay
from .finding import Finding, make_finding

NEARBY = datetime.timedelta(days=5)
"""A dividend that is recorded this near to an Ex-date may be meant for it."""

# In percent a year. The lowest is set to catch a rate that is typed as a fraction: 0.073 for 7.3%.
_LOWEST_USUAL_RATE = Decimal("0.25")
_HIGHEST_USUAL_RATE = 30
# A fraction of the price, which comes to about 180% a year. Funding that is typed in cents is a
# hundred times too large, and so is over this whenever the true rate is above about 1.8%.
_MOST_FUNDING_A_DAY = Decimal("0.005")


def warn_of_unusual_facts(facts: Iterable[Fact]) -> Iterator[LedgerWarning]:
    """Warn, as they are recorded, of the first unusual distribution and the first unusual rate."""
    doubts_by_kind = defaultdict(list)
    for fact in facts:
        if isinstance(fact, Distribution) and (doubt := _doubt_about_contract(fact)):
            doubts_by_kind[fact.kind].append(doubt)
        if isinstance(fact, Rate) and (doubt := _doubt_about_rate(fact.name, fact.date, fact.rate)):
            doubts_by_kind[fact.kind].append(doubt)
    for first, *others in doubts_by_kind.values():
        more = f" There are {len(others):,} more like it." if others else ""
        yield LedgerWarning(f"{first}{more}", "unusual_distribution")


def _how_to_cancel(distribution: Distribution) -> str:
    return f'To take it back, run: cancel "{distribution.id}" --reason TEXT.'


def _doubt_about_contract(distribution: Distribution) -> str | None:
    """Return a sentence that says why a distribution's contract is an unlikely one, if it is."""
    if not distribution.amount or parse(distribution.contract).is_owed_dividends:
        return None
    return f"{distribution} is on a contract that is neither a CFD nor a dividend-neutral future."


def on_unlikely_contract(day: BusinessDay, contract_day: ContractDay) -> Iterator[Finding]:
    """Advise of a distribution on a plain future or an option, whose price allows for dividends."""
    for distribution in _recorded(contract_day):
        if doubt := _doubt_about_contract(distribution):
            yield make_finding(
                "unusual_distribution",
                doubt,
                _how_to_cancel(distribution),
                frozen_id_parts=[distribution],
                date=day.date,
                contract=distribution.contract,
                amount=contract_day.total_distributed(distribution.amount),
                currency=day.market.currency,
            )


def paid_to_nobody(
    day: datetime.date, on_unheld_contracts: Iterable[Distribution]
) -> Iterator[Finding]:
    """Advise of a dividend on a contract that nobody held, which may be meant for another.

    Funding is passed over, because a file may well give it for every CFD that is listed.
    """
    for distribution in on_unheld_contracts:
        if distribution.amount and distribution.type != FUNDING:
            yield make_finding(
                "unusual_distribution",
                f"{distribution} is paid to nobody, as none was held at the close before.",
                f"Check its contract and date. {_how_to_cancel(distribution)}",
                frozen_id_parts=[distribution],
                date=day,
                contract=distribution.contract,
            )


def beside_an_ex_date(
    day: BusinessDay, contract_day: ContractDay, actions_nearby: Sequence[Applied]
) -> Iterator[Finding]:
    """Advise of a recorded dividend that is a few days from an Ex-date, and on none.

    It does not take precedence over the dividend of that Ex-date, so both may be paid.
    """
    if dividends_owed(contract_day.contract, day.applied):
        return
    recorded = [paid for paid in _recorded(contract_day) if paid.type == DIVIDEND and paid.amount]
    for owed in dividends_owed(contract_day.contract, actions_nearby):
        for distribution in recorded:
            yield make_finding(
                "unusual_distribution",
                f"{distribution} may be the dividend of {owed.action}, whose Ex-date is "
                f"{owed.date}.",
                _how_to_cancel(distribution),
                frozen_id_parts=[distribution],
                date=day.date,
                contract=distribution.contract,
                action=owed.action,
                amount=contract_day.total_distributed(distribution.amount),
                currency=day.market.currency,
            )


def _recorded(contract_day: ContractDay) -> list[Distribution]:
    return [paid for paid in contract_day.marks.distributions if isinstance(paid, Distribution)]


def _have_the_same_sign(one: Decimal, other: Decimal) -> bool:
    return product(one, other) > 0


# Funding


def funding_changed(
    day: BusinessDay, cfd: ContractDay, recorded_before: Sequence[Distribution]
) -> Iterator[Finding]:
    """Advise of a CFD whose recorded funding has stopped, or has changed its sign.

    `recorded_before` has the CFD's distributions of the previous business day.
    """
    before = total(paid.amount for paid in recorded_before if paid.type == FUNDING)
    recorded_today = [paid.amount for paid in _recorded(cfd) if paid.type == FUNDING]
    computed = cfd.marks.funding
    today = total([*recorded_today, computed.amount if computed else None])
    if before and not (recorded_today or computed):
        change = "none"
    elif product(before, today) < 0:
        change = f"{today:f}, with the other sign,"
    else:
        return
    yield make_finding(
        "unusual_distribution",
        f"{cfd.contract.code} had funding of {before:f} a share on {day.previous}, and has "
        f"{change} on {day.date}.",
        "Import or correct it. Funding that longs pay is negative.",
        frozen_id_parts=(FUNDING, before, today),
        date=day.date,
        contract=cfd.contract.code,
        amount=cfd.total_distributed(today or before),
        currency=day.market.currency,
    )


def large_funding(day: BusinessDay, cfd: ContractDay) -> Iterator[Finding]:
    """Advise of recorded funding that no rate would give, as one that is typed in cents."""
    price = cfd.marks.previous.price
    if not price:
        return
    calendar_days = (day.date - day.previous).days
    most = product(price, _MOST_FUNDING_A_DAY, calendar_days)
    for funding in _recorded(cfd):
        if funding.type == FUNDING and funding.amount.copy_abs() > most:
            yield make_finding(
                "unusual_distribution",
                f"{funding} is large beside its price of {price:f}. Is it in cents?",
                "Correct it with import --amend.",
                frozen_id_parts=(funding, price),
                date=day.date,
                contract=funding.contract,
                amount=cfd.total_distributed(funding.amount),
                currency=day.market.currency,
            )


def funded_twice(day: BusinessDay, cfd: ContractDay) -> Iterator[Finding]:
    """Advise of a distribution that may be the computed funding, recorded under another type."""
    funding = cfd.marks.funding
    if funding is None or funding.amount is None:
        return
    for distribution in _recorded(cfd):
        if _have_the_same_sign(distribution.amount, funding.amount):
            yield make_finding(
                "unusual_distribution",
                f"{distribution} may be the same payment as its computed funding of "
                f"{funding.amount:f}, and both are paid.",
                f"{_how_to_cancel(distribution)} Under the type funding, it would replace that.",
                frozen_id_parts=(distribution, funding.amount),
                date=day.date,
                contract=distribution.contract,
                amount=cfd.total_distributed(distribution.amount),
                currency=day.market.currency,
            )


def _doubt_about_rate(name: str, day: datetime.date, rate: Decimal) -> str | None:
    """Return a sentence that says why a rate seems to be in another unit, if it does."""
    if 0 < rate < _LOWEST_USUAL_RATE or rate.copy_abs() > _HIGHEST_USUAL_RATE:
        return f"the {name} rate on {day} is {rate:f}% a year. A rate of 7.3% is given as 7.3."
    return None


def unusual_rate(day: BusinessDay, cfd: ContractDay) -> Iterator[Finding]:
    """Advise of funding at a rate that seems mistyped. All the rate's CFDs give the same id."""
    funding = cfd.marks.funding
    if funding is None or funding.rate is None:
        return
    if doubt := _doubt_about_rate(funding.rate_name, funding.previous, funding.rate):
        yield make_finding(
            "unusual_distribution",
            doubt,
            "Correct it with import --amend.",
            frozen_id_parts=(funding.rate_name, funding.rate),
            date=day.date,
            underlying=cfd.contract.underlying,
        )
