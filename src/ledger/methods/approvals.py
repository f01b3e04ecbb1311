"""The methods of `Ledger` that approve, reject and list proposals."""

import copy
import json
from typing import Unpack

from ... import results
from ...adapters.store import search
from ...adapters.store.log import Log
from ...adapters.store.mapper import MAPPER
from ...domain.commits import Command, Sealed
from ...domain.corrections.commands import key_of
from ...domain.errors import ExdateError, abbreviate_list
from ...domain.governance.approvals import PROPOSALS, ProposalEnded, Proposed, refuse_own
from ...domain.positions.entries import Entry
from ..commit import idempotency
from ..commit.committer import Approval, Committer, WriteOptions
from ..commit.completion import complete
from ..commit.unit_of_work import UnitOfWork


class Approvals(Committer):
    def approve(self, proposal: int, **signature: Unpack[WriteOptions]) -> results.Receipt:
        """Carry out someone else's proposal, if it would still do what was shown.

        The result is that of the write itself, whose commit has the proposer as its actor.
        """
        _refuse_proposing(signature)
        approver, id = self._named(signature.get("actor")), signature.get("request_id")
        request = None if id is None else idempotency.Request.of(id, f"approve {proposal}")
        if request and (repeat := self._database.read(request.repeat_in)):
            return repeat

        def look_up(log: Log) -> tuple[Proposed, Sealed]:
            return idempotency.waiting(log, proposal), log.seal(proposal)

        proposed, seal = self._database.read(look_up)
        refuse_own(proposal, seal.actor, approver)
        approving = copy.copy(self)
        approving._approval = Approval(proposed, approver)
        reason = "; ".join(filter(None, (seal.reason, signature.get("reason")))) or None
        arguments = idempotency.decode_arguments(proposed.arguments)
        write = getattr(approving, proposed.method)
        signed = {**signature, "actor": seal.actor, "reason": reason}
        done: results.Receipt = write(*arguments.pop("first"), **arguments, **signed)
        return done

    def reject(self, proposal: int, **signature: Unpack[WriteOptions]) -> results.Receipt:
        """End a proposal, your own too."""
        _refuse_proposing(signature)

        def work(unit: UnitOfWork) -> results.Receipt:
            number = idempotency.waiting(unit.log, proposal).proposal
            unit.add([ProposalEnded(2, number, approved=False, commit=unit.number)])
            return complete(unit).receipt(results.Receipt)

        return self._commit(Command("reject", proposal), work, **signature)

    def proposals(self, *, all: bool = False) -> results.Rows[results.Proposal]:
        """Those that wait; with `all`, also those that have ended."""
        return self._database.read(lambda log: _listed(log, ended_too=all))


def _refuse_proposing(signature: WriteOptions) -> None:
    if signature.get("propose"):
        raise ExdateError("a decision on a proposal cannot be proposed.", "invalid_argument")


def _listed(log: Log, *, ended_too: bool) -> results.Rows[results.Proposal]:
    rows = search.rows(log.session, PROPOSALS, log.last_id(log.head.commit))
    ends = (MAPPER.to_domain_event(row) for row in rows if row.topic == ProposalEnded.TOPIC)
    ended = {its.originator_id: its for its in ends if isinstance(its, ProposalEnded)}
    found = []
    for row in (row for row in rows if ended_too or row.originator_id not in ended):
        if isinstance(its := MAPPER.to_domain_event(row), Proposed):
            seal, end = log.seal(its.proposal), ended.get(its.originator_id)
            last = end and log.seal(end.commit)
            found.append(
                results.Proposal(
                    proposal=its.proposal,
                    status="waiting" if not end else "approved" if end.approved else "rejected",
                    command=its.command,
                    time=seal.time,
                    actor=seal.actor,
                    reason=seal.reason,
                    decided_by=last.approver or last.actor if last else None,
                    decided_in=end.commit if end else None,
                    would_do=_records(its) + _in_short(json.loads(its.shown)),
                    receipt=its.shown,
                )
            )
    return results.Rows(sorted(found, key=lambda its: its.proposal), None, log.head.commit)


def _records(proposal: Proposed) -> str:
    """A receipt only counts them."""
    if proposal.method != "record":
        return ""
    (records,) = idempotency.decode_arguments(proposal.arguments)["first"]
    said = (
        f"{its.kind} {key_of(its).id}: {', '.join(map(str, its.legs()))}"
        if isinstance(its, Entry)
        else str(its)
        for its in records
    )
    return f"{abbreviate_list(said, 50)}. "


def _in_short(shown: object) -> str:
    if isinstance(shown, dict):
        said = {
            k: v for k, v in shown.items() if v and k not in ("changed", "readings", "document")
        }
        said |= {k: f"in {len(said[k])} rows" for k in ("restated", "money_moved") if k in said}
        return ", ".join(f"{k.replace('_', ' ')} {_in_short(value)}" for k, value in said.items())
    if isinstance(shown, list):
        more = [f"and {len(shown) - 5} more"] if len(shown) > 5 else []
        return f"({'; '.join([*map(_in_short, shown[:5]), *more])})"
    return str(shown)
