"""The working of one account's due, and the deliveries of an expiry day."""

from collections import defaultdict
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial

from ...domain.contracts import parse
from ...domain.dues import Party, party_of
from ...domain.errors import LedgerWarning, some
from ...domain.explanation import lines_of
from ...domain.positions import Expired
from ...domain.valuation import product, total
from ...projections import holdings, registers
from ...projections.scope import Scope
from ...results import Delivery, DueLine, Rows
from ..loading.days import position_days
from ..loading.dues import cash_of, moved_since
from ..loading.market import calendar_of, closes
from .statement import Only, named, refuse_a_holiday
from .view import LEVELS, View, level_of
from .warnings import NO_MATCH, UNPLACED, changed_since_its_close, lacking


def explain(view: View, day: date, only: Only) -> Rows[DueLine]:
    """With a member or a clearing member, only that party's lines."""
    log, wanted, calendar = view.log, named(only), calendar_of(view.log, view.known)
    refuse_a_holiday(day, calendar)
    account, previous = wanted.pop("account"), calendar.before(day)
    known = closes(log, view.known, day)[0].commit if day in calendar.closed else view.known
    present = party_of(registers.members_on(view.session, day, known).get(account))

    def is_wanted(party: Party) -> bool:
        return all(getattr(party, role) == name for role, name in wanted.items())

    line = partial(DueLine, account=account)
    scope = Scope([account] if is_wanted(present) else [])
    positions = position_days(log, scope, previous, day, known)
    lines = [line(day, contract=p.contract, **its) for p in positions for its in lines_of(p)]
    for cash in cash_of(log, scope, previous, day, known):
        paid = line(cash.date, cause="cash", amount=cash.amount)
        lines.append(replace(paid, reference=cash.id, type=cash.type))
    for its in moved_since(log, previous, known) if previous in calendar.closed else ():
        if its.account == account and is_wanted(its.party or present):
            code = its.contract if its.party or not wanted else None  # It may be another's.
            moved = line(its.date, cause="correction", amount=its.amount, contract=code)
            reason = log.seal(its.commit).reason
            lines.append(replace(moved, type=its.cause, commit=its.commit, reason=reason))
    warnings = lacking(positions, "it counts as nothing due")
    warnings += changed_since_its_close(view, day, scope) if day in calendar.closed else ()
    return Rows(lines, day, view.known, warnings if lines else [*warnings, NO_MATCH])


def deliveries(view: View, by: str) -> Rows[Delivery]:
    rows, closed = _deliveries(view, by), closes(view.log, view.known, view.day)[:1]
    for close in (its for its in closed if its.date == view.day and its.commit < view.known):
        if rows != _deliveries(replace(view, known=close.commit), by):
            changed = f"this list has changed since the close. See --known-at {close.commit}."
            rows.warnings = (*rows.warnings, LedgerWarning(changed, "closed_day_changed"))
    return rows


def _deliveries(view: View, by: str) -> Rows[Delivery]:
    log, day, known, level = view.log, view.day, view.known, level_of(by)
    codes = [
        its.code
        for its in map(parse, holdings.contracts_expiring(view.session, day, day))
        if its.strike is None and "PHY" in its.code.split()[2:] and "CFD" not in its.code.split()
    ]
    scope, previous = replace(view.scope, contracts=codes), calendar_of(log, known).before(day)
    members = registers.members_on(view.session, day, known)
    groups = defaultdict(list)
    unknown = set[str]()
    for p in position_days(log, scope, previous, day, known):
        count = p.quantity - sum(leg.quantity for leg in p.legs if leg.cause is Expired)
        if count and view.scope.includes(p.account, p.contract):
            _, price, size = p.marks.today
            shares = size and product(count, size)
            cash = None if shares is None or price is None else product(-1, shares, price)
            party = party_of(members.get(p.account))
            names = p.account, party.member, party.clearing_member
            row = Delivery(day, *names, parse(p.contract).underlying, shares, cash)
            groups[getattr(row, level) or "", row.underlying].append(row)
            unknown.update([p.contract] if cash is None else [])
    warnings = [UNPLACED] if any(not name for name, _ in groups) else []
    if known and registers.expired_through(view.session, known)[1] < day:
        early = f"{day} has not expired, so what its options would open is not in this list."
        warnings.append(LedgerWarning(early, "not_expired"))
    if unknown:
        lack = f"a price or size is missing for {some(sorted(unknown), 3)}, so figures are empty."
        warnings.append(LedgerWarning(lack, "missing_price"))
    rows = [_summed(group, level) for _, group in sorted(groups.items())]
    return Rows(rows, day, known, warnings)


def _summed(group: list[Delivery], level: str) -> Delivery:
    def shared(role: str) -> str | None:
        names: set[str | None] = {getattr(row, role) for row in group}
        return names.pop() if len(names) == 1 and role in LEVELS[LEVELS.index(level) :] else None

    def added(figures: list[Decimal | None]) -> Decimal | None:
        return None if None in figures else total(figures)

    shares, cash = added([row.shares for row in group]), added([row.cash for row in group])
    account, member, clearer = map(shared, LEVELS)
    return Delivery(group[0].date, account, member, clearer, group[0].underlying, shares, cash)
