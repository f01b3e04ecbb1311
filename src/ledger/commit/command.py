"""A command is one write, as plain data. Each has one handler, which carries it out.

Because a command is data, it can be stored in a proposal and carried out later, and a retry can be
compared with the first request. Ledgers have stored each command's `name`, its `text` and its
`arguments`, so those are part of the stored format. The names of the Python classes are not.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, ClassVar, Generic, Self, TypeVar

from ...domain.commits import SourceFile
from ...domain.errors import ExdateError, quoted
from ...results import Receipt
from .stored_arguments import encode_arguments
from .unit_of_work import UnitOfWork

Result = TypeVar("Result", bound=Receipt)


@dataclass(frozen=True)
class Command(Generic[Result]):
    """By default, the first field is the command's subject, and the rest are its options."""

    name: ClassVar[str]  # As on the command line, and in the setting `approval`.
    result_type: ClassVar[type[Receipt]] = Receipt
    flags_in_text: ClassVar[tuple[str, ...]] = ()  # The boolean fields that the seal shows.
    needs_reason: ClassVar[bool] = False
    may_need_approval: ClassVar[bool] = True

    @property
    def text(self) -> str:
        """The command as the commit records it, for people to read: "expire 2022-06-15"."""
        words = [self.name] if self.subject is None else [self.name, str(self.subject)]
        words += [f"--{flag}" for flag in self.flags_in_text if getattr(self, flag)]
        return " ".join(words)

    @property
    def subject(self) -> object:
        return getattr(self, fields(self)[0].name)

    @property
    def reason_needed_for(self) -> str | None:
        """What to name in the refusal if no reason is given. None if none is needed."""
        return self.name if self.needs_reason else None

    @property
    def amends(self) -> bool:
        """Whether it has --amend. The commit's reason is then "amended", unless one is given."""
        return bool(getattr(self, "amend", False))

    @property
    def record_count(self) -> float | None:
        """How many records it is given. Infinite if that is unknown, and None if it takes none."""
        return None

    @property
    def receipt_type(self) -> type[Receipt]:
        """The type of its result: `result_type`, but for an approval that of what it approves."""
        return self.result_type

    @property
    def approver(self) -> str | None:
        """The second person, where this command carries out a proposal that they approved."""
        return None

    def source_files(self, result: Result) -> Sequence[SourceFile]:
        """Return the files whose names and hashes go into the seal."""
        return ()

    def note_requests(self, unit_of_work: UnitOfWork, result: Result) -> None:
        """Save the request ids of the calls that it stands for, if it stands for several."""

    # How it is stored

    def arguments(self) -> dict[str, Any]:
        """Return the fields to store: the options by name, and the positional ones as "first".

        For example, `expire 2022-06-15` has {"first": [the date], "exercise": False, ...}.
        """
        subject, *options = (field.name for field in fields(self))
        return {"first": [getattr(self, subject)]} | {name: getattr(self, name) for name in options}

    @classmethod
    def from_arguments(cls, arguments: Mapping[str, Any]) -> Self:
        options = dict(arguments)
        return cls(*options.pop("first"), **options)

    def request_text(self, propose: bool) -> str:
        """Return the text whose hash tells a retry from another request with the same id."""
        return request_text(self.text, propose, self.arguments())

    def equivalent_arguments(self, first_reply: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
        """Yield any other form in which this same request may have been stored before."""
        return iter(())


def request_text(command_text: str, propose: bool, arguments: Mapping[str, Any]) -> str:
    return f"{command_text} {propose} {encode_arguments(arguments)}"


_Handler = TypeVar("_Handler", bound=Callable[..., Receipt])
_HANDLERS: dict[type[Command[Any]], Callable[..., Any]] = {}


def handler_of(command_class: type[Command[Any]]) -> Callable[[_Handler], _Handler]:
    """Mark the function `(unit_of_work, command) -> result` that carries a command out."""

    def register(handler: _Handler) -> _Handler:
        _HANDLERS[command_class] = handler
        return handler

    return register


def handle(unit_of_work: UnitOfWork, command: Command[Result]) -> Result:
    result: Result = _HANDLERS[type(command)](unit_of_work, command)
    return result


def stored_name(command_class: type[Command[Any]]) -> str:
    """Return what a proposal's field `method` holds for a command."""
    return command_class.name.replace("-", "_")


def command_class_stored_as(method: str) -> type[Command[Any]]:
    for command_class in _HANDLERS:
        if stored_name(command_class) == method:
            return command_class
    raise ExdateError(
        f"this exdate does not know the command {quoted(method)}. Upgrade exdate.", "newer_format"
    )
