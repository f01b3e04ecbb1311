"""Rules about contracts that the exchange's prices say will expire before the date in their codes.

A price's `actual_expiry` moves no position. Only an action does: an `early_expiry` with that day as
its last day to trade, or an `expiry_change` to that day. Without one, the old positions would be
carried into whatever is listed under the same codes afterwards, and paid as if nothing had ended.

Once the day has passed, the exchange's files no longer mention it. So every earlier price counts.
"""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from ..actions import Action
from ..actions.kinds import EarlyExpiry, ExpiryChange
from ..contracts import Contract, parse
from ..errors import abbreviate_list
from ..facts.prices import ActualExpiry
from .finding import Finding, make_finding


class UnexplainedExpiry(NamedTuple):
    """Contracts on one underlying that prices say expire early on one day, and no action does."""

    underlying: str
    day: datetime.date
    contracts: Sequence[str]


def unexplained_expiries(
    given: Iterable[ActualExpiry], actions: Collection[Action]
) -> list[UnexplainedExpiry]:
    """Return the early expiries that prices have given and that none of these actions explains.

    An action that is announced explains one. If it is not applied in time, it is overdue instead.
    """
    by_contract = defaultdict(list)
    for actual in given:
        by_contract[actual.contract].append(actual)
    codes_by_underlying_and_day = defaultdict(list)
    for code, of_the_contract in sorted(by_contract.items()):
        contract = parse(code)
        for actual in of_the_contract:
            if actual.day >= contract.expiry or _was_moved(actual, of_the_contract):
                continue
            if not any(_explains(action, contract, actual.day) for action in actions):
                codes_by_underlying_and_day[contract.underlying, actual.day].append(code)
    return [
        UnexplainedExpiry(underlying, day, codes)
        for (underlying, day), codes in sorted(codes_by_underlying_and_day.items())
    ]


def _was_moved(actual: ActualExpiry, of_the_contract: Iterable[ActualExpiry]) -> bool:
    """Tell whether a later price gave another day, before this one had passed."""
    return any(
        actual.last_given_on < other.last_given_on and other.first_given_on <= actual.day
        for other in of_the_contract
    )


def _explains(action: Action, contract: Contract, day: datetime.date) -> bool:
    if isinstance(action, EarlyExpiry):
        return action.covers(contract) and action.ldt == day
    return isinstance(action, ExpiryChange) and action.covers(contract) and action.new_expiry == day


def early_expiry_expected(expiry: UnexplainedExpiry) -> Finding:
    """Advise of held contracts whose early expiry is still to come."""
    return make_finding(
        "early_expiry_expected",
        f"the prices of {abbreviate_list(expiry.contracts, 3)} say that they will expire on "
        f"{expiry.day}, and no action says so.",
        _remedy(expiry),
        frozen_id_parts=[expiry.underlying],
        date=expiry.day,
        underlying=expiry.underlying,
    )


def action_missing(expiry: UnexplainedExpiry, holders: Iterable[str]) -> Finding:
    """Report contracts that were still held at the close of the day on which they expired."""
    return make_finding(
        "action_missing",
        f"the prices of {abbreviate_list(expiry.contracts, 3)} say that they expired on "
        f"{expiry.day}, and no action says so. Their positions are carried on as if they had not.",
        _remedy(expiry),
        frozen_id_parts=[expiry.underlying],
        date=expiry.day,
        underlying=expiry.underlying,
        accounts=holders,
    )


def _remedy(expiry: UnexplainedExpiry) -> str:
    return (
        f"Announce and apply an early_expiry of {expiry.underlying} with ldt = {expiry.day}, "
        "or an expiry_change to that date."
    )
