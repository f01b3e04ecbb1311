"""The commands that make a commit."""

import shlex
from typing import Annotated, Literal

from typer import Argument, Option, Typer

from . import options as o
from . import views
from .options import example, writing
from .output import progress_bar, show
from .tables import Table

app = Typer()


@app.command("import", epilog=example("import trades.csv accounts.xlsx"))
def import_(
    files: Annotated[list[str], Argument(metavar="FILE", help="One or more tables.")],
    kind: Annotated[
        str | None,
        Option(
            "--kind",
            metavar="KIND",
            help="trades, balances, transfers, exercises, accounts or prices.",
        ),
    ] = None,
    amend: Annotated[
        bool, Option("--amend", help="Replace what is recorded under the same ids.")
    ] = False,
    date_order: o.DateOrder = None,
    decimal_mark: o.DecimalMark = None,
    layout: o.Layout = None,
    actor: o.Actor = None,
    reason: o.Reason = None,
    dry_run: o.DryRun = False,
    format: o.Format = "table",
    db: o.Db = None,
    timeout: o.Timeout = o.TIMEOUT,
) -> int:
    """Record tables of trades, prices and more.

    Reads CSV, TSV and workbooks, each recognised by its columns, and FIX trade reports. All the
    files make one commit, or none. Importing a file again changes nothing.
    """
    with writing(db, timeout, create=True) as ledger, progress_bar("Importing") as progress:
        result = ledger.import_files(
            *files,
            kind=kind,
            amend=amend,
            date_order=date_order,
            decimal_mark=decimal_mark,
            progress=progress,
            layout=layout,
            actor=actor,
            reason=reason,
            dry_run=dry_run,
        )
    fields = "kind recorded amended unchanged cancelled"
    tallies = Table(result.tallies, fields) if result.tallies else "There are no rows."
    output = views.with_readings(
        views.receipt(result, result.tallies, fields, [tallies]), result.readings
    )
    return show(output, format, dry_run=dry_run)


@app.command(epilog=example('cancel T17 --reason "booked twice"'))
def cancel(
    id: Annotated[str, Argument(metavar="ID")],
    reason: o.Reason,
    kind: Annotated[
        str | None,
        Option("--kind", metavar="KIND", help="trade, transfer or exercise, if two share the id."),
    ] = None,
    actor: o.Actor = None,
    dry_run: o.DryRun = False,
    format: o.Format = "table",
    db: o.Db = None,
    timeout: o.Timeout = o.TIMEOUT,
) -> int:
    """Cancel a trade, transfer or exercise."""
    with writing(db, timeout) as ledger:
        result = ledger.cancel(id, kind=kind, actor=actor, reason=reason, dry_run=dry_run)
    fields = "date account contract quantity"
    table = Table(result.undone, fields, f"Cancelled {result.kind} {result.id}, which had moved:")
    return show(views.receipt(result, result.undone, fields, [table]), format, dry_run=dry_run)


@app.command(epilog=example("announce 111-2022.pdf"))
def announce(
    file: o.File,
    amend: Annotated[bool, Option("--amend", help="Replace an announced action's terms.")] = False,
    actor: o.Actor = None,
    reason: o.Reason = None,
    dry_run: o.DryRun = False,
    format: o.Format = "table",
    db: o.Db = None,
    timeout: o.Timeout = o.TIMEOUT,
) -> int:
    """Record a corporate action from its notice or terms.

    Reads a JSE notice as text or PDF, or terms as TOML. No position moves until apply.
    """
    from ..adapters.notices.reader import read_action
    from ..domain.actions.factors import NEEDS

    with writing(db, timeout, create=True) as ledger:
        result = ledger.announce(
            read_action(file), amend=amend, actor=actor, reason=reason, dry_run=dry_run
        )
    flags = "".join(f" --{need} {need.upper()}" for need in result.needs)
    needs = "".join(f"\n  {NEEDS[need]}" for need in result.needs)
    next_step = f"After LDT's close, run: exdate apply {shlex.quote(result.id)}{flags}{needs}"
    blocks = [views.terms(result.action), next_step]
    return show(views.receipt(result, [result], "id commit needs", blocks), format, dry_run=dry_run)


@app.command(epilog=example("apply 111/2022 --close 779.00"))
def apply(
    id: o.ActionId,
    close: Annotated[
        str | None, Option(metavar="PRICE", help="The share's official close on LDT, in rand.")
    ] = None,
    fx: Annotated[
        str | None,
        Option(metavar="RATE", help="Rand for one unit of the dividend's currency on LDT."),
    ] = None,
    factor: Annotated[
        str | None,
        Option(
            "--factor", metavar="FACTOR", help="The position factor, if the exchange publishes it."
        ),
    ] = None,
    strike_factor: Annotated[
        str | None,
        Option(metavar="FACTOR", help="The strike factor, if the exchange publishes it."),
    ] = None,
    allocation: Annotated[
        Literal["nearest", "balanced", "member"], Option(help="How to round.")
    ] = "nearest",
    insist: Annotated[
        bool,
        Option("--insist", help="Accept a close or rate that is far from the one expected."),
    ] = False,
    actor: o.Actor = None,
    reason: o.Reason = None,
    dry_run: o.DryRun = False,
    format: o.Format = "table",
    db: o.Db = None,
    timeout: o.Timeout = o.TIMEOUT,
) -> int:
    """Adjust the positions for an announced action."""
    with writing(db, timeout) as ledger:
        result = ledger.apply(
            id,
            close=close,
            fx=fx,
            factor=factor,
            strike_factor=strike_factor,
            allocation=allocation,
            insist=insist,
            actor=actor,
            reason=reason,
            dry_run=dry_run,
        )
    output = views.receipt(result, result.totals, views.TOTALS, views.working(result))
    return show(output, format, dry_run=dry_run)


@app.command(epilog=example('reverse 111/2022 --reason "wrong close"'))
def reverse(
    id: o.ActionId,
    reason: o.Reason,
    actor: o.Actor = None,
    dry_run: o.DryRun = False,
    format: o.Format = "table",
    db: o.Db = None,
    timeout: o.Timeout = o.TIMEOUT,
) -> int:
    """Undo an applied action.

    It may then be amended, and applied anew.
    """
    with writing(db, timeout) as ledger:
        result = ledger.reverse(id, actor=actor, reason=reason, dry_run=dry_run)
    output = views.receipt(result, result.restated, views.RESTATED, [f"{id} is reversed."])
    return show(output, format, dry_run=dry_run)


@app.command(epilog=example('withdraw 111/2022 --reason "revised by 115/2022"'))
def withdraw(
    id: o.ActionId,
    reason: o.Reason,
    actor: o.Actor = None,
    dry_run: o.DryRun = False,
    format: o.Format = "table",
    db: o.Db = None,
    timeout: o.Timeout = o.TIMEOUT,
) -> int:
    """End an action that is not applied."""
    with writing(db, timeout) as ledger:
        result = ledger.withdraw(id, actor=actor, reason=reason, dry_run=dry_run)
    output = views.receipt(result, [result], "commit changed", [f"{id} is withdrawn."])
    return show(output, format, dry_run=dry_run)


@app.command(epilog=example('undo 17 --reason "the wrong file"'))
def undo(
    commit: Annotated[int, Argument(metavar="COMMIT")],
    reason: o.Reason,
    actor: o.Actor = None,
    dry_run: o.DryRun = False,
    format: o.Format = "table",
    db: o.Db = None,
    timeout: o.Timeout = o.TIMEOUT,
) -> int:
    """Take back all that one import or cancel did.

    Its ids are free afterwards, so the right file imports.
    """
    with writing(db, timeout) as ledger:
        result = ledger.undo(commit, actor=actor, reason=reason, dry_run=dry_run)
    table = Table(result.taken_back, "kind name now", f"Undid commit {commit}, {result.command}:")
    return show(
        views.receipt(result, result.taken_back, table.fields, [table]), format, dry_run=dry_run
    )


@app.command(epilog=example("expire 2022-03-17"))
def expire(
    date: o.Date,
    exercise: Annotated[
        bool, Option("--exercise", help="Exercise and assign what is in the money.")
    ] = False,
    amend: Annotated[
        bool, Option("--amend", help="Move the date back, and reopen what expires after it.")
    ] = False,
    actor: o.Actor = None,
    reason: o.Reason = None,
    dry_run: o.DryRun = False,
    format: o.Format = "table",
    db: o.Db = None,
    timeout: o.Timeout = o.TIMEOUT,
) -> int:
    """Close what is left in contracts expiring up to a date."""
    with writing(db, timeout, create=True) as ledger:
        result = ledger.expire(
            date, amend=amend, exercise=exercise, actor=actor, reason=reason, dry_run=dry_run
        )
    heading = f"Expired up to {result.through}" + (
        "" if result.contracts or result.restated else ": nothing was open."
    )
    shown = views.EXPIRED + " exercised" * any(contract.exercised for contract in result.contracts)
    blocks: list[str | Table] = [heading, Table(result.contracts, shown)]
    output = views.receipt(result, result.contracts, f"{views.EXPIRED} exercised", blocks)
    return show(output, format, dry_run=dry_run)
