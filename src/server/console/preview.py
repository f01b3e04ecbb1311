"""What a form shows of its dry run. It is the command's wording of the receipt, in more detail."""

from ...operations.operation import Write
from ...presentation import columns as col
from ...presentation import reading_wording, receipt_wording
from ...presentation.columns import Column
from ...presentation.description import Arguments, Block, LabelledValue, RowTable, ValueList
from ...results import Announcement, Proposal, Reading, Receipt, Recording

_PROPOSAL_TOTAL = (
    col.KIND,
    Column("change"),
    Column("lines"),
    Column("contracts").optional(),
    Column("bought").optional(),
    Column("sold").optional(),
    col.VALUE.optional(),
    Column("net", kind="money").optional(),
    Column("not_valued", read=lambda total: total.not_valued or None).optional(),
)


def preview_blocks(write: Write, given: Arguments, receipt: Receipt) -> list[Block]:
    """Return what a write would do, as sentences, lists of values and tables."""
    blocks: list[Block] = []
    if write.outcome:
        blocks.append(write.outcome(receipt, given))
    # An approval has the receipt of the write that was proposed, which the approver needs to see.
    blocks += receipt_wording.describe_outcome(receipt, detailed=True)
    if isinstance(receipt, Announcement) and receipt.needs and not receipt.actions:
        blocks.append(f"Applying it will need: {', '.join(receipt.needs)}.")
    if isinstance(receipt, Recording):
        blocks += map(_reading_block, receipt.readings)
    blocks.append(receipt_wording.restatements_table(receipt.restated))
    blocks.append(receipt_wording.money_moved_table(receipt.money_moved, detailed=True))
    return blocks


def proposal_blocks(proposal: Proposal) -> list[Block]:
    """Return the tables that someone who approves or rejects a proposal is shown."""
    is_whole = len(proposal.largest) == proposal.lines
    title = "Its lines" if is_whole else "Its largest lines"
    return [
        RowTable(proposal.totals, _PROPOSAL_TOTAL, "Totals"),
        RowTable(proposal.largest, col.OF_A_PROPOSAL_LINE, title),
    ]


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
