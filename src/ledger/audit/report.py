"""The report of a day: its replay as a document, for the whole ledger or for one member."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path

from ...adapters.files.output_files import replacing
from ...adapters.store.database import Database
from ...adapters.store.log import Log
from ...domain import values
from ...domain.errors import ExdateError
from ...domain.facts.memberships import Membership
from ...domain.valuation.dues import AccountDue
from ...results import Adjustment, Difference, Replay
from ..argument_types import KnownAt
from ..view.ledger_view import LedgerView
from .replay.replay_day import replay_day

# A member is told that the replay disagrees, but not about whose positions.
_SOME_DIFFERENCE = Difference("the whole ledger", "see its report", "see its report")
_SOME_DAMAGE = "the whole ledger's report says where."


def write_report(
    database: Database,
    day: date,
    known_at: KnownAt,
    path: Path,
    *,
    member: str | None,
    clearing_member: str | None,
) -> Replay:
    """Replay a day, write the report, and return the replay as the report shows it."""
    write = _writer_for(path)  # A bad name is refused before a long replay.
    roles = {"member": member, "clearing_member": clearing_member}
    party = {role: values.name(name, role) for role, name in roles.items() if name is not None}

    replay = database.read(lambda log: replay_day(log, day, known_at, with_dues=True))
    if party:
        # A share belongs to whoever had the account on the action's last day to trade, its `ldt`.
        last_days_to_trade = {adjustment.action.ldt for adjustment in replay.adjustments}
        accounts_by_ldt = database.read(lambda log: _accounts_of(party, log, last_days_to_trade))
        replay = _narrowed_to(party, replay, accounts_by_ldt)
    with replacing(path) as draft:
        write(replay, draft)
    return replay


def _writer_for(path: Path) -> Callable[[Replay, Path], None]:
    # These are slow to load, and only a report needs them.
    from ...adapters.reports.page import write_page
    from ...adapters.reports.workbook import write_workbook

    match path.suffix.lower():
        case ".html" | ".htm":
            return write_page
        case ".xlsx":
            return write_workbook
    raise ExdateError(f"{path}: a report's name must end in .html or .xlsx.", "invalid_argument")


def _accounts_of(party: Mapping[str, str], log: Log, days: set[date]) -> dict[date, set[str]]:
    """Return a party's accounts on each day, from the read table, as known at the latest commit."""
    memberships = LedgerView.at_head(log).memberships
    return {
        day: {
            account
            for account, membership in memberships.on(day).items()
            if _belongs_to(party, membership)
        }
        for day in days
    }


def _belongs_to(party: Mapping[str, str], record: Membership | AccountDue) -> bool:
    """`party` has the name of a `member`, of a `clearing_member`, or of both."""
    return all(getattr(record, role) == name for role, name in party.items())


def _narrowed_to(
    party: Mapping[str, str], replay: Replay, accounts_by_ldt: Mapping[date, set[str]]
) -> Replay:
    """Keep the verdict, the actions' terms, and the party's own shares and dues."""
    adjustments = tuple(
        _with_only(accounts_by_ldt[adjustment.action.ldt], adjustment)
        for adjustment in replay.adjustments
    )
    payment = replay.payment
    if payment:
        own_dues = tuple(due for due in payment.dues if _belongs_to(party, due))
        payment = replace(payment, dues=own_dues)
    return replace(
        replay,
        actions=tuple(replace(record, history=()) for record in replay.actions),
        adjustments=adjustments,
        expiries=(),
        restatements=(),
        findings=(),
        differences=(_SOME_DIFFERENCE,) if replay.differences else (),
        damage=_SOME_DAMAGE if replay.damage else None,
        payment=payment,
    )


def _with_only(accounts: set[str], adjustment: Adjustment) -> Adjustment:
    """Drop the market's totals, and the shares of all other accounts."""
    # A series has one contract's holdings by account, before and after the action. It is enough to
    # narrow `before`, because `Adjustment.shares` lists only the accounts that are in that.
    own_series = []
    for series in adjustment._series:
        before = {account: held for account, held in series.before.items() if account in accounts}
        own_series.append(replace(series, before=before))
    return replace(adjustment, totals=(), _series=own_series)
