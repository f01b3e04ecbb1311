"""Announcing a corporate action: recording its terms. No position moves until it is applied."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

from ...domain.actions import Action
from ...domain.actions.lifecycle import terms_warnings
from ...domain.calendar import Calendar
from ...domain.commits import SourceFile
from ...domain.errors import ExdateError
from ...results import Announcement
from ..commit.command import Command, handler_of
from ..commit.completion import complete
from ..commit.unit_of_work import UnitOfWork
from ..controls.check_records import check_underlyings
from ..controls.write_warnings import warnings_of
from .source_files import ProvenFiles, files_named_by


@dataclass(frozen=True)
class AnnounceAction(Command[Announcement]):
    name: ClassVar[str] = "announce"
    result_type: ClassVar = Announcement
    flags_in_text: ClassVar = ("amend",)

    action: Action
    amend: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.action, Action):
            raise ExdateError(
                "announce takes an Action, from read_action or Action.from_terms.",
                "invalid_argument",
            )
        _ = self.files  # Reading a notice is slow, so it is done before the lock is taken.

    @cached_property
    def files(self) -> ProvenFiles:
        return ProvenFiles([self.action])

    @property
    def subject(self) -> str:
        return Action.from_terms(self.action.to_terms()).id

    def source_files(self, result: Announcement) -> Sequence[SourceFile]:
        return files_named_by([result.action])

    def equivalent_arguments(self, first_reply: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
        """Yield this request with the warnings that the first request had about its notice.

        Another release may have worded its warnings about the same notice otherwise.
        """
        first_document = first_reply.get("action", {}).get("document")
        if self.action.document and first_document:
            document = replace(self.action.document, warnings=tuple(first_document["warnings"]))
            yield self.arguments() | {"first": [replace(self.action, document=document)]}


@handler_of(AnnounceAction)
def announce_action(unit_of_work: UnitOfWork, command: AnnounceAction) -> Announcement:
    calendar = unit_of_work.view.calendar()
    action = command.action.in_market(calendar)
    corporate_action = unit_of_work.actions.get_or_new(action.id)
    action = command.files.with_proven_document(
        unit_of_work, corporate_action, action, given=command.action
    )

    corporate_action.announce(action, amend=command.amend)
    is_new = bool(corporate_action.pending_events)
    unit_of_work.save(corporate_action)
    if is_new:
        command.files.keep_file_of(unit_of_work, command.action)

    # A repeat keeps the LDT on record, even if the calendar would now give another.
    action = replace(action, ldt=corporate_action.action.ldt)
    warn_of_terms(unit_of_work, action, calendar)
    return complete(unit_of_work).receipt(
        Announcement, id=action.id, action=action, needs=action.needs
    )


def warn_of_terms(unit_of_work: UnitOfWork, action: Action, calendar: Calendar) -> None:
    view = unit_of_work.view
    others = (view.action(row).action for row in view.actions.listed([action.underlying]))
    unit_of_work.warn(*terms_warnings(action, others, calendar))
    unit_of_work.warn(*warnings_of(view, check_underlyings(view, calendar, [action])))
