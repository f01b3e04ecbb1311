"""What a form shows of its dry run and its result: the command's wording, in more detail."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from ...domain.market import Market
from ...operations.operation import Write
from ...presentation import columns as col
from ...presentation import reading_wording, receipt_wording
from ...presentation.cells import label_for
from ...presentation.columns import Column
from ...presentation.description import Arguments, Block, LabelledValue, RowTable, ValueList
from ...results import (
    Announcement,
    Configuration,
    PreviewedChange,
    PreviewedEffect,
    Reading,
    Receipt,
    Reconciliation,
    Recording,
)
from .form_wording import input_label

_CHANGED_RECORD = (
    Column("date").optional(),
    col.KIND,
    Column("record", read=lambda change: change.id),
    Column("old", kind="prose"),
    Column("new", kind="prose", read=lambda change: change.new or "taken back"),
)
_MOST_DATES_LISTED = 10


def result_blocks(
    write: Write, given: Arguments, receipt: Receipt, effect: Sequence[Block]
) -> list[Block]:
    """Return what a write does, as sentences, lists and tables. `effect_blocks` gives `effect`."""
    blocks: list[Block] = []
    if write.outcome:
        blocks.append(write.outcome(receipt, given))
    # An approval has the receipt of the write that was proposed, which the approver needs to see.
    blocks += receipt_wording.describe_outcome(receipt, detailed=True)
    if isinstance(receipt, Announcement) and receipt.needs and not receipt.actions:
        needs = " and the ".join(input_label(need).lower() for need in receipt.needs)
        blocks.append(f"Applying it will need the {needs}.")
    blocks += effect
    blocks.append(receipt_wording.money_moved_table(receipt.money_moved, detailed=True))
    blocks.append(receipt_wording.restatements_table(receipt.restated))
    if isinstance(receipt, Recording):
        blocks += map(_reading_block, receipt.readings)
    if isinstance(receipt, Reconciliation):
        if not receipt.breaks:
            blocks.append("There is no break: the statement agrees with the ledger.")
        blocks += map(_reading_block, receipt.breaks.readings)
    return blocks


def effect_blocks(effect: PreviewedEffect, receipt: Receipt, market: Market) -> list[Block]:
    """Return the dates that a write touches, and what it replaces. `market` is as before it."""
    blocks: list[Block] = []
    if effect.dates and isinstance(receipt, Recording):  # Other writes name their dates themselves.
        dates = LabelledValue("Business dates", _dates_text(effect.dates))
        blocks.append(ValueList([dates], "What it covers"))
    if isinstance(receipt, Configuration):
        keys = receipt.changed_keys
        before = [LabelledValue(label_for(key), getattr(market, key)) for key in keys]
        blocks.append(ValueList(before, "Their values before" if before else ""))
    else:
        changes = [_only_what_differs(change) for change in effect.changes]
        blocks.append(RowTable(changes, _CHANGED_RECORD, "Records that change"))
    return blocks


def _only_what_differs(change: PreviewedChange) -> PreviewedChange:
    """Shorten a change to an action, whose one new figure would be lost among its other terms."""
    if change.kind != "action" or change.new is None:
        return change
    if change.old.startswith("applied with "):  # A reversal leaves the terms as they were.
        return replace(change, new=None)
    old_terms = change.old.split(", ")
    new_terms = change.new.split(", ")
    old = ", ".join(term for term in old_terms if term not in new_terms)
    new = ", ".join(term for term in new_terms if term not in old_terms)
    return replace(change, old=old, new=new) if old and new else change


def _dates_text(dates: Sequence[date]) -> str:
    if len(dates) > _MOST_DATES_LISTED:
        return f"{len(dates)} dates, from {dates[0]} to {dates[-1]}"
    return ", ".join(map(str, dates))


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
