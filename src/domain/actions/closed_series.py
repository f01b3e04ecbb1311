"""Which series an applied action has closed. A later trade in one is probably on the old terms."""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple

from ..contracts import Contract

# How far ahead contracts are taken to be listed: about 18 months. A contract that nobody held, and
# that expires later than this after its underlying ended, cannot have existed then. It is taken to
# be on a new underlying that has the same code.
_LISTED_AHEAD = timedelta(days=550)


class SeriesEffect(NamedTuple):
    """What one applied action did to a contract, or to that contract's underlying."""

    action_id: str
    ex_date: date
    ends_underlying: bool  # It took all positions off the underlying, as a takeover or merger does.
    starts_underlying: bool  # It moved positions to this underlying from another.
    closed_out: bool  # It closed positions in the contract, for good or into another series.
    reopened: bool  # It reopened positions in the contract.


def closed_by(contract: Contract, latest_first: Iterable[SeriesEffect]) -> SeriesEffect | None:
    """Return the effect of the action that closed a series, or None if the series is still open.

    A series is open again once a later action reopens positions in it. An underlying that ended is
    in use again once a later action moves positions to it.
    """
    underlying_is_in_use = False
    for effect in latest_first:
        if effect.reopened:
            return None
        if effect.starts_underlying:
            underlying_is_in_use = True

        if effect.ends_underlying:
            # This closed every series that was listed then, held or not. All of them are open
            # again if a later action has moved positions back to the underlying.
            was_listed = effect.closed_out or contract.expiry <= effect.ex_date + _LISTED_AHEAD
            if was_listed and not underlying_is_in_use:
                return effect
        elif effect.closed_out:
            return effect
    return None
