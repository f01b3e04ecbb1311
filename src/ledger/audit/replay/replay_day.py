"""Replaying a day from the log alone: the chain, the working, later changes and findings."""

from dataclasses import replace
from datetime import date

from ....adapters.store.database import in_scratch
from ....adapters.store.log import Log
from ....domain.contracts import EVERY_SHARE
from ....domain.errors import DamageError, ExdateError, StorageError
from ....results import Adjustment, Difference, ExpiredContract, Finding, Payment, Replay
from ...actions.queries import action_record
from ...argument_types import KnownAt
from ...controls.open_findings import without_acknowledged
from ...view.by_log.calendar import calendar_of
from ...view.ledger_view import LedgerView
from ...view.query_context import is_a_time, query_context
from ..verify import check_chain
from .later_changes import LaterChanges
from .log_reader import VerifiedLogReader
from .payments import payment
from .recompute import Recomputation
from .scope import ReplayScope
from .scratch_ledger import ScratchLedger
from .spill_files import spill_files_for

_OF_A_WHOLE_SHARE = ("net_not_zero", "off_market_price", "implausible_price")


def replay(log: Log, day: date, known_at: KnownAt, *, with_payment: bool) -> Replay:
    known = log.head.commit
    try:
        known = query_context(log, known_at).known
    except DamageError as error:
        return _damaged(day, known, error)
    try:
        replayed = _replay(log, day, known, by_time=is_a_time(known_at))
        is_sound = not (replayed and replayed.damage)
        if with_payment and is_sound and (paid := payment(log, day, known)):
            return _with(replayed or _of_no_action(log, day, known), *paid)
        if replayed:
            return replayed
        check_chain(log)  # An edit may have hidden the day's action.
    except StorageError:
        raise
    except ExdateError as error:  # All that is stored could once be read.
        return _damaged(day, known, error)
    raise ExdateError(
        f"at commit {known}, no action has the Ex-date {day} and nothing expired on it"
        + (", and it is not closed." if with_payment else "."),
        "no_match",
    )


def _of_no_action(log: Log, day: date, known: int) -> Replay:
    return Replay(True, day, known, log.hash_of(known), 0, (), (), (), (), (), passed=True)


def _with(replayed: Replay, paid: Payment, differences: list[Difference]) -> Replay:
    return replace(
        replayed,
        ok=replayed.ok and not differences,
        passed=replayed.passed and not differences,
        differences=(*replayed.differences, *differences),
        checked_from=1,
        checked_alone=tuple(n for n in replayed.checked_alone if n > replayed.commit),
        payment=paid,
    )


def _damaged(day: date, known: int, error: ExdateError) -> Replay:
    return Replay(False, day, known, "", 0, (), (), (), (), (), damage=str(error))


def _replay(log: Log, day: date, known: int, *, by_time: bool) -> Replay | None:
    subject, later = ReplayScope(log, day, known), LaterChanges(day)
    working, adjustments, expired = (
        Recomputation(day, subject.shares),
        list[Adjustment](),
        list[ExpiredContract](),
    )

    def read_into(empty: Log) -> list[Finding]:
        folded, found = ScratchLedger(empty), list[Finding]()
        for commit, event in evidence.events():
            working.take(commit, event)
            later.take(commit, event)
            folded.take(commit, event)
        adjustments.extend(working.adjust())
        expired.extend(working.expire())
        found += [] if evidence.damage else folded.findings(day, known, subject.together)
        for shares, movements in evidence.parts():
            for commit, event in movements:
                working.take_movement(event)
                later.take_movement(commit, event.leg)
            expired.extend(working.expire())
            found += [] if evidence.damage else folded.findings_apart(day, known, shares, movements)
        return (
            []
            if evidence.damage
            else without_acknowledged(LedgerView(empty, known), calendar_of(empty, known), found)
        )

    with spill_files_for(subject.rows) as aside:
        evidence = VerifiedLogReader(log, subject, aside, by_time)
        try:
            found = in_scratch(read_into)
        except DamageError as error:
            raise DamageError(evidence.damage or str(error)) from None

    whole = subject.shares.keys()  # Of any other share, only what expires was read.
    findings = tuple(
        its
        for its in found
        if its.code not in _OF_A_WHOLE_SHARE or whole & {its.underlying, EVERY_SHARE}
    )
    lives, restatements = working.lives, tuple(later.rows(evidence.seal))
    if not (lives or working.compared or expired or restatements or evidence.damage):
        return None
    ok = not (working.differences or evidence.damage)
    return Replay(
        ok=ok,
        ex_date=day,
        commit=known,
        hash=log.hash_of(known),
        compared=working.compared,
        actions=tuple(
            action_record([(event, evidence.seal(commit)) for commit, event in life.steps])
            for life in lives
        ),
        adjustments=tuple(adjustments),
        expiries=tuple(sorted(expired, key=lambda its: its.contract)),
        restatements=restatements,
        differences=tuple(working.differences),
        passed=ok and all(finding.code != "action_not_applied" for finding in findings),
        findings=findings,
        checked_from=subject.first,
        checked_alone=evidence.alone,
        damage=evidence.damage,
    )
