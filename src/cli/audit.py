"""The commands that prove the ledger, and look after it."""

import textwrap
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option, Typer

from ..domain.errors import Caution
from . import options as o
from . import views
from .options import example, reading, writing
from .output import Output, progress_bar, show
from .tables import WIDTH, Table, labelled

if TYPE_CHECKING:
    from ..results import Replay, Verification

app = Typer()

ExDate = Annotated[str, Argument(metavar="EX_DATE")]


@app.command(epilog=example("replay 2022-03-16 --known-at 3"))
def replay(
    ex_date: ExDate, known_at: o.KnownAt = None, format: o.Format = "table", db: o.Db = None
) -> int:
    """Recompute a day's adjustments from the log, and compare.

    Trusts no read table, and checks the chain for what it reads. Covers that day's expiries too.
    Exits 1 on damage, on a difference, or if an action is due and not applied.
    """
    with reading(db) as ledger:
        result = ledger.replay(ex_date, known_at=known_at)
    blocks: list[str | Table] = [f"Replay of {result.ex_date}, known at commit {result.commit}"]
    blocks += [block for adjustment in result.adjustments for block in views.working(adjustment)]
    blocks += [
        f"{a.id} is {a.status}, and moves nothing." for a in result.actions if a.status != "applied"
    ]
    blocks.append(Table(result.expiries, views.EXPIRED, "Expired"))
    later = {m.commit: m for m in result.restatements}
    title = "Later commits that changed the LDT holdings or the day's movements"
    blocks.append(Table([*later.values()], "commit actor reason?", title, note="reason"))
    return show(_verdict(result, blocks), format)


@app.command(epilog=example("report 2022-03-16 --output agl.html"))
def report(
    ex_date: ExDate,
    output: Annotated[str, Option(metavar="FILE", help="An .html or .xlsx file.")],
    known_at: o.KnownAt = None,
    format: o.Format = "table",
    db: o.Db = None,
) -> int:
    """Write the Ex-date report for an auditor.

    Exits 1 unless its replay passes.
    """
    with reading(db) as ledger:
        result = ledger.report(ex_date, output, known_at=known_at)
    return show(_verdict(result, [f"Wrote {output}."]), format)


@app.command(epilog=example("verify --head 9f2c..."))
def verify(
    head: Annotated[
        str | None,
        Option(metavar="HASH", help="A hash kept elsewhere, which must be in the chain."),
    ] = None,
    format: o.Format = "table",
    db: o.Db = None,
) -> int:
    """Check the hash chain and the read tables.

    Exits 1, naming the first bad commit, if anything was changed.
    """
    with reading(db) as ledger, progress_bar("Verifying") as progress:
        result = ledger.verify(head=head, progress=progress)
    return show(_checked("Verified", result), format)


@app.command(epilog=example("rebuild"))
def rebuild(
    dry_run: o.DryRun = False,
    format: o.Format = "table",
    db: o.Db = None,
    timeout: o.Timeout = o.TIMEOUT,
) -> int:
    """Recreate the read tables from the log."""
    with writing(db, timeout) as ledger, progress_bar("Rebuilding") as progress:
        result = ledger.rebuild(progress=progress, dry_run=dry_run)
    return show(_checked("Rebuilt the read tables from", result), format, dry_run=dry_run)


@app.command(epilog=example("backup copy.db"))
def backup(file: o.File, format: o.Format = "table", db: o.Db = None) -> int:
    """Copy the ledger to a new SQLite file.

    Writers can go on meanwhile.
    """
    with reading(db) as ledger, progress_bar("Copying") as progress:
        result = ledger.backup(file, progress=progress)
    return show(_checked("Copied", result), format)


@app.command(epilog=example("restore copy.db --db postgresql://clearing@localhost/ledger"))
def restore(
    file: o.File,
    dry_run: o.DryRun = False,
    format: o.Format = "table",
    db: o.Db = None,
    timeout: o.Timeout = o.TIMEOUT,
) -> int:
    """Load a backup into an empty ledger.

    The head hash stays the same. This is the way from SQLite to PostgreSQL.
    """
    with writing(db, timeout, create=True) as ledger, progress_bar("Loading") as progress:
        result = ledger.restore(file, progress=progress, dry_run=dry_run)
    return show(_checked("Loaded", result), format, dry_run=dry_run)


def _verdict(result: "Replay", blocks: list[str | Table]) -> Output:
    from ..adapters.reports.content import checked, verdict

    differences = [
        f"{d.reference}\n"
        + labelled({"Recorded": d.recorded or "nothing", "Recomputed": d.recomputed or "nothing"})
        for d in result.differences
    ]
    findings = Table(result.findings, "code message", "Findings for the day", note="message")
    words = [*filter(None, [checked(result)]), verdict(result)]
    ending: list[str | Table] = [findings, "\n".join(textwrap.fill(line, WIDTH) for line in words)]
    blocks, fields = [*blocks, *differences, *ending], "reference recorded recomputed"
    return Output(result, result.differences, fields, blocks, (), not result.passed, ending)


def _checked(done: str, result: "Verification") -> Output:
    sound = f"{done} {result.events:,} events, up to commit {result.commit}.\nHead {result.hash}"
    warnings = []
    if result.anchored:
        sound += (
            f"\nThe given hash anchors commit {result.anchored} and all before it. "
            f"Commits after it, which it does not anchor: {result.unanchored}."
        )
    elif result.anchored == 0:
        nothing = "64 zeros anchor nothing: every chain starts from them. Give a commit's hash."
        warnings.append(Caution(nothing, "anchors_nothing"))
        sound += "\nThe given hash anchors nothing."
    fields = "ok commit hash events bad_commit problem anchored unanchored"
    block = sound if result.ok else f"FAILED: {result.problem}"
    return Output(result, [result], fields, [block], warnings, not result.ok)
