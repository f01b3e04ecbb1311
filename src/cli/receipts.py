"""What the command says about a write: its outcome, its commit, and the command to run next."""

import shlex

from ..domain.actions import Action
from ..domain.actions.factors import described
from ..operations.operation import Write
from ..presentation import receipt_wording
from ..presentation.description import Arguments, Block, Description, FileReadings
from ..results import ActionRevision, Announcement, Reading, Receipt, Recording, Repeat


def describe_receipt(write: Write, given: Arguments, receipt: Receipt) -> Description:
    """Describe what a write did, or for a dry run or a proposal what it would do."""
    readings = receipt.readings if isinstance(receipt, Recording) else ()
    files = FileReadings(readings)
    restated = receipt_wording.restatements_table(receipt.restated)
    money_moved = receipt_wording.money_moved_table(receipt.money_moved)
    ending = _ending(receipt, readings)

    blocks: list[Block] = [files]
    if receipt.changed and (receipt.proposal or given.get("dry_run")):
        blocks.append("If it is carried out, the result will be:")
    blocks += _outcome(write, given, receipt)
    blocks += [restated, money_moved, ending]

    beside_csv: list[Block] = [files]
    if write.csv_rows_field != "restated":  # Otherwise the CSV has them.
        beside_csv.append(restated)
    beside_csv += [money_moved, ending]
    return Description(blocks, beside_csv)


def describe_repeat(repeat: Repeat) -> Description:
    """Say that a request id is known, so that nothing was done."""
    return Description(
        [f"This request was carried out in commit {repeat.commit}. Nothing was done now."]
    )


def _outcome(write: Write, given: Arguments, receipt: Receipt) -> list[Block]:
    if write.outcome:
        return [write.outcome(receipt, given)]
    blocks = receipt_wording.describe_outcome(receipt)
    if isinstance(receipt, Announcement) and receipt.actions:
        blocks.append(
            "After each LDT's close, run exdate apply ID, with the options that it needs."
        )
    elif isinstance(receipt, Announcement):
        blocks.append(_how_to_apply(receipt.action))
    if isinstance(receipt, ActionRevision) and receipt.status != "applied":
        blocks.append(_how_to_apply(receipt.action))
    return blocks


def _how_to_apply(action: Action) -> str:
    """Return the command to run after the last day to trade (LDT), with the flags that it needs."""
    command = f"exdate apply {shlex.quote(action.id)}"
    explanations = []
    for need in action.needs:
        command += f" --{need} {need.upper()}"
        explanations.append(f"  {described(need, action)}")
    return "\n".join([f"After LDT's close, run: {command}", *explanations])


def _ending(receipt: Receipt, readings: tuple[Reading, ...]) -> str:
    if not receipt.changed:
        if readings and not any(reading.used or reading.repeated for reading in readings):
            return "There was nothing to book. No commit was made."
        return "The ledger already has this. No commit was made."
    if receipt.proposal:
        return receipt_wording.awaiting_approval(receipt.proposal)
    return f"Commit {receipt.commit}." if receipt.commit else ""  # A dry run has no commit.
