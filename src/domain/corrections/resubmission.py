"""What it means when an entry's id is given again. An id is recorded once, however often it comes.

It may be a plain repeat, the other side of a trade, an old file sent again, or a correction.
Anything else is refused.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ..errors import ExdateError
from ..facts.versioning import ADD_AMEND, RecordKey
from ..positions.movements import Assigned, Exercised, Leg, Traded


class EntryHistory(NamedTuple):
    """What the ledger has under one id."""

    standing: list[Leg]  # Empty if it is cancelled.
    versions: list[list[Leg]]  # The legs that each commit left it with or gave it, oldest first.

    def has_had(self, legs: Sequence[Leg]) -> bool:
        return any(set(legs) <= set(version) for version in self.versions)


class ReusedOnAnotherDay(ExdateError):
    """Its source may number each day's entries afresh."""


def resolve_resubmission(
    key: RecordKey, known: EntryHistory, given: list[Leg], *, amend: bool
) -> list[Leg]:
    """The legs that an id has after a plain entry for it."""
    standing, versions = known
    if not standing:
        if any(combined(version, given) for version in versions):
            return []
        was = clash(key, "cancelled", versions[-1], given)
        raise ExdateError(f"{was}\n    A cancelled id cannot be used again.", "id_cancelled")
    if both := combined(standing, given) or (amend and amended(standing, given)):
        return both
    if not amend and known.has_had(given):
        return standing
    differs = clash(key, "recorded", standing, given)
    if not amend and standing[0].date != given[0].date and key.kind != "balance":
        raise ReusedOnAnotherDay(
            f"{differs}\n    If its source uses ids again on other days, these are two entries: "
            "put the date in the id.\n"
            "    Only if it is a correction, add --amend, which replaces the earlier one.",
            "id_reused",
        )
    remedy = "Amend both sides together." if amend else ADD_AMEND
    raise ExdateError(f"{differs}\n    {remedy}", "id_reused")


def clash(key: RecordKey, where: str, known: Sequence[Leg], given: Sequence[Leg | str]) -> str:
    lines = [f"{where}: {leg}" for leg in known] + [f"given: {leg}" for leg in given]
    return "\n    ".join([f"{key} is given again, with other details.", *lines])


def combined(known: Sequence[Leg], given: Sequence[Leg]) -> list[Leg] | None:
    """The legs of one id that was given twice, or None if the two contradict each other.

    A trade may arrive in parts: one buying and one selling leg, which must agree. So may an
    exercise and its assignments.
    """
    if len(known) == len(given) == 1 and _are_two_sides(known[0], given[0]):
        return [*known, *given]
    legs = list(dict.fromkeys([*known, *given]))
    if len(legs) == len(known) or not known or (len(legs) == 2 and _are_two_sides(*legs)):
        return legs
    options = [leg for leg in legs if leg.cause in (Exercised, Assigned)]
    is_one_event = len({(leg.contract, leg.date) for leg in options}) == 1
    accounts = {leg.account for leg in options}
    if (
        is_one_event
        and len(accounts) == len(options)
        and sum(leg.cause is Exercised for leg in options) == 1
    ):
        return legs
    return None


def _are_two_sides(one: Leg, other: Leg) -> bool:
    _, _, contract, day, quantity, price, id, _ = one
    mirrored = (Traded, other.account, contract, day, -quantity, price, id, None)
    return one.cause is Traded and other == mirrored


def amended(known: Sequence[Leg], given: Sequence[Leg]) -> list[Leg] | None:
    """The legs after an amendment, or None if it would leave a trade's two sides at odds."""
    if given[0].cause in (Exercised, Assigned):
        if len({leg.account for leg in known}) == 1:
            return combined(known, given) or list(given)
        replaced = {leg.account for leg in given}
        if replaced.isdisjoint(leg.account for leg in known):  # It moves to another account.
            replaced = {leg.account for leg in known if leg.cause is given[0].cause}
        return combined([leg for leg in known if leg.account not in replaced], given)
    if given[0].cause is not Traded or len(given) == 2:
        return list(given)
    (side,) = given
    if len(known) == 1 and known[0].account == side.account:
        return [side]
    return combined([leg for leg in known if leg.quantity * side.quantity < 0], given)
