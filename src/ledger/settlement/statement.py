"""The statement of what is due for some days.

A closed day's dues are read from its close, and never change. An open day's are worked out from
what is known now, and are marked provisional.

An account's *party* is its member and its clearing member. A correction of an earlier day belongs
to the party that the account had on that day. So one account's due may be split between its present
party and *former* ones. A list called `former` has those parts, which the whole dues include.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from ...domain.arithmetic import difference, total
from ...domain.calendar import Calendar
from ...domain.closing import DayClosed
from ...domain.errors import ExdateError, LedgerWarning, abbreviate_list
from ...domain.valuation.closed_day_changes import gone_missing
from ...domain.valuation.dues import AccountDue, Earnings, MoneyMoved, Party, by_party
from ...domain.valuation.variation import PositionDay
from ...projections.closes import CloseRow
from ...projections.position_scope import Scope
from ...results import Close, Due, Statement
from ...results.money import FIGURES
from ..view.answer_warnings import (
    NO_MEMBER,
    warn_of_changes_since_close,
    warn_of_missing_figures,
    warnings_about_positions,
)
from ..view.dues import close_event, dues_of, money_moved_after
from ..view.ledger_view import LedgerView
from ..view.no_match import warn_of_no_match
from ..view.query_context import LEVELS, QueryContext, checked_names, level_of
from ..view.valuation import position_days

PartyFilters = Mapping[str, str | None]
"""The name that is wanted at each of `LEVELS`. None means any."""


class _DuePart(NamedTuple):
    """One party's part of an account's due for a day, with the corrections that are in it."""

    due: AccountDue
    corrections: Sequence[MoneyMoved]


def statement(
    query: QueryContext, first: date, last: date | None, by: str, filters: PartyFilters
) -> Statement:
    """Return the dues of each business day from `first` to `last`, added up at the level `by`.

    With no `last` it is for the one day `first`, which must be a business day.
    """
    view = query.view
    level = level_of(by)
    calendar = view.calendar()
    wanted = checked_names(filters)
    if last is None:
        require_business_day(first, calendar)
        last = first
    elif last < first:
        raise ExdateError(f"{last} is before {first}.", "invalid_argument")
    days = calendar.between(first, last)
    closes = {close.date: close for close in view.closes.since(first)}

    loader = _DuesLoader(query, calendar, wanted, level)
    rows: list[Due] = []
    all_parts: list[_DuePart] = []
    for day in days:
        parts = loader.load(day, closes.get(day))
        rows += _rows_of_day(parts, level, day, closes.get(day))
        all_parts += parts
    warnings = list(dict.fromkeys(loader.warnings))  # Several days may give the same one.
    if level != "account" and any(part.due.member is None for part in all_parts):
        warnings.append(NO_MEMBER)
    if not rows:
        warnings += warn_of_no_match(view, wanted, "account")

    result = Statement(rows, last, view.commit_number, warnings)
    result.currency = calendar.market.currency
    result.provisional = any(day not in closes for day in days)
    result.total = _add_up(all_parts, (), provisional=result.provisional)
    payable = result.total.payable
    result.rounding = None if payable is None else difference(result.total.due, payable)
    result.closes = tuple(_describe_close(view, closes[day]) for day in days if day in closes)
    return result


def matches(party: Party | AccountDue, wanted: Mapping[str, str]) -> bool:
    return all(getattr(party, level) == name for level, name in wanted.items())


def require_business_day(day: date, calendar: Calendar) -> None:
    if not calendar.is_business_day(day):
        raise ExdateError(
            f"{calendar.market.name} is closed on {day}, so nothing is due for it.",
            "not_a_business_day",
        )


class _DuesLoader:
    """Loads the wanted dues one day at a time, and gathers the warnings that go with them."""

    def __init__(
        self, query: QueryContext, calendar: Calendar, wanted: Mapping[str, str], level: str
    ) -> None:
        self._query = query
        self._view = query.view
        self._calendar = calendar
        self._wanted = wanted
        self._scope = Scope([wanted["account"]]) if "account" in wanted else Scope()
        # A statement that deals only in accounts shows each account's due whole.
        self._splits_by_party = level != "account" or bool(wanted.keys() - {"account"})
        self.warnings: list[LedgerWarning] = []

    def load(self, day: date, close: CloseRow | None) -> list[_DuePart]:
        if close:
            event = close_event(self._view, close)
            parts = self._select(day, event.dues, event.former)
            self.warnings += self._warn_of_closed_day(event, parts)
        else:
            positions = position_days(self._view, self._scope, self._calendar.before(day), day)
            provisional = dues_of(self._view, self._calendar, self._scope, day, Earnings(positions))
            dues = provisional.accounts
            parts = self._select(day, dues, provisional.former)
            self.warnings += self._warn_of_open_day(day, dues, positions)
        self.warnings += _warn_of_figures_gone_missing(parts)
        return parts

    def _select(
        self, day: date, dues: Sequence[AccountDue], former: Sequence[AccountDue]
    ) -> list[_DuePart]:
        previous = self._calendar.before(day)
        corrections = []
        if previous in self._calendar.closed:
            corrections = money_moved_after(self._view, previous)
        all_parts = _with_corrections(dues, former if self._splits_by_party else (), corrections)
        parts = [part for part in all_parts if matches(part.due, self._wanted)]
        if not self._splits_by_party:
            self.warnings += _warn_of_former_parties(day, parts, former)
        return parts

    def _warn_of_closed_day(
        self, close: DayClosed, parts: list[_DuePart]
    ) -> Iterator[LedgerWarning]:
        accounts = {part.due.account for part in parts}
        for finding in close.overridden:
            is_only_about_others = finding.accounts and accounts.isdisjoint(finding.accounts)
            if not (self._wanted and is_only_about_others):
                yield LedgerWarning(
                    f"{close.date} was closed although {finding.message}", "finding_overridden"
                )
        scope = Scope(accounts) if self._wanted else Scope()
        yield from warn_of_changes_since_close(self._view, close.date, scope)

    def _warn_of_open_day(
        self, day: date, dues: Sequence[AccountDue], all_positions: list[PositionDay]
    ) -> Iterator[LedgerWarning]:
        accounts = {due.account for due in dues if matches(due, self._wanted)}
        positions = [position for position in all_positions if position.account in accounts]
        yield from warn_of_missing_figures(positions, "it counts as nothing due")

        scope = Scope(accounts) if self._wanted else Scope()
        held = {position.contract for position in positions if position.quantity}
        yield from warnings_about_positions(replace(self._query, as_of=day, scope=scope), held)

        if self._calendar.closed and day < min(self._calendar.closed):
            yield LedgerWarning(
                f"{day} is before the first close, so this ledger pays nothing for it.",
                "doubtful_date",
            )


def _with_corrections(
    dues: Sequence[AccountDue], former: Sequence[AccountDue], corrections: Sequence[MoneyMoved]
) -> Iterator[_DuePart]:
    """Split each due by party, and attach each correction to the part that pays it.

    That is its own party's part if the party is among `former`, and otherwise the present party's.
    """
    former_parties = {(due.account, Party(due.member, due.clearing_member)) for due in former}

    def key_of(account: str, party: Party | None) -> tuple[str, Party | None]:
        """Identify a part of a due. None stands for the account's present party."""
        return (account, party) if (account, party) in former_parties else (account, None)

    corrections_by_part = defaultdict(list)
    for correction in corrections:
        corrections_by_part[key_of(correction.account, correction.party)].append(correction)
    for due in by_party(dues, former):
        key = key_of(due.account, Party(due.member, due.clearing_member))
        yield _DuePart(due, corrections_by_part[key])


def _warn_of_former_parties(
    day: date, parts: list[_DuePart], former: Sequence[AccountDue]
) -> Iterator[LedgerWarning]:
    accounts = {part.due.account for part in parts} & {due.account for due in former}
    if accounts:
        yield LedgerWarning(
            f"part of the due of {abbreviate_list(sorted(accounts), 3)} for {day} is a former "
            "member's or clearer's. Pay by the statement --by clearing-member.",
            "former_party",
        )


def _warn_of_figures_gone_missing(parts: list[_DuePart]) -> Iterator[LedgerWarning]:
    corrections = (correction for part in parts for correction in part.corrections)
    for code, unknown in gone_missing(corrections).items():
        yield LedgerWarning(
            f"a figure has gone missing for {abbreviate_list(unknown, 3)}, "
            "so no correction is paid for it until it is known.",
            code,
        )


def _rows_of_day(
    parts: list[_DuePart], level: str, day: date, close: CloseRow | None
) -> Iterator[Due]:
    """Yield one row for each name at a level, in order."""
    parts_by_name: dict[str, list[_DuePart]] = defaultdict(list)
    for part in parts:
        parts_by_name[getattr(part.due, level) or ""].append(part)
    # A member's row names its clearing member too, but no account.
    levels_to_name = LEVELS[LEVELS.index(level) :]
    for name in sorted(parts_by_name):
        row = _add_up(parts_by_name[name], levels_to_name, provisional=close is None)
        yield replace(row, date=day, commit=close.commit if close else None)


def _add_up(
    parts: Sequence[_DuePart], levels_to_name: Collection[str], *, provisional: bool
) -> Due:
    """Add dues up into one row. It has a name at each of these levels where they all agree."""
    fields: dict[str, Any] = dict.fromkeys(LEVELS)
    for level in levels_to_name:
        names = {getattr(part.due, level) for part in parts}
        if len(names) == 1:
            fields[level] = names.pop()
    for figure in FIGURES:
        fields[figure] = total(getattr(part.due, figure) for part in parts)
    if any(part.due.payable is None for part in parts):  # A close in storage format 2 has none.
        fields["payable"] = None
    corrections = tuple(correction for part in parts for correction in part.corrections)
    return Due(**fields, provisional=provisional, corrections=corrections)


def _describe_close(view: LedgerView, close: CloseRow) -> Close:
    seal = view.log.seal(close.commit)
    return Close(close.date, seal.version, seal.actor, seal.hash)
