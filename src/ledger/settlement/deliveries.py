"""The shares and cash to deliver for the physically settled futures that expire on a day.

Those are the futures with that day in their codes, and those that an early expiry ends on it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal

from ...domain.arithmetic import product, total
from ...domain.contracts import parse
from ...domain.errors import LedgerWarning, abbreviate_list
from ...domain.positions.movements import Expired
from ...domain.valuation.dues import party_of
from ...projections.position_scope import Scope
from ...results import Delivery, Rows
from ..view.answer_warnings import NO_MEMBER
from ..view.early_expiries import early_expiries_among, early_expiries_from
from ..view.ledger_view import LedgerView
from ..view.no_match import warn_of_no_match
from ..view.query_context import LEVELS, QueryContext, level_of
from ..view.valuation import position_days


def deliveries(query: QueryContext, by: str) -> Rows[Delivery]:
    """Return the deliveries as known now, added up by underlying and at the level `by`.

    It warns if they were different when the day was closed.
    """
    view = query.view
    day = query.day
    level = level_of(by)
    rows = _deliveries(view, query.scope, day, level)
    close = next((close for close in view.closes.since(day) if close.date == day), None)
    if close and close.commit < view.commit_number:
        at_the_close = _deliveries(view.at(close.commit), query.scope, day, level)
        if rows != at_the_close:
            changed = f"this list has changed since the close. See --known-at {close.commit}."
            rows.warnings = (*rows.warnings, LedgerWarning(changed, "closed_day_changed"))
    if not rows:
        rows.warnings = (*rows.warnings, *warn_of_no_match(view, query.names, "delivery"))
    return rows


def _deliveries(view: LedgerView, scope: Scope, day: date, level: str) -> Rows[Delivery]:
    groups: dict[tuple[str, str], list[Delivery]] = defaultdict(list)
    lacking_a_figure = set()
    for contract, delivery in _position_deliveries(view, scope, day):
        groups[getattr(delivery, level) or "", delivery.underlying].append(delivery)
        if delivery.cash is None:
            lacking_a_figure.add(contract)
    rows = [_add_up(groups[key], level) for key in sorted(groups)]
    warnings = [NO_MEMBER] if any(not name for name, _ in groups) else []
    warnings += _warn_if_incomplete(view, day, scope.underlyings, lacking_a_figure)
    return Rows(rows, day, view.commit_number, warnings)


def _position_deliveries(
    view: LedgerView, scope: Scope, day: date
) -> Iterator[tuple[str, Delivery]]:
    """Yield the contract and the delivery of each position that goes to delivery."""
    expiring = {*view.positions.contracts_expiring(day, day), *_expired_early(view, day)}
    delivered = replace(scope, contracts=[code for code in expiring if _is_delivered(code)])
    previous = view.calendar().before(day)
    memberships = view.memberships.on(day)
    for position in position_days(view, delivered, previous, day):
        # The quantity is the same whether or not the expiry has been recorded yet.
        closed_by_expiry = sum(leg.quantity for leg in position.legs if leg.cause is Expired)
        quantity = position.quantity - closed_by_expiry
        # `delivered` replaced the scope's own filter on contracts, so that is applied here.
        if not quantity or not scope.includes(position.account, position.contract):
            continue
        _, price, size = position.marks.today
        shares = None if size is None else product(quantity, size)
        party = party_of(memberships.get(position.account))
        # Positive is received: a long receives the shares and pays the cash.
        delivery = Delivery(
            date=day,
            account=position.account,
            member=party.member,
            clearing_member=party.clearing_member,
            underlying=parse(position.contract).underlying,
            shares=shares,
            cash=None if shares is None or price is None else product(-1, shares, price),
        )
        yield position.contract, delivery


def _expired_early(view: LedgerView, day: date) -> list[str]:
    """Return the contracts that applied actions have expired at a day's close."""
    underlyings = {
        action.underlying for action in early_expiries_from(view, day) if action.ldt == day
    }
    return [code for name in underlyings for code in view.positions.contracts_on(name, day)]


def _is_delivered(code: str) -> bool:
    """Tell whether a contract is a physically settled future, such as "15JUN22 AGL PHY"."""
    words = code.split()
    after_the_underlying = words[2:]
    return parse(code).strike is None and "PHY" in after_the_underlying and "CFD" not in words


def _warn_if_incomplete(
    view: LedgerView,
    day: date,
    underlyings: Collection[str] | None,
    lacking_a_figure: Collection[str],
) -> Iterator[LedgerWarning]:
    for action in early_expiries_among(view, view.actions.listed(underlyings)):
        if action.ldt == day and not view.find_action(action.id).is_applied:
            yield LedgerWarning(
                f"{action.id} is not applied, so {action.underlying} is not in this list.",
                "action_not_applied",
            )
    if view.commit_number and _awaits_expire(view, day):
        yield LedgerWarning(
            f"{day} has not expired, so what its options would open is not in this list.",
            "not_expired",
        )
    if lacking_a_figure:
        yield LedgerWarning(
            f"a price or size is missing for {abbreviate_list(sorted(lacking_a_figure), 3)}, "
            "so figures are empty.",
            "missing_price",
        )


def _awaits_expire(view: LedgerView, day: date) -> bool:
    """Tell whether `expire` has yet to be run for a day. An early expiry alone needs none."""
    if view.expired_through() >= day:
        return False
    expired_early = set(_expired_early(view, day))
    return not expired_early or not expired_early >= set(
        view.positions.contracts_expiring(day, day)
    )


def _add_up(group: list[Delivery], level: str) -> Delivery:
    """Add deliveries of one underlying up. From `level` up, a name that they all share is kept."""
    shared_names: dict[str, str | None] = {}
    for named_level in LEVELS[LEVELS.index(level) :]:
        names = {getattr(delivery, named_level) for delivery in group}
        if len(names) == 1:
            shared_names[named_level] = names.pop()
    return Delivery(
        date=group[0].date,
        account=shared_names.get("account"),
        member=shared_names.get("member"),
        clearing_member=shared_names.get("clearing_member"),
        underlying=group[0].underlying,
        shares=_total_if_all_known([delivery.shares for delivery in group]),
        cash=_total_if_all_known([delivery.cash for delivery in group]),
    )


def _total_if_all_known(figures: list[Decimal | None]) -> Decimal | None:
    return None if None in figures else total(figures)
