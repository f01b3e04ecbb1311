"""Signs a text, and checks a signature, with OpenSSH's ssh-keygen.

Checking has three outcomes, which must not be confused. A signer is accepted, and named. Or the
signature is rejected, for a reason. Or a file cannot be read, which is bad input, and says nothing
about the signature.

ssh-keygen is only ever given private copies of the files, so they cannot change while it works.
"""

import re
import subprocess
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from ...domain.errors import ExdateError
from .output_files import SIGNATURE
from .source import DOS_END_OF_FILE, MB, Source

NAMESPACE = "exdate"  # So that a signature made for another purpose does not verify.

_REVOCATION_LIST_START = b"SSHKRL\n\0"  # Of OpenSSH's binary format, a "KRL".
_LARGEST_REVOCATION_FILE = 16 * MB
_LINES_PER_GROUP = 50  # Of the signers file.
_MAX_RUNS = 400  # Of ssh-keygen, for one signature. The largest valid signers file needs about 300.
_START_OF_A_KEY = re.compile(r"\sAAAA\S{16}")  # After its type, in Base64.
# ssh-keygen's words for a line that it understood, and whose key may not make this signature.
# Anything else that it says about a line means that it could not read it.
_REASON_TO_REJECT = re.compile(
    "key has expired|key is not yet valid|key is not permitted|certificate not authorized"
)


class SignatureRejectedError(Exception):
    """Every file could be read, and the signature is not accepted. The message says why."""


@dataclass(frozen=True)
class TrustedSigners:
    """Whose signatures are accepted.

    Attributes:
        signers: OpenSSH's file of allowed signers.
        revoked: A file of keys that are never accepted: public keys, one to a line, or a KRL.
        signed_at: The time, with a zone, at which a key must have been valid. None means now.
    """

    signers: Path
    revoked: Path | None = None
    signed_at: datetime | None = None


def sign(text: str, key: Path) -> bytes:
    """Return the signature of a text. ssh-keygen may ask on the terminal for a passphrase."""
    reply = _ssh_keygen("-Y", "sign", "-f", key, "-n", NAMESPACE, text=text)
    if not reply.succeeded:
        raise ExdateError(f"{key} did not sign: {reply.complaint}", "signing_failed")
    return reply.output


def signer_of(text: str, signature: Path, trusted: TrustedSigners) -> str:
    """Return the name of the trusted signer who signed exactly this text.

    Raises:
        SignatureRejectedError: The text was changed, or its key is not trusted.
        ExdateError: `unreadable_file`, or `signing_failed` if ssh-keygen cannot do the check.
    """
    with TemporaryDirectory() as folder:
        return _SignatureCheck(Path(folder), text, signature, trusted).signer()


def read_text(path: Path) -> str:
    """Return a small file's text, with a plain newline at the end of each line."""
    with closing(Source(path, MB)) as source:
        return _text_of(source)


def _text_of(source: Source) -> str:
    with source.text(source.encoding()) as text:
        return text.read().rstrip(DOS_END_OF_FILE)


class _KeygenReply(NamedTuple):
    """What one run of ssh-keygen gave."""

    succeeded: bool
    output: bytes
    error_lines: list[str]

    @property
    def complaint(self) -> str:
        return " ".join(self.error_lines) or "ssh-keygen gives no reason"

    def about_lines_of(self, copy: Path, original: Path) -> list[str]:
        """Return what was said about the lines of a private copy, under the original's name."""
        prefix = f"{copy}:"
        return [
            f"{original} line {line.removeprefix(prefix)}"
            for line in self.error_lines
            if line.startswith(prefix)
        ]


class _SignatureCheck:
    """One check of one signature. It reads every file first, and keeps the copies in `folder`."""

    def __init__(self, folder: Path, text: str, signature: Path, trusted: TrustedSigners) -> None:
        self._text = text
        self._runs = 0
        self._trusted = trusted
        self._signature = folder / "signature"
        self._signature.write_bytes(_read_signature(signature))
        self._signer_lines = _read_signer_lines(trusted.signers)
        self._signers_on_trial = folder / "signers"  # Rewritten with the lines to try next.
        self._revocation_list = None
        if trusted.revoked is not None:
            self._revocation_list = _make_revocation_list(trusted.revoked, folder)
        self._time_option = []
        if trusted.signed_at is not None:
            self._time_option = [f"-Overify-time={trusted.signed_at.astimezone(UTC):%Y%m%d%H%M%S}Z"]

    def signer(self) -> str:
        """Return the first name under which the signers file accepts the signature."""
        self._reject_if_changed()
        remarks: list[str] = []
        # ssh-keygen stops looking for names at the first line that has the key, though that line
        # may be for another purpose. So each line is given to it alone, under its own number.
        for number, line in self._lines_worth_trying():
            self._signers_on_trial.write_bytes(("\n" * (number - 1) + f"{line}\n").encode())
            found = self._run("find-principals", "-f", self._signers_on_trial, *self._time_option)
            remarks += found.about_lines_of(self._signers_on_trial, self._trusted.signers)
            if any("verify-time" in error for error in found.error_lines):
                raise ExdateError(
                    f"--signed-at needs OpenSSH 9.1 or later: {found.complaint}", "signing_failed"
                )
            for name in filter(None, found.output.decode(errors="replace").splitlines()):
                verified = self._verify_as(name)
                if verified.succeeded:
                    self._reject_if_revoked(name)
                    return name
                causes = verified.about_lines_of(self._signers_on_trial, self._trusted.signers)
                remarks += causes or [f'{self._trusted.signers} line {number}: bad name "{name}"']
        raise self._why_nobody_is_accepted(list(dict.fromkeys(remarks)))

    def _lines_worth_trying(self) -> Iterator[tuple[int, str]]:
        """Yield the lines of the signers file that may matter, each with its number.

        Each line costs a run of ssh-keygen. So a long file is first tried in groups of lines, and a
        group is passed over if all its lines are readable and none has the signature's key.
        """
        for start in range(0, len(self._signer_lines), _LINES_PER_GROUP):
            group = self._signer_lines[start : start + _LINES_PER_GROUP]
            if len(self._signer_lines) <= _LINES_PER_GROUP or self._has_the_key_or_a_fault(group):
                yield from group

    def _has_the_key_or_a_fault(self, lines: list[tuple[int, str]]) -> bool:
        self._signers_on_trial.write_bytes("".join(f"{line}\n" for _, line in lines).encode())
        found = self._run("find-principals", "-f", self._signers_on_trial, *self._time_option)
        return bool(found.output or set(found.error_lines) - {"No principal matched."})

    def _reject_if_changed(self) -> None:
        """Check that the signature is of this text, whoever made it."""
        reply = self._run("check-novalidate", "-n", NAMESPACE)
        if not reply.succeeded:
            raise SignatureRejectedError(
                f"it or its signature was changed. ssh-keygen says: {reply.complaint}"
            )

    def _reject_if_revoked(self, name: str) -> None:
        # ssh-keygen gives no reason for a revoked key. The same check has just passed without the
        # list, which was read before, so there is no other cause.
        if self._revocation_list is None:
            return
        if not self._verify_as(name, "-r", self._revocation_list).succeeded:
            raise SignatureRejectedError(
                f"it is as it was signed, but {self._trusted.revoked} revokes the key of {name}"
            )

    def _why_nobody_is_accepted(self, remarks: list[str]) -> Exception:
        """Return the error to raise, given all that ssh-keygen said about the signers' lines."""
        reasons = "; ".join(filter(_REASON_TO_REJECT.search, remarks))
        if reasons:
            message = (
                f"it is as it was signed, but its key is not accepted. ssh-keygen says: {reasons}"
            )
            if "key has expired" in reasons and self._trusted.signed_at is None:
                message += ". If you know that it was signed before then, give --signed-at TIME"
            return SignatureRejectedError(message)
        if remarks:  # A line that cannot be read may be the signer's.
            return ExdateError(
                f"{remarks[0]}. Each line must be a name, any options, and then a public key.",
                "unreadable_file",
            )
        return SignatureRejectedError(
            f"it was signed with a key that {self._trusted.signers} does not list"
        )

    def _verify_as(self, name: str, *options: object) -> _KeygenReply:
        signer = ("-f", self._signers_on_trial, "-I", name)
        return self._run("verify", *signer, "-n", NAMESPACE, *self._time_option, *options)

    def _run(self, verb: str, *options: object) -> _KeygenReply:
        self._runs += 1
        if self._runs > _MAX_RUNS:
            raise ExdateError(
                f"{self._trusted.signers} has too many lines or names that cannot be used. Each "
                "line must be a name, any options, and then a public key.",
                "limit_exceeded",
            )
        return _ssh_keygen("-Y", verb, "-s", self._signature, *options, text=self._text)


def _read_signature(path: Path) -> bytes:
    signature = f"{read_text(path).strip()}\n".encode()
    if not re.match(SIGNATURE.start, signature):
        raise ExdateError(f"{path} is not an SSH signature.", "unreadable_file")
    return signature


def _read_signer_lines(path: Path) -> list[tuple[int, str]]:
    """Return each line that is neither blank nor a comment, with its number."""
    lines = enumerate(map(str.strip, read_text(path).split("\n")), 1)
    signer_lines = [(number, line) for number, line in lines if line and not line.startswith("#")]
    if not signer_lines:
        raise ExdateError(f"{path} lists no signer.", "unreadable_file")
    return signer_lines


def _make_revocation_list(revoked: Path, folder: Path) -> Path:
    """Return a KRL of the revoked keys, which ssh-keygen has read without a fault.

    When it verifies, ssh-keygen fails in the same way for a bad file as for a revoked key. So it is
    made to read the file beforehand.
    """
    revocation_list = folder / "revoked.krl"
    listed_keys = folder / "revoked"
    with closing(Source(revoked, _LARGEST_REVOCATION_FILE)) as source:
        if source.start.startswith(_REVOCATION_LIST_START):
            revocation_list.write_bytes(source.binary().read())
            reply = _ssh_keygen("-Q", "-f", revocation_list)
        else:
            text = _text_of(source)
            _refuse_two_keys_on_a_line(text, revoked)
            listed_keys.write_bytes(text.encode())
            reply = _ssh_keygen("-q", "-k", "-f", revocation_list, listed_keys)
    if not reply.succeeded:
        causes = reply.about_lines_of(listed_keys, revoked)
        cause = causes[0] if causes else reply.complaint.replace(str(revocation_list), str(revoked))
        raise ExdateError(
            f"{cause}. Revoked keys must be public keys, one to a line, or a KRL from ssh-keygen.",
            "unreadable_file",
        )
    return revocation_list


def _refuse_two_keys_on_a_line(text: str, path: Path) -> None:
    """Refuse keys that have run together. ssh-keygen would take the second for a comment."""
    for number, line in enumerate(text.split("\n"), 1):
        if not line.lstrip().startswith("#") and len(_START_OF_A_KEY.findall(line)) > 1:
            raise ExdateError(
                f"{path} line {number} has more than one key. Put each on a line of its own.",
                "unreadable_file",
            )


def _ssh_keygen(*arguments: object, text: str = "") -> _KeygenReply:
    command = ["ssh-keygen", *map(str, arguments)]
    try:
        run = subprocess.run(command, input=text.encode(), capture_output=True, check=False)
    except FileNotFoundError:
        raise ExdateError("this needs OpenSSH's ssh-keygen.", "signing_failed") from None
    error_lines = [line for line in run.stderr.decode(errors="replace").splitlines() if line]
    return _KeygenReply(run.returncode == 0, run.stdout, error_lines)
