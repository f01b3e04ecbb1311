"""Which series an applied action has closed. A later trade in one is probably on the old terms."""

from collections.abc import Iterable
from typing import NamedTuple

from ..contracts import Contract


class Effect(NamedTuple):
    """What one applied action on a contract's underlying did to that contract."""

    action_id: str
    ends_underlying: bool  # As a takeover, merger or name change does.
    closed_out: bool
    reopened: bool


def closed_by(contract: Contract, latest_first: Iterable[Effect]) -> str | None:
    """The id of the action that closed a series, unless a later one opened it again."""
    for effect in latest_first:
        if effect.ends_underlying:
            return effect.action_id
        if contract.strike is not None and effect.reopened:
            return None
        if contract.strike is not None and effect.closed_out:
            return effect.action_id
    return None
