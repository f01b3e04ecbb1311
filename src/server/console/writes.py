"""The writes that have a form: the catalogue's, and the recording of a statement."""

from dataclasses import replace
from typing import Any

from ...ledger.controls import reconcile
from ...ledger.ledger import Ledger
from ...operations import QUERIES, WRITES
from ...operations.operation import Write
from ...operations.parameters import AS_OF, FILTERS, KNOWN_AT
from ...presentation.columns import OF_A_BREAK
from ...presentation.description import RowTable
from ...results import Receipt


def _reconcile(
    ledger: Ledger, file: Any, as_of: str, decimal_mark: Any = None, layout: Any = None, **rest: Any
) -> Receipt:
    given = reconcile.read_statement(file, decimal_mark, layout, ledger.market())
    filters: Any = {p.name: rest.pop(p.name) for p in FILTERS if p.name in rest}
    return ledger._record_statement(given, ledger._day(as_of), filters, **rest)


_RECONCILE = Write(
    name="reconcile",
    help="Compare a statement with the ledger, and keep it.\n\nEach break becomes a finding.",
    parameters=[
        replace(p, help="The statement's date.", required=True) if p is AS_OF else p
        for p in QUERIES["reconcile"].parameters
        if p is not KNOWN_AT and p.name != "record"
    ],
    run=_reconcile,
    outcome=lambda receipt, _: RowTable(receipt.breaks, OF_A_BREAK, "Breaks"),
    columns="",
)
FORMS = WRITES | {_RECONCILE.name: _RECONCILE}
