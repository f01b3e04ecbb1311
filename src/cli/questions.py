"""The commands that answer a regulator."""

from typing import Annotated

from typer import Option, Typer

from ..adapters.files.export import COLUMNS
from . import options as o
from . import views
from .options import example, reading
from .output import Output, show, show_stream
from .tables import Table

app = Typer()


@app.command(epilog=example("journal --account ALPHA --from 2022-03-01 --to 2022-03-31"))
def journal(
    from_: o.From = None,
    to: o.To = None,
    cause: Annotated[
        str | None, Option("--cause", metavar="CAUSE", help="Only this cause, such as traded.")
    ] = None,
    actor: Annotated[str | None, Option(metavar="NAME", help="Only this actor's commits.")] = None,
    commit: Annotated[int | None, Option(metavar="N", help="Only this commit.")] = None,
    back_dated: Annotated[
        bool, Option("--back-dated", help="Only what was dated before a trade already known.")
    ] = False,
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
    """List every movement, with who made it and why.

    A correction is a line of its own, so the lines add up to the position.
    """
    only = o.filters(account, member, clearing_member, underlying, contract)
    shown = (
        "date cause reference:Id account contract quantity price? counterparty:With? commit actor "
        "undone_by:Undone? reason?"
    )
    table = Table((), shown, groups="date commit actor contract account", note="reason")
    with reading(db) as ledger:
        lines = ledger.journal(
            from_=from_,
            to=to,
            cause=cause,
            actor=actor,
            commit=commit,
            back_dated=back_dated,
            as_of=as_of,
            known_at=known_at,
            **only,
        )
        return show_stream("Journal", lines, COLUMNS["journal"], table, format)


@app.command(epilog=example("changes --since 12 --as-of 2022-03-16"))
def changes(
    since: Annotated[str, Option(metavar="COMMIT|TIME", help="When you reported.")],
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
    """Show the positions that differ from what was known earlier."""
    only = o.filters(account, member, clearing_member, underlying, contract)
    with reading(db) as ledger:
        rows = ledger.changes(since, as_of=as_of, known_at=known_at, **only)
    return show(views.listing(f"Changes since {since},", rows, COLUMNS["changes"]), format)


@app.command(epilog=example("large-positions --share 5 --by member"))
def large_positions(
    share: Annotated[str, Option(metavar="PERCENT", help="Of a contract's open interest.")] = "5",
    by: o.By = "account",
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
    """Show who holds a large share of a contract."""
    only = o.filters(account, member, clearing_member, underlying, contract)
    with reading(db) as ledger:
        rows = ledger.large_positions(share, by=by, as_of=as_of, known_at=known_at, **only)
    shown = "contract holder quantity open_interest share:Percent" + " long short" * (
        by != "account"
    )
    table = Table(rows, shown, groups="contract")
    return show(views.listing("Large positions", rows, COLUMNS["large-positions"], table), format)


@app.command(epilog=example("prices --from 2022-03-15 --underlying AGL"))
def prices(
    from_: o.From = None,
    to: o.To = None,
    as_of: o.AsOf = None,
    known_at: o.KnownAt = None,
    underlying: o.Underlying = None,
    contract: o.Contract = None,
    format: o.Format = "table",
    db: o.Db = None,
) -> int:
    """List the settlement prices."""
    table = Table(
        (), "date contract price size? commit actor reason?", groups="date", note="reason"
    )
    with reading(db) as ledger:
        lines = ledger.prices(
            from_=from_,
            to=to,
            as_of=as_of,
            known_at=known_at,
            underlying=underlying,
            contract=contract,
        )
        return show_stream("Prices", lines, COLUMNS["prices"], table, format)


@app.command(epilog=example("accounts --as-of 2022-03-15"))
def accounts(
    as_of: o.AsOf = None,
    known_at: o.KnownAt = None,
    account: o.Account = None,
    member: o.Member = None,
    clearing_member: o.ClearingMember = None,
    format: o.Format = "table",
    db: o.Db = None,
) -> int:
    """List each account's members, or those in force on a date."""
    with reading(db) as ledger:
        rows = ledger.accounts(
            as_of=as_of,
            known_at=known_at,
            account=account,
            member=member,
            clearing_member=clearing_member,
        )
    shown = "account member clearing_member start:From? end:To? commit actor reason?"
    table = Table(rows, shown, groups="clearing_member", note="reason")
    return show(views.listing("Accounts", rows, COLUMNS["accounts"], table), format)


@app.command(epilog=example("document 111/2022 --output notice.pdf"))
def document(
    id: o.ActionId,
    output: Annotated[str, Option(metavar="FILE", help="Where to write it.")],
    known_at: o.KnownAt = None,
    format: o.Format = "table",
    db: o.Db = None,
) -> int:
    """Write out the notice or terms file of an action."""
    with reading(db) as ledger:
        kept = ledger.document(id, output, known_at=known_at)
    block = f"Wrote {output}: {kept.name}, {kept.size:,} bytes.\nSHA-256 {kept.sha256}"
    return show(Output(kept, [kept], "id name sha256 size", [block]), format)
