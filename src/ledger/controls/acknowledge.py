"""Acknowledging findings: accepting their present figures, with a reason.

The findings are named by their ids, or chosen by filters from among those that `check` lists.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, ClassVar, Self, get_args

from ...domain import contracts, values
from ...domain.codes import FindingCode
from ...domain.controls.acknowledgements import FindingAcceptance
from ...domain.controls.finding import CANNOT_BE_ACKNOWLEDGED, Finding, date_in
from ...domain.errors import ExdateError, LedgerWarning, abbreviate_list, quoted, unknown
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

    ids: tuple[str, ...]  # Sorted. If there are none, the filters choose.
    code: str | None = None
    underlying: str | None = None
    as_of: date | None = None  # As `check` takes it. With ids, it is where to look first.

    @classmethod
    def of(
        cls,
        given: Iterable[str | Iterable[str] | None],
        *,
        code: object = None,
        underlying: object = None,
        as_of: object = None,
    ) -> Self:
        """Build the command from ids, or lists of ids, in any letter case, or else from filters."""
        ids: list[str] = []
        for item in given:
            ids += [item] if isinstance(item, str) else item or ()
        command = cls(
            # An id is a capital F and then lower case, as in F20220316-06dd78f876.
            ids=tuple(sorted({values.name(id, "the id").capitalize() for id in ids})),
            code=None if code is None else _checked_code(code),
            underlying=(
                None if underlying is None else contracts.underlying_code(underlying, "underlying")
            ),
            as_of=None if as_of is None else values.day(as_of, "as_of"),
        )
        if not (command.ids or command.filters):
            raise ExdateError(
                "give the id of a finding, as check shows it, or choose findings with --code, "
                "--underlying or --as-of.",
                "missing_input",
            )
        if command.ids and (command.code or command.underlying):
            raise ExdateError(
                "give ids, or else --code and --underlying, but not both.", "invalid_argument"
            )
        return command

    @property
    def filters(self) -> dict[str, object]:
        """The filters that were given, by name."""
        every_filter = {"code": self.code, "underlying": self.underlying, "as_of": self.as_of}
        return {name: value for name, value in every_filter.items() if value is not None}

    @property
    def subject(self) -> str:
        flags = [f"--{name.replace('_', '-')} {value}" for name, value in self.filters.items()]
        return " ".join([abbreviate_list(self.ids), *flags]).strip()

    def chooses(self, finding: Finding) -> bool:
        """Tell whether the filters take in a finding. Only its own code takes in an advisory."""
        has_the_code = finding.code == self.code if self.code else not finding.advisory
        return has_the_code and self.underlying in (None, finding.underlying)

    def arguments(self) -> dict[str, Any]:
        # Every command keeps its positional arguments under "first". A filter that was not given
        # is left out, so that a request from before there were filters keeps its digest.
        return {"first": self.ids} | self.filters

    @classmethod
    def from_arguments(cls, arguments: Mapping[str, Any]) -> Self:
        filters = dict(arguments)
        return cls.of(filters.pop("first"), **filters)


def _checked_code(given: object) -> str:
    code = values.name(given, "the code").lower()
    if code not in get_args(FindingCode):
        raise ExdateError(unknown("code", code, sorted(get_args(FindingCode))), "invalid_argument")
    return code


@handler_of(AcknowledgeFindings)
def acknowledge_findings(unit_of_work: UnitOfWork, command: AcknowledgeFindings) -> Acknowledgement:
    if command.ids:
        findings = _find_by_id(unit_of_work, command)
    else:
        findings = _choose_by_filters(unit_of_work, command)
        # A proposal stores the ids that it showed. Its approval then accepts no finding that has
        # come since, and is refused if one of these has other figures.
        ids = tuple(finding.id for finding in findings)
        unit_of_work.command_to_propose = AcknowledgeFindings(ids, as_of=command.as_of)
    for finding in findings:
        acceptance = unit_of_work.log.replay(FindingAcceptance(finding.id))
        acceptance.acknowledge(finding)
        unit_of_work.save(acceptance)
    return complete(unit_of_work).receipt(Acknowledgement, findings=tuple(findings))


# By filters


def _choose_by_filters(unit_of_work: UnitOfWork, command: AcknowledgeFindings) -> list[Finding]:
    """Return the open findings that the filters choose and that can be acknowledged, by id."""
    view = unit_of_work.view_before
    day, listed = check(view, command.as_of, unit_of_work.now, advisories_too=True)
    chosen = sorted(filter(command.chooses, listed), key=lambda finding: finding.id)
    acceptable = [finding for finding in chosen if finding.code not in CANNOT_BE_ACKNOWLEDGED]
    left_open = [finding for finding in chosen if finding.code in CANNOT_BE_ACKNOWLEDGED]
    if not acceptable and not _is_a_repeat(unit_of_work, command):
        if left_open:
            raise ExdateError(_describe_left_open(left_open), "must_be_mended")
        as_of = f" as of {day}" if day else ""
        raise ExdateError(
            f"no finding{as_of} matches {command.subject}. Run check --all, with the same --as-of.",
            "no_match",
        )
    if left_open:
        unit_of_work.warn(LedgerWarning(_describe_left_open(left_open), "finding_open"))
    return acceptable


def _is_a_repeat(unit_of_work: UnitOfWork, command: AcknowledgeFindings) -> bool:
    """Tell whether the filters choose a finding that is acknowledged already."""
    _, listed = check(
        unit_of_work.view_before,
        command.as_of,
        unit_of_work.now,
        acknowledged_too=True,
        advisories_too=True,
    )
    return any(finding.acknowledged_in and command.chooses(finding) for finding in listed)


def _describe_left_open(findings: Iterable[Finding]) -> str:
    names = abbreviate_list(f"{finding.id} ({finding.code})" for finding in findings)
    return f"{names} cannot be acknowledged, and can only be corrected. Run check."


# By ids


def _find_by_id(unit_of_work: UnitOfWork, command: AcknowledgeFindings) -> list[Finding]:
    """Return the named findings that are not acknowledged yet, or refuse with `unknown_id`."""
    view = unit_of_work.view_before
    log = unit_of_work.log
    ids = {id for id in command.ids if not log.replay(FindingAcceptance(id)).is_acknowledged}
    found: dict[str, Finding] = {}
    for day in _days_to_search(view, ids, command.as_of):
        if ids <= found.keys():
            break
        _, findings = check(view, day, unit_of_work.now, advisories_too=True)
        for finding in findings:
            if finding.id in ids:
                found.setdefault(finding.id, finding)
    if not_found := sorted(ids - found.keys()):
        raise ExdateError(
            f"no finding has the id {abbreviate_list(map(quoted, not_found))}. It may have been "
            "corrected, or have new figures. Run check.",
            "unknown_id",
        )
    return [found[id] for id in sorted(found)]


def _days_to_search(
    view: LedgerView, ids: Collection[str], as_of: date | None
) -> Iterator[date | None]:
    """Yield the days to check, the likeliest first. None is `check`'s own default.

    Findings are not looked up: a day is checked again to see whether it gives the id.
    Most ids name their day. A finding that lasts for days does not, but it began on a day when
    something moved.
    """
    if as_of:
        yield as_of
    yield None
    days = {date_in(id) for id in ids}
    yield from sorted(day for day in days if day and day.year in values.YEARS)
    if None in days:
        calendar = view.calendar()
        if calendar.closed:
            yield calendar.after(max(calendar.closed))
        days_with_movements = view.journal.counts_by_day(Scope(), JournalRange())
        yield from sorted(days_with_movements, reverse=True)[:_DAYS_SEARCHED]
