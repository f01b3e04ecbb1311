"""How the answers read that are more than one table, or no table at all.

Each function takes an answer, and the arguments that were `given` to get it. An operation in
`exdate.operations` chooses one with `describe=`.
"""

from dataclasses import replace

from .. import results
from ..domain.money_format import format_money
from ..results import Rows
from . import columns as col
from .columns import Column
from .description import (
    Arguments,
    Block,
    Description,
    FileReadings,
    LabelledValue,
    RowTable,
    ValueList,
    with_a_value,
)
from .listings import dated_heading
from .receipt_wording import awaiting_approval, money_moved_table, settings


def describe_statement(statement: results.Statement, given: Arguments) -> Description:
    """Describe the dues of a day or a period, with their total and their corrections."""
    state = "provisional" if statement.provisional else "closed"
    days = f"{given['date']} to {statement.as_of}" if given["to"] else statement.as_of
    lines = [f"Statement for {days}, {state}, known at commit {statement.commit}"]
    for close in statement.closes:
        lines.append(f"{close.date} was closed in commit {close.commit}, by {close.actor}")
        lines.append(f"  {close.hash}")
    heading = "\n".join(lines)

    party = Column(given["by"].replace("-", "_"))
    columns = [party, col.VARIATION, col.CASH, col.CORRECTION, col.DUE, col.PAYABLE.optional()]
    if given["to"]:
        columns.insert(0, col.DATE)
    # Only one of these three fields is shown, and it labels the last row.
    total = replace(statement.total, account="Total", member="Total", clearing_member="Total")
    dues = RowTable([*statement, total], columns, group_by=(col.DATE,))

    rounding = ""
    if statement.rounding:
        left_over = format_money(statement.rounding, statement.currency)
        rounding = f"Rounding to whole cents leaves {left_over} with the clearing house."
    return Description(
        [heading, dues, rounding, money_moved_table(total.corrections, "Corrections")],
        beside_csv=[heading, RowTable([total], columns), rounding],
    )


def describe_breaks(breaks: Rows[results.Break], given: Arguments) -> Description:
    """Describe how someone else's list of positions was read, and where the ledger differs."""
    files = FileReadings(breaks.readings)
    table = RowTable(breaks, col.OF_A_BREAK, group_by=(col.ACCOUNT,))
    is_recorded = given["record"] and not given["dry_run"]
    ending = "The statement is on record." if is_recorded else ""
    if breaks.proposal:
        ending = awaiting_approval(breaks.proposal)
    return Description(
        [files, dated_heading("Breaks", breaks), table, ending], beside_csv=[files, ending]
    )


def describe_status(status: results.Status, given: Arguments) -> Description:
    """Describe the latest commit, and what is pending."""
    values = [
        LabelledValue("Commit", status.commit),
        LabelledValue("Hash", status.hash),
        LabelledValue("Time", status.time),
        LabelledValue("Format", status.format_version),
        LabelledValue("Open positions", status.open_positions),
        LabelledValue("Not applied", status.not_applied or None),
        LabelledValue("Expired up to", status.expired_through),
        LabelledValue("Closed up to", status.closed_through),
        LabelledValue("Findings", status.findings),
    ]
    return Description([ValueList(with_a_value(values))])


def describe_checklist(checklist: results.Checklist, given: Arguments) -> Description:
    """Describe the steps of the next day to close, with the command for each that is to do."""
    subject = checklist.day if checklist.checked_through else "a new ledger"
    heading = f"Checklist for {subject}, known at commit {checklist.commit}"
    command = Column("command", read=lambda step: step.command if step.state == "to do" else None)
    columns = (
        Column("name", "Step"),
        Column("state"),
        command.optional(),
        Column("detail", kind="prose"),
    )
    blocks: list[Block] = [heading, RowTable(checklist.steps, columns)]
    if closed_day := checklist.status.closed_through:
        blocks.append(
            f"{closed_day} is closed. To pay it, run: exdate statement {closed_day} "
            "--by clearing-member"
        )
    return Description(blocks, beside_csv=[heading])


def describe_market(market: results.Market, given: Arguments) -> Description:
    """Describe the market's settings."""
    return Description([ValueList(settings(market))])


def describe_checkpoint(checkpoint: results.Checkpoint, given: Arguments) -> Description:
    """Say which commit was signed, and where the checkpoint was written."""
    return Description([f"Signed commit {checkpoint.commit}, in {given['output']} and its .sig."])


def describe_export(export: results.Export, given: Arguments) -> Description:
    """Say which commits were added to a folder, and how many rows each table has."""
    first = export.commit - export.commits_added + 1
    if export.commits_added > 1:
        added = f"Exported commits {first} to {export.commit} to {export.folder}."
    elif export.commits_added:
        added = f"Exported commit {export.commit} to {export.folder}."
    else:
        added = f"{export.folder} is up to date, at commit {export.commit}."
    summary = f"{added}\nHead {export.hash}"
    columns = (Column("table"), Column("rows_added"), Column("rows"))
    return Description([summary, RowTable(export.tables, columns)], beside_csv=[summary])


def describe_position_report(rows: Rows[results.PositionReport], given: Arguments) -> Description:
    """Say where the FIX PositionReports were written, and how many."""
    when = f"on {rows.as_of}, known at commit {rows.commit}"
    return Description([f"Wrote {given['output']}: {len(rows):,} positions {when}."])


def describe_document(document: results.KeptDocument, given: Arguments) -> Description:
    """Say where an action's notice was written, and give its hash."""
    wrote = f"Wrote {given['output']}: {document.name}, {document.size:,} bytes."
    return Description([f"{wrote}\nSHA-256 {document.sha256}"])


def describe_verification(
    verification: results.Verification, given: Arguments, *, done: str = "Verified"
) -> Description:
    """Describe a pass over the whole log. `done` says what was done to its events."""
    lines = [
        f"{done} {verification.events:,} events, up to commit {verification.commit}.",
        f"Head {verification.hash}",
    ]
    warnings = []
    if verification.checked:
        lines.append("Checked:")
        lines += [f"  {check}" for check in verification.checked]
    if verification.signer:
        lines.append(f"The checkpoint is signed by {verification.signer}.")
    if verification.new_only:
        lines.append("Only the hashes of later commits were checked, and no read table.")
    if verification.anchored:
        lines.append(
            f"The given hash anchors commit {verification.anchored} and all before it. "
            f"Commits after it, which it does not anchor: {verification.unanchored}."
        )
    elif verification.anchored == 0:  # Commit 0 is the empty log. With no hash given, it is None.
        lines.append("The given hash anchors nothing.")
        warnings.append(
            "64 zeros anchor nothing: every chain starts from them. Give a commit's hash."
        )
    text = "\n".join(lines) if verification.ok else f"FAILED: {verification.problem}"
    return Description([text], warnings=warnings)
