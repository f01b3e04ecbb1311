"""Storing a command for a second person to approve, in place of carrying it out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

from ...domain.commits import SourceFile
from ...domain.governance.approvals import WriteProposal
from ...domain.json_form import as_json
from .command import Command, Result, handler_of, stored_name
from .stored_arguments import encode_arguments
from .unit_of_work import UnitOfWork


@dataclass(frozen=True)
class Propose(Command[Result]):
    """Record a command, with what its dry run did."""

    name: ClassVar[str] = "propose"
    may_need_approval: ClassVar[bool] = False

    proposed: Command[Result]  # As it was asked for.
    to_carry_out: Command[Result]  # The same, with its files read and its timestamps made dates.
    shown: Result  # The dry run's receipt, which the approver sees.
    effect: str  # The dry run's digest. See `EffectDigest`.

    @property
    def subject(self) -> str:
        return self.proposed.text

    @property
    def amends(self) -> bool:
        return self.proposed.amends

    @property
    def record_count(self) -> float | None:
        return self.proposed.record_count

    def source_files(self, result: Result) -> Sequence[SourceFile]:
        return self.proposed.source_files(result)


@handler_of(Propose)
def propose(unit_of_work: UnitOfWork, command: Propose[Result]) -> Result:
    if not command.shown.changed:
        return command.shown
    proposal = WriteProposal(unit_of_work.commit_number)
    proposal.propose(
        command=command.proposed.text,
        method=stored_name(type(command.to_carry_out)),
        arguments=encode_arguments(command.to_carry_out.arguments()),
        files=tuple(command.source_files(command.shown)),
        shown=as_json(command.shown),
        effect=command.effect,
    )
    unit_of_work.save(proposal)
    unit_of_work.flush()
    return replace(command.shown, proposal=proposal.number)
