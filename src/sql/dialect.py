"""A database's dialect: one part for each job that the two databases do differently."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sqlalchemy as sa

from .bulk import BulkRows
from .ddl import DataDefinition
from .driver import Driver
from .durability import Durability
from .failures import FailureTranslator
from .indexes import IndexCare
from .locks import Locks
from .transactions import TransactionControl


# A dialect is in the cache key of every compiled statement. `eq=False` keeps its hash cheap.
@dataclass(frozen=True, eq=False, kw_only=True)
class Dialect:
    """All that is particular to one database. There are two: `SQLITE` and `POSTGRESQL`."""

    name: str  # SQLAlchemy's name for the database.
    keeps_rows_in_key_order: bool  # A table is stored sorted by its primary key.
    driver: Driver
    bulk: BulkRows
    ddl: DataDefinition
    indexes: IndexCare
    transactions: TransactionControl
    locks: Locks
    durability: Durability
    failures: FailureTranslator

    @cached_property
    def compiler(self) -> sa.Dialect:
        """SQLAlchemy's own dialect, which turns Core statements into this database's SQL."""
        compiler_class: Any = sa.make_url(f"{self.name}+{self.driver.name}://").get_dialect()
        compiler: sa.Dialect = compiler_class(paramstyle=self.driver.paramstyle)
        # Parameters are not cast to their types, because a cast with COLLATE is not valid
        # everywhere.
        compiler.bind_typing = sa.engine.BindTyping.NONE
        return compiler
