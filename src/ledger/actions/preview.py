"""The query `preview`: what each account would get if an announced action were applied now.

It calls the same rules as `apply`, on the same holdings, and writes nothing. So it needs no lock,
and works on a ledger that is read-only.

An action starts from what is held at the close of its `holdings_date`, which is usually the day
before its Ex-date. A preview may start from an earlier day's holdings instead. An action's
`due_date` is the day on which it moves positions: its Ex-date, or an early expiry's last day.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta

from ...domain.actions import Action, estimates
from ...domain.actions.adjustment import Series, movements, series_warnings
from ...domain.actions.factors import used_inputs
from ...domain.actions.input_checks import (
    factor_warnings,
    refuse_far_from_example,
    refuse_far_from_futures,
    strike_warnings,
)
from ...domain.actions.kinds import OrdinaryDividend
from ...domain.actions.lifecycle import Applied, CorporateAction
from ...domain.actions.notice_checks import notice_warnings
from ...domain.contracts import EVERY_UNDERLYING, parse
from ...domain.errors import ExdateError, LedgerWarning
from ...domain.facts.prices import Price
from ...projections.actions import ActionRow
from ...projections.position_scope import Scope
from ...results import AllocationPreview
from ..view.adjustments import (
    adjust_holdings,
    describe_adjustment,
    members_on_ldt,
    starting_holdings,
)
from ..view.answer_warnings import warnings_about_positions
from ..view.ledger_view import LedgerView
from ..view.no_match import warn_of_no_match
from ..view.query_context import Filters, QueryContext, query_context
from .apply import (
    ApplyAction,
    recent_futures_prices,
    refuse_resizing_held_series,
    warn_of_unused_close,
)

# The latest price is nearly always this recent, so older ones are read only if there is none.
_USUAL_AGE_OF_A_PRICE = timedelta(days=14)


def preview(query: QueryContext, command: ApplyAction, filters: Filters) -> AllocationPreview:
    """Return the rows that `allocation` would have if a command were carried out.

    Args:
        query: The commit and the date that are asked about.
        command: The action's id and inputs. A close or a rate that is left out is estimated.
        filters: Which rows to keep. Memberships are those on the action's last day to trade.
    """
    view = query.view
    # If it were applied now, it would come after every other action with the same Ex-date.
    row = view.find_action(command.id)._replace(commit=view.commit_number + 1)
    corporate_action = view.action(row)  # It is this query's own copy, and is never saved.
    action = corporate_action.action
    held_on = min(query.as_of or date.max, action.holdings_date)
    applied, warnings = _as_if_applied(view, corporate_action, command, held_on)

    # The whole market is allocated first, because one account's result may depend on the others'.
    earlier_actions = _earlier_actions(view, action)
    if held_on < action.holdings_date:
        as_of = held_on
        holdings = _holdings_carried_forward(view, action, earlier_actions, held_on)
    else:
        as_of = action.ex_date
        covered = view.positions.contracts_on(action.underlying, action.due_date)
        holdings = starting_holdings(view, row, applied, covered)
    adjusted = adjust_holdings(view, row, applied, holdings)
    refuse_resizing_held_series(view, action, adjusted)

    on_ldt = query_context(view.log, view.commit_number, action.ldt, filters)
    shown: list[Series] = []
    for series in adjusted:
        code = series.contract.code
        accounts = {account for account in series.before if on_ldt.scope.includes(account, code)}
        if accounts:
            shown.append(series.only_for(accounts))
            warnings += series_warnings(applied, series)
    warnings += _warn_of_unapplied_actions(view, action, earlier_actions, held_on)
    warnings += warnings_about_positions(replace(on_ldt, as_of=held_on), contracts=())
    if not shown:
        warnings += warn_of_no_match(view, on_ldt.names, "holding")

    adjustment = describe_adjustment(applied, shown, members_on_ldt(view, applied))
    return AllocationPreview(adjustment, as_of, view.commit_number, warnings)


# The inputs and the factors


def _as_if_applied(
    view: LedgerView, corporate_action: CorporateAction, command: ApplyAction, held_on: date
) -> tuple[Applied, list[LedgerWarning]]:
    """Return the event that would apply an action, and the warnings about its inputs."""
    action = corporate_action.action
    if corporate_action.status == "applied":
        raise ExdateError(
            f"{action.id} is already applied. To see what it did, ask for its allocation.",
            "action_applied",
        )
    if corporate_action.replaced_by:
        raise ExdateError(
            f"{action.id} was replaced by {corporate_action.replaced_by}. Ask about that instead.",
            "action_withdrawn",
        )
    if corporate_action.status == "withdrawn":
        raise ExdateError(
            f"{action.id} was withdrawn, so it will change no position.", "action_withdrawn"
        )

    market = view.market()
    given = used_inputs(action, command.inputs(market.allocation))
    latest_price = None
    if "close" in estimates.inputs_to_estimate(action, given):
        latest_price = _best_price_for_the_close(view, action, min(held_on, action.ldt))
    inputs, warnings = estimates.with_estimates(corporate_action, given, latest_price)

    # The guards look for a typing mistake, so they are not shown an estimated close.
    if not command.insist:
        if notice := corporate_action.notice():
            refuse_far_from_example(action, notice, given)
        without_estimated_close = replace(inputs, close=given.close)
        futures_prices = recent_futures_prices(view, action)
        refuse_far_from_futures(action, without_estimated_close, futures_prices)
    try:
        # `insist` stops the aggregate from running a guard again, on the estimates.
        applied = corporate_action.apply_to_positions(
            inputs, insist=True, rounding_account=market.rounding_account
        )
    except ExdateError as error:  # It may name a figure that the caller never gave.
        raise ExdateError(" ".join([str(error), *warnings]), error.code) from None

    warnings += notice_warnings(action)
    warnings += warn_of_unused_close(action, command, inputs)
    warnings += factor_warnings(action, inputs, applied.working)
    warnings += strike_warnings(action, applied.working)
    return applied, warnings


def _best_price_for_the_close(view: LedgerView, action: Action, last_day: date) -> Price | None:
    """Return the price that best stands for the underlying's close, up to a day.

    A price from before the Ex-date of an earlier applied action is out of date, and is not used.
    """
    earlier_ex_dates = [
        other.ex_date
        for other in view.actions.applied([action.underlying])
        if other.ex_date <= action.ex_date
        and estimates.changes_the_price(view.applied(other).action)
    ]
    earliest = max(earlier_ex_dates, default=date.min)
    last_day = min(last_day, view.prices.last_priced_day() or last_day)
    if last_day < earliest:
        return None
    first_recent_day = last_day - min(_USUAL_AGE_OF_A_PRICE, last_day - earliest)
    for first_day in (first_recent_day, earliest):
        priced = map(parse, view.prices.contracts_on(action.underlying, first_day))
        codes = [contract.code for contract in priced if estimates.follows_the_close(contract)]
        prices = [
            Price(date=price.date, contract=price.contract, price=price.price)
            for price in view.prices.between(codes, first_day, last_day)
        ]
        if best := estimates.best_price_for_the_close(prices):
            return best
    return None


# The holdings


def _earlier_actions(view: LedgerView, action: Action) -> list[ActionRow]:
    """Return the other actions, applied or not, that can change what an action starts from.

    They are those up to its own date on its underlying, and on any underlying whose positions move
    there. They come in order of Ex-date, and then in the order in which they were applied.
    """
    underlyings = {action.underlying}
    earlier = []
    # Latest first, so that if A became B and then B became C, an action on C finds B and then A.
    for other in reversed(view.actions.listed()):
        if other.id == action.id or other.ex_date > action.due_date:
            continue
        is_on_every_underlying = EVERY_UNDERLYING in (action.underlying, other.underlying)
        if is_on_every_underlying or other.underlying in underlyings:
            earlier.append(other)
        elif other.new_underlying in underlyings:
            earlier.append(other)
            underlyings.add(other.underlying)
    return earlier[::-1]


def _holdings_carried_forward(
    view: LedgerView, action: Action, earlier_actions: list[ActionRow], held_on: date
) -> dict[str, dict[str, int]]:
    """Return what an action would start from if nothing were entered after `held_on`.

    That is what is held at the close of that day, adjusted for each applied action that takes
    effect after it and before this one. Quantities are by contract and then by account.
    """
    candidates = [
        (row, view.applied(row))
        for row in earlier_actions
        if row.is_applied and row.ex_date > held_on
    ]
    # An early expiry whose last day is `held_on` has a later Ex-date, but has taken effect.
    in_between = [
        (row, applied) for row, applied in candidates if applied.action.due_date > held_on
    ]
    # An early expiry is due on the day before its Ex-date, and so ahead of others with that date.
    in_between.sort(key=lambda pair: (pair[0].ex_date, pair[1].action.due_date))

    underlyings = {row.underlying for row, _ in in_between} - {EVERY_UNDERLYING}
    codes = {
        code
        for underlying in underlyings | {action.underlying}
        for code in view.positions.contracts_on(underlying, held_on)
    }
    holdings: dict[str, dict[str, int]] = defaultdict(dict)
    for account, code, quantity in view.positions.held(Scope(contracts=codes), held_on):
        holdings[code][account] = quantity

    for row, applied in in_between:
        for series in adjust_holdings(view, row, applied, holdings):
            for leg in movements(applied, series):
                held = holdings[leg.contract]
                held[leg.account] = held.get(leg.account, 0) + leg.quantity
    return holdings


def _warn_of_unapplied_actions(
    view: LedgerView, action: Action, earlier_actions: list[ActionRow], held_on: date
) -> Iterator[LedgerWarning]:
    """Warn of each earlier action that is still to be applied, and has positions to adjust."""
    for row in earlier_actions:
        if row.is_applied:
            continue
        other = view.action(row).action
        if isinstance(other, OrdinaryDividend):  # It moves no position.
            continue
        ever_held = view.positions.contracts_on(other.underlying, other.due_date)
        covered = Scope(contracts=[code for code in ever_held if other.covers(parse(code))])
        if view.positions.any_held(covered, min(held_on, other.holdings_date)):
            yield LedgerWarning(
                f"{other.id}, with the Ex-date {other.ex_date}, is not applied, and this preview "
                f"leaves it out. If it takes effect first, {action.id} will start from other "
                "positions than these.",
                "action_not_applied",
            )
