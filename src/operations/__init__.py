"""The catalogue: each operation, declared once. The command and the server are built from it.

operation    what a declaration says
parameters   the parameters that several operations take
writes, queries, questions, audit   the declarations, in the order of the help
"""

from . import audit, queries, writes
from . import regulator as questions
from .operation import Operation, Query, Write

CATALOGUE: dict[str, Operation] = {
    operation.name: operation
    for module in (writes, queries, questions, audit)
    for operation in module.OPERATIONS
}
QUERIES = {name: query for name, query in CATALOGUE.items() if isinstance(query, Query)}
WRITES = {name: write for name, write in CATALOGUE.items() if isinstance(write, Write)}
