"""The catalogue: each operation, declared once. The command and the server are built from it.

operation    what a declaration says
parameters   the parameters that several operations take
writes, queries, money, regulator, audit   the declarations

`queries.OPERATIONS` includes those of `money`, at the place that they have in the help.

A declaration also says how its result is shown, with the columns and wording of `presentation`.
"""

from . import audit, queries, regulator, writes
from .operation import Operation, Query, Write

CATALOGUE: dict[str, Operation] = {
    operation.name: operation
    for module in (writes, queries, regulator, audit)  # The order within each job's help.
    for operation in module.OPERATIONS
}
QUERIES = {name: query for name, query in CATALOGUE.items() if isinstance(query, Query)}
WRITES = {name: write for name, write in CATALOGUE.items() if isinstance(write, Write)}
