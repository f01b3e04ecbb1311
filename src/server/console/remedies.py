"""Which remedy is offered for what. A remedy is a link to a form, which comes filled in.

One is offered only where the state of the thing allows it, and only to a caller who may open the
form. The ledger still decides: the form's dry run may refuse.
"""

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Protocol

from fastapi import Request

from ...domain.contracts import parse
from ...domain.controls.finding import CANNOT_BE_ACKNOWLEDGED, date_in
from ...domain.corrections.commands import CANCELLABLE
from ...domain.facts.cash import Cash
from ...domain.governance.approvals import is_own
from ...domain.positions.entries import KIND_OF, Trade
from ...ledger.ledger import Ledger
from ...operations.parameters import ACTION_INPUTS
from ...results import ActionRecord, CashLine, Finding, JournalLine, PriceLine, Proposal, RateLine
from ..querying import Answer
from ..tokens import Caller
from .form_catalogue import FORMS
from .html_tables import Cell, HtmlTable
from .ledger_day import ledger_day

WAITING_STATUSES = ("announced", "reversed")  # Those of an action that is still to be applied.
_KIND_OF_CAUSE = {cause.verb: kind for cause, kind in KIND_OF.items()}
# A finding's date is the day whose dues are unknown. The figure that they lack may be the previous
# day's, and only the message says which.
_DAY_OF_A_MISSING_FIGURE = re.compile(r"(?:settlement price|rate) on (\d{4}-\d\d-\d\d)")


class OfferingPage(Protocol):
    """What this module needs of a `PageRequest`, which imports it."""

    request: Request
    ledger: Ledger
    parameters: dict[str, str]

    @property
    def caller(self) -> Caller: ...

    def may_open(self, page_name: str) -> bool: ...

    def link(self, page_name: str, /, **parameters: object) -> str | None: ...

    def ask(self, name: str, /, **arguments: Any) -> Answer: ...


class Remedy(NamedTuple):
    label: str
    url: str


def _offer(page: OfferingPage, label: str, form: str, /, **fields: object) -> list[Remedy]:
    """Return a remedy, or none if the caller may not open its form."""
    url = page.link(form, **fields)
    return [Remedy(label, url)] if url else []


def for_action(page: OfferingPage, record: ActionRecord) -> list[Remedy]:
    """Return what can be done about an action.

    The page of a named commit offers no write, because the action may have changed since.
    """
    known_at = page.parameters.get("known_at")
    offered = []
    if record.status in WAITING_STATUSES:
        offered += _offer(page, "Preview", "preview", id=record.id, known_at=known_at)
    if page.caller.role != "writer":
        return offered

    if known_at:
        return offered + _offer(page, "See it as it is now", "action", id=record.id)
    if _can_be_applied(page, record):
        offered += _offer(page, "Apply", "apply", id=record.id)
    if not record.replaced_by:
        offered += _offer(page, "Revise", "revise", id=record.id)
    if record.status == "applied":
        offered += _offer(page, "Reverse", "reverse", id=record.id)
    if record.status in WAITING_STATUSES:
        offered += _offer(page, "Withdraw", "withdraw", id=record.id)
    return offered


def waiting_actions(page: OfferingPage) -> list[ActionRecord]:
    """Return the actions that can be previewed."""
    if not page.may_open("actions"):
        return []
    records = page.ask("actions", known_at=page.parameters.get("known_at")).rows
    return [record for record in records if record.status in WAITING_STATUSES]


def _can_be_applied(page: OfferingPage, record: ActionRecord) -> bool:
    """Tell whether an action is waiting, and its last day to trade has come."""
    return record.status in WAITING_STATUSES and record.action.ldt <= ledger_day(page.ledger)


def for_commit(
    page: OfferingPage, commit_number: int, lines: Sequence[JournalLine]
) -> list[Remedy]:
    """Offer to undo a commit, unless one of the given lines of it shows a later correction."""
    is_corrected = any(
        (line.undone_by or 0) > commit_number for line in lines if line.cause in _KIND_OF_CAUSE
    )
    if page.may_open("undo") and not is_corrected and page.ledger.may_undo(commit_number):
        return _offer(page, "Undo", "undo", commit=commit_number)
    return []


def for_entry(page: OfferingPage, entry_id: str) -> list[Remedy]:
    """Return what can be done about the trade, transfer or exercise that now has an id."""
    if page.caller.role != "writer":
        return []
    kinds = {
        _KIND_OF_CAUSE[line.cause]
        for line in page.ledger.journal(id=entry_id)
        if line.cause in _KIND_OF_CAUSE and line.reference == entry_id and line.undone_by is None
    }
    offered = _offer(page, "Amend", "amend-trade", id=entry_id) if Trade.kind in kinds else []
    for kind in sorted(kinds.intersection(CANCELLABLE)):
        label = "Cancel" if len(kinds) == 1 else f"Cancel the {kind}"
        offered += _offer(page, label, "cancel", id=entry_id, kind=kind)
    return offered


def for_proposal(page: OfferingPage, proposal: Proposal) -> list[Remedy]:
    """Return the decisions that the caller can make. Nobody approves their own proposal."""
    if proposal.status != "waiting":
        return []
    reject = _offer(page, "Reject", "reject", proposal=proposal.proposal)
    if is_own(proposal.actor, page.caller.name):
        return reject
    return _offer(page, "Approve", "approve", proposal=proposal.proposal) + reject


def for_finding(page: OfferingPage, finding: Finding) -> list[Remedy]:
    """Return the forms that accept a finding, or correct its cause."""
    if finding.acknowledged_in is not None:
        return []
    if finding.code not in CANNOT_BE_ACKNOWLEDGED:
        # The form lists the day that the id names. A finding that lasts for days names none.
        as_of = None if date_in(finding.id) else finding.date
        offered = _offer(page, "Acknowledge", "acknowledge", ids=finding.id, as_of=as_of)
        if finding.message.startswith(f"{Trade.kind} {finding.reference}, "):
            offered += _offer(page, "Amend", "amend-trade", id=finding.reference)
        return _for_doubtful_figure(page, finding) + offered
    if finding.code == "action_not_applied":
        return _offer(page, "Apply", "apply", id=finding.action)
    if finding.code == "not_expired" and finding.contract:
        return _offer(page, "Expire", "expire", date=parse(finding.contract).expiry)
    return _for_missing_figure(page, finding)


def _for_doubtful_figure(page: OfferingPage, finding: Finding) -> list[Remedy]:
    """Offer the correction too, or acknowledging a wrong figure would seem the only way on."""
    if finding.code == "undistributed_dividend":
        return _offer(page, "Import", "import")
    # Across an action, a finding names the old contract, and the figure may be the new one's.
    is_about_one_price = finding.code in ("price_jump", "size_conflict") and not finding.action
    is_an_options_price = finding.message.startswith(f"{finding.contract} settled at ")
    if is_about_one_price or is_an_options_price:
        return _offer(page, "Amend", "record-price", contract=finding.contract, date=finding.date)
    return []


def _for_missing_figure(page: OfferingPage, finding: Finding) -> list[Remedy]:
    contract = finding.contract
    if contract and finding.code == "missing_size":
        return _offer(page, "Enter the size", "record-price", contract=contract, date=finding.date)
    day = _DAY_OF_A_MISSING_FIGURE.search(finding.message)
    if not (contract and day):
        return _offer(page, "Import", "import")
    if finding.code == "missing_rate":
        name = parse(contract).rate_name
        return _offer(page, "Enter the rate", "record-rate", name=name, date=day[1])
    return _offer(page, "Enter the price", "record-price", contract=contract, date=day[1])


def _for_row(page: OfferingPage, row: object) -> list[Remedy]:
    match row:
        case Finding():
            return for_finding(page, row)
        case Proposal():
            return for_proposal(page, row)
        case PriceLine():
            return _offer(page, "Amend", "record-price", contract=row.contract, date=row.date)
        case RateLine():
            return _offer(page, "Amend", "record-rate", name=row.name, date=row.date)
        case CashLine():
            return _offer(page, "Cancel", "cancel", id=row.cash_id, kind=Cash.kind)
    return []


def with_remedies(page: OfferingPage, table: HtmlTable, rows: Sequence[Any]) -> HtmlTable:
    """Return a table with each row's remedies at its end.

    A page that shows an earlier commit has none, because its rows may have changed since. Nor has a
    form, whose tables show what a write does.
    """
    is_a_form = page.request.url.path.rpartition("/")[2] in FORMS
    if is_a_form or "known_at" in page.parameters or page.caller.role != "writer":
        return table
    remedies_by_row = [_for_row(page, row) for row in rows]
    width = max(map(len, remedies_by_row), default=0)
    headings = [("Remedy" if column == 0 else "", "remedy") for column in range(width)]
    with_links = [
        [*cells, *_cells(remedies, width)]
        for cells, remedies in zip(table.rows, remedies_by_row, strict=True)
    ]
    return table._replace(headings=[*table.headings, *headings], rows=with_links)


def _cells(remedies: Sequence[Remedy], width: int) -> Iterable[Cell]:
    cells = [Cell([remedy.label], remedy.url, "remedy") for remedy in remedies]
    return cells + [Cell([""], None, "remedy")] * (width - len(cells))


def for_listing(page: OfferingPage, name: str, rows: Sequence[Any]) -> list[Remedy]:
    """Return the remedies and the next steps that go above the table of a query's page."""
    given = page.parameters
    match name:
        case "journal" if "id" in given and any(isinstance(row, JournalLine) for row in rows):
            return for_entry(page, given["id"])
        case "proposal":
            waiting = page.ledger.proposals()
            shown = (each for each in waiting if str(each.proposal) == given.get("number"))
            return [remedy for proposal in shown for remedy in for_proposal(page, proposal)]
        case "check":
            return _for_findings(page, rows)
        case "preview":
            return _for_preview(page)
        case "prices":
            return _offer(page, "Enter a price", "record-price", contract=given.get("contract"))
        case "rates":
            return _offer(page, "Enter a rate", "record-rate", name=given.get("name"))
    return []


def _for_findings(page: OfferingPage, findings: Sequence[Finding]) -> list[Remedy]:
    as_of = page.parameters.get("as_of")
    offered = []
    if any(
        finding.acknowledged_in is None and finding.code not in CANNOT_BE_ACKNOWLEDGED
        for finding in findings
    ):
        offered += _offer(page, "Acknowledge several", "acknowledge", as_of=as_of)
    if "all" not in page.parameters:
        label = "Show advisories and acknowledged findings too"
        known_at = page.parameters.get("known_at")
        offered += _offer(page, label, "check", as_of=as_of, known_at=known_at, all="true")
    return offered


def _for_preview(page: OfferingPage) -> list[Remedy]:
    """Lead back to the action, and on to `apply` with the inputs that were typed."""
    given = page.parameters
    offered = _offer(
        page, "Terms and notice", "action", id=given["id"], known_at=given.get("known_at")
    )
    (record,) = page.ask("actions", id=given["id"]).rows
    if _can_be_applied(page, record):
        inputs = {parameter.name: given.get(parameter.name) for parameter in ACTION_INPUTS}
        offered += _offer(page, "Apply", "apply", id=record.id, **inputs)
    return offered
