"""The settings in force for a day, and the controls that were loosened since the previous close."""

from collections.abc import Sequence
from typing import NamedTuple

from .....domain.governance.settings import MARKET, MarketConfigured, loosened_settings
from .....domain.market import DEFAULT_MARKET, Market
from .....presentation.cells import cell_text
from .....results import LoosenedControl
from .day_log import DayLog


class SettingsChoice(NamedTuple):
    """One `MarketConfigured` event, with its place in the log."""

    row_id: int
    commit_number: int
    market: Market


def choices_up_to_the_close(day_log: DayLog) -> list[SettingsChoice]:
    """Return each choice of settings, oldest first. An open day's go up to the replay's commit."""
    own_close = day_log.closes.own
    choices = []
    for row in day_log.commits.rows(MARKET):
        if own_close is None or row.id < own_close.row_id:
            commit_number, event = day_log.commits.committed(row)
            if isinstance(event, MarketConfigured):
                choices.append(SettingsChoice(row.id, commit_number, event.market))
    return choices


def settings_in_force(choices: Sequence[SettingsChoice]) -> Market:
    return choices[-1].market if choices else DEFAULT_MARKET


def loosened_controls(
    day_log: DayLog, choices: Sequence[SettingsChoice]
) -> tuple[LoosenedControl, ...]:
    """Return each loosening since the previous close, even one that was soon taken back."""
    loosened = []
    old = DEFAULT_MARKET
    for row_id, commit_number, new in choices:
        # A ledger's first commit chooses its settings. There was no control yet to loosen.
        if commit_number > 1 and row_id in day_log.ids_since_previous_close:
            loosened += [
                LoosenedControl(
                    **day_log.authorship(commit_number),
                    setting=key,
                    old=cell_text(getattr(old, key)),
                    new=cell_text(getattr(new, key)),
                )
                for key in loosened_settings(old, new)
            ]
        old = new
    return tuple(loosened)
