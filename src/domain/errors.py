"""Refusals and warnings. Each says what is wrong, where, and what to do, and has a code."""

from bisect import insort
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from typing import ClassVar, Self

from .codes import RefusalCode, WarningCode
from .json_form import JsonForm

Place = tuple[str, int]
"""A place in the input, such as ("trades.csv line", 14). Places sort in reading order."""

_NOWHERE: Place = ("", 0)
FAULTS_SHOWN = 20  # In a refusal's message.
FAULTS_KEPT = 1_000  # In its `faults`.
_LONGEST_LINE_OF_A_FAULT = 2_000  # In characters.
FAULTS_BEFORE_STOPPING = 20_000  # Reading on through a file of rubbish would only take time.
_LONGEST_QUOTE = 60


def format_place(place: Place) -> str:
    source, number = place
    return f"{source} {number}"


@dataclass(frozen=True, slots=True)
class Fault(JsonForm):
    """One thing that is wrong with an input.

    Attributes:
        place: Where it is, such as "trades.csv line 14" or "record 3". It is None for a fault of
            the command as a whole.
        code: The stable name of what is wrong. docs/reference/codes.md lists them.
        message: What is wrong and what to do, for a person. Its wording may change.
    """

    place: str | None
    code: RefusalCode
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class ExdateError(Exception):
    """A refusal: the command was not carried out. `str(error)` is the message for an operator.

    Attributes:
        code: The stable name of the refusal, for a program to act on.
            docs/reference/codes.md lists them.
            It is "several_faults" if the faults have different codes.
        faults: Each thing that is wrong, in the order of the input. There is at least one, and
            only the first 1,000 are kept.
    """

    _usual_code: ClassVar[RefusalCode] = "refused"

    def __init__(
        self, message: str = "", code: RefusalCode | None = None, faults: Iterable[Fault] = ()
    ) -> None:
        super().__init__(message)
        self.code: RefusalCode = code or self._usual_code
        self.faults: tuple[Fault, ...] = tuple(faults) or (Fault(None, self.code, message),)


class StorageError(ExdateError):
    """The database failed or was busy. The same command can safely be tried again.

    Its `code` is "storage_failed", or one that is more exact, such as "busy" or "disk_full".
    """

    _usual_code = "storage_failed"


class StandbyDownError(StorageError):
    """No write can finish, because the database's synchronous standby is not confirming commits."""


class DamageError(ExdateError):
    """The stored ledger is not as it was written. Its `code` is "damaged".

    Trying again will not help. `verify` shows where the damage is.
    """

    _usual_code = "damaged"


def located(place: str, error: ExdateError) -> ExdateError:
    """Return a refusal with the same code, whose message starts with the place of the fault."""
    fault = Fault(place, error.code, str(error))
    return ExdateError(str(fault), error.code, [fault])


class LedgerWarning(str):
    """Something that looks wrong, but did not stop the command. It is a `str`: the message.

    Attributes:
        code: The stable name of the warning, for a program to act on.
            docs/reference/codes.md lists them.
    """

    code: WarningCode

    def __new__(cls, message: str, code: WarningCode) -> Self:
        warning = super().__new__(cls, message)
        warning.code = code
        return warning

    def __reduce__(self) -> tuple[type[Self], tuple[str, WarningCode]]:
        return type(self), (str(self), self.code)


Caution = LedgerWarning  # A released name for the same class.


class Faults:
    """Collects an input's faults, so that one run reports many and memory stays bounded."""

    def __init__(self) -> None:
        # The faults that come first in the input: each one's place, serial number and error.
        self._first: list[tuple[Place, int, ExdateError]] = []
        self._codes: set[RefusalCode] = set()
        self.count = 0
        # By source: a phrase of the usual messages that does not suit it, and the replacement.
        # For example, "add --amend" is no help to someone who imports FIX messages.
        self.rewordings: dict[str, tuple[str, str]] = {}

    def add(self, place: Place | None, error: ExdateError) -> None:
        """Collect a fault. If there are too many already, refuse the input at once."""
        if self.count == FAULTS_BEFORE_STOPPING:
            self._refuse(" Reading stopped there, so there may be more.")
        if place and place[0] in self.rewordings:
            usual_phrase, replacement = self.rewordings[place[0]]
            if usual_phrase in str(error):
                error = ExdateError(str(error).replace(usual_phrase, replacement), error.code)
        if len(str(error)) > _LONGEST_LINE_OF_A_FAULT:
            error = ExdateError(_with_short_lines(str(error)), error.code)
        error = error.with_traceback(None)  # A traceback would keep its frames' data in memory.
        insort(self._first, (place or _NOWHERE, self.count, error))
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
        """Return the kept faults that have one of these codes, by place."""
        return {place: error for place, _, error in self._first if error.code in codes}

    def refuse_if_any(self) -> None:
        """Raise one `ExdateError` for all the faults, if there are any."""
        if self.count:
            self._refuse()

    def _refuse(self, after_the_count: str = "") -> None:
        faults = [
            Fault(None if place is _NOWHERE else format_place(place), error.code, str(error))
            for place, _, error in self._first
        ]
        lines = [str(fault) for fault in faults[:FAULTS_SHOWN]]
        if self.count > FAULTS_SHOWN:
            lines.append(f"... and {self.count - FAULTS_SHOWN} more faults.{after_the_count}")
        code = faults[0].code if len(self._codes) == 1 else "several_faults"
        raise ExdateError("\n".join(lines), code, faults)


def _with_short_lines(message: str) -> str:
    """Cut each overlong line. Every row's fault may repeat one long heading, or a layout's text."""
    longest = _LONGEST_LINE_OF_A_FAULT
    lines = message.split("\n")
    return "\n".join(f"{line[:longest]}..." if len(line) > longest else line for line in lines)


def quoted(value: object) -> str:
    """Show someone's input in a message: short, and with no control characters."""
    text = str(value)
    shown = "".join(map(_printable, text[:_LONGEST_QUOTE]))
    return f'"{shown}..."' if len(text) > _LONGEST_QUOTE else f'"{shown}"'


def _printable(character: str) -> str:
    """Return a character itself, or its escape sequence if it cannot be printed."""
    return character if character.isprintable() else ascii(character).strip("'")


def abbreviate_list(names: Iterable[str], most: int = 8) -> str:
    """List the first few names, and count the rest."""
    names = list(names)
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def unknown(what: str, word: object, valid: Collection[str]) -> str:
    """Return a message that a word is not among the valid ones, and which may be meant."""
    # A long word is like no valid one, and comparing all of it would take much time and memory.
    close = get_close_matches(str(word)[:_LONGEST_LINE_OF_A_FAULT], list(valid), n=1)
    hint = f" Did you mean {close[0]}?" if close else ""
    return f"unknown {what}: {quoted(word)}.{hint} Valid: {', '.join(valid)}."
