"""The commands that answer questions."""

from dataclasses import replace
from typing import Annotated, Literal

from typer import Argument, Option, Typer

from ..adapters.files.export import COLUMNS
from . import options as o
from . import views
from .options import example, reading
from .output import Output, show, show_stream
from .tables import Table, labelled

app = Typer()


@app.command(epilog=example("positions --as-of 2022-03-16 --underlying AGL"))
def positions(
    as_of: o.AsOf = None,
    known_at: o.KnownAt = None,
    account: o.Account = None,
    member: o.Member = None,
    clearing_member: o.ClearingMember = None,
    underlying: o.Underlying = None,
    contract: o.Contract = None,
    format: o.Format = "table",
    db: o.Db = None,
) -> int:
    """Show who holds what."""
    only = o.filters(account, member, clearing_member, underlying, contract)
    with reading(db) as ledger:
        rows = ledger.positions(as_of=as_of, known_at=known_at, **only)
    return show(views.listing("Positions", rows, COLUMNS["positions"]), format)


@app.command(epilog=example("open-interest --by member --as-of 2022-03-16"))
def open_interest(
    by: Annotated[Literal["contract", "member"], Option(help="What to total.")] = "contract",
    as_of: o.AsOf = None,
    known_at: o.KnownAt = None,
    account: o.Account = None,
    member: o.Member = None,
    clearing_member: o.ClearingMember = None,
    underlying: o.Underlying = None,
    contract: o.Contract = None,
    format: o.Format = "table",
    db: o.Db = None,
) -> int:
    """Show long, short and net totals."""
    only = o.filters(account, member, clearing_member, underlying, contract)
    with reading(db) as ledger:
        rows = ledger.open_interest(by=by, as_of=as_of, known_at=known_at, **only)
    fields = "member " * (by == "member") + COLUMNS["open-interest"]
    return show(views.listing("Open interest", rows, fields), format)


@app.command(epilog=example("end-of-day 2022-03-16 --format csv"))
def end_of_day(
    date: o.Date,
    to: o.To = None,
    known_at: o.KnownAt = None,
    account: o.Account = None,
    member: o.Member = None,
    clearing_member: o.ClearingMember = None,
    underlying: o.Underlying = None,
    contract: o.Contract = None,
    format: o.Format = "table",
    db: o.Db = None,
) -> int:
    """Show the daily position record, with values."""
    only = o.filters(account, member, clearing_member, underlying, contract)
    with reading(db) as ledger:
        if to is not None:
            days = ledger.end_of_day(date, to=to, known_at=known_at, **only)
            shown = "date member? account contract opening quantity price size value variation"
            table = Table((), shown, groups="date member account contract")
            title = f"End of day from {date} to {to}"
            return show_stream(title, days, COLUMNS["end-of-day"], table, format)
        rows = ledger.end_of_day(date, known_at=known_at, **only)
    size = "size " * any(" CA" in row.contract[8:] for row in rows)  # Where one was adjusted.
    shown = (
        f"clearing_member:Clearer? account contract opening quantity price {size}value variation"
    )
    table = Table(rows, shown, groups="clearing_member account contract")
    return show(views.listing("End of day", rows, COLUMNS["end-of-day"], table), format)


@app.command(epilog=example("position-report 2022-03-16 --output positions.xml"))
def position_report(
    date: o.Date,
    output: Annotated[str, Option(metavar="FILE", help="FIXML (.xml) or tag=value (.fix).")],
    known_at: o.KnownAt = None,
    account: o.Account = None,
    member: o.Member = None,
    clearing_member: o.ClearingMember = None,
    underlying: o.Underlying = None,
    contract: o.Contract = None,
    format: o.Format = "table",
    db: o.Db = None,
) -> int:
    """Write a FIX PositionReport for each position."""
    only = o.filters(account, member, clearing_member, underlying, contract)
    with reading(db) as ledger:
        rows = ledger.position_report(date, output, known_at=known_at, **only)
    block = (
        f"Wrote {output}: {len(rows):,} positions on {rows.as_of}, known at commit {rows.commit}."
    )
    return show(Output(rows, rows, COLUMNS["position-report"], [block], rows.warnings), format)


@app.command(epilog=example("reconcile statement.csv --as-of 2022-03-16"))
def reconcile(
    file: o.File,
    as_of: o.AsOf = None,
    known_at: o.KnownAt = None,
    account: o.Account = None,
    member: o.Member = None,
    clearing_member: o.ClearingMember = None,
    underlying: o.Underlying = None,
    contract: o.Contract = None,
    decimal_mark: o.DecimalMark = None,
    layout: o.Layout = None,
    format: o.Format = "table",
    db: o.Db = None,
) -> int:
    """Compare a statement with the ledger.

    The statement is a table with the columns account, contract and quantity, or FIX
    PositionReports. Exits 1 if there is a break.
    """
    only = o.filters(account, member, clearing_member, underlying, contract)
    with reading(db) as ledger:
        rows = ledger.reconcile(
            file, as_of=as_of, known_at=known_at, decimal_mark=decimal_mark, layout=layout, **only
        )
    fields = COLUMNS["reconcile"]
    table = Table(rows, f"{fields}?", groups="account", note="explanation")
    output = views.listing("Breaks", rows, fields, table, failed=bool(rows))
    return show(views.with_readings(output, rows.readings), format)


@app.command(epilog=example('history --account ALPHA --contract "15JUN22 AGL PHY"'))
def history(
    account: Annotated[str, Option(metavar="NAME", help="The account.")],
    contract: Annotated[str, Option(metavar="CODE", help="The contract.")],
    as_of: o.AsOf = None,
    known_at: o.KnownAt = None,
    format: o.Format = "table",
    db: o.Db = None,
) -> int:
    """Explain one position, line by line."""
    with reading(db) as ledger:
        rows = ledger.history(account=account, contract=contract, as_of=as_of, known_at=known_at)
    shown = (
        "date cause reference:Id contract movement:Move price? quantity:Held commit actor reason?"
    )
    table = Table(rows, shown, groups="contract date actor", note="reason")
    return show(views.listing(f"History of {account}", rows, COLUMNS["history"], table), format)


@app.command(epilog=example("actions 111/2022"))
def actions(
    id: Annotated[
        str | None, Argument(metavar="ID", help="Show this action's terms and history.")
    ] = None,
    underlying: o.Underlying = None,
    as_of: o.AsOf = None,
    known_at: o.KnownAt = None,
    format: o.Format = "table",
    db: o.Db = None,
) -> int:
    """List the corporate actions, or show one's history."""
    with reading(db) as ledger:
        rows = ledger.actions(id, underlying=underlying, as_of=as_of, known_at=known_at)
    shown = "id kind underlying ldt:LDT ex_date:Ex-date status factor? strike_factor?"
    table = Table(rows, shown, groups="underlying kind")
    output = views.listing("Actions", rows, COLUMNS["actions"], table)
    steps = [views.step(step) for record in rows if id for step in record.history]
    return show(replace(output, blocks=[*output.blocks, *steps]), format)


@app.command(epilog=example("allocation 111/2022 --member M1"))
def allocation(
    id: o.ActionId,
    known_at: o.KnownAt = None,
    account: o.Account = None,
    member: o.Member = None,
    clearing_member: o.ClearingMember = None,
    underlying: o.Underlying = None,
    contract: o.Contract = None,
    format: o.Format = "table",
    db: o.Db = None,
) -> int:
    """Show each account's exact share and its rounding."""
    only = o.filters(account, member, clearing_member, underlying, contract)
    with reading(db) as ledger:
        rows = ledger.allocation(id, known_at=known_at, **only)
    shown = "contract new_contract:Becomes? account member? before exact after rounding"
    table = Table(rows, shown, groups="contract new_contract")
    return show(views.listing(f"Allocation of {id}", rows, COLUMNS["allocation"], table), format)


@app.command(epilog=example("status --format json"))
def status(known_at: o.KnownAt = None, format: o.Format = "table", db: o.Db = None) -> int:
    """Show the latest commit, its hash and what is pending."""
    with reading(db) as ledger:
        status = ledger.status(known_at=known_at)
    figures = {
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
    return show(Output(status, [status], COLUMNS["status"], [labelled(figures)]), format)


@app.command(epilog=example("commits --limit 5"))
def commits(
    limit: Annotated[int, Option(metavar="N", help="How many of the latest.")] = 20,
    known_at: o.KnownAt = None,
    format: o.Format = "table",
    db: o.Db = None,
) -> int:
    """List the latest commits: who did what, and when."""
    with reading(db) as ledger:
        rows = ledger.commits(limit=limit, known_at=known_at)
    table = Table(rows, "commit time actor command reason?", note="reason")
    return show(
        Output(rows, rows, COLUMNS["commits"], [f"Commits up to {rows.commit}", table]), format
    )
