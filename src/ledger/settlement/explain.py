"""The lines that add up to one account's due for a day: variation, cash and corrections."""

from collections.abc import Iterator, Mapping
from datetime import date

from ...domain.facts.cash import Cash
from ...domain.valuation.dues import Party, party_of
from ...domain.valuation.explanation import lines_of
from ...domain.valuation.variation import PositionDay
from ...projections.position_scope import Scope
from ...results import DueLine, Rows
from ..view.answer_warnings import warn_of_changes_since_close, warn_of_missing_figures
from ..view.dues import money_moved_after
from ..view.ledger_view import LedgerView
from ..view.no_match import warn_of_no_match
from ..view.query_context import QueryContext, checked_names
from ..view.valuation import position_days
from .statement import PartyFilters, matches, require_business_day


def explain(query: QueryContext, day: date, filters: PartyFilters) -> Rows[DueLine]:
    """Return the lines of the account that the filters name. A closed day's are as at its close.

    If the filters name a member or a clearing member too, only that party's lines are returned.
    """
    names = checked_names(filters)
    account = names["account"]
    wanted_party = {role: name for role, name in names.items() if role != "account"}
    calendar = query.view.calendar()
    require_business_day(day, calendar)
    previous = calendar.before(day)
    is_closed = day in calendar.closed
    view = query.view.at(query.view.closes.of(day).commit) if is_closed else query.view

    # The day's own variation and cash belong to the party that the account has on the day.
    present_party = party_of(view.memberships.on(day).get(account))
    # If another party is wanted, the scope has no account and only corrections are listed.
    scope = Scope([account] if matches(present_party, wanted_party) else [])
    positions = position_days(view, scope, previous, day)
    lines = [line for position in positions for line in _position_lines(position, day)]
    lines += map(_cash_line, view.facts.cash(previous, day, scope.accounts))
    if previous in calendar.closed:
        lines += _correction_lines(view, previous, account, present_party, wanted_party)

    warnings = warn_of_missing_figures(positions, "it counts as nothing due")
    if is_closed:
        warnings += warn_of_changes_since_close(query.view, day, scope)
    if not lines:
        warnings += warn_of_no_match(query.view, names, "account")
    return Rows(lines, day, query.view.commit_number, warnings)


def _position_lines(position: PositionDay, day: date) -> Iterator[DueLine]:
    for fields in lines_of(position):
        yield DueLine(day, position.account, contract=position.contract, **fields)


def _cash_line(cash: Cash) -> DueLine:
    return DueLine(cash.date, cash.account, "cash", cash.amount, reference=cash.id, type=cash.type)


def _correction_lines(
    view: LedgerView,
    previous_close: date,
    account: str,
    present_party: Party,
    wanted_party: Mapping[str, str],
) -> Iterator[DueLine]:
    for correction in money_moved_after(view, previous_close):
        if correction.account != account:
            continue
        if not matches(correction.party or present_party, wanted_party):
            continue
        # A correction in storage format 2 names no party. It may be for a day on which the account
        # had another member, so its contract is not shown to a query for one party's lines.
        hides_contract = wanted_party and correction.party is None
        yield DueLine(
            date=correction.date,
            account=account,
            cause="correction",
            amount=correction.amount,
            contract=None if hides_contract else correction.contract,
            type=correction.cause,
            commit=correction.commit,
            reason=view.log.seal(correction.commit).reason,
        )
