"""The dialect of SQLite, through Python's own driver."""

from ..dialect import Dialect
from . import expressions  # noqa: F401  # Importing it registers SQLite's SQL for each expression.
from .bulk import SQLiteBulkRows
from .ddl import SQLiteDataDefinition
from .driver import SQLiteDriver
from .durability import SQLiteDurability
from .failures import SQLiteFailureTranslator
from .indexes import SQLiteIndexCare
from .locks import SQLiteLocks
from .transactions import SQLiteTransactionControl

SQLITE = Dialect(
    name="sqlite",
    keeps_rows_in_key_order=True,
    driver=SQLiteDriver(),
    bulk=SQLiteBulkRows(),
    ddl=SQLiteDataDefinition(),
    indexes=SQLiteIndexCare(),
    transactions=SQLiteTransactionControl(),
    locks=SQLiteLocks(),
    durability=SQLiteDurability(),
    failures=SQLiteFailureTranslator(),
)
