"""What each account is paid by a day's distributions, as lines that show the working.

These are the lines of `explain`, for the positions of a scratch ledger that a replay has filled.
So every computed dividend and all computed funding is worked out again from the log's events.
"""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date

from ....domain.contracts import parse
from ....domain.facts.cash import FUNDING
from ....domain.valuation.explanation import distribution_lines
from ....domain.valuation.variation import PositionDay
from ....projections.position_scope import Scope
from ....results import DueLine
from ...view.ledger_view import LedgerView
from ...view.valuation import position_days


def lines_of_positions(positions: Iterable[PositionDay], day: date) -> Iterator[DueLine]:
    """Yield a line for each distribution that each of these positions is paid on a day."""
    for position in positions:
        for fields in distribution_lines(position):
            yield DueLine(day, position.account, contract=position.contract, **fields)


def lines_of_underlyings(
    view: LedgerView, first_expiries: Mapping[str, date], day: date
) -> list[DueLine]:
    """Return the lines of some underlyings' contracts, each from a first expiry date on."""
    calendar = view.calendar()
    previous = calendar.before(day)
    with_a_recorded_distribution = {
        paid.contract for paid in view.facts.distributions(previous, day)
    }
    contracts = {
        code
        for underlying, first_expiry in first_expiries.items()
        for code in view.positions.contracts_on(underlying, first_expiry)
        if code in with_a_recorded_distribution or parse(code).is_owed_dividends
    }
    if not contracts:
        return []
    lines = lines_of_positions(position_days(view, Scope(contracts=contracts), previous, day), day)
    # An Ex-date may have been declared a holiday. Only a business day has funding.
    return [line for line in lines if line.type != FUNDING or calendar.is_business_day(day)]
