"""A small summary of a column's cells, taken in the first pass."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ....domain.errors import quoted
from ...files import number_and_date_formats, words
from ..columns import text_of

_DISTINCT = 50


@dataclass(slots=True)
class Profile:
    name: str
    texts: dict[str, None] = field(default_factory=dict)  # The first distinct ones.
    alarms: dict[str, None] = field(default_factory=dict)  # Those that speak of cancelling.

    def take(self, cells: Iterable[Any]) -> None:
        distinct = [text for text in map(text_of, dict.fromkeys(cells)) if text]
        self.texts |= dict.fromkeys(distinct[: 1 if len(self.texts) > _DISTINCT else _DISTINCT + 1])
        if words.NOT_LIVE.search(" ".join(distinct).lower().replace("_", " ")):
            alarms = [text for text in distinct if words.NOT_LIVE.search(words.plain(text))]
            self.alarms |= dict.fromkeys(sorted(alarms, key=len)[:_DISTINCT])

    @property
    def heading(self) -> str:
        return words.plain(self.name)

    @property
    def said(self) -> set[str]:
        return {words.plain(text) for text in self.texts}

    @property
    def figures(self) -> list[Any]:
        """Empty unless most cells are numbers."""
        found = [
            min(n.values()) for text in self.texts if (n := number_and_date_formats.numbers(text))
        ]
        return found if 2 * len(found) > len(self.texts) else []

    def sample(self) -> str:
        shown = ", ".join(map(quoted, list(self.texts)[:3]))
        return f"{shown}, ..." if len(self.texts) > 3 else shown or "empty"
