"""The writes that have a form: all of `WRITES`, `reconcile`, and those of `remedy_writes`.

`reconcile` compares the ledger with a statement of positions from outside it. It is declared as a
query, which writes only if it is given `record`. Its form always records, so it is a write here.
"""

from dataclasses import replace

from ...ledger.ledger import Ledger
from ...operations import QUERIES, WRITES
from ...operations.operation import Job, Write
from ...operations.parameters import AS_OF, KNOWN_AT
from ...results import Reconciliation
from .remedy_writes import REMEDY_WRITES

_RECONCILE = Write(
    name="reconcile",
    job=Job.DAY,
    help="Compare a statement with the ledger, and keep it.\n\nEach break becomes a finding.",
    parameters=[
        replace(p, help="The statement's date.", required=True) if p is AS_OF else p
        for p in QUERIES["reconcile"].parameters
        if p is not KNOWN_AT and p.name != "record"
    ],
    run=Ledger.record_statement,
    receipt=Reconciliation,
    columns="",  # These would be the fields of its CSV, and a form has none.
)
FORMS = WRITES | {_RECONCILE.name: _RECONCILE} | REMEDY_WRITES
