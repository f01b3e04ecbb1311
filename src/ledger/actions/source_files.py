"""Keeping the file that an action's terms were read from, as the evidence for them.

A caller can alter an `Action` after reading it. So a file is *proven* for an action only if reading
it again gives exactly those terms. Only then does the log keep the file, and the action its hash.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ...domain.actions import Action, Document
from ...domain.actions.documents import DocumentKept, kept
from ...domain.actions.lifecycle import CorporateAction
from ...domain.actions.notice_checks import refuse_example_far_from_terms, without_unread_text
from ...domain.commits import SourceFile
from ...domain.errors import LedgerWarning, Place
from ..commit.unit_of_work import UnitOfWork

if TYPE_CHECKING:
    from ...adapters.notices.reader import ActionInFile


class ProvenFiles:
    """What the files of some actions say when they are read again."""

    def __init__(self, actions: Sequence[Action]) -> None:
        self._in_files: dict[tuple[str, str], ActionInFile] = {}  # By file hash and action id.
        for action in with_each_file_once(actions):
            if action._file and action.document:
                self._read(action.document, action._file, actions)

    def _read(self, document: Document, content: bytes, actions: Sequence[Action]) -> None:
        """Read a file in each way that it can be read, until one gives all of its actions."""
        from ...adapters.notices.reader import possible_readings  # The readers are slow to load.

        from_this_file = [
            action
            for action in actions
            if action.document and action.document.sha256 == document.sha256
        ]
        for reading in possible_readings(document.name, content):
            unproven_ids = {action.id for action in from_this_file if not self.is_proven(action)}
            for found in reading:
                if found.action.id in unproven_ids:
                    self._in_files[document.sha256, found.action.id] = found
            if all(map(self.is_proven, from_this_file)):
                return

    def is_proven(self, action: Action) -> bool:
        """Tell whether an action is just what its file says."""
        return self._proof_of(action) is not None

    def _proof_of(self, action: Action) -> "ActionInFile | None":
        found = action.document and self._in_files.get((action.document.sha256, action.id))
        if not (found and found.action.document):
            return None
        # A waiting proposal may hold what an earlier release read from the file.
        as_read = found.action.document
        if action.document not in (as_read, without_unread_text(as_read)):
            return None
        # This is how the log would read the terms back, even if `dataclasses.replace` built them.
        return found if found.action == Action.from_terms(action.to_terms()) else None

    def ids_replaced_by(self, action: Action) -> tuple[str, ...]:
        """Return the numbers of the notices that an action's notice says it replaces."""
        proof = self._proof_of(action)
        return proof.replaces if proof else ()

    def place_of(self, action: Action) -> Place | None:
        """Return the line of a table that an action was read from, if it was."""
        proof = self._proof_of(action)
        return proof.place if proof else None

    def refuse_a_far_example(self, unit_of_work: UnitOfWork, action: Action) -> None:
        """On a strict ledger, refuse terms that are far from their own notice's worked example."""
        proof = self._proof_of(action)
        if unit_of_work.market.strict and proof and proof.example_factors:
            refuse_example_far_from_terms(action, proof.example_factors)

    def with_proven_document(
        self,
        unit_of_work: UnitOfWork,
        corporate_action: CorporateAction,
        action: Action,
        *,
        given: Action,
    ) -> Action:
        """Drop a file's hash from terms that came without the file's bytes, or differ from them.

        The hash stays if the action's history already has these same terms with this same document.

        Args:
            action: The terms, with the defaults of the ledger's market filled in.
            given: The same terms, as the caller gave them.
        """
        document = action.document
        if not document or not document.sha256 or self.is_proven(given):
            return action
        for event in corporate_action.history:
            if event.action == action and event.action.document == document:
                return action
        unit_of_work.warn(
            LedgerWarning(
                f"{action.id}: these terms are not shown to be those of {document.name}, so they "
                "are recorded without that file and its hash.",
                "document_dropped",
            )
        )
        return replace(action, document=replace(document, sha256=""))

    def keep_files_of(self, unit_of_work: UnitOfWork, actions: Iterable[Action]) -> None:
        """Store each proven file of these actions that the log lacks."""
        proofs = [proof for action in actions if (proof := self._proof_of(action))]
        contents = [proof.action._file for proof in proofs if proof.action._file]
        for content in dict.fromkeys(contents):  # Each file once, in order.
            document_kept = kept(content)
            if not unit_of_work.log.stream(DocumentKept, document_kept.originator_id):
                unit_of_work.append(document_kept)


def as_first_read(actions: Sequence[Action], first_reply: Mapping[str, Any]) -> list[Action]:
    """Return a retry's actions, with their file's name and warnings as the first request had them.

    A request's digest covers both. But the same bytes may come again under another name, and
    another release may word its warnings about them otherwise.
    """
    first_document = first_reply.get("action", {}).get("document")
    restored = []
    for index, action in enumerate(actions):
        document = action.document
        # The reply has no hash if the terms were altered after the file was read.
        if document and first_document and first_document["sha256"] in (document.sha256, ""):
            # A table's warnings go with its first action, which is the one that a reply shows.
            warnings = tuple(first_document["warnings"]) if index == 0 else document.warnings
            document = replace(document, name=first_document["name"], warnings=warnings)
        restored.append(replace(action, document=document))
    return restored


def with_each_file_once(actions: Iterable[Action]) -> list[Action]:
    """Return actions with a file's bytes on only the first that was read from it.

    Otherwise a proposal would store a table once for each of its rows.
    """
    hashes_seen = set()
    slimmed = []
    for action in actions:
        if action._file and action.document:
            is_seen = action.document.sha256 in hashes_seen
            hashes_seen.add(action.document.sha256)
            slimmed.append(replace(action, _file=None) if is_seen else action)
        else:
            slimmed.append(action)
    return slimmed


def files_named_by(actions: Iterable[Action]) -> list[SourceFile]:
    """Return the distinct files whose hashes some recorded terms have, for a commit's seal."""
    documents = filter(None, (action.document for action in actions))
    files = (SourceFile(document.name, document.sha256) for document in documents)
    return [file for file in dict.fromkeys(files) if file.sha256]
