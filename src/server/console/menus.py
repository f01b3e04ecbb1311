"""The menus of questions and of writes, each grouped by the job that it is for."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fastapi import Response

from ...operations.operation import Job
from ...operations.regulator import OPERATIONS as REGULATOR_QUERIES
from .form_catalogue import FORMS
from .page_request import LISTINGS, PageRequest


class MenuCard(NamedTuple):
    page_name: str
    heading: str
    detail: str
    filters: Mapping[str, str] = {}
    for_members: bool = True  # False if a member may open the page, but not with these filters.


def _questions(*names: str) -> list[MenuCard]:
    return [MenuCard(name, LISTINGS[name].question, LISTINGS[name].title) for name in names]


_REGULATORS_LISTINGS = [
    query.name
    for query in REGULATOR_QUERIES
    if query.listing and query.name not in ("prices", "rates", "proposals", "proposal")
]
_QUESTIONS = {
    "Money": _questions("statement", "cash", "distributions", "deliveries", "prices", "rates"),
    "Corporate actions": _questions("actions", "preview", "sizes"),
    "A regulator's questions": [
        *_questions(*_REGULATORS_LISTINGS, "end-of-day"),
        MenuCard(
            "journal",
            "What was back-dated, and by whom?",
            "Journal and amendments",
            {"back_dated": "true"},
            for_members=False,
        ),
    ],
    "Controls": [
        *_questions("check"),
        MenuCard(
            "check",
            "What is unusual, and what was accepted?",
            "Advisories and acknowledged findings",
            {"all": "true"},
        ),
        *_questions("proposals"),
        MenuCard("settings", "By which rules does this ledger work?", "Settings"),
    ],
}

_WRITES = [
    MenuCard("import", "Import files", "Record trades, prices, cash and accounts."),
    MenuCard("expire", "Expire contracts", "Close what is left on an expiry day."),
    MenuCard("reconcile", "Reconcile", "Compare positions with an outside statement."),
    MenuCard("acknowledge", "Acknowledge findings", "Tick what is right, and say why."),
    MenuCard("close-day", "Close a day", "Make the day's dues final."),
    MenuCard("announce", "Announce", "Record an action from its notice or terms."),
    MenuCard("apply", "Apply", "Adjust the positions for an announced action."),
    MenuCard("revise", "Revise", "Change a term, or upload a new notice."),
    MenuCard("reverse", "Reverse", "Take back an applied action's adjustment."),
    MenuCard("withdraw", "Withdraw", "Call off an action that is not applied."),
    MenuCard("freeze", "Freeze", "Keep an allocation as it is, whatever comes late."),
    MenuCard("record-price", "Enter a price", "One missing or wrong price, or size."),
    MenuCard("record-rate", "Enter a rate", "One missing or wrong interest rate."),
    MenuCard("amend-trade", "Amend a trade", "Change its date, figures or accounts."),
    MenuCard("cancel", "Cancel", "Take back one trade, transfer, fee or other record."),
    MenuCard("undo", "Undo a commit", "Take back all that one import or correction did."),
    MenuCard("approve", "Approve", "Carry out what someone else proposed."),
    MenuCard("reject", "Reject", "End a proposal without carrying it out."),
    MenuCard("configure", "Change the settings", "Choose a preset, or upload settings."),
    MenuCard("declare-closure", "Declare a closure", "A holiday that the calendar lacks."),
    MenuCard("declare-opening", "Declare an opening", "A session on a weekend or a holiday."),
]
WRITES_BY_JOB = {
    job.value: [card for card in _WRITES if FORMS[card.page_name].job is job] for job in Job
}


def questions_page(page: PageRequest) -> Response:
    return page.render("questions.html", groups=_offered(page, _QUESTIONS))


def writes_page(page: PageRequest) -> Response:
    return page.render("writes.html", groups=_offered(page, WRITES_BY_JOB))


def _offered(
    page: PageRequest, groups: Mapping[str, Sequence[MenuCard]]
) -> dict[str, list[MenuCard]]:
    """Return the items that the caller may open, without any group that is left empty."""
    is_member = bool(page.caller.member_filter)
    offered: dict[str, list[MenuCard]] = {}
    for job, items in groups.items():
        for item in items:
            if page.may_open(item.page_name) and (item.for_members or not is_member):
                offered.setdefault(job, []).append(item)
    return offered
