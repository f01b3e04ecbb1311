"""From which point a source's instructions about one id are new to the ledger.

A source may send its instructions again: the same file, or a longer one that repeats it. So the
instructions for one id are read as that id's history, and the ledger takes the history up from the
point that it has already reached. Suppose that a file has these rows for T1:

    1. new, 10 contracts
    2. amend, to 12
    3. amend, to 15

If the ledger has T1 at 12, it has reached row 2, and carries out only row 3. If it has T1 at 20,
and had it at 15 before, the whole file is older than the ledger, and nothing is done.

Entries and facts share this rule. An entry's details are its legs, and a fact's are the fact.
"""

from collections.abc import Collection, Sequence
from hashlib import sha256
from typing import Generic, NamedTuple, NoReturn, TypeVar

from ..errors import ExdateError, Place
from ..facts.versioning import Fact, Outcome, RecordKey
from ..frozen_text import frozen_text
from ..positions.attributes import ON_NEITHER_SIDE, SideAttributes
from ..positions.movements import GivenUp, Leg
from .commands import Amend, Cancel

Detail = TypeVar("Detail", Leg, Fact)

CORRECTED_BEFORE_KNOWN = "was corrected before it was known, and is recorded as given"
CANCELLED_BEFORE_KNOWN = "was cancelled before it was known, so nothing is held for it"
AMENDED_BACK = "was amended back to details that it had before"


class Instruction(NamedTuple, Generic[Detail]):
    """One input about an id: a plain record, an amendment or a cancellation."""

    place: Place
    details: list[Detail]  # Empty for a cancellation that gives only the id.
    correction: Amend | Cancel | None = None  # None for a plain record.
    done_before: bool = False  # The ledger has a note that it carried this very one out.
    attributes: SideAttributes = ON_NEITHER_SIDE  # A trade's. No digest covers them.

    @property
    def digest(self) -> str:
        """A hash of what a correction says. Ledgers have stored it, so its text is frozen."""
        # A leg's frozen text lacks its counterpart. Two amendments that differ only in the trade
        # that they give up must not have one digest, so those trades' ids are added.
        return self._digest([str(leg.counterpart) for leg in self.amended_give_ups])

    @property
    def digest_in_format_2(self) -> str:
        """The digest in a ledger of stored format 2, which does not cover a give-up's trade."""
        return self._digest([])

    @property
    def amended_give_ups(self) -> list[Leg]:
        """The legs of an amendment that give up a trade. Any other instruction has none."""
        if not isinstance(self.correction, Amend):
            return []
        details: Sequence[object] = self.details
        return [leg for leg in details if isinstance(leg, Leg) and leg.cause is GivenUp]

    def _digest(self, trades_given_up: list[str]) -> str:
        verb = "Amend" if isinstance(self.correction, Amend) else "Cancel"
        lines = [verb, *map(frozen_text, self.details), *trades_given_up]
        return sha256("\n".join(lines).encode()).hexdigest()[:16]


class RecordHistory(NamedTuple, Generic[Detail]):
    """What the ledger has under one id."""

    current: list[Detail]  # Empty if the id is unknown or cancelled.
    versions: list[list[Detail]]  # The details that it has had, oldest first. Empty if unknown.

    def has_had(self, details: Sequence[Detail]) -> bool:
        """Tell whether any one version, the current one included, has all of these details."""
        return any(set(details) <= set(version) for version in self.versions)

    def is_at(self, details: Collection[Detail]) -> bool:
        """Tell whether these details are current. No details at all stand for a cancellation.

        They may be only a part of what is current, such as one side of a trade.
        """
        return set(details) <= set(self.current) and bool(details) == bool(self.current)


class SequenceProgress(NamedTuple):
    """How far the ledger has come through some instructions."""

    done: int  # So many, from the first, are already carried out.
    superseded: Outcome | None = None  # Set if the ledger has moved on past all of them.


def progress_through(
    history: RecordHistory[Detail],
    instructions: Sequence[Instruction[Detail]],
    states: Sequence[list[Detail]],
    *,
    amend: bool,
) -> SequenceProgress:
    """Find the point that an id has reached. `states` are its details after each instruction.

    `amend` is the write's flag --amend, which lets an old file's details replace later ones.
    """
    if not history.versions:
        return SequenceProgress(0)
    # The last instruction after which the id would be as the ledger has it now, counting from 1.
    reached = max((n for n, state in enumerate(states, 1) if history.is_at(state)), default=0)

    # An old file: it has the original record and its corrections, and ends at details that the
    # ledger has had. What the ledger did after that stays, though `amend` overrides an amendment.
    starts_at_the_original = instructions[0].correction is None
    has_corrections = any(instruction.correction for instruction in instructions)
    if starts_at_the_original and has_corrections and states[-1] and history.has_had(states[-1]):
        if not history.current:
            return SequenceProgress(len(instructions), "stays_cancelled")
        if not reached and not amend:
            return SequenceProgress(len(instructions), "stays_amended")

    # Instructions such as "cancel, then book again" may end at the current details and still be
    # new. Had they been carried out, the id would be cancelled, or would have a second version.
    opens_by_cancelling = not states[0]
    if opens_by_cancelling and history.current and len(history.versions) == 1:
        return SequenceProgress(0)
    return SequenceProgress(reached)


def detail_that_does_not_fit(
    cancel: Cancel,
    contracts: Collection[str],
    quantities: Collection[int],
    accounts: Collection[str],
) -> str | None:
    """Name the first of a cancellation's own details that the record has never had."""
    if cancel.contract and cancel.contract not in contracts:
        return f"the contract {cancel.contract}"
    if cancel.quantity and cancel.quantity not in map(abs, quantities):
        return f"a quantity of {cancel.quantity}"
    if cancel.accounts and set(cancel.accounts).isdisjoint(accounts):
        return " and ".join(cancel.accounts)
    return None


def refuse_booking_again_unchanged(key: RecordKey) -> NoReturn:
    """Refuse input that opens by cancelling a record, and then gives it again unchanged.

    A file that lists its newest rows first would otherwise bring a cancelled record back.
    """
    raise ExdateError(
        f"{key} is cancelled, and then given again unchanged. "
        "Are the rows in the order in which they happened?",
        "id_cancelled",
    )
