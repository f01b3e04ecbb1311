"""Counting what became of a write's input."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from ...domain.codes import WarningCode
from ...domain.errors import LedgerWarning, abbreviate_list
from ...domain.facts.versioning import Outcome
from ...results import Tally

_PASSED_OVER: dict[Outcome, tuple[str, WarningCode]] = {
    "stays_cancelled": ("stays cancelled", "stays_cancelled"),
    "stays_amended": ("was amended since, and stays so", "stays_amended"),
}


class Tallies:
    def __init__(self) -> None:
        self.counts = Counter[tuple[str, Outcome]]()  # By kind.
        self._remarks: dict[tuple[str, WarningCode], list[str]] = defaultdict(list)

    def count(self, kind: str, name: str, outcome: Outcome) -> None:
        self.counts[kind, outcome] += 1
        if outcome in _PASSED_OVER:
            self._remarks[_PASSED_OVER[outcome]].append(name)

    def remark(self, name: str, what: str) -> None:
        self._remarks[what, "doubtful_correction"].append(name)

    def warnings(self) -> Iterator[LedgerWarning]:
        for (what, code), names in self._remarks.items():
            yield LedgerWarning(f"{abbreviate_list(names)}: {what}.", code)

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
