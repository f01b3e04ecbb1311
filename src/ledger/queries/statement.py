"""What is due for a day: as it was fixed at the close, or provisionally."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from ...domain import closing, values
from ...domain.closing import AccountDue, MoneyMoved
from ...domain.errors import ExdateError, LedgerWarning, some
from ...domain.valuation import total
from ...projections import registers
from ...projections.scope import Scope
from ...results import Due, Statement
from ..loading.days import close_event, moved_since, position_days
from ..loading.market import calendar_of, closes
from .view import LEVELS, View, level_of
from .warnings import UNPLACED, about_positions, lacking


def statement(view: View, day: date, by: str, only: Mapping[str, str | None]) -> Statement:
    """`only` names an account, a member or a clearing member, as they were on the day."""
    level = level_of(by)
    log, known = view.log, view.known
    calendar = calendar_of(log, known)
    if not calendar.is_business_day(day):
        raise ExdateError(
            f"{calendar.market.name} is closed on {day}, so nothing is due for it.",
            "not_a_business_day",
        )
    wanted = {role: values.name(name, role) for role, name in only.items() if name is not None}

    def is_wanted(due: AccountDue) -> bool:
        return all(getattr(due, role) == name for role, name in wanted.items())

    previous = calendar.before(day)
    moved = moved_since(log, previous, known) if previous in calendar.closed else []
    if day in calendar.closed:
        close = close_event(log, closes(log, known, day)[0])
        dues = list(close.dues)
        accounts = {due.account for due in filter(is_wanted, dues)}
        warnings = [
            LedgerWarning(f"{day} was closed although {f.message}", "finding_overridden")
            for f in close.overridden
            if not (wanted and f.accounts and accounts.isdisjoint(f.accounts))
        ]
    else:
        positions = position_days(log, Scope(), previous, day, known)
        dues = list(closing.dues(positions, moved, registers.members_on(view.session, day, known)))
        accounts = {due.account for due in filter(is_wanted, dues)}
        positions = [position for position in positions if position.account in accounts]
        narrowed = replace(view, scope=Scope(accounts)) if wanted else view
        warnings = lacking(positions, "it counts as nothing due")
        warnings += about_positions(narrowed, {p.contract for p in positions if p.quantity})
        if calendar.closed and day < min(calendar.closed):
            unpaid = (
                f"{day} is before the first close, so nothing is paid for it through this ledger."
            )
            warnings.append(LedgerWarning(unpaid, "doubtful_date"))
    shown = list(filter(is_wanted, dues))
    if unknown := {
        f"{m.contract} on {m.date}" for m in moved if m.after is None and m.account in accounts
    }:
        lack = f"a correction in {some(sorted(unknown), 3)} lacks a figure, and counts as nothing."
        warnings.append(LedgerWarning(lack, "missing_price"))
    if dues and not shown:
        warnings.append(
            LedgerWarning("these filters match no account. Names are case-sensitive.", "no_match")
        )
    if level != "account" and any(due.member is None for due in shown):
        warnings.append(UNPLACED)
    provisional = day not in calendar.closed
    rows, in_all = _summed(shown, moved, level, provisional=provisional)
    result = Statement(rows, day, known, warnings)
    result.total, result.provisional = in_all, provisional
    return result


def _summed(
    dues: Sequence[AccountDue], moved: Sequence[MoneyMoved], level: str, *, provisional: bool
) -> tuple[list[Due], Due]:
    trace: dict[str, list[MoneyMoved]] = defaultdict(list)
    for change in moved:
        trace[change.account].append(change)

    def row(group: Sequence[AccountDue], named: Sequence[str]) -> Due:
        variation, correction = (
            total(d.variation for d in group),
            total(d.correction for d in group),
        )
        names = {role: {getattr(due, role) for due in group} for role in named}
        shared = {role: its.pop() for role, its in names.items() if len(its) == 1}
        return Due(
            account=shared.get("account"),
            member=shared.get("member"),
            clearing_member=shared.get("clearing_member"),
            variation=variation,
            correction=correction,
            due=total([variation, correction]),
            provisional=provisional,
            corrections=tuple(change for due in group for change in trace[due.account]),
        )

    groups: dict[str, list[AccountDue]] = defaultdict(list)
    for due in dues:
        groups[getattr(due, level) or ""].append(due)
    named = LEVELS[LEVELS.index(level) :]
    return [row(group, named) for _, group in sorted(groups.items())], row(dues, ())
