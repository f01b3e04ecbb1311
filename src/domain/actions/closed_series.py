"""Which series an applied action has closed. A later trade in one is probably on the old terms."""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple

from ..contracts import Contract

_LISTED_AHEAD = timedelta(days=550)  # A contract that expires later is on a code in use again.


class SeriesEffect(NamedTuple):
    """What one applied action, on a contract's underlying or into it, did to that contract."""

    action_id: str
    ex_date: date
    ends_underlying: bool  # As a takeover, merger or name change does.
    starts_underlying: bool  # It brings positions here from another.
    closed_out: bool  # Into another series, or for good.
    reopened: bool


def closed_by(contract: Contract, latest_first: Iterable[SeriesEffect]) -> SeriesEffect | None:
    """The action that closed a series, unless a later one opened it again."""
    is_in_use = False
    for effect in latest_first:
        if effect.reopened:
            return None
        is_in_use |= effect.starts_underlying
        if effect.ends_underlying and not is_in_use:
            if effect.closed_out or contract.expiry <= effect.ex_date + _LISTED_AHEAD:
                return effect
        elif effect.closed_out and not effect.ends_underlying:
            return effect
    return None
