"""Listing proposals, each with a short account of what it would do."""

import json
from typing import Any, Literal

from ...adapters.store import log_search
from ...adapters.store.log import Log
from ...adapters.store.mapper import MAPPER
from ...domain.corrections.commands import key_of
from ...domain.errors import abbreviate_list
from ...domain.governance.approvals import PROPOSALS, ProposalEnded, Proposed
from ...domain.positions.entries import Entry
from ...results import Proposal, Rows
from ..commit.command import stored_name
from ..commit.stored_arguments import decode_arguments
from ..recording.record import Record, RecordAll

_RECORDS_LISTED = 50
_ITEMS_LISTED = 5
_FIELDS_LEFT_OUT = ("changed", "readings", "document")
_FIELDS_COUNTED = ("restated", "money_moved")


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


def _describe(log: Log, proposed: Proposed, ended: ProposalEnded | None) -> Proposal:
    seal = log.seal(proposed.proposal)
    status: Literal["waiting", "approved", "rejected"] = "waiting"
    decided_by = None
    if ended:
        status = "approved" if ended.approved else "rejected"
        deciding_seal = log.seal(ended.commit)
        decided_by = deciding_seal.approver or deciding_seal.actor
    return Proposal(
        proposal=proposed.proposal,
        status=status,
        command=proposed.command,
        time=seal.time,
        actor=seal.actor,
        reason=seal.reason,
        decided_by=decided_by,
        decided_in=ended.commit if ended else None,
        would_do=_list_records(proposed) + _summarise(json.loads(proposed.shown)),
        receipt=proposed.shown,
    )


def _list_records(proposed: Proposed) -> str:
    """List the records that a proposal would record. Its receipt only counts them."""
    if proposed.method != stored_name(RecordAll):
        return ""
    records = RecordAll.from_arguments(decode_arguments(proposed.arguments)).records
    return f"{abbreviate_list(map(_describe_record, records), _RECORDS_LISTED)}. "


def _describe_record(record: Record) -> str:
    if isinstance(record, Entry):
        return f"{key_of(record)}: {', '.join(map(str, record.legs()))}"
    return str(record)


def _summarise(value: Any) -> str:
    """Put a receipt's JSON, or a part of it, on one line, without what is empty."""
    if isinstance(value, dict):
        parts = []
        for key, inner in value.items():
            if inner and key not in _FIELDS_LEFT_OUT:
                text = f"in {len(inner)} rows" if key in _FIELDS_COUNTED else _summarise(inner)
                parts.append(f"{key.replace('_', ' ')} {text}")
        return ", ".join(parts)
    if isinstance(value, list):
        parts = [_summarise(item) for item in value[:_ITEMS_LISTED]]
        if len(value) > _ITEMS_LISTED:
            parts.append(f"and {len(value) - _ITEMS_LISTED} more")
        return f"({'; '.join(parts)})"
    return str(value)
