"""What release 1.1.0 (commit 1c83099) acknowledged, proposed, requested and amended still holds.

That release itself writes each ledger, in a process of its own. format_3_ledgers.py says what is
in them.
"""

import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from exdate import Amend, ExdateError, Ledger, Membership, read_action
from exdate.results import Repeat

from benchmarks.released import COMMITS, environment
from tests.promises import format_3_ledgers as written
from tests.promises.every_write import CALL, FUTURE, MONDAY, STATEMENTS, TUESDAY, cash, trade

ROOT = Path(__file__).parents[2]

pytestmark = [pytest.mark.external, pytest.mark.slow]


@pytest.fixture(scope="module")
def release_environment(tmp_path_factory):
    try:
        variables = environment(tmp_path_factory.mktemp("released"), COMMITS[3])
    except subprocess.CalledProcessError:
        pytest.skip(f"the released commit {COMMITS[3]} is not in this checkout's history")
    return variables | {"PYTHONPATH": f"{variables['PYTHONPATH']}{os.pathsep}{ROOT}"}


@pytest.fixture
def released_ledgers(release_environment, new_db, folder):
    """Has the release write the named ledgers, and opens them with the present code."""
    written.write_release_inputs(folder)

    def released_ledgers(*names):
        urls = {name: new_db() for name in names}
        command = [sys.executable, "-m", written.__name__]
        for name, url in urls.items():
            command += [name, url]
        subprocess.run(command, env=release_environment, check=True)
        ledgers = [stack.enter_context(Ledger.open(url, actor="ops")) for url in urls.values()]
        assert {ledger.status().format_version for ledger in ledgers} == {3}
        return ledgers

    with ExitStack() as stack:
        yield released_ledgers


def before_and_after_the_upgrade(ledger):
    """Yield once with the ledger as the release left it, and again after a write of this code."""
    head = ledger.verify().hash
    yield
    ledger.record(
        [Membership(account="NEWCOMER", member="M", clearing_member="C", start="2022-05-03")]
    )
    yield
    assert ledger.verify(head=head).ok
    assert ledger.rebuild().ok


def test_acknowledged_findings_stay_acknowledged(released_ledgers):
    (ledger,) = released_ledgers("findings")
    for _ in before_and_after_the_upgrade(ledger):
        assert list(ledger.check()) == []
        acknowledged = [finding for finding in ledger.check(all=True) if finding.acknowledged_by]
        assert {finding.reason for finding in acknowledged} == {"as agreed"}
        assert sorted(finding.code for finding in acknowledged) == [
            "give_up_mismatch",
            "net_not_zero",
            "no_clearer",  # For A's position.
            "no_clearer",  # For B's position.
            "no_clearer",  # For A's cash.
            "possible_duplicate",
            "unbalanced",
            "unmatched_trade",
        ]


def figures(ledger):
    """Return what the writes changed, apart from the commits that they made."""
    return {
        "positions": [(row.account, row.contract, row.quantity) for row in ledger.positions()],
        "actions": [(row.id, row.status) for row in ledger.actions()],
        "prices": [(row.date, row.contract, row.price) for row in ledger.prices()],
        "dues": [(row.account, row.due) for row in ledger.statement(MONDAY)],
        "market": ledger.market(),
    }


def test_a_waiting_proposal_of_each_kind_is_approved_and_does_what_the_release_does(
    released_ledgers,
):
    ledger, written_directly = released_ledgers("proposals", "requests")
    head = ledger.verify().hash
    waiting = list(ledger.proposals())
    assert [proposal.reason for proposal in waiting] == list(written.WRITES)

    for proposal in waiting:
        receipt = ledger.approve(proposal.proposal, actor="checker")
        (commit,) = ledger.feed(after=receipt.commit - 1)
        assert (commit.command, commit.actor) == (proposal.command, "ops")
        assert commit.approver == "checker"

    assert {proposal.status for proposal in ledger.proposals(all=True)} == {"approved"}
    assert figures(ledger) == figures(written_directly)
    assert ledger.verify(head=head).ok


def test_a_waiting_proposal_of_the_release_is_listed_line_by_line(released_ledgers):
    (ledger,) = released_ledgers("proposals")
    for _ in before_and_after_the_upgrade(ledger):
        by_name = {proposal.reason: proposal for proposal in ledger.proposals()}
        lines = {name: ledger.proposal(proposal.proposal) for name, proposal in by_name.items()}
        assert all(len(lines[name]) == proposal.lines for name, proposal in by_name.items())
        assert ("trade", "new") in {(line.kind, line.change) for line in lines["record"]}


def test_a_proposal_that_is_sent_again_is_recognised(released_ledgers):
    (ledger,) = released_ledgers("proposals")
    for _ in before_and_after_the_upgrade(ledger):
        for proposal in ledger.proposals():
            name = proposal.reason
            repeat = written.WRITES[name](ledger, propose=True, reason=name, request_id=name)
            assert isinstance(repeat, Repeat), name
            assert repeat.proposal == proposal.proposal
        assert len(ledger.proposals()) == len(written.WRITES)


def test_a_proposal_that_would_now_do_something_else_is_still_refused(released_ledgers):
    (ledger,) = released_ledgers("outdated")
    waiting = list(ledger.proposals())
    commands = [proposal.command for proposal in waiting]
    assert commands == ["apply SOL", "close-day 2022-03-14", "record --amend"]
    for _ in before_and_after_the_upgrade(ledger):
        for proposal in waiting:
            with pytest.raises(ExdateError) as refusal:
                ledger.approve(proposal.proposal, actor="checker")
            assert refusal.value.code == "proposal_outdated", proposal.command
        assert len(ledger.proposals()) == 3


def test_each_kind_of_request_that_is_sent_again_is_recognised(released_ledgers):
    (ledger,) = released_ledgers("requests")
    assert read_action(written.FLAWED_NOTICE).document.warnings
    first_commits = {commit.reason: commit.commit for commit in ledger.feed()}
    decided = dict(zip(("approve", "reject"), ledger.proposals(all=True), strict=True))

    for _ in before_and_after_the_upgrade(ledger):
        head = ledger.status().commit
        for name, write in written.WRITES.items():
            repeat = write(ledger, reason=name, request_id=name)
            assert isinstance(repeat, Repeat), name
            assert (repeat.commit, repeat.changed) == (first_commits[name], False), name
        for name, reconcile in STATEMENTS.items():
            assert reconcile(ledger, request_id=name).commit == first_commits[name], name
        for decision, proposal in decided.items():
            decide = getattr(ledger, decision)
            repeat = decide(proposal.proposal, actor="checker", request_id=decision)
            assert isinstance(repeat, Repeat), decision
            assert repeat.commit == proposal.decided_in
        with pytest.raises(ExdateError) as refusal:
            ledger.record([trade("ANOTHER")], request_id="record")
        assert refusal.value.code == "request_id_reused"
        assert ledger.status().commit == head


def futures_and_due_of_a(ledger):
    (position,) = ledger.positions(account="A", contract=FUTURE)
    return position.quantity, ledger.statement(TUESDAY, account="A").total.due


# A bought 21 + 6 futures of 100 shares at 100, which settled at 101. Its fees are 6, 60 and 600.
AS_LAST_AMENDED = (27, 2700 - 666)


def test_a_file_that_the_release_imported_changes_nothing_after_later_amendments(released_ledgers):
    (ledger,) = released_ledgers("amendments")
    for _ in before_and_after_the_upgrade(ledger):
        for kind in ("trades", "cash", "zipped-cash", "abandonments"):
            for name in written.versioned_files(kind):
                assert not ledger.import_files(name, reason="sent again").changed, name
        assert futures_and_due_of_a(ledger) == AS_LAST_AMENDED


def test_a_record_or_a_report_that_the_release_took_changes_nothing(released_ledgers):
    (ledger,) = released_ledgers("amendments")
    # The release did not note a report's id for cash or an abandonment. So their first amendments
    # cannot be recognised, and are left out.
    first_cash, _, last_cash = written.REPORTED_CASH
    first_abandonment, _, last_abandonment = written.REPORTED_ABANDONMENT
    sent_again = [
        *written.REPORTED_TRADE,
        *(first_cash, last_cash),
        *(first_abandonment, last_abandonment),
        *map(written.price, (100, 110, 101)),
    ]
    for _ in before_and_after_the_upgrade(ledger):
        for record in sent_again:
            assert not ledger.record([record], reason="sent again").changed, record
        assert futures_and_due_of_a(ledger) == AS_LAST_AMENDED


def test_what_the_release_amended_can_be_amended_again_and_undone(released_ledgers):
    (ledger,) = released_ledgers("amendments")
    amendments = [
        Amend(trade("REPORTED", quantity=22), report_id="R3"),
        Amend(cash("REPORTED", -7), report_id="R3"),
        written.price(102),
    ]
    receipt = ledger.record(amendments, amend=True, reason="typo")
    assert futures_and_due_of_a(ledger) == (28, 5600 - 667)
    ledger.undo(receipt.commit, reason="they were right")
    assert futures_and_due_of_a(ledger) == AS_LAST_AMENDED
    assert ledger.verify().ok


def test_an_expiry_follows_the_abandonments_as_the_release_amended_them(released_ledgers):
    (ledger,) = released_ledgers("amendments")
    ledger.record([written.price(101, on="2022-06-15")])
    ledger.expire("2022-06-15", exercise=True)
    history = ledger.history(account="A", contract=CALL)
    # Of its 10 calls, A abandoned 1 by report and 2 by file. So 3 are left after the exercise.
    assert [row.quantity for row in history] == [10, 3, 0]
