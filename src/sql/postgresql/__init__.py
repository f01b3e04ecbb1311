"""The dialect of PostgreSQL, through psycopg 3.

psycopg is optional. Only `connections` and `cursors` import it as they load, and the other modules
import those two at the moment that they need them.
"""

from ..dialect import Dialect
from . import expressions  # noqa: F401  # Importing it registers the SQL for each expression.
from .bulk import PostgreSQLBulkRows
from .ddl import PostgreSQLDataDefinition
from .driver import PostgreSQLDriver
from .durability import PostgreSQLDurability
from .failures import PostgreSQLFailureTranslator
from .indexes import PostgreSQLIndexCare
from .locks import PostgreSQLLocks
from .transactions import PostgreSQLTransactionControl

POSTGRESQL = Dialect(
    name="postgresql",
    keeps_rows_in_key_order=False,
    driver=PostgreSQLDriver(),
    bulk=PostgreSQLBulkRows(),
    ddl=PostgreSQLDataDefinition(),
    indexes=PostgreSQLIndexCare(),
    transactions=PostgreSQLTransactionControl(),
    locks=PostgreSQLLocks(),
    durability=PostgreSQLDurability(),
    failures=PostgreSQLFailureTranslator(),
)
