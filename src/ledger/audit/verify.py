"""Verifying a ledger: that its log is sound, and that all else that is stored follows from the log.

The checks come in this order, because each reads through what the one before has checked: the log's
indexes, the log, the read tables' indexes, and the read tables.

Someone who can write to the database can rewrite the log with new hashes. Only a hash that was kept
elsewhere shows that. Such a hash *anchors* its commit, and so all the commits before it.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from ...adapters.files.ssh_signatures import SignatureRejectedError
from ...adapters.store import schema
from ...adapters.store.database import Database, in_scratch
from ...adapters.store.index_checks import IndexReport, check_indexes
from ...adapters.store.log import Log
from ...domain.errors import DamageError, ExdateError, quoted
from ...projections import tables
from ...projections.fingerprint import Fingerprint
from ...projections.projector import Folded
from ...results import Checkpoint, Verification
from ..argument_types import DateLike, Output, Progress
from .booked_twice import DoubleBookingSearch
from .log_checks import (
    DamagedCommitError,
    check_commits_after,
    check_log_and_find,
    check_log_without_indexes,
)
from .mismatches import Mismatch, first_mismatch, unless_unreadable
from .reprojection import project_log
from .signing import read_checkpoint


def verify_ledger(
    database: Database, anchor_hash: str | None, progress: Progress | None
) -> Verification:
    """Verify everything, and that some commit has the `anchor_hash` if one is given."""
    return _verdict_of(database, lambda log: _verify_all(log, anchor_hash, progress))


def verify_against_checkpoint(
    database: Database,
    checkpoint_file: Output,
    signers_file: Output,
    *,
    revoked_file: Output | None,
    signed_at: DateLike | None,
    new_only: bool,
    progress: Progress | None,
) -> Verification:
    """Verify with a signed checkpoint's hash as the anchor."""
    revoked = None if revoked_file is None else Path(revoked_file)
    try:
        signed = read_checkpoint(
            database, Path(checkpoint_file), Path(signers_file), revoked, signed_at
        )
    except SignatureRejectedError as rejection:
        return _nothing_verified(f"{checkpoint_file} is not accepted: {rejection}.")
    except DamageError as error:
        return _nothing_verified(str(error))

    def verify(log: Log) -> Verification:
        if new_only:
            verdict = replace(_verify_since(log, signed.checkpoint), new_only=True)
        else:
            verdict = _verify_all(log, signed.checkpoint.hash, progress)
        checked = (*verdict.checked, *signed.checked) if verdict.ok else ()
        return replace(verdict, signer=signed.signer, checked=checked)

    return _verdict_of(database, verify)


def _verdict_of(database: Database, verify: Callable[[Log], Verification]) -> Verification:
    """Run a check. Damage that stops it from even starting is a verdict too, and no error."""
    try:
        return database.read(verify, must_exist=True)
    except DamageError as error:
        return _nothing_verified(str(error))


def _nothing_verified(problem: str) -> Verification:
    return Verification(ok=False, commit=0, hash="", events=0, problem=problem)


def _verify_all(log: Log, anchor_hash: str | None, progress: Progress | None) -> Verification:
    if anchor_hash is not None:
        anchor_hash = _checked_hash(anchor_hash)
    stored_format = log.head.format
    log_indexes = check_indexes(log.session, [schema.events], stored_format)
    if log_indexes.faults:
        return _verdict_on_a_faulty_index_of_the_log(log, log_indexes)
    try:
        verdict, anchored = check_log_and_find(log, anchor_hash)
        if anchor_hash is not None:
            if anchored is None:
                return replace(verdict, ok=False, problem=_anchor_not_found(log, anchor_hash))
            verdict = replace(verdict, anchored=anchored, unanchored=verdict.commit - anchored)
        table_indexes = check_indexes(log.session, tables.in_format(stored_format), stored_format)
        mismatches = _fold_and_compare(log, table_indexes, progress)
    except DamagedCommitError as error:
        return error.verdict
    if mismatches:
        problem = " Also, ".join(mismatch.problem for mismatch in mismatches)
        bad_commit = next((mismatch.commit for mismatch in mismatches if mismatch.commit), None)
        return replace(verdict, ok=False, bad_commit=bad_commit, problem=problem)
    return replace(verdict, checked=_what_was_checked(log_indexes, table_indexes))


def _verdict_on_a_faulty_index_of_the_log(log: Log, indexes: IndexReport) -> Verification:
    """Say whether the log's own rows are sound, so that a rebuild will do."""
    failures = log.session.dialect.failures
    try:
        verdict = check_log_without_indexes(log)
    except failures.driver_error as error:
        if not failures.means(error, "damaged"):
            raise
    else:
        return replace(verdict, ok=False, problem=verdict.problem or _index_problem(indexes))
    return _nothing_verified(
        f"{indexes.faults[0].description}, and the log cannot be read. Run rebuild, which repairs "
        "an index. If it refuses, restore a backup."
    )


def _index_problem(indexes: IndexReport) -> str:
    faults = ", and ".join(fault.description for fault in indexes.faults)
    return f"the log's events are sound, but {faults}. Run rebuild, and then verify again."


def _what_was_checked(log_indexes: IndexReport, table_indexes: IndexReport) -> tuple[str, ...]:
    indexes = (
        f"{log_indexes.checked + table_indexes.checked} indexes and keys, against their tables"
    )
    if skipped := log_indexes.skipped + table_indexes.skipped:
        indexes += f", but not {', '.join(skipped)}, which the database would not search"
    return (
        "the hash of every commit",
        "that every event can be read, and that no stream has a version twice",
        "that no trade, transfer, exercise or balance is booked twice",
        "every row of the read tables, against the log",
        indexes,
    )


def _checked_hash(text: str) -> str:
    commit_hash = text.strip().lower()
    if not re.fullmatch("[0-9a-f]{64}", commit_hash):
        raise ExdateError(
            f"head {quoted(text)} is not a hash of 64 hexadecimal digits.", "invalid_argument"
        )
    return commit_hash


def _anchor_not_found(log: Log, anchor_hash: str) -> str:
    """Word the problem. On a standby database, the commit may only be late in arriving."""
    if standby_hint := log.standby_hint():
        return f"no commit has the hash {anchor_hash}.{standby_hint}"
    return f"no commit has the hash {anchor_hash}: the log was rewritten or cut short."


def _verify_since(log: Log, checkpoint: Checkpoint) -> Verification:
    """Check only that the checkpoint's commit has its hash, and that later ones follow from it."""
    head = log.head
    anchored = checkpoint.commit
    if anchored > head.commit or log.hash_of(anchored) != checkpoint.hash:
        problem = f"commit {anchored} is not that of the checkpoint: the log was rewritten or cut."
        if anchored > head.commit and (standby_hint := log.standby_hint()):
            problem = f"the checkpoint's commit, {anchored}, has not arrived here.{standby_hint}"
        return Verification(ok=False, commit=0, hash=schema.GENESIS, events=0, problem=problem)
    try:
        check_commits_after(log, anchored)
    except DamagedCommitError as error:
        return error.verdict
    return Verification(
        ok=True,
        commit=head.commit,
        hash=head.hash,
        events=log.end() - log.last_id(anchored),
        anchored=anchored,
        unanchored=head.commit - anchored,
    )


def _fold_and_compare(
    log: Log, table_indexes: IndexReport, progress: Progress | None
) -> list[Mismatch]:
    """Fold the log into a scratch ledger. Return what is wrong with the read tables, and the ids.

    The table of movements is about as large as the log, so it is not copied. It is compared by a
    fingerprint: the sum of its rows' hashes. Only if that differs is the log folded again, with the
    movements, to find the row.
    """

    def compare_every_row(scratch: Log) -> Mismatch | None:
        schema.drop_read_indexes(scratch.session)
        project_log(log, scratch.session, progress)
        return unless_unreadable(log, lambda: first_mismatch(log, scratch.session))

    def compare(scratch: Log, fingerprint: Fingerprint) -> Mismatch | None:
        if fingerprint.matches(log.session):
            return first_mismatch(log, scratch.session, skip=tables.movements)
        return in_scratch(compare_every_row)

    def fold_and_compare(scratch: Log) -> list[Mismatch]:
        fingerprint = Fingerprint()
        double_bookings = DoubleBookingSearch(scratch.session)

        def take_movements(folded: Folded) -> Folded:
            double_bookings.note(folded)
            return fingerprint.take_from(folded)

        schema.drop_read_indexes(scratch.session)  # The tables are only scanned.
        project_log(log, scratch.session, progress, take_movements)
        if table_indexes.faults:  # The tables cannot be read reliably, so they are not compared.
            in_tables: Mismatch | None = Mismatch(_index_problem(table_indexes))
        else:
            in_tables = unless_unreadable(log, lambda: compare(scratch, fingerprint))
        return [mismatch for mismatch in (in_tables, double_bookings.mismatch()) if mismatch]

    return in_scratch(fold_and_compare)
