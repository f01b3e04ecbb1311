"""`VersionedFact`: the one way in which a fact of any kind is recorded, amended and taken back.

Each fact is a stream of its own, in which a later version replaces the earlier one. Cash entries
and abandonments are known by the ids that their source gave them. The other kinds are known by
their subject and date: there is one price for a contract and a day.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date
from typing import Any, Literal, NamedTuple, Self

from ..aggregate import Aggregate
from ..commits import UndoneCommits
from ..errors import ExdateError
from .abandonments import Abandonment
from .advice_events import (
    KINDS,
    Advice,
    AdviceCancelled,
    AdviceEvent,
    AdviceRecorded,
    AdviceRemoved,
)
from .cash import Cash, Distribution
from .memberships import Membership, MembershipEvent, MembershipRecorded, MembershipRemoved
from .prices import Price, PriceEvent, PriceRecorded, PriceRemoved
from .rates import Rate

Fact = Membership | Price | Advice
FactEvent = MembershipEvent | PriceEvent | AdviceEvent

PRICE = "price"
MEMBERSHIP = "account"  # A write's result counts memberships under this name.
FACT_KINDS = (PRICE, MEMBERSHIP, *KINDS)
KINDS_WITH_AN_ID = (Abandonment.kind, Cash.kind)
CANCELLABLE_FACTS = (*KINDS_WITH_AN_ID, Distribution.kind, Rate.kind)

Outcome = Literal[
    "recorded", "amended", "cancelled", "unchanged", "stays_amended", "stays_cancelled"
]
"""What became of one input. The last two mean that it was older than what the ledger has."""

ADD_AMEND = "To correct it, add --amend."

_PRICE_FIGURES = ("price", "size", "open_interest", "actual_expiry")
_SINCE_ALWAYS = "always"


class RecordKey(NamedTuple):
    """What identifies an entry or a fact. Each kind has its own ids."""

    kind: str
    id: str

    def __str__(self) -> str:
        return f"{self.kind} {self.id}"


def fact_key(fact: Fact) -> RecordKey:
    if isinstance(fact, Price):
        return RecordKey(PRICE, f"{fact.contract}:{fact.date}")
    if isinstance(fact, Membership):
        return RecordKey(MEMBERSHIP, f"{fact.account}:{fact.start or _SINCE_ALWAYS}")
    return RecordKey(fact.kind, fact.id)


def subject_and_date(key: RecordKey) -> tuple[str, date | None]:
    """Return the contract and day of a price's key, or the account and start of a membership's."""
    subject, _, day = key.id.rpartition(":")
    return subject, None if day == _SINCE_ALWAYS else date.fromisoformat(day)


def fact_in(event: FactEvent) -> Fact:
    if isinstance(event, PriceEvent):
        return event.settlement
    if isinstance(event, MembershipEvent):
        return event.membership
    return event.advice


def filled_in(given: Fact, other: Fact) -> Fact:
    """Complete a price with another's figures, where it leaves them out. No other kind can."""
    if not (isinstance(given, Price) and isinstance(other, Price)):
        return given
    taken_over: dict[str, Any] = {
        name: getattr(other, name)
        for name in _PRICE_FIGURES
        if getattr(given, name) is None and getattr(other, name) is not None
    }
    return replace(given, **taken_over) if taken_over else given


def _agrees_but_for_expiry(given: Price, earlier: Fact) -> bool:
    """Tell whether a price says only what an earlier one did, apart from an actual expiry."""
    if not isinstance(earlier, Price):
        return False
    with_that_expiry = replace(earlier, actual_expiry=given.actual_expiry)
    return filled_in(given, with_that_expiry) == with_that_expiry


class FactVersion(NamedTuple):
    """One version of a fact, with the commits between which it was the latest."""

    number: int  # Its version in the fact's stream.
    fact: Fact
    is_cancelled: bool
    commit: int  # The commit that made it.
    ended: int | None  # The commit that replaced or removed it. None while it is the latest.


class VersionedFact(Aggregate[FactEvent], events=[MembershipEvent, PriceEvent, AdviceEvent]):
    """One price, membership, cash entry, distribution, rate, given allocation or abandonment."""

    __slots__ = ("_stored_versions", "fact", "history", "is_cancelled", "key")

    def __init__(self, key: RecordKey) -> None:
        stream_kind = "membership" if key.kind == MEMBERSHIP else key.kind
        super().__init__(f"{stream_kind}:{key.id}")
        self.key = key
        self.fact: Fact | None = None  # Its latest details, even if it is cancelled.
        self.is_cancelled = False
        self.history: list[Fact] = []  # All the details that it has had, oldest first.
        self._stored_versions: list[FactVersion] = []

    @classmethod
    def from_versions(
        cls, key: RecordKey, oldest_first: Iterable[FactVersion], undone: UndoneCommits
    ) -> Self:
        """Resume from the stored versions, in place of replaying the events.

        What an undone commit recorded is left out of `history`.
        """
        resumed = cls(key)
        resumed._stored_versions = list(oldest_first)
        for version in resumed._stored_versions:
            if not undone.forgets(version.commit, version.ended):
                resumed._remember(version.fact, version.is_cancelled)
        last = resumed._stored_versions[-1]
        if last.ended is None:
            resumed.version = last.number
            resumed.fact = last.fact
            resumed.is_cancelled = last.is_cancelled
        else:  # An undo removed it. That event took a number, but made no `FactVersion`.
            resumed.version = last.number + 1
        return resumed

    @property
    def current(self) -> Fact | None:
        """The details that count now. None if it is unknown or cancelled."""
        return None if self.is_cancelled else self.fact

    @property
    def name(self) -> str:
        """The fact's name in a message: its id, or else its subject and date."""
        if self.key.kind not in (PRICE, MEMBERSHIP):
            return self.key.id
        subject, day = subject_and_date(self.key)
        return f"{subject} on {day}" if day else subject

    @property
    def first_commit(self) -> int:
        """The commit that first recorded it, or 0 if none has."""
        return self._stored_versions[0].commit if self._stored_versions else 0

    def has_had(self, given: Fact) -> bool:
        """Tell whether any version had these details, ignoring figures that a price leaves out."""
        if isinstance(given, Price) and given.actual_expiry:
            # Earlier releases read no actual expiry, so a file that they imported may now give one.
            others = {getattr(earlier, "actual_expiry", None) for earlier in self.history}
            if others <= {None, given.actual_expiry}:
                return any(_agrees_but_for_expiry(given, earlier) for earlier in self.history)
        return any(filled_in(given, earlier) == earlier for earlier in self.history)

    # The verbs

    def record(self, given: Fact, *, amend: bool = False, remedy: str = ADD_AMEND) -> Outcome:
        """Record a fact that may have been given before.

        Details that it has, or once had, change nothing, so an old file can be sent again. Other
        details are refused, unless `amend` says that they replace the recorded ones. The refusal
        ends with `remedy`.
        """
        if self.fact is None:
            self._become(given)
            return "recorded"
        if self.is_cancelled:
            return self._record_after_cancellation(given)
        completed = filled_in(given, self.fact)
        if completed == self.fact:
            return "unchanged"
        if _only_adds_figures(given, self.fact):
            # Earlier releases took a size only as an amendment. A proposal that one of them made
            # can be approved only if its receipt still says so.
            is_amended = amend and adds_a_size(given, self.fact)
            self._become(completed)
            return "amended" if is_amended else "recorded"
        if amend:
            self.amend(given)
            return "amended"
        if self.has_had(given):
            return "stays_amended"
        raise ExdateError(
            f"{given} differs from the recorded {str(self.fact).removeprefix('the ')}. {remedy}",
            "id_reused" if self.key.kind in KINDS_WITH_AN_ID else "fact_differs",
        )

    def amend(self, given: Fact) -> None:
        """Give it these details, even if it has had them before or is cancelled."""
        completed = given if self.fact is None else filled_in(given, self.fact)
        if completed != self.current:
            self._become(completed)

    def cancel(self, details: Fact | None = None) -> None:
        """Cancel it. With `details`, one that is not known yet is put on record as cancelled.

        That is for a cancellation that arrives before the fact that it cancels.
        """
        if self.key.kind not in CANCELLABLE_FACTS:
            raise ExdateError(f"{self.key} cannot be cancelled. {ADD_AMEND}", "invalid_argument")
        cancelled = self.fact or details
        if cancelled is None:
            raise ExdateError(f"there is no {self.key} to cancel.", "unknown_id")
        if not self.is_cancelled:
            self._become(cancelled, is_cancelled=True)

    def undo(self, commit: int, undone: UndoneCommits) -> Literal["restored", "removed"]:
        """Go back to how it was before a commit, unless a later commit has changed it too."""
        versions = self._stored_versions
        changed_by = [version.commit for version in versions]
        undone.refuse_if_changed_since(commit, f"{self.key.kind} {self.name}", changed_by)
        # Put back the version that the commit replaced. If there is none, the commit first recorded
        # the fact, which is then removed.
        for version in versions:
            if version.commit < commit and version.ended == commit:
                self._become(version.fact, is_cancelled=version.is_cancelled)
                return "restored"
        _, removed = _EVENT_CLASSES[self.key.kind]
        self.trigger_event(removed, versions[-1].fact)
        return "removed"

    def _record_after_cancellation(self, given: Fact) -> Outcome:
        # A distribution's id is its date, contract and type. It cannot be sent again under a new
        # id, as a cash entry can, so a cancelled one may be recorded again. So may a rate.
        if self.key.kind not in KINDS_WITH_AN_ID:
            self._become(given)
            return "recorded"
        if self.has_had(given):
            return "stays_cancelled"
        raise ExdateError(f"{given}: a cancelled id cannot be used again.", "id_cancelled")

    def _become(self, fact: Any, *, is_cancelled: bool = False) -> None:
        recorded, _ = _EVENT_CLASSES[self.key.kind]
        self.trigger_event(AdviceCancelled if is_cancelled else recorded, fact)

    # Event sourcing

    @classmethod
    def before(cls, first_event: FactEvent) -> Self:
        return cls(fact_key(fact_in(first_event)))

    def apply(self, event: FactEvent) -> None:
        self.is_cancelled = isinstance(event, AdviceCancelled)
        if isinstance(event, (PriceRemoved, MembershipRemoved, AdviceRemoved)):
            self.fact = None
            self.history.clear()
        else:
            self.fact = fact_in(event)
            self._remember(self.fact, self.is_cancelled)

    def _remember(self, fact: Fact, is_cancelled: bool) -> None:
        # A cancellation repeats known details, unless it arrived before the fact that it cancels.
        if not (is_cancelled and fact in self.history):
            self.history.append(fact)


_EventClass = Callable[[int, Any], FactEvent]
_EVENT_CLASSES: dict[str, tuple[_EventClass, _EventClass]] = {
    PRICE: (PriceRecorded, PriceRemoved),
    MEMBERSHIP: (MembershipRecorded, MembershipRemoved),
    **dict.fromkeys(KINDS, (AdviceRecorded, AdviceRemoved)),
}
"""The events that record and remove each kind."""


def replaces(new: Fact, recorded: Fact) -> bool:
    """Tell whether a fact's new version does more than fill gaps in the recorded one."""
    return not _only_adds_figures(new, recorded)


def adds_a_size(new: Fact | None, recorded: Fact | None) -> bool:
    """Tell whether a price gives a size that the recorded one lacks."""
    if not (isinstance(new, Price) and isinstance(recorded, Price)):
        return False
    return new.size is not None and recorded.size is None


def _only_adds_figures(given: Fact, recorded: Fact) -> bool:
    """Tell whether a price only fills gaps in the recorded one, and so needs no amendment.

    A gap is a missing price, size, open interest or actual expiry. So a day's figures may come in
    several files, and the result is the same in whatever order they come.
    """
    if not (isinstance(given, Price) and isinstance(recorded, Price)):
        return False
    # Each completed from the other, they are equal unless both give a figure and disagree on it.
    return filled_in(given, recorded) == filled_in(recorded, given)
