"""Beginning and ending transactions, on exdate's own connections or on the host's.

These are the single steps. `adapters/store/transactions.py` puts them in an order that is safe
against an interrupt.
"""

from abc import ABC, abstractmethod
from typing import Any

from .driver import Cursor


class TransactionControl(ABC):
    """Begins, inspects and ends a database's transactions."""

    @abstractmethod
    def is_open(self, connection: Any) -> bool:
        """Return whether the connection is inside a transaction."""

    def is_aborted(self, connection: Any) -> bool:
        """Return whether the transaction has failed, and so accepts nothing but a rollback."""
        return False

    @abstractmethod
    def autocommits(self, connection: Any) -> bool:
        """Return whether a statement outside a transaction is committed at once."""

    @abstractmethod
    def begin(self, cursor: Cursor, *, write: bool, stays_open: bool) -> None:
        """Begin a transaction. With `stays_open`, the host will go on using it, and end it."""

    @abstractmethod
    def commit(self, cursor: Cursor, *, has_written: bool) -> None:
        """Commit. Raises `Failed` if it cannot be known that a write is safely stored."""

    @abstractmethod
    def rollback(self, cursor: Cursor) -> None:
        """Roll the whole transaction back."""

    def finish_interrupted_statement(self, connection: Any) -> None:
        """End any statement that an exception broke off, so that a rollback can be sent."""
        return

    @abstractmethod
    def abandon(self, connection: Any) -> None:
        """Close a connection whose transaction cannot be rolled back."""
