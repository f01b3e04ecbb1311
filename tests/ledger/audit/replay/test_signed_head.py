"""A replay that stops at a signed checkpoint, and what it says about the commits after that."""

import json
import shutil
import subprocess

import pytest
from exdate import Ledger

from tests.book import EX, LDT, MONDAY, THURSDAY, price, refused, trade
from tests.conftest import missing
from tests.ledger.audit.test_audit import edit
from tests.server.serving import client

pytestmark = pytest.mark.external
SIGNED = {"checkpoint": "day.txt", "signers": "signers"}
FLAGS = ["--checkpoint", "day.txt", "--signers", "signers"]


def two_closes(ledger, quantity=10):
    ledger.record([trade(quantity, on=MONDAY), price(MONDAY, 779), price(LDT, 780)])
    ledger.close_day(MONDAY)
    ledger.close_day(LDT)
    ledger.record([trade(4321, on=EX), price(EX, 781)])


@pytest.fixture
def signed(ledger, folder):
    """Commits 2 and 3 close Monday and Tuesday. Commit 4 is signed, in day.txt."""
    if not shutil.which("ssh-keygen"):
        missing("ssh-keygen is not installed")
    for name in ("key", "other"):
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", name], check=True)
    (folder / "signers").write_text(f"ops {(folder / 'key.pub').read_text()}")
    two_closes(ledger)
    ledger.checkpoint(key="key", output="day.txt")
    return ledger


def test_it_is_the_replay_as_known_at_the_signed_commit(signed, tamper):
    signed.record([trade(8765, on=THURSDAY)])
    expected = signed.replay(LDT, known_at=4)
    tamper(edit("8765", "8766", "topic LIKE '%traded'"))
    replay = signed.replay(LDT, **SIGNED)
    assert replay.passed
    assert (replay.commit, replay.hash, replay.payment) == (4, expected.hash, expected.payment)
    assert replay.checkpoint.to_dict() == {
        "commit": 4,
        "hash": expected.hash,
        "signer": "ops",
        "later_commits": 1,
        "changed_in": [],
    }
    assert "commit 5 " in signed.replay(LDT).damage


def test_it_never_hides_that_later_commits_may_have_changed_the_day(signed, exdate, db, folder):
    def said():
        return " ".join(exdate("replay", LDT, *FLAGS, "--db", db).out.split())

    assert "Checked the chain from commit 1 to 4. ops signed commit 4." in said()
    assert "not shown" not in said()
    signed.record([trade(1, on=THURSDAY)])
    assert "Any change to the day after commit 4 is not shown." in said()
    signed.record([price(LDT, 785)], amend=True, reason="wrong")
    assert "2 later commits were not searched" in said()
    assert "A correction of the day is recorded in commit 6." in said()
    assert "The day was changed after commit 4, and that is not shown." in said()
    assert signed.replay(MONDAY, **SIGNED).checkpoint.changed_in == ()
    exdate("report", LDT, "--output", "day.html", *FLAGS, "--db", db)
    assert "is recorded in commit 6" in (folder / "day.html").read_text()
    assert signed.report(LDT, "own.html", member="M", **SIGNED).checkpoint.changed_in == ()
    assert "2 later commits were not searched" in (folder / "own.html").read_text()


def test_an_earlier_known_at_is_tied_to_the_signed_commit(signed, tamper):
    replay = signed.replay(MONDAY, known_at=2, **SIGNED)
    assert (replay.passed, replay.commit, replay.checkpoint.later_commits) == (True, 2, 2)
    tamper(edit("4321", "4322", "topic LIKE '%traded'"))
    assert signed.replay(MONDAY, known_at=2).passed
    assert "commit 4 " in signed.replay(MONDAY, known_at=2, **SIGNED).damage


def test_a_checkpoint_that_does_not_reach_the_close_or_the_known_at_is_refused(signed):
    signed.close_day(EX)
    with refused("of commit 4", "closed later, in commit 5"):
        signed.replay(EX, **SIGNED)
    for known_at in (5, "2099-01-01"):
        with refused("asks for commit 5", "up to 4"):
            signed.replay(LDT, known_at=known_at, **SIGNED)


@pytest.mark.parametrize("commits", [1, 4])
def test_a_checkpoint_of_another_ledger_fails(signed, exdate, commits):
    with Ledger.open("another.db") as another:
        if commits == 4:
            two_closes(another, quantity=9)
        else:
            another.close_day(LDT)
    out = exdate("replay", LDT, *FLAGS, "--db", "another.db", status=1).out
    assert "NOT REPLAYED: commit 4 is not that of the checkpoint" in out


def test_a_signature_that_is_not_accepted_fails_and_blames_no_commit(signed, exdate, db, folder):
    assert "revokes" in signed.replay(LDT, revoked="key.pub", **SIGNED).checkpoint_problem
    signed.checkpoint(key="other", output="day.txt")
    replay = json.loads(exdate("replay", LDT, *FLAGS, "--db", db, "--format", "json", status=1).out)
    assert (replay["ok"], replay["payment"]) == (False, None)
    assert replay["checkpoint_problem"].startswith("day.txt is not accepted")
    for name in ("day.xlsx", "day.html"):
        exdate("report", LDT, "--output", name, *FLAGS, "--db", db, status=1)
    page = (folder / "day.html").read_text()
    assert "NOT REPLAYED" in page
    assert "log is damaged" not in page.lower()


@pytest.mark.parametrize("option", ["checkpoint", "signers", "signed_at", "revoked"])
def test_one_option_without_the_others_is_refused(ledger, option):
    with refused("--checkpoint and --signers go together"):
        ledger.replay(LDT, **{option: "day.txt"})


@pytest.mark.parametrize("route", ["replay?", "report?format=html&"])
def test_a_server_reads_no_file_that_a_caller_names(signed, folder, route):
    api = client(signed, folder / "tokens.toml")
    assert api.get(f"/v1/{route}ex_date={LDT}").status_code == 200
    reply = api.get(f"/v1/{route}ex_date={LDT}&checkpoint=day.txt&signers=signers")
    assert 400 <= reply.status_code < 500
    assert "checkpoint" in reply.text
