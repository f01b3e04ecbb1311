"""An event-sourced position ledger for listed equity derivatives.

Result types are in `exdate.results`, and the feed's event types in `exdate.events`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .domain.errors import DamageError, ExdateError, StorageError

if TYPE_CHECKING:
    from .adapters.files.uploads import Upload
    from .adapters.notices.reader import read_action, read_actions
    from .domain.actions import Action
    from .domain.contracts import Contract
    from .domain.corrections.commands import Amend, Cancel
    from .domain.facts.abandonments import Abandonment
    from .domain.facts.allocations import GivenAllocation
    from .domain.facts.cash import Cash, Distribution
    from .domain.facts.memberships import Membership
    from .domain.facts.prices import Price
    from .domain.facts.rates import Rate
    from .domain.positions.entries import Balance, Exercise, Trade, Transfer
    from .ledger.audit.following import LedgerApplication
    from .ledger.ledger import Ledger

    __version__: str
else:  # Loaded on first use, so that `exdate --help` loads no database library.

    def __getattr__(name: str) -> object:
        if name == "__version__":  # pyproject.toml gives it to the installed distribution.
            return import_module("importlib.metadata").version("exdate")
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_MODULES[name], __name__), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__, "__version__"})


_MODULES = {
    "Abandonment": ".domain.facts.abandonments",
    "Action": ".domain.actions",
    "Amend": ".domain.corrections.commands",
    "Balance": ".domain.positions.entries",
    "Cancel": ".domain.corrections.commands",
    "Cash": ".domain.facts.cash",
    "Contract": ".domain.contracts",
    "Distribution": ".domain.facts.cash",
    "Exercise": ".domain.positions.entries",
    "GivenAllocation": ".domain.facts.allocations",
    "Ledger": ".ledger.ledger",
    "LedgerApplication": ".ledger.audit.following",
    "Membership": ".domain.facts.memberships",
    "Price": ".domain.facts.prices",
    "Rate": ".domain.facts.rates",
    "Trade": ".domain.positions.entries",
    "Transfer": ".domain.positions.entries",
    "Upload": ".adapters.files.uploads",
    "read_action": ".adapters.notices.reader",
    "read_actions": ".adapters.notices.reader",
}

__all__ = [
    "Abandonment",
    "Action",
    "Amend",
    "Balance",
    "Cancel",
    "Cash",
    "Contract",
    "DamageError",
    "Distribution",
    "ExdateError",
    "Exercise",
    "GivenAllocation",
    "Ledger",
    "LedgerApplication",
    "Membership",
    "Price",
    "Rate",
    "StorageError",
    "Trade",
    "Transfer",
    "Upload",
    "read_action",
    "read_actions",
]
