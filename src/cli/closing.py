"""The commands of the day's close."""

from dataclasses import replace
from typing import Annotated

from typer import Option, Typer

from ..adapters.files.export import COLUMNS
from . import options as o
from . import views
from .options import example, reading, writing
from .output import Output, show
from .tables import Table, cell_text, labelled

app = Typer()


@app.command(epilog=example("check --as-of 2022-03-16"))
def check(
    as_of: Annotated[
        str | None, Option(metavar="DATE", help="By default, the latest with a trade or a price.")
    ] = None,
    known_at: o.KnownAt = None,
    format: o.Format = "table",
    db: o.Db = None,
) -> int:
    """List what makes the ledger's answers doubtful.

    Exits 1 if there is any finding.
    """
    with reading(db) as ledger:
        rows = ledger.check(as_of=as_of, known_at=known_at)
    table = Table(rows, "code stops_close message", note="message")
    return show(views.listing("Findings", rows, COLUMNS["check"], table, failed=bool(rows)), format)


@app.command(epilog=example("close-day 2022-03-16"))
def close_day(
    date: o.Date,
    insist: Annotated[
        bool, Option("--insist", help="Go ahead despite findings. It needs a reason.")
    ] = False,
    actor: o.Actor = None,
    reason: o.Reason = None,
    dry_run: o.DryRun = False,
    format: o.Format = "table",
    db: o.Db = None,
    timeout: o.Timeout = o.TIMEOUT,
) -> int:
    """Record that a day's figures are final."""
    with writing(db, timeout) as ledger:
        result = ledger.close_day(date, insist=insist, actor=actor, reason=reason, dry_run=dry_run)
    money = {
        name.capitalize(): cell_text(name, getattr(result, name))
        for name in ("variation", "correction", "due")
    }
    block = (
        f"{result.date} is closed. The net of all {result.accounts} accounts:\n{labelled(money)}"
    )
    output = views.receipt(
        result, [result], "date accounts variation correction due commit", [block]
    )
    return show(output, format, dry_run=dry_run)


@app.command(epilog=example("statement 2022-03-16 --by member"))
def statement(
    date: o.Date,
    by: o.By = "account",
    known_at: o.KnownAt = None,
    account: o.Account = None,
    member: o.Member = None,
    clearing_member: o.ClearingMember = None,
    format: o.Format = "table",
    db: o.Db = None,
) -> int:
    """Show what is due for a day: variation and corrections."""
    with reading(db) as ledger:
        rows = ledger.statement(
            date,
            by=by,
            known_at=known_at,
            account=account,
            member=member,
            clearing_member=clearing_member,
        )
    level, state = by.replace("-", "_"), "provisional" if rows.provisional else "closed"
    heading = f"Statement for {rows.as_of}, {state}, known at commit {rows.commit}"
    fields = f"{level} variation correction due"
    total = replace(rows.total, account="Total", member="Total", clearing_member="Total")
    trace = views.money_moved(total.corrections, "Corrections")
    blocks: list[str | Table] = [heading, Table([*rows, total], fields), trace]
    beside_csv: list[str | Table] = [heading, Table([total], fields)]
    return show(
        Output(rows, rows, COLUMNS["statement"], blocks, rows.warnings, beside_csv=beside_csv),
        format,
    )


@app.command(epilog=example('declare-closure 2023-12-15 --reason "public holiday"'))
def declare_closure(
    date: o.Date,
    withdraw: Annotated[
        bool, Option("--withdraw", help="Take an earlier declaration back.")
    ] = False,
    actor: o.Actor = None,
    reason: o.Reason = None,
    dry_run: o.DryRun = False,
    format: o.Format = "table",
    db: o.Db = None,
    timeout: o.Timeout = o.TIMEOUT,
) -> int:
    """Record a market closure that the calendar lacks."""
    with writing(db, timeout) as ledger:
        result = ledger.declare_closure(
            date, withdraw=withdraw, actor=actor, reason=reason, dry_run=dry_run
        )
    block = f"The market is {'open' if withdraw else 'closed'} on {date}."
    return show(views.receipt(result, [result], "commit changed", [block]), format, dry_run=dry_run)
