"""Replaying one day from the log alone.

1. `ReadingPlan` works out which contracts the day depends on, and which commits hold them.
2. `VerifiedLogReader` reads those commits once, and checks their hashes as it goes.
3. Each event goes to `Recomputation`, which works the day out again; to `RestatementWatch`, which
   notes the movements that changed it afterwards; and to `ScratchLedger`, which runs its controls.
4. The contracts that only expire follow in batches, so that a large expiry needs little memory.
5. If the day is closed, `replay_dues` works out its dues again.
6. `with_audit_trail` adds what people decided about the day, and what they changed after its close.
7. If a checkpoint is given, `signed_head` ties the replay's commit to it.

The underlyings of step 3 are called *linked*, and are worked out together. They are those of the
day's actions and of overdue ones, those that these came from, and any that an action of any date
moves positions out of or into. See `ReplayScope`.

A replay is `ok` if the log is sound and agrees with it. It has `passed` if, besides, no action is
overdue. A damaged log gives a `Replay` that is not ok, and raises nothing.
"""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from ....adapters.files.ssh_signatures import SignatureRejectedError
from ....adapters.store.database import Database, in_scratch
from ....adapters.store.log import Log
from ....domain.errors import DamageError, ExdateError, StorageError
from ....presentation.replay_summary import summary_of
from ....results import ActionRecord, Adjustment, DueLine, ExpiredContract, Finding, Replay
from ....results.replay_verdict import has_passed
from ...actions.queries import action_record
from ...argument_types import KnownAt
from ...controls.check_records import CODES_ABOUT_RECORDS
from ...view.query_context import is_a_time, view_known_at
from ..log_checks import DamagedCommitError, check_log
from ..signing import AcceptedCheckpoint, CheckpointFiles, read_checkpoint
from . import signed_head
from .checked_commits import CheckedCommits
from .close_history import CloseHistory
from .distant_actions import DistantActions
from .log_reader import VerifiedLogReader
from .membership_history import MembershipHistory, read_memberships
from .party_view import PartyView
from .payments import ReplayedDues, replay_dues
from .reading_plan import ReadingPlan
from .recompute import Recomputation
from .restatements import RestatementWatch
from .scratch_ledger import ScratchLedger
from .spill_files import spill_files_for
from .stakes import Stakes
from .trail.audit_trail import with_audit_trail
from .trail.day_log import DayLog

# These findings compare all the contracts on an underlying. They are dropped for an underlying of
# which only the expiring contracts were read.
_CODES_ABOUT_A_WHOLE_UNDERLYING = (
    "net_not_zero",
    "off_market_price",
    "implausible_price",
    "unusual_exercise",
    "unusual_option_price",
    "unusual_distribution",
)


def replay_day(
    database: Database,
    day: date,
    known_at: KnownAt,
    *,
    with_dues: bool,
    party: Mapping[str, str] | None = None,
    checkpoint_files: CheckpointFiles | None = None,
) -> Replay:
    """Replay a day as known at a commit or a time, or refuse with `no_match` if it has nothing.

    `party` narrows the result to a `member`, a `clearing_member`, or both. With `checkpoint_files`,
    the replay stops at that checkpoint's commit.
    """
    signed = None
    if checkpoint_files:
        try:
            signed = read_checkpoint(database, *checkpoint_files)
        except SignatureRejectedError as rejection:
            problem = f"{checkpoint_files.checkpoint} is not accepted: {rejection}."
            return _for_party(party, _not_replayed(day, problem), MembershipHistory())
    return database.read(
        lambda log: _replay_in(log, day, known_at, with_dues=with_dues, party=party, signed=signed)
    )


def _replay_in(
    log: Log,
    day: date,
    known_at: KnownAt,
    *,
    with_dues: bool,
    party: Mapping[str, str] | None,
    signed: AcceptedCheckpoint | None,
) -> Replay:
    memberships = MembershipHistory()
    try:
        if signed and (problem := signed_head.why_not_of_this_log(log, signed.checkpoint)):
            return _for_party(party, _not_replayed(day, problem), memberships)
        commit_number = _commit_to_replay(log, day, known_at, signed)
    except DamageError as error:
        return _for_party(party, _damaged(day, log.head.commit, error), memberships)
    try:
        closes = CloseHistory(log, day, commit_number)
        commits = CheckedCommits(log, commit_number, closes.dates_covered)
        replay = _replay(commits, closes, with_dues=with_dues, chosen_by_time=is_a_time(known_at))
        if replay is None:
            check_log(log)  # Before saying that the day has nothing: an edit may have hidden it.
        elif not replay.damage:
            if signed:
                head = signed_head.tie_to_checkpoint(log, day, commit_number, signed)
                replay = replace(replay, checkpoint=head)
            if party:
                memberships = read_memberships(commits, commits.last_id)
    except StorageError:
        raise
    except ExdateError as error:  # All that is stored was valid once, so any refusal is damage.
        replay = _damaged(day, commit_number, _best_explanation(log, error))
    if replay is None:
        ending = ", and it is not closed." if with_dues else "."
        raise ExdateError(
            f"at commit {commit_number}, no action has the Ex-date {day} and nothing expired on "
            f"it{ending}",
            "no_match",
        )
    return _for_party(party, replay, memberships)


def _commit_to_replay(
    log: Log, day: date, known_at: KnownAt, signed: AcceptedCheckpoint | None
) -> int:
    """Return the commit that `known_at` names. Without that, it is the checkpoint's or the head."""
    if signed and known_at is None:
        signed_head.refuse_if_before_the_close(log, day, signed.checkpoint)
        return signed.checkpoint.commit
    commit_number = view_known_at(log, known_at).commit_number
    if signed:
        signed_head.refuse_if_before_the_commit(commit_number, signed.checkpoint)
    return commit_number


def _best_explanation(log: Log, error: ExdateError) -> ExdateError:
    """Prefer the commit whose hash is wrong to a symptom, such as a row that is missing."""
    if isinstance(error, DamagedCommitError):
        return error
    try:
        check_log(log)
    except DamagedCommitError as wrong_hash:
        return wrong_hash
    except DamageError:
        pass  # That is only another symptom.
    return error


def _replay(
    commits: CheckedCommits, closes: CloseHistory, *, with_dues: bool, chosen_by_time: bool
) -> Replay | None:
    """Return the whole ledger's replay, or None if the day has nothing to replay."""
    day_replay = _replay_movements(commits, closes, chosen_by_time=chosen_by_time)
    replay = day_replay.result(commits.log)
    if replay and replay.damage:
        return replay
    if with_dues and closes.own:
        if replay is None:
            commit_hash = commits.log.hash_of(commits.commit_number)
            replay = _with_nothing_compared(closes.day, commits.commit_number, commit_hash)
            # Such a day has no contract in scope, but its records are checked all the same.
            about_records = tuple(
                finding for finding in day_replay.findings if finding.code in CODES_ABOUT_RECORDS
            )
            replay = replace(replay, findings=about_records, advisories=day_replay.advisories)
        replay = _with_dues(replay, replay_dues(commits, closes.own, closes.previous))
    if replay is None:
        return None
    if replay.differences:  # An edit may have hidden a row in a commit that was passed over.
        commits.check(1, commits.commit_number)
    if closes.own is None:
        for close in closes.either_side:
            # An edit may have disguised the day's own close.
            commits.check_commit_holding(close.row_id)
    replay = with_audit_trail(
        replay, DayLog(commits, closes), day_replay.stakes, day_replay.finding_ids
    )
    return _with_all_evidence(replay, commits)


def _replay_movements(
    commits: CheckedCommits, closes: CloseHistory, *, chosen_by_time: bool
) -> "_DayReplay":
    """Replay a day's adjustments and expiry."""
    close_ids = [close.row_id for close in closes.all_of_the_day]
    plan = ReadingPlan(commits.log, closes.day, commits.commit_number, close_ids)
    with spill_files_for(plan.estimated_rows) as spill_files:
        reader = VerifiedLogReader(commits, plan, spill_files, chosen_by_time=chosen_by_time)
        day_replay = _DayReplay(commits, plan, reader, closes.last_closed)
        try:
            in_scratch(day_replay.run)
        except DamageError as error:
            # An event that cannot be decoded is best explained by the hash that has failed.
            raise DamageError(reader.damage or str(error)) from None
    return day_replay


class _DayReplay:
    """One pass over the events of a day's scope, and what comes of it."""

    def __init__(
        self,
        commits: CheckedCommits,
        plan: ReadingPlan,
        reader: VerifiedLogReader,
        last_closed: date | None,
    ) -> None:
        self.stakes = Stakes()
        self.finding_ids: set[str] = set()  # Of all that were found, acknowledged or not.
        self._commits = commits
        self._plan = plan
        self._scope = plan.scope
        self._reader = reader
        self._last_closed = last_closed
        self._recomputation = Recomputation(plan.scope)
        self._restatements = RestatementWatch(plan.scope.day)
        self._distant_actions = DistantActions(commits, plan)
        self._adjustments: list[Adjustment] = []
        self._expired: list[ExpiredContract] = []
        self._findings: list[Finding] = []
        self._distributions: list[DueLine] = []

    def run(self, empty_log: Log) -> None:
        """Read and work out everything. A damaged log gets no findings."""
        scratch = ScratchLedger(empty_log, self._scope.day, self._plan.commit_number)
        findings = self._replay_linked_underlyings(scratch)
        findings += self._replay_batches_of_the_expiry(scratch)
        if not self._reader.damage:
            self.finding_ids = {finding.id for finding in findings}
            open_findings = scratch.unacknowledged(findings, self._commits)
            self._findings = [f for f in open_findings if self._is_in_scope(f, scratch)]

    def _replay_linked_underlyings(self, scratch: ScratchLedger) -> list[Finding]:
        """Read the log, and work out the linked underlyings. This also fills the spill files."""
        for commit_number, event in self._reader.events():
            self._recomputation.add(commit_number, event)
            self._restatements.add(commit_number, event)
            self._distant_actions.note(event)
            scratch.add(commit_number, event)
        self._add_distant_actions(scratch)
        self._adjustments = self._recomputation.adjust()
        self._expired += self._recomputation.expire_and_compare()
        if self._reader.damage:
            return []
        findings = scratch.check_linked(self._scope.linked_underlyings)
        findings += scratch.check_records(self._commits)
        self._distributions = scratch.distributions(self._scope.first_expiries)
        twins = scratch.check_twins(self._last_closed)
        findings += [twin for twin in twins if self._scope.has_whole(twin.underlying)]
        for adjustment in self._adjustments:
            contracts = [totals.contract for totals in adjustment.totals]
            values = scratch.values_on(adjustment.action.ldt, contracts)
            self.stakes.add(adjustment, self._recomputation.as_computed[adjustment.id], values)
        return findings

    def _replay_batches_of_the_expiry(self, scratch: ScratchLedger) -> list[Finding]:
        findings = []
        for underlyings, movements in self._reader.spilled_batches():
            for commit_number, movement in movements:
                self._recomputation.add_movement(movement)
                self._restatements.add_movement(commit_number, movement.leg)
                self._distant_actions.note(movement)
            self._add_distant_actions(scratch)
            self._expired += self._recomputation.expire_and_compare()
            if not self._reader.damage:
                findings += scratch.check_batch(underlyings, movements)
        return findings

    def _add_distant_actions(self, scratch: ScratchLedger) -> None:
        for commit_number, event in self._distant_actions.events_now_needed():
            self._recomputation.add(commit_number, event)
            scratch.add(commit_number, event)

    def _is_in_scope(self, finding: Finding, scratch: ScratchLedger) -> bool:
        needs_the_whole_underlying = (
            finding.code in _CODES_ABOUT_A_WHOLE_UNDERLYING
            or finding in scratch.unjudged_expiring_trades
        )
        return not needs_the_whole_underlying or self._scope.has_whole(finding.underlying)

    @property
    def findings(self) -> tuple[Finding, ...]:
        return tuple(finding for finding in self._findings if not finding.advisory)

    @property
    def advisories(self) -> tuple[Finding, ...]:
        return tuple(finding for finding in self._findings if finding.advisory)

    def result(self, log: Log) -> Replay | None:
        """Return the outcome of `run`, or None if the day had nothing to replay."""
        recomputation = self._recomputation
        damage = self._reader.damage
        restatements = tuple(self._restatements.rows(self._reader.seal))
        actions = self._action_records()
        if not (actions or recomputation.compared or self._expired or restatements or damage):
            return None
        ok = not (recomputation.differences or damage)
        return Replay(
            ok=ok,
            ex_date=self._scope.day,
            commit=self._plan.commit_number,
            hash=log.hash_of(self._plan.commit_number),
            compared=recomputation.compared,
            actions=actions,
            adjustments=tuple(self._adjustments),
            expiries=tuple(sorted(self._expired, key=lambda expired: expired.contract)),
            restatements=restatements,
            differences=tuple(recomputation.differences),
            passed=has_passed(ok, self._findings),
            findings=self.findings,
            advisories=self.advisories,
            checked_from=self._plan.first_commit,
            checked_alone=self._reader.commits_checked_alone,
            damage=damage,
            distributions=tuple(self._distributions),
            terms_changes=recomputation.terms_changes(),
        )

    def _action_records(self) -> tuple[ActionRecord, ...]:
        seal_of = self._reader.seal
        return tuple(
            action_record([(event, seal_of(commit)) for commit, event in history.steps])
            for history in self._recomputation.actions_of_the_day()
        )


def _with_dues(replay: Replay, dues: ReplayedDues) -> Replay:
    return replace(
        replay,
        ok=replay.ok and not dues.differences,
        passed=replay.passed and not dues.differences,
        differences=(*replay.differences, *dues.differences),
        payment=dues.payment,
    )


def _with_all_evidence(replay: Replay, commits: CheckedCommits) -> Replay:
    """Name every commit that was checked, including those that only the audit trail needed."""
    first = replay.checked_from
    if replay.payment or replay.differences:
        first = commits.start_of_unbroken_run()
    elif replay.close:  # Every commit since the close was searched for changes to the day.
        first = min(first, replay.close.commit)
    after_the_last = [number for number in replay.checked_alone if number > replay.commit]
    alone = (*commits.checked_before(first), *after_the_last)
    return replace(replay, checked_from=first, checked_alone=alone)


def _for_party(
    party: Mapping[str, str] | None, replay: Replay, memberships: MembershipHistory
) -> Replay:
    """Narrow a replay if a party is given, and then sum up what is left."""
    if party:
        replay = PartyView(party, memberships).narrow(replay)
    return replace(replay, summary=summary_of(replay))


def _with_nothing_compared(day: date, commit_number: int, commit_hash: str) -> Replay:
    """Return the replay of a day that has no adjustment and no expiry."""
    return Replay(
        ok=True,
        ex_date=day,
        commit=commit_number,
        hash=commit_hash,
        compared=0,
        actions=(),
        adjustments=(),
        expiries=(),
        restatements=(),
        differences=(),
        passed=True,
    )


def _damaged(day: date, commit_number: int, error: ExdateError) -> Replay:
    empty = _with_nothing_compared(day, commit_number, commit_hash="")
    return replace(empty, ok=False, passed=False, damage=str(error))


def _not_replayed(day: date, checkpoint_problem: str) -> Replay:
    """Return the failed replay of a day for which a checkpoint is not accepted."""
    empty = _with_nothing_compared(day, commit_number=0, commit_hash="")
    failed = replace(empty, ok=False, passed=False)
    return replace(failed, damage=checkpoint_problem, checkpoint_problem=checkpoint_problem)
