"""A replayed day's advisories about its cash entries, memberships and actions.

The scratch ledger has every membership and the day's actions. It has no cash entries, and only the
positions and prices that are in the replay's scope. So those are looked up in the log.
"""

from collections.abc import Iterator
from datetime import date

from ....adapters.store import log_search
from ....adapters.store.mapper import MAPPER
from ....domain.calendar import Calendar
from ....domain.contracts import parse, stamp
from ....domain.controls.cash_advisories import unusual_cash
from ....domain.controls.finding import Finding
from ....domain.controls.unknown_underlyings import action_covers_nothing
from ....domain.facts.advice_events import AdviceRecorded
from ....domain.facts.cash import Cash
from ....domain.facts.prices import PriceRecorded
from ...controls.check_records import check_dated_moves, on_unknown_underlyings, taking_effect_on
from ...view.ledger_view import LedgerView
from .checked_commits import CheckedCommits
from .logged_cash import latest_rows_of_cash

_PRICES = "price:"


def record_advisories(commits: CheckedCommits, scratch: LedgerView, day: date) -> list[Finding]:
    """Return the advisories, acknowledged or not. `scratch` has the events that were read."""
    calendar = scratch.calendar()
    business_day = calendar.on_or_after(day)
    found = list(_unusual_cash(commits, calendar, business_day))
    found += check_dated_moves(scratch, calendar, [business_day])

    def has_held_or_priced(underlying: str) -> bool:
        return scratch.names.has_held_or_priced(underlying) or _is_in_the_log(commits, underlying)

    actions = taking_effect_on([business_day], scratch.actions.listed(), calendar)
    unknown = on_unknown_underlyings(scratch, actions, has_held_or_priced)
    # A ledger with no position and no price at all has nothing to compare an underlying with.
    if unknown and (_has_position(commits) or _has_price(commits)):
        found += (
            action_covers_nothing(row.id, row.underlying, business_day, nearest_underlying=None)
            for row in unknown
        )
    return found


def _unusual_cash(commits: CheckedCommits, calendar: Calendar, day: date) -> Iterator[Finding]:
    """Check the day's cash entries. A commit that gives an advisory is checked against its hash."""
    previous = calendar.before(day)
    for row in latest_rows_of_cash(commits, previous, day, commits.last_id):
        event = MAPPER.to_domain_event(row)
        if not (isinstance(event, AdviceRecorded) and isinstance(event.advice, Cash)):
            continue
        if previous < event.advice.date <= day:
            for advisory in unusual_cash([event.advice], calendar):
                commits.check_commit_holding(row.id)
                yield advisory


def _is_in_the_log(commits: CheckedCommits, underlying: str) -> bool:
    """Tell whether exactly this underlying has had a position or a price.

    A code may end at its underlying, as "15JUN22 M" does, or go on after a space. A search for that
    text alone would also find "15JUN22 M&M".
    """
    if _has_price(commits, f"{underlying} ") or _has_price(commits, f"{underlying}:"):
        return True
    if _has_position(commits, f"{underlying} "):
        return True
    session = commits.log.session
    for code in log_search.expiries(session):
        shortest_code = f"{stamp(parse(code).expiry)} {underlying}"
        streams = log_search.positions_opened(session, shortest_code, commits.last_id)
        if any(stream.endswith(f":{shortest_code}") for stream in streams):
            return True
    return False


def _has_position(commits: CheckedCommits, after_the_expiry: str = "") -> bool:
    """Tell whether a position was ever opened in a code that has some text after its expiry."""
    session = commits.log.session
    for code in log_search.expiries(session):
        code_prefix = f"{stamp(parse(code).expiry)} {after_the_expiry}"
        first_id = log_search.first_opening(session, code_prefix)
        if first_id is not None and first_id <= commits.last_id:
            return True
    return False


def _has_price(commits: CheckedCommits, after_the_expiry: str = "") -> bool:
    """Tell whether a price's stream, "price:CONTRACT:DATE", has some text after the expiry."""
    session = commits.log.session
    return any(
        log_search.first_stream_ending_in(
            session, PriceRecorded.TOPIC, f"{stream_prefix} {after_the_expiry}", commits.last_id
        )
        for stream_prefix in log_search.first_words(session, _PRICES)
    )
