"""How a fact is recorded, repeated and amended."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from ..aggregate import Event
from ..errors import ExdateError
from .advice_events import WITH_AN_ID, Advice, AdviceCancelled, AdviceEvent, AdviceRecorded
from .memberships import Membership, MembershipRecorded, MembershipRemoved
from .prices import Price, PriceRecorded, PriceRemoved

Outcome = Literal[
    "recorded", "amended", "cancelled", "unchanged", "stays_amended", "stays_cancelled"
]


class FactState(NamedTuple):
    advice: Advice
    is_cancelled: bool = False

    def event(self, version: int) -> AdviceEvent:
        return (AdviceCancelled if self.is_cancelled else AdviceRecorded)(version, self.advice)


def decide(
    standing: FactState | None, earlier: Sequence[Advice], given: Advice, *, amend: bool
) -> tuple[FactState, Outcome]:
    if standing is None:
        return FactState(given), "recorded"
    if standing.is_cancelled and given in earlier:
        return standing, "stays_cancelled"
    if standing.is_cancelled:
        raise ExdateError(f"{given}: a cancelled id cannot be used again.", "id_cancelled")
    if given == standing.advice:
        return standing, "unchanged"
    if amend:
        return FactState(given), "amended"
    if given in earlier:
        return standing, "stays_amended"
    raise ExdateError(
        f"{given} differs from what is recorded, {standing.advice}. {ADD_AMEND}",
        "id_reused" if given.kind in WITH_AN_ID else "fact_differs",
    )


Fact = Membership | Price


def recorded(version: int, fact: Fact) -> Event:
    if isinstance(fact, Price):
        return PriceRecorded(version, fact)
    return MembershipRecorded(version, fact)


def removed(version: int, fact: Fact) -> Event:
    if isinstance(fact, Price):
        return PriceRemoved(version, fact)
    return MembershipRemoved(version, fact)


ADD_AMEND = "To correct it, add --amend."


class RecordKey(NamedTuple):
    """Each kind of entry has its own ids."""

    kind: str
    id: str

    def __str__(self) -> str:
        return f"{self.kind} {self.id}"


def decide_fact(
    standing: Fact | None, earlier: Sequence[Fact], given: Fact, *, amend: bool
) -> tuple[Fact, Outcome]:
    """A price or a membership has no id. Its subject and its date identify it."""
    if standing is None:
        return given, "recorded"
    if filled_in(given, standing) == standing:
        return standing, "unchanged"
    if _only_adds(given, standing):
        return filled_in(given, standing), "recorded"
    if amend:
        return filled_in(given, standing), "amended"
    if any(filled_in(given, version) == version for version in earlier):
        return standing, "stays_amended"
    raise ExdateError(
        f"{given} differs from the recorded {standing}. To correct it, add --amend.", "fact_differs"
    )


def filled_in(given: Fact, other: Fact) -> Fact:
    """A figure that a price leaves out says nothing about it."""
    if not (isinstance(given, Price) and isinstance(other, Price)):
        return given
    lacking = [f for f in ("price", "size", "open_interest") if getattr(given, f) is None]
    known: dict[str, Any] = {f: v for f in lacking if (v := getattr(other, f)) is not None}
    return replace(given, **known) if known else given


def _only_adds(given: Fact, standing: Fact) -> bool:
    """A price or an open interest may come later. A size may not, since an older one held."""
    return (
        isinstance(given, Price)
        and isinstance(standing, Price)
        and given.size in (None, standing.size)
        and filled_in(given, standing) == filled_in(standing, given)
    )


class FactVersion(NamedTuple):
    """One version of a fact, with the commits between which it was the latest."""

    number: int  # Its version in the fact's stream.
    fact: Fact | Advice
    is_cancelled: bool
    commit: int  # The commit that made it.
    ended: int | None  # The commit that replaced or removed it. None while it is the latest.
