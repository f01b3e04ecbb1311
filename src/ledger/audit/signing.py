"""Signing the ledger's head, so that a rewrite of the log can be proved, and reading that back."""

from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, date, datetime, time
from pathlib import Path
from typing import NamedTuple

from ...adapters.files import checkpoints
from ...adapters.files.ssh_signatures import TrustedSigners
from ...adapters.store.database import Database
from ...domain import values
from ...domain.errors import ExdateError, quoted
from ...results import Checkpoint
from ..argument_types import DateLike, Output
from ..view.ledger_view import LedgerView
from .log_checks import check_log


class CheckpointFiles(NamedTuple):
    """A checkpoint, and what decides whether its signature is accepted. See `read_checkpoint`."""

    checkpoint: Path
    signers: Path
    revoked: Path | None
    signed_at: DateLike | None


def checkpoint_files(
    checkpoint: Output | None,
    signers: Output | None,
    revoked: Output | None,
    signed_at: DateLike | None,
) -> CheckpointFiles | None:
    """Return a caller's options together, or None if it gave none. Refuse an incomplete set."""
    if all(option is None for option in (checkpoint, signers, revoked, signed_at)):
        return None
    if checkpoint is None or signers is None:
        raise ExdateError(
            "--checkpoint and --signers go together, and --signed-at and --revoked need both.",
            "invalid_argument",
        )
    revoked_file = None if revoked is None else Path(revoked)
    return CheckpointFiles(Path(checkpoint), Path(signers), revoked_file, signed_at)


class AcceptedCheckpoint(NamedTuple):
    """A checkpoint that a trusted key has signed."""

    checkpoint: Checkpoint
    signer: str
    checked: tuple[str, ...]  # What was checked about it, in words.


def sign_head(
    database: Database, key: Path, output: Path, clock: Callable[[], datetime]
) -> Checkpoint:
    """Check the whole log, and write a checkpoint of its last commit, signed with an SSH key."""
    checkpoints.refuse_unless_writable(output)  # Before a long check, or asking for a passphrase.
    verdict = database.read(check_log, must_exist=True)
    if not verdict.commit:
        raise ExdateError("the ledger is empty, so there is nothing to sign.", "no_match")
    checkpoint = Checkpoint(verdict.commit, verdict.hash, clock().replace(microsecond=0))
    checkpoints.write(checkpoint, key, output)
    return checkpoint


def read_checkpoint(
    database: Database, path: Path, signers: Path, revoked: Path | None, signed_at: DateLike | None
) -> AcceptedCheckpoint:
    """Read a checkpoint whose key was valid at `signed_at`, or else raise `SignatureRejectedError`.

    The time inside the checkpoint never decides that. Whoever has a retired key can sign any time.
    """
    valid_at = None if signed_at is None else _moment(database, signed_at)
    checkpoint, signer = checkpoints.read(path, TrustedSigners(signers, revoked, valid_at))
    checked = [f"the checkpoint's signature, by a key that {signers} lists"]
    if valid_at is not None:
        checked.append(
            f"that the key was valid at {valid_at.astimezone(UTC).isoformat(timespec='seconds')}. "
            f"The checkpoint itself says {checkpoint.time.isoformat()}"
        )
    if revoked is not None:
        checked.append(f"that {revoked} does not revoke the key")
    return AcceptedCheckpoint(checkpoint, signer, tuple(checked))


def _moment(database: Database, given: DateLike) -> datetime:
    """Return a time with a zone: its own, or the market's. A date alone means the day's end."""
    when = _parsed(given) if isinstance(given, str) else given
    if not isinstance(when, date) or when.year not in values.YEARS:
        raise ExdateError(
            f"signed-at {quoted(given)} is not a time such as 2022-03-16T17:00.", "invalid_argument"
        )
    moment = when if isinstance(when, datetime) else datetime.combine(when, time.max)
    if moment.tzinfo:
        return moment
    market = database.read(lambda log: LedgerView.at_head(log).market(), must_exist=True)
    return market.zoned(moment)


def _parsed(text: str) -> date | None:
    for parse in (date.fromisoformat, datetime.fromisoformat):
        with suppress(ValueError):
            return parse(text.strip())
    return None
