"""Announcing a corporate action."""

from dataclasses import replace

from ...domain.actions import Action
from ...domain.actions.documents import DocumentKept, kept
from ...domain.actions.lifecycle import CorporateAction, terms_warnings
from ...domain.calendar import Calendar
from ...domain.errors import LedgerWarning
from ...projections.by_session import actions
from ...results import Announcement
from ..commit.completion import complete
from ..commit.unit_of_work import UnitOfWork
from ..view.by_log.calendar import calendar_of


def announce(unit: UnitOfWork, action: Action, file: bytes | None, *, amend: bool) -> Announcement:
    """`file` is given only if the action is just what that file says."""
    calendar = calendar_of(unit.log, unit.number)
    action = action.in_market(calendar)
    listed = actions.find(unit.session, action.id, unit.number)
    aggregate = unit.log.action(action.id, listed.version) if listed else CorporateAction(action.id)
    earlier = [(step.action, step.action.document) for step in aggregate.history]
    if (
        action.document
        and action.document.sha256
        and not file
        and (action, action.document) not in earlier
    ):
        altered = (
            f"{action.id}: these terms are not shown to be those of {action.document.name}, so "
            "they are recorded without that file and its hash."
        )
        unit.warn(LedgerWarning(altered, "document_dropped"))
        action = replace(action, document=replace(action.document, sha256=""))
    aggregate.announce(action, amend=amend)
    if events := aggregate.collect_events():
        unit.add(events)
        if file and not unit.log.stream(DocumentKept, (new := kept(file)).originator_id):
            unit.add([new])
    action = replace(action, ldt=aggregate.action.ldt)
    warn_of_terms(unit, action, calendar)
    return complete(unit).receipt(Announcement, id=action.id, action=action, needs=action.needs)


def warn_of_terms(unit: UnitOfWork, action: Action, calendar: Calendar) -> None:
    listed = actions.listed(unit.session, unit.number, [action.underlying])
    others = (unit.log.action(other.id, other.version).action for other in listed)
    unit.warn(*terms_warnings(action, others, calendar))
