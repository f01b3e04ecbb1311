"""Refusals. Each says what is wrong, where, and what to do."""

from bisect import insort
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

Place = tuple[str, int]
"""Where an input stands, such as ("trades.csv line", 14). Places sort in reading order."""

FAULTS_SHOWN = 20


class ExdateError(Exception):
    """A refusal: the command was not carried out."""


class StorageError(ExdateError):
    """The database failed or was busy. The same command can safely be tried again."""


class DamageError(ExdateError):
    """The stored ledger is not as it was written."""


class Faults:
    """Collects an input's faults, so that one run reports many and memory stays bounded."""

    def __init__(self) -> None:
        self._first: list[tuple[Place, int, str]] = []
        self.count = 0

    def add(self, place: Place | None, cause: object) -> None:
        text = f"{place[0]} {place[1]}: {cause}" if place else str(cause)
        insort(self._first, (place or ("", 0), self.count, text))
        del self._first[FAULTS_SHOWN:]
        self.count += 1

    @contextmanager
    def at(self, place: Place) -> Iterator[None]:
        """Collect a refusal, and go on after the block."""
        try:
            yield
        except ExdateError as error:
            self.add(place, error)

    def refuse_if_any(self) -> None:
        lines = [text for _, _, text in self._first]
        if self.count > FAULTS_SHOWN:
            lines.append(f"... and {self.count - FAULTS_SHOWN} more faults.")
        if lines:
            raise ExdateError("\n".join(lines))


def quoted(value: object) -> str:
    """Show someone's input in a message: short, and with no control characters."""
    text = str(value)
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:60])
    return f'"{shown}..."' if len(text) > 60 else f'"{shown}"'


def some(names: Iterable[str], most: int = 8) -> str:
    """List the first few names, and count the rest."""
    names = list(names)
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest
