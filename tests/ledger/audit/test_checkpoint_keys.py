"""Whose checkpoint is accepted and why not, and what a checkpoint may overwrite."""

import os
import select
import shutil
import subprocess
import time
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

import pytest
from exdate import Ledger

from tests.book import LDT, refused, trade
from tests.conftest import installed, missing

pytestmark = pytest.mark.external
RETIRED = 'valid-before="20220401000000Z"'
AGAINST = ["verify", "--checkpoint", "day.txt", "--signers", "signers"]


def ssh_keygen(*arguments):
    subprocess.run(["ssh-keygen", "-q", *arguments], check=True)


@pytest.fixture
def ledger(folder):
    """A ledger whose checkpoint, day.txt, was signed with `key` on 16 March 2022."""
    if not shutil.which("ssh-keygen"):
        missing("ssh-keygen is not installed")
    for name in ("key", "other"):
        ssh_keygen("-t", "ed25519", "-N", "", "-f", name)
    write("signers", "ops {key}")
    with Ledger.open("exdate.db", clock=lambda: datetime(2022, 3, 16, tzinfo=UTC)) as ledger:
        ledger.record([trade(1)])
        ledger.checkpoint(key="key", output="day.txt")
        yield ledger


def write(name, text, encoding="utf-8"):
    keys = {key: Path(f"{key}.pub").read_text().strip() for key in ("key", "other")}
    Path(name).write_bytes(f"{text.format(**keys)}\n".encode(encoding))


def verify(ledger, **options):
    return ledger.verify(checkpoint="day.txt", signers="signers", **options)


@pytest.mark.parametrize(
    "first_line", ['dev namespaces="git" {key}', f"old {RETIRED} {{key}}", "nonsense", "# Ours"]
)
def test_any_one_line_of_the_signers_can_accept_a_key(ledger, first_line):
    write("signers", first_line + "\nops {key}")
    verdict = verify(ledger)
    assert (verdict.ok, verdict.signer) == (True, "ops")


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-8-sig"])
def test_files_that_were_saved_on_windows_are_read(ledger, encoding):
    write("revoked", "{other}")
    for path in map(Path, ("signers", "revoked", "day.txt", "day.txt.sig")):
        path.write_bytes(path.read_text().replace("\n", "\r\n").encode(encoding))
    assert verify(ledger, revoked="revoked").ok


@pytest.mark.parametrize(
    ("signers", "reason"),
    [
        (f"# Ours\nops {RETIRED} {{key}}", "signers line 2: key has expired"),
        ('ops valid-after="21990101" {key}', "key is not yet valid"),
        ('ops namespaces="git" {key}', "not permitted for use in signature namespace"),
        ("ops {other}", "a key that signers does not list"),
    ],
)
def test_a_key_that_is_not_accepted_fails_with_the_reason_and_not_as_a_change(
    ledger, exdate, signers, reason
):
    write("signers", signers)
    said = exdate(*AGAINST, status=1).out
    assert reason in said
    assert "changed" not in said


def test_a_changed_checkpoint_is_said_to_be_changed_even_if_its_key_is_retired(ledger):
    write("signers", f"ops {RETIRED} {{key}}")
    Path("day.txt").write_text(Path("day.txt").read_text().replace("commit 1", "commit 2"))
    assert "was changed" in verify(ledger).problem


@pytest.mark.parametrize(
    ("signed_at", "is_accepted"),
    [
        ("2022-03-17", True),
        ("2022-04-01T01:59", True),  # The market is two hours ahead of UTC.
        ("2022-04-01T02:01", False),
        ("2022-04-01T00:01Z", False),
        ("2022-04-01", False),
    ],
)
def test_a_retired_key_counts_only_at_a_time_that_the_auditor_gives(
    ledger, exdate, signed_at, is_accepted
):
    write("signers", f"ops {RETIRED} {{key}}")
    assert "--signed-at" in verify(ledger).problem
    assert verify(ledger, signed_at=signed_at, new_only=True).ok is is_accepted
    exdate(*AGAINST, "--signed-at", signed_at, status=0 if is_accepted else 1)


@pytest.mark.parametrize("revoked", ["keys", "list"])
def test_a_revoked_key_is_never_accepted(ledger, exdate, revoked):
    for keys, status in (("{other}", 0), ("{other}\n{key}", 1)):
        write("keys", keys)
        ssh_keygen("-k", "-f", "list", "keys")
        said = exdate(
            *AGAINST, "--revoked", revoked, "--signed-at", "2022-03-17", status=status
        ).out
        assert ("revokes the key of ops" if status else "does not revoke") in said


@pytest.mark.parametrize(
    ("name", "content"),
    [
        *((name, None) for name in ("revoked", "signers", "day.txt", "day.txt.sig")),
        *((name, "nonsense") for name in ("revoked", "signers", "day.txt", "day.txt.sig")),
        ("revoked", "ops {key}"),
        ("revoked", "{other}{key}"),
        ("revoked", "SSHKRL\n\0cut short"),
        ("signers", "{key}"),
        ("signers", "ops valid-before=2022 {key}"),
        ("signers", "# Nobody"),
    ],
)
def test_a_file_that_cannot_be_read_is_bad_input(ledger, name, content):
    write("revoked", "{other}")
    if content is None:
        Path(name).unlink()
    else:
        write(name, content)
    with refused(name) as caught:
        verify(ledger, revoked="revoked")
    assert caught.value.code == "unreadable_file"


def test_an_option_about_keys_is_never_ignored(ledger):
    for options in ({"revoked": "other.pub"}, {"signed_at": "2022-03-17"}):
        with refused("need both"):
            ledger.verify(**options)
    with refused("is not a time"):
        verify(ledger, signed_at="last week")
    with refused():
        verify(ledger, revoked="")


@pytest.mark.parametrize("output", ["key", "key.pub", "signers", "link", "exdate.db", "notes", "."])
def test_a_checkpoint_overwrites_nothing_else(ledger, folder, output):
    Path("link").symlink_to("key")
    Path("notes.sig").write_text("A signature of another sort.")
    others = [path for path in folder.iterdir() if not path.name.startswith("exdate.db")]
    before = [path.read_bytes() for path in others]
    with refused(output) as caught:
        ledger.checkpoint(key="key.pub", output=output)
    assert caught.value.code == "unwritable_file"
    assert [path.read_bytes() for path in others] == before


@pytest.mark.parametrize("output", ["day.txt", "empty"])
def test_a_checkpoint_overwrites_a_checkpoint_or_an_empty_file(ledger, output):
    Path("empty").touch()
    ledger.record([trade(1)])
    ledger.checkpoint(key="key", output=output)
    assert ledger.verify(checkpoint=output, signers="signers").anchored == 2


@pytest.mark.parametrize("original", ["key", "key.pub", "day.txt", "day.txt.sig", "copy.db"])
def test_no_other_output_overwrites_a_key_a_checkpoint_or_a_backup(ledger, original):
    ledger.backup("copy.db")
    shutil.copy(original, "positions.xml")
    with refused("would be overwritten"):
        ledger.position_report(LDT, output="positions.xml")
    assert Path("positions.xml").read_bytes() == Path(original).read_bytes()


def shown_within(terminal, seconds):
    """Return all that is written to a terminal in some seconds, or until it is closed."""
    shown = b""
    end = time.monotonic() + seconds
    with suppress(OSError):
        while select.select([terminal], [], [], max(end - time.monotonic(), 0))[0]:
            shown += os.read(terminal, 4096)
    return shown


@pytest.mark.slow
def test_nothing_is_drawn_over_the_prompt_for_a_passphrase(ledger):
    ssh_keygen("-t", "ed25519", "-N", "open sesame", "-a", "1", "-f", "locked")
    terminal, device = os.openpty()
    environment = {"PATH": os.environ["PATH"], "TERM": "xterm"}
    environment["PYTHONPATH"] = os.environ.get("PYTHONPATH", "")
    arguments = ["checkpoint", "--key", "locked", "--output", "new.txt"]
    with installed(*arguments, env=environment, preexec_fn=lambda: os.login_tty(device)) as process:
        try:
            shown = b""
            while b"passphrase" not in shown and process.poll() is None:
                shown += shown_within(terminal, 0.1)
            shown += shown_within(terminal, 1.5)  # Longer than a busy sign takes to appear.
            os.write(terminal, b"open sesame\n")
            assert process.wait(30) == 0
        finally:
            process.kill()
            os.close(terminal)
            os.close(device)
    assert shown.startswith(b"Enter passphrase")
    assert b"\x1b" not in shown


def test_a_signer_is_found_among_thousands(ledger):
    write("signers", "dev {other}\n" * 3000 + "ops {key}")
    assert verify(ledger).signer == "ops"


@pytest.mark.slow
def test_a_signers_file_of_thousands_of_unusable_lines_is_refused(ledger):
    write("signers", "x\n" * 100_000)
    with refused("signers", "too many lines"):
        verify(ledger)
