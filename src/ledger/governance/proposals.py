"""Listing proposals, each with an account of what it would do, and listing all of one proposal.

Everything is worked out from what a proposal stored and from the ledger as it was just before. So
the answer is the same whichever release made the proposal, and after it has been decided.
"""

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, Literal

from ...adapters.store import log_search
from ...adapters.store.log import Log
from ...adapters.store.mapper import MAPPER
from ...domain.errors import ExdateError, quoted
from ...domain.facts.prices import Price
from ...domain.governance.approvals import PROPOSALS, ProposalEnded, Proposed
from ...results import Proposal, ProposalLine, Rows
from ..commit.command import stored_name
from ..commit.stored_arguments import decode_arguments
from ..controls.reconcile import totals
from ..controls.record_statement import RecordStatement
from ..recording.record import RecordAll
from ..view.ledger_view import LedgerView
from ..view.query_context import query_context
from .proposal_summary import in_words, largest_of, totals_of
from .proposed_figures import with_figures
from .proposed_records import record_lines
from .proposed_results import other_results, result_lines


def list_proposals(log: Log, *, with_ended: bool) -> Rows[Proposal]:
    rows = log_search.rows(log.session, PROPOSALS, log.last_id(log.head.commit))
    decisions = (MAPPER.to_domain_event(row) for row in rows if row.topic == ProposalEnded.TOPIC)
    # `originator_id` is the name of an event's stream, and each proposal has a stream of its own.
    ended = {event.originator_id: event for event in decisions if isinstance(event, ProposalEnded)}
    proposals = []
    for row in rows:
        if with_ended or row.originator_id not in ended:  # A proposal may be large to decode.
            event = MAPPER.to_domain_event(row)
            if isinstance(event, Proposed):
                proposals.append(_describe(log, event, ended.get(event.originator_id)))
    return Rows(sorted(proposals, key=lambda row: row.proposal), None, log.head.commit)


def waiting_at(view: LedgerView) -> list[Proposed]:
    """Return the proposals that were made and not yet decided at a view's commit, oldest first."""
    log = view.log
    rows = log_search.rows(log.session, PROPOSALS, log.last_id(view.commit_number))
    ended = {row.originator_id for row in rows if row.topic == ProposalEnded.TOPIC}
    events = (MAPPER.to_domain_event(row) for row in rows if row.originator_id not in ended)
    waiting = [event for event in events if isinstance(event, Proposed)]
    return sorted(waiting, key=lambda proposed: proposed.proposal)


def _describe(log: Log, proposed: Proposed, ended: ProposalEnded | None) -> Proposal:
    seal = log.seal(proposed.proposal)
    status: Literal["waiting", "approved", "rejected"] = "waiting"
    decided_by = None
    if ended:
        status = "approved" if ended.approved else "rejected"
        deciding_seal = log.seal(ended.commit)
        decided_by = deciding_seal.approver or deciding_seal.actor
    receipt = json.loads(proposed.shown)
    lines = _lines(log, proposed, receipt)
    line_totals = totals_of(lines)
    largest = largest_of(lines)
    summary = (other_results(receipt), *in_words(proposed.proposal, line_totals, largest))
    return Proposal(
        proposal=proposed.proposal,
        status=status,
        command=proposed.command,
        time=seal.time,
        actor=seal.actor,
        reason=seal.reason,
        decided_by=decided_by,
        decided_in=ended.commit if ended else None,
        would_do=" ".join(summary),
        receipt=proposed.shown,
        lines=len(lines),
        totals=line_totals,
        largest=largest,
        summary=summary,
    )


def list_proposal_lines(view: LedgerView, number: int) -> Rows[ProposalLine]:
    """Return every line of one proposal, whether it waits or has been decided."""
    is_a_commit = type(number) is int and 0 < number <= view.commit_number
    found = view.log.stream(Proposed, f"{PROPOSALS}{number}") if is_a_commit else []
    if not found:
        raise ExdateError(
            f"there is no proposal {quoted(number)}. Run proposals --all.", "unknown_id"
        )
    (proposed,) = found
    return Rows(_lines(view.log, proposed, json.loads(proposed.shown)), None, view.commit_number)


def _lines(log: Log, proposed: Proposed, receipt: Mapping[str, Any]) -> list[ProposalLine]:
    """Return a line for each record that was given, and then for each row of the dry run."""
    view = LedgerView(log, proposed.proposal - 1)
    lines: list[ProposalLine] = []
    others: list[ProposalLine] = []
    if proposed.method == stored_name(RecordAll):
        command = RecordAll.from_arguments(decode_arguments(proposed.arguments))
        records = list(command.records)
        prices = [record for record in records if isinstance(record, Price)]
        lines = with_figures(view, record_lines(view, records, amend=command.amend), prices)
    elif proposed.method == stored_name(RecordStatement):
        statement = RecordStatement.from_arguments(decode_arguments(proposed.arguments))
        others += _statement_lines(view, statement)
    others += result_lines(receipt)
    first_number = len(lines) + 1
    lines += [replace(line, line=number) for number, line in enumerate(others, first_number)]
    return lines


def _statement_lines(view: LedgerView, command: RecordStatement) -> Iterator[ProposalLine]:
    """Yield a line for each filter of a statement, and for each position that it would record."""
    for name, value in command.filters.items():
        details = f"the statement speaks only for the {name.replace('_', ' ')} {value}"
        yield ProposalLine(kind="filter", change="new", details=details)
    scope = query_context(view.log, view.commit_number, command.date, command.filters).scope
    for (account, contract), quantity in totals(scope, command.statement).items():
        yield ProposalLine(
            kind="holding",
            change="new",
            date=command.date,
            account=account,
            contract=contract,
            quantity=quantity,
            details=f"{account} holds {quantity} of {contract}",
        )
