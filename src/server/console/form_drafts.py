"""What was submitted to a form, and what came of it, held in memory between requests.

A browser is sent to a draft's URL after each post, so that Back and Reload never post again. The
draft also keeps the uploaded files, which a browser cannot be made to fill in again.
"""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass, field
from threading import Lock

from ...domain.errors import ExdateError
from ...operations.operation import Write
from ...presentation.description import Block
from ...results import PreviewedEffect, Receipt
from .form_fields import Submission, SubmittedFile

MAX_DRAFTS = 64
MAX_DRAFT_BYTES = 256 * 2**20  # Of all drafts together. One request has at most a quarter of this.


@dataclass
class Draft:
    """One submission of a form. Editing it and submitting it again makes another.

    Attributes:
        id: Cannot be guessed. It is also the request id of the write, so that it is made once.
        refusal: Why the dry run or the write was refused, if it was.
        dry_run: The dry run's receipt. Only a draft that has one can be confirmed.
        effect: What the dry run did, which the real write must do too.
        missing_reason: How the ledger refused the write for want of a reason, if it did.
        has_changed: It replaces a draft whose result was no longer what had been shown.
        written: The real write's receipt, once it is made.
        effect_blocks: The description of `effect`.
        blocks: The whole description of the write's result, or until then of the dry run's.
    """

    caller_name: str
    write: Write
    submission: Submission
    id: str = field(default_factory=lambda: f"console-{secrets.token_urlsafe(16)}")
    refusal: ExdateError | None = None
    dry_run: Receipt | None = None
    effect: PreviewedEffect = field(default_factory=PreviewedEffect)
    missing_reason: str | None = None
    has_changed: bool = False
    written: Receipt | None = None
    effect_blocks: Sequence[Block] = ()
    blocks: Sequence[Block] = ()

    @property
    def skips_days(self) -> bool:
        """Whether it is a first close after which the dues of earlier days can never be paid."""
        warnings = self.dry_run.warnings if self.dry_run else ()
        return any(warning.code == "days_skipped" for warning in warnings)


class Drafts:
    """The latest drafts. When there are too many, or they are too large, the oldest are dropped."""

    def __init__(self) -> None:
        self._drafts: dict[str, Draft] = {}  # By id, oldest first.
        self._lock = Lock()

    def add(self, draft: Draft) -> None:
        with self._lock:
            self._drafts[draft.id] = draft
            while len(self._drafts) > MAX_DRAFTS or self._size_in_bytes() > MAX_DRAFT_BYTES:
                del self._drafts[next(iter(self._drafts))]

    def find(self, draft_id: str, caller_name: str, write: Write) -> Draft | None:
        """Return a draft, but only to the caller who made it, and only for its own form."""
        draft = self._drafts.get(draft_id)
        if draft and draft.caller_name == caller_name and draft.write is write:
            return draft
        return None

    def _size_in_bytes(self) -> int:
        """Return about how much is held. A file that several drafts share counts once."""
        sizes = {}
        for draft in self._drafts.values():
            for name, values in draft.submission.items():
                for value in (name, *values):
                    held = value.content if isinstance(value, SubmittedFile) else value
                    sizes[id(held)] = len(held)
        return sum(sizes.values())
