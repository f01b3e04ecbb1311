"""An action that is due and not applied leaves positions on their old terms. Answers say so."""

from collections.abc import Iterable, Iterator
from datetime import date

from ..adapters.store.log import Log
from ..domain.calendar import ONE_DAY, business_date
from ..domain.contracts import parse
from ..projections import actions, holdings
from ..projections.holdings import Scope


def unapplied(log: Log, known: int, as_of: date | None, contracts: Iterable[str]) -> Iterator[str]:
    """A warning for each such action that would have adjusted one of these contracts."""
    shown = [parse(code) for code in set(contracts)]
    for action in actions.listed(log.session, known, {contract.underlying for contract in shown}):
        if action.is_applied or action.ex_date > (as_of or business_date(log.seal(known).time)):
            continue
        codes = [
            c.code
            for c in shown
            if c.underlying == action.underlying and c.expiry >= action.ex_date
        ]
        if holdings.held(log.session, Scope(contracts=codes), action.ex_date - ONE_DAY, known):
            yield (
                f"{action.id} had its Ex-date on {action.ex_date} and is not applied, so "
                f"positions in {action.underlying} are not adjusted for it."
            )
