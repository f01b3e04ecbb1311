"""Approving or rejecting a proposal."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from ...adapters.store.log import Log
from ...domain.commits import Sealed, SourceFile
from ...domain.errors import ExdateError
from ...domain.governance.approvals import Proposed, WriteProposal, joined_reasons, refuse_own
from ...results import Receipt
from ..commit.command import Command, command_class_stored_as, handle, handler_of
from ..commit.committer import Committer, WriteOptions
from ..commit.completion import complete
from ..commit.idempotency import Request
from ..commit.stored_arguments import decode_arguments
from ..commit.unit_of_work import UnitOfWork


@dataclass(frozen=True)
class ApproveProposal(Command[Receipt]):
    """Carry out the command that a proposal holds. The commit is sealed as that command."""

    name: ClassVar[str] = "approve"
    may_need_approval: ClassVar[bool] = False

    proposed: Proposed
    approved_by: str

    @cached_property
    def approved_command(self) -> Command[Any]:
        command_class = command_class_stored_as(self.proposed.method)
        return command_class.from_arguments(decode_arguments(self.proposed.arguments))

    @property
    def text(self) -> str:
        return self.proposed.command

    @property
    def receipt_type(self) -> type[Receipt]:
        return command_class_stored_as(self.proposed.method).result_type

    @property
    def amends(self) -> bool:
        return self.approved_command.amends

    @property
    def record_count(self) -> float | None:
        return self.approved_command.record_count

    @property
    def approver(self) -> str:
        return self.approved_by

    def source_files(self, result: Receipt) -> Sequence[SourceFile]:
        return self.proposed.files

    def request_text(self, propose: bool) -> str:
        return f"approve {self.proposed.proposal}"


def approve(committer: Committer, number: int, options: WriteOptions) -> Receipt:
    """Approve a proposal. The commit has the proposer as its actor, and both people's reasons."""
    _refuse_proposing(options)
    approver = committer.actor_name(options.actor)

    def look_up(log: Log) -> Receipt | tuple[ApproveProposal, Sealed]:
        proposal = log.replay(WriteProposal(number))
        # `waiting` refuses a proposal that does not exist, or is already decided. A retry must get
        # its first result even so. So only the first is refused here, and the second further down.
        proposed = proposal.proposed or proposal.waiting()
        command = ApproveProposal(proposed, approver)
        if options.request_id is not None:
            request = Request.of(options.request_id, command, propose=False, sender=approver)
            if first_result := request.first_result(log):
                return first_result
        return command, log.seal(proposal.waiting().proposal)

    with _confirming_an_earlier_decision(committer, options):
        found = committer.look_up(look_up, options)
    if isinstance(found, Receipt):
        return found
    command, proposers_seal = found
    refuse_own(number, proposers_seal.actor, approver)
    reason = joined_reasons(proposers_seal.reason, options.reason)
    return committer.execute(command, options._replace(actor=proposers_seal.actor, reason=reason))


@handler_of(ApproveProposal)
def approve_proposal(unit_of_work: UnitOfWork, command: ApproveProposal) -> Receipt:
    proposal = unit_of_work.log.replay(WriteProposal(command.proposed.proposal))
    proposed = proposal.waiting()  # Someone may have decided it since it was looked up.
    unit_of_work.is_approval = True
    digest = unit_of_work.start_digest()
    result: Receipt = handle(unit_of_work, command.approved_command)
    if not digest.matches_proposal(result, proposed.shown, proposed.effect):
        raise ExdateError(
            f"proposal {proposal.number} would now do something other than what was shown. "
            "Reject it, and propose it again.",
            "proposal_outdated",
        )
    proposal.approve(unit_of_work.commit_number)
    unit_of_work.save(proposal)
    unit_of_work.flush()
    return result


@dataclass(frozen=True)
class RejectProposal(Command[Receipt]):
    name: ClassVar[str] = "reject"

    number: int

    def arguments(self) -> dict[str, Any]:
        return {}  # The number is in its text.


def reject(committer: Committer, number: int, options: WriteOptions) -> Receipt:
    _refuse_proposing(options)
    with _confirming_an_earlier_decision(committer, options):
        return committer.execute(RejectProposal(number), options)


@handler_of(RejectProposal)
def reject_proposal(unit_of_work: UnitOfWork, command: RejectProposal) -> Receipt:
    proposal = unit_of_work.log.replay(WriteProposal(command.number))
    proposal.reject(unit_of_work.commit_number)
    unit_of_work.save(proposal)
    return complete(unit_of_work).receipt(Receipt)


@contextmanager
def _confirming_an_earlier_decision(committer: Committer, options: WriteOptions) -> Iterator[None]:
    """Wait for the standby before saying that a proposal is decided already.

    Someone who repeats a decision whose outcome was unknown takes that refusal as its receipt.
    """
    try:
        yield
    except ExdateError as error:
        if error.code == "proposal_ended" and not options.dry_run:
            database = committer.database
            database.wait_for_standby(database.read_briefly(lambda log: log.head))
        raise


def _refuse_proposing(options: WriteOptions) -> None:
    if options.propose:
        raise ExdateError("a decision on a proposal cannot be proposed.", "invalid_argument")
