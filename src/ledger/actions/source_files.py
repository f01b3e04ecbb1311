"""Keeping the file that an action's terms were read from, as the evidence for them.

A caller can alter an `Action` after reading it. So a file is *proven* for an action only if reading
it again gives exactly those terms. Only then does the log keep the file, and the action its hash.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from ...domain.actions import Action
from ...domain.actions.documents import DocumentKept, kept
from ...domain.actions.lifecycle import CorporateAction
from ...domain.commits import SourceFile
from ...domain.errors import LedgerWarning, Place
from ..commit.unit_of_work import UnitOfWork

if TYPE_CHECKING:
    from ...adapters.notices.reader import ActionInFile


class ProvenFiles:
    """What the files of some actions say when they are read again. Each file is read once."""

    def __init__(self, actions: Iterable[Action]) -> None:
        from ...adapters.notices.reader import read_again  # The readers are slow to load.

        self._in_files: dict[tuple[str, str], ActionInFile] = {}  # By file hash and action id.
        hashes_read = set()
        for action in actions:
            document = action.document
            if action._file and document and document.sha256 not in hashes_read:
                hashes_read.add(document.sha256)
                for found in read_again(document.name, action._file):
                    self._in_files[document.sha256, found.action.id] = found

    def _proof_of(self, action: Action) -> "ActionInFile | None":
        found = action.document and self._in_files.get((action.document.sha256, action.id))
        if not found or found.action.document != action.document:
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
        if not document or not document.sha256 or self._proof_of(given):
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

    def keep_file_of(self, unit_of_work: UnitOfWork, action: Action) -> None:
        """Store an action's file, if it is proven and the log lacks it. Flush before the next."""
        proof = self._proof_of(action)
        if proof and proof.action._file:
            document = kept(proof.action._file)
            if not unit_of_work.log.stream(DocumentKept, document.originator_id):
                unit_of_work.append(document)


def files_named_by(actions: Iterable[Action]) -> list[SourceFile]:
    """Return the distinct files whose hashes some recorded terms have, for a commit's seal."""
    documents = filter(None, (action.document for action in actions))
    files = (SourceFile(document.name, document.sha256) for document in documents)
    return [file for file in dict.fromkeys(files) if file.sha256]
