"""What it means when an entry's id is given again. An id is recorded once, however often it comes.

The second input may be a plain repeat, the other side of a trade, an old file that is sent again,
or a correction. Anything else is refused.
"""

from collections.abc import Sequence

from ..errors import ExdateError
from ..facts.versioning import ADD_AMEND, RecordKey
from ..positions.entries import Balance
from ..positions.movements import Assigned, Exercised, Leg, Traded
from .sequence import RecordHistory

EntryHistory = RecordHistory[Leg]


class ReusedOnAnotherDay(ExdateError):
    """An id came again with another date. Its source may number each day's entries afresh."""


def resolve_resubmission(
    key: RecordKey, history: EntryHistory, given: list[Leg], *, amend: bool
) -> list[Leg]:
    """Return the legs that a known id has after a plain entry for it, which is no `Amend`.

    The list is empty if the id is cancelled, and so stays. `amend` is the write's flag --amend,
    which lets a plain entry replace other details.
    """
    if not history.current:
        if any(combined(version, given) for version in history.versions):
            return []
        difference = describe_clash(key, "cancelled", history.versions[-1], given)
        raise ExdateError(f"{difference}\n    A cancelled id cannot be used again.", "id_cancelled")

    if legs := combined(history.current, given):
        return legs
    if amend and (legs := amended(history.current, given)):
        return legs
    if not amend and history.has_had(given):
        return history.current  # Old input, which does not undo a later amendment.

    difference = describe_clash(key, "recorded", history.current, given)
    if not amend and history.current[0].date != given[0].date and key.kind != Balance.kind:
        raise ReusedOnAnotherDay(
            f"{difference}\n    If its source uses ids again on other days, these are two entries: "
            "put the date in the id.\n"
            "    Only if it is a correction, add --amend, which replaces the earlier one.",
            "id_reused",
        )
    remedy = "Amend both sides together." if amend else ADD_AMEND
    raise ExdateError(f"{difference}\n    {remedy}", "id_reused")


def describe_clash(
    key: RecordKey, where: str, known: Sequence[object], given: Sequence[object]
) -> str:
    """Set what is given beside what is known. `where` says where the latter is from."""
    lines = [f"{key} is given again, with other details."]
    lines += [f"{where}: {detail}" for detail in known]
    lines += [f"given: {detail}" for detail in given]
    return "\n    ".join(lines)


def combined(known: Sequence[Leg], given: Sequence[Leg]) -> list[Leg] | None:
    """Return the legs of an id that was given twice, or None if the two contradict each other.

    A trade may arrive in parts: one buying and one selling leg, which must agree. So may an
    exercise and its assignments.
    """
    # A shortcut for the usual case, a trade's second side. The steps below give the same result.
    if len(known) == len(given) == 1 and _are_two_sides(known[0], given[0]):
        return [*known, *given]
    legs = list(dict.fromkeys([*known, *given]))
    adds_nothing = len(legs) == len(known)
    if not known or adds_nothing:
        return legs
    if len(legs) == 2 and _are_two_sides(*legs):
        return legs
    return legs if _is_one_exercise_with_assignments(legs) else None


def _are_two_sides(one: Leg, other: Leg) -> bool:
    """Tell whether two legs are one trade's: the same but for the account and the sign."""
    _, _, contract, day, quantity, price, trade_id, _ = one
    mirror_image = (Traded, other.account, contract, day, -quantity, price, trade_id, None)
    return one.cause is Traded and other == mirror_image


def _is_one_exercise_with_assignments(legs: Sequence[Leg]) -> bool:
    options = [leg for leg in legs if leg.cause in (Exercised, Assigned)]
    is_one_option_on_one_day = len({(leg.contract, leg.date) for leg in options}) == 1
    has_each_account_once = len({leg.account for leg in options}) == len(options)
    exercises = [leg for leg in options if leg.cause is Exercised]
    return is_one_option_on_one_day and has_each_account_once and len(exercises) == 1


def amended(known: Sequence[Leg], given: Sequence[Leg]) -> list[Leg] | None:
    """Return the legs after an amendment, or None if it would leave a trade's sides at odds.

    This never changes a side that is not given. That is the rule for --amend. An `Amend`
    instruction goes further, and changes the other side to match: see `entry_sequence`.
    """
    if given[0].cause in (Exercised, Assigned):
        return _amended_exercise(known, given)
    if given[0].cause is not Traded or len(given) == 2:
        return list(given)
    (side,) = given
    if len(known) == 1 and known[0].account == side.account:
        return [side]
    other_side = [leg for leg in known if leg.quantity * side.quantity < 0]
    return combined(other_side, given)


def _amended_exercise(known: Sequence[Leg], given: Sequence[Leg]) -> list[Leg] | None:
    """Replace one account's part in an exercise, and keep the other accounts' parts."""
    if len({leg.account for leg in known}) == 1:
        # Only one part is known. Add the given one if the two fit together, or else replace it.
        return combined(known, given) or list(given)
    replaced = {leg.account for leg in given}
    if replaced.isdisjoint(leg.account for leg in known):  # That part moves to another account.
        replaced = {leg.account for leg in known if leg.cause is given[0].cause}
    return combined([leg for leg in known if leg.account not in replaced], given)
