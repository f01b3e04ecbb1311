"""How the receipt of a write reads on a terminal."""

import shlex
import textwrap
from collections.abc import Sequence
from dataclasses import fields
from types import SimpleNamespace
from typing import Any

from .. import results
from ..adapters.files.export import plain
from ..domain.actions.factors import described
from ..operations.operation import Arguments, Operation
from ..results import MoneyMoved, Reading
from ..results.money import FIGURES
from . import actions
from .output import Block, Shown
from .text_tables import WIDTH, TextTable, cell_text, labelled


def of(operation: Operation, given: Arguments, receipt: Any) -> Shown:
    is_repriced = any(r.price_before or r.price_after for r in receipt.restated)
    prices = "price_before:Old_price price_after:New_price" if is_repriced else ""
    restated = TextTable(
        receipt.restated,
        "date reference:Cause account contract movement_before:Old_move movement_after:New_move "
        f"{prices} quantity_before:Old_qty quantity_after:New_qty",
        "Restated: what each adjustment or expiry moves, and the position at that day's close",
        groups="date reference contract",
    )
    moved = money_moved(
        receipt.money_moved, "Money moved on closed days, to be paid at the next close"
    )
    ending = f"Commit {receipt.commit}." if receipt.commit else ""
    if receipt.proposal:
        ending = f"This is only proposed. Someone else must run: exdate approve {receipt.proposal}"
    read = getattr(receipt, "readings", ())
    is_empty = read and not any(its.used + its.repeated for its in read)
    why = "There was nothing to book." if is_empty else "The ledger already has this."
    ending, files = ending if receipt.changed else f"{why} No commit was made.", readings(read)
    is_only_shown = receipt.changed and (receipt.proposal or given.get("dry_run"))
    if_done = "If it is carried out, the result will be:" if is_only_shown else ""
    return Shown(
        [files, if_done, *_done(operation, given, receipt), restated, moved, ending],
        beside_csv=[files, "" if operation.part == "restated" else restated, moved, ending],
    )


def _done(operation: Operation, given: Arguments, receipt: Any) -> list[Block]:
    def rows(title: str = "") -> TextTable:
        return TextTable(operation.csv_rows(receipt), " ".join(operation.csv_columns(given)), title)

    match operation.name:
        case "configure":
            return [settings(receipt.market)]
        case "acknowledge":
            return [rows("Acknowledged:")]
        case "import":
            return [rows() if receipt.tallies else "There are no rows."]
        case "cancel":
            return [rows(f"Cancelled {receipt.kind} {receipt.id}, which had moved:")]
        case "undo":
            return [rows(f"Undid commit {receipt.undone_commit}, {receipt.command}:")]
        case "announce":
            return [actions.terms(receipt.action), _how_to_apply(receipt)]
        case "apply":
            return actions.working(receipt)
        case "approve" | "reject":
            return [f"Proposal {given['proposal']} is {operation.name.removesuffix('e')}ed."]
        case "reverse":
            return [f"{given['id']} is reversed."]
        case "withdraw":
            return [f"{given['id']} is withdrawn."]
        case "expire":
            return _expired(receipt)
        case "close-day":
            named = [its for its in receipt.clearing_members if its.clearing_member]
            columns = "clearing_member accounts gains losses payable"
            return [_closed(receipt), TextTable(named and receipt.clearing_members, columns)]
        case "declare-closure" | "declare-opening":
            is_open = given["withdraw"] == (operation.name == "declare-closure")
            return [f"The market is {'open' if is_open else 'closed'} on {given['date']}."]
    return [rows()]


def _how_to_apply(announced: results.Announcement) -> str:
    flags = "".join(f" --{need} {need.upper()}" for need in announced.needs)
    needs = "".join(f"\n  {described(need, announced.action)}" for need in announced.needs)
    return f"After LDT's close, run: exdate apply {shlex.quote(announced.id)}{flags}{needs}"


def _expired(expiry: results.Expiry) -> list[Block]:
    nothing = "" if expiry.contracts or expiry.restated else ": nothing was open."
    exercised = "exercised" if any(contract.exercised for contract in expiry.contracts) else ""
    table = TextTable(expiry.contracts, f"contract price long short {exercised}")
    return [f"Expired up to {expiry.through}{nothing}", table]


def _closed(close: results.DayClose) -> str:
    money = {name.capitalize(): cell_text(name, getattr(close, name)) for name in FIGURES}
    return f"{close.date} is closed. The net of all {close.accounts} accounts:\n{labelled(money)}"


def settings(market: results.Market) -> str:
    return labelled({key.name: getattr(market, key.name) for key in fields(market)})


_NOBODY = dict.fromkeys(("member", "clearing_member"))


def money_moved(changes: Sequence[MoneyMoved], title: str) -> TextTable:
    if all(change.cause == "variation" for change in changes):
        return TextTable(
            changes, "date account contract amount commit", title, groups="date contract"
        )
    rows = [
        SimpleNamespace(**{**plain(change), **(plain(change.party) if change.party else _NOBODY)})
        for change in changes
    ]
    columns = "date account contract? cause member? clearing_member:Clearer? amount commit"
    return TextTable(rows, columns, title, groups="date contract")


def readings(files: Sequence[Reading]) -> str:
    """What became of each file's rows and columns."""
    return "\n".join(map(_reading, files))


def _reading(reading: Reading) -> str:
    def wrapped(label: str, items: list[str]) -> list[str]:
        text = ", ".join(item.replace(" ", "\0") for item in items)
        lines = textwrap.wrap(
            text,
            WIDTH,
            initial_indent=f"  {label}: ",
            subsequent_indent="    ",
            break_on_hyphens=False,
        )
        return [line.replace("\0", " ") for line in lines]

    used = [
        c.column if c.column == c.field else f"{c.column} as {c.field}"
        for c in reading.columns
        if c.field
    ]
    skips = [f"{' '.join(skip.place.split()[-2:])} ({skip.reason})" for skip in reading.skips[:10]]
    return "\n".join(
        [
            f"{reading.source}, as {reading.kind}: {reading.read} read = {reading.used} used + "
            f"{reading.repeated} repeated + {reading.skipped} skipped",
            *wrapped("Columns", used),
            *wrapped("Ignored", [c.column for c in reading.columns if not c.field]),
            *wrapped("Skipped", [*skips, "and more"] if reading.skipped > len(skips) else skips),
        ]
    )
