"""Refusals and warnings for a revision that may be aimed at the wrong action, or may surprise."""

from collections.abc import Collection, Iterator

from ...domain.actions import Action
from ...domain.actions.lifecycle import ActionWithdrawn, Applied, CorporateAction, describe_changes
from ...domain.contracts import EVERY_UNDERLYING, parse
from ...domain.errors import ExdateError, LedgerWarning, abbreviate_list
from ...domain.facts.cash import DIVIDEND
from ...domain.market import Market
from ...domain.valuation.dividends import computes_its_dividend, dividend_to_distribute
from ...projections.actions import ActionRow
from ..view.ledger_view import LedgerView


def check_terms_are_meant_for(
    view: LedgerView, old: Action, new: Action, named_ids: Collection[str]
) -> Iterator[LedgerWarning]:
    """Check that new terms are meant for the action that the operator named.

    `named_ids` are the notices that the new notice says it replaces. One that the ledger does not
    have draws only a warning, because the action may have been announced under an id of the
    operator's own.
    """
    others = [action_id for action_id in named_ids if action_id != old.id]
    live_others = [
        row.id
        for row in filter(None, map(view.actions.find, others))
        if row.step != ActionWithdrawn.verb and row.id != new.id
    ]
    if others and old.id not in named_ids:
        mismatch = f"{new.id} says that it replaces {abbreviate_list(others)}, and not {old.id}."
        if live_others or old.underlying != new.underlying:
            raise ExdateError(f"{mismatch} Revise the action that it names.", "invalid_argument")
        yield LedgerWarning(f"{mismatch} Check that they are the same event.", "doubtful_notice")
    elif live_others:
        yield LedgerWarning(
            f"{new.id} says that it also replaces {abbreviate_list(live_others)}, which stays as "
            "it is. Run revise for that too.",
            "doubtful_notice",
        )
    if old.underlying != new.underlying:
        yield LedgerWarning(
            f"{new.id} is on {new.underlying}, and the terms that it replaces were on "
            f"{old.underlying}. Check that {old.id} is the action that was meant.",
            "doubtful_terms",
        )


def refuse_unrelated_successor(old_id: str, successor: CorporateAction, terms: Action) -> None:
    """Refuse new terms whose id belongs to a live action with other terms.

    With the same terms, the new notice was merely announced before anyone saw that it revises
    another.
    """
    if successor.status in (None, "withdrawn") or successor.action == terms:
        return
    raise ExdateError(
        f"the new terms of {old_id} have the id {terms.id}, which is already {successor.status} "
        f"with other terms ({describe_changes(successor.action, terms)}). Give them an id of "
        f"their own, or first revise {terms.id}.",
        "terms_changed",
    )


def given_allocation_warnings(
    view: LedgerView, old_id: str, new_id: str, *, has_same_factor: bool
) -> Iterator[LedgerWarning]:
    """Warn of given allocations that stop counting, or that go on counting for another factor.

    A *given allocation* is an account's adjusted quantity that was imported, and not computed.
    """
    if old_id == new_id and has_same_factor:
        return
    count = len(view.facts.given_allocations(old_id))
    if not count:
        return
    if old_id == new_id:
        consequence = (
            "They were given before this revision, and still take precedence over its factor. "
            "Replace any that no longer hold, with import --amend."
        )
    else:
        consequence = f"They do not count for {new_id}. If they still hold, import them for it."
    yield LedgerWarning(
        f"{old_id} has given allocations, {count} in all. {consequence}", "doubtful_allocation"
    )


def refuse_to_lose_an_adjustment(view_before: LedgerView, old: Action, new: Action) -> None:
    """Refuse a revision whose new place on its Ex-date would leave positions unadjusted.

    Suppose that AGL's special dividend was applied, and then its renaming to NEW. The revised
    dividend would come after the renaming, when nothing is left on AGL.
    """
    for row in _overtaking_actions(view_before, old, new):
        other = view_before.applied(row).action
        if other.due_date != new.due_date:  # An early expiry comes first in either order.
            continue
        if _takes_positions_from(other, new):
            missed = f"{new.id} would find no positions on {new.underlying}"
        elif _brings_positions_to(new, other):
            missed = f"{other.id} would miss the positions that come from {new.underlying}"
        else:
            continue
        raise ExdateError(
            f"{new.id} would now take effect after {other.id}, which has the same Ex-date, so "
            f"{missed}. To keep the order, reverse {other.id}, run revise, and then apply "
            f"{other.id} again. If the new order is right, add --insist.",
            "implausible_input",
        )


def _takes_positions_from(mover: Action, other: Action) -> bool:
    """Tell whether an action leaves nothing on the underlying that another one adjusts."""
    leaves_nothing = mover.new_underlying != mover.underlying
    return leaves_nothing and mover.underlying == other.underlying and other.is_an_adjustment


def _brings_positions_to(mover: Action, other: Action) -> bool:
    """Tell whether an action moves positions to the underlying that another one adjusts."""
    moves_them = mover.new_underlying != mover.underlying
    return moves_them and mover.new_underlying == other.underlying and other.is_an_adjustment


def order_warnings(view_before: LedgerView, old: Action, new: Action) -> Iterator[LedgerWarning]:
    """Warn if a revised action now takes effect after others of its Ex-date that it came before."""
    overtaking = _overtaking_actions(view_before, old, new)
    if overtaking:
        names = abbreviate_list(row.id for row in overtaking)
        yield LedgerWarning(
            f"{new.id} now takes effect after {names}, which has the same Ex-date, and not before "
            f"it. That can change the result. To restore the order, reverse {names} and apply it "
            "again.",
            "action_reordered",
        )


def _overtaking_actions(view_before: LedgerView, old: Action, new: Action) -> list[ActionRow]:
    """Return the related actions that came after the old terms, and will come before the new.

    The actions of one Ex-date take effect in the order in which they were applied, and each rounds
    the result of the one before.
    """
    old_row = view_before.find_action(old.id)
    if not old_row.is_applied or old.ex_date != new.ex_date:
        return []
    own_underlyings = {new.underlying, new.new_underlying}
    return [
        row
        for row in view_before.actions.applied()
        if row.ex_date == new.ex_date
        and row.commit > old_row.commit
        and row.id != new.id
        and (own_underlyings | {EVERY_UNDERLYING}) & {row.underlying, row.new_underlying}
    ]


def leftover_dividend_warnings(
    view: LedgerView, old: Action, new: Action
) -> Iterator[LedgerWarning]:
    """Warn of recorded dividends that the old terms called for, if the new ones call for none.

    Where the new terms do have a cash dividend, the controls compare what is recorded with it.
    """
    is_still_owed = dividend_to_distribute(new) and new.underlying == old.underlying
    if is_still_owed or not dividend_to_distribute(old):
        return
    calendar = view.calendar()
    day = calendar.on_or_after(old.ex_date)
    leftovers = [
        f'"{recorded.id}"'
        for recorded in view.facts.distributions(calendar.before(day), day)
        if recorded.type == DIVIDEND and recorded.amount and old.covers(parse(recorded.contract))
    ]
    if leftovers:
        yield LedgerWarning(
            f"{new.id} leaves no cash dividend to pay on {old.underlying}, but these recorded "
            f"dividends are still paid: {abbreviate_list(leftovers)}. If they are no longer owed, "
            "cancel them.",
            "unusual_distribution",
        )


def changed_setting_warnings(
    view: LedgerView, earlier: Applied, new: Action
) -> Iterator[LedgerWarning]:
    """Warn of each setting that makes the new application differ from the earlier one.

    A setting counts as it was when an action was applied, and a revision applies the action anew.
    """
    market = view.market()
    if dividend_to_distribute(earlier.action) and dividend_to_distribute(new):
        was_computed = computes_its_dividend(earlier.action, _market_when_applied(view, earlier))
        is_computed = computes_its_dividend(new, market)
        if was_computed and not is_computed:
            yield LedgerWarning(
                f"{new.id}: its cash dividend is no longer computed, as the setting dividends is "
                '"recorded". Import it as a distribution.',
                "input_not_reused",
            )
        if is_computed and not was_computed:
            yield LedgerWarning(
                f"{new.id}: its cash dividend is now computed, and was not before. A recorded "
                'distribution is paid as well, unless its type is "dividend".',
                "input_not_reused",
            )
    if new.is_an_adjustment and earlier.rounding_account != market.rounding_account:
        yield LedgerWarning(
            f"{new.id}: the setting rounding_account has changed. Any odd contracts went to "
            f"{earlier.rounding_account or 'no account'}, and now go to "
            f"{market.rounding_account or 'no account'}.",
            "input_not_reused",
        )


def _market_when_applied(view: LedgerView, applied: Applied) -> Market:
    action_id = applied.action.id
    history = view.action(view.find_action(action_id)).history
    commit_number = view.actions.commits_of(action_id)[history.index(applied)]
    return view.at(commit_number).market()
