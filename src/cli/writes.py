"""The commands that make a commit."""

import shlex
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument

from . import views
from .commands import (
    CORRECTION,
    DECIMAL_MARK,
    WRITE,
    ActionId,
    Date,
    File,
    command,
    option,
    progress_bar,
    switch,
    text,
)
from .output import Output
from .tables import Table

if TYPE_CHECKING:
    from ..ledger.ledger import Ledger


@command(
    "import trades.csv accounts.xlsx",
    text("kind", "KIND", "trades, balances, transfers, exercises, accounts or prices.")
    + switch("amend", "Replace what is recorded under the same ids.")
    + option(
        "date_order",
        Literal["dmy", "mdy", "ymd"] | None,
        None,
        None,
        "For dates such as 03/04/2022.",
    )
    + DECIMAL_MARK
    + WRITE,
    creates=True,
)
def import_(
    ledger: "Ledger",
    files: Annotated[list[str], Argument(metavar="FILE", help="One or more tables.")],
    **options: Any,
) -> Output:
    """Record tables of trades, prices and more.

    Reads CSV, TSV and workbooks, each recognised by its columns. All the files make one commit,
    or none. Importing a file again changes nothing.
    """
    with progress_bar("Importing") as progress:
        result = ledger.import_files(*files, progress=progress, **options)
    fields = "kind recorded amended unchanged cancelled"
    return views.receipt(
        result,
        result.tallies,
        fields,
        [Table(result.tallies, fields) if result.tallies else "There are no rows."],
    )


@command(
    'cancel T17 --reason "booked twice"',
    text("kind", "KIND", "trade, transfer or exercise, if two share the id.") + CORRECTION,
)
def cancel(ledger: "Ledger", id: Annotated[str, Argument(metavar="ID")], **options: Any) -> Output:
    """Cancel a trade, transfer or exercise."""
    result, fields = ledger.cancel(id, **options), "date account contract quantity"
    table = Table(result.undone, fields, f"Cancelled {result.kind} {result.id}, which had moved:")
    return views.receipt(result, result.undone, fields, [table])


@command(
    "announce 111-2022.pdf",
    switch("amend", "Replace an announced action's terms.") + WRITE,
    creates=True,
)
def announce(ledger: "Ledger", file: File, **options: Any) -> Output:
    """Record a corporate action from its notice or terms.

    Reads a JSE notice as text or PDF, or terms as TOML. No position moves until apply.
    """
    from ..adapters.notices.reader import read_action
    from ..domain.factors import NEEDS

    result = ledger.announce(read_action(file), **options)
    step = [
        "exdate apply",
        shlex.quote(result.id),
        *(f"--{need} {need.upper()}" for need in result.needs),
    ]
    needs = "".join(f"\n  {NEEDS[need]}" for need in result.needs)
    blocks = [views.terms(result.action), f"After LDT's close, run: {' '.join(step)}{needs}"]
    return views.receipt(result, [result], "id commit needs", blocks)


@command(
    "apply 111/2022 --close 779.00",
    text("close", "PRICE", "The share's official close on LDT, in rand.")
    + text("fx", "RATE", "Rand for one unit of the dividend's currency on LDT.")
    + text("factor", "FACTOR", "The position factor, if the exchange publishes it.")
    + text("strike_factor", "FACTOR", "The strike factor, if the exchange publishes it.")
    + option(
        "allocation", Literal["nearest", "balanced", "member"], "nearest", None, "How to round."
    )
    + switch("insist", "Accept a close or rate that is far from the notice's example.")
    + WRITE,
)
def apply(ledger: "Ledger", id: ActionId, **options: Any) -> Output:
    """Adjust the positions for an announced action."""
    result = ledger.apply(id, **options)
    return views.receipt(result, result.totals, views.TOTALS, views.working(result))


@command('reverse 111/2022 --reason "wrong close"', CORRECTION)
def reverse(ledger: "Ledger", id: ActionId, **options: Any) -> Output:
    """Undo an applied action.

    It may then be amended, and applied anew.
    """
    result = ledger.reverse(id, **options)
    return views.receipt(result, result.restated, views.RESTATED, [f"{id} is reversed."])


@command(
    "expire 2022-03-17",
    switch("amend", "Move the date back, and reopen what expires after it.") + WRITE,
    creates=True,
)
def expire(ledger: "Ledger", date: Date, **options: Any) -> Output:
    """Close what is left in contracts expiring up to a date."""
    result = ledger.expire(date, **options)
    heading = f"Expired up to {result.through}" + (
        "" if result.contracts else ": nothing was open."
    )
    return views.receipt(
        result, result.contracts, views.EXPIRED, [heading, Table(result.contracts, views.EXPIRED)]
    )
