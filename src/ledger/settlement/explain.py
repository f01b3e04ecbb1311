"""The lines of one account's due."""

from dataclasses import replace
from datetime import date
from functools import partial

from ...domain.valuation.dues import Party, party_of
from ...domain.valuation.explanation import lines_of
from ...projections.by_session import memberships
from ...projections.scope import Scope
from ...results import DueLine, Rows
from ..view.answer_warnings import NO_MATCH, warn_of_changes_since_close, warn_of_missing_figures
from ..view.by_log.calendar import calendar_of, closes
from ..view.by_log.dues import cash_of, moved_since
from ..view.by_log.valuation import position_days
from ..view.query_context import QueryContext
from .statement import Only, named, refuse_a_holiday


def explain(view: QueryContext, day: date, only: Only) -> Rows[DueLine]:
    """With a member or a clearing member, only that party's lines."""
    log, wanted, calendar = view.log, named(only), calendar_of(view.log, view.known)
    refuse_a_holiday(day, calendar)
    account, previous = wanted.pop("account"), calendar.before(day)
    known = closes(log, view.known, day)[0].commit if day in calendar.closed else view.known
    present = party_of(memberships.members_on(view.session, day, known).get(account))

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
    warnings = warn_of_missing_figures(positions, "it counts as nothing due")
    warnings += warn_of_changes_since_close(view.view, day, scope) if day in calendar.closed else ()
    return Rows(lines, day, view.known, warnings if lines else [*warnings, NO_MATCH])
