"""The settings in force for a day, and the controls that were loosened since the previous close."""

from .....domain.governance.settings import MARKET, MarketConfigured, loosened_settings
from .....domain.market import DEFAULT_MARKET, Market
from .....presentation.cells import cell_text
from .....results import LoosenedControl
from .day_log import DayLog


def settings_in_force(day_log: DayLog) -> Market:
    """Return the settings at the day's close, or at the replay's commit if the day is open."""
    changes = _changes_up_to_the_close(day_log)
    return changes[-1][-1] if changes else DEFAULT_MARKET


def loosened_controls(day_log: DayLog) -> tuple[LoosenedControl, ...]:
    """Return each loosening since the previous close, even if it was tightened again in time."""
    loosened = []
    old = DEFAULT_MARKET
    for row_id, commit_number, new in _changes_up_to_the_close(day_log):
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


def _changes_up_to_the_close(day_log: DayLog) -> list[tuple[int, int, Market]]:
    """Return each choice of settings, oldest first, after its row's id and its commit's number."""
    own_close = day_log.closes.own
    changes = []
    for row in day_log.commits.rows(MARKET):
        if own_close is None or row.id < own_close.row_id:
            commit_number, event = day_log.commits.committed(row)
            if isinstance(event, MarketConfigured):
                changes.append((row.id, commit_number, event.market))
    return changes
