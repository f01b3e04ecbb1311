"""The early expiries that prices have told of, and that no action explains.

`domain.controls.early_expiry_rules` has the rules. This loads what they need.
"""

from collections.abc import Collection, Iterable, Iterator
from datetime import date

from ...domain.actions import Action
from ...domain.actions.kinds import EarlyExpiry
from ...domain.contracts import parse
from ...domain.controls import early_expiry_rules
from ...domain.controls.finding import Finding, as_warning
from ...domain.errors import LedgerWarning
from ...projections.position_scope import Scope
from .ledger_view import LedgerView
from .position_source import PositionSource, StoredPositions


def check_actual_expiries(
    view: LedgerView, positions: PositionSource, contracts: Collection[str], day: date
) -> Iterator[Finding]:
    """Report those of some contracts whose prices, up to a day, say that they expire early.

    Before the expiry that is an advisory. From its day on, it is a finding for the contracts that
    were still held at that day's close. A position that was opened later is in a new contract.
    """
    given = view.prices.actual_expiries(contracts, day)
    if not given:
        return
    underlyings = {parse(actual.contract).underlying for actual in given}
    actions = [view.action(row).action for row in view.actions.listed(underlyings)]
    for expiry in early_expiry_rules.unexplained_expiries(given, actions):
        held = positions.held(Scope(contracts=expiry.contracts), min(day, expiry.day))
        of_those_held = expiry._replace(contracts=sorted({code for _, code, _ in held}))
        if held and expiry.day <= day:
            holders = (account for account, _, _ in held)
            yield early_expiry_rules.action_missing(of_those_held, holders)
        elif held:
            yield early_expiry_rules.early_expiry_expected(of_those_held)
        elif day < expiry.day and _expires_on(day, expiry.underlying, actions):
            # Nothing is held only because an action ends it sooner than the prices say.
            yield early_expiry_rules.early_expiry_expected(expiry)


def _expires_on(day: date, underlying: str, actions: Iterable[Action]) -> bool:
    return any(
        isinstance(action, EarlyExpiry) and (action.underlying, action.ldt) == (underlying, day)
        for action in actions
    )


def warn_of_missing_actions(
    view: LedgerView, contracts: Collection[str], day: date
) -> Iterator[LedgerWarning]:
    """Warn that an answer shows contracts which have expired early, unless that is acknowledged."""
    for finding in check_actual_expiries(view, StoredPositions(view), contracts, day):
        if finding.code == "action_missing":
            acknowledgement = view.controls.acknowledgements([finding.id]).get(finding.id)
            # An acknowledgement that was withdrawn has no commit.
            if not (acknowledgement and acknowledgement.commit):
                yield as_warning(finding)
