"""Telling when two actions may be one event that was announced twice.

An exchange sometimes issues a notice again under a new number, and with another Ex-date. If both
are applied, positions are adjusted twice: 100 contracts become 102, where 101 is right.

Two actions are *twins* if they have the same underlying, kind and amounts, and their Ex-dates are
at most five business days apart.
"""

from collections.abc import Iterable, Iterator

from ..calendar import ONE_DAY, Calendar
from ..errors import LedgerWarning
from .kinds import ByRatio, CapitalisationIssue, OrdinaryDividend, Payout, Subdivision
from .terms import Action

TWIN_BUSINESS_DAYS = 5
REISSUE_DAYS = 30  # The same terms with Ex-dates this close together draw a warning.

# The two figures of a ratio, in "`resultant` for `source`" or in "`new` for `held`".
_TERMS_OF_A_RATIO = ("resultant", "source", "new", "held")
_SPLIT_AND_BONUS_ISSUE = {Subdivision.kind, CapitalisationIssue.kind}


def has_same_amounts(first: Action, second: Action) -> bool:
    """Tell whether two actions have the same underlying, kind and amounts, whatever their dates.

    Amounts are compared by value. So 7.50 is the same as 7.5, and 4 for 2 the same as 2 for 1.
    """
    if (first.underlying, first.kind) != (second.underlying, second.kind):
        return False
    return _amounts(first) == _amounts(second)


def _amounts(action: Action) -> dict[str, object]:
    amounts = {key: getattr(action, key) for key in action.own_terms()}
    if not isinstance(action, ByRatio):
        return amounts
    others = {key: value for key, value in amounts.items() if key not in _TERMS_OF_A_RATIO}
    return others | {"ratio": action.ratio()}


def are_twins(first: Action, second: Action, calendar: Calendar) -> bool:
    """Tell whether two actions with different ids are twins, by a ledger's calendar."""
    if first.id == second.id or not has_same_amounts(first, second):
        return False
    earlier, later = sorted((first.ex_date, second.ex_date))
    if (later - earlier).days > REISSUE_DAYS:  # Too far apart to be worth counting business days.
        return False
    business_days_apart = len(calendar.between(earlier + ONE_DAY, later))
    return business_days_apart <= TWIN_BUSINESS_DAYS


def duplicate_warnings(action: Action, others: Iterable[Action]) -> Iterator[LedgerWarning]:
    """Warn of each other live action on the same underlying that may be the same event."""
    for other in others:
        if other.id == action.id or _are_for_different_expiries(action, other):
            continue
        if _is_reissue(action, other):
            in_common = f"terms, with Ex-date {other.ex_date}"
        elif _repeat_a_cash_dividend(action, other):
            in_common = f"cash dividend, with Ex-date {other.ex_date}"
        elif other.ex_date == action.ex_date and not _are_split_and_bonus_issue(action, other):
            in_common = "Ex-date"
        else:
            continue
        yield LedgerWarning(
            f"{action.id}: {other.id} has the same underlying and {in_common}. If one notice "
            "revises the other, run revise with the old id and the new notice. Otherwise, if only "
            "one is meant, withdraw the other.",
            "duplicate_action",
        )


def _are_for_different_expiries(action: Action, other: Action) -> bool:
    """Tell whether two actions of one kind, such as expiry changes, each name another expiry."""
    if other.kind != action.kind:
        return False
    return other.own_terms().get("expiry") != action.own_terms().get("expiry")


def _are_split_and_bonus_issue(action: Action, other: Action) -> bool:
    """A company often does both on one day, and neither can be a revision of the other."""
    return {action.kind, other.kind} == _SPLIT_AND_BONUS_ISSUE


def _is_reissue(action: Action, other: Action) -> bool:
    has_same_terms = other.kind == action.kind and _amounts(other) == _amounts(action)
    days_apart = abs((other.ex_date - action.ex_date).days)
    return has_same_terms and days_apart <= REISSUE_DAYS


def _repeat_a_cash_dividend(action: Action, other: Action) -> bool:
    """Tell whether one action is an ordinary dividend that the other's terms also include.

    The terms of a special dividend, or of another payout, may state the ordinary dividend too.
    """
    dividend, payout = (action, other) if isinstance(action, OrdinaryDividend) else (other, action)
    if not (isinstance(dividend, OrdinaryDividend) and isinstance(payout, Payout)):
        return False
    has_same_currency = dividend.currency == payout.currency
    has_same_amount = dividend.cash_dividend == payout.cash_dividend
    days_apart = abs((other.ex_date - action.ex_date).days)
    return has_same_currency and has_same_amount and days_apart <= REISSUE_DAYS
