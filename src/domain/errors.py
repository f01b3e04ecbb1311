"""Refusals and warnings. Each says what is wrong, where, and what to do, and has a code."""

from bisect import insort
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from typing import ClassVar, Self

from .codes import RefusalCode, WarningCode

Place = tuple[str, int]
"""Where an input stands, such as ("trades.csv line", 14). Places sort in reading order."""

_NOWHERE: Place = ("", 0)
FAULTS_SHOWN = 20
FAULTS_KEPT = 1_000


def format_place(place: Place) -> str:
    source, number = place
    return f"{source} {number}"


@dataclass(frozen=True, slots=True)
class Fault:
    """One thing that is wrong with an input."""

    place: str | None  # Such as "trades.csv line 14" or "record 3".
    code: RefusalCode
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class ExdateError(Exception):
    """A refusal: the command was not carried out."""

    _usual_code: ClassVar[RefusalCode] = "refused"

    def __init__(
        self, message: str = "", code: RefusalCode | None = None, faults: Iterable[Fault] = ()
    ) -> None:
        super().__init__(message)
        self.code: RefusalCode = code or self._usual_code
        self.faults = tuple(faults) or (Fault(None, self.code, message),)


class StorageError(ExdateError):
    """The database failed or was busy. The same command can safely be tried again."""

    _usual_code = "storage_failed"


class DamageError(ExdateError):
    """The stored ledger is not as it was written."""

    _usual_code = "damaged"


def located(place: str, error: ExdateError) -> ExdateError:
    """The same refusal, saying where its cause stands."""
    fault = Fault(place, error.code, str(error))
    return ExdateError(str(fault), error.code, [fault])


class LedgerWarning(str):
    """A warning: its text, which also has a code."""

    code: WarningCode

    def __new__(cls, message: str, code: WarningCode) -> Self:
        warning = super().__new__(cls, message)
        warning.code = code
        return warning

    def __reduce__(self) -> tuple[type[Self], tuple[str, WarningCode]]:
        return type(self), (str(self), self.code)


Caution = LedgerWarning  # Its earlier name.


class Faults:
    """Collects an input's faults, so that one run reports many and memory stays bounded."""

    def __init__(self) -> None:
        self._first: list[tuple[Place, int, ExdateError]] = []
        self._codes: set[RefusalCode] = set()
        self.count = 0
        self.advice: dict[str, tuple[str, str]] = {}  # By source: what is usual, and what fits it.

    def add(self, place: Place | None, error: ExdateError) -> None:
        if place and (advice := self.advice.get(place[0])) and advice[0] in str(error):
            error = ExdateError(str(error).replace(*advice), error.code)
        insort(self._first, (place or _NOWHERE, self.count, error.with_traceback(None)))
        del self._first[FAULTS_KEPT:]
        self._codes.add(error.code)
        self.count += 1

    @contextmanager
    def at(self, place: Place) -> Iterator[None]:
        """Collect a refusal, and go on after the block."""
        try:
            yield
        except ExdateError as error:
            self.add(place, error)

    def with_code(self, *codes: RefusalCode) -> dict[Place, ExdateError]:
        return {place: error for place, _, error in self._first if error.code in codes}

    def refuse_if_any(self) -> None:
        if not self.count:
            return
        faults = [
            Fault(None if place is _NOWHERE else format_place(place), error.code, str(error))
            for place, _, error in self._first
        ]
        lines = [str(fault) for fault in faults[:FAULTS_SHOWN]]
        if self.count > FAULTS_SHOWN:
            lines.append(f"... and {self.count - FAULTS_SHOWN} more faults.")
        code = faults[0].code if len(self._codes) == 1 else "several_faults"
        raise ExdateError("\n".join(lines), code, faults)


def quoted(value: object) -> str:
    """Show someone's input in a message: short, and with no control characters."""
    text = str(value)
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:60])
    return f'"{shown}..."' if len(text) > 60 else f'"{shown}"'


def abbreviate_list(names: Iterable[str], most: int = 8) -> str:
    """List the first few names, and count the rest."""
    names = list(names)
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def unknown(what: str, word: object, valid: Collection[str]) -> str:
    """Say that a word is not among the valid ones, and which may be meant."""
    close = get_close_matches(str(word), list(valid), n=1)
    hint = f" Did you mean {close[0]}?" if close else ""
    return f"unknown {what}: {quoted(word)}.{hint} Valid: {', '.join(valid)}."
