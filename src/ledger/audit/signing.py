"""Signing the ledger's head, so that a later rewrite of the log can be proved."""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from ...adapters.files import checkpoints
from ...adapters.store.database import Database
from ...domain.errors import ExdateError
from ...results import Checkpoint
from .log_checks import check_log


def sign_head(
    database: Database, key: Path, output: Path, clock: Callable[[], datetime]
) -> Checkpoint:
    """Check the whole log, and write a checkpoint of its last commit, signed with an SSH key."""
    verdict = database.read(check_log, must_exist=True)
    if not verdict.commit:
        raise ExdateError("the ledger is empty, so there is nothing to sign.", "no_match")
    checkpoint = Checkpoint(verdict.commit, verdict.hash, clock().replace(microsecond=0))
    checkpoints.write(checkpoint, key, output)
    return checkpoint
