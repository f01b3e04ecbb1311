"""The `Ledger`: every use case, each in one transaction."""

from collections.abc import Callable
from datetime import UTC, datetime
from typing import Self

from ..adapters.store.database import Database
from ..adapters.store.target import Target
from .methods.approvals import Approvals
from .methods.audit import Audit
from .methods.queries import Queries
from .methods.questions import Questions
from .methods.reconciling import Reconciling
from .methods.writes import Writes


class Ledger(Approvals, Writes, Queries, Questions, Reconciling, Audit):
    """A position ledger. It keeps no state between calls, so threads can share one."""

    @classmethod
    def open(
        cls,
        target: Target,
        *,
        actor: str | None = None,
        timeout: float = 30,
        create: bool = True,
        clock: Callable[[], datetime] = lambda: datetime.now(UTC),
    ) -> Self:
        """Open a SQLite path, a URL, or the host's SQLAlchemy Engine or Connection, or psycopg one.

        On a connection, writes join the host's transaction, and the host commits them.
        The first write creates the ledger, and until then it reads as empty; with `create`
        false, a missing ledger is refused instead. `timeout` bounds a wait for the database.
        """
        return cls(Database(target, timeout=timeout, create=create), actor, clock)

    def close(self) -> None:
        """Close our own connections. A host's stay open."""
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
