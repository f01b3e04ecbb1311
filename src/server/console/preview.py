"""What a form shows of its dry run. It is the command's wording of the receipt, in more detail."""

from ...operations.operation import Write
from ...presentation import reading_wording, receipt_wording
from ...presentation.description import Arguments, Block, LabelledValue, ValueList
from ...results import Announcement, Reading, Receipt, Recording


def preview_blocks(write: Write, given: Arguments, receipt: Receipt) -> list[Block]:
    """Return what a write would do, as sentences, lists of values and tables."""
    blocks: list[Block] = []
    if write.outcome:
        blocks.append(write.outcome(receipt, given))
    # An approval has the receipt of the write that was proposed, which the approver needs to see.
    blocks += receipt_wording.describe_outcome(receipt, detailed=True)
    if isinstance(receipt, Announcement) and receipt.needs:
        blocks.append(f"Applying it will need: {', '.join(receipt.needs)}.")
    if isinstance(receipt, Recording):
        blocks += map(_reading_block, receipt.readings)
    blocks.append(receipt_wording.restatements_table(receipt.restated))
    blocks.append(receipt_wording.money_moved_table(receipt.money_moved, detailed=True))
    return blocks


def _reading_block(reading: Reading) -> ValueList:
    lists = {
        "Columns used": reading_wording.used_columns(reading),
        "Columns ignored": reading_wording.ignored_columns(reading),
        "Rows skipped": reading_wording.skipped_rows(reading),
    }
    values = [
        LabelledValue(f"{label} in {reading.source}", tuple(items))
        for label, items in lists.items()
        if items
    ]
    return ValueList(values, reading_wording.reading_summary(reading))
