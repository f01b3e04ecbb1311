"""Writes and reads checkpoints.

A checkpoint is a short text that names a ledger's latest commit and its hash. Its SSH signature is
in a second file, whose name adds ".sig". OpenSSH's ssh-keygen signs and verifies.
"""

import re
import subprocess
from contextlib import closing
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from ...domain.errors import ExdateError
from ...results import Checkpoint
from .output_files import replacing
from .source import MB, Source

NAMESPACE = "exdate"  # So that a signature made for another purpose does not verify.
_CHECKPOINT_TEXT = re.compile(
    r"exdate checkpoint\ncommit (?P<commit>\d+)\nhash (?P<hash>[0-9a-f]{64})\ntime (?P<time>\S+)\n"
)


def write(checkpoint: Checkpoint, key: Path, output: Path) -> None:
    """Write a checkpoint to `output`, and beside it a signature made with the private `key`."""
    text = (
        "exdate checkpoint\n"
        f"commit {checkpoint.commit}\n"
        f"hash {checkpoint.hash}\n"
        f"time {checkpoint.time.isoformat()}\n"
    ).encode()
    if key.resolve() in (output.resolve(), _signature_path(output).resolve()):
        raise ExdateError(f"{output} would overwrite the key.", "unwritable_file")
    signed = _ssh_keygen("sign", "-f", key, "-n", NAMESPACE, text=text)
    if signed.returncode:
        cause = " ".join(signed.stderr.decode(errors="replace").split())
        raise ExdateError(f"{key} did not sign: {cause}", "signing_failed")
    with replacing(output) as draft, replacing(_signature_path(output)) as signature:
        draft.write_bytes(text)
        signature.write_bytes(signed.stdout)


def read(path: Path, signers: Path) -> tuple[Checkpoint, str] | None:
    """Return a checkpoint and the name of its signer.

    `signers` is an OpenSSH "allowed signers" file. Return None unless somebody whom it lists has
    signed exactly this text.
    """
    text = _content_of(path)
    signer = _verified_signer(text, _content_of(_signature_path(path)), _content_of(signers))
    parts = _CHECKPOINT_TEXT.fullmatch(text.decode(errors="replace"))
    if signer is None or parts is None:
        return None
    time = datetime.fromisoformat(parts["time"])
    return Checkpoint(int(parts["commit"]), parts["hash"], time), signer


def _verified_signer(text: bytes, signature: bytes, allowed_signers: bytes) -> str | None:
    # ssh-keygen gets private copies, so that the files cannot change while it checks them.
    with TemporaryDirectory() as folder:
        signature_copy = Path(folder, "sig")
        signature_copy.write_bytes(signature)
        signers_copy = Path(folder, "signers")
        signers_copy.write_bytes(allowed_signers)
        file_options = ("-s", signature_copy, "-f", signers_copy)
        names = _ssh_keygen("find-principals", *file_options).stdout.decode()
        for name in filter(None, names.splitlines()):
            verified = _ssh_keygen("verify", *file_options, "-I", name, "-n", NAMESPACE, text=text)
            if verified.returncode == 0:
                return name
    return None


def _signature_path(checkpoint_path: Path) -> Path:
    return Path(f"{checkpoint_path}.sig")


def _content_of(path: Path) -> bytes:
    with closing(Source(path, MB)) as source:
        return source.binary().read()


def _ssh_keygen(*arguments: object, text: bytes = b"") -> subprocess.CompletedProcess[bytes]:
    try:
        command = ["ssh-keygen", "-Y", *map(str, arguments)]
        return subprocess.run(command, input=text, capture_output=True, check=False)
    except FileNotFoundError:
        raise ExdateError("this needs OpenSSH's ssh-keygen.", "signing_failed") from None
