"""What is due for some days: as it was fixed at each close, or provisionally."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from ...domain import values
from ...domain.arithmetic import difference, total
from ...domain.calendar import Calendar
from ...domain.errors import ExdateError, LedgerWarning, abbreviate_list
from ...domain.valuation.dues import AccountDue, Earnings, MoneyMoved, Party, by_party
from ...projections.scope import Scope
from ...results import Close, Due, Statement
from ...results.money import FIGURES
from ..view.answer_warnings import (
    NO_MEMBER,
    warn_of_changes_since_close,
    warn_of_missing_figures,
    warnings_about_positions,
)
from ..view.by_log.calendar import calendar_of, closes
from ..view.by_log.dues import close_event, dues_of, moved_since
from ..view.by_log.valuation import position_days
from ..view.query_context import LEVELS, QueryContext, level_of

Only = Mapping[str, str | None]
"""An account, a member or a clearing member. A correction belongs to the party of its own date."""


class _PartyDue(NamedTuple):
    due: AccountDue
    moved: Sequence[MoneyMoved]


def statement(view: QueryContext, first: date, last: date | None, by: str, only: Only) -> Statement:
    level, calendar, wanted = level_of(by), calendar_of(view.log, view.known), named(only)
    if last is None:
        refuse_a_holiday(first, calendar)
    elif last < first:
        raise ExdateError(f"{last} is before {first}.", "invalid_argument")
    closed = {close.date: close for close in closes(view.log, view.known, first)}
    days, warnings = calendar.between(first, last or first), list[LedgerWarning]()
    rows, everything = list[Due](), list[_PartyDue]()
    for day in days:
        parts = _parts(view, calendar, day, wanted, warnings, split=level != "account")
        everything += parts
        groups: dict[str, list[_PartyDue]] = defaultdict(list)
        for part in parts:
            groups[getattr(part.due, level) or ""].append(part)
        commit = closed[day].commit if day in closed else None
        for _, group in sorted(groups.items()):
            row = _summed(group, LEVELS[LEVELS.index(level) :], provisional=commit is None)
            rows.append(replace(row, date=day, commit=commit))
    if level != "account" and any(part.due.member is None for part in everything):
        warnings.append(NO_MEMBER)
    result = Statement(rows, last or first, view.known, [*dict.fromkeys(warnings)])
    result.provisional = any(day not in closed for day in days)
    result.total = in_all = _summed(everything, (), provisional=result.provisional)
    result.rounding = None if in_all.payable is None else difference(in_all.due, in_all.payable)
    seals = ((day, view.log.seal(closed[day].commit)) for day in days if day in closed)
    result.closes = tuple(Close(day, its.version, its.actor, its.hash) for day, its in seals)
    return result


def named(only: Only) -> dict[str, str]:
    return {role: values.name(name, role) for role, name in only.items() if name is not None}


def refuse_a_holiday(day: date, calendar: Calendar) -> None:
    if not calendar.is_business_day(day):
        raise ExdateError(
            f"{calendar.market.name} is closed on {day}, so nothing is due for it.",
            "not_a_business_day",
        )


def _parts(
    view: QueryContext,
    calendar: Calendar,
    day: date,
    wanted: Mapping[str, str],
    warnings: list[LedgerWarning],
    *,
    split: bool,
) -> list[_PartyDue]:
    log, known, previous = view.log, view.known, calendar.before(day)
    moved = moved_since(log, previous, known) if previous in calendar.closed else []
    scope = Scope([wanted["account"]] if "account" in wanted else None)
    if day in calendar.closed:
        close = close_event(log, closes(log, known, day)[0])
        dues, former = close.dues, close.former
    else:
        positions = position_days(log, scope, previous, day, known)
        dues, former, _ = dues_of(log, calendar, scope, day, known, Earnings(positions))
    split = split or bool(wanted.keys() - {"account"})
    shown = [
        part
        for part in _traced(dues, former if split else (), moved)
        if all(getattr(part.due, role) == name for role, name in wanted.items())
    ]
    accounts = {part.due.account for part in shown}
    if not split and (several := sorted(accounts & {part.account for part in former})):
        apart = (
            f"part of the due of {abbreviate_list(several, 3)} for {day} is a former member's "
            "or clearer's. "
            "Pay by the statement --by clearing-member."
        )
        warnings.append(LedgerWarning(apart, "former_party"))
    if day in calendar.closed:
        warnings += [
            LedgerWarning(f"{day} was closed although {f.message}", "finding_overridden")
            for f in close.overridden
            if not (wanted and f.accounts and accounts.isdisjoint(f.accounts))
        ]
        warnings += warn_of_changes_since_close(view.view, day, Scope(accounts if wanted else None))
    else:
        own = {x.account for x in dues if all(getattr(x, r) == name for r, name in wanted.items())}
        positions = [position for position in positions if position.account in own]
        narrowed = replace(view, as_of=day, scope=Scope(own if wanted else None))
        warnings += warn_of_missing_figures(positions, "it counts as nothing due")
        warnings += warnings_about_positions(
            narrowed, {p.contract for p in positions if p.quantity}
        )
        if calendar.closed and day < min(calendar.closed):
            unpaid = f"{day} is before the first close, so this ledger pays nothing for it."
            warnings.append(LedgerWarning(unpaid, "doubtful_date"))
    lost = (its for part in shown for its in part.moved if its.after is None)
    if unknown := sorted({f"{its.contract} on {its.date}" for its in lost}):
        lack = (
            f"a figure has gone missing for {abbreviate_list(unknown, 3)}, so nothing moves for it."
        )
        warnings.append(LedgerWarning(lack, "missing_price"))
    if wanted and not shown and (dues or scope.accounts):
        no_match = "these filters match no account. Names are case-sensitive."
        warnings.append(LedgerWarning(no_match, "no_match"))
    return shown


def _traced(
    dues: Sequence[AccountDue], former: Sequence[AccountDue], moved: Sequence[MoneyMoved]
) -> Iterator[_PartyDue]:
    apart = {(its.account, Party(its.member, its.clearing_member)) for its in former}
    trace = defaultdict(list)
    for its in moved:
        trace[its.account, its.party if (its.account, its.party) in apart else None].append(its)
    for due in by_party(dues, former):
        key = due.account, Party(due.member, due.clearing_member)
        yield _PartyDue(due, trace[key if key in apart else (due.account, None)])


def _summed(group: Sequence[_PartyDue], roles: Collection[str], *, provisional: bool) -> Due:
    names = {role: {getattr(part.due, role) for part in group} for role in roles}
    fields: dict[str, Any] = dict.fromkeys(LEVELS)
    fields |= {role: its.pop() for role, its in names.items() if len(its) == 1}
    fields |= {name: total(getattr(part.due, name) for part in group) for name in FIGURES}
    if any(part.due.payable is None for part in group):
        fields["payable"] = None
    corrections = tuple(its for part in group for its in part.moved)
    return Due(**fields, provisional=provisional, corrections=corrections)
