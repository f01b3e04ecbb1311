"""A checkpoint is a short text that names a ledger's head, with an SSH signature beside it."""

import re
import subprocess
from contextlib import closing
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from ...domain.errors import ExdateError
from ...results import Checkpoint
from .output import replacing
from .source import MB, Source

NAMESPACE = "exdate"
_TEXT = re.compile(r"exdate checkpoint\ncommit (\d+)\nhash ([0-9a-f]{64})\ntime (\S+)\n")


def write(checkpoint: Checkpoint, key: Path, output: Path) -> None:
    commit, hash, time = checkpoint.commit, checkpoint.hash, checkpoint.time.isoformat()
    text = f"exdate checkpoint\ncommit {commit}\nhash {hash}\ntime {time}\n".encode()
    if key.resolve() in (output.resolve(), Path(f"{output}.sig").resolve()):
        raise ExdateError(f"{output} would overwrite the key.", "unwritable_file")
    signed = _ssh_keygen("sign", "-f", key, "-n", NAMESPACE, text=text)
    if signed.returncode:
        cause = " ".join(signed.stderr.decode(errors="replace").split())
        raise ExdateError(f"{key} did not sign: {cause}", "signing_failed")
    with replacing(output) as draft, replacing(Path(f"{output}.sig")) as signature:
        draft.write_bytes(text)
        signature.write_bytes(signed.stdout)


def read(path: Path, signers: Path) -> tuple[Checkpoint, str] | None:
    """With its signer. None unless one of those listed has signed just this text."""
    text, signature, allowed = map(_bytes, (path, Path(f"{path}.sig"), signers))
    with TemporaryDirectory() as folder:  # What is checked is then what was read.
        (sig := Path(folder, "sig")).write_bytes(signature)
        (listed := Path(folder, "signers")).write_bytes(allowed)
        names = _ssh_keygen("find-principals", "-s", sig, "-f", listed).stdout.decode()
        for name in filter(None, names.splitlines()):
            options = "-s", sig, "-f", listed, "-I", name, "-n", NAMESPACE
            is_signed = not _ssh_keygen("verify", *options, text=text).returncode
            if is_signed and (said := _TEXT.fullmatch(text.decode(errors="replace"))):
                return Checkpoint(int(said[1]), said[2], datetime.fromisoformat(said[3])), name
    return None


def _bytes(path: Path) -> bytes:
    with closing(Source(path, MB)) as source:
        return source.binary().read()


def _ssh_keygen(*arguments: object, text: bytes = b"") -> subprocess.CompletedProcess[bytes]:
    try:
        command = ["ssh-keygen", "-Y", *map(str, arguments)]
        return subprocess.run(command, input=text, capture_output=True, check=False)
    except FileNotFoundError:
        raise ExdateError("this needs OpenSSH's ssh-keygen.", "signing_failed") from None
