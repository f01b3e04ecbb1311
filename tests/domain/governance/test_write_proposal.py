import pytest
from exdate import GivenAllocation
from exdate.domain.facts.advice_events import AdviceRecorded
from exdate.domain.governance.approvals import (
    ProposalEnded,
    WriteProposal,
    as_writes,
    refuse_own,
    refuse_unapproved,
)
from exdate.domain.positions.movements import Cancelled, Traded

from tests.book import FUTURE, trade
from tests.domain.refusals import refused_with


@pytest.fixture
def proposal():
    proposal = WriteProposal(4)
    proposal.propose("apply X", "apply", arguments="{}", files=(), shown="{}", effect="digest")
    proposal.collect_events()
    return proposal


def test_an_approval_records_the_commit_that_gave_it(proposal):
    proposal.approve(commit=9)
    assert proposal.pending_events == [ProposalEnded(2, proposal=4, approved=True, commit=9)]


def test_a_rejected_proposal_cannot_be_approved(proposal):
    proposal.reject(commit=9)
    with refused_with("proposal_ended", "rejected in commit 9"):
        proposal.approve(commit=10)


def test_an_approved_proposal_cannot_be_approved_again(proposal):
    proposal.approve(commit=9)
    with refused_with("proposal_ended", "approved in commit 9"):
        proposal.approve(commit=10)


def test_a_proposal_that_was_never_made_cannot_be_approved():
    with refused_with("unknown_id"):
        WriteProposal(4).approve(commit=9)


def test_the_proposer_cannot_approve_in_any_letter_case():
    refuse_own(4, proposer="Thandi", approver="Pieter")
    with refused_with("own_proposal"):
        refuse_own(4, proposer="Thandi", approver="THANDI")


@pytest.mark.parametrize(
    ("listed", "write"),
    [("apply", "apply"), ("apply", "configure"), ("import", "record"), ("record", "import")],
)
def test_listing_a_write_also_guards_the_ways_round_it(listed, write):
    refuse_unapproved([], [write])
    refuse_unapproved([listed], ["expire"])
    with refused_with("approval_required", write):
        refuse_unapproved([listed], [write])


def test_a_cancelled_movement_counts_as_cancel_whichever_command_made_it():
    leg = trade(1).legs()[0]
    opposite = leg._replace(cause=Cancelled, quantity=-1)
    assert list(as_writes([Traded(1, leg)])) == []
    assert list(as_writes([Cancelled(2, opposite, undoes=1)])) == ["cancel", "corrections"]


def test_a_given_allocation_counts_as_freeze():
    given = GivenAllocation(action="X", account="A", contract=FUTURE, before=100, after=101)
    assert list(as_writes([AdviceRecorded(1, given)])) == ["freeze", "corrections"]
