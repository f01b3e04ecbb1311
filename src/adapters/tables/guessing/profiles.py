"""A small summary of a column's cells, taken in the first pass."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ....domain.errors import quoted
from ...files import number_and_date_formats, words
from ..column_readers import text_of

_ADDED_LETTERS = re.compile(r" ?\(column [A-Z]+\)$")  # To a blank or repeated heading.
_DISTINCT = 50  # About how many distinct texts are kept.


@dataclass(slots=True)
class ColumnProfile:
    """What a column holds. The dictionaries serve as sets that keep their order."""

    name: str
    texts: dict[str, None] = field(default_factory=dict)  # The first distinct ones.
    status_like_texts: dict[str, None] = field(default_factory=dict)  # Such as "void" or "amended".

    def take(self, cells: Iterable[Any]) -> None:
        """Add one block of the column's cells."""
        distinct = [text for text in map(text_of, dict.fromkeys(cells)) if text]
        # Once there are enough, each block adds at most one, so that late rows are sampled too.
        room = 1 if len(self.texts) > _DISTINCT else _DISTINCT + 1
        self.texts |= dict.fromkeys(distinct[:room])
        # One search of the whole block is cheap, and it seldom finds anything.
        if words.NOT_LIVE.search(" ".join(distinct).lower().replace("_", " ")):
            found = [text for text in distinct if words.NOT_LIVE.search(words.plain(text))]
            self.status_like_texts |= dict.fromkeys(sorted(found, key=len)[:_DISTINCT])

    @property
    def heading(self) -> str:
        """The name as words are compared. Letters that were added, such as CXL, mean nothing."""
        return words.plain(_ADDED_LETTERS.sub("", self.name))

    @property
    def plain_texts(self) -> set[str]:
        """The texts in the form in which words are compared, as `words.plain` gives it."""
        return {words.plain(text) for text in self.texts}

    @property
    def figures(self) -> list[Any]:
        """The numbers among the texts, or none at all unless most of the texts are numbers."""
        found = [
            min(n.values()) for text in self.texts if (n := number_and_date_formats.numbers(text))
        ]
        return found if 2 * len(found) > len(self.texts) else []

    def sample(self) -> str:
        """Return the first few texts, for a message."""
        shown = ", ".join(map(quoted, list(self.texts)[:3]))
        return f"{shown}, ..." if len(self.texts) > 3 else shown or "empty"
