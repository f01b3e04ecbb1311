"""Replaying a payment, listing amendments, and signed checkpoints."""

import shutil
import subprocess
from dataclasses import replace
from decimal import Decimal

import pytest
from exdate import Cash, Ledger, Membership
from exdate.domain.valuation import dues

from benchmarks import postgresql
from tests.book import EX, LDT, MONDAY, agl, price, run, trade, warns
from tests.conftest import missing
from tests.sql.test_failover import cut_off


def written(ledger, quantity=10):
    fee = Cash(cash_id="F", date=LDT, account="A", amount=Decimal("0.004"), type="fee")
    members = [Membership(account=a, member=f"M{a}", clearing_member="C") for a in "AB"]
    ledger.record([trade(quantity, on=MONDAY, id="T"), fee, *members])
    ledger.record([price(MONDAY, 779), price(LDT, 780), price(EX, 755)])
    ledger.close_day(MONDAY)
    ledger.close_day(LDT)
    return ledger


def test_any_closed_day_replays_as_known_at_its_close(ledger, folder):
    written(ledger).record([price(LDT, 785)], amend=True, reason="wrong")
    run(ledger, agl())
    ledger.close_day(EX)
    for day in (LDT, EX):
        replay = ledger.replay(day)
        assert replay.passed
        assert [x.due for x in replay.payment.dues] == [x.due for x in ledger.statement(day)]
    ledger.report(EX, "own.html", member="MA")
    page = (folder / "own.html").read_text()
    assert "<td>MA</td>" in page
    assert "<td>MB</td>" not in page
    assert "<td>B</td>" not in page


def test_a_due_that_does_not_follow_from_the_log_fails(ledger, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(dues.Earnings, "add_held", lambda *_: None)
        written(ledger)
    replay = ledger.replay(LDT)
    assert not replay.ok
    assert [d.reference for d in replay.differences] == ["the due of A", "the due of B"]


def test_amendments_lists_every_kind_and_the_others_point_to_it(ledger):
    commit = written(ledger).record([price(LDT, 785)], amend=True, reason="wrong").commit
    for answer in (
        ledger.journal(commit=commit),
        ledger.journal(back_dated=True),
        ledger.changes(4),
    ):
        assert list(answer) == []
        assert warns(answer, "amendments")
    ledger.record([replace(trade(11, on=MONDAY), trade_id="T")], amend=True, reason="eleven")
    ledger.cancel("F", reason="waived")
    ledger.record(
        [Membership(account="A", member="N", clearing_member="C")], amend=True, reason="r"
    )
    run(ledger, agl())
    ledger.reverse("111/2022", reason="r")
    rows = ledger.amendments()
    assert [row.kind for row in rows] == ["price", "trade", "cash", "account", "action"]
    amended_price, amended_trade, cancelled_fee = rows[:3]
    assert "at 780" in amended_price.old
    assert "at 785" in amended_price.new
    assert amended_price.reason == "wrong"
    assert "10" in amended_trade.old
    assert "11" in amended_trade.new
    assert cancelled_fee.new is None
    assert [row.kind for row in ledger.amendments(from_=LDT, to=LDT, account="A")] == [
        "cash",
        "account",
    ]
    assert [row.kind for row in ledger.amendments(member="MA")] == ["account"]
    assert [x.quantity for x in ledger.journal(id="T", account="A")] == [10, -10, 11]


@pytest.fixture
def keys(folder):
    if not shutil.which("ssh-keygen"):
        missing("ssh-keygen is not installed")
    for name in ("key", "other"):
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", name], check=True)
    (folder / "signers").write_text(f"ops {(folder / 'key.pub').read_text()}")


@pytest.mark.external
def test_a_rewritten_chain_passes_alone_and_fails_against_a_checkpoint(exdate, folder, keys):
    for name, quantity in (("exdate.db", 10), ("rewritten.db", 9)):
        with Ledger.open(name) as ledger:
            written(ledger, quantity)
    exdate("checkpoint", "--key", "key", "--output", "day.txt")
    alone = "ssh-keygen -Y verify -f signers -I ops -n exdate -s day.txt.sig"
    subprocess.run(alone.split(), input=(folder / "day.txt").read_bytes(), check=True)
    exdate("close-day", str(EX))
    against = ["verify", "--checkpoint", "day.txt", "--signers", "signers"]
    exdate("verify", "--db", "rewritten.db")
    for flags in ([], ["--new-only"]):
        assert ("Only the hashes" in exdate(*against, *flags).out) is bool(flags)
        assert "rewritten" in exdate(*against, *flags, "--db", "rewritten.db", status=1).out
    (folder / "day.txt").write_text(
        (folder / "day.txt").read_text().replace("commit 4", "commit 5")
    )
    exdate(*against, status=1)
    exdate("checkpoint", "--key", "other", "--output", "day.txt")
    exdate(*against, status=1)


@pytest.mark.external
@pytest.mark.slow
def test_new_only_does_not_blame_a_rewrite_for_a_standby_that_lags(server, keys):
    with postgresql.running() as primary, Ledger.open(primary.url()) as ledger:
        ledger.record([trade(1)])
        with postgresql.running(primary) as standby, Ledger.open(standby.url()) as replica:
            cut_off(standby)
            ledger.record([trade(2)])
            ledger.checkpoint(key="key", output="day.txt")
            verdict = replica.verify(checkpoint="day.txt", signers="signers", new_only=True)
    assert not verdict.ok
    assert "has not arrived here. This is a standby" in verdict.problem


@pytest.mark.external
def test_new_only_finds_damage_after_the_checkpoint(ledger, tamper, keys):
    written(ledger).checkpoint(key="key", output="day.txt")
    ledger.record([trade(4321, on=EX)])
    tamper(
        "UPDATE exdate_events SET state = replace(state, '4321', '4322') WHERE topic LIKE '%traded'"
    )
    assert ledger.verify(checkpoint="day.txt", signers="signers", new_only=True).bad_commit == 5
