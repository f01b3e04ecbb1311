"""The advisories about records that move no position: cash entries, memberships and actions' terms.

They need none of a day's positions or prices, so they are checked apart from `check_day`, and many
days can be checked at once. Each belongs to the business day on which its record takes effect. For
a cash entry that is dated on a Saturday, that is Monday.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import date
from difflib import get_close_matches

from ...domain.actions import Action
from ...domain.calendar import Calendar
from ...domain.contracts import EVERY_UNDERLYING
from ...domain.controls.cash_advisories import unusual_cash
from ...domain.controls.finding import Finding
from ...domain.controls.party_advisories import AccountMove, dated_moves, new_parties
from ...domain.controls.unknown_underlyings import action_covers_nothing
from ...projections.actions import ActionRow
from ...projections.closes import CloseRow
from ..view.ledger_view import LedgerView

CODES_ABOUT_RECORDS = ("action_covers_nothing", "new_party", "unusual_cash")


def check_records(view: LedgerView, calendar: Calendar, days: Collection[date]) -> list[Finding]:
    """Return some business days' advisories about records, acknowledged or not."""
    found: list[Finding] = []
    for day in sorted(days):
        found += unusual_cash(view.facts.cash(calendar.before(day), day), calendar)
    found += check_memberships(view, calendar, days)
    actions = view.actions.listed()
    found += check_underlyings(view, calendar, taking_effect_on(days, actions, calendar))
    return found


def check_later_records(view: LedgerView, calendar: Calendar, after: date) -> list[Finding]:
    """Return the advisories about the records that take effect after a day."""
    found = list(unusual_cash(view.facts.cash(after, date.max), calendar))
    starts = (start for start in view.memberships.commits_by_start() if start > after)
    found += check_dated_moves(view, calendar, set(map(calendar.on_or_after, starts)))
    later_actions = [row for row in view.actions.listed() if row.ex_date > after]
    found += check_underlyings(view, calendar, later_actions)
    return found


def check_opening_records(view: LedgerView, calendar: Calendar, first_close: date) -> list[Finding]:
    """Return the advisories about earlier records that the first close depends on.

    Their own days are never closed. They are the moves on the day of the starting balances, and
    the actions up to that day, which should have adjusted the positions.
    """
    day_before = calendar.before(first_close)
    found = list(check_memberships(view, calendar, [day_before]))
    earlier_actions = [row for row in view.actions.listed() if row.ex_date <= day_before]
    found += check_underlyings(view, calendar, earlier_actions)
    return found


def days_with_late_records(view: LedgerView, calendar: Calendar, last_close: CloseRow) -> set[date]:
    """Return the closed days that have got a membership or an action since the last close."""
    starts = [
        start
        for start, commit in view.memberships.commits_by_start().items()
        if commit > last_close.commit and start <= last_close.date
    ]
    ex_dates = [
        row.ex_date
        for row in view.actions.listed()
        if row.commit > last_close.commit and row.ex_date <= last_close.date
    ]
    return days_of_memberships(starts, calendar) | set(map(calendar.on_or_after, ex_dates))


# Memberships


def days_of_memberships(starts: Iterable[date], calendar: Calendar) -> set[date]:
    """Return the business days on which memberships with these starts first decide who is paid.

    Nothing is paid before the first close, so an earlier start counts as that day. A start of
    `date.min` stands for "since always", and has no day until there is a close.
    """
    first_close = min(calendar.closed, default=date.min)
    effective_starts = {max(start, first_close) for start in starts}
    return {calendar.on_or_after(start) for start in effective_starts - {date.min}}


def check_memberships(
    view: LedgerView, calendar: Calendar, days: Collection[date]
) -> Iterator[Finding]:
    """Look for accounts that move to a new party on some days, by a new row or an amended one."""
    commits_by_start = view.memberships.commits_by_start()
    if any(_business_day_among(days, start, calendar) for start in commits_by_start):
        yield from check_dated_moves(view, calendar, days)
    for day in sorted(calendar.closed.keys() & days):
        close = view.closes.of(day)
        late_starts = [
            start
            for start, commit in commits_by_start.items()
            if commit > close.commit and start <= day
        ]
        if day in days_of_memberships(late_starts, calendar):
            yield from _check_changes_since(view, calendar, close)


def check_dated_moves(
    view: LedgerView, calendar: Calendar, days: Collection[date]
) -> Iterator[Finding]:
    """Check the memberships that start on some days, and follow an earlier one."""
    if not days:
        return
    moves_by_day = defaultdict(list)
    for move in dated_moves(view.memberships.with_commits()):
        if day := _business_day_among(days, move.new.start or date.min, calendar):
            moves_by_day[day].append(move)
    for day, moves in sorted(moves_by_day.items()):
        # An account that is new on the day did not move, so it counts for the party that it joins.
        # Every other account counts for the party that it had on the day before.
        before_the_moves = view.memberships.on(day) | view.memberships.on(calendar.before(day))
        yield from new_parties(day, moves, list(before_the_moves.values()))


def _check_changes_since(
    view: LedgerView, calendar: Calendar, close: CloseRow
) -> Iterator[Finding]:
    """Check the accounts whose dues for a closed day go to another party than they did then.

    This finds an amended membership. It leaves a move from that day to `check_dated_moves`, and a
    change that starts on an earlier closed day to the check of that day.
    """
    at_the_close = view.at(close.commit).memberships.on(close.date)
    on_the_day_before = view.memberships.on(close.previous)
    is_first_close = close.date == min(calendar.closed)
    moves = []
    for account, membership in view.memberships.on(close.date).items():
        earlier = on_the_day_before.get(account)
        # No day before the first close is checked, so that close stands in for them all.
        is_its_first_day_to_count = earlier is None or (is_first_close and earlier == membership)
        if is_its_first_day_to_count and account in at_the_close:
            moves.append(AccountMove(at_the_close[account], membership))
    return new_parties(close.date, moves, list(at_the_close.values()))


# Actions


def taking_effect_on(
    days: Collection[date], actions: Iterable[ActionRow], calendar: Calendar
) -> list[ActionRow]:
    """Return those of the actions that take effect on one of these business days."""
    return [row for row in actions if _business_day_among(days, row.ex_date, calendar)]


def check_underlyings(
    view: LedgerView, calendar: Calendar, actions: Sequence[ActionRow | Action]
) -> Iterator[Finding]:
    """Advise of each of these actions whose underlying the ledger has never seen.

    A ledger with no position and no price at all has nothing to compare with, and is passed.
    """
    unknown = on_unknown_underlyings(view, actions, view.names.has_held_or_priced)
    if not unknown:
        return
    # This list takes in later commits too, so each name that is used is tested again.
    names = sorted(view.names.underlyings_of_any_commit())
    if not any(map(view.names.has_held_or_priced, names)):
        return
    for row in unknown:
        similar_names = get_close_matches(row.underlying, names, n=len(names))
        nearest = next(filter(view.names.has_held_or_priced, similar_names), None)
        day = calendar.on_or_after(row.ex_date)
        yield action_covers_nothing(row.id, row.underlying, day, nearest)


def on_unknown_underlyings(
    view: LedgerView,
    actions: Sequence[ActionRow | Action],
    has_held_or_priced: Callable[[str], bool],
) -> list[ActionRow | Action]:
    """Return those of the actions whose underlying has had no position and no price.

    A code that another action moves positions into is known, even before that action is applied.
    """
    unknown = [
        row
        for row in actions
        if row.underlying != EVERY_UNDERLYING and not has_held_or_priced(row.underlying)
    ]
    if not unknown:
        return []
    new_names = {
        row.new_underlying for row in view.actions.listed() if row.new_underlying != row.underlying
    }
    return [row for row in unknown if row.underlying not in new_names]


def _business_day_among(days: Collection[date], dated: date, calendar: Calendar) -> date | None:
    """Return the business day on which a date takes effect, if that is one of `days`.

    That is `calendar.on_or_after(dated)`. But `dated` may be of any year, even `date.min`, so the
    calendar is asked only about `days`.
    """
    day = min((day for day in days if day >= dated), default=None)
    return day if day and calendar.before(day) < dated else None
