"""Finding the contracts whose computed dividends or funding a commit may have changed.

Those amounts are not stored, so there is nothing to restate. Only a closed day needs any work: what
it paid must be compared with what it would pay now. `correct_closed_days` does that for each
contract that is noted here.
"""

from collections.abc import Iterable
from datetime import date

from ...domain.calendar import ONE_DAY
from ...domain.contracts import Contract, parse
from ..view.renamings import with_earlier_underlyings
from .unit_of_work import UnitOfWork


def note_computed_distributions(unit_of_work: UnitOfWork) -> None:
    """Note the contracts that a commit's dividends and rates reach on closed days."""
    changes = unit_of_work.changes
    for underlying, ex_date in changes.dividends:
        if ex_date <= unit_of_work.context.last_closed:
            contracts = _contracts_on(unit_of_work, underlying, ex_date)
            owed = (contract.code for contract in contracts if contract.is_owed_dividends)
            changes.note_repriced(owed, ex_date)
    for rate_name, first_date in changes.rates.items():
        if first_date < unit_of_work.context.last_closed:  # A rate funds only later days.
            changes.note_repriced(_cfds_held_since(unit_of_work, rate_name, first_date), first_date)


def _contracts_on(unit_of_work: UnitOfWork, underlying: str, ex_date: date) -> Iterable[Contract]:
    """Yield the contracts on an underlying, and on any other that actions have moved to it."""
    view = unit_of_work.view
    for name in with_earlier_underlyings(view, [underlying]):
        yield from map(parse, view.positions.contracts_on(name, ex_date))


def _cfds_held_since(unit_of_work: UnitOfWork, rate_name: str, first_date: date) -> list[str]:
    """Return the CFDs that are funded at this rate, and may have been held on or after a date."""
    # A contract is held past its expiry date until `expire` is run.
    first_expiry = min(first_date, unit_of_work.context.expired_through + ONE_DAY)
    codes = unit_of_work.view.positions.contracts_expiring(first_expiry, date.max)
    return [code for code in codes if parse(code).rate_name == rate_name]
