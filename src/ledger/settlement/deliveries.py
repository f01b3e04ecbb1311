"""The shares and cash to deliver for the futures that expire on a day."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal

from ...domain.arithmetic import product, total
from ...domain.contracts import parse
from ...domain.errors import LedgerWarning, abbreviate_list
from ...domain.positions.movements import Expired
from ...domain.valuation.dues import party_of
from ...projections.by_session import expiries, memberships
from ...projections.by_session import positions as projections_positions
from ...results import Delivery, Rows
from ..view.answer_warnings import NO_MEMBER
from ..view.by_log.calendar import calendar_of, closes
from ..view.by_log.valuation import position_days
from ..view.query_context import LEVELS, QueryContext, level_of


def deliveries(view: QueryContext, by: str) -> Rows[Delivery]:
    rows, closed = _deliveries(view, by), closes(view.log, view.known, view.day)[:1]
    for close in (its for its in closed if its.date == view.day and its.commit < view.known):
        if rows != _deliveries(replace(view, view=view.view.at(close.commit)), by):
            changed = f"this list has changed since the close. See --known-at {close.commit}."
            rows.warnings = (*rows.warnings, LedgerWarning(changed, "closed_day_changed"))
    return rows


def _deliveries(view: QueryContext, by: str) -> Rows[Delivery]:
    log, day, known, level = view.log, view.day, view.known, level_of(by)
    codes = [
        its.code
        for its in map(parse, projections_positions.contracts_expiring(view.session, day, day))
        if its.strike is None and "PHY" in its.code.split()[2:] and "CFD" not in its.code.split()
    ]
    scope, previous = replace(view.scope, contracts=codes), calendar_of(log, known).before(day)
    members = memberships.members_on(view.session, day, known)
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
    warnings = [NO_MEMBER] if any(not name for name, _ in groups) else []
    if known and expiries.expired_through(view.session, known)[1] < day:
        early = f"{day} has not expired, so what its options would open is not in this list."
        warnings.append(LedgerWarning(early, "not_expired"))
    if unknown:
        lack = (
            f"a price or size is missing for {abbreviate_list(sorted(unknown), 3)}, so figures are "
            "empty."
        )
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
