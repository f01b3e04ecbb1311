"""The commands that prove the ledger, and look after it."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument

from . import views
from .commands import DRY_RUN, KNOWN_AT, File, command, progress_bar, required, text
from .output import Output
from .tables import Table, labelled

if TYPE_CHECKING:
    from ..ledger.ledger import Ledger
    from ..results import Replay, Verification

ExDate = Annotated[str, Argument(metavar="EX_DATE")]


@command("replay 2022-03-16 --known-at 3", KNOWN_AT)
def replay(ledger: "Ledger", ex_date: ExDate, **options: Any) -> Output:
    """Recompute a day's adjustments from the log, and compare.

    Trusts no read table. Covers that day's expiries too. Exits 1 on a difference.
    """
    result = ledger.replay(ex_date, **options)
    blocks: list[str | Table] = [f"Replay of {result.ex_date}, known at commit {result.commit}"]
    blocks += [block for adjustment in result.adjustments for block in views.working(adjustment)]
    blocks += [
        f"{a.id} is {a.status}, and moves nothing." for a in result.actions if a.status != "applied"
    ]
    return _verdict(result, [*blocks, Table(result.expiries, views.EXPIRED, "Expired")])


@command(
    "report 2022-03-16 --output agl.html",
    required("output", "FILE", "An .html or .xlsx file.") + KNOWN_AT,
)
def report(ledger: "Ledger", ex_date: ExDate, **options: Any) -> Output:
    """Write the Ex-date report for an auditor.

    Exits 1 if its replay finds a difference.
    """
    return _verdict(ledger.report(ex_date, **options), [f"Wrote {options['output']}."])


def _verdict(result: "Replay", blocks: list[str | Table]) -> Output:
    from ..adapters.reports.content import verdict

    differences = [
        f"{d.reference}\n"
        + labelled({"Recorded": d.recorded or "nothing", "Recomputed": d.recomputed or "nothing"})
        for d in result.differences
    ]
    blocks = [*blocks, *differences, verdict(result)]
    fields = "reference recorded recomputed"
    return Output(result, result.differences, fields, blocks, (), not result.ok, [verdict(result)])


@command(
    "verify --head 9f2c...",
    text("head", "HASH", "A hash kept elsewhere, which must be in the chain."),
)
def verify(ledger: "Ledger", **options: Any) -> Output:
    """Check the hash chain and the read tables.

    Exits 1, naming the first bad commit, if anything was changed.
    """
    with progress_bar("Verifying") as progress:
        return _checked("Verified", ledger.verify(progress=progress, **options))


@command("rebuild", DRY_RUN)
def rebuild(ledger: "Ledger", **options: Any) -> Output:
    """Recreate the read tables from the log."""
    with progress_bar("Rebuilding") as progress:
        return _checked(
            "Rebuilt the read tables from", ledger.rebuild(progress=progress, **options)
        )


@command("backup copy.db")
def backup(ledger: "Ledger", file: File) -> Output:
    """Copy the ledger to a new SQLite file.

    Writers can go on meanwhile.
    """
    with progress_bar("Copying") as progress:
        return _checked("Copied", ledger.backup(file, progress=progress))


@command("restore copy.db --db postgresql://clearing@localhost/ledger", DRY_RUN, creates=True)
def restore(ledger: "Ledger", file: File, **options: Any) -> Output:
    """Load a backup into an empty ledger.

    The head hash stays the same. This is the way from SQLite to PostgreSQL.
    """
    with progress_bar("Loading") as progress:
        return _checked("Loaded", ledger.restore(file, progress=progress, **options))


def _checked(done: str, result: "Verification") -> Output:
    sound = f"{done} {result.events:,} events, up to commit {result.commit}.\nHead {result.hash}"
    fields = "ok commit hash events bad_commit problem"
    return Output(
        result,
        [result],
        fields,
        [sound if result.ok else f"FAILED: {result.problem}"],
        (),
        not result.ok,
    )
