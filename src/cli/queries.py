"""The commands that answer questions."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument

from . import views
from .commands import (
    CLOCKS,
    DECIMAL_MARK,
    FILTERS,
    KNOWN_AT,
    UNDERLYING,
    ActionId,
    Date,
    File,
    command,
    option,
    required,
)
from .output import Output
from .tables import Table, labelled

if TYPE_CHECKING:
    from ..ledger.ledger import Ledger


@command("positions --as-of 2022-03-16 --underlying AGL", CLOCKS + FILTERS)
def positions(ledger: "Ledger", **options: Any) -> Output:
    """Show who holds what."""
    return views.listing("Positions", ledger.positions(**options), "account contract quantity")


@command(
    "open-interest --by member --as-of 2022-03-16",
    option("by", Literal["contract", "member"], "contract", None, "What to total.")
    + CLOCKS
    + FILTERS,
)
def open_interest(ledger: "Ledger", **options: Any) -> Output:
    """Show long, short and net totals."""
    fields = "member " * (options["by"] == "member") + "contract long short net"
    return views.listing("Open interest", ledger.open_interest(**options), fields)


@command("end-of-day 2022-03-16 --format csv", KNOWN_AT + FILTERS)
def end_of_day(ledger: "Ledger", date: Date, **options: Any) -> Output:
    """Show the daily position record, with values."""
    rows = ledger.end_of_day(date, **options)
    shown = "clearing_member:Clearer? account contract opening quantity price value variation"
    table = Table(rows, shown, groups="clearing_member account contract")
    fields = "clearing_member account contract opening quantity price size value variation"
    return views.listing("End of day", rows, fields, table)


@command("reconcile statement.csv --as-of 2022-03-16", CLOCKS + FILTERS + DECIMAL_MARK)
def reconcile(ledger: "Ledger", file: File, **options: Any) -> Output:
    """Compare a statement with the ledger.

    The statement has the columns account, contract and quantity. Exits 1 if there is a break.
    """
    rows, fields = (
        ledger.reconcile(file, **options),
        "account contract ledger statement difference explanation",
    )
    table = Table(rows, f"{fields}?", groups="account", note="explanation")
    return views.listing("Breaks", rows, fields, table, failed=bool(rows))


@command(
    'history --account ALPHA --contract "15JUN22 AGL PHY"',
    required("account", "NAME", "The account.")
    + required("contract", "CODE", "The contract.")
    + CLOCKS,
)
def history(ledger: "Ledger", **options: Any) -> Output:
    """Explain one position, line by line."""
    rows = ledger.history(**options)
    shown = (
        "date cause reference:Id contract movement:Move price? quantity:Held commit actor reason?"
    )
    fields = "date cause reference contract counterpart movement price quantity commit actor reason"
    table = Table(rows, shown, groups="contract date actor", note="reason")
    return views.listing(f"History of {options['account']}", rows, fields, table)


@command("actions 111/2022", UNDERLYING + CLOCKS)
def actions(
    ledger: "Ledger",
    id: Annotated[
        str | None, Argument(metavar="ID", help="Show this action's terms and history.")
    ] = None,
    **options: Any,
) -> Output:
    """List the corporate actions, or show one's history."""
    rows = ledger.actions(id, **options)
    shown = "id kind underlying ldt:LDT ex_date:Ex-date status factor? strike_factor?"
    fields = "id kind underlying ldt ex_date status factor strike_factor"
    output = views.listing("Actions", rows, fields, Table(rows, shown, groups="underlying kind"))
    blocks = list(output.blocks)
    for step in rows[0].history if id and rows else ():
        inputs: dict[str, object] = {
            "Close": step.close,
            "Exchange rate": step.fx,
            "Allocation": step.allocation,
        }
        inputs |= {"Position factor": step.factor, "Strike factor": step.strike_factor}
        details = (
            labelled(inputs) if step.step in ("applied", "reversed") else views.terms(step.action)
        )
        heading = (
            f"Commit {step.commit}, {step.time:%Y-%m-%d %H:%M:%S}Z: {step.step} by {step.actor}"
        )
        blocks.append(f"{heading}{f' ({step.reason})' * bool(step.reason)}\n{details}".rstrip())
    return replace(output, blocks=blocks)


@command("allocation 111/2022 --member M1", KNOWN_AT + FILTERS)
def allocation(ledger: "Ledger", id: ActionId, **options: Any) -> Output:
    """Show each account's exact share and its rounding."""
    rows = ledger.allocation(id, **options)
    shown = "contract new_contract:Becomes? account member? before exact after rounding"
    fields = "contract new_contract account member before exact after rounding"
    table = Table(rows, shown, groups="contract new_contract")
    return views.listing(f"Allocation of {id}", rows, fields, table)


@command("status --format json", KNOWN_AT)
def status(ledger: "Ledger", **options: Any) -> Output:
    """Show the latest commit, its hash and what is pending."""
    status = ledger.status(**options)
    figures = {
        "Commit": status.commit,
        "Hash": status.hash,
        "Time": status.time,
        "Format": status.format_version,
        "Open positions": status.open_positions,
        "Not applied": ", ".join(status.not_applied) or None,
        "Expired up to": status.expired_through,
    }
    fields = "commit hash time format_version open_positions not_applied expired_through"
    return Output(status, [status], fields, [labelled(figures)])


@command("commits --limit 5", option("limit", int, 20, "N", "How many of the latest.") + KNOWN_AT)
def commits(ledger: "Ledger", **options: Any) -> Output:
    """List the latest commits: who did what, and when."""
    rows = ledger.commits(**options)
    table = Table(rows, "commit time actor command reason?", note="reason")
    blocks: list[str | Table] = [f"Commits up to {rows.commit}", table]
    return Output(rows, rows, "commit time actor command reason hash", blocks)
