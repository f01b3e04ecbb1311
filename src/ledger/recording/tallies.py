"""Counting what became of a write's input, for its receipt."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator

from ...domain.codes import WarningCode
from ...domain.corrections.attributes import ATTRIBUTES_NOT_KEPT
from ...domain.errors import LedgerWarning, abbreviate_list
from ...domain.facts.versioning import Outcome, RecordKey
from ...results import Tally

# For a record that is sent again after the ledger has cancelled or amended it.
_WARNINGS_FOR_OLD_INPUT: dict[Outcome, tuple[str, WarningCode]] = {
    "stays_cancelled": ("stays cancelled", "stays_cancelled"),
    "stays_amended": ("was amended since, and stays so", "stays_amended"),
}


class Tallies:
    def __init__(self) -> None:
        self.counts: Counter[tuple[str, Outcome]] = Counter()  # By kind of record.
        self._names_by_warning: dict[tuple[str, WarningCode], list[str]] = defaultdict(list)

    def count(self, kind: str, name: str, outcome: Outcome, remarks: Iterable[str] = ()) -> None:
        """Count one entry or fact. `name` is what any warning calls it."""
        self.counts[kind, outcome] += 1
        if outcome in _WARNINGS_FOR_OLD_INPUT:
            self._names_by_warning[_WARNINGS_FOR_OLD_INPUT[outcome]].append(name)
        for remark in remarks:
            self.remark(name, remark)

    def remark(self, name: str, remark: str) -> None:
        self._names_by_warning[remark, "doubtful_correction"].append(name)

    def note_attributes_not_kept(self, name: str) -> None:
        self._names_by_warning[ATTRIBUTES_NOT_KEPT, "attributes_differ"].append(name)

    def warnings(self) -> Iterator[LedgerWarning]:
        for (text, code), names in self._names_by_warning.items():
            yield LedgerWarning(f"{abbreviate_list(names)}: {text}.", code)

    def rows(self) -> Iterator[Tally]:
        counts = self.counts
        for kind in sorted({kind for kind, _ in counts}):
            yield Tally(
                kind,
                recorded=counts[kind, "recorded"],
                amended=counts[kind, "amended"],
                unchanged=counts[kind, "unchanged"] + counts[kind, "stays_amended"],
                cancelled=counts[kind, "cancelled"] + counts[kind, "stays_cancelled"],
            )


TalliesOf = Callable[[RecordKey], Tallies]
"""Gives the tallies in which a record is counted. Calls that share a commit each have their own."""
