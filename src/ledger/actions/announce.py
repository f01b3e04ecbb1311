"""Announcing a corporate action: recording its terms. No position moves until it is applied."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

from ...domain.actions import Action
from ...domain.actions.documents import DocumentKept, kept
from ...domain.actions.lifecycle import CorporateAction, terms_warnings
from ...domain.calendar import Calendar
from ...domain.commits import SourceFile
from ...domain.errors import ExdateError, LedgerWarning
from ...results import Announcement
from ..commit.command import Command, handler_of
from ..commit.completion import complete
from ..commit.unit_of_work import UnitOfWork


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
        _ = self.file  # Reading a notice is slow, so it is done before the lock is taken.

    @cached_property
    def checked_terms(self) -> Action:
        """The terms as the log would read them back, even if `dataclasses.replace` built them."""
        return replace(Action.from_terms(self.action.to_terms()), document=self.action.document)

    @cached_property
    def file(self) -> bytes | None:
        """The file that the action was read from, if its terms are still just what that says."""
        from ...adapters.notices.reader import is_read_from  # The readers are slow to load.

        terms = self.checked_terms
        file = self.action._file
        return file if file and is_read_from(terms, file) else None

    @property
    def subject(self) -> str:
        return self.checked_terms.id

    def source_files(self, result: Announcement) -> Sequence[SourceFile]:
        document = result.action.document
        return [SourceFile(document.name, document.sha256)] if document and document.sha256 else []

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
    if not command.file:
        action = _without_unproven_document(unit_of_work, corporate_action, action)

    corporate_action.announce(action, amend=command.amend)
    is_new = bool(corporate_action.pending_events)
    unit_of_work.save(corporate_action)
    if is_new and command.file:
        document = kept(command.file)
        if not unit_of_work.log.stream(DocumentKept, document.originator_id):
            unit_of_work.append(document)

    # A repeat keeps the LDT on record, even if the calendar would now give another.
    action = replace(action, ldt=corporate_action.action.ldt)
    warn_of_terms(unit_of_work, action, calendar)
    return complete(unit_of_work).receipt(
        Announcement, id=action.id, action=action, needs=action.needs
    )


def _without_unproven_document(
    unit_of_work: UnitOfWork, corporate_action: CorporateAction, action: Action
) -> Action:
    """Drop a file's hash from terms that came without the file's bytes, or differ from them.

    The hash stays if the action's history already has these same terms with this same document.
    """
    document = action.document
    if not document or not document.sha256:
        return action
    for event in corporate_action.history:
        if event.action == action and event.action.document == document:
            return action
    unit_of_work.warn(
        LedgerWarning(
            f"{action.id}: these terms are not shown to be those of {document.name}, so they are "
            "recorded without that file and its hash.",
            "document_dropped",
        )
    )
    return replace(action, document=replace(document, sha256=""))


def warn_of_terms(unit_of_work: UnitOfWork, action: Action, calendar: Calendar) -> None:
    view = unit_of_work.view
    others = (view.action(row).action for row in view.actions.listed([action.underlying]))
    unit_of_work.warn(*terms_warnings(action, others, calendar))
