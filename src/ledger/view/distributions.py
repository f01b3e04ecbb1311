"""Loading what a day pays to the holders of each contract, apart from variation.

That is the recorded distributions, and the dividends and funding that the ledger computes. The
computed ones are in no table: they follow from the applied actions, the rates and the prices.
Throughout, `previous` is the business day before `day`.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import date

from ...domain.actions.lifecycle import Applied
from ...domain.contracts import parse
from ...domain.facts.cash import FUNDING, Distribution
from ...domain.valuation.dividends import (
    CashDividend,
    computed_dividends,
    computes_its_dividend,
    dividend_to_distribute,
)
from ...domain.valuation.funding import Funding
from ...domain.valuation.variation import Mark
from ...projections.actions import ActionRow
from .ledger_view import LedgerView

RecordedByContract = Mapping[str, Sequence[Distribution]]


def recorded_distributions(view: LedgerView, previous: date, day: date) -> RecordedByContract:
    """Return the recorded distributions that a business day pays, by contract."""
    by_contract = defaultdict(list)
    for distribution in view.facts.distributions(previous, day):
        by_contract[distribution.contract].append(distribution)
    return dict(by_contract)


def with_computed_dividends(
    view: LedgerView,
    contracts: Collection[str],
    days_actions: Mapping[ActionRow, Applied],
    recorded: RecordedByContract,
) -> Mapping[str, Sequence[Distribution | CashDividend]]:
    """Return the recorded distributions by contract, with the computed dividends after them."""
    computing = {
        row.id
        for row, applied in days_actions.items()
        if dividend_to_distribute(applied.action)
        and computes_its_dividend(applied.action, view.at(row.commit).market())
    }
    if not computing:
        return recorded
    in_effective_order = list(days_actions.values())
    distributions: dict[str, list[Distribution | CashDividend]] = {}
    for code in contracts:
        own_recorded = recorded.get(code, ())
        computed = computed_dividends(parse(code), in_effective_order, computing, own_recorded)
        distributions[code] = [*own_recorded, *computed]
    return distributions


def computed_funding(
    view: LedgerView,
    previous_marks: Mapping[str, Mark],
    previous: date,
    day: date,
    recorded: RecordedByContract,
    day_count: int,
) -> dict[str, Funding]:
    """Return the funding of each CFD among the contracts of `previous_marks` that has any.

    A CFD has it from the business day after its rate's first row. A recorded distribution of the
    type "funding" takes precedence.
    """
    if previous == day:  # The caller wants only one day's prices and sizes.
        return {}
    cfds_by_rate_name = defaultdict(list)
    for code in previous_marks:
        # Most contracts are passed over by the quick search for the word.
        if " CFD " in code and (rate_name := parse(code).rate_name):
            cfds_by_rate_name[rate_name].append(code)

    funding = {}
    for rate_name, cfds in cfds_by_rate_name.items():
        if not view.facts.has_rate_before(rate_name, day):
            continue
        rate = view.facts.rate_on(rate_name, previous)
        for code in cfds:
            if all(distribution.type != FUNDING for distribution in recorded.get(code, ())):
                price = previous_marks[code].price
                funding[code] = Funding(day, previous, price, rate_name, rate, day_count)
    return funding
