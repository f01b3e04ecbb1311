"""The scheduled jobs: the Ex-date's adjustment in the morning, and the close in the evening.

These jobs write nothing of the host's. So they take a ledger that was opened on the Engine, where
exdate commits each write by itself. A job that was interrupted can simply be run again.
"""

import datetime
from collections.abc import Iterable
from decimal import Decimal

from exdate import Action, Ledger, Price
from exdate.results import Receipt


def run_ex_date(ledger: Ledger, action: Action, closing_price: Decimal) -> list[Receipt]:
    """Adjust every position for a corporate action, and return the receipts.

    Args:
        ledger: The ledger.
        action: The action's terms.
        closing_price: The share's closing price on the last day to trade.
    """
    announcement = ledger.announce(action)
    application = ledger.apply(action.id, close=closing_price)
    return [announcement, application]


def run_close(ledger: Ledger, day: datetime.date, prices: Iterable[Price]) -> list[Receipt]:
    """Record a day's settlement prices, make its dues final, and return the receipts.

    Raises:
        ExdateError: `open_findings` if a control stops the close, such as for a missing price.
    """
    recording = ledger.record(prices)
    close = ledger.close_day(day)
    return [recording, close]
