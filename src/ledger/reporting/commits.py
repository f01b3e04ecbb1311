"""The state of the log: its head, its latest commits, and the feed."""

from collections.abc import Sized
from datetime import date

from ...adapters.store.log import Log
from ...adapters.store.schema import GENESIS
from ...domain.aggregate import Event
from ...domain.commits import Sealed
from ...domain.errors import ExdateError, LedgerWarning, quoted
from ...projections.by_session import actions, expiries, positions
from ...results import Commit, Rows, Status
from ..view.by_log.calendar import closes
from ..view.query_context import QueryContext, query_context


def status(view: QueryContext, findings: Sized) -> Status:
    session, known = view.session, view.known
    seal = view.log.seal(known) if known else None
    _, through = expiries.expired_through(session, known)
    return Status(
        commit=known,
        hash=seal.hash if seal else GENESIS,
        time=seal.time if seal else None,
        format_version=view.log.head.format,
        open_positions=positions.count(session, view.scope, known),
        not_applied=tuple(a.id for a in actions.listed(session, known) if not a.is_applied),
        expired_through=None if through == date.min else through,
        findings=len(findings),
        closed_through=max((close.date for close in closes(view.log, known)), default=None),
        warnings=tuple(
            LedgerWarning(
                f"the database has {setting}, so a crash can lose commits that were acknowledged.",
                "not_durable",
            )
            for setting in session.unsafe_settings()
        ),
    )


def commits(view: QueryContext, limit: int) -> Rows[Commit]:
    numbers = range(max(view.known - _checked(limit), 0) + 1, view.known + 1)
    return Rows((_commit(view.log.seal(number), []) for number in numbers), None, view.known)


def feed(log: Log, after: int, limit: int, hash: str | None) -> list[Commit]:
    if hash is not None:
        _refuse_other_chain(log, after, hash)
    after = query_context(log, after).known
    whole, events = [], list[Event]()
    for event in log.events(after, min(after + _checked(limit), log.head.commit)):
        if isinstance(event, Sealed):
            whole.append(_commit(event, events))
            events = []
        else:
            events.append(event)
    return whole


def _refuse_other_chain(log: Log, commit: int, hash: str) -> None:
    if type(commit) is int and commit > log.head.commit:
        log.refuse_if_ahead(commit)
        ours = None
    else:
        commit = query_context(log, commit).known
        ours = log.hash_of(commit)
    if ours != str(hash).strip().lower():
        raise ExdateError(
            f"commit {commit} with the hash {quoted(hash)} is not in this chain. Was the ledger "
            "restored from a backup? Start the reader again from a commit that both have.",
            "cursor_not_in_chain",
        )


def _checked(limit: int) -> int:
    if type(limit) is not int or limit < 1:
        raise ExdateError(f"limit {quoted(limit)} must be 1 or more.", "invalid_argument")
    return limit


def _commit(seal: Sealed, events: list[Event]) -> Commit:
    return Commit(
        commit=seal.version,
        time=seal.time,
        actor=seal.actor,
        reason=seal.reason,
        command=seal.command,
        files=seal.files,
        hash=seal.hash,
        events=tuple(events),
        approver=seal.approver,
    )
