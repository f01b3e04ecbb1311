"""A record of the dividends and funding that the ledger computed for a closed day.

Valuation never reads this record. It works them out anew, from the actions, rates and prices. The
record is for other tools, which cannot do that: it puts the computed distributions into the
published data model, beside the recorded ones.

A close lists the day's amounts. A later change to that day lists only those that it alters.
"""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from ..arithmetic import total
from ..json_form import JsonForm
from .dividends import CashDividend
from .variation import Marks


@dataclass(frozen=True, slots=True)
class ComputedDistribution(JsonForm):
    """The dividend or funding that the ledger computed for one contract on one closed day.

    Attributes:
        date: The business day on which it is paid.
        contract: The contract's code at the close before.
        type: "dividend" or "funding". Two dividends on one day are added up.
        amount: Money for each unit of the underlying. Positive is paid to the longs.
        removed: Whether it is no longer computed, or can no longer be for want of a price or a
            rate. `amount` is then what it last was.
    """

    date: datetime.date
    contract: str
    type: str
    amount: Decimal
    removed: bool = False


def computed_in(marks_of_held: Mapping[str, Marks]) -> Iterator[ComputedDistribution]:
    """Yield a day's computed distributions, given the marks of the contracts held at its start."""
    for contract, marks in marks_of_held.items():
        amounts = defaultdict(list)
        for distribution in marks.distributions:
            if isinstance(distribution, CashDividend):
                amounts[distribution.type].append(distribution.amount)
        if marks.funding and marks.funding.amount is not None:
            amounts[marks.funding.type].append(marks.funding.amount)
        for type, parts in amounts.items():
            yield ComputedDistribution(marks.today.date, contract, type, total(parts))


def changes_to_record(
    recorded: Iterable[ComputedDistribution], now: Iterable[ComputedDistribution]
) -> list[ComputedDistribution]:
    """Return what must be added to the record of one day, for it to say what is computed now."""
    old = {(item.contract, item.type): item for item in recorded}
    new = {(item.contract, item.type): item for item in now}
    changes = []
    for key in sorted(old.keys() | new.keys()):
        if key not in new:
            changes.append(replace(old[key], removed=True))
        elif new[key] != old.get(key):
            changes.append(new[key])
    return changes
