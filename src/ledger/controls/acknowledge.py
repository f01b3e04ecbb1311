"""Acknowledging findings: accepting their present figures, with a reason."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, ClassVar, Self

from ...domain import values
from ...domain.controls.acknowledgements import FindingAcceptance
from ...domain.controls.finding import Finding, date_in
from ...domain.errors import ExdateError, abbreviate_list, quoted
from ...projections.journal import JournalRange
from ...projections.position_scope import Scope
from ...results import Acknowledgement
from ..commit.command import Command, handler_of
from ..commit.completion import complete
from ..commit.unit_of_work import UnitOfWork
from ..view.ledger_view import LedgerView
from .check import check

_DAYS_SEARCHED = 30
"""How many of the latest days with movements are checked for an id that has no date in it."""


@dataclass(frozen=True)
class AcknowledgeFindings(Command[Acknowledgement]):
    name: ClassVar[str] = "acknowledge"
    result_type: ClassVar = Acknowledgement
    needs_reason: ClassVar = True

    ids: tuple[str, ...]  # Sorted.

    @classmethod
    def of(cls, given: Iterable[str | Iterable[str]]) -> Self:
        """Build the command from ids, or lists of ids, in any letter case."""
        ids: list[str] = []
        for item in given:
            ids += [item] if isinstance(item, str) else item
        if not ids:
            raise ExdateError("give the id of a finding, as check shows it.", "missing_input")
        # An id is a capital F and then lower case, as in F20220316-06dd78f876.
        return cls(tuple(sorted({values.name(id, "the id").capitalize() for id in ids})))

    @property
    def subject(self) -> str:
        return abbreviate_list(self.ids)

    def arguments(self) -> dict[str, Any]:
        return {"first": self.ids}  # Every command keeps its positional arguments under this key.

    @classmethod
    def from_arguments(cls, arguments: Mapping[str, Any]) -> Self:
        return cls.of(arguments["first"])


@handler_of(AcknowledgeFindings)
def acknowledge_findings(unit_of_work: UnitOfWork, command: AcknowledgeFindings) -> Acknowledgement:
    acceptances = {id: unit_of_work.log.replay(FindingAcceptance(id)) for id in command.ids}
    new_ids = {id for id, acceptance in acceptances.items() if not acceptance.is_acknowledged}
    findings = _find(unit_of_work, new_ids)
    for finding in findings:
        acceptances[finding.id].acknowledge(finding)
        unit_of_work.save(acceptances[finding.id])
    return complete(unit_of_work).receipt(Acknowledgement, findings=tuple(findings))


def _find(unit_of_work: UnitOfWork, ids: set[str]) -> list[Finding]:
    """Return the open findings with these ids, in order, or refuse with `unknown_id`."""
    view = unit_of_work.view_before
    found: dict[str, Finding] = {}
    for day in _days_to_search(view, ids):
        if ids <= found.keys():
            break
        _, findings = check(view, day, unit_of_work.now, advisories_too=True)
        for finding in findings:
            if finding.id in ids:
                found.setdefault(finding.id, finding)
    if unknown := sorted(ids - found.keys()):
        raise ExdateError(
            f"no finding has the id {abbreviate_list(map(quoted, unknown))}. It may have been "
            "corrected, or have new figures. Run check.",
            "unknown_id",
        )
    return [found[id] for id in sorted(found)]


def _days_to_search(view: LedgerView, ids: Collection[str]) -> Iterator[date | None]:
    """Yield the days to check, the likeliest first. None is `check`'s own default.

    Findings are not looked up: a day is checked again to see whether it gives the id.
    Most ids name their day. A finding that lasts for days does not, but it began on a day when
    something moved.
    """
    yield None
    days = {date_in(id) for id in ids}
    yield from sorted(day for day in days if day and day.year in values.YEARS)
    if None in days:
        calendar = view.calendar()
        if calendar.closed:
            yield calendar.after(max(calendar.closed))
        days_with_movements = view.journal.counts_by_day(Scope(), JournalRange())
        yield from sorted(days_with_movements, reverse=True)[:_DAYS_SEARCHED]
