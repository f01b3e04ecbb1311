"""An event-sourced position ledger for listed equity derivatives.

Result types are in `exdate.results`, and the feed's event types in `exdate.events`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .domain.errors import DamageError, ExdateError, StorageError

if TYPE_CHECKING:
    from .adapters.notices.reader import read_action
    from .domain.actions import Action
    from .domain.advices import Abandonment, Cash, Distribution, GivenAllocation
    from .domain.corrections import Amend, Cancel
    from .domain.entries import Balance, Exercise, Trade, Transfer
    from .domain.registers import Membership, Price
    from .ledger.following import LedgerApplication
    from .ledger.ledger import Ledger
else:  # Loaded on first use, so that `exdate --help` loads no database library.

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_MODULES[name], __name__), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


_MODULES = {
    **dict.fromkeys(("Abandonment", "Cash", "Distribution", "GivenAllocation"), ".domain.advices"),
    "Action": ".domain.actions",
    "Amend": ".domain.corrections",
    "Cancel": ".domain.corrections",
    "Balance": ".domain.entries",
    "Exercise": ".domain.entries",
    "Ledger": ".ledger.ledger",
    "LedgerApplication": ".ledger.following",
    "Membership": ".domain.registers",
    "Price": ".domain.registers",
    "Trade": ".domain.entries",
    "Transfer": ".domain.entries",
    "read_action": ".adapters.notices.reader",
}

__all__ = [
    "Abandonment",
    "Action",
    "Amend",
    "Balance",
    "Cancel",
    "Cash",
    "DamageError",
    "Distribution",
    "ExdateError",
    "Exercise",
    "GivenAllocation",
    "Ledger",
    "LedgerApplication",
    "Membership",
    "Price",
    "StorageError",
    "Trade",
    "Transfer",
    "read_action",
]
