"""The operations that check the ledger's integrity, copy it out and repair it.

The log is the ledger's events, in commits that form a chain of hashes. Its head is the latest hash.
The read tables are worked out from the log to answer queries quickly, and can be made again.
"""

from dataclasses import replace
from functools import partial

from .. import results
from ..presentation.answer_wording import (
    describe_checkpoint,
    describe_export,
    describe_verification,
)
from ..presentation.replay_wording import describe_replay, describe_report
from .operation import ForMembers, Job, Operation, OutputFile, Parameter, Query
from .parameters import CLEARING_MEMBER, KNOWN_AT, MEMBER, argument, day, flag

_EX_DATE = argument(day("ex_date", "An Ex-date, an expiry day, or any closed day."))
_SIGNERS = Parameter(
    "signers",
    "FILE",
    "Who may sign: an allowed signers file, as ssh-keygen reads it.",
    is_local=True,
)
_SIGNED_AT = Parameter(
    "signed_at",
    "TIME",
    "For a key that is now retired: a time by which you know that the checkpoint was signed.",
    is_local=True,
)
_REVOKED = Parameter(
    "revoked", "FILE", "Revoked keys, whose signatures are never accepted.", is_local=True
)
_STOP_AT_A_CHECKPOINT = (
    Parameter(
        "checkpoint",
        "FILE",
        "A signed checkpoint to stop at. Later commits are not checked or searched for changes.",
        is_local=True,
    ),
    _SIGNERS,
    _SIGNED_AT,
    _REVOKED,
)
_VERIFICATION_COLUMNS = "ok commit hash events bad_commit problem anchored unanchored"

OPERATIONS = (
    Query(
        name="replay",
        job=Job.AUDIT,
        help="""Recompute a day's adjustments and dues from the log, and compare.

        Trusts no read table, and checks the chain for what it reads. Covers that day's expiries
        too. It fails on damage, on a difference, or if an action is due and not applied.""",
        example="2022-03-16 --known-at 3",
        parameters=(
            _EX_DATE,
            KNOWN_AT,
            flag("no_dues", "Leave the dues out, which is quicker."),
            *_STOP_AT_A_CHECKPOINT,
        ),
        row=results.Replay,
        csv_rows_field="differences",
        columns="reference recorded recomputed",
        describe=describe_replay,
        failed=lambda replay: not replay.passed,
        paged=False,
    ),
    Query(
        name="report",
        job=Job.AUDIT,
        help="Write a day's report for an auditor.\n\nIt has the replay, each override and "
        "approval, the later changes and the settings. It fails unless its replay passes.",
        example="2022-03-16 --output agl.html",
        parameters=(_EX_DATE, KNOWN_AT, MEMBER, CLEARING_MEMBER, *_STOP_AT_A_CHECKPOINT),
        # A member gets a file that is narrowed to its accounts, and no field of the `Replay`.
        for_members=ForMembers("ex_date", []),
        output=OutputFile("An .html or .xlsx file.", ("html", "xlsx")),
        row=results.Replay,
        csv_rows_field="differences",
        columns="reference recorded recomputed",
        describe=describe_report,
        failed=lambda replay: not replay.passed,
        paged=False,
    ),
    Query(
        name="verify",
        job=Job.AUDIT,
        help="""Check the hash chain, the read tables and the indexes.

        It fails, naming the first bad commit, if anything was changed. It also fails if an id is
        booked twice.""",
        example="--head 9f2c...",
        parameters=(
            Parameter("head", "HASH", "A hash kept elsewhere, which must be in the chain."),
            Parameter(
                "checkpoint", "FILE", "A signed checkpoint, in place of --head.", is_local=True
            ),
            _SIGNERS,
            replace(
                flag("new_only", "Check only the hashes after that head or checkpoint."),
                is_local=True,
            ),
            _SIGNED_AT,
            _REVOKED,
        ),
        row=results.Verification,
        columns=_VERIFICATION_COLUMNS,
        describe=describe_verification,
        failed=lambda verification: not verification.ok,
        progress="Verifying",
        paged=False,
    ),
    Operation(
        name="checkpoint",
        job=Job.AUDIT,
        help="Sign the ledger's head, for an auditor to keep.",
        example="--key signing-key --output 2022-03-16.txt",
        parameters=(
            Parameter("key", "KEY", "An SSH key.", required=True),
            Parameter(
                "output",
                "FILE",
                "Where to write the checkpoint. Its signature goes in FILE.sig.",
                required=True,
            ),
        ),
        columns="commit hash time",
        describe=describe_checkpoint,
        may_prompt=True,  # For the key's passphrase.
    ),
    Operation(
        name="rebuild",
        job=Job.ADMINISTRATION,
        help="Recreate the read tables from the log, and repair any index.",
        columns=_VERIFICATION_COLUMNS,
        describe=partial(describe_verification, done="Rebuilt the read tables from"),
        progress="Rebuilding",
        changes=True,
    ),
    Operation(
        name="backup",
        job=Job.ADMINISTRATION,
        help="Copy the ledger to a new SQLite file.\n\nWriters can go on meanwhile.",
        example="copy.db",
        parameters=(argument(Parameter("file", "FILE", "The new file.")),),
        columns=_VERIFICATION_COLUMNS,
        describe=partial(describe_verification, done="Copied"),
        progress="Copying",
    ),
    Operation(
        name="export",
        job=Job.AUDIT,
        help="""Write the ledger's data as Parquet, for DuckDB, Spark or a warehouse.

        It checks the chain as it goes. Run again, it adds only the new commits.""",
        example="warehouse",
        parameters=(
            argument(Parameter("folder", "FOLDER", "A new folder, or this ledger's last export.")),
            flag(
                "insist",
                "Round a figure that does not fit its column, and list it in inexact_figures.",
            ),
        ),
        csv_rows_field="tables",
        columns="table rows_added rows",
        describe=describe_export,
        progress="Exporting",
    ),
    Operation(
        name="restore",
        job=Job.ADMINISTRATION,
        help="""Load a backup into an empty ledger.

        The head hash stays the same. This is the way from SQLite to PostgreSQL.""",
        example="copy.db --db postgresql://clearing@localhost/ledger",
        parameters=(argument(Parameter("file", "FILE", "The backup, or another ledger's URL.")),),
        columns=_VERIFICATION_COLUMNS,
        describe=partial(describe_verification, done="Loaded"),
        progress="Loading",
        changes=True,
        creates=True,
    ),
)
