"""The findings that are still open, on whichever days they arose.

Checking every past day again would take longer as the ledger ages. So a close records the findings
that were open then, and each later write records the closed days and underlyings that it affected
(`ClosedDaysCorrected.reached`). Only those are checked again.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime

from ...domain.calendar import ONE_DAY, Calendar
from ...domain.closing import ClosedDaysCorrected, corrections_after
from ...domain.contracts import EVERY_UNDERLYING, parse
from ...domain.controls import book_rules, breaks, completeness_rules
from ...domain.controls.acknowledgements import FindingAcknowledged, finding_stream
from ...domain.controls.finding import Finding, in_order
from ...domain.controls.position_statements import StatementRecorded, statement_stream
from ...domain.positions.book import PositionKey
from ...projections.closes import CloseRow
from ...projections.position_scope import Scope
from ..view.dues import close_event, money_left_unknown
from ..view.ledger_view import LedgerView
from ..view.valuation import marks_of
from .check_day import OnBatch, check_day, check_opening_balances, ignore_batch
from .check_records import (
    CODES_ABOUT_RECORDS,
    check_opening_records,
    check_records,
    days_with_late_records,
)
from .twin_actions import check_applied_twins

_Rechecks = dict[date, set[str | None]]
"""The underlyings to check again on each past day. None among them stands for all."""

_CODES_ABOUT_THE_BOOK = (
    "action_missing",
    "action_not_applied",
    "closed_series_held",
    "duplicate_action",
    "early_expiry_expected",
    "not_expired",
)
"""Checking the present book finds these afresh, so their own days need not be checked again."""


def open_findings(
    view: LedgerView,
    calendar: Calendar,
    day: date,
    *,
    through: date,
    now: datetime,
    is_being_closed: bool = False,
    acknowledged_too: bool = False,
    on_batch: OnBatch = ignore_batch,
) -> Iterator[Finding]:
    """Yield a day's findings, and those still open from other days. Some may be acknowledged.

    Args:
        through: Closed days and recorded statements that are dated after this are left out.
        is_being_closed: `day` then needs prices, even if the ledger has never had any.
        acknowledged_too: Also check the past days whose only findings are acknowledged.
        on_batch: Is given each batch of `day`, and of no other day.
    """
    yield from check_day(
        view, calendar, day, and_the_book=True, is_being_closed=is_being_closed, on_batch=on_batch
    )
    yield from check_applied_twins(view, calendar, max(calendar.closed, default=None))

    # The days between the last close and `day`. No close has seen them, so each is checked whole.
    closes = view.closes.since()
    rechecks: _Rechecks = {}
    days_for_records = {calendar.on_or_after(day)}
    if closes:
        last_unclosed_day = min(day - ONE_DAY, calendar.market.date_of(now))
        for unclosed_day in calendar.between(closes[-1].date + ONE_DAY, last_unclosed_day):
            yield from check_day(view, calendar, unclosed_day)
            days_for_records.add(unclosed_day)
        rechecks, past_days = _days_to_recheck(view, closes, acknowledged_too=acknowledged_too)
        past_days |= days_with_late_records(view, calendar, closes[-1])
        days_for_records |= {past_day for past_day in past_days if past_day <= through}
    yield from check_records(view, calendar, days_for_records)

    # The starting balances, which are dated on the business day before the first close.
    first_close = closes[0].date if closes else day
    if first_close == day:
        yield from check_opening_records(view, calendar, first_close)
    if first_close == day or (
        first_close < day and _start_needs_recheck(rechecks, calendar, first_close)
    ):
        yield from check_opening_balances(view, calendar, first_close)

    # The closed days that had a finding open, or have been changed since.
    for past_day, underlyings in sorted(rechecks.items()):
        if past_day in calendar.closed and past_day != day and past_day <= through:
            yield from _recheck_closed_day(view, calendar, past_day, underlyings)

    last_close = closes[-1] if closes else None
    yield from _check_statements(view, calendar, last_close, rechecks, through)


def check_clock(view: LedgerView, now: datetime) -> Iterator[Finding]:
    """Check that the view's commit is not dated in the future."""
    if view.commit_number:
        seal = view.log.seal(view.commit_number)
        yield from completeness_rules.clock_ahead(view.commit_number, seal.time, now)


def without_acknowledged(
    view: LedgerView,
    calendar: Calendar,
    found: Iterable[Finding],
    *,
    acknowledged_too: bool = False,
    advisories_too: bool = False,
) -> list[Finding]:
    """Return each finding that nobody has acknowledged, once, with the gravest first.

    With `acknowledged_too` the others follow, each saying who acknowledged it and why.
    Advisories are left out, unless `advisories_too`.
    """
    findings = in_order(found, calendar.market)
    if not advisories_too:
        findings = [finding for finding in findings if not finding.advisory]
    rows = view.controls.acknowledgements([finding.id for finding in findings])
    # A row has no commit if its acknowledgement was undone.
    commits = {finding_id: row.commit for finding_id, row in rows.items() if row.commit}
    listed = [finding for finding in findings if finding.id not in commits]
    if acknowledged_too:
        for finding in findings:
            if finding.id in commits:
                listed.append(_as_acknowledged(view, finding, commits[finding.id]))
    return listed


def _as_acknowledged(view: LedgerView, finding: Finding, commit_number: int) -> Finding:
    seal = view.log.seal(commit_number)
    return replace(
        finding,
        stops_close=False,
        acknowledged_by=seal.actor,
        acknowledged_in=seal.version,
        reason=seal.reason,
    )


# Closed days


def without_repeated_advisories(
    view: LedgerView, calendar: Calendar, findings: Sequence[Finding]
) -> list[Finding]:
    """Leave out each advisory about a closed day that was already there at the last close.

    A closed day is checked again while it has an open finding, and after any change to it. A close
    should then warn only of the advisories that are new since the close before it.
    """
    underlyings_by_day: _Rechecks = defaultdict(set)
    days_for_records = set()
    for finding in findings:
        if finding.advisory and finding.date and calendar.is_fixed(finding.date):
            if finding.code in CODES_ABOUT_RECORDS:
                days_for_records.add(finding.date)
            else:
                underlyings_by_day[finding.date].add(finding.underlying)
    if not (underlyings_by_day or days_for_records):
        return list(findings)

    at_the_last_close = view.at(view.closes.of(max(calendar.closed)).commit)
    found_then = check_records(at_the_last_close, calendar, days_for_records)
    for day, underlyings in underlyings_by_day.items():
        found_then += _recheck_closed_day(at_the_last_close, calendar, day, underlyings)
    old_ids = {finding.id for finding in found_then}
    return [finding for finding in findings if not (finding.advisory and finding.id in old_ids)]


def _days_to_recheck(
    view: LedgerView, closes: list[CloseRow], *, acknowledged_too: bool
) -> tuple[_Rechecks, set[date]]:
    """Return where a finding was open at the last close, or a write has changed things since.

    The first result is for `check_day`, and the second has the days for `check_records`.
    """
    last_close = close_event(view, closes[-1])
    corrections = view.log.stream_at(
        ClosedDaysCorrected, corrections_after(last_close.date), view.commit_number
    )
    # A correction stored by an earlier release has no `reached`. The money that it moved stands in.
    money_moved = [move for event in corrections if not event.reached for move in event.moved]
    if last_close.left_open is None:
        # A close in storage format 2 carried no findings forward, so every close has to be read.
        insisted = [close_event(view, close) for close in closes if close.overrode]
        findings = [finding for close in insisted for finding in close.overridden]
        money_moved += money_left_unknown(view)
    else:
        findings = [*last_close.overridden, *last_close.left_open]
    if acknowledged_too:
        findings += _ever_acknowledged(view)

    rechecks: _Rechecks = defaultdict(set)
    days_for_records = set()
    for finding in findings:
        if finding.date and finding.code in CODES_ABOUT_RECORDS:
            days_for_records.add(finding.date)
        elif finding.date and finding.code not in _CODES_ABOUT_THE_BOOK:
            rechecks[finding.date].add(_underlying_of(finding))
    for move in money_moved:
        if move.cause == "variation":
            rechecks[move.date].add(parse(move.contract or "").underlying)
    for event in corrections:
        for day, underlying in event.reached:
            rechecks[day].add(underlying)
            if underlying == EVERY_UNDERLYING:
                days_for_records.add(day)
        days_for_records |= {move.date for move in event.moved if move.cause == "cash"}
    return rechecks, days_for_records


def _ever_acknowledged(view: LedgerView) -> Iterator[Finding]:
    for finding_id, row in view.controls.acknowledgements().items():
        yield view.log.event(FindingAcknowledged, finding_stream(finding_id), row.version).finding


def _underlying_of(finding: Finding) -> str | None:
    """Return a finding's underlying. One stored by an earlier release names only its contract."""
    if finding.contract and not finding.underlying:
        return parse(finding.contract).underlying
    return finding.underlying


def _start_needs_recheck(rechecks: _Rechecks, calendar: Calendar, first_close: date) -> bool:
    """Tell whether the first closed day, or the day of its opening balances, is to be checked."""
    return first_close in rechecks or calendar.before(first_close) in rechecks


def _recheck_closed_day(
    view: LedgerView, calendar: Calendar, day: date, underlyings: set[str | None]
) -> Iterator[Finding]:
    """Check a closed day again. Its findings stop no later close, unless the ledger is strict.

    That exception is made afterwards, by `in_order`.
    """
    only = None if None in underlyings else {name for name in underlyings if name}
    for finding in check_day(view, calendar, day, only=only):
        yield replace(finding, stops_close=False)


# Position statements that were recorded


def _check_statements(
    view: LedgerView,
    calendar: Calendar,
    last_close: CloseRow | None,
    rechecks: _Rechecks,
    through: date,
) -> Iterator[Finding]:
    """Check the statements that the last close did not see, and those of the days to recheck."""
    for day, statement in sorted(view.controls.statement_days().items()):
        is_new = last_close is None or statement.commit > last_close.commit or day > last_close.date
        # The first business day on or after the statement's date, which may be a holiday.
        business_day = calendar.on_or_after(day)
        if day <= through and (is_new or day in rechecks or business_day in rechecks):
            yield from _check_statements_of(view, day, statement.version)


def _check_statements_of(view: LedgerView, day: date, last_version: int) -> Iterator[Finding]:
    """Compare a day's statements with the ledger. Within its filters, a later one prevails."""
    in_ledger: Counter[PositionKey] = Counter()
    stated: Counter[PositionKey] = Counter()
    for statement in view.log.stream(
        StatementRecorded, statement_stream(day), through=last_version
    ):
        scope = Scope(statement.accounts, statement.underlyings, statement.contracts)
        for superseded in [key for key in stated if scope.includes(*key)]:
            del stated[superseded]
        for account, code, quantity in statement.held:
            stated[account, code] += quantity
        for key, quantity in view.positions.quantities(scope, day).items():
            in_ledger[key] = quantity
    differing = breaks.between(in_ledger, stated)
    # Only this day's marks are needed, so no earlier day is loaded.
    marks = marks_of(view, {code for _, code in differing}, previous=day, day=day)
    currency = view.market().currency
    for account, code in differing:
        yield book_rules.statement_differs(
            account,
            code,
            in_ledger[account, code],
            stated[account, code],
            marks[code].today,
            currency,
        )
