"""Writes and reads checkpoints.

A checkpoint is a short text that names a ledger's latest commit and its hash. Its SSH signature is
in a second file, whose name adds ".sig".
"""

import re
from datetime import datetime
from pathlib import Path

from ...domain.errors import ExdateError
from ...results import Checkpoint
from . import ssh_signatures
from .output_files import CHECKPOINT, SIGNATURE, refuse_to_overwrite, replacing
from .ssh_signatures import TrustedSigners

_FIRST_LINE = "exdate checkpoint"
_CHECKPOINT_TEXT = re.compile(
    _FIRST_LINE
    + r"\ncommit (?P<commit>\d{1,19})\nhash (?P<hash>[0-9a-f]{64})\ntime (?P<time>\S+)\n"
)


def refuse_unless_writable(output: Path) -> None:
    """Refuse an `output` at which a checkpoint or its signature would replace something else."""
    refuse_to_overwrite(output, CHECKPOINT)
    refuse_to_overwrite(_signature_path(output), SIGNATURE)


def write(checkpoint: Checkpoint, key: Path, output: Path) -> None:
    """Write a checkpoint to `output`, and beside it a signature made with the private `key`."""
    text = (
        f"{_FIRST_LINE}\n"
        f"commit {checkpoint.commit}\n"
        f"hash {checkpoint.hash}\n"
        f"time {checkpoint.time.isoformat()}\n"
    )
    signature = ssh_signatures.sign(text, key)
    with (
        replacing(output, CHECKPOINT) as checkpoint_draft,
        replacing(_signature_path(output), SIGNATURE) as signature_draft,
    ):
        checkpoint_draft.write_bytes(text.encode())
        signature_draft.write_bytes(signature)


def read(path: Path, trusted: TrustedSigners) -> tuple[Checkpoint, str]:
    """Return a checkpoint and the name of its signer.

    It is the text that is checked, so a file whose encoding or line ends were changed still passes.

    Raises:
        SignatureRejectedError: No trusted signer has signed exactly this text.
        ExdateError: `unreadable_file`.
    """
    text = ssh_signatures.read_text(path)
    not_a_checkpoint = ExdateError(f"{path} is not an exdate checkpoint.", "unreadable_file")
    if _FIRST_LINE not in text:
        raise not_a_checkpoint
    signer = ssh_signatures.signer_of(text, _signature_path(path), trusted)
    parts = _CHECKPOINT_TEXT.fullmatch(text)
    if parts is None:
        raise not_a_checkpoint
    try:
        time = datetime.fromisoformat(parts["time"])
    except ValueError:
        raise not_a_checkpoint from None
    return Checkpoint(int(parts["commit"]), parts["hash"], time), signer


def _signature_path(checkpoint_path: Path) -> Path:
    return Path(f"{checkpoint_path}.sig")
