"""How an answer reads on a terminal. Most are the table that their operation declares."""

import textwrap
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from ..domain.arithmetic import total
from ..operations.operation import Arguments, Operation, Query
from ..results import Replay, Rows, Statement, Status, Stream, Verification
from . import actions, receipts
from .output import Block, Shown
from .text_tables import WIDTH, TextTable, cell_text, labelled

_ROWS_IN_A_TABLE = 10_000
_CHECKED = {"rebuild": "Rebuilt the read tables from", "backup": "Copied", "restore": "Loaded"}


def of(operation: Operation, given: Arguments, answer: Any) -> Shown:
    match operation.name:
        case "statement":
            return _statement(answer, given)
        case "market":
            return Shown([receipts.settings(answer)])
        case "checkpoint":
            return Shown([f"Signed commit {answer.commit}, in {given['output']} and its .sig."])
        case "status":
            return Shown([_status(answer)])
        case "reconcile":
            columns = "account contract ledger statement difference explanation?"
            files = receipts.readings(answer.readings)
            breaks = TextTable(answer, columns, groups="account")
            kept = "The statement is on record." if given["record"] and not given["dry_run"] else ""
            return Shown([files, _heading("Breaks", answer), breaks, kept], [files, kept])
        case "position-report":
            when = f"on {answer.as_of}, known at commit {answer.commit}"
            return Shown([f"Wrote {given['output']}: {len(answer):,} positions {when}."])
        case "document":
            kept = f"{answer.name}, {answer.size:,} bytes.\nSHA-256 {answer.sha256}"
            return Shown([f"Wrote {given['output']}: {kept}"])
        case "replay":
            return _verdict(answer, _replayed(answer))
        case "report":
            return _verdict(answer, [f"Wrote {given['output']}."])
    if isinstance(operation, Query) and operation.listing:
        listing = operation.listing
        table = TextTable(answer, listing.on_terminal or listing.columns, groups=listing.groups)
        return Shown(_listed(operation.name, listing.title, table, given, answer))
    return _checked(_CHECKED.get(operation.name, "Verified"), answer)


def _listed(
    name: str, title: str, table: TextTable, given: Arguments, rows: Any
) -> Iterator[Block]:
    match name:
        case "end-of-day" if given["to"]:
            title = f"{title} from {given['date']} to {given['to']}"
        case "end-of-day":
            size = "size" if any(" CA" in row.contract[8:] for row in rows) else ""  # If adjusted.
            columns = f"account contract opening quantity price {size} value variation"
            groups = "clearing_member account contract"
            table = TextTable(rows, f"clearing_member:Clearer? {columns}", groups=groups)
        case "large-positions":
            sides = "" if given["by"] == "account" else "long short"
            columns = f"contract holder quantity open_interest share:Percent {sides}"
            table = TextTable(rows, columns, groups="contract")
        case "history" | "explain":
            title = f"{title} of {given['account']}"
        case "allocation":
            title = f"{title} of {given['id']}"
        case "changes":
            title = f"{title} since {given['since']},"
    if isinstance(rows, Stream):
        yield from _streamed(title, table, rows)
    else:
        yield f"{title} up to {rows.commit}" if name == "commits" else _heading(title, rows)
        yield table
    if name == "explain" and rows:
        yield f"Due: {cell_text('due', total(line.amount for line in rows))}"
    if name == "actions" and given["id"]:
        yield from (actions.step(step) for record in rows for step in record.history)


def _heading(title: str, rows: Rows[Any]) -> str:
    when = f"as of {rows.as_of}" if rows.as_of else "on all dates"
    return f"{title} {when}, known at commit {rows.commit}" + ("" if rows else ": none.")


def _streamed(title: str, table: TextTable, rows: Stream[Any]) -> Iterator[Block]:
    rest = iter(rows)
    block = list(islice(rest, _ROWS_IN_A_TABLE))
    yield f"{title}, known at commit {rows.commit}" + ("" if block else ": none.")
    while block:
        yield replace(table, rows=block)
        block = list(islice(rest, _ROWS_IN_A_TABLE))


def _statement(rows: Statement, given: Arguments) -> Shown:
    state = "provisional" if rows.provisional else "closed"
    days = f"{given['date']} to {rows.as_of}" if given["to"] else rows.as_of
    heading = "\n".join(
        [f"Statement for {days}, {state}, known at commit {rows.commit}"]
        + [
            f"{x.date} was closed in commit {x.commit}, by {x.actor}\n  {x.hash}"
            for x in rows.closes
        ]
    )
    level, day = given["by"].replace("-", "_"), "date" if given["to"] else ""
    columns = f"{day} {level} variation cash correction due payable?"
    in_all = replace(rows.total, account="Total", member="Total", clearing_member="Total")
    house = f"Rounding leaves {rows.rounding:f} with the house." if rows.rounding else ""
    corrections = receipts.money_moved(in_all.corrections, "Corrections")
    return Shown(
        [heading, TextTable([*rows, in_all], columns, groups=day), house, corrections],
        beside_csv=[heading, TextTable([in_all], columns), house],
    )


def _status(status: Status) -> str:
    return labelled(
        {
            "Commit": status.commit,
            "Hash": status.hash,
            "Time": status.time,
            "Format": status.format_version,
            "Open positions": status.open_positions,
            "Not applied": ", ".join(status.not_applied) or None,
            "Expired up to": status.expired_through,
            "Closed up to": status.closed_through,
            "Findings": status.findings,
        }
    )


def _replayed(replay: Replay) -> list[Block]:
    later = {movement.commit: movement for movement in replay.restatements}
    title = "Later commits that changed the LDT holdings or the day's movements"
    return [
        f"Replay of {replay.ex_date}, known at commit {replay.commit}",
        *(block for adjustment in replay.adjustments for block in actions.working(adjustment)),
        *(
            f"{action.id} is {action.status}, and moves nothing."
            for action in replay.actions
            if action.status != "applied"
        ),
        TextTable(replay.expiries, "contract price long short", "Expired"),
        TextTable([*later.values()], "commit actor reason?", title),
    ]


def _verdict(replay: Replay, blocks: list[Block]) -> Shown:
    from ..adapters.reports.content import checked, verdict

    differences = [
        f"{d.reference}\n"
        + labelled({"Recorded": d.recorded or "nothing", "Recomputed": d.recomputed or "nothing"})
        for d in replay.differences
    ]
    words = filter(None, [checked(replay), verdict(replay)])
    ending: list[Block] = [
        TextTable(replay.findings, "code message", "Findings for the day"),
        "\n".join(textwrap.fill(line, WIDTH) for line in words),
    ]
    return Shown([*blocks, *differences, *ending], beside_csv=ending)


def _checked(done: str, result: Verification) -> Shown:
    sound = f"{done} {result.events:,} events, up to commit {result.commit}.\nHead {result.hash}"
    warnings = []
    if result.signer:
        sound += f"\nThe checkpoint is signed by {result.signer}."
    if result.new_only:
        sound += "\nOnly the hashes of later commits were checked, and no read table."
    if result.anchored:
        sound += (
            f"\nThe given hash anchors commit {result.anchored} and all before it. "
            f"Commits after it, which it does not anchor: {result.unanchored}."
        )
    elif result.anchored == 0:
        warnings = ["64 zeros anchor nothing: every chain starts from them. Give a commit's hash."]
        sound += "\nThe given hash anchors nothing."
    return Shown([sound if result.ok else f"FAILED: {result.problem}"], warnings=warnings)
